"""From what the busbar and each component added up to the plant's totals, and to its trace."""

from collections.abc import Collection, Mapping

import numpy as np

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.kinds.kind import Own
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.custom.batch import PlantSite, Sums
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.rule import matching

# Components' totals that the plant adds up. They keep the first line for themselves too.
_ADDED = (
    *("hydrogen_delivered_kg", "firm_demand_kg", "standby_energy_mwh"),
    *("compressor_energy_mwh", "booster_energy_mwh"),
)
_HANDED_OVER = ("hydrogen_lost_kg", "hydrogen_capacity_kg", "usable_kg", "rated_mwh", "co2_kg")
_ADDED_BY_STEP = (
    *("demand_kg", "delivered_kg", "unmet_kg"),
    *("revenue", "electricity_cost", "electrolyser_load_mw"),
)
_OVERDRAWN = (
    "An electrolyser's `produce` drew more than me.offered_mw, or made more than me.most_kg_per_h "
    "allows. Limit it with minimum()."
)


def totals(site: PlantSite, owns: Mapping[Member, Own], sums: Sums) -> Columns:
    """The physical totals, from sums over the period."""
    found, added, bus = {}, dict.fromkeys((*_ADDED, *_HANDED_OVER), 0.0), sums.busbar
    for member, own in owns.items():
        for name, total in member.kind.totals(own, sums.own[member]).items():
            if name in added:
                added[name] = added[name] + total
            if name not in _HANDED_OVER:
                found[member.named(name)] = total
    hours, demand_kg = site.inputs.hours, added["firm_demand_kg"]
    shares = {
        f"renewable_share_{period}": matching.share(
            bus["consumption_mwh"], bus[f"unmatched_{period}_mwh"], bus["green_mwh"]
        )
        for period in matching.PERIODS
    }
    if np.any(bus["overdrawn_steps"]):
        found["problem"] = np.where(bus["overdrawn_steps"] > 0, _OVERDRAWN, "").astype(object)
    return {
        **found,
        **shares,
        **{k: added[k] for k in ("hydrogen_delivered_kg", "hydrogen_capacity_kg", "co2_kg")},
        **{name: added[name] for name in ("standby_energy_mwh", "rated_mwh")},
        "hours": hours,
        "hydrogen_produced_kg": bus["produced_kg"],
        "hydrogen_demand_kg": demand_kg,
        "hydrogen_lost_kg": added["hydrogen_lost_kg"] + bus["vented_kg"],
        "store_hours": ratio(added["usable_kg"] * hours, demand_kg, 0.0),
        "consumption_mwh": bus["consumption_mwh"],
        "compression_energy_mwh": added["compressor_energy_mwh"] + added["booster_energy_mwh"],
        "unmet_by_choice_hours": bus["passed_over_hours"],
    }


def traced(
    site: PlantSite, owns: Mapping[Member, Own], steps: Sums, names: Collection[str]
) -> Columns:
    """One design's columns of these names, from sums and watched fields in each step."""
    found, added, bus = {}, dict.fromkeys(_ADDED_BY_STEP, 0.0), steps.busbar
    for member, own in owns.items():
        for name, column in member.kind.trace(own, steps.own[member]).items():
            found[member.qualified(name)] = column
            if name in added:
                added[name] = added[name] + column
    columns = {
        **added,
        "produced_kg": bus["produced_kg"],
        "curtailed_mw": bus["curtailed_mw"],
        "consumption_mw": bus["consumption_mwh"] / site.inputs.step_hours,
        "renewable_mw": bus["renewable_mw"],
        "unmatched_mwh": bus["unmatched_hourly_mwh"],
        "unmatched_monthly_mwh": bus["unmatched_monthly_mwh"],
        "price_per_mwh": site.spot_per_mwh,
    }
    # The hybrid plant's components have the plant's own names for what it adds up.
    columns = found | columns if not next(iter(owns)).name else columns | found
    return {name: np.broadcast_to(columns[name], len(site.inputs)) for name in names}
