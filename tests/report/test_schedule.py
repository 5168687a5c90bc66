"""The Schedule's formulas, as LibreOffice works them out."""

import random
from dataclasses import replace

import pytest

import xlplan
from tests import cases, milp
from tests.libreoffice import needs_libreoffice
from tests.report.reading import column_in, formula_values, recalculated, table_of, type_over
from tests.solving import report_of, solution_of
from xlplan.analysis.outcome import Group
from xlplan.analysis.result import Result
from xlplan.inputs.reading import Reading
from xlplan.model import rules
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance, Item
from xlplan.model.plan import Plan
from xlplan.report.overview import Overview
from xlplan.report.schedule import layout
from xlplan.solver import audit

X, Z, NORTH, SOUTH = "Remanufacture (x)", "Buy (z)", "Buy from North", "Buy from South"
USUAL = {X: [31, 0, 0, 0], Z: [0, 0, 0, 27]}
SUPPLIERS = {"North": {"lead_time": 2, "minimum_order": 20}, "South": {"price": 3, "purchase_capacity": 9}}

# Rules on top of the paper's example, the lots typed over its plan, and the first thing that Check says.
TYPED = [
    ({"minimum_order": 5, "safety_stock": [0, 0, 1, 0]}, USUAL | {Z: [0, 0, 7, 20]}, "ok"),
    ({}, {X: [20, 0, 0, 0], Z: [0, 0, 12, 26]}, "Shortage"),
    ({}, {X: [59, 0, 0, 0], Z: [0, 0, 0, 0]}, "Too few used"),
    ({"returns": 0}, USUAL, "No used items"),
    ({}, {X: [32, -1, 0, 0], Z: [0, 0, 0, 27]}, "Negative lot"),
    ({"safety_stock": [0, 0, 1, 0]}, USUAL, "Below safety"),
    ({"minimum_order": 28}, USUAL, "Below minimum"),
    ({"purchase_capacity": [None, None, None, 26]}, USUAL, "Over capacity"),
    ({"reman_capacity": 30}, USUAL, "Over capacity"),
    ({"allow_leftover": False}, USUAL | {Z: [0, 0, 0, 28]}, "Left over"),
    ({"allow_leftover": True}, USUAL | {Z: [0, 0, 0, 28]}, "ok"),
    ({"lead_time": 2}, USUAL | {Z: [0, 27, 0, 0]}, "Too soon"),
    ({"lead_time": 2}, USUAL | {Z: [0, 0, 27, 0]}, "ok"),
    ({"order_multiple": 12}, USUAL, "Not a multiple"),
    ({"order_multiple": 12}, USUAL | {Z: [0, 0, 0, 36]}, "ok"),
    ({"reman_multiple": 5}, USUAL, "Not a multiple"),
    ({"whole_units": True}, USUAL | {Z: [0, 0, 0, 27.5]}, "Not whole"),
    ({}, {X: [31.5, 0, 0, 0], Z: [0, 0, 0, 26.5]}, "Not whole"),
    ({"whole_units": False}, {X: [31.5, 0, 0, 0], Z: [0, 0, 0, 26.5]}, "ok"),
    ({"reman_yield": 0.8}, USUAL, "Shortage"),
    ({"reman_yield": 0.8}, USUAL | {X: [39, 0, 0, 0]}, "ok"),
    ({"reman_lead_time": 1}, USUAL, "Too soon"),
    ({"reman_lead_time": 1, "returns": [0, 58, 0, 0]}, {X: [0, 41, 0, 0], Z: [17, 0, 0, 0]}, "Too few used"),
    ({"reman_lead_time": 1, "returns": [0, 58, 0, 0]}, {X: [0, 0, 37, 0], Z: [21, 0, 0, 0]}, "ok"),
    ({"backlog_cost": 3}, {X: [0, 0, 31, 0], Z: [0, 0, 0, 27]}, "ok"),
    ({"backlog_cost": [3, None, 3, 3]}, {X: [0, 0, 31, 0], Z: [0, 0, 0, 27]}, "Shortage"),
    ({"backlog_cost": 3}, USUAL | {Z: [0, 0, 0, 26]}, "Shortage"),
    ({"maximum_stock": 13}, USUAL, "Above maximum"),
    ({"maximum_stock": 5, "opening_finished": 31}, USUAL | {X: [0, 0, 0, 0]}, "ok"),
    ({"firm_purchase": [None, None, None, 30]}, USUAL, "Not the firm lot"),
    ({"firm_purchase": [None, None, None, 0]}, USUAL, "Not the firm lot"),
    ({"firm_purchase": [None, None, None, 27], "order_multiple": 12, "lead_time": 4}, USUAL, "ok"),
    ({"firm_reman": [30, None, None, None]}, USUAL, "Not the firm lot"),
    ({"firm_reman": [31, None, None, None], "reman_capacity": 9, "reman_lead_time": 1}, USUAL, "ok"),
    ({"suppliers": SUPPLIERS}, {X: USUAL[X], NORTH: [0, 0, 0, 20], SOUTH: [0, 0, 0, 7]}, "ok"),
    ({"suppliers": SUPPLIERS}, {X: USUAL[X], NORTH: [0, 0, 0, 19], SOUTH: [0, 0, 0, 8]}, "Below minimum"),
    ({"suppliers": SUPPLIERS}, {X: USUAL[X], NORTH: [0, 27, 0, 0], SOUTH: [0, 0, 0, 0]}, "Too soon"),
    ({"suppliers": SUPPLIERS}, {X: USUAL[X], NORTH: [0, 0, 0, 0], SOUTH: [0, 0, 0, 27]}, "Over capacity"),
    ({"suppliers": SUPPLIERS}, USUAL | {NORTH: [0, 0, 0, 0], SOUTH: [0, 0, 0, 0]}, "Type by supplier"),
]


