"""What the page's worker calls. This runs in the browser, and answers in the shapes of static/types.d.ts."""

from __future__ import annotations

import gc
import json
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from xlplan.analysis.items import solve_reading
from xlplan.files.convert import Job, with_results
from xlplan.files.read import read_file
from xlplan.garbage import collect_rarely
from xlplan.inputs import fields
from xlplan.inputs.reading import Fault, InputError
from xlplan.model.instance import Instance
from xlplan.report.overview import Overview
from xlplan.sheets.sheet import Sheet
from xlplan.web import browser_highspy, grid, view
from xlplan.web.grouping import plans_among
from xlplan.web.request import Source, job_for, solved_name

Request = Mapping[str, Any]
Progress = Callable[[str], None]
Answer = tuple[object, bytes | None]  # for JSON, and the solved workbook

_AS_VALUES = "Formulas are shown and saved as their values, so no cell follows another."


@dataclass(frozen=True)
class _Solved:
    job: Job
    workbook: bytes
    overview: Overview


# The last whole solve, by its request's id, until its details have been asked for.
_last: dict[int, _Solved] = {}


class _NeedsHighs(BaseException):
    """Only the worker can load it, and only between calls."""


def use_highs(is_there: bool) -> None:
    sys.modules["highspy"] = browser_highspy if is_there else None  # type: ignore[assignment]


def call(
    name: str, as_json: str, buffers: Sequence[Any], progress: Progress
) -> tuple[str, bytes | None] | None:
    """None asks the worker to load HiGHS, and to call again."""
    request = json.loads(as_json)
    sources = [Source(**file, buffer=buffer) for file, buffer in zip(request["files"], buffers, strict=True)]
    try:
        answer, workbook = _CALLS[name](request, sources, progress)
    except _NeedsHighs:
        return None
    return json.dumps(answer, allow_nan=False), workbook


def rehearse(workbook: Any) -> None:
    """Solve a workbook while the page is built, to learn which modules a solve imports."""
    content = workbook.to_bytes()
    buffer = SimpleNamespace(to_bytes=lambda: content)
    sources = [Source("rehearsal.xlsx", len(content), "demand", None, {}, buffer)]
    if _details({"id": 0, "isQuick": False, "answers": []}, sources, lambda text: None)[1] is None:
        raise RuntimeError("the paper's example was not solved")


def _solve(request: Request, sources: Sequence[Source], progress: Progress) -> Answer:
    """A `View`."""
    _last.clear()
    try:
        solved = _solved(request, sources, progress)
        if not request["isQuick"]:
            _last[request["id"]] = solved
        return view.describe(solved.overview), None
    except Exception as error:
        return view.not_solved(_with_hints(_as_input_error(error), sources)), None


def _details(request: Request, sources: Sequence[Source], progress: Progress) -> Answer:
    """`Details`. A new solve might stop at another plan, so then its view comes with them."""
    solved = _last.pop(request["id"], None)
    is_new = solved is None
    try:
        solved = solved or _solved(request, sources, progress)
        overview = solved.overview
        report: list[Sheet] = []
        workbook = with_results(solved.job, solved.workbook, overview.reading, overview.result, report.extend)
        details = view.details(overview, report, solved.job.name)
        new_view = view.describe(overview) if is_new else None
        return details | {"view": new_view, "name": solved_name(solved.job.name, sources)}, workbook
    except Exception as error:
        return {"view": view.not_solved(_as_input_error(error)), "sheets": []}, None


def _solved(request: Request, sources: Sequence[Source], progress: Progress) -> _Solved:
    job = job_for(request, sources)
    reading, workbook = read_file(job.content, job.name, job.costs, job.options)
    is_highs_pending = sys.platform == "emscripten" and "highspy" not in sys.modules
    if is_highs_pending and Instance(reading.items).links:
        raise _NeedsHighs
    result = solve_reading(
        reading,
        time_limit=job.time_limit,
        total_time_limit=job.total_time_limit,
        plans_only=request["isQuick"],
        progress=progress,
    )
    return _Solved(job, workbook, Overview(reading, result))


def _with_hints(error: InputError, sources: Sequence[Source]) -> InputError:
    if not any(fault.code == "missing_costs" for fault in error.faults) or sources[0].template is not None:
        return error
    hint = "If the costs are in a file of their own, press Add files."
    if any(source.role == "previous" for source in sources):
        hint += " Last week's result brings its answers and its plan, but not its costs or its stock."
    return InputError([Fault(hint), *error.faults], error.map)


def _as_input_error(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    if isinstance(error, MemoryError):
        error.__traceback__ = None  # which holds the file
        return InputError([Fault("There is not enough memory to solve this file.")])
    return InputError([Fault(f"A fault in xlplan stopped this file ({type(error).__name__}: {error}).")])


def _cells(request: Request, sources: Sequence[Source], progress: Progress) -> Answer:
    """The sheets for the grid, from all files but last week's."""
    sheets, notes = [], []
    for index, source in enumerate(sources):
        if source.role == "previous":
            continue
        try:
            described = grid.describe(source.name, source.original(), source.template)
            sheets += [sheet | {"file": index} for sheet in described]
            notes += [_AS_VALUES] if source.template is None else []
        except Exception as error:
            notes.append(str(_as_input_error(error)))
    labels = [field.label for field in (fields.ITEM, *fields.ARGUMENTS, *fields.SETTINGS)]
    return {"sheets": sheets, "labels": labels, "note": " ".join(dict.fromkeys(notes))}, None


def _sort(request: Request, sources: Sequence[Source], progress: Progress) -> Answer:
    return plans_among(sources, kept=request["kept"]), None


_CALLS = {"solve": _solve, "details": _details, "cells": _cells, "sort": _sort}

collect_rarely()
gc.freeze()  # the modules, which each collection would otherwise go through
