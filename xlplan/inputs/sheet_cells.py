"""A sheet's filled cells, seen as they are or turned on their side.

Every table is then read in one way: headers along a row, and values beneath them.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice

from xlplan.inputs.cells import Cell, Concealed
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import GLANCE_CELLS, GLANCE_ROWS, too_many_cells
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Code, Label, Labelled
from xlplan.inputs.parse.numbers import is_value
from xlplan.inputs.parse.units import plain_text
from xlplan.inputs.spots import Spot

_WIDEST_MERGE = 8
_MOST_HALF_NAMES = 100
_FREE_BLANKS = 100  # in a row; more count as cells, since they take memory too
_HEADER_ROWS = 1_000  # on a long sheet, tables start within so many rows of its top or its bottom

Place = tuple[int, int]  # a row and a column


class SheetCells:
    """The cells of one sheet. Each is claimed by the first table or list that accounts for it."""

    def __init__(self, name: str, rows: Iterable[tuple[int, Sequence[Cell]]], room: int | None) -> None:
        """Holds up to `room` cells and refuses more. Without `room`, it is a glance at the sheet's top."""
        self.name = name
        self.rows: dict[int, list[Cell]] = {}
        self.size = 0
        for count, (number, given) in enumerate(rows, 1):
            cells = [None if type(cell) is str and _is_blank(cell) else cell for cell in given]
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                self.rows[number - 1] = cells[:]  # a copy has no spare room
                self.size += max(len(cells) - cells.count(None), 2 * (len(cells) - _FREE_BLANKS))
            if room is None and (count >= GLANCE_ROWS or self.size >= GLANCE_CELLS):
                break
            if room is not None and self.size > room:
                raise too_many_cells(name)
        self.quantity: Field | None = None  # what a header that says only "Quantity" means on this sheet
        self.guesses: dict[Place, Label] = {}  # headers whose meaning the reader has had to work out
        self.has_labelled = False
        self.has_answers = False
        self.whole = self.rows  # as it was before the user's answers were laid over it
        self.header_row: int | None = None  # where the user has said that the table starts
        self.is_hidden = False
        self.concealed = Concealed()
        self.is_parted_by_commas = False  # as a CSV file
        self.usual_mark: str | None = None  # the decimal mark, where the kind of file implies one
        self._claims: dict[int, tuple[tuple[int, int], ...]] = {}  # by row: first and last columns
        self.views = (View(self, turned=False), View(self, turned=True))

    def get(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row)
        return cells[column] if cells and 0 <= column < len(cells) else None

    def keep_whole(self) -> None:
        self.has_answers, self.rows = True, dict(self.whole)

    def put(self, row: int, column: int, label: Labelled) -> None:
        """It may add a row, above the first."""
        cells = self.rows.get(row, [])
        cells = [*cells, *[None] * (column + 1 - len(cells))]
        cells[column], self.has_labelled = label, True
        self.rows = dict(sorted((self.rows | {row: cells}).items()))

    def top_of_table(self) -> int:
        """The row of headers, which is the one above the first row with a number."""
        if self.header_row is not None:
            return self.header_row
        rows = islice(self.rows.items(), GLANCE_ROWS)
        filled = (
            row for row, cells in rows if any(map(is_value, cells)) and len(cells) - cells.count(None) > 1
        )
        return next(filled, 1) - 1

    def is_claimed(self, row: int, column: int) -> bool:
        return row in self._claims and any(left <= column <= right for left, right in self._claims[row])

    def claim(self, top: int, left: int, bottom: int, right: int) -> None:
        span = ((left, right),)
        for row in range(top, bottom + 1):
            self._claims[row] = self._claims.get(row, ()) + span

    def free_cells(self) -> Iterator[Spot]:
        for row, cells in self.rows.items():
            if any(left <= 0 and right >= len(cells) - 1 for left, right in self._claims.get(row, ())):
                continue
            for column, cell in enumerate(cells):
                if cell is not None and not self.is_claimed(row, column):
                    yield Spot(self.name, row, column, cell)

    def free_texts(self) -> Iterator[Spot]:
        return (spot for spot in self.free_cells() if isinstance(spot.cell, str) and not is_value(spot.cell))

    def texts(self) -> Iterator[Spot]:
        """Those near the top, claimed or not."""
        for row, cells in islice(self.rows.items(), GLANCE_ROWS):
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and not is_value(cell):
                    yield Spot(self.name, row, column, cell)

    def heads_numbers(self, spot: Spot) -> bool:
        beside = (self.get(spot.row, spot.column + step) for step in (1, 2, 3))
        beneath = (self.get(spot.row + step, spot.column) for step in (1, 2, 3))
        return any(map(is_value, (*beside, *beneath)))

    def header_places(self) -> list[Place]:
        """Where the free cells are that could head a table."""
        rows = list(self.rows)
        near_an_end = sorted({*rows[:_HEADER_ROWS], *rows[-_HEADER_ROWS:]})
        places = [at for at in self._label_places(near_an_end) if not self.is_claimed(*at)]
        # Half a name, such as New, that comes in row after row is a state.
        counts = Counter(self.get(*at) for at in places)
        states = {
            text
            for text, count in counts.items()
            if count > _MOST_HALF_NAMES and not labels.field_named(text)
        }
        return [at for at in places if self.get(*at) not in states]

    def _label_places(self, rows: list[int]) -> Iterator[Place]:
        for row in rows:
            cells = self.rows[row]
            if any(left <= 0 and right >= len(cells) - 1 for left, right in self._claims.get(row, ())):
                continue
            for column, cell in enumerate(cells):
                is_label = isinstance(cell, str) and (
                    self.may_be_label(cell) or (row, column) in self.guesses
                )
                if is_label:
                    yield row, column

    def mark_codes(self, top: int, column: int) -> None:
        """In the rows beneath `top`."""
        rows = [cells for row, cells in self.rows.items() if row > top and column < len(cells)]
        codes = {
            text: Code(text)
            for text in {cells[column] for cells in rows}
            if isinstance(text, str) and labels.symbol(text)
        }
        for cells in rows if codes else ():
            if type(text := cells[column]) is str:
                cells[column] = codes.get(text, text)

    def may_be_label(self, text: str) -> bool:
        """Whether it names a field, or could with a heading above it."""
        if is_value(text) or isinstance(text, Code):
            return False
        if labels.field_named(text) or labels.is_part_of_a_name(text):
            return True
        return bool(self.quantity and labels.quantity_label(text, self.quantity).field)


