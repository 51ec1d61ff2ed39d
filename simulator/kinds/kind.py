"""What a kind of component is. roles.py has the classes to derive one from."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from h2opt.simulator.compiled import Array, Real, stack
from h2opt.simulator.compiled.views import Layout
from h2opt.simulator.components.component import (
    NEGLIGIBLE,
    Component,
    Declarations,
    Default,
)
from h2opt.simulator.components.store.cycle import Stock
from h2opt.simulator.finance.accounts import Contract, Sale
from h2opt.simulator.kinds.balances import Balances, Size
from h2opt.simulator.kinds.ports import LISTS, SUMS
from h2opt.simulator.linear import Solution
from h2opt.simulator.parameters import Parameter, Stage, Value, Values
from h2opt.simulator.plant import Columns, Input, Inputs, Kpi, Synthetic

Planned: TypeAlias = Callable[[Solution], Columns]
"""From a solved program to a component's `sums` and `watched` fields in each step."""

STEP_FUNCTIONS = ("start", "before", "produce", "stand_by", "after")


@dataclass(frozen=True, eq=False)
class Site:
    """What all designs share of one component: its inputs, and its `series` by step and summed."""

    inputs: Inputs
    spot_per_mwh: Array
    series: Columns
    sums: Columns
    _kept: dict[str, float] = field(default_factory=dict)

    def weighted(self, name: str, weights: Callable[[], Real], title: str) -> float:
        """A series summed with weights, which is worked out once for each title."""
        if title not in self._kept:
            self._kept[title] = float((self.series[name] * weights()).sum())
        return self._kept[title]


class Own(NamedTuple):
    """One component of a batch of designs, under its kind's own names."""

    site: Site
    v: Values
    design: Columns


class Rank(NamedTuple):
    """A component's place among those of its role, lowest first: `fixed + scale * series`."""

    fixed: Real = 0.0
    scale: Real = 0.0
    series: Array | None = None


class Neighbours:
    """The designs of all a plant's components, for what is sized by the others."""

    def __init__(self, designs: Sequence[Columns], count: int) -> None:
        self._designs, self._count = designs, count
        self._columns: dict[tuple[str, ...], Any] = {}

    def columns(self, *names: str) -> Any:
        """For each name, a row for each design and a column for each component that has all."""
        if names not in self._columns:
            having = [each for each in self._designs if all(name in each for name in names)]
            self._columns[names] = [stack([d[k] for d in having], self._count) for k in names]
        return self._columns[names]

    def after(self, design: Columns, name: str) -> list[Columns]:
        """The designs that follow this one in the study's order, and have the name."""
        at = next(at for at, each in enumerate(self._designs) if each is design)
        return [each for each in self._designs[at + 1 :] if name in each]

    def total(self, name: str) -> Real:
        """The sum over the components that have it."""
        return sum((each[name] for each in self._designs if name in each), 0.0)


def at_spot_level(v: Values) -> Real:
    """Turns real money into that of the spot series, which leaves out the year's escalation."""
    return (1 + v.electricity_price_escalation) ** -v.plant_age_years


