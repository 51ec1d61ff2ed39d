"""Starting each store with what it ends with, because the appraisal repeats the period.

The last twelfth of the period is run first, from empty. Most stores fill or empty in that time, so
the level that it ends at is already the one sought, and a single whole run proves it. Only the
designs for which it is not are run again. No guess of the user's enters, so none can matter.
A store so large that it creeps towards its level over many periods is taken there by `_Creep`.
"""

from collections.abc import Callable, Sequence
from operator import attrgetter
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from h2opt.simulator.arithmetic import ratio
from h2opt.simulator.compiled import Array, Kernel, Real, column_of, stack, unstack
from h2opt.simulator.compiled.kernel import Flows, State
from h2opt.simulator.components.component import Needs
from h2opt.simulator.parameters import ASSUMED, Values, topic
from h2opt.simulator.parameters import Parameter as P

# fmt: off
START = topic(
    "Store",
    P("store_start", "cyclic", "", "Start with what the period ends with, or with the initial_ "
      "parameters", choices=("cyclic", "given")),
    source=ASSUMED,
)
# fmt: on

_WARM_UP_SHARE = 1 / 12
# A store that gains no more than this share of what passes through it counts as cyclic. A loss
# never does: it would be demand met from nothing.
_GAIN_ALLOWED = 1e-4
_ROUNDING = 1e-12
# A store that hovers where its electrolyser stops may end up to this share low by chance.
_CHANCE = 2e-3
_USUAL_RUNS, _MOST_RUNS = 5, 20


class Stock(NamedTuple):
    """One store of a kernel, by the dotted paths of its fields, with its least and most content."""

    initial: str
    """In the design record."""
    level: str
    """In the state record."""
    inflow: str
    """In the flows record."""
    low: Real
    high: Real
    hovers: bool = False
    """Whether its rule stops short of full, so that runs which meet there differ by chance."""


class Outcome(NamedTuple):
    """A run's row for each design: each store's last content and its inflow, and all its totals."""

    ends: Array
    inflow: Array
    totals: Array


class _Creep:
    """Closes in on a small gain by secants, or by halving where one leaves the known bracket."""

    def __init__(self, low: Array, high: Array) -> None:
        self._below, self._above = low.copy(), high.copy()
        self._start, self._gain = np.zeros((2, *low.shape))

    def next_start(
        self, rows: NDArray[np.intp], start: Array, gain: Array, inflow: Array
    ) -> tuple[Array, Array]:
        """Record a run. Also returns by how much the gain falls for each unit more at the start."""
        moved, excess = start - self._start[rows], gain - _CHANCE / 8 * inflow
        fall = ratio((self._gain[rows] - gain) * np.sign(moved), np.abs(moved), 0.0)
        self._start[rows], self._gain[rows] = start, gain
        self._below[rows] = below = np.maximum(self._below[rows], np.where(gain > 0, start, 0))
        self._above[rows] = above = np.minimum(self._above[rows], np.where(gain < 0, start, np.inf))
        secant = start + ratio(excess, fall, 0.0)
        return np.where((below < secant) & (secant < above), secant, (below + above) / 2), fall


def settle(
    kernel: Kernel[State, Flows],
    design: tuple[Any, ...],
    stocks: Sequence[Stock],
    series: Array,
    tables: Any,
    v: Values,
) -> tuple[Any, State, Flows]:
    """The designs with the stocks that `store_start` gives them, their last states and totals."""
    rows = stack(design, v.count)
    if v.store_start == "given":
        return design, *kernel.totals(rows, series, tables)
    records: list[Any] = []

    def run(designs: Array, first_step: int) -> Outcome:
        last, sums = kernel.totals(designs, series[first_step:], tables)
        records[:] = type(last), type(sums)
        ends = np.column_stack([attrgetter(each.level)(last) for each in stocks])
        inflow = np.column_stack([attrgetter(each.inflow)(sums) for each in stocks])
        return Outcome(ends, inflow, stack((last, sums), len(designs)))

    columns = [column_of(type(design), each.initial) for each in stocks]
    rows, totals = cyclic(run, rows, columns, stocks, len(series))
    return *unstack(rows, type(design)), *unstack(totals, *records)


