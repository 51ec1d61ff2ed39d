"""A model that runs every design through each year of the plant's life."""

import copy
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from h2opt.definition.paths import YearlyPath
from h2opt.definition.timeline import Timeline
from h2opt.errors import H2optError
from h2opt.evaluation.evaluator import Evaluated, Model, Priced, in_parts
from h2opt.evaluation.life_runs import LifeRuns, LifeYears
from h2opt.objectives import Statistic, Vocabulary
from h2opt.simulator.ageing import Age, is_stack_age
from h2opt.simulator.finance.accounts import Accounts
from h2opt.simulator.finance.appraisal import INCOME
from h2opt.simulator.finance.checks import period_notes
from h2opt.simulator.finance.table import cash_flow_table
from h2opt.simulator.life import FIRST_YEAR_ROW, HasLife, LifeTable
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.plant import Columns, Plant, Rule

# Each holds every total of every year.
_MOST_DESIGNS = 2048


class LifeModel(Model):
    """Money KPIs come from each year's own amounts. The others, and `inputs`, stay the period's."""

    def __init__(
        self,
        plant: Plant[Any],
        timeline: Timeline,
        fixed: Mapping[str, Value],
        pinned: frozenset[str],
        paths: Mapping[str, YearlyPath],
    ) -> None:
        super().__init__(plant, timeline.period, fixed, pinned)
        self.timeline, self.paths = timeline, paths
        self.life_years = LifeYears(Model(plant, self.inputs, fixed, pinned), timeline, paths)
        self._splitting = [*self._splitting, "lifetime_years"]

    def site(self, values: Values) -> Any:
        return self.life_years.period.site(values)

    def share_sites(self, other: Model) -> None:
        if isinstance(other, LifeModel):
            self.life_years.period.share_sites(other.life_years.period)
            for year in self.life_years.calendar(self.fixed):
                self.life_years.model(year).share_sites(other.life_years.model(year))

    def scaled(self, name: str, factor: float) -> Model:
        timeline = self.timeline.scaled(name, factor)
        return LifeModel(self.plant, timeline, self._given, self._pinned, self.paths)

    @property
    def vocabulary(self) -> Vocabulary:
        yearly = frozenset({*self.paths, *(kpi.name for kpi in self.kpis if kpi.kind != "life")})
        return replace(super().vocabulary, yearly=yearly, operating=yearly.difference(INCOME))

    def ages(self, values: Values) -> tuple[Age, ...]:
        """How these designs get older."""
        return cast(HasLife, self.plant).ages(self.inputs, self.life_years.over_life(values))

    def ages_in(self, year: int) -> dict[str, float]:
        """The ages of the fixed design in a calendar year, as parameters."""
        table, row = self.life({}), FIRST_YEAR_ROW + year - self.timeline.first_year
        names = (age.parameter for age in self.ages(self.fixed))
        return {k: float(table.by_run[k][row, 0]) for k in names if k in self.plant.parameters}

    def input_notes(self) -> Iterator[str]:
        is_repeated = self.inputs is self.timeline.inputs(self.timeline.first_year)
        untrue = () if is_repeated else tuple(period_notes(self.inputs))
        yield from (note for note in super().input_notes() if note not in untrue)
        said, calendar = set(), self.life_years.calendar(self.fixed)
        stated = {year for path in self.paths.values() for year in path.by_year if year in calendar}
        for year in sorted({calendar[0], *stated, calendar[-1]}) if self.paths else ():
            for note in self.plant.value_notes(
                self.fixed.replace(1, **self.life_years.changes(year))
            ):
                kind = re.sub(r"\d[\d,.]*", "", note)
                if kind not in said and year > calendar[0]:
                    yield f"In {year}: {note}"
                said.add(kind)

    def steering(self, values: Values) -> tuple[str, ...]:
        return self.plant.steering(self.inputs, self.life_years.over_life(values))

    def read(self, values: Values) -> list[str]:
        wearing = (name for age in self.ages(values) for name in age.reads)
        return list(dict.fromkeys([*super().read(values), *wearing, "lifetime_years"]))

    def steps(self, values: Values) -> int:
        years, read = self.life_years, self.read(values)
        is_ageing = any(age.matters for age in self.ages(values))
        runs = {
            (years.kind(year, read), is_ageing and year): self.timeline.inputs(year)
            for year in years.calendar(values)
        }
        is_first_year = self.inputs is self.timeline.inputs(self.timeline.first_year)
        return sum(map(len, runs.values())) + len(self.inputs) * (not is_first_year)

    def _context(self) -> Hashable:
        return self.timeline, *((k, *path.by_year.items()) for k, path in self.paths.items())

    def _years_run(self, values: Values) -> Iterable[int]:
        """The calendar years that are simulated."""
        return self.life_years.calendar(values)

    def _rules(self, values: Values) -> Iterator[Rule]:
        yield from super()._rules(values)
        seen = {(self.inputs, *self.life_years.changes(self.timeline.first_year).values())}
        for year in self._years_run(values):
            inputs, changes = self.timeline.inputs(year), self.life_years.changes(year)
            if (key := (inputs, *changes.values())) not in seen:
                seen.add(key)
                try:
                    rules = list(self.plant.rules(inputs, values.replace(values.count, **changes)))
                except H2optError as error:
                    raise H2optError(f"In {year}: {error}") from None
                yield from (Rule(broken, f"In {year}: {message}") for broken, message in rules)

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
        model = self
        if count > _MOST_DESIGNS:  # Its parts may differ only in money, and share their physics.
            model = copy.copy(self)
            model.remember(self.memory)
        asked: dict[str, Any] = {"with_terms": with_terms, "statistics": statistics}
        return in_parts(
            lambda part, size: Model.evaluate(
                model, part, size, n_jobs=n_jobs, advance=advance, **asked
            ),
            designs,
            count,
            _MOST_DESIGNS,
        )

    def _simulate(
        self, values: Values, varied: list[str], n_jobs: int, advance: Callable[[int], None]
    ) -> Columns:
        totals = self._lived(LifeRuns(self.life_years, values, self.read(values), varied, n_jobs))
        advance(values.count)
        return totals

    def _lived(self, runs: LifeRuns) -> Columns:
        return runs.every_year()

    def _problems(self, totals: Columns) -> Any:
        return totals["problem"]

    def table(self, totals: Columns, values: Values) -> LifeTable:
        """The figures of each run, and the appraisal."""
        return LifeTable(self.plant, totals, self.life_years.over_life(values), self.ages(values))

    def _priced(
        self, totals: Columns, values: Values, statistics: Sequence[Statistic], with_terms: bool
    ) -> Priced:
        table = self.table(totals, values)
        kpis, samples = dict(table.kpis), {}
        for each in statistics:
            figures, weights = sampled(table, each)
            kpis[each.name] = each.over(figures, weights)
            if each.kind == "p90":  # The scenarios pool their years.
                for at in np.flatnonzero(weights.any(axis=0)):
                    samples[f"{each.name} {at}"], samples[f"weight {at}"] = (
                        figures[:, at],
                        weights[:, at],
                    )
        return Priced(kpis, table.terms() if with_terms else {}, samples)

    def life(self, design: Mapping[str, Any], count: int = 1) -> LifeTable:
        """The life of one design, or of several that differ in numbers. Raises if one fails."""
        return self.table(*self.checked_totals(design, count))

    def accounts(self, design: Mapping[str, float]) -> tuple[Accounts, Values]:
        table = self.life(design)
        return table.accounts, table.values

    def cash_flow(self, design: Mapping[str, float]) -> pd.DataFrame:
        table = cash_flow_table(*self.accounts(design))
        if self.timeline.stated_first_year is not None:
            table.insert(0, "calendar_year", table.index + (self.timeline.first_year - 1))
        return table

    def years(self, design: Mapping[str, float]) -> pd.DataFrame:
        table, calendar = (
            self.life(design),
            self.life_years.calendar(self.fixed.replace(1, **design)),
        )
        worn = [age.parameter for age in self.ages(table.values) if age.line]
        names = [
            *sorted(worn, key=is_stack_age, reverse=True),
            *(k.name for k in self.kpis if k.kind != "life"),
        ]
        columns = {name: table.by_run[name][table.year_rows, 0] for name in names}
        if len(self.inputs):
            columns = {"weather_year": list(map(self.timeline.weather_year, calendar)), **columns}
        return pd.DataFrame(columns, index=pd.Index(list(calendar), name="year"))


def sampled(table: LifeTable, statistic: Statistic) -> tuple[Any, Any]:
    """What a statistic is taken of, with a column for each run, and each run's weight in it."""
    figures = np.broadcast_to(statistic.of(table.by_run), table.was_run.shape).T
    weights = np.zeros(figures.shape)
    weights[:, table.year_rows] = 1 / table.year_count
    if statistic.kind == "worst":
        weights[:, table.end_rows] = statistic.counts_worn_stacks
        weights *= table.was_run.T
    return figures, weights
