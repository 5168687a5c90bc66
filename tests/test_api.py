import doctest
import pickle

import numpy as np
import pandas as pd
import pytest

import xlplan
from tests import cases
from tests.cases import PAPER
from xlplan import api


def test_the_public_names():
    assert xlplan.__all__ == ["Problem", "ProblemError", "Result", "solve", "solve_workbook"]


def test_the_docstrings_run():
    failed, tried = doctest.testmod(api)
    assert tried and not failed


@pytest.mark.parametrize(
    "kind", [list, tuple, iter, np.array, lambda values: pd.Series(values, list("abcd"))]
)
def test_any_sequence_will_do(kind):
    changes = {"demand": kind([17, 4, 10, 27]), "returns": kind([58, 0, 0, 0]), "price": kind([2] * 4)}
    result = xlplan.solve(xlplan.Problem(**PAPER | changes | {"reman_setup": np.int64(35)}))
    assert (result.status, result.total_cost, result.lower_bound) == ("optimal", 331, 331)


def test_the_schedule_and_the_orders():
    rules = {"lead_time": 1, "periods": ["Jan", "Feb", "Mar", "Apr"]}
    result = xlplan.solve(xlplan.Problem(**PAPER | rules))
    assert list(result.schedule.period) == rules["periods"]
    assert result.schedule.total_cost.sum() == result.orders.cost.sum() + 4 * 37 + 2 * 4 == 331
    last = result.orders.iloc[-1]
    assert (last.when, last.due, last.action, last.quantity, last.unit_price) == ("Mar", "Apr", "Buy", 27, 1)


def test_without_a_plan_there_is_a_message_and_no_tables():
    result = xlplan.solve(xlplan.Problem(**PAPER).replace(returns=0, lead_time=1))
    assert (result.status, result.total_cost, result.purchase) == ("infeasible", None, None)
    assert result.schedule is result.orders is result.d_uv is result.dp_steps is None
    assert "Period 1" in result.message


def test_tables_for_any_returns_have_the_stocks():
    result = xlplan.solve(xlplan.Problem(**cases.weekly(1, 20)))
    assert result.d_uv.stocks[0].startswith("(0, 0; ")
    assert result.d_uv.d_uv.sum() == pytest.approx(result.total_cost)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [1, -4, 1, 1]}, "demand[1] is -4; it must be 0 or more."),
        ({"demand": []}, "demand is []; it must have a number for each period."),
        ({"returns": [1, 2]}, "returns has 2 values; it must have 1 for each of 4 periods."),
        ({"price": "2"}, "price is '2'; it must be a number, 0 or more."),
        ({"purchase_setup": float("nan")}, "purchase_setup is nan; it must be a number, 0 or more."),
        ({"purchase_setup": float("inf")}, "purchase_setup is inf; it must be from 0 to 1,000,000,000,000."),
        ({"used_holding": None}, "used_holding is missing; with used items it must be a number (0 is fine)."),
        ({"discount_price": 3}, "discount_price is 3; it must be at most the unit price, 2."),
        ({"discount_quantity": None}, "discount_quantity is missing; give it with the discount price."),
        ({"reman_tiers": [(5, 4)]}, "reman_tiers[0][1] is 4; it must be at most 3, as for a smaller lot."),
        (
            {"price_breaks": [(5, 1)]},
            "discount_price is given as well as price breaks; give one or the other.",
        ),
        ({"lead_time": 1.5}, "lead_time is 1.5; it must be a whole number of periods."),
        ({"allow_leftover": "maybe"}, "allow_leftover is 'maybe'; it must be yes or no."),
    ],
)
def test_a_wrong_argument_is_named_with_its_value(change, message):
    with pytest.raises(xlplan.ProblemError) as caught:
        xlplan.Problem(**PAPER | change)
    assert str(caught.value) == str(pickle.loads(pickle.dumps(caught.value))) == message


def test_all_faults_come_at_once():
    with pytest.raises(ValueError, match=r"demand\[0\].*\nreturns\[3\].*\nprice"):
        xlplan.Problem(**PAPER | {"demand": [-1, 0, 0, 0], "returns": [0, 0, 0, None], "price": None})


def test_the_time_limit_must_be_positive():
    with pytest.raises(ValueError, match="time_limit is 0"):
        xlplan.solve(xlplan.Problem(**PAPER), time_limit=0)


def test_a_series_with_gaps_is_a_list_with_none():
    capacity = [None, 0, None, 20]
    results = [
        xlplan.solve(xlplan.Problem(**PAPER, purchase_capacity=given))
        for given in (capacity, pd.Series(capacity), pd.Series(capacity, dtype="Int64"))
    ]
    assert results[0].purchase[3] <= 20 and results[0].total_cost > 331
    assert {(result.total_cost, result.purchase) for result in results} == {
        (results[0].total_cost, results[0].purchase)
    }


SMALL = {"demand": [10, 10, 10], "purchase_setup": 5, "price": 2, "finished_holding": 1}


def test_a_late_item_has_a_catch_up_plan_and_no_plan():
    result = xlplan.solve(xlplan.Problem(**SMALL, lead_time=1))
    assert (result.status, result.purchase, result.schedule, result.d_uv) == ("infeasible", None, None, None)
    assert result.catch_up == {"remanufacture": [0, 0, 0], "purchase": [0, 20, 10], "short": [10, 0, 0]}
    assert pickle.loads(pickle.dumps(result)).catch_up.short == [10, 0, 0]


def test_suppliers_and_packs_add_columns():
    suppliers = {"Slow": {"price": 1, "lead_time": 1}, "Quick": {}}
    result = xlplan.solve(xlplan.Problem(**SMALL, suppliers=suppliers, order_multiple=5))
    assert result.purchase_by_supplier == {"Slow": (0, 10, 10), "Quick": (10, 0, 0)}
    orders = result.orders.sort_values("due")
    assert orders[["when", "supplier", "packs"]].to_numpy().tolist() == [
        [1, "Quick", 2],
        [1, "Slow", 2],
        [2, "Slow", 2],
    ]


def test_one_item_can_share_a_line_between_its_two_kinds_of_lot():
    result = xlplan.solve(xlplan.Problem(**SMALL, purchase_time=1, shared_capacity=[30, 30, 0]))
    assert (result.status, result.purchase) == ("optimal", (10, 20, 0))
    assert result.shared == {"total_cost": 80, "lower_bound": 80, "overtime_cost": 0, "load": [10, 20, 0]}


def test_a_time_limit_of_none_is_the_default_and_text_is_refused_clearly():
    problem = xlplan.Problem(demand=[1], purchase_setup=1, price=1, finished_holding=1)
    assert xlplan.solve(problem, time_limit=None).total_cost == 2
    with pytest.raises(TypeError, match="number of seconds"):
        xlplan.solve(problem, time_limit="5")
