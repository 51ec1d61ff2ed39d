"""One component of a plant: a kind under a name, which it puts before all the kind's own names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Protocol, cast

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.ageing import Age
from h2opt.simulator.compiled import Real
from h2opt.simulator.components.component import SIZES, Component
from h2opt.simulator.finance.accounts import Equipment
from h2opt.simulator.kinds.kind import Kind
from h2opt.simulator.parameters import Declared, Parameter, Value, Values
from h2opt.simulator.parts import Part
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Rule
from h2opt.simulator.plants.assembly import offer
from h2opt.simulator.plants.custom import phases

# A name within a message. A plain word is one only where it is plainly set or read.
_NAME = re.compile(r'(?<=inputs\.)\w+|\b[a-z0-9]+(?:_[a-z0-9]+)+\b|\b[a-z]+(?= = | is ")')


class Seen(NamedTuple):
    """A batch's values under a kind's own names: as bought, and with no size out of service."""

    bought: Values
    running: Values


class Company(Protocol):
    """The list that a component is in."""

    def seen(self, member: "Member", v: Values) -> Seen:
        """What the component sees of the plant's values."""

    def words(self, member: "Member") -> Mapping[str, str]:
        """The plant's name for each name that the component's messages may hold."""


class Local(Mapping[str, Any]):
    """A plant's figures under a component's own names. The plant's own show through."""

    def __init__(self, member: "Member", figures: Mapping[str, Any]) -> None:
        self._member, self._figures = member, figures

    def _name(self, local: str) -> str:
        name = self._member.named(local)
        if local.endswith("_capex") and local not in self._member.names:
            name = f"{self._member.line(local.removesuffix('_capex'))}_capex"
        return name if local in self._member.names or name in self._figures else local

    def __getitem__(self, local: str) -> Any:
        return self._figures[self._name(local)]

    def __contains__(self, local: object) -> bool:
        return self._name(str(local)) in self._figures

    def get(self, local: str, default: Any = None) -> Any:
        """A figure, or the default. Asking must not add it to figures that have a default."""
        return self._figures.get(self._name(local), default)

    def __iter__(self) -> Iterator[str]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)


