"""The user's word on what the input means: from --read, What was read, Labels and an earlier workbook."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from enum import IntEnum
from itertools import islice
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, Workbook
from xlplan.inputs.fields import Field
from xlplan.inputs.forecasts import Overrides
from xlplan.inputs.limits import MAX_LABELS
from xlplan.inputs.map import IGNORE, PERIOD_LENGTHS, PLAIN_ANSWERS
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, as_text, quoted
from xlplan.inputs.reading import Fault
from xlplan.inputs.spots import Spot
from xlplan.model.diagnostic import Diagnostic

_HEADER_KEYS = [labels.name_key(header) for header in fields.LABELS_HEADERS]
_FACTOR = re.compile(r"(?:^|\s)([x×*/÷])\s*(-?\d+(?:\.\d+)?)$")


class Origin(IntEnum):
    """Of two answers to one question, the one from the earlier origin wins."""

    OPTION = 0
    FORM = 1
    LABELS = 2
    PREVIOUS = 3


class Answer(NamedTuple):
    key: str  # a label, a sheet's name, or the key of an entry of the map
    meaning: str
    origin: Origin = Origin.OPTION
    spot: Spot | None = None  # of the meaning

    @property
    def name(self) -> str:
        """The meaning without its factor."""
        return _FACTOR.sub("", self.meaning).strip()

    @property
    def factor(self) -> float:
        """The 1000 of "Demand × 1000", or the 1/12 of "Unit price / 12"."""
        match = _FACTOR.search(self.meaning)
        if not match or not float(match[2]):
            return float(not match)
        return 1 / float(match[2]) if match[1] in "/÷" else float(match[2])

    @property
    def field(self) -> Field | None:
        if self.says(IGNORE):
            return fields.IGNORE
        if self.is_plain:
            return None
        return labels.field_named(self.name) or labels.named_among(self.name, tuple(fields.DETAILS))

    @property
    def is_plain(self) -> bool:
        return self.meaning.casefold() in PLAIN_ANSWERS or self._is_a_length

    @property
    def _is_a_length(self) -> bool:
        """Elsewhere, week is a name of the Period."""
        is_about_it = loosely(self.key) == fields.PERIOD_LENGTH.label.casefold()
        return is_about_it and self.meaning.casefold() in PERIOD_LENGTHS

    @property
    def is_deliberate(self) -> bool:
        """Typed for this run or on Labels, rather than kept from an earlier solve."""
        return self.origin in (Origin.OPTION, Origin.LABELS)

    @property
    def is_first_period(self) -> bool:
        """Its meaning is a period, and holds for one week only."""
        return loosely(self.key) == fields.FIRST_PERIOD.label.casefold() and not self.field

    @property
    def is_forecast_periods(self) -> bool:
        """Its meaning is a number."""
        return loosely(self.key) == fields.FORECAST_PERIODS.label.casefold() and not self.field

    def says(self, meaning: str) -> bool:
        return self.name.casefold() == meaning.casefold() or self.meaning.casefold() == meaning.casefold()

    def fault(self, complaint: str) -> Diagnostic:
        if self.spot:
            return self.spot.fault(complaint)
        return Fault(f'In --read "{self.key}={self.meaning}", {complaint}')


def is_labels_sheet(name: str) -> bool:
    return labels.name_key(name) == labels.name_key(fields.LABELS_SHEET.label)


def answers_on(workbook: Workbook, name: str) -> Iterator[Answer]:
    """The rows under the headers Your label and Read as."""
    columns: list[int] = []
    for number, cells in islice(workbook.rows(name), MAX_LABELS):
        if not columns:
            keys = [labels.name_key(as_text(cell)) for cell in cells]
            columns = [keys.index(key) for key in _HEADER_KEYS] if set(_HEADER_KEYS) <= set(keys) else []
            continue
        label, meaning = (as_name(cells[at]) if at < len(cells) else "" for at in columns)
        if label and meaning:
            yield Answer(label, meaning, Origin.LABELS, Spot(name, number - 1, columns[1], meaning))


def labels_sheet_answers(workbook: Workbook, is_costs_file: bool = False) -> list[Answer]:
    """A CSV file of costs has only one sheet, so its answers may stand there."""
    names = list(workbook.sheet_names())
    if not (is_costs_file and len(names) == 1):
        names = [name for name in names if is_labels_sheet(name)]
    return [answer for name in names for answer in answers_on(workbook, name)]


class Answers:
    def __init__(
        self, answers: Iterable[Answer] = (), sheets: Collection[str] = (), settled: Collection[str] = ()
    ) -> None:
        """Of two answers with one key and one origin, the first wins.

        `settled` are the keys that an earlier form did not have to guess.
        """
        self.settled, self.used = settled, set[str]()
        self.all: list[Answer] = []
        self.faults: list[Diagnostic] = []
        self.sheets = sheets
        self.overrides: Overrides = {}  # of a forecast
        self._exact: dict[str, Answer] = {}
        self._loose: dict[str, Answer] = {}
        for answer in sorted(answers, key=lambda each: each.origin):
            if _is_understood(answer):
                self._add(answer)
            else:
                self.faults.append(_unknown_meaning(answer))

    def _add(self, answer: Answer) -> None:
        first = self._exact.setdefault(as_text(answer.key), answer)
        if first is answer:
            self._loose.setdefault(loosely(answer.key), answer)
            self.all.append(answer)
        elif first.spot and answer.spot and _contradict(first, answer):
            self.faults.append(
                answer.fault(f"{quoted(answer.key)} is also in row {first.spot.row + 1}; keep one of them.")
            )

    def to(self, *keys: Cell) -> Answer | None:
        """The answer under any of these keys, of which the first is the most specific.

        Case matters only between two answers that differ in nothing else, such as h and H.
        """
        if not self.all:
            return None
        found = (self._exact.get(as_text(key)) or self._loose.get(loosely(key)) for key in keys)
        answers = list(filter(None, found))
        self.used.update(answer.key for answer in answers)
        return min(answers, key=lambda answer: answer.origin, default=None)

    def forget(self, key: str) -> None:
        self.all = [answer for answer in self.all if answer.key != key]
        self._exact.pop(as_text(key), None)
        self._loose.pop(loosely(key), None)

    def on_sheet(self, name: str) -> Iterator[tuple[str, Answer]]:
        """Those for this sheet alone, each with what follows the sheet's name in its key."""
        start = f"{name}!".casefold()
        for answer in self.all:
            if answer.key.casefold().startswith(start):
                yield answer.key[len(start) :].strip(), answer


def loosely(text: Cell) -> str:
    return as_text(text).casefold().rstrip(": ")


def _contradict(one: Answer, other: Answer) -> bool:
    is_one_sheet = one.spot and other.spot and one.spot.sheet == other.spot.sheet
    return bool(is_one_sheet) and one.origin == other.origin and not one.says(other.meaning)


def _is_understood(answer: Answer) -> bool:
    if answer.is_first_period or answer.is_forecast_periods:
        return True
    is_only_a_factor = not answer.name
    is_known = answer.is_plain or answer.field or labels.titled(answer.meaning) or is_only_a_factor
    return bool(is_known and answer.factor)


def _unknown_meaning(answer: Answer) -> Diagnostic:
    slip = labels.misspelt_field(answer.meaning)
    advice = f"did you mean {slip.label}?" if slip else "give one such as Demand, a sheet's name, or ignore."
    return answer.fault(f"{quoted(answer.meaning)} is not a label that xlplan knows; {advice}")
