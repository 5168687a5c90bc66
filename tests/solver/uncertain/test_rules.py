"""Every rule holds under uncertainty, and what cannot be done is said."""

import math
import random
from dataclasses import astuple

import pytest

from tests import cases
from xlplan import Problem, ProblemError
from xlplan.solver.audit import breaches
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain.method import solve_uncertain
from xlplan.solver.uncertain.tradeoff import tradeoff_of

ITEM = {
    "demand": [100] * 16,
    "demand_error": 0.3,
    "fill_rate": 0.95,
    "purchase_setup": 300,
    "price": 10,
    "finished_holding": 1,
}
RETURNS = {"returns": 50, "returns_error": 0.4, "reman_setup": 100, "reman_unit_cost": 4, "used_holding": 0.3}


def solved(**changes):
    return solve_uncertain(Problem(**ITEM | changes), Clock())


@pytest.mark.parametrize("seed", range(60))
def test_any_mix_of_rules_gets_a_plan_that_obeys_them(seed):
    dice = random.Random(seed)
    errors = {"demand_error": dice.choice([0.005, 0.1, 0.4, 1.5]), "returns_error": dice.choice([0, 0.5])}
    problem = Problem(**cases.with_shop_rules(seed), **errors, fill_rate=dice.choice([0.7, 0.95, 0.999]))
    solution = solve_uncertain(problem, Clock())
    if solution.status == "infeasible":
        assert problem.firm_reman and "Firm remanufacturing" in solution.message
        return
    assert (solution.status, solution.lower_bound) == ("estimated", None)
    assert breaches(solution.plan, is_late=True) == []
    risk = solution.risk
    assert risk.fill_rate >= problem.fill_rate - 0.002 or "out of reach" in solution.message
    if risk.policy and seed % 3 == 0:
        assert all(cost is None or math.isfinite(cost) for cost in astuple(tradeoff_of(problem, risk)))
    assert all(0 <= chance <= 1 for chance in risk.chance_short)
    assert all(low <= high for low, high in zip(risk.low_stock, risk.high_stock, strict=True))


def test_the_same_input_gives_the_same_plan_whatever_the_time_limit():
    problem = Problem(**ITEM | RETURNS, lead_time=2, opening_finished=250)
    first, second = solve_uncertain(problem, Clock()), solve_uncertain(problem, Clock(1e-6))
    assert (first.plan, first.risk) == (second.plan, second.risk)


def test_volume_only_scales_the_plan():
    small = solved(whole_units=False)
    large = solved(demand=[1e8] * 16, purchase_setup=3e8)
    assert large.plan.purchase[0] == pytest.approx(1e6 * small.plan.purchase[0], rel=0.01)
    assert large.risk.expected_cost == pytest.approx(1e6 * small.risk.expected_cost, rel=0.002)


def test_the_business_goes_on_after_the_horizon():
    assert solved(demand=[100], fill_rate=None, backlog_cost=5).plan.purchase[0] > 200


def test_a_safety_stock_is_kept_if_the_forecast_comes_true():
    plan = solved(**RETURNS, safety_stock=120, lead_time=3, opening_finished=450).plan
    assert min(plan.finished_stock) >= 120


def test_a_large_opening_stock_does_not_excuse_shortages_after_it():
    solution = solved(demand=[100] * 40, opening_finished=3000)
    assert not any(solution.plan.purchase[:27])
    assert solution.risk.fill_rate > 0.97
    assert solution.risk.expected_stock[9] == pytest.approx(2000)


def test_with_more_returns_than_demand_next_to_nothing_is_bought():
    plan = solved(**RETURNS | {"returns": 180, "opening_used": 400}).plan
    assert not any(plan.purchase)
    assert min(plan.finished_stock) > -60


def test_a_quick_dear_supplier_bridges_the_wait_for_a_slow_cheap_one():
    plan = solved(suppliers={"Near": {"price": 14}, "Far": {"lead_time": 4}}).plan
    assert plan.purchase_by_supplier["Near"][0] > 0 and not any(plan.purchase_by_supplier["Near"][5:])
    assert plan.purchase_by_supplier["Far"][4] > 0


def test_stock_is_built_before_a_shutdown():
    solution = solved(purchase_capacity=[None] * 4 + [0] * 8 + [None] * 4)
    assert solution.plan.finished_stock[3] > 700
    assert solution.message is None


@pytest.mark.parametrize(
    ("limit", "remedy"),
    [
        ({"purchase_capacity": 90}, "raise the Purchase capacity"),
        ({"maximum_stock": 0}, "raise the Maximum stock"),
    ],
)
def test_a_fill_rate_out_of_reach_says_what_to_change(limit, remedy):
    solution = solved(**limit)
    assert solution.status == "estimated" and solution.risk.fill_rate < 0.92
    assert "A Fill rate of 95% is out of reach" in solution.message and remedy in solution.message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"lead_time": 2, "opening_finished": 150}, "Period 2 ends 50 short even if the forecast comes true"),
        ({"lead_time": 16, "opening_finished": 1600}, "Give a forecast for at least 17 periods"),
        ({"demand_error": 5}, "If you typed it for 5%"),
    ],
)
def test_warnings(changes, words):
    assert any(words in str(warning) for warning in solved(**changes).warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fill_rate": None}, "demand_error needs a target; add a Fill rate"),
        ({"fill_rate": None, "backlog_cost": 0}, "or a Backlog cost above 0"),
        ({"fill_rate": 1}, "fill_rate is 100%, which no stock can promise"),
        ({"fill_rate": 95}, "as in 95% or 0.95"),
        ({"demand_error": 30}, "demand_error is 3,000%"),
        ({"demand_error": [0.3] * 15 + [-1]}, r"demand_error\[15\] is -1"),
    ],
)
def test_faults(changes, words):
    with pytest.raises(ProblemError, match=words):
        Problem(**ITEM | changes)
