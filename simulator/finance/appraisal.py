"""From a plant's accounts to every money KPI, for a batch of designs. See docs/finance.md."""

from collections.abc import Container, Iterable
from dataclasses import replace

import numpy as np

from h2opt.simulator.arithmetic import mean_year, over_years, ratio
from h2opt.simulator.compiled import Real, stack
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.cash_flow import Means, Projection, project
from h2opt.simulator.finance.phases import Service, investments
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Kpi

LCOH_PARTS = {
    "capex": "investment",
    "opex": "operation and maintenance",
    "electricity": "electricity",
    "stacks": "stack replacements",
    "replacements": "other replacements",
    "water": "water",
    "transport": "transport",
    "decommissioning": "decommissioning",
    "electricity_sales": "surplus power sold",
}
"""The KPIs `lcoh_<part>_per_kg`, which sum to LCOH."""
ALL_LCOH_PARTS = {**LCOH_PARTS, "penalties": "penalties"}
"""The same for accounts with `sales`."""
_PENALTIES = Kpi("lcoh_penalties_per_kg", "money/kg", "Part of LCOH: penalties", "lower")

KPIS = (
    Kpi("capex", "money", "Investment", "lower", headline=True),
    Kpi("opex_per_year", "money/year", "Operation and maintenance", "lower"),
    Kpi("revenue", "money", "Sales in the period", "higher"),
    Kpi("cost", "money", "Write-off, replacements and running costs in the period", "lower"),
    Kpi("ageing_cost", "money", "Mean sales that ageing stacks lose in the period", "lower"),
    Kpi("income", "money", "Revenue less cost and ageing in the period", "higher", headline=True),
    Kpi("production_cost_per_kg", "money/kg", "Cost per kg, undiscounted", "lower", headline=True),
    Kpi("lcoh_per_kg", "money/kg", "Levelised cost of hydrogen", "lower", headline=True),
    *(
        Kpi(f"lcoh_{part}_per_kg", "money/kg", f"Part of LCOH: {words}", "lower")
        for part, words in LCOH_PARTS.items()
    ),
    Kpi("break_even_price_per_kg", "money/kg", "Hydrogen price at which NPV is 0", "lower"),
    Kpi("npv", "money", "Net present value", "higher", headline=True),
    Kpi("irr", "share", "Internal rate of return", "higher", headline=True),
    Kpi("payback_years", "years", "Payback", "lower", headline=True),
    Kpi("discounted_payback_years", "years", "Discounted payback", "lower"),
    Kpi("equity_npv", "money", "Net present value to the owners, after debt", "higher"),
    Kpi("equity_irr", "share", "Internal rate of return to the owners, after debt", "higher"),
    Kpi("min_dscr", "", "Least debt service cover", "higher"),
)

INCOME = ("revenue", "cost", "ageing_cost", "income", "production_cost_per_kg")
"""The KPIs that are a period's or a year's share of the life's money."""


def money_kpis(
    lines: Iterable[str], parameters: Container[str], *, with_penalties: bool = False
) -> tuple[Kpi, ...]:
    """What `appraise` returns for these lines. An investment that is a parameter is no KPI too.

    Accounts with `sales` are `with_penalties`.
    """
    words = {line: "PV" if line == "pv" else line.replace("_", " ") for line in lines}
    kpis = (
        *KPIS,
        *([_PENALTIES] if with_penalties else []),
        *(
            Kpi(f"{line}_capex", "money", f"Part of investment: {name}", "lower")
            for line, name in words.items()
            if f"{line}_capex" not in parameters
        ),
        *(
            Kpi(f"{line}_lcoh_per_kg", "money/kg", f"LCOH by equipment: {name}", "lower")
            for line, name in words.items()
        ),
    )
    return tuple(each if each.name in INCOME else replace(each, kind="life") for each in kpis)


def appraise(accounts: Accounts, values: Values) -> Columns:
    """Every KPI in `money_kpis`, and `lcoe_per_mwh`, which is inf unless power is the product.

    A cost per kg of no hydrogen, a payback never reached and the cover of no debt are inf too.
    From accounts by year, the `INCOME` figures have a row for each year.
    """
    a, found = accounts, project(accounts, values)
    prices = investments(a, found.phased)
    figures = {
        "capex": found.terms.capex + found.terms.later_capex,
        "opex_per_year": mean_year(a.opex_per_year),
        **{f"{name}_capex": capex for name, capex in prices.items()},
        **_income(a, found, prices, values.income_basis == "life" or a.is_by_year),
        **_levelised(a, found, prices),
        **found.returns._asdict(),
    }
    if a.power:  # No price of hydrogen moves its NPV.
        figures["break_even_price_per_kg"] = np.inf
    return figures


def _borne(a: Accounts, line: str, cost: Real) -> Real:
    """The part of a line's cost that counts in the figures per kg."""
    return mean_year(a.power.borne_by_hydrogen.get(line, 1.0)) * cost if a.power else cost


