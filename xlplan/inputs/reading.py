"""What the reader found in a workbook, or what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from xlplan.inputs.fingerprint import Fingerprint
from xlplan.inputs.map import IGNORE, Map
from xlplan.model.problem import Problem
from xlplan.model.what_if import WhatIf

File = tuple[bytes, str]  # its content and its name


@dataclass(frozen=True)
class Fault:
    message: str  # what was found and what would be right
    sheet: str | None = None
    cell: str | None = None  # such as B3

    @property
    def place(self) -> str:
        return "!".join(part for part in (self.sheet, self.cell) if part)

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


@dataclass(frozen=True)
class Doubt(Fault):
    """Something that the reader could not account for. The plan is optimal only for the input as read.

    The message quotes the words, says what was assumed, and says how to settle it.
    """


@dataclass(frozen=True)
class Account:
    """A row of the sheet `What was read`."""

    words: str  # the user's own
    cells: str  # such as Periods!B5:B8
    taken_as: str  # our label, or why it was not read
    value: float | str | None = None  # the value, or the total of many
    conversion: str | None = None


@dataclass(frozen=True)
class Preview:
    """The top of a table with a label in question, so that a door can ask the user what each header means."""

    sheet: str
    headers: tuple[str, ...]  # as `ReadOptions.labels` would name them
    taken_as: tuple[str | None, ...]  # our label for each header, or None where it was not read
    rows: tuple[tuple[str, ...], ...]  # the first few, as text


@dataclass(frozen=True)
class ReadOptions:
    """What the user says from outside the workbook. It wins over the workbook and over every guess."""

    labels: tuple[tuple[str, str], ...] = ()  # (their label, ours or "ignore")
    period_length: str | None = None  # day, week, month or quarter
    accept: bool = False  # confirms this run's guesses
    previous: File | None = None  # a solved workbook, whose answers hold where no others are given
    more_files: tuple[File, ...] = ()  # their tables are read as if they were further sheets


NO_OPTIONS = ReadOptions()


class InputError(Exception):
    """Nothing in the input can be solved as it stands."""

    def __init__(self, faults: Iterable[Fault], previews: Iterable[Preview] = (), map: Map = ()) -> None:
        self.faults = tuple(faults)
        self.previews = tuple(previews)
        self.map = map  # as far as the reader got
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


@dataclass(frozen=True)
class Item:
    name: str | None  # None in a workbook without an Item column
    problem: Problem | None  # None when it has faults, which do not stop the other items
    faults: tuple[Fault, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Reading:
    items: tuple[Item, ...]
    warnings: tuple[str, ...] = ()  # about the workbook as a whole
    time_limit: float | None = None
    network: tuple[int, int] | None = None  # the (u, v) whose Figure 2 is wanted
    what_ifs: tuple[WhatIf, ...] = ()
    doubts: tuple[Doubt, ...] = ()  # like ones are merged, so that 200 items give one line
    read: tuple[Account, ...] = ()
    not_read: tuple[Account, ...] = ()
    previews: tuple[Preview, ...] = ()
    source: str | None = None  # the file's name, which the door fills in
    currency: str | None = None  # as the input gave it, such as € or USD
    period_length: str | None = None  # day, week, month or quarter, where it is known
    total_time_limit: float | None = None
    map: Map = ()
    fingerprints: tuple[Fingerprint, ...] = ()  # of the input sheets, which the door fills in

    @property
    def sheets(self) -> set[str]:
        """The names of the sheets that were read."""
        places = [entry.cells for entry in self.map if entry.taken_as != IGNORE]
        places += [account.cells for account in self.read]
        return {place.rpartition("!")[0] or place for place in places}
