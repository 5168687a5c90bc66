"""How long a period is, and so which positions of a timeline fall into the same one."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs.cells import Cell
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

    def key(self, position: int) -> int:
        if not self.line.is_of_days:
            return position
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
            return self.line.label_at(key)
        if self.unit in _MONTHS_IN:
            year, month = divmod(key * _MONTHS_IN[self.unit], 12)
            return datetime.datetime(year, month + 1, 1)
        week, weekday = (key, 0) if self.unit == "week" else divmod(key, self.days_a_week)
        return datetime.datetime.fromordinal(max(week * 7 + weekday + 1 + self.first_weekday, 1))

    def length(self, step: int) -> Length | None:
        if self.unit == "month" and step % 3 == 0:
            return Length("year", step // 12) if step % 12 == 0 else Length("quarter", step // 3)
        if self.unit == "day" and self.days_a_week == 5:
            return Length("working day", step)
        return Length(self.unit, step) if self.unit else None


def buckets_for(line: Timeline, runs: list[list[int]], header: str, given: str | None) -> Buckets:
    """`runs` are each item's positions. `given` is the length that the user has asked for."""
    if not line.is_of_days:
        return Buckets(line, line.unit or given)
    days = sorted({day for run in runs for day in run})
    shown = _units_shown(days, max(runs, key=len))
    said = given or time_unit(header)
    if shown and not given and said not in shown:
        said = shown[0]
    buckets = Buckets(line, said or "week", is_loose=said not in shown, is_guess=not said and len(days) > 1)
    if said == "week" and not buckets.is_loose:
        ends_on_it = re.search(r"(?i)\bend|w/e", header)
        buckets.first_weekday = (days[0] - (0 if ends_on_it else 1)) % 7
    elif said == "day" and not buckets.is_loose:
        buckets.days_a_week = _days_a_week(days)
    elif not said and len(days) == 1:
        buckets.unit, buckets.is_loose = None, False
    return buckets


def _units_shown(days: list[int], longest: list[int]) -> list[str]:
    """The lengths of period that these dates could each stand for, the likeliest first."""
    if len(days) < 2:
        return []
    dates = [datetime.date.fromordinal(day) for day in days]
    steps = {after - before for before, after in pairwise(days)}
    is_month_end = all((date + datetime.timedelta(1)).day == 1 for date in dates if date.year < 9999)
    is_monthly = len(steps) > 1 and min(steps) >= 26 and max(steps) <= 35  # such as each first Monday
    months = {(date.year, date.month) for date in dates}
    units = []
    if (
        len({date.day for date in dates}) == 1
        or is_month_end
        or (is_monthly and len(months) == len(days) > 2)
    ):
        units.append("month")
        if len({date.month % 3 for date in dates}) == 1:
            units.append("quarter")
    if all(step % 7 == 0 for step in steps):
        units.append("week")
    open_days = _days_a_week(days)
    span = sum((day - 1) % 7 < open_days for day in range(days[0], min(days[-1] + 1, days[0] + 10_000)))
    is_dense = len(longest) == len(set(longest)) >= _DENSE * span
    if is_dense or (not units and len(steps) == 1 and len(days) > 2 and len(longest) == len(set(longest))):
        units.append("day")
    return units


def _days_a_week(days: list[int]) -> int:
    """5 or 6 if the dates step over weekends, and otherwise 7."""
    weekdays = {(day - 1) % 7 for day in days}
    crosses_a_sunday = (days[0] - 1) // 7 != (days[-1] - 1) // 7
    is_even = len({after - before for before, after in pairwise(days)}) == 1
    return max(max(weekdays) + 1, 5) if crosses_a_sunday and not is_even else 7
