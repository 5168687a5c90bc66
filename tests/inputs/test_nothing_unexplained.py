"""Add a column, change a cell, or repeat or misdate a row: the plan follows, or a message says where."""

import datetime
import io
import random
import re
from functools import cache

import openpyxl
import pytest

from tests.inputs.books import COSTS, Book, paper, said
from tests.inputs.forms import Dressed
from tests.inputs.test_items import BY_TYPE, CROSS
from tests.inputs.test_layout import ORDINARY
from xlplan.files.template import make_template
from xlplan.inputs import fields
from xlplan.inputs.fields import Kind
from xlplan.inputs.parse.labels import worded
from xlplan.inputs.reader import read
from xlplan.inputs.reading import InputError, ReadOptions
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
HARMLESS = ["Description", "Remarks", "Order no", "Customer", "Phone"]
HEADERS = [
    *("Deleted", "Status", "Price basis", "Valid to", "Rescheduled", "Plant", "Type", "Code", "Priority"),
    *("Location", "Version", "Customer part", "Ship date", "Blocked", "Per", "Factor", "Zone", "Sperre"),
]
MONDAY = datetime.datetime(2027, 1, 4)


def week(number, day=0):
    return MONDAY + datetime.timedelta(7 * number + day)


def workbooks(rng):
    """Each sheet is one plain table. Every figure differs, so that no change can cancel out."""
    amounts = iter(rng.sample(range(11, 400), 200))
    items, weeks = ["AX-1", "BX-2", "CX-3"], range(8)
    by_week = [["Item", "Week", "Demand", "Returns"]]
    by_week += [[item, week(t), next(amounts), next(amounts)] for item in items for t in weeks]
    lines = [["Order no", "Customer", "Item", "Due date", "Quantity", "Status"]]
    lines += [
        [f"SO-{n}", f"C{n % 3}", items[n % 3], week(n % 8, rng.randrange(5)), next(amounts), "Open"]
        for n in range(24)
    ]
    across = [["Item", *map(week, weeks)], *([item, *(next(amounts) for _ in weeks)] for item in items)]
    months = [["Month", "Demand", "Returns"]]
    months += [[datetime.datetime(2027, t + 1, 1), next(amounts), next(amounts)] for t in weeks]
    buying = [row for row in COSTS if row[0] in ("Parameter", "Purchase setup cost", "Unit price")]
    buying += [["Finished holding cost", 2], ["Period length", "week"]]
    receipts = [
        ["Item", "Due date", "Quantity"],
        *([item, week(2 + n), next(amounts)] for n, item in enumerate(items)),
    ]
    return [
        {"Periods": months, "Costs": COSTS},
        {"Periods": by_week, "Costs": COSTS, "Scheduled receipts": receipts},
        {
            "Export": lines,
            "Costs": buying,
            "Items": [["Item", "Safety stock"], *([item, next(amounts)] for item in items)],
            "Price breaks": [["From quantity", "Unit price"], [50, 1.5], [200, 1.2]],
        },
        {
            "Demand": across,
            "Costs": buying,
            "Suppliers": [
                ["Supplier", "Unit price", "Purchase capacity"],
                ["North", 3, 900],
                ["South", 4, 800],
            ],
        },
    ]


def confirmed(sheets):
    """The answers that --accept would save."""
    the_map = read(Book(sheets), ReadOptions(accept=True)).map
    return tuple((entry.key, entry.answer) for entry in the_map if entry.answer)


def outcome(sheets, answers=()):
    """Everything that is planned from, and every message."""
    try:
        reading = read(Book(sheets), ReadOptions(answers))
    except InputError as error:
        return None, list(map(str, error.faults))
    faults = [str(fault) for item in reading.items for fault in item.faults]
    planned = [(item.name, item.problem) for item in reading.items]
    return (planned, reading.what_ifs, reading.network), said(reading) + faults


