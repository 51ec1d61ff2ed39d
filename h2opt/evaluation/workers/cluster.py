"""Running tasks on a Dask cluster, as a backend of joblib."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any
from uuid import uuid4

from distributed import Client, KilledWorker, WorkerPlugin, get_worker
from joblib import ParallelBackendBase

from h2opt.definition.versions import VERSION
from h2opt.errors import H2optError
from h2opt.evaluation.workers.pools import Pool
from h2opt.evaluation.workers.task import Task
from h2opt.simulator.parameters import Values
from h2opt.simulator.plant import Columns, Plant

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_LOOK_SECONDS = 1
_LOST = "cluster: the connection to the scheduler was lost. Start it again."


class _Shipment(WorkerPlugin):  # type: ignore[misc]
    """A plant and its inputs. The scheduler hands a plugin to each worker once, as it joins.

    Scattered data would not do: it is lost with the last worker that holds it.
    """

    def __init__(self, plant: Plant[Any], prepare: Callable[..., Any]) -> None:
        self.plant, self.prepare, self.version = plant, prepare, VERSION


def _run(name: str, site_arguments: tuple[Any, ...], values: Values) -> Columns:
    shipment = get_worker().plugins.get(name)
    if shipment is None or shipment.version != VERSION:
        raise H2optError(
            f"cluster: a worker with h2opt {VERSION} cannot run this study. Install "
            "the same packages there as here."
        )
    totals: Columns = shipment.plant.run(shipment.prepare(*site_arguments), values)
    return totals


class _Backend(ParallelBackendBase):  # type: ignore[misc]
    """Reports a lost scheduler or workers, for which joblib's own backend would wait for ever."""

    # So that joblib waits for each result, where it would look every 10 ms.
    supports_retrieve_callback = False
    supports_return_generator = True

    def __init__(self, client: Any) -> None:
        super().__init__(nesting_level=0)
        self._client = client
        self._running: set[Any] = set()

    def effective_n_jobs(self, n_jobs: int) -> int:
        # With only one worker left, joblib would run the tasks here instead.
        return 2

    def submit(self, func: Any, callback: Any = None) -> Any:
        job = self._client.submit(func, key=f"h2opt-{uuid4().hex}")
        self._running.add(job)
        job.add_done_callback(callback)
        return job

    def retrieve_result(self, job: Any, timeout: float | None = None) -> Any:
        deadline = None
        while True:
            try:
                found = job.result(timeout=_LOOK_SECONDS)
            except CancelledError:
                raise H2optError(_LOST) from None
            except TimeoutError:
                if job.status == "error":  # The task's own.
                    raise
                deadline = self._watch_workers(deadline)
            else:
                self._running.discard(job)
                return found

    def _watch_workers(self, deadline: float | None) -> float | None:
        """When to give up, or None while there is a worker."""
        if self._client.status != "running":
            raise H2optError(_LOST)
        if self._client.nthreads():
            return None
        if deadline is None:
            logging.getLogger("h2opt").warning(
                "cluster: every worker is lost. Waiting %g s for one to join.", _WORKER_SECONDS
            )
            return time.monotonic() + _WORKER_SECONDS
        if time.monotonic() > deadline:
            raise H2optError(
                f"cluster: every worker was lost, and none joined in {_WORKER_SECONDS:g} s. Start "
                "some with `dask worker`. A search that saves as it goes then carries on with "
                "--resume (resume=True in Python)."
            )
        return deadline

    def abort_everything(self, ensure_ready: bool = True) -> None:
        jobs, self._running = self._running, set()
        if self._client.status == "running":
            with suppress(OSError):
                self._client.cancel(list(jobs))


class _Cluster(Pool):
    def __init__(self, client: Any) -> None:
        super().__init__(_Backend(client=client), -1)
        self.size = sum(client.nthreads().values())
        self._client = client
        self._shipped: dict[Callable[..., Any], str] = {}

    def run(self, plant: Plant[Any], tasks: Sequence[Task]) -> Iterable[Columns]:
        try:
            yield from self.call(
                [
                    partial(_run, self._ship(plant, task.site.func), task.site.args, task.values)
                    for task in tasks
                ]
            )
            self.size = sum(self._client.nthreads().values()) or self.size
        except KilledWorker:
            raise H2optError(
                "cluster: the same designs killed several workers in turn. Look in the workers' "
                "logs for a crash or a lack of memory."
            ) from None
        except Exception as error:
            if self._client.status != "running" or isinstance(error, OSError):
                raise H2optError(_LOST) from error
            raise

    def _ship(self, plant: Plant[Any], prepare: Callable[..., Any]) -> str:
        if prepare not in self._shipped:
            name = self._shipped[prepare] = f"h2opt-{uuid4().hex}"
            try:
                self._client.register_plugin(_Shipment(plant, prepare), name=name)
            except Exception as error:
                raise H2optError(
                    f"cluster: the study could not be sent to the workers ({error!r:.200}). They "
                    "need the same Python, h2opt and modules of yours as this machine."
                ) from error
        return self._shipped[prepare]

    def clear(self) -> None:
        """Free the workers' memory, if they are still there."""
        for name in self._shipped.values() if self._client.status == "running" else ():
            with suppress(OSError, KeyError, ValueError):
                self._client.unregister_worker_plugin(name)


@contextmanager
def connect(cluster: Any) -> Iterator[Pool]:
    """A pool on a cluster. A client that the user gave stays open."""
    with ExitStack() as stack:
        client = cluster if isinstance(cluster, Client) else stack.enter_context(_client(cluster))
        if client.status != "running":
            raise H2optError("cluster: this client is closed. Open another, or give the address.")
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise H2optError(
                f"cluster: no worker joined in {_WORKER_SECONDS} s. Start some with `dask worker`."
            ) from None
        pool = _Cluster(client)
        stack.callback(pool.clear)
        with pool.parallel:
            yield pool


def _client(cluster: Any) -> Any:
    address = getattr(cluster, "scheduler_address", cluster)
    if not isinstance(address, str) or not address.strip():
        raise H2optError(
            'cluster: give the address of a Dask scheduler, such as "tcp://127.0.0.1:8786", or a '
            "distributed.Client."
        )
    try:
        return Client(cluster, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise H2optError(
            f"cluster: no Dask scheduler answers at {address} ({error}). Give the address that "
            "`dask scheduler` prints."
        ) from None
