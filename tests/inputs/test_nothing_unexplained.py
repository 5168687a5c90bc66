"""Change any one number, or attach unknown words to any label: the problem follows, or a message says so."""

import io
import random
import re

import openpyxl
import pytest

from tests.inputs.books import Book, paper, said
from tests.inputs.forms import Dressed
from tests.inputs.test_items import BY_TYPE, CROSS
from tests.inputs.test_layout import ORDINARY
from xlplan.examples import EXAMPLES
from xlplan.files.template import make_template
from xlplan.inputs.fields import Kind
from xlplan.inputs.parse.labels import worded
from xlplan.inputs.reader import read
from xlplan.inputs.reading import InputError
from xlplan.inputs.spots import Spot

_RANGE = re.compile(r"\b([A-Z]{1,2})(\d+)(?::([A-Z]{1,2})(\d+))?\b")
UNKNOWN_WORDS = [
    "{} (per gross)",
    "{} [netto]",
    "{} per skid",
    "Adjusted {}",
    "{} after losses",
    "{} (묶음당)",
]
LAYOUTS = ORDINARY | {"items across": paper(Periods=CROSS), "a column of types": paper(Periods=BY_TYPE)}
WORKBOOKS = [*EXAMPLES, *LAYOUTS, *range(40)]


def example(name):
    book = openpyxl.load_workbook(io.BytesIO(make_template(example=name)))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book if sheet.title != "Guide"}


def workbook(key):
    if isinstance(key, int):
        return Dressed(key).sheets
    if key in EXAMPLES:
        return example(key)
    return LAYOUTS[key]


def outcome(sheets):
    """Everything that is planned from, every message, and the account of harmless numbers."""
    try:
        reading = read(Book(sheets))
    except InputError as error:
        return None, list(map(str, error.faults)), []
    faults = [str(fault) for item in reading.items for fault in item.faults]
    planned = [(item.name, item.problem) for item in reading.items]
    return (planned, reading.what_ifs, reading.network), said(reading) + faults, reading.not_read


def names(text, spot):
    """Whether the text gives this cell, or a range that holds it."""
    for left, top, right, bottom in _RANGE.findall(text):
        first, last = (openpyxl.utils.column_index_from_string(each) - 1 for each in (left, right or left))
        if first <= spot.column <= last and int(top) - 1 <= spot.row < int(bottom or top):
            return True
    return False


def spots(sheets, wanted):
    return [
        Spot(name, row, column, cell)
        for name, rows in sheets.items()
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if name not in ("Read me", "Customers", "Staff", "Products") and wanted(cell)
    ]


def changed(sheets, spot, cell):
    rows = [list(row) for row in sheets[spot.sheet]]
    rows[spot.row][spot.column] = cell
    return sheets | {spot.sheet: rows}


@pytest.mark.parametrize("key", WORKBOOKS)
def test_no_number_can_change_unnoticed(key):
    sheets = workbook(key)
    before, said_before, _ = outcome(sheets)
    numbers = spots(sheets, lambda cell: type(cell) in (int, float))
    for spot in random.Random(str(key)).sample(numbers, min(len(numbers), 20)):
        after, messages, not_read = outcome(changed(sheets, spot, spot.cell + 7))
        accounts = [each.cells for each in not_read if each.taken_as == "Names or codes"]
        new = [message for message in messages if message not in said_before]
        row = [cell for cell in sheets[spot.sheet][spot.row] if str(cell or "").strip()]
        is_prepared = len(row) == 1  # a period with nothing in it yet
        assert after != before or any(names(text, spot) for text in new + accounts) or is_prepared, spot


@pytest.mark.parametrize("key", WORKBOOKS)
def test_no_unknown_words_can_be_attached_unnoticed(key):
    sheets, rng = workbook(key), random.Random(str(key))
    before, said_before, _ = outcome(sheets)
    read_labels = {" ".join(each.words.split()) for each in read(Book(sheets)).read}
    labels = spots(sheets, lambda cell: worded(cell) and " ".join(cell.split()) in read_labels)
    for spot in rng.sample(labels, min(len(labels), 12)):
        label = rng.choice(UNKNOWN_WORDS).format(spot.cell.strip())
        after, messages, _ = outcome(changed(sheets, spot, label))
        if after is None:
            continue  # refused, so there is no plan to be wrong
        if worded(spot.cell).kind is Kind.KEY:  # periods and items can be known without their header
            assert after == before or messages != said_before, (spot, label)
        else:
            is_named = any(" ".join(label.split()) in text or names(text, spot) for text in messages)
            assert is_named, (spot, label)
