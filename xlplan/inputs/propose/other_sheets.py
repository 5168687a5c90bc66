"""The sheets that are not read: copies of our results, the user's own business, or input that we missed."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    Messages,
    about_sheet,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import is_value, quoted
from xlplan.inputs.records import Group, code
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot, listed
from xlplan.model import words

# A copy of a result sheet has lost its marker, but keeps its title in A1 and some words that go with it.
_RESULT_SIGNS = {
    "Remanufacturing and purchase plan": {"Status"},
    "Schedule": {"Total cost", "Check"},
    "Orders": {"Action"},
    "What if": {"Change in cost"},
    "What was read": {"Your words", "Cells"},
    "Results by item": {"Status", "Notes"},
    "Spend by period": {"Total cost", "Total"},
    "Shared capacity": {"Load", "Share used"},
    "Items by period": {"What"},
    "Forecast from history": {"Demand as forecast"},
    "Changes": {"Change", "Quantity before"},
    "Shipments": {"Supplier", "Check"},
    "Stock to expect": {"Expected stock"},
    "Networks": {"Figure 3: the shortest path over the d_uv"},
    "Table 1: the cost of each sequence": {"d_uv"},
    "Table 2: the steps of the dynamic program": {"Attains f_u"},
}
_ROLES = tuple(
    each.label for each in (*fields.SHEETS, fields.RETURNS, fields.RECEIPTS, fields.OPENING_FINISHED)
)
_SOUNDS_LIKE_INPUT = re.compile(rf"(?i)\b(?:{words.STOCK}|on hand|lager|bestand|open (?:orders|pos))\b")


def is_a_result(sheet: SheetCells) -> bool:
    signs = _RESULT_SIGNS.get(str(sheet.get(0, 0)))
    return signs is not None and signs <= {cell for cells in sheet.rows.values() for cell in cells}


def account_for_sheets(sheets: Iterable[SheetCells], groups: Collection[Group], messages: Messages) -> None:
    """A sheet with numbers is doubted if it shares an item, a period or a label with the input."""
    names = {key for group in groups for key in group.items if key and not (key.isdigit() and len(key) < 3)}
    periods = {
        record.when.label
        for group in groups
        for source in group.sources[:1]
        for record in source.records[:2_000]
        if record.when and not is_value(record.when.label)
    }
    for sheet in sheets:
        _account_for(sheet, names, periods, messages)


def _account_for(sheet: SheetCells, names: set[str], periods: set[Cell], messages: Messages) -> None:
    spots = [Spot(sheet.name, row, at, cell) for row in sheet.rows for at, cell in enumerate(sheet.rows[row])]
    if not any(is_value(spot.cell) or isinstance(spot.cell, datetime.date) for spot in spots):
        return
    reason = "A sheet that shares nothing with the input"
    if shared := _shared_cells(sheet, spots, names, periods):
        reason = "A sheet that may be input"
        found = listed(dict.fromkeys(quoted(spot.cell) for spot in shared), most=6)
        message = f"The sheet {quoted(sheet.name)} was not read, though it has {found}."
        roles = dict.fromkeys(
            (
                _likely_role(shared, names, any(isinstance(spot.cell, datetime.date) for spot in spots)),
                *_ROLES,
            )
        )
        messages.doubt(shared[0], message, about_sheet(sheet.name, IGNORE, *roles))
    messages.know(about_sheet(sheet.name, IGNORE, *_ROLES)._replace(note=reason), sheet.name)


def _shared_cells(sheet: SheetCells, spots: list[Spot], names: set[str], periods: set[Cell]) -> list[Spot]:
    shared = _labels_of_input(sheet)
    if any(isinstance(spot.cell, datetime.date) for spot in spots):
        shared += [spot for spot in sheet.texts() if labels.worded(spot.cell) is fields.SUPPLIER]
    if not shared and _SOUNDS_LIKE_INPUT.search(sheet.name):
        shared += islice(filter(sheet.heads_numbers, sheet.texts()), 2)
    shared += [spot for spot in spots if code(spot.cell) in names][:2]
    dates = [spot for spot in spots if spot.cell in periods]
    return shared + dates[:2] if len(dates) > 1 else shared


def _labels_of_input(sheet: SheetCells) -> list[Spot]:
    """Item and Date count only beside a quantity."""
    heads = list(filter(sheet.heads_numbers, sheet.texts()))
    found = [spot for spot in heads if _is_input_label(str(spot.cell)) or _means_input(spot.cell)]
    keys = [spot for spot in sheet.texts() if labels.worded(spot.cell) in (fields.PERIOD, fields.ITEM)]
    quantities = [spot for spot in heads if labels.quantity_label(str(spot.cell), fields.DEMAND).field]
    if keys and (quantities or found or _is_input_label(sheet.name)):
        return found + keys + quantities
    return found + [spot for spot in keys if labels.name_key(str(spot.cell)) == "period"]


def _means_input(cell: Cell) -> bool:
    return isinstance(cell, labels.Labelled) and cell.meaning.kind is not Kind.KEY


def _is_input_label(text: str) -> bool:
    field = labels.worded(text) or labels.misspelt_field(text)
    return field is not None and (field.kind is not Kind.KEY or field is fields.FROM_QUANTITY)


def _likely_role(shared: list[Spot], names: set[str], has_dates: bool) -> str:
    named = {labels.field_named(spot.cell) for spot in shared}
    if fields.FROM_QUANTITY in named:
        return fields.BREAKS_SHEET.label
    if fields.DEMAND in named:
        return fields.PERIODS_SHEET.label
    if fields.PERIOD in named:
        return (fields.RETURNS if fields.RETURNS in named else fields.RECEIPTS).label
    if has_dates:
        return fields.RECEIPTS.label
    has_items = fields.ITEM in named or any(code(spot.cell) in names for spot in shared)
    return (fields.ITEMS_SHEET if has_items else fields.COSTS_SHEET).label
