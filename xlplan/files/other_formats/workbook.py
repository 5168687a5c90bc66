"""Copy the sheets of an .xls, .xlsb or .ods file into a new .xlsx workbook."""

from __future__ import annotations

import datetime
import io
import sys
from collections.abc import Sequence
from typing import Any

from xlplan.files.copies import copied_workbook
from xlplan.files.other_formats.details import SheetDetails, check_size
from xlplan.files.refusals import SAVE_AS
from xlplan.files.xlsx.archive import refusing_damage
from xlplan.files.xlsx.cells import XlsxWorkbook
from xlplan.inputs.cells import Cell
from xlplan.inputs.reading import Doubt, Fault, InputError
from xlplan.model.diagnostic import Diagnostic
from xlplan.sheets.sheet import column_letters


def open_other_format(content: bytes, suffix: str) -> XlsxWorkbook:
    """`suffix` is that of the content's format: .xls, .xlsb or .ods. Raises `InputError`."""
    with refusing_damage(SAVE_AS):
        sheets = _ods_sheets(content) if suffix == ".ods" else _binary_sheets(content, suffix)
    if not sheets:
        raise InputError([Fault("The workbook has no sheet of input.")])
    workbook = XlsxWorkbook(copied_workbook(sheets))
    workbook.doubts = _formula_doubts(sheets)
    return workbook


def _ods_sheets(content: bytes) -> list[SheetDetails]:
    from xlplan.files.other_formats.ods import read_ods

    return [sheet for sheet in read_ods(content) if not sheet.is_result]


def _binary_sheets(content: bytes, suffix: str) -> list[SheetDetails]:
    try:
        import python_calamine

        from xlplan.files.other_formats import xls, xlsb
    except ImportError as error:
        raise InputError([Fault(_lacking_library(suffix))]) from error
    # Scan first, because calamine ends the whole process if a sheet is too large for the memory.
    sheets = xls.scan_xls(content) if suffix == ".xls" else xlsb.scan_xlsb(content)
    check_size(sheets)
    try:
        return _with_values(sheets, python_calamine, content)
    except BaseException as error:  # a panic in its Rust code is no Exception, and cannot be imported
        if isinstance(error, python_calamine.CalamineError) or type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from error
        raise


def _lacking_library(suffix: str) -> str:
    if sys.platform == "emscripten":
        return f"Reading an {suffix} file needs python-calamine, which this page was built without. {SAVE_AS}"
    return (
        f"To read an {suffix} file, run: pip install python-calamine olefile. Or do without them: {SAVE_AS}"
    )


def _with_values(scanned: Sequence[SheetDetails], calamine: Any, content: bytes) -> list[SheetDetails]:
    """The user's worksheets, in tab order. Our earlier results are left out, or they would pass for new."""
    by_name = {sheet.name: sheet for sheet in scanned}
    sheets = []
    with calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for listed in book.sheets_metadata:
            if listed.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = by_name.get(listed.name, SheetDetails(listed.name))
            if not sheet.is_result:
                sheet.is_hidden = listed.visible != calamine.SheetVisibleEnum.Visible
                _fill(sheet, book.get_sheet_by_name(listed.name).to_python(skip_empty_area=False))
                sheets.append(sheet)
    return sheets


def _fill(sheet: SheetDetails, values: list[list[Any]]) -> None:
    sheet.rows = [[_cell(value) for value in row] for row in values]
    # The scanner and calamine read the file each on its own, so each is a check on the other.
    filled = sum(len(row) - row.count(None) for row in sheet.rows)
    not_text = sum(not isinstance(value, str) for row in values for value in row)
    if filled > sheet.cell_count or not_text < sheet.number_count:
        raise ValueError(f"some cells of the sheet {sheet.name} cannot be read")
    for (row, column), cell in sheet.unseen.items():
        sheet.put(row, column, cell)


def _cell(value: Cell | datetime.timedelta) -> Cell:
    if isinstance(value, datetime.timedelta):
        return str(value)
    return None if value == "" else value


def _formula_doubts(sheets: Sequence[SheetDetails]) -> tuple[Diagnostic, ...]:
    """These formats do not say whether a formula was calculated. If none has a result, that is the sign."""
    if any(sheet.has_calculated for sheet in sheets):
        return ()
    for sheet in sheets:
        if sheet.first_formula:
            row, column = sheet.first_formula
            message = (
                "This formula and every other in the file hold 0 or nothing, as if they had never been "
                f"calculated. They were read as they are stored. {SAVE_AS}"
            )
            return (Doubt(message, sheet.name, f"{column_letters(column)}{row + 1}"),)
    return ()
