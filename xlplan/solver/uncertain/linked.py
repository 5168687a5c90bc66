"""Linked items with forecast errors: each one's policy implies a safety stock, and the exact method plans
them together on those."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlplan.model import rules
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance
from xlplan.model.problem import Problem
from xlplan.model.risk import is_uncertain
from xlplan.model.solution import Solution
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain import messages
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.fixed import FixedLots
from xlplan.solver.uncertain.method import checked, is_nearly_certain, on_stocks, small_floors
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.service import best_policy
from xlplan.solver.uncertain.stocks import exposures, reorder_points

Solve = Callable[[Instance, Clock, GroupSolution | None], GroupSolution]

_ROUNDS = (4, 3, 1)  # each gets one of so many parts of the time left
# If the stocks do not fit the links: the share of the horizon over which they are built up, and how far.
_EASED = ((0.25, 1.0), (0.5, 0.5), (0.0, 0.0))
_FARTHEST = 3.0  # standard deviations by which one round may move a stock


class _Stocks:
    """One item's safety stocks. How much they must cover depends on how long the joint plan's lots last."""

    def __init__(self, problem: Problem) -> None:
        self.outlook = outlook = Outlook(problem)
        self.lead = outlook.leads[0]
        self.aim = rules.FILL_RATE.of(problem)
        self._wanted = small_floors(outlook)
        self._deviations: Floats = np.zeros(outlook.periods)
        self._is_tuned = not (is_nearly_certain(problem) or outlook.lacks_used_items)
        if self._is_tuned:
            trial = best_policy(outlook)
            self.lead, self.aim = trial.lead, trial.fill_rate
            self._wanted, self._deviations = (
                reorder_points(trial.slow),
                exposures(trial.slow.policy.programme),
            )
        self._shares = (np.arange(outlook.periods) >= self.lead).astype(float)

    @property
    def floors(self) -> Floats:
        return self._floors_at(0.0)

    @property
    def problem(self) -> Problem:
        return on_stocks(self.outlook, self.floors).replace(allow_leftover=True)

    def ease(self, ramp: float, share: float) -> None:
        since_lead = np.arange(self.outlook.periods) - self.lead
        self._shares = share * np.clip(since_lead / max(1.0, ramp * self.outlook.horizon), 0, 1)

    def tune(self, solution: Solution) -> bool:
        """Move the stocks to where lots like these give the policy's fill rate. False if they are there."""
        if not self._is_tuned or solution.shown_plan is None:
            return False
        lots, floors = FixedLots(self.outlook, solution.shown_plan, self.lead), self.floors
        slack = (1 - self.aim) / 10
        if 0 <= lots.fill_rate(lots.stock, floors) - self.aim + slack / 2 <= 2 * slack:
            return False
        low, high = -_FARTHEST, _FARTHEST
        while high - low > 0.05:
            moved = self._floors_at(middle := (low + high) / 2)
            is_enough = lots.fill_rate(lots.stock + (moved - floors)[: len(lots.stock)], moved) >= self.aim
            low, high = (low, middle) if is_enough else (middle, high)
        self._wanted = self._wanted + high * self._deviations
        return not np.array_equal(floors, self.floors)

    def solution(self, solved: Solution) -> Solution:
        """A plan that is below these stocks is still a plan: demand waits, and the fill rate shows it."""
        problem = self.outlook.problem
        if solved.shown_plan is None:
            return replace(solved, problem=problem)
        plan = replace(solved.shown_plan, problem=problem)
        risk = FixedLots(self.outlook, plan, self.lead).risk(self.floors if self._is_tuned else None)
        risk = replace(risk, implied_stock=tuple(self.floors[: self.outlook.horizon].tolist()))
        return checked(
            Solution(problem, "estimated", solved.method, (plan,), seconds=solved.seconds, risk=risk)
        )

    def _floors_at(self, deviations: float) -> Floats:
        outlook = self.outlook
        floors = self._shares * np.maximum(self._wanted + deviations * self._deviations, 0)
        floors = np.ceil(floors - 1e-6) if outlook.is_whole else _rounded(floors)
        ceilings = np.floor(outlook.maximum) if outlook.is_whole else outlook.maximum
        return np.maximum(np.minimum(floors, ceilings), outlook.floors)


def solve_linked(instance: Instance, clock: Clock, solve: Solve) -> GroupSolution:
    stocks = {at: _Stocks(each) for at, each in enumerate(instance.problems) if is_uncertain(each)}

    def planned(parts: float, like: GroupSolution | None) -> GroupSolution:
        problems = [stocks[at].problem if at in stocks else each for at, each in enumerate(instance.problems)]
        share = clock.share(parts)
        share.name = clock.name  # a message names the limit that the user gave
        return solve(instance.with_problems(problems), share, like)

    solved = planned(_ROUNDS[0], None)
    for easing in _EASED:
        if _fits(solved):
            break
        for each in stocks.values():
            each.ease(*easing)
        solved = planned(_ROUNDS[0] if easing != _EASED[-1] else 1, None)
    best = _estimated(instance, solved, stocks)
    for parts in _ROUNDS[1:] if _fits(solved) else ():
        moved = [each.tune(solved.solutions[at]) for at, each in stocks.items()]
        if not any(moved) and solved.status != "time_limit":
            break
        solved = planned(parts, solved)
        if not _fits(solved):
            break
        best = _estimated(instance, solved, stocks)
    return best


def _fits(solved: GroupSolution) -> bool:
    lost = any(alone.shown_plan and not plan for alone, plan in zip(solved.alone, solved.plans, strict=False))
    return not lost and all(link.allows(solved.plans) for link in solved.instance.links)


def _estimated(instance: Instance, solved: GroupSolution, stocks: dict[int, _Stocks]) -> GroupSolution:
    """Nothing is proven of any item, since each gives way to the others' estimated stocks."""
    fits, solutions = _fits(solved), []
    for at, (problem, solution) in enumerate(zip(instance.problems, solved.solutions, strict=True)):
        if at in stocks and fits:
            solution = stocks[at].solution(solution)
        elif at in stocks:
            plans = tuple(replace(plan, problem=problem) for plan in solution.plans)
            late = solution.catch_up and replace(solution.catch_up, problem=problem)
            solution = replace(solution, problem=problem, plans=plans, catch_up=late)
        elif fits and solution.plan:
            solution = replace(solution, status="estimated")
        solutions.append(replace(solution, warnings=(*solution.warnings, messages.ON_IMPLIED_STOCKS)))
    status, message = (
        ("estimated", messages.ON_IMPLIED_STOCKS.message) if fits else (solved.status, solved.message)
    )
    return GroupSolution(instance, tuple(solutions), status, None, message, (), solved.hour_values)


def _rounded(stocks: Floats) -> Floats:
    """To three digits of the largest, so that the exact method finds a common unit."""
    return np.round(stocks, 2 - int(np.floor(np.log10(stocks.max())))) if stocks.any() else stocks
