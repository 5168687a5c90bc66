"""How a plan differs from the previous one. A lot that has since been placed is no difference."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlplan.model import rules
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem, supplier_names
from xlplan.model.rule_types import ByPeriod
from xlplan.model.weekly import Lot, OpenOrder, PreviousPlan

_FARTHEST_MOVE = 3  # periods; a lot of another size that is farther away is another lot


class Change(NamedTuple):
    before: Lot | None
    after: Lot | None

    @property
    def lot(self) -> Lot:
        return next(lot for lot in (self.after, self.before) if lot)

    @property
    def start(self) -> int:
        """The first period in which the planner would have acted, or now must."""
        return min(lot.start for lot in self if lot)

    @property
    def kind(self) -> str:
        if not (self.before and self.after):
            return "new" if self.after else "gone"
        is_moved = not _same_place(self.before, self.after)
        is_resized = not _same_size(self.before, self.after)
        return " and ".join(["moved"] * is_moved + ["resized"] * is_resized)


class Carried(NamedTuple):
    """The previous plan's lots that have yet to arrive."""

    to_place: list[Lot]
    under_way: list[Lot]  # among the open orders or the receipts
    missing: list[Lot]  # their day to act has passed, and nothing shows that they were placed


def carried_over(problem: Problem, previous: PreviousPlan, open_orders: Sequence[OpenOrder]) -> Carried:
    carried = Carried([], [], [])
    receipts = rules.RECEIPTS.by_period(problem)
    gained = [
        due - (before.receipts if (before := previous.period(t)) else 0.0) for t, due in enumerate(receipts)
    ]
    unmatched, surplus = list(open_orders), stock_surprise(problem, previous)
    for lot in sorted(previous.lots, key=lambda lot: lot.arrival):
        if not 0 <= lot.arrival < len(receipts):
            continue
        finished = lot.quantity * (rules.REMAN_YIELD.of(problem) if lot.is_repair else 1)
        alike = [order for order in unmatched if _may_be(order, lot)]
        if _firm_lot(problem, lot):
            carried.to_place.append(lot)
        elif lot.start <= 0 and gained[lot.arrival] >= finished * (1 - 1e-9):
            gained[lot.arrival] -= finished
            unmatched = [order for order in unmatched if order not in alike or order.period != lot.arrival]
            carried.under_way.append(lot)
        elif lot.start >= 0:
            carried.to_place.append(lot)
        elif alike:  # late, early, or in part received
            unmatched.remove(min(alike, key=lambda order: abs(order.quantity - lot.quantity)))
            carried.under_way.append(lot)
        elif surplus > finished / 2:  # it is on the shelf already
            surplus -= finished
        else:
            carried.missing.append(lot)
    return carried


def stock_surprise(problem: Problem, previous: PreviousPlan) -> float:
    """By how much the opening finished stock is above what the previous plan expected."""
    if before := previous.period(-1):
        return problem.opening_finished - max(before.finished_stock, 0.0)
    if not previous.period(0):
        return 0.0
    return problem.opening_finished - previous_opening_stock(problem, previous)


def previous_opening_stock(problem: Problem, previous: PreviousPlan) -> float:
    """The finished stock that the previous plan started from."""
    if not previous.periods:
        return 0.0
    first, share = previous.periods[0], rules.REMAN_YIELD.of(problem)
    at_once = (lot for lot in previous.lots if lot.arrival == -previous.passed)
    arrived = sum(lot.quantity * (share if lot.is_repair else 1) for lot in at_once)
    return first.finished_stock + first.demand - first.receipts - arrived


def change_cost(problem: Problem, previous: PreviousPlan, lot: Lot) -> float:
    """What a free lot pays for being in a period where the previous plan had none of its kind."""
    if not previous.change_costs or is_firm(problem, lot):
        return 0.0
    had_one = any(old.is_repair == lot.is_repair and old.arrival == lot.arrival for old in previous.lots)
    return 0.0 if had_one else previous.change_costs[lot.arrival]


