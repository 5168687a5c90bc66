"""Put the items' columns together as the Schedule sheet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from xlplan.report import roles
from xlplan.report.item_plans import ItemPlan, shortages, total_of
from xlplan.report.overview import Overview
from xlplan.report.schedule import headers, limits
from xlplan.report.schedule.check import add_check, add_shortages
from xlplan.report.schedule.columns import Common, LiveColumns
from xlplan.report.schedule.figures import add_figures, add_time_used
from xlplan.report.schedule.headers import of_supplier
from xlplan.report.schedule.rows import RowWriter
from xlplan.report.schedule.shipping import add_shipments
from xlplan.report.verdict import overload_warning
from xlplan.report.wording import first_few, sentences
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT, format_for, price_format
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Formula, Sheet, Style, Value, column_letters, sheet_prefix
from xlplan.sheets.table import Column, Table, label_column

_NOTE = (
    "Type over a yellow lot to try another plan: stocks and costs follow, and a shortage or a broken rule "
    "turns red. A lot stands in the period in which it arrives. The formulas' rates are to the right."
)
OWN_PLAN_ROW = 1  # this row and the next are filled in once the links have their sheets
_TO_TYPE_IN = Style(fill=theme.PALE_YELLOW, bold=True)
_SUMMED = (*headers.FLOWS, headers.TIME_USED, *headers.COSTS)


def sheet(overview: Overview) -> Sheet:
    common = Common(overview.items)
    period_column, labels = label_column(headers.PERIOD, overview.periods)
    items = [_item_columns(overview, item, common, labels) for item in overview.items]
    keys, shown = _keys_in_order(items, common)
    values = {key: [value for item in items for value in item.values.get(key, ())] for key in keys}
    columns = _columns(values, period_column, common)

    widths = [
        column.width_for(_with_total(key, values[key])) for key, column in zip(keys, columns, strict=True)
    ]
    page = Page(roles.SCHEDULE, "Schedule", widths, span=shown)
    page.add([])
    page.add([])
    page.text(_NOTE, theme.NOTE)
    if warning := sentences(overload_warning(overview), _shortage_warning(overview)):
        page.text(warning, theme.ALERT)

    first_row, writer = page.next_row + 1, RowWriter(keys)
    rows: list[list[Value]] = []
    for item in items:
        rows += writer.rows(item, first_row + len(rows))
    body, has_filter = Area(first_row, 0, first_row + len(rows) - 1, len(keys) - 1), len(items) > 1
    rows.append(_total_row(values, body, has_filter))
    table = Table(columns, rows, has_total=True, has_filter=has_filter)
    page.main_table(table, frozen_columns=keys.index(headers.PERIOD) + 1)
    page.sheet.print_area = Area(0, 0, body.bottom + 1, shown - 1)
    _colour(page, body, keys, items)
    return page.sheet


def column_of(schedule: Sheet, header: str) -> Area:
    """The cells of one column, without its header and its total."""
    header_row = schedule.header_row or 0
    index = schedule.rows[header_row].index(header)
    return Area(header_row + 1, index, len(schedule.rows) - 2, index)


def whole_column(schedule: Sheet, header: str) -> str:
    """The same cells, as a formula on another sheet names them."""
    area = column_of(schedule, header)
    letters = column_letters(area.left)
    return f"{sheet_prefix(roles.SCHEDULE)}${letters}${area.top + 1}:${letters}${area.bottom + 1}"


def _item_columns(overview: Overview, item: ItemPlan, common: Common, labels: Sequence[Value]) -> LiveColumns:
    plan = item.plan
    columns = LiveColumns(len(plan.purchase))
    if overview.has_names:
        columns.add(headers.ITEM, [item.name] * columns.periods)
    columns.add(headers.PERIOD, [labels[place] for place in item.places])
    add_figures(columns, plan, common)
    add_check(columns, plan, common, list(add_shipments(columns, plan, common, overview)))
    if item.is_catch_up:
        add_shortages(columns, plan, common)
        if len(overview.outcomes) > 1:
            causes: list[str | None] = [None] * columns.periods
            first_short = next((t for t, short in enumerate(shortages(plan)) if short), 0)
            causes[first_short] = item.outcome.message
            columns.add(headers.CAUSE, causes)
    if overview.result.bench:
        add_time_used(columns, plan, common)
        columns.add(headers.PERIOD_NUMBER, [place + 1 for place in item.places])
    return columns


def _keys_in_order(items: Sequence[LiveColumns], common: Common) -> tuple[list[str], int]:
    """The columns in use, and how many of them come before the grey ones."""
    in_use = dict.fromkeys(key for item in items for key in item.values)
    order = list(headers.SHOWN)
    for number in range(len(common.supplier_titles)):
        before_total = order.index(headers.BUY)
        order[before_total:before_total] = [
            of_supplier(headers.SUPPLIER, number),
            of_supplier(headers.BUY, number),
        ]
    shown = [key for key in order if key in in_use]
    return shown + [key for key in in_use if key not in shown], len(shown)


def _columns(values: dict[str, list[Any]], period_column: Column, common: Common) -> list[Column]:
    def values_under(wanted: Sequence[str]) -> set[Any]:
        return set().union(*(column for key, column in values.items() if headers.split(key)[0] in wanted))

    # Lots are often whole while a yield makes the stocks fractional, so each kind has its own format.
    fractional = (headers.GOOD_UNITS, headers.FINISHED, headers.SHORT)
    flows = [header for header in headers.FLOWS if header not in fractional]
    formats = dict.fromkeys(flows, format_for(values_under(flows), dash_for_zero=True))
    formats |= dict.fromkeys(fractional, format_for(values_under(fractional), dash_for_zero=True))
    formats |= dict.fromkeys(
        headers.COSTS, format_for(values_under(headers.COSTS), money=True, dash_for_zero=True)
    )
    formats[headers.FINISHED] = format_for(values_under(fractional))
    formats[headers.USED] = format_for(values[headers.USED])
    formats[headers.TIME_USED] = format_for(values.get(headers.TIME_USED, ()), dash_for_zero=True)
    formats[headers.YIELD] = PERCENT
    special = {
        headers.ITEM: Column(headers.ITEM, most_width=30),
        headers.PERIOD: period_column,
        headers.SUPPLIER: Column(headers.SUPPLIER, most_width=30),
        headers.CHECK: Column(headers.CHECK, least_width=17),
        headers.CAUSE: Column(headers.CAUSE, most_width=50),
    }
    columns = []
    for key, column_values in values.items():
        header, number = headers.split(key)
        column = special.get(header)
        if column is None:
            column = Column(header, formats.get(header) or price_format(column_values), least_width=9)
        if number is not None:
            column = replace(column, header=common.header(header, number))
        columns.append(column)
    return columns


def _with_total(key: str, values: list[Any]) -> list[Any]:
    return [*values, total_of(values)] if headers.split(key)[0] in _SUMMED else values


def _total_row(values: dict[str, list[Any]], body: Area, follows_filter: bool) -> list[Value]:
    row: list[Value] = []
    for index, (key, column) in enumerate(values.items()):
        if headers.split(key)[0] in _SUMMED:
            cells = body.column(index).address
            row.append(
                Formula(f"=SUBTOTAL(9,{cells})" if follows_filter else f"=SUM({cells})", total_of(column))
            )
        else:
            row.append(None)
    row[0] = "Total"
    return row


def _shortage_warning(overview: Overview) -> str | None:
    short = [item for item in overview.items if item.is_catch_up]
    if not short:
        return None
    if len(overview.outcomes) == 1:
        return sentences(short[0].outcome.message, "This is the plan to catch up.")
    names = first_few([item.name or "" for item in short])
    return f"Short: {names}. Each has its plan to catch up here, with the cause beside Check."


def _colour(page: Page, body: Area, keys: list[str], items: Sequence[LiveColumns]) -> None:
    """Yellow for lots, grey for rates, and red for what is wrong."""
    for index, key in enumerate(keys):
        is_lot = headers.split(key)[0] in (headers.REMAN, headers.BUY)
        if is_lot and any(key not in item.formulas for item in items):
            page.style(body.column(index), _TO_TYPE_IN)
    rates = body._replace(left=page.span)
    page.style(rates, Style(color=theme.GREY))
    page.style(rates._replace(top=body.top - 1, bottom=body.top - 1), Style(fill=theme.GREY))

    check, used, finished = (keys.index(key) for key in (headers.CHECK, *headers.STOCKS))
    page.highlight(body.column(check), check, f'<>"{limits.OK}"', theme.BAD)
    page.highlight(body.column(used), check, f'="{limits.TOO_FEW_USED}"', theme.BAD)
    for word in (limits.SHORTAGE, limits.BELOW_SAFETY):
        page.highlight(body.column(finished), check, f'="{word}"', theme.BAD)
    if headers.CAUSE in keys:
        page.style(body.column(keys.index(headers.CAUSE)), Style(color=theme.RED))
    if headers.SHORT in keys:
        short = keys.index(headers.SHORT)
        page.highlight(body.column(short), short, ">0", theme.BAD)
