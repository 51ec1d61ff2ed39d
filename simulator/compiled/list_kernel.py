"""The loop over designs and time for a plant that is a list of components. See views.py."""

import re
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_features
from numba.core.errors import NumbaError
from numpy.typing import NDArray

from h2opt.errors import H2optError, unknown
from h2opt.simulator.compiled.functions import OPTIONS, inlined
from h2opt.simulator.compiled.kernel import Array, compiled
from h2opt.simulator.compiled.lanes import LANES, Lanes
from h2opt.simulator.compiled.outline import globals_read
from h2opt.simulator.compiled.views import Interpreted, Layout, opener, places, size, view_type

_LIBRARIES = ("h2opt", "numba", "numpy")
_CACHE_LINE = 64

# A plant's own parts, which `ListKernel` fills in.
opened: Any = None
start: Any = None
step: Any = None


class Lists(NamedTuple):
    """Which components a batch has, in what order.

    A row of `words` holds where each list begins and ends, and then the lists' entries. Each step
    takes the row that `order_by_step` gives it. `table` has all the components' tables.
    """

    words: NDArray[np.int64]
    order_by_step: NDArray[np.int64]
    table: Array


def _run(kept: Any, series: Any, lists: Any, trace: Any, traced: Any, summed: Any) -> None:
    for block in range(len(kept)):
        own = kept[block]
        start(opened(own, series[0], lists.words[0], lists.table))
        for t in range(len(series)):
            step(opened(own, series[t], lists.words[lists.order_by_step[t]], lists.table))
            if len(trace):
                for column in range(len(traced)):
                    trace[column, t] = own[traced[column], 0]
                for field in summed:
                    own[field, 0] = 0.0


class ListKernel:
    """Runs `start(plant)` and then `step(plant)` over time, for `width` designs at once.

    A design is a row with all the `kept` numbers of the plant and then of each component.
    """

    def __init__(
        self,
        title: str,
        layout: Layout,
        start: Callable[[Any], None],
        step: Callable[[Any], None],
        width: int | None = None,
    ) -> None:
        self._layout, self._width = layout, (width := width or _usual_width())
        self._element = Lanes(width) if width > 1 else numba.float64
        for _, function in _users_functions(layout):
            _inline(function)

        def interpreted(kept: Array, series: Array, words: Any, table: Array) -> Interpreted:
            scratch = np.zeros((size(layout.scratch), kept.shape[1]))
            arrays = {"kept": kept, "series": series, "words": words, "table": table}
            return Interpreted(layout, scratch=scratch, **arrays)

        def loop(view: Any) -> Any:
            names = {**globals(), "opened": view, "start": start, "step": step}
            return compiled(FunctionType(_run.__code__, names), title, reads=(layout, width))

        self._run, self._interpret = loop(opener(layout, self._element)), loop(interpreted)

    def totals(self, designs: Array, series: Array, lists: Lists) -> Array:
        """Each design's row after the last step."""
        none = np.empty(0, np.int64)
        return self._run_blocks(designs, series, lists, np.empty((0, 0)), none, none)

    def trace(self, design: Array, series: Array, lists: Lists, traced: Any, summed: Any) -> Array:
        """A row for each `traced` number of one design, after each step. Sums start each at 0."""
        trace, fields = np.empty((len(traced), len(series))), (traced, summed)
        self._run_blocks(design, series, lists, trace, *(np.array(e, np.int64) for e in fields))
        return trace

    def _run_blocks(self, designs: Array, *arguments: Any) -> Array:
        count, fields = designs.shape
        run, width = (
            (self._interpret, count) if numba.config.DISABLE_JIT else (self._run, self._width)
        )
        padded = designs[np.minimum(np.arange(count + -count % width), count - 1)]
        kept = _aligned(padded.size).reshape(-1, fields, width)
        kept[:] = padded.reshape(-1, width, fields).transpose(0, 2, 1)
        try:
            run(kept, *arguments)
        except NumbaError:
            for mistake in self._mistakes():
                raise H2optError(mistake) from None
            raise
        return kept.transpose(0, 2, 1).reshape(-1, fields)[:count]

    def _mistakes(self) -> Iterator[str]:
        """What is wrong with a user's functions, each compiled alone."""
        plant = view_type(self._layout, self._element)
        for layout, function in _users_functions(self._layout):
            is_plants = layout is self._layout
            own = (plant, self._element) if is_plants else (view_type(layout, self._element), plant)
            try:
                alone = numba.njit(own, **OPTIONS)(function)
            except (NumbaError, TypeError) as error:
                yield _in_short(error, function, (layout, self._layout))
            else:
                result = alone.nopython_signatures[0].return_type
                if is_plants and not isinstance(result, Lanes | numba.types.Number):
                    yield f"{_place(function)}: {function.__name__} must return one number."


def _usual_width() -> int:
    """Two registers' worth. With more, so long a step spills them and outgrows the code cache."""
    features = numba.config.CPU_FEATURES
    if features is None:
        features = get_host_cpu_features().flatten()
    return LANES if "+avx512f" in features else LANES // 2


def _aligned(count: int) -> Array:
    """Memory in which no vector straddles two cache lines, which costs a fifth of the time."""
    memory = np.empty(count + _CACHE_LINE // 8)
    return memory[-memory.ctypes.data % _CACHE_LINE // 8 :][:count]


def _is_users(thing: Any) -> bool:
    is_function = isinstance(thing, FunctionType)
    return is_function and str(thing.__module__).partition(".")[0] not in _LIBRARIES


def _users_functions(layout: Layout) -> Iterator[tuple[Layout, Any]]:
    for each in layout, *layout.kinds:
        yield from ((each, function) for _, function in each.functions if _is_users(function))


def _inline(function: Any, done: set[Any] = set()) -> None:  # noqa: B006, as it is for the process.
    """Let a kernel call a user's plain function, and those that it calls."""
    if function not in done:
        done.add(inlined(function))
        for each in filter(_is_users, globals_read(function)):
            _inline(each)


def _place(function: Any, line: int | None = None) -> str:
    code = function.__code__
    return f"{code.co_filename}, line {line or code.co_firstlineno}"


def _in_short(error: Exception, function: Any, layouts: tuple[Layout, ...]) -> str:
    """The line that the compiler refused, and why, without its pages of detail."""
    text, file = re.sub(r"\x1b\[\d+m", "", str(error)), function.__code__.co_filename
    name = re.escape(file.replace("\\", "/").rpartition("/")[2])
    lines = re.findall(rf'{name}(?:", line | \()(\d+)', text)
    reason = (
        "it cannot be compiled. A step may use + - * /, comparisons, & | ~ and the functions of "
        "h2opt.kinds, as each value holds many designs"
    )
    if found := re.search(r"(?:Unknown attribute '|Cannot resolve setattr: \(.*\)\.)(\w+)", text):
        known = [name for each in layouts for name in places(each)]
        reason = str(unknown("name", found[1], known, "Declare it in the kind.")).rstrip(".")
    elif found := re.search(r"name '\w+' is not defined|\w+ is an input, and cannot be set", text):
        reason = found[0]
    elif "<class 'bool'>" in text:
        reason = "a value holds many designs, so write where(test, a, b) for `if`, and & for `and`"
    elif isinstance(error, TypeError):
        reason = "it must take two arguments"
    place = _place(function, int(lines[0]) if lines else None)
    return f"{place}, in {function.__name__}: {reason}{'' if reason.endswith('?') else '.'}"
