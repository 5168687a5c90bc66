"""The Shipments sheet: each supplier's order in each period, as live formulas on the Schedule's lots."""

from __future__ import annotations

import math
from typing import Any

from xlplan.model.costs import Cost
from xlplan.model.shipments import Shipping
from xlplan.report import roles
from xlplan.report.item_plans import total_of
from xlplan.report.overview import Overview
from xlplan.report.schedule import limits, shipping
from xlplan.report.schedule.columns import Common, LiveColumns
from xlplan.report.schedule.layout import column_of, whole_column
from xlplan.report.schedule.own_plan import LiveLink
from xlplan.report.schedule.rows import RowWriter
from xlplan.report.verdict import overload_warning
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Formula, Sheet, Style, Value, sheet_prefix
from xlplan.sheets.table import Column, Table, label_column

_NOTE = (
    "A shipment is all that is ordered from one supplier in one period. Its value is that of its goods, "
    "without setups. The figures follow what you type on the Schedule."
)
_SUPPLIER, _WHEN, _FREIGHT = "Supplier", "Ordered in", "Freight"
_COST, _MINIMUM, _FREE_FROM = "Shipment cost", "Minimum order value", "Free shipping from"
_SUMMED = (shipping.LINES, shipping.VALUE, _FREIGHT)
_NEARLY = "(1-2E-10)"  # an order that lacks only rounding noise reaches a value


def sheet(overview: Overview, schedule: Sheet) -> Sheet:
    period_column, labels = label_column(_WHEN, overview.periods)
    common = Common(overview.items)
    suppliers = [_columns(overview, terms, common, schedule, labels) for terms in overview.shipping]
    keys = [*shipping.FIRST_COLUMNS, _FREIGHT]
    keys += [key for key in (_COST, _MINIMUM, _FREE_FROM) if any(any(it.values[key]) for it in suppliers)]
    values = {key: [value for each in suppliers for value in each.values[key]] for key in keys}
    amounts = format_for((value for key in keys[4:] for value in values[key]), money=True, dash_for_zero=True)
    columns = [
        Column(shipping.NUMBER, "0", is_label=True),
        Column(_SUPPLIER, most_width=30),
        period_column,
        Column(shipping.LINES, '0;-0;"–"'),
        Column(shipping.VALUE, amounts, least_width=14),
        Column(shipping.CHECK, least_width=17),
        *(Column(key, amounts, least_width=12) for key in keys[len(shipping.FIRST_COLUMNS) :]),
    ]
    page = Page(roles.SHIPMENTS, "Shipments", [column.width_for(values[column.header]) for column in columns])
    if warning := overload_warning(overview):
        page.text(warning, theme.ALERT)
    page.text(_NOTE, theme.NOTE)

    first_row, writer = page.next_row + 1, RowWriter(keys)
    rows: list[list[Value]] = []
    for each in suppliers:
        rows += writer.rows(each, first_row + len(rows))
    body = Area(first_row, 0, first_row + len(rows) - 1, len(keys) - 1)
    rows.append(["Total", *(_total(key, values[key], body.column(keys.index(key))) for key in keys[1:])])
    page.main_table(Table(columns, rows, has_total=True, has_filter=True))
    page.style(body._replace(left=keys.index(_FREIGHT) + 1), Style(color=theme.GREY))
    check = keys.index(shipping.CHECK)
    page.highlight(body.column(check), check, f'="{shipping.TOO_SMALL}"', theme.BAD)
    page.highlight(body, keys.index(shipping.LINES), ">0", Style(fill=theme.PALE_BLUE))
    page.sheet.refers_to = (roles.SCHEDULE,)
    return page.sheet


def live_link(sheet: Sheet) -> LiveLink:
    """The freight of the typed lots. An order that is too small shows in the Schedule's own `Check`."""
    amount = f"SUM({sheet_prefix(roles.SHIPMENTS)}{column_of(sheet, _FREIGHT).address})"
    return LiveLink(roles.SHIPMENTS, Cost.SHIPMENT, amount)


def _columns(
    overview: Overview, terms: Shipping, common: Common, schedule: Sheet, labels: list[Value]
) -> LiveColumns:
    periods = range(len(terms.periods))
    sent = [overview.shipments.get((terms.supplier, period)) for period in periods]
    cells = LiveColumns(len(periods))
    number = cells.add(shipping.NUMBER, [shipping.number_of(overview, terms, period) for period in periods])
    cells.add(_SUPPLIER, [terms.supplier or "All items"] * len(periods))
    cells.add(_WHEN, [labels[place] for place in overview.places_of(terms.periods)])

    # The supplier may have a different place among each item's, and so a different column.
    plans = terms.own(overview.result.plans)
    places = sorted({common.supplier_numbers(plan.problem)[terms.supplier] for plan in plans}, key=str)
    counts, sums = [], []
    for place in places:
        numbers, lots, values = (whole_column(schedule, each) for each in shipping.headers_of(place, common))
        counts.append(f'COUNTIFS({numbers},{number},{lots},">0")')
        sums.append(f"SUMIF({numbers},{number},{values})")
    lines = cells.add_live(shipping.LINES, [len(each.lots) if each else 0 for each in sent], "+".join(counts))
    value = cells.add_live(shipping.VALUE, [each.value if each else 0 for each in sent], "+".join(sums))

    freight, check = "0", f'"{limits.OK}"'
    if any(terms.cost):
        freight = f"[{_COST}]"
    if any(0 < each < math.inf for each in terms.free_from) and any(terms.cost):
        freight = f'IF(AND([{_FREE_FROM}]<>"",{value}>=[{_FREE_FROM}]*{_NEARLY}),0,{freight})'
    if any(terms.minimum_value):
        check = f'IF({value}<[{_MINIMUM}]*{_NEARLY},"{shipping.TOO_SMALL}",{check})'
    # Shipping that is free from 0 costs nothing, and needs no threshold.
    cells.add(_COST, [cost if free else 0 for cost, free in zip(terms.cost, terms.free_from, strict=True)])
    cells.add(_MINIMUM, terms.minimum_value)
    cells.add(_FREE_FROM, [each if 0 < each < math.inf else None for each in terms.free_from])
    if not any(cells.values[_COST]):
        freight = "0"
    cells.add_live(_FREIGHT, [each.freight if each else 0 for each in sent], f"IF({lines}>0,{freight},0)")
    words = [each and (shipping.TOO_SMALL if each.below_minimum else limits.OK) for each in sent]
    cells.add_live(shipping.CHECK, words, f'IF({lines}>0,{check},"")')
    return cells


def _total(header: str, values: list[Any], area: Area) -> Value:
    return Formula(f"=SUBTOTAL(9,{area.address})", total_of(values)) if header in _SUMMED else None
