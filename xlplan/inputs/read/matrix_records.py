"""Turn a table with the periods along one side into records."""

from __future__ import annotations

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, Spot, extent, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_name, as_text, is_value, quoted, unstored
from xlplan.inputs.parse.units import is_unit
from xlplan.inputs.propose.matrices import Line, Matrix, year_over
from xlplan.inputs.propose.outline import PREVIEW_ROWS
from xlplan.inputs.propose.parameters import UNIT_HEADER
from xlplan.inputs.propose.totals import doubt_total, wrong_totals
from xlplan.inputs.reading import Account, Preview
from xlplan.inputs.records import Group, Record, Source, When, code


def matrix_group(matrices: list[Matrix], messages: Messages) -> Group:
    """One matrix, or the blocks of several items."""
    first = matrices[0]
    group = Group(fields.PERIODS_SHEET, first.corner, is_pivot=True)
    if labels.worded(first.corner.cell) is fields.PERIOD:
        group.period_header = as_text(first.corner.cell)
    sources: dict[object, Source] = {}
    for matrix in matrices:
        lines = _lines_that_count(matrix, messages)
        years = _year_column(matrix)
        whens = _whens(matrix, None)
        for line in lines:
            item = None
            if line.item and (years is None or years != matrix.item_column):
                item = group.add_item(line.item)
            if years is not None:
                whens = _whens(matrix, matrix.view.get(line.row, years))
            key = code(line.type.cell) if line.type else None
            if key not in sources:
                sources[key] = _source(matrix, line, group, messages)
            spots = (matrix.view.spot(line.row, at) for at in matrix.periods)
            sources[key].records += [
                Record(item, when, spot) for when, spot in zip(whens, spots, strict=True)
            ]
        for at in matrix.beside:
            if at not in (matrix.item_column, matrix.type_column, years):
                _add_column(matrix, at, lines, sources, group, messages)
        if years is None:
            _check_one_line_each(lines, matrix, messages)
    group.sources = list(sources.values())
    ends = [
        Record(None, None, first.view.spot(first.top, at)) for at in (first.periods[0], first.periods[-1])
    ]
    group.keys.append(_key(fields.PERIOD, first.corner, ends))
    if group.items:
        names = [Record(None, None, name) for name in group.items.values()]
        group.keys.append(_key(fields.ITEM, first.view.spot(first.top, first.item_column or 0), names))
    group.preview = _preview(first)
    return group


def _key(field: Field, head: Spot, records: list[Record]) -> Source:
    """The periods or the items, under `head` if that names them."""
    label = labels.read_label(head.cell)
    if label.field is not field:
        return Source(field, records[0].spot, "", records)
    return Source(field, head, as_name(head.cell), records, label.words)


def _lines_that_count(matrix: Matrix, messages: Messages) -> list[Line]:
    view, lines, totals = matrix.view, [], []
    for line in matrix.lines:
        names = [spot.cell for spot in (line.item, line.type) if spot]
        is_ignored = any(labels.is_ignored(view.get(line.row, at)) for at in matrix.beside)
        cells = extent(view.spot(line.row, at) for at in (matrix.periods[0], matrix.periods[-1]))
        if is_ignored or any(map(labels.is_ignored, names)):
            messages.not_read.append(Account(" ".join(map(as_name, names)), cells, "Marked ignore"))
        elif line.item and labels.is_total(line.item.cell, alone=True):
            messages.not_read.append(Account(" ".join(map(as_name, names)), cells, "A total"))
            totals.append(line)
        elif not line.item or line.item.cell is None:
            name = line.item or view.spot(line.row, matrix.item_column or 0)
            messages.fault(name, "Item is blank; name the item of these numbers, or label them Total.")
        elif isinstance(line.item.cell, ErrorCell | Uncalculated):
            messages.fault(line.item, f"Item {unstored(line.item.cell)}")
        else:
            lines.append(line)
    for kind in {line.type and code(line.type.cell) for line in totals}:
        alike = sorted(line for line in (*lines, *totals) if (line.type and code(line.type.cell)) == kind)
        places = {at for at, line in enumerate(alike) if line in totals}
        for column in (*matrix.periods, *matrix.beside):
            for at in wrong_totals([view.get(line.row, column) for line in alike], places):
                total = alike[at].item
                doubt_total(total and total.cell, view.spot(alike[at].row, column), messages)
    return lines


def _year_column(matrix: Matrix) -> int | None:
    """With the months across, each year may have a line of its own."""
    view = matrix.view
    for at in matrix.beside:
        is_unheaded = at == matrix.item_column and view.worded(matrix.top, at) is not fields.ITEM
        may_hold_years = view.worded(matrix.top, at) is fields.YEAR or is_unheaded
        if may_hold_years and all(year_over(view, line.row + 1, at) for line in matrix.lines):
            return at
    return None


