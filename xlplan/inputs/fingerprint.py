"""A number that sums up an input sheet, with the formula by which the spreadsheet works it out again.

The two differ once a cell has changed, which tells the Summary that its plan is out of date. The formula
uses only functions that do not depend on the user's language.
"""

from __future__ import annotations

import datetime
import math
import string
from collections.abc import Iterable, Sequence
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
    found, wanted = [], set(sheets)
    for sheet in workbook.sheet_names():
        if sheet in wanted:
            try:
                found.append(Fingerprint(sheet, _formula(sheet, workbook.rows(sheet))))
            except _Unsure:
                continue
    return tuple(found)


def _formula(sheet: str, rows: Iterable[tuple[int, Sequence[Cell]]]) -> str:
    terms: list[float] = []
    date_weights = bottom = right = 0
    for row, cells in rows:
        for column, cell in enumerate(cells, start=1):
            if cell is not None:
                weight = (row * _ROW_STEP + column * _COLUMN_STEP) % _WEIGHTS + 1
                terms.append(weight * _worth(cell))
                if isinstance(cell, datetime.date):
                    date_weights += weight
        bottom, right = row, max(right, len(cells))
        if (bottom + _SPARE_ROWS) * (right + _SPARE_COLUMNS) > _MOST_CELLS:
            raise _Unsure

    area = sheet_prefix(sheet) + Area(0, 0, bottom + _SPARE_ROWS, right + _SPARE_COLUMNS - 1).address
    weights = f"MOD(ROW({area})*{_ROW_STEP}+COLUMN({area})*{_COLUMN_STEP},{_WEIGHTS})+1"
    first, last = f'LEFT({area}&" ")', f'RIGHT(" "&{area})'
    letters = f'FIND({first},"{_LETTERS}"&{first})+2*FIND({last},"{_LETTERS}"&{last})'
    total = (
        f"SUMPRODUCT({area},{weights})"
        f"+SUMPRODUCT(ISNUMBER({area})+ISTEXT({area})*LEN({area})*({letters}),{weights})"
    )
    difference = f"ABS({total}-({math.fsum(terms):.15G}))"
    if date_weights:  # they are counted from 1900 or from 1904, so half way is as far from either
        half = _DAYS_TO_1904 // 2 * date_weights
        difference = f"ABS(ABS({total}-({math.fsum(terms) - half:.15G}))-{half})"
    noise = max(_NOISE * math.fsum(map(abs, terms)), 1e-9) + 2e-8 * date_weights  # times are read to 1 ms
    return f"IF({difference}>{noise:.1E},1,0)"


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