def _is_blank(text: str) -> bool:
    return not text.strip() or (not text.isascii() and not plain_text(text))


class View:
    """A sheet in which rows and columns change places if `turned`."""

    def __init__(self, sheet: SheetCells, turned: bool) -> None:
        self.sheet = sheet
        self.turned = turned

    def at(self, row: int, column: int) -> Place:
        """From the view's row and column to the sheet's, and back."""
        return (column, row) if self.turned else (row, column)

    def get(self, row: int, column: int) -> Cell:
        return self.sheet.get(column, row) if self.turned else self.sheet.get(row, column)

    def row(self, row: int, first: int, last: int) -> list[Cell]:
        if self.turned:
            return [self.sheet.get(at, row) for at in range(first, last + 1)]
        return self.sheet.rows.get(row, [])[first : last + 1]

    def column(self, column: int, rows: Iterable[int]) -> dict[int, Cell]:
        """The filled cells, by row."""
        get = self.get if self.turned else self.sheet.get
        return {row: cell for row in rows if (cell := get(row, column)) is not None}

    def words(self, row: int, column: int) -> str:
        """The cell's text, unless it is a number kept as text."""
        cell = self.get(row, column)
        return cell if isinstance(cell, str) and not is_value(cell) else ""

    def spot(self, row: int, column: int) -> Spot:
        if self.turned:
            row, column = column, row
        return Spot(self.sheet.name, row, column, self.sheet.get(row, column))

    @cached_property
    def _rows(self) -> list[int]:
        if not self.turned:
            return sorted(self.sheet.rows)
        rows = self.sheet.rows.values()
        width = max(map(len, rows), default=0)
        return [at for at in range(width) if any(at < len(cells) and cells[at] is not None for cells in rows)]

    def rows_after(self, row: int) -> Iterator[int]:
        """The later rows that hold anything."""
        return (self._rows[index] for index in range(bisect_right(self._rows, row), len(self._rows)))

    def is_claimed(self, row: int, column: int) -> bool:
        return self.sheet.is_claimed(*self.at(row, column))

    def claim(self, row: int, column: int) -> None:
        self.sheet.claim(*self.at(row, column), *self.at(row, column))

    def worded(self, row: int, column: int) -> Field | None:
        return labels.worded(self.get(row, column))

    def header(self, row: int, column: int) -> Field | None:
        return self.header_label(row, column).field

    def header_label(self, row: int, column: int) -> Label:
        """What a header says, together with the header above it if there is one."""
        own = self.words(row, column)
        if not own:
            return Label(None)
        if guess := self.sheet.guesses.get(self.at(row, column)):
            return guess
        if row and not isinstance(own, Labelled) and labels.is_part_of_a_name(own):
            both = labels.read_by_two(self._heading_over(row, column), own)
            if both.field:
                return both
        if self.sheet.quantity and (label := labels.quantity_label(own, self.sheet.quantity)).field:
            return label
        return labels.read_label(own)

    def _heading_over(self, row: int, column: int) -> str:
        """A merged cell keeps its text in its first column."""
        for left in range(column, max(column - _WIDEST_MERGE, -1), -1):
            if self.get(row, left) is None:
                return ""
            if self.get(row - 1, left) is not None:
                has_own_value = is_value(self.get(row - 1, left + 1))
                return "" if has_own_value or self.is_claimed(row - 1, left) else self.words(row - 1, left)
        return ""
