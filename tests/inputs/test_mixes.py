"""Any mix of the ordinary forms gives the clean file's problem, and any other cells give no traceback."""

import contextlib
import csv
import datetime
import io
import random

import pytest

from tests.inputs.books import Book, said, xlsx
from tests.inputs.forms import Dressed
from tests.inputs.test_items import BREAKS, CROSS, many
from xlplan.files.read import read_file
from xlplan.inputs import fields
from xlplan.inputs.cells import ErrorCell, Padded, Percent, Uncalculated
from xlplan.inputs.reader import read
from xlplan.inputs.reading import InputError


def check(reading, dressed):
    (item,) = reading.items
    assert item.problem == dressed.problem
    assert [warning for warning in said(reading) if "decimal" not in warning] == []


@pytest.mark.parametrize("seed", range(0, 800, 100))
def test_cells(seed):
    for dressed in map(Dressed, range(seed, seed + 100)):
        check(read(Book(dressed.sheets)), dressed)


@pytest.mark.parametrize("seed", range(1000, 1040))
def test_workbooks_in_either_date_system(seed):
    dressed = Dressed(seed)
    content = xlsx(dressed.sheets, date_1904=seed % 2)
    reading, workbook = read_file(content, "plan.xlsx")
    check(reading, dressed)
    assert workbook is content


@pytest.mark.parametrize("seed", range(2000, 2060))
def test_csv_files_and_the_workbooks_made_of_them(seed):
    rng = random.Random(seed)
    dressed = Dressed(seed, one_sheet=True, mark=rng.choice(".,"))
    text = io.StringIO()
    dialect = {"delimiter": rng.choice(",;\t|"), "lineterminator": rng.choice(["\n", "\r\n", "\r"])}
    (rows,) = dressed.sheets.values()
    csv.writer(text, **dialect, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])).writerows(rows)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
    reading, workbook = read_file(text.getvalue().encode(encoding), "plan.csv")
    check(reading, dressed)
    check(read_file(workbook, "plan.xlsx")[0], dressed)


ODD_CELLS = [
    *(field.label for field in (*fields.FIELDS, *fields.SHEETS)),
    *("Total", "h", "P1", "Jan", "-", "1,234", "yes", "weeks", "Quantity", "%", "²", "٣", "0/0/0", "9" * 400),
    *(0, 1, 2, -1, 52, 2027, 1e300, float("nan"), True, Percent(0.5), Padded("007"), ErrorCell("#N/A")),
    *(Uncalculated("=1"), datetime.datetime(2027, 1, 4), datetime.time(8), *[None] * 15),
]


def scrambled(seed):
    rng = random.Random(seed)
    sheets = Dressed(seed).sheets
    if rng.random() < 0.5:
        more = {"Periods": rng.choice([many("A", "B"), CROSS]), "Price breaks": BREAKS}
        more |= {"Items": [["Item", "MOQ"], ["A", 5]], "What if": [["Demand", 80, 120]]}
        more |= {"Returns": [["Period", "Quantity"], [1, 4], [2, 3]]}
        sheets |= dict(rng.sample(list(more.items()), 3))
    sheets = {name: [list(row) for row in rows] for name, rows in sheets.items()}
    rows = [row for sheet in sheets.values() for row in sheet if row]
    for _ in range(rng.choice([1, 3, 10, 40])):
        row = rng.choice(rows)
        row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    return sheets


@pytest.mark.sweep
def test_scrambled_cells_are_read_or_refused():
    read_count = 0
    for seed in range(300):
        with contextlib.suppress(InputError):
            read_count += any(item.problem for item in read(Book(scrambled(seed))).items)
    assert 0 < read_count < 300