def names(text, spot, anywhere_in=""):
    """Whether the text gives this cell, or a range that holds it, or another cell in its row or column."""
    for left, top, right, bottom in _RANGE.findall(text):
        first, last = (openpyxl.utils.column_index_from_string(each) - 1 for each in (left, right or left))
        has_column = anywhere_in == "row" or first <= spot.column <= last
        has_row = anywhere_in == "column" or int(top) - 1 <= spot.row < int(bottom or top)
        if has_column and has_row and spot.sheet in text:
            return True
    return False


def cases(seed):
    """Every table of every workbook, confirmed and green."""
    rng = random.Random(seed)
    for sheets in workbooks(rng):
        answers = confirmed(sheets)
        before, messages = outcome(sheets, answers)
        assert before and not messages
        for name in sheets:
            yield rng, sheets, name, answers, before


def changed(sheets, spot, cell):
    rows = [list(row) for row in sheets[spot.sheet]]
    rows[spot.row][spot.column] = cell
    return sheets | {spot.sheet: rows}


@pytest.mark.parametrize("seed", range(20))
def test_no_column_can_be_added_unnoticed(seed):
    for rng, sheets, name, answers, before in cases(seed):
        rows = sheets[name]
        header = rng.choice([each for each in (*HEADERS, *HARMLESS) if each not in rows[0]])
        draw = rng.choice(
            [
                lambda: "X",
                lambda rng=rng: rng.choice(["Billed", "Open", None]),
                lambda rng=rng: f"Z{rng.randrange(999)}Q",
                lambda rng=rng: rng.randrange(1, 500),
                lambda rng=rng: rng.random() < 0.5,
                lambda rng=rng: week(rng.randrange(30), 3),
            ]
        )
        cells = [header, *(draw() for _ in rows[2:])]
        cells.insert(1, next(cell for cell in iter(draw, object()) if cell is not None))
        at = rng.choice([len(rows[0]), 1 if name != "Costs" else 2])
        wider = [[*row[:at], cell, *row[at:]] for row, cell in zip(rows, cells, strict=True)]
        after, messages = outcome(sheets | {name: wider}, answers)
        is_named = any(names(text, Spot(name, 0, at, header), "column") for text in messages)
        is_followed = header == "Valid to" and after and after != before  # prices do have such dates
        assert is_named or is_followed or (header in HARMLESS and after == before), (
            name,
            header,
            cells,
            at,
            messages,
        )


@pytest.mark.parametrize("seed", range(20))
def test_no_cell_can_change_unnoticed(seed):
    for rng, sheets, name, answers, before in cases(seed):
        for _ in range(3):
            row, column = rng.randrange(1, len(sheets[name])), rng.randrange(len(sheets[name][0]))
            spot = Spot(name, row, column, sheets[name][row][column])
            others = [None, "Zzq", week(3)]
            if isinstance(spot.cell, datetime.date):
                others[2] = spot.cell + datetime.timedelta(rng.choice([-35, 35, 63]))
            elif not isinstance(spot.cell, str):
                others.append(spot.cell + 7)
            if spot.cell == "week":  # a blank there says the same, as the dates are a week apart
                others.remove(None)
            cell = rng.choice(others)
            after, messages = outcome(changed(sheets, spot, cell), answers)
            is_named = any(names(text, spot) for text in messages) or (after is None and messages)
            assert after != before or is_named or sheets[name][0][column] in HARMLESS, (spot, cell, messages)


@pytest.mark.parametrize("seed", range(20))
def test_no_row_can_be_repeated_unnoticed(seed):
    for rng, sheets, name, answers, before in cases(seed):
        rows = list(sheets[name])
        row = rng.randrange(1, len(rows))
        at = rng.randrange(row + 1, len(rows) + 1)
        rows.insert(at, rows[row])
        after, messages = outcome(sheets | {name: rows}, answers)
        is_named = any(names(text, Spot(name, at, 0, None), "row") for text in messages)
        says_the_same = (
            name in ("Costs", "Price breaks") and after == before
        )  # a value holds; it does not add
        assert is_named or says_the_same, (name, rows[row], at, messages)


