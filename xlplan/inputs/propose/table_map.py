"""Propose how a table with a header for each column is read: its keys, inputs and the rows that count."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import ADD_UP, COUNT_ONCE, ONLY
from xlplan.inputs.messages import HIGH, Ask, Messages, check, digest
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import places
from xlplan.inputs.parse.numbers import as_name, is_value, quoted, range_start, says_nothing
from xlplan.inputs.propose.demand_rivals import delivered_column
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.key_columns import KeyColumns, key_columns
from xlplan.inputs.propose.period_rows import PeriodRows
from xlplan.inputs.propose.side_columns import Body, SideColumns
from xlplan.inputs.propose.states import Treatment, has_a_reservation, sounds_void
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import doubt_total, wrong_totals
from xlplan.inputs.records import Group, When, code
from xlplan.inputs.spots import Spot, extent, listed

_REACH = 4  # how far from a table a column may stand and still be about its rows


@dataclass
class TableMap:
    """All that `read` needs to turn the table into records."""

    table: InputTable
    group: Group  # as yet without records
    keys: KeyColumns
    inputs: list[InputColumn]
    details: dict[Field, InputColumn]
    rows: dict[int, When | None]  # those that count
    names: dict[int, Spot]  # of each row's item, where there are items
    treatments: dict[int, list[tuple[int, Treatment]]]


def map_table(table: InputTable, shape: Field, messages: Messages) -> TableMap:
    """`shape` is the sheet on which such a table belongs."""
    group = Group(shape, table.corner)
    details = _details(table, shape)
    table = replace(table, columns=[_as_detail(column, details) for column in table.columns])
    keys = key_columns(table, shape, messages)
    inputs = [*table.data, *(table.having(fields.FROM_QUANTITY) if shape.rule else ())]
    if delivered := delivered_column(table, messages):
        inputs.append(delivered._replace(field=fields.RECEIVED))
    read = [*keys.all, *inputs, *table.having(fields.TYPE), *details.values()]
    for column in inputs:
        _check_totals(table, column, keys, messages)
    names = _names(table, keys, may_be_merged=shape is fields.PERIODS_SHEET)

    unread = list(_unread(table, read))
    is_plain = not unread and not any(answer.says(ONLY) for answer in messages.answers.all)
    sides = SideColumns(Body(table.view, [], {}) if is_plain else _body(table, keys, inputs), group, messages)
    for column in unread:
        sides.add(column)
    for column in keys.all:
        sides.filter_by(column)
    _doubt_headings(table, messages)
    if sides.treatments:
        table = replace(table, rows=list(filter(sides.counts, table.rows)))
    _account_for_rows(table, read, messages)
    group.has_rows_left_out |= bool(table.ignored)

    rows: dict[int, When | None] = dict.fromkeys(table.rows)
    if shape is fields.PERIODS_SHEET:
        periods = PeriodRows(table, keys, names, group, messages)
        rows, names = periods.rows, periods.names
        _settle_repeated_lines(table, rows, names, group, messages)
    elif shape is fields.ITEMS_SHEET:
        _doubt_stock_in_several_rows(table, names, group, messages)
        if group.adds_up_stock:
            _settle_repeated_lines(table, rows, names, group, messages)
    elif shape in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
        rows = {row: None for row in rows if _is_a_step(table, row)}
    return TableMap(table, group, keys, inputs, details, rows, names, sides.treatments)


def _details(table: InputTable, shape: Field) -> dict[Field, InputColumn]:
    holds = {shape, *(column.field for column in table.data if shape is fields.PERIODS_SHEET)}
    wanted = tuple(detail for detail, homes in fields.DETAILS.items() if holds & set(homes))
    found: dict[Field, InputColumn] = {}
    for column in table.columns if wanted else ():
        if not column.is_data and (detail := labels.named_among(column.head.cell, wanted)):
            found.setdefault(detail, column._replace(field=detail))
    if table.view.sheet.quantity is fields.RECEIPTS and fields.RECEIPTS in holds:
        for column in table.having(fields.PRICE, fields.UNIT_COST):
            found.setdefault(fields.AGREED_PRICE, column._replace(field=fields.AGREED_PRICE))
    return found


def _as_detail(column: InputColumn, details: dict[Field, InputColumn]) -> InputColumn:
    return next((each for each in details.values() if each.at == column.at), column)


def _body(table: InputTable, keys: KeyColumns, inputs: list[InputColumn]) -> Body:
    rows = sorted([*table.rows, *table.ignored])
    body = Body(table.view, rows, dict.fromkeys(rows, 1.0))
    flows = sorted(
        (column for column in inputs if column.field and column.field.kind is Kind.FLOW),
        key=lambda column: column.field is not fields.DEMAND,
    )
    body.flows = [body.cells(column.at) for column in flows]
    body.has_price = not flows and bool(table.having(fields.PRICE, fields.UNIT_COST))
    body.holds_receipts = bool(flows) and flows[0].field is fields.RECEIPTS
    if flows:
        body.weigh_by(body.flows[0])
    if keys.period:
        body.periods = body.cells(keys.period.at)
        columns = [body.cells(column.at) for column in keys.all]
        body.keys = {row: tuple(cells.get(row) for cells in columns) for row in rows}
    for column in table.having(fields.FROM_QUANTITY):
        body.starts = {row: range_start(cell) for row, cell in body.cells(column.at).items()}
    return body


def _unread(table: InputTable, read: list[InputColumn]) -> Iterator[InputColumn]:
    """The table's other columns, with or without a header, and any of words or dates just beside it."""
    view, taken = table.view, {column.at for column in read}
    headed = {column.at: column for column in table.columns}
    first, last = table.columns[0].at, table.columns[-1].at
    for at in range(max(first - _REACH, 0), last + _REACH + 1):
        head = view.spot(table.top, at)
        if at in taken or not (first <= at <= last or _goes_with_the_rows(table, at)):
            continue
        if at not in headed and not first <= at <= last:
            view.sheet.claim(*view.at(table.top, at), *view.at(table.last, at))
        yield headed.get(at) or InputColumn(at, labels.worded(head.cell), head, as_name(head.cell))


