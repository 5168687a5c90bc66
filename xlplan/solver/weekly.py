"""What a workbook's solve adds to a problem's: leftover where only that helps, and a steady plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from xlplan.model import rules
from xlplan.model.changes import as_plan, carried_over, changes
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance, Item
from xlplan.model.notation import number_text
from xlplan.model.plan import Plan, stock_noise
from xlplan.model.problem import Problem, allows_leftover, free_of_cost, is_in_force
from xlplan.model.solution import Solution
from xlplan.solver.audit import breaches
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock

Solve = Callable[[Instance], GroupSolution]

_TIE = 1e-9  # costs within this share of each other are equal
_STORED_DIGITS = 1e-13  # a sheet keeps a lot to this share of the demand


def with_leftover_if_needed(instance: Instance, clock: Clock, solve: Solve) -> GroupSolution:
    """Only a minimum order can make leftover necessary, so only such items are tried with it."""
    candidates = {place for place, item in enumerate(instance.items) if _may_need_leftover(item)}
    eased: set[int] = set()
    if instance.links:  # a solve of all may take all the time, so find first those that need it even alone
        eased = {place for place in candidates if _needs_leftover(instance.problems[place], clock)}
    solved = solve(_with_leftover(instance, eased))
    if candidates - eased and (_breaks_link(solved) if instance.links else solved.status == "infeasible"):
        other = solve(_with_leftover(instance, candidates))
        if not _breaks_link(other) and (
            instance.links or _is_less_short(other.solutions[0], solved.solutions[0])
        ):
            solved, eased = other, candidates
    if not eased:
        return solved
    warned = (_warned(each) if place in eased else each for place, each in enumerate(solved.solutions))
    return replace(solved, solutions=tuple(warned))


def _may_need_leftover(item: Item) -> bool:
    if not (item.problem and item.leftover_if_needed):
        return False
    return is_in_force(rules.MINIMUM_ORDER, item.problem) and not allows_leftover(item.problem)


def _needs_leftover(problem: Problem, clock: Clock) -> bool:
    problem = free_of_cost(problem)  # any plan will do, so the search ends at the first
    strict = solve_problem(problem, clock)
    if strict.status != "infeasible":
        return False
    return _is_less_short(solve_problem(problem.replace(allow_leftover=True), clock), strict)


def _with_leftover(instance: Instance, places: set[int]) -> Instance:
    if not places:
        return instance
    problems = enumerate(instance.problems)
    return instance.with_problems(
        [each.replace(allow_leftover=True) if at in places else each for at, each in problems]
    )


def _breaks_link(solved: GroupSolution) -> bool:
    return not all(link.allows(solved.plans) for link in solved.instance.links)


def _is_less_short(solution: Solution, other: Solution) -> bool:
    def shortage(each: Solution) -> float:
        if each.plan:
            return 0.0
        return math.fsum(each.catch_up.short) if each.catch_up else math.inf

    return shortage(solution) < shortage(other) * (1 - _TIE)


def _warned(solution: Solution) -> Solution:
    if not (plan := solution.shown_plan):
        return solution
    spare = plan.finished_stock[-1] - rules.SAFETY_STOCK.by_period(plan.problem)[-1]
    if spare <= stock_noise(plan.problem):
        return solution
    message = (
        f"The Minimum order quantity is more than is needed, so leftover was allowed: {number_text(spare)} "
        "remain at the end. To forbid that, set Allow leftover to no."
    )
    return replace(solution, warnings=(*solution.warnings, Diagnostic.warning("leftover_allowed", message)))


def nearest_to_previous(solved: GroupSolution) -> GroupSolution:
    """Among plans that cost no more, take the previous one, or else the tie that differs least from it."""
    items = solved.instance.items
    if solved.status == "estimated" or not any(item.previous for item in items):
        return solved
    choices = [_steadier(item, solution) for item, solution in zip(items, solved.solutions, strict=True)]
    together = _with_plans(solved, [plans[0] if plans else None for plans in choices])
    if _is_no_worse(together, solved):
        return together
    for at, plans in enumerate(choices):
        for plan in plans:
            own = solved.solutions[at].shown_plan
            if own and plan.total_cost <= own.total_cost * (1 + _TIE):
                alone = _with_plans(solved, [plan if place == at else None for place in range(len(items))])
                if _is_no_worse(alone, solved):
                    solved = alone
                    break
    return solved


def _steadier(item: Item, solution: Solution) -> list[Plan]:
    """The item's other plans that obey its rules and have fewer changes than its own, the fewest first."""
    if not (item.previous and (own := solution.shown_plan)):
        return []
    earlier = carried_over(own.problem, item.previous, item.open_orders).to_place
    others = list(solution.plans[1:])
    if (same := as_plan(own.problem, earlier)) and _may_replace(same, own, is_late=not solution.plan):
        others.insert(0, same)
    ranked = sorted([own, *others], key=lambda plan: len(changes(plan, earlier)))
    return ranked[: ranked.index(own)]


def _may_replace(plan: Plan, own: Plan, is_late: bool) -> bool:
    if is_late and math.fsum(plan.short) > math.fsum(own.short) * (1 + _TIE):
        return False
    return not breaches(plan, is_late=is_late, rounding=_STORED_DIGITS * sum(plan.problem.demand))


def _with_plans(solved: GroupSolution, plans: Sequence[Plan | None]) -> GroupSolution:
    """None leaves an item's plan as it is."""
    solutions = []
    for solution, plan in zip(solved.solutions, plans, strict=True):
        if plan and solution.plan:
            solution = replace(solution, plans=(plan, *(tie for tie in solution.plans if tie != plan)))
        elif plan:
            solution = replace(solution, catch_up=plan)
        solutions.append(solution)
    return replace(solved, solutions=tuple(solutions))


def _is_no_worse(other: GroupSolution, solved: GroupSolution) -> bool:
    def cost(each: GroupSolution) -> float:
        return (each.ledger.total or 0.0) + (each.ledger.catch_up or 0.0)

    return not _breaks_link(other) and cost(other) <= cost(solved) * (1 + _TIE)
