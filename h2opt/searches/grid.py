"""The explorer: every design on the grid, once."""

from functools import cached_property

from h2opt.searches.base import Search
from h2opt.space import Floats

_BATCH = 16_384


class Grid(Search):
    """Walks the grid in order."""

    title = "Grid"
    finds_fronts = True
    exhaustive = True
    _done = 0

    @cached_property
    def _points(self) -> Floats:
        return self.space.grid()

    def ask(self) -> Floats:
        return self._points[self._done : self._done + _BATCH]

    def tell(self, scores: Floats, violation: Floats) -> None:
        self._done += len(scores)
