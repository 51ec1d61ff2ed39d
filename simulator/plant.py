"""What the engine knows of a plant: its declarations, and the stages from inputs to KPIs."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Generic, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.errors import H2optError
from h2opt.simulator.compiled import LANES
from h2opt.simulator.parameters import Declared, ParameterTable, Value, Values
from h2opt.simulator.parts import MonthlyShares, Part
from h2opt.simulator.quantities import Quantity

Columns: TypeAlias = dict[str, Any]
"""Named results for a batch: each an array with a float per design, or one float for all."""

Synthetic: TypeAlias = Mapping[str, Callable[[], "pd.Series[float]"]]

Site = TypeVar("Site")

_UNITS_OF_TOTALS = ("kg", "MWh", "m3", "h", "days", "money")


@dataclass(frozen=True)
class Input(Declared):
    """A time series that a plant reads.

    Where it is given, it `replaces` the parameters named. `synthetic` holds seeded stand-ins by
    name, each described by the first line of its function's docstring. A series that the weather
    decides names its `resource`.
    """

    name: str
    quantity: Quantity
    unit: str
    meaning: str
    required: bool = False
    replaces: tuple[str, ...] = ()
    synthetic: Synthetic = field(default_factory=dict)
    resource: Literal["wind", "sun", "water", ""] = ""
    height: str = ""
    """The parameter that a height stated in its file sets."""


@dataclass(frozen=True)
class Kpi(Declared):
    """A figure reported for each design. `headline` ones are printed after a run.

    `unit` says "money" for the study's currency and "share" for a fraction of one. `better` is
    the direction to optimise in, where there is a natural one. `kind` says whether it is a "total"
    that grows with the period, a "level" that does not, or a figure of the whole "life". Left out,
    its unit decides between the first two.
    """

    name: str
    unit: str
    meaning: str
    better: Literal["higher", "lower"] | None = None
    headline: bool = False
    kind: Literal["total", "level", "life"] | None = None

    @property
    def is_total(self) -> bool:
        """Whether twice the period gives twice as much."""
        return self.kind == "total" if self.kind else self.unit in _UNITS_OF_TOTALS


class Breakdown(NamedTuple):
    """A table that divides one design's operation, as by month or by machine."""

    title: str
    caption: str
    panels: Mapping[str, tuple[str, ...]]
    """The columns worth plotting, by panel title. A panel's columns share a unit, and add up."""
    columns: tuple[Kpi, ...] = ()
    """Those that are not KPIs of the plant."""


class Rule(NamedTuple):
    """A combination of parameters that cannot be simulated: where it occurs, and how to mend it."""

    broken: Any
    message: str


@dataclass(frozen=True, eq=False)
class Inputs:
    """A study's series on one regular clock: a column each, indexed by UTC interval starts."""

    frame: pd.DataFrame
    step_minutes: int
    timezone: dt.tzinfo | str
    record: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    """For a scenario or a month: the study's own series, unscaled and over its whole span."""

    def whole(self, name: str) -> NDArray[np.float64]:
        """The series that equipment is sized on, so that every scenario has the same plant."""
        return self.record.get(name, self[name])

    def case_of(self, study: "Inputs") -> "Inputs":
        """These series as a scenario of a study."""
        return replace(self, record={**self._arrays, **study._arrays, **study.record})

    def part(self, rows: slice) -> "Inputs":
        """A span of these series, for the same plant."""
        return replace(self.case_of(self), frame=self.frame.iloc[rows])

    def renamed(self, names: Mapping[str, str]) -> "Inputs":
        """Some of these series under other names: `names` gives the present one for each."""
        found, record = (
            {new: each[old] for new, old in names.items() if old in each}
            for each in (self._arrays, self.record)
        )
        part = replace(self, record=record)
        vars(part)["_arrays"] = found  # Making a frame would take a hundred times as long.
        return part

    def scaled(self, name: str, factor: float) -> "Inputs":
        """With one series multiplied, if it is among these, for the same plant."""
        if name not in self:
            return self
        return replace(self.case_of(self), frame=self.frame.assign(**{name: factor * self[name]}))

    @cached_property
    def _arrays(self) -> dict[str, NDArray[np.float64]]:
        return {str(name): column.to_numpy(dtype=float) for name, column in self.frame.items()}

    def __contains__(self, name: str) -> bool:
        return name in self._arrays

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        return self._arrays[name]

    def __len__(self) -> int:
        return len(self.frame)

    def get(self, name: str, default: Any) -> Any:
        """An optional series, or `default`."""
        return self._arrays.get(name, default)

    @cached_property
    def index(self) -> pd.DatetimeIndex:
        """The start of each step, in UTC."""
        return pd.DatetimeIndex(self.frame.index)

    @cached_property
    def wall_clock(self) -> pd.DatetimeIndex:
        """The start of each step on the local clock, which jumps with daylight saving."""
        return self.index.tz_convert(self.timezone).tz_localize(None)

    @property
    def step_hours(self) -> float:
        """The length of a step."""
        return self.step_minutes / 60

    @property
    def hours(self) -> float:
        """The length of the simulated period."""
        return len(self) * self.step_hours


