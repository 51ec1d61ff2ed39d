"""The loop round the kernel: a batch of designs through one year after another, as they age."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Mapping
from typing import Any, cast

import numpy as np

from h2opt.definition.paths import YearlyPath
from h2opt.definition.timeline import Timeline
from h2opt.definition.variables import Floats
from h2opt.evaluation.evaluator import Model
from h2opt.simulator.ageing import is_stack_age, mean_age_share, wears_out
from h2opt.simulator.life import FIRST_YEAR_ROW, WAS_RUN, HasLife, wear_of
from h2opt.simulator.parameters import Value, Values
from h2opt.simulator.plant import Columns, Inputs


class LifeYears:
    """What each calendar year of a life has of its own: inputs, the paths' values, and a site."""

    def __init__(self, period: Model, timeline: Timeline, paths: Mapping[str, YearlyPath]) -> None:
        self.period, self.timeline, self.paths = period, timeline, paths
        self._site = [name for name in paths if name in period.site_parameters]
        self._changes: dict[int, dict[str, Value]] = {}
        self._models = {self._site_of(timeline.first_year, period.inputs): period}

    def calendar(self, values: Values) -> range:
        """The calendar years of operation."""
        first = self.timeline.first_year
        return range(first, first + int(np.max(values.lifetime_years)))

    def changes(self, year: int) -> dict[str, Value]:
        """The paths' values in a year."""
        if year not in self._changes:
            self._changes[year] = {name: path.at(year) for name, path in self.paths.items()}
        return self._changes[year]

    def over_life(self, values: Values) -> Values:
        """The values, with a row for each year in those that follow a path."""
        years = self.calendar(values)
        rows = {k: np.array([[self.changes(year)[k]] for year in years]) for k in self.paths}
        return values.replace(values.count, **rows)

    def model(self, year: int) -> Model:
        """What simulates a year. Those that have the same site share one, which keeps it."""
        inputs = self.timeline.inputs(year)
        if (key := self._site_of(year, inputs)) not in self._models:
            self._models[key] = self.period.on(inputs)
        return self._models[key]

    def _site_of(self, year: int, inputs: Inputs) -> Hashable:
        return inputs, *(self.changes(year)[name] for name in self._site)

    def kind(self, year: int, read: Collection[str]) -> Hashable:
        """What is equal for years that differ only in age, to a simulation that reads these."""
        return self.model(year), *(v for k, v in self.changes(year).items() if k in read)


