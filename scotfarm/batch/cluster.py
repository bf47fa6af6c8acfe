"""The same work on a Dask cluster, which makes good a lost worker by itself."""

import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from scotfarm.batch.fingerprint import program_fingerprint
from scotfarm.batch.workers import Workers, do
from scotfarm.errors import InputError, Interrupted
from scotfarm.survey.records import Survey

_WAIT = 5  # Seconds, for the scheduler and then for a first worker
_PATIENCE = 60  # Seconds with no worker at all or no answer, once the run has begun


class Cluster(Workers):
    """The workers of a Dask scheduler, in place of this machine's own processes."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError('--scheduler needs Dask: pip install "scotfarm[dask]".') from error
        self._address = address
        with ExitStack() as stack:
            stack.enter_context(_quiet_log())
            try:
                self._client = Client(address, timeout=_WAIT, set_as_default=False)
            except (OSError, ValueError) as error:
                cause = "no Dask scheduler answers there"
                raise InputError(f"--scheduler {address}: {cause}.") from error
            stack.callback(self._close)
            with self._connected():
                try:
                    self._client.wait_for_workers(1, timeout=_WAIT)
                except TimeoutError as error:
                    raise InputError(f"--scheduler {address}: it has no workers.") from error
            super().__init__(1)
            self.count = max(self._threads(), 1)  # This machine's limit on workers does not apply.
            self._closing = stack.pop_all()

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def _close(self) -> None:
        with suppress(OSError, CancelledError):  # The scheduler may be gone.
            self._client.close(timeout=_WAIT)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask has many errors for a lost scheduler, so the client's own state decides too."""
        try:
            yield
        except Exception as error:
            if isinstance(error, CancelledError | OSError) or self._client.status != "running":
                raise self._lost("the scheduler was lost") from error
            raise

    def _threads(self) -> int:
        with self._connected():
            return int(sum(self._client.nthreads(callback_timeout=_PATIENCE).values()))

    @property
    def shared(self) -> bool:
        return True

    def _submit(self, packed: bytes, part: Survey) -> Any:
        with self._connected():
            return self._client.submit(_do_if_same, program_fingerprint(), packed, part, pure=False)

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        deserted = 0
        while deserted < _PATIENCE:
            try:
                with self._connected(), suppress(TimeoutError):
                    return future.result(timeout=_WAIT)
            except KilledWorker as error:
                cause = "one part of the survey killed every worker that tried it"
                raise self._lost(cause) from error
            threads = self._threads()
            self.count = max(threads, 1)
            deserted = 0 if threads else deserted + _WAIT
        raise self._lost(f"it has had no workers for {_PATIENCE} seconds")

    def _lost(self, cause: str) -> Interrupted:
        again = "The same command goes on from where it stopped"
        return Interrupted(f"--scheduler {self._address}: {cause}. {again}.")


@contextmanager
def _quiet_log() -> Iterator[None]:
    """Dask's client logs a traceback for each failure, which we then report in a sentence."""
    logs = [logging.getLogger(f"distributed.{name}") for name in ("client", "batched", "core")]
    levels = [log.level for log in logs]
    try:
        for log in logs:
            log.setLevel(logging.CRITICAL + 1)
        yield
    finally:
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)


def _do_if_same(fingerprint: str, packed: bytes, part: Survey) -> Any:
    if fingerprint != program_fingerprint():
        raise Interrupted(
            "A Dask worker has other versions of scotfarm, HiGHS, NumPy or SciPy. Install the same."
        )
    return do(packed, part)
