"""Solving problems on a Dask cluster, which may fail at any moment."""

import gc
import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from fuzzyrank.errors import FuzzyrankError, InputError, SetupWarning, warn
from fuzzyrank.execution.worker import RESUME, SolveSettings, StoredResult, Task, work_on_batch

# Seconds.
CONNECT_TIMEOUT = 10
REPLY_TIMEOUT = 60
FIRST_WORKER_TIMEOUT = 3600
NEXT_WORKER_TIMEOUT = 20
POLL_INTERVAL = 0.5
BATCH_TIME = 0.2  # long enough to hide the cost of sending a batch

LARGEST_BATCH = 64
BATCHES_PER_THREAD = 2


def on_cluster(
    settings: SolveSettings, tasks: Iterator[Task], address: str
) -> Iterator[StoredResult]:
    """Yield the results of the tasks in any order. Dask gives those of a lost worker to the others.

    Tasks travel in batches. The size of a batch is doubled until it takes about BATCH_TIME.
    """
    with _connected(address) as client:
        workers = _Workers(client)
        batch_size = 1
        in_flight = set[Any]()
        finished: SimpleQueue[Any] = SimpleQueue()
        while True:
            # An adaptive cluster starts its first worker only for a task that waits.
            most_in_flight = BATCHES_PER_THREAD * max(workers.threads(), 1)
            while len(in_flight) < most_in_flight:
                batch = list(islice(tasks, batch_size))
                if not batch:
                    break
                future = client.submit(work_on_batch, settings, batch, pure=False)
                in_flight.add(future)
                future.add_done_callback(finished.put)
            if not in_flight:
                return
            try:
                future = finished.get(timeout=POLL_INTERVAL)
            except Empty:
                continue
            in_flight.remove(future)
            stored_results, seconds = _result(future, workers)
            fitting = int(BATCH_TIME * len(stored_results) / max(seconds, 1e-6))
            batch_size = max(1, min(fitting, 2 * batch_size, LARGEST_BATCH))
            yield from stored_results


def _result(future: Any, workers: "_Workers") -> Any:
    """Return the result of a finished batch. Its worker or the scheduler may be lost on the way."""
    timeout = 4 * POLL_INTERVAL
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=timeout)
        workers.threads()  # it raises if the workers are gone
        timeout = min(2 * timeout, REPLY_TIMEOUT)


class _Workers:
    """A watch on the cluster's workers. If none is left, Dask itself would wait for ever."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._started = False
        self._deadline = time.monotonic() + FIRST_WORKER_TIMEOUT
        self._poll()
        if not self._threads:
            warn(
                "the cluster has no workers yet; waiting up to an hour for the first", SetupWarning
            )

    def threads(self) -> int:
        """Return how many threads the workers have. Raise if there have been none for too long."""
        if time.monotonic() - self._polled > POLL_INTERVAL:
            self._poll()
        return self._threads

    def _poll(self) -> None:
        self._threads: int = sum(self._client.nthreads(callback_timeout=REPLY_TIMEOUT).values())
        self._polled = time.monotonic()
        if self._threads:
            self._started = True
            self._deadline = math.inf
        elif self._deadline == math.inf:
            self._deadline = self._polled + NEXT_WORKER_TIMEOUT
        elif self._polled > self._deadline:
            what = "every worker stopped" if self._started else "no worker joined the cluster"
            raise FuzzyrankError(f"{what}. {RESUME}")


@contextmanager
def _connected(address: str) -> Iterator[Any]:
    """Give a client of the scheduler, and turn each way in which a cluster fails into one
    message.
    """
    try:
        import distributed
    except ImportError:
        raise InputError("a scheduler needs Dask; install fuzzyrank's extra 'cluster'") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, timeout=CONNECT_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FuzzyrankError(
            f"no Dask scheduler answers at {address}: {error}; check the address"
        ) from None
    with _without_logs("distributed.client", "distributed.batched", "asyncio"):
        try:
            yield client
        except FuzzyrankError:
            raise
        except distributed.KilledWorker:
            raise FuzzyrankError(
                f"a problem stopped several workers, perhaps out of memory. {RESUME}"
            ) from None
        except Exception as error:  # a cluster fails in many ways, and all have one remedy
            if client.status != "running" or isinstance(error, OSError):
                what = f"the scheduler at {address} was lost"
            elif isinstance(error, CancelledError):
                what = "a task was cancelled"
            else:
                what = f"the cluster failed with {type(error).__name__}: {error}"
            raise FuzzyrankError(f"{what}. {RESUME}") from None
        finally:
            with suppress(Exception):  # there may be nothing left to close
                client.close(timeout=CONNECT_TIMEOUT)
            gc.collect()  # asyncio logs an abandoned fetch when it is collected


@contextmanager
def _without_logs(*names: str) -> Iterator[None]:
    """Silence some loggers. Dask logs a traceback for each loss that we report in our own words."""
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)
