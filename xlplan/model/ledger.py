"""Every cost of a plan for many items, as lines that add up to its total."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from xlplan.model.costs import ALWAYS_SHOWN, Cost
from xlplan.model.plan import Plan, Series, tidy
from xlplan.model.problem import period_labels


class Line(NamedTuple):
    """One kind of cost in each period."""

    cost: Cost
    amounts: Series
    periods: tuple[Any, ...]  # the labels of those periods
    plan: Plan | None = None  # the item's plan that pays it; None for a link's, which belongs to no item
    supplier: str | None = None  # to whom a link's cost is paid
    is_catch_up: bool = False


def lines_of(plan: Plan, *, is_catch_up: bool = False) -> list[Line]:
    periods = period_labels(plan.problem)
    return [Line(cost, amounts, periods, plan, None, is_catch_up) for cost, amounts in plan.costs.items()]


@dataclass(frozen=True)
class Ledger:
    lines: Sequence[Line]

    @cached_property
    def total(self) -> float | None:
        """Of the plans that meet their demand, and of the links. None if there is no such plan."""
        counted = [line for line in self.lines if not line.is_catch_up]
        return sum_of(counted) if any(line.plan for line in counted) else None

    @cached_property
    def catch_up(self) -> float | None:
        """Of the plans of short items. It comes on top of the total."""
        lines = [line for line in self.lines if line.is_catch_up]
        return sum_of(lines) if lines else None

    @cached_property
    def by_cost(self) -> dict[Cost, float]:
        """The sum of each kind that is worth showing, catch-up plans included."""
        sums = {cost: sum_of(line for line in self.lines if line.cost is cost) for cost in Cost}
        return {cost: amount for cost, amount in sums.items() if amount or cost in ALWAYS_SHOWN}

    @property
    def of_links(self) -> list[Line]:
        return [line for line in self.lines if line.plan is None]


def sum_of(lines: Iterable[Line]) -> float:
    return tidy(math.fsum(amount for line in lines for amount in line.amounts))
