"""A plant with its inputs and fixed parameters: designs in, KPIs out."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from h2opt.errors import H2optError
from h2opt.evaluation.totals_cache import Memory, blank_column
from h2opt.evaluation.workers.parallel import run_tasks
from h2opt.evaluation.workers.task import Task
from h2opt.objectives import Constraint, Statistic, Vocabulary, parse_constraint
from h2opt.simulator.finance.accounts import Accounts, KeepsAccounts
from h2opt.simulator.finance.table import cash_flow_table
from h2opt.simulator.finance.terms import term_columns
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.plant import Columns, Inputs, Plant, Rule

# A model keeps so many sites, or only the last where those of the whole record would be too large.
_SITES_KEPT, _LONG_RECORD_STEPS = 4, 200_000


@dataclass(frozen=True, eq=False)
class Evaluated:
    """A batch's KPIs and statistics. A design with a problem has it in words, and NaN for those."""

    kpis: dict[str, NDArray[np.float64]]
    problems: NDArray[np.object_]
    terms: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    """What each design's cash flow is built from, if that was asked for and there is just one."""
    samples: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    """For a P90 over a life: each year's figure as "<statistic> <run>", and its "weight <run>"."""


class Priced(NamedTuple):
    """The columns of `Evaluated`, for designs that were simulated together."""

    kpis: Columns
    terms: Columns
    samples: Columns


