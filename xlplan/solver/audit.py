"""Test a plan against every rule, and its cost against the figure of the method that found it.

Nothing here uses the pieces or the lattice, so a mistake in them cannot hide itself.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import accumulate

from xlplan.model import rules
from xlplan.model.plan import Plan, stock_noise
from xlplan.model.problem import allows_leftover, has_whole_lots, horizon, rules_in_force, supplier_names
from xlplan.model.rule_types import FirmLots, Rule, Series
from xlplan.model.solution import SolverError

_LAST_DIGITS = 1e-12  # of a lot, which may have been divided by a yield
_SUM_NOISE = 1e-15  # of all that a plan moves, for each period that a stock is summed over
_ROUNDED_FLOWS = 3  # in a period: a need, a supply and a lot
_COST_NOISE = 1e-10  # of the total

Periods = Iterator[int]  # those in which a rule is broken, from 0


def audit(
    plan: Plan, method_cost: float | None = None, *, is_late: bool = False, rounding: float = 0
) -> None:
    """Raise `SolverError` unless the plan obeys every rule and costs `method_cost`.

    A plan that `is_late` is a catch-up plan, which may be short. `rounding` is how far each quantity may
    have been rounded.
    """
    checks = _Checks(plan, is_late, rounding)
    faults = checks.breaches()
    if method_cost is not None and not abs(plan.total_cost - method_cost) <= checks.cost_tolerance():
        faults.append(f"it costs {plan.total_cost:.12g}, and the method counted {method_cost:.12g}")
    if faults:
        raise SolverError(
            f"The plan that was found failed xlplan's own check, so it is not shown: {'; '.join(faults)}. "
            "This is a fault in xlplan and not in your figures; please report it."
        )


def breaches(plan: Plan, *, is_late: bool = False, rounding: float = 0) -> list[str]:
    """A few words for each rule that the plan breaks."""
    return _Checks(plan, is_late, rounding).breaches()


class _Checks:
    """Each check gives the periods in which its rule is broken."""

    def __init__(self, plan: Plan, is_late: bool, rounding: float) -> None:
        self.plan, self.problem, self.is_late = plan, plan.problem, is_late
        self.periods = horizon(plan.problem)
        moved = sum(plan.remanufacture) + sum(plan.purchase) + sum(rules.RECEIPTS.by_period(plan.problem))
        self.slack = stock_noise(plan.problem) + (self.periods + 2) * (
            _ROUNDED_FLOWS * rounding + _SUM_NOISE * abs(moved)
        )
        self.noise_lot = (self.periods + 2) * rounding
        self.free_reman = _free_lots(plan.remanufacture, rules.FIRM_REMAN.by_period(plan.problem))
        self.free_orders: list[tuple[str | None, int, float]] = []  # supplier, period, lot
        for supplier, lots in zip(supplier_names(plan.problem), plan.purchases, strict=True):
            firm_lots = rules.FIRM_PURCHASE.by_period(plan.problem, supplier)
            self.free_orders += [(supplier, t, lot) for t, lot in _free_lots(lots, firm_lots)]

    def breaches(self) -> list[str]:
        if not all(0 <= lot < math.inf for _, lot in self.free_lots()):
            return ["a lot is not a number, 0 or more"]
        found = []
        if any(lot <= self.noise_lot for _, lot in self.free_lots()):
            found.append("a lot is only rounding noise")
        for rule in dict.fromkeys([*_ALWAYS_CHECKED, *rules_in_force(self.problem)]):
            if rule in CHECKS:
                if (t := next(CHECKS[rule](self), None)) is not None:
                    found.append(f"it breaks {rule.label} in period {t + 1}")
            elif not rule.forbids_nothing and rule not in rules.SHARED:
                found.append(f"there is no check for {rule.label}")
        return found

    def cost_tolerance(self) -> float:
        """What float noise and the slack in each stock could be worth."""
        problem = self.problem
        rates = sum(rules.USED_HOLDING.by_period(problem)) + sum(rules.FINISHED_HOLDING.by_period(problem))
        rates += sum(rate for rate in rules.BACKLOG_COST.by_period(problem) if rate < math.inf)
        rates += max(rules.REMAN_UNIT_COST.by_period(problem)) / rules.REMAN_YIELD.of(problem)
        rates += max(max(rules.PRICE.by_period(problem, supplier)) for supplier in supplier_names(problem))
        return _COST_NOISE * (1 + self.plan.total_cost) + self.slack * rates

    def free_lots(self) -> list[tuple[int, float]]:
        return self.free_reman + [(t, lot) for _, t, lot in self.free_orders]

    def demand(self) -> Periods:
        if self.is_late:
            return
        backlog_costs = rules.BACKLOG_COST.by_period(self.problem)
        for t, stock in enumerate(self.plan.finished_stock):
            if stock < -self.slack and (backlog_costs[t] == math.inf or t == self.periods - 1):
                yield t

    def returns(self) -> Periods:
        return (t for t, stock in enumerate(self.plan.used_stock) if stock < -self.slack)

    def safety_stock(self) -> Periods:
        if self.is_late:
            return
        for t, safety in enumerate(rules.SAFETY_STOCK.by_period(self.problem)):
            if safety and self.plan.finished_stock[t] < safety - self.slack:
                yield t

    def maximum_stock(self) -> Periods:
        """What is there before the first free lot cannot be helped."""
        first_free_lot = min((t for t, _ in self.free_lots()), default=self.periods)
        for t, most in enumerate(rules.MAXIMUM_STOCK.by_period(self.problem)):
            if t >= first_free_lot and self.plan.finished_stock[t] > most + self.slack:
                yield t

    def leftover(self) -> Periods:
        if allows_leftover(self.problem):
            return
        plan, needed = self.plan, 0.0
        supplied = list(accumulate(map(sum, zip(plan.remanufacture, plan.purchase, strict=True))))
        for t, safety in enumerate(rules.SAFETY_STOCK.by_period(self.problem)):
            needed = max(needed, supplied[t] - plan.finished_stock[t] + safety)
        if supplied[-1] > needed + self.slack:
            yield self.periods - 1

    def lead_time(self) -> Periods:
        return (t for supplier, t, _ in self.free_orders if t < rules.LEAD_TIME.of(self.problem, supplier))

    def minimum_order(self) -> Periods:
        for supplier, t, lot in self.free_orders:
            if lot < rules.MINIMUM_ORDER.by_period(self.problem, supplier)[t] * (1 - _LAST_DIGITS):
                yield t

    def purchase_capacity(self) -> Periods:
        for supplier, t, lot in self.free_orders:
            if lot > rules.PURCHASE_CAPACITY.by_period(self.problem, supplier)[t] * (1 + _LAST_DIGITS):
                yield t

    def order_multiple(self) -> Periods:
        for supplier, t, lot in self.free_orders:
            size = rules.ORDER_MULTIPLE.of(self.problem, supplier)
            if size and not _is_multiple(lot, size):
                yield t

    def firm_purchase(self) -> Periods:
        for supplier, lots in zip(supplier_names(self.problem), self.plan.purchases, strict=True):
            yield from self._firm(rules.FIRM_PURCHASE, lots, supplier)

    def reman_lead_time(self) -> Periods:
        return (t for t, _ in self.free_reman if t < rules.REMAN_LEAD_TIME.of(self.problem))

    def reman_capacity(self) -> Periods:
        capacities = rules.REMAN_CAPACITY.by_period(self.problem)
        lag = self.problem.reman_lead_time if self.problem.work_booked == rules.AT_START else 0
        for t, lot in self.free_reman:
            if t >= lag and lot > capacities[t - lag] * (1 + _LAST_DIGITS):
                yield t - lag

    def reman_multiple(self) -> Periods:
        size = rules.REMAN_MULTIPLE.of(self.problem)
        return (t for t, lot in self.free_reman if not _is_multiple(lot, size))

    def firm_reman(self) -> Periods:
        return self._firm(rules.FIRM_REMAN, self.plan.remanufacture)

    def whole_units(self) -> Periods:
        with_fractions = [t for t, lot in self.free_lots() if lot % 1]
        if with_fractions and has_whole_lots(self.problem):
            yield min(with_fractions)

    def _firm(self, rule: FirmLots, lots: Series, supplier: str | None = None) -> Periods:
        firm_lots = rule.by_period(self.problem, supplier)
        return (t for t, firm in enumerate(firm_lots) if firm not in (None, lots[t]))


CHECKS: dict[Rule, Callable[[_Checks], Periods]] = {
    rules.DEMAND: _Checks.demand,
    rules.RETURNS: _Checks.returns,
    rules.SAFETY_STOCK: _Checks.safety_stock,
    rules.MAXIMUM_STOCK: _Checks.maximum_stock,
    rules.ALLOW_LEFTOVER: _Checks.leftover,
    rules.LEAD_TIME: _Checks.lead_time,
    rules.MINIMUM_ORDER: _Checks.minimum_order,
    rules.PURCHASE_CAPACITY: _Checks.purchase_capacity,
    rules.ORDER_MULTIPLE: _Checks.order_multiple,
    rules.FIRM_PURCHASE: _Checks.firm_purchase,
    rules.REMAN_LEAD_TIME: _Checks.reman_lead_time,
    rules.REMAN_CAPACITY: _Checks.reman_capacity,
    rules.REMAN_MULTIPLE: _Checks.reman_multiple,
    rules.FIRM_REMAN: _Checks.firm_reman,
    rules.WHOLE_UNITS: _Checks.whole_units,
}

# These limit a plan even when they are blank.
_ALWAYS_CHECKED = (rules.DEMAND, rules.RETURNS, rules.ALLOW_LEFTOVER, rules.WHOLE_UNITS)


def _free_lots(lots: Series, firm_lots: tuple[float | None, ...]) -> list[tuple[int, float]]:
    return [
        (t, lot) for t, (lot, firm) in enumerate(zip(lots, firm_lots, strict=True)) if lot and firm is None
    ]


def _is_multiple(lot: float, size: float) -> bool:
    return math.isclose(lot, round(lot / size) * size, rel_tol=_LAST_DIGITS)
