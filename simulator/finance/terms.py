"""Accounts and finance parameters as the plain numbers that the cash flow is built from."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import mean_year, ratio
from h2opt.simulator.compiled import Real, inlined
from h2opt.simulator.finance.accounts import Accounts, Equipment
from h2opt.simulator.finance.phases import Service, investments
from h2opt.simulator.parameters import Values
from h2opt.simulator.quantities import OXYGEN_PER_HYDROGEN

HHV_MWH_PER_KG = 0.0394


class Amounts(NamedTuple):
    """A year's trade in year-0 money, before escalation and before any `Ageing`."""

    upkeep: Real
    electricity: Real
    water: Real
    transport: Real
    penalties: Real
    hydrogen_kg: Real
    hydrogen_sales: Real
    relative_price: Real
    """What a kg earns, over what it earns in year 1."""
    fired_sales: Real
    electricity_sales: Real
    oxygen_sales: Real
    heat_of_power: Real
    heat_in_hydrogen: Real
    """Heat sales are the worth of the electrolysis energy as heat, less that of the hydrogen's."""
    subsidy: Real


class Terms(NamedTuple):
    """What holds for the whole life: the investment and the parameters."""

    capex: Real
    """The first investment."""
    later_capex: Real
    lifetime_years: Real
    construction_years: Real
    discount_rate: Real
    inflation_rate: Real
    hydrogen_price_escalation: Real
    electricity_price_escalation: Real
    grant_share: Real
    subsidy_years: Real
    decommissioning_share: Real
    tax_rate: Real
    carries_losses: Real
    depreciation_years: Real
    debt_share: Real
    debt_rate: Real
    debt_years: Real
    equity_rate: Real


class Renewal(NamedTuple):
    """A part that wears out: its price, and how many of its lives a year uses."""

    cost: Real
    lives: Real


class Ageing(NamedTuple):
    """An electrolyser's share of the output, and what a year takes of its output and its lives."""

    share: Real
    loss: Real
    lives: Real


class Bill(NamedTuple):
    """What a contract costs in a year at its year-1 price, and how that price moves."""

    cost: Real
    escalation: Real
    indexed_share: Real


@inlined
def nominal_cost(bill: Bill, year: Real, price_index: Real) -> Real:
    """What a contract costs in a year of operation, in that year's money."""
    indexation = bill.indexed_share * price_index + (1 - bill.indexed_share)
    return bill.cost * (1 + bill.escalation) ** (year - 1) * indexation


_PARAMETERS = Terms._fields[Terms._fields.index("lifetime_years") :]


def amounts(a: Accounts, v: Values) -> Amounts:
    """Those of every design, with a row for each year where the accounts have one."""
    per_year = 1 / a.years
    made_kg = per_year * (a.hydrogen_kg if a.produced_kg is None else a.produced_kg)
    per_mwh_of_heat = v.heat_price_per_mwh * v.heat_recovery_share
    if a.power:
        revenue, fired, direct = 0.0, a.power.fired_sales, a.power.direct_sales
    else:
        revenue = a.hydrogen_kg * v.hydrogen_price_per_kg if a.revenue is None else a.revenue
        fired = direct = 0.0
    transport, penalties = per_year * a.hydrogen_kg * v.transport_cost_per_kg, 0.0
    if buyers := a.sales.values():
        revenue = sum(each.kg * each.price_per_kg for each in buyers)
        transport = transport + per_year * sum(each.kg * each.transport_per_kg for each in buyers)
        penalties = per_year * sum(each.unmet_kg * each.penalty_per_kg for each in buyers)
        relative_price = _relative_to_first_sale(a, revenue * v.hydrogen_price_factor)
    else:
        relative_price = _relative_price(a, v) if a.is_by_year else 1.0
    return Amounts(
        upkeep=a.opex_per_year,
        electricity=per_year * a.electricity_cost,
        water=made_kg * (v.water_l_per_kg / 1000 * v.water_price_per_m3),
        transport=transport,
        penalties=penalties,
        hydrogen_kg=per_year * a.hydrogen_kg,
        hydrogen_sales=per_year * revenue * v.hydrogen_price_factor,
        relative_price=relative_price,
        fired_sales=per_year * fired,
        electricity_sales=per_year * (a.electricity_sales + direct),
        oxygen_sales=made_kg * (OXYGEN_PER_HYDROGEN * v.oxygen_price_per_kg),
        heat_of_power=per_year * per_mwh_of_heat * a.electrolysis_mwh,
        heat_in_hydrogen=made_kg * (HHV_MWH_PER_KG * per_mwh_of_heat),
        subsidy=per_year * v.subsidy_per_kg * a.subsidised_share * a.hydrogen_kg,
    )