def schedule_of(solutions):
    instance = Instance(tuple(Item(str(at), solution.problem) for at, solution in enumerate(solutions)))
    groups = [Group((at,), GroupSolution.of_one(instance.only([at]), it)) for at, it in enumerate(solutions)]
    return layout.sheet(Overview(Reading(()), Result(instance, groups)))


def with_one_lot_changed(plan, dice):
    columns = [list(lots) for lots in (plan.remanufacture, *plan.purchases)]
    lots = dice.choice(columns)
    t = dice.randrange(len(lots))
    lots[t] = dice.choice([0, lots[t] + 1, 2 * lots[t], lots[t] + max(plan.problem.demand)])
    return Plan(plan.problem, tuple(columns[0]), tuple(map(tuple, columns[1:])))


@pytest.fixture(scope="module")
def mixes():
    return [solution_of(cases.with_shop_rules(seed)) for seed in range(120)]


@pytest.fixture(scope="module")
def changed_plans(mixes):
    dice = random.Random(1)
    return [with_one_lot_changed(solution.plan, dice) for solution in mixes if solution.plan]


@pytest.fixture(scope="module")
def schedules(mixes, changed_plans, tmp_path_factory):
    """By name: a Schedule, and its rows once recalculated."""
    vendors = [cases.PAPER | {"suppliers": {f"A{n}": {"price": 3}, f"B[{n}]#": {}}} for n in range(3)]
    sheets = {
        "paper": report_of(cases.PAPER)["Schedule"],
        "mixes": schedule_of(mixes),
        "millions": schedule_of([solution_of(cases.weekly(1, 12, 10_000.5))]),
        "many suppliers": schedule_of([solution_of(case) for case in (*vendors, cases.PAPER)]),
        "changed": schedule_of(
            [replace(mixes[0], problem=plan.problem, plans=(plan,)) for plan in changed_plans]
        ),
        "foreign": schedule_of(
            [solution_of(cases.PAPER), solution_of(cases.PAPER | {"suppliers": SUPPLIERS})]
        ),
    }
    type_over(sheets["foreign"], NORTH, [5])
    for index, (more_rules, lots, _) in enumerate(TYPED):
        sheet = sheets[f"typed {index}"] = schedule_of([solution_of(cases.PAPER | more_rules)])
        for header, column in lots.items():
            type_over(sheet, header, column)
    named = [replace(sheet, name=name) for name, sheet in sheets.items()]
    rows = recalculated(named, tmp_path_factory.mktemp("schedules"))
    return {name: (sheet, rows[name]) for name, sheet in sheets.items()}


