"""The cost of all items in each period, and its chart."""

from __future__ import annotations

from xlplan.report import roles
from xlplan.report.item_plans import total_of
from xlplan.report.overview import Overview
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, ChartSeries, Sheet, Value
from xlplan.sheets.table import Column, Table, label_column

_NOTE = "What all items cost in each period. A lot's cost stands in the period in which it arrives."
COLORS = (
    theme.CHART_GREEN,
    theme.CHART_BLUE,
    theme.CHART_GREY,
    theme.AMBER,
    theme.RED,
    theme.NAVY,
    theme.GREY,
)


def sheet(overview: Overview) -> Sheet:
    parts = dict(overview.spend)
    parts["Total cost"] = [total_of(costs) for costs in zip(*overview.spend.values(), strict=True)]
    amounts = format_for((cost for costs in parts.values() for cost in costs), money=True, dash_for_zero=True)
    period_column, labels = label_column("Period", overview.periods)
    rows: list[list[Value]] = [list(row) for row in zip(labels, *parts.values(), strict=True)]
    rows.append(["Total", *(total_of(costs) for costs in parts.values())])
    columns = [period_column, *(Column(part, amounts, least_width=14) for part in parts)]
    page, _ = Page.of_table(roles.SPEND, "Spend by period", _NOTE, Table(columns, rows, has_total=True))
    return page.sheet


def add_chart(page: Page, overview: Overview, source: Sheet, pixels: int) -> None:
    """Add to `page` a chart of the table on `source`."""
    total_row = len(source.rows) - 1
    labels = Area(total_row - len(overview.periods), 0, total_row - 1, 0)
    series = tuple(
        ChartSeries(part, labels.column(index + 1), "column", COLORS[index % len(COLORS)])
        for index, part in enumerate(overview.spend)
    )
    currency = overview.reading.currency
    title = f"Spend by period of arrival, in {currency}" if currency else "Spend by period of arrival"
    page.chart(title, pixels, roles.SPEND, labels, series)