class Model:
    """Evaluates batches of designs, each a set of columns that override the fixed parameters."""

    def __init__(
        self,
        plant: Plant[Any],
        inputs: Inputs,
        fixed: Mapping[str, Value],
        pinned: frozenset[str] | None = None,
    ) -> None:
        self.plant, self.inputs, self.fixed = plant, inputs, Values({**plant.held, **fixed})
        self._given, self._pinned = dict(fixed), frozenset(fixed) if pinned is None else pinned
        self.fixed = self._followed(self.fixed, ())
        self.kpis = plant.kpis
        self.site_parameters = sorted(plant.site_parameters(inputs))
        self._shared = [name for name, each in plant.parameters.items() if not each.is_number]
        self._splitting = self._shared
        """Designs that differ in one of these cannot be simulated together."""
        self._physical = [name for name, each in plant.parameters.items() if each.stage != "money"]
        self._sites: dict[tuple[Any, ...], Any] = {}
        # A plant with no prices is a user's function, which may answer differently next time.
        self.has_prices = len(self._physical) < len(plant.parameters)
        self.memory, self._recalls = Memory(), False

    def on(self, inputs: Inputs) -> "Model":
        """The same plant and parameters, for one period with other inputs."""
        return Model(self.plant, inputs, self._given, self._pinned)

    def scaled(self, name: str, factor: float) -> "Model":
        """The same plant with one input multiplied."""
        return self.on(self.inputs.scaled(name, factor))

    def _followed(self, values: Values, own: Iterable[str]) -> Values:
        """The values with the defaults that their choices bring, other than those set."""
        kept = self._pinned.union(own)
        implied = {k: v for k, v in self.plant.implied_by(values).items() if k not in kept}
        return values.replace(values.count, **implied) if implied else values

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_sites": {}}

    @property
    def hours(self) -> float:
        """The period that the KPIs' totals cover."""
        return self.inputs.hours

    def remember(self, memory: Memory) -> None:
        """Take physical totals from a memory, which models of the same plant may share.

        Until then a model only adds to its own, so that a search's seconds are its own too.
        """
        self.memory, self._recalls = memory, True

    @property
    def vocabulary(self) -> Vocabulary:
        """The KPIs and numeric parameters, for objectives and constraints to name."""
        numbers = [each for each in self.plant.parameters.values() if each.is_number]
        units = {each.name: each.unit for each in self.kpis}
        units.update({each.name: each.unit for each in numbers})
        return Vocabulary(units, {each.name: each.better for each in self.kpis})

    def constraints(self, *texts: str) -> tuple[Constraint, ...]:
        """The plant's own constraints, then these."""
        vocabulary = self.vocabulary
        return tuple(parse_constraint(t, vocabulary) for t in (*self.plant.constraints, *texts))

    def _rules(self, values: Values) -> Iterator[Rule]:
        return self.plant.rules(self.inputs, values)

    def check(self, values: Values) -> None:
        """Raise for the first rule that a design breaks."""
        for rule in self._rules(values):
            if np.any(rule.broken):
                raise H2optError(rule.message)

    def site(self, values: Values) -> Any:
        """The prepared inputs for designs that agree on the site's parameters."""
        key = tuple(values[name] for name in (*self.site_parameters, *self._shared))
        site = self._sites.get(key)
        if site is None:
            site = self.plant.prepare(self.inputs, values)
            steps = max([len(self.inputs), *map(len, self.inputs.record.values())])
            kept = (
                [] if steps > _LONG_RECORD_STEPS else list(self._sites.items())[1 - _SITES_KEPT :]
            )
            # Replaced whole, never edited, so that threads need no lock.
            self._sites = {**dict(kept), key: site}
        return site

    def share_sites(self, other: "Model") -> None:
        """Begin with the sites that another model has prepared, if it has the same inputs."""
        if other.plant is self.plant and other.inputs is self.inputs:
            self._sites = other._sites

    def input_notes(self) -> Iterator[str]:
        """What the plant says of its inputs."""
        return self.plant.input_notes(self.inputs, self.fixed)

    def steering(self, values: Values) -> tuple[str, ...]:
        """The money parameters that change how these designs are run."""
        return self.plant.steering(self.inputs, values)

    def read(self, values: Values) -> list[str]:
        """The parameters that these designs' physical totals depend on."""
        return [*self._physical, *self.steering(values)]

    def steps(self, values: Values) -> int:
        """How many steps each of these designs is simulated for."""
        return len(self.inputs)

    def evaluate(
        self,
        designs: Columns,
        count: int,
        *,
        n_jobs: int = 1,
        advance: Callable[[int], None] = lambda done: None,
        with_terms: bool = False,
        statistics: Sequence[Statistic] = (),
    ) -> Evaluated:
        """The KPIs of `count` designs. `advance` hears how many more are done."""
        names = [*(each.name for each in self.kpis), *(each.name for each in statistics)]
        blank = np.full((len(names), count), np.nan)
        found = Evaluated(dict(zip(names, blank, strict=True)), np.full(count, "", dtype=object))
        problems, choices = found.problems, [name for name in self._splitting if name in designs]
        differing = [name for name in choices if np.ndim(designs[name])]
        for rows, values in _groups(self.fixed.replace(count, **designs), differing):
            values = self._followed(values, designs) if choices else values
            valid = np.ones(len(rows), bool)
            for rule in self._rules(values):
                if np.count_nonzero(rule.broken):
                    problems[rows[valid & rule.broken]] = rule.message
                    valid &= ~np.asarray(rule.broken)
            if not valid.all():
                rows, values = rows[valid], values.take(np.flatnonzero(valid))
            if len(rows):
                totals = self._totals(values, list(designs), n_jobs, advance, self._recalls)
                problems[rows] = self._problems(totals)
                totals.pop("problem", None)
                priced = self._priced(totals, values, statistics, with_terms)
                where = slice(None) if len(rows) == count else rows
                for name, column in found.kpis.items():
                    column[where] = priced.kpis[name]
                for own, columns in (priced.terms, found.terms), (priced.samples, found.samples):
                    for name, column in own.items():
                        columns.setdefault(name, np.zeros(count))[where] = column
        failed = problems != ""
        for column in (blank, *found.terms.values()):
            column[..., failed] = np.nan
        return found

    def _problems(self, totals: Columns) -> Any:
        return self.plant.problems(totals)

    def _priced(
        self, totals: Columns, values: Values, statistics: Sequence[Statistic], with_terms: bool
    ) -> Priced:
        kpis, terms = self.plant.price(totals, values), {}
        if statistics:  # Of one period, as a scenario's.
            table = {**vars(values), **kpis}
            kpis = {**kpis, **{each.name: each.of(table) for each in statistics}}
        if with_terms and isinstance(self.plant, KeepsAccounts):
            terms = term_columns(self.plant.accounts(totals, values), values)
        return Priced(kpis, terms, {})

    def cash_flow(self, design: Mapping[str, float]) -> pd.DataFrame:
        """The cash flow of one design, a row a year."""
        return cash_flow_table(*self.accounts(design))

    def years(self, design: Mapping[str, float]) -> pd.DataFrame:
        """One design's KPIs in each year of its life."""
        raise H2optError(
            'With horizon = "period", one period stands for every year, so there are no figures by '
            'year. Set horizon = "life".'
        )

    def accounts(self, design: Mapping[str, float]) -> tuple[Accounts, Values]:
        """One design's accounts, and the values that they are appraised with."""
        self.check(self.fixed.replace(1, **design))
        if not isinstance(self.plant, KeepsAccounts):
            raise H2optError(
                f"{self.plant.name} hands over no accounts, so it has no cash flow. Have it return "
                "h2opt.Accounts, and name their lines: function_plant(..., equipment=[...])."
            )
        totals, values = self.checked_totals(design)
        return self.plant.accounts(totals, values), values

    def checked_totals(self, designs: Mapping[str, Any], count: int = 1) -> tuple[Columns, Values]:
        """The physical totals and values of designs that differ in numbers. Raises if one fails."""
        values = self.fixed.replace(count, **designs)
        self.check(values)
        totals = self._totals(values, list(designs), 1, lambda done: None, self.has_prices)
        for problem in filter(None, totals.pop("problem", ())):
            raise H2optError(problem)
        return totals, values

    def _totals(
        self,
        values: Values,
        names: list[str],
        n_jobs: int,
        advance: Callable[[int], None],
        recalls: bool,
    ) -> Columns:
        """The physical totals, simulating designs that differ only in money once."""
        varied, read = [name for name in names if values.varies(name)], self.read(values)
        physical = [name for name in read if name in varied]
        if recalls:
            totals = self.memory.totals(
                *self._identify(values, read, physical),
                lambda rows: self._simulate(values.take(rows), physical, n_jobs, lambda done: None),
            )
            advance(values.count)
            return totals
        if len(physical) == len(varied):
            totals = self._simulate(values, varied, n_jobs, advance)
        else:
            labels = _labels(values, physical)
            firsts = np.unique(labels, return_index=True)[1]
            totals = self._simulate(values.take(firsts), physical, n_jobs, advance)
            advance(values.count - len(firsts))
            totals = {name: column[labels] for name, column in totals.items()}
        if self.has_prices:
            self.memory.note(*self._identify(values, read, physical), totals)
        return totals

    def _context(self) -> Hashable:
        return self.inputs

    def _identify(
        self, values: Values, read: list[str], varied: list[str]
    ) -> tuple[Hashable, NDArray[np.float64]]:
        """All that the totals depend on: what the designs share, and a row for each."""
        shared = tuple(values[name] for name in read if name not in varied)
        points = np.column_stack([values[name] for name in varied] or [np.zeros(values.count)])
        return (self._context(), tuple(varied), shared), points.astype(float, copy=False)

    def _simulate(
        self, values: Values, varied: list[str], n_jobs: int, advance: Callable[[int], None]
    ) -> Columns:
        return self.simulate(values, varied, n_jobs, advance)

    def simulate(
        self,
        values: Values,
        varied: list[str],
        n_jobs: int,
        advance: Callable[[int], None] = lambda done: None,
    ) -> Columns:
        """The totals of one run through the inputs, for designs that differ in `varied`."""
        by_site = _groups(values, [name for name in varied if name in self.site_parameters])
        groups = [Task(rows, partial(self.site, alike), alike) for rows, alike in by_site]
        if len(groups) == 1:
            groups[0].site()  # Once here, not once in each worker.
        totals: Columns = {}
        for rows, part in run_tasks(self.plant, groups, steps=len(self.inputs), n_jobs=n_jobs):
            for name, column in part.items():
                if name not in totals:
                    totals[name] = blank_column(name, values.count)
                totals[name][rows] = column
            advance(len(rows))
        return totals


