"""What one point of fill rate costs, and what the policy saves over a textbook safety stock."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.problem import Problem
from xlplan.model.risk import PolicyTerms, Tradeoff
from xlplan.solver.uncertain.grid import grid_for
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.programme import Programme
from xlplan.solver.uncertain.service import Trial, trial_of
from xlplan.solver.uncertain.stocks import exposures, textbook_trials

_POINT = 0.01
_LEAST_MISS = 0.001  # beyond this, a figure would rest on the far tail of the distribution
_MOST_TRIALS = 3
_NEAR = 1.25  # a cost is read off the line through two trials if its miss is within this factor of theirs


class _Point(NamedTuple):
    miss: float
    cost: float

    @classmethod
    def of(cls, trial: Trial) -> _Point:
        return cls(max(1 - trial.fill_rate, 1e-9), trial.net_cost)


def tradeoff_of(problem: Problem, terms: PolicyTerms) -> Tradeoff:
    outlook = Outlook(problem)
    trial = trial_of(Programme(outlook, grid_for(outlook), terms.lead), terms.shortage_cost)
    own = _Point.of(trial)
    target = rules.FILL_RATE.of(problem)
    if own.miss < _LEAST_MISS / 10 or trial.fill_rate < target - _POINT:
        return Tradeoff()
    textbook = _textbook_cost(trial, own.miss)
    more = less = None
    if trial.shortage_cost:
        more = _cost_of_miss(trial, own.miss - _POINT)
        less = _cost_of_miss(trial, own.miss + _POINT)
    return Tradeoff(
        *(None if cost is None else float(f"{cost - own.cost:.4g}") for cost in (more, less, textbook))
    )


def _cost_of_miss(trial: Trial, miss: float) -> float | None:
    if miss < _LEAST_MISS:
        return None
    points, shortage_cost = [_Point.of(trial)], trial.shortage_cost
    for _ in range(_MOST_TRIALS):
        shortage_cost *= points[-1].miss / miss
        points.append(_Point.of(trial_of(trial.policy.programme, shortage_cost)))
        # Two trials that are close together say little of the slope.
        if abs(math.log(points[-1].miss / points[0].miss)) >= abs(math.log(miss / points[0].miss)) / 2:
            return _on_line(points[0], points[-1], miss)
    return None


def _textbook_cost(trial: Trial, miss: float) -> float | None:
    programme = trial.policy.programme
    if not exposures(programme).any():
        return None
    trials = textbook_trials(programme, miss)
    return _cost_among([_Point.of(each) for each in trials], miss, trial)


def _cost_among(points: Sequence[_Point], miss: float, trial: Trial) -> float | None:
    """Between the nearest trials on either side, or else at the nearest if that is near."""
    within = max((point for point in points if point.miss <= miss), default=None)
    beyond = min((point for point in points if point.miss > miss), default=None)
    if within and beyond:
        return _on_line(within, beyond, miss)
    nearest = within or beyond
    if nearest is None or abs(math.log(nearest.miss / miss)) > math.log(_NEAR):
        return None
    # At the margin, a unit of backlog is worth the shortage cost.
    backlog = float(trial.waiting[: trial.outlook.horizon].sum())
    return nearest.cost + trial.shortage_cost * backlog * math.log(nearest.miss / miss)


def _on_line(one: _Point, other: _Point, miss: float) -> float:
    """Cost is close to linear in the logarithm of the miss."""
    part = math.log(miss / one.miss) / math.log(other.miss / one.miss)
    return one.cost + part * (other.cost - one.cost)
