"""This machine's threads. joblib is left out, as importing it takes a tenth of a search."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from h2opt.evaluation.workers.task import Task
from h2opt.simulator.plant import Columns, Plant


class Threads:
    """Runs the tasks of a plant that releases the GIL."""

    def __init__(self, executor: ThreadPoolExecutor, size: int) -> None:
        self._executor, self.size = executor, size

    def run(self, plant: Plant[Any], tasks: Sequence[Task]) -> Iterable[Columns]:
        """The totals of each task in order. After an error, those not yet begun are dropped."""
        # The first share is the largest: doing it here hides the hand-over of the others.
        here = int(len(tasks) <= self.size)
        waiting = [self._executor.submit(task.run, plant) for task in tasks[here:]][::-1]
        try:
            yield from (task.run(plant) for task in tasks[:here])
            while waiting:
                yield waiting.pop().result()
        finally:
            for each in waiting:
                each.cancel()


@contextmanager
def thread_pool(size: int) -> Iterator[Threads]:
    """So many threads, each started when it is first needed."""
    executor = ThreadPoolExecutor(size)
    try:
        yield Threads(executor, size)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)  # Ctrl-C need not wait for a long task.