@pytest.mark.parametrize("seed", range(20))
def test_no_row_can_slip_by_a_year_unnoticed(seed):
    for rng, sheets, name, answers, _ in cases(seed):
        dates = spots({name: sheets[name]}, lambda cell: isinstance(cell, datetime.date))
        for spot in rng.sample(dates, min(len(dates), 2)):
            date = spot.cell.replace(year=2027 + rng.choice([-10, -1, 1]))
            _, messages = outcome(changed(sheets, spot, date), answers)
            assert any(names(text, spot, "row") for text in messages), (spot, date, messages)


# The same for odd layouts, as far as their numbers and labels go.

LAYOUTS = ORDINARY | {"items across": paper(Periods=CROSS), "a column of types": paper(Periods=BY_TYPE)}


@cache
def example(name):
    book = openpyxl.load_workbook(io.BytesIO(make_template(example=name)))
    return {sheet.title: [list(row) for row in sheet.values] for sheet in book if sheet.title != "Guide"}


def some_layouts(seed):
    yield Dressed(seed).sheets
    yield from list(LAYOUTS.values())[seed::20]
    if seed % 5 == 0:
        yield example(["paper", "workshop", "year", "bench"][seed // 5])


def names_an_empty_period(rows, spot):
    """Nothing but 0 follows it in its row, or in its column."""
    across = list(rows[spot.row][spot.column + 1 :])
    down = [row[spot.column] for row in rows[spot.row + 1 : spot.row + 3] if spot.column < len(row)]
    is_in_a_header = list(rows[spot.row][spot.column - 2 : spot.column]) == [spot.cell - 2, spot.cell - 1]
    is_under_one = any(
        worded(row[spot.column]) is fields.PERIOD for row in rows[: spot.row] if spot.column < len(row)
    )
    rest = down if is_in_a_header else across
    return (is_in_a_header or is_under_one) and not any(str(cell or "").strip() for cell in rest)


def spots(sheets, wanted):
    return [
        Spot(name, row, column, cell)
        for name, rows in sheets.items()
        for row, cells in enumerate(rows)
        for column, cell in enumerate(cells)
        if name not in ("Read me", "Customers", "Staff", "Products") and wanted(cell)
    ]


@pytest.mark.parametrize("seed", range(20))
def test_no_number_can_change_unnoticed(seed):
    for sheets in some_layouts(seed):
        before, said_before = outcome(sheets)
        harmless = [
            e.cells for e in read(Book(sheets)).map if e.note in ("Names or codes", "A document number")
        ]
        numbers = spots(sheets, lambda cell: type(cell) in (int, float))
        for spot in random.Random(seed).sample(numbers, min(len(numbers), 8)):
            after, messages = outcome(changed(sheets, spot, spot.cell + 7))
            new = [message for message in messages if message not in said_before]
            is_prepared = names_an_empty_period(sheets[spot.sheet], spot)
            assert after != before or any(names(text, spot) for text in new + harmless) or is_prepared, spot


@pytest.mark.parametrize("seed", range(20))
def test_no_unknown_words_can_be_attached_unnoticed(seed):
    rng = random.Random(seed)
    for sheets in some_layouts(seed):
        before, said_before = outcome(sheets)
        read_labels = {" ".join(e.words.split()) for e in read(Book(sheets)).map if e.taken_as != "ignore"}
        labels = spots(
            sheets, lambda cell, known=read_labels: worded(cell) and " ".join(cell.split()) in known
        )
        for spot in rng.sample(labels, min(len(labels), 5)):
            label = rng.choice(UNKNOWN_WORDS).format(spot.cell.strip())
            after, messages = outcome(changed(sheets, spot, label))
            if after is None:
                continue  # refused, so there is no plan to be wrong
            if worded(spot.cell).kind is Kind.KEY:  # periods and items can be known without their header
                assert after == before or messages != said_before, (spot, label)
            else:
                assert any(" ".join(label.split()) in text or names(text, spot) for text in messages), (
                    spot,
                    label,
                )
