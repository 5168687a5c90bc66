"""The sheet What was read is also a form. This reads back what the user has filled in."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from xlplan.inputs.answers import Answer, Origin, loosely
from xlplan.inputs.cells import Cell
from xlplan.inputs.forecasts import Overrides
from xlplan.inputs.limits import GLANCE_ROWS, MAX_LABELS
from xlplan.inputs.parse.numbers import as_name, yes_or_no
from xlplan.inputs.spots import Spot

SHEET = "What was read"
CONFIRM_ALL = "Confirm all guesses"
TAKEN_AS, STANDING, READ_AS, KEY = "Taken as", "Standing", "Read as", "Key"
_ONE_COLUMN = ("demand", "period", "item")  # a column that the user names takes the place of a guessed one
_CELLS = re.compile(r".*!\$?[A-Z]*\$?\d+(?::\$?[A-Z]*\$?\d+)?")
_LEAST_OVERLAP = 0.6  # of a sheet's labels, for another sheet to be the same table under a new name

Rows = Iterable[tuple[int, Sequence[Cell]]]


class Line(NamedTuple):
    key: str
    taken_as: str
    standing: str
    answer: Spot


class Form(NamedTuple):
    lines: tuple[Line, ...] = ()
    confirms_all: bool = False
    overrides: Overrides | None = None  # from the sheet Forecast beside it

    def answers(self, origin: Origin) -> Iterator[Answer]:
        """An answer about certain cells does not carry over to another file, unless it locates a table."""
        changed = [line for line in self.lines if line.answer.cell not in ("", line.taken_as)]
        moved = {_role(line.key, as_name(line.answer.cell)) for line in changed} - {None}
        for line in self.lines:
            meaning = as_name(line.answer.cell)
            is_confirmed = self.confirms_all and line.standing == "guessed"
            if is_confirmed and not meaning and _role(line.key, line.taken_as) not in moved:
                meaning = line.taken_as
            answer = Answer(line.key, meaning, origin, line.answer)
            is_of_that_file = answer.is_first_period or (answer.says("ignore") and _CELLS.fullmatch(line.key))
            if meaning and not (origin is Origin.PREVIOUS and is_of_that_file):
                yield answer

    def renamed(self, tops: Mapping[str, Rows]) -> dict[str, str]:
        """For each sheet that is gone, the new one with the same labels. Exports often have a date in
        their name. `tops` gives the rows of each present sheet."""
        words: dict[str, set[str]] = defaultdict(set)
        for line in self.lines:
            sheet, mark, label = line.key.partition("!")
            if mark and label and ": " not in label and not _CELLS.fullmatch(line.key):
                words[sheet].add(loosely(label))
        gone = [sheet for sheet in words if sheet not in tops]
        texts = {name: _texts(rows) for name, rows in tops.items() if gone and name not in words}
        names = {}
        for sheet in gone:
            overlap = {name: len(words[sheet] & own) / len(words[sheet]) for name, own in texts.items()}
            best = [name for name in overlap if overlap[name] == max(overlap.values()) >= _LEAST_OVERLAP]
            if len(best) == 1:
                names[sheet] = best[0]
        return names


def read_form(rows: Rows, sheet: str = SHEET) -> Form:
    """The tables are found by their headers, so the user may sort them or insert rows and columns."""
    lines: list[Line] = []
    confirms_all, columns = False, []
    for number, cells in islice(rows, MAX_LABELS):
        texts = [as_name(cell) for cell in cells]
        if {TAKEN_AS, STANDING, READ_AS, KEY} <= set(texts):
            columns = [texts.index(header) for header in (KEY, TAKEN_AS, STANDING, READ_AS)]
        elif CONFIRM_ALL in texts and not columns:
            confirms_all = any(map(yes_or_no, texts[texts.index(CONFIRM_ALL) + 1 :]))
        elif columns:
            key, taken_as, standing, answer = (texts[at] if at < len(texts) else "" for at in columns)
            if key:
                lines.append(Line(key, taken_as, standing, Spot(sheet, number - 1, columns[-1], answer)))
    return Form(tuple(lines), confirms_all)


def under_its_new_name(key: str, names: Mapping[str, str]) -> str:
    sheet, mark, rest = key.partition("!")
    return f"{names[sheet]}!{rest}" if mark and sheet in names else key


def _role(key: str, meaning: str) -> tuple[str, str] | None:
    sheet, mark, label = key.partition("!")
    name = meaning.partition(" ")[0].casefold()
    return (sheet, name) if mark and ": " not in label and name in _ONE_COLUMN else None


def _texts(rows: Rows) -> set[str]:
    return {
        loosely(cell) for _, cells in islice(rows, GLANCE_ROWS) for cell in cells if isinstance(cell, str)
    }
