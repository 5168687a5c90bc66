"""Propose one calendar for all items. Only the demand has a say in it."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs import map as answers
from xlplan.inputs.cells import Cell
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.inputs.messages import HIGH, LOW, Ask, Messages, about_calendar, check
from xlplan.inputs.parse.dates import common_forms, place, time_unit
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.propose import mending
from xlplan.inputs.propose.buckets import Buckets, buckets_for
from xlplan.inputs.propose.timeline import Run, Timeline, as_days, timelines
from xlplan.inputs.records import Group, Record, When
from xlplan.inputs.spots import Spot, listed

_FAR = {"day": 30, "month": 3, "quarter": 2}  # periods between a date and the rest; 8 for any other unit
_COUNTS_BACK = re.compile(r"(?i)[mwtp] ?-\s?\d+|.*\b(?:ago|lag)\b.*")
_ORDER = "Order of the periods"


class CalendarSettings(NamedTuple):
    length: str | None = None
    first: Spot | None = None
    skips_gaps: bool | None = None  # None where the workbook does not say
    ahead: int = 0  # the periods to forecast, if the rows are history


class Fit(NamedTuple):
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

    def key(self, when: When) -> int | None:
        position = self.buckets.line.position(when)
        return None if position is None else self.buckets.key(position)


@dataclass
class CalendarMap:
    runs: list[Run]  # each item's rows of demand
    settings: CalendarSettings
    fit: Fit | None = None  # without one, each row is a period
    unit: str | None = None  # of such a row
    is_summed: bool = False  # the rows are single orders, or are finer than the periods
    of_one_period: str = answers.ADD_UP  # what becomes of an item's several rows for one period
    spreads_months: bool = False  # each row is a month, and the periods are shorter

    @property
    def are_dated_lines(self) -> bool:
        return self.is_summed and self.fit is not None and self.fit.buckets.is_loose


def propose_calendar(groups: list[Group], settings: CalendarSettings, messages: Messages) -> CalendarMap:
    """`groups` are the tables of demand. A date with a slip in it gets its mended label."""
    plan = CalendarMap(list(_runs(groups)), settings)
    if plan.runs:
        _Proposal(plan, groups, messages).complete()
    return plan


def _runs(groups: list[Group]) -> Iterator[Run]:
    """Without the rows at the end that are only prepared."""
    flows = [source for group in groups for source in group.sources if source.is_flow]
    in_use = {r.when for source in flows for r in source.records if r.spot.cell is not None}
    seen = set()
    for source in (source for source in flows if source.field in fields.DEMANDS):
        for run in (_in_use(records, in_use) for records in source.by_item.values()):
            if run and (run[0], run[-1]) not in seen:
                seen.add((run[0], run[-1]))
                yield run


def _in_use(records: list[Record], filled: set[When | None]) -> Run:
    run = [record.when for record in records if record.when]
    while run and run[-1] not in filled:
        run.pop()
    return run


class _Proposal:
    def __init__(self, plan: CalendarMap, groups: list[Group], messages: Messages) -> None:
        self._plan, self._groups, self._messages = plan, groups, messages
        self._runs, self._header = plan.runs, groups[0].period_header
        self._first = plan.runs[0][0]

    def complete(self) -> None:
        plan = self._plan
        for recognise in mending.RECOGNISERS:
            self._mend(recognise(self._runs, self._header))
        if length := self._messages.answers.to(fields.PERIOD_LENGTH.label):
            known = (each for each in (*answers.PERIOD_LENGTHS, answers.EACH_ROW) if length.says(each))
            plan.settings = plan.settings._replace(length=plan.settings.length or next(known, None))
        given = plan.settings.length
        plan.unit = given if given in answers.PERIOD_LENGTHS else time_unit(self._header)
        order = self._ask(about_calendar(_ORDER, answers.BY_DATE, answers.EACH_ROW, answers.LATEST_FIRST))
        if order.taken_as != answers.EACH_ROW and (fit := self._best_fit(order)):
            plan.fit = fit
            self._examine(fit, order)

    def _ask(self, ask: Ask) -> Ask:
        return self._messages.answered(ask)

    def _mend(self, found: mending.Mending | None) -> None:
        if not found:
            return
        ask = self._ask(found.ask)
        self._messages.doubt(next(iter(found.labels), self._first).spot, found.message, ask)
        for when, label in found.labels.items() if ask.taken_as != answers.AS_WRITTEN else ():
            when.label = label

    def _best_fit(self, order: Ask) -> Fit | None:
        labels = list(dict.fromkeys(when.label for run in self._runs for when in run))
        is_reversed = order.taken_as == answers.LATEST_FIRST
        fits = sorted(self._fits(labels, self._plan.settings.length, is_reversed), key=Fit.oddness)
        if not fits or _is_finer_than_days(labels):
            return None
        best = self._with_or_without_week_53(self._with_its_order_of_day_and_month(fits), fits)
        if not (unclear := self._unclear(best, labels)):
            return self._spread(best, labels)
        for when in unclear:
            lead = "Each row was planned as a period, in order, since it is unclear when this is:"
            ask = check("Unclear period", when.label)
            self._messages.doubt_each(
                when.spot, lead, quoted(when.label), "Give each a date or a number.", ask
            )
        return None

    def _unclear(self, fit: Fit, labels: list[Cell]) -> list[When]:
        """The rows that keep the table from being put on this timeline."""
        line = fit.buckets.line
        unplaced = {label for label in labels if line.position_of(label) is None}
        odd = [when for run in self._runs for when in run if when.label in unplaced]
        if fit.buckets.is_loose:
            return (odd or [self._first]) if line.form.kind == "day of year" else []
        return odd if odd and self._rise(line) else []

    def _rise(self, line: Timeline) -> bool:
        placed = ([at for when in run if (at := line.position(when)) is not None] for run in self._runs)
        return all(before < after for run in placed for before, after in pairwise(run))

    def _fits(self, labels: list[Cell], given: str | None, is_reversed: bool = False) -> Iterator[Fit]:
        for form in common_forms(labels):
            proper = [label for label in labels if place(label, form) is not None]
            known = set(proper)
            runs = [run for each in self._runs if (run := [when for when in each if when.label in known])]
            for line in timelines(form, runs, proper, self._header):
                if given in answers.PERIOD_LENGTHS and line.has_dates and given != line.unit:
                    line = as_days(line)
                if fit := _fit(line, runs, proper, self._header, given, is_reversed):
                    yield fit

    def _with_its_order_of_day_and_month(self, fits: list[Fit]) -> Fit:
        best = fits[0]
        orders = (answers.DAY_FIRST, answers.MONTH_FIRST, answers.YEAR_FIRST)
        by_order = {fit.buckets.line.form.pattern: fit for fit in reversed(fits)}
        own = best.buckets.line.form.pattern
        rivals = [order for order in orders if order in by_order and order != own]
        if own not in orders or not rivals:
            return best
        ask = self._ask(about_calendar("Dates", own, *rivals, stake=HIGH))
        is_close = any(by_order[rival].oddness()[:3] == best.oddness()[:3] for rival in rivals)
        if is_close and any(best.oddness()[1:3]):
            self._messages.doubt(
                self._first.spot, f"Dates such as {quoted(self._first.label)} were read {own}.", ask
            )
        self._messages.know(ask, str(self._first.spot))
        return by_order[ask.taken_as]

    def _with_or_without_week_53(self, best: Fit, fits: list[Fit]) -> Fit:
        line = best.buckets.line
        full = next(
            (fit for fit in fits if fit.buckets.line.form == line.form and fit.gaps == best.gaps + 1), None
        )
        if not full or line.per_year != 52 or line.form.unit != "week" or best.gaps:
            return best
        ask = self._ask(about_calendar(fields.MISSING_PERIODS.label, answers.SKIP, answers.FILL))
        if self._plan.settings.skips_gaps is None:
            self._messages.doubt(
                self._first.spot, "The year has a week W53, which has no row and was left out.", ask
            )
        return full if ask.taken_as == answers.FILL or self._plan.settings.skips_gaps is False else best

    def _spread(self, fit: Fit, labels: list[Cell]) -> Fit:
        """A forecast by month that is to be planned by week."""
        if self._plan.settings.length not in ("week", "day") or not fit.buckets.line.is_of_days:
            return fit
        own = min(self._fits(labels, None), key=Fit.oddness)
        is_monthly = own.buckets.unit == "month" and own.step == 1 and not own.buckets.edges
        are_lines = any(group.has_order_columns for group in self._groups)
        if not is_monthly or own.buckets.is_loose or own.gaps or are_lines:
            return fit
        self._plan.spreads_months = True
        days = [day for label in labels if (day := fit.buckets.line.position_of(label))]
        first, last = month_of(min(days))[0], month_of(max(days))[-1]
        buckets = replace(fit.buckets, first_weekday=0, days_a_week=7, is_loose=True)
        message = (
            f"The rows are months and Period length is {buckets.unit}, so each was spread over its days."
        )
        self._messages.note(self._first.spot, message)
        return Fit(buckets, list(range(buckets.key(first), buckets.key(last) + 1)), 1)

    def _examine(self, fit: Fit, order: Ask) -> None:
        keys = _keys(fit, self._runs)
        has_repeats = any(len(set(run)) < len(run) for run in keys)
        self._plan.is_summed = (fit.buckets.is_loose and not self._plan.spreads_months) or has_repeats
        are_lines = fit.buckets.is_loose or any(group.has_order_columns for group in self._groups)
        self._check_length(fit)
        self._doubt_start(fit, order)
        self._doubt_far_dates(fit, keys, are_lines)
        self._settle_gaps(fit, is_quiet=are_lines or any(group.has_rows_left_out for group in self._groups))
        self._settle_repeats(is_quiet=are_lines or any(group.dividers for group in self._groups))
        if not (are_lines or has_repeats):
            self._doubt_order(keys, order)

    def _check_length(self, fit: Fit) -> None:
        line, given, spot = fit.buckets.line, self._plan.settings.length, self._first.spot
        if given in answers.PERIOD_LENGTHS and not line.is_of_days and line.unit not in (None, given):
            advice = "give the periods as dates, or leave the period length out"
            self._messages.fault(
                spot, f"The periods are {line.unit}s, which cannot be put into {given}s; {advice}."
            )
        taken_as = given or fit.buckets.unit or answers.EACH_ROW
        others = (each for each in (*answers.PERIOD_LENGTHS, answers.EACH_ROW) if each != taken_as)
        ask = about_calendar(fields.PERIOD_LENGTH.label, taken_as, *others)
        if fit.buckets.is_guess:
            message = (
                "The dates were added up into weeks, from Monday. Period length on Costs, or "
                "--period, sets that."
            )
            self._messages.doubt(spot, message, ask)
        elif line.is_of_days:
            self._messages.know(ask, str(spot))

    def _doubt_start(self, fit: Fit, order: Ask) -> None:
        if fit.buckets.line.is_start_in_doubt:
            first, last = (quoted(fit.buckets.label(fit.keys[end])) for end in (0, -1))
            self._messages.doubt(
                self._first.spot,
                f"The periods name no year, and were taken to run from {first} to {last}, "
                f"{len(fit.keys) + fit.gaps} in all. To settle it, add a column Year, or Item if they start "
                "again for another item.",
                check("Periods with no year", f"{first} to {last}"),
            )
        if _COUNTS_BACK.fullmatch(as_name(self._first.label)):
            message = (
                f"{quoted(self._first.label)} was planned first, though such labels often count back in time."
            )
            ask = order._replace(others=order.others[::-1], stake=HIGH)
            self._messages.doubt(self._first.spot, message, ask)

    def _doubt_far_dates(self, fit: Fit, keys: list[list[int | None]], are_lines: bool) -> None:
        """A slip in a year, an order long overdue or a date such as 9999-12-31 would stretch the plan."""
        first = self._plan.settings.first
        start = fit.key(When(first, first.cell)) if first else None
        planned = [key for key in fit.keys if start is None or key >= start]
        if self._plan.settings.skips_gaps or len(fit.keys) + fit.gaps > MAX_PERIODS:
            return
        for far, nearest in _far_keys(
            planned, fit.step, _FAR.get(fit.buckets.unit or "", 8), are_lines and not first
        ):
            rows = zip(self._runs, keys, strict=True)
            when = next(run[own.index(far)] for run, own in rows if far in own)
            subject = (
                f"{quoted(when.label)} ({when.spot.address}) lies {abs(nearest - far):,} periods "
                f"from the rest"
            )
            line = f"{fields.FIRST_PERIOD.label}={as_name(fit.buckets.label(nearest))}"
            advice = (
                f'If all before that is overdue, say --read "{line}" and '
                f'--read "Demand before the first period={answers.PAST_DUE}".'
            )
            lead, ask = "All periods between were planned, though", check("Far date", when.label, stake=HIGH)
            self._messages.doubt_each(when.spot, lead, subject, advice if far < nearest else "", ask)

    def _settle_gaps(self, fit: Fit, is_quiet: bool) -> None:
        settings = self._plan.settings
        if settings.skips_gaps is not None or not 0 < fit.gaps <= MAX_PERIODS:
            return
        ask = self._ask(about_calendar(fields.MISSING_PERIODS.label, answers.FILL, answers.SKIP))
        self._plan.settings = settings._replace(skips_gaps=ask.taken_as == answers.SKIP)
        self._messages.know(ask, str(self._first.spot), fit.gaps)
        if not is_quiet:
            missing = sorted(set(range(fit.keys[0], fit.keys[-1], fit.step)) - set(fit.keys))
            names = listed(quoted(fit.buckets.label(key)) for key in missing)
            after = max(key for key in fit.keys if key < missing[0])
            spot = next(
                (when.spot for run in self._runs for when in run if fit.key(when) == after), self._first.spot
            )
            self._messages.doubt(
                spot, f"There is no row for {names}, so that was planned with no demand.", ask
            )

    def _settle_repeats(self, is_quiet: bool) -> None:
        """An item's second row with the same label, where nothing else tells the two apart."""
        laps = self._plan.fit.buckets.line.laps if self._plan.fit else {}
        pasted = {spot for group in self._groups for spot in group.repeated_lines}
        repeats = []
        for run in self._runs:
            seen: dict[object, When] = {}
            repeats += [
                when for when in run if seen.setdefault((when.label, laps.get(when)), when) is not when
            ]
        repeats = [when for when in repeats if when.spot not in pasted]
        if not repeats:
            return
        is_rare = len(repeats) < sum(map(len, self._runs)) / 5
        choices = (answers.ADD_UP, answers.LAST_COUNTS, answers.COUNT_ONCE)
        ask = self._ask(
            check("Rows of one period", repeats[0].label if is_rare else None, *choices, stake=HIGH)
        )
        self._plan.of_one_period = ask.taken_as
        self._messages.know(ask, str(repeats[0].spot))
        if not is_quiet:
            advice = (
                ""
                if any(group.items for group in self._groups)
                else " If they are different items, add a column Item."
            )
            message = f"Period {quoted(repeats[0].label)} has several rows, which were added up.{advice}"
            self._messages.doubt(repeats[0].spot, message, ask)

    def _doubt_order(self, keys: list[list[int | None]], order: Ask) -> None:
        for run, own in zip(self._runs, keys, strict=True):
            steps = zip(pairwise(run), pairwise(own), strict=True)
            late = next((whens for whens, (a, b) in steps if a is not None and b is not None and b < a), None)
            if late:
                message = (
                    f"{quoted(late[1].label)} stands after {quoted(late[0].label)}, and was "
                    f"planned before it."
                )
                self._messages.doubt(late[1].spot, message, order._replace(stake=LOW))
                return


