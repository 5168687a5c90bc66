"""Find the cost of a shortage at which the best policy gives the fill rate that is asked for."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlplan.model import rules
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.grid import grid_for
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.programme import Programme
from xlplan.solver.uncertain.runs import Run, run_of

_MOST_TRIALS = 10
_RANGE = 3000  # the cost of a shortage is sought within this factor of the first guess
_NOMINAL_HOLDING = 0.01  # of an item's cost: it gives the first guess a scale where holding is free
_MINOR_SHARE = 0.1  # a slow source that supplies less does not set the time that stock must cover
_UNUSUAL = 1.5  # some periods may miss this many times the share that the long run does


@dataclass(frozen=True)
class Trial:
    """What one cost of a shortage comes to.

    Where lead times differ, the truth lies between two programmes: `slow`, in which all sources are as slow
    as the slowest that matters, and `quick`, in which none is more than a period slower than the quickest.
    Otherwise the two are one.
    """

    slow: Run
    quick: Run
    slow_weight: float
    shortage_cost: float

    @classmethod
    def of(cls, slow: Run, quick: Programme, shortage_cost: float) -> Trial:
        if quick is slow.policy.programme:
            return cls(slow, slow, 1.0, shortage_cost)
        run = run_of(quick, shortage_cost)
        return cls(slow, run, _slow_weight(run, slow.policy.programme.lead), shortage_cost)

    def at(self, shortage_cost: float) -> Trial:
        slow = run_of(self.slow.policy.programme, shortage_cost)
        return Trial.of(slow, self.quick.policy.programme, shortage_cost)

    @property
    def lead(self) -> int:
        """The lead time that stock must cover."""
        return self.slow.policy.programme.lead

    def blend(self, figures: Callable[[Run], Floats]) -> Floats:
        if self.quick is self.slow:
            return figures(self.slow)
        return self.slow_weight * figures(self.slow) + (1 - self.slow_weight) * figures(self.quick)

    @cached_property
    def fill_rate(self) -> float:
        """In the long run, unless the horizon itself fares much better or worse, or there is no target."""
        outlook = self.slow.outlook
        own, long_run = outlook.share(self._missed, outlook.reached(self.lead)), self._miss_from(self.lead)
        is_usual = long_run / _UNUSUAL <= own <= long_run * _UNUSUAL
        return 1 - (long_run if is_usual and rules.FILL_RATE.is_in_force(outlook.problem) else own)

    @cached_property
    def miss(self) -> float:
        """The share of demand that is missed, as it is held against the target.

        A large opening stock would let the periods after it go short, and still meet the average.
        """
        uncovered = np.flatnonzero(self.slow.outlook.stock_without_lots < 0)
        later = self._miss_from(max(self.lead, uncovered[0])) if len(uncovered) else 0.0
        return max(1 - self.fill_rate, self._miss_from(self.lead), later / _UNUSUAL)

    def _miss_from(self, period: int) -> float:
        return self.slow.outlook.share(self._missed, slice(period, None))

    @cached_property
    def _missed(self) -> Floats:
        return self.blend(lambda run: run.course.missed)


def best_policy(outlook: Outlook) -> Trial:
    """The cheapest policy that meets the fill rate, or comes as near to it as any can."""
    grid, target = grid_for(outlook), rules.FILL_RATE.of(outlook.problem)
    guess = _first_guess(outlook, target) if target else 0.0
    quick = Programme(outlook, grid, outlook.leads[0])
    for lead in reversed(outlook.leads):
        slow = run_of(quick if lead == quick.lead else Programme(outlook, grid, lead), guess)
        if slow.share_from(lead) >= _MINOR_SHARE:
            break
    trial = Trial.of(slow, quick, guess)
    if not target or (trial.miss <= 1 - target and not outlook.holding.any()):  # then a miss saves nothing
        return trial
    if outlook.backlog_paid.any() and (plain := trial.at(0.0)).miss <= 1 - target:
        return plain
    return _meeting(1 - target, trial)


def _slow_weight(quick: Run, lead: int) -> float:
    """It grows with the errors that the quick programme sees too early, and is nearly all where the quick
    sources supply too little to answer to them. The curve is fitted to simulations."""
    foreseen = quick.policy.programme.foresight(lead)
    helpless = math.exp(-10 * (1 - quick.share_from(lead))) if foreseen else 0.0
    return foreseen**2 + (1 - foreseen**2) * helpless


def _first_guess(outlook: Outlook, fill_rate: float) -> float:
    steady = outlook.steady
    holding = steady.holding or _NOMINAL_HOLDING * (steady.finished_value + steady.overhead) or 1.0
    return holding / (4 * (1 - fill_rate))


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
        trial = first.at(point)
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
