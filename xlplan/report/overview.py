"""The figures of a whole workbook as plain data, for the Summary and for the browser page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from xlplan.analysis.outcome import Outcome, Way
from xlplan.analysis.result import Result
from xlplan.inputs.reading import Reading
from xlplan.model.plan import tidy
from xlplan.model.problem import period_labels
from xlplan.model.shared import SharedCapacity
from xlplan.model.shipments import Shipment, Shipping
from xlplan.report.item_plans import ItemPlan, item_plans, leaves_customers_short, shortages
from xlplan.report.order_list import Order
from xlplan.report.savings import Saving, savings

PROVEN = "proven optimal"
ESTIMATED = "estimated"
NOT_PROVEN = "not proven"
BELOW_TARGET = "below the fill rate"
OVER_CAPACITY = SharedCapacity.BREACH
BELOW_VALUE = Shipping.BREACH
BELOW_SAFETY = "below safety stock"
SHORT = "short"
NO_PLAN = "without a plan"
IN_ERROR = "in error"
STANDINGS = (
    PROVEN,
    ESTIMATED,
    NOT_PROVEN,
    BELOW_TARGET,
    BELOW_SAFETY,
    BELOW_VALUE,
    OVER_CAPACITY,
    SHORT,
    NO_PLAN,
    IN_ERROR,
)  # best first


def standing(outcome: Outcome) -> str:
    """Which of `STANDINGS` an item has."""
    if outcome.status == "error":
        return IN_ERROR
    if outcome.plan is None:
        if outcome.shown_plan is None:
            return NO_PLAN
        return SHORT if leaves_customers_short(outcome.shown_plan) else BELOW_SAFETY
    if outcome.status == "infeasible":
        return outcome.breach or OVER_CAPACITY
    if outcome.status == "estimated":
        if any(shortages(outcome.plan)):
            return SHORT if leaves_customers_short(outcome.plan) else BELOW_SAFETY
        return BELOW_TARGET if outcome.message else ESTIMATED
    return PROVEN if outcome.status == "optimal" else NOT_PROVEN


class Overview:
    """`items` are those with a plan to show, and `periods` the labels of their periods."""

    def __init__(self, reading: Reading, result: Result) -> None:
        self.reading, self.result, self.outcomes = reading, result, result.outcomes
        self.items, self.periods = item_plans(result)
        self.status, self.doubts = result.status, list(result.doubts)
        self.total_cost, self.catch_up_cost = result.total_cost, result.ledger.catch_up
        self.lower_bound, self.gap = result.lower_bound, result.gap
        self._places = {period_labels(item.plan.problem): item.places for item in self.items}

    @property
    def full_cost(self) -> float:
        """Of all the lots that are shown, catch-up plans included."""
        return tidy((self.total_cost or 0.0) + (self.catch_up_cost or 0.0))

    @property
    def has_names(self) -> bool:
        return any(outcome.name is not None for outcome in self.outcomes)

    def places_of(self, labels: tuple[Any, ...]) -> Sequence[int]:
        """Where the periods of an item or a link stand in `periods`."""
        return self._places[labels]

    @cached_property
    def by_standing(self) -> dict[str, list[Outcome]]:
        """The items of each of `STANDINGS` that occurs."""
        groups: dict[str, list[Outcome]] = {words: [] for words in STANDINGS}
        for outcome in self.outcomes:
            groups[standing(outcome)].append(outcome)
        return {words: group for words, group in groups.items() if group}

    @cached_property
    def shipping(self) -> list[Shipping]:
        """The terms of each supplier that has some, and whose items have plans."""
        return [terms for terms in self.result.instance.links_of(Shipping) if terms.own(self.result.plans)]

    @cached_property
    def shipping_numbers(self) -> dict[str | None, int]:
        """Each supplier's index in `shipping`."""
        return {terms.supplier: index for index, terms in enumerate(self.shipping)}

    @cached_property
    def shipments(self) -> dict[tuple[str | None, int], Shipment]:
        """By their supplier, and the period in which they are ordered."""
        found = (each for terms in self.shipping for each in terms.shipments(self.result.plans))
        return {(each.terms.supplier, each.period): each for each in found}

    @cached_property
    def savings(self) -> list[Saving]:
        """Against each other way to plan. Empty if nothing was compared."""
        return savings(self.result.groups)

    @property
    def saving(self) -> Saving | None:
        """Against lot-for-lot, as an ERP plans by default. If that breaks a link, it may be cheaper."""
        saving = next((each for each in self.savings if each.way is Way.LOT_FOR_LOT and each.items), None)
        return None if saving and saving.breach and saving.amount <= 0 else saving

    @cached_property
    def spend(self) -> dict[str, list[float]]:
        """For each kind of cost in the ledger, its sum in each of `periods`. Catch-up plans are included."""
        ledger = self.result.ledger
        spend = {cost: [0.0] * len(self.periods) for cost in ledger.by_cost}
        for line in ledger.lines:
            if sums := spend.get(line.cost):
                for place, amount in zip(self.places_of(line.periods), line.amounts, strict=True):
                    sums[place] += amount
        return {cost.label: [tidy(amount) for amount in sums] for cost, sums in spend.items()}

    @cached_property
    def orders(self) -> list[tuple[ItemPlan, Order]]:
        """Of all items, in the order in which to act. Those that are already placed come last."""

        def turn(entry: tuple[ItemPlan, Order]) -> float:
            item, order = entry
            return math.inf if order.is_placed else item.places[order.start]

        return sorted(((item, order) for item in self.items for order in item.orders), key=turn)

    @cached_property
    def first_orders(self) -> list[tuple[ItemPlan, Order]]:
        """What to order or start in the first period."""
        return [
            (item, order)
            for item, order in self.orders
            if not order.is_placed and item.places[order.start] == 0
        ]
