"""Solve one item: choose the method, audit its plans, and say why if there are none."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from xlplan.model import rules
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.notation import number_text, period_name
from xlplan.model.plan import Plan, stock_noise
from xlplan.model.problem import Problem, rules_in_force
from xlplan.model.rule_types import Method
from xlplan.model.solution import Solution, SolverError
from xlplan.model.stocks import stock_without_free_lots
from xlplan.solver.audit import audit
from xlplan.solver.clock import Clock, OutOfTime
from xlplan.solver.general import engine
from xlplan.solver.general.method import NAME, solve_general
from xlplan.solver.lattice import Lattice, to_lattice
from xlplan.solver.lee import recursion_11
from xlplan.solver.shortage import certain_shortage, lacks_used_items

HANDLED_RULES = rules.handled_by(Method.SEARCH)


def solve_problem(
    problem: Problem, clock: Clock, start: Plan | None = None, *, cost_only: bool = False
) -> Solution:
    """Plan the item alone, whatever capacity it shares. Raises `SolverError` rather than give a wrong plan.

    `start` is a like problem's plan, which may save the general method time. With `cost_only`, as for a
    comparison, there are no tied plans and no catch-up plan.
    """
    started = clock.elapsed
    for rule in rules_in_force(problem):
        if rule not in HANDLED_RULES and rule not in rules.SHARED:
            raise SolverError(f"No method can plan with {rule.label}.")
    lattice = to_lattice(problem)
    solution = _solve(lattice, clock, start, cost_only)
    if cost_only:
        solution = replace(solution, plans=solution.plans[:1], recursion=None)
    for plan in solution.plans:
        audit(plan, solution.method_cost, rounding=lattice.rounding)

    warnings = [*solution.warnings, *_rounding_warnings(lattice), *maximum_stock_warnings(problem)]
    if solution.status == "infeasible":
        from xlplan.solver.catch_up import catch_up
        from xlplan.solver.infeasible import why_infeasible

        solution = replace(solution, message=why_infeasible(lattice, clock))
        if not cost_only:
            late_plan, warning = catch_up(lattice, clock)
            solution = replace(solution, catch_up=late_plan)
            if warning:
                warnings.append(Diagnostic.warning("catch_up_not_proven", warning))
    return replace(solution, warnings=tuple(warnings), seconds=clock.elapsed - started)


def _solve(lattice: Lattice, clock: Clock, start: Plan | None, cost_only: bool) -> Solution:
    if lacks_used_items(lattice) or certain_shortage(lattice):
        return Solution(lattice.problem, "infeasible", NAME)
    # With no table to show, the compiled search is quicker. With one source, a tie changes no total.
    is_search_quicker = cost_only and not lattice.can_remanufacture and engine.is_compiled()
    if not is_search_quicker and recursion_11.applies(lattice):
        with suppress(OutOfTime):  # the general method then gives a plan with its gap
            return recursion_11.Recursion11(lattice, clock).solution(with_ties=not cost_only)
    return solve_general(lattice, clock, start, tries_leftover=not cost_only)


def _rounding_warnings(lattice: Lattice) -> list[Diagnostic]:
    if not lattice.is_rounded:
        return []
    message = (
        f"Quantities were planned in steps of {float(lattice.unit):g}, "
        "with demand rounded up so that it is never left short."
    )
    return [Diagnostic.warning("rounded", message)]


def maximum_stock_warnings(problem: Problem) -> list[Diagnostic]:
    """One warning if the stock that is there already passes the maximum, and otherwise none."""
    if not rules.MAXIMUM_STOCK.is_in_force(problem):
        return []
    stocks, limits = stock_without_free_lots(problem), rules.MAXIMUM_STOCK.by_period(problem)
    noise = stock_noise(problem)
    over = [t for t, (stock, most) in enumerate(zip(stocks, limits, strict=True)) if stock > most + noise]
    if not over:
        return []
    first, others = over[0], ""
    if len(over) == 2:
        others = " One later period is over too."
    elif len(over) > 2:
        others = f" {len(over) - 1} later periods are over too."
    message = (
        f"{period_name(problem, first)} ends with {number_text(stocks[first])} in stock, above the Maximum "
        f"stock of {number_text(limits[first])}. "
        f"That cannot be helped, since it is on hand or already ordered.{others}"
    )
    return [Diagnostic.warning("above_maximum_stock", message)]
