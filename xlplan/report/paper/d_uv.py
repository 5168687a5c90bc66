"""The paper's Table 1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model.working import Step, Working
from xlplan.report import roles
from xlplan.report.paper.steps_table import further_notes, has_stocks, steps_table
from xlplan.report.plan_text import DASH, PlanText
from xlplan.report.wording import sentences
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Value
from xlplan.sheets.table import Column

_LEGEND = "x is remanufactured, z bought and I the finished stock, each with its period."
_WITHOUT_STOCKS = (
    "d_uv is the least cost of covering periods u+1 to v, with no finished stock at either end and some in "
    f"between; a dash means that this cannot be done. {_LEGEND}"
)
_WITH_STOCKS = (
    "d_uv is the cost of the lots and of both stocks in periods u+1 to v, from one point at which a stock "
    f"has run down to the next; a dash means that no such sequence exists. {_LEGEND}"
)


def sheet(outcomes: Sequence[Outcome]) -> Sheet:
    meaning = _WITH_STOCKS if has_stocks(outcomes) else _WITHOUT_STOCKS
    note = sentences(meaning, further_notes(outcomes))
    table = steps_table(outcomes, _columns, row_order, _cells)
    page, _ = Page.of_table(roles.D_UV, "Table 1: the cost of each sequence", note, table)
    return page.sheet


def row_order(step: Step) -> tuple[Any, ...]:
    return step.v, step.start


def _columns(rows: list[list[Value]]) -> list[Column]:
    costs = format_for((row[2] for row in rows), money=True)
    return [Column("v", "0"), Column("u", "0"), Column("d_uv", costs), Column("Sequence", most_width=90)]


def _cells(step: Step, _: Working, text: PlanText) -> list[Value]:
    if step.cost is None:
        return [step.v, step.u, DASH, DASH]
    return [step.v, step.u, step.cost, text.equations(step)]
