"""The lines of an item's open orders: what is still to come of each, and from whom."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.messages import HIGH, check
from xlplan.inputs.parse.numbers import Unreadable, as_name, as_text, number_or_zero, quoted, says_nothing
from xlplan.inputs.read.item_cells import ItemCells
from xlplan.inputs.read.spans import filled
from xlplan.inputs.read.values import Given
from xlplan.inputs.records import AFTER, BEFORE, Group, Record, Source, code
from xlplan.inputs.spots import Spot, listed
from xlplan.model import rules
from xlplan.model.checks import denoise
from xlplan.model.diagnostic import Cells
from xlplan.model.problem import Problem, supplier_names
from xlplan.model.weekly import OpenOrder

_REPAIR = re.compile(r"(?i)(?:in )?repairs?|reman\w*|refurb\w*|overhaul|재생산|수리")
_PURCHASE = re.compile(r"(?i)purchases?(?: order)?|buy|po|new|on order|구매")


class Line(NamedTuple):
    order: OpenOrder
    supplier: Spot | None
    spot: Spot  # of its quantity
    ordered: float  # before any was received
    is_told_apart: bool  # by a document number, or by a doubt about lines that are the same


def still_to_come(cells: ItemCells, group: Group, records: list[Record]) -> Iterator[Record]:
    """Each line with its quantity less what has been received. Those that are complete are left out."""
    number = cells.shared.converter.plain_number
    for record in records:
        if not (group.has_periods or group.has_demand) and record.spot.cell is not None:
            cells.faults.append(
                record.spot.fault("Due is blank for this open order; give its date or its period.")
            )
            continue
        received = group.detail(fields.RECEIVED, record)
        if not received or received.cell is None or says_nothing(received.cell):
            yield record
            continue
        try:
            arrived = number(received)
        except Unreadable as error:
            cells.faults.append(received.fault(f"Received {error}"))
            continue
        ordered = None
        with contextlib.suppress(Unreadable):  # that is a fault of the quantity's own
            ordered = number(record.spot) if record.spot.cell is not None else 0
        if ordered is None:
            yield record
        elif not 0 <= arrived <= max(ordered, 0):
            message = f"Received is {arrived:g}; it must be from 0 to the quantity ordered, {ordered:g}."
            cells.faults.append(received.fault(message))
        elif arrived != ordered:
            yield (
                record._replace(spot=record.spot._replace(cell=denoise(ordered - arrived)))
                if arrived
                else record
            )


def line_of(
    cells: ItemCells, group: Group, source: Source, record: Record, period: int | None
) -> Line | None:
    """`period` is the one in which it counts, if any. A column of receipts by period holds no lines."""
    when = record.when
    if not when or ((group.has_demand or group.is_pivot) and fields.ORDER_TYPE not in group.details):
        return None
    at = cells.shared.calendar.index_of(when.label) if when.index is None else when.index
    if period is None and at != AFTER:
        return None
    quantity = cells.value(Given(source, record.spot))
    if quantity < 0:
        cells.faults.append(record.spot.fault(f"Quantity is {quantity:g}; it must be 0 or more."))
    if not quantity > 0:
        return None
    supplier = group.detail(fields.SUPPLIER, record)
    placed_in = filled(group.detail(fields.PLACED_IN, record))
    start = cells.shared.calendar.index_of(placed_in.cell) if placed_in else None
    order = OpenOrder(
        is_repair=_is_repair(cells, group.detail(fields.ORDER_TYPE, record)),
        supplier=as_name(supplier.cell) or None if supplier else None,
        quantity=float(quantity),
        period=period,
        due=when.label,
        is_overdue=at == BEFORE,
        place=Cells(record.spot.sheet, record.spot.address),
        start=start if start in (BEFORE, 0) else None,
    )
    if placed_in and order.start is None:
        lead = "Open orders that are placed after today were counted all the same:"
        rest = "A new date of arrival belongs beside the quantity."
        cells.shared.messages.doubt_each(
            placed_in, lead, str(placed_in), rest, check("Placed later", placed_in.cell)
        )
    received = group.detail(fields.RECEIVED, record)
    ordered = quantity + (number_or_zero(received.cell, None) if received else 0)
    return Line(
        order, supplier, record.spot, ordered, group.has_order_columns or when.spot in group.repeated_lines
    )


def _is_repair(cells: ItemCells, kind: Spot | None) -> bool:
    word = as_text(kind.cell) if kind else ""
    if not kind or not word or _PURCHASE.fullmatch(word):
        return False
    if _REPAIR.fullmatch(word):
        return True
    messages = cells.shared.messages
    ask = messages.answered(check(fields.ORDER_TYPE.label, kind.cell, "purchase", "repair", stake=HIGH))
    messages.doubt_each(
        kind, "Open orders were read as purchases, though their Type is", quoted(kind.cell), "", ask
    )
    return ask.taken_as == "repair"


def open_orders(cells: ItemCells, lines: list[Line], problem: Problem) -> tuple[OpenOrder, ...]:
    """With each supplier spelt as the problem has it. A repair may be done by anyone."""
    names = {code(name): name for name in problem.suppliers or ()}
    orders = []
    _doubt_doubles(cells, lines, problem)
    for order, spot, *_ in lines:
        if spot and order.supplier and names and not order.is_repair and code(spot.cell) not in names:
            cells.shared.messages.doubt_each(
                spot,
                "Open orders were counted, though their supplier is not one of the item's:",
                f"{quoted(spot.cell)} ({spot})",
                f"This item has {listed(map(quoted, names.values()))}.",
                check("Unknown supplier", spot.cell),
            )
        orders.append(order._replace(supplier=names.get(code(order.supplier), order.supplier)))
    return tuple(orders)


def _doubt_doubles(cells: ItemCells, lines: list[Line], problem: Problem) -> None:
    """One order may be entered twice in two ways: pasted and typed, or as an open order and a firm lot."""
    messages = cells.shared.messages
    alike: dict[object, list[Line]] = {}
    for line in lines:
        order = line.order
        earlier = alike.setdefault((order.is_repair, as_name(order.due), line.ordered), [])
        twin = next((each for each in earlier if _may_be_one(each.order.supplier, order.supplier)), None)
        earlier.append(line)
        if twin and not line.is_told_apart:
            double = f"{line.spot} (like {twin.spot.address})"
        elif order.period is not None and line.ordered in _firm_lots(problem, order, order.period):
            double = f"{line.spot} (like a firm lot)"
        else:
            continue
        subject = f"{cells.item or ''} {line.ordered:g} due {as_name(order.due)}".strip()
        lead = "These open orders may be entered twice, and were counted twice:"
        messages.doubt_each(
            line.spot, lead, double, "If so, delete one.", check("Like orders", subject, stake=HIGH)
        )


def _may_be_one(supplier: str | None, other: str | None) -> bool:
    return not (supplier and other) or code(supplier) == code(other)


def _firm_lots(problem: Problem, order: OpenOrder, period: int) -> list[float | None]:
    if order.is_repair:
        return [rules.FIRM_REMAN.by_period(problem)[period]]
    suppliers = (name for name in supplier_names(problem) if _may_be_one(name, order.supplier))
    return [rules.FIRM_PURCHASE.by_period(problem, name)[period] for name in suppliers]
