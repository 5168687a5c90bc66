"""Find a table around one of its headers: which way it runs, and which rows are its own."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import follows
from xlplan.inputs.parse.numbers import is_value
from xlplan.inputs.parse.units import is_unit
from xlplan.inputs.propose.headers import NAMING, Header, InputColumn
from xlplan.inputs.sheet_cells import SheetCells, View
from xlplan.inputs.spots import Spot
from xlplan.sheets.sheet import Area

_MOST_ANCHORS = 80
_ROWS_TO_JUDGE_BY = 40
_LONG_LIST = 20
_NAMES = (fields.ITEM, fields.SUPPLIER)


@dataclass
class InputTable:
    view: View
    top: int  # the first and last rows of the header
    bottom: int
    columns: list[InputColumn]
    rows: list[int] = field(default_factory=list)  # but for empty rows, totals and headings
    totals: list[int] = field(default_factory=list)
    headings: list[int] = field(default_factory=list)  # rows that name the item of the rows after them
    ignored: list[int] = field(default_factory=list)  # rows with a cell that the user has marked so
    last: int = 0  # the last row that it accounts for

    def having(self, *wanted: Field | None) -> list[InputColumn]:
        return [column for column in self.columns if column.field in wanted]

    @property
    def data(self) -> list[InputColumn]:
        return [column for column in self.columns if column.is_data]

    def cells(self, column: InputColumn) -> list[Cell]:
        get = self.view.get
        return [get(row, column.at) for row in self.rows]

    def count_values(self, columns: list[InputColumn]) -> int:
        return sum(is_value(self.view.get(row, column.at)) for column in columns for row in self.rows[:500])

    @property
    def corner(self) -> Spot:
        return self.view.spot(self.top, self.columns[0].at)

    @property
    def area(self) -> Area:
        last = self.view.at(max(self.last, self.bottom), self.columns[-1].at)
        return Area(self.corner.row, self.corner.column, *last)

    def claim(self) -> None:
        for column in self.columns:
            self.view.sheet.views[0].claim(column.head.row, column.head.column)
        self.view.sheet.claim(*self.area)


def find_tables(sheet: SheetCells, anchor: Field, fits: Callable[[InputTable], bool]) -> list[InputTable]:
    """Claim every table that `fits` and has `anchor` among its headers, the most convincing first."""
    places = (
        (view, *view.at(*at))
        for at in sheet.header_places()
        for view in sheet.views
        if view.header(*view.at(*at)) is anchor
    )
    found = []
    for view, row, column in islice(places, _MOST_ANCHORS):
        table = _table(view, row, column, rows_wanted=_ROWS_TO_JUDGE_BY)
        if table and fits(table):
            found.append((_conviction(table, column), view, row, column))
    tables: list[InputTable] = []
    for (has_numbers, *_), view, row, column in sorted(found, key=lambda entry: entry[0], reverse=True):
        if tables and not has_numbers:
            break  # the rest are titles
        table = None if view.is_claimed(row, column) else _table(view, row, column)
        if table and fits(table):
            table.claim()
            tables.append(table)
    return tables


def _conviction(table: InputTable, anchor: int) -> tuple[bool, bool, int, int, int]:
    """A title can read like a header, but has no numbers of its own."""
    numeric = [*table.data, *table.having(fields.FROM_QUANTITY)]
    numbers = {column.at: table.count_values([column]) for column in numeric}
    named = {column.field for column in table.columns} - {None}
    has_numbers = numbers.get(anchor, sum(numbers.values())) > 0
    # Of headers that are repeated on each page, the first counts.
    return has_numbers, len(table.rows) > 1, len(named), -table.top, sum(numbers.values())


def _table(view: View, row: int, anchor: int, rows_wanted: int | None = None) -> InputTable | None:
    header = Header(view, row, anchor)
    if not (columns := header.columns()):
        return None
    table = InputTable(view, header.top, header.bottom, columns)
    _Body(table, header.anchor).read(islice(view.rows_after(header.bottom), rows_wanted))
    return table


class _Body:
    """Sorts the rows beneath a header, as far as the next table or list."""

    def __init__(self, table: InputTable, anchor: InputColumn) -> None:
        self.table, self.view, self.anchor = table, table.view, anchor
        self.naming = table.having(*NAMING)
        if anchor.field is fields.SUPPLIER:
            self.naming = [anchor]
        self.data = table.data
        self.read_columns = [*self.naming, *self.data]
        self.others = [column.at for column in table.columns if column not in self.read_columns]
        self.periods = table.having(fields.PERIOD)
        self.plain_names: set[Cell] = set()  # those that are known to be neither totals nor labels
        self.is_apart = False  # from the last row that surely was the table's

    def read(self, rows: Iterator[int]) -> None:
        table = self.table
        for row in rows:
            if self.view.sheet.has_labelled and self._is_ignored(row):
                kept = table.ignored
            elif self._is_routine(row):
                kept = table.rows
            elif (judged := self._judge(row)) is not None:
                kept = judged
            else:
                return
            kept.append(row)
            if any(kept is each for each in (table.rows, table.totals, table.ignored)):
                table.last = row

    def _is_ignored(self, row: int) -> bool:
        # Over a table that runs across, the other lines are titles and lists more often than states.
        columns = self.read_columns if self.view.turned else self.table.columns
        cells = (self.view.get(row, column.at) for column in columns)
        return any(map(labels.is_ignored, cells)) and not self._is_header_again(row)

    def _is_routine(self, row: int) -> bool:
        """The quick way through a long table: numbers, right under the last row, with names seen before."""
        get = self.view.get
        if self.is_apart or row != self.table.last + 1 or self.view.is_claimed(row, self.anchor.at):
            return False
        for column in self.naming:
            name = get(row, column.at)
            if name is None or (isinstance(name, str) and name not in self.plain_names):
                return False
        amounts = [cell for column in self.data if (cell := get(row, column.at)) is not None]
        return bool(self.naming and amounts) and all(map(is_value, amounts))

    def _judge(self, row: int) -> list[int] | None:
        """Classify a row as data, a total or a heading, by its list. None ends the table."""
        view, table = self.view, self.table
        cells = {column.at: view.get(row, column.at) for column in self.read_columns}
        if all(cell is None for cell in cells.values()):
            return table.rows if self._has_only_a_period(row) else []
        if self._is_filler(cells):
            return []
        if any(view.is_claimed(row, at) for at, cell in cells.items() if cell is not None):
            return None
        if self._is_header_again(row):
            table.last = row
            return []
        return self._classify(row, cells)

    def _has_only_a_period(self, row: int) -> bool:
        names = (self.view.get(row, at) for at in self.others if at < self.anchor.at)
        return not self.naming and any(map(_is_period_label, names))

    def _is_filler(self, cells: dict[int, Cell]) -> bool:
        is_unnamed = bool(self.naming) and all(cells[column.at] is None for column in self.naming)
        return is_unnamed and all(map(_is_filler, cells.values()))

    def _classify(self, row: int, cells: dict[int, Cell]) -> list[int] | None:
        words = [column for column in self.read_columns if self.view.words(row, column.at)]
        is_named = bool(self.naming) and all(cells[column.at] is not None for column in self.naming)
        if self._is_total(row, words, is_named):
            return self.table.totals
        if self._names_an_item(row):
            return self.table.headings
        if not self._goes_on(row, cells, words, is_named):
            return None
        if any(is_value(cells[column.at]) for column in self.data):
            self.is_apart = False
        if is_named:
            self.plain_names.update(cells[column.at] for column in self.naming)
        return self.table.rows

    def _goes_on(self, row: int, cells: dict[int, Cell], words: list[InputColumn], is_named: bool) -> bool:
        """Whether the row is more of this table, rather than the start of another or of a list."""
        table = self.table
        previous = {at: self.view.get(table.rows[-1], at) for at in cells} if table.rows else {}
        self.is_apart = bool(table.rows) and (self.is_apart or row > table.last + 1 or not is_named)
        if any(_starts_another(cells[c.at], c, previous.get(c.at), self.is_apart) for c in words):
            return False
        if any(follows(previous.get(column.at), cells.get(column.at)) for column in self.periods):
            self.is_apart = False
        return not (self.is_apart and _is_list(table, row))

    def _is_header_again(self, row: int) -> bool:
        """As on each page of a report."""
        words = [column for column in self.read_columns if self.view.words(row, column.at)]
        return self.anchor in words and all(
            self.view.header_label(row, column.at) == (column.field, column.words)
            or self.view.get(row, column.at) == column.head.cell
            for column in words
        )

    def _is_total(self, row: int, words: list[InputColumn], is_named: bool) -> bool:
        view = self.view
        # An item may be called "Total care kit".
        if any(labels.is_total(view.get(row, c.at), alone=is_named and c.field in _NAMES) for c in words):
            return True
        beside = [self.table.columns[0].at - 1, *self.others]
        return not is_named and any(labels.is_total(view.get(row, at)) for at in beside)

    def _names_an_item(self, row: int) -> bool:
        """A row such as "Item: Pump" between the blocks of a table that has no column Item."""
        if self.anchor.field is not fields.DEMAND or self.table.having(fields.ITEM):
            return False
        first = self.view.words(row, self.table.columns[0].at)
        return labels.worded(first.partition(":")[0]) is fields.ITEM


def _is_list(table: InputTable, row: int) -> bool:
    """Whether what stands under the table's headers here belongs to a list of parameters."""
    view, first, last = table.view, table.columns[0].at, table.columns[-1].at
    for at in range(last + 1, first - _LONG_LIST, -1):
        name = labels.field_named(view.get(row, at))
        if name in (fields.VALUE, fields.PARAMETER) and (at <= last or view.get(row, last) is not None):
            return True
        if name and name.kind not in (Kind.KEY, Kind.FLOW):
            # A list beside the table has its values beside it too.
            between = range(at + 1, first) if at <= last else (at + 1,)
            return not any(is_value(view.get(row, other)) for other in between)
    return False


def _is_filler(cell: Cell) -> bool:
    """Such as units, a ruled line, or what a formula gives in a row that is not yet in use."""
    return cell is None or cell == 0 or is_unit(cell)


def _is_period_label(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not labels.field_named(cell)
    return isinstance(cell, int | float | datetime.date)


def _starts_another(cell: Cell, column: InputColumn, previous: Cell, is_apart: bool) -> bool:
    name = labels.field_named(cell) or labels.titled(cell)
    if not name or column.field is fields.PERIOD_LENGTH:  # whose value, week, is also a label
        return False
    if column.field in (fields.ITEM, fields.SUPPLIER):  # an item may be called K, or Core
        return is_apart and not labels.symbol(cell) and name not in (fields.RETURNS, column.field)
    if column.field is fields.PERIOD and labels.symbol(cell):  # P1 and P2, or C and D, may be periods
        return is_apart and not (isinstance(previous, str) and previous[:-1] == str(cell)[:-1])
    return True
