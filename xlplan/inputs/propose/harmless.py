"""The only columns that may stay unread without a word: the harmless list, and those that restate others."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import common_forms, place
from xlplan.inputs.parse.numbers import as_name, is_value, number_or_zero
from xlplan.inputs.parse.units import plain_text
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.totals import amounts_of, is_same_amount

DESCRIPTION, REMARK, DOCUMENT, CUSTOMER, CONTACT = (
    "A description",
    "A remark",
    "A document number",
    "The customer",
    "Contact details",
)
_NUMBER = r"(?: ?(?:no|nr|num|number|nummer|id|ref|reference|#|code|key|번호))"
_THING = r"(?:item|part|product|material|article|sku)"
_DOCUMENT = (
    r"(?:sales |customer |purchase |purchasing |work |sale )?"
    r"(?:order|document|doc|so|po|invoice|transaction|rma|delivery note|auftrags?|bestell|beleg|"
    r"pedido|수주|주문|발주)"
)
_PARTY = (
    r"(?:customer|client|cust|kunden?|cliente|sold.to(?: party)?|ship.to(?: party)?|bill.to|거래처|고객사?)"
)
_HARMLESS = {
    DESCRIPTION: rf"(?:{_THING} ?)?(?:description|descr?|name|text)|short text|bezeichnung|kurztext|"
    r"descripción|désignation|품목명|품명|제품명|meaning|what it means|explanation|symbol",
    REMARK: (
        r"(?:remark|comment|note|memo)s?|bemerkung(?:en)?|kommentar|observaciones|" r"commentaires?|비고|메모"
    ),
    DOCUMENT: rf"{_DOCUMENT}(?: ?(?:line|item|pos))?{_NUMBER}?|(?:line|row|record|pos|position|"
    rf"seq){_NUMBER}?|"
    r"no|nr|#|(?:internal |external )?id|ref|reference|index|순번|번호",
    CUSTOMER: rf"{_PARTY}(?:{_NUMBER}| ?name|명)?",
    CONTACT: rf"(?:{_PARTY} )?(?:contact(?: (?:first |last )?name| person)?|(?:tele)?phone{_NUMBER}?|tel|fax|"
    r"e.?mail(?: address)?|address(?: ?line)? ?\d?|street|city|zip(?: ?code)?|post(?:al)? ?code|"
    r"sales ?(?:rep|person)|website)",
}
_LEAST_DOCUMENT_NUMBER = 1_000  # under a bare header such as Order, smaller numbers may be quantities
_UPPER_BOUND = re.compile(r"(?i)\b(?:to|max(?:imum)?|until|bis)\b")
_EDGE_OF_PERIOD = re.compile(r"(?i)start|begin|commenc|\bend")


class Side(NamedTuple):
    """A column that gives no input, and the columns that do."""

    column: InputColumn
    cells: dict[int, Cell]  # the filled ones, by row
    periods: dict[int, Cell]
    flows: list[dict[int, Cell]]
    starts: dict[int, Cell]  # of the ranges of a price list


@lru_cache(maxsize=2_000)
def harmless_header(text: str) -> str:
    """What on the harmless list this header names, if anything."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", plain_text(text)).casefold().strip(".: ")
    return next((kind for kind, pattern in _HARMLESS.items() if re.fullmatch(pattern, words)), "")


def is_bare_number(header: str) -> bool:
    """It does not say of what."""
    return header.casefold().strip(".: ") in ("no", "nr", "id", "ref", "reference", "#", "번호")


def are_line_numbers(cells: Iterable[Cell]) -> bool:
    """SAP heads the lines of an order Item, and numbers them 10, 20, 30."""
    return all(re.fullmatch(r"0*[1-9]\d?0", as_name(cell)) for cell in set(cells) if cell is not None)


