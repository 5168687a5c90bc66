"""The cells that concern one item, and their values."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.messages import Messages
from xlplan.inputs.parse.numbers import Unreadable, as_name, quoted, yes_or_no
from xlplan.inputs.read.calendar import Calendar
from xlplan.inputs.read.conversion import Converter
from xlplan.inputs.read.values import Given, Values
from xlplan.inputs.records import Group, Record, Source
from xlplan.model.diagnostic import Diagnostic


@dataclass
class Shared:
    """What the problems of all items are made from."""

    values: Values
    calendar: Calendar
    converter: Converter
    messages: Messages
    has_labels: bool  # otherwise the periods are simply counted
    excused: Collection[Field]  # no fault is needed if these are missing
    costs_sheet: str | None
    totals: dict[Source, float] = field(default_factory=dict)  # of each flow, over the planned items
    # With shipments: for each supplier, the periods from which any item has another lead time or pack.
    later_terms: dict[str | None, set[int]] | None = None


class ItemCells:
    def __init__(self, shared: Shared, item: str | None, listed_as: str | None) -> None:
        """`listed_as` is the item under which its own values stand. Only a nameless item has another."""
        self.shared, self.item = shared, item
        self.owners = list(dict.fromkeys((listed_as, None)))
        self.faults: list[Diagnostic] = [
            f for owner in self.owners for f in shared.values.item_faults.get(owner, ())
        ]

    @property
    def count(self) -> int:
        """Of the periods. Without any, the costs can still be checked."""
        return max(len(self.shared.calendar.labels), 1)

    def value(self, given: Given, label: str = "") -> Any:
        """If the cell has no proper value, that is a fault, and the result is NaN."""
        source, spot = given
        try:
            if source.field in fields.CHOICES:
                return as_name(spot.cell)
            if source.field not in fields.YES_OR_NO:
                return self.shared.converter.amount(source, spot)
            if (answer := yes_or_no(spot.cell)) is None:
                raise Unreadable(f"is {quoted(spot.cell)}; it must be yes or no.")
            return answer
        except Unreadable as error:
            named = fields.SCRAP_RATE if source.is_scrap_rate else source.field
            self.faults.append(spot.fault(f"{label or (named and named.label)} {error}"))
            return math.nan

    def columns(self, wanted: Field) -> Iterator[tuple[Group, Source, list[Record]]]:
        for group, source in self.shared.values.by_period.get(wanted, ()):
            if records := source.by_item.get(self.item) or source.by_item.get(None):
                yield group, source, records

    def fallbacks(self, wanted: Field, supplier: str | None = None) -> list[Given]:
        """The item's own value, and then the one that all share."""
        single = self.shared.values.single.get(wanted, {})
        return [given for owner in self.owners if (given := single.get((owner, supplier)))]
