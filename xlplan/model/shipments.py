"""What a supplier asks for a whole order, and the shipments that some plans make.

A shipment is all that is ordered from one supplier in one period, whatever each item's lead time.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from xlplan.model import rules
from xlplan.model.costs import Cost
from xlplan.model.ledger import Line
from xlplan.model.link import Link, Plans
from xlplan.model.plan import Series, tidy
from xlplan.model.problem import Problem, is_in_force, period_labels, supplier_names

VALUE_NOISE = 1e-10  # an order that is this share below a value still reaches it


@dataclass(frozen=True)
class Shipping(Link):
    """One supplier's terms, for the orders placed in each period. They link all items that it sells."""

    BREACH = "below a minimum order value"

    supplier: str | None  # None for the one source of the items that name no supplier
    periods: tuple[Any, ...]
    cost: Series
    minimum_value: Series
    free_from: Series  # infinite where shipping is never free

    @classmethod
    def among(cls, problems: Mapping[int, Problem]) -> list[Shipping]:
        """A term that one item gives holds for the whole order. The solver refuses items that disagree."""
        if not any(map(has_shipping, problems.values())):
            return []
        sold: dict[str | None, dict[int, Problem]] = {}
        for place, problem in problems.items():
            for supplier in supplier_names(problem):
                sold.setdefault(supplier, {})[place] = problem
        links = []
        for supplier, own in sold.items():
            first = next(iter(own.values()))
            terms = []
            for rule in rules.SHIPPING:
                giver = next((each for each in own.values() if rule.is_in_force(each, supplier)), first)
                terms.append(rule.by_period(giver, supplier))
            link = cls(tuple(own), supplier, period_labels(first), *terms)
            if any(link.cost) or any(link.minimum_value):
                links.append(link)
        return links

    def shipments(self, plans: Plans) -> list[Shipment]:
        """In order of time. A firm lot that was ordered before the first period is in none."""
        lots: dict[int, list[Lot]] = {}
        for item in self.items:
            if (plan := plans[item]) is None:
                continue
            at = supplier_names(plan.problem).index(self.supplier)
            lead_time = rules.LEAD_TIME.of(plan.problem, self.supplier)
            for arrival, price in enumerate(plan.supplier_prices[at]):
                if price is not None and arrival >= lead_time:
                    quantity = plan.purchases[at][arrival]
                    lot = Lot(item, arrival, quantity, tidy(quantity * price))
                    lots.setdefault(arrival - lead_time, []).append(lot)
        return [Shipment(self, period, tuple(lots[period])) for period in sorted(lots)]

    def lines(self, plans: Plans) -> list[Line]:
        freight = {shipment.period: shipment.freight for shipment in self.shipments(plans)}
        amounts = tuple(freight.get(period, 0.0) for period in range(len(self.periods)))
        return [Line(Cost.SHIPMENT, amounts, self.periods, self.supplier)]

    def allows(self, plans: Plans) -> bool:
        return not any(shipment.below_minimum for shipment in self.shipments(plans))


class Lot(NamedTuple):
    """One item's line in a shipment."""

    item: int  # its place in the instance
    arrival: int
    quantity: float
    value: float  # at the price paid, without the setup


class Shipment(NamedTuple):
    terms: Shipping
    period: int  # in which it is ordered, from 0
    lots: tuple[Lot, ...]

    @property
    def value(self) -> float:
        return tidy(math.fsum(lot.value for lot in self.lots))

    @property
    def freight(self) -> float:
        return 0.0 if reaches(self.value, self.terms.free_from[self.period]) else self.terms.cost[self.period]

    @property
    def below_minimum(self) -> float:
        """The value that it lacks."""
        minimum = self.terms.minimum_value[self.period]
        return 0.0 if reaches(self.value, minimum) else tidy(minimum - self.value)


def reaches(value: float, threshold: float) -> bool:
    return value >= threshold * (1 - VALUE_NOISE)


def has_shipping(problem: Problem) -> bool:
    """Whether the item itself is given any terms for whole orders."""
    return any(is_in_force(rule, problem) for rule in rules.SHIPPING)
