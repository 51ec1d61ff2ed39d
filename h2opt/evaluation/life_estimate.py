"""A life estimated from a few telling years, for designs near some whose whole life is known.

A typical year stands for the years most like it, and each total is scaled as it was between the two
in the known lives. A year in which a known design failed is simulated too, at each design's own
ages. Only the years that are simulated count towards a worst year.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from h2opt.definition.variables import Floats
from h2opt.evaluation.evaluator import Model
from h2opt.evaluation.life_evaluator import LifeModel, sampled
from h2opt.evaluation.life_runs import LifeRuns
from h2opt.evaluation.scenario_evaluator import ScenarioModel
from h2opt.objectives.statistics import Statistic, worst_first
from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.life import FIRST_YEAR_ROW, WAS_RUN, LifeTable
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns

# One typical year serves where the years differ in age alone, until that proves too rough.
_TYPICAL_YEARS = 3
# A total that is near 0 in the typical year says little of another.
_MOST_RATIO = 20
# A stack's last day is estimated, so one this near the turn of a year is tried in both years.
_LEEWAY_YEARS = 0.01
_SAME = 1e-6


class Lesson(NamedTuple):
    """What comparing an estimate with whole lives has shown."""

    limiting: Sequence[Statistic] = ()
    """Those whose worst years must be simulated."""
    was_rough: bool = False
    """Whether it has ranked close designs badly, and so needs more typical years."""


class EstimatedLife(LifeModel):
    """Its KPIs are estimates, which are best near the `designs` that it was fitted to."""

    def __init__(self, model: LifeModel, designs: Columns, count: int, lesson: Lesson) -> None:
        """`model` is exact, or an earlier estimate, all of whose years this one keeps."""
        vars(self).update(vars(model))
        earlier = model if isinstance(model, EstimatedLife) else None
        self._exact: LifeModel = earlier._exact if earlier else model
        self._failing: frozenset[int] = earlier._failing if earlier else frozenset()
        self._runs_ends: bool = earlier._runs_ends if earlier else False
        self.has_prices = self._recalls = False  # No memory is to hold an estimate.

        totals, values = self._exact.checked_totals(designs, count)
        table = self.table(totals, values)
        known = {
            name: each[:, : table.year_rows.stop].mean(axis=0) for name, each in totals.items()
        }
        ages = [age.parameter for age in self.ages(values)]
        measured = {name: each for name, each in known.items() if name not in (*ages, WAS_RUN)}
        rows, self._stands_for = _typical_rows(measured, self._typical_count(values, lesson))
        first = self.timeline.first_year - FIRST_YEAR_ROW
        self._typical = {first + row: {name: known[name][row] for name in ages} for row in rows}
        self._ratios = {
            name: _ratios(each, each[rows][self._stands_for]) for name, each in measured.items()
        }
        for statistic in lesson.limiting:
            self._learn(table, statistic)

    def _typical_count(self, values: Values, lesson: Lesson) -> int:
        years, read = self.life_years, self.read(values)
        kinds = {years.kind(year, read) for year in years.calendar(values)}
        jumps = sum(age.jumps for age in self.ages(values))
        return jumps + (_TYPICAL_YEARS if lesson.was_rough or len(kinds) > 1 else 1)

    def _learn(self, table: LifeTable, statistic: Statistic) -> None:
        """Add the run that is worst for each known design, unless one that is run is as bad."""
        figures, weights = sampled(table, statistic)
        years = self.timeline.first_year + table.year_of
        is_end = np.arange(len(years)) >= table.end_rows.start
        for own, counts, worst in zip(
            figures, weights > 0, worst_first(figures, weights > 0, statistic.better), strict=True
        ):
            is_run = np.where(is_end, self._runs_ends, np.isin(years, list(self._years_run())))
            if not np.isclose(own[counts & is_run], own[worst[0]], _SAME, 0, equal_nan=True).any():
                if is_end[worst[0]]:
                    self._runs_ends = True
                else:
                    self._failing |= {int(years[worst[0]])}

    def _years_run(self, values: Values | None = None) -> Iterable[int]:
        return sorted({*self._typical, *self._failing})

    def _lived(self, runs: LifeRuns) -> Columns:
        typical = [runs.run(year, ages) for year, ages in self._typical.items()]
        totals = {
            name: np.column_stack([each[name] for each in typical])[:, self._stands_for] * ratios
            for name, ratios in self._ratios.items()
        }
        totals |= runs.ages_from(totals)
        totals[WAS_RUN] = np.zeros_like(next(iter(totals.values())))
        for year in self._years_run():
            row = FIRST_YEAR_ROW + year - self.timeline.first_year
            totals[WAS_RUN][:, row] = 1
            if year in self._failing:
                ages = {age.parameter: totals[age.parameter][:, row] for age in runs.ages}
                for name, column in runs.run(year, ages).items():
                    totals[name][:, row] = column
        return runs.with_ends(totals, leeway_years=_LEEWAY_YEARS if self._runs_ends else None)


def _typical_rows(totals: Columns, count: int) -> tuple[list[int], NDArray[np.intp]]:
    """The years nearest to all the others, and for each run the position of its nearest."""
    runs = np.column_stack(list(totals.values()))
    runs = np.nan_to_num(ratio(runs, np.abs(runs[FIRST_YEAR_ROW:]).max(axis=0), 0.0))
    apart = np.abs(runs[:, np.newaxis] - runs[np.newaxis, FIRST_YEAR_ROW:]).sum(axis=2)
    chosen: list[int] = []
    for _ in range(count):
        nearest = apart[FIRST_YEAR_ROW:, chosen].min(axis=1, initial=np.inf, keepdims=True)
        left = np.minimum(apart[FIRST_YEAR_ROW:], nearest).sum(axis=0)
        chosen = list(dict.fromkeys([*chosen, int(np.argmin(left))]))
    return [FIRST_YEAR_ROW + year for year in chosen], apart[:, chosen].argmin(axis=1)


def _ratios(totals: Floats, typical: Floats) -> Floats:
    with np.errstate(all="ignore"):
        found = totals / typical
    return np.where(np.isfinite(found), np.clip(found, -_MOST_RATIO, _MOST_RATIO), 1.0)


def estimating(model: Model, designs: Columns, count: int, lesson: Lesson) -> Model:
    """A model of one life or of several, fitted to these designs. See `EstimatedLife`."""
    if isinstance(model, ScenarioModel):
        return model.each(lambda own: estimating(own, designs, count, lesson))
    assert isinstance(model, LifeModel)
    return EstimatedLife(model, designs, count, lesson)
