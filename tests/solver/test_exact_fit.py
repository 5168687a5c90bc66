"""Unrounded forecasts that something fits exactly: rounding must not cost a setup, or the whole plan."""

import math
import random

import pytest

import xlplan
from tests import cases, milp
from tests.solving import solution_of
from xlplan.solver import heuristics
from xlplan.solver.audit import breaches
from xlplan.solver.lattice import to_lattice

COSTS = {"price": 5, "purchase_setup": 100, "finished_holding": 1}
THIRDS = [100 / 3, 100 / 3, 100 / 3, 109.46269024660027]
FORECAST = [63.436424411240125, 134.74337369372327, 126.3774618976614, 75.50690257394217]


@pytest.mark.parametrize(
    ("case", "cost", "orders"),
    [
        ({"demand": THIRDS, "opening_finished": 100}, 747.313451, 1),
        ({"demand": THIRDS, "opening_finished": 100, "lead_time": 3}, 747.313451, 1),
        ({"demand": FORECAST, "opening_finished": 324.5572600026248}, 865.03281, 1),
        ({"demand": FORECAST, "purchase_capacity": 108.18575333420826}, 2463.26185, 4),
        ({"demand": FORECAST, "firm_purchase": [324.5572600026248, 0, 0, None]}, 2587.81911, 2),
    ],
)
def test_known_fits(case, cost, orders):
    solution = solution_of(COSTS | case)
    assert (solution.status, solution.total_cost) == ("optimal", pytest.approx(cost))
    assert sum(map(bool, solution.plan.purchase)) == orders
    assert not any(solution.plan.short)


HALF = math.fsum(FORECAST) / 2 * (1 + 2e-13)  # as it may come back from a sheet
REPAIRS = {"reman_setup": 1, "reman_unit_cost": 1, "used_holding": 0}


@pytest.mark.parametrize(
    "case",
    [
        {"demand": [math.pi, *THIRDS[:3]], "returns": [0, 100, 0, 0], "purchase_capacity": [math.pi, 0, 0, 0]}
        | REPAIRS,
        {
            "demand": FORECAST,
            "maximum_stock": HALF - FORECAST[0] - 1e-10,
            "minimum_order": HALF,
            "allow_leftover": True,
        }
        | {"purchase_capacity": [None, 0, 0, 0], "receipts": [0, 30, 130, 80]},
        {"demand": FORECAST, "minimum_order": HALF, "purchase_setup": 1},
        {"demand": FORECAST, "discount_quantity": HALF, "discount_price": 1},
    ],
    ids=["returns after an order", "maximum stock", "two minimum orders", "two discounted lots"],
)
def test_each_limit_has_its_slack(case):
    assert_as_the_milp(COSTS | case)


def test_a_real_shortage_is_no_noise():
    case = COSTS | {"demand": THIRDS, "opening_finished": 100 - 1e-7}
    assert solution_of(case).plan.purchase[2] > 0
    assert solution_of(case | {"lead_time": 3}).status == "infeasible"


def test_the_slack_does_not_show_in_the_lots():
    case = COSTS | {"demand": FORECAST, "purchase_setup": 1, "purchase_capacity": 500}
    [plan] = solution_of(case).plans
    assert plan.purchase == pytest.approx(FORECAST, rel=0, abs=1e-11)
    assert math.fsum(plan.purchase) >= math.fsum(FORECAST)


@pytest.mark.sweep
def test_ties_that_pile_up_the_slack_are_costed_as_they_are_settled():
    solution = solution_of(cases.weekly_mix(6))
    assert (solution.status, solution.total_cost) == ("optimal", pytest.approx(191675.238505, rel=1e-10))


def test_the_audit_refuses_a_lot_that_is_noise():
    lattice = to_lattice(xlplan.Problem(**COSTS, demand=THIRDS, opening_finished=100))
    plan = lattice.plan([0] * 4, [0, 0, 2, lattice.total - 2])
    assert breaches(plan, rounding=lattice.rounding) == ["a lot is only rounding noise"]


