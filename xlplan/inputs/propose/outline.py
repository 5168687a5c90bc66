"""The plainest table on a sheet, seen without help from its labels, and what its columns may be."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    Messages,
    about_label,
    to_settle,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import common_forms, names_periods, places
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import is_value, quoted
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.demand_rivals import STILL_OPEN, looks_like_money
from xlplan.inputs.propose.totals import amounts_of
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot, listed
from xlplan.model.diagnostic import Diagnostic

_SAMPLE = 60
_LEAST_DATE = 30_000  # as a plain number
_OF_A_BILL = re.compile(r"(?i)\b(?:bom|level ?\d*|lvl|parent|component|sub.?assembly|qty per|quantity per)\b")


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
        cells = [cell for cell in self.cells if cell is not None]
        are_small = all(type(cell) is int and cell < _LEAST_DATE for cell in cells)
        forms = [] if are_small else common_forms(cells)
        is_named = self.field in (fields.PERIOD, fields.YEAR) or (not self.field and names_periods(self.text))
        return is_named or (not self.field and any(form.is_surely_time for form in forms))

    @property
    def tells_the_flow(self) -> bool:
        """A status such as Open order is one of our names too, but never beside Demand or Returns."""
        flows = [field for cell in self.cells if (field := labels.worded(cell)) and field.kind is Kind.FLOW]
        is_mixed = fields.DEMAND in flows or len(set(flows)) > 1
        return self.field in (None, fields.PARAMETER) and len(flows) > 1 and is_mixed

    @property
    def holds_codes(self) -> bool:
        """Then D or P1 in it is an item, and not a symbol of the paper's."""
        first = self.cells[:3]
        if not self.text or len(first) < 3 or None in first or any(map(labels.worded, first)):
            return False
        is_list = self.field is fields.PARAMETER or "symbol" in self.text.casefold()
        symbols = [cell for cell in self.cells if labels.symbol(cell)]
        return not is_list and (len(set(symbols)) < len(symbols) or not any(map(labels.symbol, first)))

    @property
    def holds_years(self) -> bool:
        distinct = set(self.cells)
        return len(distinct) < len(self.cells) / 2 and all(
            type(cell) is int and 1990 < cell < 2100 for cell in distinct
        )

    @property
    def is_surely_a_quantity(self) -> bool:
        """Amount may be money."""
        return (
            bool(labels.quantity_label(self.text, fields.DEMAND).field)
            and "amount" not in self.text.casefold()
        )

    @property
    def may_be_demand(self) -> bool:
        filled = [cell for cell in self.cells if cell is not None]
        is_numeric = sum(map(is_value, filled)) > len(filled) / 2
        is_free = self.field in (None, fields.VALUE, fields.CUSTOMER_ORDERS) and not labels.is_identifier(
            self.text
        )
        return is_numeric and is_free and not self.holds_time and not self.holds_years


# What suggests the demand, the surest first, and whether to take the first of several such columns.
_LIKE_DEMAND: tuple[tuple[Callable[[Sample], object], bool], ...] = (
    (lambda column: labels.speaks_of_a_quantity(column.text) and STILL_OPEN.search(column.text), True),
    (lambda column: column.is_surely_a_quantity and "base" in column.text.casefold(), True),
    (lambda column: column.is_surely_a_quantity, True),
    (lambda column: labels.speaks_of_a_quantity(column.text), True),
    (lambda column: labels.resembled_field(column.text) is fields.DEMAND, False),
    (lambda column: labels.quantity_label(column.text, fields.DEMAND).field, False),
    (lambda column: True, False),
)


