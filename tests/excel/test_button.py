"""The real entry point, on real xlwings objects."""

import re
from itertools import count
from types import SimpleNamespace

import pytest
from xlwings.constants import Calculation, ReferenceStyle

from tests.excel.compare import assert_same_sheets, texts
from tests.excel.plans import PAPER, SMALL, converted, edited, many_items, opened, total_cost
from tests.excel.pressing import cost, on_mac, on_windows, press, result_names, sheet
from xlplan.excel.workbook import make_macro_template
from xlplan.files.convert import Job, convert
from xlplan.solver.general import engine

FIRST_DEMAND = "B5"


def test_the_paper_costs_331_and_the_press_ends_on_the_summary(open_in_excel):
    excel = press(open_in_excel(PAPER))
    assert cost(excel) == 331
    assert (excel.ActiveSheet.Name, excel.ActiveSheet.active_cell) == ("Summary", "A1")
    assert {"xlplan: reading the workbook", "xlplan: solving", "xlplan: writing d_uv"} <= set(excel.statuses)
    assert not excel.alerts
    assert "FullName" not in excel.calls  # a URL in OneDrive


@pytest.mark.parametrize(
    ("platform", "sizes"), [("windows", [(1, 13), (1, 26)]), ("mac", [(12, 2), (24, 2)])]
)
def test_calls_do_not_grow_with_the_periods_or_the_items(open_in_excel, sizes):
    few, many = (press(open_in_excel(many_items(*size))).calls for size in sizes)
    # Progress goes by the clock.
    assert len(few) - few.count("StatusBar") == len(many) - many.count("StatusBar")


@pytest.mark.parametrize(("platform", "state"), [("mac", "hidden"), ("windows", "veryHidden")])
def test_the_macro_workbook_with_several_tabs_selected(open_in_excel, state):
    excel = open_in_excel(make_macro_template(example="paper"))
    excel.book.tabs_selected = 2
    sheet(excel, "xlwings.conf").ws.sheet_state = state
    assert cost(press(excel)) == 331
    assert excel.book.wb.sheetnames == ["Periods", "Costs", "Guide", *result_names(excel), "xlwings.conf"]


@on_mac
def test_a_second_press_refills_the_same_sheets_from_unsaved_edits(open_in_excel):
    excel = press(open_in_excel(PAPER))
    pages = list(excel.book.pages)
    sheet(excel, "Periods").ws[FIRST_DEMAND] = 18
    assert cost(press(excel)) != 331
    assert [page for page in excel.book.pages if page is not sheet(excel, "Changes")] == pages
    assert "Demand is 1 higher." in [value for row in sheet(excel, "Changes").ws.values for value in row]
    same = [name for name in result_names(excel) if name != "Changes"]  # a third solve finds no more
    assert_same_sheets(excel, converted(excel.book.saved()), same)


@on_windows
def test_a_second_press_lists_the_changes_among_dated_periods(open_in_excel):
    excel = press(open_in_excel(make_macro_template(example="monday")))
    sheet(excel, "Periods").ws["C11"] = 40
    assert "Demand is 10 higher." in [
        value for row in sheet(press(excel), "Changes").ws.values for value in row
    ]


@on_windows
def test_each_door_takes_over_the_others_sheets(open_in_excel):
    solved = converted(PAPER)
    excel = open_in_excel(solved)
    pages = list(excel.book.pages)
    assert press(excel).book.pages == pages
    assert cost(excel) == 331
    assert sheet(excel, "Summary").ChartObjects().Count == 1

    excel = press(open_in_excel(PAPER))
    again = opened(converted(excel.book.saved()))
    assert again.sheetnames == excel.book.wb.sheetnames
    assert total_cost(again["Summary"].values) == 331


def test_formulas_are_read_as_they_stand_now_even_under_manual_calculation(open_in_excel):
    excel = open_in_excel(PAPER)
    excel.Calculation = Calculation.xlCalculationManual
    periods = sheet(excel, "Periods")
    periods.ws[FIRST_DEMAND] = "=Forecast!A1"
    periods.results[5, 2], periods.results_after_calculation[5, 2] = 99, 17
    assert cost(press(excel)) == 331


