"""What a scanner finds out about a sheet, beside the values that calamine reads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlplan.files.copies import SheetCopy
from xlplan.files.refusals import SAVE_AS
from xlplan.files.xlsx.cell_styles import BUILT_IN_FORMATS
from xlplan.files.xlsx.sheet_data import LAST_COLUMN, LAST_ROW
from xlplan.inputs import limits
from xlplan.inputs.cells import Cell, ErrorCell
from xlplan.inputs.reading import Fault, InputError
from xlplan.sheets.ownership import MARKER
from xlplan.sheets.sheet import column_letters

# By the number that .xls and .xlsb files store.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
STRIKE_BIT = 0x08  # in the flags of a font, in both formats
_MOST_AREA = 5 * limits.MAX_CELLS  # the empty cells before a filled one take memory too


class Look(NamedTuple):
    number_format: str = ""
    is_struck: bool = False


@dataclass
class SheetDetails(SheetCopy):
    """The `rows` of an .xls or .xlsb file are filled in later, from calamine."""

    is_result: bool = False  # one of our result sheets
    unseen: dict[tuple[int, int], Cell] = field(default_factory=dict)  # what calamine takes for empty
    height: int = 0
    width: int = 0
    cell_count: int = 0
    number_count: int = 0
    first_formula: tuple[int, int] | None = None
    has_calculated: bool = False  # whether any formula has stored more than 0 or empty text

    def add_cell(self, row: int, column: int, look: Look, is_number: bool) -> None:
        if row >= LAST_ROW or column >= LAST_COLUMN:
            raise ValueError("it has a cell outside the sheet")
        self.cell_count += 1
        if self.cell_count > limits.MAX_CELLS:
            raise limits.too_many_cells(self.name)
        self.height = max(self.height, row + 1)
        self.width = max(self.width, column + 1)
        self.number_count += is_number
        if is_number and look.number_format:
            self.number_formats[row, column] = look.number_format
        if look.is_struck:
            self.struck.add((row, column))

    def put(self, row: int, column: int, value: Cell) -> None:
        self.rows += [[] for _ in range(row + 1 - len(self.rows))]
        self.rows[row] += [None] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = value

    def add_error(self, row: int, column: int, code: int) -> None:
        self.unseen[row, column] = ErrorCell(ERRORS.get(code, "#VALUE!"))

    def add_formula(self, row: int, column: int, has_result: bool) -> None:
        self.first_formula = self.first_formula or (row, column)
        self.has_calculated |= has_result

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(first, min(last + 1, LAST_COLUMN)))


@dataclass
class BinaryStyles:
    """The styles of an .xls or .xlsb file, in which a cell names its style by number."""

    number_formats: dict[int, str] = field(default_factory=lambda: dict(BUILT_IN_FORMATS))
    struck_fonts: list[bool] = field(default_factory=list)
    looks: list[Look] = field(default_factory=list)

    def add_style(self, font: int, number_format: int) -> None:
        code = self.number_formats.get(number_format, "")
        if code.lower() == "general":
            code = ""
        self.looks.append(Look(code, font < len(self.struck_fonts) and self.struck_fonts[font]))

    def look(self, style: int) -> Look:
        return self.looks[style] if style < len(self.looks) else Look()


def marks_as_result(defined_name: bytes, sheet: str) -> bool:
    """Whether the record of a defined name is our marker for this sheet."""
    text = defined_name.replace(b"\0", b"").decode("latin-1")  # a letter has one byte or two
    role = sheet.partition(" (xlplan")[0]
    return MARKER in text and f"{role}|{sheet}" in text and f"{role}|{sheet} (xlplan" not in text


def check_size(sheets: Sequence[SheetDetails]) -> None:
    if sum(sheet.cell_count for sheet in sheets) > limits.MAX_CELLS:
        raise limits.too_many_cells(max(sheets, key=lambda sheet: sheet.cell_count).name)
    if sum(sheet.height * sheet.width for sheet in sheets) > _MOST_AREA:
        widest = max(sheets, key=lambda sheet: sheet.height * sheet.width)
        corner = f"{column_letters(widest.width - 1)}{widest.height}"
        raise InputError(
            [Fault(f"The cells reach to {corner}, too far for this format. {SAVE_AS}", widest.name)]
        )
