"""Slips in the dates of a table. Each recogniser only proposes the labels that would mend them."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from xlplan.inputs.cells import Cell
from xlplan.inputs.map import AS_WRITTEN, MENDED, SWAPPED
from xlplan.inputs.messages import HIGH, Ask, check
from xlplan.inputs.parse.dates import DATE, Form, common_forms, place, places, time_unit
from xlplan.inputs.parse.numbers import as_name, as_text, quoted
from xlplan.inputs.propose.timeline import Run
from xlplan.inputs.records import When

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d")


class Mending(NamedTuple):
    labels: dict[When, Cell]
    message: str
    ask: Ask


def half_converted_dates(runs: list[Run], header: str) -> Mending | None:
    """Excel takes 03/02 for a date in its own order of day and month, and leaves 25/03 as text."""
    whens = [when for run in runs for when in run]
    real = {when.label for when in whens if isinstance(when.label, datetime.date)}
    texts = {when.label for when in whens if isinstance(when.label, str)} if real else set()
    texts = {text for text in texts if any(form.kind == "date" and form != DATE for form in places(text))}
    if not texts:
        return None
    choices = (SWAPPED, AS_WRITTEN) if all(date.day <= 12 for date in real) else (AS_WRITTEN,)
    fate = (
        "Day and month were swapped back in the dates." if SWAPPED in choices else "All were read as written."
    )
    message = (
        f"Under {quoted(header)}, some cells are dates and some are text, such as {quoted(min(texts))}. That "
        f"happens when Excel takes the day for the month. {fate}"
    )
    return Mending(_swapped(whens), message, check("Dates and text", None, *choices, stake=HIGH))


def months_as_days(runs: list[Run], header: str) -> Mending | None:
    """The first of each month, with day and month swapped, is 1 to 12 January."""
    whens = [when for run in runs for when in run]
    labels = {when.label for when in whens}
    are_early_days = all(
        isinstance(each, datetime.date) and each.month == 1 and each.day <= 12 for each in labels
    )
    if not (are_early_days and len(labels) > 2 and (time_unit(header) == "month" or len(labels) >= 12)):
        return None
    choices = (
        (SWAPPED, AS_WRITTEN) if time_unit(header) == "month" or len(labels) > 12 else (AS_WRITTEN, SWAPPED)
    )
    fate = "as months, with day and month swapped" if choices[0] == SWAPPED else "as days, and may be months"
    message = f"The dates under {quoted(header)} are the first days of January. They were read {fate}."
    return Mending(_swapped(whens), message, check("Months as days", None, *choices, stake=HIGH))


def _swapped(whens: list[When]) -> dict[When, Cell]:
    dates = {when: when.label for when in whens if isinstance(when.label, datetime.date)}
    return {
        when: date.replace(month=date.day, day=date.month) for when, date in dates.items() if date.day <= 12
    }


def slipped_years(runs: list[Run], header: str) -> Mending | None:
    """Rows that follow each other evenly, but for the year in some of them."""
    forms = common_forms(when.label for when in runs[0])
    if not forms or forms[0].kind not in ("date", "year and number"):
        return None
    mended: dict[When, Cell] = {}
    for run in (run for run in runs if _is_out_of_step([when.label for when in run], forms[0])):
        labels = _in_running_years([when.label for when in run])
        if not _are_even(_steps(labels, forms[0]), is_of_days=forms[0].kind == "date"):
            return None
        mended |= {when: label for when, label in zip(run, labels, strict=True) if label != when.label}
    if not mended:
        return None
    first, label = next(iter(mended.items()))
    others = f", and {len(mended) - 1:,} more likewise" * (len(mended) > 1)
    message = (
        f"{quoted(first.label)} is out of step with the other rows, and was read as {quoted(label)}{others}."
    )
    return Mending(
        mended, message, check("Year out of step", as_name(first.label), MENDED, AS_WRITTEN, stake=HIGH)
    )


def _steps(labels: list[Cell], form: Form) -> list[int]:
    return [after - before for before, after in pairwise(place(label, form) or 0 for label in labels)]


def _is_out_of_step(labels: list[Cell], form: Form) -> bool:
    steps = _steps(labels, form)
    return len(steps) > 2 and not all(0 < step < 300 for step in steps) and max(steps) >= 0


def _are_even(steps: list[int], is_of_days: bool) -> bool:
    if not is_of_days:
        return bool(steps) and all(
            step == 1 or 48 <= step <= 97 for step in steps
        )  # as from 202652 to 202701
    return bool(steps) and min(steps) > 0 and (max(steps) - min(steps) <= 3 or set(steps) == {28, 35})


def _in_running_years(labels: list[Cell]) -> list[Cell]:
    """Each label in the year that makes it follow the one before, such that most stay as they are."""
    years = [int(match[0]) if (match := _YEAR.search(as_text(label))) else None for label in labels]
    form = next(iter(common_forms(labels)), DATE)
    in_one_year = [place(_in_year(label, 2020), form) for label in labels]  # it has 366 days and 53 weeks
    if None in years or None in in_one_year:
        return []
    laps = [0]
    for before, after in pairwise(in_one_year):
        laps.append(laps[-1] + ((after or 0) <= (before or 0)))
    starts = Counter((year or 0) - lap for year, lap in zip(years, laps, strict=True))
    start, agreeing = starts.most_common(1)[0]
    if agreeing < len(labels) / 2:
        return []
    return [_in_year(label, start + lap) for label, lap in zip(labels, laps, strict=True)]


def _in_year(label: Cell, year: int) -> Cell:
    if isinstance(label, datetime.date):
        with contextlib.suppress(ValueError):
            return label.replace(year=year)
        return None
    text = _YEAR.sub(str(year), as_text(label), count=1)
    return int(text) if isinstance(label, int) and text.isdigit() else text


RECOGNISERS = (half_converted_dates, months_as_days, slipped_years)
