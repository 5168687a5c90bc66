"""What a solver returns."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, get_args

from xlplan.model.diagnostic import Diagnostic
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem
from xlplan.model.risk import Risk, Tradeoff

Status = Literal["optimal", "estimated", "time_limit", "infeasible", "error"]
STATUSES: tuple[Status, ...] = get_args(Status)  # from best to worst

TIE = 1e-11  # costs within this fraction of each other are equal
MOST_TIES = 10


class SolverError(RuntimeError):
    """A fault in xlplan itself: a plan failed its audit, or no method can handle a rule."""


@dataclass(frozen=True)
class Solution:
    """The plans for one problem, or why there are none."""

    problem: Problem
    status: Status
    method: str
    plans: tuple[Plan, ...] = ()  # the plan, then any that were found to tie with it
    lower_bound: float | None = None
    message: str | None = None  # why there is no plan, or no proof
    warnings: tuple[Diagnostic, ...] = ()
    seconds: float = 0.0
    catch_up: Plan | None = None  # when infeasible: the cheapest of the plans that are short by least
    method_cost: float | None = None  # the plan's cost as the method counted it, for the audit
    risk: Risk | None = None  # when `estimated`
    tradeoff: Tradeoff | None = None
    is_best_with_leftover: bool = False  # proven: allowing leftover would save nothing
    # Recursion (11) as it was worked, to make the tables from. Drop it once they are made.
    recursion: object = field(default=None, compare=False, repr=False)

    @property
    def plan(self) -> Plan | None:
        return self.plans[0] if self.plans else None

    @property
    def shown_plan(self) -> Plan | None:
        """The plan, or else the catch-up plan."""
        return self.plan or self.catch_up

    @property
    def total_cost(self) -> float | None:
        return self.plans[0].total_cost if self.plans else None

    @property
    def gap(self) -> float | None:
        return gap_between(self.total_cost, self.lower_bound)


def worst_status(statuses: Iterable[Status]) -> Status:
    return max(statuses, key=STATUSES.index)


def gap_between(cost: float | None, lower_bound: float | None) -> float | None:
    """How much of the cost might still be saved, as a fraction."""
    if cost is None or lower_bound is None:
        return None
    return max(0.0, 1 - lower_bound / cost) if cost else 0.0
