"""Look into a sheet of the report."""

import openpyxl

from tests.libreoffice import convert
from xlplan.files.xlsx.render import render
from xlplan.sheets.sheet import Formula
from xlplan.sheets.table import stored


def text_of(sheet):
    return "\n".join(value for row in sheet.rows for value in map(stored, row) if isinstance(value, str))


def row_of(sheet, label):
    return next([stored(value) for value in row[1:]] for row in sheet.rows if row and row[0] == label)


def table_of(sheet, first_header):
    """The rows under that header, as dicts, down to the first that is not as long."""
    top = next(at for at, row in enumerate(sheet.rows) if row and row[0] == first_header and len(row) > 1)
    rows = []
    for row in sheet.rows[top + 1 :]:
        if len(row) != len(sheet.rows[top]):
            break
        rows.append(dict(zip(sheet.rows[top], map(stored, row), strict=True)))
    return rows


def banner_of(summary):
    """The banner's text and its fill."""
    fills = [style.fill for area, style in summary.styles if area.top == 1 and style.fill]
    return stored(summary.rows[1][0]), fills[-1]


def type_over(schedule, header, lots):
    """Type lots into a column, from its first row on."""
    column = schedule.rows[schedule.header_row].index(header)
    for row, lot in zip(schedule.rows[schedule.header_row + 1 :], lots, strict=False):
        row[column] = lot


def recalculated(sheets, folder):
    """By tab name: each sheet's rows, as LibreOffice works them out."""
    (folder / "book.xlsx").write_bytes(render(sheets))
    [saved] = convert([folder / "book.xlsx"], folder / "saved")
    book = openpyxl.load_workbook(saved, data_only=True)
    return {page.title: list(page.values) for page in book}


def column_in(rows, sheet, header):
    """A column of a sheet's recalculated `rows`, down to and with its total."""
    column = rows[sheet.header_row].index(header)
    return [row[column] for row in rows[sheet.header_row + 1 : len(sheet.rows)]]


def formula_values(sheet, rows):
    """What is stored with each of a sheet's formulas, and what the recalculated `rows` have there."""
    pairs = [
        (cell.value, "" if value is None else value)
        for own, worked_out in zip(sheet.rows, rows, strict=False)
        for cell, value in zip(own, worked_out, strict=False)
        if isinstance(cell, Formula)
    ]
    return [own for own, _ in pairs], [worked_out for _, worked_out in pairs]
