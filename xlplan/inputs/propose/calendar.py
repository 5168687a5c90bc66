"""One calendar for all items: its periods, and the period of every record."""

from __future__ import annotations

import datetime
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Kind
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.inputs.messages import Messages, Spot, listed, to_settle
from xlplan.inputs.parse.dates import common_forms, place, time_unit
from xlplan.inputs.parse.numbers import quoted
from xlplan.inputs.propose.buckets import Buckets, Length, buckets_for
from xlplan.inputs.propose.row_order import in_row_order, plain_label
from xlplan.inputs.propose.timeline import Run, Timeline, as_days, timelines
from xlplan.inputs.records import HISTORY, Group, When

_LONG_GAP = 52


class CalendarSettings(NamedTuple):
    length: str | None = None
    first: Spot | None = None
    skips_gaps: bool = False


@dataclass
class Calendar:
    labels: list[Cell] = field(default_factory=list)
    length: Length | None = None
    is_summed: bool = False  # the rows are single orders, or are finer than the periods
    filled: int = 0  # how many periods have no row at all


class _Fit(NamedTuple):
    """The periods that one reading of the labels gives."""

    buckets: Buckets
    keys: list[int]  # those that the demand has
    step: int

    @property
    def gaps(self) -> int:
        return (self.keys[-1] - self.keys[0]) // self.step + 1 - len(self.keys)

    def oddness(self) -> tuple[bool, bool, bool, bool, int]:
        is_too_long = len(self.keys) + self.gaps > MAX_PERIODS
        is_unusual = self.step > 1 or self.buckets.unit == "day"
        return is_too_long, self.buckets.is_loose, self.gaps > 0, is_unusual, self.gaps


