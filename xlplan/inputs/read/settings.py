"""The values that hold for a whole workbook."""

from __future__ import annotations

import re

from xlplan.inputs import fields
from xlplan.inputs.answers import Origin
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_PERIODS, MAX_SECONDS
from xlplan.inputs.map import PERIOD_LENGTHS
from xlplan.inputs.messages import HIGH, Messages, check
from xlplan.inputs.parse.numbers import Unreadable, as_text, quoted, says_nothing
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.calendar import CalendarSettings
from xlplan.inputs.read.conversion import Converter
from xlplan.inputs.read.values import Given, Values
from xlplan.inputs.reading import Fault
from xlplan.inputs.spots import Spot

_LENGTHS = "it must be day, week, month or quarter."


def calendar_settings(values: Values, period_length: str | None, messages: Messages) -> CalendarSettings:
    """`period_length` comes from outside the workbook, and wins."""
    length, first, missing = map(values.setting, fields.CALENDAR_SETTINGS)
    said = messages.answers.to(fields.FIRST_PERIOD.label)
    start = first.spot if first else None
    if said and said.is_first_period and (not first or said.origin is Origin.OPTION):
        start = said.spot or Spot("--read", -1, 0, said.meaning)
    skips_gaps = as_text(missing.spot.cell).casefold() == "skip" if missing else None
    if missing and not skips_gaps and as_text(missing.spot.cell).casefold() not in ("0", "zero", "fill"):
        messages.fault(
            missing.spot, f"Missing periods is {quoted(missing.spot.cell)}; it must be skip, or blank."
        )
    if period_length is not None and period_length not in PERIOD_LENGTHS:
        messages.faults.append(Fault(f"The period length is {quoted(period_length)}; {_LENGTHS}"))
        period_length = None
    elif period_length and length:
        values.overridden.append(length.spot)
    elif length:
        period_length = _period_length(length, messages)
        _doubt_another_answer(length, period_length, messages)
    return CalendarSettings(period_length, start, skips_gaps, _periods_ahead(values, messages))


def _periods_ahead(values: Values, messages: Messages) -> int:
    """An option wins over Costs, and Costs over what an earlier run was told."""
    label = fields.FORECAST_PERIODS.label
    given, said = values.setting(fields.FORECAST_PERIODS), messages.answers.to(label)
    if said and said.is_forecast_periods and (not given or said.origin is Origin.OPTION):
        spot = said.spot or Spot("--forecast", -1, 0, said.meaning)
        values.overridden += [given.spot] if given else []
    elif given and not says_nothing(given.spot.cell):
        spot = given.spot
    else:
        return 0
    text = as_text(spot.cell)
    if re.fullmatch("[0-9]{1,6}", text) and int(text) <= MAX_PERIODS:
        return int(text)
    messages.fault(
        spot,
        f"{label} is {quoted(spot.cell)}; it must be a whole number from 1 to {MAX_PERIODS:,}, or blank.",
    )
    return 0


def _doubt_another_answer(length: Given, taken_as: str | None, messages: Messages) -> None:
    answer = messages.answers.to(fields.PERIOD_LENGTH.label)
    if taken_as and answer and answer.meaning in PERIOD_LENGTHS and not answer.says(taken_as):
        message = (
            f"Period length is {taken_as} here, so the answer {answer.meaning} was not used. To use it, "
            f"change this cell."
        )
        messages.doubt(
            length.spot, message, check("Two period lengths", f"{taken_as}, {answer.meaning}", stake=HIGH)
        )


def _period_length(length: Given, messages: Messages) -> str | None:
    said = wording(f"{as_text(length.spot.cell)} {length.source.words}")
    if said.time in PERIOD_LENGTHS and said.unknown in ("", "1", "one"):
        return said.time
    if (said.time, said.unknown) == ("day", "7"):
        return "week"
    words = f"{as_text(length.spot.cell)} {length.source.words}"
    messages.fault(length.source.unit or length.spot, f"Period length is {quoted(words)}; {_LENGTHS}")
    return None


class Settings:
    def __init__(self, values: Values, converter: Converter, messages: Messages) -> None:
        self._values, self._converter, self._messages = values, converter, messages

    def _given(self, field: Field) -> tuple[Spot, float] | None:
        if not (entry := self._values.setting(field)):
            return None
        try:
            return entry.spot, self._converter.amount(*entry)
        except Unreadable as error:
            self._messages.fault(entry.spot, f"{field.label} {error}")
            return None

    def check_version(self) -> None:
        if (version := self._given(fields.VERSION)) and version[1] > fields.FORMAT_VERSION:
            message = (
                f"This workbook is of format {version[1]:g}, which needs a newer xlplan; please update it."
            )
            self._messages.fault(version[0], message)

    def seconds(self, field: Field) -> float | None:
        if not (given := self._given(field)):
            return None
        spot, seconds = given
        if not 0 < seconds <= MAX_SECONDS:
            allowed = f"more than 0 seconds and at most {MAX_SECONDS:,}"
            self._messages.fault(spot, f"{field.label} is {seconds:g}; it must be {allowed}.")
        return float(seconds)

    def network(self, periods: int) -> tuple[int, int] | None:
        u, v = self._given(fields.NETWORK_U), self._given(fields.NETWORK_V)
        for field, given in ((fields.NETWORK_U, u), (fields.NETWORK_V, v)):
            if given and (given[1] < 0 or given[1] % 1):
                message = f"{field.label} is {given[1]:g}; it must be a whole number, 0 or more."
                self._messages.fault(given[0], message)
                return None
        if u and v and u[1] < v[1] <= periods:
            return int(u[1]), int(v[1])
        # Only a picture depends on these, so they never stop a plan.
        if given := v or u:
            message = f"Network u and v must both be given, with u < v ≤ {periods}; xlplan chose its own."
            self._messages.note(given[0], message)
        return None
