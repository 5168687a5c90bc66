"""Terms and price breaks that hold for orders placed between two dates, and suppliers that close.

They all become figures by period, so no solver knows of dates. A lot stands in the period in which it
arrives, and so takes the terms of a lead time earlier.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.read.item_cells import ItemCells
from xlplan.inputs.read.spans import Span, filled, span_of
from xlplan.inputs.read.values import DatedRow, Given
from xlplan.inputs.spots import Spot
from xlplan.model import rules
from xlplan.model.checks import LARGEST_VALUE, Checker
from xlplan.model.rule_types import ByPeriod, Role

Terms = dict[str, Any]  # a supplier's or the item's, by argument

LATER_NAME = " (from "  # in the name of a supplier with a later lead time or pack
_CAPACITY, _PRICE, _BREAKS = rules.PURCHASE_CAPACITY.key, rules.PRICE.key, rules.PRICE_BREAKS.key


class _Version(NamedTuple):
    span: Span
    values: dict[Field, Any]


class DatedTerms:
    def __init__(self, cells: ItemCells, of_item: Terms) -> None:
        self._cells, self._of_item, self._values = cells, of_item, cells.shared.values
        self._periods = range(cells.count)

    def suppliers(self, name: str, key: str | None, undated: Terms) -> Iterator[tuple[str, Terms]]:
        """The supplier's terms by period. A later lead time or pack makes a further supplier of it."""
        levels = [(owner, self._versions(owner, key)) for owner in reversed(self._cells.owners)]
        offers = [self._offer(levels, key, s) for s in self._periods]
        kinds = [self._kind(undated, values) for values, _ in offers]
        valid = [s for s, (_, is_valid) in enumerate(offers) if is_valid]
        starts = {after for before, after in pairwise(valid) if kinds[before] != kinds[after]}
        if (of_all_items := self._cells.shared.later_terms) is not None:
            of_all_items[key] |= starts
            starts = of_all_items[key]
        for start, end in pairwise([0, *sorted(starts), len(offers)]):
            is_open = [start <= s < end and is_valid for s, (_, is_valid) in enumerate(offers)]
            terms = undated | dict(kinds[is_open.index(True) if any(is_open) else start])
            for field in {
                field for values, _ in offers for field in values if isinstance(field.rule, ByPeriod)
            }:
                by_order = [values.get(field, undated.get(field.key)) for values, _ in offers]
                is_by_order = field.rule is not None and field.rule.role is Role.LINK
                terms[field.key] = _plain(by_order if is_by_order else self._by_arrival(terms, by_order))
            self.add_breaks(terms, key)
            self._close(terms, [not each for each in self._by_arrival(terms, is_open)])
            self._close(terms, self._closures(key))
            yield (self._later_name(name, start) if start else name), terms
        if lapses := [s for s, (_, is_valid) in enumerate(offers) if not is_valid]:
            self._warn_of_lapse(name, levels, lapses[0])

    def add_breaks(self, terms: Terms, supplier: str | None) -> None:
        """A supplier without breaks of its own gets the item's, by its own lead time."""
        steps = self._values.steps.get(fields.BREAKS_SHEET, {})
        owners = [(item, each) for each in dict.fromkeys((supplier, None)) for item in self._cells.owners]
        owner = next((each for each in owners if each in steps or each in self._values.dated_breaks), None)
        if owner is None or not (rows := self._breaks(self._values.dated_breaks.get(owner, ()))):
            return
        undated = [
            pair for pair in (terms if owner[1] else self._of_item).get(_BREAKS) or () if None not in pair
        ]
        tables = [[*undated, *(pair for span, pair in rows if span.covers(s))] for s in self._periods]
        for table in dict.fromkeys(map(tuple, tables)):
            checker = Checker()
            checker.steps(_BREAKS, table, LARGEST_VALUE)
            for flaw in checker.flaws:
                spot = next(
                    (span.spot for span, pair in rows if pair == table[flaw.index or 0]), rows[0][0].spot
                )
                label = fields.PRICE.label if flaw.part else fields.FROM_QUANTITY.label
                self._cells.faults.append(spot.fault(f"On these dates, {label} {flaw.complaint}"))
                return
        terms[_BREAKS] = tables = self._by_arrival(terms, tables)
        if terms.get(_PRICE) is None and self._of_item.get(_PRICE) is None:
            prices = [next((price for start, price in sorted(table) if start <= 1), None) for table in tables]
            if known := [price for price in prices if price is not None]:
                terms[_PRICE] = _plain([known[0] if price is None else price for price in prices])
                self._close(terms, [price is None for price in prices])

    def _breaks(self, rows: Sequence[DatedRow]) -> list[tuple[Span, tuple[Any, Any]]]:
        found = []
        for group, row, givens in rows:
            if span := span_of(self._cells, group, row, fields.VALID):
                quantity, price = (self._amount(each) for each in givens)
                found.append((span, (quantity, price)))
        return found

    def _versions(self, owner: str | None, supplier: str | None) -> list[_Version]:
        versions = []
        for group, row, givens in self._values.dated_terms.get((owner, supplier), ()):
            if span := span_of(self._cells, group, row, fields.VALID):
                own = (each for each in givens if filled(each.spot))
                versions.append(
                    _Version(
                        span, {each.source.field: self._amount(each) for each in own if each.source.field}
                    )
                )
        for (one, _), (other, _) in combinations(versions, 2):
            if one.overlaps(other):
                message = (
                    f"These dates overlap those in {one.spot.address}; give a supplier one row for each day."
                )
                self._cells.faults.append(other.spot.fault(message))
        return versions

    def _amount(self, given: Given) -> Any:
        """A bad value is a fault here, where its cell is still known."""
        field, spot = given.source.field, given.spot
        value = self._cells.value(given) if spot.cell is not None else None
        checker = Checker()
        if field and field.rule and field.rule.per_supplier and value is not None:
            field.rule.convert(value, checker)
        else:
            checker.amount("", value)
        if checker.flaws and value == value:
            self._cells.faults.append(spot.fault(f"{field and field.label} {checker.flaws[0].complaint}"))
        return 0 if checker.flaws else value

    def _offer(
        self, levels: list[tuple[str | None, list[_Version]]], supplier: str | None, period: int
    ) -> tuple[dict[Field, Any], bool]:
        """The dated values for an order of this period, and whether the supplier has terms for it.

        Where it has none, the nearest row prices a firm order. The item's own rows win over shared ones.
        """
        values: dict[Field, Any] = {}
        is_valid = True
        for owner, versions in levels:
            for field in [each for each in values if (owner, supplier) in self._values.single.get(each, {})]:
                del values[field]
            if not versions:
                continue
            nearest = min(versions, key=lambda version: version.span.distance(period))
            if nearest.span.covers(period):
                values |= nearest.values
            elif (owner, supplier) not in self._values.undated_suppliers:
                values, is_valid = values | nearest.values, False
        return values, is_valid

    def _kind(self, undated: Terms, values: dict[Field, Any]) -> tuple[tuple[str, Any], ...]:
        """The terms that cannot change from period to period."""
        fixed = (fields.LEAD_TIME, fields.BY_KEY[rules.ORDER_MULTIPLE.key])
        return tuple((field.key, values.get(field, undated.get(field.key))) for field in fixed)

    def _by_arrival(self, terms: Terms, by_order: list[Any]) -> list[Any]:
        given = (each.get(fields.LEAD_TIME.key) for each in (terms, self._of_item))
        lead_time = next((each for each in given if each is not None), 0)
        lead_time = int(lead_time) if lead_time > 0 else 0  # a bad one is a fault already
        return [by_order[max(t - lead_time, 0)] for t in self._periods]

    def _closures(self, supplier: str | None) -> list[bool]:
        rows = (
            row for owner in self._cells.owners for row in self._values.closures.get((owner, supplier), ())
        )
        spans = [span for group, row, _ in rows if (span := span_of(self._cells, group, row, fields.CLOSED))]
        for span in (span for span in spans if span.last < span.first):
            message = "Lots arrive on a period's first day, and none is among these dates."
            self._cells.shared.messages.note(span.spot, message)
        return [any(span.covers(t) for span in spans) for t in self._periods]

    def _close(self, terms: Terms, is_closed: list[bool]) -> None:
        if any(is_closed):
            most = terms.get(_CAPACITY)
            capacities = most if isinstance(most, list) else [most] * len(is_closed)
            terms[_CAPACITY] = [
                0 if closed else each for closed, each in zip(is_closed, capacities, strict=True)
            ]

    def _later_name(self, name: str, period: int) -> str:
        return f"{name}{LATER_NAME}{as_name(self._cells.shared.calendar.labels[period])})"

    def _warn_of_lapse(self, name: str, levels: list[tuple[str | None, list[_Version]]], period: int) -> None:
        spot: Spot = next(versions[-1].span.spot for _, versions in reversed(levels) if versions)
        when = quoted(self._cells.shared.calendar.labels[period])
        message = f"{quoted(name)} has no terms for {when}. Nothing is ordered from it while it has none."
        self._cells.shared.messages.note(spot, message)


def _plain(values: list[Any]) -> Any:
    return values[0] if len(set(values)) == 1 else values
