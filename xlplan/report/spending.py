"""A manager's figures: what is committed now, who is paid, and what the stock is worth."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.costs import Cost
from xlplan.model.plan import tidy
from xlplan.model.problem import Problem, supplier_names
from xlplan.report.item_plans import total_of
from xlplan.report.order_list import BUY
from xlplan.report.overview import Overview


@dataclass
class SupplierSpend:
    """Goods, setups, and what a link pays to the supplier."""

    supplier: str | None  # None for the items that name none
    orders_now: int = 0
    now: float = 0.0
    in_all: float = 0.0


class StockValue(NamedTuple):
    opening: float
    average: float  # over the periods' ends
    closing: float


def committed_now(overview: Overview) -> float:
    """The cost of what is ordered or started in the first period, with that period's shared costs."""
    lines = overview.result.ledger.of_links
    shared = [line.amounts[0] for line in lines if overview.places_of(line.periods)[0] == 0]
    return total_of([*(order.cost for _, order in overview.first_orders), *shared])


def spend_by_supplier(overview: Overview) -> list[SupplierSpend]:
    """The largest first."""
    spends: dict[str | None, SupplierSpend] = {}

    def of(supplier: str | None) -> SupplierSpend:
        return spends.get(supplier) or spends.setdefault(supplier, SupplierSpend(supplier))

    for _, order in overview.orders:
        if order.action == BUY:
            of(order.supplier).in_all += order.cost
    for _, order in overview.first_orders:
        if order.action == BUY:
            of(order.supplier).orders_now += 1
            of(order.supplier).now += order.cost
    for line in overview.result.ledger.of_links:
        if line.cost is Cost.SHIPMENT and any(line.amounts):
            of(line.supplier).in_all += sum(line.amounts)
            of(line.supplier).now += line.amounts[0]
    for spend in spends.values():
        spend.now, spend.in_all = tidy(spend.now), tidy(spend.in_all)
    return sorted(spends.values(), key=lambda spend: -spend.in_all)


def stock_value(overview: Overview) -> StockValue:
    """Of the finished stock, at each item's lowest full price."""
    opening, average, closing = [], [], []
    for item in overview.items:
        problem, stocks = item.plan.problem, [max(stock, 0.0) for stock in item.plan.finished_stock]
        price = _lowest_price(problem)
        opening.append(price * problem.opening_finished)
        average.append(price * sum(stocks) / len(stocks))
        closing.append(price * stocks[-1])
    return StockValue(*(round(total_of(values), 2) for values in (opening, average, closing)))


def _lowest_price(problem: Problem) -> float:
    """Of the first period in which each supplier has one."""
    prices = (rules.PRICE.by_period(problem, name) for name in supplier_names(problem))
    return min(filter(None, (next(filter(None, each), 0.0) for each in prices)), default=0.0)
