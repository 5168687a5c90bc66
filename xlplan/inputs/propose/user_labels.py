"""The user's last word on what a label means: the sheet Labels, and --read."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, Workbook
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_LABELS
from xlplan.inputs.messages import Spot
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Labelled
from xlplan.inputs.parse.numbers import as_name, as_text, is_value, quoted
from xlplan.inputs.parse.units import telling_phrases, wording
from xlplan.inputs.propose.sheet_cells import SheetCells
from xlplan.inputs.reading import Fault

_HEADER_KEYS = [labels.name_key(header) for header in fields.LABELS_HEADERS]


class Entry(NamedTuple):
    label: str
    meaning: str
    spot: Spot | None = None  # of the meaning; None for --read


def is_labels_sheet(name: str) -> bool:
    return labels.name_key(name) == labels.name_key(fields.LABELS_SHEET.label)


def entries_in(workbook: Workbook, name: str) -> list[Entry]:
    """The rows under the headers Your label and Read as."""
    entries: list[Entry] = []
    columns: list[int] = []
    for number, cells in islice(workbook.rows(name), MAX_LABELS):
        if not columns:
            keys = [labels.name_key(as_text(cell)) for cell in cells]
            columns = [keys.index(key) for key in _HEADER_KEYS] if set(_HEADER_KEYS) <= set(keys) else []
            continue
        label, meaning = (as_name(cells[at]) if at < len(cells) else "" for at in columns)
        if label and meaning:
            entries.append(Entry(label, meaning, Spot(name, number - 1, columns[1], meaning)))
    return entries


class UserLabels:
    def __init__(self, entries: Iterable[Entry]) -> None:
        """Of two entries for one label, the first wins."""
        self.entries: list[Entry] = []
        self.faults: list[Fault] = []
        self._exact: dict[str, Entry] = {}
        self._loose: dict[str, Entry] = {}
        for entry in entries:
            if not (_field(entry.meaning) or labels.titled(entry.meaning)):
                self.faults.append(_unknown_meaning(entry))
            elif (first := self._exact.setdefault(as_text(entry.label), entry)) is entry:
                self._loose.setdefault(_loosely(entry.label), entry)
                self.entries.append(entry)
            elif first.meaning.casefold() == entry.meaning.casefold():
                continue
            elif first.spot and entry.spot and first.spot.sheet == entry.spot.sheet:
                message = f"{quoted(entry.label)} is also in row {first.spot.row + 1}; keep one of them."
                self.faults.append(entry.spot.fault(message))

    def meaning_of(self, text: Cell) -> str | None:
        """Case matters only between two entries that differ in nothing else, such as h and H."""
        entry = self._exact.get(as_text(text)) or self._loose.get(_loosely(text))
        return entry.meaning if entry else None

    def mark(self, sheet: SheetCells) -> None:
        """Turn each cell that the user has explained into a `Labelled` one, and drop their own table."""
        if not self.entries:
            return
        for entry in self.entries:
            if entry.spot and entry.spot.sheet == sheet.name:  # in a CSV file, beside the costs
                sheet.rows.pop(entry.spot.row, None)
        has_numbers = any(is_value(entry.label) or entry.label[0].isdigit() for entry in self.entries)
        marked: dict[Cell, Labelled | None] = {}
        for row, cells in sheet.rows.items():
            for column, cell in enumerate(cells):
                if cell is None or not (has_numbers or isinstance(cell, str)):
                    continue
                if cell not in marked:
                    marked[cell] = self._labelled(cell)
                # A header may be a number, such as a year. The same number in a column is an amount.
                if marked[cell] and not (is_value(cell) and is_value(sheet.get(row - 1, column))):
                    cells[column] = marked[cell]
                    sheet.has_labelled = True

    def _labelled(self, cell: Cell) -> Labelled | None:
        meaning = self.meaning_of(cell)
        field = meaning and _field(meaning)
        if not meaning or not field:
            return None
        labelled = Labelled(as_name(cell))
        labelled.meaning = field
        labelled.words = labels.read_label(meaning).words or _units_in(labelled, field)
        return labelled


def _loosely(text: Cell) -> str:
    return as_text(text).casefold().rstrip(": ")


def _field(meaning: str) -> Field | None:
    if meaning.strip().casefold() == fields.IGNORE.label:
        return fields.IGNORE
    return labels.field_named(meaning)


def _units_in(label: str, field: Field) -> str:
    """The user's word settles what is unknown in a label, but "per year" still has to be converted."""
    said = [*telling_phrases(label), *map(wording, re.findall(r"[(\[](.*?)[)\]]", label))]
    units = [unit for each in said for unit in (each.unit_of_time, each.clock)]
    if field.is_money:
        units += [each.currency for each in said]
    if field.takes_percent and "%" in label:
        units.append("%")
    return " ".join(dict.fromkeys(filter(None, units)))


def _unknown_meaning(entry: Entry) -> Fault:
    slip = labels.misspelt_field(entry.meaning)
    advice = f"did you mean {slip.label}?" if slip else "give one such as Demand, a sheet's name, or ignore."
    message = f"{quoted(entry.meaning)} is not a label that xlplan knows; {advice}"
    if entry.spot:
        return entry.spot.fault(message)
    return Fault(f'In --read "{entry.label}={entry.meaning}", {message}')
