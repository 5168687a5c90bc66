"""Why there is no plan: the first period that cannot be met, by how much, and the rule behind it."""

from __future__ import annotations

from collections.abc import Iterable

from xlplan.model import rules
from xlplan.model.notation import number_text, period_name
from xlplan.model.plan import stock_noise
from xlplan.model.problem import rules_in_force, with_values
from xlplan.model.rule_types import Rule
from xlplan.solver.clock import Clock, OutOfTime
from xlplan.solver.general.passes import OutOfMemory
from xlplan.solver.lattice import Lattice, to_lattice
from xlplan.solver.shortage import can_meet, certain_shortage, first_shortage, lacks_used_items

# These only supply goods or set costs. Any other rule, such as a new one, may be why there is no plan.
_NEVER_THE_CAUSE = {*rules.FLOWS, *rules.ONLY_COUNTED, *rules.SHARED, rules.ALLOW_LEFTOVER} - {
    rules.REMAN_YIELD
}
_NAMED_FIRST = (rules.LEAD_TIME, rules.PURCHASE_CAPACITY, rules.MINIMUM_ORDER, rules.REMAN_CAPACITY)

_NO_EXACT_FIT = (
    "The cause is Minimum order quantity: every way to cover it leaves finished stock at the end. "
    "Set Allow leftover to yes, or lower the minimum."
)


def why_infeasible(lattice: Lattice, clock: Clock) -> str:
    """The message for a problem that is known to have no plan."""
    if lacks_used_items(lattice):
        return _firm_lots_lack_used_items(lattice)
    try:
        shortage = first_shortage(lattice, clock)
    except (OutOfTime, OutOfMemory):
        shortage = certain_shortage(lattice)
    if shortage is None:
        return f"No plan meets every period. {_possible_causes(lattice)}"
    try:
        cause = _cause(lattice, shortage.period, clock)
    except (OutOfTime, OutOfMemory):
        cause = _possible_causes(lattice)
    if rules.PURCHASE_CAPACITY.label in cause and _has_closed_supplier(lattice):
        cause += " A supplier that is closed, or has no valid terms, has a capacity of 0."
    period = period_name(lattice.problem, shortage.period)
    return f"{period} cannot be met: it is short by {number_text(lattice.quantity(shortage.units))}. {cause}"


def _has_closed_supplier(lattice: Lattice) -> bool:
    problem = lattice.problem
    return any(0 in rules.PURCHASE_CAPACITY.by_period(problem, name) for name in problem.suppliers or ())


def _firm_lots_lack_used_items(lattice: Lattice) -> str:
    problem, nothing = lattice.problem, [0] * lattice.horizon
    firm_only = lattice.plan(nothing, *(nothing for _ in lattice.suppliers))
    used_stock, noise = firm_only.used_stock, stock_noise(problem)
    start = next((t for t, stock in enumerate(used_stock) if stock < -noise), 0)
    period = period_name(problem, min(start + problem.reman_lead_time, lattice.horizon - 1))
    return (
        f"{period} cannot be met: its used items are short by {number_text(-used_stock[start])}. "
        f"The cause is {rules.FIRM_REMAN.label}; lower it, or add opening used stock or returns."
    )


def _suspects(lattice: Lattice) -> list[Rule]:
    """Only rules that are set to something."""
    in_force = [rule for rule in rules_in_force(lattice.problem) if rule not in _NEVER_THE_CAUSE]
    first: list[Rule] = [rule for rule in _NAMED_FIRST if rule in in_force]
    return first + [rule for rule in in_force if rule not in first]


def _cause(lattice: Lattice, period: int, clock: Clock) -> str:
    """Lift the rules in turn, and see whether the period can then be met."""
    problem, suspects = lattice.problem, _suspects(lattice)

    def is_met_without(lifted: Iterable[Rule]) -> bool:
        eased = with_values(problem, dict.fromkeys(lifted))
        return can_meet(to_lattice(eased), period, clock)

    has_exact_total = rules.MINIMUM_ORDER in suspects and not lattice.allows_leftover
    if has_exact_total and can_meet(to_lattice(problem.replace(allow_leftover=True)), period, clock):
        return _NO_EXACT_FIT
    enough_alone = [rule for rule in suspects if is_met_without([rule])]
    if len(enough_alone) == 1:
        return f"The cause is {enough_alone[0].label}; ease it, or add opening stock or a scheduled receipt."
    if enough_alone:
        return f"The cause is {_together(enough_alone)}; easing one of them is enough for this period."
    culprits = suspects
    for rule in reversed(suspects):
        others = [other for other in culprits if other is not rule]
        if is_met_without(others):
            culprits = others
    return f"The cause is {_together(culprits)}; easing one of them alone is not enough."


def _possible_causes(lattice: Lattice) -> str:
    labels = ", ".join(rule.label for rule in _suspects(lattice))
    return f"The search reached its limit before it found the cause, which is among: {labels}."


def _together(causes: Iterable[Rule]) -> str:
    return " together with ".join(rule.label for rule in causes)
