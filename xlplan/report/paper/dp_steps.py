"""The paper's Table 2."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model.notation import number_text
from xlplan.model.plan import tidy
from xlplan.model.working import Step, Working
from xlplan.report import roles
from xlplan.report.paper.steps_table import further_notes, has_stocks, steps_table
from xlplan.report.plan_text import DASH, MOST_PERIODS_SPELT_OUT, PlanText
from xlplan.report.wording import sentences
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Value
from xlplan.sheets.table import Column

MARK = "★"
_MARK_COLUMN = 7
_NOTE = (
    "Working back from the end, each row adds one sequence (d_uv) to the cheapest way on from v (f_v). "
    f"The least total for each u is f_u, marked {MARK}. x is remanufactured and z bought."
)
_BY_STOCKS = (
    "f depends on the stocks too: a row's f_v is the f_u of the rows whose u and (i, j) are its v and "
    "(k, l), and each row has the best (k, l) that a sequence can reach at its v. "
    "The sheet d_uv says which sequences count."
)


def sheet(outcomes: Sequence[Outcome]) -> Sheet:
    note = sentences(
        _NOTE, further_notes(outcomes), _BY_STOCKS if has_stocks(outcomes) else "", _total(outcomes)
    )
    table = steps_table(outcomes, _columns, row_order, _cells)
    page, body = Page.of_table(roles.DP_STEPS, "Table 2: the steps of the dynamic program", note, table)
    page.highlight(body, _MARK_COLUMN, '<>""', theme.CHOSEN)
    return page.sheet


def row_order(step: Step) -> tuple[Any, ...]:
    return -step.u, step.start, -step.v


def _total(outcomes: Sequence[Outcome]) -> str:
    """How f_0 comes to the plan's cost, where they differ."""
    workings = [outcome.working for outcome in outcomes if outcome.working and outcome.working.constant]
    if not workings:
        return ""
    text = "The plan costs f_0 plus C, the part of the used holding cost that no plan can change"
    if len(outcomes) > 1:
        return f"{text}."
    f_0, constant = workings[0].f_0, workings[0].constant or 0.0
    text += f": {number_text(f_0)}+{number_text(constant)}={number_text(f_0 + constant)}."
    if len(terms := workings[0].constant_terms) > MOST_PERIODS_SPELT_OUT:
        return text
    return (
        f"{text} C adds up the holding of the used items that would be left in each period if all demand "
        f"so far were remanufactured: {'+'.join(map(number_text, terms))}."
    )


def _columns(rows: list[list[Value]]) -> list[Column]:
    money = format_for((row[4] for row in rows), money=True)
    return [
        Column("u", "0"),
        Column("v", "0"),
        Column("Sequence (x):(z)", least_width=20, most_width=50),
        Column("d_uv + f_v", least_width=14),
        Column("Total", money),
        Column("f_u", money),
        Column("Plan from u on (x):(z)", least_width=24, most_width=70),
        Column("Attains f_u", least_width=13),
    ]


def _cells(step: Step, working: Working, text: PlanText) -> list[Value]:
    f_u = tidy(working.f[step.start])
    if step.cost is None:
        return [step.u, step.v, DASH, DASH, DASH, f_u, DASH, None]
    total = tidy(step.cost + step.rest_cost)
    return [
        step.u,
        step.v,
        text.vectors(step.lots, step.u, step.v),
        f"{number_text(step.cost)}+{number_text(step.rest_cost)}={number_text(total)}",
        total,
        f_u,
        text.vectors(step.lots + step.rest_lots, step.u),
        MARK if step.is_best else None,
    ]
