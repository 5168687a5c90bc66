"""Find the lines of the What if sheet: each names a parameter, and then the values to try."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text, is_value, yes_or_no
from xlplan.inputs.records import Question
from xlplan.inputs.sheet_cells import SheetCells, View
from xlplan.inputs.spots import Spot

_LIST_MARK = re.compile(r"\s*;\s*|,\s+")


def find_questions(sheet: SheetCells, is_its_sheet: bool) -> list[Question]:
    """Claim the lines of the What if sheet or, on another sheet, those under a title What if."""
    free = list(islice(sheet.free_texts(), 5_000))
    if not is_its_sheet:
        free = _under_the_title(sheet, free)
    by_view = [list(_questions(view, free[:500])) for view in sheet.views]
    questions = max(by_view, key=lambda found: sum(len(q.values) for q in found if _varied(q.head.cell)))
    for head, values in questions:
        for spot in (head, *values):
            sheet.views[0].claim(spot.row, spot.column)
    return [question for question in questions if not labels.is_ignored(question.head.cell)]


def _under_the_title(sheet: SheetCells, free: list[Spot]) -> list[Spot]:
    title = next((spot for spot in free if labels.titled(spot.cell) is fields.WHAT_IF_SHEET), None)
    if title is None:
        return []
    last = title.row + 1
    while any(sheet.get(last + 1, title.column + step) is not None for step in (0, 1)):
        last += 1
    return [spot for spot in free if title.row < spot.row <= last and spot.column >= title.column]


def _questions(view: View, texts: list[Spot]) -> Iterator[Question]:
    """What follows a parameter's name on its line is a value or a remark, never another question."""
    taken = set()
    for row, column in sorted(view.at(spot.row, spot.column) for spot in texts):
        if row not in taken and (question := _question(view, row, column)):
            taken.add(row)
            yield question


def _question(view: View, row: int, column: int) -> Question | None:
    head = view.spot(row, column)
    if labels.field_named(head.cell) in (fields.PARAMETER, fields.VALUE):
        return None
    values = _values_along(view, row, column, takes_words=_varied(head.cell) in fields.YES_OR_NO)
    while values and view.get(row + 1, column) is None and is_value(view.get(row + 1, column + 1)):
        row += 1  # one value to a line, and the label only on the first
        values.append(view.spot(row, column + 1))
    return Question(head, values) if values else None


def _values_along(view: View, row: int, column: int, takes_words: bool) -> list[Spot]:
    values: list[Spot] = []
    at, blanks = column + 1, 0
    while blanks <= 3 and not view.is_claimed(row, at):
        spot = view.spot(row, at)
        if found := _values_in(spot, takes_words):
            values += found
        elif _varied(spot.cell) and not labels.symbol(spot.cell):
            break
        elif values and spot.cell is not None and is_value(view.get(row, at + 1)):
            values.append(spot)  # among the numbers, so it is a bad one; after them it is a remark
        at += 1
        blanks = blanks + 1 if spot.cell is None else 0
    return values


def _values_in(spot: Spot, takes_words: bool) -> list[Spot]:
    parts = _LIST_MARK.split(as_text(spot.cell))
    if len(parts) > 1 and all(map(is_value, parts)):
        return [spot._replace(cell=part) for part in parts]
    return [spot] if is_value(spot.cell) or (takes_words and yes_or_no(spot.cell) is not None) else []


def _varied(cell: Cell) -> Field | None:
    field = labels.field_named(cell)
    return field if field and field.kind is not Kind.KEY else None
