"""From a lattice to a solution by the coarse-to-fine search."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from xlplan.model.diagnostic import Diagnostic
from xlplan.model.notation import gap_text
from xlplan.model.plan import Plan, tidy
from xlplan.model.solution import Solution, gap_between
from xlplan.solver.clock import Clock, OutOfTime
from xlplan.solver.general.engine import Chooser
from xlplan.solver.general.packs import has_unequal_packs, solve_in_packs
from xlplan.solver.general.passes import OutOfMemory
from xlplan.solver.general.search import Search
from xlplan.solver.general.stages import path_cost
from xlplan.solver.general.staging import to_stages
from xlplan.solver.heuristics import lot_for_lot, silver_meal
from xlplan.solver.lattice import Ints, Lattice, largest_least, surplus_reman_can_pay
from xlplan.solver.slack import Lots, eased, settled

NAME = "Coarse-to-fine dynamic programming"

# Seconds past the time limit that the first dive may take, since stopping before it leaves little to show.
_GRACE = 1.0
_GRACE_WITHOUT_A_PLAN = 10.0
_SECONDS_BEFORE_PROGRESS = 0.5
_ADVICE_ON_MEMORY = " More time will not help; fewer periods or rounder quantities may."


class _LeftoverPays(Exception):
    """The best plan known ends with stock that the rules forbid."""


def solve_general(
    lattice: Lattice, clock: Clock, start: Plan | None = None, *, tries_leftover: bool = False
) -> Solution:
    """`start` is a plan that is likely to be close to the best. One that breaks a rule is passed over.

    With `tries_leftover` the search first runs as if leftover were allowed. As a rule the best plan has
    none even so, and then one proof serves both for the plan and for that comparison.
    """
    if has_unequal_packs(lattice):
        return solve_in_packs(lattice, clock, start, _solve)
    if tries_leftover and _can_try_leftover(lattice):
        with suppress(_LeftoverPays):
            solution = _Solve(lattice, clock, with_leftover=True).run(start)
            return replace(solution, is_best_with_leftover=solution.status == "optimal")
    return _solve(lattice, clock, start)


def _can_try_leftover(lattice: Lattice) -> bool:
    """Whether leftover is forbidden, may pay, and needs no lot beyond what this lattice was made for."""
    if lattice.allows_leftover or not largest_least(chain.from_iterable(lattice.suppliers)):
        return False
    return lattice.purchase_scale.has_every_break and not surplus_reman_can_pay(lattice.problem)


def _solve(lattice: Lattice, clock: Clock, start: Plan | None) -> Solution:
    return _Solve(lattice, clock).run(start)


class _Solve:
    def __init__(self, lattice: Lattice, clock: Clock, with_leftover: bool = False) -> None:
        self._lattice, self._clock = lattice, clock
        searched, self._most_supply = eased(lattice), math.inf
        if with_leftover:
            searched, self._most_supply = replace(searched, allows_leftover=True), searched.total
        self._search = Search(to_stages(searched), Chooser(clock), self._check, self._after_level)

    def run(self, start: Plan | None) -> Solution:
        try:
            return self._solution(start)
        finally:
            del self._search  # it refers back to this, so both would wait for a rare collection

    def _solution(self, start: Plan | None) -> Solution:
        search, problem = self._search, self._lattice.problem
        if start and (path := self._path_of(start)) is not None:
            search.offer(path)
            self._refuse_leftover()
        try:
            search.run()
        except OutOfTime:
            return self._stopped("time_limit", self._clock.name)
        except (OutOfMemory, MemoryError):
            return self._stopped("memory_limit", "memory limit", _ADVICE_ON_MEMORY)
        finally:
            self._clock.grace = 0.0
        self._refuse_leftover()
        if not search.has_plan:
            return Solution(problem, "infeasible", NAME)
        # Where the choice hardly matters, a planner would rather see the plan that a rule of thumb gives.
        if search.is_flat and not start and self._rule_of_thumb is not None:
            search.prefer(self._rule_of_thumb[0])
        plans, cost = self._plans(search.paths)
        return Solution(problem, "optimal", NAME, plans, plans[0].total_cost, method_cost=cost)

    def _stopped(self, code: str, limit: str, advice: str = "") -> Solution:
        search, problem = self._search, self._lattice.problem
        if not (search.has_plan and search.has_dived) and self._rule_of_thumb is not None:
            search.offer(self._rule_of_thumb)
        if not search.has_plan:
            message = (
                f"The search reached its {limit} before it found a plan that obeys all the rules.{advice}"
            )
            return Solution(problem, "time_limit", NAME, message=message)
        (plan,), cost = self._plans(search.paths[:1])
        bound = self._bound(plan)
        most_saved = gap_text(gap_between(plan.total_cost, bound) or 0.0)
        text = f"The search stopped at its {limit}. A plan up to {most_saved} cheaper may exist.{advice}"
        warning = Diagnostic.warning(code, text)
        return Solution(problem, "time_limit", NAME, (plan,), bound, warnings=(warning,), method_cost=cost)

    def _check(self) -> None:
        if self._clock.left <= 0:
            self._clock.grace = self._grace()
        self._clock.check()

    def _grace(self) -> float:
        search = self._search
        if not search.has_plan and self._rule_of_thumb is None:
            return _GRACE_WITHOUT_A_PLAN
        if self._clock.has_grace and not (search.has_plan and search.has_dived):
            return _GRACE
        return 0.0

    def _refuse_leftover(self) -> None:
        if self._most_supply < math.inf and (self._search.paths.sum(axis=1) > self._most_supply).any():
            raise _LeftoverPays

    def _after_level(self) -> None:
        self._refuse_leftover()
        if self._search.has_plan and self._clock.elapsed > _SECONDS_BEFORE_PROGRESS:
            cost = self._own_cost()
            bound = max(0.0, cost - (self._search.cost - self._search.bound))
            self._clock.say(f"Best plan so far costs {cost:,.2f}; none can cost less than {bound:,.2f}")

    @cached_property
    def _rule_of_thumb(self) -> Ints | None:
        """A plan to fall back on. Most searches end in time, and never work it out."""
        for rule in (silver_meal, lot_for_lot):
            plan = rule(self._lattice)
            path = self._path_of(plan) if plan else None
            if path is not None and path_cost(self._search.stages, path[0]) < math.inf:
                return path
        return None

    def _own_cost(self) -> float:
        return self._search.cost + self._search.stages.constant

    def _bound(self, plan: Plan) -> float:
        gap = max(self._search.cost - self._search.bound, 0.0)
        return tidy(max(0.0, plan.total_cost - gap))

    def _plans(self, paths: Ints) -> tuple[tuple[Plan, ...], float]:
        """The plans of these tied paths, and their cost as the stages count it."""
        lattice = self._lattice
        found: list[Lots] = [path.reshape(lattice.horizon, -1).T.tolist() for path in paths]
        if not lattice.slack:
            return tuple(lattice.plan(*lots) for lots in found), self._own_cost()
        # Paths that differ only in their use of the slack are one plan, and settling may break a tie.
        found = [settled(lattice, lots, lambda each: self._cost(each) < math.inf) for lots in found]
        costs = {tuple(map(tuple, lots)): self._cost(lots) for lots in found}
        least = min(costs.values())
        tied = (lots for lots, cost in costs.items() if cost <= least + self._search.tolerance)
        return tuple(lattice.plan(*lots) for lots in tied), least + self._search.stages.constant

    def _cost(self, lots: Lots) -> float:
        return path_cost(self._search.stages, np.array(lots, dtype=np.int64).T.ravel())

    def _path_of(self, plan: Plan) -> Ints | None:
        lattice = self._lattice
        if len(plan.purchases) != len(lattice.suppliers) or len(plan.remanufacture) != lattice.horizon:
            return None
        return np.array(lattice.lots(plan), dtype=np.int64).T.reshape(1, -1)
