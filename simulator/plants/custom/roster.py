"""A plant's components together: their names, and what each sees of the plant's values."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from h2opt.errors import H2optError, unknown
from h2opt.simulator.components import compressor
from h2opt.simulator.kinds.kind import Kind
from h2opt.simulator.kinds.registry import KINDS
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Inputs
from h2opt.simulator.plants.custom import phases
from h2opt.simulator.plants.custom.member import Member, Seen

MOST_COMPONENTS = 200
_NAME = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")
_LONGEST_NAME = 40
# What every component sees of the others' parameters: how they add up, and their value with none.
_SHOWN = {
    **dict.fromkeys(("grid_import_mw", "grid_export_mw", "existing_export_mw"), (np.add, 0.0)),
    "tank_min_bar": (np.minimum, np.inf),
}
_SEEN: WeakKeyDictionary[Values, tuple["Roster", dict[Member, Seen]]] = WeakKeyDictionary()


def named_members(kinds: Mapping[str, Any]) -> list[Member]:
    """A study's components, from the kind that each name has."""
    if len(kinds) > MOST_COMPONENTS:
        raise H2optError(
            f"components: there are {len(kinds)}, and the limit is {MOST_COMPONENTS}. Join those "
            "that are alike, such as farms at one site."
        )
    members = [Member(_kind(kind, name), _checked(name)) for name, kind in kinds.items()]
    if len(markets := [each.name for each in members if each.kind.is_market]) > 1:
        raise H2optError(
            f"components: {markets[0]} and {markets[1]} are both a grid, and a plant has at most "
            "one. To enlarge it in a later year, give its import_mw a path under [by_year]."
        )
    return members


def _checked(name: Any) -> str:
    if not isinstance(name, str) or not _NAME.fullmatch(name) or len(name) > _LONGEST_NAME:
        tidy = "_".join(re.findall("[a-z0-9]+", str(name).lower()))[:_LONGEST_NAME].strip("_")
        raise H2optError(
            f"components: {name!r:.60} cannot be a name. Use up to {_LONGEST_NAME} small letters, "
            f"digits and underscores, like {tidy if _NAME.fullmatch(tidy) else 'north_farm'}."
        )
    return name


def _kind(given: Any, name: str) -> Kind:
    if isinstance(given, type) and issubclass(given, Kind):
        return given()
    if isinstance(given, Kind):
        return given
    if not isinstance(given, str):
        raise H2optError(
            f"components.{name}.kind: give one of {', '.join(KINDS)}, or a class that is derived "
            "from a role in h2opt.kinds."
        )
    if (word := given.strip().lower()) not in KINDS:
        raise H2optError(f"components.{name}.kind: {unknown('kind', given, KINDS)}")
    return KINDS[word]


def refuse_collisions(names: Iterable[tuple[str, str]]) -> None:
    """Raise if two owners have one name. The plant itself is the owner ""."""
    owners: dict[str, list[str]] = defaultdict(list)
    for owner, name in names:
        if owner not in owners[name]:
            owners[name].append(owner)
    for name, (first, *others) in owners.items():
        if others:
            mine, other = (others[0], first) if others[0] else (first, others[0])
            whose = f"the component {other}" if other else "the plant itself"
            raise H2optError(
                f"components.{mine}: it would have the name {name}, which {whose} has too. Give "
                "the component another name."
            )


class Roster:
    """The components in the study's order. `first_year` is the study's, if it states one."""

    def __init__(self, members: Sequence[Member], first_year: int | None) -> None:
        self.members, self.first_year = tuple(members), first_year
        self.market = next((each for each in members if each.kind.is_market), None)
        self.shared: frozenset[str] = frozenset()
        """The plant's own values, which every component sees."""
        for each in members:
            each.company = self

    def listed(self, name: str) -> list[Member]:
        """Those in one of the busbar's lists, such as "buyers"."""
        return [each for each in self.members if name in each.kind.lists]

    def steering(self, inputs: Inputs, v: Values) -> list[str]:
        """The money parameters that the components' steps read."""
        owns = ((each, each.inputs(inputs), each.seen(v).bought) for each in self.members)
        return [m.names.get(k, k) for m, series, own in owns for k in m.kind.steering(series, own)]

    def traits(self, inputs: Inputs, v: Values) -> set[str]:
        """All that the components bring to the plant, in any year."""
        owns = ((each, each.inputs(inputs), each.seen(v).bought) for each in self.members)
        return {word for member, series, own in owns for word in member.kind.traits(series, own)}

    def words(self, member: Member) -> Mapping[str, str]:
        """See `Company`."""
        return {**(self.market.names if self.market else {}), **member.names}

    def seen(self, member: Member, v: Values) -> Seen:
        """See `Company`. It is worked out once for a batch, as pricing asks many times."""
        owner, found = _SEEN.get(v, (None, {}))
        if owner is not self:
            _SEEN[v] = self, (found := dict(self._all_seen(v)))
        return found[member]

    def _all_seen(self, v: Values) -> Iterator[tuple[Member, Seen]]:
        values = vars(v)
        shared = {name: values[name] for name in self.shared if name in values}
        shared["first_year"] = self.first_year
        shared["compressor_machine"] = compressor.in_stages(v.compression, v.compressor_stages, v)
        shared["booster_machine"] = compressor.booster(v).machine
        for name, (joined, without) in _SHOWN.items():
            given = [values[each.names[name]] for each in self.members if name in each.parameters]
            shared[name] = reduce(joined, given) if given else without

        for member in self.members:
            own = {local: values[member.names[local]] for local in member.parameters}
            bought = Values({**member.held, **shared, **own, "in_service": 1.0}, v.count)
            vars(bought).update(member.kind.derived(bought))
            running = bought
            if phases.is_phased(bought):
                serves = phases.in_service(bought)
                sizes = {name: bought[name] * serves for name in member.kind.sizes}
                running = bought.replace(v.count, in_service=serves, **sizes)
            yield member, Seen(bought, running)
