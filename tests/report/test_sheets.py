"""What holds for all result sheets, and the what-if tables."""

import io
from itertools import pairwise

import openpyxl
import pytest

from tests import cases
from tests.cases import PAPER
from tests.report.reading import table_of, text_of
from tests.solving import report_of
from xlplan.files.xlsx.render import render
from xlplan.model.what_if import WhatIf
from xlplan.sheets.measure import fitted_heights, text_width
from xlplan.sheets.table import stored


def test_what_if_has_a_table_and_a_chart_for_each_question():
    questions = (WhatIf("Discount price", "discount_price", (1, 3)), WhatIf("Demand", "demand", (0,), True))
    sheet = report_of(PAPER, what_ifs=questions)["What if results"]
    same, wrong = table_of(sheet, "Value")
    assert (same["Optimal cost"], same["Change in cost"], same["Remanufactured"], same["Bought"]) == (
        331,
        0,
        21,
        37,
    )
    assert wrong["Optimal cost"] is None and "at most the unit price" in wrong["Status"]
    assert len(sheet.charts) == 2


def test_what_if_totals_leave_out_an_item_without_a_feasible_plan():
    items = {"A": PAPER, "B": PAPER | {"lead_time": 1, "returns": 0}, "C": PAPER}
    sheet = report_of(items, what_ifs=(WhatIf("Discount price", "discount_price", (2,)),))["What if results"]
    [row] = table_of(sheet, "Value")
    assert (row["Optimal cost"], row["Change in cost"]) == (2 * 358, 2 * 27)
    assert "leave out the 1 item without a feasible plan" in text_of(sheet)


def test_a_users_text_stays_text():
    labels = ["=1+1", "+A1", "@SUM(A1)", "<r>-</r>"]
    book = openpyxl.load_workbook(
        io.BytesIO(render(list(report_of({"=cmd": PAPER | {"periods": labels}, "-2": PAPER}).values())))
    )
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value in (*labels, "=cmd", "-2")]
    assert {cell.value for cell in cells} == {*labels, "=cmd", "-2"}
    assert {cell.data_type for cell in cells} == {"s"}


def test_rows_with_wrapped_text_are_made_tall_enough():
    sheet = report_of(cases.weekly(1, 12, returns=0))["d_uv"]
    lengths = {at: len(row[3]) for at, row in enumerate(sheet.rows) if at > 2}
    heights = fitted_heights(sheet)
    assert heights[max(lengths, key=lengths.get)] == 3 * 15
    assert min(lengths, key=lengths.get) not in heights


@pytest.fixture(scope="module")
def tables():
    """Sheets that are one table, with every optional column."""
    every_rule = cases.weekly_shop(1, only=cases.SHOP_RULES, periods=8) | {"opening_finished": 1}
    report = report_of(
        {"A": every_rule, "B": PAPER | {"lead_time": 1, "returns": 0}, "C": cases.weekly(1, 8, 9999)}
    )
    sheets = [sheet for sheet in report.values() if sheet.header_row]
    return list(zip(sheets, openpyxl.load_workbook(io.BytesIO(render(sheets))), strict=True))


def test_text_keeps_its_distance_from_the_numbers_before_it(tables):
    pairs = [
        (left, right)
        for sheet, page in tables
        for left, right in pairwise(page[sheet.header_row + 2])
        if (left.alignment.horizontal, right.alignment.horizontal) == ("right", "left")
    ]
    assert len(pairs) >= 5 and all(right.alignment.indent == 2 for _, right in pairs)


def test_no_line_of_a_header_fills_its_column(tables):
    for sheet, _ in tables:
        for header, width in zip(sheet.rows[sheet.header_row], sheet.widths, strict=True):
            lines = [""]
            for word in str(header).split():
                if text_width(f"{lines[-1]} {word}".strip()) > width:
                    lines.append("")
                lines[-1] = f"{lines[-1]} {word}".strip()
            assert len(lines) <= 2 and max(map(text_width, lines)) <= width - 2, (sheet.role, header)


def test_every_number_fits_its_column(tables):
    for sheet, _ in tables:
        for row in sheet.rows[sheet.header_row + 1 :]:
            for value, width in zip(map(stored, row), sheet.widths, strict=True):
                assert not isinstance(value, float) or len(f"{value:,.0f}") + 2 <= width
