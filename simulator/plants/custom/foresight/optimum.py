"""The best value of a money KPI over a list of components' linear program."""

import math
from itertools import compress

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.kinds.balances import times, total
from h2opt.simulator.linear import Program, Solution, Term
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import Limits, Ranges, Relaxed, described, solved
from h2opt.simulator.plants.custom.batch import PlantSite, Sums
from h2opt.simulator.plants.custom.foresight.coefficients import coefficients
from h2opt.simulator.plants.custom.foresight.program import Operation
from h2opt.simulator.plants.custom.operation import Listed
from h2opt.simulator.plants.custom.parameters import LIMITS

# While sizes are roughed out, a kg by which a limit is missed costs this many kg made.
_PENALTY = 20
_SETTLED, _MOST_ROUNDS = 1e-9, 50
# Less is the solver's rounding.
_NO_KG, _NO_MW = 1e-6, 1e-7
# Per MWh: enough to call stored power renewable where that matches more, and too little to pay for.
_TIE_BREAK = 1e-5


class Optimum:
    """One KPI's program. `more_time` tells a user how to raise `solver_time_limit_s`."""

    def __init__(
        self,
        plant: Listed,
        site: PlantSite,
        v: Values,
        ranges: Ranges,
        limits: Limits,
        more_time: str,
    ) -> None:
        if v.store_start != "cyclic":
            raise H2optError(
                'Perfect foresight needs stores that end as they begin. Set store_start = "cyclic".'
            )
        self._plant, self._site, self._v, self._more_time = plant, site, v, more_time
        self._ranges, self._limits = ranges, limits
        self._is_sized = all(low == high for low, high in ranges.values())
        self._program = Program(v.solver_time_limit_s)
        matched = {v.matching} if v.subsidy_per_kg > 0 else set()
        has_battery = "power_stores" in plant.roster.traits(site.inputs, v)
        self._labels = self._is_sized and v.dispatch != "rule" and has_battery
        matched |= {"hourly"} if self._labels else set()
        self._o = o = Operation(self._program, plant.roster, site, v, ranges, limits, matched)
        self._sizes = np.array([each.variable[0] for each in o.sizes.values()], np.intp)
        self._misses = np.array([each[0] for each in o.misses.values()], np.intp)
        self._low, self._high = np.array([e[1:] for e in o.sizes.values()], float).reshape(-1, 2).T
        self._at = self._high
        self._least_share = limits.get("demand_met", 0.0) * bool(o.demand_kg)

    def best(self, kpi: str) -> Relaxed:
        """The KPI that nothing in the program betters, and the sizes that reach it.

        A cost per kg is inf if no hydrogen can be made, and -inf if power alone pays for the plant.
        """
        self._set_cost(kpi)
        first = self._at_the_largest()
        cost, kg = self._cost_and_kg(first)
        self._price = max(abs(cost) / kg, 1e-3) if kg > _NO_KG else 1.0
        if not self._is_sized:
            self._rough_out()
        self._solution, least = self._descend()
        sizes = {name: low for name, (low, _) in self._ranges.items()}
        for name, (variable, low, _) in self._o.sizes.items():
            # A size of which so much is there anyway need not be bought.
            if (size := self._solution[variable].item()) > low + _NO_MW:
                sizes[name] = float(np.clip(size, *self._ranges[name]))
        return Relaxed(self._coefficients.scale * least, sizes)

    def plan(self) -> Sums:
        """The best plan, once `best` has run, with no step that both charges and discharges.

        The program may do both to burn power at a negative price. The lesser is then forbidden.
        """
        while True:
            lesser = [np.empty(0, np.intp)]
            for charge, discharge, _, one_way, _ in self._o.lp.batteries:
                in_mw, out_mw = self._solution[charge], self._solution[discharge]
                both = np.minimum(in_mw, out_mw) > _NO_MW
                lesser.append(np.where(in_mw * one_way**2 > out_mw, discharge, charge)[both])
            if not len(forbidden := np.concatenate(lesser)):
                return self._o.steps(self._solution)
            self._program.restrict(forbidden, 0, 0)
            if self._program.solve().status == "infeasible":
                raise H2optError(
                    f"No plan was found that keeps {described(self._limits, LIMITS)} without "
                    "charging and discharging the battery at once. Raise the sizes or ask for less."
                )
            self._solution = self._descend()[0]

    def _set_cost(self, kpi: str) -> None:
        o, v, lp = self._o, self._v, self._o.lp
        least_kg = self._least_share * o.demand_kg
        self._coefficients = c = coefficients(self._plant, self._site, v, o, kpi, least_kg)
        self._fixed = c.fixed
        self._cost: list[Term] = [
            *((c.per_size[name], size.variable) for name, size in o.sizes.items()),
            *((c.per_rating[name], rating) for name, rating in o.ratings.items()),
            *lp.electricity_cost,
            *times(c.per_made_kg, lp.stored_kg),  # In all, that is what the stores lose.
        ]
        ages = self._plant.has_ageing_stacks(self._site.inputs, v) and not c.is_per_kg
        for each in lp.deliveries:
            per_kg = c.per_made_kg + c.per_subsidised_kg + c.per_revenue * each.price_per_kg
            per_kg = per_kg + c.per_level_cost * each.transport_per_kg
            if ages:  # Ageing helps where a kg earns less than its water costs.
                per_kg = np.minimum(per_kg, c.per_worn_kg)
            penalty = c.per_level_cost * each.penalty_per_kg
            self._fixed += penalty * each.due_kg
            self._cost.append((per_kg - penalty, each.kg))
        if v.matching in o.unmatched_mwh and lp.most_mwh_per_kg:
            per_mwh = -c.per_subsidised_kg / lp.most_mwh_per_kg
            self._cost.append((per_mwh, o.unmatched_mwh[v.matching]))

    def _reprice(self, worth_per_kg: float, *more: Term) -> None:
        o, hourly = self._o, self._o.unmatched_mwh.get("hourly")
        tie = [(_TIE_BREAK, hourly)] if self._labels and hourly is not None else []
        sales = times(-worth_per_kg * self._coefficients.is_per_kg, o.sold_kg)
        self._program.reprice(*self._cost, *sales, *tie, *more)

    def _cost_and_kg(self, solution: Solution) -> tuple[float, float]:
        cost = self._fixed + sum(total([term], solution).sum() for term in self._cost)
        return cost, float(total(self._o.sold_kg, solution).sum())

    def _at_the_largest(self) -> Solution:
        """The cheapest operation of the largest sizes. Raises with the limits that they miss."""
        program = self._program
        program.restrict(self._sizes, self._high, self._high)
        program.restrict(self._misses, 0, 0)
        self._reprice(0.0)
        if (solution := program.solve()).status != "infeasible":
            return self._solved(solution)
        program.restrict(self._misses, 0, np.inf)
        program.reprice((1.0, self._misses))
        missed = self._solved(program.solve())[self._misses]
        names = list(compress(self._o.misses, missed >= missed.max() / 1000))
        ours = described({name: self._limits[name] for name in names}, LIMITS)
        rest = described({k: self._limits[k] for k in self._o.misses if k not in names}, LIMITS)
        which, fix = (
            ("these", "Raise them") if self._is_sized else ("the largest", "Widen the ranges")
        )
        raise H2optError(
            f"Even with perfect foresight, {which} sizes cannot keep {ours}"
            f"{f' along with {rest}' if rest else ''}. {fix}, or ask for less."
        )

    def _rough_out(self) -> None:
        """Come near the best sizes with the limits softened, so that every trial has a plan."""
        program, penalty = self._program, (_PENALTY * self._price, self._misses)
        program.restrict(self._misses, 0, np.inf)
        # Where a limit fixes the kg, their worth hardly matters, and must not lure it past that.
        self._reprice((1 - self._least_share) * self._price, penalty)
        near = program.approach(self._sizes, self._low, self._high, (self._low + self._high) / 2)
        self._at = self._solved(near)[self._sizes]
        program.restrict(self._misses, 0, 0)
        cost, kg = self._cost_and_kg(near)
        self._price = cost / kg if kg > _NO_KG else self._price

    def _solve(self) -> Solution:
        solution = self._program.solve_near(self._sizes, self._low, self._high, self._at)
        self._at = self._solved(solution)[self._sizes]
        return solution

    def _descend(self) -> tuple[Solution, float]:
        """The least cost, or the least per kg by the method of Dinkelbach (1967).

        That values each kg at the best cost per kg so far, until nothing then makes a profit.
        """
        price, best = self._price, None
        for _ in range(_MOST_ROUNDS):
            self._reprice(price)
            cost, kg = self._cost_and_kg(solution := self._solve())
            if not self._coefficients.is_per_kg:
                return solution, cost
            if kg > _NO_KG:
                is_settled = best is not None and cost / kg > price - _SETTLED * abs(price)
                best, price = solution, cost / kg
                self._price = price
                if is_settled:
                    return best, price
            elif cost < -_SETTLED * max(abs(self._fixed), 1e3):
                return solution, -math.inf
            elif best is not None:
                return best, price
            elif price > 1e9:
                return solution, math.inf
            else:
                price = 30 * max(price, 1.0)
        raise H2optError("The least cost per kg did not settle. Use npv as the objective.")

    def _solved(self, solution: Solution) -> Solution:
        return solved(solution, "a plan" if self._is_sized else "the sizes", self._more_time)
