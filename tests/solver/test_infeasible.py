import pytest

import xlplan
from tests import cases, milp
from tests.solving import solution_of
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock, OutOfTime

BASE = {"demand": [10, 10, 30], "purchase_setup": 5, "price": 1, "finished_holding": 1}
USED = {"returns": [50, 0, 0], "reman_setup": 1, "reman_unit_cost": 1, "used_holding": 1}


@pytest.mark.parametrize(
    ("rules", "period", "short_by", "cause"),
    [
        ({"lead_time": 2, "opening_finished": 12}, "2", "8", "Purchase lead time;"),
        ({"purchase_capacity": 15, "periods": ["Jan", "Feb", "Mar"]}, "3 (Mar)", "5", "Purchase capacity;"),
        ({"minimum_order": 60}, "1", "10", "Minimum order quantity:"),
        ({"minimum_order": 20, "purchase_capacity": 22}, "3", "6", "Minimum order quantity:"),
        (
            {"purchase_capacity": 17, "safety_stock": 2.5},
            "3",
            "1.5",
            "Purchase capacity together with Safety",
        ),
        (USED | {"lead_time": 3, "reman_capacity": 16}, "3", "2", "Purchase lead time together with Reman"),
    ],
)
def test_the_message_names_the_period_the_shortage_and_the_rule(rules, period, short_by, cause):
    solution = solution_of(BASE | rules)
    assert solution.status == "infeasible"
    assert solution.message.startswith(
        f"Period {period} cannot be met: it is short by {short_by}. The cause is {cause}"
    )


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"order_multiple": 24, "maximum_stock": 5}, "Order multiple together with Maximum stock;"),
        ({"safety_stock": 8, "maximum_stock": 5}, "Safety stock together with Maximum stock;"),
        ({"firm_purchase": [4, None, None]}, "Firm purchase;"),
        ({"suppliers": {"A": {"lead_time": 1}, "B": {"lead_time": 2}}}, "Purchase lead time;"),
        (
            USED | {"lead_time": 3, "reman_yield": 0.9},
            "Purchase lead time together with Remanufacturing yield;",
        ),
        (USED | {"firm_reman": [30, None, 25]}, "Firm remanufacturing;"),
        (
            {"lead_time": 1, "purchase_capacity": 5, "minimum_order": 0, "order_multiple": 0},
            "Purchase lead time together with Purchase capacity; easing one of them alone",
        ),
    ],
)
def test_the_rules_that_block_every_plan_are_named_and_no_others(rules, cause):
    assert f"The cause is {cause}" in solution_of(BASE | rules).message


def test_firm_lots_that_lack_used_items_have_no_catch_up_plan():
    solution = solution_of(BASE | USED | {"firm_reman": [None, 30, 25], "reman_lead_time": 1})
    assert solution.message.startswith("Period 3 cannot be met: its used items are short by 5.")
    assert solution.catch_up is None


def test_an_item_that_starts_short_still_gets_its_orders():
    solution = solution_of(BASE | {"opening_finished": 4, "safety_stock": 5, "lead_time": 1})
    assert (solution.status, solution.plan) == ("infeasible", None)
    assert (solution.catch_up.purchase, solution.catch_up.short) == ((0, 21, 30), (11, 0, 0))


def test_a_shortage_that_a_receipt_mends_is_not_ordered_for():
    plan = solution_of(BASE | {"receipts": [0, 60, 0], "lead_time": 1}).catch_up
    assert (plan.purchase, plan.short, plan.total_cost) == ((0, 0, 0), (10, 0, 0), 50)


def test_a_small_shortage_is_taken_to_avoid_a_large_one():
    # An order in period 1 would leave no room for another in period 2, which would then be short by 9.
    case = BASE | {"demand": [1, 18], "maximum_stock": [9, 1], "allow_leftover": True}
    plan = solution_of(case | {"purchase_capacity": [10, None], "minimum_order": [10, 19]}).catch_up
    assert (plan.purchase, plan.short) == ((0, 19), (1, 0))


def test_a_search_that_runs_out_of_time_still_gives_orders_and_says_so():
    case = cases.weekly(1, minimum_order=400, maximum_stock=150, safety_stock=30)

    class Expired(Clock):
        def check(self):
            raise OutOfTime

    solution = solve_problem(xlplan.Problem(**case | {"lead_time": 1}), Expired(0))
    assert solution.message.startswith("Period 1 cannot be met")
    assert "search" in solution.warnings[0].message
    milp.checked(case, solution.catch_up.remanufacture, solution.catch_up.purchases, is_late=True)
    assert any(solution.catch_up.remanufacture)


def test_stock_that_is_there_already_may_pass_the_maximum_with_a_warning():
    solution = solution_of(BASE | {"opening_finished": 35, "maximum_stock": 12})
    assert (solution.status, solution.plan.purchase) == ("optimal", (0, 0, 15))
    assert tuple(map(str, solution.warnings)) == (
        "Period 1 ends with 25 in stock, above the Maximum stock of 12. "
        "That cannot be helped, since it is on hand or already ordered. One later period is over too.",
    )
