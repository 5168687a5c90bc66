"""The working behind a solution: by which recursion, and how much of it."""

from __future__ import annotations

import math

from xlplan.model import rules
from xlplan.model.plan import Plan
from xlplan.model.shipments import has_shipping
from xlplan.model.solution import Solution
from xlplan.model.working import SequenceNetwork, Step, Working, optimal_steps
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import to_lattice
from xlplan.solver.lee import network, recursion_7, recursion_11
from xlplan.solver.lee.chain import own_steps
from xlplan.solver.lee.recursion_11 import Recursion11
from xlplan.solver.lee.theorems import voiding_rules

MOST_PERIODS_IN_FULL = 120

_OWN_ONLY = "so only the plan's own sequences are shown."
_TOO_MANY_ROWS = f"The full tables of so many items would be too long to read, {_OWN_ONLY}"
_ON_THE_FORECAST = (
    "With a forecast error the paper's recursions do not choose the lots. The rows are the plan's own "
    "sequences, with what they cost if the forecast comes true; they prove nothing."
)
_OFF_THE_PLAN = "From stocks that the plan never has, only the row that attains f_u is shown."
_TOO_LONG = f"Past {MOST_PERIODS_IN_FULL} periods, only the row that attains each f_u is shown."


def working_of(
    solution: Solution,
    *,
    items: int = 1,
    brief: bool = False,
    with_network: bool = False,
    pair: tuple[int, int] | None = None,
) -> Working | None:
    """The tables behind the plan, or else behind the catch-up plan, of one of so many `items`.

    With `brief`, only the plan's own steps. `pair` is the (u, v) whose network is wanted.
    """
    plan = solution.plan or solution.catch_up
    if plan is None:
        return None
    if solution.risk:
        return Working(own_steps(plan), _ON_THE_FORECAST)
    if rules.SHARED_CAPACITY.is_in_force(solution.problem):
        voiding = (*voiding_rules(solution.problem), "a shared capacity")
        return Working(own_steps(plan), voiding_rules=voiding)
    if has_shipping(solution.problem):
        return Working(own_steps(plan), voiding_rules=(*voiding_rules(solution.problem), "shared shipments"))
    if solution.method == recursion_11.NAME:
        return _by_recursion_11(solution, brief, with_network, pair)
    if voiding := tuple(voiding_rules(solution.problem)):
        return Working(own_steps(plan), voiding_rules=voiding)
    if solution.status != "optimal":
        return Working(own_steps(plan), f"The search stopped before a proof, {_OWN_ONLY}")
    if brief:
        return Working(own_steps(plan), _TOO_MANY_ROWS)
    return _by_recursion_7(plan, items)


def _by_recursion_7(plan: Plan, items: int) -> Working:
    periods = len(plan.remanufacture)
    if periods > recursion_7.MOST_PERIODS:
        note = f"Recursion (7) is worked in full only up to {recursion_7.MOST_PERIODS} periods, {_OWN_ONLY}"
        return Working(own_steps(plan), note)
    lattice, most_states = to_lattice(plan.problem), recursion_7.most_states(periods, items)
    if recursion_7.states(lattice) > most_states:
        note = f"Recursion (7) would need more than {most_states:,} pairs of stocks in a period, {_OWN_ONLY}"
        return Working(own_steps(plan), note)
    in_full = items == 1 and periods <= recursion_7.MOST_PERIODS_IN_FULL
    steps = tuple(recursion_7.Recursion7(lattice).steps(plan, in_full))
    return Working(steps, "" if in_full else _OFF_THE_PLAN)


def _by_recursion_11(
    solution: Solution, brief: bool, with_network: bool, pair: tuple[int, int] | None
) -> Working:
    recursion = solution.recursion
    if not isinstance(recursion, Recursion11):  # it was dropped to save memory
        recursion = Recursion11(to_lattice(solution.problem), Clock(math.inf))
    if brief:
        steps, note = recursion.own_steps(), _TOO_MANY_ROWS
    elif recursion.lattice.horizon > MOST_PERIODS_IN_FULL:
        steps, note = recursion.best_steps(), _TOO_LONG
    else:
        steps, note = recursion.all_steps(), ""
    figure = _network(recursion, steps, pair) if with_network else None
    return Working(
        tuple(steps), note, recursion.constant(), figure, constant_terms=recursion.constant_terms()
    )


def _network(recursion: Recursion11, steps: list[Step], pair: tuple[int, int] | None) -> SequenceNetwork:
    """Unless the user chose a pair: the longest sequence of an optimal plan that can be drawn whole."""
    note = ""
    if pair:
        u, v = pair
        if 0 <= u < v <= recursion.lattice.horizon:
            recursion.complete([u])
            return network.sequence_network(recursion.sequences, u, v)
        note = f"There is no pair u = {u}, v = {v} in this plan, so another is shown."
    optimal = optimal_steps(steps)
    drawable = [step for step in optimal if step.v - step.u <= network.MOST_PERIODS]
    longest = max(drawable or optimal, key=lambda step: step.v - step.u)
    return network.sequence_network(recursion.sequences, longest.u, longest.v, note)
