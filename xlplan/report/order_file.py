"""The lots to order or start as a flat CSV file, for an ERP to import."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence

from xlplan.analysis.result import Result
from xlplan.model.notation import label_text
from xlplan.report.order_list import BUY, orders

OrderRow = Sequence[str | float]

HEADERS = ("To do", "When", "Item", "Supplier", "Type", "Quantity", "Due", "Unit price")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def order_rows(result: Result) -> list[OrderRow]:
    """In the order in which to act, without what is placed already, or any plan that breaks a link."""
    sound = [outcome for outcome in result if not outcome.breach]
    lots = [
        (outcome, order) for outcome in sound if outcome.shown_plan for order in orders(outcome.shown_plan)
    ]
    return [
        (
            "later" if order.start else "now",
            _period(order.when),
            outcome.name or "",
            order.supplier or "",
            "purchase" if order.action == BUY else "repair",
            order.quantity,
            _period(order.due),
            order.unit_price,
        )
        for outcome, order in sorted(lots, key=lambda lot: (lot[1].start, lot[1].supplier or ""))
        if not order.is_placed
    ]


def order_csv(rows: Iterable[OrderRow], has_files: bool = False) -> bytes:
    """With `has_files`, each row ends in the name of its input file."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([*HEADERS, "File"] if has_files else HEADERS)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # without the mark, Excel takes it for Latin


def is_order_csv(content: bytes) -> bool:
    return content.startswith(order_csv([]).rstrip())


def _period(label: object) -> str | float:
    return label if isinstance(label, int | float) else label_text(label)


def _cell(value: str | float) -> str | float:
    """A spreadsheet would take text with these starts for a formula, even in quotes."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(_FORMULA_STARTS) else value
    return int(value) if value % 1 == 0 else float(f"{value:.12g}")
