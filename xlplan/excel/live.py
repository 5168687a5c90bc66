"""The open workbook as the reader sees it, unsaved edits and live formula values included."""

from __future__ import annotations

import traceback
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import Any

from xlplan.excel import commands, native
from xlplan.excel.areas import Allowance
from xlplan.excel.blocks import Block, Conventions, read_block, with_formats
from xlplan.excel.concealed import find_concealed
from xlplan.inputs import forecasts
from xlplan.inputs.cells import Cell, Concealed
from xlplan.inputs.fingerprint import fingerprints
from xlplan.inputs.form import SHEET as FORM_SHEET
from xlplan.inputs.form import Form, read_form
from xlplan.inputs.limits import MAX_LABELS
from xlplan.inputs.previous import ORDERS, SCHEDULE, Solved
from xlplan.inputs.reader import read
from xlplan.inputs.reading import Doubt, InputError, Reading
from xlplan.sheets.ownership import MARKER, marked_role
from xlplan.sheets.sheet import Area

FIRST_BLOCK = 100_000  # cells: a whole input sheet, or the top of a large sheet that is not one
BLOCK = 500_000  # macOS caps the size of one reply
_USUAL_COLUMNS = 64

# How many ranges of one sheet Excel is asked about.
QUESTIONS_AT_A_GLANCE = 30  # for the number formats of any sheet
MOST_QUESTIONS = 2_000  # for the number formats of an input, and as many for what it hides or strikes out

_NOT_ALL_SEEN = (
    "The Solve button could not look at all the number formats, hidden rows and struck-out cells of this "
    "sheet, and took the rest as plain cells. To be sure, save the workbook and run 'xlplan solve' on it."
)


def our_sheets(book: Any) -> dict[str, str]:
    """The tab name of each result sheet, by its role."""
    ours: dict[str, str] = {}
    for worksheet in book.sheets:
        for name in worksheet.names:
            is_marker = name.name.rpartition("!")[2] == MARKER
            if is_marker and (role := marked_role(worksheet.name, name.refers_to)):
                ours.setdefault(role, worksheet.name)
    return ours


def read_open(book: Any, ours: Collection[str]) -> Reading:
    """Read the workbook, leaving out the result sheets named in `ours`.

    Number formats are slow to get, so each sheet gets only a glance at them. If that did not cover a sheet
    that turns out to be an input, the workbook is read again with a close look at that sheet.
    """
    workbook = LiveWorkbook(book, ours)
    sheets = workbook.sheets.values()
    form, previous = _form(book), _previous(book)
    if name := our_sheets(book).get(forecasts.SHEET):
        form = (form or Form())._replace(overrides=_overrides(book, name))
    while True:
        try:
            reading = read(workbook, form=form, previous=previous)
        except InputError:  # a format may be what is missing, and we do not know yet which sheets are inputs
            skimmed = [sheet for sheet in sheets if sheet.needs_a_close_look]
            if not skimmed:
                raise
        else:
            skimmed = [sheet for sheet in sheets if sheet.needs_a_close_look and sheet.is_input]
            if not skimmed:
                break
        for sheet in skimmed:
            sheet.look_closely()
    doubts = [
        Doubt(_NOT_ALL_SEEN, sheet.name) for sheet in sheets if sheet.is_input and not sheet.is_all_seen
    ]
    watched = fingerprints(workbook, reading.sheets)
    return replace(reading, source=book.name, doubts=(*reading.doubts, *doubts), fingerprints=watched)


def _form(book: Any) -> Form | None:
    """What the user has filled in on What was read. Its number formats do not matter."""
    if not (name := our_sheets(book).get(FORM_SHEET)):
        return None
    last = book.sheets[name].used_range.last_cell
    area = Area(0, 0, min(last.row, MAX_LABELS) - 1, min(last.column, _USUAL_COLUMNS) - 1)
    return read_form(_as_rows(read_block(book.sheets[name], area)), name)


def _overrides(book: Any, name: str) -> forecasts.Overrides:
    """The number formats tell which periods are dates."""
    workbook = LiveWorkbook(book)
    workbook.sheets[name].look_closely()
    return forecasts.overrides_on(workbook.rows(name), name)


def _previous(book: Any) -> Solved | None:
    ours = our_sheets(book)
    if SCHEDULE not in ours or ORDERS not in ours:
        return None
    return Solved.of(_plain_rows(book.sheets[ours[SCHEDULE]]), _plain_rows(book.sheets[ours[ORDERS]]))


