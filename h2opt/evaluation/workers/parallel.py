"""Running a batch's physics on several cores, or on a cluster."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np

from h2opt.errors import H2optError
from h2opt.evaluation.workers.cores import usable_cores
from h2opt.evaluation.workers.task import Task
from h2opt.evaluation.workers.threads import Threads, thread_pool
from h2opt.simulator.compiled import LANES
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Plant

if TYPE_CHECKING:
    from h2opt.evaluation.workers.pools import Pool

# Less work than this is done before another thread has woken up.
_INLINE_SECONDS = 0.005
# Short enough for progress and Ctrl-C to be prompt.
_TASK_SECONDS = 0.5
_TASK_DESIGNS = 16_384


class _Workers(ExitStack):
    """A cluster, or else this machine's pools, each started when it is first needed."""

    def __init__(self) -> None:
        super().__init__()
        self.cluster: Pool | None = None
        self._threads: dict[int, Threads] = {}
        self._processes: dict[int, Pool] = {}

    def threads(self, n_jobs: int) -> Threads:
        if n_jobs not in self._threads:
            self._threads[n_jobs] = self.enter_context(thread_pool(_cores(n_jobs)))
        return self._threads[n_jobs]

    def processes(self, n_jobs: int) -> "Pool":
        if n_jobs not in self._processes:
            from h2opt.evaluation.workers.pools import process_pool

            self._processes[n_jobs] = self.enter_context(process_pool(_cores(n_jobs)))
        return self._processes[n_jobs]


def _cores(n_jobs: int) -> int:
    return int(n_jobs if n_jobs > 0 else max(usable_cores() + 1 + n_jobs, 1))


_KEPT: ContextVar[_Workers | None] = ContextVar("workers", default=None)


@contextmanager
def keep_workers(cluster: Any = None) -> Iterator[None]:
    """Let every batch inside share its workers: those of a Dask cluster, if one is given."""
    if cluster is None and _KEPT.get() is not None:
        yield
        return
    with _Workers() as workers:
        if cluster is not None:
            if not find_spec("distributed"):
                raise H2optError("cluster: Dask is not installed. Run: pip install distributed")
            from h2opt.evaluation.workers.cluster import connect

            workers.cluster = workers.enter_context(connect(cluster))
        token = _KEPT.set(workers)
        try:
            yield
        finally:
            _KEPT.reset(token)


def design_seconds(plant: Plant[Any], values: Values, steps: int) -> float:
    """Roughly what one design costs."""
    return plant.effort(values)[0] * max(steps, 1)


def may_overlap(plant: Plant[Any], values: Values, n_jobs: int) -> bool:
    """Whether a thread of this machine may simulate the plant beside a search.

    Only a kernel may: a long solve in that thread could not be interrupted.
    """
    is_kernel = plant.parallel == "threads" and plant.effort(values)[1] == LANES
    return is_kernel and _cores(n_jobs) > 1 and not getattr(_KEPT.get(), "cluster", None)


def run_tasks(
    plant: Plant[Any], groups: Sequence[Task], *, steps: int, n_jobs: int
) -> Iterator[tuple[Any, Columns]]:
    """The rows and totals of every part of the work. How it is split cannot change a result."""
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, int | np.integer) or n_jobs == 0:
        raise H2optError("n_jobs: give a number of cores, or -1 for all of them.")
    # Kernels release the GIL and run in blocks of lanes. A user's function may do neither.
    kind, block = plant.parallel, plant.effort(groups[0].values)[1]
    each = design_seconds(plant, groups[0].values, steps)
    seconds = each * sum(max(group.values.count, block) for group in groups)

    with _Workers() as unkept:
        workers = _KEPT.get() or unkept
        pool: Pool | Threads | None = workers.cluster
        if pool is None and kind and n_jobs != 1 and seconds > _INLINE_SECONDS:
            pool = workers.threads(n_jobs) if kind == "threads" else workers.processes(n_jobs)
        shares = pool.size if pool else 1
        tasks = [task for group in groups for task in _split(group, each, shares, block)]
        if pool and (workers.cluster or min(shares, len(tasks)) > 1):
            results = pool.run(plant, tasks)
        else:
            results = (task.run(plant) for task in tasks)
        for task, totals in zip(tasks, results, strict=True):
            yield task.rows, totals


def _split(group: Task, seconds_each: float, workers: int, block: int) -> Iterator[Task]:
    """Whole blocks of designs, in equal shares for the workers."""
    count = group.values.count
    most = min(_TASK_SECONDS / seconds_each, _TASK_DESIGNS)
    pieces = workers * math.ceil(count / most / workers)
    size = block * math.ceil(count / pieces / block)
    if size >= count:
        yield group
        return
    for first in range(0, count, size):
        part = np.arange(first, min(first + size, count))
        yield Task(group.rows[part], group.site, group.values.take(part))
