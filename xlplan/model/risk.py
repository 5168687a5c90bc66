"""What to expect of a plan whose forecast will be wrong."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.problem import Problem
from xlplan.model.rule_types import Series

ERRORS = (rules.DEMAND_ERROR, rules.RETURNS_ERROR)
BAND = (0.1, 0.9)  # the stock ends below the band, or above it, one time in ten


class PolicyTerms(NamedTuple):
    """With its problem, all that it takes to work out a policy again."""

    lead: int  # the lead time that stock must cover
    shortage_cost: float  # for a unit and period, beyond any backlog cost, at which the fill rate is met


@dataclass(frozen=True)
class Risk:
    """Averages over all that may happen, if the plan is made again in each period."""

    expected_cost: float
    fill_rate: float  # in the periods that a new lot can reach
    chance_short: Series  # that a customer is waiting at the end of each period
    expected_stock: Series  # finished stock, below zero where demand waits
    low_stock: Series  # the edges of `BAND`
    high_stock: Series
    policy: PolicyTerms | None = None  # None if an exact method made the plan
    implied_stock: Series = ()  # the safety stock that a linked item was planned on


@dataclass(frozen=True)
class Tradeoff:
    """What other ways to plan would add to the expected cost. None where there is no such way."""

    point_more: float | None = None  # one point more of fill rate
    point_less: float | None = None
    textbook: float | None = None  # a safety stock of z·σ·√(L + 1), at the same fill rate


def is_uncertain(problem: Problem) -> bool:
    return any(rule.is_in_force(problem) for rule in ERRORS)


def joint_fill_rate(rates_and_demands: Sequence[tuple[float, float]]) -> float:
    demand = sum(demand for _, demand in rates_and_demands)
    return round(sum(rate * own for rate, own in rates_and_demands) / demand, 4) if demand else 1.0
