"""What a solver returns for items that links join, or for one item that has no link."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from xlplan.model.instance import Instance
from xlplan.model.ledger import Ledger
from xlplan.model.link import Plans
from xlplan.model.plan import Series, tidy
from xlplan.model.solution import Solution, Status


@dataclass(frozen=True)
class GroupSolution:
    """The solver gives the lots and what it proved. Every cost and load is worked out from the lots.

    With links, an item's solution has the group's status and no bound of its own. A short item's is
    `infeasible`, with its lots in `catch_up`; those count in the links like any others.
    """

    instance: Instance
    solutions: tuple[Solution, ...]  # for each item
    status: Status
    bound: float | None = None  # on all the ledger's lines, those of catch-up plans included
    message: str | None = None  # with links: why no plan fits them, or why there is no proof
    alone: tuple[Solution, ...] = ()  # with links: each item as if there were none
    hour_values: Series = ()  # an estimate of what one more unit of shared time would save in each period

    @classmethod
    def of_one(cls, instance: Instance, solution: Solution) -> GroupSolution:
        return cls(instance, (solution,), solution.status, solution.lower_bound)

    @property
    def plans(self) -> Plans:
        """Each item's plan, or else its catch-up plan."""
        return [solution.shown_plan for solution in self.solutions]

    @cached_property
    def ledger(self) -> Ledger:
        plans = self.plans
        return Ledger(
            [each.plan for each in self.solutions if each.plan],
            [each.catch_up for each in self.solutions if each.catch_up and not each.plan],
            [line for link in self.instance.links for line in link.lines(plans)],
        )

    @property
    def breach(self) -> str | None:
        """Words for the first link that the plans break."""
        return next((link.BREACH for link in self.instance.links if not link.allows(self.plans)), None)

    @property
    def total_cost(self) -> float | None:
        return self.ledger.total

    @property
    def expected_cost(self) -> float | None:
        """`total_cost`, with what forecast errors add to it on average."""
        if self.total_cost is None:
            return None
        added = [each.risk.expected_cost - each.plans[0].total_cost for each in self.solutions if each.risk]
        return round(self.total_cost + math.fsum(added), 6) if added else self.total_cost

    @property
    def lower_bound(self) -> float | None:
        """For `total_cost`, with the catch-up plans as they are."""
        if self.bound is None or self.total_cost is None:
            return None
        if self.ledger.catch_up is None:
            return self.bound
        return max(0.0, tidy(self.bound - self.ledger.catch_up))

    @property
    def most_to_save(self) -> float:
        if self.total_cost is None or self.lower_bound is None:
            return math.inf
        return self.total_cost - self.lower_bound

    @property
    def seconds(self) -> float:
        return sum(solution.seconds for solution in self.solutions)

    @property
    def cost_without_links(self) -> float | None:
        """Beside `total_cost`. None unless each item was proven alone, and none is short."""
        alone = [each for each, own in zip(self.alone, self.solutions, strict=False) if own.shown_plan]
        if not alone or self.ledger.catch_up_plans or any(each.status != "optimal" for each in alone):
            return None
        return tidy(math.fsum(each.total_cost or 0.0 for each in alone))
