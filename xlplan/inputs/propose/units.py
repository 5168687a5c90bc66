"""Figures whose unit is not said, and numbers whose decimal mark is not."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.map import COMMA, POINT
from xlplan.inputs.messages import HIGH, Ask, Messages, about_calendar, about_label, check
from xlplan.inputs.parse.numbers import decimal_mark, depends_on_mark, number_or_zero, quoted, words_in
from xlplan.inputs.parse.units import Wording, wording
from xlplan.inputs.records import Source
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot
from xlplan.model.rule_types import Measure

DECIMAL_MARK = "Decimal mark"


class Assumed(NamedTuple):
    source: Source
    message: str
    ask: Ask
    words: str = ""  # to attach to its label


def clock_of(source: Source) -> str:
    """A name such as Available hours has its unit in it."""
    in_name = wording(source.text).clock if source.field is fields.SHARED_CAPACITY else ""
    return wording(source.words).clock or in_name


def settle_units(sources: list[Source], are_dated_lines: bool, messages: Messages) -> None:
    filled = [source for source in sources if source.field and source.is_filled]
    lead_times = _lead_time_with_no_unit(filled) if are_dated_lines else ()
    for found in (*_rates(filled), *_times_with_no_unit(filled), *_hours_with_no_times(filled), *lead_times):
        found.source.words = f"{found.source.words} {found.words}".strip()
        messages.doubt(found.source.head, found.message, found.ask)


def _said(source: Source) -> Wording:
    """By its label or by its first cell."""
    cell = next(record.spot.cell for record in source.records if record.spot.cell is not None)
    percent = "%" if "%" in str(cell) or isinstance(cell, Percent) else ""
    return wording(f"{source.words} {words_in(cell)} {percent}")


def _rates(sources: list[Source]) -> Iterator[Assumed]:
    """A carrying rate of 0.26 a year is a share of the price, but a rate may be money too."""
    for source in (source for source in sources if source.field is fields.FINISHED_HOLDING):
        said = _said(source)
        is_settled = said.percent or said.share or said.currency or "money" in source.words
        if is_settled or not re.search(r"(?i)rate|satz|율", source.text):
            continue
        choices = [f"{fields.FINISHED_HOLDING.label} ({unit})" for unit in ("share of price", "money")]
        is_small = all(number_or_zero(cell, None) < 1 for cell in source.all_cells)
        if is_small and said.time == "year":
            message = f"{source.name} was read as a share of the Unit price, not as money."
            yield Assumed(source, message, about_label(source.head, *choices, stake=HIGH), "share of price")
        else:
            message = f"{source.name} was read as money for each item, not as a share of the Unit price."
            choices += [f"{fields.FINISHED_HOLDING.label} (% per year)"]
            yield Assumed(source, message, about_label(source.head, *choices[1:], choices[0], stake=HIGH))


def _times(sources: list[Source]) -> dict[Source, str]:
    times = (source for source in sources if source.field and source.field.measure is Measure.TIME)
    return {source: clock_of(source) or _said(source).clock for source in times}


def _times_with_no_unit(sources: list[Source]) -> Iterator[Assumed]:
    """8 beside 15 minutes may well be hours."""
    clocks = _times(sources)
    named = next(
        (source for source in clocks if clocks[source] and source.field is fields.SHARED_CAPACITY), None
    )
    named = named or next((source for source in clocks if clocks[source]), None)
    for source in (source for source in clocks if not clocks[source] and not source.factors):
        if named and source.field:
            units = dict.fromkeys((clocks[named], "hour", "minute"))
            ask = about_label(source.head, *(f"{source.field.label} ({unit}s)" for unit in units), stake=HIGH)
            yield Assumed(
                source,
                f"{source.name} has no unit, and was read in {clocks[named]}s, as {named.name} is.",
                ask,
            )


def _hours_with_no_times(sources: list[Source]) -> Iterator[Assumed]:
    clocks = _times(sources)
    if all(source.field is fields.SHARED_CAPACITY for source in clocks):
        for source in (source for source in clocks if clocks[source]):
            message = (
                f"{source.name} is in {clocks[source]}s, but no Remanufacturing time is given, so "
                f"each item was "
                f"taken to need one {clocks[source]}."
            )
            yield Assumed(source, message, check("One unit of time for each item", stake=HIGH))


def _lead_time_with_no_unit(sources: list[Source]) -> Iterator[Assumed]:
    """An export with dates has no periods of its own, so its lead times are seldom in ours."""
    for source in sources:
        field = source.field
        if field and field.measure is Measure.PERIODS and not _said(source).time and any(source.all_cells):
            choices = (f"{field.label} ({unit})" for unit in ("periods", "days", "weeks", "working days"))
            message = f"{source.name} has no unit, and was read as so many periods."
            yield Assumed(source, message, about_label(source.head, *choices, stake=HIGH))


def decimal_marks(
    spots: Iterable[Spot], sheets: list[SheetCells], messages: Messages
) -> dict[str, str | None]:
    """What the numbers that each sheet keeps as text show its mark to be. Codes and labels show nothing."""
    texts: dict[str, dict[str, Spot]] = {sheet.name: {} for sheet in sheets}
    for spot in spots:
        if isinstance(spot.cell, str):
            texts[spot.sheet].setdefault(spot.cell, spot)
    marks = {sheet.name: decimal_mark(texts[sheet.name], sheet.usual_mark) for sheet in sheets}
    for sheet in (sheet for sheet in sheets if marks[sheet.name] is None):
        unclear = next((spot for text, spot in texts[sheet.name].items() if depends_on_mark(text)), None)
        ask = messages.answered(
            about_calendar(DECIMAL_MARK, POINT, COMMA, stake=HIGH)._replace(about="table")
        )
        if unclear and (sheet.is_parted_by_commas or messages.is_confirmed(ask)):
            marks[sheet.name] = "." if ask.taken_as == POINT else ","
            value = number_or_zero(unclear.cell, marks[sheet.name])
            messages.know(ask, str(unclear))
            messages.doubt(unclear, f"{quoted(unclear.cell)} was read as {value:.15g}.", ask)
    return marks
