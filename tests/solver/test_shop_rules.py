"""Mixes of all rules against the independent MILP: plans, messages, catch-up plans and the working."""

from itertools import pairwise

import pytest

import xlplan
from tests import cases, milp
from tests.solving import solution_of
from xlplan.model import rules
from xlplan.model.problem import rules_in_force
from xlplan.solver import heuristics
from xlplan.solver.lattice import to_lattice
from xlplan.solver.lee.working import working_of


def close_to(value):
    return pytest.approx(value, rel=1e-7, abs=1e-4)


def assert_agrees_with_the_milp(case):
    solution, optimum = solution_of(case), milp.optimum(case)
    if optimum is None:
        assert (solution.status, solution.plan) == ("infeasible", None)
        assert_message_is_true(case, solution)
        assert_catches_up(case, solution)
    else:
        assert (solution.status, solution.catch_up) == ("optimal", None)
        assert solution.total_cost == solution.lower_bound == close_to(optimum)
        for plan in solution.plans:
            assert milp.checked_cost(case, plan.remanufacture, *plan.purchases) == close_to(optimum)
    assert_working_adds_up(solution)


def assert_message_is_true(case, solution):
    first = int(solution.message.split()[1])
    assert milp.optimum(case, periods=first) is None
    if "used items are short" not in solution.message:
        assert milp.optimum(case, periods=first - 1) is not None
    cause = solution.message.split("The cause is ")[1].replace(":", ";").split(";")[0]
    blamed = set(cause.split(" together with "))
    assert blamed <= {rule.label for rule in rules_in_force(solution.problem)}
    lifted = {rule.key: None for rule in rules.ALL if rule.label in blamed}
    eased = case | lifted | {"allow_leftover": milp.allows_leftover(case)}
    eased["suppliers"] = {name: terms | lifted for name, terms in case.get("suppliers", {}).items()}
    if not milp.is_whole(case):
        eased["whole_units"] = False
    if "firm_reman" not in lifted:
        assert milp.optimum(eased, periods=first) is not None


def assert_catches_up(case, solution):
    plan, expected = solution.catch_up, milp.catch_up(case)
    if expected is None:
        assert plan is None
        return
    short, cost = milp.checked(case, plan.remanufacture, plan.purchases, is_late=True)
    assert (plan.short, plan.total_cost) == (close_to(tuple(short)), close_to(cost))
    assert (sum(short), cost) == (close_to(expected[0]), pytest.approx(expected[1], rel=1e-6, abs=1e-3))
    assert not [warning for warning in solution.warnings if "limit" in str(warning)]


def assert_working_adds_up(solution):
    plan, working = solution.plan or solution.catch_up, working_of(solution, brief=True)
    if plan is None:
        assert working is None
        return
    own = sorted(working.steps, key=lambda step: step.u)
    assert [step.u for step in own] == [0] + [step.v for step in own[:-1]]
    assert sum(step.cost for step in own) + (working.constant or 0) == close_to(plan.total_cost)
    for step, following in pairwise(own):
        assert step.rest_cost == close_to(following.cost + following.rest_cost)
    lots = enumerate(zip(plan.remanufacture, plan.purchase, strict=True), start=1)
    assert [lot for step in own for lot in step.lots] == [(t, x, z) for t, (x, z) in lots if x or z]


def assert_rules_of_thumb_obey(case):
    lattice = to_lattice(xlplan.Problem(**case))
    limits = {"lead_time", "minimum_order", "purchase_capacity", "maximum_stock", "suppliers"}
    is_free = not (limits | {"firm_purchase", "firm_reman"}) & set(case)
    for plan in (heuristics.lot_for_lot(lattice), heuristics.silver_meal(lattice)):
        assert plan or not is_free
        if plan:
            assert milp.checked_cost(case, plan.remanufacture, *plan.purchases) == close_to(plan.total_cost)


