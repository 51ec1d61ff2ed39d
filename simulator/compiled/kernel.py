"""A plant's step, compiled into the loop over designs and time, and cached on disk."""

import hashlib
import inspect
import logging
import threading
from collections import namedtuple
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, Generic, TypeAlias, TypeVar

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from h2opt.simulator.compiled.functions import OPTIONS
from h2opt.simulator.compiled.interrupts import uninterrupted
from h2opt.simulator.compiled.lanes import LANES
from h2opt.simulator.compiled.loop import loop_for
from h2opt.simulator.compiled.outline import outline
from h2opt.simulator.compiled.quick_cache import skip_compiler_on_load
from h2opt.simulator.compiled.records import flatten, unflatten, width

Array: TypeAlias = NDArray[np.float64]
Flows = TypeVar("Flows", bound=tuple[Any, ...])
State = TypeVar("State", bound=tuple[Any, ...])

_SHARED_FOLDERS = [Path(__file__).parent, Path(__file__).parent.parent / "components"]
_FIRST_CALL = threading.Lock()


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says why the first run is slow. A kernel found in the cache raises no event."""

    def __init__(self, dispatcher: Any, title: str) -> None:
        self._dispatcher, self._title = dispatcher, title

    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"] is self._dispatcher:
            logging.getLogger("h2opt").warning(
                "Compiling %s for this machine. Later runs skip this.", self._title
            )

    def on_end(self, compilation: Any) -> None:
        pass


def _digest(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes()).digest() if file.is_file() else b""


_SHARED_AT_IMPORT = {
    file: _digest(file) for folder in _SHARED_FOLDERS for file in sorted(folder.rglob("*.py"))
}


def _fingerprint(files: Iterable[Path]) -> str:
    """Of the code that is loaded. A shared file that has changed since may be either version."""
    now = {file: _digest(file) for file in sorted(files)}
    pairs = (digest + _SHARED_AT_IMPORT.get(file, b"") for file, digest in now.items())
    return hashlib.sha256(b"".join(pairs)).hexdigest()[:12]


def compiled(
    function: Callable[..., Any], title: str, uses: Iterable[Path] = (), reads: Any = ()
) -> Any:
    """A function compiled on first use, cached on disk, and run without the GIL.

    It may not allocate arrays. numba's cache watches only the function's own file, so its
    `outline` and the sources in `uses` go into the cache's name: an edit must never run stale. The
    sources are read now, at import, because by the first call an upgrade may have replaced them.
    `reads` is whatever else decides its code.
    """
    sources = {Path(inspect.getfile(function)), *Path(__file__).parent.glob("*.py"), *uses}
    name, dispatcher = f"{function.__name__}_{_fingerprint(sources)}", None

    def call(*arguments: Any) -> Any:
        nonlocal dispatcher
        if numba.config.DISABLE_JIT:
            with np.errstate(all="ignore"):
                return function(*arguments)
        if dispatcher is not None:
            return dispatcher(*arguments)
        with _FIRST_CALL, uninterrupted():
            if dispatcher is None:
                made_of = outline(lambda: (function, reads)).encode()
                function.__qualname__ = name + hashlib.sha256(made_of).hexdigest()[:12]
                try:
                    fresh = numba.njit(function, cache=True, nogil=True, **OPTIONS)
                except RuntimeError:  # No folder is writable: compile on every start.
                    fresh = numba.njit(function, nogil=True, **OPTIONS)
                skip_compiler_on_load(fresh)
                with event.install_listener("numba:compile", _Announcer(fresh, title)):
                    fresh.compile(tuple(map(numba.typeof, arguments)))
                dispatcher = fresh
        return dispatcher(*arguments)

    return call


def joined(name: str, *records: Any, module: str) -> Any:
    """A named tuple with the fields of several, for a record that is to stay flat."""
    return namedtuple(name, [field for each in records for field in each._fields], module=module)


def stack(record: Sequence[Any], count: int) -> Array:
    """A record's fields as the columns of `count` rows, repeating those that are single numbers."""
    fields = flatten(record)
    rows = np.empty((count, len(fields)))
    for column, field in enumerate(fields):
        rows[:, column] = field
    return rows


