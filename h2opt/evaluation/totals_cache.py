"""Physical totals kept from batch to batch, so that a change of price re-runs no physics."""

import threading
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from h2opt.simulator.plant import Columns

# Some 100 to 150 MB.
MOST_DESIGNS = 300_000
"""A design over its life counts once for each of its runs."""
# Of those, how many a study keeps on the chance that a sweep follows.
_MOST_NOTED = 50_000


def blank_column(name: str, count: int, like: Any = 0.0) -> NDArray[Any]:
    """A column of totals with nothing in it yet, and as many runs for each design as `like`."""
    shape = (count, *np.shape(like)[1:])
    return np.full(shape, "", dtype=object) if name == "problem" else np.full(shape, np.nan)


def _size(totals: Columns) -> int:
    return max(map(np.size, totals.values()))


def _keys(points: NDArray[np.float64]) -> list[bytes]:
    points = np.ascontiguousarray(points)
    return list(points.view(f"V{points.itemsize * points.shape[1]}").ravel().tolist())


class _Shelf:
    """Totals in columns that double as they fill, and each design's row in them."""

    def __init__(self) -> None:
        self.rows: dict[bytes, int] = {}
        self.totals: Columns = {}
        self.last_batch: tuple[bytes, Columns] = b"", {}

    def lacks(self, keys: list[bytes]) -> dict[bytes, int]:
        return {key: row for row, key in enumerate(keys) if key not in self.rows}

    def add(self, keys: list[bytes], totals: Columns) -> None:
        first, last = len(self.rows), len(self.rows) + len(keys)
        for name, like in {**self.totals, **totals}.items():
            column = self.totals.get(name, blank_column(name, 0, like))
            if len(column) < last:
                more = blank_column(name, max(last - len(column), first), like)
                column = np.concatenate([column, more])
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
        self._noted: dict[Hashable, list[tuple[NDArray[np.float64], Columns]]] = {}
        self._room_to_note = _MOST_NOTED
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Memory, ()  # A worker needs none of it.

    def note(self, context: Hashable, points: NDArray[np.float64], totals: Columns) -> None:
        """Keep totals that were simulated anyway. They are indexed only if they are asked for."""
        with self._lock:
            if (size := _size(totals)) <= min(self._room, self._room_to_note):
                self._room -= size
                self._room_to_note -= size
                copies = {name: column.copy() for name, column in totals.items()}
                self._noted.setdefault(context, []).append((points, copies))

    def totals(
        self,
        context: Hashable,
        points: NDArray[np.float64],
        simulate: Callable[[NDArray[np.intp]], Columns],
    ) -> Columns:
        """The totals of each row of `points`. `simulate` is given the rows that are new.

        `context` holds everything else that the totals depend on.
        """
        with self._lock:
            shelf = self._shelves.setdefault(context, _Shelf())
            for noted, totals in self._noted.pop(context, ()):
                if new := shelf.lacks(_keys(noted)):
                    rows = list(new.values())
                    shelf.add(list(new), {name: column[rows] for name, column in totals.items()})
            return self._fetch(shelf, points, simulate)

    def _fetch(
        self,
        kept: _Shelf,
        points: NDArray[np.float64],
        simulate: Callable[[NDArray[np.intp]], Columns],
    ) -> Columns:
        shelves = [kept]
        if kept.last_batch[0] == points.tobytes():
            return {name: column.copy() for name, column in kept.last_batch[1].items()}
        keys = _keys(points)
        if new := kept.lacks(keys):
            found = simulate(np.array(list(new.values())))
            if _size(found) <= self._room:
                self._room -= _size(found)
            else:
                shelves.append(_Shelf())
            shelves[-1].add(list(new), found)

        known = {name: column for each in shelves for name, column in each.totals.items()}
        totals = {name: blank_column(name, len(keys), like) for name, like in known.items()}
        for shelf in shelves:
            rows = np.array([shelf.rows.get(key, -1) for key in keys])
            for name, column in shelf.totals.items():
                np.copyto(totals[name].T, column[rows].T, where=rows >= 0)
        if not new:  # Asked for again, so probably a grid that will be asked for at every price.
            kept.last_batch = points.tobytes(), {k: v.copy() for k, v in totals.items()}
        return totals
