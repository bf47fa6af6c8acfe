"""The same work on a Dask cluster, which makes good a lost worker by itself."""

from concurrent.futures import CancelledError
from typing import Any

from scotfarm.batch.fingerprint import program_fingerprint
from scotfarm.batch.workers import Workers, do
from scotfarm.errors import InputError, Interrupted
from scotfarm.survey.records import Survey

_WAIT = 5  # Seconds, for the scheduler and then for a first worker
_PATIENCE = 60  # Seconds with no worker at all, once the run has begun


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError('--scheduler needs Dask: pip install "scotfarm[dask]".') from error
        self._address = address
        try:
            self._client = Client(address, timeout=_WAIT, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: no Dask scheduler answers there.") from error
        try:
            self._client.wait_for_workers(1, timeout=_WAIT)
        except TimeoutError as error:
            self._client.close()
            raise InputError(f"--scheduler {address}: it has no workers.") from error
        super().__init__(self._threads())

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def _threads(self) -> int:
        return int(sum(self._client.nthreads().values()))

    @property
    def shared(self) -> bool:
        return True

    def _submit(self, packed: bytes, part: Survey) -> Any:
        try:
            return self._client.submit(_do_if_same, program_fingerprint(), packed, part, pure=False)
        except (OSError, RuntimeError) as error:
            raise self._lost("the scheduler was lost") from error

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        deserted = 0
        try:
            while deserted < _PATIENCE:
                try:
                    return future.result(timeout=_WAIT)
                except TimeoutError:
                    threads = self._threads()
                    self.count = max(threads, 1)
                    deserted = 0 if threads else deserted + _WAIT
        except KilledWorker as error:
            raise self._lost("one part of the survey killed every worker that tried it") from error
        except (CancelledError, OSError) as error:
            raise self._lost("the scheduler was lost") from error
        raise self._lost(f"it has had no workers for {_PATIENCE} seconds")

    def _lost(self, cause: str) -> Interrupted:
        again = "The same command goes on from where it stopped"
        return Interrupted(f"--scheduler {self._address}: {cause}. {again}.")


def _do_if_same(fingerprint: str, packed: bytes, part: Survey) -> Any:
    if fingerprint != program_fingerprint():
        raise Interrupted(
            "A Dask worker has other versions of scotfarm, HiGHS, NumPy or SciPy. Install the same."
        )
    return do(packed, part)
