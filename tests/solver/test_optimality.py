"""Every method against the independent MILP, and against each other."""

import math
import random

import pytest

import xlplan
from tests import cases, milp
from tests.solving import solution_of
from xlplan.solver.clock import Clock
from xlplan.solver.general import passes, search
from xlplan.solver.general.method import solve_general
from xlplan.solver.lattice import to_lattice
from xlplan.solver.lee import recursion_11


def assert_proven(solution, case, optimum):
    assert solution.status == "optimal"
    assert solution.total_cost == solution.lower_bound == pytest.approx(optimum, rel=1e-9, abs=1e-6)
    lots = [(plan.remanufacture, plan.purchase) for plan in solution.plans]
    assert len(set(lots)) == len(lots)
    assert [milp.checked_cost(case, *each) for each in lots] == pytest.approx(
        [solution.total_cost] * len(lots)
    )


@pytest.mark.parametrize("returns", ["none", "plentiful", "any"])
@pytest.mark.parametrize("seed", range(60))
def test_the_papers_model(seed, returns):
    case = cases.plain(seed, returns)
    assert_proven(solution_of(case), case, milp.optimum(case))


@pytest.mark.parametrize("seed", range(250))
def test_any_mix_of_rules(seed):
    case = cases.with_rules(seed)
    solution, optimum = solution_of(case), milp.optimum(case)
    if optimum is not None:
        assert_proven(solution, case, optimum)
        return
    assert (solution.status, solution.plan) == ("infeasible", None)
    first = int(solution.message.split()[1])
    assert milp.optimum(case, periods=first) is None
    assert first == 1 or milp.optimum(case, periods=first - 1) is not None


@pytest.mark.parametrize(
    "case", [cases.weekly(3, 12), cases.weekly(4, 12, 1000), cases.weekly_with_rules(5, 10)]
)
def test_cases_deep_enough_to_need_dives(case):
    assert_proven(solution_of(case), case, milp.optimum(case))


@pytest.mark.parametrize("seed", range(30))
def test_realistic_mixes(seed):
    case = cases.weekly_mix(seed, 9)
    assert_proven(solution_of(case), case, milp.optimum(case))


@pytest.mark.parametrize("returns", ["none", "plentiful"])
@pytest.mark.parametrize("seed", range(25))
def test_the_general_method_agrees_with_recursion_11(seed, returns):
    case = cases.plain(seed, returns, most_periods=30)
    by_recursion = solution_of(case)
    assert by_recursion.method == recursion_11.NAME
    general = solve_general(to_lattice(xlplan.Problem(**case)), Clock())
    assert_proven(general, case, by_recursion.total_cost)


@pytest.mark.parametrize("seed", range(25))
def test_corners_lose_no_optimum(seed, monkeypatch):
    case = cases.weekly(seed, 16, 1000) if seed % 2 else cases.with_rules(seed, most_periods=16)
    with_corners = solution_of(case)
    monkeypatch.setattr(search.Search, "_has_corners", lambda *_: False)
    without = solution_of(case)
    assert without.status == with_corners.status
    assert (without.total_cost or 0) == pytest.approx(with_corners.total_cost or 0, rel=1e-10)


def test_working_in_stretches_changes_nothing(monkeypatch):
    case = cases.weekly(1, 20)
    plans = solution_of(case).plans
    monkeypatch.setattr(passes, "STRETCH_CELLS", 3000)
    assert solution_of(case).plans == plans


NO_COSTS = dict.fromkeys(
    ("price", "discount_price", "reman_unit_cost", "used_holding", "finished_holding"), 0
)
PLATEAUS = {
    "H = h": {"used_holding": 1},
    "H = h and equal unit costs": {"used_holding": 1, "reman_unit_cost": 10, "discount_price": 10},
    "h = 0": {"used_holding": 0},
    "no setups": {"reman_setup": 0, "purchase_setup": 0},
    "setups only": NO_COSTS,
    "no costs": NO_COSTS | {"reman_setup": 0, "purchase_setup": 0},
}


@pytest.mark.parametrize("name", PLATEAUS)
def test_plateaus_of_ties_are_proven_in_little_memory(name, monkeypatch):
    monkeypatch.setattr(passes, "MOST_CELLS", 3_000_000)
    case = cases.weekly(2, 10, 1000, **PLATEAUS[name])
    assert_proven(solution_of(case), case, milp.optimum(case))


