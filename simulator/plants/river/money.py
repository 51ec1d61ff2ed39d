"""The river plant's accounts."""

from dataclasses import replace

from h2opt.simulator.compiled import Real
from h2opt.simulator.finance.accounts import AGEING_LINE, Accounts
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns


def trade(usual: Accounts, t: Columns, v: Values) -> Accounts:
    """Grid energy given up is paid for. For a series of prices, the totals hold its value."""
    displaced = t.get("displaced_value", t["displaced_energy_mwh"] * v.displaced_price_per_mwh)
    return replace(
        usual,
        electricity_cost=displaced,
        electrolysis_mwh=t["electrolyser_energy_mwh"] - t["compression_energy_mwh"],
        fixed_cost=_by_wear(usual, v) if v.cost_basis == "wear" else None,
    )


def money(accounts: Accounts, t: Columns, v: Values) -> Columns:
    """The dam's own margin, which is no part of the hydrogen project."""
    sales = t.get("grid_value", t["grid_energy_mwh"] * v.electricity_price_per_mwh)
    sales = sales * v.electricity_price_factor
    return {"electricity_income": sales - t["grid_energy_mwh"] * v.electricity_cost_per_mwh}


def _by_wear(accounts: Accounts, v: Values) -> Real:
    """Write-off and upkeep. PV and tank do not wear with the stack, so they go by time."""
    return sum(
        (each.capex + each.opex_per_year * v.lifetime_years)
        * (each.lives_used if name == AGEING_LINE else accounts.years / v.lifetime_years)
        for name, each in accounts.equipment.items()
    )
