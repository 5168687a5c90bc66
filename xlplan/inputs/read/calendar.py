"""Lay out the periods that the map gives, and put every record in one of them."""

from __future__ import annotations

import datetime
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from xlplan.inputs.cells import Cell
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.inputs.map import ADD_UP
from xlplan.inputs.messages import Messages
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.propose.buckets import Length
from xlplan.inputs.propose.calendar import CalendarMap, Fit, month_of
from xlplan.inputs.propose.history import whole_periods, with_demand
from xlplan.inputs.read.row_order import in_row_order, plain_label
from xlplan.inputs.records import AFTER, BEFORE, Group, When


@dataclass
class Calendar:
    labels: list[Cell] = field(default_factory=list)
    length: Length | None = None
    is_summed: bool = False  # the rows are single orders, or are finer than the periods
    filled: int = 0  # how many periods have no row at all
    has_first_period: bool = False  # the user has said where the plan starts
    of_one_period: str = ADD_UP
    # The period of any label or date, from 0; or BEFORE, AFTER, or None if it is unlike those of the demand.
    # What falls into a period that is skipped belongs to the next.
    index_of: Callable[[Cell], int | None] = lambda label: None
    first_days: list[datetime.date] = field(default_factory=list)  # of each period, where that is known
    past: list[Cell] = field(default_factory=list)  # the labels of a history that is forecast from
    days_a_week: int = 7


def lay_out(plan: CalendarMap, groups: list[Group], messages: Messages) -> Calendar:
    """It sets the index of each `When` of the `groups`, which are the tables by period."""
    if not plan.runs:
        return Calendar()
    sources = (source for group in groups for source in group.sources if source.field)
    whens = [when for when in dict.fromkeys(r.when for source in sources for r in source.records) if when]
    if plan.fit and plan.settings.ahead:
        calendar = _AfterHistory(plan, plan.fit, messages, with_demand(groups)).calendar(whens)
    elif plan.fit:
        calendar = _ByTime(plan, plan.fit, messages).calendar(whens)
    elif plan.settings.ahead:
        calendar = _after_rows(plan, whens, with_demand(groups), messages)
    else:
        labels, index_of = in_row_order(plan.runs, whens, plan.settings.first, messages)
        calendar = Calendar(labels, Length(plan.unit) if plan.unit else None, index_of=index_of)
    calendar.has_first_period = plan.settings.first is not None or bool(calendar.past)
    calendar.is_summed, calendar.of_one_period = plan.is_summed, plan.of_one_period
    return calendar


