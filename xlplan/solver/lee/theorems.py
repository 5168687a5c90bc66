"""When the paper's theorems hold."""

from __future__ import annotations

from xlplan.model import rules
from xlplan.model.problem import Problem, rules_in_force
from xlplan.model.rule_types import Method

# The rules that the paper's methods can handle. Any other, such as a new one, is refused.
# Shared capacity is no rule of an item that is planned alone.
MODEL_P = rules.handled_by(Method.PAPER) | set(rules.SHARED)


def voiding_rules(problem: Problem) -> list[str]:
    """The planner's rules that take this problem outside model (P), in a planner's words."""
    phrases = []
    for rule in rules_in_force(problem):
        if rule is rules.PRICE_BREAKS:  # one break is the paper's discount
            if sum(quantity > 0 for quantity, _ in rules.PRICE_BREAKS.of(problem)) > 1:
                phrases.append("several price breaks")
        elif rule is rules.REMAN_CAPACITY and not any(rules.REMAN_CAPACITY.by_period(problem)):
            continue  # no remanufacturing at all is the paper's case without returns
        elif rule not in MODEL_P:
            phrases.append(rule.phrase or rule.label.lower())
    return phrases
