"""Changes against the previous plan, ties that go to it, and Change cost."""

import openpyxl
import pytest

from tests import doors

DEMAND = [40, 30, 50, 20, 60, 40, 30, 50]
COSTS = {"Purchase setup cost": 100, "Unit price": 5, "Finished holding cost": 1}


@pytest.fixture
def solve(tmp_path):
    """Each solve has the one before it as its previous plan."""
    paths = []

    def solved(demand=DEMAND, costs=(), item="A", first=1, **sheets):
        sheets = {name.replace("_", " "): rows for name, rows in sheets.items()}
        sheets["Periods"] = [("Item", "Week", "Demand"), *((item, *row) for row in enumerate(demand, first))]
        sheets["Costs"] = [("Parameter", "Value"), *(COSTS | dict(costs)).items()]
        previous = ("--previous", paths[-1].with_suffix(".solved.xlsx")) if paths else ()
        paths.append(doors.save(tmp_path / f"{len(paths)}.xlsx", sheets))
        [line] = doors.solve(paths[-1], *previous)
        rows = doors.result_sheets(paths[-1]).get("Changes", [])
        line["text"] = " ".join(str(row[0]) for row in rows)
        line["changes"] = doors.table(rows, "Change") if any("Change" in row for row in rows) else []
        return line

    return solved


def briefly(line):
    return [(row["When"], row["Change"], row["Quantity before"], row["Quantity"]) for row in line["changes"]]


def test_new_gone_moved_and_resized_come_nearest_first_with_their_news(solve):
    costs = {"Finished holding cost": 50}
    assert solve([9, 20, 0, 30, 0, 0, 0, 0, 0, 0], costs)["text"] == ""
    line = solve([12, 0, 20, 0, 0, 0, 0, 0, 0, 7], costs)
    assert briefly(line) == [
        (1, "resized", 9, 12),
        (3, "moved", 20, 20),
        (4, "gone", 30, 0),
        (10, "new", 0, 7),
    ]
    assert line["changes"][0]["What is new"] == "Demand is 3 higher."
    assert "4 changes, 1 to what you do now" in line["text"]


@pytest.mark.parametrize(("stock", "said_in"), [(5, "doubts"), (0, "warnings")])
def test_a_stock_that_was_left_out_is_named(solve, stock, said_in):
    left = stock + solve(costs={"Opening finished stock": stock})["purchase"][0] - DEMAND[0]
    line = solve(costs={"First period": 2})
    assert f"expected {left} in finished stock by now, but there is none" in line[said_in][0]
    assert bool(line.get("doubts")) == bool(stock)


def test_a_lot_that_should_be_placed_and_is_not_under_way_is_a_doubt(solve):
    costs = {"Purchase lead time": 2, "Opening finished stock": 70}
    placed = solve(costs=costs)["purchase"][2]
    costs |= {"Opening finished stock": 30, "First period": 2, "Backlog cost": 9}
    line = solve(costs=costs)
    assert (
        f"{placed} of A for 3" in line["doubts"][0] and "ordered twice" in line["changes"][0]["What is new"]
    )


@pytest.mark.parametrize(
    "sheets",
    [
        {"Open_orders": [("Item", "Due", "Quantity"), ("A", 3, 70)]},
        {"Open_orders": [("Item", "Due", "Quantity"), ("A", 2, 65)]},
        {"Firm_purchase": [("Item", "Week", "Quantity"), ("A", 3, 70)]},
        {"Items": [("Item", "Opening finished stock"), ("A", 100)]},
    ],
    ids=["as planned", "early and less", "firm", "in stock"],
)
def test_a_lot_that_was_placed_is_not_missed(solve, sheets):
    costs = {"Purchase lead time": 2, "Opening finished stock": 70}
    assert solve(costs=costs)["purchase"][2] == 70
    line = solve(costs=costs | {"Opening finished stock": 30, "First period": 2, "Backlog cost": 9}, **sheets)
    assert "doubts" not in line and "in red" not in line["text"]


