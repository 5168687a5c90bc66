"""The parts of the Summary that a manager looks for first."""

from __future__ import annotations

from xlplan.analysis.outcome import Way
from xlplan.report.item_plans import total_of
from xlplan.report.overview import Overview
from xlplan.report.spending import committed_now, spend_by_supplier, stock_value
from xlplan.report.wording import counted, period_words, shortened
from xlplan.sheets.formats import PERCENT
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Value
from xlplan.sheets.table import Column, Table

_MOST_SUPPLIER_ROWS = 5


def add_key_figures(page: Page, overview: Overview, amounts: str) -> None:
    if saving := overview.saving:
        remark = f"{saving.share or 0:.1%} against lot-for-lot"
        if saving.items < len(overview.outcomes):
            remark += f", over {counted(saving.items, 'item')}"
        page.figure("Saving", saving.amount, amounts, remark, bold=True)
    apart = next((each for each in overview.savings if each.way is Way.APART and each.items), None)
    if apart and (apart.amount > 0 or not apart.breach):
        remark = f"{apart.share or 0:.1%}, in {counted(len(overview.shipments), 'shipment')}"
        page.figure("Ordering together saves", apart.amount, amounts, remark, bold=True)
    lots = counted(len(overview.first_orders), "lot") if overview.first_orders else "no lots"
    remark = f"{lots} in {period_words(overview.periods[0])}"
    page.figure("Committed this period", committed_now(overview), amounts, remark, bold=True)


def add_suppliers(page: Page, overview: Overview, amounts: str) -> None:
    spends = spend_by_supplier(overview)
    if not any(spend.supplier for spend in spends):
        return
    figures = [
        (shortened(each.supplier or "No supplier named", 30), each.now, each.in_all) for each in spends
    ]
    if len(figures) > _MOST_SUPPLIER_ROWS:
        _, now, in_all = zip(*figures[_MOST_SUPPLIER_ROWS - 1 :], strict=True)
        figures[_MOST_SUPPLIER_ROWS - 1 :] = [
            (counted(len(now), "other supplier"), total_of(now), total_of(in_all))
        ]
    total = sum(spend.in_all for spend in spends)
    rows: list[list[Value]] = [[*row, row[2] / total if total else None] for row in figures]
    columns = [
        Column("Spend by supplier"),
        Column("This period", amounts),
        Column("Whole plan", amounts),
        Column("Share", PERCENT),
    ]
    page.section(Table(columns, rows))


def add_stock_value(page: Page, overview: Overview, amounts: str) -> None:
    headers = ("At the start", "On average", "At the end")
    columns = [Column("Value of stock"), *(Column(header, amounts) for header in headers)]
    page.section(Table(columns, [["Finished items, at full price", *stock_value(overview)]]))
