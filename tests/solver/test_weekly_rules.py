"""Suppliers' own packs, firm orders and dated breaks, and booked work, mixed with all other rules."""

import itertools
import time

import pytest

import xlplan
from tests import cases, milp
from tests.solver.test_shop_rules import assert_agrees_with_the_milp
from xlplan.solver.general import engine

TWO_PACKS = {
    "North": {"order_multiple": 48, "price": 9.5, "lead_time": 2},
    "South": {"order_multiple": 10, "purchase_setup": 150},
}


@pytest.mark.parametrize("seed", range(200))
def test_mixes_agree_with_the_milp(seed):
    assert_agrees_with_the_milp(cases.with_weekly_rules(seed))


@pytest.mark.parametrize("seed", range(30))
def test_mixes_agree_with_the_milp_on_unrounded_forecasts(seed):
    case = cases.on_no_lattice(cases.with_weekly_rules(seed), seed)
    result, optimum = xlplan.solve(xlplan.Problem(**case)), milp.optimum(case)
    assert result.total_cost == (optimum and pytest.approx(optimum, rel=1e-7, abs=1e-4))


def test_work_booked_at_its_start_keeps_out_of_a_closed_period():
    case = cases.PAPER | {"demand": [0, 0, 20, 0], "price": 99, "discount_price": 99, "used_holding": 0}
    problem = xlplan.Problem(**case, reman_lead_time=1, reman_capacity=[50, 0, 50, 50])
    assert xlplan.solve(problem).orders.when.tolist() == [2]
    assert xlplan.solve(problem.replace(work_booked="At start")).orders.when.tolist() == [1]
    with pytest.raises(xlplan.ProblemError, match="at arrival or at start"):
        problem.replace(work_booked="soon")


def test_a_search_among_unequal_packs_that_is_cut_short_gives_whole_packs_and_a_true_bound(monkeypatch):
    case = cases.weekly(1, 12, suppliers=TWO_PACKS)
    optimum, seconds, cut_short = xlplan.solve(xlplan.Problem(**case)).total_cost, itertools.count(), 0
    monkeypatch.setattr(time, "monotonic", lambda: next(seconds) / 1000)
    with engine.forced("numpy"):
        for limit in (0.001, 0.03, 0.1, 0.2, 0.4):
            result = xlplan.solve(xlplan.Problem(**case), time_limit=limit)
            cost = milp.checked_cost(case, result.remanufacture, *result.purchase_by_supplier.values())
            assert result.lower_bound <= optimum <= result.total_cost == pytest.approx(cost)
            cut_short += result.status == "time_limit"
    assert cut_short