@pytest.mark.parametrize("bench", [{}, {"Shared capacity": 90, "Purchase time": 1}])
@pytest.mark.parametrize("holding", [0.99, 1.01])
def test_among_tied_plans_the_previous_one_wins(solve, holding, bench):
    before = solve([50, 20, 50, 20], {"Purchase setup cost": 20, "Finished holding cost": holding} | bench)
    line = solve([50, 20, 50, 20], {"Purchase setup cost": 20} | bench)
    assert (line["status"], line["purchase"]) == ("optimal", before["purchase"]) and "No changes" in line[
        "text"
    ]


def test_a_change_cost_holds_the_lots_in_their_periods_unless_moving_saves_more(solve):
    before = solve([50, 10, 50], {"Purchase setup cost": 20})
    assert before["purchase"] == [60, 0, 50]
    held = solve([50, 30, 50], {"Purchase setup cost": 20, "Change cost": 11})
    assert (held["purchase"], held["total_cost"]) == ([80, 0, 50], 720)
    moved = solve([50, 30, 50], {"Purchase setup cost": 20, "Change cost": 9})
    assert (moved["status"], moved["purchase"], moved["total_cost"]) == ("optimal", [50, 30, 50], 719)
    assert "include 9 of Change cost" in moved["text"]


def test_without_a_previous_plan_a_change_cost_is_not_paid(solve):
    assert solve([50], {"Change cost": 11})["total_cost"] == 350


@pytest.mark.parametrize(
    ("other", "words"), [({"item": "B"}, 'other items: "A"'), ({"first": 20}, "other periods")]
)
def test_a_previous_plan_of_something_else_is_a_doubt(solve, other, words):
    solve()
    line = solve(**other)
    assert line["doubts"][0].startswith("[0.solved.xlsx]Orders!A1: ") and words in line["doubts"][0]
    assert line["text"] == ""


def test_a_solved_workbook_is_its_own_previous_even_without_stored_values(tmp_path):
    sheets = {"Periods": [("Week", "Demand"), *enumerate(DEMAND, 1)], "Costs": COSTS.items()}
    path = doors.save(tmp_path / "a.xlsx", sheets)
    for _ in range(2):
        doors.solve(path, "--in-place")
    book = openpyxl.load_workbook(path)
    assert "Changes" not in book.sheetnames
    book["Periods"]["B2"] = 45
    book.save(path)
    doors.solve(path, "--in-place")
    [row] = doors.table(list(openpyxl.load_workbook(path)["Changes"].values), "Change")
    assert (row["Change"], row["What is new"]) == ("resized", "Demand is 5 higher.")


def test_days_of_cover_change_nothing_in_weeks_with_no_news(solve):
    costs = {"Safety stock (days)": 7, "Period length": "week"}
    stock, line = 0, solve([90, 30, *DEMAND], costs)
    for week, sold in ((2, 90), (3, 30)):
        stock += line["purchase"][0] - sold
        line = solve([90, 30, *DEMAND], costs | {"First period": week, "Opening finished stock": stock})
        assert "No changes" in line["text"]
    costs |= {"First period": 3, "Opening finished stock": stock, "Safety stock (days)": 14}
    assert "safety stock has changed" in solve([90, 30, *DEMAND], costs)["changes"][0]["What is new"]


def test_many_changes_that_only_come_from_added_periods_are_one_line(solve):
    solve([6] + [5] * 8, {"Finished holding cost": 50})
    line = solve([6] + [5] * 15, {"Finished holding cost": 50})
    assert line["changes"] == [] and "Not listed: 7 later changes" in line["text"]


def test_a_new_firm_lot_is_named_as_the_news(solve):
    solve()
    line = solve(Firm_purchase=[("Item", "Week", "Quantity"), ("A", 2, 77)])
    assert {row["What is new"] for row in line["changes"]} == {"A firm lot is new or changed."}
