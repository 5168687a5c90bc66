"""Dates from and to, as the periods whose first day lies between them."""

from __future__ import annotations

import datetime
import math
from typing import NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field
from xlplan.inputs.parse.dates import places
from xlplan.inputs.parse.numbers import quoted, says_nothing
from xlplan.inputs.read.item_cells import ItemCells
from xlplan.inputs.records import AFTER, BEFORE, Group, Record
from xlplan.inputs.spots import Spot


class Span(NamedTuple):
    """Both ends count. An end that is not given, or is beyond the plan, is infinite."""

    first: float  # period, from 0
    last: float
    first_day: float  # ordinal; NaN where the cell is no date
    last_day: float
    spot: Spot

    def covers(self, period: int) -> bool:
        return self.first <= period <= self.last

    def distance(self, period: int) -> float:
        return max(self.first - period, period - self.last, 0)

    def overlaps(self, other: Span) -> bool:
        if any(map(math.isnan, (self.first_day, self.last_day, other.first_day, other.last_day))):
            last = min(self.last, other.last)
            return max(self.first, other.first, 0) <= last and max(self.first, other.first) < math.inf
        return max(self.first_day, other.first_day) <= min(self.last_day, other.last_day)


def span_of(cells: ItemCells, group: Group, row: Record, ends: tuple[Field, Field]) -> Span | None:
    """None if the row has neither date, or has a fault."""
    start, end = (filled(group.detail(field, row)) for field in ends)
    if not (spot := start or end):
        return None
    first = _period(cells, start, ends[0]) if start else -math.inf
    last = _period(cells, end, ends[1]) if end else math.inf
    first_day, last_day = _day(start.cell) if start else -math.inf, _day(end.cell) if end else math.inf
    if math.isnan(first) or math.isnan(last):
        return None
    if start and end and (last_day < first_day or last < first):
        message = f"{ends[1].label} is {quoted(end.cell)}; it must not be before {quoted(start.cell)}."
        cells.faults.append(end.fault(message))
        return None
    days = cells.shared.calendar.first_days
    if days and math.isfinite(first) and first_day > days[int(first)].toordinal():
        first += 1
    return Span(first, last, first_day, last_day, spot)


def filled(spot: Spot | None) -> Spot | None:
    return spot if spot and spot.cell is not None and not says_nothing(spot.cell) else None


def _period(cells: ItemCells, spot: Spot, field: Field) -> float:
    calendar = cells.shared.calendar
    at = calendar.index_of(spot.cell)
    if at is None and calendar.labels:
        example = quoted(calendar.labels[0])
        message = f"{field.label} is {quoted(spot.cell)}; write it as the periods are, such as {example}."
        cells.faults.append(spot.fault(message))
    return math.nan if at is None else {BEFORE: -math.inf, AFTER: math.inf}.get(at, at)


def _day(cell: Cell) -> float:
    if isinstance(cell, datetime.date):
        return cell.toordinal()
    days = {day for form, day in places(cell).items() if form.kind == "date"}
    return days.pop() if len(days) == 1 else math.nan
