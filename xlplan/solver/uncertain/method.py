"""From a problem with a forecast error to its solution."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xlplan.model import rules
from xlplan.model.problem import Problem
from xlplan.model.risk import ERRORS
from xlplan.model.solution import Solution
from xlplan.solver.audit import audit
from xlplan.solver.choose import maximum_stock_warnings, solve_problem
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain import messages
from xlplan.solver.uncertain.choices import plan_by
from xlplan.solver.uncertain.distributions import Floats, errors_of
from xlplan.solver.uncertain.figures import risk_of
from xlplan.solver.uncertain.fixed import FixedLots
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.service import best_policy

NAME = "Stochastic dynamic programming"

_TOO_SMALL_TO_SEE = 0.01  # an error up to this is lost between the grid's rows


def solve_uncertain(problem: Problem, clock: Clock) -> Solution:
    """The work is fixed by the input and not by the clock, so the same input gives the same plan."""
    started = clock.elapsed
    outlook = Outlook(problem)
    if outlook.lacks_used_items:  # for firm lots, which no policy can mend
        return replace(solve_problem(without_errors(problem), clock), problem=problem)
    if is_nearly_certain(problem):
        solution = _by_exact_search(outlook, clock)
    else:
        trial = best_policy(outlook)
        plan = plan_by(trial.quick.policy, trial.slow.policy)
        solution = Solution(problem, "estimated", NAME, (plan,), risk=risk_of(trial))
    return replace(checked(solution), seconds=clock.elapsed - started)


def checked(solution: Solution) -> Solution:
    """Audited, and with all that there is to say of it."""
    if solution.plan is None or solution.risk is None:
        return solution
    audit(solution.plan, is_late=True)
    warnings = (
        *maximum_stock_warnings(solution.problem),
        *messages.diagnostics(solution.plan, solution.risk),
    )
    message = messages.out_of_reach(solution.problem, solution.risk)
    return replace(solution, message=message, warnings=warnings)


def is_nearly_certain(problem: Problem) -> bool:
    return all(max(rule.by_period(problem)) <= _TOO_SMALL_TO_SEE for rule in ERRORS)


def without_errors(problem: Problem) -> Problem:
    return problem.replace(demand_error=None, returns_error=None, fill_rate=None)


def on_stocks(outlook: Outlook, floors: Floats) -> Problem:
    """The problem without errors, and with these safety stocks where they are above its own."""
    added = np.ceil(floors - 1e-6) if outlook.is_whole else floors
    stocks = np.maximum(outlook.floors, added)[: outlook.horizon]
    problem = without_errors(outlook.problem)
    return problem.replace(safety_stock=stocks.tolist()) if stocks.any() else problem


def _by_exact_search(outlook: Outlook, clock: Clock) -> Solution:
    problem = outlook.problem
    exact = solve_problem(on_stocks(outlook, small_floors(outlook)), clock)
    if exact.shown_plan is None:
        return replace(exact, problem=problem)
    plan = replace(exact.shown_plan, problem=problem)
    return Solution(
        problem, "estimated", exact.method, (plan,), risk=FixedLots(outlook, plan, outlook.leads[0]).risk()
    )


def small_floors(outlook: Outlook) -> Floats:
    """The stock at which each period by itself meets the fill rate. With small errors, mostly none."""
    floors = np.zeros(outlook.periods)
    target, lead = rules.FILL_RATE.of(outlook.problem), outlook.leads[0]
    for t in range(lead, outlook.horizon if target else 0):
        unseen = slice(t - lead, t + 1)
        deviation = float(np.linalg.norm(outlook.demand_deviation[unseen]))
        if deviation and outlook.demand[t]:
            levels = deviation * np.linspace(0, 5, 51)
            short = errors_of(outlook.demand[unseen].sum(), deviation, deviation / 8, False).excess(levels)
            floors[t] = levels[min(50, int(np.sum(short > (1 - target) * outlook.demand[t])))]
    return floors
