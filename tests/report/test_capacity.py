"""The report on items that share one capacity."""

from dataclasses import replace

import pytest

from tests.cases import PAPER
from tests.libreoffice import needs_libreoffice
from tests.report.reading import (
    banner_of,
    formula_values,
    recalculated,
    row_of,
    table_of,
    text_of,
    type_over,
)
from tests.solver.shared import benches
from tests.solving import reading_of
from tests.test_linked_analysis import made
from xlplan.analysis.items import solve_reading
from xlplan.model.what_if import WhatIf
from xlplan.report.build import build_report
from xlplan.sheets import theme
from xlplan.sheets.ownership import place

# Alone, each remanufactures 21 or 31 in period 1. Buying is dear, so the bench is in demand.
ITEM = PAPER | {"price": 9, "discount_price": 8, "reman_time": 2, "reman_setup_time": 5}
TWO_SUPPLIERS = {"suppliers": {"North": {"purchase_capacity": 9}, "South": {"price": 10}}}
BENCHES = {
    "tight": [ITEM | {"shared_capacity": 60}] * 2,
    "overtime": [
        ITEM | more | {"shared_capacity": [30, None, 0, 40], "overtime_cost": 0.5}
        for more in ({}, TWO_SUPPLIERS | {"purchase_time": 0.1, "purchase_setup_time": 1, "returns": 9})
    ],
    "roomy": [ITEM | {"shared_capacity": 999}] * 2,
    "too small": [ITEM | {"shared_capacity": 60, "purchase_capacity": 0}] * 2,
    "one left out": [ITEM | {"shared_capacity": 60} | more for more in ({"returns": 0, "lead_time": 1}, {})],
    "alone": [ITEM | {"shared_capacity": 40}],
}


def solved(bench, **settings):
    reading = reading_of({f"P{n}": case for n, case in enumerate(bench)}, **settings)
    return reading, solve_reading(reading, time_limit=60)


def report_on(bench, **settings):
    return {sheet.role: sheet for sheet in build_report(*solved(bench, **settings))}


@pytest.fixture(scope="module")
def reports():
    return {name: report_on(bench) for name, bench in BENCHES.items()}


@pytest.fixture(scope="module")
def live(reports, tmp_path_factory):
    """By name: the Capacity sheet, and its rows once recalculated. The Schedules' tabs have other names."""
    pairs = {name: [report["Schedule"], report["Capacity"]] for name, report in reports.items()}
    typed = report_on(BENCHES["tight"])
    type_over(typed["Schedule"], "Remanufacture (x)", [30, 0, 0, 1, 10, 0, 0, 0])
    pairs["typed"] = [typed["Schedule"], typed["Capacity"]]
    sheets, capacities = [], {}
    for name, pair in pairs.items():
        sheets += place(pair, ["Schedule", *(sheet.name for sheet in sheets)], {})
        capacities[name] = sheets[-1]
    rows = recalculated(sheets, tmp_path_factory.mktemp("benches"))
    return {name: (sheet, rows[sheet.name]) for name, sheet in capacities.items()}


@needs_libreoffice
@pytest.mark.parametrize("name", BENCHES)
def test_the_formulas_give_the_solvers_load(live, name):
    own, worked_out = formula_values(*live[name])
    assert len(own) >= 16 and worked_out == pytest.approx(own)


@needs_libreoffice
def test_the_load_follows_lots_typed_on_the_schedule(live):
    sheet, rows = live["typed"]
    headers, *periods = rows[sheet.header_row : sheet.header_row + 5]
    assert [row[headers.index("Load")] for row in periods] == [90, 0, 0, 7]
    assert [row[headers.index("Over by")] for row in periods] == [30, 0, 0, 0]


@needs_libreoffice
def test_a_typed_plan_pays_its_overtime_and_counts_its_overload(tmp_path):
    sheets = []
    for terms in ({}, {"overtime_cost": 2}):
        report = report_on([made([0, 10], **terms), made([0, 0], **terms)])
        type_over(report["Schedule"], "Buy (z)", [0, 10, 0, 3])  # 3 over the capacity, and 3 left over
        sheets += place([report["Schedule"], report["Capacity"]], [sheet.name for sheet in sheets], {})
    rows = recalculated(sheets, tmp_path)
    over, paid = ([value for value in rows[sheet.name][2] if value is not None] for sheet in sheets[::2])
    assert (over, paid) == ([3, 0, 3, "Broken in 2 rows"], [9, 0, 9, "Broken in 1 row"])


