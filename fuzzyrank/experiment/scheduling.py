"""Where the work is done: here, in local processes, or on a Dask cluster."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator
from functools import cache
from itertools import chain
from typing import Any

from threadpoolctl import threadpool_limits

from fuzzyrank.errors import FuzzyrankError, InputError
from fuzzyrank.experiment.method import Method
from fuzzyrank.experiment.worker import Receipt, Task, work

# Seconds. Starting workers takes about one, so the work left must be worth more.
TRIAL, WORTH_WORKERS = 0.25, 3.0
CONNECT_SECONDS, WORKER_SECONDS = 10, 3600

_RESUME = "Finished problems are stored, and the same command continues"


def receipts(
    method: Method,
    tasks: Iterator[Task],
    left: Callable[[], int],
    jobs: int | None,
    scheduler: str | None,
) -> Generator[Receipt, None, None]:
    """In any order. `left` tells how many problems `tasks` has yet to look at."""
    if not scheduler and jobs in (None, 1):
        yield from _here(method, tasks, left if jobs is None else lambda: 0)
    first = next(tasks, None)
    if first is None:
        return
    if scheduler:
        yield from _on_cluster(method, chain([first], tasks), scheduler)
    else:
        yield from _in_processes(method, chain([first], tasks), jobs, left() + 1)


def _here(method: Method, tasks: Iterator[Task], left: Callable[[], int]) -> Iterator[Receipt]:
    """Work in this process, until the problems `left` look worth starting workers for."""
    spent = slowest = 0.0
    with threadpool_limits(1):  # as in a worker: the thread count would show in the last digits
        for done, task in enumerate(tasks, start=1):
            start = time.perf_counter()
            receipt = work(method, task)
            seconds = time.perf_counter() - start
            yield receipt
            spent, slowest = spent + seconds, max(slowest, seconds)
            # The slowest may have paid for an import, so it counts only if it is long.
            counted = spent if slowest > WORTH_WORKERS else spent - slowest
            if counted > TRIAL and (left() - 1) * counted / done > WORTH_WORKERS:
                return


def _in_processes(
    method: Method, tasks: Iterator[Task], jobs: int | None, count: int
) -> Iterator[Receipt]:
    from joblib import cpu_count, parallel_config
    from joblib.externals.loky import BrokenProcessPool

    workers = min(jobs or cpu_count(), count)
    try:
        with parallel_config(
            "loky", inner_max_num_threads=1, initializer=_join, initargs=(os.getpid(),)
        ):
            yield from _through_joblib(method, tasks, workers)
    except BrokenProcessPool:
        raise FuzzyrankError(f"a worker died, perhaps for want of memory. {_RESUME}") from None


def _on_cluster(method: Method, tasks: Iterator[Task], address: str) -> Iterator[Receipt]:
    from joblib import parallel_config

    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask; install fuzzyrank's extra 'cluster'") from None
    connect: Any = Client
    try:
        client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise FuzzyrankError(
            f"no Dask scheduler answers at {address}: {error}; check the address"
        ) from None
    try:
        with (
            client,
            parallel_config("dask", client=client, wait_for_workers_timeout=WORKER_SECONDS),
        ):
            yield from _through_joblib(method, tasks, -1)
    except FuzzyrankError:
        raise
    except Exception as error:  # a cluster fails in many ways, and all have one remedy
        what = "a worker died" if isinstance(error, KilledWorker) else "the cluster failed"
        raise FuzzyrankError(f"{what}: {type(error).__name__}: {error}. {_RESUME}") from None


def _through_joblib(method: Method, tasks: Iterator[Task], jobs: int) -> Iterator[Receipt]:
    from joblib import Parallel, delayed

    parallel = Parallel(jobs, return_as="generator_unordered", max_nbytes=None)
    results = parallel(delayed(_work_away)(method, task) for task in tasks)
    try:
        for receipt in results:  # noqa: UP028 (`yield from` would close it outside the filter)
            yield receipt
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib remarks on cancelled tasks
            results.close()


def _work_away(method: Method, task: Task) -> Receipt:
    _one_blas_thread()
    return work(method, task)


@cache
def _one_blas_thread() -> None:
    threadpool_limits(1)


def _join(parent: int) -> None:
    """A local worker leaves Ctrl-C and stdout to its parent, and does not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