def test_the_users_own_sheets_are_never_overwritten(open_in_excel):
    excel = open_in_excel(converted(SMALL))
    kept = sheet(excel, "Schedule")
    kept.Name = "Last week"
    kept.ws["A1"] = "mine now"
    excel = open_in_excel(excel.book.saved())
    excel.book.wb.create_chartsheet("Schedule")
    press(excel)
    assert sheet(excel, "Last week").ws["A1"].value == "mine now"
    assert "Schedule (xlplan)" in result_names(excel)
    [chart] = sheet(excel, "Summary").ChartObjects()
    assert {series.Values.Worksheet.Name for series in chart.Chart.series} == {"Schedule (xlplan)"}


@on_mac
def test_bad_input_is_listed_and_selected_and_the_old_results_go(open_in_excel):
    excel = open_in_excel(converted(PAPER))
    periods = sheet(excel, "Periods")
    periods.ws["B6"], periods.ws["B8"] = -4, "#DIV/0!"
    press(excel)
    listed = " ".join(texts(sheet(excel, "Summary")))
    [record] = convert(Job("plan.xlsx", excel.book.saved())).records
    assert all(line.replace(": ", " ", 1) in listed for line in record["message"].splitlines())
    assert all(part in listed for part in ("plan.xlsx", "B6", "-4", "B8", "#DIV/0!"))
    assert (excel.ActiveSheet.Name, periods.active_cell) == ("Periods", "B6")
    assert "Periods!B6" in excel.alerts[0] and "Summary" in excel.alerts[0]
    for page in (sheet(excel, name) for name in result_names(excel)):
        assert not page.shapes
        assert not any(value == 331 for row in page.ws.values for value in row)
        assert page.Name == "Summary" or page.ws.max_row == 2

    periods.ws["B6"], periods.ws["B8"] = 4, 27
    assert cost(press(excel)) == 331


def test_a_fault_on_a_hidden_sheet_leaves_the_user_at_the_list(open_in_excel):
    excel = open_in_excel(PAPER)
    excel.book.ActiveSheet = sheet(excel, "Costs")
    sheet(excel, "Periods").ws["B6"] = -4
    sheet(excel, "Periods").Visible = False
    assert press(excel).ActiveSheet.Name == "Summary"
    assert "B6" in " ".join(texts(excel.ActiveSheet))


def test_a_hidden_summary_comes_back_into_view(open_in_excel):
    excel = open_in_excel(converted(SMALL))
    excel.book.ActiveSheet = sheet(excel, "Periods")
    sheet(excel, "Summary").Visible = False
    assert press(excel).ActiveSheet.Name == "Summary"


def test_an_excel_that_shows_r1c1_references_gets_the_same_sheets(open_in_excel):
    excel = open_in_excel(SMALL)
    excel.ReferenceStyle = ReferenceStyle.xlR1C1
    assert_same_sheets(press(excel), converted(SMALL), result_names(excel))
    assert sheet(excel, "Schedule").rules


@on_mac
def test_the_status_bar_shows_the_time_still_to_go(open_in_excel, monkeypatch):
    monkeypatch.setattr("xlplan.solver.clock.time", SimpleNamespace(monotonic=count().__next__))
    content = edited(many_items(4, 2), "Costs", {"A8": "Time limit", "B8": 100_000})
    with engine.forced("numpy"):  # by that clock, the work would repay compiling
        statuses = press(open_in_excel(content)).statuses
    assert any(re.fullmatch(r"xlplan: Solved 2 of 4 items, about .+ to go", str(text)) for text in statuses)


@on_windows
def test_advice_on_a_long_job_is_shown_during_the_wait_and_kept_on_the_summary(open_in_excel, monkeypatch):
    monkeypatch.setattr(engine, "is_installed", lambda: False)
    monkeypatch.setattr(engine, "numpy_seconds", lambda periods: 1000)
    excel = press(open_in_excel(many_items(1, 4)))
    advice = engine.advice(1000)
    assert f"xlplan: solving. {advice}" in excel.statuses
    assert texts(sheet(excel, "Summary"))[-1] == advice
    assert not excel.alerts
