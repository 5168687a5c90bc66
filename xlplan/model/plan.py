"""A plan, which works out its own stocks and costs.

It reads them straight from the rules, and not from the pieces that the solvers use, so that each is a
check on the other.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

from xlplan.model import rules
from xlplan.model.costs import Cost
from xlplan.model.problem import Problem, horizon, supplier_names
from xlplan.model.rule_types import Series

__all__ = ["Plan", "Series", "stock_noise", "tidy"]

Prices = tuple[float | None, ...]  # None in a period without an order


def tidy(value: float) -> float:
    """Drop the noise that sums of floats gather: 8698.800000000001 is 8698.8."""
    if value % 1 == 0:
        return value
    return float(f"{value:.13g}")


def stock_noise(problem: Problem) -> float:
    """A stock smaller than this is rounding, not goods."""
    turnover = sum(problem.demand) + max(rules.SAFETY_STOCK.by_period(problem))
    return 1e-13 * (horizon(problem) + 100) * turnover


@dataclass(frozen=True)
class Plan:
    """`remanufacture` is the paper's x, `purchase` z, `used_stock` Y and `finished_stock` I.

    A lot stands in the period in which it arrives, and firm lots are among them. A plan does not know
    whether it obeys the rules: `solver.audit` says.
    """

    problem: Problem
    remanufacture: Series  # used items, before any are scrapped
    purchases: tuple[Series, ...]  # the orders of each of `supplier_names`

    @cached_property
    def purchase(self) -> Series:
        """From all suppliers together."""
        return _totals(self.purchases)

    @property
    def purchase_by_supplier(self) -> dict[str, Series]:
        """Empty for an item without suppliers."""
        return dict(zip(self.problem.suppliers or (), self.purchases, strict=False))

    @cached_property
    def reman_output(self) -> Series:
        """The finished items that come out of each period's lot."""
        share = rules.REMAN_YIELD.of(self.problem)
        if share == 1:
            return self.remanufacture
        return tuple(share * lot for lot in self.remanufacture)

    @cached_property
    def reman_started(self) -> Series:
        """The used items that leave the shelf in each period. A firm lot may have left before the first."""
        later_lots = self.remanufacture[self.problem.reman_lead_time :]
        return later_lots + (0.0,) * (len(self.remanufacture) - len(later_lots))

    @cached_property
    def used_stock(self) -> Series:
        flows = zip(rules.RETURNS.by_period(self.problem), self.reman_started, strict=True)
        return self._stock(self.problem.opening_used, [returned - started for returned, started in flows])

    @cached_property
    def finished_stock(self) -> Series:
        """Below zero where demand waits."""
        receipts = rules.RECEIPTS.by_period(self.problem)
        flows = zip(self.reman_output, self.purchase, receipts, self.problem.demand, strict=True)
        return self._stock(self.problem.opening_finished, [x + z + due - sold for x, z, due, sold in flows])

    @cached_property
    def short(self) -> Series:
        """How far each period ends below its safety stock, or below zero without one."""
        noise = stock_noise(self.problem)
        levels = zip(rules.SAFETY_STOCK.by_period(self.problem), self.finished_stock, strict=True)
        return tuple(tidy(safety - stock) if safety - stock > noise else 0.0 for safety, stock in levels)

    @cached_property
    def supplier_prices(self) -> tuple[Prices, ...]:
        """The unit price of each order in `purchases`."""
        orders = zip(supplier_names(self.problem), self.purchases, strict=True)
        return tuple(_prices_paid(self.problem, supplier, lots) for supplier, lots in orders)

    @cached_property
    def supplier_costs(self) -> tuple[Series, ...]:
        """The cost of each order in `purchases`, with its setup."""
        costs = []
        suppliers = zip(supplier_names(self.problem), self.purchases, self.supplier_prices, strict=True)
        for supplier, lots, prices in suppliers:
            orders = zip(rules.PURCHASE_SETUP.by_period(self.problem, supplier), prices, lots, strict=True)
            costs.append(tuple(0.0 if price is None else setup + price * lot for setup, price, lot in orders))
        return tuple(costs)

    @cached_property
    def prices_paid(self) -> Prices:
        """Each period's unit price; the average where several suppliers deliver."""
        if len(self.purchases) == 1:
            return self.supplier_prices[0]
        averages: list[float | None] = []
        for t, bought in enumerate(self.purchase):
            orders = zip(self.supplier_prices, self.purchases, strict=True)
            spent = sum((prices[t] or 0.0) * lots[t] for prices, lots in orders)
            averages.append(tidy(spent / bought) if bought else None)
        return tuple(averages)

    @cached_property
    def purchase_costs(self) -> Series:
        return _totals(self.supplier_costs)

    @cached_property
    def reman_costs(self) -> Series:
        setups = rules.REMAN_SETUP.by_period(self.problem)
        unit_costs = rules.REMAN_UNIT_COST.by_period(self.problem)
        tiers = rules.REMAN_TIERS.of(self.problem)
        costs = []
        for lot, setup, unit_cost in zip(self.remanufacture, setups, unit_costs, strict=True):
            cost, paid_for, rate = setup, 0.0, unit_cost
            for quantity, cheaper in tiers:
                if lot > quantity:
                    cost += rate * (quantity - paid_for)
                    paid_for, rate = quantity, cheaper
            costs.append(cost + rate * (lot - paid_for) if lot else 0.0)
        return tuple(costs)

    @cached_property
    def used_holding_costs(self) -> Series:
        return _holding(rules.USED_HOLDING.by_period(self.problem), self.used_stock)

    @cached_property
    def finished_holding_costs(self) -> Series:
        return _holding(rules.FINISHED_HOLDING.by_period(self.problem), self.finished_stock)

    @cached_property
    def backlog_costs(self) -> Series:
        """What waiting demand costs. Where a catch-up plan is late and there is no backlog cost, nothing."""
        levels = zip(rules.BACKLOG_COST.by_period(self.problem), self.finished_stock, strict=True)
        return tuple(-stock * rate if stock < 0 and rate < math.inf else 0.0 for rate, stock in levels)

    @property
    def costs(self) -> dict[Cost, Series]:
        """The item's lines of the ledger. A rule that brings a new kind of cost adds it here."""
        costs = {
            Cost.REMAN: self.reman_costs,
            Cost.PURCHASE: self.purchase_costs,
            Cost.USED_HOLDING: self.used_holding_costs,
            Cost.FINISHED_HOLDING: self.finished_holding_costs,
        }
        if rules.BACKLOG_COST.is_in_force(self.problem):
            costs[Cost.BACKLOG] = self.backlog_costs
        return costs

    @cached_property
    def period_costs(self) -> Series:
        return tuple(map(sum, zip(*self.costs.values(), strict=True)))

    @cached_property
    def total_cost(self) -> float:
        return tidy(math.fsum(self.period_costs))

    def _stock(self, opening: float, changes: Iterable[float]) -> Series:
        noise = stock_noise(self.problem)
        levels = list(accumulate(changes, initial=opening))[1:]
        for t, level in enumerate(levels):
            if level % 1:
                levels[t] = tidy(level) if abs(level) > noise else 0.0
        return tuple(levels)


def _prices_paid(problem: Problem, supplier: str | None, lots: Series) -> Prices:
    list_prices = rules.PRICE.by_period(problem, supplier)
    breaks = rules.PRICE_BREAKS.by_period(problem, supplier)
    has_own_breaks = supplier is not None and rules.PRICE_BREAKS.key in (problem.suppliers or {})[supplier]
    discount_prices = rules.DISCOUNT_PRICE.by_period(problem)
    discount_quantities = rules.DISCOUNT_QUANTITY.by_period(problem)
    paid: list[float | None] = [None] * len(lots)
    for t, lot in enumerate(lots):
        if lot:
            on_offer = [list_prices[t], *(price for quantity, price in breaks[t] if lot >= quantity)]
            if lot >= discount_quantities[t] and not has_own_breaks:
                on_offer.append(discount_prices[t])
            paid[t] = min(on_offer)
    return tuple(paid)


def _holding(rates: Series, stocks: Series) -> Series:
    return tuple(rate * stock if stock > 0 else 0.0 for rate, stock in zip(rates, stocks, strict=True))


def _totals(columns: tuple[Series, ...]) -> Series:
    if len(columns) == 1:
        return columns[0]
    return tuple(map(math.fsum, zip(*columns, strict=True)))
