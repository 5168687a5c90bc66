"""Whatever its layout, the input is records under labels."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field
from xlplan.inputs.parse.labels import Labelled
from xlplan.inputs.parse.numbers import as_text, quoted
from xlplan.inputs.parse.units import wording
from xlplan.inputs.sheet_cells import View
from xlplan.inputs.spots import Spot, extent
from xlplan.model.diagnostic import Diagnostic

BEFORE, AFTER = -1, -2  # the first period, and the last


class When:
    """The period of a row or a column, as the sheet names it."""

    __slots__ = ("days", "index", "label", "past", "spot")

    def __init__(self, spot: Spot, label: Cell) -> None:
        self.spot = spot
        self.label = label  # the cell's, with any year that stands beside it
        self.index: int | None = None  # the calendar sets it: a period from 0, BEFORE or AFTER
        self.past: int | None = None  # its period in a history that is forecast from
        self.days: tuple[tuple[int, int], ...] = ()  # of a month that is spread: each period, and its days


class Record(NamedTuple):
    item: str | None  # its `code`; None stands for every item
    when: When | None  # None stands for every period
    spot: Spot
    supplier: str | None = None  # its `code`


@lru_cache(maxsize=30_000, typed=True)
def code(name: Cell) -> str | None:
    """Names of items and suppliers are matched in any case, as Excel's lookups match them."""
    return as_text(name).casefold() or None


@dataclass(eq=False)
class Source:
    """A label and its records: a column of a table, or one parameter."""

    field: Field | None  # None for a label that is not known
    head: Spot
    text: str  # the label, with any heading and unit
    records: list[Record]  # of an unknown label, only those that mark out its numbers
    words: str = ""  # what is attached to the name, such as a unit
    is_scrap_rate: bool = False
    is_taken_off: bool = False  # what is already delivered, beside what was ordered
    unit: Spot | None = None  # a cell beside the label that gives some of the `words`
    factors: dict[tuple[int, int], float] = dataclasses.field(
        default_factory=dict
    )  # the user's, by row and column
    unread_cells: list[Cell] = dataclasses.field(
        default_factory=list
    )  # all of a column whose label is not known

    def leave_out(self, records: set[Record]) -> None:
        """A row that is added up goes, and any other cell is as good as blank."""
        if self.is_flow:
            self.records = [record for record in self.records if record not in records]
        else:
            self.records = [
                r._replace(spot=r.spot._replace(cell=None)) if r in records else r for r in self.records
            ]
        vars(self).pop("by_item", None)

    @property
    def is_flow(self) -> bool:
        return self.field in fields.SUMMED

    @property
    def is_running_total(self) -> bool:
        """Only the user can say so."""
        return self.is_users_word and self.is_flow and bool(wording(self.words).cumulative)

    @property
    def gives_range_ends(self) -> bool:
        """Only the user can say so."""
        return self.is_users_word and self.field is fields.FROM_QUANTITY and bool(wording(self.words).up_to)

    @property
    def factor(self) -> float:
        """The user's for the whole column, as in Demand × 1000."""
        factor = self.head.cell.factor if isinstance(self.head.cell, Labelled) else 1.0
        return -abs(factor) if self.is_taken_off else factor

    @property
    def all_cells(self) -> list[Cell]:
        return self.unread_cells or [record.spot.cell for record in self.records]

    @property
    def is_filled(self) -> bool:
        return any(record.spot.cell is not None for record in self.records)

    @cached_property
    def by_item(self) -> dict[str | None, list[Record]]:
        grouped: dict[str | None, list[Record]] = {}
        for record in self.records:
            grouped.setdefault(record.item, []).append(record)
        return grouped

    @property
    def is_users_word(self) -> bool:
        """Whether the user has said what the label means."""
        return isinstance(self.head.cell, Labelled)

    @property
    def name(self) -> str:
        return quoted(self.text)

    @property
    def cells(self) -> str:
        filled = [record.spot for record in self.records if record.spot.cell is not None]
        return extent(filled or [self.head])


@dataclass(eq=False)
class Group:
    """The sources of one table or list."""

    shape: Field  # the input sheet on which such a table belongs
    corner: Spot
    sources: list[Source] = field(default_factory=list)
    keys: list[Source] = field(default_factory=list)  # the columns of periods, items and suppliers
    items: dict[str | None, Spot] = field(default_factory=dict)  # where each `code` is first written
    suppliers: list[Record] = field(default_factory=list)  # the name in each row
    descriptions: dict[str | None, str] = field(default_factory=dict)  # of the items, by `code`
    period_header: str = ""
    has_periods: bool = True  # otherwise its rows are simply counted
    is_pivot: bool = False  # then a blank is the usual way to write 0
    dividers: list[Spot] = field(default_factory=list)  # unread headers that may tell added rows apart
    has_order_columns: bool = False  # such as Customer, which explain why a period has several rows
    adds_up_stock: bool = False  # an item has a row for each place or batch
    has_rows_left_out: bool = False  # which explains why a period has none
    units: list[Spot] = field(default_factory=list)  # the different words in its columns of units
    remarks: list[Spot] = field(default_factory=list)  # the headings and notes among its rows
    item_faults: list[tuple[str | None, Diagnostic]] = field(default_factory=list)  # they stop only that item
    rank: int = 0  # of two values for the same thing, the lower rank wins
    repeated_lines: set[Spot] = field(default_factory=set)  # their periods; they are doubted as such
    details: dict[Field, tuple[View, int]] = field(default_factory=dict)  # the column of each

    def detail(self, wanted: Field, record: Record) -> Spot | None:
        """The cell in this record's row under one of `fields.DETAILS`, if the table has that column."""
        if wanted not in self.details:
            return None
        view, column = self.details[wanted]
        return view.spot(view.at(record.spot.row, record.spot.column)[0], column)

    @property
    def has_demand(self) -> bool:
        is_by_period = self.shape is fields.PERIODS_SHEET
        return is_by_period and any(source.field is fields.DEMAND for source in self.sources)

    def add_item(self, name: Spot) -> str | None:
        key = code(name.cell)
        if key is not None:
            self.items.setdefault(key, name)
        return key

    def give_to(self, name: Spot) -> None:
        """Make all of its records that item's."""
        item = self.add_item(name)
        for source in self.sources:
            source.records = [record._replace(item=item) for record in source.records]


class Question(NamedTuple):
    """A line of the What if sheet."""

    head: Spot
    values: list[Spot]
