"""A number that sums up an input sheet, with the formula by which the spreadsheet works it out again.

The two differ once a cell has changed, which tells the Summary that its plan is out of date. The formula
uses only functions that do not depend on the user's language.
"""

from __future__ import annotations

import datetime
import math
import string
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from xlplan.inputs.cells import Cell, Workbook
from xlplan.sheets.sheet import Area, sheet_prefix

# Each cell has a weight from 1 to _WEIGHTS, so that a figure that moves to a cell nearby is a change.
_ROW_STEP, _COLUMN_STEP, _WEIGHTS = 37, 101, 211
_SPARE_ROWS, _SPARE_COLUMNS = 200, 3  # watched beyond the last cell, for what is added there
_MOST_CELLS = 300_000  # more would slow each edit of the sheet
_LETTERS = string.ascii_letters + string.digits  # a text counts by its length and its first and last letter
_NOISE = 1e-13  # of the sum of the terms' sizes
_DAY_ZERO, _DAYS_TO_1904 = datetime.datetime(1899, 12, 30), 1462
_FIRST_SURE_DAY = 61  # programs disagree about the days before 1 March 1900


class Fingerprint(NamedTuple):
    sheet: str
    has_changed: str  # a formula that gives 1 or 0


class _Unsure(Exception):
    """Spreadsheet programs disagree about a cell, so the sheet cannot be watched without false alarms."""


def fingerprints(workbook: Workbook, sheets: Iterable[str]) -> tuple[Fingerprint, ...]:
    """Of those of these sheets that are in the workbook and can be watched."""
    wanted, found = set(sheets), []
    for sheet in (name for name in workbook.sheet_names() if name in wanted):
        tally = Tally(sheet)
        if all(tally.add(row, cells) for row, cells in workbook.rows(sheet)) and (
            made := tally.fingerprint()
        ):
            found.append(made)
    return tuple(found)


class Tally:
    """Takes a sheet's rows as they pass, so that a large file need not be parsed twice."""

    def __init__(self, sheet: str) -> None:
        self._sheet, self._can_be_watched = sheet, True
        self._terms: list[float] = []  # one for each row
        self._size = 0.0
        self._date_weights = self._bottom = self._right = 0

    def add(self, row: int, cells: Sequence[Cell]) -> bool:
        """False once the sheet cannot be watched."""
        self._bottom, self._right = row, max(self._right, len(cells))
        if (row + _SPARE_ROWS) * (self._right + _SPARE_COLUMNS) > _MOST_CELLS:
            self._can_be_watched = False
        if self._can_be_watched:
            try:
                self._add_cells(row, cells)
            except _Unsure:
                self._can_be_watched = False
        return self._can_be_watched

    def fingerprint(self) -> Fingerprint | None:
        if not (self._can_be_watched and math.isfinite(self._size)):
            return None
        area = Area(0, 0, self._bottom + _SPARE_ROWS, self._right + _SPARE_COLUMNS - 1)
        cells = sheet_prefix(self._sheet) + area.address
        return Fingerprint(
            self._sheet, _formula(cells, math.fsum(self._terms), self._size, self._date_weights)
        )

    def _add_cells(self, row: int, cells: Sequence[Cell]) -> None:
        total, place = 0.0, row * _ROW_STEP
        for cell in cells:
            place += _COLUMN_STEP
            if cell is not None:
                weight = place % _WEIGHTS + 1
                term = weight * _worth(cell)
                total += term
                self._size += abs(term)
                if isinstance(cell, datetime.date):
                    self._date_weights += weight
        self._terms.append(total)


def _formula(area: str, expected: float, size: float, date_weights: int) -> str:
    weights = f"MOD(ROW({area})*{_ROW_STEP}+COLUMN({area})*{_COLUMN_STEP},{_WEIGHTS})+1"
    first, last = f'LEFT({area}&" ")', f'RIGHT(" "&{area})'
    letters = f'FIND({first},"{_LETTERS}"&{first})+2*FIND({last},"{_LETTERS}"&{last})'
    total = (
        f"SUMPRODUCT({area},{weights})"
        f"+SUMPRODUCT(ISNUMBER({area})+ISTEXT({area})*LEN({area})*({letters}),{weights})"
    )
    difference = f"ABS({total}-({expected:.15G}))"
    if date_weights:  # they are counted from 1900 or from 1904, so half way is as far from either
        half = _DAYS_TO_1904 // 2 * date_weights
        difference = f"ABS(ABS({total}-({expected - half:.15G}))-{half})"
    noise = max(_NOISE * size, 1e-9) + 2e-8 * date_weights  # times are read to 1 ms
    return f"IF({difference}>{noise:.1E},1,0)"


@lru_cache(maxsize=4096, typed=True)  # names and dates come back row after row
def _worth(cell: Cell) -> float:
    """A number counts one more than it is, so that 0 differs from a blank."""
    if isinstance(cell, str):
        if cell and (max(cell) > "\uffff" or "\r" in cell):
            raise _Unsure
        return len(cell) * (_place(cell[:1]) + 2 * _place(cell[-1:]))
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return cell + 1
    if isinstance(cell, datetime.date):
        moment = cell if isinstance(cell, datetime.datetime) else datetime.datetime(*cell.timetuple()[:3])
        days = (moment.replace(tzinfo=None) - _DAY_ZERO) / datetime.timedelta(days=1)
        if days >= _FIRST_SURE_DAY:
            return days + 1
    raise _Unsure


def _place(letter: str) -> int:
    return (_LETTERS + letter).find(letter) + 1
