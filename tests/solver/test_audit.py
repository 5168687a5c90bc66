"""A method that forgets a rule, or miscounts, gives an error and never a plan."""

from dataclasses import replace

import pytest

import xlplan
from tests.cases import PAPER
from tests.solving import solution_of
from xlplan.model import rules
from xlplan.model.plan import Plan
from xlplan.model.solution import SolverError
from xlplan.solver import audit, choose
from xlplan.solver.lattice import to_lattice
from xlplan.solver.lee import theorems

# The paper's plan is x = 21, 0, 0, 0 and z = 0, 0, 10, 27. Each of these changes makes it break one rule.
BREAKS = {
    rules.DEMAND: {"demand": [17, 5, 10, 26]},
    rules.RETURNS: {"returns": [20, 38, 0, 0]},
    rules.SAFETY_STOCK: {"safety_stock": [5, 0, 0, 0]},
    rules.MAXIMUM_STOCK: {"maximum_stock": 3},
    rules.ALLOW_LEFTOVER: {"demand": [17, 4, 10, 26]},
    rules.LEAD_TIME: {"suppliers": {"Slow": {"lead_time": 3}}},
    rules.MINIMUM_ORDER: {"minimum_order": 11},
    rules.PURCHASE_CAPACITY: {"purchase_capacity": 26},
    rules.ORDER_MULTIPLE: {"order_multiple": 5},
    rules.FIRM_PURCHASE: {"firm_purchase": [None, None, 0, None]},
    rules.REMAN_LEAD_TIME: {"reman_lead_time": 1},
    rules.REMAN_CAPACITY: {"reman_capacity": 20},
    rules.REMAN_MULTIPLE: {"reman_multiple": 2},
    rules.FIRM_REMAN: {"firm_reman": [None, 3, None, None]},
}


def papers_plan(**changes):
    return Plan(xlplan.Problem(**PAPER | changes), (21.0, 0.0, 0.0, 0.0), ((0.0, 0.0, 10.0, 27.0),))


def test_every_rule_has_a_check_and_every_check_a_test():
    assert {*audit.CHECKS, *rules.ONLY_COUNTED, *rules.SHARED} == set(rules.ALL)
    assert {*BREAKS, rules.WHOLE_UNITS} == set(audit.CHECKS)


@pytest.mark.parametrize("rule", BREAKS, ids=repr)
def test_a_broken_rule_is_named(rule):
    [breach] = audit.breaches(papers_plan(**BREAKS[rule]))
    assert breach.startswith(f"it breaks {rule.label} in period")


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({"suppliers": {"North": {"order_multiple": 5}}}, rules.ORDER_MULTIPLE),
        ({"suppliers": {"North": {"firm_purchase": [None, None, 0, None]}}}, rules.FIRM_PURCHASE),
    ],
)
def test_a_supplier_s_own_rule_is_checked(changes, rule):
    assert audit.breaches(papers_plan(**changes)) == [
        f"it breaks {rule.label} in period {3 + (rule is rules.ORDER_MULTIPLE)}"
    ]


def test_work_that_is_booked_at_its_start_is_checked_there():
    case = PAPER | {"demand": [0, 21, 10, 27], "reman_lead_time": 1, "reman_capacity": [0, 50, 50, 50]}
    plan = Plan(xlplan.Problem(**case), (0.0, 21.0, 0.0, 0.0), ((0.0, 0.0, 10.0, 27.0),))
    assert audit.breaches(plan) == []
    booked = replace(plan, problem=plan.problem.replace(work_booked="at start"))
    assert audit.breaches(booked) == ["it breaks Remanufacturing capacity in period 1"]


def test_a_fraction_is_a_breach_where_lots_are_whole():
    plan = replace(papers_plan(), purchases=((0.0, 0.0, 10.5, 26.5),))
    assert audit.breaches(plan) == ["it breaks Whole units in period 3"]
    assert audit.breaches(replace(plan, problem=plan.problem.replace(whole_units=False))) == []


@pytest.mark.parametrize("lot", [-1.0, float("nan"), float("inf")])
def test_a_lot_must_be_a_number(lot):
    assert audit.breaches(replace(papers_plan(), purchases=((lot, 0.0, 11.0, 27.0),)))


def test_demand_may_wait_only_where_the_rules_say():
    late = {"demand": [17, 5, 10, 26]}
    assert audit.breaches(papers_plan(**late, backlog_cost=0)) == []
    assert audit.breaches(papers_plan(**late), is_late=True) == []
    assert audit.breaches(papers_plan(**late, backlog_cost=[1, None, 1, 1]))
    assert audit.breaches(papers_plan(demand=[17, 4, 10, 28], backlog_cost=1))


def test_a_rule_without_a_check_is_refused(monkeypatch):
    monkeypatch.delitem(audit.CHECKS, rules.PURCHASE_CAPACITY)
    with pytest.raises(SolverError, match="no check for Purchase capacity"):
        solution_of(PAPER | {"purchase_capacity": 99})


def test_a_rule_that_no_method_lists_is_refused(monkeypatch):
    monkeypatch.setattr(choose, "HANDLED_RULES", choose.HANDLED_RULES - {rules.MAXIMUM_STOCK})
    with pytest.raises(SolverError, match="No method can plan with Maximum stock"):
        solution_of(PAPER | {"maximum_stock": 99})


def test_a_method_that_claims_a_rule_which_it_ignores_is_caught(monkeypatch):
    monkeypatch.setattr(theorems, "MODEL_P", theorems.MODEL_P | {rules.PURCHASE_CAPACITY})
    with pytest.raises(SolverError, match="breaks Purchase capacity in period 4"):
        solution_of(PAPER | {"purchase_capacity": 20})


@pytest.mark.parametrize("returns", [[58, 0, 0, 0], [12, 9, 3, 14]])
def test_a_method_that_miscounts_is_caught(returns, monkeypatch):
    def forgetful(problem):
        return replace(to_lattice(problem.replace(purchase_setup=19.99)), problem=problem)

    monkeypatch.setattr(choose, "to_lattice", forgetful)
    with pytest.raises(SolverError, match="and the method counted"):
        solution_of(PAPER | {"returns": returns})
