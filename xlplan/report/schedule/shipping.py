"""The Schedule's columns from which the Shipments sheet adds up its orders, and by which `Check` asks it."""

from __future__ import annotations

from collections.abc import Iterator

from xlplan.model import rules
from xlplan.model.plan import Plan, tidy
from xlplan.model.shipments import Shipping
from xlplan.report import roles
from xlplan.report.overview import Overview
from xlplan.report.schedule import headers
from xlplan.report.schedule.check import Test
from xlplan.report.schedule.columns import Common, LiveColumns
from xlplan.report.schedule.headers import of_supplier
from xlplan.sheets.sheet import column_letters, sheet_prefix

NUMBER, LINES, VALUE, CHECK = "No.", "Lines", "Order value", "Check"
# Of the Shipments sheet. They are fixed, since the Schedule's formulas are written before it.
FIRST_COLUMNS = (NUMBER, "Supplier", "Ordered in", LINES, VALUE, CHECK)
TOO_SMALL = "Order too small"

_SHIPMENT, _GOODS = "Shipment no.", "Value of goods"


def number_of(overview: Overview, terms: Shipping, period: int) -> int:
    """Each supplier has one for each period, whether anything is ordered in it or not."""
    return overview.shipping_numbers[terms.supplier] * len(overview.periods) + period + 1


def headers_of(supplier_number: int | None, common: Common) -> list[str]:
    """The Schedule's headers for a supplier's shipment numbers, lots and values."""
    return [common.header(header, supplier_number) for header in (_SHIPMENT, headers.BUY, _GOODS)]


def add_shipments(columns: LiveColumns, plan: Plan, common: Common, overview: Overview) -> Iterator[Test]:
    """Add the columns, and give a test for each supplier that has a minimum order value."""
    for index, (supplier, number) in enumerate(common.supplier_numbers(plan.problem).items()):
        if supplier not in overview.shipping_numbers:
            continue
        terms = overview.shipping[overview.shipping_numbers[supplier]]
        ordered = [t - rules.LEAD_TIME.of(plan.problem, supplier) for t in range(columns.periods)]
        numbers = [number_of(overview, terms, t) if t >= 0 else None for t in ordered]
        shipment = columns.add(of_supplier(_SHIPMENT, number), numbers)
        lot, price = (f"[{of_supplier(header, number)}]" for header in (headers.BUY, headers.PRICE_PAID))
        bought = list(zip(plan.purchases[index], plan.supplier_prices[index], strict=True))
        values = [tidy(quantity * (paid or 0.0)) for quantity, paid in bought]
        columns.add_live(of_supplier(_GOODS, number), values, f"IF({lot}>0,{price}*{lot},0)")
        if any(terms.minimum_value):
            sent = (overview.shipments.get((supplier, t)) for t in ordered)
            broken = [
                bool(own and each and each.below_minimum) for (own, _), each in zip(bought, sent, strict=True)
            ]
            is_too_small = f'COUNTIFS({_whole(NUMBER)},{shipment},{_whole(CHECK)},"{TOO_SMALL}")>0'
            yield Test(TOO_SMALL, f"IF({lot}>0,{is_too_small},FALSE)", broken)


def _whole(header: str) -> str:
    letters = column_letters(FIRST_COLUMNS.index(header))
    return f"{sheet_prefix(roles.SHIPMENTS)}${letters}:${letters}"