@needs_libreoffice
@pytest.mark.parametrize("name", ["paper", "mixes", "millions", "many suppliers"])
def test_the_formulas_give_the_plans_own_figures(schedules, name):
    sheet, rows = schedules[name]
    own, worked_out = formula_values(sheet, rows)
    assert len(own) >= 9 * (len(rows) - 5)
    assert worked_out == pytest.approx(own, abs=1e-7)


@needs_libreoffice
def test_only_a_catch_up_plan_fails_its_check(schedules, mixes):
    sheet, rows = schedules["mixes"]
    checks = zip(column_in(rows, sheet, "Item")[:-1], column_in(rows, sheet, "Check"), strict=False)
    failing = {int(item) for item, word in checks if word != "ok"}
    assert failing == {index for index, solution in enumerate(mixes) if solution.catch_up}
    assert len(failing) >= 5


@needs_libreoffice
@pytest.mark.parametrize("index", range(len(TYPED)))
def test_a_typed_plan_is_checked_and_costed(schedules, index):
    more_rules, lots, expected = TYPED[index]
    sheet, rows = schedules[f"typed {index}"]
    checks = column_in(rows, sheet, "Check")[:-1]
    assert next((word for word in checks if word != "ok"), "ok") == expected
    if expected == "ok":
        cost = milp.checked_cost(cases.PAPER | more_rules, *lots.values())
        assert column_in(rows, sheet, "Total cost")[-1] == pytest.approx(cost)


@needs_libreoffice
def test_check_agrees_with_the_audit_on_plans_with_a_lot_changed(schedules, changed_plans):
    sheet, rows = schedules["changed"]
    checks = zip(column_in(rows, sheet, "Item")[:-1], column_in(rows, sheet, "Check"), strict=False)
    failing = {int(item) for item, word in checks if word != "ok"}
    assert failing == {index for index, plan in enumerate(changed_plans) if audit.breaches(plan)}
    assert 10 < len(failing) < len(changed_plans) - 10


@needs_libreoffice
def test_an_order_from_another_items_supplier_is_not_passed_over(schedules):
    sheet, rows = schedules["foreign"]
    assert column_in(rows, sheet, "Check")[0] == "Not its supplier"


def test_every_rule_that_forbids_something_is_broken_in_a_test():
    """So that a new rule cannot be left out of Check."""
    broken = {key for more_rules, _, word in TYPED if word != "ok" for key in more_rules}
    assert {rule.key for rule in audit.CHECKS if rule is not rules.DEMAND} <= broken


def headers_shown(case):
    sheet = schedule_of([solution_of(case)])
    return set(sheet.rows[sheet.header_row][: sheet.print_area.right + 1])


@pytest.mark.parametrize(
    ("more_rules", "added"),
    [
        ({"reman_yield": 0.9}, {"Good units"}),
        ({"reman_yield": 1, "reman_lead_time": 0, "receipts": 0, "order_multiple": 12}, set()),
        ({"reman_lead_time": 1}, {"Used items started"}),
        ({"backlog_cost": 0}, {"Backlog cost"}),
        ({"suppliers": SUPPLIERS}, {NORTH, SOUTH}),
        ({"returns": 0, "lead_time": 1}, {"Short by"}),
    ],
)
def test_only_the_columns_in_use_are_shown(more_rules, added):
    assert headers_shown(cases.PAPER | more_rules) - headers_shown(cases.PAPER) == added


def test_many_suppliers_share_numbered_columns():
    items = [cases.PAPER | {"suppliers": {f"Vendor {n}": {}}} for n in range(9)]
    rows = table_of(schedule_of([solution_of(case) for case in items]), "Item")
    assert [row["Supplier 1"] for row in rows[:-1:4]] == [f"Vendor {n}" for n in range(9)]
    assert rows[-1]["Buy from supplier 1"] == rows[-1][Z] > 0


def test_a_formula_that_excel_would_refuse_is_left_as_its_value():
    terms = {"lead_time": 1, "minimum_order": 1, "purchase_capacity": 99}
    problem = xlplan.Problem(**cases.PAPER, suppliers={str(n): terms for n in range(120)})
    plan = Plan(problem, (58, 0, 0, 0), ((0, 0, 0, 0),) * 120)
    sheet = schedule_of([replace(solution_of(cases.PAPER), problem=problem, plans=(plan,))])
    assert max(len(getattr(cell, "text", "")) for row in sheet.rows for cell in row) <= 8192
    assert table_of(sheet, "Item")[0]["Check"] == "ok"
