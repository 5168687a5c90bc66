"""Find tables with the periods along one side, and items or the rows of an MRP record along the other.

In the view in which the periods run across, each row beneath them is a line. A line belongs to an item and
holds a field; a column, a heading, the corner, a title or the sheet's name may say which.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import PLAIN, Form, common_forms, place, places
from xlplan.inputs.parse.labels import Label, Labelled
from xlplan.inputs.parse.numbers import as_name, is_value
from xlplan.inputs.parse.units import is_unit
from xlplan.inputs.sheet_cells import SheetCells, View
from xlplan.inputs.spots import Spot
from xlplan.sheets.sheet import Area

_MOST_SIDE_COLUMNS = 40
_MOST_MISSES = 60  # rows in which to look for the periods
_SAMPLE = 12


class Line(NamedTuple):
    row: int
    item: Spot | None
    type: Spot | None  # the cell that says what the line holds


@dataclass
class Matrix:
    view: View
    top: int
    periods: list[int]  # their columns
    beside: list[int]  # the other columns: names, totals, and values for each item
    item_column: int | None = None
    type_column: int | None = None
    lines: list[Line] = field(default_factory=list)
    title: Spot | None = None  # it says what the numbers are, where no column does
    label: Label = field(default_factory=lambda: Label(None))

    @property
    def corner(self) -> Spot:
        return self.view.spot(self.top, self.beside[0])

    def items_with_demand(self) -> set[Cell]:
        demands = (
            line for line in self.lines if line.type and labels.worded(line.type.cell) is fields.DEMAND
        )
        return {line.item.cell for line in demands if line.item}

    @property
    def area(self) -> Area:
        last = self.view.at(self.lines[-1].row, max(self.periods[-1], self.beside[-1]))
        return Area(self.corner.row, self.corner.column, *last)

    def claim(self) -> None:
        self.view.sheet.claim(*self.area)
        for spot in (self.title, self.lines[0].item):
            if spot:
                self.view.sheet.views[0].claim(spot.row, spot.column)
        for at in self.periods:
            if year_over(self.view, self.top, at):
                self.view.claim(self.top - 1, at)


def find_matrices(sheet: SheetCells, may_guess: bool) -> list[Matrix]:
    """Claim them. With `may_guess`, one that does not say what its numbers are is taken too."""
    found: list[Matrix] = []
    for view in sheet.views:
        candidates = list(_candidates(view))
        # With a single name, and no header Item, it is a plain table under a title.
        has_several_items = len({name for each in candidates for name in each.items_with_demand()}) > 1
        for matrix in candidates:
            has_item_header = matrix.item_column is not None and _is_item_header(matrix, matrix.item_column)
            if matrix.type_column is not None:
                is_wanted = has_item_header or (has_several_items and matrix.lines[0].item is not None)
            else:
                is_wanted = _holds_items(matrix, has_item_header) and (_find_title(matrix) or may_guess)
            if is_wanted:
                matrix.claim()
                found.append(matrix)
    return found


def year_over(view: View, top: int, column: int) -> int | None:
    year = view.get(top - 1, column)
    return year if isinstance(year, int) and 1990 < year < 2100 else None


def item_in_heading(view: View, row: int, columns: Iterable[int]) -> Spot | None:
    """The name in a heading such as "Pump", "Item: Pump", or Item with Pump in the next cell."""
    spots = [spot for at in columns if (spot := view.spot(row, at)).cell is not None]
    if not spots:
        return None
    first = spots[0]
    label, _, name = as_name(first.cell).partition(":")
    if labels.worded(label) is fields.ITEM and not isinstance(first.cell, Labelled):
        return first._replace(cell=name.strip()) if name.strip() else next(iter(spots[1:]), None)
    is_name = labels.worded(first.cell) in (None, fields.ITEM, fields.IGNORE) and not is_unit(first.cell)
    return first if is_name else None


def item_above(view: View, top: int, left: int) -> Spot | None:
    """The name in a heading just over a table."""
    rows = (row for row in (top - 1, top - 2) if not view.is_claimed(row, left))
    return next(filter(None, (item_in_heading(view, row, (left, left + 1)) for row in rows)), None)


def _candidates(view: View) -> Iterator[Matrix]:
    last, misses = -1, 0
    for top in view.rows_after(-1):
        if top <= last:
            continue
        matrix = _with_periods_in(view, top)
        if matrix and _find_key_columns(matrix):
            _Lines(matrix).gather()
        if matrix and matrix.lines:
            last, misses = matrix.lines[-1].row, 0
            yield matrix
        elif (misses := misses + 1) > _MOST_MISSES:
            return


def _with_periods_in(view: View, top: int) -> Matrix | None:
    for first in range(1, _MOST_SIDE_COLUMNS):
        forms = places(view.get(top, first)).keys() & places(view.get(top, first + 1)).keys()
        if not forms or view.is_claimed(top, first) or view.worded(top, first):
            continue
        if _is_in_a_body(view, top, first, forms):
            return None
        periods, others = _split_header(view, top, first, forms)
        left = first
        while left and any(view.get(row, left - 1) is not None for row in range(top, top + 4)):
            left -= 1
        if left == first or view.is_claimed(top, left) or len(periods) < 2:
            return None
        return Matrix(view, top, periods, [*range(left, first), *others])
    return None


def _is_in_a_body(view: View, top: int, first: int, forms: set[Form]) -> bool:
    """Whether these cells are only a row of some table, with its headers or other rows above."""
    above = [view.get(top - 1, at) for at in (first, first + 1)]
    if above[1] is None or year_over(view, top, first) or view.is_claimed(top - 1, first):
        return False
    return not all(any(form.is_surely_time for form in places(cell).keys() - forms) for cell in above)


def _split_header(view: View, top: int, first: int, forms: set[Form]) -> tuple[list[int], list[int]]:
    """The columns of the periods, and those among and after them. Nothing if a period comes twice."""
    periods: list[int] = []
    others: list[int] = []
    seen: set[tuple[int | None, Cell]] = set()
    year, at = None, first
    while (cell := _header_or_total(view, top, at)) is not None and not view.is_claimed(top, at):
        year = year_over(view, top, at) or year
        if labels.is_total(cell) or not forms & places(cell).keys():
            others.append(at)
        elif (year, cell) in seen and (len(seen) < 12 or len(periods) > 200):
            return [], []
        elif len(periods) > MAX_PERIODS and not any(form.is_surely_time for form in forms):
            return [], []  # such as the numbers of orders
        else:
            seen.add((year, cell))
            periods.append(at)
        at += 1
    return (periods, others) if _are_periods(view, top, periods, forms) else ([], [])


def _are_periods(view: View, top: int, columns: list[int], forms: set[Form]) -> bool:
    cells = [view.get(top, at) for at in columns]
    before = range(columns[0] if columns else 0)
    has_key = any(view.worded(top, at) in (fields.ITEM, fields.PERIOD) for at in before)
    return not all(map(is_value, cells)) or any(_run_like_periods(cells, form, has_key) for form in forms)


def _header_or_total(view: View, top: int, at: int) -> Cell:
    """A pivot table heads a year's total in the row of the years."""
    cell, above = view.get(top, at), view.get(top - 1, at)
    return above if cell is None and labels.is_total(above) else cell


