"""The check on the search for tables and lists: what none of them has claimed must be explained too."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    about_label,
    to_settle,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_dash, is_value, quoted
from xlplan.inputs.propose.harmless import harmless_header
from xlplan.inputs.propose.headers import NAMING
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import amounts_of, is_same_amount
from xlplan.inputs.records import Group, Record, Source
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot
from xlplan.model.diagnostic import Diagnostic

_LABEL_AND_VALUE = re.compile(r"([^:=]{1,60})[:=]\s*\W?\d")
_MOST_NUMBERS = 5_000
_YEARS = range(2015, 2046)


def cut_off(table: InputTable) -> Diagnostic | None:
    """More rows, beneath something that seemed to end the table."""
    view = table.view
    for row in islice(view.rows_after(max(table.last, table.bottom)), 5):
        filled = [column for column in table.columns if view.get(row, column.at) is not None]
        free = [column for column in filled if not view.is_claimed(row, column.at)]
        has_number = any(column.is_data and is_value(view.get(row, column.at)) for column in free)
        if has_number and any(column.field in NAMING for column in free):
            return view.spot(row, free[0].at).fault(
                f"It is unclear whether this belongs to the table {table.area.address}; remove what stands "
                "between them, or move this to another sheet."
            )
    return None


def free_numbers(sheet: SheetCells) -> list[Source]:
    """The numbers that nothing has claimed, each under the nearest text to its left or above it."""
    sources: dict[tuple[int, int], Source] = {}
    heads: dict[tuple[int, int], Spot] = {}
    numbers = (spot for spot in sheet.free_cells() if is_value(spot.cell) and not is_dash(spot.cell))
    for spot in islice(numbers, _MOST_NUMBERS):
        row, column = spot.row, spot.column
        if any(labels.worded(cell) is fields.PARAMETER for cell in sheet.rows[row][:column]):
            heads[row, column] = spot  # a header, such as a year
            continue
        head = heads[row, column] = _head_of(sheet, spot, heads)
        source = sources.setdefault((head.row, head.column), Source(None, head, as_name(head.cell), []))
        source.records.append(Record(None, None, spot))
    return list(sources.values())


def _head_of(sheet: SheetCells, number: Spot, heads: dict[tuple[int, int], Spot]) -> Spot:
    view, row, column = sheet.views[0], number.row, number.column
    texts = [at for at in range(max(column - 8, 0), column) if view.words(row, at)]
    if ignored := [at for at in texts if labels.is_ignored(view.get(row, at))]:
        return view.spot(row, ignored[0])
    if column - 1 in texts and not sheet.is_claimed(row, column - 1):
        return view.spot(row, column - 1)
    for above in range(row - 1, row - 30, -1):
        if (above, column) in heads and heads[above, column].column == column:
            return heads[above, column]
        if view.words(above, column) and not sheet.is_claimed(above, column):
            return view.spot(above, column)
        if view.get(above, column) is not None:
            break
    return heads.get((row, column - 1)) or number._replace(cell=None)


def unexplained(sources: list[Source], groups: Collection[Group], messages: Messages) -> Iterator[Source]:
    """Those of the free numbers that are not known to be harmless."""
    flows = [source for group in groups for source in group.sources if source.is_flow]
    for source in sources:
        if not source.text and not any(source.all_cells):
            continue  # what formulas give in rows that are not yet in use
        if reason := _why_harmless(source, flows):
            messages.leave_out(source.text, source.cells, reason, source.head if source.text else None)
        else:
            yield source


def _why_harmless(source: Source, flows: list[Source]) -> str:
    cells = source.all_cells
    if labels.is_ignored(source.head.cell):
        return "Marked ignore"
    if _are_codes(source.text, cells):
        return "Names or codes"
    if len(cells) == 1 and cells[0] in _YEARS and not labels.resembled_field(source.text):
        return "A year"
    return "A total" if labels.is_total(source.text) and _are_totals(amounts_of(cells), flows) else ""


def _are_codes(text: str, cells: list[Cell]) -> bool:
    if not text:
        return len(cells) > 2 and cells == list(range(1, len(cells) + 1))
    is_in_a_title = len(cells) == 1 and (labels.is_identifier(text) or labels.worded(text) in NAMING)
    return is_in_a_title or bool(harmless_header(text))


def _are_totals(amounts: list[float], flows: list[Source]) -> bool:
    totals = [sum(amounts_of([record.spot.cell for record in flow.records])) for flow in flows]
    return all(any(is_same_amount(amount, total) for total in totals) for amount in amounts)


def doubt_stranded_labels(
    sheet: SheetCells, texts: list[Spot], given: Collection[Field], messages: Messages
) -> None:
    """A cost or a rule with its value in the same cell, or with words beside it that no list took."""
    for spot in texts:
        together = _LABEL_AND_VALUE.match(str(spot.cell))
        field = labels.field_named(together[1] if together else spot.cell)
        if not field or field.kind in (Kind.KEY, Kind.FLOW) or field in given:
            continue
        has_words = any(sheet.views[0].words(spot.row, spot.column + step) for step in (1, 2, 3))
        if together or (has_words and field.kind in (Kind.SERIES, Kind.SINGLE)):
            advice = "Put its value, alone, in the next cell, or remove it."
            messages.doubt(
                spot, f"{quoted(spot.cell)} was not read. {advice}", about_label(spot, IGNORE, stake=HIGH)
            )


def missing_headers(role: Field | None, sheet: SheetCells) -> Iterator[Diagnostic]:
    """For a sheet that is named for a table, but has none."""
    headers = {
        fields.ITEMS_SHEET: ("Item", ", and the costs or rules that differ by item"),
        fields.BREAKS_SHEET: ("From quantity", " and Unit price"),
        fields.TIERS_SHEET: ("From quantity", " and Unit cost"),
        fields.SUPPLIERS_SHEET: ("Supplier", ", and the terms that differ by supplier"),
    }
    number = next((spot for spot in sheet.free_cells() if is_value(spot.cell)), None)
    if role in headers and number:
        first, rest = headers[role]
        yield number.fault(
            f"These numbers have no headers that xlplan knows. Head them {first}{rest}; to keep your own "
            f"headers, {to_settle('Your label', first)}. If the sheet is no input, say "
            f'--read "{sheet.name}!=ignore".'
        )