def _plain_rows(worksheet: Any) -> Iterator[tuple[int, Sequence[Cell]]]:
    """One of our own sheets, without its number formats."""
    last = worksheet.used_range.last_cell
    right, height = min(last.column, _USUAL_COLUMNS) - 1, BLOCK // _USUAL_COLUMNS
    for top in range(0, last.row, height):
        block = read_block(worksheet, Area(top, 0, min(top + height, last.row) - 1, right))
        if not block:  # formatting alone can stretch the used range
            return
        yield from _as_rows(block)


def _as_rows(block: Block) -> Iterator[tuple[int, Sequence[Cell]]]:
    for row, places in groupby(block, lambda at: at[0]):
        last = max(column for _, column in places)
        yield row + 1, [block.get((row, column)) for column in range(last + 1)]


class LiveWorkbook:
    """The reader's `Workbook`, for one that is open in Excel."""

    def __init__(self, book: Any, ours: Collection[str] = ()) -> None:
        general = commands.format_symbols(book.app)["General"]
        conventions = Conventions(general, bool(native.DATE_1904.get(book)))
        self.sheets = {
            name: LiveSheet(name, book.sheets[name], conventions)
            for name in book.sheet_names
            if name not in ours
        }

    def sheet_names(self) -> Sequence[str]:
        return list(self.sheets)

    def rows(self, sheet: str) -> Iterator[tuple[int, Sequence[Cell]]]:
        for block in self.sheets[sheet].blocks():
            yield from _as_rows(block)

    def is_hidden(self, sheet: str) -> bool:
        return not commands.is_visible(self.sheets[sheet].worksheet)

    def concealed(self, sheet: str) -> Concealed:
        self.sheets[sheet].is_input = True  # the reader asks this only about inputs
        return self.sheets[sheet].concealed


class LiveSheet:
    """Keeps what Excel has told it, because the reader comes back to a sheet several times."""

    def __init__(self, name: str, worksheet: Any, conventions: Conventions) -> None:
        self.name, self.worksheet, self._conventions = name, worksheet, conventions
        self.is_input = False
        self._plain: dict[Area, Block] = {}
        self._formatted: dict[Area, Block] = {}
        self._for_formats = Allowance(QUESTIONS_AT_A_GLANCE)
        self._for_concealed = Allowance(MOST_QUESTIONS)
        self._had_a_close_look = False

    @property
    def needs_a_close_look(self) -> bool:
        return self._for_formats.ran_out and not self._had_a_close_look

    @property
    def is_all_seen(self) -> bool:
        return not (self._for_formats.ran_out or self._for_concealed.ran_out)

    def look_closely(self) -> None:
        """From now on, ask for all the number formats, up to the limit for an input."""
        self._had_a_close_look = True
        self._for_formats = Allowance(MOST_QUESTIONS)
        self._formatted.clear()

    def blocks(self) -> Iterator[Block]:
        """The filled cells from top to bottom. Each block is fetched only when it is wanted."""
        rest, size = self._extent, FIRST_BLOCK
        while rest.top <= rest.bottom:
            rows = size // (rest.right + 1)
            area = rest._replace(bottom=min(rest.top + rows - 1, rest.bottom))
            if area not in self._plain:
                if rest.top > 0 and self._is_empty(rest):
                    return
                self._plain[area] = read_block(self.worksheet, area)
            if area not in self._formatted:
                plain = self._plain[area]
                self._formatted[area] = with_formats(
                    self.worksheet, plain, self._for_formats, self._conventions
                )
            yield self._formatted[area]
            rest, size = rest._replace(top=area.bottom + 1), BLOCK

    @cached_property
    def concealed(self) -> Concealed:
        filled = [place for block in self.blocks() for place in block]
        try:
            return find_concealed(self.worksheet, filled, self._for_concealed)
        except Exception:  # an Excel that will not say costs the user a doubt, not the plan
            traceback.print_exc()
            self._for_concealed.ran_out = True
            return Concealed()

    @cached_property
    def _extent(self) -> Area:
        """Formatting alone can stretch the used range to the edge of the sheet, so empty columns are cut."""
        last = self.worksheet.used_range.last_cell
        area = Area(0, 0, last.row - 1, last.column - 1)
        while area.right >= _USUAL_COLUMNS and self._is_empty(area._replace(left=area.right // 2 + 1)):
            area = area._replace(right=area.right // 2)
        return area

    def _is_empty(self, area: Area) -> bool:
        return commands.count_filled(self.worksheet.range(area.address)) == 0