def mean_price_per_kg(a: Accounts, v: Values) -> Real:
    """What a kg earns before `hydrogen_price_factor`: for a series, the mean over the kg sold."""
    stated = v.hydrogen_price_per_kg
    return stated if a.revenue is None else ratio(a.revenue, a.hydrogen_kg, stated)


def _relative_price(a: Accounts, v: Values) -> Real:
    price = mean_price_per_kg(a, v) * v.hydrogen_price_factor
    return ratio(price, price[0], 1.0) if np.ndim(price) == 2 else 1.0


def _relative_to_first_sale(a: Accounts, revenue: Real) -> Real:
    """Against the buyers' mean price in the first year that earns anything. Flat if none does."""
    kg = sum(each.kg for each in a.sales.values())
    price = first = ratio(revenue, kg, 0.0)
    if np.ndim(price) == 2:
        first = np.take_along_axis(price, np.argmax(price > 0, axis=0, keepdims=True), axis=0)
    return ratio(price, first, 1.0) * ratio(kg, a.hydrogen_kg, 0.0)


def terms(a: Accounts, v: Values, phased: dict[str, Service]) -> Terms:
    """The terms of every design."""
    settled = {
        "carries_losses": v.tax_losses == "carried",
        "depreciation_years": np.where(
            v.depreciation_years > 0, v.depreciation_years, v.lifetime_years
        ),
    }
    later = {name: each.capex * (each.first_year > 1) for name, each in phased.items()}
    lines = investments(a, phased).items()
    return Terms(
        capex=sum((capex - later[name] if name in later else capex for name, capex in lines), 0.0),
        later_capex=sum(later.values(), 0.0),
        **{name: settled[name] if name in settled else v[name] for name in _PARAMETERS},
    )


def renewals(a: Accounts) -> dict[str, Renewal]:
    """The lines that have a part to replace."""
    return {
        name: Renewal(line.replacement_cost, line.lives_used / a.years)
        for name, line in a.equipment.items()
        if np.count_nonzero(line.replacement_cost)
    }


def ageing(a: Accounts) -> list[Ageing]:
    """That of each electrolyser."""
    per_year = 1 / a.years
    return [
        Ageing(
            share=mean_year(each.output_share),
            loss=mean_year(per_year * each.output_loss),
            lives=mean_year(per_year * a.equipment.get(name, Equipment(0.0)).lives_used),
        )
        for name, each in a.ageing.items()
    ]


def bills(a: Accounts) -> dict[str, Bill]:
    """The contracts that cost anything."""
    return {
        name: Bill(each.mwh * each.price_per_mwh / a.years, each.escalation, each.indexed_share)
        for name, each in a.contracts.items()
        if np.count_nonzero(each.mwh) and np.count_nonzero(each.mwh * each.price_per_mwh)
    }


def term_columns(a: Accounts, v: Values) -> dict[str, Real]:
    """What the report's page needs to build the cash flow of a period that repeats.

    That is `terms` and `amounts` by name, `renewals` as "<line>.<field>", `ageing` as
    "ageing.<number>.<field>", and the nominal cost of all contracts as "contracts.<year>".
    """
    aged = {f"ageing.{at}": each for at, each in enumerate(ageing(a))}
    records: dict[str, Renewal | Ageing] = {**renewals(a), **aged}
    found = {**terms(a, v, {})._asdict(), **amounts(a, v)._asdict()}
    for name, record in records.items():
        found |= {f"{name}.{field}": amount for field, amount in record._asdict().items()}
    if owed := bills(a).values():
        for year in range(1, int(np.max(v.lifetime_years)) + 1):
            prices = (1 + v.inflation_rate) ** year
            found[f"contracts.{year}"] = sum(nominal_cost(each, year, prices) for each in owed)
    return found
