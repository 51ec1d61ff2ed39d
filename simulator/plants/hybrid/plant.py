"""The hybrid plant as the engine sees it: run by its rule or on a plan, and bounded."""

from collections.abc import Iterator, Mapping, Sequence
from types import MappingProxyType

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.planning import Effort, Limits, Ranges, Relaxed
from h2opt.simulator.plant import Columns, Inputs, Rule
from h2opt.simulator.plants import dispatch
from h2opt.simulator.plants.assembly import Site
from h2opt.simulator.plants.hybrid import foresight
from h2opt.simulator.plants.hybrid.design import Now
from h2opt.simulator.plants.hybrid.operation import Hybrid
from h2opt.simulator.plants.hybrid.parameters import LIMITS
from h2opt.simulator.plants.hybrid.program import SIZES
from h2opt.simulator.plants.hybrid.schedule import Schedule, flows, summed
from h2opt.simulator.plants.hybrid.totals import totals, traced


class HybridPlant(Hybrid):
    """See docs/hybrid.md and docs/bound.md. It is a `Sizer`, and `Bounded`."""

    sizes: tuple[str, ...] = SIZES
    limits: Mapping[str, str] = LIMITS
    other_limits = (
        f"It can hold {', '.join(f'{kpi} {sign} x' for kpi, sign in LIMITS.items())}. Limit sizes "
        "by their ranges, or use the default search."
    )
    rule_settings: Mapping[str, Sequence[float]] = MappingProxyType({})

    def rules(self, inputs: Inputs, v: Values, /) -> Iterator[Rule]:
        yield from super().rules(inputs, v)
        if v.dispatch != "rule":
            foresight.check_linear(self, v)
            dispatch.check_plan_count(self.parameters, v, self.steering(inputs, v))

    def steering(self, inputs: Inputs, v: Values, /) -> tuple[str, ...]:
        if v.dispatch == "rule":
            return super().steering(inputs, v)
        return tuple(name for name, each in self.parameters.items() if each.stage == "money")

    def tuned(self, inputs: Inputs, v: Values, /) -> dict[str, tuple[float, float]]:
        return super().tuned(inputs, v) if np.any(v.dispatch == "rule") else {}

    def equal_kpis(self, values: Values, /) -> Mapping[str, str]:
        matching = "hourly" if values.matching == "none" else values.matching
        return {"renewable_share": f"renewable_share_{matching}"}

    def effort(self, values: Values, /) -> tuple[float, int]:
        is_ruled = values.dispatch == "rule"
        return super().effort(values) if is_ruled else (dispatch.PLAN_SECONDS_PER_STEP, 1)

    def run(self, site: Site[Now], values: Values) -> Columns:
        if values.dispatch == "rule":
            return super().run(site, values)
        rows = [self._planned_totals(site, values.take(row)) for row in range(values.count)]
        columns = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        return {**columns, "problem": columns["problem"].astype(object)}

    def _planned_totals(self, site: Site[Now], v: Values) -> Columns:
        try:
            schedule, problem = foresight.plan(self, site, v), ""
        except H2optError as error:
            schedule, problem = Schedule.idle(len(site.inputs)), str(error)
        d, _ = self.design(site, v)
        return {**totals(site, v, d, summed(flows(site, d, schedule))), "problem": problem}

    def trace(self, site: Site[Now], values: Values) -> Columns:
        if values.dispatch == "rule":
            return super().trace(site, values)
        (d, _), s = self.design(site, values), foresight.plan(self, site, values)
        contents = d.tank.empty_kg + s.stored_kg, s.battery_mwh
        return traced(site, values, d, *contents, flows(site, d, s))

    def planned(self, values: Values, objective: str, limits: Limits) -> dict[str, Value]:
        """See `Sizer`."""
        return foresight.planned(self, values, objective, limits)

    def relax(self, site: Site[Now], values: Values, ranges: Ranges, objective: str) -> Relaxed:
        """See `Sizer`."""
        return foresight.relax(self, site, values, ranges, objective)

    def enlarged(self, site: Site[Now], values: Values) -> Iterator[dict[str, float]]:
        """See `Sizer`. A plan's battery cannot go both ways at once, which may cost it a share."""
        for factor in 1.001, 1.005, 1.02, 1.1:
            yield {name: factor * values[name] for name in SIZES}

    def bounds(
        self, site: Site[Now], values: Values, ranges: Ranges, limits: Limits, effort: Effort
    ) -> dict[str, Relaxed]:
        """See `Bounded`. Steps are never merged, because the hours are the point."""
        timed = values.replace(solver_time_limit_s=effort.time_limit_s)
        return foresight.bounds(self, site, timed, ranges, limits)

    def relaxations(self, values: Values) -> Iterator[str]:
        """See `Bounded`."""
        return foresight.relaxations(values)


PLANT = HybridPlant()
