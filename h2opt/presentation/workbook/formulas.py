"""The cash flow and its figures as spreadsheet formulas. They follow simulator/finance.

A formula names assumptions and rows. A row's name means its cell in the same year, `before.row`
that of the year before, `so_far.row` all earlier years, `every.row` all years, and `total.row`
their sum. `simulated.name` is an assumption's table of scenarios and years.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from h2opt.presentation.workbook.assumptions import Shape
from h2opt.simulator.finance.accounts import AGEING_LINE
from h2opt.simulator.finance.tax import SCHEDULES


class Row(NamedTuple):
    """A line of the cash flow."""

    name: str
    label: str
    formula: str
    unit: str = "money"
    summed: bool = True
    bold: bool = False


YEAR = Row("year", "Year", "before.year + 1", "", summed=False)
OPENING_YEAR = "-construction_years"


def blocks(shape: Shape) -> dict[str, list[Row]]:
    """The rows under each heading."""
    found = {
        "Margin": list(_margin(shape)),
        "The project, as if it had no debt": list(_project(shape)),
        "Debt and the owners": list(_owners(shape)),
        "In the money of year 0": list(_real(shape)),
        "Of which: each buyer": list(_buyers(shape)),
        "Of which: each contract for power": list(_contracts(shape)),
        "Of which: equipment with years of its own": list(_phases(shape)),
        "Each year, from the sheet by_year": list(_by_year(shape)),
        "Workings: time and prices": list(_indices()),
        "Workings: wear": list(_wear(shape)),
        "Workings: tax and payback": list(_tax_and_payback(shape)),
        "Workings: a first guess for IRR": list(_trial_rates(shape)),
    }
    return {title: rows for title, rows in found.items() if rows}


def _by_year(shape: Shape) -> Iterator[Row]:
    is_known = "AND(operating = 1, year <= years_simulated)"
    for each in shape.by_year:
        formula = f"IF({is_known}, INDEX(simulated.{each.name}, scenario, year), 0)"
        yield _working(each.name, each.name, formula, each.unit)


def _sum(term: str, keys: Iterable[str]) -> str:
    return f"({' + '.join(term.format(key) for key in keys) or 0})"


def _plus(term: str, keys: Iterable[str]) -> str:
    """Terms to add to a formula, which may be none."""
    return "".join(f" + {term.format(key)}" for key in keys)


def _working(name: str, label: str, formula: str, unit: str = "") -> Row:
    return Row(name, label, formula, unit, summed=False)


def _investment(shape: Shape, share: str = "") -> str:
    """That of the lines which serve for the plant's whole life."""
    lines = (key for key in shape.lines if key not in shape.phased)
    return f"capex_factor * {_sum('{0}_capex' + share, lines)}"


def _first_investment(shape: Shape, formula: str) -> str:
    """A later phase gets no grant and no loan."""
    return f"IF(year <= 0, {formula}, 0)" if shape.phased else formula


def _written_share(year: str, straight_years: str) -> str:
    """The share that the chosen schedule writes off in this year of its own."""
    share = f"IF({year} <= {straight_years}, 1 / {straight_years}, 0)"
    for schedule, shares in SCHEDULES.items():
        if cells := [f"{schedule.replace('-', '_')}_year_{at + 1}" for at in range(len(shares))]:
            chosen = f"IF({year} <= {len(cells)}, CHOOSE({year}, {', '.join(cells)}), 0)"
            share = f'IF(depreciation = "{schedule}", {chosen}, {share})'
    return share


def _upkeep(shape: Shape, share: str = "") -> str:
    return f"capex_factor * {_sum('{0}_opex_per_year' + share, shape.lines)}"


def _replacements(shape: Shape, share: str = "") -> str:
    bought = "{0}_replacement_cost * ({0}_parts - before.{0}_parts)"
    return f"capex_factor * {_sum(bought + share, shape.renewed)}"


