"""One item's records to its `Problem`, with each of the problem's flaws traced back to a cell."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, Spot
from xlplan.inputs.parse.numbers import Unreadable, as_name, as_text, is_dash, quoted, says_nothing, yes_or_no
from xlplan.inputs.propose.calendar import Calendar
from xlplan.inputs.read.conversion import Converter, OfPrice
from xlplan.inputs.read.values import Entry, Values
from xlplan.inputs.reading import Fault
from xlplan.inputs.records import HISTORY, Group, Record, Source
from xlplan.model.checks import LARGEST_VALUE, Flaw, ProblemError, denoise
from xlplan.model.problem import Problem

_STEP_COSTS = {fields.BREAKS_SHEET: fields.PRICE, fields.TIERS_SHEET: fields.REMAN_UNIT_COST}
_OPENING_STOCKS = (fields.OPENING_USED, fields.OPENING_FINISHED)


@dataclass
class Shared:
    """What the problems of all items are made from."""

    values: Values
    calendar: Calendar
    converter: Converter
    messages: Messages
    has_labels: bool  # otherwise the periods are simply counted
    excused: Collection[Field]  # other faults already explain why these are missing
    costs_sheet: str | None
    totals: dict[Source, float] = field(default_factory=dict)  # of each flow, over the planned items


class ProblemBuilder:
    def __init__(self, shared: Shared, item: str | None, listed_as: str | None) -> None:
        """`listed_as` is the item under which its own values stand. Only a nameless item has another."""
        self._shared, self._values, self._item = shared, shared.values, item
        self._owners = list(dict.fromkeys((listed_as, None)))
        self._count = max(len(shared.calendar.labels), 1)  # without periods, the costs can still be checked
        self.faults: list[Fault] = [
            f for owner in self._owners for f in self._values.item_faults.get(owner, ())
        ]
        self._arguments: dict[str, Any] = {}
        # By argument and supplier: one cell, or one for each period or row.
        self._origins: dict[tuple[str, str | None], list[Spot | None]] = {}

    def problem(self) -> Problem | None:
        """None if it has faults."""
        for each in fields.ARGUMENTS:
            if each.kind is Kind.FLOW or each in fields.FIRM_LOTS:
                self._add_sums(each)
            elif each in self._values.single or each in self._values.by_period:
                self._add_parameter(each)
        self._arguments.setdefault(fields.DEMAND.key, [0] * self._count)
        for sheet in self._values.steps:
            self._add_steps(sheet, self._arguments, None, None)
        self._add_suppliers()
        self._owe_negative_stock()
        self._price_the_holding()
        self._excuse_unused_costs()
        labels = self._shared.calendar.labels if self._shared.has_labels else None
        try:
            problem = Problem(periods=labels or None, **self._arguments)
        except ProblemError as error:
            spoken = {fault.place for fault in self.faults if fault.cell}
            for flaw in error.flaws:
                fault = self._fault(flaw)
                is_missing = flaw.complaint.startswith("is missing")
                if fault.place not in spoken and not (
                    is_missing and fields.BY_KEY[flaw.argument] in self._shared.excused
                ):
                    self.faults.append(fault)
            return None
        return None if self.faults else problem

    def _value(self, entry: Entry, label: str = "") -> Any:
        """If the cell has no proper value, that is a fault, and the result is NaN."""
        source, spot = entry
        try:
            if source.field not in fields.YES_OR_NO:
                return self._shared.converter.amount(source, spot)
            if (answer := yes_or_no(spot.cell)) is None:
                raise Unreadable(f"is {quoted(spot.cell)}; it must be yes or no.")
            return answer
        except Unreadable as error:
            named = fields.SCRAP_RATE if source.is_scrap_rate else source.field
            self.faults.append(spot.fault(f"{label or (named and named.label)} {error}"))
            return math.nan

    def _columns(self, wanted: Field) -> Iterator[tuple[Group, Source, list[Record]]]:
        for group, source in self._values.by_period.get(wanted, ()):
            if records := source.by_item.get(self._item) or source.by_item.get(None):
                yield group, source, records

    def _index(self, record: Record, wanted: Field) -> int | None:
        """The period of a filled cell, if it is one of the plan."""
        when = record.when
        if when is None or when.index == HISTORY:
            return None
        if when.index is None and self._shared.calendar.labels:
            if wanted.kind is Kind.FLOW or wanted in fields.FIRM_LOTS:
                message = f"Period {quoted(when.label)} is unlike those of the demand; write them all alike."
                self.faults.append(when.spot.fault(message))
            else:
                lead = f"{wanted.label} was not read for periods that are not in the plan:"
                self._shared.messages.doubt_each(record.spot, lead, str(record.spot), "Check their labels.")
        return when.index

    def _add_sums(self, flow: Field) -> None:
        """Rows of one period are added up. A period without one has 0, or no firm lot."""
        sums: list[float | None] = [None] * self._count
        origins: list[Spot | None] = [None] * self._count
        first: tuple[Group, Spot] | None = None
        for group, source, records in self._columns(flow):
            self._arguments[flow.key], total = sums, 0.0
            for record in records:
                spot = record.spot
                if spot.cell is None or (at := self._index(record, flow)) is None:
                    continue
                if isinstance(spot.cell, str) and (
                    is_dash(spot.cell) or (flow.kind is not Kind.FLOW and says_nothing(spot.cell))
                ):
                    continue
                first = first or (group, spot)
                if first[0] is not group and not (group.has_demand and first[0].has_demand):
                    self.faults.append(
                        source.head.fault(f"{flow.label} is also given in {first[1]}; keep one.")
                    )
                    break
                amount = self._value(Entry(source, spot))
                total += 0 if math.isnan(amount) else amount
                if origins[at] is None or not amount >= 0:  # a bad sum is traced to the cell that spoils it
                    origins[at] = spot
                sums[at] = denoise((sums[at] or 0) + amount) if sums[at] else amount
            self._shared.totals[source] = self._shared.totals.get(source, 0) + total
        self._origins[flow.key, None] = origins
        for amount, origin in zip(sums, origins, strict=True):
            if amount and origin and amount < 0 and as_text(origin.cell).strip("(-)") != f"{-amount:.12g}":
                complaint = f"adds up to {amount:.12g} in this row's period; it must be 0 or more."
                self.faults.append(origin.fault(f"{flow.label} {complaint}"))
        if flow.kind is Kind.FLOW:
            sums[:] = [amount or 0 for amount in sums]

    def _fallbacks(self, wanted: Field, supplier: str | None = None) -> list[Entry]:
        """The item's own value, and then the one that all share."""
        entries = self._values.single.get(wanted, {})
        return [entry for owner in self._owners if (entry := entries.get((owner, supplier)))]

    def _add_parameter(self, wanted: Field) -> None:
        fallbacks = self._fallbacks(wanted)
        cells = self._cells_by_period(wanted, has_fallback=bool(fallbacks))
        value, origin = self._first_value(wanted, fallbacks)
        if not cells:
            self._arguments[wanted.key], self._origins[wanted.key, None] = value, [origin]
            return
        values, origins = [value] * self._count, [origin] * self._count
        for at, entry in cells.items():
            values[at], origins[at] = self._first_value(wanted, [entry, *fallbacks], is_in_column=True)
        if wanted.kind is Kind.SINGLE:
            first = min(cells)
            if (
                wanted in _OPENING_STOCKS
                and first
                and not self._shared.calendar.is_summed
                and self._has_row(wanted, first)
            ):
                message = f"{wanted.label} is the stock before the first period; give it in that row."
                self.faults.append(cells[first].spot.fault(message))
            if other := next((at for at in cells if values[at] not in (values[first], None)), None):
                self._conflict(wanted, cells[other].spot, cells[first].spot, "for all periods")
            values, origins = [values[first]], [origins[first]]
        elif not getattr(wanted.rule, "gaps", False) and wanted not in fields.COSTS:
            values = [0 if each is None else each for each in values]
        is_constant = len({(each, isinstance(each, OfPrice)) for each in values}) == 1
        self._arguments[wanted.key] = values[0] if is_constant else values
        self._origins[wanted.key, None] = origins

    def _has_row(self, wanted: Field, before: int) -> bool:
        whens = (record.when for _, _, records in self._columns(wanted) for record in records)
        return any(when and when.index is not None and 0 <= when.index < before for when in whens)

    def _cells_by_period(self, wanted: Field, has_fallback: bool) -> dict[int, Entry]:
        cells: dict[int, Entry] = {}
        for group, source, records in self._columns(wanted):
            filled = [record for record in records if record.spot.cell is not None]
            for record in filled:
                is_prepared = group.has_demand and record.when and record.when.index is None
                if not is_prepared and (at := self._index(record, wanted)) is not None:
                    first = cells.setdefault(at, Entry(source, record.spot))
                    if as_text(first.spot.cell) != as_text(record.spot.cell):
                        self._conflict(wanted, record.spot, first.spot, "in a period")
            # What stands in every row of an item also holds in the periods for which it has no row.
            values = set(map(as_text, {record.spot.cell for record in filled}))
            is_everywhere = len(filled) == len(records) and len(values) == 1
            if group.has_demand and is_everywhere and not has_fallback and wanted.kind is Kind.SERIES:
                cells = dict.fromkeys(range(self._count), Entry(source, filled[0].spot)) | cells
        return cells

    def _conflict(self, wanted: Field, spot: Spot, first: Spot, scope: str) -> None:
        message = f"{wanted.label} is {as_text(spot.cell)} here and {as_text(first.cell)} in {first}"
        self.faults.append(
            spot.fault(f"{message}; it has one value {scope}, so give it once, or rename this.")
        )

    def _first_value(
        self, wanted: Field, entries: list[Entry], is_in_column: bool = False
    ) -> tuple[Any, Spot | None]:
        """Of the entry that wins over the others."""
        if not entries:
            return None, None
        spot = entries[0].spot
        if not says_nothing(spot.cell):
            return self._value(entries[0]), spot
        hides_another = any(not says_nothing(entry.spot.cell) for entry in entries[1:2])
        if is_dash(spot.cell) and (hides_another or (is_in_column and wanted in fields.CAPACITIES)):
            message = f"{wanted.label} is a dash, which could mean 0 or no entry; type 0, or clear the cell."
            self.faults.append(spot.fault(message))
        return None, spot

    def _add_steps(self, sheet: Field, terms: dict[str, Any], supplier: str | None, name: str | None) -> None:
        by_owner = self._values.steps.get(sheet, {})
        steps = next(filter(None, (by_owner.get((owner, supplier)) for owner in self._owners)), None)
        if not steps:
            return
        base = _STEP_COSTS[sheet]
        cost_label = _step_label(sheet, part=1)
        pairs = []
        for quantity, cost in steps:
            start = None if quantity.spot.cell is None else self._value(quantity)
            pairs.append((start, None if cost.spot.cell is None else self._value(cost, cost_label)))
            # A price list that starts at the first unit needs no other price.
            is_first = start == 0 or (start == 1 and sheet is fields.BREAKS_SHEET)
            if is_first and terms.get(base.key) is None:
                terms[base.key], self._origins[base.key, name] = pairs[-1][1], [cost.spot]
        terms[sheet.key] = pairs
        self._origins[sheet.key, name] = [entry.spot for step in steps for entry in step]

    def _add_suppliers(self) -> None:
        names: dict[str | None, Spot] = {}
        for row in self._values.suppliers_of(self._owners):
            names.setdefault(row.supplier, row.spot)
        suppliers = {}
        for supplier, spot in names.items():
            name = as_name(spot.cell)
            terms = suppliers[name] = dict[str, Any]()
            for term in (each for each in fields.ARGUMENTS if each.rule and each.rule.per_supplier):
                entries = self._fallbacks(term, supplier)
                terms[term.key], origin = self._first_value(term, entries)
                if (
                    entries
                    and terms[term.key] is None
                    and term in fields.CAPACITIES
                    and self._fallbacks(term)
                ):
                    terms[term.key] = LARGEST_VALUE  # "no limit" must not take the item's limit
                blanks = (self._values.blank.get((term, (owner, supplier))) for owner in self._owners)
                self._origins[term.key, name] = [origin or next(filter(None, blanks), spot)]
            self._add_steps(fields.BREAKS_SHEET, terms, supplier, name)
        self._arguments[fields.SUPPLIERS_SHEET.key] = suppliers or None

    def _owe_negative_stock(self) -> None:
        stock = self._arguments.get(fields.OPENING_FINISHED.key)
        if stock and stock < 0:
            self._arguments[fields.DEMAND.key][0] -= stock
            self._arguments[fields.OPENING_FINISHED.key] = 0

    def _price_the_holding(self) -> None:
        holding, price = (self._arguments.get(each.key) for each in (fields.FINISHED_HOLDING, fields.PRICE))
        holdings = holding if isinstance(holding, list) else [holding] * self._count
        if not any(isinstance(each, OfPrice) for each in holdings):
            return
        if price is None and (origin := self._origins[fields.FINISHED_HOLDING.key, None][0]):
            message = "Finished holding cost is a share of the Unit price, which this item lacks; give one."
            self.faults.append(origin.fault(message))
        prices = price if isinstance(price, list) else [price] * self._count
        costs = [
            denoise(each * (price or 0)) if isinstance(each, OfPrice) else each
            for each, price in zip(holdings, prices, strict=True)
        ]
        self._arguments[fields.FINISHED_HOLDING.key] = costs[0] if len(set(costs)) == 1 else costs

    def _excuse_unused_costs(self) -> None:
        """Without used items, the costs of remanufacturing may have gaps."""
        used = [self._arguments.get(fields.OPENING_USED.key), *self._arguments.get(fields.RETURNS.key, ())]
        if not any(amount and not math.isnan(amount) for amount in used):
            for cost in fields.REMAN_COSTS:
                if isinstance(values := self._arguments.get(cost.key), list):
                    self._arguments[cost.key] = [value or 0 for value in values]

    def _fault(self, flaw: Flaw) -> Fault:
        named = fields.BY_KEY[flaw.argument]
        origins = self._origins.get((named.key, flaw.supplier)) or [None]
        if named in _STEP_COSTS and (spot := origins[2 * (flaw.index or 0) + (flaw.part or 0)]):
            return spot.fault(f"{_step_label(named, flaw.part)} {flaw.complaint}")
        message = f"{named.label} {flaw.complaint}"
        at = min(flaw.index or 0, len(origins) - 1)
        in_column = [
            r.spot for _, _, records in self._columns(named) for r in records if r.when and r.when.index == at
        ]
        blanks = (self._values.blank.get((named, (owner, None))) for owner in self._owners)
        if spot := origins[at] or (in_column[0] if len(origins) > 1 and in_column else None):
            return spot.fault(message)
        if len(origins) > 1:
            message = f"{message} A period without a row takes the value on Costs."
        if spot := next(filter(None, (*blanks, *in_column)), None):
            return spot.fault(message)
        if self._shared.costs_sheet:
            return Fault(f"{message} Add a row for it.", self._shared.costs_sheet)
        return Fault(f"{message} Put it on a sheet Costs, or in a column beside Demand.")


def _step_label(sheet: Field, part: int | None) -> str:
    if not part:
        return fields.FROM_QUANTITY.label
    return fields.PRICE.label if sheet is fields.BREAKS_SHEET else fields.UNIT_COST.label