def _fit(
    line: Timeline, runs: list[Run], labels: list[Cell], header: str, given: str | None, is_reversed: bool
) -> Fit | None:
    by_label = {label: line.position_of(label) for label in labels}
    if None in by_label.values():
        return None
    positions = [[(line.position(w) if line.laps else by_label[w.label]) or 0 for w in run] for run in runs]
    buckets = buckets_for(line, positions, header, given)
    buckets.is_reversed = is_reversed and not line.is_of_days
    keys = sorted({buckets.key(at) for at in {at for run in positions for at in run}})
    may_skip = not buckets.is_loose and not (given and line.unit)
    return Fit(buckets, keys, _even_step(keys) if may_skip else 1)


def _even_step(keys: list[int]) -> int:
    """4 for every fourth week."""
    steps = {after - before for before, after in pairwise(keys)}
    return steps.pop() if len(steps) == 1 and len(keys) > 2 else 1


def _keys(fit: Fit, runs: list[Run]) -> list[list[int | None]]:
    """Of each row. Most labels come many times, so each is placed once."""
    if fit.buckets.line.laps:
        return [list(map(fit.key, run)) for run in runs]
    whens = {when.label: when for run in runs for when in run}
    by_label = {label: fit.key(when) for label, when in whens.items()}
    return [[by_label[when.label] for when in run] for run in runs]


