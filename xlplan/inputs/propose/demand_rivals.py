"""Where several columns could be the demand, weigh their content, and show the user each reading."""

from __future__ import annotations

import re
from collections.abc import Sequence

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import HIGH, LOW, Messages, about_label, label_keys
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import is_value, quoted, words_in
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import amounts_of
from xlplan.inputs.records import Source
from xlplan.inputs.spots import listed

_SAMPLE = 200
STILL_OPEN = re.compile(r"(?i)open|outstanding|remain|balance|backorder|offen|rest|pend|잔량")
_DELIVERED = re.compile(
    r"(?:qty|quantity|qté|menge)?(?:already)?(?:delivered|d[ei]spatched|shipped|fulfilled|geliefert|livrée|entregada)e?"
    r"(?:qty|quantity|menge)?"
)


def looks_like_money(text: str, cells: Sequence[Cell]) -> bool:
    """It shows a currency, or it is headed Sales and has cents."""
    numbers = [cell for cell in cells[:_SAMPLE] if is_value(cell)]
    if wording(text).currency or any(wording(words_in(cell)).currency for cell in numbers):
        return True
    return _has_cents(text, numbers)


def _has_cents(text: str, cells: Sequence[Cell]) -> bool:
    is_of_sales = re.search(r"(?i)sale", text) and not re.search(r"(?i)forecast|unit|pcs|qty|quantit", text)
    return bool(is_of_sales) and sum(amount % 1 > 0 for amount in amounts_of(cells)) > len(cells) / 3


def could_be_demand(text: str) -> bool:
    is_quantity = labels.quantity_label(text, fields.DEMAND).field or labels.speaks_of_a_quantity(text)
    return (
        bool(is_quantity)
        or labels.resembled_field(text) is fields.DEMAND
        or labels.worded(text) is fields.VALUE
    )


def doubt_rivals(chosen: Source, rivals: list[Source], messages: Messages) -> None:
    """The `rivals` are not read."""
    others = " or ".join(f"{rival.name} ({_total(rival)})" for rival in rivals)
    message = f"{chosen.name} ({_total(chosen)}) was taken as the Demand, not {others}."
    is_sure = chosen.is_users_word or labels.is_own_label(chosen.text, fields.DEMAND)
    stake = LOW + 1 if is_sure else HIGH + 1.5
    asks = [about_label(rival.head, IGNORE, fields.DEMAND.label, stake=stake) for rival in rivals]
    if not is_sure:
        asks.insert(0, about_label(chosen.head, fields.DEMAND.label, IGNORE, stake=stake))
    everyone = [chosen, *rivals[:2]]
    lines = [
        " ".join(
            f'--read "{label_keys(each.head)[-1]}={fields.DEMAND.label if each is demand else IGNORE}"'
            for each in everyone
        )
        for demand in everyone
    ]
    advice = (
        f"Settle it on What was read, or with {'; or with '.join(lines)}. To add them up, read each as "
        f"Demand; to take one off, read it as Received."
    )
    messages.doubt((rivals[0] if is_sure else chosen).head, message, *asks, advice=advice)
    for rival in rivals:
        ask = about_label(rival.head, IGNORE, fields.DEMAND.label)._replace(words=rival.text)
        total = sum(amounts_of(rival.all_cells))
        messages.know(
            ask._replace(note=f"{chosen.head} gives Demand"), rival.cells, total, rival.all_cells[:5]
        )


def delivered_column(table: InputTable, messages: Messages) -> InputColumn | None:
    """In a book of open orders, what is already delivered of each line. In a history, nearly all is."""
    ordered = next(iter(table.having(fields.DEMAND)), None)
    if not ordered:
        return None
    if named := table.having(fields.RECEIVED):
        return named[0]
    if STILL_OPEN.search(ordered.text) or not labels.speaks_of_a_quantity(ordered.text):
        return None
    for column in (
        column for column in table.having(None) if _DELIVERED.fullmatch(labels.name_key(column.text))
    ):
        if _is_a_lesser_part(table.cells(column), table.cells(ordered)):
            message = (
                f"{quoted(column.text)} was taken off {quoted(ordered.text)}, so only what is still "
                f"open is planned."
            )
            messages.doubt(
                column.head, message, about_label(column.head, fields.RECEIVED.label, IGNORE, stake=HIGH + 1)
            )
            return column
    return None


def _is_a_lesser_part(parts: list[Cell], wholes: list[Cell]) -> bool:
    if not all(cell is None or is_value(cell) for cell in parts) or parts.count(None) == len(parts):
        return False
    pairs = list(zip(amounts_of(parts), amounts_of(wholes), strict=True))
    return (
        all(part <= max(whole, 0) for part, whole in pairs)
        and sum(2 * part - whole for part, whole in pairs) < 0
    )


def doubt_money(demand: Source, messages: Messages) -> None:
    if not demand.is_users_word and _has_cents(demand.text, demand.all_cells[:_SAMPLE]):
        message = (
            f"{demand.name} ({_total(demand)}) was taken as the Demand in items, though it looks like money."
        )
        messages.doubt(
            demand.head, message, about_label(demand.head, fields.DEMAND.label, IGNORE, stake=HIGH + 1)
        )


def names(sources: list[Source]) -> str:
    return listed(f"{source.name} ({_total(source)})" for source in sources)


def _total(source: Source) -> str:
    total = sum(amounts_of(source.all_cells))
    return f"{total:,.0f} in all" if total % 1 == 0 else f"{total:,.2f} in all"
