"""Lines of Orders, or of the file of orders, that were pasted among the open orders as they are.

Their cells are moved under the sheet's own headers, each in its own row. All else is read as usual.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text

_Row = tuple[int, Sequence[Cell]]
_Line = dict[Field, Cell]

# A line that was not due to be placed keeps its word in a column of its own, which is then doubted.
_TO_DO = fields.TO_DO
_HEADERS = {
    fields.ITEM: "Item",
    fields.SUPPLIER: "Supplier",
    fields.PERIOD: "Due",
    fields.RECEIPTS: "Quantity",
    fields.ORDER_TYPE: "Type",
    fields.RECEIVED: fields.RECEIVED.label,
    fields.PLACED_IN: fields.PLACED_IN.label,
    _TO_DO: _TO_DO.label,
}
_NOW, _SHORT = "now", "short"
_WORDS_TO_DO = (_NOW, "later", "placed", "chase", "bring forward", _SHORT)
_TYPES = {"buy": "purchase", "on order": "purchase", "remanufacture": "repair", "in repair": "repair"}
_IN_THE_FILE = (
    _TO_DO,
    fields.PLACED_IN,
    fields.ITEM,
    fields.SUPPLIER,
    fields.ORDER_TYPE,
    fields.RECEIPTS,
    fields.PERIOD,
)
_COSTS_IN_A_LINE = 3
_WIDEST_LINE = 16


def with_pasted_lines(rows: Iterable[_Row]) -> Iterator[_Row]:
    given = dict(rows)
    lines = {number: line for number, cells in given.items() if (line := _line(cells)) is not None}
    their_headers = [number for number, cells in given.items() if _heads_such_lines(cells)]
    if not (lines or their_headers):
        return iter(given.items())
    own = {number: cells for number, cells in given.items() if number not in (*lines, *their_headers)}
    top = next(
        (number for number, cells in own.items() if {fields.PERIOD, fields.RECEIPTS} <= {*_columns(cells)}),
        None,
    )
    if top is None:  # the rest is the title and the notes of Orders
        top, own = min([*their_headers, *(number - 1 for number in lines)]), {}
    header = list(own.get(top, ()))
    for wanted, label in _HEADERS.items():
        if wanted not in _columns(header) and any(line.get(wanted) is not None for line in lines.values()):
            header.append(label)
    columns = _columns(header)
    own[top] = header
    own |= {
        number: [line.get(each) if each else None for each in columns]
        for number, line in lines.items()
        if line
    }
    return ((number + (top == 0), own[number]) for number in sorted(own))


def _columns(header: Sequence[Cell]) -> list[Field | None]:
    def meaning(cell: Cell) -> Field | None:
        quantity = labels.quantity_label(as_text(cell), fields.RECEIPTS).field
        return (
            labels.named_among(cell, (fields.ORDER_TYPE, fields.PLACED_IN, fields.RECEIVED, _TO_DO))
            or labels.field_named(cell)
            or quantity
        )

    return list(map(meaning, header))


def _heads_such_lines(cells: Sequence[Cell]) -> bool:
    return {as_text(cell) for cell in cells[:2]} == {"When", _TO_DO.label}


def _line(cells: Sequence[Cell]) -> _Line | None:
    """None if it is no such line, and empty if it is one that stands for no order."""
    cells = [None if cell == "" else cell for cell in (*cells, *[None] * _WIDEST_LINE)]
    words = [as_text(cell).casefold() for cell in cells[:5]]
    line: _Line
    if words[0] in _WORDS_TO_DO and words[4] in _TYPES.values():
        line = {field: _unescaped(cell) for field, cell in zip(_IN_THE_FILE, cells, strict=False)}
    elif words[1] == _SHORT or (words[1] in _WORDS_TO_DO and "shipment" in words[2:4]):
        return {}
    elif words[1] in _WORDS_TO_DO and (action := next((at for at in (3, 2) if words[at] in _TYPES), 0)):
        has_supplier = not isinstance(cells[action + 1], int | float)
        supplier, quantity, due = (
            cells[action + 1 :][:3] if has_supplier else (None, *cells[action + 1 :][:2])
        )
        rest = [cell for cell in cells[action + 3 + has_supplier :] if cell is not None]
        received = cells[7] if action == 3 and has_supplier else None
        if len(rest) >= _COSTS_IN_A_LINE and not any(isinstance(cell, str) for cell in rest):
            due, received = (
                rest[-1],
                None,
            )  # up to format version 2, the costs came first and there was no Why
        line = {
            fields.PLACED_IN: cells[0],
            _TO_DO: cells[1],
            fields.ITEM: cells[2] if action == 3 else None,
            fields.SUPPLIER: supplier,
            fields.ORDER_TYPE: _TYPES[words[action]],
            fields.RECEIPTS: quantity,
            fields.PERIOD: due,
            fields.RECEIVED: received,
        }
    else:
        return None
    is_now = as_text(line[_TO_DO]).casefold() == _NOW
    return line | {_TO_DO if is_now else fields.PLACED_IN: None}


def _unescaped(cell: Cell) -> Cell:
    """The file of orders puts an apostrophe before text that looks like a formula."""
    return cell[1:] if isinstance(cell, str) and cell[:2] in ("'=", "'+", "'-", "'@") else cell
