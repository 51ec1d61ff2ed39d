"""Searching a life quickly: designs are estimated from a few years, and leaders run through all.

Now and then the leaders are confirmed. Where the estimate was wrong about them, it is fitted anew
with the years that they failed in, and the search is told to look again at what it remembers.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import pandas as pd

from h2opt.definition.variables import Floats
from h2opt.evaluation.life_estimate import Lesson, estimating
from h2opt.evaluation.runnable_study import extremes
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.objectives import Statistic, is_feasible, merit_order, pareto_front, statistics_of
from h2opt.searches.adapter import Search
from h2opt.searches.agreement import Ends
from h2opt.searches.log import SearchLog
from h2opt.simulator.compiled import LANES
from h2opt.simulator.quantities import HOURS_PER_YEAR

# With a smaller budget, or a life that costs fewer years than this, estimating saves nothing.
_LEAST_BUDGET, _LEAST_YEARS = 600, 4.5
# The leaders are confirmed once the evaluations have grown so much, or by this share of the budget.
_GROWTH, _LONGEST_WAIT = 1.6, 1 / 8
# The estimate is fitted to so many leaders of a search for one objective.
_FITTED = 4
# It may miss an objective by this share, and by the next a constraint that is within the last.
_OBJECTIVE_ERROR, _LIMIT_ERROR, _NEAR_LIMIT = 1e-3, 1e-4, 5e-3
# Among designs this close to the leader, its errors may scatter by the second share.
_CLOSE, _ROUGH = 0.1, 3e-3
# What is kept back for confirming the answer: so many designs, or this share for a front.
_ROUNDS, _ROUND, _FRONT_ROUNDS, _FRONT_SHARE = 2, 2 * LANES, 6, 0.15
_STALE = 1e6
_CARRIED_OVER = 8 * LANES


def is_worth_screening(problem: Problem, search: Search) -> bool:
    """Whether a search should estimate most of its designs."""
    study, model = problem.study, problem.model
    is_exact = problem.settings.every_year or search.exhaustive or search.budget < _LEAST_BUDGET
    if study.horizon != "life" or is_exact or "lifetime_years" in problem.space.variables:
        return False
    year = min(len(model.inputs), HOURS_PER_YEAR / model.inputs.step_hours)
    lives = max(len(study.scenarios), 1)
    return model.steps(extremes(study)) > _LEAST_YEARS * lives * year > 0


@dataclass
class _Pool:
    """Designs as the present estimate sees them. `verdict` is 1 or -1 once every year has told."""

    points: Floats
    scores: Floats
    violation: Floats
    verdict: Floats

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*map(np.concatenate, pairs))

    def leaders(self, count: int) -> Any:
        """Rows that are worth running through every year, the most promising first."""
        rows = np.flatnonzero(self.verdict >= 0)
        feasible = rows[is_feasible(self.scores[rows], self.violation[rows])]
        if self.scores.shape[1] > 1 and len(feasible):
            front = feasible[pareto_front(self.scores[feasible])]
            return _spread(front[self.verdict[front] == 0], count, np.linspace)
        rows = rows[merit_order(self.scores[rows], self.violation[rows])][: len(feasible) or None]
        # The best lie on a limit and may just miss it, so ever safer ones stand behind them.
        if len(held := np.flatnonzero(self.verdict[rows] > 0)):
            return _spread(rows[: held[0]], count, np.linspace)
        return _spread(rows, count, np.geomspace)


def _spread(rows: Any, count: int, spacing: Callable[..., Any]) -> Any:
    """So many of the rows, from the first to the last."""
    if len(rows) <= count:
        return rows
    return rows[np.arange(count) + spacing(1, len(rows) - count + 1, count).astype(int) - 1]


class Screen:
    """Stands between a search and its problem."""

    def __init__(self, problem: Problem, search: Search, log: SearchLog) -> None:
        self._exact, self._estimate, self._search, self._log = problem, problem, search, log
        self._is_front, self._next_check = len(problem.objectives) > 1, 0.0
        self._kept_back = int(_FRONT_SHARE * log.room) if self._is_front else (_ROUNDS + 1) * _ROUND
        self._batches: list[_Pool] = []
        self._searched: list[tuple[int, _Pool]] = []
        self._fits, self._was_rough = 0, False

    @property
    def room(self) -> int:
        """How many evaluations the search has left, before those that confirm its answer."""
        return self._log.room - self._kept_back

    def evaluate(self, points: Floats) -> Batch:
        """Estimate as many of the search's designs as there is room for."""
        if self._estimate is self._exact and self.room > 2 * LANES:
            first = points[:LANES]
            self._fit(first, self._log.evaluate(self._exact, first, is_searched=False), Lesson())
        points = points[: self.room]
        batch = self._log.evaluate(self._estimate, points)
        self._batches.append(_pool(points, batch))
        self._searched.append((self._fits, self._batches[-1]))
        return batch

    def revised(self, *, is_ending: bool) -> bool:
        """Confirm the leaders if that is due, and say whether the estimate was then fitted anew."""
        spent = self._log.spent
        if self.room < 2 * LANES or (spent < self._next_check and not is_ending):
            return False
        self._next_check = min(_GROWTH * spent, spent + _LONGEST_WAIT * self._search.budget)
        points, exact = self._confirm(LANES)
        if exact is None:
            return False
        estimated, fitted = (
            self._estimate.evaluate(points),
            slice(None if self._is_front else _FITTED),
        )
        was_rough = not self._is_front and _is_rough(estimated.scores[:, 0], exact.scores[:, 0])
        points, exact = points[fitted], exact.take(fitted)
        is_off, limiting = self._errors(estimated.take(fitted), exact)
        is_off |= was_rough and not self._was_rough
        self._was_rough |= was_rough
        if is_off:
            pool = self._pool
            kept = np.vstack(
                [pool.points[pool.leaders(_CARRIED_OVER)], pool.points[pool.verdict != 0]]
            )
            self._fit(points, exact, Lesson(limiting, self._was_rough))
            self._batches = [_pool(kept, self._estimate.evaluate(kept))]
            self._search.revise(self._estimate.evaluate)
            self._log.forget_leader()
        return is_off

    def finish(self) -> Ends | None:
        """Confirm the most promising designs, and then where the search's starts ended."""
        for _ in range(_FRONT_ROUNDS if self._is_front else _ROUNDS):
            most = -(-self._log.room * 2 // 3) if self._is_front else _ROUND
            self._confirm(min(most, self._log.room))
        fits, batches = zip(*self._searched, strict=True)
        tried = sum(batches[1:], batches[0])
        # What an older estimate said counts only for a start that no newer one has seen.
        age = np.repeat(self._fits - np.array(fits), [len(each.points) for each in batches])
        table = {"objective": tried.scores[:, 0], "violation": tried.violation + _STALE * age}
        if (ends := self._search.ends(pd.DataFrame(table))) is None:
            return None
        rows = list(dict.fromkeys([*ends.starts, *ends.peaks]))[: self._log.room]
        places = {row: self._log.spent + at for at, row in enumerate(rows)}
        if rows:
            self._log.evaluate(self._exact, tried.points[rows], is_searched=False)
        return Ends(*([places[row] for row in each if row in places] for each in ends))

    @property
    def _pool(self) -> _Pool:
        self._batches[:] = [sum(self._batches[1:], self._batches[0])]
        return self._batches[0]

    def _confirm(self, count: int) -> tuple[Floats, Batch | None]:
        pool = self._pool
        rows = pool.leaders(count)[:count]
        if not len(rows):
            return pool.points[rows], None
        batch = self._log.evaluate(self._exact, pool.points[rows], is_searched=False)
        pool.verdict[rows] = np.where(is_feasible(batch.scores, batch.violation), 1, -1)
        return pool.points[rows], batch

    def _errors(self, estimated: Batch, exact: Batch) -> tuple[bool, list[Statistic]]:
        """Whether the estimate misleads the search, and the worst years that now matter."""
        with np.errstate(all="ignore"):
            bias = np.abs(
                np.sum(estimated.scores - exact.scores, axis=0) / np.sum(exact.scores, axis=0)
            )
            is_off, limiting = bool((bias > _OBJECTIVE_ERROR).any()), []
            for each in self._exact.constraints:
                ours, true = (each.slack(self._exact.table(b)) for b in (estimated, exact))
                is_near = np.minimum(ours, true) < _NEAR_LIMIT
                is_off |= bool(np.any(is_near & (np.abs(ours - true) > _LIMIT_ERROR)))
                limiting += [each] if np.any(is_near) else []
        judged = statistics_of(*self._exact.objectives, *limiting)
        return is_off, [each for each in judged if each.kind == "worst"]

    def _fit(self, points: Floats, exact: Batch, lesson: Lesson) -> None:
        if len(points := points[exact.problems == ""]):
            designs = self._exact.space.columns(points)
            model = estimating(self._estimate.model, designs, len(points), lesson)
            self._estimate = copy.copy(self._exact)
            self._estimate.model = model
            self._fits += 1


def _is_rough(estimated: Floats, exact: Floats) -> bool:
    """Whether the errors of designs near the leader differ enough to hide a better one."""
    with np.errstate(all="ignore"):
        errors = ((estimated - exact) / abs(exact[0]))[np.abs(exact / exact[0] - 1) < _CLOSE]
        return len(errors) > 1 and bool(np.std(errors) > _ROUGH)


def _pool(points: Floats, batch: Batch) -> _Pool:
    return _Pool(points, batch.scores, batch.violation, np.zeros(len(points)))
