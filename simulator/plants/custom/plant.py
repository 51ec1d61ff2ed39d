"""A list of components as the engine sees it: run by its rule or on a plan, and bounded."""

import hashlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import Any

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled.outline import outline
from h2opt.simulator.kinds.kind import Kind
from h2opt.simulator.kinds.registry import KINDS
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.planning import Effort, Limits, Ranges, Relaxed
from h2opt.simulator.plant import Columns, Inputs, Rule
from h2opt.simulator.plants import dispatch
from h2opt.simulator.plants.custom.batch import PlantSite, filled, running_designs
from h2opt.simulator.plants.custom.foresight import plans
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.operation import Listed
from h2opt.simulator.plants.custom.parameters import LIMITS
from h2opt.simulator.plants.custom.roster import named_members
from h2opt.simulator.plants.custom.totals import totals, traced

Bid = Callable[..., Any] | None


class ListedPlant(Listed):
    """See docs/custom.md and docs/bound.md. It is a `Sizer`, and `Bounded`."""

    limits: Mapping[str, str] = LIMITS
    other_limits = (
        f"It can hold {', '.join(f'{kpi} {sign} x' for kpi, sign in LIMITS.items())}. Limit sizes "
        "by their ranges, or use the default search."
    )
    rule_settings: Mapping[str, Sequence[float]] = MappingProxyType({})

    def __init__(self, members: Sequence[Member], first_year: int | None = None, bid: Bid = None):
        if bid is not None and not hasattr(bid, "__code__"):
            raise H2optError("bid: give a Python function of (bus, usual_per_mwh).")
        super().__init__(members, first_year, bid)
        users = dict.fromkeys(type(m.kind) for m in members if m.kind not in KINDS.values())
        if users or bid:
            code = [*(each for kind in users for each in _functions(kind)), *filter(None, [bid])]
            self.source_sha256 = hashlib.sha256("".join(map(_source, code)).encode()).hexdigest()

    def rules(self, inputs: Inputs, v: Values, /) -> Iterator[Rule]:
        yield from super().rules(inputs, v)
        if v.dispatch != "rule":
            plans.check_linear(self, v)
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

    def run(self, site: PlantSite, values: Values) -> Columns:
        if values.dispatch == "rule":
            return super().run(site, values)
        rows = [self._planned_totals(site, values.take(row)) for row in range(values.count)]
        columns = {name: np.array([np.ravel(row[name])[0] for row in rows]) for name in rows[0]}
        return {**columns, "problem": columns["problem"].astype(object)}

    def _planned_totals(self, site: PlantSite, v: Values) -> Columns:
        try:
            sums, problem = plans.summed(plans.plan(self, site, v)), ""
        except H2optError as error:
            sums, problem = filled(self.roster.members), str(error)
        return {**totals(site, running_designs(self.roster, site, v), sums), "problem": problem}

    def trace(self, site: PlantSite, values: Values) -> Columns:
        if values.dispatch == "rule":
            return super().trace(site, values)
        steps = plans.plan(self, site, values)
        return traced(site, running_designs(self.roster, site, values), steps, self.series_units)

    def planned(self, values: Values, objective: str, limits: Limits) -> dict[str, Value]:
        """See `Sizer`."""
        return plans.planned(self, values, objective, limits)

    def relax(self, site: PlantSite, values: Values, ranges: Ranges, objective: str) -> Relaxed:
        """See `Sizer`."""
        return plans.relax(self, site, values, ranges, objective)

    def enlarged(self, site: PlantSite, values: Values) -> Iterator[dict[str, float]]:
        """See `Sizer`. A plan's battery cannot go both ways at once, which may cost it a share."""
        smooth = [name for name in self.sizes if not self.parameters[name].integer]
        for factor in 1.001, 1.005, 1.02, 1.1:
            yield {name: factor * values[name] for name in smooth}

    def bounds(
        self, site: PlantSite, values: Values, ranges: Ranges, limits: Limits, effort: Effort
    ) -> dict[str, Relaxed]:
        """See `Bounded`. Steps are never merged, because the hours are the point."""
        timed = values.replace(solver_time_limit_s=effort.time_limit_s)
        return plans.bounds(self, site, timed, ranges, limits)

    def relaxations(self, values: Values) -> Iterator[str]:
        """See `Bounded`."""
        found = (e for m in self.roster.members for e in m.kind.relaxations(m.seen(values).running))
        return iter(dict.fromkeys(found))


def _functions(kind: type[Kind]) -> Iterator[Any]:
    """Those that a user's class and its own base classes define."""
    for each in kind.__mro__:
        if not each.__module__.startswith("h2opt."):
            members = (getattr(member, "__func__", member) for member in vars(each).values())
            yield from (member for member in members if hasattr(member, "__code__"))


def _source(function: Any) -> str:
    """A function's own code and constants. What it calls in h2opt may change with an upgrade."""
    return outline(function, unread=("h2opt",))


class Custom(ListedPlant):
    """See docs/custom.md. Each buyer has its own price and transport, so the plant has none."""

    name = "custom"
    summary = "Any list of named components: sources, contracts, electrolysers, stores and buyers"
    holds = MappingProxyType({"hydrogen_price_per_kg": 0.0, "transport_cost_per_kg": 0.0})

    def __init__(self, kinds: Mapping[str, Any], first_year: int | None = None, bid: Bid = None):
        self.kinds = dict(kinds)
        super().__init__(named_members(kinds), first_year, bid)

    @staticmethod
    def keys_by_kind() -> dict[str, dict[str, Any]]:
        """The parameter or the input that each key of each of h2opt's kinds stands for."""
        found = {}
        for name, kind in KINDS.items():
            member = Member(kind, name)
            declared = {each.name: each for each in member.declared}
            found[name] = {key: declared[own] for key, own in member.keys.items()}
        return found

    def composed(self, kinds: Mapping[str, Any], first_year: int | None, bid: Bid) -> "Custom":
        if not (kinds := kinds or self.kinds):
            raise H2optError(
                "components: a custom plant has just those that its study lists, and there are "
                'none. Add a table such as [components.coast], with kind = "wind". '
                "`h2opt init --from refinery` writes an example."
            )
        asked = tuple(kinds.items()), first_year, bid or self.bid
        is_same = asked == (tuple(self.kinds.items()), self.roster.first_year, self.bid)
        return self if is_same else _custom(*asked)


@lru_cache(maxsize=32)
def _custom(kinds: tuple[tuple[str, Any], ...], first_year: int | None, bid: Bid) -> Custom:
    """The same object for the same list, so that a changed study keeps what it has simulated."""
    return Custom(dict(kinds), first_year, bid)


PLANT = Custom({})
