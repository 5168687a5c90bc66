"""Lay the user's answers over a sheet's cells, before anything is guessed from them."""

from __future__ import annotations

import re

from xlplan.inputs import fields
from xlplan.inputs.answers import Answer, Answers, Origin
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import HEADER, IGNORE
from xlplan.inputs.messages import HIGH, Ask, Messages, check
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Labelled
from xlplan.inputs.parse.numbers import as_name, as_text, is_value
from xlplan.inputs.parse.units import telling_phrases, wording
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.sheets.sheet import Area

_RANGE = re.compile(r"(?i)\$?([A-Z]{1,3})?\$?(\d+)?:\$?([A-Z]{1,3})?\$?(\d+)?")
_ROW = re.compile(r"(?i)row (\d+)")
_COLUMN = re.compile(r"(?i)column ([A-Z]{1,3})")
_FAR = 2**30


def mark(sheet: SheetCells, answers: Answers) -> None:
    """Cut the sheet to the ranges that the user names, and make each cell they explain a `Labelled` one."""
    if not answers.all:
        return
    sheet.keep_whole()
    for answer in answers.all:
        if answer.origin is Origin.LABELS and answer.spot and answer.spot.sheet == sheet.name:
            sheet.rows.pop(answer.spot.row, None)  # in a CSV file, beside the costs
            sheet.whole.pop(answer.spot.row, None)
    _crop(sheet, answers)
    if any(answer.field for answer in answers.all):
        _mark_labels(sheet, answers)
    _mark_columns(sheet, answers)


def area_named(words: str) -> Area | None:
    """Such as A5:F200, A5:F, 7:9 or "row 5"."""
    if row := _ROW.fullmatch(words):
        words = f"{row[1]}:{row[1]}"
    match = _RANGE.fullmatch(words)
    if not match or words == ":":
        return None
    left, top, right, bottom = match.groups()
    return Area(
        int(top or 1) - 1, _index(left or "A"), int(bottom or _FAR) - 1, _index(right) if right else _FAR
    )


def _index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _crop(sheet: SheetCells, answers: Answers) -> None:
    named = [(area, answer) for words, answer in answers.on_sheet(sheet.name) if (area := area_named(words))]
    if named:
        dropped = [area for area, answer in named if answer.says(IGNORE)]
        kept = [_table_area(area, answer) for area, answer in named if not answer.says(IGNORE)]
        sheet.header_row = min((area.top for area in kept), default=None)
        cut = ((row, _cut(row, cells, kept, dropped)) for row, cells in sheet.rows.items())
        sheet.rows = {row: cells for row, cells in cut if cells.count(None) < len(cells)}


def _table_area(area: Area, answer: Answer) -> Area:
    return area._replace(bottom=_FAR) if answer.says(HEADER) else area


def _cut(row: int, cells: list[Cell], kept: list[Area], dropped: list[Area]) -> list[Cell]:
    def stays(column: int) -> bool:
        is_kept = not kept or any(_holds(area, row, column) for area in kept)
        return is_kept and not any(_holds(area, row, column) for area in dropped)

    return [cell if stays(at) else None for at, cell in enumerate(cells)]


def _holds(area: Area, row: int, column: int) -> bool:
    return area.top <= row <= area.bottom and area.left <= column <= area.right


def doubt_outgrown_ranges(sheet: SheetCells, messages: Messages) -> None:
    """Next week's export is longer, and the range that was named for this one would cut it short."""
    for words, answer in messages.answers.on_sheet(sheet.name):
        if not (area := area_named(words)):
            continue
        messages.know(Ask((answer.key,), "table", words, answer.meaning), f"{sheet.name}!{words}")
        beneath = sheet.whole.get(area.bottom + 1, [])[area.left : area.right + 1]
        is_table = not (answer.says(IGNORE) or answer.says(HEADER))
        if is_table and any(map(is_value, beneath)) and area.bottom + 1 not in sheet.rows:
            spot = sheet.views[0].spot(area.bottom + 1, area.left)
            message = (
                f"The table goes on beneath the range {words}, and the rest was not read. A range with no "
                f"last row, such as {words.rstrip('0123456789')}, grows with the table."
            )
            messages.doubt(
                spot, message, check("Rows beneath a range", f"{words} of {len(sheet.whole)}", stake=HIGH)
            )


