"""Do a piece of work for each item: in this process, or in workers once that is worth starting them for."""

from __future__ import annotations

import logging
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from xlplan.workers import Pool

Task = TypeVar("Task")
Done = TypeVar("Done")

SECONDS_WORTH_SHARING = 2.0  # starting workers takes about half a second
_MOST_IN_A_BATCH = 8

_log = logging.getLogger(__name__)


def cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Runner:
    """Its workers stay up from one `map` to the next, until `close`."""

    def __init__(self, jobs: int) -> None:
        self.jobs = jobs
        self._pool: Pool | None = None
        self._numbers = count()

    def map(self, work: Callable[[Task], Done], tasks: Sequence[Task]) -> Iterator[Done]:
        """The results in order."""
        started = time.monotonic()
        for done, task in enumerate(tasks):
            to_come = len(tasks) - done
            if done and to_come > 1 and (time.monotonic() - started) / done * to_come > SECONDS_WORTH_SHARING:
                self.start_workers()
            if self._pool:
                yield from self._share(work, tasks[done:])
                return
            yield work(task)

    def close(self) -> None:
        if self._pool:
            self._pool.close()
            self._pool = None

    def start_workers(self) -> None:
        """Use workers from now on, if there can be any. `map` does so once the work looks long."""
        if self.jobs > 1 and not self._pool:
            from xlplan.workers import Pool, may_start_processes

            if may_start_processes():
                _log.info("Starting %d processes", self.jobs)
                self._pool = Pool(self.jobs)
            else:
                self.jobs = 1

    def _share(self, work: Callable[[Task], Done], tasks: Sequence[Task]) -> Iterator[Done]:
        """If workers die or cannot start, the rest is done in this process."""
        done = 0
        with suppress(OSError):
            for result in self._in_pool(work, tasks):
                done += 1
                yield result
        if done < len(tasks):
            _log.info("A process was lost or could not start, so this one does the rest")
            self.close()
            self.jobs = 1
            yield from map(work, tasks[done:])

    def _in_pool(self, work: Callable[[Task], Done], tasks: Sequence[Task]) -> Iterator[Done]:
        """Ends early if a worker dies."""
        from xlplan.workers import Failed

        assert self._pool
        size = max(1, min(_MOST_IN_A_BATCH, len(tasks) // (8 * self._pool.size)))
        batches = [(next(self._numbers), tasks[at : at + size]) for at in range(0, len(tasks), size)]
        unstarted = iter(batches)
        finished: dict[int, list[Done]] = {}
        for wanted, _ in batches:
            while wanted not in finished:
                while self._pool.has_room() and (batch := next(unstarted, None)):
                    self._pool.start(batch[0], partial(_do_batch, work, batch[1]))
                number, results = self._pool.finish()
                if isinstance(results, Failed):
                    if results.error:
                        raise results.error
                    return
                finished[number] = results
            yield from finished.pop(wanted)


def _do_batch(work: Callable[[Task], Done], tasks: Sequence[Task]) -> list[Done]:
    return [work(task) for task in tasks]
