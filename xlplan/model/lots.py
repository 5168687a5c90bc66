"""What the solvers know of lots: each lot's cost as the least of a few linear pieces, and its step.

The pieces cover the discount, concave tiers, price breaks, minimum orders, capacities and lead times.
They are for free lots only: a period with a firm lot is closed, and that lot is a known flow.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.problem import Problem, has_whole_lots, reman_capacities, supplier_names


class Piece(NamedTuple):
    """A lot of `least` to `most` units may cost `fixed + unit_cost * quantity`."""

    least: float
    most: float
    fixed: float
    unit_cost: float

    def cost(self, quantity: float) -> float:
        return self.fixed + self.unit_cost * quantity


Pieces = tuple[Piece, ...]  # one period's, by rising `least`; none when the period is closed
PriceList = tuple[tuple[float, float], ...]  # (from quantity, all-units price), starting at 0


def lot_cost(pieces: Iterable[Piece], quantity: float) -> float:
    """Infinite if no piece allows a lot of that size."""
    if quantity == 0:
        return 0.0
    cheapest = math.inf
    for least, most, fixed, unit_cost in pieces:
        if least <= quantity <= most and (cost := fixed + unit_cost * quantity) < cheapest:
            cheapest = cost
    return cheapest


def reman_pieces(problem: Problem) -> list[Pieces]:
    """R_t, for the used items in the lot that arrives in t."""
    tiers = rules.REMAN_TIERS.of(problem)

    @cache  # most periods are alike
    def pieces_of(setup: float, unit_cost: float, most: float) -> Pieces:
        if most == 0:
            return ()
        pieces = [Piece(0.0, most, setup, unit_cost)]
        for quantity, cheaper in tiers:
            if quantity < most:  # a tier's line continues the one before it from the tier's quantity
                pieces.append(Piece(0.0, most, pieces[-1].cost(quantity) - cheaper * quantity, cheaper))
        return tuple(pieces)

    periods = map(
        pieces_of,
        rules.REMAN_SETUP.by_period(problem),
        rules.REMAN_UNIT_COST.by_period(problem),
        reman_capacities(problem),
    )
    return _with_closed_periods(periods, problem.reman_lead_time, rules.FIRM_REMAN.by_period(problem))


def price_lists(problem: Problem, supplier: str | None = None) -> list[PriceList]:
    """Each period's prices. A supplier without breaks of its own has those of the item's that are cheaper."""
    has_own_breaks = supplier is not None and rules.PRICE_BREAKS.key in (problem.suppliers or {})[supplier]

    @cache
    def list_of(price: float, discount_quantity: float, discount_price: float, rows: PriceList) -> PriceList:
        if discount_quantity < math.inf and not has_own_breaks:
            rows = ((discount_quantity, discount_price),)
        return ((0.0, price), *(row for row in rows if row[1] <= price))

    return list(
        map(
            list_of,
            rules.PRICE.by_period(problem, supplier),
            rules.DISCOUNT_QUANTITY.by_period(problem),
            rules.DISCOUNT_PRICE.by_period(problem),
            rules.PRICE_BREAKS.by_period(problem, supplier),
        )
    )


def purchase_pieces(problem: Problem, supplier: str | None = None) -> list[Pieces]:
    """P_t for one of `supplier_names`. Prices fall, so where pieces overlap the later one wins."""

    @cache
    def pieces_of(prices: PriceList, setup: float, minimum: float, most: float) -> Pieces:
        if most == 0:
            return ()
        price_from = {max(quantity, minimum): price for quantity, price in prices}
        return tuple(Piece(least, most, setup, price) for least, price in price_from.items() if least <= most)

    periods = map(
        pieces_of,
        price_lists(problem, supplier),
        rules.PURCHASE_SETUP.by_period(problem, supplier),
        rules.MINIMUM_ORDER.by_period(problem, supplier),
        rules.PURCHASE_CAPACITY.by_period(problem, supplier),
    )
    firm_lots = rules.FIRM_PURCHASE.by_period(problem, supplier)
    return _with_closed_periods(periods, rules.LEAD_TIME.of(problem, supplier), firm_lots)


def pieces_by_supplier(problem: Problem) -> list[list[Pieces]]:
    """`purchase_pieces` at [supplier][period]."""
    return [purchase_pieces(problem, supplier) for supplier in supplier_names(problem)]


def reman_step(problem: Problem) -> float:
    """A free remanufacturing lot is a whole multiple of so many used items. 0 allows any size."""
    return _step(problem, rules.REMAN_MULTIPLE.of(problem))


def purchase_step(problem: Problem, supplier: str | None = None) -> float:
    """The supplier's free order is a whole multiple of this. 0 allows any size."""
    return _step(problem, rules.ORDER_MULTIPLE.of(problem, supplier))


def _step(problem: Problem, multiple: float) -> float:
    if not has_whole_lots(problem):
        return multiple
    if not multiple:
        return 1.0
    return float(Fraction(multiple).limit_denominator(10**6).numerator)  # whole lots of 2.5 go in fives


def _with_closed_periods(
    periods: Iterable[Pieces], lead_time: int, firm_lots: tuple[float | None, ...]
) -> list[Pieces]:
    return [
        pieces if t >= lead_time and firm_lot is None else ()
        for t, (pieces, firm_lot) in enumerate(zip(periods, firm_lots, strict=True))
    ]