def fitted(seed, fit):
    """A case in which `fit` equals the demand of some periods, to the last bit or as a sheet shows it."""
    dice = random.Random(f"{fit} {seed}")
    periods = dice.randint(3, 7)
    demand = [dice.choice([100 / 3, dice.uniform(20, 150)]) for _ in range(periods - 1)] + [math.pi * 20]
    start = dice.randrange(periods - 1)
    stop = dice.randint(start + 1, periods)
    digits = dice.choice([17, 15])

    def shown(value):
        return float(f"{value:.{digits}g}")

    def only_in(period, value, otherwise=0):
        return [shown(value) if t == period else otherwise for t in range(periods)]

    span, first = sum(demand[start:stop]), sum(demand[:stop])
    case = COSTS | {"demand": demand, "purchase_setup": dice.choice([0, 20, 100, 400])}
    used = {"reman_setup": dice.choice([0, 15, 90]), "reman_unit_cost": 2, "used_holding": 0.4}
    if dice.random() < 0.5:
        case |= used | {"returns": [dice.uniform(0, 60) for _ in demand]}
    peak = max(sum(demand[:t]) / t for t in range(1, periods + 1))
    closed = [0 if start < t < stop else None for t in range(periods)]
    share = dice.choice([1, 0.873])
    fits = {
        "stock": {"opening_finished": shown(first), "lead_time": dice.choice([0, min(stop, periods - 1)])},
        "safety stock": {"opening_finished": shown(first + 10 / 7), "safety_stock": 10 / 7},
        "receipt": {"receipts": only_in(start, span)},
        "capacity": {"purchase_capacity": shown(dice.choice([peak, max(peak, span)])), "returns": 0},
        "firm purchase": {"firm_purchase": [*closed[:start], shown(span), *closed[start + 1 :]]},
        "firm repair": used
        | {"returns": only_in(0, span / share), "firm_reman": only_in(start, span / share, None)}
        | {"reman_yield": share},
        "returns": used | {"returns": only_in(start, span / share), "reman_yield": share},
        "repair capacity": used | {"opening_used": 2000, "reman_capacity": shown(span / 2)},
        "minimum order": {"minimum_order": shown(sum(demand[start:]) / dice.randint(1, 2))},
        "discount": {"discount_price": 3, "discount_quantity": shown(sum(demand[start:]))},
        "pack": {"order_multiple": 12, "opening_finished": shown(first % 12)},
        "maximum stock": {"maximum_stock": shown(span - demand[start]), "purchase_setup": 900},
    }
    return case | fits[fit]


FITS = (
    *("stock", "safety stock", "receipt", "capacity", "firm purchase", "firm repair", "returns"),
    *("repair capacity", "minimum order", "discount", "pack", "maximum stock"),
)


def assert_as_the_milp(case):
    solution, optimum = solution_of(case), milp.optimum(case)
    if optimum is None:
        assert solution.status == "infeasible", case
        return
    assert (solution.status, solution.total_cost) == ("optimal", pytest.approx(optimum, rel=1e-7)), case
    lattice = to_lattice(xlplan.Problem(**case))
    for plan in filter(None, (heuristics.lot_for_lot(lattice), heuristics.silver_meal(lattice))):
        assert not breaches(plan, rounding=lattice.rounding), case
    for plan in solution.plans:
        assert milp.checked_cost(case, plan.remanufacture, *plan.purchases) == pytest.approx(optimum)
        assert not any(0 < lot < 1e-6 for lot in plan.remanufacture + plan.purchase), case
        assert min(plan.used_stock) >= 0 and not any(plan.short), case


@pytest.mark.parametrize("fit", FITS)
def test_fits_cost_what_the_milp_says(fit):
    for seed in range(2):
        assert_as_the_milp(fitted(seed, fit))


@pytest.mark.sweep
@pytest.mark.parametrize("fit", FITS)
def test_many_more_fits(fit):
    for seed in range(2, 30):
        assert_as_the_milp(fitted(seed, fit))


@pytest.mark.parametrize("seeds", [range(30), pytest.param(range(30, 200), marks=pytest.mark.sweep)])
def test_a_plan_costs_the_same_once_some_of_its_lots_are_firm(seeds):
    for seed in seeds:
        dice = random.Random(seed)
        case = cases.on_no_lattice(cases.with_rules(seed), seed) | {"allow_leftover": True}
        if plan := solution_of(case).plan:
            own_lots = {"firm_reman": plan.remanufacture, "firm_purchase": plan.purchase}
            firm = {name: [dice.choice([lot, None]) for lot in lots] for name, lots in own_lots.items()}
            result = xlplan.solve(xlplan.Problem(**case | firm))
            assert (result.status, result.total_cost) == ("optimal", pytest.approx(plan.total_cost)), seed


@pytest.mark.parametrize("seed", range(150))
def test_a_discount_quantity_that_equals_a_run_of_demands_is_reached(seed):
    """As a sheet gives them, to 15 or 16 digits. The same problem in whole units is the check."""
    dice = random.Random(seed)
    parts, digits = dice.choice([3, 7, 9, 11]), dice.choice([15, 16])
    demand = [dice.randint(1, 90) for _ in range(dice.randint(2, 5))]
    first = dice.randrange(len(demand) - 1)
    quantity = sum(demand[first : first + dice.randint(1, 3)])
    returns = [dice.choice([0, 0, 40, 900]), *[0] * (len(demand) - 1)]

    def cost(scale):
        rates = {
            "price": 5,
            "discount_price": 4,
            "finished_holding": 2,
            "reman_unit_cost": 4.5,
            "used_holding": 0.1,
        }
        case = {name: rate * scale / parts for name, rate in rates.items()}
        case |= {"purchase_setup": 20, "reman_setup": 30, "returns": [each / scale for each in returns]}
        *sizes, case["discount_quantity"] = (
            float(f"{each / scale:.{digits}g}") for each in [*demand, quantity]
        )
        return solution_of(case | {"demand": sizes}).total_cost

    assert cost(parts) == pytest.approx(cost(1))
