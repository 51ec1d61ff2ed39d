"""A series as it was read: a mean value for each of a run of intervals."""

import datetime as dt
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from h2opt.simulator.quantities import Quantity
from h2opt.simulator.series.clock import Floats, Seconds, to_index
from h2opt.simulator.series.source import Fill


class Doubt(str):
    """A note on something that may make the numbers wrong. `read_series` warns of these."""


class Steps(NamedTuple):
    """A step function: `values[i]` holds from `edges[i]` to `edges[i + 1]`. NaN is a gap."""

    edges: Seconds
    values: Floats

    @classmethod
    def join(cls, pieces: list[Self]) -> Self:
        """Pieces that follow one another, as one."""
        edges = [piece.edges[:-1] for piece in pieces] + [pieces[-1].edges[-1:]]
        return cls(np.concatenate(edges), np.concatenate([piece.values for piece in pieces]))

    def shifted(self, seconds: int) -> "Steps":
        return Steps(self.edges + seconds, self.values)

    def between(self, start: int, end: int) -> "Steps":
        """Exactly that span, with a gap where there is no record."""
        first = int(np.searchsorted(self.edges, start, side="right"))
        last = int(np.searchsorted(self.edges, end, side="left"))
        edges = np.concatenate([[start], self.edges[first:last], [end]])
        return Steps(edges, np.concatenate([[np.nan], self.values, [np.nan]])[first : last + 1])

    def known_span(self) -> tuple[int, int]:
        """From the first value to the end of the last."""
        known = np.flatnonzero(~np.isnan(self.values))
        return int(self.edges[known[0]]), int(self.edges[known[-1] + 1])

    def usual_step(self) -> int:
        """The median length of an interval, in seconds."""
        lengths = np.diff(self.edges)
        return int(np.partition(lengths, len(lengths) // 2)[len(lengths) // 2])

    def mean(self) -> float:
        """The mean over time, without the gaps."""
        known = ~np.isnan(self.values)
        return float(np.average(self.values[known], weights=np.diff(self.edges)[known]))

    def means_over(self, edges: Seconds) -> Floats:
        """The mean between each pair of `edges`, which begin and end where these steps do.

        Summing the overlaps, unlike differencing a running total, leaves a value that fills a
        whole step exactly as it was.
        """
        if np.array_equal(edges, self.edges):
            return self.values
        cuts = np.concatenate([self.edges[:-1], edges[:-1]])
        order = np.argsort(cuts, kind="stable")
        is_own = order < len(self.values)
        own, target = np.cumsum(is_own) - 1, np.maximum(np.cumsum(~is_own) - 1, 0)
        shares = np.diff(cuts[order], append=edges[-1]) / np.diff(edges)[target]
        parts = np.where(shares > 0, self.values[own] * shares, 0)  # A gap stays in its own steps.
        return np.bincount(target, parts).astype(np.float64, copy=False)


@dataclass(frozen=True, eq=False)
class Record:
    """One input in the product's unit, before it is aligned on a study's steps."""

    origin: str
    """One line: the file, its provider, the column and its unit."""
    notes: tuple[str, ...]
    """Each repair and each doubt, in plain words."""
    steps: Steps
    zone: dt.tzinfo
    quantity: Quantity | None = None
    unit: str = ""
    column: str | None = None
    currency: str | None = None
    """That of a price, if the file names one and no setting has converted it."""
    height_m: float | None = None
    """That of a wind speed, if the file states it."""
    repeat_year: bool | int = False
    max_gap_hours: float | None = None
    fill: Fill | None = None

    @property
    def series(self) -> pd.Series:
        """The values on a UTC index at interval starts, with gaps as NaN."""
        return pd.Series(self.steps.values, index=to_index(self.steps.edges[:-1]))