def _income(a: Accounts, found: Projection, prices: Columns, over_life: bool) -> Columns:
    """Revenue, cost and income in each row of the accounts.

    `over_life`, they are its share of the whole life's, before tax and support.
    """
    t, year = found.terms, found.amounts
    contracts = sum(each.cost for each in found.bills.values())
    mean = Means(0, 0, output=1.0, hydrogen_price=1.0, electricity_price=1.0, contracts=contracts)
    if over_life:
        mean = found.means if a.is_by_year else Means(*(each[0] for each in found.means))
    surplus = a.electricity_sales / a.years * mean.electricity_price
    sales = (
        year.hydrogen_sales * mean.hydrogen_price
        + (year.fired_sales + year.electricity_sales) * mean.electricity_price
        + year.oxygen_sales
        + np.maximum(year.heat_of_power - year.heat_in_hydrogen, 0)
    )
    loss = sum(each.loss for each in found.ageing)
    ageing = np.where(loss > 0, sales - mean.sales, 0.0) if over_life else 0.0
    write_off = (1 + over_life * t.decommissioning_share) / t.lifetime_years
    owning = (t.capex + t.later_capex) * write_off + year.upkeep + mean_year(mean.replacements)
    moved = {name: _into_service(line, found) for name, line in found.phased.items()}
    owning = sum(moved.values(), owning)
    by_output = (year.water + year.transport) * mean.output
    running = year.electricity * mean.electricity_price + by_output - surplus
    if found.bills or a.sales:
        running = running + mean.contracts + year.penalties
    cost = (owning * a.years if a.fixed_cost is None else a.fixed_cost) + running * a.years
    revenue = (sales - surplus) * a.years
    not_hydrogen = sum(
        (1 - _borne(a, name, 1.0))
        * (prices[name] * write_off + moved.get(name, 0.0) + a.equipment[name].opex_per_year)
        for name in (a.power.borne_by_hydrogen if a.power else ())
    )
    hydrogen_cost = cost - not_hydrogen * a.years
    return {
        "revenue": revenue,
        "cost": cost,
        "ageing_cost": ageing * a.years,
        "income": revenue - cost - ageing * a.years,
        "hydrogen_cost": hydrogen_cost,
        "production_cost_per_kg": ratio(hydrogen_cost, a.hydrogen_kg, np.inf),
    }


def _into_service(line: Service, found: Projection) -> Real:
    """What each year bears more, as a line less its salvage is charged to its years of service."""
    life, cost = found.terms.lifetime_years, line.capex * (1 + found.terms.decommissioning_share)
    year = np.arange(1, len(found.weights.yearly) + 1)[:, np.newaxis]
    serves = (line.first_year <= year) & (year <= line.last_year)
    return serves * (cost - line.salvage) / line.years - cost / life


def _levelised(a: Accounts, found: Projection, prices: Columns) -> Columns:
    """Discounted cost over discounted output, split by kind of cost and by line of equipment."""
    year, w = found.amounts, found.weights
    invested = over_years(w.invested)
    at_the_end = found.terms.decommissioning_share * over_years(w.at_the_end)
    running = {
        "electricity": over_years(year.electricity * w.with_electricity) + found.present.contracts,
        "water": over_years(year.water * w.with_output),
        "transport": over_years(year.transport * w.with_output),
        "electricity_sales": over_years(-a.electricity_sales / a.years * w.with_electricity),
    }
    if a.sales:
        running["penalties"] = over_years(year.penalties * w.yearly)
    owning = {
        name: prices[name] * (invested + at_the_end)
        + over_years(line.opex_per_year * w.yearly)
        + found.present.renewals.get(name, 0.0)
        for name, line in a.equipment.items()
    }
    capex = sum(_borne(a, name, price) for name, price in prices.items())
    upkeep = sum(_borne(a, name, line.opex_per_year) for name, line in a.equipment.items())
    renewed = {name: _borne(a, name, cost) for name, cost in found.present.renewals.items()}
    parts = {
        "capex": capex * invested,
        "opex": over_years(upkeep * w.yearly),
        "stacks": sum(renewed.pop(name, 0.0) for name in a.ageing),
        "replacements": sum(renewed.values()),
        "decommissioning": capex * at_the_end,
        **running,
    }
    for name, line in found.phased.items():
        when_bought, when_retired = found.present.phases[name]
        deferred = line.capex * (line.first_year > 1) * (invested - when_bought)
        salvage = line.salvage * when_retired
        owning[name] = owning[name] - deferred - salvage
        parts["capex"] = parts["capex"] - _borne(a, name, deferred)
        parts["decommissioning"] = parts["decommissioning"] - _borne(a, name, salvage)
    present = {
        "lcoh": sum(parts.values()),
        **{f"lcoh_{name}": cost for name, cost in parts.items()},
        **{f"{name}_lcoh": _borne(a, name, cost) for name, cost in owning.items()},
    }
    kg = over_years(year.hydrogen_kg * w.with_output)
    per_kg = ratio(stack(list(present.values()), len(kg)).T, kg, np.inf)
    lcoe_per_mwh: Real = np.inf
    if a.power:
        mwh = (a.power.fired_mwh * w.with_output + a.power.direct_mwh * w.yearly) / a.years
        lcoe_per_mwh = ratio(sum(owning.values()) + sum(running.values()), over_years(mwh), np.inf)
    named = {f"{name}_per_kg": each for name, each in zip(present, per_kg, strict=True)}
    return {**named, "lcoe_per_mwh": lcoe_per_mwh}
