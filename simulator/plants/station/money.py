"""The station's accounts, and its energy costs per kg."""

from dataclasses import replace

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.finance.accounts import Accounts, Contract
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import abatement_cost_per_t
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.station.parameters import EQUIPMENT


def trade(usual: Accounts, t: Columns, v: Values) -> Accounts:
    """What the frequency reserve earns is taken off the grid's bill. The wind has a contract."""
    terms = v.wind_price_per_mwh, v.wind_price_escalation, v.wind_indexed_share
    contracts = {"wind": Contract(t["wind_paid_mwh"], *terms)}
    bill = t["grid_cost"] - t["reserve_revenue"]
    return replace(usual, electricity_cost=bill, contracts=contracts)


def money(accounts: Accounts, t: Columns, v: Values) -> Columns:
    """The parts of the energy cost, and what the CO2 saved costs."""
    amounts = {
        "energy_cost": accounts.electricity_cost + t["wind_cost"],
        **{name: t[name] for name in ("grid_cost", "wind_cost", "reserve_revenue")},
    }
    saved_kg = v.reference_co2_kg_per_kg - t["co2_kg_per_kg"]
    extra_cost = t["lcoh_per_kg"] - v.reference_cost_per_kg
    return {
        **{f"{k}_per_kg": ratio(each, accounts.hydrogen_kg, np.inf) for k, each in amounts.items()},
        **{f"{line}_cost_per_kg": t[f"{line}_lcoh_per_kg"] for line in EQUIPMENT},
        "abatement_cost_per_t": abatement_cost_per_t(extra_cost, saved_kg),
    }