@pytest.mark.parametrize("seed", range(120))
def test_any_mix(seed):
    assert_agrees_with_the_milp(cases.with_shop_rules(seed))


@pytest.mark.parametrize("rule", cases.SHOP_RULES)
@pytest.mark.parametrize("seed", range(200, 205))
def test_each_rule_among_the_released_ones(seed, rule):
    assert_agrees_with_the_milp(cases.with_shop_rules(seed, only=[rule]))


@pytest.mark.parametrize("seed", range(50))
def test_lots_that_do_not_fit_under_the_maximum(seed):
    assert_agrees_with_the_milp(cases.tight(seed))


def test_a_rule_of_thumb_obeys_the_rules_or_gives_no_plan():
    for seed in range(300):
        assert_rules_of_thumb_obey(cases.with_shop_rules(seed))


SMALL = {"demand": [17, 17, 17], "purchase_setup": 10, "price": 9, "finished_holding": 1}
REPAIRS = {"reman_setup": 1, "reman_unit_cost": 2, "used_holding": 0.5}


@pytest.mark.parametrize(
    ("change", "remanufacture", "purchase", "cost"),
    [
        # 3 setups, 72 items, and stocks of 7, 14 and 21.
        ({"order_multiple": 24}, (0, 0, 0), (24, 24, 24), 30 + 648 + 42),
        # 20 used items give 17, and 40 and then 20 wait on the shelf.
        (REPAIRS | {"opening_used": 60, "reman_yield": 0.85}, (20, 20, 20), (0, 0, 0), 3 + 120 + 30),
        # The firm lot left the shelf before the count; the 17 on it leave in period 1, and pay no holding.
        (
            REPAIRS | {"opening_used": 17, "reman_lead_time": 1, "firm_reman": [17, None, None]},
            (17, 17, 0),
            (0, 0, 17),
            2 + 68 + 10 + 153,
        ),
        # 17 and then 34 wait, at a tenth each.
        ({"backlog_cost": 0.1}, (0, 0, 0), (0, 0, 51), 10 + 459 + 5.1),
        # The firm 5 come from North whatever its lead time, and South tops them up.
        (
            {
                "firm_purchase": [5, None, None],
                "suppliers": {"North": {"lead_time": 1}, "South": {"price": 20}},
            },
            (0, 0, 0),
            (17, 17, 17),
            40 + 39 * 9 + 12 * 20,
        ),
    ],
)
def test_cases_worked_by_hand(change, remanufacture, purchase, cost):
    plan = solution_of(SMALL | change).plan
    assert (plan.remanufacture, plan.purchase, plan.total_cost) == (remanufacture, purchase, cost)


def test_the_rules_of_thumb_round_up_to_packs_and_take_the_supplier_who_can_deliver():
    suppliers = {"North": {"lead_time": 1}, "South": {"price": 11}}
    case = SMALL | {"demand": [17, 17, 10, 30], "order_multiple": 12, "suppliers": suppliers}
    plan = heuristics.lot_for_lot(to_lattice(xlplan.Problem(**case)))
    assert plan.purchase_by_supplier == {"North": (0, 12, 12, 36), "South": (24, 0, 0, 0)}


def test_a_plan_under_a_shared_capacity_shows_its_own_sequences():
    working = working_of(solution_of(cases.PAPER | {"shared_capacity": 99}))
    assert (working.voiding_rules, working.f_0) == (("a shared capacity",), 331)


def test_a_catch_up_plan_is_made_cheap_even_if_its_shortage_is_not_proven_least(monkeypatch):
    monkeypatch.setattr("xlplan.solver.general.passes.MOST_CELLS", 3_000_000)
    case = cases.tight(50037)
    solution = solution_of(case)
    assert tuple(map(str, solution.warnings)) == (
        "The search reached its limit. Another catch-up plan may be short by less.",
    )
    assert solution.catch_up.total_cost == pytest.approx(milp.catch_up(case)[1])
