"""Linked items take the same path as items alone, and end in the same result."""

import logging
import sys

import pytest

from tests import doors
from tests.cases import PAPER
from tests.report.reading import row_of, table_of, text_of
from tests.solver.shared.benches import optimum
from tests.solving import report_of
from xlplan import Problem
from xlplan.analysis.items import solve_reading
from xlplan.analysis.outcome import Way
from xlplan.files.index import cost_and_bound, notes_of
from xlplan.inputs.reading import Fault, Reading
from xlplan.model.costs import Cost
from xlplan.model.instance import Instance, Item
from xlplan.model.what_if import WhatIf


def made(demand, holding=1, **changes):
    """An item that is made on the line, a unit in a unit of time."""
    costs = {"purchase_setup": 0, "price": 0, "finished_holding": holding}
    return {"demand": demand, **costs, "purchase_time": 1, "shared_capacity": 10} | changes


def two_items(**changes):
    """The last period is short of 4, and the first item is the cheaper to make early."""
    return [made([0, 0, 6], **changes), made([0, 0, 8], holding=3, **changes)]


def result_of(cases, *what_ifs, others=(), **options):
    items = [Item(f"Part {n}", Problem(**case)) for n, case in enumerate(cases)]
    return solve_reading(Reading((*others, *items), what_ifs=what_ifs), **options)


def test_links_join_items_into_groups():
    first, second = two_items(suppliers={"North": {}})
    instance = Instance.of(Problem(**case) for case in (first, PAPER, second, PAPER))
    assert instance.groups() == [(0, 2), (1,), (3,)]
    assert [(supplier.name, supplier.items) for supplier in instance.suppliers] == [("North", (0, 2))]
    assert instance.only((0, 2)).links[0].items == (0, 1)


def test_each_item_has_its_own_plan_and_the_whole_has_the_bound():
    first, second = result = result_of(two_items())
    assert (first.total_cost, second.total_cost, result.total_cost) == (4, 0, 4)
    assert (first.status, first.lower_bound, first.gap, result.lower_bound) == ("optimal", None, None, 4)
    assert first.working.f_0 == 4
    assert all(step.in_plan for step in first.working.steps)


def test_groups_are_solved_apart_and_added_up():
    first, second = two_items(overtime_cost=0.5)
    result = result_of([first, PAPER, second])
    assert [outcome.total_cost for outcome in result] == [0, 331, 0]
    assert (result.status, result.total_cost, result.lower_bound) == ("optimal", 333, pytest.approx(333))
    assert [(line.cost, line.amounts) for line in result.ledger.of_links] == [(Cost.OVERTIME, (0, 0, 2))]
    assert sum(result.ledger.by_cost.values()) == 333


def test_an_item_with_a_fault_does_not_stop_the_others():
    faulty = Item("Broken", None, faults=(Fault("Demand is not a number.", "Periods", "B2"),))
    broken, first, _ = result_of(two_items(), others=[faulty])
    assert (broken.status, broken.message) == ("error", "Periods!B2: Demand is not a number.")
    assert (first.status, first.total_cost) == ("optimal", 4)