def cyclic(
    simulate: Callable[[Array, int], Outcome],
    rows: Array,
    columns: Sequence[int],
    stocks: Sequence[Stock],
    steps: int,
) -> tuple[Array, Array]:
    """The designs with a cyclic start in these columns of their rows, and their totals.

    `simulate` runs some rows from a step to the end.
    """
    count = len(rows)
    low, high = (stack(list(map(attrgetter(at), stocks)), count) for at in ("low", "high"))
    rows[:, columns] = low
    ends, inflow, _ = simulate(rows, steps - max(int(steps * _WARM_UP_SHARE), 1))
    # To end a little high, which needs no second run, start a little low.
    is_hovering = (ends > (low + high) / 2) & [each.hovers for each in stocks]
    below = is_hovering * _GAIN_ALLOWED / 2 * (inflow / _WARM_UP_SHARE)
    rows[:, columns] = np.clip(ends - below, low, high)

    open_rows, least_miss = np.arange(count), np.full(count, np.inf)
    best_rows, best = rows.copy(), np.empty((count, 0))
    allowed, creep = np.full(count, _GAIN_ALLOWED), _Creep(low, high)
    creeps = np.zeros(low.shape, bool)
    for run in range(_MOST_RUNS):
        ends, inflow, found = simulate(rows[open_rows], 0)
        start, limits = rows[open_rows][:, columns], (low[open_rows], high[open_rows])
        gain = ends - start
        miss = _miss(gain, inflow, limits[1])
        best = best if best.size else found.copy()
        better = miss < least_miss[open_rows]
        kept = open_rows[better]
        least_miss[kept], best[kept], best_rows[kept] = miss[better], found[better], rows[kept]
        is_open = miss > (allowed if run < _USUAL_RUNS else _CHANCE / 4)
        if not is_open.any():
            break

        is_first = run == 0
        by_chance = (gain < 0) & (gain > -(2 * _GAIN_ALLOWED if is_first else _CHANCE) * inflow)
        if run == 1:  # A store that still drifts would go on to its limit.
            ends = np.where(by_chance | (gain == 0), ends, np.where(gain > 0, *limits[::-1]))
        margin = np.maximum(_GAIN_ALLOWED / 2 * inflow, 0 if is_first else -2 * gain)
        nearer, fall = creep.next_start(open_rows, start, gain, inflow)
        if run == _USUAL_RUNS - 1:
            creeps[open_rows] = (gain != 0) & (fall < 1) & [not each.hovers for each in stocks]
            # The fraction of a miss is its size, whether it is a gain or a loss.
            is_open &= creeps[open_rows].any(axis=1) & (least_miss[open_rows] % 1 > _CHANCE)
        nearer = np.where(creeps[open_rows], nearer, ends - by_chance * margin)
        rows[open_rows[:, None], columns] = np.clip(nearer, *limits)
        allowed = np.where(by_chance.any(axis=1) & (not is_first), 2 * _CHANCE, _GAIN_ALLOWED)
        open_rows, allowed = open_rows[is_open], allowed[is_open]
        if not len(open_rows):
            break
    return best_rows, best


def trace(
    kernel: Kernel[State, Flows],
    design: tuple[Any, ...],
    stocks: Sequence[Stock],
    series: Array,
    tables: Any,
    v: Values,
) -> tuple[State, Flows]:
    """One design's steps, from the start that `settle` gives it."""
    settled = settle(kernel, design, stocks, series, tables, v)[0]
    return kernel.trace(stack(settled, 1), series, tables)


def if_given(*names: str) -> Needs:
    """For a component's `needs`: parameters that a cyclic start does not read."""
    return MappingProxyType(dict.fromkeys(names, ("store_start", "given")))


def _miss(gain: Array, inflow: Array, high: Array) -> Array:
    """How far each design's worst store is from cyclic. Any loss is worse than any gain."""
    size = np.maximum(inflow + np.abs(gain), np.finfo(float).tiny)
    is_loss = gain < -_ROUNDING * (high + inflow)
    share = np.where(np.abs(gain) > _ROUNDING * high, np.abs(gain) / size, 0.0)
    return np.asarray((share + is_loss).max(axis=1))
