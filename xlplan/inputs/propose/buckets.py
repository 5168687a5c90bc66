"""How long a period is, and so which positions of a timeline fall into the same one."""

from __future__ import annotations

import datetime
import re
from bisect import bisect_right
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.map import EACH_ROW
from xlplan.inputs.parse.dates import time_unit
from xlplan.inputs.propose.timeline import Timeline

_MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
_DAYS_IN = {"day": 1.0, "working day": 7 / 5, "week": 7.0}
_IN_A_YEAR = {"day": 365, "working day": 260, "week": 52, "month": 12, "quarter": 4, "year": 1}
_DENSE = 0.8  # of all days must have a row, for each day to be a period


class Length(NamedTuple):
    unit: str
    times: int = 1

    def __str__(self) -> str:
        return self.unit if self.times == 1 else f"{self.times} {self.unit}s"

    def periods_in(self, unit: str) -> float:
        """How many periods one of that unit lasts."""
        if self.unit == "working day" and unit == "day":
            return 1 / self.times
        if self.unit in _DAYS_IN and unit in _DAYS_IN:
            return _DAYS_IN[unit] / _DAYS_IN[self.unit] / self.times
        return _IN_A_YEAR[self.unit] / _IN_A_YEAR[unit] / self.times


@dataclass
class Buckets:
    """Numbers the periods of a timeline in a row. The number of a period is its key."""

    line: Timeline
    unit: str | None
    first_weekday: int = 0
    days_a_week: int = 7
    is_loose: bool = False  # the dates are those of single orders, and do not name periods
    is_guess: bool = False
    is_reversed: bool = False  # the numbers count back in time
    edges: list[int] = field(default_factory=list)  # the first days of periods that differ in length

    def key(self, position: int) -> int:
        if not self.line.is_of_days:
            return -position if self.is_reversed else position
        if self.edges:
            return bisect_right(self.edges, position) - 1
        if self.unit in _MONTHS_IN:
            day = datetime.date.fromordinal(position)
            return (day.year * 12 + day.month - 1) // _MONTHS_IN[self.unit]
        week, weekday = divmod(position - 1 - self.first_weekday, 7)  # ordinal 1 is a Monday
        if self.unit == "week":
            return week
        return week * self.days_a_week + min(weekday, self.days_a_week - 1)

    def label(self, key: int) -> Cell:
        """A period of dates is known by its first day."""
        if not self.line.is_of_days:
            return self.line.label_at(-key if self.is_reversed else key)
        return datetime.datetime.fromordinal(self.first_day(key) or 1)

    def first_day(self, key: int) -> int | None:
        if not self.line.is_of_days:
            return self.line.first_day(key) if self.line.has_dates and not self.is_reversed else None
        if self.edges:
            return self.edges[min(max(key, 0), len(self.edges) - 1)]
        if self.unit in _MONTHS_IN:
            year, month = divmod(key * _MONTHS_IN[self.unit], 12)
            return datetime.date(year, month + 1, 1).toordinal()
        week, weekday = (key, 0) if self.unit == "week" else divmod(key, self.days_a_week)
        return max(week * 7 + weekday + 1 + self.first_weekday, 1)

    def extend_to(self, key: int, last_row: int) -> None:
        """Periods that differ in length go on as they did three periods before, as those of 4-4-5 do."""
        if len(self.edges) > 2 and self.edges[-2] == last_row:
            self.edges.pop()  # where the last period ends was only a guess
        while self.edges and len(self.edges) <= key:
            back = min(3, len(self.edges) - 1)
            self.edges.append(self.edges[-1] + self.edges[-back] - self.edges[-back - 1])

    def length(self, step: int) -> Length | None:
        if self.unit == "month" and step % 3 == 0:
            return Length("year", step // 12) if step % 12 == 0 else Length("quarter", step // 3)
        if self.unit == "day" and self.days_a_week == 5:
            return Length("working day", step)
        return Length(self.unit, step) if self.unit else None


def buckets_for(line: Timeline, runs: list[list[int]], header: str, given: str | None) -> Buckets:
    """`runs` are each item's positions. `given` is the length that the user has asked for."""
    if not line.is_of_days:
        return Buckets(line, line.unit or (given if given != EACH_ROW else None))
    days = sorted({day for run in runs for day in run})
    longest = max(runs, key=len)
    ends_on_it = bool(re.search(r"(?i)\bend|w/e", header))
    if given == EACH_ROW or (given in (None, "month") and _are_fiscal_months(days, longest)):
        return Buckets(line, None if given == EACH_ROW else "month", edges=_edges(days, ends_on_it))
    shown = _units_shown(days, longest)
    said = given or time_unit(header)
    if shown and not given and said not in shown:
        said = shown[0]
    return _of_length(line, said, days, said in shown, ends_on_it)


def _units_shown(days: list[int], longest: list[int]) -> list[str]:
    shown = [unit for unit, test in _SHOWN if len(days) > 1 and test(days, longest)]
    return ["day"] if not shown and _are_evenly_spaced(days, longest) else shown


def _of_length(
    line: Timeline, unit: str | None, days: list[int], is_shown: bool, ends_on_it: bool
) -> Buckets:
    if not unit and len(days) == 1:
        return Buckets(line, None)
    buckets = Buckets(line, unit or "week", is_loose=not is_shown, is_guess=not unit)
    if is_shown and unit == "week":
        buckets.first_weekday = (days[0] - (0 if ends_on_it else 1)) % 7
    elif is_shown and unit == "day":
        buckets.days_a_week = _days_a_week(days)
    return buckets


def _steps(days: list[int]) -> set[int]:
    return {after - before for before, after in pairwise(days)}


def _edges(days: list[int], are_ends: bool) -> list[int]:
    """With one more, where the last period ends."""
    usual = max(_steps(days), default=1)
    return [days[0] - usual + 1, *(day + 1 for day in days)] if are_ends else [*days, days[-1] + usual]


def _are_fiscal_months(days: list[int], longest: list[int]) -> bool:
    """Of four or five weeks each, as in a 4-4-5 calendar, and not one to each month of the year."""
    months = [date.year * 12 + date.month for date in map(datetime.date.fromordinal, days)]
    return len(days) > 3 and _steps(days) == {28, 35} and _steps(months) != {1}


def _are_months(days: list[int], longest: list[int]) -> bool:
    """On one day of the month, on its last, or on such as each first Monday."""
    dates, steps = list(map(datetime.date.fromordinal, days)), _steps(days)
    if len({date.day for date in dates}) == 1:
        return True
    if all((date + datetime.timedelta(1)).day == 1 for date in dates if date.year < 9999):
        return True
    is_one_each = len({(date.year, date.month) for date in dates}) == len(days) > 2
    return is_one_each and len(steps) > 1 and min(steps) >= 26 and max(steps) <= 35


def _are_quarters(days: list[int], longest: list[int]) -> bool:
    return _are_months(days, longest) and len({datetime.date.fromordinal(day).month % 3 for day in days}) == 1


def _are_weeks(days: list[int], longest: list[int]) -> bool:
    return all(step % 7 == 0 for step in _steps(days))


def _are_days(days: list[int], longest: list[int]) -> bool:
    open_days = _days_a_week(days)
    span = sum((day - 1) % 7 < open_days for day in range(days[0], min(days[-1] + 1, days[0] + 10_000)))
    return len(longest) == len(set(longest)) >= _DENSE * span


def _are_evenly_spaced(days: list[int], longest: list[int]) -> bool:
    return len(_steps(days)) == 1 and len(days) > 2 and len(longest) == len(set(longest))


# The lengths of period that dates could each stand for, the likeliest first.
_SHOWN = (("month", _are_months), ("quarter", _are_quarters), ("week", _are_weeks), ("day", _are_days))


def _days_a_week(days: list[int]) -> int:
    """5 or 6 if the dates step over weekends, and otherwise 7."""
    weekdays = {(day - 1) % 7 for day in days}
    crosses_a_sunday = (days[0] - 1) // 7 != (days[-1] - 1) // 7
    is_even = len({after - before for before, after in pairwise(days)}) == 1
    return max(max(weekdays) + 1, 5) if crosses_a_sunday and not is_even else 7