def test_the_summary_says_what_the_limit_costs(reports):
    summary = reports["tight"]["Summary"]
    (_, cost), (_, free) = benches.optimum(BENCHES["tight"]), benches.optimum(BENCHES["roomy"])
    assert cost > free
    assert row_of(summary, "With no limit") == pytest.approx([free, cost - free, cost / free - 1])
    assert [row_of(summary, label)[0] for label in ("Total cost", "Lower bound")] == pytest.approx([cost] * 2)
    assert banner_of(summary)[1] == theme.PALE_GREEN
    assert "the limit costs nothing" in text_of(reports["roomy"]["Summary"])


def test_overtime_is_part_of_the_total(reports):
    report = reports["overtime"]
    overtime = table_of(report["Capacity"], "Period")[-1]["Overtime cost"]
    total = row_of(report["Summary"], "Total cost")[0]
    assert overtime > 0 and total == pytest.approx(benches.optimum(BENCHES["overtime"])[1])
    assert row_of(report["Summary"], "Overtime")[0] == pytest.approx(overtime)
    assert table_of(report["Schedule"], "Item")[-1]["Total cost"] + overtime == pytest.approx(total)
    assert table_of(report["Spend"], "Period")[-1]["Total cost"] == pytest.approx(total)


def test_the_chart_shows_load_overtime_and_capacity(reports):
    sheet = reports["overtime"]["Capacity"]
    [chart] = sheet.charts
    headers = [sheet.rows[series.values.top - 1][series.values.left] for series in chart.series]
    assert headers == ["Within capacity", "Overtime", "Capacity"]
    assert [row["Capacity"] for row in table_of(sheet, "Period")[:-1]] == [30, None, 0, 40]


def test_an_hour_is_worth_something_where_the_bench_is_full(reports):
    rows = table_of(reports["overtime"]["Capacity"], "Period")[:-1]
    assert all(row["One more hour would save"] > 0 for row in rows if row["Overtime"])
    assert rows[1]["One more hour would save"] == 0


def test_a_plan_that_is_over_the_capacity_is_shown_in_red(reports):
    report = reports["too small"]
    text, fill = banner_of(report["Summary"])
    assert fill == theme.PALE_RED and "optimal" not in text and "Period 1" in text
    over = table_of(report["Capacity"], "Period")[-1]["Over by"]
    assert over == pytest.approx(benches.optimum(BENCHES["too small"])[0])
    for role in ("Capacity", "Schedule", "Orders"):
        assert "over by least" in text_of(report[role])


def test_a_short_item_is_named_and_the_banner_is_not_green(reports):
    summary = reports["one left out"]["Summary"]
    text, fill = banner_of(summary)
    assert fill == theme.PALE_RED and text.startswith("1 item will be short.")
    assert "Customers are left short: P0." in text_of(summary)


def test_without_a_proof_the_summary_has_the_gap_of_the_whole():
    reading, result = solved(BENCHES["tight"])
    [group] = result.groups
    solutions = tuple(replace(each, status="time_limit") for each in group.solved.solutions)
    stopped = replace(group.solved, solutions=solutions, status="time_limit", bound=0.98 * result.total_cost)
    summary = build_report(reading, replace(result, groups=[replace(group, solved=stopped)]))[0]
    assert row_of(summary, "Gap")[0] == pytest.approx(0.02)
    assert banner_of(summary)[1] == theme.PALE_AMBER and "Proven optimal" not in text_of(summary)


def test_what_if_totals_include_overtime():
    question = WhatIf("Shared capacity", "shared_capacity", (10, 999))
    bench = [case | {"overtime_cost": 0.5} for case in BENCHES["tight"]]
    rows = table_of(report_on(bench, what_ifs=(question,))["What if results"], "Value")
    costs = [
        benches.optimum([case | {"shared_capacity": most} for case in bench])[1] for most in (10, 999, 60)
    ]
    assert [row["Optimal cost"] for row in rows] == pytest.approx(costs[:2])
    assert [row["Change in cost"] for row in rows] == pytest.approx([cost - costs[2] for cost in costs[:2]])
