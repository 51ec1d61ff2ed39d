"""Optimal plans and sizes, and the reasons where there are none."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Array
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import SOLVER_STATUS, Ranges, Relaxed, solved
from h2opt.simulator.plant import Columns
from h2opt.simulator.plants.assembly import Assembly, Site
from h2opt.simulator.plants.dispatch import MORE_TIME, NO_CAP, check_objective
from h2opt.simulator.plants.station import feasibility
from h2opt.simulator.plants.station.program import SIZES, Operation
from h2opt.simulator.plants.station.step import Flows, Now, account, design
from h2opt.simulator.plants.station.totals import idle_totals, totals

_PLANS_KEPT = 4


@dataclass(frozen=True, eq=False)
class Plan:
    """A design's flows in each step, with what the solver proved of them."""

    flows: Flows
    stock_kg: Array
    totals: Columns


def plan(plant: Assembly[Now], site: Site[Now], v: Values) -> Plan:
    """The optimal plan of one design. Raises with the reason if there is none."""
    key = tuple(v[name] for name, each in plant.parameters.items() if each.stage != "money")
    found: Plan | None = site.kept.get(key)
    if found is None:
        if not feasibility.can_serve(site, v):
            raise H2optError(feasibility.why_not(site, v))
        operation = Operation(site, v)
        solution = operation.plan()
        if solution.status == "infeasible":
            raise H2optError(_why_no_plan(plant, site, v))
        if not solution.found or solution.status == "failed":
            solved(solution, "a plan", MORE_TIME)
        site.kept[key] = found = _follow(site, v, operation, solution)
        for old in list(site.kept)[:-_PLANS_KEPT]:
            site.kept.pop(old, None)
    return found


def _follow(site: Site[Now], v: Values, operation: Operation, solution: Solution) -> Plan:
    d, now, choice = design(site.inputs, v), site.now, operation.choice(solution)
    was_running = np.append(0.0, choice.load_mw[:-1] > 0)
    flows = account(d, now, choice, np.zeros(len(was_running)), was_running)
    gained_kg = np.cumsum(flows.produced_kg - now.demand * d.demand_kg_per_unit)
    stock_kg = operation.first_kg(solution) + gained_kg
    sums = totals(site, v, Flows(*(column.sum() for column in flows)))
    if v.store_start == "cyclic":
        # They are equal but for the solver's tolerance, which must not count as demand unmet.
        sums["hydrogen_produced_kg"] = sums["hydrogen_delivered_kg"]
    sums.update(solver_status=SOLVER_STATUS.index(solution.status), solver_gap=solution.gap)
    return Plan(flows, np.clip(stock_kg, 0, d.usable_kg), sums)


def _why_no_plan(plant: Assembly[Now], site: Site[Now], v: Values) -> str:
    """The plant is large enough, so the fault lies with the CO2 cap or the minimum load."""
    if v.co2_cap_kg_per_kg < NO_CAP:
        least = plan(plant, site, v.replace(dispatch="cleanest", co2_cap_kg_per_kg=NO_CAP)).totals
        return (
            f"No plan keeps to co2_cap_kg_per_kg = {v.co2_cap_kg_per_kg:g}: the cleanest emits "
            f"{plant.price(least, v)['co2_kg_per_kg']:.4g}. Raise the cap, or add wind."
        )
    roomy_kg = next(enlarged(site, v), {}).get("tank_capacity_kg")
    return (
        f"The demand cannot be met: a step at min_load makes "
        f"{feasibility.least_start_kg(site, v):,.4g} kg, which the tank cannot always take. Lower "
        f"min_load{f', or raise tank_capacity_kg to {np.ceil(roomy_kg):.0f}' if roomy_kg else ''}."
    )


def enlarged(site: Site[Now], v: Values) -> Iterator[dict[str, float]]:
    """Tanks with room for one, two and four more steps at the minimum load."""
    if v.tank_min_share < 1:
        step_kg = feasibility.least_start_kg(site, v) / (1 - v.tank_min_share)
        for steps in (1, 2, 4):
            yield {"tank_capacity_kg": v.tank_capacity_kg + steps * step_kg}


def relax(
    plant: Assembly[Now], site: Site[Now], v: Values, ranges: Ranges, objective: str
) -> Relaxed:
    """The sizes that are best for a KPI when the electrolyser may be partly switched on."""
    check_objective(objective)
    if v.dispatch == "cleanest":
        raise H2optError(
            'Sizes are chosen for cost, not with dispatch = "cleanest". Use "cheapest", and limit '
            "CO2 with co2_cap_kg_per_kg."
        )
    largest = v.replace(1, **{name: high for name, (_, high) in ranges.items()})
    if not feasibility.can_serve(site, largest):
        raise H2optError(f"Even the largest sizes fail. {feasibility.why_not(site, largest)}")
    # These keep the KPI straight, and can only better it, so the optimum is still a limit.
    v = v.replace(hydrogen_sold="delivered", tax_losses="refunded")
    size_costs, wind_per_mwh = _costs(plant, site, v, objective)
    operation = Operation(site, v.replace(wind_price_per_mwh=wind_per_mwh), ranges, size_costs)
    solution = operation.relax()
    if solution.status == "infeasible":
        raise H2optError(f"Even the largest sizes fail. {_why_no_plan(plant, site, largest)}")
    solved(solution, "the sizes", MORE_TIME)
    sizes = {k: float(np.clip(size, *ranges[k])) for k, size in operation.sizes(solution).items()}
    sized = v.replace(1, **sizes)
    sums = _follow(site, sized, operation, solution).totals
    return Relaxed(plant.price(sums, sized)[objective].item(), sizes)


def _costs(
    plant: Assembly[Now], site: Site[Now], v: Values, kpi: str
) -> tuple[dict[str, float], float]:
    """The grid's bill that harms a KPI as much as a unit of each size, and as a MWh of wind.

    It is read off the plant's own pricing, so it allows for discounting, escalation and tax.
    """

    def figure(bill: float = 0.0, wind_mwh: float = 0.0, **sizes: float) -> float:
        sized = v.replace(1, **{**dict.fromkeys(SIZES, 1.0), **sizes})
        one_kg = {"hydrogen_produced_kg": 1.0, "hydrogen_delivered_kg": 1.0}
        run = {**idle_totals(site, sized), **one_kg, "grid_cost": bill}
        run["wind_paid_mwh"] = run["wind_paid_mwh"] + wind_mwh
        return float(plant.price(run, sized)[kpi].item())

    base = figure()
    bill = abs(base) + 1  # Large enough not to be lost in rounding.
    per_money = (figure(bill) - base) / bill
    by_size = {name: (figure(**{name: 2.0}) - base) / per_money for name in SIZES}
    return by_size, (figure(wind_mwh=bill) - base) / bill / per_money
