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
    supplier: str | None = None  # to whom a link's cost is paid


@dataclass(frozen=True)
class Ledger:
    plans: Sequence[Plan] = ()  # those that meet their demand
    catch_up_plans: Sequence[Plan] = ()
    of_links: Sequence[Line] = ()  # the lines that belong to no item

    @classmethod
    def joined(cls, ledgers: Sequence[Ledger]) -> Ledger:
        return cls(
            [plan for ledger in ledgers for plan in ledger.plans],
            [plan for ledger in ledgers for plan in ledger.catch_up_plans],
            [line for ledger in ledgers for line in ledger.of_links],
        )

    @cached_property
    def lines(self) -> list[Line]:
        """Catch-up plans are included."""
        lines = []
        for plan in (*self.plans, *self.catch_up_plans):
            periods = period_labels(plan.problem)
            lines += [Line(cost, amounts, periods) for cost, amounts in plan.costs.items()]
        return [*lines, *self.of_links]

    @cached_property
    def total(self) -> float | None:
        """Of the plans that meet their demand, and of the links. None if there is no such plan."""
        if not self.plans:
            return None
        return tidy(math.fsum(plan.total_cost for plan in self.plans) + sum_of(self.of_links))

    @cached_property
    def catch_up(self) -> float | None:
        """What the short items cost on top of the total. Where all are short, the links are part of it."""
        if not self.catch_up_plans:
            return None
        links = 0.0 if self.plans else sum_of(self.of_links)
        return tidy(math.fsum(plan.total_cost for plan in self.catch_up_plans) + links)

    @cached_property
    def by_cost(self) -> dict[Cost, float]:
        """The sum of the lines of each kind that is worth showing."""
        sums = {cost: sum_of(line for line in self.lines if line.cost is cost) for cost in Cost}
        return {cost: amount for cost, amount in sums.items() if amount or cost in ALWAYS_SHOWN}


def sum_of(lines: Iterable[Line]) -> float:
    return tidy(math.fsum(amount for line in lines for amount in line.amounts))
