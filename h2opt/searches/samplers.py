"""Optuna's TPE and CMA-ES samplers, asked in batches."""

import warnings
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import optuna
from optuna.distributions import BaseDistribution, FloatDistribution
from optuna.samplers import BaseSampler, CmaEsSampler, TPESampler
from optuna.trial import FrozenTrial, create_trial

from h2opt.problem import Problem
from h2opt.searches.base import Search
from h2opt.space import Floats

# Samplers never quite reach the edge of their box, where optima often lie. So the box is this
# share wider on each side, and the loop snaps what falls outside onto the bound.
_MARGIN = 0.05
# Optuna's warm start of CMA-ES learns from the best tenth of the first batch.
_SMALLEST_BATCH = 10
# Designs this close, as a share of each range, are one design.
_CONVERGED = 1e-7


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
    """One finite number in the order of `merit_order`. Both samplers use only that order."""
    finite = np.isfinite(scores[:, 0])
    missed = np.where(finite, 1e150, 1e250) * (1 + np.minimum(violation, 1e50))
    return np.where(finite & (violation == 0), np.clip(scores[:, 0], -1e149, 1e149), missed)


class _Sampled(Search):
    """Starts from a spread of points, then asks a sampler that has been told of them."""

    # One block of a kernel's lanes: these learn more from many small batches than a few large.
    default_population = 16

    def __init__(self, problem: Problem, initial: Floats) -> None:
        super().__init__(problem, initial)
        span = self.space.upper - self.space.lower
        self._origin, self._width = self.space.lower - _MARGIN * span, (1 + 2 * _MARGIN) * span
        self._box: dict[str, BaseDistribution] = {
            name: FloatDistribution(0, 1) for name in self.space.variables
        }
        self._size = max(self.population, _SMALLEST_BATCH)
        self._points = self.first_points(self._size)
        self._study: optuna.Study | None = None
        self._trials: list[optuna.Trial] = []

    @abstractmethod
    def sampler(self, first: list[FrozenTrial], seed: int) -> BaseSampler:
        """The sampler that carries on from the first trials."""

    def ask(self) -> Floats:
        if self._study is not None:
            self._trials = [self._study.ask(self._box) for _ in range(self._size)]
            shares = [list(trial.params.values()) for trial in self._trials]
            self._points = self._origin + self._width * np.array(shares)
        return self._points

    def tell(self, scores: Floats, violation: Floats) -> None:
        values = _merit(scores, violation).tolist()
        if self._study is not None:
            for trial, value in zip(self._trials, values, strict=True):
                self._study.tell(trial, value)
            return
        shares = ((self._points - self._origin) / self._width).tolist()
        first = [
            create_trial(
                params=dict(zip(self._box, point, strict=True)),
                distributions=self._box,
                value=value,
            )
            for point, value in zip(shares, values, strict=True)
        ]
        with quiet():
            sampler = self.sampler(first, int(self.random.integers(2**31)))
            self._study = optuna.create_study(sampler=sampler)
        self._study.add_trials(first)


class Tpe(_Sampled):
    """The tree-structured Parzen estimator (Bergstra et al., 2011), over all variables jointly."""

    title = "TPE"

    def sampler(self, first: list[FrozenTrial], seed: int) -> BaseSampler:
        # The "liar" counts pending trials as poor ones, which spreads a batch out.
        return TPESampler(seed=seed, multivariate=True, constant_liar=True)


class CmaEs(_Sampled):
    """The covariance matrix adaptation evolution strategy. It restarts once it has converged."""

    title = "CMA-ES"

    def sampler(self, first: list[FrozenTrial], seed: int) -> BaseSampler:
        return CmaEsSampler(seed=seed, popsize=self._size, source_trials=first)

    def tell(self, scores: Floats, violation: Floats) -> None:
        spread = np.ptp(self.space.snap(self._points), axis=0)
        if (spread <= _CONVERGED * self._width).all() or np.ptp(_merit(scores, violation)) == 0:
            self._study, self._points = None, self.space.sample(self._size, self.random)
        else:
            super().tell(scores, violation)
