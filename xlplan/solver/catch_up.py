"""For a problem that cannot be met in time: the cheapest plan among those that are short by least."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from xlplan.model import rules
from xlplan.model.checks import LARGEST_VALUE
from xlplan.model.plan import Plan, stock_noise
from xlplan.model.problem import Problem, free_of_cost, horizon, reman_capacities
from xlplan.model.rule_types import ByPeriod, FirmLots, Rule, StepsByPeriod, WholePeriods
from xlplan.solver.audit import audit
from xlplan.solver.clock import Clock
from xlplan.solver.general.method import solve_general
from xlplan.solver.heuristics import late_lot_for_lot
from xlplan.solver.lattice import Lattice, to_lattice
from xlplan.solver.shortage import lacks_used_items, supply_bounds

_FIRST_PENALTY = 10  # times what a unit costs
_PENALTY_GROWTH = 30  # each try is a whole search, so there should be few
_MAY_BE_SHORT_BY_LESS = "The search reached its limit. Another catch-up plan may be short by less."


class CatchUp(NamedTuple):
    plan: Plan | None
    warning: str | None = None  # why it is not proven


def catch_up(lattice: Lattice, clock: Clock) -> CatchUp:
    """There is no plan if the firm lots lack used items, since being late does not mend that."""
    if lacks_used_items(lattice):
        return CatchUp(None)
    # As a rule, one plan can give every period the most that it could have. No plan is then short by less.
    lowered = np.array(list(accumulate(reachable_targets(lattice), max, initial=0))[1:], dtype=np.int64)
    solution = solve_general(replace(lattice, needed=lowered), clock)
    if solution.status == "infeasible":
        return _by_penalty(lattice, clock)
    if solution.plan is None:
        return _by_rule_of_thumb(lattice)
    audit(solution.plan, solution.method_cost, is_late=True, rounding=lattice.rounding)
    if solution.status == "optimal":
        return CatchUp(solution.plan)
    return CatchUp(solution.plan, f"Catch-up plan: {solution.warnings[0]}")


def reachable_targets(lattice: Lattice) -> list[int]:
    """For each period, the supply so far at which it is not short, or else one that no plan passes."""
    return list(map(min, _targets(lattice), supply_bounds(lattice)))


def _targets(lattice: Lattice) -> list[int]:
    """For each period, the supply so far at which it is not short."""
    safety_stock = rules.SAFETY_STOCK.by_period(lattice.problem)
    targets, needed_before = [], 0
    for needed, demanded, safety in zip(
        lattice.needed.tolist(), lattice.demanded.tolist(), safety_stock, strict=True
    ):
        if needed > needed_before:
            targets.append(needed)  # the same figure, as the lattice has rounded it
        else:
            targets.append(min(demanded + lattice.units(safety), lattice.total))
        needed_before = needed
    return targets


def _by_rule_of_thumb(lattice: Lattice) -> CatchUp:
    plan = late_lot_for_lot(lattice)
    if plan:
        audit(plan, is_late=True, rounding=lattice.rounding)
    return CatchUp(plan, _MAY_BE_SHORT_BY_LESS)


def _by_penalty(lattice: Lattice, clock: Clock) -> CatchUp:
    """Where lots do not fit under a limit, covering one period may leave another short.

    So find the least shortage with all else free. Then charge for shortage beside the real costs, and
    raise that charge until the cheapest plan is short by no more.
    """
    problem = lattice.problem
    first_half = Clock(clock.left / 2, has_grace=clock.has_grace)
    best, is_least = _solve_with_penalty(free_of_cost(problem).replace(backlog_cost=None), 1.0, first_half)
    if best is None:
        return _by_rule_of_thumb(lattice)
    best = replace(best, problem=problem)  # the same lots, at their real costs
    warning = None if is_least else _MAY_BE_SHORT_BY_LESS

    least_short = math.fsum(best.short) + stock_noise(problem) * horizon(problem)
    penalty = _first_penalty(best)
    while penalty <= LARGEST_VALUE:
        plan, is_proven = _solve_with_penalty(problem, penalty, clock)
        if plan and math.fsum(plan.short) <= least_short:
            if is_proven:
                return CatchUp(plan, warning)
            best = min(best, plan, key=lambda each: each.total_cost)
        if not is_proven:
            break
        penalty *= _PENALTY_GROWTH
    return CatchUp(best, warning or "The search reached its limit. A cheaper catch-up plan may exist.")


def _first_penalty(plan: Plan) -> float:
    """A few times what a unit costs in this plan. A larger charge than is needed slows the search."""
    units = math.fsum(plan.remanufacture + plan.purchase) + math.fsum(plan.short)
    return min(max(_FIRST_PENALTY * plan.total_cost / (units or 1), 1.0), LARGEST_VALUE)


def _solve_with_penalty(problem: Problem, penalty: float, clock: Clock) -> tuple[Plan | None, bool]:
    """The cheapest plan if each unit short costs `penalty` a period, and whether that is proven."""
    lattice = to_lattice(_with_check_periods(problem, penalty))
    solution = solve_general(lattice, clock)
    if (found := solution.plan) is None:
        return None, False
    audit(found, solution.method_cost, rounding=lattice.rounding)
    real = slice(0, -1, 2)
    plan = Plan(problem, found.remanufacture[real], tuple(lots[real] for lots in found.purchases))
    audit(plan, is_late=True, rounding=lattice.rounding)
    return plan, solution.status == "optimal"


def _with_check_periods(problem: Problem, penalty: float) -> Problem:
    """The same problem with shortage as a cost, in a form that the search can take.

    After each period comes one in which nothing can be made, bought or charged for. It only takes the
    safety stock out, at `penalty` for each unit that is not there, and the next period receives it back.
    One last period receives enough to clear whatever is still owed.
    """
    periods = horizon(problem)
    safety_stock = rules.SAFETY_STOCK.by_period(problem)
    in_checks: dict[Rule, float | None] = {
        rules.RETURNS: 0,
        rules.RECEIPTS: 0,
        rules.USED_HOLDING: 0,
        rules.FINISHED_HOLDING: 0,
        rules.PURCHASE_CAPACITY: 0,
        rules.REMAN_CAPACITY: 0,
        rules.MAXIMUM_STOCK: None,
        rules.FIRM_PURCHASE: None,
        rules.FIRM_REMAN: None,
    }

    def stretched(rule: Rule, value: Any) -> Any:
        if isinstance(rule, WholePeriods):
            return min(2 * value, 2 * periods + 1)
        if isinstance(value, StepsByPeriod):
            return _alternate(value, value, value[-1])
        if rule in in_checks:
            real = value if isinstance(value, tuple) else (value,) * periods
            return _alternate(real, [in_checks[rule]] * periods, in_checks[rule])
        if isinstance(rule, ByPeriod | FirmLots) and isinstance(value, tuple):
            return _alternate(value, value, value[-1])
        return value

    changes = {rule.key: stretched(rule, rule.entered(problem)) for rule in rules.ALL}
    for rule in (rules.RETURNS, rules.USED_HOLDING):  # which may be absent, but may not have gaps
        changes[rule.key] = stretched(rule, rule.by_period(problem))
    capacities = tuple(None if most == math.inf else most for most in reman_capacities(problem))
    changes["reman_capacity"], changes["work_booked"] = stretched(rules.REMAN_CAPACITY, capacities), None
    changes["suppliers"] = {
        name: {key: stretched(rules.BY_KEY[key], value) for key, value in terms.items()}
        for name, terms in (problem.suppliers or {}).items()
    }
    given_back = (0.0, *safety_stock[:-1])
    receipts = map(sum, zip(rules.RECEIPTS.by_period(problem), given_back, strict=True))
    backlog_costs = [cost if cost < math.inf else 0 for cost in rules.BACKLOG_COST.by_period(problem)]
    enough = math.ceil(math.fsum(problem.demand) + max(safety_stock))
    changes["demand"] = _alternate(problem.demand, safety_stock, 0)
    changes["receipts"] = _alternate(receipts, [0] * periods, enough)
    changes["backlog_cost"] = _alternate(backlog_costs, [penalty] * periods, None)
    changes["safety_stock"] = None
    return Problem(**changes)


def _alternate(real: Iterable[Any], checks: Iterable[Any], last: Any) -> list[Any]:
    return [value for pair in zip(real, checks, strict=True) for value in pair] + [last]