# fmt: off
def _margin(shape: Shape) -> Iterator[Row]:
    yield Row("hydrogen_kg", "Hydrogen sold" if shape.sells_hydrogen else "Hydrogen used",
              "hydrogen_sold_kg_per_year * output", "kg")
    power_sales, sales = "surplus_sales_per_year", ""
    if shape.sells_power:
        yield Row("power_mwh", "Power supplied",
                  "fired_mwh_per_year * output + direct_mwh_per_year * operating", "MWh")
        power_sales = (f"({power_sales} + fired_mwh_per_year * output * fired_price_per_mwh"
                       " + direct_mwh_per_year * direct_price_per_mwh)")
    if shape.sells_hydrogen:
        sales = "hydrogen_sales + "
        yield Row("hydrogen_sales", "Hydrogen sales",
                  _sum("{0}_sales", shape.buyers) if shape.buyers else
                  "hydrogen_kg * hydrogen_price_per_kg * hydrogen_price_factor"
                  " * hydrogen_price_index")
    yield Row("electricity_sales", "Electricity sales", f"{power_sales} * electricity_price_index")
    yield Row("oxygen_sales", "Oxygen sales",
              "produced_kg * oxygen_kg_per_kg * oxygen_price_per_kg * price_index")
    yield Row("heat_sales", "Heat sales",
              "MAX(electrolysis_mwh_per_year * operating - produced_kg * hydrogen_mwh_per_kg, 0)"
              " * heat_recovery_share * heat_price_per_mwh * price_index")
    yield Row("subsidy", "Subsidy",
              "IF(year <= subsidy_years, hydrogen_kg * subsidised_share * subsidy_per_kg, 0)")
    yield Row("upkeep", "Upkeep", f"-{_upkeep(shape)} * operating * price_index")
    yield Row("electricity", "Electricity", "-electricity_cost_per_year * electricity_price_index"
              + _plus("{0}_bill", shape.contracts))
    yield Row("water", "Water",
              "-produced_kg * water_l_per_kg / 1000 * water_price_per_m3 * price_index")
    to_all = "-hydrogen_kg * transport_cost_per_kg * price_index" if shape.has_transport else "0"
    yield Row("transport", "Transport", to_all + _plus("{0}_transport", shape.buyers))
    if shape.buyers:
        yield Row("penalties", "Penalties", _sum("{0}_penalties", shape.buyers))
    yield Row("replacements", "Replacements", f"-{_replacements(shape)} * price_index")
    yield Row("decommissioning", "Decommissioning",
              "-capex * closing * price_index" + _plus("{0}_salvage", shape.phased))
    yield Row("margin", "Margin", f"{sales}electricity_sales + oxygen_sales + heat_sales + subsidy"
              f" + {_costs(shape)}", bold=True)


def _costs(shape: Shape) -> str:
    penalties = " + penalties" if shape.buyers else ""
    return f"upkeep + electricity + water + transport{penalties} + replacements + decommissioning"


def _buyers(shape: Shape) -> Iterator[Row]:
    for key, name in shape.buyers.items():
        kg = f"{key}_sold_kg_per_year * output"
        yield Row(f"{key}_sales", f"Sales: {name}",
                  f"{kg} * {key}_price_per_kg * hydrogen_price_factor * hydrogen_price_index")
        yield Row(f"{key}_transport", f"Transport: {name}",
                  f"-{kg} * {key}_transport_per_kg * price_index")
        yield Row(f"{key}_penalties", f"Penalties: {name}",
                  f"-{key}_unmet_kg_per_year * {key}_penalty_per_kg * operating * price_index")


def _contracts(shape: Shape) -> Iterator[Row]:
    for key, name in shape.contracts.items():
        yield Row(f"{key}_bill", f"Electricity: {name}",
                  f"-{key}_mwh_per_year * {key}_price_per_mwh * operating"
                  f" * (1 + {key}_escalation) ^ (year - 1)"
                  f" * ({key}_indexed_share * price_index + 1 - {key}_indexed_share)")


def _phases(shape: Shape) -> Iterator[Row]:
    for key in shape.phased:
        name, first, end = shape.lines[key], f"{key}_first_year", f"{key}_end_year"
        served, life = f"({end} - {first} + 1)", f"{key}_lifetime_years"
        yield Row(f"{key}_investment", f"Investment: {name}", f"-{key}_outlay * price_index"
                  f" * IF({first} > 1, IF(year = {first} - 1, 1, 0), building)")
        paid = f"-total.{key}_investment * IF({first} > 1, 1, 1 - grant_share)"
        straight = f"IF(depreciation_years > 0, depreciation_years, {served})"
        share = _written_share(f"(year - {first} + 1)", straight)
        yield Row(f"{key}_write_off", f"Depreciation: {name}",
                  f"IF(year = {end}, {paid} - SUM(so_far.{key}_write_off),"
                  f" IF(AND(year >= {first}, year < {end}), {paid} * {share}, 0))")
        yield Row(f"{key}_salvage", f"Salvage: {name}", f"IF(AND(year = {end}, {life} > 0),"
                  f" {key}_outlay * MAX(1 - {served} / {life}, 0) * price_index, 0)")


