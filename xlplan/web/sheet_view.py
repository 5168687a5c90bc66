"""A result sheet as paragraphs and tables, for sheet.js. The page then says just what the workbook says."""

from __future__ import annotations

import datetime
import operator
import re
from collections.abc import Iterator
from typing import Any

from xlplan.model.notation import label_text
from xlplan.sheets import theme
from xlplan.sheets.sheet import Area, Highlight, Link, Sheet, Style, Value, column_letters
from xlplan.sheets.table import stored

Block = dict[str, Any]

_TONE_OF_FILL = {
    theme.PALE_GREEN: "good",
    theme.PALE_YELLOW: "caution",
    theme.PALE_AMBER: "caution",
    theme.PALE_RED: "bad",
    theme.PALE_BLUE: "plain",
}
_TEST = re.compile(r'=\$(?P<column>[A-Z]+)\d+(?P<sign><>|[<>=])(?:"(?P<text>[^"]*)"|(?P<number>-?\d+))')
_SIGNS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt}


def blocks(sheet: Sheet) -> list[Block]:
    """All but the title, from top to bottom. Charts and pictures are left out."""
    bodies = {area.top - 1: area for area, style in sheet.styles if style == theme.BODY}
    found, row = [], 1
    while row < len(sheet.rows):
        if body := bodies.get(row):
            found.append(_table(sheet, body))
            row = body.bottom
        elif any(value is not None for value in _seen(sheet, row)):
            found.append(_paragraph(sheet, row))
        row += 1
    return found


def cell_text(value: Value, number_format: str | None = None) -> str:
    """As the sheet shows it, but with dates as 2027-01-04, which sort."""
    value = stored(value)
    if value is None:
        return ""
    if isinstance(value, Link):
        return value.text
    if isinstance(value, str | bool | datetime.date | datetime.time) or not number_format:
        return label_text(value)
    pattern, *others = number_format.split(";")
    if not (digits := re.search(r"[#,]*0(?:\.(0+))?(%?)", pattern)):
        return label_text(value)
    if value == 0 and len(others) > 1:
        return others[1].strip('"')
    sign, comma = "+" * pattern.startswith("+"), "," * ("," in digits[0])
    number = f"{value:{sign}z{comma}.{len(digits[1] or '')}{digits[2] or 'f'}}"
    before, after = (
        re.sub(r'["\\+]', "", part) for part in (pattern[: digits.start()], pattern[digits.end() :])
    )
    return before + number + after


def _seen(sheet: Sheet, row: int) -> list[Value]:
    """Cells beyond the columns that have a width only serve formulas."""
    return sheet.rows[row][: len(sheet.widths)]


def _styles(sheet: Sheet, row: int, column: int) -> list[Style]:
    """The uppermost first."""
    return [
        style
        for area, style in reversed(sheet.styles)
        if area.top <= row <= area.bottom and area.left <= column <= area.right
    ]


def _tone(style: Style) -> str:
    if style.fill in _TONE_OF_FILL:
        return _TONE_OF_FILL[style.fill]
    return "muted" if style.color == theme.GREY else ""


def _paragraph(sheet: Sheet, row: int) -> Block:
    styles = _styles(sheet, row, 0)
    parts = []
    for column, value in enumerate(_seen(sheet, row)):
        formats = (style.number_format for style in _styles(sheet, row, column) if style.number_format)
        if text := cell_text(value, next(formats, None)):
            parts.append(text)
    if theme.HEADING in styles:
        return {"kind": "heading", "parts": parts}
    return {"kind": "text", "parts": parts, "tone": next(filter(None, map(_tone, styles)), "")}


def _table(sheet: Sheet, body: Area) -> Block:
    width, rows = body.right + 1, sheet.rows[body.top : body.bottom + 1]
    formats: list[list[str | None]] = [[None] * width for _ in rows]
    tones = [""] * len(rows)
    for area, style in sheet.styles:
        for at in _rows_within(area, body):
            if style.number_format:
                columns = range(area.left, min(area.right + 1, width))
                formats[at][columns.start : columns.stop] = [style.number_format] * len(columns)
            if style == theme.TOTAL:
                tones[at] = "total"
            elif area.left == 0 and area.right >= body.right:
                tones[at] = _tone(style) or tones[at]
    for highlight in reversed(sheet.highlights):
        for at in _highlighted(highlight, body, rows):
            tones[at] = _tone(highlight.style)
    return {
        "kind": "table",
        "columns": [
            {"header": cell_text(header), "isNumber": _is_set_right(sheet, body.top - 1, column)}
            for column, header in enumerate(sheet.rows[body.top - 1][:width])
        ],
        "rows": [
            list(map(cell_text, row, row_formats)) for row, row_formats in zip(rows, formats, strict=True)
        ],
        "tones": tones,
    }


def _is_set_right(sheet: Sheet, row: int, column: int) -> bool:
    return next((style.align for style in _styles(sheet, row, column) if style.align), None) == "right"


def _rows_within(area: Area, body: Area) -> range:
    """Counted from the body's first row."""
    return range(max(area.top, body.top) - body.top, min(area.bottom, body.bottom) - body.top + 1)


def _highlighted(highlight: Highlight, body: Area, rows: list[list[Value]]) -> Iterator[int]:
    """Only for a rule that `Page.highlight` made, which tests one cell of each row."""
    test = _TEST.fullmatch(highlight.formula)
    letters = [column_letters(column) for column in range(body.right + 1)]
    if not test or test["column"] not in letters:
        return
    column = letters.index(test["column"])
    against = test["text"] if test["number"] is None else float(test["number"])
    for at in _rows_within(highlight.area, body):
        value = stored(rows[at][column]) if column < len(rows[at]) else None
        value = "" if value is None else value
        if isinstance(value, str) == isinstance(against, str) and _SIGNS[test["sign"]](value, against):
            yield at
