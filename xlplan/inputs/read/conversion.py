"""Turn cells into the numbers of a problem. Known units are converted, and any other words are doubted."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import PERIOD_LENGTHS
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    about_calendar,
    about_label,
    check,
)
from xlplan.inputs.parse.numbers import Unreadable, depends_on_mark, quoted, to_number, words_in
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.buckets import Length
from xlplan.inputs.propose.units import DECIMAL_MARK, clock_of
from xlplan.inputs.propose.word_checks import WordChecks
from xlplan.inputs.read.calendar import Calendar
from xlplan.inputs.records import Source
from xlplan.inputs.spots import Spot
from xlplan.model.checks import denoise
from xlplan.model.rule_types import Measure

_SECONDS_IN = {"hour": 3_600, "minute": 60, "second": 1}
_TIME_LIMITS = (fields.TIME_LIMIT, fields.TOTAL_TIME_LIMIT)


class OfPrice(float):
    """A holding cost that is this share of the period's unit price."""


class Cover(float):
    """A safety stock that is the demand of so many periods ahead."""


class Unit(NamedTuple):
    factor: float = 1.0
    is_percent: bool = False
    rounds_up: bool = False
    is_share: bool = False  # of the price, with no percent sign
    is_cover: bool = False
    days: int = 0  # in one of what was entered, for a lead time in days or weeks
    text: str = ""  # for What was read


