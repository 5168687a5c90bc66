"""What a result claims is true, wherever the time runs out. Only the public doors are used."""

import itertools
import re
import time

import pytest

import xlplan
from tests import cases, doors, milp
from xlplan.solver.general import engine

HARD = {f"part {seed}": cases.weekly(seed, 14) for seed in (1, 3)}
COSTS = [("Purchase setup cost", 10), ("Finished holding cost", 1)]


@pytest.fixture(scope="module")
def optima():
    return {name: xlplan.solve(xlplan.Problem(**case)).total_cost for name, case in HARD.items()}


@pytest.fixture
def ticking(monkeypatch):
    """A second passes with each look at the clock, so a limit ends the work at the same step anywhere."""
    seconds = itertools.count()
    monkeypatch.setattr(time, "monotonic", lambda: float(next(seconds)))
    with engine.forced("numpy"):
        yield


def rising_limits(first=2.0, growth=1.5):
    return (first * growth**step for step in range(30))


def test_the_gap_in_the_warning_is_that_of_the_bound(optima, ticking):
    gaps = []
    for limit in rising_limits():
        result = xlplan.solve(xlplan.Problem(**HARD["part 1"]), time_limit=limit)
        if result.status == "optimal":
            break
        assert result.lower_bound <= optima["part 1"] <= result.total_cost
        said = float(re.search(r"([\d.]+)%", result.warnings[0])[1]) / 100
        assert result.gap - 1e-9 <= said <= result.gap + 1.1e-4
        gaps.append(result.gap)
    assert max(gaps) > 0.002


def test_bounds_stay_true_when_items_share_a_time_limit(optima, ticking, tmp_path):
    path, cut_short = doors.save(tmp_path / "a.xlsx", doors.sheets_of(HARD)), 0
    for limit in rising_limits(20):
        lines = doors.solve(path, "--total-time-limit", limit, "--time-limit", 1e6)
        for line in lines:
            assert line["lower_bound"] <= optima[line["item"]] <= line["total_cost"]
            assert (line["status"] == "optimal") == (line["lower_bound"] == line["total_cost"])
        if all(line["status"] == "optimal" for line in lines):
            break
        cut_short += 1
    assert cut_short


def test_the_bound_stays_true_on_a_bench_that_does_not_bind(optima, ticking, tmp_path):
    path = doors.save(tmp_path / "a.xlsx", doors.sheets_of(HARD, [("Shared capacity", 9000)]))
    optimum, cut_short = sum(optima.values()), 0
    for limit in rising_limits(10):
        result = xlplan.solve_workbook(path, time_limit=limit)["part 1"]
        assert result.shared.lower_bound <= optimum + 1e-6 <= result.shared.total_cost + 2e-6
        if result.status == "optimal":
            break
        cut_short += 1
    assert cut_short and result.shared.total_cost == pytest.approx(optimum)


def test_a_bench_is_not_optimal_while_an_item_has_no_plan(ticking, tmp_path):
    items = {
        "idle": cases.PAPER | {"demand": [0, 0, 0, 0], "returns": [0, 0, 0, 0]},
        "tight": cases.PAPER | {"purchase_capacity": 8, "reman_capacity": 9},  # beyond the rules of thumb
    }
    path, unplanned = doors.save(tmp_path / "a.xlsx", doors.sheets_of(items, [("Shared capacity", 900)])), 0
    for limit in rising_limits():
        results = xlplan.solve_workbook(path, time_limit=limit)
        if results["tight"].purchase:
            break
        assert [result.status for result in results.values()] == ["time_limit"] * 2
        unplanned += 1
    assert unplanned


def test_a_comparison_without_a_proof_is_called_best_found(ticking, tmp_path):
    case = HARD["part 1"]
    least = xlplan.solve(xlplan.Problem(**case).replace(discount_price=10), time_limit=1e9).total_cost
    path, unproven = doors.save(tmp_path / "a.xlsx", doors.sheets_of({"pump": case})), 0
    for limit in rising_limits(400, growth=1.15):
        doors.solve(path, "--time-limit", limit)
        rows = ([value for value in row if value is not None] for row in doors.result_sheets(path)["Summary"])
        label, cost, *_ = next(row for row in rows if row and str(row[0]).startswith("No discount"))
        if "best found" in label:
            unproven += 1
        elif not isinstance(cost, str):
            assert cost == pytest.approx(least)
            break
    assert unproven


def test_a_catch_up_plan_is_short_by_least_even_where_that_is_very_dear():
    case = {"demand": [48, 34, 32], "purchase_setup": 900, "price": 1, "finished_holding": 0}
    case |= {"minimum_order": 54, "maximum_stock": 2}
    result, (least, _) = xlplan.solve(xlplan.Problem(**case)), milp.catch_up(case)
    assert sum(result.catch_up.short) == pytest.approx(least) and result.warnings == ()


def test_a_what_if_in_percent_changes_the_suppliers_prices_too(tmp_path):
    sheets = {
        "Periods": [("Period", "Demand"), (1, 100)],
        "Costs": [("Parameter", "Value"), ("Unit price", 9), *COSTS],
        "Suppliers": [("Supplier", "Unit price"), ("North", 4), ("South", 6)],
        "What if": [("Parameter",), ("Unit price (%)", 50, 150)],
    }
    doors.solve(path := doors.save(tmp_path / "a.xlsx", sheets))
    rows = doors.result_sheets(path)["What if results"]
    assert {210, 610} <= {value for row in rows for value in row}


def test_orders_are_listed_by_when_to_act_and_not_by_arrival(tmp_path):
    case = {"purchase_setup": 10, "price": 1, "finished_holding": 9}
    items = {
        "quick": case | {"demand": [0, 5, 0, 0]},
        "slow": case | {"demand": [0, 0, 0, 5], "lead_time": 3},
    }
    doors.solve(path := doors.save(tmp_path / "a.xlsx", doors.sheets_of(items)))
    rows = doors.table(doors.result_sheets(path)["Orders"], "When", "Item")
    assert [(row["Item"], row["When"]) for row in rows] == [("slow", 1), ("quick", 2)]


def test_a_run_that_finds_no_plan_in_time_fails(ticking, tmp_path):
    items = {"tight": cases.PAPER | {"purchase_capacity": 8, "reman_capacity": 9}}
    done = doors.run(
        "solve", doors.save(tmp_path / "a.xlsx", doors.sheets_of(items)), "--time-limit", 1, "--json"
    )
    assert (done.exit_code, '"status": "time_limit"' in done.stdout) == (1, True)
