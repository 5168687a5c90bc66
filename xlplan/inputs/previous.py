"""The previous plan, read back from the sheets Schedule and Orders of a solved workbook.

The sheets are the record, and not a hidden part of the file, since every spreadsheet program keeps them.
"""

from __future__ import annotations

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.parse.dates import DATE, place
from xlplan.inputs.parse.numbers import as_name
from xlplan.inputs.records import code
from xlplan.inputs.spots import Spot
from xlplan.model.notation import label_text
from xlplan.model.weekly import Lot, PreviousPeriod, PreviousPlan

SCHEDULE, ORDERS = "Schedule", "Orders"  # the sheets' roles
IS_REPAIR = {"Buy": False, "Remanufacture": True}  # by the word under Action

Rows = Iterable[tuple[int, Sequence[Cell]]]
_Line = Mapping[Cell, Cell]  # a row's cells, by header

_FIGURES = ("Demand", "Returns", "Receipts", "Finished stock (I)", "Used stock (Y)", "Safety stock")
_LOT_STATES = ("now", "later", "placed")


class Solved(NamedTuple):
    """A solved workbook's lines, by each item's `code`."""

    periods: dict[str | None, list[_Line]]
    orders: dict[str | None, list[_Line]]
    file: str | None  # None for the workbook's own results

    @property
    def is_own(self) -> bool:
        return self.file is None

    @property
    def place(self) -> Spot:
        """Where its orders start."""
        return Spot(ORDERS if self.is_own else f"[{self.file}]{ORDERS}", 0, 0, None)

    @classmethod
    def of(cls, schedule: Rows, orders: Rows, file: str | None = None) -> Solved:
        periods = [line for line in _lines(schedule, "Period", "Demand") if not _is_total(line)]
        lots = [line for line in _lines(orders, "Action", "Quantity") if line.get("Action") in IS_REPAIR]
        return cls(_by_item(periods), _by_item(lots), file)

    def names(self) -> dict[str | None, str]:
        return {item: as_name(lines[0].get("Item")) for item, lines in self.periods.items()}

    def passed(self, labels: Sequence[object]) -> int | None:
        """How many of its periods are before the first of `labels`. None if the calendars do not agree."""
        old, new = self._labels(), [_text(label) for label in labels]
        for shift in chain(range(len(old)), range(-1, -len(new), -1)):
            if all(
                one == other for one, other in zip(old[max(shift, 0) :], new[max(-shift, 0) :], strict=False)
            ):
                return shift
        return None

    def plan(self, item: str | None, passed: int, suppliers: Iterable[str]) -> PreviousPlan:
        """`suppliers` are the item's present ones, whose spelling the lots take."""
        index = {label: at - passed for at, label in reversed(list(enumerate(self._labels())))}
        spelling = {code(name): name for name in suppliers}
        lots = []
        for line in self.orders.get(item, ()):
            arrival = index.get(_text(line.get("In stock by") or line.get("Due")))
            if arrival is None or line.get("To do", "now") not in _LOT_STATES:
                continue
            supplier = as_name(line.get("Supplier")) or None
            lots.append(
                Lot(
                    is_repair=IS_REPAIR[str(line["Action"])],
                    supplier=spelling.get(code(supplier), supplier),
                    quantity=_number(line.get("Quantity")),
                    arrival=arrival,
                    start=index.get(_text(line.get("When")), min(-1, -1 - passed)),
                )
            )
        figures = ([line.get(header, 0) for header in _FIGURES] for line in self.periods.get(item, ()))
        periods = tuple(PreviousPeriod(*map(_number, cells)) for cells in figures)
        return PreviousPlan(tuple(lot for lot in lots if lot.quantity > 0), periods, passed, self.is_own)

    def _labels(self) -> list[str]:
        return [_text(line["Period"]) for line in next(iter(self.periods.values()), ())]


def _lines(rows: Rows, *headers: str) -> Iterator[_Line]:
    header: Sequence[Cell] = ()
    for _, cells in rows:
        if header:
            yield dict(zip(header, cells, strict=False))
        elif all(name in cells for name in headers):
            header = cells


def _is_total(line: _Line) -> bool:
    return line.get("Period") in (None, "", "Total")


def _by_item(lines: list[_Line]) -> dict[str | None, list[_Line]]:
    grouped = defaultdict(list)
    for line in lines:
        grouped[code(line.get("Item"))].append(line)
    return dict(grouped)


def _number(cell: Cell) -> float:
    """NaN for a formula that a program has saved without its value."""
    return float(cell) if isinstance(cell, int | float) else math.nan


def _text(label: object) -> str:
    """A date is the same period with or without its format."""
    if isinstance(label, int | float) and (day := place(label, DATE)):
        return datetime.date.fromordinal(day).isoformat()
    return label_text(label)