def _whens(matrix: Matrix, year: Cell) -> list[When]:
    whens = []
    for at in matrix.periods:
        spot = matrix.view.spot(matrix.top, at)
        year = year_over(matrix.view, matrix.top, at) or year
        needs_year = year is not None and sum(map(str.isdigit, as_text(spot.cell))) <= 2
        whens.append(When(spot, f"{year} {as_text(spot.cell)}" if needs_year else spot.cell))
    return whens


def _source(matrix: Matrix, line: Line, group: Group, messages: Messages) -> Source:
    if line.type:
        return _labelled_source(labels.read_label(line.type.cell), line.type)
    if matrix.title:
        return _labelled_source(matrix.label, matrix.title)
    if not matrix.label.field:
        group.is_guessed = True
        name = quoted(line.item and line.item.cell)
        messages.doubt(
            matrix.corner,
            f"The table {matrix.area.address} does not say what its numbers are, so they were taken "
            f"as the demand of items such as {name}. If so, type Demand above it, or "
            f"{to_settle(matrix.corner.sheet, 'Demand')}.",
        )
    field = matrix.label.field or fields.DEMAND
    return Source(field, matrix.corner._replace(cell=None), field.label, [])


def _labelled_source(label: Label, head: Spot) -> Source:
    field = label.field if label.field and label.field.kind is not Kind.KEY else None
    return Source(field, head, as_name(head.cell), [], label.words)


def _add_column(
    matrix: Matrix,
    at: int,
    lines: list[Line],
    sources: dict[object, Source],
    group: Group,
    messages: Messages,
) -> None:
    """A column beside the periods: a total, a unit, or a value for each item."""
    view, head = matrix.view, matrix.view.spot(matrix.top, at)
    text, label = as_name(head.cell), labels.read_label(head.cell)
    named = [(line.item, view.spot(line.row, at)) for line in lines if line.item]
    records = [Record(code(item.cell), None, spot) for item, spot in named if spot.cell is not None]
    numbers = [record for record in records if is_value(record.spot.cell)]
    is_total = labels.is_total(head.cell) or (
        matrix.periods[0] < at and not label.field and text[-1:].isdigit()
    )
    is_key = label.field in (fields.ITEM, fields.SUPPLIER, fields.IGNORE) or labels.is_identifier(text)
    if UNIT_HEADER.fullmatch(text) or (not text and all(is_unit(record.spot.cell) for record in records)):
        group.units += {r.spot.cell: r.spot for r in records if r not in numbers}.values()
    if numbers and (is_total or is_key):
        reason = "A total" if is_total else "Names or codes"
        if label.field is fields.IGNORE:
            reason = "Marked ignore"
        messages.not_read.append(Account(text, extent(record.spot for record in numbers), reason))
        columns = sorted([*matrix.periods, *(other for other in matrix.beside if other > matrix.periods[0])])
        columns = sorted({*columns, at})
        totals = {number for number, column in enumerate(columns) if column in matrix.beside}
        for line in lines if is_total else ():
            if columns.index(at) in wrong_totals([view.get(line.row, each) for each in columns], totals):
                doubt_total(head.cell, view.spot(line.row, at), messages)
    elif label.field and label.field.kind is not Kind.KEY:
        sources.setdefault((at, text), _labelled_source(label, head)).records += records
    elif numbers:
        sources.setdefault((at, text), _labelled_source(label, head)).records += numbers


def _check_one_line_each(lines: list[Line], matrix: Matrix, messages: Messages) -> None:
    """An item may have a line for each customer, but also for each scenario."""
    seen = set()
    for line in lines:
        key = (line.item and code(line.item.cell), line.type and code(line.type.cell))
        if key in seen and line.item:
            spot = matrix.view.spot(line.row, matrix.periods[0])
            advice = "If they are not all needed, remove the others."
            messages.doubt_each(spot, "Several lines were added up for", quoted(line.item.cell), advice)
        seen.add(key)


def _preview(matrix: Matrix) -> Preview:
    sheet, corner = matrix.view.sheet, matrix.corner
    columns = [
        at for at in range(corner.column, matrix.area.right + 1) if sheet.get(corner.row, at) is not None
    ][:30]
    rows = range(corner.row, min(corner.row + PREVIEW_ROWS, matrix.area.bottom) + 1)
    headers, *body = (tuple(as_name(sheet.get(row, at)) for at in columns) for row in rows)
    items = {line.item for line in matrix.lines}
    heads = (sheet.views[0].spot(corner.row, at) for at in columns)
    named = (labels.worded(head.cell) or (fields.ITEM if head in items else None) for head in heads)
    return Preview(sheet.name, headers, tuple(field.label if field else None for field in named), tuple(body))
