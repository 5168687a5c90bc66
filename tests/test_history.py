"""Plan from a history, through the doors."""

import datetime
import json

import numpy as np
import openpyxl
import pytest

import xlplan
from tests.doors import result_sheets, run, save, solve, table

MONDAY = datetime.datetime(2027, 1, 4)
COSTS = [
    ["Parameter", "Value"],
    ["Purchase setup cost", 50],
    ["Unit price", 10],
    ["Finished holding cost", 1],
]
NOISY = np.random.default_rng(0).poisson(40, 30).tolist()


def week(number):
    """Week 0 is the first after the history."""
    return MONDAY + datetime.timedelta(weeks=number)


def history(sold, *headers):
    rows = (each if isinstance(each, tuple) else (each,) for each in sold)
    return [["Week", "Demand", *headers], *([week(at - len(sold)), *row] for at, row in enumerate(rows))]


def book(tmp_path, periods, *costs, name="plan.xlsx", **sheets):
    return save(tmp_path / name, {"Periods": periods, "Costs": [*COSTS, *costs], **sheets})


def read(path, *options):
    return [json.loads(line) for line in run("read", path, "--json", *options).stdout.splitlines()]


def type_over(path, row, value):
    """In the Demand of that row of the forecast, from 0. Returns the cell's address."""
    workbook = openpyxl.load_workbook(path)
    head = next(
        cell for cells in workbook["Forecast"].iter_rows() for cell in cells if cell.value == "Demand"
    )
    cell = head.offset(row + 1, 0)
    cell.value = value
    workbook.save(path)
    return cell.coordinate


def test_the_periods_after_the_history_are_read_with_their_forecast(tmp_path):
    periods = history([(40, 15)] * 20, "Returns")
    (by_label,) = read(book(tmp_path, periods, ["Forecast periods", 3]))
    assert by_label["periods"] == ["2027-01-04", "2027-01-11", "2027-01-18"]
    assert (by_label["demand"], by_label["returns"], by_label["doubts"]) == ([40] * 3, [15] * 3, [])
    assert read(book(tmp_path, periods), "--forecast", 3) == [by_label]
    assert len(read(book(tmp_path, periods, ["Forecast periods", 3]), "--forecast", 0)[0]["demand"]) == 20