def in_parts(
    evaluate: Callable[[Columns, int], Evaluated], designs: Columns, count: int, most: int
) -> Evaluated:
    """A batch that is evaluated so many designs at a time, to save memory."""
    if count <= most:
        return evaluate(designs, count)
    found = Evaluated({}, np.full(count, "", dtype=object))
    for first in range(0, count, most):
        rows = slice(first, first + most)
        own = {name: each[rows] if np.ndim(each) else each for name, each in designs.items()}
        part = evaluate(own, min(most, count - first))
        found.problems[rows] = part.problems
        for kind in ("kpis", "terms", "samples"):
            for name, column in getattr(part, kind).items():
                getattr(found, kind).setdefault(name, np.zeros(count))[rows] = column
    return found


def _labels(values: Values, names: list[str]) -> NDArray[np.intp]:
    """A number for each design, from 0 up, that is equal where the named parameters are."""
    labels = np.zeros(values.count, np.intp)
    for name in names:
        codes, distinct = pd.factorize(values[name])
        labels = pd.factorize(labels * len(distinct) + codes)[0]
    return labels


def _groups(values: Values, names: list[str]) -> Iterable[tuple[NDArray[np.intp], Values]]:
    """The rows that agree on the named parameters, and their values with those made single."""
    if not names:
        yield np.arange(values.count), values
        return
    labels = _labels(values, names)
    order = np.argsort(labels, kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(labels))[:-1]):
        yield rows, values.take(rows).replace(**{name: values[name][rows[0]] for name in names})