def _mark_labels(sheet: SheetCells, answers: Answers) -> None:
    words = (answer.key.rpartition("!")[2] for answer in answers.all if answer.field)
    has_numbers = any(is_value(each) or each[:1].isdigit() for each in words)
    marked: dict[Cell, Labelled | None] = {}
    for row, cells in sheet.rows.items():
        for column, cell in enumerate(cells):
            if cell is None or not (has_numbers or isinstance(cell, str)):
                continue
            if cell not in marked:
                marked[cell] = _labelled(cell, sheet, answers)
            if (label := marked[cell]) and _may_stand_at(label, sheet, row, column):
                cells[column] = label
                sheet.has_labelled = True


def _may_stand_at(label: Labelled, sheet: SheetCells, row: int, column: int) -> bool:
    if is_value(str(label)):  # a header may be a number, such as a year; in a column it is an amount
        return not is_value(sheet.get(row - 1, column))
    if labels.field_named(str(label)) is fields.VALUE and label.meaning is not fields.IGNORE:
        heads_a_list = any(labels.worded(cell) is fields.PARAMETER for cell in sheet.rows[row])
        beneath = (labels.worded(sheet.get(row + down, column - 1)) for down in (1, 2, 3))
        return not heads_a_list and not any(field and field.is_money for field in beneath)
    return True


def _labelled(cell: Cell, sheet: SheetCells, answers: Answers) -> Labelled | None:
    own_key = f"{sheet.name}!{as_text(cell)}"
    answer = answers.to(own_key, cell)
    if answer and answer is not answers.to(own_key) and _is_meant_elsewhere(answer, cell, sheet, answers):
        answer = answers.to(own_key)
    return _as_answered(as_name(cell), answer) if answer else None


def _is_meant_elsewhere(answer: Answer, cell: Cell, sheet: SheetCells, answers: Answers) -> bool:
    """Whether an answer that names no sheet makes no sense for this cell."""
    if answer.key in answers.sheets and (answer.key != as_name(cell) or _names_a_sheet(answer)):
        return True
    has_its_own = sheet.quantity and labels.quantity_label(as_name(cell), sheet.quantity).field
    return bool(has_its_own) and answer.field is fields.DEMAND and sheet.quantity is not fields.DEMAND


def _names_a_sheet(answer: Answer) -> bool:
    return any(answer.says(each.label) for each in fields.SHEETS)


def _as_answered(text: str, answer: Answer) -> Labelled | None:
    if not (field := answer.field):
        return None
    label = Labelled(text)
    label.meaning, label.factor = field, answer.factor
    if field is fields.DEMAND and answer.factor < 0:
        label.meaning = fields.RECEIVED
    label.is_deliberate = answer.is_deliberate
    said = labels.read_label(answer.name).words
    label.words = f"{said} {_units_in(text, field, said)}".strip()
    return label


def _units_in(label: str, field: Field, said: str) -> str:
    """The user's word settles what is unknown in a label, but "per year" still has to be converted."""
    phrases = [*telling_phrases(label), *map(wording, re.findall(r"[(\[](.*?)[)\]]", label))]
    phrases.append(wording(labels.read_label(label).words if field.kind is not Kind.SINGLE else label))
    given, units = wording(said), []
    if not (given.time or given.clock):
        units += [unit for each in phrases for unit in (each.unit_of_time, each.clock)]
    if field.is_money and not given.currency:
        units += [each.currency for each in phrases]
    if field.takes_percent and "%" in label and not said:
        units.append("%")
    return " ".join(dict.fromkeys(filter(None, units)))


def _mark_columns(sheet: SheetCells, answers: Answers) -> None:
    """A column that is named by its letter gets a header. So does a table that has no row of them."""
    for words, answer in answers.on_sheet(sheet.name):
        match = _COLUMN.fullmatch(words)
        if match and not answer.says(IGNORE) and sheet.rows:
            answers.used.add(answer.key)
            row, column = sheet.top_of_table(), _index(match[1])
            if label := _as_answered(words, answer):
                sheet.put(row, column, label)
