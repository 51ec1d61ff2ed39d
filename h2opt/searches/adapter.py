"""What the loop asks of a search method."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

import numpy as np
import pandas as pd

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.scoring import Batch, Problem
from h2opt.searches.agreement import Ends

# A distribution never quite reaches the edge of its box, where optima often lie. So the unit box
# is this share wider than each range on both sides, and the loop snaps that part onto the bound.
_MARGIN = 0.05


class Search(ABC):
    """Proposes batches of points and is told how they did.

    It draws only from its own generator, so the same seed and answers give the same batches.
    """

    title: ClassVar[str]
    finds_fronts: ClassVar[bool] = False
    black_box: ClassVar[bool] = True
    """Whether it works on any plant and objective, knowing nothing but the scores."""
    exhaustive: ClassVar[bool] = False
    """Whether it ends by itself, so that budget and stall do not apply."""
    default_population: ClassVar[int] = 100
    may_stall = True
    """False while it has work in hand that a lack of gain should not cut short."""
    has_stalled = False
    """True once it judges for itself that more would gain next to nothing."""

    def __init__(self, problem: Problem, initial: Floats) -> None:
        self.space, self.settings = problem.space, problem.settings
        self.population = self.settings.population or self.default_population
        self.budget = self.settings.max_evaluations or self.default_budget(len(self.space))
        self.random = np.random.default_rng(self.settings.seed)
        self._initial = initial

    @classmethod
    def default_budget(cls, variables: int) -> int:
        """The most evaluations for so many free variables, where the user sets no limit."""
        return 5000

    @classmethod
    def study_for(cls, study: RunnableStudy, settings: SearchSettings) -> RunnableStudy:
        """The study that this method searches, where it needs a parameter set its own way."""
        return study

    @property
    def notes(self) -> tuple[str, ...]:
        """What the method has to say about its answer, once it has ended."""
        return ()

    def ends(self, evaluations: pd.DataFrame) -> Ends | None:
        """Where among all the designs tried its independent starts ended, if it has any."""
        return None

    def scattered(self, count: int) -> Floats:
        """Points spread over the space."""
        return self.space.sample(count, self.random)

    def first_points(self, count: int) -> Floats:
        """A spread of points to start from, led by those that the user gave."""
        points = self.scattered(count)
        given = self._initial[:count]
        points[: len(given)] = given
        return points

    def revise(self, evaluate: Callable[[Floats], Batch]) -> None:  # noqa: B027
        """Hear that designs now score differently, and score again any that it remembers."""

    @abstractmethod
    def ask(self) -> Floats:
        """The next points, or none when there is nothing left to try. The loop snaps them."""

    @abstractmethod
    def tell(self, scores: Floats, violation: Floats) -> None:
        """Hear how the last points did. Scores are minimised, and may be infinite or NaN."""


class UnitSearch(Search):
    """A search that learns a distribution over the unit box."""

    # One block of a kernel's lanes: these learn more from many small batches than a few large.
    default_population = 16

    def to_unit(self, points: Floats) -> Floats:
        """Where points lie in the unit box."""
        shares = (points - self.space.lower) / (self.space.upper - self.space.lower)
        return np.asarray((shares + _MARGIN) / (1 + 2 * _MARGIN))

    def from_unit(self, unit: Floats) -> Floats:
        """The reverse of `to_unit`."""
        shares = unit * (1 + 2 * _MARGIN) - _MARGIN
        return np.asarray(self.space.lower + shares * (self.space.upper - self.space.lower))
