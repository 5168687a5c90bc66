"""What to expect when the forecast is wrong: the figures of all items together, and the Risk sheet."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from xlplan.analysis.outcome import Outcome
from xlplan.model import rules
from xlplan.model.risk import Risk, Tradeoff, joint_fill_rate
from xlplan.report import roles
from xlplan.report.item_plans import ItemPlan, total_of
from xlplan.report.overview import Overview
from xlplan.report.wording import sentences, shortened
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, ChartSeries, Sheet, Value
from xlplan.sheets.table import Column, Table, label_column

_NOTE = (
    "Finished stock at the end of each period, if you plan again each period. Below zero, customers wait. "
    "Low and High leave out the worst and the best tenth of what may happen. Further ahead the expected "
    "stock levels out, since no one knows yet in which periods the lots will fall."
)
_IMPLIED_NOTE = "Linked items are planned together on the safety stocks shown, which their errors imply."
_PERIOD, _IF_TRUE, _EXPECTED, _LOW, _HIGH = (
    "Period",
    "If the forecast comes true",
    "Expected stock",
    "Low",
    "High",
)
_CHANCE, _IMPLIED = "Chance of a shortage", "Implied safety stock"
_LARGE = 20  # from this demand on, a fraction of a unit would only clutter an estimate


class Difference(NamedTuple):
    """What another way to plan would add to the expected cost."""

    amount: float
    items: int  # those for which it is known


def at_risk(overview: Overview) -> list[tuple[ItemPlan, Risk]]:
    return [(item, risk) for item in overview.items if (risk := risk_of(item.outcome))]


def risk_of(outcome: Outcome) -> Risk | None:
    return outcome.solution.risk if outcome.solution else None


def tradeoff_of(outcome: Outcome) -> Tradeoff:
    return (outcome.solution and outcome.solution.tradeoff) or Tradeoff()


def expected_cost(overview: Overview) -> float:
    return total_of([solved.expected_cost or 0.0 for solved in overview.result.solved])


def fill_rate(overview: Overview) -> float:
    return joint_fill_rate(
        [(risk.fill_rate, sum(item.plan.problem.demand)) for item, risk in at_risk(overview)]
    )


def common_target(overview: Overview) -> float | None:
    targets = {rules.FILL_RATE.of(item.plan.problem) for item, _ in at_risk(overview)}
    return (targets.pop() or None) if len(targets) == 1 else None


def difference(amounts: Iterable[float | None]) -> Difference | None:
    known = [amount for amount in amounts if amount is not None]
    return Difference(total_of(known), len(known)) if known else None


def sheet(overview: Overview) -> Sheet:
    period_column, labels = label_column(_PERIOD, overview.periods)
    values: dict[str, list[Value]] = {}
    for item, risk in at_risk(overview):
        periods = len(item.places)
        own: dict[str, Iterable[Value]] = {
            "Item": [item.name] * periods,
            _PERIOD: [labels[place] for place in item.places],
            "Demand": rules.DEMAND.by_period(item.plan.problem),
            _IF_TRUE: item.plan.finished_stock,
            _EXPECTED: risk.expected_stock,
            _LOW: risk.low_stock,
            _HIGH: risk.high_stock,
            _CHANCE: risk.chance_short,
            _IMPLIED: risk.implied_stock or [None] * periods,
        }
        for header, column in own.items():
            values.setdefault(header, []).extend(column)

    least = min(max(item.plan.problem.demand) for item, _ in at_risk(overview))
    quantities = "#,##0" if least >= _LARGE else "#,##0.0" if least >= 1 else "#,##0.00"
    special = {
        "Item": Column("Item", most_width=30),
        _PERIOD: period_column,
        _CHANCE: Column(_CHANCE, PERCENT),
    }
    columns = [
        (special.get(header, Column(header, quantities, least_width=11)), column)
        for header, column in values.items()
        if any(value is not None for value in column)
    ]
    table = Table.of_columns(columns, has_filter=len(overview.outcomes) > 1)
    note = sentences(
        _NOTE, _IMPLIED_NOTE if any(risk.implied_stock for _, risk in at_risk(overview)) else None
    )
    page, _ = Page.of_table(roles.RISK, "Stock to expect", note, table)
    return page.sheet


def add_band_chart(page: Page, overview: Overview, risk_sheet: Sheet, pixels: int) -> None:
    """Of the item that costs most, since the stocks of different items do not add up."""
    items = [item for item, _ in at_risk(overview)]
    shown = max(range(len(items)), key=lambda at: items[at].plan.total_cost)
    header_row = risk_sheet.header_row or 0
    top = header_row + 1 + sum(len(item.places) for item in items[:shown])

    def cells(header: str) -> Area:
        column = risk_sheet.rows[header_row].index(header)
        return Area(top, column, top + len(items[shown].places) - 1, column)

    series = (
        ChartSeries(_IF_TRUE, cells(_IF_TRUE), "column", theme.CHART_PALE),
        ChartSeries("High (9 in 10)", cells(_HIGH), "line", theme.BLUE, dashed=True),
        ChartSeries(_EXPECTED, cells(_EXPECTED), "line", theme.NAVY),
        ChartSeries("Low (1 in 10)", cells(_LOW), "line", theme.AMBER, dashed=True),
    )
    title = "Finished stock to expect"
    if len(overview.outcomes) > 1:
        title += f": {shortened(items[shown].name or '', 30)}"
    page.chart(title, pixels, roles.RISK, cells(_PERIOD), series, "Units")
