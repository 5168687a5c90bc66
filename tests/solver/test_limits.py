"""A search that is stopped gives a real plan and a true bound, and never says optimal."""

import pytest

import xlplan
from tests import cases, milp
from tests.report.reading import text_of
from tests.solving import report_of, solution_of
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock, OutOfTime
from xlplan.solver.general import engine, passes


class CountingClock(Clock):
    """Runs out after so many looks, so that no test depends on the machine's speed."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    def check(self):
        self.looks -= 1
        if self.looks < 0:
            raise OutOfTime


@pytest.fixture(autouse=True)
def on_numpy():
    """The engines look at the clock at different times, and a long test run would change between them."""
    with engine.forced("numpy"):
        yield


def assert_honest(solution, case):
    assert solution.status == "time_limit"
    assert 0 <= solution.lower_bound <= solution_of(case).total_cost <= solution.total_cost
    plan = solution.plan
    assert milp.checked_cost(case, plan.remanufacture, plan.purchase) == pytest.approx(solution.total_cost)


@pytest.mark.parametrize("share", [0, 0.2, 0.4, 0.6, 0.8, 0.99])
def test_out_of_time(share):
    case, ample = cases.weekly(1, 30), CountingClock(10**9)
    solve_problem(xlplan.Problem(**case), ample)
    solution = solve_problem(xlplan.Problem(**case), CountingClock(int(share * (10**9 - ample.looks))))
    assert_honest(solution, case)
    assert "time limit" in solution.warnings[0].message


def test_recursion_11_out_of_time_still_gives_a_plan():
    case = cases.weekly(1, 30, returns=0)
    assert_honest(solve_problem(xlplan.Problem(**case), CountingClock(5)), case)


def test_out_of_memory(monkeypatch):
    case = cases.weekly(1, 30)
    with monkeypatch.context() as patch:
        patch.setattr(passes, "MOST_CELLS", 20_000)
        solution = solution_of(case)
    assert_honest(solution, case)
    assert "memory limit" in solution.warnings[0].message


def test_more_time_is_not_advised_at_the_memory_limit(monkeypatch):
    monkeypatch.setattr(passes, "MOST_CELLS", 20_000)
    text = text_of(report_of({"pump": cases.weekly(1, 30), "seal": cases.PAPER})["Summary"])
    assert "Stopped at the memory limit: pump" in text and "longer time limit" not in text


def test_with_very_many_suppliers_even_the_first_level_watches_the_clock():
    suppliers = {f"S{number}": {"price": 10 + number % 7} for number in range(600)}
    clock = CountingClock(3)
    solution = solve_problem(xlplan.Problem(**cases.weekly(1, 12, suppliers=suppliers)), clock)
    assert (solution.status, solution.lower_bound, clock.looks) == ("time_limit", 0, -1)
    assert solution.plan


def test_no_plan_in_time_is_not_called_infeasible():
    case = cases.PAPER | {
        "purchase_capacity": 8,
        "reman_capacity": 9,
    }  # no rule of thumb looks that far ahead
    solution = solve_problem(xlplan.Problem(**case), CountingClock(0))
    assert (solution.status, solution.plan) == ("time_limit", None)
    assert "before it found a plan" in solution.message
    assert solution_of(case).status == "optimal"


def test_the_real_clock_stops_a_search():
    result = xlplan.solve(xlplan.Problem(**cases.weekly(1)), time_limit=1e-9)
    assert result.status == "time_limit"
    assert result.gap == pytest.approx(1 - result.lower_bound / result.total_cost)
