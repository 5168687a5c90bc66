"""The rows of a table by period: which column names their period, and which rows are not periods at all."""

from __future__ import annotations

import datetime
import re
from itertools import pairwise

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.fields import Kind
from xlplan.inputs.messages import Messages, Spot, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import PLAIN, common_forms, place, places
from xlplan.inputs.parse.numbers import as_text, is_value, quoted, unstored
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.matrices import item_above, item_in_heading
from xlplan.inputs.propose.tables import InputTable
from xlplan.inputs.propose.totals import amounts_of, is_same_amount
from xlplan.inputs.records import Group, When, code

_SAMPLE = 500
_ENTRY_DATE = re.compile(r"(?i)order|creat|enter|entry|doc|post|chang|invoice|bestell|auftrag|주문")


class PeriodRows:
    def __init__(
        self,
        table: InputTable,
        item_column: InputColumn | None,
        names: dict[int, Spot],
        group: Group,
        messages: Messages,
    ) -> None:
        """`names` gives each row's item, where the table has a column for them."""
        self._table, self._view, self._group, self._messages = table, table.view, group, messages
        self._flows = [c for c in table.data if c.field and c.field.kind is Kind.FLOW] or table.data
        self._filled = [row for row in table.rows if self._has_number(row, self._flows)]
        self.names = names
        self._period = self._headed_column()
        if not self._period and item_column and self._is_only_a_corner(item_column):
            self._period, item_column, self.names = item_column._replace(field=fields.PERIOD), None, {}
        self._period = self._period or self._unheaded_column()
        self._prefix = self._prefix_column()
        self.key_columns = [column for column in (item_column, self._prefix, self._period) if column]
        self.rows: dict[int, When | None] = {}  # None in a row such as Opening, before the periods
        self._headings = list(table.headings)
        if self._period:
            group.period_header = self._period.text
            self._read_labels(self._period)
        else:
            group.has_periods = False
            self._count_rows()
        if not item_column:
            self._name_blocks()
        notes = (self._view.spot(row, column.at) for row in self._headings for column in table.columns)
        group.remarks += (spot for spot in notes if isinstance(spot.cell, str))

    def _has_number(self, row: int, columns: list[InputColumn]) -> bool:
        return any(is_value(self._view.get(row, column.at)) for column in columns)

    def _sample(self, column: InputColumn) -> list[Cell]:
        return [self._view.get(row, column.at) for row in (self._filled or self._table.rows)[:_SAMPLE]]

    def _holds_dates(self, column: InputColumn) -> bool:
        forms = common_forms(cell for cell in self._sample(column) if cell is not None)
        return any(form.kind == "date" for form in forms)

    def _headed_column(self) -> InputColumn | None:
        """Of several, such as Month and Week, the one that tells most rows apart."""

        def merit(column: InputColumn) -> tuple[bool, bool, int, bool, bool]:
            return (
                isinstance(column.head.cell, labels.Labelled),
                column.field is fields.PERIOD,
                len(set(self._sample(column)) - {None}),
                labels.is_own_label(column.text, fields.PERIOD),
                self._holds_dates(column),
            )

        headed = self._table.having(fields.PERIOD, fields.YEAR)
        filled = [column for column in headed if any(cell is not None for cell in self._table.cells(column))]
        dated = [column for column in filled if self._holds_dates(column)]
        is_chosen = any(isinstance(column.head.cell, labels.Labelled) for column in filled)
        if len(dated) > 1 and not is_chosen and not _move_together(*map(self._sample, dated[:2])):
            due = [column for column in dated if labels.name_key(column.text) != "date"]
            others = (
                " or ".join(quoted(column.text) for column in dated if column is not due[0]) if due else ""
            )
            chosen = (due or dated)[0]
            advice = to_settle(chosen.head.cell, "Period")
            message = f"{quoted(chosen.text)} was taken as the period, not {others}. To settle it, {advice}."
            self._messages.doubt(chosen.head, message)
            return chosen
        return max(filled, key=merit, default=None)

    def _is_only_a_corner(self, item: InputColumn) -> bool:
        """Item over Demand and Returns, with the periods to its right, heads no items."""
        cells = [cell for cell in self._sample(item) if cell is not None]
        forms = common_forms(cells)
        is_like_time = any(form.is_surely_time or self._view.turned for form in forms)
        return is_like_time and len(set(cells)) == len(cells) > 1

    def _unheaded_column(self) -> InputColumn | None:
        """The column that looks most like periods, though its header does not say so."""
        likeness = {c: self._likeness(c) for c in self._table.having(None, fields.PARAMETER)}
        column = max(likeness, key=likeness.__getitem__, default=None)
        if column is None or not likeness[column]:
            return None
        if column.text and column.field is None:
            advice = to_settle(column.head.cell, "Period")
            message = (
                f"No column is headed Period, so {quoted(column.text)} was taken. To settle it, {advice}."
            )
            self._messages.doubt(column.head, message)
            self._group.is_guessed = True
        return column._replace(field=fields.PERIOD)

    def _likeness(self, column: InputColumn) -> int:
        sample = self._sample(column)
        cells = [cell for cell in sample if cell is not None]
        if len(cells) <= len(sample) / 2 or labels.resembled_field(column.text):
            return 0
        forms = common_forms(cells)
        if any(form.is_surely_time for form in forms):
            return 2 if _ENTRY_DATE.search(column.text) else 3
        if column.at > self._table.data[0].at:
            return 0
        if PLAIN in forms:  # other numbers could be anything
            numbers = sorted({place(cell, PLAIN) or 0 for cell in cells})
            steps = [after - before for before, after in pairwise(numbers)]
            return int(not column.text or (steps.count(1) >= len(steps) / 2 and numbers[0] <= 366))
        return int(bool(self.names) or len(set(cells)) == len(cells)) * (not any(map(is_value, cells)))

    def _prefix_column(self) -> InputColumn | None:
        """A year completes such labels as 5, W5 or May, and a month completes its weeks 1 to 4."""
        if not self._period:
            return None
        own = self._sample(self._period)
        if any(re.search(r"\d{4}|\d\D+\d", as_text(cell)) for cell in own):
            return None
        for column in (*self._table.having(fields.PERIOD), *self._table.having(fields.YEAR)):
            theirs = self._sample(column)
            is_needed = len(set(zip(own, theirs, strict=True))) > 1.5 * len(set(own))
            if column.at != self._period.at and any(theirs) and (column.field is fields.YEAR or is_needed):
                return column
        return None

    def _read_labels(self, period: InputColumn) -> None:
        view = self._view
        written = (view.get(row, period.at) for row in self._filled)
        form = next(iter(common_forms(cell for cell in written if cell is not None)), None)
        filled, has_types = set(self._filled), bool(self._table.having(fields.TYPE))
        prefix: Cell = None
        previous: When | None = None
        for row in self._table.rows:
            spot = view.spot(row, period.at)
            if self._prefix and view.get(row, self._prefix.at) is not None:
                prefix = view.get(row, self._prefix.at)
            is_proper = spot.cell is not None and (form is None or place(spot.cell, form) is not None)
            if is_proper or (form and spot.cell is not None and places(spot.cell) and row not in filled):
                label = spot.cell if prefix is None else f"{as_text(prefix)} {as_text(spot.cell)}"
                previous = self.rows[row] = When(spot, label)
                if not is_proper and isinstance(spot.cell, str):  # it may be a note with a number in it
                    self._group.remarks.append(spot)
            elif spot.cell is None and has_types and previous:
                self.rows[row] = previous
            else:
                self._judge_odd_row(row, spot, row in filled)

    def _judge_odd_row(self, row: int, label: Spot, has_number: bool) -> None:
        """A row whose period is blank, or unlike the others."""
        table = self._table
        later = next((other for other in reversed(self._filled) if other in self.rows or other > row), None)
        is_apart = later is not None and later < row and self._follows_a_gap(row, later)
        has_flow = any(self._view.get(row, column.at) is not None for column in self._flows)
        if not has_number and (is_apart or not has_flow):
            if self._has_number(row, table.data):
                self.rows[row] = None
            else:
                self._headings.append(row)
        elif self._is_sum(row):
            lead = "A row that adds up those before it was left out, at"
            self._messages.doubt_each(label, lead, str(label), "If it is a total, label it Total.")
        elif is_apart and label.cell is not None:
            advice = f"If it is no period, {to_settle(label.cell, 'ignore')}."
            subject = f"{quoted(label.cell)} ({label})"
            lead = "A row that stands apart from the periods was left out:"
            self._messages.doubt_each(label, lead, subject, advice)
        elif label.cell is None or isinstance(label.cell, ErrorCell | Uncalculated):
            complaint = "is blank; name the period of this row, or clear the row."
            fault = label.fault(f"Period {complaint if label.cell is None else unstored(label.cell)}")
            self._group.item_faults.append((code(self.names[row].cell) if self.names else None, fault))
        else:
            self.rows[row] = When(label, label.cell)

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
            self._messages.doubt(spot, "This row adds up those before it. If it is a total, label it Total.")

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


def _move_together(one: list[Cell], other: list[Cell]) -> bool:
    """As the first and the last day of a week do."""
    pairs = zip(one, other, strict=True)
    gaps = {
        b.toordinal() - a.toordinal()
        for a, b in pairs
        if isinstance(a, datetime.date) and isinstance(b, datetime.date)
    }
    return bool(gaps) and max(gaps) - min(gaps) <= 3