def test_quantities_on_no_lattice_are_rounded_up_and_said_to_be():
    case, dice = cases.weekly(1, 8), random.Random(1)
    case["demand"] = [demand * math.exp(dice.random()) for demand in case["demand"]]
    solution = solution_of(case)
    assert_proven(solution, case, milp.optimum(case))
    assert "never left short" in solution.warnings[0].message
    assert math.fsum(solution.plan.remanufacture + solution.plan.purchase) >= math.fsum(case["demand"])


@pytest.mark.parametrize("demand", [[17.000000000000004, 4, 10, 27], [1 / 3, 2 / 3, 0.1 + 0.2, 5]])
def test_noise_and_simple_fractions_need_no_rounding(demand):
    case = cases.PAPER | {"demand": demand, "returns": [3, 2, 9, 0]}
    solution = solution_of(case)
    assert_proven(solution, case, milp.optimum(case))
    assert not solution.warnings


@pytest.mark.parametrize("limit", ["discount_quantity", "purchase_capacity", "reman_capacity"])
def test_a_limit_beyond_all_demand_is_never_taken_for_a_lot(limit):
    case = cases.PAPER | {"demand": [11], "returns": [19], limit: 13}
    assert_proven(solution_of(case), case, milp.optimum(case))


def test_a_prohibitive_price_does_not_blur_the_other_costs():
    case = cases.weekly(2, 20)
    dear = [t % 5 == 4 for t in range(20)]
    closed = solution_of(case | {"purchase_capacity": [0 if is_dear else None for is_dear in dear]})
    prices = {
        name: [1e11 if is_dear else case[name] for is_dear in dear] for name in ("price", "discount_price")
    }
    assert solution_of(case | prices).total_cost == closed.total_cost


MILLIONS = cases.weekly(1, 10, 10_000)
NEAR_MISSES = {
    "a first demand of one": {"demand": [1, 0, 0, *MILLIONS["demand"][3:]]},
    "returns one short": {"returns": [sum(MILLIONS["demand"][:2]) - 1, 0, *MILLIONS["returns"][2:]]},
    "the last demand one short of the discount": {
        "demand": [*MILLIONS["demand"][:7], 0, 0, MILLIONS["discount_quantity"] - 1],
        "returns": 0,
        "opening_used": 1_500_001,
    },
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_missing_by_one_unit_in_millions_is_seen_at_a_coarse_level(name, monkeypatch):
    monkeypatch.setattr(passes, "MOST_CELLS", 500_000)
    monkeypatch.setattr(
        search.Search, "_has_corners", lambda *_: False
    )  # they would hide it at so few periods
    case = MILLIONS | NEAR_MISSES[name]
    assert_proven(solution_of(case), case, milp.optimum(case))


DEMAND = [10 * math.pi, 7 * math.e, 20 * math.sqrt(2)]
EQUAL_FIGURES = [
    {"returns": 0, "purchase_capacity": DEMAND[0]},
    {"returns": 0, "discount_quantity": DEMAND[2], "purchase_setup": 0},
    {"returns": 0, "demand": [DEMAND[0]] * 3, "minimum_order": DEMAND[0], "purchase_capacity": DEMAND[0]},
    {"returns": DEMAND, "lead_time": 3},
    {"returns": [sum(DEMAND), 0, 0], "lead_time": 3},
    {"returns": 0, "receipts": DEMAND, "lead_time": 3},
]


@pytest.mark.parametrize("changes", EQUAL_FIGURES)
def test_figures_that_are_equal_stay_so_when_rounded(changes):
    case = cases.PAPER | {"demand": DEMAND} | changes
    assert_proven(solution_of(case), case, milp.optimum(case))


@pytest.mark.parametrize("seed", range(40))
def test_rules_with_quantities_on_no_lattice(seed):
    case, dice = cases.with_rules(seed), random.Random(seed)
    names = {"demand", "returns", "safety_stock", "reman_capacity", "purchase_capacity"}
    for name in sorted(names & set(case)):
        case[name] = [
            value and value * math.exp(dice.random() / 9) for value in milp.series(case, name, None)
        ]
    solution, optimum = solution_of(case), milp.optimum(case)
    if optimum is None:
        assert solution.status == "infeasible"
    else:
        assert_proven(solution, case, optimum)
