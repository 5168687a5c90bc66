"""The process pool, for the files of a folder and for the items of a workbook.

When a process of a standard pool dies, every job in the pool fails and none can be blamed. Here each process
has one job at a time, so a death costs that job only.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any

from xlplan import log
from xlplan.garbage import collect_rarely

_MOST_PROCESSES = 60  # Windows cannot wait for more at once

Call = Callable[[], Any]  # must be picklable, such as a partial of a module's function


@dataclass(frozen=True)
class Failed:
    """Stands in for the result of a job that raised an error, or whose process died twice."""

    error: Exception | None = None  # None if it died


class Pool:
    """`start` raises OSError if this machine will not start a process."""

    def __init__(self, size: int) -> None:
        self.size = min(size, _MOST_PROCESSES)
        self._idle: list[_Worker] = []
        self._busy: dict[_Worker, tuple[int, Call]] = {}
        self._retried: set[int] = set()

    def has_room(self) -> bool:
        return len(self._busy) < self.size

    def start(self, number: int, job: Call) -> None:
        # Start all processes at once, because sending a big job waits until its process is up.
        while len(self._idle) + len(self._busy) < self.size:
            self._idle.append(_Worker())
        worker = self._idle.pop()
        self._busy[worker] = (number, job)
        with contextlib.suppress(OSError):  # it is dead, as finish will find
            worker.pipe.send(job)

    def finish(self) -> tuple[int, Any]:
        """Wait for any job that was started, and return its number and its result or `Failed`."""
        while True:
            ready = wait([worker.pipe for worker in self._busy])
            worker = next(worker for worker in self._busy if worker.pipe in ready)
            try:
                result = worker.pipe.recv()
            except (EOFError, OSError):
                worker.stop()
                number, job = self._busy.pop(worker)
                if number in self._retried:
                    return number, Failed()
                self._retried.add(number)  # the job may not have been the cause
                self.start(number, job)
            else:
                self._idle.append(worker)
                return self._busy.pop(worker)[0], result

    def close(self) -> None:
        """Stop at once: after Ctrl-C, nobody wants to wait for the jobs under way."""
        for worker in [*self._idle, *self._busy]:
            worker.stop()
        self._idle, self._busy = [], {}


def may_start_processes() -> bool:
    """A worker may have no workers of its own."""
    return not multiprocessing.current_process().daemon


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # as on Windows and macOS, and safe beside threads
        self.pipe, far_end = context.Pipe()
        self._process = context.Process(target=_serve, args=(far_end, log.level()), daemon=True)
        with _ignoring_ctrl_c():  # the new process inherits this, and so ignores it even while it starts
            self._process.start()
        far_end.close()

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextlib.contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():  # only that one may set a handler
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def _serve(pipe: Connection, log_level: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the main process
    threading.Thread(target=_end_with_parent, daemon=True).start()
    collect_rarely()
    log.show(log_level)
    with contextlib.suppress(EOFError, OSError):  # the main process has gone
        while True:
            job = pipe.recv()
            try:
                result = job()
            except Exception as error:
                result = Failed(error)
            pipe.send(result)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
