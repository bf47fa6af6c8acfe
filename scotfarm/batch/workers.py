"""Shares farms among worker processes. Each farm is solved alone, so sharing changes nothing."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import lru_cache, partial
from itertools import chain, islice
from typing import Any, Self, TypeVar

import cloudpickle

from scotfarm.data.in_use import own_tables, using
from scotfarm.errors import InputError, Interrupted
from scotfarm.survey.records import Record, Survey

Result = TypeVar("Result")
Work = Callable[[Survey], Result]

_SOLVES_TO_REPAY_A_WORKER = 150  # A new process takes about as long to start as 75 solves.
_LARGEST_PART = 64  # Farms
_MOST_SOLVES_IN_A_PART = 2048  # What an interruption can cost each worker
_FEWEST_PARTS = 32  # Or one worker would be left with the last while the others stood idle
_QUEUED = 4  # Parts for each worker
_TRIES = 3
_MOST_ON_WINDOWS = 61  # It cannot wait on more processes than this.


def useful_workers(solves: int) -> int:
    """The number of processes that would repay the time that they take to start."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(min(cores or 1, solves // _SOLVES_TO_REPAY_A_WORKER), 1)


def part_size(farms: int, scenarios: int, shared: bool = True) -> int:
    """The number of farms in each part of a survey.

    Packing a part takes as long as solving a farm, so parts are small only if they may be shared.
    That goes for any run with a folder, since it can resume on any number of workers.
    """
    balanced = max(farms // _FEWEST_PARTS, 8) if shared else farms
    return max(min(balanced, _LARGEST_PART, _MOST_SOLVES_IN_A_PART // scenarios), 1)


class Workers:
    """Processes that start when first needed, and last for every pass of a job."""

    def __init__(self, count: int) -> None:
        self.count = min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count
        self._pool: ProcessPoolExecutor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if pool := self._pool:
            self._pool = None
            pool.shutdown(cancel_futures=True)

    def each(self, work: Callable[[Record], Result], survey: Survey) -> Iterator[Result]:
        """Each record's result, in order."""
        parts = survey.parts(part_size(len(survey.rows), 1))
        return chain.from_iterable(self.map(partial(_each, work), parts))

    def map(self, work: Work[Result], parts: Iterable[Survey]) -> Iterator[Result]:
        """Each part's result, in order. Only a few are in hand at once."""
        if not self.shared:
            yield from map(work, parts)
            return
        packed, waiting = _packed(work), iter(parts)
        queue: deque[Survey] = deque()
        futures: deque[Any] = deque()
        failures = 0
        while True:
            # A cluster's count falls when it loses a worker.
            queue += islice(waiting, max(_QUEUED * self.count - len(queue), 0))
            if not queue:
                return
            try:
                futures += [
                    self._submit(packed, part) for part in islice(queue, len(futures), None)
                ]
                result = self._result(futures.popleft())
            except BrokenProcessPool as error:
                self.__exit__()
                futures.clear()
                if (failures := failures + 1) == _TRIES:
                    raise Interrupted(
                        f"Worker processes died {_TRIES} times running. Try fewer: a run with a "
                        "folder goes on from where it stopped. A script that uses workers must "
                        'start its run under `if __name__ == "__main__":`.'
                    ) from error
                continue
            queue.popleft()
            failures = 0
            yield result

    @property
    def shared(self) -> bool:
        """Whether the work leaves this process."""
        return self.count > 1

    def _submit(self, packed: bytes, part: Survey) -> Any:
        # Spawned, since solvers have hung in forked processes.
        self._pool = self._pool or ProcessPoolExecutor(
            self.count, multiprocessing.get_context("spawn"), initializer=_start_worker
        )
        with _ctrl_c_held():
            return self._pool.submit(do, packed, part)

    def _result(self, future: Any) -> Any:
        return future.result()


def _packed(work: Work[Result]) -> bytes:
    """The work and the user's tables. cloudpickle can send a function from a notebook too."""
    try:
        return bytes(cloudpickle.dumps((work, own_tables())))
    except (pickle.PicklingError, TypeError) as error:
        cause = f"extra_rows cannot be sent to another process: {error}. Use one worker."
        raise InputError(cause) from error


def do(packed: bytes, part: Survey) -> Any:
    """Does some packed work on a part of the survey, in a worker."""
    work, tables = _unpacked(packed)
    with using(tables):
        return work(part)


_unpacked = lru_cache(1)(pickle.loads)


def _each(work: Callable[[Record], Result], part: Survey) -> list[Result]:
    return [work(record) for record in part.records]


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process that starts meanwhile cannot be reached by Ctrl-C while it loads its libraries."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker() -> None:
    """Makes a worker leave Ctrl-C to its parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
