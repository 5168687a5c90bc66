"""Turn cells into the numbers of a problem. Known units are converted, and any other words are doubted."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, Spot
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import Unreadable, decimal_mark, depends_on_mark, quoted, to_number, words_in
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.buckets import Length
from xlplan.inputs.propose.calendar import Calendar
from xlplan.inputs.propose.word_checks import WordChecks
from xlplan.inputs.records import Source
from xlplan.model.checks import denoise
from xlplan.model.rule_types import Measure

_SECONDS_IN = {"hour": 3_600, "minute": 60, "second": 1}
_TIME_LIMITS = (fields.TIME_LIMIT, fields.TOTAL_TIME_LIMIT)


class OfPrice(float):
    """A holding cost that is this share of the period's unit price."""


class Unit(NamedTuple):
    factor: float = 1.0
    is_percent: bool = False
    rounds_up: bool = False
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
            source.field: _clock(source) for source in sources if source.field and _is_time(source.field)
        }
        self._clock = clocks.get(fields.SHARED_CAPACITY) or next(filter(None, clocks.values()), "")
        self.checks = WordChecks(sources, messages)

    def amount(self, source: Source, spot: Spot) -> float:
        """Raises `Unreadable`."""
        cell = spot.cell
        if type(cell) is int and not source.words and not source.is_scrap_rate:
            return cell
        value = self.plain_number(spot)
        unit = self.unit(source, spot)
        is_share = source.field is not None and source.field.takes_percent
        is_percent = isinstance(value, Percent)
        if is_percent and not is_share:
            raise Unreadable(f"is {value * 100:g}%; it must be a plain amount, not a percentage.")
        if is_share and unit.is_percent and not is_percent:
            value = self._from_percent(source, spot, value)
        if source.is_scrap_rate and not 0 <= value < 1:
            raise Unreadable(f"is {value * 100:g}%; it must be under 100%, as in 15% or 0.15.")
        if source.is_scrap_rate:
            return denoise(1 - value)
        value = denoise(value * unit.factor)
        if source.field is fields.FINISHED_HOLDING and (is_percent or unit.is_percent):
            return OfPrice(value)
        return math.ceil(value) if unit.rounds_up and value > 0 else value

    def plain_number(self, spot: Spot) -> float:
        """The number as it stands. Raises `Unreadable`."""
        mark = self._marks.get(spot.sheet)
        value = to_number(spot.cell, mark)
        if spot.sheet not in self._sheets_with_mark and depends_on_mark(spot.cell):
            self._sheets_with_mark.add(spot.sheet)
            name = "comma" if mark == "," else "point"
            message = f"{quoted(spot.cell)} was read as {value:.15g}, as the sheet has a decimal {name}."
            self._messages.note(spot, message)
        return value

    def _from_percent(self, source: Source, spot: Spot, value: float) -> float:
        """A plain number under a label that says percent."""
        if 0 < value <= 1 and source.field is fields.REMAN_YIELD and not source.is_scrap_rate:
            return value  # no yield is under 1%
        if 0 < value < 1:
            lead = f"Under {source.name}, a number below 1 was read as so many percent, not as a share:"
            self._messages.doubt_each(spot, lead, f"{value:g}% in {spot}", "Type the % sign in the cell.")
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
        return "; ".join(filter(None, texts))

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
        if field is fields.FINISHED_HOLDING and is_percent:
            unit = unit._replace(text="a share of each period's Unit price")
            if not time:
                advice = 'Add "per year" or "per period" to its label.'
                message = f"{name} was read as that % of the Unit price in every period. {advice}"
                self._messages.doubt(source.head, message)
        clock = typed.clock or _clock(source)
        if clock and field in _TIME_LIMITS:
            unit = Unit(_SECONDS_IN[clock])
        elif clock and _is_time(field) and clock != self._clock:
            ratio = _SECONDS_IN[clock] / _SECONDS_IN[self._clock or clock]
            self._clock = self._clock or clock
            factor = 1 / ratio if field is fields.OVERTIME_COST else ratio
            unit = Unit(factor, text=f"from {clock}s to {self._clock}s" * (ratio != 1))
        if time in ("", "period") or not is_by_time(field):
            return unit
        return self._over_time(unit, field, time, source, name)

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
            return Unit(periods, rounds_up=True, text=text)
        if periods == 1:
            return unit
        if is_flow or (field in fields.CAPACITIES and time == "day"):
            advice = 'If the shop works 5 days a week, say "per working day". ' * (time == "day")
            self._messages.doubt(
                source.head,
                f"{name} is per {time}, so it was multiplied by {1 / periods:.4g} for a period of "
                f"{_a(length)}. {advice}To settle it, give the amount for a whole period.",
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
            self._messages.doubt_each(source.head, lead, name, advice)


def is_by_time(field: Field) -> bool:
    """Whether its number depends on how long a period is."""
    by_time = (Measure.QUANTITY_A_PERIOD, Measure.MONEY_A_PERIOD, Measure.PERIODS)
    return field.measure in by_time or field is fields.SHARED_CAPACITY


def _a(length: Length) -> str:
    return f"a {length}" if length.times == 1 else str(length)


def _is_time(field: Field) -> bool:
    return field.measure is Measure.TIME or field is fields.OVERTIME_COST


def _clock(source: Source) -> str:
    """A name such as Available hours has its unit in it."""
    is_in_name = source.field is fields.SHARED_CAPACITY and not isinstance(source.head.cell, labels.Labelled)
    return wording(source.text if is_in_name else source.words).clock


def _length_in_headers(sources: Iterable[Source]) -> Length | None:
    """As in Weekly demand."""
    times = (wording(source.words).unit_of_time for source in sources if source.field is fields.DEMAND)
    return next((Length(time) for time in times if time not in ("", "period")), None)


def decimal_marks(spots: Iterable[Spot], usual: dict[str, str | None]) -> dict[str, str | None]:
    """What the numbers that each sheet keeps as text show its mark to be. Codes and labels show nothing."""
    texts: dict[str, set[str]] = {sheet: set() for sheet in usual}
    for spot in spots:
        if isinstance(spot.cell, str):
            texts[spot.sheet].add(spot.cell)
    return {sheet: decimal_mark(texts[sheet], mark) for sheet, mark in usual.items()}
