"""The comparisons and the what-ifs."""

import pytest

import xlplan
from tests import cases, milp
from tests.solving import outcome_of, result_of, solution_of
from xlplan.analysis.outcome import Way
from xlplan.analysis.variants import Variants
from xlplan.model.what_if import WhatIf
from xlplan.solver import heuristics
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import to_lattice

FEASIBLE = [seed for seed in range(50) if solution_of(cases.with_rules(seed)).plan]


@pytest.mark.parametrize("seed", FEASIBLE)
def test_each_comparison_is_the_optimum_of_its_own_problem(seed):
    case = cases.with_rules(seed)
    outcome = outcome_of(case)
    compared = outcome.other_costs
    no_discount = dict.fromkeys(("discount_price", "discount_quantity", "price_breaks"))
    with_leftover = compared[Way.WITH_LEFTOVER].cost if Way.WITH_LEFTOVER in compared else outcome.total_cost
    assert [compared[Way.BUYING_ONLY].cost, compared[Way.NO_DISCOUNT].cost, with_leftover] == pytest.approx(
        [
            milp.optimum(case | change)
            for change in ({"reman_capacity": 0}, no_discount, {"allow_leftover": True})
        ],
        abs=1e-6,
    )


@pytest.mark.parametrize("seed", range(150))
def test_a_rule_of_thumb_obeys_the_rules_or_gives_no_plan(seed):
    case = cases.with_rules(seed)
    lattice = to_lattice(xlplan.Problem(**case))
    is_free = not {"lead_time", "minimum_order", "purchase_capacity"} & set(case)
    for plan in (heuristics.lot_for_lot(lattice), heuristics.silver_meal(lattice)):
        assert plan or not is_free
        if plan:
            assert milp.checked_cost(case, plan.remanufacture, plan.purchase) == pytest.approx(
                plan.total_cost
            )


def test_the_rules_of_thumb_on_a_case_worked_by_hand():
    # From period 1, the cost per period is 80, 55, 63.3: two periods. From 3: 80, 50, 66.7: two more.
    problem = xlplan.Problem(demand=[18, 15, 20, 10, 25], purchase_setup=80, price=3, finished_holding=2)
    assert heuristics.silver_meal(to_lattice(problem)).purchase == (33, 0, 30, 0, 25)
    assert heuristics.lot_for_lot(to_lattice(problem)).purchase == problem.demand


def test_what_ifs_are_solved_afresh():
    quantity = WhatIf("Discount quantity", "discount_quantity", (5, 30))
    returns = WhatIf("Returns", "returns", (25, 100), in_percent=True)
    answers = result_of(cases.PAPER, what_ifs=(quantity, returns)).groups[0].what_ifs
    changes = [{"discount_quantity": 5}, {"discount_quantity": 30}, {"returns": [14.5, 0, 0, 0]}, {}]
    variants = answers[0] + answers[1]
    assert [each.cost for each in variants] == pytest.approx([milp.optimum(cases.PAPER | c) for c in changes])
    assert all(each.remanufactured + each.bought == 58 for each in variants)


def test_a_what_if_value_that_cannot_be_says_why():
    price = WhatIf("Discount price", "discount_price", (3,))
    [[variant]] = result_of(cases.PAPER, what_ifs=(price,)).groups[0].what_ifs
    assert variant.message == "Discount price is 3; it must be at most the unit price, 2."


def test_comparisons_get_only_what_is_left_of_the_time_limit():
    _, compared = Variants(result_of(cases.PAPER).solved[0], Clock(0)).work_out(())
    assert (compared[Way.BUYING_ONLY].status, compared[Way.BUYING_ONLY].cost) == ("time_limit", None)
    assert compared[Way.LOT_FOR_LOT].cost == 374