def unstack(rows: Array, *records: Any) -> Any:
    """The reverse of `stack`: these kinds of record, end to end, with an array in each field."""
    columns = iter(np.ascontiguousarray(rows.T))
    return [unflatten(each, columns) for each in records]


class Kernel(Generic[State, Flows]):
    """Runs a plant's step over time, for `LANES` designs at once.

    The four records are named tuples of `Real`s, or of other such records, as a plant's design
    is of its components'. `design` holds what is constant for a design, `now` the inputs of one
    step, `state` what a step hands to the next, and `flows` what it reports, which the kernel sums.
    `start(design, now) -> state` and `step(design, state, now, tables) -> (state, flows)` are
    `inlined` functions. `tables` is a tuple of arrays that all designs share, such as curves.
    Designs and inputs arrive as `stack`ed rows.
    """

    def __init__(
        self,
        title: str,
        *,
        design: type[tuple[Any, ...]],
        now: type[tuple[Any, ...]],
        state: type[State],
        flows: type[Flows],
        start: Callable[..., State],
        step: Callable[..., tuple[State, Flows]],
    ) -> None:
        run = loop_for(design=design, now=now, flows=flows, start=start, step=step)
        own = Path(inspect.getfile(step)).parent.glob("*.py")
        self._run = compiled(run, title, [*_SHARED_AT_IMPORT, *own])
        self._design, self._now, self._start, self._step = design, now, start, step
        self._state, self._flows = state, flows
        self._width = width(flows) + width(state)

    def totals(self, designs: Array, series: Array, tables: Any) -> tuple[State, Flows]:
        """Each design's last state, and its flows summed over time."""
        totals = self._run_blocks(designs, series, tables, np.empty((0, self._width)))
        return self._unstack(totals)

    def trace(self, design: Array, series: Array, tables: Any) -> tuple[State, Flows]:
        """One design's flows in each step, and its state after each."""
        trace = np.empty((len(series), self._width))
        self._run_blocks(design, series, tables, trace)
        return self._unstack(trace)

    def totals_one_by_one(self, designs: Array, series: Array, tables: Any) -> tuple[State, Flows]:
        """`totals` from the same step compiled for single numbers: the benchmarks' yardstick."""
        totals = np.zeros((len(designs), self._width))
        self._run(designs, series, tables, totals, np.empty((0, self._width)))
        return self._unstack(totals)

    def _run_blocks(self, designs: Array, series: Array, tables: Any, trace: Array) -> Array:
        if numba.config.DISABLE_JIT:
            return self._interpret(designs, series, tables, trace)
        count, fields = designs.shape
        padded = designs[np.minimum(np.arange(count + -count % LANES), count - 1)]
        blocks = np.ascontiguousarray(padded.reshape(-1, LANES, fields).transpose(0, 2, 1))
        totals = np.zeros((len(blocks), self._width, LANES))
        self._run(blocks, series, tables, totals, trace)
        return totals.transpose(0, 2, 1).reshape(-1, self._width)[:count]

    @np.errstate(all="ignore")
    def _interpret(self, designs: Array, series: Array, tables: Any, trace: Array) -> Array:
        """The same loop in NumPy, for NUMBA_DISABLE_JIT: slow, but a debugger can follow it."""
        count, (constants,) = len(designs), unstack(designs, self._design)
        first = self._start(constants, unflatten(self._now, iter(series[0])))
        held, total = stack(first, count), np.zeros((count, width(self._flows)))
        for t, row in enumerate(series):
            now = unflatten(self._now, iter(row))
            after, moved = self._step(constants, *unstack(held, self._state), now, tables)
            held, amounts = stack(after, count), stack(moved, count)
            total += amounts
            if len(trace):
                trace[t] = np.append(amounts[0], held[0])
        return np.hstack([total, held])

    def _unstack(self, rows: Array) -> tuple[State, Flows]:
        # A comparison turns NaN into a plain "no", so the fields that look sound are not.
        rows[np.isnan(rows).any(axis=1)] = np.nan
        flows, state = unstack(rows, self._flows, self._state)
        return state, flows
