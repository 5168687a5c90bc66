"""The plainest table on a sheet, seen without help from its labels, and what its columns may be."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Spot, listed, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import common_forms
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_name, is_value, quoted
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.sheet_cells import SheetCells
from xlplan.inputs.reading import Fault, Preview

_SAMPLE = 60
PREVIEW_ROWS = 5


class Sample(NamedTuple):
    """A column's header and its first cells."""

    head: Spot
    field: Field | None
    cells: list[Cell]

    @property
    def text(self) -> str:
        return self.head.cell if isinstance(self.head.cell, str) else ""

    @property
    def holds_time(self) -> bool:
        forms = common_forms(cell for cell in self.cells if cell is not None)
        is_named = self.field in (fields.PERIOD, fields.YEAR)
        return is_named or (not self.field and any(form.is_surely_time for form in forms))

    @property
    def may_be_demand(self) -> bool:
        filled = [cell for cell in self.cells if cell is not None]
        is_numeric = sum(map(is_value, filled)) > len(filled) / 2
        is_free = self.field in (None, fields.VALUE) and not labels.is_identifier(self.text)
        return is_numeric and is_free and not self.holds_time


@dataclass
class Outline:
    sheet: SheetCells
    columns: list[Sample]

    @property
    def candidates(self) -> list[Sample]:
        """The columns that could hold the demand."""
        return [column for column in self.columns if column.text and column.may_be_demand]

    def amounts(self) -> Sample | None:
        """The only column that could hold the demand, or the only one headed as a quantity."""
        quantities = [c for c in self.candidates if labels.quantity_label(c.text, fields.DEMAND).field]
        counted = [column for column in quantities if "amount" not in column.text.casefold()]
        likely = counted or quantities or self.candidates
        return likely[0] if len(likely) == 1 else None

    def take_as(self, column: Sample, field: Field) -> None:
        said = wording(column.text)
        units = (said.cumulative, said.scale, said.pack, said.currency, said.percent)
        words = labels.quantity_label(column.text, fields.DEMAND).words or " ".join(filter(None, units))
        self.sheet.guesses[column.head.row, column.head.column] = Label(field, words)

    def mark_types(self) -> None:
        """A column whose cells say Demand or Returns tells what the number in each row is."""
        stated = [column for column in self.columns if column.field is fields.DEMAND]
        if stated and not isinstance(stated[0].head.cell, labels.Labelled):
            return
        amounts = stated[0] if stated else self.amounts()
        for column in self.columns:
            named = [labels.worded(cell) for cell in column.cells]
            has_flows = sum(bool(field and field.kind is Kind.FLOW) for field in named) > 1
            is_free = column.field in (None, fields.PARAMETER)
            if amounts and has_flows and is_free and any(each.holds_time for each in self.columns):
                self.take_as(column, fields.TYPE)
                self.take_as(amounts, fields.DEMAND)
                return

    def no_demand(self) -> Fault:
        headers = listed((quoted(column.head.cell) for column in self.columns if column.text), most=30)
        message = f"No column is headed Demand. The table here has the headers {headers}."
        names = [column.text for column in self.candidates]
        if not names:
            return self.columns[0].head.fault(f"{message} To name one, {to_settle('Your label', 'Demand')}.")
        either = " or ".join(map(quoted, names))
        advice = to_settle(names[0] if len(names) == 1 else "Your label", "Demand")
        return self.candidates[0].head.fault(f"{message} If {either} is the demand, {advice}.")

    def preview(self) -> Preview:
        columns = [column for column in self.columns if column.text]
        rows = zip(*(map(as_name, column.cells[:PREVIEW_ROWS]) for column in columns), strict=True)
        taken_as = tuple(column.field.label if column.field else None for column in columns)
        return Preview(self.sheet.name, tuple(as_name(c.text) for c in columns), taken_as, tuple(rows))


def find_outline(sheet: SheetCells) -> Outline | None:
    """Around the row, near the top, with the most words over a row with a number."""
    view = sheet.views[0]

    def headers_in(row: int) -> list[int]:
        columns = range(len(sheet.rows[row]))
        return [at for at in columns if view.words(row, at) and not view.is_claimed(row, at)]

    def merit(row: int) -> int:
        columns = headers_in(row)
        if not columns or any(is_value(view.get(row, at)) for at in range(columns[0], columns[-1] + 2)):
            return 0
        beneath = islice(view.rows_after(row), 3)
        return len(columns) * any(is_value(view.get(below, at)) for below in beneath for at in columns)

    top = max(islice(sheet.rows, _SAMPLE), key=merit, default=None)
    if top is None or not merit(top):
        return None
    columns = headers_in(top)
    if view.get(top + 1, columns[0] - 1) is not None:  # periods often have no header
        columns.insert(0, columns[0] - 1)
    rows = list(islice(view.rows_after(top), _SAMPLE))
    samples = [
        Sample(view.spot(top, at), view.header(top, at), [view.get(r, at) for r in rows]) for at in columns
    ]
    return Outline(sheet, samples)
