"""Cells with their places, and how messages name them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.reading import Fault
from xlplan.model import notation
from xlplan.model.diagnostic import Diagnostic
from xlplan.sheets.sheet import column_letters


class Spot(NamedTuple):
    """A cell and its content. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int
    cell: Cell

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row + 1}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address}" if self.row >= 0 else self.sheet

    def fault(self, message: str, code: str = "bad_input") -> Diagnostic:
        return Fault(message, self.sheet, self.address if self.row >= 0 else None, code)


def extent(spots: Iterable[Spot]) -> str:
    """The range that holds these cells of one sheet, such as Periods!B2:B9."""
    cells = list(spots)
    rows, columns = [spot.row for spot in cells], [spot.column for spot in cells]
    first = cells[0]._replace(row=min(rows), column=min(columns))
    last = cells[0]._replace(row=max(rows), column=max(columns))
    return str(first) if first.address == last.address else f"{first}:{last.address}"


def listed(things: Iterable[object], most: int = 5) -> str:
    """Such as "B3, B4 and 7 more"."""
    names = list(map(str, things))
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return notation.listed(names)
