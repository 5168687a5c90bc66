"""Workbooks for the reader's tests, in memory or as files."""

import datetime
import io
import zipfile

import pytest
import xlsxwriter

from tests import cases
from xlplan import Problem
from xlplan.inputs.cells import Concealed, Padded, Percent
from xlplan.inputs.reader import read
from xlplan.inputs.reading import InputError, ReadOptions

PERIODS = [["Period", "Demand", "Returns"], [1, 17, 58], [2, 4, 0], [3, 10, 0], [4, 27, 0]]
COSTS = [
    ["Parameter", "Value"],
    ["Remanufacturing setup cost", 35],
    ["Remanufacturing unit cost", 3],
    ["Purchase setup cost", 20],
    ["Unit price", 2],
    ["Discount price", 1],
    ["Discount quantity", 10],
    ["Used holding cost", 1],
    ["Finished holding cost", 2],
]
PAPER = Problem(**cases.PAPER, periods=[1, 2, 3, 4])


class Book:
    """Sheets as lists of rows, as either door hands them to the reader."""

    def __init__(self, sheets, hidden=(), concealing=None):
        self.sheets, self.hidden, self.concealing = sheets, hidden, concealing or {}

    def sheet_names(self):
        return list(self.sheets)

    def rows(self, sheet):
        return enumerate(self.sheets[sheet], 1)

    def is_hidden(self, sheet):
        return sheet in self.hidden

    def concealed(self, sheet):
        return self.concealing.get(sheet, Concealed())


def paper(**changes):
    """The paper's sheets. An underscore in a name is a space, and None removes a sheet."""
    sheets = {"Periods": PERIODS, "Costs": COSTS} | {n.replace("_", " "): s for n, s in changes.items()}
    return {name: rows for name, rows in sheets.items() if rows is not None}


def costs(**values):
    """The paper's Costs with rows changed, added or (None) removed."""
    rows = dict(COSTS) | {label.replace("_", " "): value for label, value in values.items()}
    return [[label, value] for label, value in rows.items() if value is not None]


def with_column(header, *cells, table=PERIODS):
    return [[*row, cell] for row, cell in zip(table, (header, *cells), strict=True)]


def labelled(*labels, header="Period"):
    return [[label, *row[1:]] for row, label in zip(PERIODS, (header, *labels), strict=True)]


def turned(rows):
    width = max(map(len, rows))
    return [[row[at] if at < len(row) else None for row in rows] for at in range(width)]


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    left, right = (rows + [[]] * (max(len(left), len(right)) - len(rows)) for rows in (left, right))
    return [[*a, *[None] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]


def said(reading):
    """Its doubts, and then its notes."""
    return [*map(str, reading.doubts), *reading.warnings]


def problem_of(sheets, warned=None, **options):
    """The one problem. `warned` is part of the only doubt or note that there may be."""
    reading = read(Book(sheets), ReadOptions(**options))
    (item,) = reading.items
    warnings = said(reading)
    assert [warned in warning for warning in warnings] == [True] if warned else not warnings, warnings
    return item.problem


def accepted(sheets, **options):
    """The one problem, with every guess confirmed."""
    return problem_of(sheets, accept=True, **options)


def faults_of(sheets, **options):
    with pytest.raises(InputError) as caught:
        read(Book(sheets), ReadOptions(**options))
    return [str(fault) for fault in caught.value.faults]


def xlsx(sheets, **options):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, **options}) as book:
        looks = {datetime.date: "d mmm yy", Percent: "0%", Padded: "000"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in looks.items()}
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    look = next((look for kind, look in formats.items() if isinstance(cell, kind)), None)
                    (page.write_string if isinstance(cell, str) else page.write)(row, column, cell, look)
    return content.getvalue()


def edited(content, part, change):
    """The workbook with `change` applied to the bytes of one part."""
    result = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            data = old.read(name)
            if name.endswith(part):
                data, before = change(data), data
                assert data != before
            new.writestr(name, data)
    return result.getvalue()
