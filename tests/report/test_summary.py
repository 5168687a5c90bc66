"""The Summary of one item and of many, and the sheets that it points to."""

import datetime
import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from tests import cases
from tests.cases import PAPER
from tests.report.reading import banner_of, row_of, table_of, text_of
from tests.solving import reading_of, report_of, result_of, with_solutions
from xlplan.analysis.items import solve_reading
from xlplan.files.index import Entry, make_index
from xlplan.files.xlsx.render import render
from xlplan.inputs import map as the
from xlplan.inputs.reading import Doubt, Fault, Item, Reading
from xlplan.model.diagnostic import Diagnostic
from xlplan.report.build import build_fault_report, build_report
from xlplan.report.overview import Overview
from xlplan.sheets import theme
from xlplan.sheets.measure import LINE_POINTS, fitted_heights

WEEKS = [datetime.date(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(4)]
LATE = PAPER | {"lead_time": 1, "returns": 0}
DOUBT = Doubt("'per box' is not known. It was taken to mean nothing.", "Costs", "A8")
A4_POINTS = (523, 748)  # inside the margins


BROKEN = (Fault("not a number.", "Periods", "B9"),)


def stopped(items, gap):
    def without_proof(solution):
        return replace(solution, status="time_limit", lower_bound=(1 - gap) * solution.total_cost)

    return with_solutions(result_of(items), without_proof)


def test_the_papers_summary():
    report = report_of(PAPER)
    summary = report["Summary"]
    assert list(report) == ["Summary", "Schedule", "Orders", "d_uv", "DP steps", "Network"]
    labels = ("Status", "Total cost", "f_0", "Constant C", "Plan 2", "Lot-for-lot", "Buying only")
    expected = ["optimal", 331, 226, 105, "(31, 0, 0, 0):(0, 0, 0, 27)", 374, 358]
    assert [row_of(summary, label)[0] for label in labels] == expected
    assert "Recursion (11)" in row_of(summary, "Method")[0]
    assert banner_of(summary) == (
        "Proven optimal: this plan costs 331, and no plan costs less.",
        theme.PALE_GREEN,
    )


@pytest.mark.parametrize("items", [PAPER, {"A": PAPER, "B": PAPER}], ids=["one", "many"])
def test_a_doubt_stands_at_the_top_under_an_amber_banner(items):
    summary = report_of(items, doubts=(DOUBT,), warnings=("A harmless note.",))["Summary"]
    text, fill = banner_of(summary)
    assert "optimal for the input as read" in text.lower() and fill == theme.PALE_AMBER
    assert [row[0] for row in summary.rows[2:5]] == [str(DOUBT), "A harmless note.", "Status"]
    assert text_of(summary).count("per box") == 1 and "proven optimal" not in text_of(summary).lower()


def test_a_doubt_about_one_item_turns_the_banner_amber():
    [item] = reading_of(PAPER).items
    reading = Reading((replace(item, warnings=(Diagnostic.doubt("guess", "Whose order is it?"),)),))
    summary = build_report(reading, solve_reading(reading))[0]
    assert banner_of(summary)[1] == theme.PALE_AMBER and text_of(summary).count("Whose order") == 1


def test_a_warning_leaves_the_banner_green():
    assert banner_of(report_of(PAPER, warnings=("A harmless note.",))["Summary"])[1] == theme.PALE_GREEN


def test_doubts_that_find_no_room_are_counted_and_listed_elsewhere():
    doubts = tuple(Doubt(f"Doubt number {n}.") for n in range(30))
    report = report_of(PAPER, doubts=doubts)
    assert "Doubt number 11." in text_of(report["Summary"])
    assert "18 more on the sheet What was read" in text_of(report["Summary"])
    assert all(str(doubt) in text_of(report["What was read"]) for doubt in doubts)


def test_what_was_read_has_a_row_for_each_input():
    the_map = (
        the.Entry(
            "Plan!Bedarf", "column", "Bedarf", "Plan!B2:B5", "Demand", "confirmed", value=58, answer="Demand"
        ),
        the.Entry("Plan!Bemerkung", "column", "Bemerkung", "Plan!D2:D5", "ignore"),
        the.Entry("K!h p.a.", "column", "h p.a.", "K!B2", "Holding", value=2 / 52, note="÷ 52"),
    )
    sheet = report_of(PAPER, map=the_map, period_length="week")["What was read"]
    assert row_of(sheet, "Bedarf") == ["Plan!B2:B5", "Demand", "Demand", "confirmed", 58, None, "Plan!Bedarf"]
    assert row_of(sheet, "h p.a.") == ["K!B2", "Holding", None, "known", 0.0384615, "÷ 52", "K!h p.a."]
    first_cells = [row[0] for row in sheet.rows]
    assert first_cells.index("h p.a.") < first_cells.index("Not read") < first_cells.index("Bemerkung")
    assert "A period is a week." in text_of(sheet)


@pytest.mark.parametrize("items", [PAPER, LATE, {"A": PAPER, "B": LATE}], ids=["one", "short", "many"])
def test_every_summary_names_its_source_and_currency(items):
    summary = report_of(items, source="March.xlsx", currency="€")["Summary"]
    assert (row_of(summary, "Source file"), row_of(summary, "Currency")) == (["March.xlsx"], ["€"])


@pytest.mark.parametrize(("currency", "words"), [("€", "costs €331,"), ("USD", "costs 331 USD,")])
def test_the_banner_has_the_currency(currency, words):
    assert words in banner_of(report_of(PAPER, currency=currency)["Summary"])[0]


def test_the_fault_report_lists_every_fault():
    [summary] = build_fault_report([Fault("Not a number.", "Costs", "B3"), Fault("No demand.")], "March.xlsx")
    assert (row_of(summary, "Status"), row_of(summary, "Source file")) == (["error"], ["March.xlsx"])
    assert summary.rows[-2:] == [["Costs!B3", "Not a number."], [None, "No demand."]]
    assert banner_of(summary)[1] == theme.PALE_RED


def test_a_short_item_has_a_red_banner_and_no_total_cost():
    report = report_of(LATE)
    assert list(report) == ["Summary", "Schedule", "Orders", "d_uv", "DP steps"]
    assert table_of(report["d_uv"], "v")[0]["Sequence"].endswith("z2 = 31, z3 = 0, I1 = -17, I2 = 10, I3 = 0")
    text, fill = banner_of(report["Summary"])
    assert "Period 1 cannot be met: it is short by 17" in text and fill == theme.PALE_RED
    assert "Total cost" not in text_of(report["Summary"])
    rows = table_of(report["Schedule"], "Period")
    assert row_of(report["Summary"], "Cost of catching up")[0] == rows[-1]["Total cost"]
    assert [(row["Short by"], row["Check"]) for row in rows[:2]] == [(17, "Shortage"), (0, "ok")]
    assert "Purchase lead time" in text_of(report["Schedule"])


def test_a_dip_below_safety_stock_is_told_apart_from_a_customer_who_is_left_short():
    dip = LATE | {"opening_finished": 20, "safety_stock": 5}
    summary = report_of(dip)["Summary"]
    text, fill = banner_of(summary)
    assert "every customer is served" in text and fill == theme.PALE_AMBER
    assert row_of(summary, "Status") == ["below safety stock"]
    report = report_of({"A": dip, "B": LATE})
    assert banner_of(report["Summary"])[1] == theme.PALE_RED
    assert "Customers are left short: B." in text_of(report["Summary"])
    assert "with every customer served: A." in text_of(report["Summary"])
    assert [row["Action"] for row in table_of(report["Orders"], "When")[:2]] == [
        "Shortage",
        "Below safety stock",
    ]
    grid = {tuple(row[:2]): row[2] for row in report["Grid"].rows[3:]}
    assert (grid["A", "Stock"], grid["A", "Below safety"], grid["B", "Stock"]) == (3, 2, -17)


@pytest.mark.parametrize(
    ("gap", "percent"), [(2e-4, "0.02%"), (2.01e-4, "0.03%"), (0.0312, "3.2%"), (4e-8, "0.000004%")]
)
@pytest.mark.parametrize("items", [PAPER, {"A": PAPER, "B": PAPER}], ids=["one", "many"])
def test_a_gap_is_said_in_words_and_never_understated(items, gap, percent):
    report = build_report(reading_of(items), stopped(items, gap))
    words = f"within {percent} of the best possible"
    assert words in banner_of(report[0])[0] and row_of(report[0], "Status") == [words]
    assert not any("time_limit" in text_of(sheet) for sheet in report)


def test_a_manager_s_figures():
    case = {"demand": [10, 10, 10], "purchase_setup": 5, "finished_holding": 9, "safety_stock": 2}
    items = {
        "A": case | {"suppliers": {"North": {"price": 3}}, "opening_finished": 2},
        "B": case | {"suppliers": {"South": {"price": 7, "lead_time": 1}}, "opening_finished": 22},
    }
    summary = report_of(items)["Summary"]
    assert row_of(summary, "Committed this period")[0] == 35
    assert (row_of(summary, "North")[:2], row_of(summary, "South")[:2]) == ([35, 105], [0, 75])
    assert row_of(summary, "Finished items, at full price") == [160, 43.33, 20]


def test_the_grid_has_items_down_and_periods_across():
    late = {"demand": [1, 2], "purchase_setup": 0, "price": 1, "finished_holding": 1, "periods": WEEKS[2:]}
    grid = report_of({"late": late, "paper": PAPER | {"periods": WEEKS}})["Grid"]
    assert grid.rows[grid.header_row] == ["Item", "What", *WEEKS]
    rows = {tuple(row[:2]): row[2:] for row in grid.rows[grid.header_row + 1 :]}
    assert rows["late", "Buy"] == [None, None, 1, 2] and ("late", "Remanufacture") not in rows
    assert (rows["paper", "Remanufacture"], rows["paper", "Stock"]) == ([21, None, None, None], [4, 0, 0, 0])


def test_at_most_ten_tied_plans_are_listed():
    text = text_of(
        report_of({"demand": [1] * 6, "purchase_setup": 0, "price": 1, "finished_holding": 0})["Summary"]
    )
    assert "Plan 10" in text and "Plan 11" not in text and "There are more" in text


def test_a_saving_from_leftover_is_pointed_out():
    case = {"demand": [6], "purchase_setup": 0, "price": 1, "finished_holding": 0}
    summary = report_of(case | {"discount_price": 0.5, "discount_quantity": 10})["Summary"]
    assert "Allowing leftover would save 1 more" in text_of(summary)


def test_a_comparison_without_a_plan_is_marked():
    assert row_of(report_of(PAPER | {"lead_time": 1})["Summary"], "Buying only")[0] == "not feasible"


def test_an_unproven_plan_shows_its_bound_and_is_never_called_optimal():
    summary = build_report(reading_of(PAPER), stopped(cases.weekly(1, 12), 0.01))[0]
    assert row_of(summary, "Gap")[0] == pytest.approx(0.01)
    assert "Not proven optimal" in text_of(summary) and "Proven optimal" not in text_of(summary)


@pytest.mark.parametrize(("gap", "shown_as"), [(0.02, "0.00%"), (3e-5, "0.000%"), (4e-8, "0.000000%")])
def test_a_small_gap_never_reads_as_none(gap, shown_as, tmp_path):
    report = render(build_report(reading_of(PAPER), stopped(PAPER, gap)))
    rows = openpyxl.load_workbook(io.BytesIO(report))["Summary"].rows
    assert next(row[1] for row in rows if row[0].value == "Gap").number_format == shown_as
    file = tmp_path / "plan.xlsx"
    entries = [Entry(file.name, file, "time_limit", 331, each, 1, 1, "") for each in (0, gap, 0.5, None)]
    index = openpyxl.load_workbook(io.BytesIO(make_index(entries, tmp_path))).active
    assert index["D6"].number_format == shown_as


def test_dates_are_dates_on_the_charts_axis():
    with zipfile.ZipFile(io.BytesIO(render(list(report_of(PAPER | {"periods": WEEKS}).values())))) as book:
        assert b'formatCode="d mmm yyyy"' in book.read("xl/charts/chart1.xml")


def test_a_large_used_stock_gets_a_chart_of_its_own():
    lots, used = report_of(PAPER | {"returns": [5000, 0, 0, 0]})["Summary"].charts
    assert [series.name for series in used.series] == ["Used stock"]
    assert len(lots.series) == 4


def test_many_items_each_have_a_row_and_add_up():
    items = {"007": PAPER, "B": LATE, "C": cases.weekly(1, 5)}
    reading = Reading((*reading_of(items).items, Item("D", None, BROKEN)))
    report = {sheet.role: sheet for sheet in build_report(reading, solve_reading(reading))}
    summary = report["Summary"]
    a, b, c, d, total = table_of(report["Item results"], "Item")
    assert [row["Status"] for row in (a, b, c, d)] == ["optimal", "short", "optimal", "error"]
    assert (a["Item"], a["Saving"], b["Short by"], d["Notes"]) == ("007", 43, 17, "Periods!B9: not a number.")
    assert row_of(summary, "Total cost")[0] == total["Total cost"] == 331 + c["Total cost"]
    assert row_of(summary, "Saving")[0] == pytest.approx(43 + c["Saving"])
    assert row_of(summary, "Items") == ["4: 2 proven optimal, 1 short and 1 in error"]
    assert [row[0].partition(".")[0].split(": ")[1] for row in summary.rows[2:4]] == ["B", "D"]
    assert [row["The items that cost most"] for row in table_of(summary, "The items that cost most")] == [
        "C",
        "007",
        "B",
    ]

    everything = pytest.approx(total["Total cost"] + b["Cost of catching up"])
    assert row_of(summary, "Total, with catch-up plans")[0] == everything
    assert table_of(report["Schedule"], "Item")[-1]["Total cost"] == everything
    assert table_of(report["Spend"], "Period")[-1]["Total cost"] == everything
    assert all(report[role].filter for role in ("Item results", "Schedule", "Orders", "d_uv", "DP steps"))


def test_spend_puts_items_that_start_apart_on_one_calendar():
    late = {"demand": [1, 1], "purchase_setup": 0, "price": 1000, "finished_holding": 1, "periods": WEEKS[2:]}
    report = report_of({"late": late, "paper": PAPER | {"periods": WEEKS}})
    rows = table_of(report["Spend"], "Period")[:-1]
    assert [(row["Period"], row["Total cost"]) for row in rows] == list(
        zip(WEEKS, [143, 37, 1067, 1084], strict=True)
    )
    [chart] = report["Summary"].charts
    purchases = chart.series[1].values
    charted = [row[purchases.left] for row in report[chart.source].rows[purchases.top : purchases.bottom + 1]]
    assert (chart.series[1].name, charted) == ("Purchases", [0, 0, 1030, 1047])


def test_a_label_that_comes_twice_stays_two_periods():
    case = PAPER | {"periods": ["Jan", "Feb", "Jan", "Feb"]}
    rows = table_of(report_of({"A": case, "B": case})["Spend"], "Period")
    assert [row["Total cost"] for row in rows] == [286, 74, 134, 168, 662]


def test_the_gap_of_many_items_is_that_of_their_sum():
    both = {"A": PAPER, "B": PAPER}
    proven, unproven = result_of(both), stopped(both, 31 / 331)
    summary, items, *_ = build_report(
        Reading(()), replace(proven, groups=[proven.groups[0], unproven.groups[1]])
    )
    assert (row_of(summary, "Lower bound")[0], row_of(summary, "Gap")[0]) == (631, pytest.approx(31 / 662))
    assert banner_of(summary)[1] == theme.PALE_AMBER
    assert [row["Gap"] for row in table_of(items, "Item")] == [0, pytest.approx(31 / 331), None]


@pytest.mark.parametrize("count", [3, 20, 120])
def test_the_summary_prints_on_one_page_at_a_readable_size(count):
    proven, short = reading_of({"A": PAPER, "B": LATE}).items
    kinds = [
        proven,
        short,
        Item("", None, BROKEN),
        replace(proven, warnings=(Diagnostic.warning("odd", "Odd."),)),
    ]
    items = tuple(
        replace(kinds[n % 4], name=f"A part with a very long name, number {n}") for n in range(count)
    )
    reading = Reading(
        items, doubts=tuple(Doubt(f"{DOUBT} {n}") for n in range(40)), source="March.xlsx", currency="€"
    )
    summary = build_report(reading, solve_reading(reading))[0]
    height = sum(
        (fitted_heights(summary) | summary.heights).get(row, LINE_POINTS) for row in range(len(summary.rows))
    )
    scale = min(A4_POINTS[0] / (5.25 * sum(summary.widths)), A4_POINTS[1] / height)
    assert summary.one_page and 11 * scale >= 7


@pytest.mark.parametrize(("capacities", "is_said"), [((25, 25), True), ((25, 30), False), ((0, 0), False)])
def test_one_capacity_for_several_items_is_said_to_hold_for_each(capacities, is_said):
    items = {str(n): PAPER | {"reman_capacity": most} for n, most in enumerate(capacities)}
    text = text_of(report_of(items)["Summary"])
    assert (
        "holds for each item" in text and "up to 42, in period 1" in text and "Shared capacity" in text
    ) == is_said


def test_the_overview_is_plain_data():
    reading = reading_of(PAPER)
    overview = Overview(reading, result_of(PAPER))
    assert (overview.status, overview.total_cost, overview.saving.amount) == ("optimal", 331, 43)
    assert overview.spend["Purchases"] == [0, 0, 30, 47]
    assert [(order.action, order.quantity) for _, order in overview.first_orders] == [("Remanufacture", 21)]
