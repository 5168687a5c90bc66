"""Read each task's file, have it solved, and save the result.

Only this process touches the disk. Workers get and return content, so one that dies can damage nothing, and
one on another machine needs no shared folder.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from xlplan.batch.tasks import Task
from xlplan.files.convert import Conversion, Job, convert
from xlplan.files.saving import SaveError, read_limited, save_copy, save_in_place
from xlplan.files.xlsx.stamp import Record, read_stamp
from xlplan.inputs.reading import NO_OPTIONS, ReadOptions
from xlplan.report.order_file import OrderRow


class Workers(Protocol):
    def has_room(self) -> bool:
        """Whether another job may start. Few are under way at once, which keeps memory flat."""

    def start(self, number: int, job: Job) -> None: ...

    def finish(self) -> tuple[int, Conversion]:
        """Wait for any job that was started."""

    def close(self) -> None: ...


class InProcess:
    """For a single file, whose items can then have the cores."""

    def __init__(
        self, jobs: int, progress: Callable[[str], None] | None, advise: Callable[[str], None] | None = None
    ) -> None:
        self._jobs, self._progress, self._advise = jobs, progress, advise
        self._waiting: list[tuple[int, Job]] = []

    def has_room(self) -> bool:
        return not self._waiting

    def start(self, number: int, job: Job) -> None:
        self._waiting.append((number, job))

    def finish(self) -> tuple[int, Conversion]:
        number, job = self._waiting.pop()
        return number, convert(job, self._jobs, self._progress, advise=self._advise)

    def close(self) -> None:
        pass


class Options(NamedTuple):
    costs: tuple[bytes, str] | None = None
    time_limit: float | None = None
    skip_current: bool = False
    read: ReadOptions = NO_OPTIONS
    total_time_limit: float | None = None
    strict: bool = False
    orders: Path | None = None  # the CSV file to write them to


class Done(NamedTuple):
    task: Task
    records: list[Record]
    written: bool = False
    skipped: bool = False  # its result was already up to date
    seconds: float | None = None
    orders: Sequence[OrderRow] = ()


def run(
    tasks: Sequence[Task], options: Options, workers: Workers, tick: Callable[[], object]
) -> Iterator[Done]:
    """What became of each task, in their order. Results are saved, and `tick` is called, as they come."""
    unstarted = iter(enumerate(tasks))
    running: dict[int, Job] = {}
    done: dict[int, Done] = {}

    def start_next() -> bool:
        if not workers.has_room() or not (following := next(unstarted, None)):
            return False
        number, task = following
        job = _prepare(task, options)
        if isinstance(job, Done):
            done[number] = job
            tick()
        else:
            running[number] = job
            workers.start(number, job)
        return True

    for wanted in range(len(tasks)):
        while wanted not in done:
            if not start_next():
                number, conversion = workers.finish()
                start_next()  # first, so that the worker does not wait for the disk
                done[number] = _save(tasks[number], running.pop(number), conversion)
                tick()
        yield done.pop(wanted)


def _prepare(task: Task, options: Options) -> Job | Done:
    if task.fault:
        return _failed(task, task.fault)
    try:
        content = read_limited(task.source)
    except OSError as error:
        return _failed(task, f"The file could not be read: {error.strerror}.")
    job = Job(
        task.source.name,
        content,
        options.costs,
        options.time_limit,
        task.in_place,
        options.read,
        options.total_time_limit,
        options.strict,
        wants_orders=options.orders is not None,
    )
    stamp = read_stamp(task.target) if options.skip_current else None
    if stamp and stamp == job.stamp(stamp.records) and not (job.strict and stamp.records[0].get("doubts")):
        return Done(task, _named(stamp.records, task), skipped=True)
    return job


def _save(task: Task, job: Job, conversion: Conversion) -> Done:
    records = _named(conversion.records, task)
    if conversion.workbook is None:
        return Done(task, records)
    try:
        if task.in_place:
            save_in_place(task.target, conversion.workbook, job.content)
        elif note := save_copy(task.target, conversion.workbook, job.name):
            records = [record | {"warnings": [*record["warnings"], note]} for record in records]
    except SaveError as error:
        return _failed(task, str(error))
    return Done(task, records, written=True, seconds=conversion.seconds, orders=conversion.orders)


def _failed(task: Task, message: str) -> Done:
    return Done(task, _named(Conversion.failed(message).records, task))


def _named(records: list[Record], task: Task) -> list[Record]:
    return [record | {"file": str(task.source)} for record in records]
