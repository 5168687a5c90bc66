"""The cells of a file as text to edit, and the new workbook that the edits go into."""

from __future__ import annotations

import csv
import datetime
import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import PurePath
from typing import Any, NamedTuple, cast

from xlplan.files.copies import SheetCopy, copied_sheets
from xlplan.files.csv_cells import CsvWorkbook
from xlplan.files.formats import open_workbook
from xlplan.files.xlsx.render import render
from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, Padded, Percent, format_words
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text, depends_on_mark
from xlplan.inputs.reading import Fault, InputError
from xlplan.report.template import TEMPLATE_NAMES, guide, template_sheets
from xlplan.sheets.sheet import Area, Sheet, Style, Value

Edits = Mapping[str, Sequence[tuple[int, int, str]]]  # by sheet: the row, the column and what was typed

MOST_CELLS = 200_000
_HEADER_ROWS = 6
_LONGEST_TEXT = 32_767  # in a cell
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")  # not 007, which is a code
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})?\.[0-9]+")
_DAY = re.compile(r"(?:19|2\d)\d\d-\d\d-\d\d")


def describe(name: str, content: bytes, template: str | None) -> list[dict[str, Any]]:
    """For grid.js. `template` is an example's name, "" for the blank one, or None for a user's file."""
    if template is not None:
        sheets = [_without_help(sheet) for sheet in _inputs(_template(template))]
        return [{"name": each.name, "top": _top(each), "rows": _template_texts(each)} for each in sheets]
    return [{"name": each.name, "top": 0, "rows": _texts(each)} for each in _copies(name, content).sheets]


def edited(
    name: str, content: bytes, template: str | None, edits: Edits, *, inputs_only: bool
) -> tuple[bytes, str]:
    """A new file and its name. A user's workbook gives it its values: no formulas, and none of its look."""
    if template is None:
        sheets, separator = _copies(name, content)
        if separator:  # it stays text, so that it is read by the same rules and under the same names
            return _as_csv(sheets[0], edits, separator), name
        return render([_with_edits(sheet, edits) for sheet in sheets]), f"{PurePath(name).stem}.xlsx"
    sheets = [_with_edits(sheet, edits) for sheet in _template(template)]
    if inputs_only:  # the Guide takes longer to read than all the rest
        return render([replace(sheet, validations=[]) for sheet in _inputs(sheets)]), name
    return render(sheets, names=TEMPLATE_NAMES), name


def _template(name: str) -> list[Sheet]:
    return template_sheets(example=name or None)