def _project(shape: Shape) -> Iterator[Row]:
    capex = _investment(shape) if shape.phased else "capex"
    yield Row("investment", "Investment",
              f"-{capex} * building * price_index" + _plus("{0}_investment", shape.phased))
    yield Row("grant", "Grant", _first_investment(shape, "-grant_share * investment"))
    yield Row("tax", "Tax", "-tax_rate * (margin - write_off + before.losses - losses)")
    yield Row("project_cash", "Project cash", "margin + investment + grant + tax", bold=True)


def _owners(shape: Shape) -> Iterator[Row]:
    yield Row("loan", "Loan drawn", _first_investment(shape, "-debt_share * (investment + grant)"))
    yield Row("interest", "Interest", "-before.debt * debt_rate * repaying")
    yield Row("repayment", "Repayment",
              "IF(repaying = 1, PMT(debt_rate, debt_years - year + 1, before.debt) - interest, 0)")
    yield Row("equity_tax", "Tax after interest", "-tax_rate"
              " * (margin - write_off + interest + before.equity_losses - equity_losses)")
    yield Row("equity_cash", "Owners' cash", "margin + investment + grant + loan + interest"
              " + repayment + equity_tax", bold=True)
    yield _working("debt", "Debt at the year's end", "IF(year <= 0, before.debt * (1 + debt_rate)"
                   " + loan, IF(year < debt_years, before.debt + repayment, 0))", "money")
    yield _working("dscr", "Debt service cover", "IF(interest + repayment < 0,"
                   ' (margin + equity_tax) / -(interest + repayment), "")', "times")


def _real(shape: Shape) -> Iterator[Row]:
    yield Row("project_cash_real", "Project cash", "project_cash / price_index")
    yield _working("cumulative_cash_real", "Project cash, cumulative",
                   "before.cumulative_cash_real + project_cash_real", "money")
    yield Row("discounted_cash", "Project cash, discounted", "project_cash_real * discount_factor")
    yield _working("cumulative_discounted_cash", "Project cash, discounted and cumulative",
                   "before.cumulative_discounted_cash + discounted_cash", "money")
    yield Row("equity_cash_real", "Owners' cash", "equity_cash / price_index")
    spent = (f"-(investment + {_costs(shape)}"
             " + surplus_sales_per_year * electricity_price_index) / price_index")
    if shape.sells_power:
        yield Row("power_cost", "Cost behind LCOE", spent)
        rest = " * (1 - {0}_hydrogen_share)"
        spent = (f"power_cost - {_investment(shape, rest)} * (building + closing)"
                 f" - {_upkeep(shape, rest)} * operating - {_replacements(shape, rest)}")
        own = "(({0}_investment + {0}_salvage) / price_index - {0}_outlay * closing)"
        spent += _plus(own + rest, shape.phased)
    yield Row("hydrogen_cost", "Cost behind LCOH", spent)


def _indices() -> Iterator[Row]:
    yield Row("operating", "Operating", "IF(AND(year >= 1, year <= lifetime_years), 1, 0)", "flag")
    yield Row("repaying", "Repaying", "IF(year <= debt_years, operating, 0)", "flag")
    yield Row("building", "Share of the investment paid",
              "IF(year <= 0, 1 / construction_years, 0)", "share")
    yield Row("closing", "Share of it paid to decommission",
              "IF(year = lifetime_years, decommissioning_share, 0)", "share")
    yield _working("price_index", "Price index", "(1 + inflation_rate) ^ year")
    for good in ("hydrogen", "electricity"):
        yield _working(f"{good}_price_index", f"{good.capitalize()} price index",
                       f"operating * price_index * (1 + {good}_price_escalation) ^ (year - 1)")
    yield _working("discount_factor", "Discount factor", "1 / (1 + discount_rate) ^ year")
    yield _working("equity_factor", "Owners' discount factor", "1 / (1 + equity_rate) ^ year")


