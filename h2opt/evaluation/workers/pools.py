"""joblib's pools, for processes and for a cluster, held open from batch to batch."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import joblib

from h2opt.errors import H2optError
from h2opt.evaluation.workers.task import Task
from h2opt.simulator.plant import Columns, Plant


class Pool:
    """Workers that run tasks, and give their totals in order."""

    def __init__(self, backend: Any, size: int) -> None:
        self.size = size
        self.parallel = joblib.Parallel(
            size, backend, return_as="generator", pre_dispatch="all", batch_size=1, verbose=0
        )

    def run(self, plant: Plant[Any], tasks: Sequence[Task]) -> Iterable[Columns]:
        """The totals of each task, as they come in."""
        try:
            yield from self.call([partial(task.run, plant) for task in tasks])
        except BrokenExecutor:
            raise H2optError(
                f"A process died while it ran {plant.name}: it crashed, or ran out of memory. "
                "Run with n_jobs=1 to see where."
            ) from None

    def call(self, jobs: Sequence[Callable[[], Columns]]) -> Iterable[Columns]:
        """Start the jobs at once, and give what each returns."""
        results: Iterable[Columns] = self.parallel([(job, (), {}) for job in jobs])
        return results


@contextmanager
def process_pool(size: int) -> Iterator[Pool]:
    """So many processes on this machine."""
    pool = Pool("loky", size)
    with pool.parallel:
        yield pool
