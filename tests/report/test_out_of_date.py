"""What the result sheets say after a planner has typed in the solved workbook. LibreOffice works it out."""

import datetime

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH

from tests import doors
from tests.libreoffice import convert, needs_libreoffice
from xlplan.report.out_of_date import OUT_OF_DATE

pytestmark = needs_libreoffice

MONDAYS = [datetime.datetime(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(3)]
SHEETS = {
    "Periods": [
        ("Week", "Demand", "Purchase capacity"),
        *zip(MONDAYS, (10, 100 / 3, 20), (None, 90, None), strict=True),
    ],
    "Costs": [("Parameter", "Value"), ("Purchase setup cost", 50), ("Finished holding cost", 0.125)],
    "Suppliers": [("Supplier", "Unit price", "Remark"), ("North", 4, 'Müller\'s "best"*, 부품')],
    "What if": [("Parameter",), ("Purchase setup cost", 10, 20)],
    "My notes": [("Call Anna",)],
}
CHANGES = {
    "a cost": {"Costs!B3": 0.1251},
    "a date": {"Periods!A4": MONDAYS[2] + datetime.timedelta(days=1)},
    "demand that moves": {"Periods!B2": 20, "Periods!B4": 10},
    "a zero in a blank": {"Periods!C2": 0},
    "a cell cleared": {"Periods!C3": None},
    "a new row": {"Costs!A5": "Safety stock", "Costs!B5": 3},
    "a name": {"Suppliers!A2": "South"},
    "a question": {"What if!B2": 11},
    "an error": {"Periods!B2": "=1/0"},
}
HARMLESS = {"nothing": {}, "a note": {"My notes!A1": "Done"}, "a typed lot": {"Schedule!E8": 5}}


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    folder = tmp_path_factory.mktemp("typed")
    doors.solve(plan := doors.save(folder / "plan.xlsx", SHEETS))
    for name, edits in (CHANGES | HARMLESS).items():
        book = openpyxl.load_workbook(plan.with_suffix(".solved.xlsx"))
        for place, value in edits.items():
            sheet, cell = place.split("!")
            book[sheet][cell] = value
        book.save(folder / f"{name}.xlsx")

    book = openpyxl.load_workbook(plan)
    book.epoch = MAC_EPOCH
    book.save(folder / "1904.xlsx")
    (folder / "export.csv").write_text("Date,Demand\n2027-01-04,5\n2027-01-11,6.5\n")
    costs = doors.save(folder / "costs.xlsx", {"Costs": [*SHEETS["Costs"], ("Unit price", 2)]})
    doors.solve(folder / "1904.xlsx")
    doors.solve(folder / "export.csv", "--costs", costs)
    names = [*CHANGES, *HARMLESS, "1904.solved", "export.solved"]
    saved = convert([folder / f"{name}.xlsx" for name in names], folder / "saved")
    return {path.stem: openpyxl.load_workbook(path, data_only=True) for path in saved}


@pytest.mark.parametrize("name", CHANGES)
def test_a_changed_input_puts_the_plan_out_of_date(books, name):
    assert books[name]["Summary"]["A2"].value == books[name]["Orders"]["A2"].value == OUT_OF_DATE


@pytest.mark.parametrize("name", [*HARMLESS, "1904.solved", "export.solved"])
def test_there_is_no_false_alarm(books, name):
    summary = books[name]["Summary"]
    assert "ptimal" in summary["A2"].value and summary["F2"].value == 0  # and a sheet is watched
    assert books[name]["Orders"]["A2"].value.startswith("To do now")


def test_a_typed_plan_is_costed_beside_the_optimum(books):
    def top(name):
        labels, values = list(books[name]["Schedule"].values)[1:3]
        return {label: value for label, value in zip(labels, values, strict=True) if label}

    best = top("nothing")["The optimum"]
    assert list(top("nothing").values()) == [pytest.approx(best), best, 0, "Every rule holds"]
    extra = 50 + 5 * 4 + 5 * 0.125
    assert list(top("a typed lot").values()) == [pytest.approx(best + extra), best, extra, "Broken in 1 row"]