def _inputs(sheets: Sequence[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if sheet.name != guide.sheet().name]


def _top(sheet: Sheet) -> int:
    """The headers, under any title and instructions."""
    return next(number for number, row in enumerate(sheet.rows) if len(row) > 1)


def _without_help(sheet: Sheet) -> Sheet:
    if sheet.name != fields.COSTS_SHEET.label:
        return sheet
    return replace(sheet, rows=[row[:2] for row in sheet.rows])


def _template_texts(sheet: Sheet) -> list[list[str]]:
    texts = _texts(sheet)
    for area in (area for area, style in sheet.styles if (style.number_format or "").endswith("%")):
        for row in range(area.top, area.bottom + 1):
            value = sheet.rows[row][area.left]
            if isinstance(value, int | float):
                texts[row][area.left] = _shown(Percent(value))
    return texts


class _Copies(NamedTuple):
    sheets: list[Sheet]
    separator: str | None  # of a CSV file


@lru_cache(maxsize=4)
def _copies(name: str, content: bytes) -> _Copies:
    workbook = open_workbook(content, name, name)
    copies, size = [], 0
    for sheet in workbook.sheet_names():
        copy = SheetCopy(sheet, is_hidden=workbook.is_hidden(sheet))
        for number, cells in workbook.rows(sheet):
            size += len(cells) + number - len(copy.rows)
            if size > MOST_CELLS:
                advice = "Change it in a spreadsheet program, and drop it here again."
                raise InputError(
                    [Fault(f"{name} has over {MOST_CELLS:,} cells, too many to edit here. {advice}")]
                )
            copy.rows += [[] for _ in range(number - 1 - len(copy.rows))] + [list(cells)]
            formats = ((column, _number_format(cell)) for column, cell in enumerate(cells))
            copy.number_formats |= {(number - 1, column): code for column, code in formats if code}
        concealed = workbook.concealed(sheet)
        copy.hidden_rows, copy.hidden_columns = set(concealed.rows), set(concealed.columns)
        copy.struck = set(concealed.struck)
        copies.append(copy)
    if isinstance(workbook, CsvWorkbook):
        return _Copies([Sheet(name, rows=cast(list[list[Value]], copies[0].rows))], workbook.separator)
    return _Copies(copied_sheets(copies), None)


def _as_csv(sheet: Sheet, edits: Edits, separator: str) -> bytes:
    rows = _texts(sheet)
    for row, column, text in edits.get(sheet.name, ()):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    content = io.StringIO()
    csv.writer(content, delimiter=separator).writerows(rows)
    return f"sep={separator}\n{content.getvalue()}".encode("utf-8-sig", "replace")


def _texts(sheet: Sheet) -> list[list[str]]:
    return [[_shown(cast(Cell, value)) for value in row] for row in sheet.rows]


def _number_format(cell: Cell) -> str | None:
    """One that tells the reader what the cell's own format told it."""
    if isinstance(cell, Padded):
        return "0" * len(cell.shown)
    words = format_words(cell).replace('"', "")
    suffix = f'" {words}"' if words else ""
    if isinstance(cell, Percent):
        return f"0.0#%{suffix}"
    return f"General{suffix}" if words else None


def _shown(cell: Cell) -> str:
    """With all that it means, so that typing the same text again changes nothing."""
    if cell is None:
        return ""
    text = f"{cell * 100:.12g}" if isinstance(cell, Percent) else as_text(cell)
    if isinstance(cell, float) and depends_on_mark(text):
        text += "0"
    return f"{text}{'%' * isinstance(cell, Percent)} {format_words(cell)}".rstrip()


def _with_edits(sheet: Sheet, edits: Edits) -> Sheet:
    rows, styles = [list(row) for row in sheet.rows], list(sheet.styles)
    formatted = [area for area, style in styles if style.number_format]
    for row, column, text in edits.get(sheet.name, ()):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for row, column, text in edits.get(sheet.name, ()):  # now that the headers are in place
        rows[row][column] = value = _typed(text, partial(_is_an_amount, rows, row, column))
        # The old format would give the new number a meaning that the grid does not show.
        if isinstance(value, datetime.date):
            styles.append((Area(row, column, row, column), Style(number_format="yyyy-mm-dd")))
        elif any(area.top <= row <= area.bottom and area.left <= column <= area.right for area in formatted):
            styles.append((Area(row, column, row, column), Style(number_format="General")))
    return replace(sheet, rows=rows, styles=styles)


def _is_an_amount(rows: Sequence[Sequence[Value]], row: int, column: int) -> bool:
    """Whether a header above the cell says so, or else the label of its row."""
    above = [cells[column] for cells in rows[: min(row, _HEADER_ROWS)] if column < len(cells)]
    for cell in (*reversed(above), *rows[row][:column]):
        if isinstance(cell, str) and (field := labels.field_named(cell)):
            return field is fields.VALUE or field.kind is not fields.Kind.KEY
    return False


def _typed(text: str, is_an_amount: Callable[[], bool]) -> Value:
    """Only what can have one meaning is converted. The reader decides about the rest, such as 1.200."""
    text = text.strip()[:_LONGEST_TEXT]
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text) and not depends_on_mark(text):
        is_the_same = as_text(float(text)) == text  # not 1.10, which may be another code than 1.1
        return float(text) if is_the_same or is_an_amount() else text
    if _DAY.fullmatch(text):
        try:
            return datetime.date.fromisoformat(text)
        except ValueError:
            return text
    return text or None
