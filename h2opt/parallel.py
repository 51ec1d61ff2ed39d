"""Running a batch's physics on several cores, through joblib."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from h2opt.errors import H2optError
from h2opt.simulator.compiled import LANES
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Plant

# A joblib call costs about 10 ms however little it does.
_INLINE_SECONDS = 0.025
# Short enough for progress and Ctrl-C to be prompt.
_TASK_SECONDS = 0.5
_TASK_DESIGNS = 16_384


class Task(NamedTuple):
    """Designs that share a site, and their rows in the batch. `site` prepares it when called."""

    rows: Any
    site: Callable[[], Any]
    values: Values


def _run(plant: Plant[Any], task: Task) -> Columns:
    return plant.run(task.site(), task.values)


def run_tasks(
    plant: Plant[Any], groups: Sequence[Task], *, steps: int, n_jobs: int
) -> Iterator[tuple[Any, Columns]]:
    """The rows and totals of every part of the work. How it is split cannot change a result."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, int | np.integer) or n_jobs == 0:
        raise H2optError("n_jobs: give a number of cores, or -1 for all of them.")
    design_seconds = plant.seconds_per_step * max(steps, 1)
    seconds = design_seconds * sum(max(group.values.count, LANES) for group in groups)
    workers = 1
    if n_jobs != 1 and seconds > _INLINE_SECONDS:
        import joblib

        workers = joblib.effective_n_jobs(n_jobs)

    tasks = [task for group in groups for task in _split(group, design_seconds, workers)]
    if workers == 1 or len(tasks) == 1:
        results = (_run(plant, task) for task in tasks)
    else:
        # Threads suffice, because kernels release the GIL.
        pool = joblib.Parallel(
            n_jobs=min(workers, len(tasks)), prefer="threads", return_as="generator"
        )
        results = pool(joblib.delayed(_run)(plant, task) for task in tasks)
    for task, totals in zip(tasks, results, strict=True):
        yield task.rows, totals


def _split(group: Task, design_seconds: float, workers: int) -> Iterator[Task]:
    """Whole blocks of lanes, in equal shares for the workers."""
    count = group.values.count
    most = min(_TASK_SECONDS / design_seconds, _TASK_DESIGNS)
    pieces = workers * math.ceil(count / most / workers)
    size = LANES * math.ceil(count / pieces / LANES)
    for first in range(0, count, size):
        part = np.arange(first, min(first + size, count))
        yield Task(group.rows[part], group.site, group.values.take(part))
