"""Propose how a table with the periods along one side is read: its lines, and the columns beside them."""

from __future__ import annotations

from dataclasses import dataclass

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.map import ADD_UP, COUNT_ONCE, IGNORE, LAST_COUNTS
from xlplan.inputs.messages import HIGH, Messages, about_sheet, check
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_value, number_or_zero, quoted, unstored
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.matrices import Line, Matrix, year_over
from xlplan.inputs.propose.side_columns import Body, SideColumns
from xlplan.inputs.propose.states import Treatment
from xlplan.inputs.propose.totals import doubt_total, wrong_totals
from xlplan.inputs.records import Group, code
from xlplan.inputs.spots import extent


@dataclass
class MatrixMap:
    matrix: Matrix
    lines: list[Line]  # those that count
    years: int | None  # the column of each line's year
    inputs: list[InputColumn]  # beside the periods, with a value for each item
    treatments: dict[int, list[tuple[int, Treatment]]]


def map_matrix(matrix: Matrix, group: Group, messages: Messages) -> MatrixMap:
    lines, years = _lines_that_count(matrix, messages), _year_column(matrix)
    keys = (matrix.item_column, matrix.type_column, years)
    columns = [_column(matrix, at) for at in matrix.beside if at not in keys]
    parts = [column for column in columns if _is_part_of_the_key(matrix, column)]
    lines = [_with_whole_key(matrix, line, parts) for line in lines]
    sides = _sides(matrix, lines, [column for column in columns if column not in parts], group, messages)
    lines = [line for line in lines if sides.counts(line.row)]
    if years is None:
        lines = _one_line_each(lines, matrix, group, messages)
    _doubt_meaning(matrix, lines, messages)
    return MatrixMap(matrix, lines, years, [column for column in columns if column.is_data], sides.treatments)


def _sides(
    matrix: Matrix, lines: list[Line], columns: list[InputColumn], group: Group, messages: Messages
) -> SideColumns:
    body = _body(matrix, lines)
    body.keys = {line.row: (line.item and line.item.cell, _kind(line)) for line in lines}
    sides = SideColumns(body, group, messages)
    for column in (column for column in columns if not column.is_data):
        if _is_a_total(matrix, column):
            _check_total(matrix, column, lines, messages)
        else:
            sides.add(column)
    if matrix.item_column is not None:
        sides.filter_by(_column(matrix, matrix.item_column))
    return sides


def _column(matrix: Matrix, at: int) -> InputColumn:
    head = matrix.view.spot(matrix.top, at)
    if head.cell is None and labels.is_total(matrix.view.get(matrix.top - 1, at)):
        head = matrix.view.spot(matrix.top - 1, at)
    label = labels.read_label(head.cell)
    return InputColumn(at, label.field, head, as_name(head.cell), label.words)


def _body(matrix: Matrix, lines: list[Line]) -> Body:
    rows = [line.row for line in lines]
    if len(matrix.beside) == 1 and not matrix.view.sheet.has_answers:
        return Body(matrix.view, rows, dict.fromkeys(rows, 1.0))
    cells = ((row, matrix.view.row(row, matrix.periods[0], matrix.periods[-1])) for row in rows)
    return Body(
        matrix.view,
        rows,
        {row: sum(c for c in own if isinstance(c, int | float)) or _sum(own) for row, own in cells},
    )


def _sum(cells: list[Cell]) -> float:
    return sum(number_or_zero(cell, None) for cell in cells if isinstance(cell, str))


def _is_part_of_the_key(matrix: Matrix, column: InputColumn) -> bool:
    """A second column that is read as Item, if the user has said so of either."""
    if column.field is not fields.ITEM or matrix.item_column is None:
        return False
    rows = [line.row for line in matrix.lines]
    own, other = (matrix.view.column(at, rows) for at in (matrix.item_column, column.at))
    is_finer = len({(own.get(row), other.get(row)) for row in rows}) > len(set(own.values()))
    is_chosen = [
        isinstance(matrix.view.get(matrix.top, at), labels.Labelled) for at in (column.at, matrix.item_column)
    ]
    return is_chosen[0] or (is_chosen[1] and is_finer)


def _with_whole_key(matrix: Matrix, line: Line, parts: list[InputColumn]) -> Line:
    if not parts or not line.item:
        return line
    cells = {column.at: matrix.view.get(line.row, column.at) for column in parts}
    cells[matrix.item_column or 0] = line.item.cell
    return line._replace(item=line.item._replace(cell=" / ".join(as_name(cells[at]) for at in sorted(cells))))


def _is_a_total(matrix: Matrix, column: InputColumn) -> bool:
    """Such as Total, or 2027 after that year's months."""
    is_among_periods = matrix.periods[0] < column.at and not column.field
    return labels.is_total(column.head.cell) or (is_among_periods and column.text[-1:].isdigit())


