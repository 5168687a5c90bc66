"""The Orders sheet: what to do now, then what to do later."""

from __future__ import annotations

from collections import Counter

from xlplan.model.notation import listed
from xlplan.report import roles
from xlplan.report.order_lines import (
    BRING_FORWARD,
    CHASE,
    DIP,
    LATER,
    NOW,
    PLACED,
    SHIPMENT,
    SHORT,
    TOO_SMALL,
    Line,
    lines,
)
from xlplan.report.order_list import BUY, REMANUFACTURE
from xlplan.report.overview import Overview
from xlplan.report.spending import committed_now, spend_by_supplier
from xlplan.report.verdict import overload_warning
from xlplan.report.wording import counted, first_few, money, period_words, sentences, shortened
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for, price_format
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Style, Value
from xlplan.sheets.table import Column, Table, label_column

_NOTE = "When is the period in which to order or to start: the lead time is allowed for."
_PROVISIONAL_NOTE = (
    "Provisional lines are what follows if the forecast comes true. They will change: do not place them yet."
)
_RECEIVED = "Received"
_ALWAYS_SHOWN = ("When", "To do", "Action", "Quantity", "In stock by", "Unit price", "Setup cost", "Cost")
_MOST_SUPPLIERS_NAMED = 6
_SHIPMENT_LOOK = Style(bold=True, rule=theme.GREY)
_LOOKS = {
    SHORT: theme.ALERT,
    BRING_FORWARD: Style(color=theme.WARNING.color, fill=theme.PALE_YELLOW),
    CHASE: Style(color=theme.WARNING.color, fill=theme.PALE_YELLOW),
    NOW: Style(fill=theme.PALE_BLUE),
    PLACED: Style(color=theme.GREY),
}


def sheet(overview: Overview) -> Sheet:
    period_column, labels = label_column("When", overview.periods)
    rows = lines(overview, labels)
    table = _table(rows, period_column)
    page = Page(roles.ORDERS, "Orders", table.widths())
    to_do = Counter(line["To do"] for line in rows)
    page.text(_what_to_do_now(overview, to_do), Style(bold=True, color=theme.NAVY, fill=theme.PALE_BLUE))
    if warning := overload_warning(overview):
        page.text(warning, theme.ALERT)
    if unplanned := [outcome.name or "" for outcome in overview.outcomes if not outcome.shown_plan]:
        text = f"Not on this sheet, for want of a plan: {first_few(unplanned)}. The {roles.SUMMARY} says why."
        page.text(text, theme.ALERT)
    if overview.doubts:
        page.text(f"Check the doubts on the {roles.SUMMARY} before you place these orders.", theme.CAUTION)
    is_estimated = any(outcome.status == "estimated" for outcome in overview.outcomes)
    page.text(
        sentences(_now_by_supplier(overview), _NOTE, _PROVISIONAL_NOTE if is_estimated else None), theme.NOTE
    )
    body = page.main_table(table)
    action = [column.header for column in table.columns].index("Action")
    if overview.shipments:
        for row in (body.top + at for at, line in enumerate(rows) if line["Action"] == SHIPMENT):
            page.style(body._replace(top=row, bottom=row), _SHIPMENT_LOOK)
    if any(item.only_dips for item in overview.items):
        page.highlight(body, action, f'="{DIP}"', _LOOKS[CHASE])
    if is_estimated:
        page.highlight(body, 1, f'="{LATER}"', Style(color=theme.GREY))
    if any(line.get(TOO_SMALL) for line in rows):
        page.highlight(body, [column.header for column in table.columns].index(TOO_SMALL), ">0", theme.BAD)
    for word, look in _LOOKS.items():
        if to_do[word]:
            page.highlight(body, 1, f'="{word}"', look)
    return page.sheet


