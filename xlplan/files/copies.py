"""Copy cells that come from elsewhere into a new .xlsx workbook, each to the address that it had."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from typing import cast

from xlplan.files.xlsx.bands import CopiedStyle
from xlplan.files.xlsx.render import render
from xlplan.inputs.cells import Cell
from xlplan.sheets.measure import text_width
from xlplan.sheets.sheet import Area, Sheet, Style, Value

_LONGEST_NAME = 31
_ROWS_MEASURED = 200
_LEAST_WIDTH = 12
_MOST_WIDTH = 40


@dataclass
class SheetCopy:
    """Rows and columns count from 0."""

    name: str
    rows: list[list[Cell]] = field(default_factory=list)
    number_formats: dict[tuple[int, int], str] = field(default_factory=dict)  # dates get one of ours
    struck: set[tuple[int, int]] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    is_hidden: bool = False


def copied_workbook(copies: Sequence[SheetCopy]) -> bytes:
    """The bytes of an .xlsx file."""
    return render(copied_sheets(copies))


def copied_sheets(copies: Sequence[SheetCopy]) -> list[Sheet]:
    """A name that Excel would refuse is changed as little as it takes.

    A height or width of 0 is how a `Sheet` hides a row or a column.
    """
    sheets: list[Sheet] = []
    for copy in copies:
        name = allowed_name(copy.name, {sheet.name.casefold() for sheet in sheets})
        sheet = Sheet(name, gridlines=True, hidden=copy.is_hidden)
        sheet.rows = cast(list[list[Value]], copy.rows)  # errors and uncalculated formulas can be written too
        sheet.styles = _styled_areas(copy)
        sheet.widths = _widths(copy)
        sheet.heights = {row: 0 for row in copy.hidden_rows if row < len(copy.rows)}
        sheets.append(sheet)
    return sheets


def allowed_name(name: str, taken: set[str]) -> str:
    name = re.sub(r"[\[\]:*?/\\\0-\x1f]", "_", name)[:_LONGEST_NAME].strip("'") or "Sheet"
    candidate, numbers = name, count(2)
    while candidate.casefold() in taken:
        ending = f" ({next(numbers)})"
        candidate = name[: _LONGEST_NAME - len(ending)] + ending
    return candidate


def _styled_areas(copy: SheetCopy) -> list[tuple[Area, Style]]:
    """An area for each run of cells down a column that look the same."""
    areas: list[tuple[Area, Style]] = []
    latest: dict[int, int] = {}  # by column, the index of its lowest area
    for row, column, style in _looks(copy):
        if column in latest:
            area, style_above = areas[latest[column]]
            if area.bottom == row - 1 and style_above is style:
                areas[latest[column]] = (Area(area.top, column, row, column), style)
                continue
        latest[column] = len(areas)
        areas.append((Area(row, column, row, column), style))
    return areas


def _looks(copy: SheetCopy) -> Iterator[tuple[int, int, Style]]:
    """The row, column and style of each cell that is not plain, from the top down."""
    style_of = cache(CopiedStyle)  # equal styles are then one object
    for row, cells in enumerate(copy.rows):
        for column, cell in enumerate(cells):
            if cell is None:
                continue
            number_format = None
            if isinstance(cell, int | float):
                number_format = copy.number_formats.get((row, column))
            elif isinstance(cell, datetime.date | datetime.time):
                number_format = _date_format(cell)
            is_struck = (row, column) in copy.struck
            if number_format or is_struck:
                yield row, column, style_of(number_format=number_format, strike=is_struck)


def _date_format(moment: datetime.date | datetime.time) -> str:
    if isinstance(moment, datetime.time):
        return "hh:mm:ss"
    if isinstance(moment, datetime.datetime) and moment.time() != datetime.time():
        return "yyyy-mm-dd hh:mm"
    return "yyyy-mm-dd"


def _widths(copy: SheetCopy) -> list[float]:
    widths: list[float] = [_LEAST_WIDTH] * max(map(len, copy.rows), default=0)
    for cells in copy.rows[:_ROWS_MEASURED]:
        for column, cell in enumerate(cells):
            if cell is not None and not isinstance(cell, float):
                needed = min(text_width(str(cell).removesuffix(" 00:00:00")) + 2, _MOST_WIDTH)
                widths[column] = max(widths[column], needed)
    for column in copy.hidden_columns:
        if column < len(widths):
            widths[column] = 0
    return widths
