"""The plan at a glance: items down, periods across."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xlplan.model import rules
from xlplan.model.problem import has_used_items
from xlplan.report import roles
from xlplan.report.item_plans import ItemPlan, shortages
from xlplan.report.overview import Overview
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Highlight, Sheet, Style, Value
from xlplan.sheets.table import Column, Table, label_column

_NOTE = "Each lot stands in the period in which it arrives. Stock is the finished stock at the period's end."
_STOCK, _BELOW_SAFETY = "Stock", "Below safety"
_LEAD_COLUMNS = 2
_DATE_WIDTH = 8.5
_LARGE = 100  # from here on, a fraction of a unit would only clutter the grid


def sheet(overview: Overview) -> Sheet:
    period_column, labels = label_column("Period", overview.periods)
    rows: list[list[Value]] = []
    for item in overview.items:
        for kind, values in _rows_of(item):
            cells: list[Value] = [None] * len(labels)
            for place, value in zip(item.places, values, strict=True):
                cells[place] = value if value or kind == _STOCK else None
            rows.append([item.name, kind, *cells])

    numbers = {value for row in rows for value in row[_LEAD_COLUMNS:] if isinstance(value, float | int)}
    figures = Column("", _number_format(numbers), least_width=6.5)
    lead = [Column("Item", most_width=30), Column("What")]
    widths = [column.width_for(row[at] for row in rows) for at, column in enumerate(lead)]
    width = max(figures.width_for(numbers), figures.width_for(x for x in labels if isinstance(x, str)))
    has_dates = period_column.number_format not in (None, "0")
    page = Page(roles.GRID, "Items by period", widths + [max(width, _DATE_WIDTH * has_dates)] * len(labels))
    page.text(_NOTE, theme.NOTE)
    body = page.main_table(Table([*lead, *[figures] * len(labels)], rows, has_filter=True), _LEAD_COLUMNS)

    header = Area(body.top - 1, _LEAD_COLUMNS, body.top - 1, body.right)
    page.sheet.rows[header.top][_LEAD_COLUMNS:] = labels
    page.style(
        header, Style(number_format=(period_column.number_format or "@").replace("d mmm yyyy", "d mmm"))
    )
    cells_area, first = body._replace(left=_LEAD_COLUMNS), body.top + 1
    page.sheet.highlights += [
        Highlight(cells_area, f"=C{first}<0", theme.BAD),
        Highlight(cells_area, f'=($B{first}="{_BELOW_SAFETY}")*(C{first}>0)', theme.CAUTION),
        Highlight(body, f'=$B{first}="{_STOCK}"', Style(fill=theme.PALE_BLUE)),
        Highlight(body, f'=$B{first}="Demand"', Style(color=theme.GREY)),
    ]
    return page.sheet


def _rows_of(item: ItemPlan) -> Iterator[tuple[str, Sequence[float]]]:
    plan = item.plan
    yield "Demand", rules.DEMAND.by_period(plan.problem)
    if rules.RECEIPTS.is_in_force(plan.problem):
        yield "On order", rules.RECEIPTS.by_period(plan.problem)
    yield "Buy", plan.purchase
    if has_used_items(plan.problem):
        yield "Remanufacture", plan.remanufacture
    if item.is_short:
        levels = zip(shortages(plan), plan.finished_stock, strict=True)
        if any(dips := [short + min(stock, 0.0) if short else 0.0 for short, stock in levels]):
            yield _BELOW_SAFETY, dips
    yield _STOCK, plan.finished_stock


def _number_format(numbers: set[float]) -> str:
    if max(numbers, default=0) >= _LARGE:
        return "#,##0"
    return format_for([round(number, 1) for number in numbers] if max(numbers, default=0) >= 1 else numbers)