def _check_total(matrix: Matrix, column: InputColumn, lines: list[Line], messages: Messages) -> None:
    view = matrix.view
    if numbers := [spot for line in lines if is_value((spot := view.spot(line.row, column.at)).cell)]:
        messages.leave_out(column.text, extent(numbers), "A total")
    places = sorted({*matrix.periods, column.at, *(at for at in matrix.beside if at > matrix.periods[0])})
    totals = {number for number, at in enumerate(places) if at in matrix.beside}
    for line in lines:
        if places.index(column.at) in wrong_totals([view.get(line.row, at) for at in places], totals):
            doubt_total(column.head.cell, view.spot(line.row, column.at), messages)


def _lines_that_count(matrix: Matrix, messages: Messages) -> list[Line]:
    view, lines, totals = matrix.view, [], []
    for line in matrix.lines:
        names = [spot.cell for spot in (line.item, line.type) if spot]
        cells = extent(view.spot(line.row, at) for at in (matrix.periods[0], matrix.periods[-1]))
        if any(map(labels.is_ignored, (*names, *(view.get(line.row, at) for at in matrix.beside)))):
            messages.leave_out(" ".join(map(as_name, names)), cells, "Marked ignore")
        elif line.item and labels.is_total(line.item.cell, alone=True):
            messages.leave_out(" ".join(map(as_name, names)), cells, "A total")
            totals.append(line)
        elif _has_a_name(matrix, line, messages):
            lines.append(line)
    _check_total_lines(matrix, lines, totals, messages)
    return lines


def _has_a_name(matrix: Matrix, line: Line, messages: Messages) -> bool:
    name = line.item or matrix.view.spot(line.row, matrix.item_column or 0)._replace(cell=None)
    if name.cell is None:
        messages.fault(name, "Item is blank; name the item of these numbers, or label them Total.")
    elif isinstance(name.cell, ErrorCell | Uncalculated):
        messages.fault(name, f"Item {unstored(name.cell)}")
    return not isinstance(name.cell, ErrorCell | Uncalculated | None)


def _check_total_lines(matrix: Matrix, lines: list[Line], totals: list[Line], messages: Messages) -> None:
    for kind in {_kind(line) for line in totals}:
        alike = sorted(line for line in (*lines, *totals) if _kind(line) == kind)
        places = {at for at, line in enumerate(alike) if line in totals}
        for column in (*matrix.periods, *matrix.beside):
            for at in wrong_totals([matrix.view.get(line.row, column) for line in alike], places):
                total = alike[at].item
                doubt_total(total and total.cell, matrix.view.spot(alike[at].row, column), messages)


def _kind(line: Line) -> str | None:
    return code(line.type.cell) if line.type else None


def _year_column(matrix: Matrix) -> int | None:
    """With the months across, each year may have a line of its own."""
    view = matrix.view
    for at in matrix.beside:
        is_unheaded = at == matrix.item_column and view.worded(matrix.top, at) is not fields.ITEM
        may_hold_years = view.worded(matrix.top, at) is fields.YEAR or is_unheaded
        if may_hold_years and all(year_over(view, line.row + 1, at) for line in matrix.lines):
            return at
    return None


def _one_line_each(lines: list[Line], matrix: Matrix, group: Group, messages: Messages) -> list[Line]:
    """An item's second line, where no column tells the two apart."""
    kept: dict[tuple[str | None, str | None, int], Line] = {}
    for line in lines:
        key = (code(line.item.cell) if line.item else None, _kind(line), 0)
        if key not in kept or not line.item or _are_told_apart(matrix, group, kept[key], line):
            kept[key if key not in kept else (*key[:2], line.row + 1)] = line
            continue
        ask = messages.answered(
            check("Several lines", line.item.cell, ADD_UP, COUNT_ONCE, LAST_COUNTS, stake=HIGH)
        )
        spot = matrix.view.spot(line.row, matrix.periods[0])
        messages.doubt_each(spot, "Several lines were added up for", quoted(line.item.cell), "", ask)
        if ask.taken_as != COUNT_ONCE:
            kept[key if ask.taken_as == LAST_COUNTS else (*key[:2], line.row + 1)] = line
    return sorted(kept.values(), key=lambda line: line.row)


def _are_told_apart(matrix: Matrix, group: Group, one: Line, other: Line) -> bool:
    beside = [[matrix.view.get(line.row, at) for at in matrix.beside] for line in (one, other)]
    is_repeated = all(matrix.view.get(one.row, at) == matrix.view.get(other.row, at) for at in matrix.periods)
    return bool(group.dividers or group.has_order_columns) and not (beside[0] == beside[1] and is_repeated)


def _doubt_meaning(matrix: Matrix, lines: list[Line], messages: Messages) -> None:
    if matrix.label.field or matrix.type_column is not None or not lines:
        return
    line = lines[0]
    message = (
        f"The table {matrix.area.address} does not say what its numbers are, so they were taken as the "
        f"demand of items such as {quoted(line.item and line.item.cell)}."
    )
    ask = about_sheet(matrix.corner.sheet, fields.DEMAND.label, fields.RETURNS.label, IGNORE)
    messages.doubt(matrix.corner, message, ask)