class CalendarBuilder:
    def __init__(self, groups: list[Group], settings: CalendarSettings, messages: Messages) -> None:
        """`groups` are the tables by period. Building sets the index of each of their `When`s."""
        self._settings, self._messages = settings, messages
        self._demand = [group for group in groups if group.has_demand]
        self._header = self._demand[0].period_header if self._demand else ""
        self._with_flow: dict[When, None] = {}  # these stretch the calendar
        self._all: dict[When | None, None] = {}
        for source in (source for group in groups for source in group.sources if source.field):
            self._all |= dict.fromkeys(record.when for record in source.records)
            if source.field and (source.field.kind is Kind.FLOW or source.field in fields.FIRM_LOTS):
                self._with_flow |= {
                    r.when: None for r in source.records if r.when and r.spot.cell is not None
                }
        self._runs = list(self._find_runs())

    def _find_runs(self) -> Iterator[Run]:
        """Without the rows at the end that are only prepared."""
        seen = set()
        for source in (source for group in self._demand for source in group.sources):
            for records in source.by_item.values() if source.field and source.field.kind is Kind.FLOW else ():
                run = [record.when for record in records if record.when]
                while run and run[-1] not in self._with_flow:
                    run.pop()
                if run and (run[0], run[-1]) not in seen:
                    seen.add((run[0], run[-1]))
                    yield run

    def build(self) -> Calendar:
        if not self._runs:
            return Calendar()
        labels = list(dict.fromkeys(when.label for run in self._runs for when in run))
        fits = sorted(self._fits(labels), key=_Fit.oddness)
        if not fits or _is_finer_than_days(labels):
            return self._by_rows()
        best, line = fits[0], fits[0].buckets.line
        odd = [when for run in self._runs for when in run if line.position(when) is None]
        is_dated_loosely = line.form.kind == "day of year" and best.buckets.is_loose
        if is_dated_loosely or (odd and not best.buckets.is_loose and self._rise(line)):
            for when in odd or self._runs[0][:1]:
                lead = "Each row was planned as a period, in order, since it is unclear when this is:"
                self._messages.doubt_each(
                    when.spot, lead, quoted(when.label), "Give each period a date or a number."
                )
            return self._by_rows()
        self._doubt_reading(best, fits[1:])
        return self._by_time(best)

    def _rise(self, line: Timeline) -> bool:
        placed = ([at for when in run if (at := line.position(when)) is not None] for run in self._runs)
        return all(before < after for run in placed for before, after in pairwise(run))

    def _fits(self, labels: list[Cell]) -> Iterator[_Fit]:
        given = self._settings.length
        for form in common_forms(labels):
            proper = [label for label in labels if place(label, form) is not None]
            known = set(proper)
            runs = [run for each in self._runs if (run := [when for when in each if when.label in known])]
            for line in timelines(form, runs, proper, self._header):
                if given and line.has_dates and given != line.unit:
                    line = as_days(line)
                by_label = {label: line.position_of(label) for label in proper}
                if None in by_label.values():
                    continue
                positions = [
                    [(line.position(w) if line.laps else by_label[w.label]) or 0 for w in run] for run in runs
                ]
                buckets = buckets_for(line, positions, self._header, given)
                keys = sorted({buckets.key(at) for at in {at for run in positions for at in run}})
                steps = {after - before for before, after in pairwise(keys)}
                is_even = (
                    len(steps) == 1 and len(keys) > 2 and not buckets.is_loose and not (given and line.unit)
                )
                yield _Fit(buckets, keys, steps.pop() if is_even else 1)

    def _by_rows(self) -> Calendar:
        unit = self._settings.length or time_unit(self._header)
        labels = in_row_order(
            self._runs, [when for when in self._all if when], self._settings.first, self._messages
        )
        return Calendar(labels, Length(unit) if unit else None)

    def _doubt_reading(self, fit: _Fit, others: list[_Fit]) -> None:
        line, first, messages = fit.buckets.line, self._runs[0][0], self._messages
        given = self._settings.length
        if given and not line.is_of_days and line.unit not in (None, given):
            advice = "give the periods as dates, or leave the period length out"
            messages.fault(
                first.spot, f"The periods are {line.unit}s, which cannot be put into {given}s; {advice}."
            )
        if fit.buckets.is_guess:
            advice = "To settle it, put Period length on Costs, or use --period: day, week, month or quarter."
            messages.doubt(first.spot, f"The dates were added up into weeks, from Monday. {advice}")
        is_rival = others and others[0].oddness()[:3] == fit.oddness()[:3] and any(fit.oddness()[1:3])
        if is_rival and line.is_of_days and others[0].buckets.line.form != line.form:
            advice = "If that is wrong, write them as in 2027-01-31."
            messages.doubt(
                first.spot, f"Dates such as {quoted(first.label)} were read {line.form.pattern}. {advice}"
            )
        if line.is_start_in_doubt:
            span = (
                f"from {quoted(fit.buckets.label(fit.keys[0]))} to {quoted(fit.buckets.label(fit.keys[-1]))}"
            )
            messages.doubt(
                first.spot,
                f"The periods name no year, and were taken to run {span}, {len(fit.keys) + fit.gaps} "
                "in all. To settle it, add a column Year, or Item if they start again for another item.",
            )

    def _by_time(self, fit: _Fit) -> Calendar:
        keys = self._keys_of(fit)
        with_rows = {*fit.keys, *(key for when in self._with_flow if (key := keys[when]) is not None)}
        first = self._first_key(fit, max(with_rows))
        starts = sorted({first if first is not None else min(with_rows), *with_rows})
        if fit.step > 1:  # keep to the spacing of the demand
            starts = sorted({key - (key - fit.keys[0]) % fit.step for key in starts})
        starts = [key for key in starts if first is None or key + fit.step > first]
        count = len(starts) if self._settings.skips_gaps else (starts[-1] - starts[0]) // fit.step + 1
        self._check_span(starts, count, keys)
        if count > MAX_PERIODS:
            return Calendar()
        filled = count - len(starts)
        if filled:
            starts = list(range(starts[0], starts[-1] + 1, fit.step))
        indexes: dict[int | None, int | None] = {None: None}
        for key in set(keys.values()):
            if key is not None:
                at = bisect_right(starts, key) - 1
                is_inside = at >= 0 and key < starts[at] + fit.step
                indexes[key] = at if is_inside else None
                if at < 0 and first is not None:
                    indexes[key] = HISTORY
        for when, key in keys.items():
            when.index = indexes[key]
        own = {keys[when]: when.label for run in self._runs for when in run}
        if fit.buckets.is_loose or (fit.buckets.line.is_of_days and not all(key in own for key in starts)):
            own = {}
        labels = [plain_label(own[key]) if key in own else fit.buckets.label(key) for key in starts]
        repeats = self._repeats(keys)
        is_summed = fit.buckets.is_loose or bool(repeats)
        if is_summed:
            self._doubt_sums(repeats, fit)
        return Calendar(labels, fit.buckets.length(fit.step), is_summed, filled)

    def _keys_of(self, fit: _Fit) -> dict[When, int | None]:
        in_runs = {when.label for run in self._runs for when in run}
        by_label: dict[Cell, int | None] = {}
        keys: dict[When, int | None] = {}
        line = fit.buckets.line
        for when in filter(None, self._all):
            if when in line.laps:
                keys[when] = fit.buckets.key(line.position(when) or 0)
                continue
            if when.label not in by_label:
                by_label[when.label] = self._key_of(when.label, fit, is_of_demand=when.label in in_runs)
            keys[when] = by_label[when.label]
        return keys

    def _key_of(self, label: Cell, fit: _Fit, is_of_demand: bool = False) -> int | None:
        line = fit.buckets.line
        position = line.position_of(label)
        if position is None:
            return None
        key = fit.buckets.key(position)
        if line.cycle and line.unit and not line.is_of_days and not is_of_demand:  # in the nearest year
            years = (key, key - line.cycle, key + line.cycle)
            return min(years, key=lambda each: max(fit.keys[0] - each, each - fit.keys[-1], 0))
        return key

    def _first_key(self, fit: _Fit, last: int) -> int | None:
        if not (first := self._settings.first):
            return None
        key = self._key_of(first.cell, fit)
        if key is None or key > last:
            example = quoted(self._runs[0][0].label)
            complaint = (
                f"write it as the periods are, such as {example}" if key is None else "no row is that late"
            )
            self._messages.fault(first, f"First period is {quoted(first.cell)}; {complaint}.")
            return None
        return key

    def _check_span(self, starts: list[int], count: int, keys: dict[When, int | None]) -> None:
        """A slip in a year, or a date such as 9999-12-31, would make a very long plan."""
        gap, before, after = max(((b - a, a, b) for a, b in pairwise(starts)), default=(0, 0, 0))
        is_long_gap = count > len(starts) and gap > max(_LONG_GAP, count / 2)
        if count <= MAX_PERIODS and not is_long_gap:
            return
        far = starts[-1]
        if is_long_gap:
            far = before if starts.index(before) < len(starts) / 2 - 1 else after
        when = next((when for when, key in keys.items() if key == far), self._runs[0][0])
        if count > MAX_PERIODS:
            advice = f"give at most {MAX_PERIODS:,}, use longer ones, or set First period"
            self._messages.fault(
                when.spot, f"There are {count:,} periods, with {quoted(when.label)}; {advice}."
            )
        else:
            advice = "If they are no periods, put Missing periods on Costs, with the value skip."
            message = (
                f"{quoted(when.label)} lies {gap:,} periods from the rest, and all between were planned."
            )
            self._messages.doubt(when.spot, f"{message} {advice}")

    def _repeats(self, keys: dict[When, int | None]) -> list[When]:
        """The first row of each item that falls into the same period as an earlier one."""
        repeats = []
        for run in self._runs:
            seen: dict[int | None, When] = {}
            repeats += [when for when in run if seen.setdefault(keys[when], when) is not when][:1]
        return repeats

    def _doubt_sums(self, repeats: list[When], fit: _Fit) -> None:
        for group in self._demand:
            if group.dividers:
                first = group.dividers[0]
                self._messages.doubt(
                    first,
                    "Rows were added up whatever they say under "
                    f"{listed(quoted(s.cell) for s in group.dividers)}. If that names the item, "
                    f'{to_settle(first.cell, "Item")}; if the sum is right, say "ignore".',
                )
            elif repeats and not (group.items or group.has_order_columns or fit.buckets.line.is_of_days):
                self._messages.doubt(
                    repeats[0].spot,
                    f"Period {quoted(repeats[0].label)} has several rows, which were added up. If they are "
                    "different items, add a column Item.",
                )


def _is_finer_than_days(labels: list[Cell]) -> bool:
    """As shifts are."""
    times = [label for label in labels if isinstance(label, datetime.datetime)]
    steps = {after - before for before, after in pairwise(times)}
    return len(times) > 2 and len(steps) == 1 and datetime.timedelta(0) < steps.pop() < datetime.timedelta(1)