class LifeRuns:
    """Runs of one batch, of which those that are alike are simulated once.

    The totals that it gives have a row for each design, and the columns that `LifeTable` reads.
    """

    def __init__(
        self, years: LifeYears, values: Values, read: list[str], varied: list[str], n_jobs: int
    ) -> None:
        self._years, self._values, self._read = years, values, frozenset(read)
        self._plant, self._varied, self._n_jobs = years.period.plant, varied, n_jobs
        self.calendar = years.calendar(values)
        self.ages = cast(HasLife, self._plant).ages(years.period.inputs, years.over_life(values))
        self._done: dict[Hashable, Columns] = {}
        self._problems = np.full(values.count, "", dtype=object)

    def every_year(self) -> Columns:
        """The period, each year at its mid-year age, and the end of each stack's life."""
        new = self.run(self.calendar[0], {age.parameter: 0.0 for age in self.ages})
        runs = [self.run(None, {age.parameter: self._values[age.parameter] for age in self.ages})]
        runs.append(new)
        used: Columns = defaultdict(float)
        for year in self.calendar:
            # How fast a part wears in a year is known only afterwards, so the year before tells.
            before, run = runs[-1], self.run(year, self.ages_in(year, used, runs[-1]))
            if pace := self._first_wear(year, before, run):
                run = self.run(year, self.ages_in(year, used, {**before, **pace}))
            runs.append(run)
            for age in self.ages:
                used[age.parameter] += runs[-1].get(wear_of(age), 0.0)
        totals = {name: np.empty((self._values.count, len(runs))) for name in new}
        for at, run in enumerate(runs):
            for name, column in totals.items():
                column[:, at] = run[name]
        return self.with_ends(totals | {WAS_RUN: np.ones((self._values.count, len(runs)))})

    def _first_wear(self, year: int, before: Columns, run: Columns) -> Columns:
        """For parts of a later phase, which have no year before: their pace when new."""
        return {
            wear_of(age): np.where(is_new, run[wear_of(age)], before[wear_of(age)])
            for age in self.ages
            if age.line and np.any(is_new := 0 < year - self.calendar[0] == age.since)
        }

    def ages_in(self, year: int, used: Columns, before: Columns) -> Columns:
        """The ages in a year, from the lives used until then and the totals of the year before."""
        return {
            age.parameter: mean_age_share(used[age.parameter], before[wear_of(age)])
            if age.line
            else np.maximum(year - self.calendar[0] - age.since, 0.0)
            for age in self.ages
        }

    def ages_from(self, totals: Columns) -> Columns:
        """The ages in every run at once, where the wear in each is known already."""
        shape = (self._values.count, FIRST_YEAR_ROW + len(self.calendar))
        found = {age.parameter: np.zeros(shape) for age in self.ages}
        for age in self.ages:
            since = np.reshape(age.since, (-1, 1))
            by_year = np.maximum(np.arange(len(self.calendar)) - since, 0)
            if age.line:
                before, own = (
                    totals[wear_of(age)][:, 1:-1],
                    totals[wear_of(age)][:, FIRST_YEAR_ROW:],
                )
                before = (
                    np.where(np.arange(len(self.calendar)) == since, own, before)
                    if since.any()
                    else before
                )
                by_year = mean_age_share(np.cumsum(own, axis=1) - own, before)
            found[age.parameter][:, FIRST_YEAR_ROW:] = by_year
        return found

    def run(self, year: int | None, ages: Mapping[str, Any], rows: Any = None) -> Columns:
        """The totals of a calendar year, or of the period, with the ages and a year's wear.

        With `rows`, only those designs are run, and their wear is left out.
        """
        years, values = self._years, self._values if rows is None else self._values.take(rows)
        model = years.period if year is None else years.model(year)
        year = self.calendar[0] if year is None else year
        aged = {age.parameter: ages[age.parameter] if age.matters else 0.0 for age in self.ages}
        numbers = (np.asarray(each).tobytes() for each in aged.values())
        key = (model, years.kind(year, self._read), *numbers)
        if rows is not None or key not in self._done:
            values = values.replace(values.count, **years.changes(year), **aged)
            totals = model.simulate(values, self._varied, self._n_jobs)
            self._note_problems(self._plant.problems(totals), year, rows)
            totals.pop("problem", None)
            if rows is not None:
                return {**totals, **ages}
            self._done[key] = totals | self._wear(totals, values)
        return {**self._done[key], **ages}

    def _wear(self, totals: Columns, values: Values) -> Columns:
        a = cast(HasLife, self._plant).figures_and_accounts(totals, values)[1]
        parts = (age for age in self.ages if age.line)
        return {wear_of(e): np.nan_to_num(a.equipment[e.line].lives_used / a.years) for e in parts}

    def _note_problems(self, problems: Any, year: int, rows: Any) -> None:
        designs = np.arange(self._values.count) if rows is None else rows
        problems = np.broadcast_to(problems, len(designs))
        for at in np.flatnonzero(problems != ""):
            place = f"In {year}: " * (year > self.calendar[0])
            self._problems[designs[at]] = self._problems[designs[at]] or place + problems[at]

    def with_ends(self, totals: Columns, *, leeway_years: float | None = 0.0) -> Columns:
        """With a further column for each year: that year with stacks at the very end of their life.

        It is run where their life ends within `leeway_years` of that year, or never for None.
        """
        years = slice(FIRST_YEAR_ROW, None)
        ends = {name: column[:, years].copy() for name, column in totals.items()}
        ends[WAS_RUN][:] = 0
        stacks = [age for age in self.ages if is_stack_age(age.parameter) and age.matters]
        if stacks and leeway_years is not None:
            worn = {age.parameter: _wear_out(ends[wear_of(age)], leeway_years) for age in stacks}
            designs, at = np.nonzero(np.any(list(worn.values()), axis=0))
            # Years that differ only in age are lanes of one batch.
            kinds = [self._years.kind(year, self._read) for year in self.calendar]
            firsts = np.array([kinds.index(kind) for kind in kinds])[at]
            for first in np.unique(firsts):
                cells = designs[firsts == first], at[firsts == first]
                ages = {age.parameter: ends[age.parameter][cells] for age in self.ages}
                ages |= {
                    name: np.where(each[cells], 1.0, ages[name]) for name, each in worn.items()
                }
                found = self.run(self.calendar[first], ages, cells[0])
                for name, column in {**found, WAS_RUN: 1.0}.items():
                    ends[name][cells] = column
        joined = {name: np.hstack([column, ends[name]]) for name, column in totals.items()}
        return {**joined, "problem": self._problems}


def _wear_out(wear: Floats, leeway_years: float) -> Any:
    """Whether a part's life ends within so much of each year, from its wear in each."""
    start = np.maximum(np.cumsum(wear, axis=1) - wear * (1 + leeway_years), 0)
    return wears_out(start, wear * (1 + 2 * leeway_years))
