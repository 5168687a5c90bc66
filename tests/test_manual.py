"""The lessons in the manual give what they say."""

import re

import pandas as pd

import xlplan
from tests.manual import DOCS, table_in, tutorial_workbook
from xlplan import frames
from xlplan.analysis.outcome import Way
from xlplan.files.convert import Job, convert
from xlplan.model.plan import Plan


def solved(*added_rows):
    return convert(Job("plan.xlsx", tutorial_workbook(*added_rows)), keep_details=True).result


def test_the_tutorials_figures():
    [first], [in_boxes] = solved(), solved("Rule")
    assert [(each.status, each.warnings) for each in (first, in_boxes)] == [("optimal", ())] * 2
    typed_over = Plan(first.plan.problem, first.plan.remanufacture, ((50, *first.plan.purchase[1:]),))
    first_short = next(month for month, stock in enumerate(typed_over.finished_stock, 1) if stock < 0)
    [order, same_order] = filter(None, in_boxes.plan.purchase)
    assert order == same_order
    figures = [first.total_cost, first.other_costs[Way.LOT_FOR_LOT].cost, first_short]
    figures += [order, in_boxes.total_cost, in_boxes.total_cost - first.total_cost]
    in_bold = re.findall(r"\*\*([\d,]+)\*\*", (DOCS / "tutorial.md").read_text("utf-8"))
    assert in_bold == [f"{figure:,g}" for figure in figures]


def test_the_tutorials_orders():
    orders = frames.orders(solved()[0].plan)[["when", "action", "quantity", "cost"]]
    assert orders.to_numpy().tolist() == table_in("tutorial.md", "When")[1:]


def test_the_tutorials_doubt():
    outcome = solved("Rule", "Your label")
    [doubt] = outcome.doubts
    assert "Freight per pallet" in doubt
    assert outcome.total_cost == solved("Rule").total_cost


def test_planning_again_on_monday():
    header, *rows = table_in("replanning.md", "Week")
    parameters = [*table_in("tutorial.md", "Parameter")[1:], *table_in("replanning.md", "Parameter")[1:]]
    costs = pd.Series({label: value for label, value, *_ in parameters})
    result = xlplan.solve_workbook({"Periods": pd.DataFrame(rows, columns=header), "Costs": costs})[None]
    assert (result.status, result.warnings) == ("optimal", ())
    assert list(result.schedule["period"]) == [11, 12, 13, 14]
    assert (result.remanufacture[0], result.purchase[:2]) == (20, (0, 0))
    assert result.schedule["finished_stock"][0] == 22 + 20 - 35
