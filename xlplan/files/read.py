"""A file's bytes to a `Reading`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from xlplan.files.csv_cells import CsvWorkbook
from xlplan.files.formats import open_workbook
from xlplan.files.xlsx.cells import XlsxWorkbook
from xlplan.inputs import fields
from xlplan.inputs.messages import Messages
from xlplan.inputs.parse.numbers import as_text, is_value
from xlplan.inputs.propose.survey import Layout, Survey, label_entries
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.user_labels import UserLabels
from xlplan.inputs.reader import interpret, labels_given
from xlplan.inputs.reading import NO_OPTIONS, Doubt, Fault, InputError, Reading, ReadOptions

_CSV_SHEET = fields.PERIODS_SHEET.label


def read_file(
    content: bytes, name: str, costs: tuple[bytes, str] | None = None, options: ReadOptions = NO_OPTIONS
) -> tuple[Reading, bytes]:
    """What the file says, and the workbook that its results go into. Raises `InputError`.

    That workbook is `content` itself or, for a file of another format, a new one that holds all the inputs.
    `costs` is the content and name of a file whose costs and rules win over this file's.
    """
    workbook = open_workbook(content, name, _CSV_SHEET)
    messages = Messages()
    entries = []
    if costs:
        with _faults_in(costs[1], in_place_of=None):
            costs_workbook = open_workbook(*costs, costs[1])
            entries = label_entries(costs_workbook, is_costs_file=True)
    user_labels = labels_given(options, entries + label_entries(workbook), messages)
    is_csv = isinstance(workbook, CsvWorkbook)
    # Where a CSV file cannot be solved, no workbook is made, so the faults point into the file itself.
    with _faults_in(name, in_place_of=_CSV_SHEET if is_csv else name):
        layout = _layout(workbook, user_labels, messages, None)
        if costs:
            with _faults_in(costs[1], in_place_of=None):
                layout.lay_over(_layout(costs_workbook, user_labels, messages, costs[1]), costs[1], messages)
        reading = interpret(layout, options, messages)
    doubts = [*reading.doubts, *_doubts_of(workbook), *(_doubts_of(costs_workbook) if costs else ())]
    reading = replace(reading, source=name, doubts=tuple(doubts))
    if isinstance(workbook, XlsxWorkbook):
        return reading, workbook.content
    from xlplan.files.csv_workbook import input_sheets
    from xlplan.files.xlsx.render import render

    return reading, render(input_sheets(layout, user_labels.entries, options.period_length))


@contextmanager
def _faults_in(name: str, in_place_of: str | None) -> Iterator[None]:
    """Faults that name that sheet, or no sheet, name the file instead."""
    try:
        yield
    except InputError as error:
        faults = (
            replace(fault, sheet=name) if fault.sheet == in_place_of else fault for fault in error.faults
        )
        raise InputError(faults, error.previews) from error


def _doubts_of(workbook: XlsxWorkbook | CsvWorkbook) -> list[Doubt]:
    return list(workbook.doubts) if isinstance(workbook, XlsxWorkbook) else []


def _layout(
    workbook: XlsxWorkbook | CsvWorkbook, user_labels: UserLabels, messages: Messages, costs_file: str | None
) -> Layout:
    if isinstance(workbook, XlsxWorkbook):
        return Survey(workbook, user_labels, messages, costs_file).layout()
    layout = Survey(workbook, user_labels, messages, costs_file, workbook.separator == ",").layout()
    messages.notes += workbook.warnings
    for _, table in layout.read[0].tables if layout.read else ():
        if table.data and workbook.separator == ",":
            messages.faults += _split_numbers(workbook, table)
    return layout


def _split_numbers(csv: CsvWorkbook, table: InputTable) -> Iterator[Fault]:
    """1,700 without quotes is two cells, and pushes the rest of its row to the right."""
    view, width = table.view, table.columns[-1].at + 1
    if view.turned or csv.widths[table.top] > width:
        return
    for row in (row for row in table.rows if csv.widths[row] > width):
        texts = ",".join(as_text(view.get(row, at)) for at in range(table.data[0].at, width))
        is_odd = csv.widths[row] > min(csv.widths[other] for other in table.rows[:50])
        if is_value(view.get(row, width)) or (is_odd and re.search(r"\d,\d{3}\b", texts)):
            message = "This row has more cells than the header; put a number that has a comma in quotes."
            yield view.spot(row, width).fault(message)
