"""Each kind of workbook gets the same result sheets from the button as from the converter."""

from itertools import cycle

import pytest
from openpyxl.styles import Font

from tests.excel.compare import texts
from tests.excel.plans import PAPER, SMALL, edited, many_items, opened, saved
from tests.excel.pressing import on_mac, on_windows, press_beside_the_converter, result_names, sheet
from xlplan.examples import EXAMPLES
from xlplan.files.template import make_template

OTHER_EXAMPLES = [name for name in EXAMPLES if name != "paper"]


def said_on(excel, name):
    return " ".join(texts(sheet(excel, name)))


def test_the_papers_example(open_in_excel):
    excel = press_beside_the_converter(open_in_excel, PAPER)
    assert {"Summary", "Schedule", "Orders", "d_uv", "DP steps", "Network"} <= set(result_names(excel))
    assert "plan.xlsx" in said_on(excel, "Summary")


@pytest.mark.parametrize(("example", "platform"), list(zip(OTHER_EXAMPLES, cycle(["windows", "mac"]))))
@pytest.mark.sweep
def test_the_other_examples(open_in_excel, example):
    excel = press_beside_the_converter(open_in_excel, make_template(example=example))
    assert {"Summary", "Schedule", "Orders"} <= set(result_names(excel))


def test_catching_up(open_in_excel):
    content = edited(many_items(1, 4), "Costs", {"A8": "Purchase lead time", "B8": 2})
    excel = press_beside_the_converter(open_in_excel, content)
    assert "customers are left short" in texts(excel.ActiveSheet)
    assert "Short" in said_on(excel, "Schedule") and "Buy" in said_on(excel, "Orders")


def test_many_items_of_which_one_is_faulty_and_one_is_short(open_in_excel):
    content = edited(many_items(3, 3), "Periods", {"C2": "many"})
    content = edited(content, "Items", {"A1": "Item", "B1": "Purchase lead time", "A2": "001", "B2": 2})
    excel = press_beside_the_converter(open_in_excel, content)
    statuses = {row[0]: row[1] for row in sheet(excel, "Item results").ws.values}
    assert [statuses[item] for item in ("000", "001", "002")] == ["error", "short", "optimal"]
    [chart] = sheet(excel, "Summary").ChartObjects()
    assert {series.Values.Worksheet.Name for series in chart.Chart.series} == {"Spend"}


@on_windows
def test_codes_and_percentages_are_read_as_their_cells_show_them(open_in_excel):
    content = edited(many_items(2, 2), "Periods", {"A2": 7, "A3": 7, "A4": 12, "A5": 12}, "000")
    content = edited(content, "What if", {"A1": "Parameter", "B1": "Values", "A2": "Unit price"})
    content = edited(content, "What if", {"B2": 0.9, "C2": 1.1}, "0%")
    excel = press_beside_the_converter(open_in_excel, content)
    assert {"007", "012"} <= set(texts(sheet(excel, "Item results")))
    assert {90, 110} <= {row[0] for row in sheet(excel, "What if results").ws.values}


def test_shared_capacity_whose_formulas_follow_a_schedule_under_another_name(open_in_excel):
    content = edited(many_items(2, 3), "Costs", {"A8": "Shared capacity", "B8": 6})
    content = edited(content, "Schedule", {"A1": "My own notes"})
    excel = press_beside_the_converter(open_in_excel, content)
    assert "'Schedule (xlplan)'!" in said_on(excel, "Capacity")
    assert sheet(excel, "Capacity").ChartObjects().Count == 1


@on_mac
def test_a_labels_sheet_says_what_a_header_means(open_in_excel):
    content = edited(SMALL, "Periods", {"B1": "Qté vendue"})
    content = edited(
        content, "Labels", {"A1": "Your label", "B1": "Read as", "A2": "Qté vendue", "B2": "Demand"}
    )
    excel = press_beside_the_converter(open_in_excel, content)
    assert any({"Qté vendue", "Demand"} <= set(row) for row in sheet(excel, "What was read").ws.values)


def test_doubts_about_hidden_struck_out_and_worded_cells(open_in_excel):
    book = opened(many_items(1, 4))
    book["Periods"].row_dimensions[3].hidden = True
    book["Costs"]["B2"].font = Font(strike=True)
    book["Costs"]["B4"].number_format = '0 "excl. freight"'
    excel = press_beside_the_converter(open_in_excel, saved(book))
    assert all(word in said_on(excel, "Summary") for word in ("hidden", "struck", "excl. freight"))
