"""The lines of the Orders sheet, in the order in which a buyer works through them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xlplan.model import rules
from xlplan.model.notation import label_text
from xlplan.model.plan import stock_noise, tidy
from xlplan.model.problem import period_labels
from xlplan.model.shipments import Shipment
from xlplan.model.weekly import OpenOrder
from xlplan.report.item_plans import ItemPlan, shortages
from xlplan.report.order_list import REMANUFACTURE, Order
from xlplan.report.overview import Overview
from xlplan.report.reasons import Reasons, about_shipment
from xlplan.report.wording import amount, day_words, period_words, sentences
from xlplan.sheets.sheet import Value

SHORT, BRING_FORWARD, CHASE, NOW, LATER, PLACED = "short", "bring forward", "chase", "now", "later", "placed"
_TURNS = (SHORT, BRING_FORWARD, CHASE, NOW, LATER, PLACED)
ON_ORDER, IN_REPAIR = "On order", "In repair"  # an open order's action, so that no one takes it for a new lot
PROVISIONAL = "Provisional"
DIP = "Below safety stock"
SHIPMENT = "Shipment"  # the line under the lots that are ordered together
TOO_SMALL = "Below minimum by"

Line = dict[str, Value]  # a row of the table, by header


def lines(overview: Overview, labels: Sequence[Value]) -> list[Line]:
    """By what to do, then by period, then by supplier, with remanufacturing last."""
    spare_time: tuple[float, ...] = ()
    if bench := overview.result.bench:
        loads = zip(bench.capacity, bench.load(overview.result.plans), strict=True)
        spare_time = tuple(most - load for most, load in loads)
    found: list[tuple[int, Line]] = []
    for item in overview.items:
        own = list(_open_order_lines(item, labels))
        if item.is_short:
            own.append(_shortage_line(item, labels))
        reasons = Reasons(item.plan, item.orders, spare_time, overview.shipments)
        for lot in item.orders:
            own.append(_lot_line(item, lot, labels, reasons.of(lot)))
            if reasons.shipment(lot):
                own[-1][1]["Order value"] = tidy(lot.quantity * lot.unit_price)
        about = {"Item": item.name, "Description": item.outcome.item.description}
        found += [(place, line | about) for place, line in own]
    found += [_shipment_line(overview, shipment, labels) for shipment in overview.shipments.values()]

    def turn(entry: tuple[int, Line]) -> tuple[int, int, bool, str]:
        place, line = entry
        supplier = str(line.get("Supplier") or "").casefold()
        comes_last = line["Action"] in (REMANUFACTURE, IN_REPAIR, DIP)
        return _TURNS.index(str(line["To do"])), place, comes_last, supplier

    return [line for _, line in sorted(found, key=turn)]


def to_bring_forward(item: ItemPlan) -> dict[int, tuple[int, float]]:
    """For each open order that comes too late, by its number: when it is needed, and how much of it.

    The earliest orders are taken first, and no more of them than would end the shortage.
    """
    short, noise = list(item.plan.short), stock_noise(item.plan.problem)
    open_orders, needed = item.outcome.item.open_orders, {}
    arrivals = [len(short) if order.period is None else order.period for order in open_orders]
    for number in sorted(range(len(open_orders)), key=arrivals.__getitem__):
        before = short[: arrivals[number]]
        if max(before, default=0.0) > noise:
            order = open_orders[number]
            share = rules.REMAN_YIELD.of(item.plan.problem) if order.is_repair else 1.0
            first = next(t for t, lack in enumerate(before) if lack > noise)
            needed[number] = first, min(order.quantity, tidy(max(before) / share))
            short[first : len(before)] = [max(0.0, lack - share * order.quantity) for lack in before[first:]]
    return needed


def _lot_line(item: ItemPlan, lot: Order, labels: Sequence[Value], why: str) -> tuple[int, Line]:
    place = item.places[lot.arrival if lot.is_placed else lot.start]
    if item.outcome.status == "estimated" and place and not (lot.is_placed or lot.is_firm):
        why = f"{PROVISIONAL}: {why[:1].lower()}{why[1:]}"
    return place, {
        "When": None if lot.is_placed else labels[place],
        "To do": PLACED if lot.is_placed else LATER if place else NOW,
        "Action": lot.action,
        "Supplier": lot.supplier,
        "Quantity": lot.quantity,
        "In stock by": labels[item.places[lot.arrival]],
        "Packs": lot.packs,
        "Good units": lot.finished if lot.finished != lot.quantity else None,
        "Unit price": lot.unit_price,
        "Setup cost": lot.setup,
        "Cost": lot.cost,
        "Why": why,
    }


def _shipment_line(overview: Overview, shipment: Shipment, labels: Sequence[Value]) -> tuple[int, Line]:
    place = overview.places_of(shipment.terms.periods)[shipment.period]
    return place, {
        "When": labels[place],
        "To do": LATER if place else NOW,
        "Action": SHIPMENT,
        "Supplier": shipment.terms.supplier,
        "Order value": shipment.value,
        TOO_SMALL: shipment.below_minimum or None,
        "Cost": shipment.freight,
        "Why": about_shipment(shipment),
    }


def _open_order_lines(item: ItemPlan, labels: Sequence[Value]) -> Iterator[tuple[int, Line]]:
    """Each open order has one line, which never says to place it."""
    open_orders = item.outcome.item.open_orders
    too_late = to_bring_forward(item) if open_orders else {}
    for number, order in enumerate(open_orders):
        place = len(labels) if order.period is None else item.places[order.period]
        line: Line = {
            "To do": PLACED,
            "Action": IN_REPAIR if order.is_repair else ON_ORDER,
            "Supplier": order.supplier,
            "Quantity": order.quantity,
            "In stock by": label_text(order.due) if order.period is None else labels[place],
            "Why": f"Open order, {_due(order)}",
        }
        if order.is_overdue:
            why = f"Overdue: it was {_due(order)}. The plan counts on it now"
            line |= {"When": labels[place], "To do": CHASE, "Why": why}
        elif number in too_late:
            first, quantity = too_late[number]
            place, needed_in = item.places[first], period_words(period_labels(item.plan.problem)[first])
            part = "it" if quantity == order.quantity else f"{amount(quantity)} of it"
            why = f"Already ordered, {_due(order)}. Ask for {part} by {needed_in}, when stock runs short"
            line |= {"When": labels[place], "To do": BRING_FORWARD, "Why": why}
        yield place, line


def _due(order: OpenOrder) -> str:
    return f"due {day_words(order.due)}"


def _cause(item: ItemPlan) -> str | None:
    return item.outcome.message if item.is_catch_up else "That is so even if the forecast comes true."


def _shortage_line(item: ItemPlan, labels: Sequence[Value]) -> tuple[int, Line]:
    """When the item first runs short, by how much at worst, and when it has caught up."""
    shorts = shortages(item.plan)
    periods = [t for t, short in enumerate(shorts) if short] or [0]
    caught_up = periods[-1] + 1
    has_caught_up = caught_up < len(shorts)
    notes = ["Every customer is served." if item.only_dips else None, _cause(item)]
    worst = shorts.index(max(shorts))
    if worst != periods[0]:
        notes.append(f"The shortage is largest in {period_words(period_labels(item.plan.problem)[worst])}.")
    if not has_caught_up:
        notes.append("It is still short at the end.")
    place = item.places[periods[0]]
    return place, {
        "When": labels[place],
        "To do": SHORT,
        "Action": DIP if item.only_dips else "Shortage",
        "Short by": max(shorts),
        "In stock by": labels[item.places[caught_up]] if has_caught_up else None,
        "Why": sentences(*notes),
    }
