"""The inputs of a CSV file as sheets, so that its solved workbook can be solved again by itself."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Sequence
from itertools import chain, count

from xlplan.files.copies import allowed_name
from xlplan.inputs import fields
from xlplan.inputs.answers import Answer
from xlplan.inputs.cells import Cell, ErrorCell, Padded, Percent, Uncalculated
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import Unreadable, as_text, to_number, words_in
from xlplan.inputs.propose.contents import SheetContents
from xlplan.inputs.propose.survey import Layout
from xlplan.inputs.sheet_cells import Place
from xlplan.sheets import theme
from xlplan.sheets.sheet import Area, Sheet, Style, Value

_LONGEST_TEXT = 32_767  # in a cell
_RIGHT = Style(align="right")


def input_sheets(layout: Layout, entries: list[Answer], period_length: str | None) -> list[Sheet]:
    """The cells of the CSV file and of its file of costs where they stood, and what the options said."""
    pairs = {entry.key: entry.meaning for entry in reversed(entries)}
    sheets: list[Sheet] = []

    def add(sheet: Sheet, role: fields.Field) -> None:
        taken = {each.name for each in sheets}
        names = chain([role.label], (f"{role.label} {number}" for number in count(2)))
        sheet.role = sheet.name = next(name for name in names if name not in taken)
        if sheet.name != role.label or role is fields.SUPPLIERS_SHEET:
            pairs[sheet.name] = role.label
        sheets.append(sheet)

    own, *others = layout.read
    add(_copy(own, layout, with_periods=True), fields.PERIODS_SHEET)
    further = [contents for contents in others if contents.sheet.name in layout.further]
    of_costs = [contents for contents in others if contents not in further]
    for contents in sorted(of_costs, key=lambda each: each.sheet.name != layout.costs_sheet):
        is_table = contents.role in fields.SHEETS and contents.role is not fields.PERIODS_SHEET
        if (
            is_table
            or contents.parameters
            or any(shape is not fields.PERIODS_SHEET for shape, _ in contents.tables)
        ):
            add(
                _copy(contents, layout, with_periods=False),
                (is_table and contents.role) or fields.COSTS_SHEET,
            )
    for contents in further:
        sheet = _copy(contents, layout, with_periods=True)
        sheet.role = sheet.name = allowed_name(sheet.name, {each.name.casefold() for each in sheets})
        pairs[f"{sheet.name}!"] = _role_of(contents).label
        sheets.append(sheet)
    if period_length:
        add(
            _plain_sheet([["Parameter", "Value"], [fields.PERIOD_LENGTH.label, period_length]]),
            fields.COSTS_SHEET,
        )
    for name in (sheet.name for sheet in sheets[1:] if sheet.name in pairs):
        if not labels.titled(pairs[name]):  # it was said of the user's own sheet of that name
            del pairs[name]
    if pairs:
        rows: list[list[Value]] = [[*pair] for pair in (fields.LABELS_HEADERS, *pairs.items())]
        add(_plain_sheet(rows), fields.LABELS_SHEET)
    return sheets


def _role_of(contents: SheetContents) -> fields.Field:
    """What has to be said of a further file's sheet, for it to be read as one of the workbook's own."""
    if contents.role:
        return contents.role
    for shape, table in contents.tables:
        return shape if shape is not fields.PERIODS_SHEET else table.data[0].field or shape
    return next((each.label.field for each in contents.matrices if each.label.field), fields.COSTS_SHEET)


def _copy(contents: SheetContents, layout: Layout, with_periods: bool) -> Sheet:
    """Text that was read as a number becomes one. What was overridden or passed over is left out."""
    cells = contents.sheet
    sheet = Sheet(cells.name, gridlines=True, tab_color=theme.AMBER)
    rows: list[list[Value]] = [[] for _ in range(max(cells.whole, default=0) + 1)]
    for row, given in cells.whole.items():
        rows[row] = [cell if type(cell) is int else _as_it_is(cell) for cell in given]
    spots = chain(
        (record.spot for group in layout.groups for source in group.sources for record in source.records),
        (spot for question in layout.questions for spot in question.values),
    )
    for spot in spots:
        if (
            spot.sheet == cells.name
            and isinstance(spot.cell, str)
            and cells.get(spot.row, spot.column) == spot.cell
        ):
            rows[spot.row][spot.column] = _amount(spot.cell, layout.marks[cells.name])
    for row, column in _left_out(contents, layout, with_periods):
        if row >= 0 and column < len(rows[row]):
            rows[row][column] = None
    sheet.rows = rows
    for table in (
        table for shape, table in contents.tables if with_periods or shape is not fields.PERIODS_SHEET
    ):
        if table.top < 0:  # it has no headers
            continue
        sheet.styles += [(Area(*c.head[1:3], *c.head[1:3]), theme.HEADER) for c in table.columns]
        if not table.view.turned and table.rows:
            columns = [column.at for column in (*table.data, *table.having(fields.PERIOD))]
            sheet.styles += [(Area(table.top, at, table.last, at), _RIGHT) for at in columns]
    top = max(contents.demand_corners[0].row, 0) if with_periods and contents.demand_corners else 0
    is_upright = with_periods and not any(table.view.turned for _, table in contents.tables)
    sheet.freeze = (top + 1, 0) if is_upright and top < 10 else None
    sheet.styles += _date_styles(rows)
    sheet.widths = _widths(rows[top:], max(map(len, rows)))
    return sheet


def _left_out(contents: SheetContents, layout: Layout, with_periods: bool) -> Collection[Place]:
    name = contents.sheet.name
    places = [(spot.row, spot.column) for spot in layout.overridden if spot.sheet == name]
    shapes = layout.replaced if with_periods else {fields.PERIODS_SHEET}
    areas = [table.area for shape, table in contents.tables if shape in shapes]
    areas += [matrix.area for matrix in contents.matrices if not with_periods]
    if fields.WHAT_IF_SHEET in shapes:
        places += [(spot.row, spot.column) for head, values in contents.questions for spot in (head, *values)]
    for top, left, bottom, right in areas:
        places += [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]
    return places


def _amount(text: str, mark: str | None) -> Value:
    try:
        return _with_words(to_number(text, mark), words_in(text))
    except Unreadable:
        return text[:_LONGEST_TEXT]


def _with_words(number: float, words: str) -> Value:
    """A unit or a percent sign has to stay with its number. The 0 keeps 1.234 from reading as a thousand."""
    if not words and not isinstance(number, Percent):
        return number
    digits = f"{number * 100 if isinstance(number, Percent) else number:.12g}"
    if len(digits.partition(".")[2]) == 3:
        digits += "0"
    if isinstance(number, Percent):
        return f"{digits}% {words.removeprefix('%').strip()}".strip()
    return f"{digits} {words}"


def _as_it_is(cell: Cell) -> Value:
    if isinstance(cell, ErrorCell | Uncalculated | Padded):
        return as_text(cell)
    if isinstance(cell, str):
        return cell[:_LONGEST_TEXT]
    return _with_words(cell, words_in(cell)) if isinstance(cell, int | float) else cell


def _date_styles(rows: Sequence[Sequence[Value]]) -> list[tuple[Area, Style]]:
    """An area for each run of dates down a column."""
    runs: dict[int, list[Area]] = {}
    for row, values in enumerate(rows):
        for column in (at for at, value in enumerate(values) if isinstance(value, datetime.date)):
            areas = runs.setdefault(column, [])
            if areas and areas[-1].bottom + 1 == row:
                areas[-1] = areas[-1]._replace(bottom=row)
            else:
                areas.append(Area(row, column, row, column))
    return [(area, Style(number_format="yyyy-mm-dd")) for areas in runs.values() for area in areas]


def _widths(rows: Sequence[Sequence[Value]], count: int) -> list[float]:
    widths = [12.0] * count
    for row in rows[:200]:
        for column, value in enumerate(row):
            if isinstance(value, str):
                widths[column] = min(max(widths[column], len(value) + 3), 32)
    return widths


def _plain_sheet(rows: list[list[Value]]) -> Sheet:
    styles = [(Area(0, 0, 0, 1), theme.HEADER)]
    widths = _widths(rows, 2)
    return Sheet(
        "", rows=rows, styles=styles, widths=widths, freeze=(1, 0), gridlines=True, tab_color=theme.AMBER
    )
