"""What a group's plan is worth beside other ways to plan, and what other figures would do to it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from xlplan.analysis.outcome import Variant, Way
from xlplan.model import rules
from xlplan.model.checks import ProblemError
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance, Item
from xlplan.model.ledger import sum_of
from xlplan.model.link import Plans
from xlplan.model.lots import pieces_by_supplier
from xlplan.model.plan import Plan, tidy
from xlplan.model.problem import Problem, allows_leftover, supplier_names, without_discounts
from xlplan.model.shared import SharedCapacity
from xlplan.model.solution import Solution, SolverError, Status, worst_status
from xlplan.model.what_if import WhatIf
from xlplan.solver import heuristics
from xlplan.solver.clock import Clock
from xlplan.solver.general.method import NAME as SEARCH
from xlplan.solver.group import solve_group
from xlplan.solver.lattice import largest_least, surplus_reman_can_pay, to_lattice

# Linked items use all the time that they get, and a comparison is not worth a long wait.
_LINKED_COMPARISON_SHARE = 0.25  # of the time that the plan took
_LEAST_SECONDS_TO_COMPARE = 2.0
_COMPARING = "Comparing with other ways to plan"

Change = Callable[[Problem], Problem]


class Variants:
    """Solves variants of one solved group. They share the clock's time equally.

    In a long catalogue, the plan without discounts is only a good one: its proof would take as long as the
    real plan's, and changes the saving by next to nothing.
    """

    def __init__(self, solved: GroupSolution, clock: Clock, *, in_long_catalogue: bool = False) -> None:
        self._solved, self._clock = solved, clock
        is_searched = not solved.instance.links and solved.solutions[0].method == SEARCH
        self._may_skip_proof = in_long_catalogue and is_searched and clock.has_grace
        self._instance = solved.instance
        self._to_come = 0
        # Totals can be compared only over the same items, so those that are short stay out of them.
        planned = [place for place, solution in enumerate(solved.solutions) if solution.plan]
        self._counted = planned or list(range(len(solved.solutions)))

    def work_out(
        self, what_ifs: Sequence[WhatIf]
    ) -> tuple[tuple[tuple[Variant, ...], ...], dict[Way, Variant]]:
        """The what-ifs come first, since they were asked for."""
        # A way that plans on the bare forecast would look cheap only since its shortages are not counted.
        is_compared = self._solved.status != "estimated" and self._of_solved(self._solved).cost is not None
        changes = self._changes_that_matter() if is_compared else {}
        self._to_come = len(changes)
        return self.answers(what_ifs), self._comparisons(changes) if is_compared else {}

    def answers(self, what_ifs: Sequence[WhatIf]) -> tuple[tuple[Variant, ...], ...]:
        self._to_come += sum(len(what_if.values) for what_if in what_ifs)
        return tuple(tuple(self._what_if(each, value) for value in each.values) for each in what_ifs)

    def _what_if(self, what_if: WhatIf, value: float) -> Variant:
        try:
            return self._solve(partial(what_if.applied, value=value), _question_text(what_if, value))
        except ProblemError as error:
            flaw = error.flaws[0]
            message = f"{rules.BY_KEY[flaw.place.name].label} {flaw.message}"
            return Variant("error", message=_about(self._instance.items, message))

    def _changes_that_matter(self) -> dict[Way, Change]:
        """An optimal plan that does without something stays optimal when that is taken away."""
        plans = [self._solved.solutions[place].plans[0] for place in self._counted]
        changes: dict[Way, Change] = {}
        if any(any(plan.remanufacture) for plan in plans):
            changes[Way.BUYING_ONLY] = lambda problem: problem.replace(reman_capacity=0)
        if any(map(is_discounted, plans)):
            changes[Way.NO_DISCOUNT] = without_discounts
        is_settled = not self._instance.links and self._solved.solutions[0].is_best_with_leftover
        if not is_settled and any(_leftover_can_pay(plan.problem) for plan in plans):
            changes[Way.WITH_LEFTOVER] = lambda problem: problem.replace(allow_leftover=True)
        return changes

    def _comparisons(self, changes: dict[Way, Change]) -> dict[Way, Variant]:
        lattices = {place: to_lattice(self._instance.problems[place]) for place in self._counted}
        own = self._of_solved(self._solved)
        ways = {
            Way.LOT_FOR_LOT: self._instead({at: heuristics.lot_for_lot(it) for at, it in lattices.items()}),
            Way.SILVER_MEAL: self._instead({at: heuristics.silver_meal(it) for at, it in lattices.items()}),
            Way.BUYING_ONLY: own,
            Way.NO_DISCOUNT: own,
        }
        if self._solved.alone and not all(isinstance(link, SharedCapacity) for link in self._instance.links):
            ways[Way.APART] = self._instead(
                {place: self._solved.alone[place].plan for place in self._counted}
            )
        longest = math.inf
        if self._instance.links:
            longest = max(_LINKED_COMPARISON_SHARE * self._solved.seconds, _LEAST_SECONDS_TO_COMPARE)
        for way, change in changes.items():
            if way is Way.NO_DISCOUNT and self._may_skip_proof:
                # With no time, a search stops after its first dive.
                ways[way] = replace(self._solve(change, _COMPARING, 0.0, is_near=True), is_quick=True)
            else:
                ways[way] = self._solve(change, _COMPARING, longest, is_near=way is not Way.BUYING_ONLY)
        return ways

    def _instead(self, others: dict[int, Plan | None]) -> Variant:
        """These plans, made with no thought of the links, in place of the items' own."""
        if not all(others.values()):
            return Variant("infeasible")
        plans = [others.get(place, own) for place, own in enumerate(self._solved.plans)]
        breach = next((link.BREACH for link in self._instance.links if not link.allows(plans)), None)
        return self._figures("optimal", self._instance, plans, breach)

    def _solve(
        self, change: Change, question: str, longest: float = math.inf, is_near: bool = False
    ) -> Variant:
        """The problems are changed only if there is time. With `is_near`, the plan is a good start."""
        self._clock.say(question)
        seconds = self._clock.left / self._to_come
        self._to_come -= 1
        if seconds <= 0:
            return Variant("time_limit")
        problems = [change(problem) for problem in self._instance.problems]
        if problems == self._instance.problems:
            return self._of_solved(self._solved)
        like = self._solved if is_near or self._instance.links else None
        clock = Clock(
            min(seconds, longest), lambda _: self._clock.say(question), has_grace=self._clock.has_grace
        )
        try:
            solved = _solve_changed(self._instance.with_problems(problems), clock, like)
        except (ImportError, SolverError) as error:
            return Variant("error", message=str(error))
        return self._of_solved(solved)

    def _of_solved(self, solved: GroupSolution) -> Variant:
        for place in self._counted:
            solution = solved.solutions[place]
            if not solution.plan or solution.status == "infeasible":
                message = solution.message
                if message and message != solved.message:
                    message = _about([solved.instance.items[place]], message)
                return Variant(solution.status, message=message)
        status = worst_status(solved.solutions[place].status for place in self._counted)
        variant = self._figures(status, solved.instance, solved.plans)
        risks = [(each.risk.fill_rate, sum(each.problem.demand)) for each in solved.solutions if each.risk]
        if risks:
            missed = next((each.message for each in solved.solutions if each.risk and each.message), None)
            return replace(variant, cost=solved.expected_cost, fill_rates=tuple(risks), message=missed)
        return replace(variant, most_to_save=solved.most_to_save)

    def _figures(
        self, status: Status, instance: Instance, plans: Plans, breach: str | None = None
    ) -> Variant:
        counted = {place: plan for place in self._counted if (plan := plans[place])}
        links = sum_of(line for link in instance.links for line in link.lines(plans))
        return Variant(
            status,
            tidy(math.fsum(plan.total_cost for plan in counted.values()) + links),
            tuple(counted[place].total_cost if place in counted else None for place in range(len(plans))),
            remanufactured=tidy(sum(sum(plan.remanufacture) for plan in counted.values())),
            bought=tidy(sum(sum(plan.purchase) for plan in counted.values())),
            breach=breach,
        )


