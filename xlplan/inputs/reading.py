"""What the reader found in a workbook, or what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.fingerprint import Fingerprint
from xlplan.inputs.map import IGNORE, Map
from xlplan.model.diagnostic import Cells, Diagnostic, Severity
from xlplan.model.instance import Item
from xlplan.model.what_if import WhatIf

if TYPE_CHECKING:
    from xlplan.inputs.forecasts import Forecasts

File = tuple[bytes, str]  # its content and its name


class Fault(Diagnostic):
    def __init__(
        self, message: str, sheet: str | None = None, cell: str | None = None, code: str = "bad_input"
    ) -> None:
        super().__init__(code, Severity.ERROR, message, Cells(sheet or None, cell))


class Doubt(Diagnostic):
    """The message quotes the words, says what was assumed, and says how to settle it."""

    def __init__(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        super().__init__("reading", Severity.DOUBT, message, Cells(sheet or None, cell))


@dataclass(frozen=True)
class ReadOptions:
    """What the user says from outside the workbook. It wins over the workbook and over every guess."""

    labels: tuple[tuple[str, str], ...] = ()  # (their label, ours or "ignore")
    period_length: str | None = None  # day, week, month or quarter
    accept: bool = False  # confirms this run's guesses
    previous: File | None = None  # a solved workbook, whose answers hold where no others are given
    more_files: tuple[File, ...] = ()  # their tables are read as if they were further sheets
    forecast: int | None = None  # the rows are history, and this many periods are forecast; 0 says not
    needs_costs: bool = True  # otherwise only the map and the quantities are wanted


NO_OPTIONS = ReadOptions()


class InputError(Exception):
    """Nothing in the input can be solved as it stands."""

    def __init__(self, faults: Iterable[Diagnostic], map: Map = ()) -> None:
        self.faults = tuple(faults)
        self.map = map  # as far as the reader got
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class Quantities(NamedTuple):
    """An item's, by period."""

    demand: list[float]
    returns: list[float]


@dataclass(frozen=True)
class Reading:
    items: tuple[Item, ...]
    warnings: tuple[str, ...] = ()  # about the workbook as a whole
    time_limit: float | None = None
    network: tuple[int, int] | None = None  # the (u, v) whose Figure 2 is wanted
    what_ifs: tuple[WhatIf, ...] = ()
    doubts: tuple[Diagnostic, ...] = ()  # like ones are merged, so that 200 items give one line
    source: str | None = None  # the file's name, which the door fills in
    currency: str | None = None  # as the input gave it, such as € or USD
    period_length: str | None = None  # day, week, month or quarter, where it is known
    total_time_limit: float | None = None
    map: Map = ()
    periods: tuple[Cell, ...] = ()
    quantities: tuple[Quantities, ...] = ()  # in the order of the items, where no costs were needed
    forecasts: Forecasts | None = None
    fingerprints: tuple[Fingerprint, ...] = ()  # of the input sheets, which the door fills in

    @property
    def sheets(self) -> set[str]:
        """The names of the sheets that were read."""
        places = [entry.cells for entry in self.map if entry.taken_as != IGNORE and entry.cells]
        return {place.rpartition("!")[0] or place for place in places}
