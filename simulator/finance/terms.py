"""Accounts and finance parameters as the plain numbers that the cash flow is built from."""

from typing import NamedTuple

import numpy as np

from h2opt.simulator.arithmetic import mean_year, ratio
from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts, Equipment
from h2opt.simulator.parameters import Values
from h2opt.simulator.quantities import OXYGEN_PER_HYDROGEN

HHV_MWH_PER_KG = 0.0394


class Amounts(NamedTuple):
    """A year's trade in year-0 money, before escalation and before any `Terms.output_loss`."""

    upkeep: Real
    electricity: Real
    water: Real
    transport: Real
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
    """What holds for the whole life: the investment, the ageing by year, and the parameters."""

    capex: Real
    output_loss: Real
    stack_lives: Real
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
    return Amounts(
        upkeep=a.opex_per_year,
        electricity=per_year * a.electricity_cost,
        water=made_kg * (v.water_l_per_kg / 1000 * v.water_price_per_m3),
        transport=per_year * a.hydrogen_kg * v.transport_cost_per_kg,
        hydrogen_kg=per_year * a.hydrogen_kg,
        hydrogen_sales=per_year * revenue * v.hydrogen_price_factor,
        relative_price=_relative_price(a, v) if a.is_by_year else 1.0,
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


def terms(a: Accounts, v: Values) -> Terms:
    """The terms of every design."""
    settled = {
        "carries_losses": v.tax_losses == "carried",
        "depreciation_years": np.where(
            v.depreciation_years > 0, v.depreciation_years, v.lifetime_years
        ),
    }
    per_year, stacks = 1 / a.years, a.equipment.get(AGEING_LINE, Equipment(0.0))
    return Terms(
        capex=a.capex,
        output_loss=mean_year(per_year * a.output_loss),
        stack_lives=mean_year(per_year * stacks.lives_used),
        **{name: settled[name] if name in settled else v[name] for name in _PARAMETERS},
    )


def renewals(a: Accounts) -> dict[str, Renewal]:
    """The lines that have a part to replace."""
    return {
        name: Renewal(line.replacement_cost, line.lives_used / a.years)
        for name, line in a.equipment.items()
        if np.any(line.replacement_cost)
    }


def term_columns(a: Accounts, v: Values) -> dict[str, Real]:
    """`terms` and `amounts` by name, and `renewals` as "<line>.cost" and "<line>.lives"."""
    parts = {
        f"{line}.{field}": amount
        for line, renewal in renewals(a).items()
        for field, amount in renewal._asdict().items()
    }
    return {**terms(a, v)._asdict(), **amounts(a, v)._asdict(), **parts}
