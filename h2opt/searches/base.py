"""What the loop asks of a search method."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from h2opt.space import Floats

if TYPE_CHECKING:
    from h2opt.problem import Problem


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

    def __init__(self, problem: "Problem", initial: Floats) -> None:
        self.space, self.settings = problem.space, problem.settings
        self.population = self.settings.population or self.default_population
        self.random = np.random.default_rng(self.settings.seed)
        self._initial = initial

    def first_points(self, count: int) -> Floats:
        """A spread of points to start from, led by those that the user gave."""
        points = self.space.sample(count, self.random)
        given = self._initial[:count]
        points[: len(given)] = given
        return points

    @abstractmethod
    def ask(self) -> Floats:
        """The next points, or none when there is nothing left to try. The loop snaps them."""

    @abstractmethod
    def tell(self, scores: Floats, violation: Floats) -> None:
        """Hear how the last points did. Scores are minimised, and may be infinite or NaN."""
