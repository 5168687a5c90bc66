"""What the solvers know of finished stock: how low and how high it may end each period."""

from __future__ import annotations

import math
from itertools import accumulate

from xlplan.model import rules
from xlplan.model.problem import Problem, supplier_names
from xlplan.model.risk import is_uncertain
from xlplan.model.rule_types import Series


def stock_floors(problem: Problem) -> Series:
    """The safety stock, or minus infinity where demand may wait. It may not in the last period."""
    floors = list(rules.SAFETY_STOCK.by_period(problem))
    if is_uncertain(problem):
        return _floors_at_risk(problem, floors)
    for t, cost in enumerate(rules.BACKLOG_COST.by_period(problem)[:-1]):
        if cost < math.inf and floors[t] == 0:
            floors[t] = -math.inf
    return tuple(floors)


def _floors_at_risk(problem: Problem, safety_stocks: list[float]) -> Series:
    """With a forecast error, some demand is meant to wait. Demand that no lot can reach in time is not."""
    pairs = zip(safety_stocks, beyond_help(problem), rules.BACKLOG_COST.by_period(problem), strict=True)
    return tuple(
        safety if safety or (short and cost == math.inf) else -math.inf for safety, short, cost in pairs
    )


def beyond_help(problem: Problem) -> Series:
    """How short each period is on the forecast before any order can arrive, with every used item repaired."""
    lead = min(rules.LEAD_TIME.of(problem, supplier) for supplier in supplier_names(problem))
    used = list(accumulate(rules.RETURNS.by_period(problem), initial=problem.opening_used))[1:]
    repaired = [0.0] * problem.reman_lead_time + [rules.REMAN_YIELD.of(problem) * each for each in used]
    shorts = (-stock - most for stock, most in zip(stock_without_free_lots(problem), repaired, strict=False))
    noise = 1e-9 * sum(problem.demand)
    return tuple(short if t < lead and short > noise else 0.0 for t, short in enumerate(shorts))


def stock_without_free_lots(problem: Problem) -> Series:
    """Where the opening stock, receipts and firm lots alone would leave it."""
    share = rules.REMAN_YIELD.of(problem)
    flows = zip(
        rules.RECEIPTS.by_period(problem),
        rules.FIRM_PURCHASE.by_period(problem),
        rules.FIRM_REMAN.by_period(problem),
        problem.demand,
        strict=True,
    )
    changes = (due + (bought or 0.0) + share * (made or 0.0) - sold for due, bought, made, sold in flows)
    return tuple(accumulate(changes, initial=problem.opening_finished))[1:]


def stock_ceilings(problem: Problem) -> Series:
    """The maximum stock, or what is there already if that is more."""
    return tuple(map(max, rules.MAXIMUM_STOCK.by_period(problem), stock_without_free_lots(problem)))