class Converter:
    def __init__(
        self, sources: list[Source], calendar: Calendar, marks: dict[str, str | None], messages: Messages
    ) -> None:
        """`marks` gives each sheet's decimal mark, where its cells show one."""
        self._calendar, self._marks, self._messages = calendar, marks, messages
        self._units: dict[tuple[Source, str], Unit] = {}
        self._sheets_with_mark: set[str] = set()
        self.length = calendar.length or _length_in_headers(sources)
        self._assumed: tuple[str, Spot] | None = None  # the unit that a period was taken to be
        clocks = {
            source.field: clock_of(source) for source in sources if source.field and _is_time(source.field)
        }
        self._clock = clocks.get(fields.SHARED_CAPACITY) or next(filter(None, clocks.values()), "")
        self.checks = WordChecks(sources, messages)

    def amount(self, source: Source, spot: Spot) -> float:
        """Raises `Unreadable`."""
        cell = spot.cell
        factor = source.factor * source.factors.get((spot.row, spot.column), 1)
        if type(cell) is int and factor == 1 and not source.words and not source.is_scrap_rate:
            return cell
        return self._converted(source, spot, factor)

    def _converted(self, source: Source, spot: Spot, factor: float) -> float:
        value = self.plain_number(spot)
        unit = self.unit(source, spot)
        is_share = source.field is not None and source.field.takes_percent
        is_percent = isinstance(value, Percent)
        if is_percent and not is_share:
            raise Unreadable(f"is {value * 100:g}%; it must be a plain amount, not a percentage.")
        if is_share and unit.is_percent and not is_percent:
            value = self._from_percent(source, spot, value)
        if source.is_scrap_rate:
            return _yield_after(value)
        value = denoise(value * unit.factor * factor)
        if source.field is fields.FINISHED_HOLDING and (is_percent or unit.is_percent or unit.is_share):
            return OfPrice(value)
        if unit.is_cover:
            return Cover(value)
        return self._whole_periods(source, value, unit) if unit.rounds_up and value > 0 else value

    def _whole_periods(self, source: Source, periods: float, unit: Unit) -> int:
        """Months differ in length: 31 days are one month, but 30 days from 1 February are more."""
        if not (unit.days and self.length == Length("month")):
            return math.ceil(periods)
        days = periods / unit.factor * unit.days
        months = max(math.ceil(denoise((days - 1) * 12 / 365)), 1)
        starts = self._calendar.first_days
        if months < len(starts) and (starts[months] - starts[0]).days < days:
            message = (
                f"{source.name} of {days:g} days was taken as {months} period{'s' * (months > 1)}, though an "
                f"order of {starts[0]} arrives after {starts[months]}."
            )
            self._messages.doubt(
                source.head, message, check("Lead time in months", f"{days:g} days", stake=HIGH)
            )
        return months

    def plain_number(self, spot: Spot) -> float:
        """The number as it stands. Raises `Unreadable`."""
        mark = self._marks.get(spot.sheet)
        value = to_number(spot.cell, mark)
        if (
            spot.sheet not in self._sheets_with_mark
            and depends_on_mark(spot.cell)
            and not self._is_mark_asked()
        ):
            self._sheets_with_mark.add(spot.sheet)
            name = "comma" if mark == "," else "point"
            message = f"{quoted(spot.cell)} was read as {value:.15g}, as the sheet has a decimal {name}."
            self._messages.note(spot, message)
        return value

    def _is_mark_asked(self) -> bool:
        return self._messages.has_asked(DECIMAL_MARK)

    def _from_percent(self, source: Source, spot: Spot, value: float) -> float:
        """A plain number under a label that says percent."""
        if 0 < value <= 1 and source.field is fields.REMAN_YIELD and not source.is_scrap_rate:
            return value  # no yield is under 1%
        if 0 < value < 1:
            lead = f"Under {source.name}, a number below 1 was read as so many percent, not as a share:"
            self._messages.doubt_each(
                spot,
                lead,
                f"{value:g}% in {spot}",
                "Type the % sign in the cell.",
                check("Percent below 1", source.text, stake=HIGH),
            )
        return value / 100

    def unit(self, source: Source, spot: Spot) -> Unit:
        """Of one cell, from its label and its own words. Each different wording is checked once."""
        own = words_in(spot.cell)
        if isinstance(spot.cell, Percent) or (isinstance(spot.cell, str) and "%" in spot.cell):
            own = own if "%" in own else f"% {own}".strip()
        if (source, own) not in self._units:
            self._units[source, own] = self._find_unit(source, spot, own)
        return self._units[source, own]

    def conversions(self, source: Source) -> str:
        texts = dict.fromkeys(unit.text for (each, _), unit in self._units.items() if each is source)
        by_user = [f"× {source.factor:.6g}"] * (source.factor != 1) + ["some rows by a factor"] * bool(
            source.factors
        )
        return "; ".join(filter(None, [*by_user, *texts]))

    def _find_unit(self, source: Source, spot: Spot, own: str) -> Unit:
        field = source.field or fields.ITEM
        self.checks.check(source, source.words, None)
        self.checks.check(source, own, spot)
        labelled, typed = wording(source.words), wording(own)
        time, is_percent = typed.time or labelled.unit_of_time, bool(typed.percent or labelled.percent)
        name = quoted(f"{source.text} {own}".strip())
        if typed.time and labelled.time not in ("", typed.time):
            self._messages.fault(
                spot, f"{source.name} counts in {labelled.time}s, but this in {time}s; keep one."
            )
        unit = Unit(is_percent=is_percent, text="1 − scrap rate" * source.is_scrap_rate)
        if field is fields.FINISHED_HOLDING and (is_percent or labelled.share):
            unit = self._of_the_price(source, name, is_percent, bool(time))
        unit = self._on_the_clock(field, typed.clock or clock_of(source)) or unit
        if field is fields.SAFETY_STOCK and time and not re.search(r"(?i)\bper\b|/", f"{source.words} {own}"):
            return self._as_cover(time, source, name)
        if time in ("", "period") or not is_by_time(field):
            return unit
        return self._over_time(unit, field, time, source, name)

    def _as_cover(self, time: str, source: Source, name: str) -> Unit:
        if time != "period" and not self.length:
            self._assume_length(time, source, name)
        periods = self.length.periods_in(time) if self.length and time != "period" else 1.0
        return Unit(periods, is_cover=True, text="the demand of that time ahead, in periods")

    def _of_the_price(self, source: Source, name: str, is_percent: bool, has_time: bool) -> Unit:
        if is_percent and not has_time:
            choices = (
                f"{fields.FINISHED_HOLDING.label} (% per {each})" for each in ("period", "year", "month")
            )
            message = f"{name} was read as that % of the Unit price in every period."
            self._messages.doubt(source.head, message, about_label(source.head, *choices, stake=HIGH))
        return Unit(
            is_percent=is_percent, is_share=not is_percent, text="a share of each period's Unit price"
        )

    def _on_the_clock(self, field: Field, clock: str) -> Unit | None:
        if clock and field in _TIME_LIMITS:
            return Unit(_SECONDS_IN[clock])
        if not clock or not _is_time(field) or clock == self._clock:
            return None
        self._clock = self._clock or clock
        ratio = _SECONDS_IN[clock] / _SECONDS_IN[self._clock]
        factor = 1 / ratio if field is fields.OVERTIME_COST else ratio
        return Unit(factor, text=f"from {clock}s to {self._clock}s" * (ratio != 1))

    def _over_time(self, unit: Unit, field: Field, time: str, source: Source, name: str) -> Unit:
        if not (length := self.length):
            self._assume_length(time, source, name)
            return unit
        periods = length.periods_in(time)
        is_flow = field.kind is Kind.FLOW or field in fields.FIRM_LOTS
        if is_flow and self._calendar.is_summed:
            return unit  # the rows of so long are added up
        if field.measure is Measure.PERIODS:
            text = f"from {time}s to periods of {_a(length)}, rounded up" * (periods != 1)
            return Unit(periods, rounds_up=True, days={"day": 1, "week": 7}.get(time, 0), text=text)
        if periods == 1:
            return unit
        if is_flow or (field in fields.CAPACITIES and time == "day"):
            advice = 'If the shop works 5 days a week, say "per working day". ' * (time == "day")
            self._messages.doubt(
                source.head,
                f"{name} is per {time}, so it was multiplied by {1 / periods:.4g} for a period of "
                f"{_a(length)}. {advice}If it is for a whole period, say that.",
                check("Converted to a period", source.text, stake=HIGH),
            )
        by = f"÷ {periods:.4g}" if periods > 1 else f"× {1 / periods:.4g}"
        text = ", ".join(filter(None, [unit.text, f"{by}, from a {time} to {_a(length)}"]))
        return unit._replace(factor=unit.factor / periods, text=text)

    def _assume_length(self, time: str, source: Source, name: str) -> None:
        advice = "Put Period length on Costs, or use --period: day, week, month or quarter."
        self._assumed = self._assumed or (time, source.head)
        assumed, first = self._assumed
        if time != assumed:
            message = f"{name} counts in {time}s and {first} in {assumed}s, and the periods show no length."
            self._messages.fault(source.head, f"{message} {advice}")
        else:
            lead = f"The periods show no length, so one was taken to be a {time}, as in"
            others = (each for each in PERIOD_LENGTHS if each != time)
            ask = about_calendar(fields.PERIOD_LENGTH.label, time, *others, stake=HIGH)
            if time not in PERIOD_LENGTHS:
                ask = check("Length of a period", time, stake=HIGH)
            self._messages.doubt_each(source.head, lead, name, advice, ask)


def _yield_after(scrap: float) -> float:
    if not 0 <= scrap < 1:
        raise Unreadable(f"is {scrap * 100:g}%; it must be under 100%, as in 15% or 0.15.")
    return denoise(1 - scrap)


def is_by_time(field: Field) -> bool:
    """Whether its number depends on how long a period is."""
    by_time = (Measure.QUANTITY_A_PERIOD, Measure.MONEY_A_PERIOD, Measure.PERIODS)
    return field.measure in by_time or field is fields.SHARED_CAPACITY


def _a(length: Length) -> str:
    return f"a {length}" if length.times == 1 else str(length)


def _is_time(field: Field) -> bool:
    return field.measure is Measure.TIME or field is fields.OVERTIME_COST


def _length_in_headers(sources: Iterable[Source]) -> Length | None:
    """As in Weekly demand."""
    times = (wording(source.words).unit_of_time for source in sources if source.field is fields.DEMAND)
    return next((Length(time) for time in times if time not in ("", "period")), None)