def with_change_costs(problem: Problem, previous: PreviousPlan) -> Problem:
    """They are part of the setup costs, so every method plans with them and the proof holds."""

    def raised(rule: ByPeriod, supplier: str | None) -> list[float]:
        return [
            setup + change_cost(problem, previous, Lot(rule is rules.REMAN_SETUP, supplier, 0, t, t))
            for t, setup in enumerate(rule.by_period(problem, supplier))
        ]

    if not any(previous.change_costs):
        return problem
    raises: dict[str, Any] = {}
    if problem.reman_setup is not None:
        raises["reman_setup"] = raised(rules.REMAN_SETUP, None)
    if not problem.suppliers:
        return problem.replace(**raises, purchase_setup=raised(rules.PURCHASE_SETUP, None))
    suppliers = {
        name: {**terms, "purchase_setup": raised(rules.PURCHASE_SETUP, name)}
        for name, terms in problem.suppliers.items()
    }
    return problem.replace(**raises, suppliers=suppliers)


def as_plan(problem: Problem, lots: Sequence[Lot]) -> Plan | None:
    """These lots, with the problem's firm ones. None if one is from a supplier that has gone."""
    made = [lot or 0.0 for lot in rules.FIRM_REMAN.by_period(problem)]
    bought = {
        name: [lot or 0.0 for lot in rules.FIRM_PURCHASE.by_period(problem, name)]
        for name in supplier_names(problem)
    }
    for lot in lots:
        if not lot.is_repair and lot.supplier not in bought:
            return None
        if not _firm_lot(problem, lot):
            (made if lot.is_repair else bought[lot.supplier])[lot.arrival] = lot.quantity
    return Plan(problem, tuple(made), tuple(map(tuple, bought.values())))


def lots_of(plan: Plan) -> list[Lot]:
    problem = plan.problem
    lots = [Lot(True, None, lot, t, t - problem.reman_lead_time) for t, lot in enumerate(plan.remanufacture)]
    for supplier, orders in zip(supplier_names(problem), plan.purchases, strict=True):
        lead_time = rules.LEAD_TIME.of(problem, supplier)
        lots += [Lot(False, supplier, lot, t, t - lead_time) for t, lot in enumerate(orders)]
    return [lot for lot in lots if lot.quantity]


def changes(plan: Plan, earlier: Sequence[Lot]) -> list[Change]:
    """Each earlier lot is paired with the lot of its kind that is most like it. The nearest come first."""
    before, after, found = list(earlier), lots_of(plan), []
    for is_pair in _PAIRINGS:
        pairs = [(old, new) for old in before for new in after if old.is_repair == new.is_repair]
        pairs = [pair for pair in pairs if is_pair(*pair)]
        for old, new in sorted(pairs, key=lambda pair: _distance(*pair)):
            if old in before and new in after:
                before.remove(old)
                after.remove(new)
                found.append(Change(old, new))
    found += [Change(old, None) for old in before] + [Change(None, new) for new in after]
    return sorted((change for change in found if change.kind), key=lambda change: change.start)


def is_firm(problem: Problem, lot: Lot) -> bool:
    return _firm_lot(problem, lot) is not None


def _firm_lot(problem: Problem, lot: Lot) -> float | None:
    """The firm lot that stands in this one's place."""
    if lot.is_repair:
        return rules.FIRM_REMAN.by_period(problem)[lot.arrival]
    if lot.supplier in supplier_names(problem):
        return rules.FIRM_PURCHASE.by_period(problem, lot.supplier)[lot.arrival]
    return None


def _may_be(order: OpenOrder, lot: Lot) -> bool:
    is_other_supplier = order.supplier and lot.supplier and order.supplier != lot.supplier
    return order.is_repair == lot.is_repair and not is_other_supplier


def _same_place(old: Lot, new: Lot) -> bool:
    return (old.supplier, old.arrival) == (new.supplier, new.arrival)


def _same_size(old: Lot, new: Lot) -> bool:
    return math.isclose(old.quantity, new.quantity, rel_tol=1e-9)


def _distance(old: Lot, new: Lot) -> int:
    return abs(old.arrival - new.arrival)


_PAIRINGS: tuple[Callable[[Lot, Lot], bool], ...] = (
    _same_place,
    lambda old, new: _same_size(old, new) and _distance(old, new) <= 2 * _FARTHEST_MOVE,
    lambda old, new: _distance(old, new) <= _FARTHEST_MOVE,
)
