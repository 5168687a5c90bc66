"""Turn a table with the periods along one side into records, as its map says."""

from __future__ import annotations

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_name, as_text
from xlplan.inputs.propose.matrices import Line, Matrix, year_over
from xlplan.inputs.propose.matrix_map import MatrixMap
from xlplan.inputs.records import Group, Record, Source, When, code
from xlplan.inputs.spots import Spot


def matrix_group(plans: list[MatrixMap], group: Group) -> Group:
    """One matrix, or the blocks of several items."""
    first = plans[0].matrix
    if labels.worded(first.corner.cell) is fields.PERIOD:
        group.period_header = as_text(first.corner.cell)
    sources: dict[object, Source] = {}
    for plan in plans:
        _add_lines(plan, group, sources)
        for column in plan.inputs:
            spots = ((line.item, plan.matrix.view.spot(line.row, column.at)) for line in plan.lines)
            source = sources.setdefault(
                (column.at, column.text), _source(Label(column.field, column.words), column.head)
            )
            source.records += [
                Record(code(item.cell), None, spot) for item, spot in spots if item and spot.cell is not None
            ]
    group.sources[:0] = sources.values()
    ends = [
        Record(None, None, first.view.spot(first.top, at)) for at in (first.periods[0], first.periods[-1])
    ]
    group.keys.append(_key(fields.PERIOD, first.corner, ends))
    if group.items:
        names = [Record(None, None, name) for name in group.items.values()]
        group.keys.append(_key(fields.ITEM, first.view.spot(first.top, first.item_column or 0), names))
    return group


def _add_lines(plan: MatrixMap, group: Group, sources: dict[object, Source]) -> None:
    matrix = plan.matrix
    whens = _whens(matrix, None)
    names_items = plan.years is None or plan.years != matrix.item_column
    for line in plan.lines:
        item = group.add_item(line.item) if line.item and names_items else None
        if plan.years is not None:
            whens = _whens(matrix, matrix.view.get(line.row, plan.years))
        source = _source_of(plan, line, sources)
        spots = [matrix.view.spot(line.row, at) for at in matrix.periods]
        source.records += [Record(item, when, spot) for when, spot in zip(whens, spots, strict=True)]
        for _, treatment in plan.treatments.get(line.row, ()):
            if treatment.factor != 1:
                source.factors |= {(spot.row, spot.column): treatment.factor for spot in spots}


def _source_of(plan: MatrixMap, line: Line, sources: dict[object, Source]) -> Source:
    matrix = plan.matrix
    head, label = matrix.title, matrix.label
    if line.type:
        head, label = line.type, labels.read_label(line.type.cell)
    for at, treatment in plan.treatments.get(line.row, ()):
        if treatment.field:
            head, label = matrix.view.spot(line.row, at), Label(treatment.field)
    key = code(head.cell) if head and head is not matrix.title else None
    if key not in sources:
        field = label.field or fields.DEMAND
        sources[key] = (
            _source(label, head)
            if head
            else Source(field, matrix.corner._replace(cell=None), field.label, [])
        )
    return sources[key]


def _source(label: Label, head: Spot) -> Source:
    field = label.field if label.field and label.field.kind is not Kind.KEY else None
    return Source(field, head, as_name(head.cell), [], label.words)


def _key(field: Field, head: Spot, records: list[Record]) -> Source:
    """The periods or the items, under `head` if that names them."""
    label = labels.read_label(head.cell)
    if label.field is not field:
        return Source(field, records[0].spot, "", records)
    return Source(field, head, as_name(head.cell), records, label.words)


def _whens(matrix: Matrix, year: Cell) -> list[When]:
    whens = []
    for at in matrix.periods:
        spot = matrix.view.spot(matrix.top, at)
        year = year_over(matrix.view, matrix.top, at) or year
        needs_year = year is not None and sum(map(str.isdigit, as_text(spot.cell))) <= 2
        whens.append(When(spot, f"{year} {as_text(spot.cell)}" if needs_year else spot.cell))
    return whens
