"""What the paper's two tables share: a row for each step of each item, and the notes above them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model import rules
from xlplan.model.notation import listed
from xlplan.model.problem import has_used_items
from xlplan.model.working import Step, Working
from xlplan.report.item_plans import shown_plan
from xlplan.report.plan_text import MOST_PERIODS_SPELT_OUT, PlanText, stocks_text
from xlplan.report.wording import sentences
from xlplan.sheets.sheet import Value
from xlplan.sheets.table import Column, Table

_MOST_REASONS = 3
_SHIFTED_COSTS = (
    "With plentiful returns the costs are those of the paper's model (P'): a bought item also pays the "
    "used holding cost from its period to the last, and finished stock pays the finished holding cost less "
    "the used one."
)


def steps_table(
    outcomes: Sequence[Outcome],
    columns_for: Callable[[list[list[Value]]], list[Column]],
    sort_key: Callable[[Step], tuple[Any, ...]],
    cells_of: Callable[[Step, Working, PlanText], list[Value]],
) -> Table:
    """A table of `cells_of` each step, followed by the stocks and the item where those are needed."""
    with_stocks = has_stocks(outcomes)
    with_item = any(outcome.name is not None for outcome in outcomes)
    rows = []
    for outcome in outcomes:
        if not (outcome.working and outcome.solution):
            continue
        text = PlanText(outcome.solution.problem)
        for step in sorted(outcome.working.steps, key=sort_key):
            row = cells_of(step, outcome.working, text)
            if with_stocks:
                row.append(stocks_text(step.stocks) if step.stocks else None)
            if with_item:
                row.append(outcome.name)
            rows.append(row)
    columns = columns_for(rows)
    if with_stocks:
        columns.append(Column("Stocks (i, j; k, l)", least_width=19))
    if with_item:
        columns.append(Column("Item", most_width=30))
    return Table(columns, rows, has_filter=True)


def has_stocks(outcomes: Sequence[Outcome]) -> bool:
    """Whether any steps run between pairs of stocks, as all do but those of recursion (11)."""
    return any(outcome.working and outcome.working.constant is None for outcome in outcomes)


def is_in_shifted_costs(outcome: Outcome) -> bool:
    if not (outcome.solution and outcome.working) or outcome.working.constant is None:
        return False
    problem = outcome.solution.problem
    can_remanufacture = has_used_items(problem) and any(rules.REMAN_CAPACITY.by_period(problem))
    return can_remanufacture and any(rules.USED_HOLDING.by_period(problem))


def further_notes(outcomes: Sequence[Outcome]) -> str:
    """How to read these items' rows, and why any are left out."""
    plans = [plan for outcome in outcomes if (plan := shown_plan(outcome))]
    workings = [outcome.working for outcome in outcomes if outcome.working]
    notes = []
    if has_stocks(outcomes):
        notes.append("The stocks are i used and j finished items after period u, and k and l after period v.")
    if any(map(is_in_shifted_costs, outcomes)):
        notes.append(_SHIFTED_COSTS)
    if any(len(plan.purchase) > MOST_PERIODS_SPELT_OUT for plan in plans):
        notes.append("Only lots that are not zero are listed.")
    if any(rules.REMAN_YIELD.is_in_force(plan.problem) or plan.problem.reman_lead_time for plan in plans):
        notes.append("x counts used items, in the period in which their lot is finished.")
    if any(plan.problem.suppliers for plan in plans):
        notes.append("z is from all suppliers together.")
    if any(outcome.working and outcome.plan is None for outcome in outcomes):
        notes.append("The rows of a short item are those of its plan to catch up.")
    if voiding := list(dict.fromkeys(rule for working in workings for rule in working.voiding_rules)):
        notes.append(
            f"The paper's theorems do not hold with {listed(voiding, 'or')}, "
            "so only the plan's own sequences are shown."
        )
    reasons = list(dict.fromkeys(working.note for working in workings if working.note))
    return sentences(*notes, *reasons[:_MOST_REASONS])
