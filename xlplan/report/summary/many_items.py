"""The Summary of many items. Nothing on it grows with their number."""

from __future__ import annotations

from xlplan.analysis.outcome import Way
from xlplan.report import risk, roles, spend
from xlplan.report.overview import Overview
from xlplan.report.summary import money, parts, uncertainty
from xlplan.report.verdict import standings_text
from xlplan.report.wording import shortened
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Value
from xlplan.sheets.table import Column, Table

_MOST_ITEMS_NAMED = 3
_CHART_PIXELS = 200


def sheet(overview: Overview, spend_sheet: Sheet | None, risk_sheet: Sheet | None = None) -> Sheet:
    page = parts.start(overview, parts.TITLE)
    standings = standings_text(overview)
    if len(overview.by_standing) > 1:
        standings = f"{len(overview.outcomes):,}: {standings}"
    page.text(standings, label="Items")
    amounts = parts.money_format(overview, *(item.plan.total_cost for item in overview.items))
    parts.add_totals(page, overview, amounts)
    if spend_sheet:
        uncertainty.add_key_figures(page, overview)
        money.add_key_figures(page, overview, amounts)
        if risk_sheet:
            risk.add_band_chart(page, overview, risk_sheet, _CHART_PIXELS)
            uncertainty.add_other_ways(page, overview)
        spend.add_chart(page, overview, spend_sheet, _CHART_PIXELS)
        parts.add_cost_parts(page, overview, amounts)
        money.add_suppliers(page, overview, amounts)
        money.add_stock_value(page, overview, amounts)
        parts.add_capacity_cost(page, overview, amounts)
        parts.add_savings(page, overview, amounts)
        _add_dearest_items(page, overview, amounts)
    parts.add_origin(page, overview)
    grid = f", and {roles.GRID} has its lots and stock by period" if spend_sheet else ""
    page.text(f"The sheet {roles.ITEMS} has a row for each item{grid}.", theme.NOTE)
    return page.sheet


def _add_dearest_items(page: Page, overview: Overview, amounts: str) -> None:
    items = sorted(overview.items, key=lambda item: item.plan.total_cost, reverse=True)
    total = sum(item.plan.total_cost for item in items)
    has_savings = overview.saving and not overview.shipping  # what freight saves belongs to no item
    rows: list[list[Value]] = []
    for item in items[:_MOST_ITEMS_NAMED]:
        cost = item.plan.total_cost
        other = item.outcome.other_costs.get(Way.LOT_FOR_LOT) if has_savings else None
        saving = None if other is None or other.cost is None else round(other.cost - cost, 8)
        rows.append([shortened(item.name or "", 30), cost, saving, cost / total if total else None])
    columns = [
        Column("The items that cost most"),
        Column("Cost", amounts),
        Column("Saving" if has_savings else "", amounts),
        Column("Share of the cost", PERCENT),
    ]
    page.section(Table(columns, rows))
