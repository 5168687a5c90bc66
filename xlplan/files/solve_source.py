"""Solve a file or a Python object for `xlplan.solve_workbook`. Errors are raised, not reported."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from pathlib import Path

from xlplan.analysis.items import solve_reading
from xlplan.analysis.result import Result
from xlplan.files.convert import Job, with_results
from xlplan.files.python_sources import workbook_bytes
from xlplan.files.read import read_file
from xlplan.files.saving import read_limited, save_copy, save_in_place
from xlplan.files.xlsx.package import Package
from xlplan.inputs.reading import NO_OPTIONS, File, ReadOptions

_UNNAMED = "Python.xlsx"  # an object's name, in the form that the reader expects


def as_file(path: str | os.PathLike[str]) -> File:
    return read_limited(Path(path)), Path(path).name


def solve_source(
    source: object,
    out: Path | None,
    time_limit: float | None,
    options: ReadOptions = NO_OPTIONS,
    costs: File | None = None,
) -> Result:
    """It starts no workers: they would run the caller's script again unless it guards against that."""
    if isinstance(source, str | os.PathLike):
        path = Path(source)
        is_in_place = out is not None and out.exists() and out.samefile(path)
        job = Job(path.name, read_limited(path), costs, time_limit, is_in_place, options)
    else:
        job = Job(_UNNAMED, workbook_bytes(source), costs, time_limit, options=options)
    reading, workbook = read_file(job.content, job.name, costs, options)
    if job.name == _UNNAMED:
        reading = replace(reading, source="Python")
    if out is None:
        return solve_reading(reading, time_limit=time_limit, plans_only=True)

    _check_suffix(out, workbook)
    result = solve_reading(reading, time_limit=time_limit)
    if solved := with_results(job, workbook, reading, result):
        if job.in_place:
            save_in_place(out, solved, job.content)
        elif note := save_copy(out, solved, job.name):
            warnings.warn(note, stacklevel=3)
    return result


def _check_suffix(out: Path, workbook: bytes) -> None:
    """Excel refuses a workbook whose name does not say whether it may hold macros."""
    suffix = ".xlsx"
    if b"macroEnabled.main" in Package.of(workbook).read("[Content_Types].xml"):
        suffix = ".xlsm"
    if out.suffix.lower() != suffix:
        raise ValueError(f"out is {str(out)!r}; for this source it must end in {suffix}.")