def _run_like_periods(numbers: list[Cell], form: Form, has_key: bool) -> bool:
    """Numbers could be anything, even those that read as a date, such as 21.05 or 40000."""
    steps = [after - before for before, after in pairwise(place(each, form) or 0 for each in numbers)]
    if has_key and min(steps, default=1) > 0:
        return True
    usual = (1, 7, 28, 29, 30, 31) if form.kind in ("date", "day of year") else (1,)
    return sum(step in usual for step in steps) >= len(steps) / 2


def _is_item_header(matrix: Matrix, at: int) -> bool:
    return matrix.view.worded(matrix.top, at) is fields.ITEM


def _find_key_columns(matrix: Matrix) -> bool:
    sides = [at for at in matrix.beside if at < matrix.periods[0]]
    sample = list(islice(matrix.view.rows_after(matrix.top), _SAMPLE))
    typed = [at for at in sides if _holds_types(matrix, at, sample)]
    matrix.type_column = typed[-1] if typed else None
    others = [at for at in sides if at != matrix.type_column and not _names_demand(matrix.view, at, sample)]
    matrix.item_column = _item_column(matrix, others, sample, is_only_one=len(sides) == 1)
    return matrix.item_column is not None or matrix.type_column is not None


def _names_demand(view: View, at: int, rows: list[int]) -> bool:
    return any(view.worded(row, at) is fields.DEMAND for row in rows)