def _solve_changed(instance: Instance, clock: Clock, like: GroupSolution | None) -> GroupSolution:
    """Other figures may undo a link, as a shipment cost of 0 does. Its items are then solved apart."""
    groups = instance.groups()
    if len(groups) == 1:
        return solve_group(instance, clock, like, cost_only=True)
    solutions: dict[int, Solution] = {}
    for done, places in enumerate(groups):
        solved = solve_group(instance.only(places), clock.share(len(groups) - done), cost_only=True)
        solutions.update(zip(places, solved.solutions, strict=True))
    in_order = tuple(solutions[place] for place in sorted(solutions))
    return GroupSolution(instance, in_order, worst_status(each.status for each in in_order))


def _about(items: Sequence[Item], message: str) -> str:
    """With the item's name before it, if it is about one that has a name."""
    return f"{items[0].name}: {message}" if len(items) == 1 and items[0].name is not None else message


def _question_text(what_if: WhatIf, value: float) -> str:
    """Such as "What if Demand is 110%"."""
    return f"What if {what_if.label} is {value:g}{'%' if what_if.in_percent else ''}"


def is_discounted(plan: Plan) -> bool:
    """Whether any order pays less than its supplier's full price."""
    for supplier, paid in zip(supplier_names(plan.problem), plan.supplier_prices, strict=True):
        full_prices = rules.PRICE.by_period(plan.problem, supplier)
        if any(price not in (None, full) for price, full in zip(paid, full_prices, strict=True)):
            return True
    return False


def _leftover_can_pay(problem: Problem) -> bool:
    if allows_leftover(problem):
        return False
    has_break_or_minimum = any(largest_least(pieces) > 0 for pieces in pieces_by_supplier(problem))
    return has_break_or_minimum or surplus_reman_can_pay(problem)
