"""What the hybrid plant's rule adds to the accounts, and what it warns of."""

from collections.abc import Iterator, Mapping
from types import MappingProxyType

import numpy as np

from h2opt.simulator.components.component import Component, contract_per_mwh
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import described
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.hybrid.matching import PERIODS
from h2opt.simulator.plants.hybrid.parameters import (
    LIMITS,
    NO_CAP_PER_MWH,
    OWN,
    PLAN_LIMITS,
    plan_limits,
)

# Less than this share of the demand missing is what a study asks for, and needs no diagnosis.
_NOTABLY_SHORT = 0.015
_USUAL_MWH_PER_KG = 0.055
_POWER_PARTS = (
    *(f"{line}_lcoh_per_kg" for line in ("wind", "pv", "battery", "grid")),
    *(f"lcoh_{part}_per_kg" for part in ("electricity", "electricity_sales")),
)
_NOT_IN_THE_BID = ("subsidy_per_kg", "oxygen_price_per_kg", "heat_price_per_mwh")


def _shortfall(k: Mapping[str, float], v: Values) -> Iterator[str]:
    """What keeps a design from its demand: the electrolyser, the energy, and their timing."""
    demand_kg, made_kg = k["hydrogen_demand_kg"], k["hydrogen_produced_kg"]
    yield f"Only {100 * k['demand_met']:.3g} % of the demand is met."
    if k["hydrogen_capacity_kg"] < demand_kg:
        yield (
            f"At full load the electrolyser could make only {k['hydrogen_capacity_kg']:,.0f} kg of "
            f"the {demand_kg:,.0f} (electrolyser_mw)."
        )
    needed_mwh = demand_kg * (k["consumption_mwh"] / made_kg if made_kg else _USUAL_MWH_PER_KG)
    own = ("wind_available", "pv_energy", "pv_curtailed", "existing_energy", "existing_curtailed")
    supply_mwh = sum(k[f"{name}_mwh"] for name in own) + k["grid_import_limit_mwh"]
    if supply_mwh < needed_mwh:
        yield (
            f"All sources together could give only {supply_mwh:,.0f} MWh of the {needed_mwh:,.0f} "
            "that it takes (wind_mw, pv_mw, grid_import_mw)."
        )
    yield (
        f"The store bridges at most {k['store_hours']:.3g} hours of demand when power is short "
        "(tank_capacity_kg, battery_mwh)."
    )
    if 0 < k["store_hours"] < v.tank_fill_hours:
        yield (
            "It empties so slowly that it gives at most "
            f"{100 * k['store_hours'] / v.tank_fill_hours:.3g} % of the mean demand "
            "(tank_fill_hours)."
        )
    if k["booster_kw"] > 1000 * v.grid_import_mw:
        yield "The booster delivers from the store only while it has power (grid_import_mw)."
    if v.control_thrift > 0 or v.control_price_cap_per_mwh < NO_CAP_PER_MWH:
        yield "The rule passes over dear hours (control_thrift, control_price_cap_per_mwh)."
    yield 'A search keeps to the demand only under a constraint such as "demand_met >= 0.99".'


def _export_notes(k: Mapping[str, float], v: Values) -> Iterator[str]:
    if not k["grid_export_mwh"] > 0:
        return
    is_told = False
    for name, words in {"wind": "Wind", "pv": "PV"}.items():
        cost, value = k[f"{name}_cost_per_mwh"], k[f"{name}_value_per_mwh"]
        if cost < value:
            is_told = True
            yield (
                f"{words} pays for itself on exports alone: it costs {cost:.3g} per MWh and is "
                f"worth {value:.3g} at spot prices. That profit lowers LCOH and raises NPV with no "
                "hydrogen involved."
            )
    power_per_kg = sum(k[part] for part in _POWER_PARTS)
    if power_per_kg < 0 and k["lcoh_electricity_sales_per_kg"] < 0 and not is_told:
        yield (
            "Exports earn more than all power costs, with its battery and connection. That profit "
            f"takes {-power_per_kg:.3g} per kg off LCOH, with no hydrogen involved."
        )