class _ByTime:
    def __init__(self, plan: CalendarMap, fit: Fit, messages: Messages) -> None:
        self._plan, self._fit, self._messages = plan, fit, messages
        self._own = {when.label for run in plan.runs for when in run}
        self._starts: list[int] = []  # the key of each period

    def calendar(self, whens: list[When]) -> Calendar:
        fit, buckets = self._fit, self._fit.buckets
        starts = self._with_rows()
        count = len(starts) if self._plan.settings.skips_gaps else (starts[-1] - starts[0]) // fit.step + 1
        if count > MAX_PERIODS:
            self._refuse(starts, count)
            return Calendar()
        self._starts = starts if count == len(starts) else list(range(starts[0], starts[-1] + 1, fit.step))
        indexes: dict[Cell, int | None] = {}
        for when in whens:
            if when in buckets.line.laps:
                when.index = self._index(fit.key(when))
                continue
            if when.label not in indexes:
                indexes[when.label] = self._index(self._key_of(when.label))
            when.index = indexes[when.label]
        if self._plan.spreads_months:
            self._spread()
        days = [buckets.first_day(key) for key in self._starts]
        return Calendar(
            self._labels(),
            buckets.length(fit.step),
            filled=count - len(starts),
            index_of=lambda label: self._index(self._key_of(label), or_next=True),
            first_days=[datetime.date.fromordinal(day) for day in days if day],
        )

    def _with_rows(self) -> list[int]:
        """The keys of the periods that have demand, from the first period on."""
        keys, step = self._fit.keys, self._fit.step
        first = self._first_key()
        if first is None:
            return keys
        first -= (first - keys[0]) % step  # keep to the spacing of the demand
        return [first, *(key for key in keys if key > first)]

    def _first_key(self) -> int | None:
        if not (first := self._plan.settings.first):
            return None
        key = self._key_of(first.cell)
        if key is not None and key < self._fit.keys[-1] + self._fit.step:
            return key
        example = quoted(self._plan.runs[0][0].label)
        complaint = (
            f"write it as the periods are, such as {example}" if key is None else "no row is that late"
        )
        self._messages.fault(first, f"First period is {quoted(first.cell)}; {complaint}.")
        return None

    def _key_of(self, label: Cell) -> int | None:
        keys, line = self._fit.keys, self._fit.buckets.line
        position = line.position_of(label)
        if position is None:
            return None
        key = self._fit.buckets.key(position)
        if line.cycle and line.unit and not line.is_of_days and label not in self._own:  # in the nearest year
            years = (key, key - line.cycle, key + line.cycle)
            return min(years, key=lambda each: max(keys[0] - each, each - keys[-1], 0))
        return key

    def _index(self, key: int | None, or_next: bool = False) -> int | None:
        if key is None:
            return None
        at = bisect_right(self._starts, key) - 1
        if at < 0:
            return BEFORE
        if key < self._starts[at] + self._fit.step:
            return at
        if at == len(self._starts) - 1:
            return AFTER
        return at + 1 if or_next else None

    def _spread(self) -> None:
        """Each row of demand gets the periods of its month's days."""
        buckets = self._fit.buckets
        parts: dict[Cell, tuple[tuple[int, int], ...]] = {}
        for when in (when for run in self._plan.runs for when in run):
            if when.label not in parts and (day := buckets.line.position_of(when.label)):
                indexes = (self._index(buckets.key(each)) or 0 for each in month_of(day))
                parts[when.label] = tuple(Counter(indexes).items())
            when.days = parts.get(when.label, ())

    def _labels(self) -> list[Cell]:
        """The user's own, unless they are dates that name only some of the periods."""
        fit, buckets = self._fit, self._fit.buckets
        own: dict[int | None, Cell] = {}
        if not buckets.is_loose:
            whens = {(w.label, buckets.line.laps.get(w)): w for run in self._plan.runs for w in run}
            own = {fit.key(when): when.label for when in whens.values()}
        if buckets.line.is_of_days and not all(key in own for key in self._starts):
            own = {}
        return [plain_label(own[key]) if key in own else buckets.label(key) for key in self._starts]

    def _refuse(self, starts: list[int], count: int) -> None:
        middle = starts[len(starts) // 2]
        far = starts[0] if middle - starts[0] > 2 * (starts[-1] - middle) else starts[-1]
        whens = [when for run in self._plan.runs for when in run]
        when = next((when for when in whens if self._fit.key(when) == far), whens[0])
        advice = f"give at most {MAX_PERIODS:,}, use longer ones, or set First period"
        self._messages.fault(when.spot, f"There are {count:,} periods, with {quoted(when.label)}; {advice}.")


class _AfterHistory(_ByTime):
    """The rows of demand are a history, and the plan's periods follow it."""

    def __init__(self, plan: CalendarMap, fit: Fit, messages: Messages, sold: set[When]) -> None:
        super().__init__(plan, fit, messages)
        self._sold, self._rows = sold, {when for run in plan.runs for when in run}

    def calendar(self, whens: list[When]) -> Calendar:
        fit, buckets, settings = self._fit, self._fit.buckets, self._plan.settings
        past = self._history()
        if not past:
            return Calendar()
        self._starts = [past[-1] + fit.step * (1 + at) for at in range(settings.ahead)]
        buckets.extend_to(self._starts[-1] + fit.step, last_row=max(self._positions()))
        places = {key + within: at for at, key in enumerate(past) for within in range(fit.step)}
        for when in whens:
            key = (
                fit.key(when) if when in self._rows or when in buckets.line.laps else self._key_of(when.label)
            )
            when.index, when.past = self._index(key), None if key is None else places.get(key)
        days = [buckets.first_day(key) for key in self._starts]
        return Calendar(
            list(map(buckets.label, self._starts)),
            buckets.length(fit.step),
            filled=len(set(past) - set(fit.keys)),
            index_of=lambda label: self._index(self._key_of(label)),
            first_days=[datetime.date.fromordinal(day) for day in days if day],
            past=list(map(buckets.label, past)),
            days_a_week=buckets.days_a_week,
        )

    def _positions(self) -> set[int]:
        return {self._fit.buckets.line.position(when) or 0 for when in self._rows}

    def _history(self) -> list[int]:
        """The keys of its periods, or none after a fault."""
        fit, settings, spot = self._fit, self._plan.settings, self._plan.runs[0][0].spot
        if self._plan.spreads_months:
            message = (
                "A history by month does not show how shorter periods vary; leave out the period length."
            )
            self._messages.fault(spot, message)
            return []
        first, last = whole_periods(fit, self._sold)
        if settings.first:
            start = self._key_of(settings.first.cell)
            if start is None or not first < start <= fit.keys[-1] + fit.step:
                complaint = "with a forecast it must be within the history, or the period just after it"
                self._messages.fault(
                    settings.first, f"First period is {quoted(settings.first.cell)}; {complaint}."
                )
                return []
            last = start - 1 - (start - first) % fit.step
        elif fit.buckets.is_loose and any((fit.key(when) or 0) > last for when in self._sold):
            label = as_name(fit.buckets.label(last + 1))
            message = (
                f"The history stops before the end of the period of {label}, so the plan starts with it."
            )
            self._messages.note(spot, f"{message} To start with the next, set First period.")
        if (count := (last - first) // fit.step + 1) > MAX_PERIODS:
            self._refuse(fit.keys, count)
            return []
        keys, with_rows = range(first, last + 1, fit.step), set(fit.keys)
        line = fit.buckets.line
        if not (line.unit or line.laps or line.start):  # after periods 1 to 12 comes 13
            line.cycle = 0
        return [key for key in keys if key in with_rows or key == keys[-1] or not settings.skips_gaps]

    def _key_of(self, label: Cell) -> int | None:
        """A week or a month without a year is the plan's, if the plan has one of that name."""
        key, line = super()._key_of(label), self._fit.buckets.line
        if key is None or not (line.cycle and self._starts) or line.is_of_days:
            return key
        ahead = self._starts[0] + (key - self._starts[0]) % line.cycle
        behind = ahead - line.cycle
        return min(ahead, behind, key=lambda each: max(self._starts[0] - each, each - self._starts[-1], 0))


def _after_rows(plan: CalendarMap, whens: list[When], sold: set[When], messages: Messages) -> Calendar:
    """The labels show no order, so those to come can only be counted."""
    labels, _ = in_row_order(plan.runs, whens, None, messages)
    if plan.settings.first:
        message = "First period needs numbered or dated periods, if they are to be forecast; leave it out."
        messages.fault(plan.settings.first, message)
    count = 1 + max((when.index or 0 for when in sold), default=len(labels) - 1)
    for when in (when for when in whens if when.index is not None):
        at = when.index or 0
        when.past, when.index = (at, BEFORE) if at < count else (None, at - count)
        if when.index >= plan.settings.ahead:
            when.index = AFTER
    ahead = [*labels[count:], *(f"Next {at + 1}" for at in range(len(labels) - count, plan.settings.ahead))]
    length = Length(plan.unit) if plan.unit else None
    return Calendar(ahead[: plan.settings.ahead], length, past=labels[:count])