def _wear(shape: Shape) -> Iterator[Row]:
    yield _working("years_run", "Years run", "MAX(MIN(year, lifetime_years), 0)", "years")
    for key in shape.renewed:
        life, name = f"{key}_life_years", shape.lines[key]
        used = f"{key}_lives_used"
        yield _working(used, f"Lives used so far: {name}",
                       f"before.{used} + IF({life} > 0, operating / {life}, 0)")
        # At the end only the used share of the last new part is paid for.
        end = f"{key}_end_year" if key in shape.phased else "lifetime_years"
        paid = f"IF(year < {end}, INT(ROUND({used}, 10)), MAX({used} - 1, 0))"
        yield _working(f"{key}_parts", f"Replacements so far: {name}", paid)
    if shape.stacks is None:
        yield from _stack_age("", "", AGEING_LINE, shape)
        left = "MAX(1 - output_loss_per_year * stack_age, 0)"
    else:
        for key, name in shape.stacks.items():
            yield from _stack_age(f"{key}_", f": {name}", key, shape)
        lost = "{0}_output_share * MIN({0}_output_loss_per_year * {0}_stack_age, 1)"
        left = f"(1 - {_sum(lost, shape.stacks)})"
    yield _working("output", "Output against new stacks", f"operating * {left}", "share")
    yield Row("produced_kg", "Hydrogen produced", "hydrogen_produced_kg_per_year * output", "kg")


def _stack_age(prefix: str, whose: str, key: str, shape: Shape) -> Iterator[Row]:
    area, integral = "years_run ^ 2 / 2", f"{prefix}age_integral"
    if key in shape.renewed:
        lives = f"MAX(every.{key}_lives_used)"
        life = f"(lifetime_years / {lives})"
        worn = f"INT(years_run / {life})"
        sawtooth = f"({worn} * {life} ^ 2 + (years_run - {worn} * {life}) ^ 2) / 2"
        area = f"IF({lives} > 0, {sawtooth}, {area})"
    yield _working(integral, f"Stack's age, integrated over time{whose}", area)
    yield _working(f"{prefix}stack_age", f"Stack's mean age{whose}",
                   f"{integral} - before.{integral}", "years")


def _tax_and_payback(shape: Shape) -> Iterator[Row]:
    share = _written_share("year", "straight_years")
    # The last year of the life writes off whatever is left.
    yield Row("written_share", "Share written off", "IF(year = lifetime_years,"
              f" 1 - SUM(so_far.written_share), IF(operating = 1, {share}, 0))", "share")
    paid = "-(total.investment + total.grant)"
    if shape.phased:
        apart = _sum("total.{0}_investment", shape.phased)
        paid = f"({apart} - total.investment) * (1 - grant_share)"
    yield Row("write_off", "Depreciation",
              f"{paid} * written_share" + _plus("{0}_write_off", shape.phased))
    for name, label, interest in (("losses", "Tax losses carried", ""),
                                  ("equity_losses", "The same after interest", " + interest")):
        yield _working(name, label, 'IF(tax_losses = "carried",'
                       f" MIN(margin - write_off{interest} + before.{name}, 0), 0)", "money")
    for name, label, cash, total in (
        ("paid_back", "Cash turns positive at", "project_cash_real", "cumulative_cash_real"),
        ("discounted_paid_back", "The same, discounted", "discounted_cash",
         "cumulative_discounted_cash"),
    ):
        yield _working(name, label, f"IF(AND(before.{total} < 0, {total} >= 0),"
                       f" year - 1 - before.{total} / {cash}, 0)", "years")


def _trial_rates(shape: Shape) -> Iterator[Row]:
    """From its own guess, IRR fails on a heavy loss, and may find the lower of two rates."""
    yield _working("trial_rate", "Trial rate, one to a column",
                   "0.05 * 1.1 ^ (year + construction_years - 1) - 1", "share")
    for whose, label in (("project", "the project"), ("equity", "the owners")):
        yield _working(f"{whose}_earns", f"That rate, if earned by {label}",
                       f'IF(NPV(trial_rate, every.{whose}_cash_real) >= 0, trial_rate, "")',
                       "share")
        if shape.phased:  # A plant that is all built later has no cash in its first years.
            so_far = f"before.{whose}_opening"
            yield _working(f"{whose}_opening", f"The first cash of {label}",
                           f"IF({so_far} = 0, {whose}_cash_real, {so_far})", "money")
