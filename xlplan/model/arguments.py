"""Convert a new problem's arguments, and check that they agree with each other."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from xlplan.model import rules
from xlplan.model.checks import Checker, Flaw, ProblemError, is_gap, is_sequence
from xlplan.model.diagnostic import Argument
from xlplan.model.rule_types import ByPeriod, CostSteps, FrozenMapping, Rule, Single
from xlplan.model.rules import Arguments

_NUMBERS = [rule for rule in rules.ALL if rule not in rules.TABLES]


def convert_arguments(problem: Arguments) -> None:
    """Replace each argument by plain floats and tuples. Raises `ProblemError` with every flaw."""
    arguments = vars(problem)  # the way into a frozen dataclass
    demand = tuple(problem.demand) if is_sequence(problem.demand) else ()
    if not demand:
        complaint = f"is {problem.demand!r}; it must have a number for each period."
        raise ProblemError([Flaw.at(Argument("demand"), complaint)])
    arguments["demand"] = demand
    checker = Checker(len(demand))
    for rule in _NUMBERS:
        arguments[rule.key] = rule.convert(arguments[rule.key], checker)
    for table in (rules.REMAN_TIERS, rules.PRICE_BREAKS):
        first_cost = _lowest(arguments[table.base.key])
        arguments[table.key] = table.convert(arguments[table.key], checker, first_cost) or None
    arguments["suppliers"] = _convert_suppliers(problem, checker)
    if problem.periods is not None:
        labels = tuple(problem.periods) if is_sequence(problem.periods) else ()
        if len(labels) != len(demand):
            checker.complain("periods", f"has {len(labels)} labels; it must have {len(demand)}.")
        arguments["periods"] = labels

    _check_required(problem, checker)
    _check_discount(problem, checker)
    _check_multiple(problem, checker, rules.ORDER_MULTIPLE, rules.PURCHASE_CAPACITY)
    _check_multiple(problem, checker, rules.REMAN_MULTIPLE, rules.REMAN_CAPACITY)
    _check_errors(problem, checker)
    if checker.flaws:
        raise ProblemError(dict.fromkeys(checker.flaws))


def _lowest(cost: float | tuple[float | None, ...] | None) -> float:
    costs = cost if isinstance(cost, tuple) else (cost,)
    return min((each for each in costs if each is not None), default=math.inf)


def _convert_suppliers(problem: Arguments, checker: Checker) -> FrozenMapping[Any] | None:
    given: Any = problem.suppliers
    if given is None:
        return None
    if not isinstance(given, Mapping) or not all(isinstance(terms, Mapping) for terms in given.values()):
        example = {"North": {"price": 7}}
        checker.complain("suppliers", f"is {given!r}; it must give each one's terms, as in {example}.")
        return None
    suppliers = {}
    for name, terms in given.items():
        if isinstance(name, str) and name.strip():
            suppliers[name] = _convert_terms(problem, terms, checker.for_supplier(name))
        else:
            checker.complain("suppliers", f"has the name {name!r}; a supplier's name must be text.")
    return FrozenMapping(suppliers) or None


def _convert_terms(problem: Arguments, given: Mapping[str, Any], checker: Checker) -> FrozenMapping[Any]:
    """One supplier's own terms. Blanks are dropped, since they take the item's values."""
    known = [rule.key for rule in rules.SUPPLIER_TERMS]
    for key in given:
        if key not in known:
            checker.complain(key, f"is not one of a supplier's terms, which are {', '.join(known)}.")
    terms: dict[str, Any] = {}
    for rule in rules.SUPPLIER_TERMS:
        value = given.get(rule.key)
        if is_gap(value):
            continue
        if isinstance(rule, CostSteps):
            first_cost = _lowest(terms.get(rule.base.key, rule.base.entered(problem)))
            terms[rule.key] = rule.convert(value, checker, first_cost)
        else:
            terms[rule.key] = rule.convert(value, checker)
    return FrozenMapping(terms)


def _check_required(problem: Arguments, checker: Checker) -> None:
    for rule in rules.ALWAYS_NEEDED:
        if rule.entered(problem) is not None:
            continue
        if rule.per_supplier and problem.suppliers:
            for supplier in problem.suppliers:
                _check_given(rule, rule.entered(problem, supplier), checker.for_supplier(supplier))
        else:
            _check_given(rule, None, checker)
    missing = [rule for rule in rules.NEEDED_WITH_USED_ITEMS if rule.entered(problem) is None]
    if not missing:
        return
    used = (problem.opening_used, *rules.RETURNS.by_period(problem), *rules.FIRM_REMAN.by_period(problem))
    if any(amount is not None and amount > 0 for amount in used):
        for rule in missing:
            checker.miss(rule.key, "with used items it must be a number (0 is fine).")


def _check_given(rule: Rule, value: object, checker: Checker) -> None:
    advice = "give a number (0 is fine)."
    if value is None:
        checker.miss(rule.key, advice)
    elif isinstance(value, tuple) and None in value:
        checker.miss(rule.key, advice, value.index(None))


def _check_discount(problem: Arguments, checker: Checker) -> None:
    if problem.discount_price is None and problem.discount_quantity is None:
        return
    prices = rules.PRICE.by_period(problem)
    discounts = rules.DISCOUNT_PRICE.by_period(problem)
    quantities = rules.DISCOUNT_QUANTITY.by_period(problem)
    for period, (price, discount, quantity) in enumerate(zip(prices, discounts, quantities, strict=True)):
        has_price, has_quantity = discount != math.inf, quantity != math.inf
        if not has_price and not has_quantity:
            continue
        report = checker.complain
        if problem.price_breaks:
            rule = rules.DISCOUNT_PRICE if has_price else rules.DISCOUNT_QUANTITY
            complaint = "is given as well as price breaks; give one or the other."
        elif not has_price:
            report, rule, complaint = (
                checker.miss,
                rules.DISCOUNT_PRICE,
                "give it with the discount quantity.",
            )
        elif not has_quantity:
            report, rule, complaint = (
                checker.miss,
                rules.DISCOUNT_QUANTITY,
                "give it with the discount price.",
            )
        elif discount > price and problem.price is not None:
            rule = rules.DISCOUNT_PRICE
            complaint = f"is {discount:.12g}; it must be at most the unit price, {price:.12g}."
        else:
            continue
        report(rule.key, complaint, period if isinstance(rule.entered(problem), tuple) else None)


def _check_multiple(problem: Arguments, checker: Checker, multiple: Single, capacity: ByPeriod) -> None:
    """A multiple must fit somewhere. A capacity of 0 closes a period on purpose, and is no fault."""
    suppliers = problem.suppliers or {}
    with_own = [name for name, terms in suppliers.items() if multiple.key in terms]
    others: list[Any] = [name for name in suppliers or (None,) if name not in with_own]
    users_of: dict[str | None, list[Any]] = {None: others, **{name: [name] for name in with_own}}
    for owner, users in users_of.items():
        if not (size := multiple.of(problem, owner)):
            continue
        capacities = [most for supplier in users for most in capacity.by_period(problem, supplier)]
        if any(capacities) and all(most < size for most in capacities):
            complaint = f"is {size:.12g}; it must be at most the {capacity.label}, {max(capacities):.12g}."
            checker.for_supplier(owner).complain(multiple.key, complaint)


def _check_errors(problem: Arguments, checker: Checker) -> None:
    """An error needs something that says how much a shortage matters."""
    backlog_costs = rules.BACKLOG_COST.by_period(problem)
    if problem.fill_rate is not None or any(0 < cost < math.inf for cost in backlog_costs):
        return
    for rule in (rules.DEMAND_ERROR, rules.RETURNS_ERROR):
        if any(error > 0 for error in rule.by_period(problem)):
            checker.complain(
                rule.key, "needs a target; add a Fill rate, such as 95%, or a Backlog cost above 0."
            )
            return
