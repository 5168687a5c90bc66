"""The promised figures against a simulation that shares no code with the method."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.solver.uncertain.world import Shop, State, chances_of, live, problem_of, share_missed, todays_lots
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain.method import solve_uncertain
from xlplan.solver.uncertain.tradeoff import tradeoff_of


def solved(problem):
    return solve_uncertain(problem, Clock())


def test_fill_rate_cost_chances_and_band_over_many_runs_of_a_few_weeks():
    """With a backlog cost and no lead time, the lot depends on the stock alone, so each is asked for once."""
    shop, weeks, runs = Shop((10,), demand_error=0.45, purchase_setup=40, backlog_cost=5), 8, 20_000
    risk = solved(problem_of(shop, State(stock=12), weeks)).risk

    @cache
    def order_at(stock):
        return solved(problem_of(shop, State(stock=stock), weeks)).plan.purchase[0] if stock < 15 else 0

    chances = chances_of(10, 0.45)
    demand = np.random.default_rng(0).choice(len(chances), (weeks, runs), p=chances)
    stock, met, cost = np.full(runs, 12), 0, 0.0
    for week in range(weeks):
        orders = np.array([order_at(level) for level in stock.tolist()], dtype=int)
        met += np.clip(stock + orders, 0, demand[week]).sum()
        stock = stock + orders - demand[week]
        cost += np.mean(40 * (orders > 0) + 6 * orders + np.maximum(stock, -5 * stock))
        assert risk.chance_short[week] == pytest.approx(np.mean(stock < 0), abs=0.02)
        assert risk.expected_stock[week] == pytest.approx(stock.mean(), abs=0.6)
        band = risk.low_stock[week], risk.high_stock[week]
        assert band == pytest.approx(np.quantile(stock, [0.1, 0.9]), abs=1)
    assert risk.fill_rate == pytest.approx(met / demand.sum(), abs=0.005)
    assert risk.expected_cost == pytest.approx(cost, rel=0.01)


@pytest.mark.sweep
@pytest.mark.parametrize("shop", [Shop((60,), lead_time=2), Shop((40,), 20, lead_time=1, reman_lead_time=1)])
def test_planning_again_each_week_gives_the_fill_rate(shop):
    shop = replace(shop, backlog_cost=None, fill_rate=0.95)
    weeks = live(shop, lambda problem: todays_lots(solved(problem).plan), 150, ahead=16)
    assert 1 - np.mean([share_missed(shop, state, lots) for state, _, lots, _ in weeks]) == pytest.approx(
        0.95, abs=0.01
    )


def test_a_point_of_fill_rate_costs_what_solving_for_it_does():
    shop = Shop((60,), purchase_setup=30, price=0, lead_time=1, backlog_cost=None, fill_rate=0.95)
    problem = problem_of(shop, State(stock=90), 40)
    solution = solved(problem)
    tradeoff = tradeoff_of(problem, solution.risk)
    for added, point in ((tradeoff.point_more, 0.01), (tradeoff.point_less, -0.01)):
        other = solved(problem.replace(fill_rate=solution.risk.fill_rate + point)).risk
        a_point = 0.01 / abs(other.fill_rate - solution.risk.fill_rate)
        assert added == pytest.approx((other.expected_cost - solution.risk.expected_cost) * a_point, rel=0.15)