def _goes_with_the_rows(table: InputTable, at: int) -> bool:
    """Numbers beside a table are doubted in any case, and a few words with no header are a note."""
    view = table.view
    if view.is_claimed(table.top, at):
        return False
    cells = [cell for row, cell in view.column(at, table.rows).items() if not view.is_claimed(row, at)]
    words = [cell for cell in cells if not is_value(cell)]
    if any(map(sounds_void, words)):
        return True
    if any(
        labels.worded(cell) in (fields.VALUE, fields.PARAMETER)
        for cell in (view.get(table.top, at), *words[:9])
    ):
        return False  # the header of a list
    is_headed = view.get(table.top, at) is not None and view.get(table.top - 1, at) is None
    is_prose = any(len(as_name(cell).split()) > 3 for cell in words[:20])
    return len(words) > (0 if is_headed else max(len(table.rows) / 2, 1)) and not is_prose


def _names(table: InputTable, keys: KeyColumns, may_be_merged: bool) -> dict[int, Spot]:
    columns = [_names_in(table, column, may_be_merged, keys.has_headings) for column in keys.items]
    if len(columns) < 2:
        return columns[0] if columns else {}
    names = {}
    for row in table.rows:
        parts = [column[row] for column in columns]
        blank = next((part for part in parts if not isinstance(part.cell, str | int | float)), None)
        names[row] = blank or parts[0]._replace(cell=" / ".join(as_name(part.cell) for part in parts))
    return names


def _names_in(
    table: InputTable, column: InputColumn, may_be_merged: bool, has_headings: bool
) -> dict[int, Spot]:
    """Where each name is written only once, as in a merged cell, a blank stands for the name above."""
    spot = table.view.spot
    names = {row: spot(row, column.at) for row in table.rows}
    given = [name.cell for name in names.values() if name.cell is not None]
    if not (may_be_merged and len(set(given)) == len(given)):
        return names
    above = None
    for row in range(table.bottom + 1, table.last + 1) if has_headings or not given else table.rows:
        name = spot(row, column.at)
        if name.cell is not None and not labels.is_total(name.cell, alone=row in names):
            above = name
        if row in names:
            names[row] = above or name
    return names


def _doubt_headings(table: InputTable, messages: Messages) -> None:
    """Words in a row of their own may set the rows beneath apart. Among demand they often name a quarter."""
    view, is_demand = table.view, bool(table.having(fields.DEMAND))
    has_values = set[int]().union(*(view.column(column.at, table.rows) for column in table.data))
    between = set(range(table.bottom + 1, max(has_values, default=0))) - {
        *has_values,
        *table.totals,
        *table.ignored,
    }
    for row in sorted(between):
        words = [
            view.spot(row, column.at) for column in table.columns if view.get(row, column.at) is not None
        ]
        if len(words) == 1 and _may_set_rows_apart(words[0], table, is_demand):
            lead = "The rows beneath these headings were read like any others:"
            advice = f'To leave some out, name them, as in --read "{words[0].sheet}!7:9=ignore".'
            ask = check("Heading", words[0].cell, stake=HIGH)
            messages.doubt_each(words[0], lead, f"{quoted(words[0].cell)} ({words[0]})", advice, ask)


def _may_set_rows_apart(heading: Spot, table: InputTable, is_demand: bool) -> bool:
    if has_a_reservation(heading.cell):
        return True
    is_words = isinstance(heading.cell, str) and not places(heading.cell)
    return is_words and not is_demand and not table.view.turned and bool(table.having(fields.RECEIPTS))


