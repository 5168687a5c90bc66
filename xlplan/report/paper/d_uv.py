"""The paper's Table 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model.problem import horizon
from xlplan.model.working import Step, Working
from xlplan.report import roles
from xlplan.report.paper.made_of import made_of
from xlplan.report.paper.steps_table import further_notes, has_stocks, is_in_shifted_costs, steps_table
from xlplan.report.plan_text import DASH, MOST_PERIODS_SPELT_OUT, PlanText
from xlplan.report.wording import sentences
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Value
from xlplan.sheets.table import Column

_Explain = Callable[[Step], str] | None

_LEGEND = "x is remanufactured, z bought and I the finished stock, each with its period."
_WITHOUT_STOCKS = (
    "d_uv is the least cost of covering periods u+1 to v, with no finished stock at either end and some in "
    "between, from purchases of exactly the discount quantity and at most one other lot. Other sequences may "
    "cost less, but the paper proves that an optimal plan needs none of them. A dash means that there is no "
    "such sequence."
)
_WITH_STOCKS = (
    "d_uv is the cost of the lots and of both stocks in periods u+1 to v, from one point at which a stock "
    "has run down to the next."
)
_ADMITTED = (
    "As in the paper's Theorems 1 and 2, a sequence has at most one remanufacturing lot, and at most one "
    "purchase that is not exactly the discount quantity. Other sequences may cost less, but an optimal plan "
    "needs none of them. A dash means that there is no such sequence."
)


def sheet(outcomes: Sequence[Outcome]) -> Sheet:
    meaning = [_WITH_STOCKS if has_stocks(outcomes) else _WITHOUT_STOCKS]
    if has_stocks(outcomes) and any(map(_has_alternatives, outcomes)):
        meaning.append(_ADMITTED)
    note = sentences(*meaning, _LEGEND, further_notes(outcomes))
    explain = _explainer(outcomes)
    table = steps_table(outcomes, partial(_columns, explain), row_order, partial(_cells, explain))
    page, _ = Page.of_table(roles.D_UV, "Table 1: the cost of each sequence", note, table)
    return page.sheet


def _has_alternatives(outcome: Outcome) -> bool:
    """Whether a recursion was worked, and not only the plan cut into its own sequences."""
    return bool(outcome.working and not all(step.in_plan for step in outcome.working.steps))


def _explainer(outcomes: Sequence[Outcome]) -> _Explain:
    """Only a problem that a student could work by hand has its costs taken apart."""
    outcome = outcomes[0]
    if len(outcomes) > 1 or not outcome.plan or not _has_alternatives(outcome):
        return None
    if horizon(outcome.plan.problem) > MOST_PERIODS_SPELT_OUT:
        return None
    return partial(made_of, outcome.plan.problem, is_shifted=is_in_shifted_costs(outcome))


def row_order(step: Step) -> tuple[Any, ...]:
    return step.v, step.start


def _columns(explain: _Explain, rows: list[list[Value]]) -> list[Column]:
    costs = format_for((row[2] for row in rows), money=True)
    columns = [Column("v", "0"), Column("u", "0"), Column("d_uv", costs), Column("Sequence", most_width=90)]
    return [*columns, Column("Made of", most_width=70)] if explain else columns


def _cells(explain: _Explain, step: Step, _: Working, text: PlanText) -> list[Value]:
    cells: list[Value] = [step.v, step.u, DASH, DASH]
    if step.cost is not None:
        cells[2:] = [step.cost, text.equations(step)]
    if explain:
        cells.append(DASH if step.cost is None else explain(step))
    return cells
