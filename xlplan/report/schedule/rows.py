"""From each item's columns to the Schedule's rows, with real addresses in the formulas."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from xlplan.report.schedule.columns import LiveColumns
from xlplan.sheets.sheet import Formula, Value, column_letters

_REFERENCE = re.compile(r"\[([^\]@]+)(?:@(-?\d+))?\]")  # [Header], or [Header@-1] for the row above
_LONGEST_FORMULA = 8000  # Excel refuses a file with one of more than 8,192 characters


class RowWriter:
    """Each formula is parsed once, and then only given its row: a large Schedule has a million."""

    def __init__(self, headers: Sequence[str]) -> None:
        self._letters = {header: column_letters(index) for index, header in enumerate(headers)}
        self._templates: dict[str, tuple[list[str], int]] = {}

    def rows(self, columns: LiveColumns, first_row: int) -> list[list[Value]]:
        """`first_row` is where the item's first period goes, counted from 0."""
        blank = [None] * columns.periods
        cells: list[Sequence[Any]] = []
        for header in self._letters:
            if header in columns.formulas:
                cells.append(self._live_cells(columns.formulas[header], columns.values[header], first_row))
            else:
                cells.append(columns.values.get(header, blank))
        return [list(row) for row in zip(*cells, strict=True)]

    def _live_cells(self, formulas: Sequence[str], values: Sequence[Any], first_row: int) -> list[Value]:
        cells: list[Value] = []
        for row, (formula, value) in enumerate(zip(formulas, values, strict=True), start=first_row + 1):
            parts, offset = self._templates.get(formula) or self._parse(formula)
            text = str(row).join(parts)
            if offset:
                text = text.replace("{other}", str(row + offset))
            if len(text) > _LONGEST_FORMULA:
                cells.append(value)
            else:
                cells.append(Formula(text, "" if value is None else value))
        return cells

    def _parse(self, formula: str) -> tuple[list[str], int]:
        """The text around each use of its own row, and how far away the one other row is that it may use."""
        offset = 0

        def address(match: re.Match[str]) -> str:
            nonlocal offset
            letters, rows_away = self._letters[match[1]], int(match[2] or 0)
            if not rows_away:
                return letters + "{row}"
            offset = rows_away
            return letters + "{other}"

        parts = ("=" + _REFERENCE.sub(address, formula)).split("{row}")
        self._templates[formula] = parts, offset
        return parts, offset
