"""A table and a chart for each what-if question. With many items, the figures are their totals."""

from __future__ import annotations

from collections.abc import Sequence

from xlplan.analysis.outcome import Group, Variant
from xlplan.model import rules
from xlplan.model.risk import joint_fill_rate
from xlplan.model.rule_types import Measure
from xlplan.model.solution import worst_status
from xlplan.model.what_if import WhatIf
from xlplan.report import roles
from xlplan.report.item_plans import total_of
from xlplan.report.overview import BELOW_TARGET, Overview
from xlplan.report.wording import counted, sentences
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT, format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import ChartSeries, Sheet, Value
from xlplan.sheets.table import Column, Table

_CHART_PIXELS = 260
_MOST_CHARTS_ON_A_PAGE = 4
_RISK_NOTE = "With a forecast error, the cost is the expected one; the quantities are for the forecast."
_NO_TIME = "Not worked out within the time limit."


def sheet(overview: Overview) -> Sheet:
    result = overview.result
    asked = [group for group in result.groups if group.what_ifs or (group.solved and result.joining_what_ifs)]
    feasible = [group for group in asked if group.solved and group.solved.total_cost is not None]
    left_out = None
    if feasible and (
        count := len(result) - len(result.ledger.plans)
    ):  # or one short item would leave no total
        asked, left_out = feasible, f"They leave out the {counted(count, 'item')} without a feasible plan."
    questions = [
        (what_if, [[group.what_ifs[at][answer] for group in asked] for answer in range(len(what_if.values))])
        for at, what_if in enumerate(result.what_ifs)
    ]
    questions += [(what_if, [[each] for each in answers]) for what_if, answers in result.joining_what_ifs]
    has_risk = any(each.fill_rates for _, answers in questions for variants in answers for each in variants)
    page = Page(roles.WHAT_IF, "What if", [12, 16, 17, 19, 13, 22, *[11] * has_risk, 30])
    note = sentences(
        "Each row is the whole plan solved afresh with that one figure changed in every period.",
        "The figures are totals over the items." if len(result) > 1 else None,
        left_out,
        _RISK_NOTE if has_risk else None,
        "Linked items are planned together, and the cost includes what they share."
        if result.linked or result.joining_what_ifs
        else None,
    )
    page.text(note, theme.NOTE)
    base_cost = _base_cost(asked)
    for what_if, answers in questions:
        pairs = zip(what_if.values, answers, strict=True)
        rows = [[value, *_figures(variants, base_cost)] for value, variants in pairs]
        for row, variants in zip(rows, answers, strict=True):
            row[-1:-1] = [_fill_rate(variants)] if has_risk else []
        _add_question(page, what_if, rows, has_risk)
    page.sheet.landscape = False
    page.sheet.one_page = len(page.sheet.charts) <= _MOST_CHARTS_ON_A_PAGE  # so that no page break cuts one
    return page.sheet


def _base_cost(asked: Sequence[Group]) -> float | None:
    """The cost as entered, if there is a feasible plan to compare with."""
    costs = []
    for group in asked:
        if group.solved is None or group.solved.total_cost is None or group.solved.status == "infeasible":
            return None
        costs.append(group.solved.expected_cost or 0.0)
    return total_of(costs)


def _figures(variants: Sequence[Variant], base_cost: float | None) -> list[Value]:
    """One row, without its first cell, from each group's answer."""
    for variant in variants:
        if variant.cost is None:
            return [None, None, None, None, None, variant.message or _NO_TIME]
    cost = total_of([variant.cost or 0.0 for variant in variants])
    made = total_of([variant.remanufactured or 0.0 for variant in variants])
    bought = total_of([variant.bought or 0.0 for variant in variants])
    change = None if base_cost is None else round(cost - base_cost, 8)
    share = made / (made + bought) if made + bought else None
    status = worst_status(variant.status for variant in variants)
    if any(variant.fill_rates and variant.message for variant in variants):
        return [cost, change, made, bought, share, BELOW_TARGET]
    return [cost, change, made, bought, share, "best found, not proven" if status == "time_limit" else status]


def _fill_rate(variants: Sequence[Variant]) -> float | None:
    rates = [rate for variant in variants for rate in variant.fill_rates]
    return joint_fill_rate(rates) if rates else None


def _add_question(page: Page, what_if: WhatIf, rows: list[list[Value]], has_risk: bool) -> None:
    cost = "Expected cost" if has_risk else "Optimal cost"
    title, value_format = what_if.label, format_for(what_if.values)
    if what_if.in_percent:
        title += ", in percent of what was entered"
        value_format += '"%"'
    elif rules.BY_KEY[what_if.argument].measure is Measure.SHARE:
        value_format = format_for(100 * value for value in what_if.values) + "%"
    amounts = format_for((value for row in rows for value in row[1:3]), money=True)
    quantities = format_for(value for row in rows for value in row[3:5])
    columns = [
        Column("Value", value_format),
        Column(cost, amounts),
        Column("Change in cost", f'+{amounts};-{amounts};"–"'),
        Column("Remanufactured", quantities),
        Column("Bought", quantities),
        Column("Share remanufactured", PERCENT),
        *[Column("Fill rate", PERCENT)] * has_risk,
        Column("Status"),
    ]
    page.heading(title)
    body = page.table(Table(columns, rows))
    series = (
        ChartSeries("Remanufactured", body.column(3), "column", theme.CHART_GREEN),
        ChartSeries("Bought", body.column(4), "column", theme.CHART_BLUE),
        ChartSeries(f"{cost} (right axis)", body.column(1), "line", theme.NAVY, second_axis=True),
    )
    page.chart(title, _CHART_PIXELS, roles.WHAT_IF, body.column(0), series, "Units", "Cost")
