"""A batch of designs through the kernel: each component's numbers in place, and in its turn."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from h2opt.simulator.compiled import Array, stack
from h2opt.simulator.compiled.list_kernel import Lists
from h2opt.simulator.compiled.records import flatten
from h2opt.simulator.compiled.views import TABLE_COLUMNS, Entry, Layout, places, size
from h2opt.simulator.components import grid
from h2opt.simulator.components.store.cycle import Outcome, cyclic
from h2opt.simulator.kinds.kind import Neighbours, Own, Site
from h2opt.simulator.kinds.ports import LISTS
from h2opt.simulator.kinds.registry import KINDS
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Inputs
from h2opt.simulator.plants.custom.member import Member
from h2opt.simulator.plants.custom.roster import Roster
from h2opt.simulator.plants.custom.rule import bids, matching, step

_RANKED = ("sources", "electrolysers", "buyers")


@dataclass(frozen=True, eq=False)
class PlantSite:
    """What all designs share. A row of `series` has the busbar's inputs, then each component's."""

    inputs: Inputs
    series: Array
    spot_per_mwh: Array
    calendar: matching.Calendar
    own: Mapping[Member, Site]
    columns: Mapping[Member, int]
    kept: dict[Any, Any] = field(default_factory=dict)


class Sums(NamedTuple):
    """What the busbar and each component added up: over the period, or in each step."""

    busbar: Columns
    own: Mapping[Member, Columns]


def prepare(roster: Roster, inputs: Inputs, v: Values) -> PlantSite:
    """The inputs of every step."""
    spot, priced, count, hours = np.zeros(len(inputs)), None, len(inputs), inputs.step_hours
    if market := roster.market:
        given = market.inputs(inputs), market.seen(v).bought
        spot = np.broadcast_to(grid.spot_per_mwh(*given), count)
        priced = spot if grid.has_price(*given) else None
    columns = [hours, 1 / hours, *bids.prices(spot, hours), *matching.calendar(inputs, priced, v)]
    firsts = {}
    for member in roster.members:
        found = member.kind.series(member.inputs(inputs), member.seen(v).bought, spot)
        firsts[member] = len(columns)
        columns += [found[name] for name in member.kind.stepwise]
    series = stack(columns, count)
    at, sums = places(step.BUSBAR), series.sum(axis=0)
    spot, calendar = series[:, at["spot"].offset], series.T[at["calendar"].offset :]

    def site(member: Member) -> Site:
        names, first = member.kind.stepwise, firsts[member]
        own = (dict(zip(names, each[first:], strict=False)) for each in (series.T, sums))
        return Site(member.inputs(inputs), spot, *own)

    own = {member: site(member) for member in roster.members}
    return PlantSite(inputs, series, spot, matching.Calendar(*calendar[:4]), own, firsts)


def designs(site: PlantSite, values: Mapping[Member, Values], count: int) -> dict[Member, Own]:
    """Each component's design, from its own values and then from the others' designs."""
    owns = {m: Own(site.own[m], v, m.kind.design(site.own[m], v)) for m, v in values.items()}
    others = Neighbours([each.design for each in owns.values()], count)
    more = [member.kind.connect(own, others) for member, own in owns.items()]
    for own, found in zip(owns.values(), more, strict=True):
        own.design.update(found)
    return owns


def running_designs(roster: Roster, site: PlantSite, v: Values) -> dict[Member, Own]:
    """The `designs` of what is in service in the year that is simulated."""
    return designs(site, {member: member.seen(v).running for member in roster.members}, v.count)


class Batch:
    """Designs that share a site. A component that none of them has is left out of the kernel."""

    def __init__(
        self,
        roster: Roster,
        site: PlantSite,
        v: Values,
        bid: Callable[..., Any],
        width: int | None = None,
    ) -> None:
        self._site, self._v = site, v
        self.owns = running_designs(roster, site, v)
        shipped = tuple(each.layout for each in KINDS.values())
        self._kinds = tuple(dict.fromkeys([*shipped, *(m.kind.layout for m in roster.members)]))
        self._kernel = step.kernel(self._kinds, bid, width)
        self._members = [
            m for m, own in self.owns.items() if np.any(m.kind.is_there(own.site.inputs, own.v))
        ]
        layouts = [step.BUSBAR, *(member.kind.layout for member in self._members)]
        _, *firsts, fields = accumulate((size(each.kept) for each in layouts), initial=0)
        self._first = dict(zip(self._members, firsts, strict=True))
        self._fields = np.zeros((fields, v.count))
        seen = next(iter(self.owns.values())).v
        self._fill(step.BUSBAR, 0, {**bids.settings(v)._asdict(), "booster": seen.booster_machine})
        for member in self._members:
            self._fill(member.kind.layout, self._first[member], self.owns[member].design)

    def _fill(self, layout: Layout, first: int, design: Columns) -> None:
        at = places(layout)
        for name in design.keys() & at.keys():
            for row, number in enumerate(flatten([design[name]]), first + at[name].offset):
                self._fields[row] = number

    def _field(self, member: Member | None, name: str) -> int:
        """Where a component keeps a number, or else the busbar."""
        if member and name in (at := places(member.kind.layout)):
            return self._first[member] + at[name].offset
        return places(step.BUSBAR)[name].offset

    def totals(self) -> Sums:
        """Each design's sums over the period."""
        rows = self._fields.T.copy()
        for chosen, lists in self._groups():
            rows[chosen] = self._settled(chosen, lists)[1]
        summed = [field for fields in self._names(False).values() for field in fields.values()]
        # A comparison turns NaN into a plain "no", so the sums that look sound are not.
        rows[np.isnan(rows[:, summed]).any(axis=1)] = np.nan
        return self._by_name(np.ascontiguousarray(rows.T).__getitem__, self._v.count, False)

    def trace(self) -> Sums:
        """One design's sums and watched fields in each step."""
        ((chosen, lists),), series = self._groups(), self._site.series
        start = self._settled(chosen, lists)[0]
        summed, traced = ([f for e in self._names(w).values() for f in e.values()] for w in (0, 1))
        steps = dict(
            zip(traced, self._kernel.trace(start, series, lists, traced, summed), strict=True)
        )
        return self._by_name(steps.__getitem__, len(series), True)

    def _names(self, with_watched: Any) -> dict[Member | None, dict[str, int]]:
        names: dict[Member | None, Sequence[str]] = {None: _names(None, with_watched)}
        names |= {member: _names(member, with_watched) for member in self._members}
        return {m: {name: self._field(m, name) for name in each} for m, each in names.items()}

    def _by_name(self, read: Callable[[int], Array], count: int, with_watched: bool) -> Sums:
        found = {
            member: {name: read(field) for name, field in fields.items()}
            for member, fields in self._names(with_watched).items()
        }
        nothing = np.zeros(count)
        absent = {m: dict.fromkeys(_names(m, with_watched), nothing) for m in self.owns}
        return Sums(found[None], {member: found.get(member, absent[member]) for member in absent})

    def _settled(self, chosen: NDArray[np.intp], lists: Lists) -> tuple[Array, Array]:
        """Some designs' rows with the stocks that `store_start` gives them, and at the end."""
        rows, series = self._fields.T[chosen], self._site.series
        owned = [(m, each) for m in self._members for each in m.kind.stocks(self.owns[m])]
        if self._v.store_start == "given" or not owned:
            return rows, self._kernel.totals(rows, series, lists)
        levels = [self._field(member, each.level) for member, each in owned]
        inflows = [self._field(member, each.inflow) for member, each in owned]

        def run(starts: Array, first_step: int) -> Outcome:
            part = lists._replace(order_by_step=lists.order_by_step[first_step:])
            ends = self._kernel.totals(starts, series[first_step:], part)
            return Outcome(ends[:, levels], ends[:, inflows], ends)

        def of_chosen(limit: Any) -> Any:
            return limit[chosen] if np.ndim(limit) else limit

        stocks = [e._replace(low=of_chosen(e.low), high=of_chosen(e.high)) for _, e in owned]
        return cyclic(run, rows, levels, stocks, len(series))

    def _groups(self) -> Iterator[tuple[NDArray[np.intp], Lists]]:
        """The designs whose components take their turns in the same order, with that order."""
        count = self._v.count
        listed = {k: [m for m in self._members if k in m.kind.lists] for k in LISTS}
        for member in [m for m in listed["sources"] if self.owns[m].design.get("is_remote")]:
            listed["sources"].remove(member)
            listed["contracts"].append(member)
        ranks = {
            name: [member.kind.rank(self.owns[member]) for member in listed[name]]
            for name in _RANKED
            if len(listed[name]) > 1
        }
        fixed = {name: stack([each.fixed for each in own], count) for name, own in ranks.items()}
        scales = {
            name: stack([each.scale for each in own], count)
            for name, own in ranks.items()
            if any(each.series is not None for each in own)
        }
        keys = [
            e if k in scales else np.argsort(e, axis=1, kind="stable") for k, e in fixed.items()
        ]
        key = np.hstack([np.zeros((count, 1)), *keys, *scales.values()])
        labels = np.zeros(count, np.intp)
        if not (key == key[0]).all():
            labels = np.unique(key, axis=0, return_inverse=True)[1].ravel()

        for label in range(labels.max() + 1):
            first, *_ = chosen = np.flatnonzero(labels == label)
            merits = {name: each[first][np.newaxis] for name, each in fixed.items()}
            for name, scale in scales.items():
                by_step = [0.0 if each.series is None else each.series for each in ranks[name]]
                merits[name] = merits[name] + scale[first] * stack(by_step, len(self._site.series))
            yield chosen, self._lists(listed, merits)

    def _lists(self, listed: Mapping[str, list[Member]], merits: Mapping[str, Array]) -> Lists:
        """`merits` have a column for each of a list's components, and one row or one a step."""
        steps, orders = (
            len(self._site.series),
            [np.argsort(e, kind="stable") for e in merits.values()],
        )
        by_step, firsts = np.zeros(steps, np.int64), np.zeros(1, np.intp)
        if changing := [each for each in orders if len(each) > 1]:
            whole = np.ascontiguousarray(np.hstack(changing))
            rows = whole.view(f"V{whole.itemsize * whole.shape[1]}").ravel()
            _, firsts, by_step = np.unique(rows, return_index=True, return_inverse=True)

        tables = {
            m: own for m in self._members if (own := m.kind.table(self.owns[m].v)) is not None
        }
        starts = dict(
            zip(tables, accumulate((e.size for e in tables.values()), initial=0), strict=False)
        )

        def entry(member: Member, port: str = "") -> Entry:
            kind, first = self._kinds.index(member.kind.layout), self._first[member]
            table = starts.get(member, 0), len(tables.get(member, ()))
            start = self._field(member, port) if port else first
            return Entry(kind, first, start, self._site.columns[member], *table)

        def is_plain(buyer: Member) -> bool:
            return bool(np.all(self.owns[buyer].design.get("is_plain", False)))

        def words(at: int) -> list[int]:
            turns = dict(listed)
            for name, order in zip(merits, orders, strict=True):
                turns[name] = [listed[name][i] for i in order[min(at, len(order) - 1)]]
            lists = {k: [entry(m, LISTS[k].kept[0][0]) for m in own] for k, own in turns.items()}
            late = [entry(m, "late_level") for m in turns["buyers"] if not is_plain(m)]
            users = (m for m in turns["electrolysers"] if m.kind not in KINDS.values())
            lists["users_electrolysers"] = [entry(member) for member in users]
            converters = [*turns["consumers"], *turns["generators"]]
            lists["outlets"] = [*lists["buyers"], *lists["hydrogen_stores"], *late]
            lists["converters"] = [entry(member) for member in converters]
            lists["components"] = [entry(m) for m in self._members if m not in converters]
            entries = [flatten(lists[name]) for name, _ in step.BUSBAR.lists]
            ends = list(accumulate(map(len, entries), initial=2 * len(entries)))
            spans = (end for span in pairwise(ends) for end in span)
            return [*spans, *(word for each in entries for word in each)]

        table = np.vstack([np.empty((0, TABLE_COLUMNS)), *tables.values()])
        return Lists(np.array(list(map(words, firsts.tolist())), np.int64), by_step, table)


def _names(member: Member | None, with_watched: Any) -> tuple[str, ...]:
    sums, watched = (
        (member.kind.all_sums, member.kind.watched) if member else (step.SUMS, step.WATCHED)
    )
    return (*sums, *watched) if with_watched else sums


def filled(members: Iterable[Member], given: Sums | None = None) -> Sums:
    """Sums that are 0, but for those given."""
    busbar, own = given or Sums({}, {})
    return Sums(
        {**dict.fromkeys(_names(None, True), 0.0), **busbar},
        {m: {**dict.fromkeys(_names(m, True), 0.0), **own.get(m, {})} for m in members},
    )
