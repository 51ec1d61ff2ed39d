"""Physical totals kept from batch to batch, so that a change of price re-runs no physics."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2opt.simulator.plant import Columns

# Some 100 to 150 MB.
MOST_DESIGNS = 300_000


def blank_column(name: str, count: int) -> NDArray[Any]:
    """A column of totals with nothing in it yet."""
    return np.full(count, "", dtype=object) if name == "problem" else np.full(count, np.nan)


class _Shelf:
    """Totals in columns that double as they fill, and each design's row in them."""

    def __init__(self) -> None:
        self.rows: dict[bytes, int] = {}
        self.totals: Columns = {}
        self.last_batch: tuple[bytes, Columns] = b"", {}

    def add(self, keys: list[bytes], totals: Columns) -> None:
        first, last = len(self.rows), len(self.rows) + len(keys)
        for name in {**self.totals, **totals}:
            column = self.totals.get(name, blank_column(name, 0))
            if len(column) < last:
                column = np.append(column, blank_column(name, max(last - len(column), first)))
            if name in totals:
                column[first:last] = totals[name]
            self.totals[name] = column
        self.rows.update(zip(keys, range(first, last), strict=True))


class Memory:
    """The totals of the designs simulated so far. Once full, it keeps what it has.

    Dropping the oldest would be useless: a sweep asks for the same designs in the same order.
    """

    def __init__(self, most_designs: int = MOST_DESIGNS) -> None:
        self._room = most_designs
        self._shelves: dict[Hashable, _Shelf] = {}

    def totals(
        self,
        context: Hashable,
        points: NDArray[np.float64],
        simulate: Callable[[NDArray[np.intp]], Columns],
    ) -> Columns:
        """The totals of each row of `points`. `simulate` is given the rows that are new.

        `context` holds everything else that the totals depend on.
        """
        shelves = [self._shelves.setdefault(context, _Shelf())]
        points = np.ascontiguousarray(points)
        if shelves[0].last_batch[0] == points.tobytes():
            return {name: column.copy() for name, column in shelves[0].last_batch[1].items()}
        keys = points.view(f"V{points.itemsize * points.shape[1]}").ravel().tolist()
        if new := {key: row for row, key in enumerate(keys) if key not in shelves[0].rows}:
            if len(new) <= self._room:
                self._room -= len(new)
            else:
                shelves.append(_Shelf())
            shelves[-1].add(list(new), simulate(np.array(list(new.values()))))

        totals = {name: blank_column(name, len(keys)) for each in shelves for name in each.totals}
        for shelf in shelves:
            rows = np.array([shelf.rows.get(key, -1) for key in keys])
            for name, column in shelf.totals.items():
                np.copyto(totals[name], column[rows], where=rows >= 0)
        if not new:  # Asked for again, so probably a grid that will be asked for at every price.
            shelves[0].last_batch = points.tobytes(), {k: v.copy() for k, v in totals.items()}
        return totals
