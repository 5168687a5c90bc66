"""What the page asks for, checked and turned into a `Job`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, Literal

from xlplan.files.convert import Job
from xlplan.files.xlsx.archive import open_archive
from xlplan.files.xlsx.cells import XlsxWorkbook
from xlplan.files.xlsx.marked import tabs
from xlplan.files.xlsx.package import Package
from xlplan.inputs import form
from xlplan.inputs.answers import Origin
from xlplan.inputs.limits import MAX_FILE_BYTES, check_size
from xlplan.inputs.reading import Fault, InputError, ReadOptions
from xlplan.inputs.spots import Spot
from xlplan.web import grid

Role = Literal["demand", "costs", "more", "previous"]


@dataclass(frozen=True)
class Source:
    """One of a plan's files: `Source` in static/types.d.ts."""

    name: str
    size: int
    role: Role
    template: str | None
    edits: grid.Edits
    buffer: Any  # a JavaScript array of bytes, or None

    @property
    def is_edited(self) -> bool:
        return any(self.edits.values())

    def original(self) -> bytes:
        check_size(self.size, MAX_FILE_BYTES, self.name)
        if self.buffer is None:
            advice = "Choose it again. If it is a folder, choose the files in it."
            raise InputError([Fault(f"{self.name} could not be read. {advice}")])
        content: bytes = self.buffer.to_bytes()
        return content

    def file(self, *, is_quick: bool = False) -> tuple[bytes, str]:
        """The content and the name to read, with any edits."""
        if not self.is_edited:
            return self.original(), self.name
        return grid.edited(self.name, self.original(), self.template, self.edits, inputs_only=is_quick)

    def has_results(self) -> bool:
        """Whatever is wrong with the file is reported when it is read."""
        try:
            return any(tab.role for tab in tabs(Package(open_archive(self.original()))))
        except Exception:
            return False


def stem(name: str) -> str:
    return PurePosixPath(name).stem.removesuffix(".solved").removesuffix(".edited")


def solved_name(name: str, sources: Sequence[Source]) -> str:
    path = PurePosixPath(name)
    suffix = ".xlsm" if path.suffix.lower() == ".xlsm" else ".xlsx"
    if any(source.is_edited and source.template is None for source in sources):
        return f"{stem(name)}.edited.solved{suffix}"
    return f"{path.stem.removesuffix('.solved')}.solved{suffix}"


def job_for(request: Mapping[str, Any], sources: Sequence[Source]) -> Job:
    """Raises `InputError`."""

    def files(role: Role) -> list[tuple[bytes, str]]:
        return [each.file(is_quick=request["isQuick"]) for each in sources if each.role == role]

    demand, costs, previous = files("demand"), files("costs"), files("previous")
    if len(demand) != 1:
        raise InputError([Fault("Choose Demand beside the file that has the demand.")])
    [main] = (source for source in sources if source.role == "demand")
    forms = []
    if main.is_edited and main.has_results():
        # Its plan and its answers are on result sheets, which the edited copy lacks.
        previous = previous or [(main.original(), main.name)]
        book = XlsxWorkbook(main.original())
        forms += [form.read_form(book.result_rows(form.SHEET))] if book.has_result(form.SHEET) else []
    forms += map(_as_form, request["answers"])
    answers = (answer for each in forms for answer in each.answers(Origin.FORM))
    options = ReadOptions(
        labels=tuple({answer.key: answer.meaning for answer in answers}.items()),
        period_length=request.get("periodLength") or None,
        previous=previous[0] if previous else None,
        more_files=tuple(files("more")),
        forecast=_periods(request.get("forecast", "").strip()),
    )
    return Job(
        demand[0][1],
        demand[0][0],
        costs=costs[0] if costs else None,
        time_limit=_seconds(request.get("timeLimit", ""), "Seconds for each item"),
        total_time_limit=_seconds(request.get("totalTimeLimit", ""), "Seconds for all items"),
        options=options,
    )


def _as_form(lines: Sequence[Sequence[str]]) -> form.Form:
    """One press of Confirm, as if it had been made on What was read."""
    filled_in = (
        form.Line(key, taken_as, standing, Spot("", -1, 0, said)) for key, taken_as, standing, said in lines
    )
    return form.Form(tuple(filled_in), confirms_all=True)


def _periods(text: str) -> int | None:
    if text and not re.fullmatch("[0-9]{1,9}", text):
        message = f'"Periods to forecast", under Options, is "{text}". It must be a whole number, or empty.'
        raise InputError([Fault(message)])
    return int(text) if text else None


def _seconds(text: str, option: str) -> float | None:
    if not text.strip():
        return None
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds < math.inf:
        message = f'"{option}", under Options, is "{text}". It must be a number above 0, or empty.'
        raise InputError([Fault(message)])
    return seconds