def _holds_types(matrix: Matrix, at: int, rows: list[int]) -> bool:
    named = {matrix.view.worded(row, at) for row in rows}
    has_flows = any(each and each.kind is Kind.FLOW for each in named)
    return fields.DEMAND in named or (has_flows and not _is_item_header(matrix, at))  # an item may be Cores


def _item_column(matrix: Matrix, columns: list[int], rows: list[int], is_only_one: bool) -> int | None:
    """In the only column, the codes may be numbers."""
    view = matrix.view
    headed = [at for at in columns if _is_item_header(matrix, at)]
    headed.sort(key=lambda at: not labels.is_own_label(view.words(matrix.top, at), fields.ITEM))
    named = [at for at in columns if is_only_one or any(_is_name(view.get(row, at)) for row in rows[:3])]
    return next(iter(headed + named), None)


def _is_name(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_value(cell) and not is_unit(cell)


class _Lines:
    """Gathers the lines beneath a matrix's periods, as far as the next table or list."""

    def __init__(self, matrix: Matrix) -> None:
        self._matrix, self._view = matrix, matrix.view
        self._types, self._items = matrix.type_column, matrix.item_column
        self._labels = next(at for at in (self._items, self._types) if at is not None)
        self._item = _block_name(matrix) if self._items is None else None
        self._type: Spot | None = None
        self._header = [self._view.get(matrix.top, at) for at in (self._labels, *matrix.periods)]

    def gather(self) -> None:
        last = self._matrix.top
        for row in self._view.rows_after(last):
            cells = [self._view.get(row, at) for at in self._matrix.periods]
            if self._starts_another_table(row, cells) or self._starts_a_list(row, cells, row > last + 1):
                return
            last, has_values = row, any(map(is_value, cells))
            self._follow_names(row, has_values)
            if has_values or self._has_a_value_beside(row):
                self._add(row)
            elif self._is_a_column_of_text(row, cells):
                return

    def _named(self, row: int) -> Field | None:
        label = self._view.get(row, self._labels)
        named = labels.worded(label)
        return None if isinstance(label, Labelled) and named in (fields.ITEM, fields.IGNORE) else named

    def _starts_another_table(self, row: int, cells: list[Cell]) -> bool:
        view, matrix, named = self._view, self._matrix, self._named(row)
        if view.is_claimed(row, self._labels) or [view.get(row, self._labels), *cells] == self._header:
            return True
        names_an_input = named is not None and named.kind is not Kind.KEY
        return self._items is None and not names_an_input and _repeats_periods(cells, matrix)

    def _starts_a_list(self, row: int, cells: list[Cell], is_after_gap: bool) -> bool:
        if is_after_gap and len(cells) > 2 and is_value(cells[0]) and not any(map(is_value, cells[1:])):
            return True
        is_a_label = self._items is not None and self._named(row) not in (None, fields.RETURNS)
        return is_a_label and (is_after_gap or cells[-1] is None)

    def _follow_names(self, row: int, has_values: bool) -> None:
        """A name that is written once, as in a merged cell, holds for the lines beneath it."""
        view, items, types = self._view, self._items, self._types
        if items is None and not has_values:
            self._item = item_in_heading(view, row, self._matrix.beside[:2]) or self._item
        elif items is not None and view.get(row, items) is not None:
            self._item = view.spot(row, items)
        if types is not None:
            is_merged = items is not None and types < items and self._type is not None
            if view.get(row, types) is not None or not is_merged:
                self._type = view.spot(row, types)

    def _has_a_name(self, row: int) -> bool:
        return any(
            self._view.get(row, at) is not None for at in (self._labels, self._types) if at is not None
        )

    def _has_a_value_beside(self, row: int) -> bool:
        return self._has_a_name(row) and any(
            is_value(self._view.get(row, at)) for at in self._matrix.beside[1:]
        )

    def _is_a_column_of_text(self, row: int, cells: list[Cell]) -> bool:
        """Then this is a plain table on its side."""
        is_first = self._types is None and not self._matrix.lines
        return is_first and self._has_a_name(row) and any(cell is not None for cell in cells)

    def _add(self, row: int) -> None:
        is_unnamed = self._types is None and not self._has_a_name(row)
        item = self._view.spot(row, self._labels) if is_unnamed else self._item
        self._matrix.lines.append(Line(row, item, self._type))


def _repeats_periods(cells: list[Cell], matrix: Matrix) -> bool:
    """Whether a row holds periods, as the top of the next item's block does."""
    if cells[:3] == [matrix.view.get(matrix.top, at) for at in matrix.periods[:3]]:
        return True
    return not is_value(cells[0]) and any(form.is_surely_time for form in places(cells[0]))


def _block_name(matrix: Matrix) -> Spot | None:
    """The item of a block is named in its corner, or beside or above that."""
    view, top, left = matrix.view, matrix.top, matrix.beside[0]
    return item_in_heading(view, top, [left]) or item_above(view, top, left)


def _holds_items(matrix: Matrix, has_item_header: bool) -> bool:
    """Whether the lines are items, rather than the columns of a plain table, or its periods."""
    view = matrix.view
    along = _likeness_to_time([view.get(matrix.top, at) for at in matrix.periods])
    of_a_plain_table = (fields.DEMAND,) if has_item_header and along == 2 else (fields.DEMAND, fields.PERIOD)
    if any(view.worded(matrix.top, at) in of_a_plain_table for at in matrix.beside[1:]):
        return False
    names = _first_names(matrix)
    if has_item_header:
        has_labels = any(labels.worded(name) not in (None, fields.ITEM, fields.RETURNS) for name in names)
        return not has_labels and (along == 2 or not view.turned)
    return _could_be_items(names, matrix) and _runs_along(matrix, along, _likeness_to_time(names))


def _first_names(matrix: Matrix) -> list[Cell]:
    names = (line.item.cell for line in matrix.lines[:200] if line.item)
    return [name for name in names if not labels.is_total(name) and not labels.is_ignored(name)]


def _could_be_items(names: list[Cell], matrix: Matrix) -> bool:
    if len(names) < 2 or is_value(matrix.corner.cell) or _are_symbols(names):
        return False
    return not any(isinstance(name, str) and _may_name_a_field(name) for name in names)


def _runs_along(matrix: Matrix, along: int, down: int) -> bool:
    """Whether time does, where both sides look like it."""
    if down == along and down:  # the word Period heads what stands beneath it
        return matrix.view.turned == (labels.worded(matrix.corner.cell) is fields.PERIOD)
    return along >= down


def _are_symbols(names: list[Cell]) -> bool:
    """D and r beside Notes are the paper's symbols, but D after A, B and C is an item."""
    short = [name for name in names if labels.symbol(name) or len(as_name(name)) <= 3]
    symbols = set(map(labels.symbol, short))
    return None not in symbols and (fields.DEMAND in symbols or len(short) == len(names))


def _may_name_a_field(name: str) -> bool:
    if labels.symbol(name) or labels.field_named(name) is fields.ITEM:
        return False
    is_quantity = labels.quantity_label(name, fields.DEMAND).field
    return bool(labels.field_named(name) or labels.resembled_field(name) or is_quantity)


def _likeness_to_time(names: list[Cell]) -> int:
    forms = common_forms(names)
    if any(form.is_surely_time for form in forms):
        return 2
    return int(any((place(names[0], form) or 0) <= 53 for form in forms if form == PLAIN))


def _find_title(matrix: Matrix) -> bool:
    """Look in the corner, above the table and at the sheet's name for what the numbers are."""
    upright, corner = matrix.view.sheet.views[0], matrix.corner
    for up in range(4):
        for column in range(corner.column, corner.column + (3 if up else 1)):
            text = upright.words(corner.row - up, column)
            if not text or upright.is_claimed(corner.row - up, column):
                continue
            label = labels.read_label(text)
            if label.field and label.field.kind in (Kind.FLOW, Kind.SERIES) and not labels.symbol(text):
                if not is_value(upright.get(corner.row - up, column + 1)) or not up:
                    matrix.title, matrix.label = upright.spot(corner.row - up, column), label
                    return True
            elif flow := labels.flow_in_title(re.sub(r"[(\[].*", "", text)):
                matrix.label = Label(flow)
                return True
    matrix.label = Label(upright.sheet.quantity)
    return upright.sheet.quantity is not None