def _is_a_step(table: InputTable, row: int) -> bool:
    quantity = table.view.get(row, table.having(fields.FROM_QUANTITY)[0].at)
    has_cost = not all(says_nothing(table.view.get(row, column.at)) for column in table.data)
    return has_cost or (is_value(quantity) and not says_nothing(quantity))


def _account_for_rows(table: InputTable, read: list[InputColumn], messages: Messages) -> None:
    for why, rows in (("A total", table.totals), ("Marked ignore", table.ignored)):
        if rows:
            spots = (table.view.spot(row, column.at) for row in (rows[0], rows[-1]) for column in read)
            messages.leave_out(f"{len(rows):,} of the rows", extent(spots), why)


def _doubt_stock_in_several_rows(
    table: InputTable, names: dict[int, Spot], group: Group, messages: Messages
) -> None:
    """A stock list has a row for each place or batch."""
    seen: dict[str | None, Spot] = {}
    again = [
        names[row]
        for row in table.rows
        if names and seen.setdefault(code(names[row].cell), names[row]) is not names[row]
    ]
    if again and all(column.field in (*fields.STOCKS, fields.OPENING_STOCK) for column in table.data):
        group.adds_up_stock = True
        message = f"The stock of an item with several rows, such as {quoted(again[0].cell)}, was added up."
        messages.doubt(
            again[0], message, check("Stock in several rows", group.corner.sheet.rstrip("0123456789-_ "))
        )


def _settle_repeated_lines(
    table: InputTable, rows: dict[int, When | None], names: dict[int, Spot], group: Group, messages: Messages
) -> None:
    """Lines that are the same in every column may have been pasted twice."""
    repeats = _repeats(table, rows, names) if group.has_periods else {}
    summed = [column.at for column in table.data if column.field in fields.SUMMED or group.adds_up_stock]
    if not any(table.view.get(row, at) for row in repeats for at in summed):
        return
    ask = _doubt_repeats(table, repeats, group, messages)
    group.repeated_lines = {when.spot for row in repeats if (when := rows[row])}
    for row in repeats if ask.taken_as == COUNT_ONCE else ():
        del rows[row]


def _repeats(table: InputTable, rows: dict[int, When | None], names: dict[int, Spot]) -> dict[int, int]:
    """Each row that repeats another, with that one."""
    seen: dict[object, int] = {}
    repeats = {}
    for row, when in rows.items():
        cells = table.view.row(row, table.columns[0].at, table.columns[-1].at)
        first = seen.setdefault((names[row].cell if names else None, when and when.label, *cells), row)
        if first != row:
            repeats[row] = first
    return repeats


def _doubt_repeats(table: InputTable, repeats: dict[int, int], group: Group, messages: Messages) -> Ask:
    view, left = table.view, table.columns[0].at
    lines = [[as_name(view.get(row, column.at)) for column in table.columns] for row in repeats]
    # Without a document number, two like lines are often just two orders. A whole block never is.
    is_block = any(repeats.get(later + 1) == earlier + 1 for later, earlier in repeats.items())
    subject = digest(lines) if is_block or group.has_order_columns or len(repeats) == 1 else None
    stake = HIGH + len(repeats) / len(table.rows)
    ask = messages.answered(check("Repeated lines", subject, ADD_UP, COUNT_ONCE, stake=stake))
    (row, first), *others = repeats.items()
    message = (
        f"The line {quoted(', '.join(filter(None, lines[0])))} repeats {view.spot(first, left).address}, "
        f"and both were counted."
    )
    if others:
        message += f" The like goes for {listed((view.spot(each, left).address for each, _ in others), 8)}."
    messages.doubt(view.spot(row, left), message, ask)
    return ask


def _check_totals(table: InputTable, column: InputColumn, keys: KeyColumns, messages: Messages) -> None:
    if not table.totals:
        return
    view, rows, totals = table.view, sorted([*table.rows, *table.totals, *table.ignored]), set(table.totals)

    def bare(cell: Cell) -> str | None:
        return code(labels.without_total(cell) if isinstance(cell, str) else cell)

    by_key = [
        [bare(view.get(row, key.at)) for row in rows] for key in (*keys.all, *table.having(fields.TYPE))
    ]
    places = {at for at, row in enumerate(rows) if row in totals}
    cells = [view.get(row, column.at) for row in rows]
    wrong = wrong_totals(cells, places, by_key)
    if wrong and table.ignored:  # a total may as well leave out what the user has
        counted = [None if row in table.ignored else cell for row, cell in zip(rows, cells, strict=True)]
        wrong = [at for at in wrong_totals(counted, places, by_key) if at in wrong]
    for at in wrong:
        beside = view.row(rows[at], max(table.columns[0].at - 1, 0), table.columns[-1].at)
        doubt_total(next(filter(labels.is_total, beside)), view.spot(rows[at], column.at), messages)