def lots_now(overview: Overview) -> str:
    """Such as "place 2 orders and start 1 remanufacturing lot". Empty if there are none."""
    actions, tasks = Counter(order.action for _, order in overview.first_orders), []
    if actions[BUY]:
        # Where shipments are planned, all that is bought from a supplier is one order.
        suppliers = [order.supplier for _, order in overview.first_orders if order.action == BUY]
        count = len(suppliers)
        if overview.shipping:
            unnamed = suppliers.count(None) if None not in overview.shipping_numbers else None in suppliers
            count = len(set(suppliers) - {None}) + unnamed
        of_lines = f" of {actions[BUY]:,} lines{' in all' * (count > 1)}" if count < actions[BUY] else ""
        tasks.append(f"place {counted(count, 'order')}{of_lines}")
    if actions[REMANUFACTURE]:
        tasks.append(f"start {counted(actions[REMANUFACTURE], 'remanufacturing lot')}")
    return listed(tasks)


def _what_to_do_now(overview: Overview, to_do: Counter[Value]) -> str:
    following = next((order for _, order in overview.orders if not order.is_placed), None)
    urgent = []
    if to_do[CHASE]:
        urgent.append(f"Chase {counted(to_do[CHASE], 'overdue order')}.")
    if to_do[BRING_FORWARD]:
        urgent.append(f"Ask to bring {counted(to_do[BRING_FORWARD], 'open order')} forward.")
    if overview.first_orders:
        cost = money(committed_now(overview), overview.reading.currency)
        text = f"To do now, in {period_words(overview.periods[0])}: {lots_now(overview)}, for {cost}."
    elif following:
        nothing = "Nothing to order now." if urgent else "Nothing to do now."
        text = f"{nothing} The first order is in {period_words(following.when)}."
    else:
        text = "There is nothing to order or to start."
    short = f"The first rows show the shortage of {counted(to_do[SHORT], 'item')}." if to_do[SHORT] else None
    return sentences(text, *urgent, short)


def _now_by_supplier(overview: Overview) -> str | None:
    spends = [each for each in spend_by_supplier(overview) if each.supplier and each.orders_now]
    if not spends or len(overview.first_orders) < 2:
        return None
    spends.sort(key=lambda each: -each.now)
    parts = [
        f"{shortened(each.supplier or '', 30)} {money(each.now, overview.reading.currency)} "
        f"({counted(each.orders_now, 'line')})"
        for each in spends[:_MOST_SUPPLIERS_NAMED]
    ]
    if more := len(spends) - len(parts):
        parts.append(f"{more:,} more")
    return f"Now, by supplier: {listed(parts)}."


def _table(rows: list[Line], period_column: Column) -> Table:
    def under(header: str) -> list[Value]:
        return [line.get(header) for line in rows]

    amounts = format_for(under("Setup cost") + under("Cost"), money=True)
    # Up to In stock by, the order is fixed: such lines are pasted on Open orders, and read back next week.
    columns = [
        period_column,
        Column("To do", least_width=9),
        Column("Item", most_width=30),
        Column("Action"),
        Column("Supplier", most_width=30),
        Column("Quantity", format_for(under("Quantity"))),
        Column("In stock by", period_column.number_format, is_label=True, least_width=14, most_width=30),
        Column(_RECEIVED),
        Column("Description", most_width=26),
        *(Column(header, format_for(under(header))) for header in ("Packs", "Good units", "Short by")),
        Column("Unit price", price_format(under("Unit price"))),
        Column("Order value", format_for(under("Order value"), money=True)),
        Column(TOO_SMALL, format_for(under(TOO_SMALL), money=True)),
        Column("Setup cost", amounts),
        Column("Cost", amounts),
        Column("Why", most_width=46),
    ]
    # With both names, a row has the columns of a new Open orders, where this one is filled in.
    shown = (*_ALWAYS_SHOWN, _RECEIVED) if any(under("Item")) and any(under("Supplier")) else _ALWAYS_SHOWN
    in_use = []
    for column in columns:
        values = under(column.header)
        if column.header in shown or any(value is not None for value in values):
            in_use.append((column, values))
    return Table.of_columns(in_use, has_filter=True)
