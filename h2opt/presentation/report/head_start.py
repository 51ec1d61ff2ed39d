"""Simulates the explorer's grid during a search, which leaves a core idle between its batches.

The model keeps the totals, and the explorer finds them there. So a grid that is unfinished, or that
turns out to be another, costs time but cannot change the page.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from h2opt.definition.settings import SearchSettings
from h2opt.definition.variables import Floats
from h2opt.evaluation.runnable_study import RunnableStudy
from h2opt.evaluation.workers.parallel import may_overlap
from h2opt.presentation.report.explorer import declared_seconds, most_designs
from h2opt.presentation.report.grid_axes import grid_axes, grid_designs, tuned
from h2opt.simulator.compiled import LANES

# The end of the search waits for one such piece.
_PIECE_SECONDS = 0.1


@contextmanager
def head_start(study: RunnableStudy, settings: SearchSettings) -> Iterator[None]:
    """Work for the page until the block ends. After it, the study's model recalls its totals."""
    pieces, model = list(_pieces(study, settings)), study.model
    thread = ThreadPoolExecutor(1)
    try:
        for designs in pieces:  # An error is left for the explorer to meet again.
            thread.submit(model.evaluate, designs, len(next(iter(designs.values()))))
        yield
    finally:
        thread.shutdown(cancel_futures=True)
    if pieces:
        model.remember(model.memory)


def _pieces(study: RunnableStudy, settings: SearchSettings) -> Iterator[dict[str, Floats]]:
    """The grid, unless there is no core to spare, or it is tuned or thinned round the answer."""
    model = study.model
    has_gaps = settings.method != "grid" and may_overlap(model.plant, model.fixed, settings.n_jobs)
    if not (has_gaps and model.has_prices):
        return
    corner = {name: each.min for name, each in study.variables.items()}
    axes, thinning = grid_axes(study, corner, most_designs(study), what_if=True)
    if axes and not thinning and not tuned(study):
        designs = grid_designs(axes)
        size = LANES * max(int(_PIECE_SECONDS / declared_seconds(study) / LANES), 1)
        for first in range(0, len(designs[axes[0].name]), size):
            yield {name: column[first : first + size] for name, column in designs.items()}
