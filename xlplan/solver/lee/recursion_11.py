"""Recursion (11) of Lee (2009), for plentiful returns or none: f_T = 0, f_u = min over v of d_uv + f_v."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from xlplan.model import rules
from xlplan.model.plan import Plan, tidy
from xlplan.model.solution import MOST_TIES, TIE, Solution
from xlplan.model.working import Lots, Step
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Lattice, largest_least
from xlplan.solver.lee.sequences import Sequences
from xlplan.solver.lee.shortlist import shortlist
from xlplan.solver.lee.theorems import voiding_rules

NAME = "Recursion (11) of Lee (2009)"

# Past these the general method is quicker.
MOST_PERIODS_WITH_DISCOUNT = 208
MOST_PERIODS = 1000

_WORK_WORTH_A_SHORTLIST = 15_000  # periods² × counts of full purchases; below it all d_uv come as quickly


def applies(lattice: Lattice) -> bool:
    """Whether the recursion is valid for this problem, and the horizon short enough for it."""
    if lattice.can_remanufacture and not lattice.is_plentiful:
        return False
    if voiding_rules(lattice.problem):
        return False
    discount_quantities = {largest_least([pieces]) for pieces in set(lattice.purchase)} - {0}
    if not discount_quantities:
        return lattice.horizon <= MOST_PERIODS
    if len(discount_quantities) > 1 or lattice.horizon > MOST_PERIODS_WITH_DISCOUNT:
        return False
    return not _just_misses_discount(lattice, int(discount_quantities.pop()))


def _just_misses_discount(lattice: Lattice, quantity: int) -> bool:
    """Whether rounding may have left some periods' demand a hair off a number of discounted lots."""
    if not lattice.slack:
        return False
    supplies = np.append(0, lattice.needed)
    demands = supplies - supplies[:, None]
    remainders = demands[demands > 0] % quantity
    misses = np.minimum(remainders, quantity - remainders)
    return bool(((misses > 0) & (misses <= lattice.slack)).any())


class Recursion11:
    """Works out every f_u at once. A d_uv that attains none may wait until it is to be shown."""

    def __init__(self, lattice: Lattice, clock: Clock) -> None:
        self.lattice = lattice
        self.sequences = sequences = Sequences(lattice)
        horizon = lattice.horizon
        self._has_every_pair = horizon**2 * len(sequences.full_units) < _WORK_WORTH_A_SHORTLIST
        if self._has_every_pair:
            sequences.work_out(range(horizon), clock)
        else:
            for index, us in enumerate(shortlist(sequences, clock)):
                sequences.try_free_lot(index, us)

        self.f = np.zeros(horizon + 1)
        self.best_ends: list[list[int]] = [[] for _ in range(horizon)]  # the v that attain each f_u
        for u in reversed(range(horizon)):
            totals = sequences.costs[u] + self.f
            self.f[u] = least = totals.min()
            self.best_ends[u] = np.flatnonzero(totals <= least + TIE * abs(least)).tolist()

    def solution(self, with_ties: bool = True) -> Solution:
        plans = self.plans(MOST_TIES if with_ties else 0)
        self.sequences.forget_tables()
        return Solution(
            self.lattice.problem,
            "optimal",
            NAME,
            plans,
            lower_bound=plans[0].total_cost,
            method_cost=self.f.item(0) + self.constant(),
            recursion=self,
        )

    def plans(self, most_ties: int = MOST_TIES) -> tuple[Plan, ...]:
        """The optimal plan, and up to `most_ties` others."""
        return tuple(self._plan(lots) for lots in islice(self._optimal_lots(), most_ties + 1))

    def constant(self) -> float:
        return tidy(sum(self.constant_terms()))

    def constant_terms(self) -> tuple[float, ...]:
        """C = Σ h_t·S_t, with S_t the returns so far less the demand that they could cover."""
        problem, can_remanufacture = self.lattice.problem, self.lattice.can_remanufacture
        rates, returns = rules.USED_HOLDING.by_period(problem), rules.RETURNS.by_period(problem)
        surplus, terms = problem.opening_used, []
        for rate, returned, demand in zip(rates, returns, problem.demand, strict=True):
            surplus += returned - demand if can_remanufacture else returned
            terms.append(rate * surplus)
        return tuple(terms)

    def complete(self, starts: Iterable[int]) -> None:
        """Make sure of d_uv for these u and every v."""
        if not self._has_every_pair:
            self.sequences.work_out(starts, Clock(math.inf))

    def all_steps(self) -> list[Step]:
        """Table 2, with a row for every pair."""
        horizon = self.lattice.horizon
        self.complete(range(horizon))
        self._has_every_pair = True
        return self._steps((u, v) for u in reversed(range(horizon)) for v in range(horizon, u, -1))

    def best_steps(self) -> list[Step]:
        """For each u, the first row that attains f_u."""
        return self._steps((u, self.best_ends[u][0]) for u in reversed(range(self.lattice.horizon)))

    def own_steps(self) -> list[Step]:
        """The rows of the first optimal plan."""
        return self._steps((u, self.best_ends[u][0]) for u in reversed(self._own_starts()))

    def _own_starts(self) -> list[int]:
        starts, u = [], 0
        while u < self.lattice.horizon:
            starts.append(u)
            u = self.best_ends[u][0]
        return starts

    def _steps(self, pairs: Iterable[tuple[int, int]]) -> list[Step]:
        """The pairs come by falling u, so that the lots after v are known."""
        own_starts = set(self._own_starts())
        best_lots: dict[int, Lots] = {self.lattice.horizon: ()}
        steps = []
        for u, v in pairs:
            cost = self.sequences.costs.item(u, v)
            if cost == math.inf:
                steps.append(Step(u, v))
                continue
            lots = next(self.sequences.lots(u, v))
            is_first = v == self.best_ends[u][0]
            if is_first:
                best_lots[u] = lots + best_lots[v]
            is_best, in_plan = v in self.best_ends[u], is_first and u in own_starts
            steps.append(Step(u, v, tidy(cost), lots, tidy(self.f.item(v)), best_lots[v], is_best, in_plan))
        return steps

    def _optimal_lots(self) -> Iterator[Lots]:
        """Depth first, with a stack of its own, since a plan may have a thousand sequences."""
        pending = [self._continuations(0, ())]
        while pending:
            found = next(pending[-1], None)
            if found is None:
                pending.pop()
                continue
            v, lots = found
            if v == self.lattice.horizon:
                yield lots
            else:
                pending.append(self._continuations(v, lots))

    def _continuations(self, u: int, so_far: Lots) -> Iterator[tuple[int, Lots]]:
        for v in self.best_ends[u]:
            seen = set()
            for lots in self.sequences.lots(u, v):
                if lots not in seen:
                    seen.add(lots)
                    yield v, so_far + lots

    def _plan(self, lots: Lots) -> Plan:
        remanufacture, purchase = [0.0] * self.lattice.horizon, [0.0] * self.lattice.horizon
        for lot in lots:
            remanufacture[lot.period - 1], purchase[lot.period - 1] = lot.remanufacture, lot.purchase
        # Through the lattice, which gives a lot at the discount quantity as the user's own figure.
        return self.lattice.plan(map(self.lattice.units, remanufacture), map(self.lattice.units, purchase))
