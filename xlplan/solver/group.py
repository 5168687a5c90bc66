"""The way into the solvers. Every plan, comparison and what-if is asked for here."""

from __future__ import annotations

import logging
from dataclasses import replace

from xlplan.model.diagnostic import Diagnostic
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance
from xlplan.model.risk import is_uncertain
from xlplan.model.solution import Solution
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock
from xlplan.solver.weekly import nearest_to_previous, with_leftover_if_needed

_log = logging.getLogger(__name__)


def solve_group(
    instance: Instance, clock: Clock, like: GroupSolution | None = None, *, cost_only: bool = False
) -> GroupSolution:
    """Plan one of `Instance.groups`. Raises `SolverError` rather than give a wrong plan.

    `like` is a solution of the same items, perhaps under other figures; it saves time. With `cost_only`,
    tied plans and catch-up plans may be left out.
    """
    solved = with_leftover_if_needed(instance, clock, lambda eased: _solve(eased, clock, like, cost_only))
    if not cost_only:
        solved = nearest_to_previous(solved)
        solved = replace(solved, solutions=tuple(map(_with_idle_fill_rate, solved.solutions)))
    _log.log(
        logging.DEBUG if cost_only else logging.INFO,
        "%s: %s in %.3f s of its %s. %s",
        instance.title,
        solved.status,
        solved.seconds,
        clock.name,
        solved.solutions[0].method,
    )
    return solved


def _solve(instance: Instance, clock: Clock, like: GroupSolution | None, cost_only: bool) -> GroupSolution:
    if any(map(is_uncertain, instance.problems)):
        return _solve_uncertain(instance, clock)
    if instance.links:
        return _solve_linked(instance, clock, like)
    [problem] = instance.problems
    start = like.solutions[0].plan if like else None
    return GroupSolution.of_one(instance, solve_problem(problem, clock, start, cost_only=cost_only))


def _with_idle_fill_rate(solution: Solution) -> Solution:
    if solution.problem.fill_rate is None or is_uncertain(solution.problem):
        return solution
    message = (
        "The Fill rate is not used, since no Demand error is given: the plan takes the forecast as certain."
    )
    return replace(solution, warnings=(*solution.warnings, Diagnostic.warning("fill_rate_unused", message)))


def _solve_uncertain(instance: Instance, clock: Clock) -> GroupSolution:
    from xlplan.solver.uncertain import linked, method

    if instance.links:
        return linked.solve_linked(instance, clock, _solve_linked)
    return GroupSolution.of_one(instance, method.solve_uncertain(instance.problems[0], clock))


def _solve_linked(instance: Instance, clock: Clock, like: GroupSolution | None) -> GroupSolution:
    from xlplan.solver.shared.method import solve_shared

    return solve_shared(instance, clock, like)
