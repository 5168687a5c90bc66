"""Put period labels on a line of whole numbers, in every way that fits them."""

from __future__ import annotations

import calendar
import contextlib
import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from xlplan.inputs.cells import Cell
from xlplan.inputs.parse.dates import (
    DATE,
    LEAP_YEAR,
    MONTH_NAME,
    PLAIN,
    SHORT_YEARS,
    Form,
    place,
    places,
    time_unit,
)
from xlplan.inputs.parse.numbers import as_text
from xlplan.inputs.records import When

_IN_A_YEAR = {"week": (52, 53), "month": (12,), "quarter": (4,), None: (12, 13, 52, 53)}
_ISO_WEEKS = 0  # in place of a fixed number of weeks in a year

Run = list[When]  # one item's periods, in the order of the sheet


@dataclass
class Timeline:
    """One way to read the labels. A position is a day's ordinal, or a count of weeks, months or periods."""

    form: Form
    unit: str | None  # of one step
    sample: Cell  # one of the labels
    per_year: int = _ISO_WEEKS
    cycle: int = 0  # the length of a year, where the labels name none and so start again
    start: int = 0  # then the labels below this belong to the next year
    laps: dict[When, int] = field(default_factory=dict)  # where one label stands for several years
    first_year: int = LEAP_YEAR  # for dates that name none
    is_start_in_doubt: bool = False

    @property
    def is_of_days(self) -> bool:
        return self.form.kind in ("date", "day of year")

    def position(self, when: When) -> int | None:
        return self.position_of(when.label, self.laps.get(when))

    def position_of(self, label: Cell, lap: int | None = None) -> int | None:
        found = place(label, self.form)
        if found is None:
            return self._position_of_another_form(label)
        if self.form.kind == "year and number":
            year, number = divmod(found, 100)
            if self.per_year != _ISO_WEEKS:
                return year * self.per_year + number - 1 if number <= self.per_year else None
            with contextlib.suppress(ValueError):
                return datetime.date.fromisocalendar(year, number, 1).toordinal() // 7
            return None
        if lap is None:
            lap = int(bool(self.cycle) and found < self.start)
        if self.form.kind == "day of year":
            day = datetime.date(LEAP_YEAR, 1, 1) + datetime.timedelta(found - 1)
            with contextlib.suppress(ValueError):
                return day.replace(year=self.first_year + lap).toordinal()
            return None
        return found + lap * self.cycle

    def _position_of_another_form(self, label: Cell) -> int | None:
        """A date among weeks or months, as on a list of open orders; or such a label among dates."""
        found = places(label)
        days = {day for form, day in found.items() if form.kind == "date"}
        if self.form.kind == "date" and not days:
            return _first_day_of(label)
        return self._position_of_day(datetime.date.fromordinal(days.pop())) if len(days) == 1 else None

    def _position_of_day(self, day: datetime.date) -> int | None:
        if self.form.kind == "date":
            return day.toordinal()
        year, number = day.year, {"month": day.month, "quarter": (day.month + 2) // 3}.get(self.unit or "")
        if self.unit == "week":
            year, number, _ = day.isocalendar()
        if number is None or self.form.kind == "day of year":
            return None
        if self.form.kind == "number":
            return number + self.cycle * (number < self.start)
        if self.per_year == _ISO_WEEKS:
            return (day.toordinal() - 1) // 7
        return year * self.per_year + number - 1  # a week 53 that the demand lacks goes into week 1

    @property
    def has_dates(self) -> bool:
        """Whether each position can be turned into a date."""
        return self.form.kind == "year and number" and self.unit in ("week", "month", "quarter")

    def first_day(self, position: int) -> int:
        if self.per_year == _ISO_WEEKS:
            return position * 7 + 1
        year, index = divmod(position, self.per_year)
        if self.unit == "week":
            return datetime.date.fromisocalendar(year, 1, 1).toordinal() + 7 * index
        return datetime.date(year, index * 12 // self.per_year + 1, 1).toordinal()

    def label_at(self, position: int) -> Cell:
        """For a period that has no row."""
        if self.form.kind == "year and number":
            if self.per_year == _ISO_WEEKS:
                year, number, _ = datetime.date.fromordinal(position * 7 + 1).isocalendar()
            else:
                year, number = position // self.per_year, position % self.per_year + 1
            if self.unit == "month":
                return f"{calendar.month_abbr[number]} {year}"
            letter = {"week": "W", "quarter": "Q"}.get(self.unit or "", "")
            return f"{year}-{letter}{number:0{1 if letter == 'Q' else 2}}"
        number = (position - 1) % self.cycle + 1 if self.cycle else position
        if self.form == MONTH_NAME:
            return calendar.month_abbr[number]
        if self.form == PLAIN:
            return number
        return re.sub(r"\d+", lambda old: f"{number:0{len(old[0]) * (old[0][0] == '0')}}", str(self.sample))


def _first_day_of(label: Cell) -> int | None:
    """Of a week or a month that names its year."""
    lines = (line for form in places(label) if form.unit for line in _with_years(form, form.unit, [label]))
    line = next((line for line in lines if line.has_dates), None)
    position = line and line.position_of(label)
    return line.first_day(position) if line and position else None


def timelines(form: Form, runs: list[Run], labels: list[Cell], header: str) -> Iterator[Timeline]:
    """`labels` are the different ones of the `runs`, which all have this form."""
    unit = form.unit or time_unit(header)
    if form.kind == "date":
        yield Timeline(form, "day", labels[0])
    elif form.kind == "year and number":
        yield from _with_years(form, unit, labels)
    elif form.kind == "day of year":
        line = _over_new_year(Timeline(form, "day", labels[0], cycle=366), runs)
        yield from (replace(line, first_year=year) for year in (LEAP_YEAR + 1, LEAP_YEAR, LEAP_YEAR - 1))
    else:
        line = Timeline(
            form, unit, labels[0], cycle=_cycle([place(label, form) or 0 for label in labels], unit)
        )
        yield _over_new_year(line, runs) if line.cycle else line
        yield from _with_short_years(labels, unit) if form == PLAIN else ()


def _cycle(numbers: list[int], unit: str | None) -> int:
    """The length of a year. Plain numbers show it only by reaching its end."""
    cycles = [n for n in _IN_A_YEAR.get(unit, ()) if max(numbers) == n or (unit and max(numbers) < n)]
    return cycles[0] if cycles and min(numbers) > 0 else 0


def _with_short_years(labels: list[Cell], unit: str | None) -> Iterator[Timeline]:
    for form in SHORT_YEARS:
        found = [place(label, form) for label in labels]
        if all(found) and len({(each or 0) // 100 for each in found}) > 1:
            yield from _with_years(form, form.unit or unit, labels)


def _with_years(form: Form, unit: str | None, labels: list[Cell]) -> Iterator[Timeline]:
    highest = max((place(label, form) or 0) % 100 for label in labels)
    is_iso_month = bool(re.fullmatch(r"\d{4}[-/.]\d\d|\d\d?[-/.]\d{4}|\d\d/\d\d", as_text(labels[0])))
    if unit not in _IN_A_YEAR:
        unit = None
    if unit is None and highest > 13:
        unit = "week"
    elif unit is None and highest <= 12 and is_iso_month:
        unit = "month"
    counts = [count for count in _IN_A_YEAR[unit] if count >= highest][:1]
    if unit == "week":
        counts.insert(0, _ISO_WEEKS)
    if unit is None:
        counts.append(highest)
    return (Timeline(form, unit, labels[0], per_year=count) for count in counts)


def _over_new_year(line: Timeline, runs: list[Run]) -> Timeline:
    """Weeks and months that name no year start where the order of the rows, or the widest gap, shows."""
    numbered = [[place(when.label, line.form) or 0 for when in run] for run in runs]
    longest = max(numbered, key=len)
    steps = {(after - before) % line.cycle for before, after in pairwise(longest)}
    if len(longest) > len(set(longest)) and len(steps) == 1 and 0 not in steps:
        line.laps = _laps(runs, numbered, longest[0])
        line.is_start_in_doubt = not line.unit or len(longest) % len(set(longest)) == 0
    else:
        line.start, line.is_start_in_doubt = _start(numbered, longest[0], line.cycle, bool(line.unit))
    return line


def _laps(runs: list[Run], numbered: list[list[int]], first: int) -> dict[When, int]:
    """The year of each row, from 0, where the rows run through several."""
    laps = {}
    for run, numbers in zip(runs, numbered, strict=True):
        lap = int(numbers[0] < first)
        for when, before, number in zip(run, [numbers[0], *numbers], numbers, strict=False):
            lap += number < before
            laps[when] = lap
    return laps


def _start(numbered: list[list[int]], first: int, cycle: int, has_unit: bool) -> tuple[int, bool]:
    """The number below which the labels are of the next year, and whether that is in doubt."""
    distinct = sorted({number for run in numbered for number in run})
    gap, after_gap = max(((b - a, b) for a, b in pairwise(distinct)), default=(0, 0))
    turn = distinct[0] + cycle - distinct[-1]  # the gap over the turn of the year
    has_wider_gap = has_unit and gap > turn
    if _rise_from(distinct[0], numbered, cycle):
        return 0, has_wider_gap and turn <= 2 and gap > cycle / 2
    if _rise_from(first, numbered, cycle) and turn <= (cycle / 2 if has_unit else 1):
        return first, not has_unit
    if has_wider_gap and gap >= cycle / 4:
        return after_gap, gap <= cycle / 2
    return 0, has_unit and turn == 1


def _rise_from(start: int, numbered: list[list[int]], cycle: int) -> bool:
    return all((a - start) % cycle <= (b - start) % cycle for run in numbered for a, b in pairwise(run))


def as_days(line: Timeline) -> Timeline:
    """Weeks or months with a year, as the dates on which they start."""
    return _Days(DATE, "day", line.sample, named=line)


@dataclass
class _Days(Timeline):
    named: Timeline | None = None

    def position_of(self, label: Cell, lap: int | None = None) -> int | None:
        position = self.named and place(label, self.named.form) and self.named.position_of(label)
        return self.named.first_day(position) if self.named and position else super().position_of(label)
