"""A file's bytes to a `Reading`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count
from pathlib import PurePath

from xlplan.files.csv_cells import CsvWorkbook
from xlplan.files.formats import open_workbook
from xlplan.files.xlsx.cells import XlsxWorkbook
from xlplan.inputs import fields, forecasts, form
from xlplan.inputs.answers import Answer, Origin, is_labels_sheet, labels_sheet_answers
from xlplan.inputs.cells import Cell, Concealed
from xlplan.inputs.messages import HIGH, Messages, check
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text, is_value
from xlplan.inputs.previous import ORDERS, SCHEDULE, Solved
from xlplan.inputs.propose.sheet_roles import shown_name
from xlplan.inputs.propose.survey import Layout, Survey
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.reader import begin, form_among, interpret
from xlplan.inputs.reading import NO_OPTIONS, Fault, File, InputError, Reading, ReadOptions
from xlplan.inputs.spots import Spot
from xlplan.model.diagnostic import Cells, Diagnostic

_CSV_SHEET = fields.PERIODS_SHEET.label

_Book = XlsxWorkbook | CsvWorkbook


def read_file(
    content: bytes, name: str, costs: File | None = None, options: ReadOptions = NO_OPTIONS
) -> tuple[Reading, bytes]:
    """What the file says, and the workbook that its results go into. Raises `InputError`.

    That workbook is `content` itself or, for a file of another format, a new one that holds all the inputs.
    `costs` is a file whose costs and rules win over this file's.
    """
    main = open_workbook(content, name, _CSV_SHEET)
    joined = _Joined(main, options.more_files)
    of_costs = _Joined(_open(costs, costs[1])) if costs else None
    messages = _with_answers(joined, of_costs, costs[1] if costs else "", options)
    # Where a CSV file cannot be solved, no workbook is made, so the faults point into the file itself.
    with _faults_in(name, in_place_of=_CSV_SHEET if isinstance(main, CsvWorkbook) else name):
        layout = joined.layout(messages)
        if costs and of_costs:
            with _faults_in(costs[1], in_place_of=None):
                layout.lay_over(of_costs.layout(messages, costs[1]), costs[1], messages)
        reading = replace(interpret(layout, options, messages, _previous(main, options)), source=name)
    if isinstance(main, XlsxWorkbook):
        sheets = reading.sheets
        watched = filter(
            None, map(main.fingerprints.get, (name for name in main.sheet_names() if name in sheets))
        )
        return replace(reading, fingerprints=tuple(watched)), main.content
    if not options.needs_costs:
        return reading, b""
    from xlplan.files.csv_workbook import input_sheets
    from xlplan.files.xlsx.render import render

    on_labels = [answer for answer in messages.answers.all if answer.origin is Origin.LABELS]
    return reading, render(input_sheets(layout, on_labels, options.period_length))


def _open(file: File, csv_sheet: str) -> _Book:
    with _faults_in(file[1], in_place_of=None):
        return open_workbook(*file, csv_sheet)


def _with_answers(
    joined: _Joined, of_costs: _Joined | None, costs_name: str, options: ReadOptions
) -> Messages:
    sheets = {name: joined.rows(name) for name in joined.sheet_names()}
    on_labels: list[Answer] = []
    if of_costs:
        sheets |= {shown_name(name, costs_name): of_costs.rows(name) for name in of_costs.sheet_names()}
        with _faults_in(costs_name, in_place_of=None):
            on_labels += labels_sheet_answers(of_costs, is_costs_file=True)
    on_labels += labels_sheet_answers(joined)
    forms = {Origin.FORM: _form_of(joined.main)}
    if options.previous:
        previous = _open(options.previous, _CSV_SHEET)
        with _faults_in(options.previous[1], in_place_of=None):
            forms[Origin.PREVIOUS] = _form_of(previous, must_be_solved=True)
            on_labels += (each._replace(origin=Origin.PREVIOUS) for each in labels_sheet_answers(previous))
    return begin(options, on_labels, forms, sheets)


def _previous(main: _Book, options: ReadOptions) -> Solved | None:
    """A program that saves in another format may drop the marks that make the sheets ours."""
    book = _open(options.previous, _CSV_SHEET) if options.previous else main
    if not (options.needs_costs and isinstance(book, XlsxWorkbook)):
        return None
    name = options.previous[1] if options.previous else None
    if book.has_result(SCHEDULE) and book.has_result(ORDERS):
        return Solved.of(book.result_rows(SCHEDULE), book.result_rows(ORDERS), name)
    if {SCHEDULE, ORDERS} <= set(book.sheet_names()):
        return Solved.of(book.rows(SCHEDULE), book.rows(ORDERS), name)
    return Solved.of((), (), name)


def _form_of(book: _Book, must_be_solved: bool = False) -> form.Form:
    overrides = None
    if isinstance(book, XlsxWorkbook) and book.has_result(forecasts.SHEET):
        overrides = forecasts.overrides_on(book.result_rows(forecasts.SHEET))
    elif forecasts.SHEET in book.sheet_names():
        overrides = forecasts.overrides_on(book.rows(forecasts.SHEET))
    return _what_was_read(book, must_be_solved)._replace(overrides=overrides)


def _what_was_read(book: _Book, must_be_solved: bool) -> form.Form:
    if isinstance(book, XlsxWorkbook) and book.has_result(form.SHEET):
        return form.read_form(book.result_rows(form.SHEET))
    is_solved = form.SHEET in book.sheet_names() or (
        isinstance(book, XlsxWorkbook) and book.has_result("Summary")
    )
    if must_be_solved and not is_solved:
        raise InputError(
            [Fault("This is no solved workbook. As the previous one, give a file that xlplan has written.")]
        )
    return form_among(book)


class _Joined:
    """A workbook with the sheets of further files after its own."""

    def __init__(self, main: _Book, files: Sequence[File] = ()) -> None:
        self.main, self._books = main, [main]
        self._sheets: dict[str, tuple[_Book, str]] = {name: (main, name) for name in main.sheet_names()}
        self._further: dict[str, str] = {}  # the file of each sheet
        for file in files:
            self._books.append(book := _open(file, PurePath(file[1]).stem))
            for sheet in book.sheet_names():
                name = self._free_name(book, sheet, PurePath(file[1]).stem)
                self._sheets[name], self._further[name] = (book, sheet), file[1]

    def _free_name(self, book: _Book, sheet: str, stem: str) -> str:
        """A file's only sheet goes by the file's name, unless its own says what it holds."""
        is_telling = labels.sheet_named(sheet) or labels.field_named(sheet) or is_labels_sheet(sheet)
        first = (sheet if is_telling or len(book.sheet_names()) > 1 else stem).replace("!", "")
        taken = {name.casefold() for name in self._sheets}
        return next(
            name
            for name in chain([first], (f"{first} ({n})" for n in count(2)))
            if name.casefold() not in taken
        )

    def sheet_names(self) -> Sequence[str]:
        return list(self._sheets)

    def rows(self, sheet: str) -> Iterator[tuple[int, Sequence[Cell]]]:
        book, name = self._sheets[sheet]
        return book.rows(name)

    def is_hidden(self, sheet: str) -> bool:
        book, name = self._sheets[sheet]
        return book.is_hidden(name)

    def concealed(self, sheet: str) -> Concealed:
        book, name = self._sheets[sheet]
        return book.concealed(name)

    def layout(self, messages: Messages, costs_file: str = "") -> Layout:
        texts = {name: book for name, (book, _) in self._sheets.items() if isinstance(book, CsvWorkbook)}
        by_commas = {name: book for name, book in texts.items() if book.separator == ","}
        layout = Survey(self, messages, costs_file, by_commas, self._further).layout()
        messages.notes += (warning for book in texts.values() for warning in book.warnings)
        for contents in (each for each in layout.read if each.sheet.name in by_commas):
            for table in (table for _, table in contents.tables if table.data):
                messages.faults += _split_numbers(by_commas[contents.sheet.name], table)
        for doubt in (each for book in self._books if isinstance(book, XlsxWorkbook) for each in book.doubts):
            spot = Spot(doubt.sheet or "", -1, 0, None)
            messages.doubt(spot, doubt.message, check("Not all seen", doubt.message[:40], stake=HIGH))
        return layout


@contextmanager
def _faults_in(name: str, in_place_of: str | None) -> Iterator[None]:
    """Faults that name that sheet, or no sheet, name the file instead."""
    try:
        yield
    except InputError as error:
        faults = (
            Diagnostic(each.code, each.severity, each.message, Cells(name, each.cell))
            if each.sheet == in_place_of
            else each
            for each in error.faults
        )
        raise InputError(faults, error.map) from error


def _split_numbers(csv: CsvWorkbook, table: InputTable) -> Iterator[Diagnostic]:
    """1,700 without quotes is two cells, and pushes the rest of its row to the right."""
    view, width = table.view, table.columns[-1].at + 1
    if view.turned or csv.widths.get(table.top, width + 1) > width:
        return
    for row in (row for row in table.rows if csv.widths[row] > width):
        texts = ",".join(as_text(view.get(row, at)) for at in range(table.data[0].at, width))
        is_odd = csv.widths[row] > min(csv.widths[other] for other in table.rows[:50])
        if is_value(view.get(row, width)) or (is_odd and re.search(r"\d,\d{3}\b", texts)):
            message = "This row has more cells than the header; put a number that has a comma in quotes."
            yield view.spot(row, width).fault(message)
