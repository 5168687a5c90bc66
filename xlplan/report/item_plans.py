"""The plans that the report shows, on the periods that they have between them."""

from __future__ import annotations

import datetime
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model.plan import Plan, tidy
from xlplan.model.problem import period_labels
from xlplan.model.stocks import stock_floors
from xlplan.report.order_list import Order, orders


@dataclass(frozen=True)
class ItemPlan:
    """An item's plan, or its catch-up plan if no plan meets the demand in time."""

    outcome: Outcome
    plan: Plan
    places: Sequence[int]  # where each of its periods stands among the periods of all items

    @property
    def name(self) -> str | None:
        return self.outcome.name

    @property
    def is_catch_up(self) -> bool:
        return self.outcome.plan is None

    @property
    def is_short(self) -> bool:
        """With a forecast error there is no catch-up plan: the plan itself lets demand wait."""
        return self.is_catch_up or (self.outcome.status == "estimated" and any(shortages(self.plan)))

    @property
    def only_dips(self) -> bool:
        return self.is_short and not leaves_customers_short(self.plan)

    @cached_property
    def orders(self) -> list[Order]:
        return orders(self.plan)


def shown_plan(outcome: Outcome) -> Plan | None:
    return outcome.shown_plan


def item_plans(outcomes: Sequence[Outcome]) -> tuple[list[ItemPlan], list[Any]]:
    """The items that have a plan to show, and the labels of all their periods in order."""
    plans = [(outcome, plan) for outcome in outcomes if (plan := shown_plan(outcome))]
    calendars = dict.fromkeys(period_labels(plan.problem) for _, plan in plans)
    keys = {labels: _numbered(labels) for labels in calendars}
    periods = list(dict.fromkeys(key for own_keys in keys.values() for key in own_keys))
    if len(keys) > 1 and _can_be_sorted([label for label, _ in periods]):
        periods.sort()
    place_of = {key: place for place, key in enumerate(periods)}
    places = {labels: [place_of[key] for key in own_keys] for labels, own_keys in keys.items()}
    items = [ItemPlan(outcome, plan, places[period_labels(plan.problem)]) for outcome, plan in plans]
    return items, [label for label, _ in periods]


def shortages(plan: Plan) -> Sequence[float]:
    """How far each period ends below what it must have. Demand that may wait is no shortage."""
    floors = stock_floors(plan.problem)
    return [0.0 if floor == -math.inf else short for floor, short in zip(floors, plan.short, strict=True)]


def leaves_customers_short(plan: Plan) -> bool:
    """Otherwise any shortage is only a dip below the safety stock."""
    return any(short and stock < 0 for short, stock in zip(shortages(plan), plan.finished_stock, strict=True))


def total_of(values: Sequence[float]) -> float:
    return tidy(math.fsum(values))


def _numbered(labels: Sequence[Any]) -> list[tuple[Any, int]]:
    """Each label with how often it came before, so that a second January stays apart from the first."""
    seen: Counter[Any] = Counter()
    keys = []
    for label in labels:
        keys.append((label, seen[label]))
        seen[label] += 1
    return keys


def _can_be_sorted(labels: Sequence[Any]) -> bool:
    if all(isinstance(label, int | float) for label in labels):
        return True
    return isinstance(labels[0], datetime.date) and len({type(label) for label in labels}) == 1
