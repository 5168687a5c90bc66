"""Turn a table with a header for each column into records."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, Spot, extent
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_value, quoted, range_start, says_nothing, unstored
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.outline import PREVIEW_ROWS
from xlplan.inputs.propose.period_rows import PeriodRows
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import doubt_total, wrong_totals
from xlplan.inputs.propose.unread_columns import account_for_columns, are_line_numbers
from xlplan.inputs.reading import Account, Preview
from xlplan.inputs.records import Group, Record, Source, When, code


def table_group(table: InputTable, shape: Field, messages: Messages) -> Group:
    """`shape` is the sheet on which such a table belongs."""
    group = Group(shape, table.corner)
    item_column = _key_column(table, fields.ITEM)
    supplier_column = None
    if shape in (fields.SUPPLIERS_SHEET, fields.BREAKS_SHEET):
        supplier_column = _key_column(table, fields.SUPPLIER)
    keys = [column for column in (item_column, supplier_column) if column]
    rows: dict[int, When | None] = dict.fromkeys(table.rows)
    names = _names(table, item_column, may_be_merged=shape is fields.PERIODS_SHEET)
    if shape is fields.PERIODS_SHEET:
        periods = PeriodRows(table, item_column, names, group, messages)
        rows, names, keys = periods.rows, periods.names, periods.key_columns
    elif shape in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
        rows = {row: None for row in rows if _is_a_step(table, row)}
    items = _items(table, rows, names, group, messages)
    suppliers = _suppliers(table, supplier_column, items, group, messages)
    if shape is fields.ITEMS_SHEET:
        _check_one_row_each(items, names, group)

    numeric = [*table.data, *(table.having(fields.FROM_QUANTITY) if shape.rule else ())]
    spot = table.view.spot
    for column in numeric:
        records = [Record(item, rows[r], spot(r, column.at), suppliers.get(r)) for r, item in items.items()]
        if column.field is fields.FROM_QUANTITY:
            records = [r._replace(spot=r.spot._replace(cell=range_start(r.spot.cell))) for r in records]
        source = Source(column.field, column.head, column.text, records, column.words)
        if column.field is fields.DEMAND and table.having(fields.TYPE):
            group.sources += _split_by_type(table, source, list(items))
        else:
            group.sources.append(source)
        _check_totals(table, column, keys, messages)
    for column in keys if table.rows else ():
        ends = [Record(None, None, spot(row, column.at)) for row in (table.rows[0], table.rows[-1])]
        group.keys.append(Source(column.field, column.head, column.text, ends, column.words))
    read = [*keys, *numeric, *table.having(fields.TYPE)]
    account_for_columns(table, read, {row: (item, rows[row]) for row, item in items.items()}, group, messages)
    for reason, left_out in (("A total", table.totals), ("Marked ignore", table.ignored)):
        if left_out:
            cells = extent(spot(row, column.at) for row in (left_out[0], left_out[-1]) for column in read)
            messages.not_read.append(Account(f"{len(left_out):,} of the rows", cells, reason))
    group.preview = _preview(table, read)
    return group


def _key_column(table: InputTable, key: Field) -> InputColumn | None:
    """Of a code and a name, the one that the user chose, or the one with our label, or the first."""
    filled = [column for column in table.having(key) if any(cell is not None for cell in table.cells(column))]

    def merit(column: InputColumn) -> tuple[bool, bool, bool]:
        is_chosen = isinstance(column.head.cell, labels.Labelled)
        return is_chosen, not are_line_numbers(table.cells(column)), labels.name_key(column.text) == key.key

    return max(filled, key=merit, default=None)


def _names(table: InputTable, column: InputColumn | None, may_be_merged: bool) -> dict[int, Spot]:
    """Where each name is written only once, as in a merged cell, a blank stands for the name above."""
    if not column:
        return {}
    names = {row: table.view.spot(row, column.at) for row in table.rows}
    given = [name.cell for name in names.values() if name.cell is not None]
    if may_be_merged and len(set(given)) == len(given):
        above = None
        for row, name in names.items():
            above = name if name.cell is not None else above
            names[row] = above or name
    return names


def _is_a_step(table: InputTable, row: int) -> bool:
    quantity = table.view.get(row, table.having(fields.FROM_QUANTITY)[0].at)
    has_cost = not all(says_nothing(table.view.get(row, column.at)) for column in table.data)
    return has_cost or (is_value(quantity) and not says_nothing(quantity))


def _items(
    table: InputTable, rows: dict[int, When | None], names: dict[int, Spot], group: Group, messages: Messages
) -> dict[int, str | None]:
    """The item of each row that counts. On the sheets of prices and suppliers, a blank is every item."""
    if not names:
        return dict.fromkeys(rows)
    items: dict[int, str | None] = {}
    for row in rows:
        name = names[row]
        if isinstance(name.cell, ErrorCell | Uncalculated):
            messages.fault(name, f"Item {unstored(name.cell)}")
        elif name.cell is not None or group.shape.rule:
            items[row] = group.add_item(name)
        elif any(is_value(table.view.get(row, column.at)) for column in table.data):
            messages.fault(name, "Item is blank; name the item of this row, or label it Total.")
    return items


def _suppliers(
    table: InputTable,
    column: InputColumn | None,
    items: dict[int, str | None],
    group: Group,
    messages: Messages,
) -> dict[int, str | None]:
    if not column:
        return {}
    suppliers = {}
    for row, item in items.items():
        name = table.view.spot(row, column.at)
        suppliers[row] = code(name.cell)
        has_terms = any(is_value(table.view.get(row, each.at)) for each in table.data)
        if isinstance(name.cell, ErrorCell | Uncalculated):
            messages.fault(name, f"Supplier {unstored(name.cell)}")
        elif name.cell is not None:
            group.suppliers.append(Record(item, None, name, suppliers[row]))
        elif group.shape is fields.SUPPLIERS_SHEET and has_terms:
            messages.fault(name, "Supplier is blank; name the supplier of this row, or clear the row.")
    return suppliers


def _check_one_row_each(items: dict[int, str | None], names: dict[int, Spot], group: Group) -> None:
    for row, item in items.items():
        name, first = names[row], group.items[item]
        if name is not first:
            message = f"Item {quoted(name.cell)} is also in {first.address}; give each item one row."
            group.item_faults.append((item, name.fault(message)))


def _split_by_type(table: InputTable, amounts: Source, rows: list[int]) -> list[Source]:
    column = table.having(fields.TYPE)[0].at
    sources: dict[str | None, Source] = {}
    latest = amounts.head
    for row, record in zip(rows, amounts.records, strict=True):
        if table.view.get(row, column) is not None:  # a blank is part of a merged cell
            latest = table.view.spot(row, column)
        if (key := code(latest.cell)) not in sources:
            label = labels.read_label(latest.cell)
            field = label.field if label.field and label.field.kind is not Kind.KEY else None
            words = f"{label.words} {amounts.words}".strip()
            sources[key] = replace(amounts, field=field, head=latest, text=as_name(latest.cell), words=words)
            sources[key].records = []
        sources[key].records.append(record)
    return list(sources.values())


def _check_totals(
    table: InputTable, column: InputColumn, keys: list[InputColumn], messages: Messages
) -> None:
    if not table.totals:
        return
    view, rows, totals = table.view, sorted([*table.rows, *table.totals]), set(table.totals)

    def bare(cell: Cell) -> str | None:
        return code(labels.without_total(cell) if isinstance(cell, str) else cell)

    by_key = [[bare(view.get(row, key.at)) for row in rows] for key in (*keys, *table.having(fields.TYPE))]
    cells = [view.get(row, column.at) for row in rows]
    for at in wrong_totals(cells, {at for at, row in enumerate(rows) if row in totals}, by_key):
        beside = (
            view.get(rows[at], each) for each in range(table.columns[0].at - 1, table.columns[-1].at + 1)
        )
        doubt_total(next(filter(labels.is_total, beside)), view.spot(rows[at], column.at), messages)


def _preview(table: InputTable, read: Sequence[InputColumn]) -> Preview:
    columns = [column for column in table.columns if column.head.cell is not None]
    taken_as = {
        column.at: column.field.label for column in (*read, *table.having(fields.IGNORE)) if column.field
    }
    return Preview(
        table.view.sheet.name,
        tuple(as_name(column.head.cell) for column in columns),
        tuple(taken_as.get(column.at) for column in columns),
        tuple(
            tuple(as_name(table.view.get(row, c.at)) for c in columns) for row in table.rows[:PREVIEW_ROWS]
        ),
    )
