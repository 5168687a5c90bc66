"""One file's content in, its solved workbook out. Touches no disk, so it can run on any machine."""

from __future__ import annotations

import hashlib
import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlplan.analysis.items import solve_reading
from xlplan.analysis.records import failure, records
from xlplan.analysis.result import Result
from xlplan.files.read import read_file
from xlplan.files.xlsx.cells import XlsxWorkbook
from xlplan.files.xlsx.graft import graft, unselect
from xlplan.files.xlsx.stamp import Record, Stamp
from xlplan.garbage import not_collecting
from xlplan.inputs.fingerprint import fingerprints
from xlplan.inputs.reading import NO_OPTIONS, InputError, Reading, ReadOptions
from xlplan.report.build import build_report
from xlplan.report.order_file import OrderRow, order_rows
from xlplan.sheets.sheet import Sheet
from xlplan.version import VERSION

_log = logging.getLogger(__name__)


class Job(NamedTuple):
    name: str  # without its folder
    content: bytes
    costs: tuple[bytes, str] | None = None  # the content and name of a file that holds the costs
    time_limit: float | None = None
    in_place: bool = False
    options: ReadOptions = NO_OPTIONS
    total_time_limit: float | None = None
    strict: bool = False  # a doubt fails the file
    wants_orders: bool = False

    def stamp(self, records: list[Record]) -> Stamp:
        """A file that is solved in place is its own input, for which the stamp's seal vouches."""
        settings = ascii((self.time_limit, self.total_time_limit, self.options)).encode()
        parts = (settings, b"" if self.in_place else self.content, self.costs[0] if self.costs else b"")
        inputs = [VERSION, *(hashlib.sha256(part).hexdigest() for part in parts)]
        return Stamp(None if self.in_place else self.name, " ".join(inputs), records)


class Conversion(NamedTuple):
    records: list[Record]  # one for each item, with "file" left empty
    workbook: bytes | None = None  # None when there is nothing to write
    seconds: float | None = None
    # The details, which are kept only when asked for: they are large to send between processes.
    reading: Reading | None = None
    result: Result | None = None
    input_error: InputError | None = None
    orders: Sequence[OrderRow] = ()  # if the job wants them

    @classmethod
    def failed(cls, message: str, input_error: InputError | None = None) -> Conversion:
        return cls([failure(message)], input_error=input_error)


def convert(
    job: Job,
    jobs: int = 1,
    progress: Callable[[str], None] | None = None,
    *,
    advise: Callable[[str], None] | None = None,
    keep_details: bool = False,
) -> Conversion:
    """Whatever goes wrong is an error in the result, so that one file never stops the rest."""
    start = time.perf_counter()
    try:
        reading, workbook = read_file(job.content, job.name, job.costs, job.options)
        _log.info("%s was read in %.3f s", job.name, time.perf_counter() - start)
        if job.strict and reading.doubts:
            return _refused(reading)
        result = solve_reading(
            reading,
            time_limit=job.time_limit,
            total_time_limit=job.total_time_limit,
            jobs=jobs,
            progress=progress,
            advise=advise,
        )
        if progress:
            progress("Writing the results")
        solved = with_results(job, workbook, reading, result)
    except InputError as error:
        return Conversion.failed(str(error), error if keep_details else None)
    except MemoryError:
        return Conversion.failed("There is not enough memory to solve this file.")
    except Exception as error:
        _log.info("%s stopped", job.name, exc_info=True)
        return Conversion.failed(f"A fault in xlplan stopped this file ({type(error).__name__}: {error}).")
    seconds = time.perf_counter() - start
    _log.info("%s is done after %.3f s", job.name, seconds)
    orders = order_rows(result) if job.wants_orders else ()
    if keep_details:
        return Conversion(records(result), solved, seconds, reading, result, orders=orders)
    return Conversion(records(result), solved, seconds, orders=orders)


@not_collecting()
def with_results(
    job: Job,
    workbook: bytes,
    reading: Reading,
    result: Result,
    on_report: Callable[[list[Sheet]], None] | None = None,
) -> bytes | None:
    """The workbook with the result sheets added, or None if no item could be solved.

    `on_report` is given those sheets.
    """
    if all(outcome.status == "error" for outcome in result):
        return None
    if workbook != job.content:  # we made it, from a file that cannot hold results
        workbook = unselect(workbook)
        inputs = XlsxWorkbook(workbook)
        reading = replace(reading, fingerprints=fingerprints(inputs, inputs.sheet_names()))
    stamp = job.stamp(records(result))
    report = build_report(reading, result)
    if on_report:
        on_report(report)
    return graft(workbook, report, stamp)


def _refused(reading: Reading) -> Conversion:
    doubts = tuple(map(str, reading.doubts))
    message = "\n".join([*doubts, "With --strict, a file is not solved until each such doubt is settled."])
    return Conversion([failure(message, doubts)])
