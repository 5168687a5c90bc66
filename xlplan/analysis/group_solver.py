"""One group's solves: its plans, the working behind them, the comparisons and the what-ifs."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xlplan.analysis.budget import Budget
from xlplan.analysis.outcome import Group
from xlplan.analysis.variants import Variants
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance
from xlplan.model.problem import Problem, horizon
from xlplan.model.solution import SolverError
from xlplan.model.what_if import WhatIf
from xlplan.solver.clock import Clock, Progress
from xlplan.solver.general import engine
from xlplan.solver.group import solve_group
from xlplan.solver.lee.working import MOST_PERIODS_IN_FULL, working_of

MOST_TABLE_ROWS = 100_000  # over all items; past this the tables keep each plan's own rows

_log = logging.getLogger(__name__)


class Part(NamedTuple):
    """One of `Instance.groups`."""

    places: tuple[int, ...]
    instance: Instance


class GroupSolver(NamedTuple):
    """Holds what all groups of an instance have in common, and is small enough to send to a worker."""

    budget: Budget
    what_ifs: tuple[WhatIf, ...]
    network: tuple[int, int] | None
    items: int
    has_brief_tables: bool
    plans_only: bool
    work_ahead: float = 0.0  # for each process, in seconds on NumPy

    def solve(self, part: Part, progress: Progress | None = None) -> Group:
        """Everything about the group, within its own time limit."""
        engine.expect(self.work_ahead)
        clock = self.budget.plan_clock(progress=progress)
        group = self.plan(part, clock)
        return self.with_variants(group, self.budget.variants_clock(clock.elapsed, progress))

    def plan(self, part: Part, clock: Clock, like: GroupSolution | None = None) -> Group:
        """The plans and their working. A fault in one group never stops the others."""
        first = part.instance.items[0]
        if first.problem is None:
            return Group(part.places, None, "\n".join(map(str, first.faults)))
        try:
            solved = solve_group(part.instance, clock, like)
        except (ImportError, SolverError) as error:
            _log.info("%s could not be planned", part.instance.title, exc_info=True)
            return Group(part.places, None, str(error))
        workings = tuple(
            working_of(
                solution,
                items=self.items,
                brief=self.has_brief_tables,
                with_network=self.items == 1 or self.network is not None,
                pair=self.network,
            )
            for solution in solved.solutions
            if not self.plans_only
        )
        solutions = tuple(replace(solution, recursion=None) for solution in solved.solutions)
        alone = tuple(replace(solution, recursion=None) for solution in solved.alone)
        return Group(part.places, replace(solved, solutions=solutions, alone=alone), workings=workings)

    def with_variants(self, group: Group, clock: Clock) -> Group:
        """Add the what-ifs and comparisons. Those for which the clock has no time left are marked so."""
        if group.solved is None or self.plans_only:
            return group
        variants = Variants(group.solved, clock, in_long_catalogue=self.has_brief_tables)
        group = replace(group, solved=_with_tradeoff(group.solved, clock))
        what_ifs, comparisons = variants.work_out(self.what_ifs)
        return replace(group, comparisons=comparisons, what_ifs=what_ifs)


def _with_tradeoff(solved: GroupSolution, clock: Clock) -> GroupSolution:
    """Under uncertainty, this takes the place of the comparisons."""
    solution = solved.solutions[0]
    if not (solution.risk and solution.risk.policy) or clock.left <= 0:
        return solved
    from xlplan.solver.uncertain.tradeoff import tradeoff_of

    tradeoff = tradeoff_of(solution.problem, solution.risk)
    return replace(solved, solutions=(replace(solution, tradeoff=tradeoff),))


def tables_would_be_too_long(problems: Sequence[Problem]) -> bool:
    rows = 0
    for periods in map(horizon, problems):
        if periods <= MOST_PERIODS_IN_FULL:
            rows += periods * (periods + 1) // 2
        else:
            rows += periods
    return rows > MOST_TABLE_ROWS
