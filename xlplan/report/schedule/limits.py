"""The rules that `Check` tests. A new limit on a lot or a stock needs one entry in `LIMITS`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from xlplan.model import rules
from xlplan.model.plan import tidy
from xlplan.model.problem import Problem, allows_leftover, has_whole_lots, horizon, reman_capacities
from xlplan.model.rule_types import ByPeriod, Single, WholePeriods
from xlplan.model.stocks import stock_ceilings, stock_without_free_lots

OK = "ok"
SHORTAGE = "Shortage"
BELOW_SAFETY = "Below safety"
TOO_FEW_USED = "Too few used"

# For a problem and one of its suppliers: the limit in each period, with None where there is none.
Values = Callable[[Problem, str | None], Sequence[float | str | None]]


class Limit(NamedTuple):
    """`broken` is a formula that is true when the rule is broken.

    In it, {it} is the lot or the stock, {limit} the cell under `header`, and {noise} a rounding error.
    """

    word: str  # what `Check` then says
    on: Literal["stock", "reman", "order"]
    broken: str
    values: Values
    header: str | None = None  # None if the test needs no column; then it holds in all periods or in none
    holds_for_firm_lots: bool = False


def _by_period(rule: ByPeriod) -> Values:
    def values(problem: Problem, supplier: str | None) -> Sequence[float | None]:
        if not rule.is_in_force(problem, supplier):
            return ()
        return [None if value == rule.neutral else value for value in rule.by_period(problem, supplier)]

    return values


def _constant(rule: Single) -> Values:
    return lambda problem, supplier: [rule.of(problem, supplier) or None] * horizon(problem)


def _within(lead_time: WholePeriods) -> Values:
    def values(problem: Problem, supplier: str | None) -> Sequence[str | None]:
        periods = lead_time.of(problem, supplier)
        return ["yes" if t < periods else None for t in range(horizon(problem))]

    return values


def _reman_capacity(problem: Problem, _: str | None) -> Sequence[float | None]:
    return [None if most == rules.REMAN_CAPACITY.neutral else most for most in reman_capacities(problem)]


def _whole_lots(problem: Problem, _: str | None) -> Sequence[str]:
    return ["yes"] * horizon(problem) if has_whole_lots(problem) else ()


def _maximum_stock(problem: Problem, _: str | None) -> Sequence[float | None]:
    """Stock that is there already cannot be helped, so it raises the limit."""
    if not rules.MAXIMUM_STOCK.is_in_force(problem):
        return ()
    return [None if most == rules.MAXIMUM_STOCK.neutral else tidy(most) for most in stock_ceilings(problem)]


def _most_at_the_end(problem: Problem, _: str | None) -> Sequence[float | None]:
    """Without leftover: the last stock of a plan that supplies no more than is needed."""
    if allows_leftover(problem):
        return ()
    unsupplied = stock_without_free_lots(problem)
    levels = zip(rules.SAFETY_STOCK.by_period(problem), unsupplied, strict=True)
    needs = (safety - stock for safety, stock in levels)
    last_stock = unsupplied[-1] + max(0.0, *needs)
    return [*[None] * (len(unsupplied) - 1), round(last_stock, 9)]


_DIFFERS = "ABS({it}-{limit})>{noise}"
_ABOVE = "{it}>{limit}+{noise}"
_BELOW = "{it}<{limit}-{noise}"
_NOT_A_MULTIPLE = "ABS({it}-{limit}*ROUND({it}/{limit},0))>{noise}"
_NOT_WHOLE = "{it}<>INT({it})"

FIRM_REMAN = Limit(
    "Not the firm lot", "reman", _DIFFERS, rules.FIRM_REMAN.by_period, "Firm reman.", holds_for_firm_lots=True
)
FIRM_PURCHASE = Limit(
    "Not the firm lot",
    "order",
    _DIFFERS,
    rules.FIRM_PURCHASE.by_period,
    "Firm purchase",
    holds_for_firm_lots=True,
)
SAFETY_STOCK = Limit(BELOW_SAFETY, "stock", _BELOW, _by_period(rules.SAFETY_STOCK), "Safety stock")

# `Check` names the first that is broken.
LIMITS = (
    SAFETY_STOCK,
    FIRM_REMAN,
    FIRM_PURCHASE,
    Limit("Too soon", "reman", "{it}>0", _within(rules.REMAN_LEAD_TIME), "Within reman. lead time"),
    Limit("Too soon", "order", "{it}>0", _within(rules.LEAD_TIME), "Within lead time"),
    Limit(
        "Below minimum", "order", f"AND({{it}}>0,{_BELOW})", _by_period(rules.MINIMUM_ORDER), "Minimum order"
    ),
    Limit("Over capacity", "order", _ABOVE, _by_period(rules.PURCHASE_CAPACITY), "Purchase capacity"),
    Limit("Over capacity", "reman", _ABOVE, _reman_capacity, "Reman. capacity"),
    Limit("Not a multiple", "order", _NOT_A_MULTIPLE, _constant(rules.ORDER_MULTIPLE), "Order multiple"),
    Limit("Not a multiple", "reman", _NOT_A_MULTIPLE, _constant(rules.REMAN_MULTIPLE), "Reman. multiple"),
    Limit("Not whole", "order", _NOT_WHOLE, _whole_lots),
    Limit("Not whole", "reman", _NOT_WHOLE, _whole_lots),
    Limit("Above maximum", "stock", _ABOVE, _maximum_stock, "Maximum stock"),
    Limit("Left over", "stock", _ABOVE, _most_at_the_end, "Most left over"),
)
