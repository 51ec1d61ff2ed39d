"""A list of components with perfect foresight: its bounds, its best sizes, and a design's plan."""

import json
import math

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.planning import Limits, Ranges, Relaxed, tightened
from h2opt.simulator.plants import dispatch
from h2opt.simulator.plants.custom import batch
from h2opt.simulator.plants.custom.batch import PlantSite, Sums
from h2opt.simulator.plants.custom.foresight.optimum import Optimum
from h2opt.simulator.plants.custom.foresight.program import refuse_without_rows
from h2opt.simulator.plants.custom.operation import Listed
from h2opt.simulator.plants.custom.parameters import LIMITS, PLAN_LIMITS, plan_limits

# The solver's rounding must not take a plan past a limit, nor sizes past what has a plan.
_PLAN_MARGIN, _SIZING_MARGIN = 1e-8, 1e-7
_PLANS_KEPT = 4
_BOUND_TIME = "Raise the bound's time limit, or use a shorter period or longer steps."


def check_linear(plant: Listed, v: Values) -> None:
    """Refuse a plant that a plan cannot describe, and say what would make it one."""
    refuse_without_rows(plant.roster)
    names = [m.names[k] for m in plant.roster.members for k in m.kind.curved(m.seen(v).bought)]
    if v.compression != "none":
        names.append("compression")
    if not names:
        return
    defaults = {name: plant.parameters[name].default for name in names}
    usual, linear = defaults | plant.implied_by(v), defaults | dict(plant.presets["linear"])
    # A preset does not override what the study sets itself.
    own = [name for name in names if np.any(v[name] != usual[name])]
    fixes = ['preset = "linear"'] * (own != names)
    fixes += [f"{name} = {json.dumps(linear[name]).replace('.0', '')}" for name in own]
    raise H2optError(
        f'lp and dispatch = "cheapest" need the linear plant. Set {" and ".join(fixes)}. Or size '
        "the real plant with the default search, and add --bound to see what foresight is worth. "
        f"These are not linear now: {', '.join(names)}."
    )


def planned(plant: Listed, v: Values, objective: str, limits: Limits) -> dict[str, Value]:
    """The changes that put a design on the best plan for a KPI within limits."""
    dispatch.check_objective(objective)
    check_linear(plant, v)
    changes: dict[str, Value] = {"dispatch": "cheapest", "plan_objective": objective}
    for kpi, limit in limits.items():
        name, stricter = PLAN_LIMITS[kpi], max if LIMITS[kpi] == ">=" else min
        is_set = v[name] != plant.parameters[name].default
        changes[name] = max(stricter(limit, v[name]) if is_set else limit, 0.0)
    return {name: value for name, value in changes.items() if value != v[name]}


def relax(plant: Listed, site: PlantSite, v: Values, ranges: Ranges, kpi: str) -> Relaxed:
    """The best sizes for a KPI, within the plan's limits."""
    limits = tightened(plan_limits(v), LIMITS, _SIZING_MARGIN)
    found = Optimum(plant, site, v, ranges, limits, dispatch.MORE_TIME).best(kpi)
    _check_finite(found, kpi)
    return found


def _check_finite(found: Relaxed, kpi: str) -> None:
    if found.limit == math.inf:
        raise H2optError(
            f"No hydrogen can be made, so there is no {kpi}. Give the plant an electrolyser and a "
            "source of power."
        )
    if found.limit == -math.inf:
        raise H2optError(
            f"{kpi} has no least value: the plant pays for itself on power alone, so it falls "
            "without limit as less hydrogen is made. Use npv as the objective, or set a demand "
            "and a least demand_met."
        )


def plan(plant: Listed, site: PlantSite, v: Values) -> Sums:
    """The best plan of one design. Raises with the reason if there is none."""
    key = ("plan", *(v[name] for name in plant.parameters))
    found: Sums | None = site.kept.get(key)
    if found is None:
        ranges = {name: (v[name], v[name]) for name in plant.sizes}
        limits = tightened(plan_limits(v), LIMITS, _PLAN_MARGIN)
        optimum = Optimum(plant, site, v, ranges, limits, dispatch.MORE_TIME)
        if (best := optimum.best(v.plan_objective)).limit == -math.inf:
            _check_finite(best, v.plan_objective)
        site.kept[key] = found = batch.filled(plant.roster.members, optimum.plan())
        for old in [each for each in list(site.kept) if isinstance(each, tuple)][:-_PLANS_KEPT]:
            site.kept.pop(old, None)
    return found


def summed(steps: Sums) -> Sums:
    """A plan's sums over the whole period."""
    busbar, *own = (
        {k: np.sum(e) for k, e in each.items()} for each in (steps.busbar, *steps.own.values())
    )
    return Sums(busbar, dict(zip(steps.own, own, strict=True)))


def bounds(
    plant: Listed, site: PlantSite, v: Values, ranges: Ranges, limits: Limits
) -> dict[str, Relaxed]:
    """The most income and the least LCOH of any controller that keeps the limits."""
    v, limits = v.replace(1, dispatch="rule"), tightened(limits, LIMITS, -_PLAN_MARGIN)
    optimum = Optimum(plant, site, v, ranges, limits, _BOUND_TIME)
    lcoh = optimum.best("lcoh_per_kg")
    transport = max(each.seen(v).bought.transport_cost_per_kg for each in plant.roster.members)
    cost_per_kg = v.water_l_per_kg / 1000 * v.water_price_per_m3 + transport
    if lcoh.limit < cost_per_kg and plant.has_ageing_stacks(site.inputs, v):
        # A profit on power is then spread over fewer kg by ageing, which the program leaves out.
        lcoh = lcoh._replace(limit=-math.inf)
    return {"income": optimum.best("income"), "lcoh_per_kg": lcoh}