# fmt: on


def derived(shape: Shape) -> dict[str, tuple[str, str, str]]:
    """What follows from the assumptions alone: its formula, unit and meaning."""
    straight = "IF(depreciation_years > 0, depreciation_years, lifetime_years)"
    upkeep = {"opex_per_year": (_upkeep(shape), "money/year", "Operation and maintenance")}
    is_level = not any(each.name.endswith("_opex_per_year") for each in shape.by_year)
    phases = {}
    for key in shape.phased:
        name, end = shape.lines[key], f"MIN({key}_last_year, lifetime_years)"
        phases[f"{key}_end_year"] = (end, "years", f"{name}: last year within the plant's life")
        outlay = f"IF({key}_first_year <= {key}_end_year, capex_factor * {key}_capex, 0)"
        phases[f"{key}_outlay"] = (outlay, "money", f"{name}: investment, if it is ever built")
    return {
        **phases,
        "capex": (_investment(shape) + _plus("{0}_outlay", shape.phased), "money", "Investment"),
        **(upkeep if is_level else {}),
        "straight_years": (straight, "years", "Length of a straight-line depreciation"),
    }


def check(shape: Shape, year_count: int) -> str:
    """A formula that gives "OK", or why the figures cannot be trusted."""
    too_long = f"construction_years + lifetime_years > {year_count}"
    long_loan = "AND(debt_share > 0, debt_years > lifetime_years)"
    shares = "tax_rate, grant_share, debt_share, debt_rate, discount_rate, equity_rate"
    schedule = ", ".join(f'depreciation = "{name}"' for name in SCHEDULES)
    losses = 'tax_losses = "carried", tax_losses = "refunded"'
    faults = {
        too_long: f"The cash flow has room for {year_count} years. Export again with this life.",
        long_loan: "debt_years is longer than lifetime_years.",
        f"MAX({shares}, inflation_rate) > 1": "A rate or a share is above 100 %.",
        f"NOT(OR({schedule}))": "Choose depreciation from its list.",
        f"NOT(OR({losses}))": "Choose tax_losses from its list.",
    }
    if shape.by_year or shape.phased:
        longer = "The life is longer than was simulated. Export again with this life."
        faults = {"lifetime_years > years_simulated": longer, **faults}
    formula = '"OK"'
    for fault, message in reversed(faults.items()):
        formula = f'IF({fault}, "{message}", {formula})'
    return formula


def results(shape: Shape) -> dict[str, str]:
    """The KPIs that are read off the rows. One that does not exist is an error or "n/a"."""

    def levelised(cost: str, amount: str) -> str:
        present = "SUMPRODUCT(every.{}, every.discount_factor)"
        return f"{present.format(cost)} / {present.format(amount)}"

    def rate(whose: str) -> str:
        cash, earned = f"every.{whose}_cash_real", f"every.{whose}_earns"
        earns = "SUMPRODUCT(--(every.margin > every.replacements)) > 0"
        opening = f"INDEX({cash}, 1)"
        if shape.phased:
            later = "SUMPRODUCT(every.investment, every.operating) < 0"
            opening = f"IF({later}, MIN(every.{whose}_opening), {opening})"
        exists = f"AND({earns}, {opening} < 0, COUNT({earned}) > 0)"
        half_way, least = f"(1 + MAX({earned})) * 1.05 - 1", f"MAX({earned})"
        return f'IF({exists}, IFERROR(IRR({cash}, {half_way}), IRR({cash}, {least})), "n/a")'

    power = {"lcoe_per_mwh": levelised("power_cost", "power_mwh")} if shape.sells_power else {}
    return {
        "npv": "total.discounted_cash",
        "irr": rate("project"),
        "lcoh_per_kg": levelised("hydrogen_cost", "hydrogen_kg"),
        **power,
        "payback_years": 'IF(total.project_cash_real > 0, MAX(every.paid_back), "n/a")',
        "discounted_payback_years": "IF(total.discounted_cash > 0, "
        'MAX(every.discounted_paid_back), "n/a")',
        "equity_npv": "SUMPRODUCT(every.equity_cash_real, every.equity_factor)",
        "equity_irr": rate("equity"),
        "min_dscr": 'IF(COUNT(every.dscr) > 0, MIN(every.dscr), "n/a")',
    }