class Plant(ABC, Generic[Site]):
    """A kind of plant. It holds no state, and is safe to call from several threads.

    The engine calls `rules`, then `prepare` once for each distinct set of site parameters, `run`
    for each distinct set of physics parameters, and `price` for every design.
    """

    name: str
    summary: str
    parameters: ParameterTable
    kpis: tuple[Kpi, ...]
    inputs: tuple[Input, ...] = ()
    step_minutes: int = 60
    currency: str = "EUR"
    """The currency of the default costs and prices."""
    seconds_per_step: float = 2e-8
    """Roughly what one design costs per step, from which the engine sizes its parallel tasks."""
    parallel: Any = "threads"
    """How batches are shared out: over "threads", "processes", or not at all."""
    block: int = LANES
    """The number of designs that cost as much as one."""
    source_sha256: str | None = None
    """For a plant that h2opt does not ship: tells a resumed search that its code has changed."""
    objective: str = "income"
    """What a study optimises unless it says otherwise."""
    horizons: tuple[str, ...] = ("period",)
    """What it can be appraised over, with the default first. For "life" it must be `HasLife`."""
    held: Mapping[str, Value] = MappingProxyType({})
    """Values that its components read beside `parameters`, and that users cannot change."""
    presets: Mapping[str, Mapping[str, Value]] = MappingProxyType({"physical": {}})
    """Named changes to the defaults. The first is the default, and changes nothing."""
    implied: Mapping[str, Mapping[str, Mapping[str, Value]]] = MappingProxyType({})
    """Defaults that follow a choice: by its name, then by its value."""
    constraints: Mapping[str, str] = MappingProxyType({})
    """Constraints that every design must meet, like "overload <= 0", with what breaking means."""
    series_units: Mapping[str, str] = MappingProxyType({})
    """The unit of each column of a trace. Plants that make hydrogen have `electrolyser_load_mw`,
    `produced_kg`, and the money of each step as `revenue` and `electricity_cost`."""
    panels: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    """The trace's columns worth plotting, by panel title. A panel's columns share a unit."""
    breakdowns: Mapping[str, Breakdown] = MappingProxyType({})
    """What `tables` returns, by name."""
    energy_sources: tuple[str, ...] = ()
    energy_uses: tuple[str, ...] = ()
    """KPIs in MWh: where the energy came from and where it went. The two have equal sums."""
    keys: Mapping[str, Mapping[str, str]] = MappingProxyType({})
    """For each named component: the parameter or the input that each of its keys stands for."""

    def composed(
        self, kinds: Mapping[str, Any], first_year: int | None, bid: Callable[..., Any] | None
    ) -> "Plant[Any]":
        """The plant for a study that has these components by name, and this function to bid."""
        if kinds and not self.keys:
            raise H2optError(
                f"components: the {self.name} plant has its own. To list yours, set plant = "
                '"custom".'
            )
        if bid is not None:
            raise H2optError(f"bid: the {self.name} plant's rule has no bid to replace.")
        return self

    def site_parameters(self, inputs: Inputs) -> frozenset[str]:
        """The parameters that `prepare` reads."""
        return frozenset(name for name, each in self.parameters.items() if each.stage == "site")

    def implied_by(self, values: Mapping[str, Any] | Values) -> dict[str, Value]:
        """The defaults that these values' choices bring."""
        tables = (by_choice[values[name]] for name, by_choice in self.implied.items())
        return {name: default for table in tables for name, default in table.items()}

    def steering(self, inputs: Inputs, values: Values, /) -> tuple[str, ...]:
        """The money parameters that `run` reads after all for these designs, as a rule's bid."""
        return ()

    def tuned(self, inputs: Inputs, values: Values, /) -> dict[str, tuple[float, float]]:
        """Settings of its rule that a search should tune unasked, each with its range.

        A parameter that the study varies has its least and greatest value in `values`.
        """
        return {}

    def equal_kpis(self, values: Values, /) -> Mapping[str, str]:
        """The KPIs that a choice makes another name for a second."""
        return {}

    def effort(self, values: Values, /) -> tuple[float, int]:
        """`seconds_per_step` and `block` for a batch, where a choice can make it far dearer."""
        return self.seconds_per_step, self.block

    def rules(self, inputs: Inputs, values: Values, /) -> Iterator[Rule]:
        """Check what no single parameter's range can. Raises where the whole study is at fault."""
        yield from ()

    @abstractmethod
    def prepare(self, inputs: Inputs, values: Values, /) -> Site:
        """Work out from the inputs whatever all designs share."""

    @abstractmethod
    def run(self, site: Site, values: Values) -> Columns:
        """Simulate a batch and return its physical totals. Of money, it reads only `steering`.

        A "problem" column may say why a design failed, and is "" for those that did not.
        """

    def problems(self, totals: Columns, /) -> Any:
        """Why each design failed, or "" where it did not."""
        return totals.get("problem", "")

    @abstractmethod
    def price(self, totals: Columns, values: Values, /) -> Columns:
        """Turn physical totals into every KPI."""

    @abstractmethod
    def trace(self, site: Site, values: Values) -> Columns:
        """Simulate one design with the step code of `run`, and return a value per step."""

    def tables(self, site: Site, values: Values) -> dict[str, pd.DataFrame]:
        """One design's `breakdowns`. They come from its steps, so a search never pays for them."""
        return {}

    def input_notes(self, inputs: Inputs, values: Values, /) -> Iterator[str]:
        """What a reader should know about how the inputs were used, in plain words."""
        yield from ()

    def search_notes(self, searched: Collection[str], values: Values, /) -> Iterator[str]:
        """What a reader should know about a search over these parameters."""
        yield from ()

    def scenario_notes(self, values: Values, /) -> Iterator[str]:
        """What a reader should know when one design is run in several scenarios."""
        yield from ()

    def design_notes(self, kpis: Mapping[str, float], values: Values, /) -> Iterator[str]:
        """What a reader should know about one design, in plain words."""
        yield from ()

    def value_notes(self, values: Values, /) -> Iterator[str]:
        """Those notes that the parameters alone decide, which a path may bring in a later year."""
        yield from ()

    def parts(self, kpis: Mapping[str, float], inputs: Inputs, values: Values, /) -> Iterator[Part]:
        """What one design consists of, for the report's words, diagram and energy flow."""
        yield from ()

    def monthly_shares(
        self, trace: Columns, inputs: Inputs, month: NDArray[np.intp], /
    ) -> Iterator[MonthlyShares]:
        """Shares worth a chart by month. `month` numbers each step's month, from 0."""
        yield from ()
