"""The data of model (P), with a planner's optional rules."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from xlplan.model import rules
from xlplan.model.arguments import convert_arguments
from xlplan.model.rule_types import Measure, Rule, Series


@dataclass(frozen=True, kw_only=True)
class Problem(rules.Arguments):
    """One item's demand, returns, costs and rules.

    In the paper's symbols: `demand` is D and `returns` r; `reman_setup`, `reman_unit_cost` and
    `reman_tiers` make up R; `purchase_setup` is K, `price` p1, `discount_price` p2 and
    `discount_quantity` Q; `used_holding` is h and `finished_holding` H.

    An argument that can change over time takes one number or one for each period. Where a period may be
    without it, None or NaN stands for that period. Wrong arguments raise `ProblemError`.
    """

    def __post_init__(self) -> None:
        convert_arguments(self)

    def replace(self, **changes: Any) -> Problem:
        """A copy with some arguments changed."""
        return dataclasses.replace(self, **changes)

    @cached_property
    def _has_whole_quantities(self) -> bool:
        return not any(quantity % 1 for quantity in _quantities_entered(self) if quantity)


# Functions, not methods, so that they are no part of the public interface.


def horizon(problem: Problem) -> int:
    """The number of periods, T."""
    return len(rules.DEMAND.by_period(problem))


def period_labels(problem: Problem) -> tuple[Any, ...]:
    return tuple(problem.periods or range(1, horizon(problem) + 1))


def supplier_names(problem: Problem) -> tuple[str | None, ...]:
    """An item without suppliers buys from one that has no name."""
    return tuple(problem.suppliers or (None,))


def has_used_items(problem: Problem) -> bool:
    """Whether any are on hand, come back, or are in a firm lot."""
    if problem.opening_used > 0:
        return True
    return any(rules.RETURNS.by_period(problem)) or any(rules.FIRM_REMAN.by_period(problem))


def rules_in_force(problem: Problem) -> list[Rule]:
    """The rules that are set to something, for the item or for one of its suppliers."""
    return [rule for rule in rules.ALL if is_in_force(rule, problem)]


def is_in_force(rule: Rule, problem: Problem) -> bool:
    """For the item, or for one of its suppliers."""
    if rule.per_supplier and problem.suppliers:
        return any(rule.is_in_force(problem, supplier) for supplier in problem.suppliers)
    return rule.entered(problem) is not None and rule.is_in_force(problem)


def booking_lag(problem: Problem) -> int:
    """How many periods before it arrives a remanufacturing lot takes its bench time and its capacity."""
    return problem.reman_lead_time if rules.WORK_BOOKED.is_in_force(problem) else 0


def reman_capacities(problem: Problem) -> Series:
    """The most used items in the lot that arrives in each period."""
    capacities = rules.REMAN_CAPACITY.by_period(problem)
    lag = min(booking_lag(problem), len(capacities))
    return ((math.inf,) * lag + capacities)[: len(capacities)]


def allows_leftover(problem: Problem) -> bool:
    """Whether more may be supplied than is needed: by choice, or since an exact fit would be luck."""
    return any(is_in_force(rule, problem) for rule in rules.ALLOWING_LEFTOVER)


def has_whole_lots(problem: Problem) -> bool:
    """Whether lots must be whole. Unless Whole units says, they must when all quantities entered are."""
    answer = rules.WHOLE_UNITS.of(problem)
    if answer is not None:
        return answer
    return problem._has_whole_quantities


def with_values(problem: Problem, values: Mapping[Rule, Any]) -> Problem:
    """A copy in which each of these rules has this value, for the item and all its suppliers. None lifts it.

    Nothing else changes: leftover stays allowed if it was, and so do fractions.
    """
    changes = {rule.key: value for rule, value in values.items()}
    suppliers = {
        name: {key: value for key, value in terms.items() if key not in changes}
        for name, terms in (problem.suppliers or {}).items()
    }
    changed = problem.replace(**{"suppliers": suppliers, **changes})
    if allows_leftover(problem) and not allows_leftover(changed):
        changed = changed.replace(allow_leftover=True)
    # Without a yield, whole data have a whole optimum anyway.
    if rules.REMAN_YIELD.is_in_force(changed) and has_whole_lots(changed) and not has_whole_lots(problem):
        changed = changed.replace(whole_units=False)
    return changed


def without_discounts(problem: Problem) -> Problem:
    """The same problem with no discount and no price breaks, for the item or for any supplier."""
    return with_values(problem, dict.fromkeys(rules.DISCOUNTS))


def free_of_cost(problem: Problem) -> Problem:
    """The same rules with nothing to pay, so that any plan that obeys them is optimal."""
    dropped = dict.fromkeys([*rules.DISCOUNTS, rules.REMAN_TIERS])
    zeros: dict[Rule, float] = dict.fromkeys([*rules.ALWAYS_NEEDED, *rules.NEEDED_WITH_USED_ITEMS], 0)
    return with_values(problem, {**dropped, **zeros})


_QUANTITIES = [rule for rule in rules.ALL if rule.measure in (Measure.QUANTITY, Measure.QUANTITY_A_PERIOD)]


def _quantities_entered(problem: Problem) -> set[float | None]:
    quantities: set[float | None] = set()
    for supplier in (None, *(problem.suppliers or ())):
        for rule in _QUANTITIES:
            value = rule.entered(problem, supplier)
            if isinstance(value, tuple):
                quantities.update(value)
            else:
                quantities.add(value)
        for table in (rules.PRICE_BREAKS, rules.REMAN_TIERS):
            quantities.update(quantity for quantity, _ in table.of(problem, supplier))
    return quantities
