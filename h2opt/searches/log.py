"""Evaluating a search's batches, and keeping them: in its ledger, its history and any journal."""

import time
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import MAX_GRID, Floats
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.objectives import is_feasible, merit_order
from h2opt.searches.ledger import Entry, Ledger, problems_by_row
from h2opt.searches.result_data import EVERY_YEAR, Goal, objective_columns


class Recorder(Protocol):
    """Keeps a search as it goes, and replays what it already holds. See `storage.journal`."""

    versions: dict[str, str]

    def settled(
        self, study: RunnableStudy, settings: SearchSettings
    ) -> tuple[RunnableStudy, SearchSettings]: ...
    def begin(self, problem: Problem, settings: SearchSettings, goals: Sequence[Goal]) -> None: ...
    def replay(self, points: Floats) -> tuple[Batch, float] | None: ...
    def save(self, ledger: Ledger) -> None: ...


class _Leader:
    """The best design so far, and how it stood at its last gain."""

    def __init__(self, objectives: int) -> None:
        self._scores, self._violation = np.full((1, objectives), np.nan), np.array([np.inf])
        self._last_gain = np.full(3, np.inf)

    @property
    def best(self) -> float:
        """Its first objective, or NaN unless it is feasible."""
        return float(
            self._scores[0, 0] if is_feasible(self._scores, self._violation)[0] else np.nan
        )

    def has_gained(self, batch: Batch, tolerance: float) -> bool:
        """Take in a batch. Is the leader now better than at the last gain, by the tolerance?"""
        scores = np.vstack([self._scores, batch.scores])
        violation = np.append(self._violation, batch.violation)
        leader = merit_order(scores, violation)[:1]
        self._scores, self._violation = scores[leader], violation[leader]
        finite = np.isfinite(self._scores).all()
        standing = np.array([not finite, self._violation[0], self._scores[0, 0] if finite else 0])
        for now, before in zip(standing, self._last_gain, strict=True):
            if now < before and before - now > tolerance * abs(now):
                self._last_gain = standing
                return True
            if now != before:
                break
        return False


class SearchLog:
    """All that a search has evaluated. `stall` counts its own batches since the last gain."""

    def __init__(
        self,
        problem: Problem,
        budget: int,
        journal: Recorder | None,
        advance: Callable[[int], None],
    ) -> None:
        self._problem, self._budget, self._journal, self._advance = (
            problem,
            budget,
            journal,
            advance,
        )
        self._began, self._ranges = time.perf_counter(), np.zeros(0)
        self._confirmed, self._searched = (_Leader(len(problem.objectives)) for _ in range(2))
        self.ledger: Ledger | None = None
        self.spent = self.stall = 0

    @property
    def room(self) -> int:
        """How many evaluations the budget has left."""
        return self._budget - self.spent

    def forget_leader(self) -> None:
        """Begin the count of a stall again, because designs now score differently."""
        self._searched, self.stall = _Leader(len(self._problem.objectives)), 0

    def evaluate(self, problem: Problem, points: Floats, *, is_searched: bool = True) -> Batch:
        """Add an iteration. Its `problem` is the search's own, or one that estimates it."""
        if replayed := self._journal.replay(points) if self._journal else None:
            batch, seconds = replayed
            self._began = time.perf_counter() - seconds
            self._advance(len(batch))
        else:
            batch = problem.evaluate(points, self._advance)
            seconds = time.perf_counter() - self._began
        is_exact, tolerance = problem is self._problem, problem.settings.tolerance
        if is_exact:
            self._confirmed.has_gained(batch, tolerance)
        if is_searched:
            has_gained = self._searched.has_gained(batch, tolerance)
            self.stall = 0 if has_gained or not self.spent else self.stall + 1
        if is_searched or not self.spent:
            self._ranges = np.ptp(points, axis=0)
        self.spent += len(batch)

        columns = dict(batch.columns)
        if problem.study.horizon == "life":
            columns[EVERY_YEAR] = np.full(len(batch), float(is_exact))
        names = [*columns, *objective_columns(len(problem.objectives)), "violation"]
        numbers = np.array([*columns.values(), *batch.scores.T, batch.violation])
        self.ledger = self.ledger or Ledger(names, min(self._budget, MAX_GRID))
        row = self._history_row(batch, len(self.ledger.entries) + 1)
        self.ledger.add(Entry(numbers, problems_by_row(batch.problems), row, seconds))
        if self._journal:
            self._journal.save(self.ledger)
        return batch

    def _history_row(self, batch: Batch, iteration: int) -> dict[str, float]:
        feasible = batch.scores[is_feasible(batch.scores, batch.violation), 0]
        ranges = zip(self._problem.space.variables, self._ranges, strict=True)
        return {
            "iteration": iteration,
            "evaluations": self.spent,
            "best": self._confirmed.best,
            "mean": feasible.mean() if len(feasible) else np.nan,
            "stall": self.stall,
            **{f"range_{name}": spread for name, spread in ranges},
        }
