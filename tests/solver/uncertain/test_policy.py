"""The lots against an exact stochastic DP, a published value and the exact search."""

import numpy as np
import pytest

from tests import cases
from tests.solver.uncertain.world import Optimum, Shop, live, todays_lots
from xlplan import Problem
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain.method import solve_uncertain

# Zheng and Federgruen (1991), as listed in the tests of inventoryanalytics. With Poisson demand of mean 10,
# order up to 40 at 6 or below, for 35.0216 a period.
POISSON = {
    "demand_error": 0.1**0.5,
    "purchase_setup": 64,
    "price": 0,
    "finished_holding": 1,
    "backlog_cost": 9,
}


def solved(problem):
    return solve_uncertain(problem, Clock())


def planner(problem):
    return todays_lots(solved(problem).plan)


@pytest.mark.parametrize(("stock", "order"), [(0, 40), (6, 34), (7, 0), (30, 0)])
def test_the_published_rule(stock, order):
    assert solved(Problem(demand=[10] * 40, opening_finished=stock, **POISSON)).plan.purchase[0] == order


def test_the_published_cost():
    short, long = (
        solved(Problem(demand=[10] * periods, **POISSON)).risk.expected_cost for periods in (50, 100)
    )
    assert (long - short) / 50 == pytest.approx(35.0216, abs=0.002)


def test_the_exact_dp_gives_the_published_cost_too():
    optimum = Optimum(
        Shop((10,), **POISSON), lowest=-40, highest=90, most_used=0, largest_order=90, sweeps=120
    )
    assert optimum.cost == pytest.approx(35.0216, abs=0.001)


SMALL = {"lowest": -40, "highest": 110, "most_used": 50, "largest_order": 80, "sweeps": 40}
SHOPS = {
    "returns": (Shop((12,), 6), SMALL),
    "seasons and a lead time": (Shop((6, 14, 9), 4, 0.4, lead_time=1, reman_lead_time=1), SMALL),
    "a discount": (Shop((10,), 4, discount_quantity=45, discount_price=5), SMALL),
    "packs and limits": (Shop((10,), 5, order_multiple=6, minimum_order=18, reman_capacity=12), SMALL),
    "a slow mover": (Shop((0.6,), 0, 2.0, purchase_setup=20, lead_time=2), SMALL | {"most_used": 0}),
    "a coarse grid": (
        Shop((150,), 0, purchase_setup=500, lead_time=2),
        {"lowest": -100, "highest": 1300, "most_used": 0, "largest_order": 900, "sweeps": 30},
    ),
}


@pytest.mark.parametrize("seed", SHOPS)
def test_planning_again_each_week_costs_what_the_exact_optimum_does(seed):
    shop, sizes = SHOPS[seed]
    optimum = Optimum(shop, **sizes)
    regrets = [optimum.regret(state, lots) for state, _, lots, _ in live(shop, planner, 10, ahead=12)]
    assert np.mean(regrets) <= 0.005 * (optimum.cost - shop.base_cost)


@pytest.mark.sweep
def test_with_purchases_three_weeks_slower_it_is_near_the_exact_optimum():
    shop = Shop((8,), 4, 0.3, 0.4, purchase_setup=30, reman_setup=10, lead_time=3, order_multiple=6)
    optimum = Optimum(shop, lowest=-30, highest=60, most_used=36, largest_order=42, sweeps=40)
    regrets = [optimum.regret(state, lots) for state, _, lots, _ in live(shop, planner, 60)]
    assert np.mean(regrets) <= 0.01 * (optimum.cost - shop.base_cost)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("target", [{"fill_rate": 0.95}, {"backlog_cost": 3}])
def test_with_errors_near_zero_the_plan_costs_what_the_exact_search_does(seed, target):
    certain = Problem(**cases.weekly(seed, periods=13), **target)
    solution = solved(certain.replace(demand_error=1e-4, returns_error=1e-4))
    assert solution.status == "estimated"
    assert solution.total_cost == solve_problem(certain, Clock()).total_cost
    assert solution.risk.expected_cost == pytest.approx(solution.total_cost, rel=1e-3)


def with_first_lots(certain, plan, periods):
    def firm(lots):
        return [*lots[:periods], *[None] * (len(lots) - periods)]

    certain = certain.replace(
        firm_reman=firm(plan.remanufacture) if any(plan.remanufacture) else certain.firm_reman
    )
    if not certain.suppliers:
        return certain.replace(firm_purchase=firm(plan.purchase))
    orders = plan.purchase_by_supplier
    return certain.replace(
        suppliers={
            name: {**terms, "firm_purchase": firm(orders[name])} for name, terms in certain.suppliers.items()
        }
    )


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("draw", [cases.weekly, cases.weekly_with_rules])
def test_the_grid_too_comes_near_the_exact_search_as_errors_shrink(seed, draw):
    """Only its first quarter is kept: later lots look past the horizon, while the search's fit the end."""
    certain = Problem(**draw(seed) | {"backlog_cost": 5, "allow_leftover": True})
    kept = with_first_lots(certain, solved(certain.replace(demand_error=0.011)).plan, 13)
    assert solve_problem(kept, Clock()).total_cost <= 1.01 * solve_problem(certain, Clock()).total_cost
