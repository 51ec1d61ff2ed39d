"""Draws a result's PNG files in a second process, which loads matplotlib while the search runs.

Loading and drawing take longer than the river's search. Charts go to the process as plain
data. Without it, or if it fails for any reason, they are drawn here.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING

from h2opt.evaluation.workers.cores import usable_cores

if TYPE_CHECKING:
    from h2opt.presentation.report.charts import Lines

_WAITING: ContextVar["subprocess.Popen[bytes] | None"] = ContextVar("painter", default=None)
# The same path as ours, whatever the working folder holds.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"


@contextmanager
def painter_waiting() -> Iterator[None]:
    """Have the process ready for one call of `start_painting` inside."""
    process = None
    if _is_worth_a_process():
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            )
    token = _WAITING.set(process)
    try:
        yield
    finally:
        _WAITING.reset(token)
        if process:
            with suppress(OSError), process:
                process.kill()


def _is_worth_a_process() -> bool:
    return "matplotlib" not in sys.modules and usable_cores() > 1


def start_painting(charts: Mapping[str, "Lines"], byline: str) -> Callable[[], dict[str, bytes]]:
    """Start on some charts. The function returned waits, and gives each one's PNG."""
    process = _WAITING.get()
    if process and process.stdin:
        with suppress(OSError):
            pickle.dump((charts, byline), process.stdin)
            process.stdin.flush()

    def finish() -> dict[str, bytes]:
        if process and process.stdout:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                return dict(pickle.load(process.stdout))
        return _paint(charts, byline)

    return finish


def _paint(charts: Mapping[str, "Lines"], byline: str) -> dict[str, bytes]:
    from h2opt.presentation.drawing import png

    return {name: png(chart, byline) for name, chart in charts.items()}


def _serve() -> None:
    import gc

    gc.disable()
    import numpy as np

    from h2opt.presentation.report.charts import Line, Lines

    # A first figure loads the fonts and the backend.
    _paint({"": Lines("a", "b", "c", [Line("d", np.arange(2.0), np.arange(2.0))])}, "e")
    pickle.dump(_paint(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
    sys.stdout.buffer.flush()