@dataclass
class Outline:
    sheet: SheetCells
    columns: list[Sample]

    @cached_property
    def candidates(self) -> list[Sample]:
        """The columns that could hold the demand."""
        return [column for column in self.columns if column.text and column.may_be_demand]

    def amounts(self) -> Sample | None:
        """The likeliest column that is headed as a quantity, or else the only one of numbers."""
        for test, may_choose in _LIKE_DEMAND:
            if found := list(filter(test, self.candidates)):
                are_told_apart = len({column.text for column in found}) == len(found)
                return found[0] if len(found) == 1 or (may_choose and are_told_apart) else None
        return None

    def mark_codes(self) -> None:
        for column in self.columns if len(self.columns) > 2 else ():
            if column.holds_codes and self._is_unbroken(column):
                self.sheet.mark_codes(column.head.row, column.head.column)

    def _is_unbroken(self, column: Sample) -> bool:
        """With no empty row, after which another table could start."""
        rows = [row for row in self.sheet.rows if row >= column.head.row]
        return rows[-1] - rows[0] == len(rows) - 1

    def pass_over_money(self) -> None:
        """Beside a column of quantities, Sales is what they were sold for."""
        named = [column for column in self.columns if column.field is fields.DEMAND]
        if any(labels.is_own_label(column.text, fields.DEMAND) for column in named):
            return
        counts = [c for c in self.candidates if c.is_surely_a_quantity or labels.speaks_of_a_quantity(c.text)]
        for column in named if counts else ():
            if looks_like_money(column.text, column.cells) or _is_a_multiple(column, counts[0]):
                self.sheet.guesses[column.head.row, column.head.column] = Label(None)

    @property
    def is_bill_of_materials(self) -> bool:
        forms = (form for column in self.columns for form in places(column.head.cell))
        has_time = any(form.is_surely_time for form in forms) or any(
            column.holds_time for column in self.columns
        )
        has_parts = any(
            column.field is fields.ITEM or "part" in column.text.casefold() for column in self.columns
        )
        return has_parts and not has_time and any(_OF_A_BILL.search(column.text) for column in self.columns)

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
            if amounts and column.tells_the_flow and any(each.holds_time for each in self.columns):
                self.take_as(column, fields.TYPE)
                self.take_as(amounts, fields.DEMAND)
                return

    def no_demand(self) -> Diagnostic:
        if self.is_bill_of_materials:
            message = (
                "This looks like a bill of materials, which xlplan does not plan; it needs demand by period."
            )
            return self.columns[0].head.fault(message)
        headers = listed((quoted(column.head.cell) for column in self.columns if column.text), most=30)
        message = f"No column is headed Demand. The table here has the headers {headers}."
        names = [column.text for column in self.candidates]
        if not names:
            return self.columns[0].head.fault(f"{message} To name one, {to_settle('Your label', 'Demand')}.")
        either = " or ".join(map(quoted, names))
        advice = to_settle(names[0] if len(names) == 1 else "Your label", "Demand")
        return self.candidates[0].head.fault(f"{message} If {either} is the demand, {advice}.")

    def put_on_the_map(self, messages: Messages) -> None:
        """Where no demand was found, so that the user can say what each column is."""
        for column in (column for column in self.columns if column.text):
            taken_as = column.field.label if column.field else IGNORE
            ask = about_label(
                column.head, taken_as, *(each for each in ("Demand", "Period", "Item") if each != taken_as)
            )
            messages.know(ask, str(column.head), sample=column.cells[:5])


def _is_a_multiple(sales: Sample, quantities: Sample) -> bool:
    pairs = zip(amounts_of(sales.cells), amounts_of(quantities.cells), strict=True)
    return "sale" in sales.text.casefold() and all(value >= 2 * count for value, count in pairs)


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
    if sheet.header_row in sheet.rows and headers_in(sheet.header_row):
        top = sheet.header_row
    elif top is None or not merit(top):
        return None
    columns = headers_in(top)
    if view.get(top + 1, columns[0] - 1) is not None:  # periods often have no header
        columns.insert(0, columns[0] - 1)
    rows = list(islice(view.rows_after(top), _SAMPLE))
    samples = [
        Sample(view.spot(top, at), view.header(top, at), [view.get(r, at) for r in rows]) for at in columns
    ]
    return Outline(sheet, samples)
