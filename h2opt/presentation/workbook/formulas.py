"""The cash flow and its figures as spreadsheet formulas. They follow simulator/finance.

A formula names assumptions and rows. A row's name means its cell in the same year, `before.row`
that of the year before, `so_far.row` all earlier years, `every.row` all years, and `total.row`
their sum. `simulated.name` is an assumption's table of scenarios and years.
"""

from collections.abc import Iterator
from typing import NamedTuple

from h2opt.presentation.workbook.assumptions import Shape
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
        "The project, as if it had no debt": list(_project()),
        "Debt and the owners": list(_owners()),
        "In the money of year 0": list(_real(shape)),
        "Each year, from the sheet by_year": list(_by_year(shape)),
        "Workings: time and prices": list(_indices()),
        "Workings: wear": list(_wear(shape)),
        "Workings: tax and payback": list(_tax_and_payback()),
        "Workings: a first guess for IRR": list(_trial_rates()),
    }
    return {title: rows for title, rows in found.items() if rows}


def _by_year(shape: Shape) -> Iterator[Row]:
    is_known = "AND(operating = 1, year <= years_simulated)"
    for each in shape.by_year:
        formula = f"IF({is_known}, INDEX(simulated.{each.name}, scenario, year), 0)"
        yield _working(each.name, each.name, formula, each.unit)


def _sum(term: str, keys: list[str]) -> str:
    return f"({' + '.join(term.format(key) for key in keys) or 0})"


def _working(name: str, label: str, formula: str, unit: str = "") -> Row:
    return Row(name, label, formula, unit, summed=False)


def _investment(shape: Shape, share: str = "") -> str:
    return f"capex_factor * {_sum('{0}_capex' + share, list(shape.lines))}"


def _upkeep(shape: Shape, share: str = "") -> str:
    return f"capex_factor * {_sum('{0}_opex_per_year' + share, list(shape.lines))}"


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
    yield Row("electricity", "Electricity", "-electricity_cost_per_year * electricity_price_index")
    yield Row("water", "Water",
              "-produced_kg * water_l_per_kg / 1000 * water_price_per_m3 * price_index")
    yield Row("transport", "Transport", "-hydrogen_kg * transport_cost_per_kg * price_index")
    yield Row("replacements", "Replacements", f"-{_replacements(shape)} * price_index")
    yield Row("decommissioning", "Decommissioning",
              f"-{_investment(shape)} * closing * price_index")
    yield Row("margin", "Margin", f"{sales}electricity_sales + oxygen_sales + heat_sales + subsidy"
              " + upkeep + electricity + water + transport + replacements + decommissioning",
              bold=True)


def _project() -> Iterator[Row]:
    yield Row("investment", "Investment", "-capex * building * price_index")
    yield Row("grant", "Grant", "-grant_share * investment")
    yield Row("tax", "Tax", "-tax_rate * (margin - write_off + before.losses - losses)")
    yield Row("project_cash", "Project cash", "margin + investment + grant + tax", bold=True)


def _owners() -> Iterator[Row]:
    yield Row("loan", "Loan drawn", "-debt_share * (investment + grant)")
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
    spent = ("-(investment + upkeep + electricity + water + transport + replacements"
             " + decommissioning + surplus_sales_per_year * electricity_price_index) / price_index")
    if shape.sells_power:
        yield Row("power_cost", "Cost behind LCOE", spent)
        rest = " * (1 - {0}_hydrogen_share)"
        spent = (f"power_cost - {_investment(shape, rest)} * (building + closing)"
                 f" - {_upkeep(shape, rest)} * operating - {_replacements(shape, rest)}")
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
        paid = f"IF(year < lifetime_years, INT(ROUND({used}, 10)), MAX({used} - 1, 0))"
        yield _working(f"{key}_parts", f"Replacements so far: {name}", paid)
    area = "years_run ^ 2 / 2"
    if shape.ageing:
        lives = f"MAX(every.{shape.ageing}_lives_used)"
        life = f"(lifetime_years / {lives})"
        worn = f"INT(years_run / {life})"
        sawtooth = f"({worn} * {life} ^ 2 + (years_run - {worn} * {life}) ^ 2) / 2"
        area = f"IF({lives} > 0, {sawtooth}, {area})"
    yield _working("age_integral", "Stack's age, integrated over time", area)
    yield _working("stack_age", "Stack's mean age", "age_integral - before.age_integral", "years")
    yield _working("output", "Output against new stacks",
                   "operating * MAX(1 - output_loss_per_year * stack_age, 0)", "share")
    yield Row("produced_kg", "Hydrogen produced", "hydrogen_produced_kg_per_year * output", "kg")


def _tax_and_payback() -> Iterator[Row]:
    share = "IF(year <= straight_years, 1 / straight_years, 0)"
    for schedule, shares in SCHEDULES.items():
        if cells := [f"{schedule.replace('-', '_')}_year_{at + 1}" for at in range(len(shares))]:
            chosen = f"IF(year <= {len(cells)}, CHOOSE(year, {', '.join(cells)}), 0)"
            share = f'IF(depreciation = "{schedule}", {chosen}, {share})'
    # The last year of the life writes off whatever is left.
    yield Row("written_share", "Share written off", "IF(year = lifetime_years,"
              f" 1 - SUM(so_far.written_share), IF(operating = 1, {share}, 0))", "share")
    yield Row("write_off", "Depreciation", "-(total.investment + total.grant) * written_share")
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


def _trial_rates() -> Iterator[Row]:
    """From its own guess, IRR fails on a heavy loss, and may find the lower of two rates."""
    yield _working("trial_rate", "Trial rate, one to a column",
                   "0.05 * 1.1 ^ (year + construction_years - 1) - 1", "share")
    for whose, label in (("project", "the project"), ("equity", "the owners")):
        yield _working(f"{whose}_earns", f"That rate, if earned by {label}",
                       f'IF(NPV(trial_rate, every.{whose}_cash_real) >= 0, trial_rate, "")',
                       "share")
# fmt: on


def derived(shape: Shape) -> dict[str, tuple[str, str, str]]:
    """What follows from the assumptions alone: its formula, unit and meaning."""
    straight = "IF(depreciation_years > 0, depreciation_years, lifetime_years)"
    upkeep = {"opex_per_year": (_upkeep(shape), "money/year", "Operation and maintenance")}
    is_level = not any(each.name.endswith("_opex_per_year") for each in shape.by_year)
    return {
        "capex": (_investment(shape), "money", "Investment"),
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
    if shape.by_year:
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
        exists = f"AND({earns}, INDEX({cash}, 1) < 0, COUNT({earned}) > 0)"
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
