"""A table's header: how many rows it takes, what each column is, and how far it reaches to each side."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import count, islice
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_text, is_dash, is_value
from xlplan.inputs.parse.units import is_unit
from xlplan.inputs.sheet_cells import View
from xlplan.inputs.spots import Spot

NAMING = (fields.PERIOD, fields.YEAR, fields.ITEM, fields.FROM_QUANTITY)  # they say what a row is about
_WIDEST_GAP = 3  # empty columns inside a table
_MOST_COLUMNS = 300  # on each side of the anchor


class InputColumn(NamedTuple):
    at: int
    field: Field | None
    head: Spot
    text: str  # all of its header, with any units beneath
    words: str = ""  # what is attached to its name, in the header or beneath it

    @property
    def is_data(self) -> bool:
        return self.field is not None and self.field.kind is not Kind.KEY


class Header:
    """The header in which one known label, the anchor, stands."""

    def __init__(self, view: View, row: int, anchor: int) -> None:
        self.view = view
        self.rows = self._rows(row, anchor)
        self.top, self.bottom = row, self.rows[-1]
        self.anchor = self._column(anchor)

    def columns(self) -> list[InputColumn]:
        """Empty if the anchor is no header, but a label in a list."""
        if self._is_in_a_list(self.anchor):
            return []
        left, right = self._runs(-1), self._runs(1)
        columns = [*left[0], self.anchor, *right[0]]
        for runs in (left, right):
            for run in runs[1:]:
                if not any(map(self._may_matter, run)):
                    continue  # titles and notes
                if not self._belongs(run, columns):
                    break
                columns += run
        return sorted(columns, key=lambda column: column.at)

    def _may_matter(self, column: InputColumn) -> bool:
        cells = (self.view.get(row, column.at) for row in self.view.rows_after(self.bottom))
        if column.field in NAMING:
            return any(cell is not None for cell in cells)
        return bool(column.field or labels.resembled_field(column.text)) and any(map(is_value, cells))

    def _rows(self, row: int, anchor: int) -> list[int]:
        """With a second row of headers, or one of symbols, and a row of units."""
        view, heads = self.view, {anchor: self.view.header(row, anchor)}
        for step in (-1, 1):
            for column in islice(count(anchor + step, step), _MOST_COLUMNS):
                if view.get(row, column) is None and not view.words(row + 1, column):
                    break
                heads[column] = view.header(row, column)
        rows = [row]
        later = islice(view.rows_after(row), 20)
        for below in islice((r for r in later if any(view.get(r, at) is not None for at in heads)), 2):
            if not self._continues(below, anchor, heads):
                break
            rows.append(below)
        return rows

    def _continues(self, row: int, anchor: int, heads: dict[int, Field | None]) -> bool:
        """Whether this row is more of the header, rather than the first of the body."""
        view = self.view
        known = [at for at, head in heads.items() if head not in (None, fields.PARAMETER, fields.VALUE)]
        naming = [at for at in known if heads[at] in (fields.PERIOD, fields.ITEM, fields.SUPPLIER)]
        cells = {at: cell for at in known if (cell := view.get(row, at)) is not None}
        if _are_units_with_dashes(cells, naming):
            return True
        if any(not view.words(row, at) for at in cells):
            return False
        own = "" if anchor in naming else view.words(row, anchor)
        if (verdict := self._under_the_anchor(row, anchor, heads[anchor], own)) is not None:
            return verdict
        first = 0 if cells else min(known, default=0)
        return self._names_nothing(row, heads, naming, first) and bool(naming or not own)

    def _under_the_anchor(self, row: int, anchor: int, head: Field | None, own: str) -> bool | None:
        """Whether the cell there is more of its header. None if it does not tell."""
        named, header = self.view.worded(row, anchor), self.view.header(row, anchor)
        if named is fields.IGNORE:
            return False
        if own and is_unit(own):
            return True
        if named and header is not head:
            return False
        return header is head if own and header else None

    def _names_nothing(self, row: int, heads: dict[int, Field | None], naming: list[int], first: int) -> bool:
        """It has words, but no period or item. Unheaded words before `first` head the rows beneath."""
        view = self.view
        if not all(is_unit(view.words(row, at)) or view.header(row, at) is heads[at] for at in naming):
            return False
        others = (
            at for at in heads if at not in naming and (at >= first or view.get(row - 1, at) is not None)
        )
        return any(view.words(row, at) for at in others)

    def _column(self, at: int) -> InputColumn:
        view, top = self.view, self.top
        beneath = [row for row in self.rows[1:] if view.words(row, at)]
        if beneath and (group := self._group_of(at, beneath[0])) is not None:
            return self._part_of_a_group(at, beneath[0], group)
        text = " ".join(as_text(view.get(row, at)) for row in (top, *beneath)).strip()
        label, head_row = self._label_down(at, beneath)
        above = Label(None) if label.field else self._merged_from_above(at)
        if above.field:
            label = _with_remark(above.field, above.words, text)
            head_row, text = top - 1, f"{view.words(top - 1, at)} {text}".strip()
        return InputColumn(at, label.field, view.spot(head_row, at), text, label.words)

    def _part_of_a_group(self, at: int, row: int, group: int) -> InputColumn:
        """Demand over North and South: neither of them is simply the demand."""
        head, own = self.view.spot(row, at), self.view.words(row, at)
        if isinstance(own, labels.Labelled):
            return InputColumn(at, own.meaning, head, own, own.words)
        return InputColumn(
            at, self.view.header(self.top, group), head, f"{self.view.words(self.top, group)} {own}", own
        )

    def _label_down(self, at: int, beneath: list[int]) -> tuple[Label, int]:
        """What the header's rows say together, and the row that names it."""
        view = self.view
        label, head_row = view.header_label(self.top, at), self.top
        for row in beneath:
            meant = view.header_label(row, at)
            # Units can read like a label: "weeks" under Lead time names no period.
            is_with_row_above = meant.field is not labels.field_named(view.get(row, at))
            is_only_name = not label.field and meant.field and meant.field.kind is not Kind.KEY
            if meant.field and (is_with_row_above or is_only_name or view.get(self.top, at) is None):
                label, head_row = meant, row
            elif label.field:
                label = _with_remark(label.field, label.words, view.words(row, at))
        return label, head_row

    def _merged_from_above(self, at: int) -> Label:
        view, above = self.view, self.top - 1
        own = view.get(self.top, at)
        is_free = not is_value(view.get(above, at + 1)) and not view.is_claimed(above, at)
        return view.header_label(above, at) if is_free and (own is None or is_unit(own)) else Label(None)

    def _group_of(self, at: int, row: int) -> int | None:
        """The column of a label that is merged over several columns, this one among them."""
        if self.view.get(self.top, at) is None:
            return self._group_over(at, row)
        has_second = self.view.get(self.top, at + 1) is None and self.view.words(row, at + 1)
        return self._group_over(at + 1, row) if has_second else None

    def _group_over(self, at: int, row: int) -> int | None:
        view = self.view
        for left in range(at - 1, -1, -1):
            own = view.words(row, left)
            if is_unit(own) or labels.field_named(own) not in (None, fields.IGNORE) or not own:
                return None
            if view.get(self.top, left) is not None:
                field = view.header(self.top, left)
                is_own = view.header(row, at) not in (None, field, fields.IGNORE)
                return left if field and field.kind is Kind.FLOW and not is_own else None
        return None

    def _is_in_a_list(self, column: InputColumn) -> bool:
        """Whether this is a label with its value beside it, or with more labels beneath."""
        view = self.view
        if column.field is fields.TYPE:
            return False
        if column.field is fields.PARAMETER and not is_value(view.get(self.bottom + 1, column.at)):
            return True
        in_header = (view.get(row, column.at) for row in self.rows[1:])
        if column.is_data and any(is_value(cell) and not is_dash(cell) for cell in in_header):
            return True
        listed = self._labels_beneath(column)
        if column.field in (fields.ITEM, fields.PERIOD):
            return len(listed) > 1 and not any(is_value(view.get(r, column.at)) for r in self._first_rows())
        if is_value(view.get(self.bottom + 1, column.at)):
            return False
        return bool(listed or (column.field and is_value(view.get(self.top, column.at + 1))))

    def _labels_beneath(self, column: InputColumn) -> list[Field]:
        """Under an unknown header, a column of the table may say Sale or Return in each row."""
        usual = (Kind.KEY,) if column.field else (Kind.KEY, Kind.FLOW)
        beneath = (self.view.worded(row, column.at) for row in range(self.top + 1, self.bottom + 4))
        return [name for name in beneath if name and name.kind not in usual and name is not column.field]

    def _first_rows(self) -> range:
        return range(self.bottom + 1, self.bottom + 3)

    def _runs(self, step: int) -> list[list[InputColumn]]:
        """The columns on one side of the anchor, in groups between empty columns."""
        runs: list[list[InputColumn]] = [[]]
        gap = 0
        for at in islice(count(self.anchor.at + step, step), _MOST_COLUMNS):
            if at < 0 or gap > _WIDEST_GAP or self.view.is_claimed(self.top, at):
                break
            column = self._column(at)
            if self._is_in_a_list(column):
                its_own = (fields.VALUE, None) if step < 0 else (fields.VALUE,)
                while not gap and runs[-1] and runs[-1][-1].field in its_own:
                    runs[-1].pop()  # those were the list's values and remarks
                break
            # Period labels often have no header.
            if column.text or (step < 0 and not gap and self.view.get(self.bottom + 1, at) is not None):
                if gap:
                    runs.append([])
                runs[-1].append(column)
                gap = 0
            else:
                gap += 1
        return runs

    def _belongs(self, run: list[InputColumn], table: list[InputColumn]) -> bool:
        """Whether columns beyond an empty one are more of this table, not something that stands beside it."""
        own, theirs = _naming(table), _naming(run)
        if theirs and (own & theirs or fields.FROM_QUANTITY in own | theirs):
            return False
        known = [column for column in run if column.field]
        if any(column.field and column.field.kind is Kind.FLOW for column in known):
            return True
        if fields.ITEM in theirs and any(column.is_data for column in known):
            return False
        return self._has_rows(known) if theirs else not self._is_a_row_of_parameters(known)

    def _filled_rows(self, columns: list[InputColumn], test: Callable[[Cell], bool]) -> list[int]:
        """The first two in which a cell passes the test."""
        view = self.view
        rows = (r for r in view.rows_after(self.bottom) if any(test(view.get(r, c.at)) for c in columns))
        return list(islice(rows, 2))

    def _has_rows(self, columns: list[InputColumn]) -> bool:
        return len(self._filled_rows(columns, lambda cell: cell is not None)) > 1

    def _is_a_row_of_parameters(self, columns: list[InputColumn]) -> bool:
        """Labels over one row of values."""
        valued = self._filled_rows(columns, is_value)
        return len(valued) == 1 and (len(columns) > 1 or valued == [self.bottom + 1])


def _naming(columns: list[InputColumn]) -> set[Field | None]:
    return {column.field for column in columns if column.field in NAMING}


def _are_units_with_dashes(cells: Mapping[int, Cell], naming: list[int]) -> bool:
    """A dash is a zero only in a row that names its period or item. Otherwise it stands for no unit."""
    is_nameless = bool(naming) and all(is_dash(cells[at]) for at in naming if at in cells)
    return is_nameless and any(map(is_dash, cells.values())) and all(map(is_unit, cells.values()))


def _with_remark(field: Field, words: str, remark: str) -> Label:
    """A label with the cell beneath it, which may be a unit, a symbol, or its name in another language."""
    field = labels.narrowed(field, [remark])
    named = labels.read_label(remark)
    if named.field is field or named.field is fields.IGNORE:
        remark = named.words
    return Label(field, f"{words} {remark}".strip())