def test_linked_items_get_a_plan_without_highspy(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    result = result_of([made([0, 1, 6]), made([0, 0, 8], holding=3)], plans_only=True)
    assert (result.status, result.total_cost, result[0].solution.method) == (
        "optimal",
        4,
        "Column generation",
    )


def test_what_if_on_the_capacity():
    what_if = WhatIf("Shared capacity", "shared_capacity", (40, 60, 100, 140), in_percent=True)
    [answers] = result_of(two_items(), what_if).groups[0].what_ifs
    assert [(each.status, each.cost, each.bought) for each in answers] == [
        ("infeasible", None, None),
        ("optimal", optimum(two_items(shared_capacity=6))[1], 14),
        ("optimal", 4, 14),
        ("optimal", 0, 14),
    ]
    assert "No plan fits" in answers[0].message


def test_what_if_on_overtime_and_on_an_item_s_own_figure():
    overtime = WhatIf("Overtime cost", "overtime_cost", (0.5, 5))
    holding = WhatIf("Finished holding cost", "finished_holding", (2, -1))
    by_overtime, by_holding = result_of(two_items(), overtime, holding).groups[0].what_ifs
    assert [(each.cost, each.item_costs) for each in by_overtime] == [(2, (0, 0)), (4, (4, 0))]
    assert [each.cost for each in by_holding] == [8, None]
    assert by_holding[1].message.startswith("Finished holding cost is -1")


def test_what_if_can_show_the_capacity_that_would_be_enough():
    result = result_of([made([6]), made([8])], WhatIf("Shared capacity", "shared_capacity", (14,)))
    assert (result.status, result.groups[0].comparisons) == ("infeasible", {})
    assert result.groups[0].what_ifs[0][0].status == "optimal"


def test_a_short_item_stays_out_of_the_totals_of_what_ifs():
    what_if = WhatIf("Purchase lead time", "lead_time", (0,))
    [[answer]] = result_of([made([5, 0, 0], lead_time=1, price=9), *two_items()], what_if).groups[0].what_ifs
    assert (answer.cost, answer.item_costs) == (4, (None, 4, 0))


def test_other_ways_to_plan_keep_within_the_capacity_too():
    cases = [PAPER | {"shared_capacity": 25}] * 2
    comparisons = result_of(cases).groups[0].comparisons
    no_discount = [case | {"discount_price": None, "discount_quantity": None} for case in cases]
    buying_only = [case | {"reman_capacity": 0} for case in cases]
    assert comparisons[Way.NO_DISCOUNT].cost == pytest.approx(optimum(no_discount)[1])
    assert comparisons[Way.BUYING_ONLY].cost == pytest.approx(optimum(buying_only)[1])


@pytest.mark.parametrize(
    ("terms", "cost", "breach"),
    [({}, 0, "over the capacity"), ({"shared_capacity": 14}, 0, None), ({"overtime_cost": 2}, 8, None)],
)
def test_a_rule_of_thumb_pays_its_overtime_or_is_marked(terms, cost, breach):
    variant = result_of(two_items(**terms)).groups[0].comparisons[Way.LOT_FOR_LOT]
    assert (variant.cost, variant.breach) == (cost, breach)


def test_the_items_and_the_shared_costs_add_up_to_the_summary():
    report = report_of(dict(zip("AB", two_items(overtime_cost=0.5, purchase_setup=1), strict=True)))
    *_, shared, total = table_of(report["Item results"], "Item")
    assert (shared["Item"], shared["Overtime"]) == ("Shared costs", 2)
    assert total["Total cost"] == row_of(report["Summary"], "Total cost")[0] == 4
    assert total["Lot-for-lot would cost"] == row_of(report["Summary"], "Lot-for-lot")[0] == 4


def test_a_capacity_that_does_not_bind_keeps_the_advice_on_leftover():
    case = made([6], price=1, holding=0, discount_price=0.5, discount_quantity=10, shared_capacity=99)
    summary = text_of(report_of({"A": case, "B": case})["Summary"])
    assert "Allowing leftover would save 2 more" in summary


def test_with_one_item_short_the_index_has_the_summary_s_total(tmp_path):
    items = {"A": PAPER | {"lead_time": 0}, "B": PAPER | {"lead_time": 1, "returns": [0, 0, 0, 0]}}
    lines = doors.solve(path := doors.save(tmp_path / "a.xlsx", doors.sheets_of(items)))
    [total] = [row[1] for row in doors.result_sheets(path)["Summary"] if row[0] == "Total cost"]
    assert cost_and_bound(lines) == (total, total) == (331, 331)
    assert notes_of(lines)[-1] == "The total cost leaves out 1 item without a feasible plan."


def test_verbose_logs_each_step_and_leaves_the_json_alone(tmp_path, monkeypatch, request):
    logger = logging.getLogger("xlplan")
    monkeypatch.setattr(logger, "handlers", [])
    request.addfinalizer(lambda: logger.setLevel(0))
    path = doors.save(tmp_path / "a.xlsx", doors.sheets_of({"pump": PAPER}))
    quiet, verbose = (doors.run("solve", path, "--json", *flag) for flag in ((), ("--verbose",)))
    assert (quiet.stderr, verbose.stdout) == ("", quiet.stdout)
    assert "a.xlsx was read in" in verbose.stderr and "pump: optimal in" in verbose.stderr