def _far_keys(keys: list[int], step: int, far: int, may_be_overdue: bool) -> Iterator[tuple[int, int]]:
    """Each key that a wide gap parts from most others, with the nearest of those."""
    gaps = [(after - before) / step for before, after in pairwise(keys)]
    from statistics import median

    usual = median(sorted(gaps)[:-1] or [1])
    for at, gap in enumerate(gaps):
        before, after = at + 1, len(gaps) - at
        is_wide = gap > max(far, 4 * usual) and (min(before, after) <= len(keys) / 3 or gap > sum(gaps) / 2)
        is_overdue = (
            may_be_overdue and len(gaps) > 3 and at <= len(gaps) / 3 and gap > max(2, *gaps[at + 1 :])
        )
        if is_wide or is_overdue:
            yield (keys[at], keys[at + 1]) if before < after else (keys[at + 1], keys[at])


def month_of(day: int) -> range:
    """The ordinals of all days in the month of this one."""
    first = datetime.date.fromordinal(day).replace(day=1)
    following = (first + datetime.timedelta(31)).replace(day=1)
    return range(first.toordinal(), following.toordinal())


def _is_finer_than_days(labels: list[Cell]) -> bool:
    """As shifts are."""
    times = [label for label in labels if isinstance(label, datetime.datetime)]
    steps = {after - before for before, after in pairwise(times)}
    return len(times) > 2 and len(steps) == 1 and datetime.timedelta(0) < steps.pop() < datetime.timedelta(1)