@pytest.mark.parametrize(
    ("header", "labels", "following"),
    [
        ("Period", list(range(1, 13)), [13, 14]),
        ("Week", list(range(41, 53)), [1, 2]),
        ("Week", [f"2026-W{number}" for number in range(42, 53)], ["2026-W53", "2027-W01"]),
        ("Month", [f"2026-{number:02}" for number in range(1, 13)], ["Jan 2027", "Feb 2027"]),
        ("Month", 2 * "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(), ["Jan", "Feb"]),  # noqa: SIM905
        ("Period", list("ABCDEFGHIJ"), ["Next 1", "Next 2"]),
        (
            "Month",
            [week(13 * (at // 3) + 4 * (at % 3) - 52) for at in range(13)],
            ["2027-02-01", "2027-03-01"],
        ),
    ],
)
def test_any_calendar_goes_on(tmp_path, header, labels, following):
    (line,) = read(book(tmp_path, [[header, "Demand"], *([each, 20] for each in labels)]), "--forecast", 2)
    assert (line["periods"], line["demand"]) == (following, [20, 20])


def test_seasons_are_found_in_periods_that_are_only_numbered(tmp_path):
    year = [50, 40, 60, 90, 140, 200, 220, 180, 120, 80, 60, 50]
    (line,) = read(book(tmp_path, [["Period", "Demand"], *enumerate(year * 3, 1)]), "--forecast", 12)
    assert line["demand"] == pytest.approx(year, abs=3)


def test_a_fill_rate_gets_the_measured_error_and_the_sheet_is_a_full_input(tmp_path):
    costs = ["Fill rate", 0.98], ["Purchase lead time", 1], ["Opening finished stock", 60]
    path = book(tmp_path, history(NOISY), *costs, ["Forecast periods", 6])
    (line,) = solve(path)
    assert line["status"] == "estimated"
    assert line["risk"]["fill_rate"] >= 0.975
    sheet = result_sheets(path)["Forecast"]
    ahead = table(sheet, "Demand", "Demand error")[:6]
    assert all(0.1 < row["Demand error"] < 0.25 for row in ahead)
    assert [row["Past demand"] for row in table(sheet, "Past demand")][:30] == NOISY
    headers = ["Period", "Demand", "Demand error"]
    pasted = [headers, *([row[header] for header in headers] for row in ahead)]
    (again,) = solve(book(tmp_path, pasted, *costs, name="pasted.xlsx"))
    assert (again["purchase"], again["risk"]) == (line["purchase"], line["risk"])


def test_the_users_own_error_wins(tmp_path):
    def expected_cost(*costs):
        path = book(tmp_path, history(NOISY), ["Fill rate", 0.95], *costs)
        return xlplan.solve_workbook(path, forecast=4)[None].risk.expected_cost

    assert expected_cost(["Demand error", 0.8]) > expected_cost() + 50


def test_without_a_target_the_forecast_is_planned_as_certain_and_lots_are_whole(tmp_path):
    (line,) = solve(book(tmp_path, history([0, 0, 2, 0, 1, 0, 0, 0, 3, 0, 0, 1])), "--forecast", 8)
    assert line["status"] == "optimal"
    assert sum(line["purchase"]) in (4, 5, 6)
    assert any("add a Fill rate" in warning for warning in line["warnings"])


def test_a_typed_figure_lasts_through_solves_and_weeks_until_it_is_cleared(tmp_path):
    path = book(tmp_path, history([40] * 20))
    solve(path, "--forecast", 4)
    solved = path.with_suffix(".solved.xlsx")
    type_over(solved, 2, 100)
    for _ in range(2):  # the option, too, is kept
        assert sum(solve(solved, "--in-place")[0]["purchase"]) == 220
    next_week = book(tmp_path, [*history([40] * 20), [week(0), 40]], name="next.xlsx")
    assert read(next_week, "--previous", solved)[0]["demand"] == [40, 100, 40, 40]
    type_over(solved, 2, None)
    assert read(solved)[0]["demand"] == [40] * 4


@pytest.mark.parametrize("typed", ["lots", -5])
def test_a_bad_typed_figure_is_named(tmp_path, typed):
    path = book(tmp_path, history([40] * 20), ["Forecast periods", 4])
    solve(path)
    cell = type_over(solved := path.with_suffix(".solved.xlsx"), 1, typed)
    assert read(solved)[0]["message"].startswith(f"Forecast!{cell}: Demand is")


def test_the_solved_workbook_of_a_csv_file_is_still_a_history(tmp_path):
    path, costs = tmp_path / "sales.csv", save(tmp_path / "costs.xlsx", {"Costs": COSTS})
    path.write_text("Period,Demand\n" + "".join(f"{at},40\n" for at in range(1, 21)))
    solve(path, "--costs", costs, "--forecast", 2)
    assert read(path.with_suffix(".solved.xlsx"))[0]["periods"] == [21, 22]


def test_too_short_a_history_says_what_it_needs(tmp_path):
    (line,) = read(book(tmp_path, history([40] * 9), ["Purchase lead time", 3]), "--forecast", 6)
    assert "it has 9 periods, and a forecast needs at least 11" in line["message"]


@pytest.mark.parametrize("count", ["soon", 2.5, -1, 5000])
def test_forecast_periods_must_be_a_count(tmp_path, count):
    (line,) = read(book(tmp_path, history([40] * 9), ["Forecast periods", count]))
    assert line["message"].startswith("Costs!B5: Forecast periods is")


def test_a_cell_of_the_history_that_is_no_number_is_a_fault_and_a_blank_is_a_doubt(tmp_path):
    assert (
        "B5" in read(book(tmp_path, history([40, 40, 40, "n/k", *[40] * 9])), "--forecast", 2)[0]["message"]
    )
    assert (
        "B5" in read(book(tmp_path, history([40, 40, 40, None, *[40] * 9])), "--forecast", 2)[0]["doubts"][0]
    )


def test_a_week_that_the_export_cuts_short_is_no_slump(tmp_path):
    days = (MONDAY + datetime.timedelta(days=at) for at in range(-103, 2))
    lines = [["Date", "Quantity"], *([day, 10] for day in days if day.weekday() < 5)]
    (line,) = read(book(tmp_path, lines), "--forecast", 2, "--period", "week")
    assert (line["periods"][0], line["demand"]) == ("2027-01-04", [50, 50])
    assert any("stops before the end" in warning for warning in line["warnings"])


def test_demand_from_the_first_period_on_uses_up_the_forecast(tmp_path):
    periods = [*history([40] * 12), [week(0), 5], [week(1), 90]]
    (line,) = read(book(tmp_path, periods, ["First period", week(0)]), "--forecast", 3)
    assert line["demand"] == [40, 90, 40]


def test_later_rows_and_open_orders_belong_to_the_plan(tmp_path):
    periods = [*history([(40, None)] * 12, "Scheduled receipts"), [week(0)], [week(1), None, 70]]
    (line,) = solve(book(tmp_path, periods), "--forecast", 3)
    assert (sum(line["purchase"]), line["purchase"][0] >= 40, line.get("doubts", [])) == (50, True, [])
    orders = {"Open orders": [["Due", "Quantity"], [week(-2), 40], [week(1), 80]]}
    assert solve(book(tmp_path, history([40] * 12), **orders), "--forecast", 3)[0]["purchase"] == [0, 0, 0]


def test_a_column_of_the_history_holds_only_if_it_never_changes(tmp_path):
    (steady,) = solve(book(tmp_path, history([(40, 80)] * 12, "Opening finished stock")), "--forecast", 2)
    assert steady["purchase"] == [0, 0]
    changing = history([(40, 80 + at) for at in range(12)], "Opening finished stock")
    assert "changes through the history" in read(book(tmp_path, changing), "--forecast", 2)[0]["doubts"][0]


def test_sales_that_are_over_point_to_the_forecast(tmp_path):
    periods = [["Month", "Sales"], *([f"2018-{number:02}", 9] for number in range(1, 13))]
    assert "--forecast" in read(book(tmp_path, periods))[0]["warnings"][0]
    assert not any(
        "are over" in each for each in read(book(tmp_path, periods), "--forecast", 2)[0]["warnings"]
    )


def test_the_first_periods_returns_are_warned_of_until_they_are_counted(tmp_path):
    periods = history([(40, 15)] * 12, "Returns")
    assert any("15 returns" in each for each in read(book(tmp_path, periods), "--forecast", 2)[0]["warnings"])
    (line,) = read(book(tmp_path, [*periods, [week(0), None, 4]]), "--forecast", 2)
    assert (line["demand"], line["returns"], line["doubts"]) == ([40, 40], [4, 15], [])
    assert not any("returns" in each for each in line["warnings"])


def catalogue(**sold):
    rows = [[name, *row] for name, amounts in sold.items() for row in history(amounts)[1:]]
    return [["Item", "Week", "Demand"], *rows]


@pytest.mark.parametrize("weeks", [1, 3, 7])
def test_a_new_item_beside_an_old_one_is_refused_and_not_taken_for_intermittent(tmp_path, weeks):
    periods = catalogue(Old=[50] * 60, New=[50] * weeks, Slow=[0] * 58 + [1, 0], Settled=[50] * 8)
    lines = {line["item"]: line for line in solve(book(tmp_path, periods, ["Forecast periods", 3]))}
    assert [name for name, line in lines.items() if line["status"] == "error"] == ["New"]
    assert f"it has {weeks} period" in lines["New"]["message"] and "first sale" in lines["New"]["message"]
    assert lines["Settled"]["purchase"] == lines["Old"]["purchase"]


def test_an_item_that_has_long_stopped_selling_gets_a_warning(tmp_path):
    periods = catalogue(Dead=[0, 2, 0, 0, 3] * 4 + [0] * 40, Slow=([1] + [0] * 14) * 4)
    first, _ = solve(book(tmp_path, periods, ["Forecast periods", 3]))
    [warning] = [text for text in first["warnings"] if "no sale for a long time" in text]
    assert "Dead (40 periods)" in warning and "Slow" not in warning
