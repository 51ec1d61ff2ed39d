"""A study as a search sees it: points in, objective values and violations out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats, Space
from h2opt.errors import H2optError, blamed_on
from h2opt.evaluation.evaluator import Evaluated
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.objectives import Objective, Statistic, parse_objectives, statistics_of, total_violation
from h2opt.simulator.quantities import HOURS_PER_YEAR

_SCALE_SAMPLE = 64


@dataclass(frozen=True, eq=False)
class Batch:
    """Evaluated designs: their variables and KPIs, a score per objective, and their violation."""

    columns: dict[str, Floats]
    scores: Floats
    violation: Floats
    problems: NDArray[np.object_]

    def __len__(self) -> int:
        return len(self.violation)

    def take(self, rows: Any) -> "Batch":
        """Some of its designs."""
        columns = {name: column[rows] for name, column in self.columns.items()}
        return Batch(columns, self.scores[rows], self.violation[rows], self.problems[rows])


class Problem:
    """The black box: a study's model and variables, with a search's objectives and constraints."""

    def __init__(self, study: RunnableStudy, settings: SearchSettings) -> None:
        self.study, self.settings = study, settings
        self.model = study.model
        self.space = Space(study.variables)
        self._sampled: dict[str, Any] = {}
        vocabulary = self.model.vocabulary
        self._numbers = {
            name: value for name, value in study.parameters.items() if name in vocabulary.units
        }
        with blamed_on("search.scales"):
            self._scales = {vocabulary.resolve(k): v for k, v in settings.scales.items()}
        with blamed_on("search.constraints"):
            self.constraints = self.model.constraints(*settings.constraints)
        with blamed_on("search.objective"):
            given = self.model.plant.objective if settings.objective is None else settings.objective
            self.objectives = parse_objectives(given, vocabulary, self._scale_of)
        self.statistics = statistics_of(*self.objectives, *self.constraints)

    def evaluate(self, points: Floats, advance: Callable[[int], None] = lambda done: None) -> Batch:
        """Simulate, price and score a batch of points."""
        designs = self.space.columns(points)
        asked: dict[str, Any] = {"n_jobs": self.settings.n_jobs, "statistics": self.statistics}
        evaluated = self.model.evaluate(designs, len(points), advance=advance, **asked)
        return self.score(points, evaluated)

    def score(self, points: Floats, evaluated: Evaluated) -> Batch:
        """Judge points whose KPIs are known. A design with a problem is infinitely far off."""
        count, columns = len(points), self._columns(points, evaluated)
        table = {**self._numbers, **columns}
        scores = np.empty((count, len(self.objectives)))
        for index, objective in enumerate(self.objectives):
            scores[:, index] = objective.evaluate(table)
        violation = total_violation(self.constraints, table, count)
        failed = evaluated.problems != ""
        scores[failed], violation[failed] = np.nan, np.inf
        return Batch(columns, scores, violation, evaluated.problems)

    def table(self, batch: Batch) -> dict[str, Any]:
        """All that an objective or a constraint can read of a batch."""
        return {**self._numbers, **batch.columns}

    def _columns(self, points: Floats, evaluated: Evaluated) -> dict[str, Any]:
        fixed = {name: np.full(len(points), v.min) for name, v in self.study.variables.items()}
        return {**fixed, **self.space.columns(points), **evaluated.kpis}

    def _scale_of(self, objective: Objective) -> float:
        """What a weighted KPI is divided by. It does not depend on the search's seed."""
        name = next((each.kpi for each in objective.statistics), objective.label)
        if name in self._scales:
            return self._scales[name]
        if name == "income" and self._numbers.get("income_max_per_year"):
            years = self.model.hours / HOURS_PER_YEAR
            return float(self.model.fixed.income_max_per_year * years)
        sample = self._sample(objective.statistics)
        sizes = np.abs(np.atleast_1d({**self._numbers, **sample}[objective.label]))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        if not len(sizes):
            raise H2optError(
                f"{name} is 0 or not finite in a sample of the designs, so it has no scale to be "
                f"weighted on. Give one: scales = {{ {name} = ... }}."
            )
        return float(np.median(sizes))

    def _sample(self, statistics: tuple[Statistic, ...]) -> dict[str, Any]:
        if not self._sampled or any(each.name not in self._sampled for each in statistics):
            points = self.space.snap(self.space.sample(_SCALE_SAMPLE, np.random.default_rng(0)))
            designs = self.space.columns(points)
            evaluated = self.model.evaluate(designs, len(points), statistics=statistics)
            self._sampled |= self._columns(points, evaluated)
        return self._sampled
