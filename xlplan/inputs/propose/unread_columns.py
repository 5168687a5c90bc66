"""Account for the columns of a table that are not read. Only those known to be harmless stay quiet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Kind
from xlplan.inputs.messages import Messages, Spot, extent, listed, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_value, quoted, says_nothing, yes_or_no
from xlplan.inputs.parse.units import PACKS, wording
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.parameters import UNIT_HEADER
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import amounts_of, is_same_amount
from xlplan.inputs.reading import Account
from xlplan.inputs.records import Group, Record, Source, When, code

_FEW = 30  # different texts in a column of units or of states
_UPPER_BOUND = re.compile(r"(?i)\b(?:to|max(?:imum)?|until|bis)\b")
_NOT_OPEN = re.compile(
    r"(?i)(?:\w+ )?(?:cancel\w*|closed|deleted|void\w*|reject\w*|complete\w*|delivered|shipped|invoiced|hold|"
    r"blocked|quot\w+|returns?|credit\w*|storn\w+|erledigt|취소|완료)(?: \w+)?"
)
# Rows that differ only in these may well be added up.
_ADDS_UP = re.compile(
    r"(?i)customer|client|kunde|sold.to|ship.to|order|doc|\b[sp]o\b|line|\bpos|invoice|note|comment|remark|"
    r"region|channel|country|status|priority|date|supplier|vendor|고객|비고"
)

_PROSE = re.compile("(?i)note|comment|remark|descr|name|contact|phone|mail|address")
_PACK_SIZE = re.compile(rf"(?i)(?:{PACKS})(?:es|s)?\W+(?:\w+ )?\d+\D*")
_KIND_OF_ROW = re.compile(
    r"(?i)type|kind|categor|direction|movement|transaction|in.?/.?out|\bart\b|구분|유형"
)

Keys = dict[int, tuple[str | None, When | None]]  # the item and the period of each row


def account_for_columns(
    table: InputTable, read: Sequence[InputColumn], keys: Keys, group: Group, messages: Messages
) -> None:
    view = table.view
    skipped = {*table.ignored, *table.headings}
    body = takewhile(lambda row: row <= table.last, view.rows_after(table.bottom))
    rows = [row for row in body if row not in skipped]
    headed = {column.at: column for column in table.columns}
    for at in range(table.columns[0].at, table.columns[-1].at + 1):
        if any(column.at == at for column in read):
            continue
        column = headed.get(at) or InputColumn(at, None, view.spot(table.top, at), "")
        cells: dict[int, Cell] = {row: cell for row in rows if (cell := view.get(row, at)) is not None}
        numbers = _rows_with_numbers(cells, column)
        ends = [view.spot(row, at) for row in (*numbers[:1], *numbers[-1:])]
        reason = _why_harmless(table, column, cells, group) if numbers else ""
        if reason:
            messages.not_read.append(Account(column.text, extent(ends), reason))
        elif numbers:
            head = column.head if column.text else ends[0]._replace(cell=None)
            group.sources.append(Source(None, head, column.text, [Record(None, None, end) for end in ends]))
        if cells and (reason or not numbers) and column.field is not fields.IGNORE:
            _check_names(table, column, cells, keys, group, messages)


def are_line_numbers(cells: Iterable[Cell]) -> bool:
    """SAP heads the lines of an order Item, and numbers them 10, 20, 30."""
    return all(re.fullmatch(r"0*[1-9]\d?0", as_name(cell)) for cell in set(cells) if cell is not None)


def _rows_with_numbers(cells: dict[int, Cell], column: InputColumn) -> list[int]:
    distinct = {cell for cell in set(cells.values()) if not says_nothing(cell)}
    numbers = set(filter(is_value, distinct))
    resembled = labels.resembled_field(column.text)
    if resembled in fields.YES_OR_NO:
        numbers |= {cell for cell in distinct if yes_or_no(cell) is not None}
    if len(numbers) < len(distinct) / 2 and not resembled:  # some codes may look like numbers
        numbers = {cell for cell in numbers if not isinstance(cell, str)}
    return [row for row, cell in cells.items() if cell in numbers]


def _why_harmless(table: InputTable, column: InputColumn, cells: dict[int, Cell], group: Group) -> str:
    if column.field is fields.IGNORE:
        return "Marked ignore"
    is_key = column.field in (fields.PERIOD, fields.YEAR, fields.ITEM, fields.SUPPLIER)
    is_period_missing = not group.has_periods and not labels.is_identifier(column.text)
    is_counter = not column.text and list(cells.values()) == list(range(1, len(cells) + 1))
    if is_key or labels.is_identifier(column.text) or (is_counter and not is_period_missing):
        return "Names or codes"
    if table.having(fields.FROM_QUANTITY) and _UPPER_BOUND.search(column.text):
        return "The end of each range"
    if labels.is_total(column.text):
        flows = [each for each in table.data if each.field and each.field.kind is Kind.FLOW]
        columns = [amounts_of(table.cells(each)) for each in (column, *flows)]
        if all(is_same_amount(total, sum(parts)) for total, *parts in zip(*columns, strict=True)):
            return "A total"
    return ""


def _check_names(
    table: InputTable,
    column: InputColumn,
    cells: dict[int, Cell],
    keys: Keys,
    group: Group,
    messages: Messages,
) -> None:
    """Words in a row may give its unit, say that it no longer counts, or name an item."""
    first_rows: dict[Cell, int] = {}
    for row in keys:
        first_rows.setdefault(cells.get(row), row)
    spots: list[Spot] = []
    if len(first_rows) <= _FEW:
        spots = [table.view.spot(row, column.at) for cell, row in first_rows.items() if isinstance(cell, str)]
    if UNIT_HEADER.fullmatch(column.text):
        group.units += spots
        units = {row: wording(as_name(cell)) for row, cell in cells.items()} if spots else {}
        if _differ_in_an_item({row: unit.bulk or unit.currency for row, unit in units.items()}, keys):
            _doubt_mixed(column, spots, "Give all rows of an item in one unit", messages)
        return
    is_prose = _PROSE.search(column.text)
    group.units += [spot for spot in spots if not is_prose and _PACK_SIZE.fullmatch(as_name(spot.cell))]
    if group.shape.rule and spots and column.text and not is_prose and not column.field:
        advice = to_settle(column.head.cell, "Supplier")
        messages.doubt(
            column.head,
            f"The rows were read whatever they say under {quoted(column.text)}. If that says whose they are, "
            f'{advice}, or "Item"; if not, say "{as_name(column.head.cell)}=ignore".',
        )
    if group.shape is not fields.PERIODS_SHEET:
        return
    closed = [spot for spot in spots if not is_prose and _NOT_OPEN.fullmatch(as_name(spot.cell))]
    for spot in closed:
        advice = f"To leave them out, {to_settle(spot.cell, 'ignore')}; to keep them, ignore the header."
        lead = "Rows were counted like any others, though they say"
        messages.doubt_each(spot, lead, f"{quoted(spot.cell)} ({spot})", advice)
    is_filled = sum(row in cells for row in keys) > 0.9 * len(keys)
    may_divide = is_filled and len(first_rows) > 1 and column.field not in (fields.PERIOD, fields.YEAR)
    if spots and not closed and _KIND_OF_ROW.search(column.text) and _differ_in_an_item(cells, keys):
        _doubt_mixed(column, spots, f"To leave some out, {to_settle(spots[-1].cell, 'ignore')}", messages)
    elif is_filled and (_ADDS_UP.search(column.text) or are_line_numbers(cells.values())):
        group.has_order_columns = True
    elif may_divide and (not group.items or _divides(column, cells, keys)):
        group.dividers.append(column.head)


def _differ_in_an_item(cells: Mapping[int, Cell], keys: Keys) -> bool:
    pairs = {(item, code(cells[row])) for row, (item, _) in keys.items() if row in cells}
    return len(pairs) > len({item for item, _ in pairs})


def _doubt_mixed(column: InputColumn, spots: list[Spot], advice: str, messages: Messages) -> None:
    words = listed(quoted(spot.cell) for spot in spots)
    messages.doubt(
        column.head,
        f"Rows were all counted alike, though they say {words} under {quoted(column.text)}. {advice}; "
        f'if the count is right, say "{as_name(column.head.cell)}=ignore".',
    )


def _divides(column: InputColumn, cells: dict[int, Cell], keys: Keys) -> bool:
    """Whether it names finer items, or repeats the whole table, as Plant or Scenario would."""
    if column.field is fields.ITEM or re.search(
        "(?i)plant|site|warehouse|location|scenario|version", column.text
    ):
        return len({(item, cells.get(row)) for row, (item, _) in keys.items()}) > len(
            {i for i, _ in keys.values()}
        )
    plain = {(item, when and when.label) for item, when in keys.values()}
    divided = {(item, when and when.label, cells.get(row)) for row, (item, when) in keys.items()}
    return len(divided) == len(plain) * len(set(cells.values())) > len(plain)