class Member(Component):
    """With no `name` it keeps the kind's own names, as the hybrid plant's components do."""

    company: Company
    lines: tuple[str, ...] = ()
    """Its lines in the accounts, once the plant is assembled."""

    def __init__(self, kind: Kind, name: str = "") -> None:
        self.kind, self.name, self.label = kind, name, name or kind.name
        extra = (*kind.additions, *phases.PARAMETERS)
        own = [
            e for e in (*kind.declared, *(extra if name else ())) if e.name not in kind.plant_wide
        ]
        optional = (*(each for group in kind.features for each in group), *extra)
        parameters, self.held = offer(own, optional, kind.defaults, kind.holds, kind.stages)
        self._local = [*parameters, *(each for each in own if not isinstance(each, Parameter))]
        self.parameters = [each.name for each in parameters]
        self.names = {each.name: self.qualified(each.name) for each in self._local}
        self.declared = tuple(map(self._renamed, self._local))
        self.ratings = tuple(map(self.named, kind.ratings))
        self.needs = {
            self.names[name]: (self.names.get(choice, choice), *users)
            for name, (choice, *users) in kind.needs.items()
            if name in self.names and (choice in self.names or choice == "store_start")
        }

    def key(self, local: str) -> str:
        """What its table in a study calls one of the kind's names."""
        return local.removeprefix("phase_") if local in phases.NAMES else self.kind.key(local)

    def qualified(self, local: str) -> str:
        """The plant's name for something that it offers users."""
        return f"{self.name}_{self.key(local)}" if self.name else local

    def named(self, local: str) -> str:
        """That, or for a figure which only the kind reads, a name that no user's can be."""
        return self.names.get(local) or f"{self.label}.{local}"

    def line(self, local: str) -> str:
        """The name of one of its lines in the accounts."""
        if not self.name:
            return local
        return self.name if local == self.kind.name else f"{self.name}_{local}"

    @property
    def topic(self) -> str:
        """The heading of a named component's parameters."""
        return f"{self.name} ({self.kind.name})"

    @property
    def keys(self) -> dict[str, str]:
        """The parameter or the input that each of its keys stands for."""
        given = (each.name for each in self._local if not isinstance(each, Kpi))
        return {self.key(local): self.names[local] for local in given}

    def _renamed(self, each: Any) -> Declared:
        if isinstance(each, Input):
            each = replace(each, synthetic=self.kind.synthetic.get(each.name, each.synthetic))
        if not self.name:
            return each  # type: ignore[no-any-return]
        changes: dict[str, Any] = {
            "name": self.names[each.name],
            "meaning": self._reworded(each.meaning, self.names),
        }
        if isinstance(each, Parameter):
            is_size = each.topic == SIZES or each.name in self.kind.sizes
            return replace(
                each,
                **changes,
                topic=SIZES if is_size else self.topic,
                escalation=self.names.get(each.escalation, each.escalation),
            )
        if isinstance(each, Input):
            replaces = tuple(self.names[name] for name in each.replaces if name in self.names)
            return replace(
                each, **changes, replaces=replaces, height=self.names.get(each.height, "")
            )
        return replace(each, **changes)  # type: ignore[no-any-return]

    def in_plant(self, values: Mapping[str, Value]) -> dict[str, Value]:
        """Those of some values that it offers, under the plant's names."""
        return {self.names[k]: value for k, value in values.items() if k in self.parameters}

    @property
    def implied(self) -> dict[str, dict[str, dict[str, Value]]]:
        """See `Plant.implied`."""
        return {
            self.names[choice]: {value: self.in_plant(each) for value, each in tables.items()}
            for choice, tables in self.kind.implied.items()
            if choice in self.names
        }

    @cached_property
    def _inputs(self) -> dict[str, str]:
        return {e.name: self.names[e.name] for e in self._local if isinstance(e, Input)}

    def inputs(self, inputs: Inputs) -> Inputs:
        """Its own series, under the kind's names."""
        return inputs.renamed(self._inputs) if self.name else inputs

    def seen(self, v: Values) -> Seen:
        """The values under the kind's names."""
        return self.company.seen(self, v)

    @staticmethod
    def _reworded(text: str, names: Mapping[str, str]) -> str:
        return _NAME.sub(lambda found: names.get(found[0], found[0]), text)

    def said(self, text: str) -> str:
        """One of the kind's messages, as being about this component."""
        if not self.name:
            return text
        text = self._reworded(text, self.company.words(self))
        return text if text.startswith(f"{self.name}_") else f"{self.name}: {text}"

    def _all_said(self, texts: Iterable[str]) -> Iterator[str]:
        return map(self.said, texts)

    def rules(self, inputs: Inputs, v: Values) -> Iterator[Rule]:
        own = self.seen(v).bought
        try:
            rules = [*phases.rules(own), *self.kind.rules(self.inputs(inputs), own)]
        except H2optError as error:
            raise H2optError(self.said(str(error))) from None
        return (Rule(broken, self.said(text)) for broken, text in rules if np.any(broken))

    def input_notes(self, inputs: Inputs, v: Values) -> Iterator[str]:
        own = self.seen(v).bought
        return self._all_said(
            (*phases.notes(own), *self.kind.input_notes(self.inputs(inputs), own))
        )

    def design_notes(self, kpis: Mapping[str, float], v: Values) -> Iterator[str]:
        return self._all_said(self.kind.design_notes(Local(self, kpis), self.seen(v).bought))

    def ages(self, inputs: Inputs, v: Values) -> Iterator[Age]:
        own = self.seen(v).bought
        for age in self.kind.ages(self.inputs(inputs), own):
            yield age._replace(
                parameter=self.names[age.parameter],
                cause=f"{age.cause} in {self.name}" if self.name else age.cause,
                line=age.line and self.line(age.line),
                reads=tuple(self.names[name] for name in age.reads if name in self.names),
                since=phases.phase(own).first_year - 1,
            )

    def unpriced(self, v: Values) -> set[str]:
        free = self.kind.unpriced(self.seen(v).bought)
        return {self.names.get(name, name) for name in free}

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, v: Values) -> Iterator[Part]:
        own = self.seen(v).bought
        for part in self.kind.parts(Local(self, kpis), self.inputs(inputs), own):
            if not self.seen(v).running.in_service:
                part = part._replace(totals=())
            name = self.name.replace("_", " ")
            aside = [name] if name not in part.name.lower() else []
            words = ", ".join([*aside, *phases.in_words(own)])
            yield part._replace(
                name=f"{part.name} ({words})" if words else part.name,
                energy=part.energy and part.energy._replace(kpi=self.named(part.energy.kpi)),
            )

    def local(self, figures: Columns) -> Columns:
        """The plant's figures under the kind's names, to read."""
        return cast(Columns, Local(self, figures))

    def under_names(self, figures: Columns) -> Columns:
        """The kind's figures under the plant's names."""
        return {self.named(local): figure for local, figure in figures.items()}

    def figures(self, totals: Columns, v: Values) -> Columns:
        return self.under_names(self.kind.figures(self.local(totals), self.seen(v).running))

    def costs(self, figures: Columns, v: Values) -> dict[str, Equipment]:
        own, running, found = self.seen(v).bought, self.seen(v).running.in_service, {}
        # A period has only what is in service in it. A life buys the rest in its time.
        owned: Real = 1.0 if np.ndim(figures["hours"]) == 2 else running
        lines: Any = self.kind.costs(self.local(figures), own)
        for local, line in (
            {self.kind.name: lines} if isinstance(lines, Equipment) else lines
        ).items():
            if phases.is_phased(own):
                capex, upkeep, new_part, lives_used = line
                line = Equipment(capex * owned, upkeep * running, new_part, lives_used * running)
            found[self.line(local)] = line
        return found