def _on_the_list(side: Side) -> str:
    text = side.column.text
    kind = harmless_header(text)
    if kind == DOCUMENT and is_bare_number(text) and len(set(side.cells.values())) < 0.8 * len(side.cells):
        return ""  # it may be that of an item
    if kind == DOCUMENT and re.fullmatch(rf"{_DOCUMENT}", text.casefold()):
        numbers = [cell for cell in side.cells.values() if isinstance(cell, int | float)]
        return kind if min(numbers, default=_LEAST_DOCUMENT_NUMBER) >= _LEAST_DOCUMENT_NUMBER else ""
    return kind


def is_counter(cells: list[Cell]) -> bool:
    """They only number the rows."""
    return cells[0] in (0, 1) and cells == list(range(cells[0] == 1, len(cells) + (cells[0] == 1)))


def _line_numbers(side: Side) -> str:
    cells, text = list(side.cells.values()), side.column.text
    is_order_item = text.casefold() == "item" and are_line_numbers(cells)
    return DOCUMENT if is_order_item or (not text and is_counter(cells)) else ""


def _title(side: Side) -> str:
    """Such as Product: with its name, over a table that runs across."""
    return (
        DESCRIPTION
        if side.column.text.endswith(":")
        and len(side.cells) == 1
        and labels.worded(side.column.text) is fields.ITEM
        else ""
    )


def _end_of_range(side: Side) -> str:
    if not side.starts or not _UPPER_BOUND.search(side.column.text):
        return ""
    if any(isinstance(cell, datetime.date) for cell in side.cells.values()):
        return ""
    starts = {row: number_or_zero(cell, None) for row, cell in side.starts.items()}
    for row, following in pairwise(starts):
        is_same_list = starts[following] > starts[row] and is_value(side.cells.get(row))
        if is_same_list and not 0 <= starts[following] - number_or_zero(side.cells[row], None) <= 1:
            return ""
    return "The end of each range"


def _total(side: Side) -> str:
    if not labels.is_total(side.column.text) or not side.flows:
        return ""
    columns = [amounts_of([cells.get(row) for row in side.cells]) for cells in (side.cells, *side.flows)]
    adds_up = all(is_same_amount(total, sum(parts)) for total, *parts in zip(*columns, strict=True))
    return "A total" if adds_up else ""


def _restated_period(side: Side) -> str:
    """Such as the month beside each week, or a week's last day beside its first."""
    if side.column.field not in (fields.PERIOD, fields.YEAR):
        return ""
    pairs = list(dict.fromkeys((side.periods.get(row), cell) for row, cell in side.cells.items()))
    forms = [next(iter(common_forms(cells)), None) for cells in zip(*pairs, strict=True)]
    if not (forms[0] and forms[1]):
        return ""
    placed = [(place(own, forms[0]) or 0, place(other, forms[1]) or 0) for own, other in pairs]
    if forms[0].kind == forms[1].kind == "date":
        gaps = {other - own for own, other in placed}
        agrees = gaps == {0} or (
            max(gaps) - min(gaps) <= 3 and bool(_EDGE_OF_PERIOD.search(side.column.text))
        )
    else:
        agrees = _rise_together(sorted(placed) if forms[0].kind != "number" else placed)
    return "Restates the period" if agrees else ""


def _rise_together(placed: list[tuple[int, int]]) -> bool:
    """The second number rises evenly, but for starting again in a new year."""
    lowest = min(other for _, other in placed)
    rises = [b[1] - a[1] for a, b in pairwise(placed) if not b[1] == lowest <= 1]
    is_even = set(rises) <= {0, 1} or (min(rises) > 0 and max(rises) - min(rises) <= 3)
    return is_even and len({own for own, _ in placed}) == len(placed)


_RECOGNISERS: tuple[Callable[[Side], str], ...] = (
    _on_the_list,
    _line_numbers,
    _title,
    _end_of_range,
    _total,
    _restated_period,
)


def why_harmless(side: Side) -> str:
    """Empty if it may matter."""
    return next(filter(None, (recognise(side) for recognise in _RECOGNISERS)), "")
