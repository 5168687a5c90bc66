"""The rows of a table by period: the period of each, and which rows are not periods at all."""

from __future__ import annotations

from collections.abc import Iterator

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.fields import Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    about_label,
    check,
)
from xlplan.inputs.parse.dates import common_forms, place, places
from xlplan.inputs.parse.numbers import as_text, is_value, quoted, unstored
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.key_columns import KeyColumns
from xlplan.inputs.propose.matrices import item_above, item_in_heading
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import amounts_of, is_same_amount
from xlplan.inputs.records import Group, When, code
from xlplan.inputs.spots import Spot


class PeriodRows:
    def __init__(
        self,
        table: InputTable,
        keys: KeyColumns,
        names: dict[int, Spot],
        group: Group,
        messages: Messages,
    ) -> None:
        """`names` gives each row's item, where the table has a column for them."""
        self._table, self._view, self._group, self._messages = table, table.view, group, messages
        self._flows = [c for c in table.data if c.field and c.field.kind is Kind.FLOW] or table.data
        self._filled = [row for row in table.rows if self._has_number(row, self._flows)]
        self.names = names
        self._period, self._prefix, self._later = keys.period, keys.prefix, keys.later_period
        self.rows: dict[int, When | None] = {}  # None in a row such as Opening, before the periods
        self._headings = list(table.headings)
        if self._period:
            group.period_header = self._period.text
            self._read_labels(self._period)
        else:
            group.has_periods = False
            self._count_rows()
        if not keys.items:
            self._name_blocks()
        notes = (self._view.spot(row, column.at) for row in self._headings for column in table.columns)
        group.remarks += (spot for spot in notes if isinstance(spot.cell, str))

    def _has_number(self, row: int, columns: list[InputColumn]) -> bool:
        return any(is_value(self._view.get(row, column.at)) for column in columns)

    def _read_labels(self, period: InputColumn) -> None:
        written = self._view.column(period.at, self._filled).values()
        form = next(iter(common_forms(written)), None)
        filled, has_types = set(self._filled), bool(self._table.having(fields.TYPE))
        previous: When | None = None
        for row, spot, prefix in self._labels(period):
            is_proper = spot.cell is not None and (form is None or place(spot.cell, form) is not None)
            if is_proper or (form and row not in filled and places(spot.cell)):
                label = spot.cell if prefix is None else f"{as_text(prefix)} {as_text(spot.cell)}"
                previous = self.rows[row] = When(spot, label)
                if not is_proper and isinstance(spot.cell, str):  # it may be a note with a number in it
                    self._group.remarks.append(spot)
            elif spot.cell is None and has_types and previous:
                self.rows[row] = previous
            else:
                self._judge_odd_row(row, spot, row in filled)

    def _labels(self, period: InputColumn) -> Iterator[tuple[int, Spot, Cell]]:
        """Each row with the cell that names its period, and the latest year or month beside it."""
        view, rows = self._view, self._table.rows
        moved = view.column(self._later.at, rows) if self._later else {}
        prefixes = view.column(self._prefix.at, rows) if self._prefix else {}
        prefix: Cell = None
        for row in rows:
            prefix = prefixes.get(row, prefix)
            yield row, view.spot(row, self._later.at if self._later and row in moved else period.at), prefix

    def _judge_odd_row(self, row: int, label: Spot, has_number: bool) -> None:
        """A row whose period is blank, or unlike the others."""
        table, is_apart = self._table, self._stands_apart(row)
        has_flow = any(self._view.get(row, column.at) is not None for column in self._flows)
        if not has_number and (is_apart or not has_flow):
            if self._has_number(row, table.data):
                self.rows[row] = None
            else:
                self._headings.append(row)
        elif self._is_sum(row):
            lead = "A row that adds up those before it was left out, at"
            self._messages.doubt_each(
                label,
                lead,
                str(label),
                "If it is a total, label it Total.",
                check("Row that adds up", label.cell or "with no label"),
            )
        elif is_apart and label.cell is not None:
            subject = f"{quoted(label.cell)} ({label})"
            lead = "A row that stands apart from the periods was left out:"
            self._messages.doubt_each(label, lead, subject, "", about_label(label, IGNORE))
        elif label.cell is None or isinstance(label.cell, ErrorCell | Uncalculated):
            complaint = "is blank; name the period of this row, or clear the row."
            fault = label.fault(f"Period {complaint if label.cell is None else unstored(label.cell)}")
            self._group.item_faults.append((code(self.names[row].cell) if self.names else None, fault))
        else:
            self.rows[row] = When(label, label.cell)

    def _stands_apart(self, row: int) -> bool:
        """After the last period, with an empty row between."""
        last = next((other for other in reversed(self._filled) if other in self.rows or other > row), None)
        return last is not None and last < row and self._follows_a_gap(row, last)

    def _follows_a_gap(self, row: int, earlier: int) -> bool:
        """Whether an empty row lies between the two."""
        columns = self._table.columns
        between = range(earlier + 1, row)
        return any(all(self._view.get(other, column.at) is None for column in columns) for other in between)

    def _is_sum(self, row: int) -> bool:
        """Whether the row adds up the two or more rows just before it, or all rows before it."""
        parts = [other for other in self.rows if other != row][-5_000:]
        start = len(parts)
        while start and parts[start - 1] == row - (len(parts) - start) - 1:
            start -= 1
        for run in (parts[start:], parts):
            columns = [
                amounts_of([self._view.get(r, column.at) for r in (*run, row)]) for column in self._flows
            ]
            sums = [is_same_amount(amounts[-1], sum(amounts[:-1])) for amounts in columns if amounts[-1]]
            if len(run) > 1 and sums and all(sums):
                return True
        return False

    def _count_rows(self) -> None:
        """Without labels, each item's rows are its periods."""
        counts: dict[str | None, int] = {}
        last = self._filled[-1] if self._filled else -1
        for row in self._table.rows:
            if row > last >= 0 and self._follows_a_gap(row, last):
                break  # notes beneath
            item = code(self.names[row].cell) if self.names else None
            counts[item] = counts.get(item, 0) + 1
            self.rows[row] = When(self._view.spot(row, self._table.data[0].at), counts[item])
        if len(self._filled) > 3 and self._is_sum(last):
            spot = self._view.spot(last, self._flows[0].at)
            self._messages.doubt(
                spot,
                "This row adds up those before it. If it is a total, label it Total.",
                check("Last row adds up", stake=HIGH),
            )

    def _name_blocks(self) -> None:
        """Where the periods start again under each heading, the headings are items."""
        table = self._table
        first = table.columns[0].at
        periods = [when.label for when in self.rows.values() if when]
        if not (table.headings or (self._headings and len(set(periods)) < len(periods))):
            return
        headings = ((row, item_in_heading(self._view, row, (first, first + 1))) for row in self._headings)
        found = {row: name for row, name in headings if name}
        names: dict[int, Spot] = {}
        latest = item_above(self._view, table.top, first)
        for row in sorted({*found, *self.rows}):
            latest = found.get(row, latest)
            if row in self.rows and latest:
                names[row] = latest
        if len(names) == len(self.rows) and len({name.cell for name in names.values()}) > 1:
            self.names = names