class Kind(Component):
    """A kind of component: its keys, its step, its totals, its costs and its linear rows.

    It holds no state. Its methods see one component, under the kind's own names. Its step is up to
    five plain functions of `(me, bus)`: see docs/own-kind.md.
    """

    declares: Declarations = ()
    """Its parameters, inputs and KPIs."""
    sizes: tuple[str, ...] = ()
    """The parameters that are 0 where it is absent."""
    state: tuple[str, ...] = ()
    """More numbers for its step to keep on `me`. They begin at 0, or as `design` gives them."""

    # What a kind that h2opt ships may have too.
    lists: tuple[str, ...] = ()
    records: Mapping[str, Any] = MappingProxyType({})
    """Fields of `me` that hold a record, with its class, or that are flags, with `bool`."""
    prefixes: tuple[str, ...] = ()
    """What its own names begin with and its keys leave out, but for the `renamed` ones."""
    renamed: Mapping[str, str] = MappingProxyType({})
    additions: Declarations = ()
    """What a named component has, and the hybrid plant's does not."""
    plant_wide: tuple[str, ...] = ()
    """Parameters of its base class that the plant has once for all."""
    defaults: Mapping[str, tuple[Default, str]] = MappingProxyType({})
    holds: Mapping[str, Value] = MappingProxyType({})
    stages: Mapping[str, Stage] = MappingProxyType({})
    implied: Mapping[str, Mapping[str, Mapping[str, Value]]] = MappingProxyType({})
    linear: Mapping[str, Value] = MappingProxyType({})
    """Its part of the `linear` preset."""
    synthetic: Mapping[str, Synthetic] = MappingProxyType({})
    energy_sources: tuple[str, ...] = ()
    energy_uses: tuple[str, ...] = ()
    most_supply: tuple[str, ...] = ()
    """The KPIs whose sum is the most energy that it could have given."""
    traced: tuple[str, ...] = ()
    """Columns of its trace beside those in `panels`."""
    is_market = False
    """Whether it sets the spot price. A plant has at most one such."""

    def __init__(self, *chosen: Declarations) -> None:
        super().__init__(*chosen)
        self.declared += self.declares

    @property
    def name(self) -> str:
        """What a study calls it."""
        return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", type(self).__name__).lower()

    def _declared(self, kind: type[Any]) -> list[Any]:
        return [each for each in self.declares if isinstance(each, kind)]

    @property
    def constants(self) -> tuple[str, ...]:
        """The numbers that `design` gives `me`, beside those of its ports and its `state`."""
        own = (each for each in self._declared(Parameter) if each.is_number)
        return tuple(each.name for each in own if each.stage != "money")

    @property
    def stepwise(self) -> tuple[str, ...]:
        """The numbers that `series` gives `me` in each step."""
        return tuple(each.name for each in self._declared(Input))

    @property
    def sums(self) -> tuple[str, ...]:
        """What its step adds to, beside the sums of its ports. They begin at 0."""
        return tuple(each.name for each in self._declared(Kpi) if each.is_total)

    @cached_property
    def all_sums(self) -> tuple[str, ...]:
        """Those, and its ports'."""
        return tuple(name for name, _ in self.layout.kept if name in (*SUMS, *self.sums))

    @property
    def watched(self) -> tuple[str, ...]:
        """The other fields of `me` that `trace` reads."""
        return self.state

    @property
    def panels(self) -> Mapping[str, tuple[str, ...]]:
        """The columns of its trace that are worth plotting, by the title of their panel."""
        return {}

    @cached_property
    def layout(self) -> Layout:
        """What its step sees as `me`."""
        ports = (name for each in self.lists for name, _ in LISTS[each].kept)
        names = (*ports, *self.constants, *self.state, *self.sums, *self.records)
        functions = ((name, getattr(type(self), name, None)) for name in STEP_FUNCTIONS)
        return Layout(
            self.name,
            kept=tuple((name, self.records.get(name)) for name in dict.fromkeys(names)),
            series=tuple((name, None) for name in self.stepwise),
            functions=tuple((name, each) for name, each in functions if each),
        )

    def key(self, name: str) -> str:
        """What a component's table calls one of the kind's names."""
        prefix = next((each for each in self.prefixes if name.startswith(each)), "")
        return self.renamed.get(name, name.removeprefix(prefix))

    def derived(self, v: Values) -> Columns:
        """Values that follow from its keys, and take the place of others."""
        return {}

    def is_there(self, inputs: Inputs, v: Values) -> Real:
        """Whether each design has it. A batch in which none has spends no time on it."""
        return sum(v[name] for name in self.sizes) > NEGLIGIBLE if self.sizes else v.in_service > 0

    def traits(self, inputs: Inputs, v: Values) -> Iterator[str]:
        """Words for what it brings to a plant, which decide the rule's settings to tune."""
        yield from self.lists if np.any(self.is_there(inputs, v)) else ()

    def needs_market(self, inputs: Inputs, v: Values) -> str:
        """The parameter that makes it trade at the spot price, if any does."""
        return ""

    def site_parameters(self, inputs: Inputs) -> tuple[str, ...]:
        """What `series` reads with these inputs, beside the parameters of the site stage."""
        return ()

    def steering(self, inputs: Inputs, v: Values) -> tuple[str, ...]:
        """The money parameters that its step reads after all."""
        return ()

    def series(self, inputs: Inputs, v: Values, spot_per_mwh: Array) -> Columns:
        """Each of `stepwise`, as an array or as one number. An input that is not given is 0."""
        return {name: inputs.get(name, 0.0) for name in self.stepwise}

    def table(self, v: Values) -> Array | None:
        """Rows of four numbers that all designs share, which its step sees as `me.table`."""
        return None

    def design(self, site: Site, v: Values) -> Columns:
        """What `me` begins with, by name. It may hold more, for `connect` and `totals`."""
        return {name: v[name] for name in self.constants}

    def connect(self, own: Own, others: Neighbours) -> Columns:
        """More of its design, which follows from the other components'."""
        return {}

    def rank(self, own: Own) -> Rank:
        """Its turn among those of its role. The study's order breaks ties."""
        return Rank()

    def stocks(self, own: Own) -> Iterator[Stock]:
        """What it must start the period with as it ends it."""
        yield from ()

    def totals(self, own: Own, sums: Columns) -> Columns:
        """Its physical totals, from its `sums` over the period."""
        return {name: sums[name] for name in self.sums}

    def trace(self, own: Own, steps: Columns) -> Columns:
        """One design's columns, from its `sums` and `watched` fields in each step."""
        return {}

    def contract(self, figures: Columns, v: Values) -> Contract | None:
        """The power that it is paid for at a price of its own."""
        return None

    def sale(self, figures: Columns, v: Values) -> Sale | None:
        """The hydrogen that it pays for."""
        return None

    def money(self, line_cost_per_year: Real, figures: Columns, v: Values) -> Columns:
        """Its KPIs that need the yearly cost of owning it, with the investment as an annuity."""
        return {}

    def rows(self, own: Own, lp: Balances, sizes: Mapping[str, Size]) -> Planned:
        """Add it to the linear program. `own` has sizes of 1. A kind without this has no `lp`."""
        raise NotImplementedError

    def linear_sizes(self, v: Values | None = None) -> tuple[str, ...]:
        """The parameters that the linear program can choose with these values, or with any."""
        return self.sizes

    def one_unit(self, v: Values) -> Columns:
        """The values that give it 1 of each of its `linear_sizes`."""
        return dict.fromkeys(self.sizes, 1.0)

    def curved(self, v: Values) -> Iterator[str]:
        """The parameters that keep its rows from being exact. Each has a value in `linear`."""
        yield from ()

    def relaxations(self, v: Values) -> Iterator[str]:
        """What its rows treat more kindly than its step does, each as a clause."""
        yield from ()

    def unpriced(self, v: Values) -> set[str]:
        return super().unpriced(v) - {
            *self.sizes,
            *(each.name for each in self._declared(Parameter)),
        }