def _bid_notes(k: Mapping[str, float], v: Values) -> Iterator[str]:
    """What follows from running by the hydrogen price, as a connected plant with no demand does."""
    if (
        k["hydrogen_demand_kg"] > 0
        or v.grid_import_mw + v.grid_export_mw + v.existing_export_mw == 0
    ):
        return
    if v.dispatch == "rule" or v.plan_objective in ("npv", "income"):
        yield (
            "With no demand, the hydrogen price decides when the plant runs. "
            "break_even_price_per_kg holds the running as it is here, so NPV reaches 0 at "
            "another price, usually a lower one. Sweep hydrogen_price_per_kg to find that."
        )
    unseen = [name for name in _NOT_IN_THE_BID if v[name] > 0]
    if v.dispatch == "rule" and unseen:
        yield (
            f"The bid for power leaves out {' and '.join(unseen)}, so the plant passes over some "
            "hours that would pay, and NPV is on the low side."
        )


class Operation(Component):
    """The rule and the matching as a component: declarations and notes, and no cost."""

    core = OWN
    needs = MappingProxyType(
        {
            "exempt_price_per_mwh": ("exempt_hours", "cheap"),
            **dict.fromkeys(("plan_objective", *PLAN_LIMITS.values()), ("dispatch", "cheapest")),
        }
    )

    def figures(self, totals: Columns, v: Values) -> Columns:
        t = totals
        available_mwh = {
            "wind": t["wind_available_mwh"],
            "pv": t["pv_energy_mwh"] + t["pv_curtailed_mwh"],
        }
        contracts = sum(contract_per_mwh(v, name) * mwh for name, mwh in available_mwh.items())
        gained = t["grid_export_sales"] - t["baseline_sales"]
        surplus = gained * (gained > 0)
        net_cost = t["grid_import_cost"] + contracts - gained
        # The choice may have a row for each year.
        chosen = [np.asarray(v.matching == each) for each in PERIODS]
        shares = [t[f"renewable_share_{each}"] for each in PERIODS]
        renewable_share = np.select(chosen, shares, t["renewable_share_hourly"])
        return {
            "renewable_share": renewable_share,
            "pv_available_mwh": available_mwh["pv"],
            "contract_cost": contracts,
            "net_electricity_cost": net_cost,
            "electricity_cost": net_cost + surplus,
            "electricity_sales": surplus,
            "subsidised_share": np.where(v.matching == "none", 1.0, renewable_share),
        }

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        if v.dispatch != "rule":
            kept = described(plan_limits(v), LIMITS)
            yield (
                f"These are the figures of a plan, not of the rule: the best {v.plan_objective}"
                f"{f' with {kept}' if kept else ''}, knowing all prices and weather ahead. No "
                "operator can do better."
            )
        elif kpis["demand_met"] < 1 - _NOTABLY_SHORT:
            yield " ".join(_shortfall(kpis, v))
        if kpis["hydrogen_demand_kg"] == 0 and v.tank_capacity_kg > 0:
            yield "With no demand, hydrogen is sold as it is made, so the store is never used."
        yield from _bid_notes(kpis, v)
        yield from _export_notes(kpis, v)
        if v.subsidy_per_kg == 0 and v.matching != "none":
            yield (
                "matching only picks renewable_share, which earns subsidy_per_kg, and that is 0. "
                f'To require a share, add a constraint such as "renewable_share_{v.matching} >= '
                '0.9", or "renewable_share >= 0.9" to follow the matching.'
            )
        if v.subsidy_per_kg > 0 and v.matching == "none" and kpis["grid_import_mwh"] > 0:
            yield (
                "All hydrogen earns the subsidy, though some is made from grid power. Set "
                'matching to "hourly", "monthly" or "annual" if only renewable hydrogen does.'
            )
