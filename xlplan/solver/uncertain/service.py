"""Find the cost of a shortage at which the best policy gives the fill rate that is asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlplan.model import rules
from xlplan.solver.uncertain.choices import Policy
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.grid import grid_for
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.programme import Course, Programme, Rates

_MOST_TRIALS = 10
_RANGE = 3000  # the cost of a shortage is sought within this factor of the first guess
_MINOR_SHARE = 0.1  # a slow source that supplies less does not set the time that stock must cover
# A large opening stock would let the periods after it go short, and still meet the average. So they may miss
# only this many times the share allowed.
_LATER_MISSES = 1.5


@dataclass(frozen=True)
class Trial:
    """A policy, and how it fares."""

    policy: Policy
    course: Course
    shortage_cost: float = 0.0  # what it charges beyond any backlog cost, to meet a fill rate

    @property
    def outlook(self) -> Outlook:
        return self.policy.programme.outlook

    @cached_property
    def fill_rate(self) -> float:
        reached = self.outlook.reached(self.policy.programme.lead)
        return 1 - _share(self.course.missed[reached], self.outlook.demand[reached])

    @cached_property
    def miss(self) -> float:
        """The share of demand that is missed, as it is held against the target."""
        outlook, lead = self.outlook, self.policy.programme.lead
        uncovered = np.flatnonzero(outlook.stock_without_lots < 0)
        later = slice(max(lead, uncovered[0]) if len(uncovered) else outlook.periods, None)
        return max(
            1 - self.fill_rate, _share(self.course.missed[later], outlook.demand[later]) / _LATER_MISSES
        )

    @cached_property
    def stock(self) -> Floats:
        """The expected finished stock, from the flows: the grid loses what passes its edges."""
        supplied = sum(source.gain * lots for source, lots in self.course.lots.items())
        stock: Floats = self.outlook.stock_without_lots + np.cumsum(supplied)
        return stock

    @cached_property
    def used_stock(self) -> Floats:
        outlook = self.outlook
        started = outlook.firm_starts + (self.course.lots[outlook.sources[0]] if outlook.has_repairs else 0)
        return np.maximum(outlook.problem.opening_used + np.cumsum(outlook.returns - started), 0)

    @cached_property
    def waiting(self) -> Floats:
        return np.maximum(self.course.waiting, -self.stock)

    @cached_property
    def cost(self) -> float:
        """Within the horizon, without firm lots."""
        outlook = self.outlook
        costs = self.course.lot_costs + outlook.holding * (self.stock + self.waiting)
        costs += outlook.backlog_paid * self.waiting
        used_holding = (outlook.used_holding * self.used_stock)[: outlook.horizon + outlook.repair_lead]
        return float(costs[: outlook.horizon].sum() + used_holding.sum())

    @property
    def net_cost(self) -> float:
        """Less what the stock at the end is worth, so that policies can be compared."""
        steady, last = self.outlook.steady, self.outlook.horizon - 1
        closing = np.sum(self.course.chances[last] * steady.closing_costs(self.course.closes[last].stocks))
        off_grid = self.stock[last] - np.sum(self.course.chances[last] * self.course.closes[last].stocks)
        worth = steady.finished_value * off_grid + steady.used_value * self.used_stock[last]
        return float(self.cost + closing - worth)


def best_policy(outlook: Outlook) -> Trial:
    """The cheapest policy that meets the fill rate, or comes as near to it as any can."""
    grid, problem = grid_for(outlook), outlook.problem
    target = rules.FILL_RATE.of(problem)
    guess = first_guess(outlook, target) if target else 0.0
    for lead in reversed(outlook.leads):
        programme = Programme(outlook, grid, lead)
        trial = trial_of(programme, guess)
        if _share_of_slowest(trial) >= _MINOR_SHARE:
            break
    if not target:
        return trial
    if outlook.backlog_paid.any() and (plain := trial_of(programme, 0.0)).miss <= 1 - target:
        return plain
    return _meeting(1 - target, trial)


def first_guess(outlook: Outlook, fill_rate: float) -> float:
    steady = outlook.steady
    holding = max(steady.holding, 1e-4 * (steady.finished_value + steady.overhead), 1e-9)
    return holding / (4 * (1 - fill_rate))


def trial_of(programme: Programme, shortage_cost: float) -> Trial:
    rates = rates_of(programme, shortage_cost)
    tables = programme.back(rates)
    return Trial(Policy(programme, rates, tables), programme.forward(tables), shortage_cost)


def rates_of(programme: Programme, shortage_cost: float) -> Rates:
    outlook = programme.outlook
    has_target = rules.FILL_RATE.is_in_force(outlook.problem)
    backlog = outlook.backlog_paid + shortage_cost if has_target else outlook.backlog_feared
    setups = [piece.fixed for source in outlook.sources for pieces in set(source.pieces) for piece in pieces]
    # A row beyond a limit costs more than the lot, or the holding, that would avoid it.
    beyond_limit = max(setups, default=0.0) / programme.grid.row_step + 10 * outlook.holding.max()
    return Rates(backlog, np.where(outlook.floors > 0, outlook.floors, -np.inf), beyond_limit + backlog.max())


def _meeting(allowed: float, first: Trial) -> Trial:
    """The trial whose miss is just within what is allowed. It falls about as the shortage cost rises."""
    guess = first.shortage_cost
    slack = min(0.06 * allowed, 0.003)
    aim = allowed - slack / 2
    misses = {guess: first.miss}
    trial, point, best = first, guess, first
    for _ in range(_MOST_TRIALS):
        if allowed - slack <= trial.miss <= allowed or (point := _next_point(misses, aim, guess)) in misses:
            break
        trial = trial_of(first.policy.programme, point)
        misses[point] = trial.miss
        if _is_better(trial, best, allowed, slack):
            best = trial
    return best


def _is_better(trial: Trial, best: Trial, allowed: float, slack: float) -> bool:
    """Where the target is out of reach, more stock must buy a gain that can be seen."""
    if best.miss <= allowed:
        return trial.miss <= allowed and trial.miss >= best.miss
    return trial.miss <= allowed or trial.miss < best.miss - slack


def _next_point(misses: dict[float, float], aim: float, guess: float) -> float:
    low = max((point for point, miss in misses.items() if miss > aim), default=None)
    high = min((point for point, miss in misses.items() if miss <= aim), default=None)
    if low is not None and high is not None:
        if high < 1.02 * low:  # with whole units, the fill rate goes up in jumps
            return high
        part = math.log(misses[low] / aim) / math.log(misses[low] / max(misses[high], 1e-12))
        return float(low * (high / low) ** min(max(part, 0.15), 0.85))
    point = low or high or guess
    factor = (max(misses[point], 1e-12) / aim) ** (1.5 ** (len(misses) - 1))
    return float(np.clip(point * np.clip(factor, 1 / 20, 20), guess / _RANGE, guess * _RANGE))


def _share_of_slowest(trial: Trial) -> float:
    lead = trial.policy.programme.lead
    supplied = {source: source.gain * lots.sum() for source, lots in trial.course.lots.items()}
    slow = sum(amount for source, amount in supplied.items() if source.lead >= lead)
    return slow / sum(supplied.values()) if any(supplied.values()) else 0.0


def _share(part: Floats, whole: Floats) -> float:
    return float(part.sum() / whole.sum()) if whole.any() else 0.0
