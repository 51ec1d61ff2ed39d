"""The balances and limits that join the components' own rows. See docs/bound.md.

The program is exact for a linear plant. For any other, it allows all that the plant could do.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import Real
from h2opt.simulator.kinds.balances import Balances, Size, Storage, numbered, times, total
from h2opt.simulator.kinds.kind import Kind, Own, Planned
from h2opt.simulator.linear import Indices, Program, Solution, Term
from h2opt.simulator.parameters import Values
from h2opt.simulator.planning import Limits, Ranges
from h2opt.simulator.plants.custom import batch
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.roster import Roster
from h2opt.simulator.plants.custom.rule import matching

# Smaller amounts are the solver's rounding.
_NOTHING = 1e-9


def refuse_without_rows(roster: Roster) -> None:
    """Raise for a kind that gives no rows, which a program would leave out in silence."""
    for member in roster.members:
        kind = type(member.kind)
        owners = {
            name: next(c for c in kind.__mro__ if name in vars(c))
            for name in ("rows", *dict(member.kind.layout.functions))
        }
        if owners["rows"] is Kind or any(
            c is not owners["rows"] and issubclass(c, owners["rows"]) for c in owners.values()
        ):
            raise H2optError(
                f"components.{member.label}: its kind, {kind.__name__}, gives no linear rows for "
                "its own step, so lp, bound and a plan cannot hold it. Give it a `rows` method, or "
                "use the default search."
            )


class Operation:
    """The variables and rows for sizes within `ranges`. The caller sets the cost.

    Each of `limits` may be missed by a variable in `misses`, in kg of hydrogen or its equal in
    energy or CO2. The unmatched energy is counted for the periods in `matched`, too.
    """

    def __init__(
        self,
        program: Program,
        roster: Roster,
        site: batch.PlantSite,
        v: Values,
        ranges: Ranges,
        limits: Limits,
        matched: Collection[str] = (),
    ) -> None:
        refuse_without_rows(roster)
        self._program, self._site = program, site
        self.lp = lp = Balances(
            program, len(site.inputs), site.inputs.step_hours, site.spot_per_mwh
        )
        self.sizes: dict[str, Size] = {}
        self.ratings: dict[str, Indices] = {}
        self.least_totals: dict[Member, tuple[str, Callable[[Values, float], Real]]] = {}
        self.misses: dict[str, Indices] = {}
        self._add_components(roster, v, ranges)
        self.sold_kg: list[Term] = [(1.0, each.kg) for each in lp.deliveries]
        self.demand_kg = sum(each.due_kg for each in lp.deliveries)

        self._own = lp.variables()
        program.require((1, self._own), *times(-1, lp.offered_mw), high=lp.fixed_mw)
        program.require((1, self._own), *lp.power_mw, *times(-1, lp.consumption_mw), low=0, high=0)
        if kg := [*lp.made_kg, *times(-1, [*self.sold_kg, *lp.stored_kg])]:
            program.require(*kg, low=0, high=0)
        shares = {p: limits.get(f"renewable_share_{p}", 0.0) for p in matching.PERIODS}
        self._add_matching({p: least for p, least in shares.items() if least or p in matched})
        if limits.get("demand_met") and self.demand_kg:
            firm: list[Term] = [(-1.0, each.kg) for each in lp.deliveries if each.due_kg]
            least_kg = limits["demand_met"] * self.demand_kg
            program.require_total(*firm, self._miss("demand_met", 1), high=-least_kg)
        if "co2_kg_per_kg" in limits:
            per_mwh = sum(np.mean(each) for each, _ in lp.emitted_kg)
            miss = self._miss("co2_kg_per_kg", max(per_mwh * lp.most_mwh_per_kg, 1.0))
            allowed = times(-limits["co2_kg_per_kg"], self.sold_kg)
            program.require_total(*lp.emitted_kg, *allowed, miss, high=0)

    def _add_components(self, roster: Roster, v: Values, ranges: Ranges) -> None:
        """Buyers come first, since what they can take limits the other components."""
        lp, largest = self.lp, v.replace(1, **{name: high for name, (_, high) in ranges.items()})
        seen = {m: m.seen(largest).running for m in roster.members}
        seen = {member: own for member, own in seen.items() if own.in_service}
        units = {m: own.replace(1, **m.kind.one_unit(own)) for m, own in seen.items()}
        self._owns = batch.designs(self._site, units, 1)
        self._planned: dict[Member, Planned] = {}
        for member in sorted(seen, key=lambda each: "buyers" not in each.kind.lists):
            names = {k: member.names[k] for k in member.kind.linear_sizes(seen[member])}
            sizes = {
                k: Size(self._program.variables(1, *ranges[n]), *ranges[n])
                for k, n in names.items()
            }
            self._planned[member] = member.kind.rows(self._owns[member], lp, sizes)
            self.sizes |= {names[k]: lp.raised.get(int(e.variable[0]), e) for k, e in sizes.items()}
            self.ratings |= {member.named(name): variable for name, variable in lp.ratings}
            self.least_totals |= (
                dict.fromkeys([member], *lp.least_totals) if lp.least_totals else {}
            )
            lp.ratings, lp.least_totals = [], []
        for name, (low, high) in ranges.items():
            if low < high and name not in self.sizes:
                raise H2optError(
                    f"A linear program cannot choose {name}, which is no size of the plant in its "
                    "first year. Fix it, or use the default search."
                )

    def _miss(self, limit: str, per_kg: float) -> Term:
        if limit not in self.misses:
            self.misses[limit] = self._program.variables(1)
        return -per_kg, self.misses[limit]

    def _renewable_part(self, whole: Storage) -> Storage:
        """The part of a battery's flows and content that came from renewable power."""
        part = Storage(self.lp.variables(), self.lp.variables(), self.lp.variables(), *whole[3:])
        for own, of in zip(part[:3], whole[:3], strict=True):
            self._program.require((1, own), (-1, of), high=0)
        self.lp.carry(part)
        return part

    def _add_matching(self, shares: Mapping[str, float]) -> None:
        """The energy left unmatched in each period, and the least share of all that is matched."""
        program, lp, calendar = self._program, self.lp, self._site.calendar
        self.unmatched_mwh: dict[str, Indices] = {}
        self._made_mw: list[Term] = [(1, self._own), *lp.remote_mw]
        is_counted = bool(shares) and lp.can_import
        stores = list(map(self._renewable_part, lp.batteries)) if is_counted else lp.batteries
        taken: list[Term] = [(-1, each.charge) for each in stores]
        self._green_mw = [*self._made_mw, *taken, *((1, each.discharge) for each in stores)]
        if not is_counted:
            return
        if taken:
            program.require(*self._made_mw, *taken, low=0)

        used_mwh, made_mwh = (times(lp.hours, each) for each in (lp.consumption_mw, self._made_mw))
        short_mwh = [*times(1 - calendar.exempt, used_mwh), *times(-lp.hours, self._green_mw)]
        for name, least in shares.items():
            period = numbered(calendar[matching.PERIODS.index(name)])
            # One more than the periods, for exempt hours that take more than was produced in all.
            self.unmatched_mwh[name] = unmatched = program.variables(period[-1] + 2)
            program.require_total((1, unmatched), *made_mwh, *times(-1, used_mwh), low=0)
            ends = np.diff(period, append=-1) != 0
            program.require_by(period, *short_mwh, (-1.0 * ends, unmatched[period]), high=0)
            if least:
                miss = self._miss(f"renewable_share_{name}", lp.most_mwh_per_kg or 1.0)
                program.require_total((1, unmatched), *times(least - 1, used_mwh), miss, high=0)

    def steps(self, solution: Solution) -> batch.Sums:
        """What a solution does in each step, with the rule's meanings."""
        lp, calendar, none = self.lp, self._site.calendar, np.zeros(self.lp.steps)
        solution = replace(
            solution, values=np.where(solution.values > _NOTHING, solution.values, 0)
        )
        used_mwh = none + total(lp.consumption_mw, solution) * lp.hours
        green_mw = np.maximum(total(self._green_mw, solution), 0)
        cut_mw = np.maximum(total(lp.offered_mw, solution) + lp.fixed_mw - solution[self._own], 0)
        busbar = {
            "consumption_mwh": used_mwh,
            "green_mwh": total(self._made_mw, solution) * lp.hours,
            "produced_kg": none + total(lp.made_kg, solution),
            "renewable_mw": green_mw,
            "curtailed_mw": cut_mw,
        }
        short_mwh = used_mwh * (1 - calendar.exempt) - green_mw * lp.hours
        for name, ends in zip(matching.PERIODS, calendar, strict=False):
            period = numbered(ends)
            busbar[f"unmatched_{name}_mwh"] = (
                ends * np.maximum(np.bincount(period, short_mwh), 0)[period]
            )
        lp.curtail_spare(cut_mw)
        turns = sorted(self._planned, key=lambda each: _turn(each, self._owns[each]))
        return batch.Sums(busbar, {member: self._planned[member](solution) for member in turns})


def _turn(member: Member, own: Own) -> float:
    return float(member.kind.rank(own).fixed) if "sources" in member.kind.lists else 0.0
