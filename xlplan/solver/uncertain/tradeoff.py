"""What one point of fill rate costs, and what the policy saves over a textbook safety stock.

Each is a difference between runs of one programme, so that programme's own error drops out.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.problem import Problem
from xlplan.model.risk import Risk, Tradeoff
from xlplan.solver.uncertain.grid import grid_for
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.programme import Programme
from xlplan.solver.uncertain.runs import Run, run_of
from xlplan.solver.uncertain.stocks import exposures, textbook_runs

_POINT = 0.01
_LEAST_MISS = 1e-4  # beyond this, a figure would rest on the far tail of the distribution
_MOST_RUNS = 3
_NEAR = 1.25  # a run stands in for another whose miss is within this factor of its own


class _Point(NamedTuple):
    miss: float
    cost: float

    @classmethod
    def of(cls, run: Run) -> _Point:
        return cls(max(1 - run.fill_rate, 1e-9), run.net_cost)


def tradeoff_of(problem: Problem, risk: Risk) -> Tradeoff:
    miss = 1 - risk.fill_rate
    if risk.policy is None or miss < _LEAST_MISS or risk.fill_rate < rules.FILL_RATE.of(problem) - _POINT:
        return Tradeoff()
    outlook, (lead, shortage_cost) = Outlook(problem), risk.policy
    run = run_of(Programme(outlook, grid_for(outlook), lead), shortage_cost)
    costs = [None, None, _textbook_cost(run, shortage_cost)]
    if shortage_cost:
        costs[:2] = [
            _cost_of_miss(run, shortage_cost, other / miss) if other >= 10 * _LEAST_MISS else None
            for other in (miss - _POINT, miss + _POINT)
        ]
    return Tradeoff(*(None if cost is None else float(f"{cost - run.net_cost:.3g}") for cost in costs))


def _cost_of_miss(run: Run, shortage_cost: float, factor: float) -> float | None:
    """If the policy missed so many times as much."""
    own = other = _Point.of(run)
    miss = factor * own.miss
    for _ in range(_MOST_RUNS):
        shortage_cost *= other.miss / miss
        other = _Point.of(run_of(run.policy.programme, shortage_cost))
        # Two runs that are close together say little of the slope.
        if math.log(other.miss / own.miss) / math.log(factor) >= 0.5:
            return _on_line(own, other, miss)
    return None


def _textbook_cost(run: Run, shortage_cost: float) -> float | None:
    """Between the nearest runs on either side of the same fill rate, or else at the nearest if it is near."""
    programme, miss = run.policy.programme, _Point.of(run).miss
    if not exposures(programme).any():
        return None
    points = [_Point.of(each) for each in textbook_runs(programme, miss)]
    within = max((point for point in points if point.miss <= miss), default=None)
    beyond = min((point for point in points if point.miss > miss), default=None)
    if within and beyond:
        return _on_line(within, beyond, miss)
    nearest = within or beyond
    if nearest is None or abs(math.log(nearest.miss / miss)) > math.log(_NEAR):
        return None
    # At the margin, a unit of backlog is worth the shortage cost.
    backlog = float(run.waiting[: run.outlook.horizon].sum())
    return nearest.cost + shortage_cost * backlog * math.log(nearest.miss / miss)


def _on_line(one: _Point, other: _Point, miss: float) -> float:
    """Cost is close to linear in the logarithm of the miss."""
    part = math.log(miss / one.miss) / math.log(other.miss / one.miss)
    return one.cost + part * (other.cost - one.cost)
