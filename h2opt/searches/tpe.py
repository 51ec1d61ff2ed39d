"""Optuna's tree-structured Parzen estimator, asked in batches."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution

from h2opt.definition.variables import Floats
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.searches.adapter import UnitSearch


@contextmanager
def quiet() -> Iterator[None]:
    """Keep Optuna from announcing each study and each experimental option."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(max(verbosity, optuna.logging.WARNING))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)


def _merit(scores: Floats, violation: Floats) -> Floats:
    """One finite number in the order of `merit_order`. The sampler uses only that order."""
    finite = np.isfinite(scores[:, 0])
    missed = np.where(finite, 1e150, 1e250) * (1 + np.minimum(violation, 1e50))
    return np.where(finite & (violation == 0), np.clip(scores[:, 0], -1e149, 1e149), missed)


class Tpe(UnitSearch):
    """Samples where good designs have been denser than poor ones, over all variables jointly."""

    title = "TPE"

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        self._box: dict[str, BaseDistribution] = {
            name: FloatDistribution(0, 1) for name in self.space.variables
        }
        self._study = self._new_study()
        self._first = self.first_points(self.population)
        self._trials: list[optuna.Trial] | None = None

    def _new_study(self) -> optuna.Study:
        with quiet():
            # The "liar" counts pending trials as poor ones, which spreads a batch out.
            sampler = optuna.samplers.TPESampler(
                seed=self.settings.seed, multivariate=True, constant_liar=True
            )
            return optuna.create_study(sampler=sampler)

    def revise(self, evaluate: Callable[[Floats], Batch]) -> None:
        unit = np.array([list(each.params.values()) for each in self._study.get_trials(False)])
        found, self._study = evaluate(self.space.snap(self.from_unit(unit))), self._new_study()
        self._add(unit, _merit(found.scores, found.violation).tolist())

    def ask(self) -> Floats:
        if self._trials is None:
            return self._first
        self._trials = [self._study.ask(self._box) for _ in range(self.population)]
        return self.from_unit(np.array([list(each.params.values()) for each in self._trials]))

    def tell(self, scores: Floats, violation: Floats) -> None:
        values = _merit(scores, violation).tolist()
        if self._trials is not None:
            for trial, value in zip(self._trials, values, strict=True):
                self._study.tell(trial, value)
            return
        self._add(self.to_unit(self._first), values)
        self._trials = []

    def _add(self, unit: Floats, values: list[float]) -> None:
        for point, value in zip(unit.tolist(), values, strict=True):
            params = dict(zip(self._box, point, strict=True))
            self._study.add_trial(
                optuna.trial.create_trial(params=params, distributions=self._box, value=value)
            )
