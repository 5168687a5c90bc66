"""Which cell gives a field for an item: a period's own, the item's, or the one that all items share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_STEPS
from xlplan.inputs.messages import (
    Messages,
    check,
)
from xlplan.inputs.parse.numbers import as_name, as_text, quoted, says_nothing
from xlplan.inputs.records import Group, Record, Source, code
from xlplan.inputs.spots import Spot, listed
from xlplan.model.diagnostic import Diagnostic

_OF_ALL_ITEMS = (fields.SHARED_CAPACITY, fields.OVERTIME_COST)


class Given(NamedTuple):
    source: Source
    spot: Spot


Step = tuple[Given, Given]  # from quantity, and cost
Owner = tuple[str | None, str | None]  # an item and a supplier; None is each of them


class DatedRow(NamedTuple):
    """A row of Suppliers or of Price breaks that has dates."""

    group: Group
    row: Record
    givens: Sequence[Given] = ()


def _has_dates(group: Group, row: Record, ends: tuple[Field, Field]) -> bool:
    spots = (group.detail(field, row) for field in ends)
    return any(spot and spot.cell is not None and not says_nothing(spot.cell) for spot in spots)


class Values:
    def __init__(self, groups: list[Group], messages: Messages) -> None:
        self._messages = messages
        self.by_period: dict[Field, list[tuple[Group, Source]]] = defaultdict(list)
        self.single: dict[Field, dict[Owner, Given]] = defaultdict(dict)
        self.more_stock: dict[Source, dict[str | None, list[Given]]] = {}  # in an item's further rows
        self.blank: dict[tuple[Field, Owner], Spot] = {}  # where a missing value belongs
        self.steps: dict[Field, dict[Owner, list[Step]]] = {}
        self._suppliers: dict[str | None, list[Record]] = defaultdict(list)
        self.dated_terms: dict[Owner, list[DatedRow]] = defaultdict(list)
        self.dated_breaks: dict[Owner, list[DatedRow]] = defaultdict(list)
        self.closures: dict[Owner, list[DatedRow]] = defaultdict(list)
        self.undated_suppliers: set[Owner] = set()  # those with a row that holds on any date
        self.only_suppliers: dict[str | None, Spot] = {}  # by item
        self.item_faults: dict[str | None, list[Diagnostic]] = defaultdict(list)
        self.overridden: list[Spot] = []
        self._spellings: dict[str | None, str] = {}
        self._ranks: dict[Source, int] = {}
        for group in sorted(groups, key=lambda group: group.rank):
            for item, fault in group.item_faults:
                self.item_faults[item].append(fault)
            if group.shape is fields.SUPPLIERS_SHEET:
                self._add_suppliers(group)
            if group.shape is fields.ITEMS_SHEET:
                self._add_only_suppliers(group)
            if group.shape not in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
                for source in group.sources:
                    self._add(source, group)
        for group in groups:
            if group.shape in (fields.BREAKS_SHEET, fields.TIERS_SHEET) and group.sources[0].records:
                self._add_steps(group)

    def _add(self, source: Source, group: Group) -> None:
        if not (field := source.field):
            return
        self._ranks[source] = group.rank
        if field in _OF_ALL_ITEMS:  # so a value that differs by item is a fault like any other conflict
            source.records = [record._replace(item=None) for record in source.records]
        if any(record.when for record in source.records):
            self.by_period[field].append((group, source))
        if source.factor < 0 and field in fields.STOCKS and not any(r.when for r in source.records):
            self._take_off(source, group)
            return
        faulty = {item for item, _ in group.item_faults}
        is_dated = any(end in group.details for end in fields.VALID)
        for record in source.records:
            item, when, spot, supplier = record
            if is_dated and _has_dates(group, record, fields.VALID):
                continue
            if when is None and spot.cell is None:
                self.blank.setdefault((field, (item, supplier)), spot)
            elif when is None and group.adds_up_stock and item in self.more_stock.setdefault(source, {}):
                self.more_stock[source][item].append(Given(source, spot))
            elif when is None and item not in faulty:
                self.more_stock.get(source, {}).setdefault(item, [])
                self._add_single(field, (item, supplier), Given(source, spot))

    def _take_off(self, source: Source, group: Group) -> None:
        """Such as what is blocked, beside what is on hand."""
        whole = next(
            (each for each in group.sources if each.field is source.field and each.factor > 0), source
        )
        for record in (record for record in source.records if record.spot.cell is not None):
            self.more_stock.setdefault(whole, {}).setdefault(record.item, []).append(
                Given(source, record.spot)
            )

    def _add_single(self, field: Field, owner: Owner, entry: Given) -> None:
        first = self.single[field].setdefault(owner, entry)
        if as_text(first.spot.cell) == as_text(entry.spot.cell):
            return
        rank, first_rank = self._ranks[entry.source], self._ranks[first.source]
        if rank == first_rank:
            rule = "it holds for all items together" if field in _OF_ALL_ITEMS else "keep one of them"
            fault = entry.spot.fault(f"{field.label} is also given in {first.spot}; {rule}.")
            self.item_faults[owner[0]].append(fault)
            return
        self.overridden.append(entry.spot)
        self._messages.leave_out(entry.source.text, str(entry.spot), f"{first.spot} gives it")
        message = f"{field.label} was not read here, as {first.spot} gives it."
        if first_rank < 0 <= rank:  # a file of costs is meant to win
            self._messages.note(entry.spot, message)
        else:
            self._messages.doubt(
                entry.spot,
                f"{message} Keep one of them.",
                check("Given twice", f"{field.label} on {entry.spot.sheet}"),
            )

    def _add_suppliers(self, group: Group) -> None:
        seen: dict[Owner, Spot] = {}
        columns = [
            (source, {r.spot.row: r.spot for r in source.records}) for source in group.sources if source.field
        ]
        for row in group.suppliers:
            owner, is_closure = (row.item, row.supplier), _has_dates(group, row, fields.CLOSED)
            if is_closure:
                self.closures[owner].append(DatedRow(group, row))
            givens = [
                Given(source, spots[row.spot.row]) for source, spots in columns if row.spot.row in spots
            ]
            if _has_dates(group, row, fields.VALID):
                self.dated_terms[owner].append(DatedRow(group, row, givens))
                continue
            if not is_closure or any(given.spot.cell is not None for given in givens):
                self.undated_suppliers.add(owner)
            if not is_closure and (first := seen.setdefault(owner, row.spot)) is not row.spot:
                message = f"Supplier {quoted(row.spot.cell)} is also in {first.address}; give each one row."
                self.item_faults[row.item].append(row.spot.fault(message))
        for row in group.suppliers:
            self._suppliers[row.item].append(row)

    def _add_only_suppliers(self, group: Group) -> None:
        for item, name in group.items.items():
            spot = group.detail(fields.SUPPLIER, Record(item, None, name))
            if spot and spot.cell is not None and not says_nothing(spot.cell):
                self.only_suppliers.setdefault(item, spot)

    @property
    def has_suppliers(self) -> bool:
        return any(self._suppliers.values())

    @property
    def has_dates(self) -> bool:
        return bool(self.dated_terms or self.dated_breaks or self.closures)

    def spelling(self, supplier: Spot) -> str:
        """One for all items, since a supplier is known by its name."""
        return self._spellings.setdefault(code(supplier.cell), as_name(supplier.cell))

    def suppliers_of(self, items: Iterable[str | None]) -> list[Record]:
        """The rows on Suppliers of these items, in the order of the sheet."""
        return sorted(
            (row for item in items for row in self._suppliers.get(item, ())), key=lambda r: r.spot[:3]
        )

    def _add_steps(self, group: Group) -> None:
        if group.shape in self.steps:
            self._messages.fault(
                group.corner, f"This is a second table of {group.shape.label}; keep one of them."
            )
            return
        quantities, costs = sorted(
            group.sources, key=lambda source: source.field is not fields.FROM_QUANTITY
        )[:2]
        # Without a sheet Suppliers, a price list may still say whose it is.
        is_one_supplier = not self._suppliers and len({(r.item, r.supplier) for r in costs.records}) == len(
            costs.by_item
        )
        steps = self.steps[group.shape] = defaultdict(list)
        for quantity, cost in zip(quantities.records, costs.records, strict=True):
            owner = cost.item, None if is_one_supplier else cost.supplier
            step = Given(quantities, quantity.spot), Given(costs, cost.spot)
            if _has_dates(group, cost, fields.VALID):
                self.dated_breaks[owner].append(DatedRow(group, cost, step))
            else:
                steps[owner].append(step)
        for row in () if is_one_supplier else group.suppliers:
            own = self.suppliers_of(self._suppliers if row.item is None else (None, row.item))
            if row.supplier not in {each.supplier for each in own}:
                names = listed(dict.fromkeys(quoted(each.spot.cell) for each in own)) or "none"
                message = (
                    f"Supplier {quoted(row.spot.cell)} is not on the sheet Suppliers, which has {names}."
                )
                self.item_faults[row.item].append(row.spot.fault(message))
        if longest := next((rows for rows in steps.values() if len(rows) > MAX_STEPS), None):
            message = f"{group.shape.label} has over {MAX_STEPS} rows; keep those that matter."
            self._messages.fault(longest[MAX_STEPS][0].spot, message)
            steps.clear()

    def setting(self, field: Field) -> Given | None:
        entries = [Given(s, record.spot) for _, s in self.by_period.get(field, ()) for record in s.records]
        entries += self.single.get(field, {}).values()
        given = [entry for entry in entries if not says_nothing(entry.spot.cell)]
        if other := next((entry for entry in given if entry.spot.cell != given[0].spot.cell), None):
            self._messages.fault(
                other.spot, f"{field.label} is also given in {given[0].spot}; keep one of them."
            )
        return next(iter(given), None)
