"""Turn a table with a header for each column into records, as its map says."""

from __future__ import annotations

from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.cells import ErrorCell, Uncalculated
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_value, quoted, range_start, unstored
from xlplan.inputs.propose.harmless import DESCRIPTION, harmless_header
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.states import Treatment
from xlplan.inputs.propose.table_map import TableMap
from xlplan.inputs.records import Group, Record, Source, code


def table_group(plan: TableMap, messages: Messages) -> Group:
    table, group, spot = plan.table, plan.group, plan.table.view.spot
    items = _items(plan, messages)
    suppliers = _suppliers(plan, items, messages)
    if group.shape is fields.ITEMS_SHEET and not group.adds_up_stock:
        _check_one_row_each(plan, items)
    group.sources[:0] = [
        source for column in plan.inputs for source in _sources(plan, column, items, suppliers)
    ]
    for column in [*plan.keys.all, *plan.details.values()] if table.rows else ():
        ends = [Record(None, None, spot(row, column.at)) for row in (*table.rows[:5], table.rows[-1])]
        group.keys.append(Source(column.field, column.head, column.text, ends, column.words))
    group.descriptions = _descriptions(plan, items) if plan.names else {}
    group.details = {field: (table.view, column.at) for field, column in plan.details.items()}
    return group


def _sources(
    plan: TableMap, column: InputColumn, items: dict[int, str | None], suppliers: dict[int, str | None]
) -> list[Source]:
    spot = plan.table.view.spot
    records = [Record(item, plan.rows[r], spot(r, column.at), suppliers.get(r)) for r, item in items.items()]
    if column.field is fields.FROM_QUANTITY:
        records = [r._replace(spot=r.spot._replace(cell=range_start(r.spot.cell))) for r in records]
    source = Source(column.field, column.head, column.text, records, column.words)
    if column.field is fields.RECEIVED:
        source.field, source.is_taken_off = fields.DEMAND, True
    source.factors = _factors(plan, column._replace(field=source.field))
    return _split(plan, source, list(items)) if column is _amounts(plan) else [source]


def _descriptions(plan: TableMap, items: dict[int, str | None]) -> dict[str | None, str]:
    found: dict[str | None, str] = {}
    for column in plan.table.columns:
        if harmless_header(column.text) == DESCRIPTION and column not in plan.keys.items:
            cells = plan.table.view.column(column.at, {item: row for row, item in items.items()}.values())
            found |= {items[row]: as_name(cell) for row, cell in cells.items()}
    return found


def _items(plan: TableMap, messages: Messages) -> dict[int, str | None]:
    """The item of each row that counts. On the sheets of prices and suppliers, a blank is every item."""
    if not plan.names:
        return dict.fromkeys(plan.rows)
    items: dict[int, str | None] = {}
    for row in plan.rows:
        name = plan.names[row]
        if isinstance(name.cell, ErrorCell | Uncalculated):
            messages.fault(name, f"Item {unstored(name.cell)}")
        elif name.cell is not None or plan.group.shape.rule:
            items[row] = plan.group.add_item(name)
        elif _has_values(plan, row):
            messages.fault(name, "Item is blank; name the item of this row, or label it Total.")
    return items


def _has_values(plan: TableMap, row: int) -> bool:
    return any(is_value(plan.table.view.get(row, column.at)) for column in plan.table.data)


def _suppliers(plan: TableMap, items: dict[int, str | None], messages: Messages) -> dict[int, str | None]:
    if not plan.keys.supplier:
        return {}
    suppliers = {}
    for row, item in items.items():
        name = plan.table.view.spot(row, plan.keys.supplier.at)
        suppliers[row] = code(name.cell)
        if isinstance(name.cell, ErrorCell | Uncalculated):
            messages.fault(name, f"Supplier {unstored(name.cell)}")
        elif name.cell is not None:
            plan.group.suppliers.append(Record(item, None, name, suppliers[row]))
        elif plan.group.shape is fields.SUPPLIERS_SHEET and _has_values(plan, row):
            messages.fault(name, "Supplier is blank; name the supplier of this row, or clear the row.")
    return suppliers


def _check_one_row_each(plan: TableMap, items: dict[int, str | None]) -> None:
    for row, item in items.items() if plan.names else ():
        name, first = plan.names[row], plan.group.items[item]
        if name is not first:
            message = f"Item {quoted(name.cell)} is also in {first.address}; give each item one row."
            plan.group.item_faults.append((item, name.fault(message)))


def _amounts(plan: TableMap) -> InputColumn | None:
    """The column whose numbers another column may tell to be demand in one row, and returns in the next."""
    flows = [column for column in plan.inputs if column.field and column.field.kind is Kind.FLOW]
    return min(flows, key=lambda column: column.field is not fields.DEMAND, default=None)


def _factors(plan: TableMap, column: InputColumn) -> dict[tuple[int, int], float]:
    factors: dict[tuple[int, int], float] = {}
    for row, treatments in plan.treatments.items():
        for at, treatment in treatments:
            if treatment.factor != 1 and _is_for(treatment, at, column, plan):
                place = plan.table.view.at(row, column.at)
                factors[place] = factors.get(place, 1.0) * treatment.factor
    return factors


def _is_for(treatment: Treatment, at: int, column: InputColumn, plan: TableMap) -> bool:
    """A factor that names no input is for the quantities, or else for the column next to the unit."""
    named, own = treatment.field, column.field
    if named and named.kind is not Kind.FLOW:
        return own is not None and bool({own, *own.meanings} & {named, *named.meanings})
    if _amounts(plan):
        return own is not None and own.kind is Kind.FLOW
    return column.at == min((each.at for each in plan.inputs), key=lambda other: (abs(other - at), other))


def _split(plan: TableMap, amounts: Source, rows: list[int]) -> list[Source]:
    if plan.table.having(fields.TYPE) and amounts.field is fields.DEMAND:
        return _split_by_type(plan, amounts, rows)
    sources: dict[Field | None, Source] = {amounts.field: replace(amounts, records=[])}
    for row, record in zip(rows, amounts.records, strict=True) if plan.treatments else ():
        said = ((at, each.field) for at, each in plan.treatments.get(row, ()) if _names_a_flow(each))
        at, flow = next(said, (0, amounts.field))
        if flow not in sources:
            head = plan.table.view.spot(row, at)
            sources[flow] = replace(amounts, field=flow, head=head, text=as_name(head.cell), records=[])
        sources[flow].records.append(record)
    return list(sources.values()) if plan.treatments else [amounts]


def _names_a_flow(treatment: Treatment) -> bool:
    return treatment.field is not None and (
        treatment.field.kind is Kind.FLOW or treatment.field in fields.FIRM_LOTS
    )


def _split_by_type(plan: TableMap, amounts: Source, rows: list[int]) -> list[Source]:
    view, column = plan.table.view, plan.table.having(fields.TYPE)[0].at
    sources: dict[str | None, Source] = {}
    latest = amounts.head
    for row, record in zip(rows, amounts.records, strict=True):
        if view.get(row, column) is not None:  # a blank is part of a merged cell
            latest = view.spot(row, column)
        if (key := code(latest.cell)) not in sources:
            label = labels.read_label(latest.cell)
            field = label.field if label.field and label.field.kind is not Kind.KEY else None
            words = f"{label.words} {amounts.words}".strip()
            text = as_name(latest.cell)
            sources[key] = replace(amounts, field=field, head=latest, text=text, words=words, records=[])
        sources[key].records.append(record)
    return list(sources.values())
