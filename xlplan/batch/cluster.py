"""Workers on a Dask cluster, each of which has xlplan installed."""

from __future__ import annotations

import warnings
from typing import Any

import distributed

from xlplan.batch.processes import DIED
from xlplan.files.convert import Conversion, Job, convert

_PATIENCE = 20  # seconds
_dask: Any = distributed  # its calls have no types


class Cluster:
    """Raises OSError or ValueError if there is no scheduler at `address`, or if it has no workers."""

    def __init__(self, address: str, jobs: int | None) -> None:
        warnings.filterwarnings("ignore", "Sending large graph")  # a large file, which has to travel
        self._client = _dask.Client(address, timeout=_PATIENCE, set_as_default=False)
        self._jobs = jobs
        self._running: dict[Any, int] = {}
        self._finished = _dask.as_completed(loop=self._client.loop)
        self._unsent: list[tuple[int, Conversion]] = []
        self._threads = 1
        try:
            self._client.wait_for_workers(1, timeout=_PATIENCE)
        except OSError:
            self.close()
            raise

    def has_room(self) -> bool:
        return len(self._running) + len(self._unsent) < (self._jobs or 2 * self._threads)

    def start(self, number: int, job: Job) -> None:
        try:
            self._threads = sum(self._client.nthreads().values()) or 1  # workers come and go
            future = self._client.submit(convert, job, pure=False)
            self._finished.add(future)
            self._running[future] = number
        except Exception as error:  # Dask has no common type for a lost connection
            self._unsent.append((number, _failed(error)))

    def finish(self) -> tuple[int, Conversion]:
        if self._unsent:
            return self._unsent.pop()
        future = next(self._finished)
        number = self._running.pop(future)
        try:
            return number, future.result()
        except _dask.KilledWorker:
            return number, Conversion.failed(DIED)
        except Exception as error:
            return number, _failed(error)

    def close(self) -> None:
        self._client.close()


def _failed(error: Exception) -> Conversion:
    return Conversion.failed(f"The cluster could not solve this file ({type(error).__name__}: {error}).")
