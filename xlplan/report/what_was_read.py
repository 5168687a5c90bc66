"""The sheet that shows the map. It is also the form on which the user confirms or corrects it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import groupby

from xlplan.inputs import fields, form
from xlplan.inputs.map import IGNORE, Entry, Map
from xlplan.report import roles
from xlplan.report.overview import Overview
from xlplan.report.verdict import warnings
from xlplan.report.wording import sentences, shortened
from xlplan.sheets import theme
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Sheet, Style, Validation, Value
from xlplan.sheets.table import Column, Table

_WIDTHS = (28, 21, 26, 24, 12, 18, 34, 26)
_READ_AS, _VALUE, _KEY = 3, 5, 7  # columns
_QUESTION = Style(color=theme.NAVY, fill=theme.PALE_BLUE, indent=1, align="left")  # yellow is for the answers
_LONGEST_TEXT = 2000
_LONGEST_LIST = 255  # characters in a drop-down list
_NOTE = (
    "The plan is for the input as it is listed here. Where a row stands for many cells, the value is their "
    "total. To correct a row, pick or type what it means under Read as, and solve this workbook again. Your "
    "answers are kept."
)
_USUAL = (
    *(fields.DEMAND, fields.RETURNS, fields.RECEIPTS, fields.PERIOD, fields.ITEM, fields.PRICE),
    *(
        fields.PURCHASE_SETUP,
        fields.FINISHED_HOLDING,
        fields.OPENING_FINISHED,
        fields.LEAD_TIME,
        *fields.RULES,
    ),
)


def has_content(overview: Overview) -> bool:
    return bool(overview.reading.map or overview.doubts or warnings(overview))


def sheet(overview: Overview) -> Sheet:
    reading = overview.reading
    source = f"From {reading.source}." if reading.source else None
    length = f"A period is a {reading.period_length}." if reading.period_length else None
    asked = tuple({entry.doubt for entry in reading.map if entry.doubt})
    others = [doubt for doubt in overview.doubts if not any(text in doubt for text in asked)]
    return _sheet(reading.map, sentences(source, length, _NOTE), others, warnings(overview))


def after_faults(the_map: Map) -> Sheet:
    """So that the answers are not lost, and the user can supply those that are missing."""
    return _sheet(
        the_map, f"Nothing was solved; see the {roles.SUMMARY}. {_NOTE.partition('total. ')[2]}", (), ()
    )


def _sheet(the_map: Map, note: str, doubts: Sequence[str], notes: Sequence[str]) -> Sheet:
    page = Page(roles.WHAT_WAS_READ, "What was read", _WIDTHS)
    page.text(note, theme.NOTE)
    if guesses := [entry for entry in the_map if entry.standing == "guessed"]:
        _add_guesses(page, guesses)
    for heading, texts in (("Doubts", doubts), ("Warnings", notes)):
        if texts:
            page.heading(heading)
            for text in texts:
                page.text(text, theme.WARNING)
    rest = [entry for entry in the_map if entry.standing != "guessed"]
    for heading in ("Read", "Not read", "Other answers that are kept"):
        if entries := [entry for entry in rest if _section(entry) == heading]:
            page.heading(heading)
            _add_entries(page, entries)
    return page.sheet


def _section(entry: Entry) -> str:
    if entry.about == "answer":
        return "Other answers that are kept"
    return "Not read" if entry.taken_as == IGNORE else "Read"


def _add_guesses(page: Page, guesses: list[Entry]) -> None:
    page.heading("To confirm, the riskiest first")
    row = page.add(
        [form.CONFIRM_ALL, "no", "Read the guesses below. If they are right, pick yes and solve again."]
    )
    page.sheet.heights[row] = 24
    page.style(Area(row, 0, row, 0), Style(bold=True, valign="center"))
    page.style(Area(row, 2, row, 2), Style(color=theme.GREY, indent=1, valign="center"))
    _make_input(page, Area(row, 1, row, 1), ("yes", "no"))
    page.sheet.heights[page.add([])] = 6
    page.table(Table(_columns(), []))
    for doubt, entries in groupby(guesses, key=lambda entry: entry.doubt):
        page.text(doubt, _QUESTION)
        _add_rows(page, list(entries))


def _columns() -> list[Column]:
    # Values of all sizes share the column, so each shows the digits that it has.
    words = ("Your words", "Cells", form.TAKEN_AS, form.READ_AS, form.STANDING)
    return [*map(Column, words), Column("Value", "General"), Column("Note"), Column(form.KEY)]


def _add_entries(page: Page, entries: Sequence[Entry]) -> None:
    page.table(Table(_columns(), []))
    _add_rows(page, entries)


def _add_rows(page: Page, entries: Sequence[Entry]) -> None:
    top = page.next_row
    for each in entries:
        parts = (each.words, each.cells, each.taken_as, each.answer, each.standing, each.value, _note(each))
        page.add([*map(_cell, parts), each.key or None])
    body = Area(top, 0, page.next_row - 1, _KEY)
    page.style(body, theme.BODY)
    page.style(body, Style(align="left", indent=1, wrap=True))
    page.style(body.column(_VALUE), Style(align="right", indent=0))
    page.style(body.column(_VALUE + 1), Style(indent=2))
    page.style(body.column(_KEY), Style(color=theme.GREY, size=9))
    for choices, alike in groupby(enumerate(entries, top), key=lambda pair: _choices(pair[1])):
        rows = [row for row, _ in alike]
        if choices:
            _make_input(page, Area(rows[0], _READ_AS, rows[-1], _READ_AS), choices)


def _note(entry: Entry) -> str:
    """A guess about a column is easier to judge from its first cells."""
    sample = ", ".join(list(dict.fromkeys(filter(None, entry.sample)))[:3])
    if entry.standing == "guessed" and sample and (entry.taken_as == IGNORE or not entry.note):
        return f"Such as {shortened(sample, 60)}"
    return entry.note


def _choices(entry: Entry) -> tuple[str, ...]:
    """What is known already shares one list, so that a plain workbook has few areas to format."""
    if not entry.key:
        return ()
    own = entry.choices or (entry.taken_as,)
    if entry.about != "column":
        return own
    usual = (field.label for field in _USUAL)
    return tuple(_fitting(dict.fromkeys((*(own if entry.standing == "guessed" else ()), IGNORE, *usual))))


def _fitting(choices: Iterable[str]) -> Iterable[str]:
    room = _LONGEST_LIST + 1
    for choice in choices:
        if (room := room - len(choice) - 1) < 0:
            return
        yield choice


def _make_input(page: Page, area: Area, choices: Sequence[str]) -> None:
    """Any other answer may be typed."""
    page.style(area, Style(fill=theme.PALE_YELLOW, rule=theme.LINE, valign="center", indent=1, align="left"))
    listed = list(
        _fitting(choice for choice in choices if "," not in choice and '"' not in choice and choice[0] != "=")
    )
    if listed:
        page.sheet.validations.append(
            Validation(area, {"validate": "list", "source": listed, "show_error": False})
        )


def _cell(value: float | str | None) -> Value:
    if isinstance(value, str):
        return shortened(value, _LONGEST_TEXT) or None
    if value is not None and abs(value) < 1:
        return float(f"{value:.6g}")  # a converted rate has endless digits
    return None if value is None else round(value, 6)
