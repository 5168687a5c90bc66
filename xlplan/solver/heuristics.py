"""The rules of thumb that the optimal plan is compared with.

Each covers a span of periods at a time, in the cheapest of a few ways: remanufacture what is possible and
buy the rest, or buy it all, from any supplier. As an ERP does, they round a lot up to its minimum and to
whole packs, and let demand wait only when it cannot be covered. Neither looks ahead to capacities, so either
may find no feasible plan.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import accumulate

from xlplan.model.lots import Pieces, lot_cost
from xlplan.model.plan import Plan
from xlplan.solver.lattice import Lattice
from xlplan.solver.shortage import lacks_used_items, room


def lot_for_lot(lattice: Lattice) -> Plan | None:
    """Cover each period by itself."""
    return _Planner(lattice).plan(longest_span=1)


def silver_meal(lattice: Lattice) -> Plan | None:
    """Lengthen each span while its cost per period falls (Silver and Meal 1973).

    The cost is that of setups and holding: what the units cost at the cheapest price is due in any case.
    """
    return _Planner(lattice).plan(longest_span=lattice.horizon)


def late_lot_for_lot(lattice: Lattice) -> Plan | None:
    """Lot-for-lot that goes on past a period which it cannot cover."""
    return _Planner(lattice).plan(longest_span=1, may_be_late=True)


# Each order's supplier and size, by supplier. Suppliers are negated so that a tie goes to the later one.
_Orders = tuple[tuple[int, int], ...]
_Way = tuple[int, _Orders]  # the lots of one period: what is remanufactured, and the orders


class _Planner:
    """Goes through the periods once, in lattice units."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice, self.slack = lattice, lattice.slack
        self.needed: list[int] = lattice.needed.tolist()
        # The supply so far with which no demand waits.
        demanded = (min(units, lattice.total) for units in lattice.demanded.tolist())
        self.wanted = list(accumulate(map(max, self.needed, demanded), max))
        self.available: list[int] = lattice.available.tolist()
        self.room: list[int] = (room(lattice) + lattice.slack).tolist()
        self.finished_holding: list[float] = lattice.finished_holding.tolist()
        self.used_holding: list[float] = lattice.used_holding.tolist()
        self.has_packs = max(lattice.reman_step, *lattice.packs) > 1
        self.made = self.supplied = 0

    def plan(self, longest_span: int, may_be_late: bool = False) -> Plan | None:
        if lacks_used_items(self.lattice):
            return None
        lots = [[0] * self.lattice.horizon for _ in range(1 + len(self.lattice.suppliers))]
        for t in range(self.lattice.horizon):
            if self.wanted[t] - self.supplied > self.slack:
                made, orders = self._best_span(t, longest_span) or self._part_of_it(t)
                lots[0][t] = made
                self.made += made
                self.supplied += made
                for supplier, order in orders:
                    lots[1 - supplier][t] = order
                    self.supplied += order
            if self.needed[t] - self.supplied > self.slack and not may_be_late:
                return None
        return self.lattice.plan(*lots)

    def _best_span(self, t: int, longest: int) -> _Way | None:
        """None if not even period t alone can be covered."""
        reman, suppliers = self.lattice.reman[t], [pieces[t] for pieces in self.lattice.suppliers]
        at_hand = self._at_hand(t)
        lowest_price = reman[-1].unit_cost if at_hand else math.inf
        for pieces in suppliers:
            if pieces:
                lowest_price = min(lowest_price, pieces[-1].unit_cost)
        space = self.room[t] - self.supplied

        best_cost, best = math.inf, None
        finished_rate = used_rate = holding_spared = 0.0
        for last in range(t, min(t + longest, self.lattice.horizon)):
            units = self.wanted[last] - self.supplied
            finished_rate += self.finished_holding[last]
            used_rate += self.used_holding[last]
            holding_spared += self.finished_holding[last] * units  # what has been sold by then is not held
            options = []
            for way in self._ways(units, at_hand, suppliers):
                made, orders = way
                supply, spent = made, 0.0
                for supplier, order in orders:
                    supply += order
                    spent += lot_cost(suppliers[-supplier], order)
                cost = lot_cost(reman, made) + spent
                if cost == math.inf or supply > space:
                    continue
                due_anyway = supply if self.has_packs else units  # the rest of a pack serves later periods
                cost -= lowest_price * due_anyway
                passed_over = max(min(units, at_hand) - made, 0)
                cost = cost + finished_rate * supply - holding_spared + used_rate * passed_over
                options.append((cost / (last - t + 1), way))
            if not options or (cheapest := min(options))[0] > best_cost:
                break
            best_cost, best = cheapest
        return best

    def _ways(self, units: int, at_hand: int, suppliers: list[Pieces]) -> Iterator[_Way]:
        """Ways to get at least so many units."""
        step = self.lattice.reman_step
        most_made = min(_round_up(units, step), at_hand)
        for made in {most_made, min(units // step * step, at_hand), 0}:
            if units - made <= self.slack:
                yield made, ()
                continue
            for first in range(len(suppliers)):
                orders, missing = self._orders(units - made, suppliers, first)
                rest = made + missing  # a minimum order or a pack may make part of the lot needless
                if rest <= self.slack:
                    yield 0, orders
                elif rest <= made + self.slack:
                    yield _round_up(min(rest, made), step), orders

    def _orders(self, units: int, suppliers: list[Pieces], first: int) -> tuple[_Orders, int]:
        """From one supplier first, and from the others beyond its capacity. Also gives the units missing."""
        orders = []
        supplier, following = first, 0
        while units > self.slack and supplier < len(suppliers):
            if pieces := suppliers[supplier]:
                order = max(_round_up(units, self.lattice.packs[supplier]), pieces[0].least)
                orders.append((-supplier, int(min(order, pieces[0].most))))
                units -= orders[-1][1]
            supplier = following + (following == first)
            following = supplier + 1
        orders.sort(reverse=True)
        return tuple(orders), units

    def _part_of_it(self, t: int) -> _Way:
        """As much as can be had and fits, for a period that cannot be covered. The rest has to wait."""
        space = self.room[t] - self.supplied
        made = min(self._at_hand(t), space // self.lattice.reman_step * self.lattice.reman_step)
        if lot_cost(self.lattice.reman[t], made) == math.inf:
            made = 0
        space -= made
        orders = []
        for supplier, pieces in enumerate(periods[t] for periods in self.lattice.suppliers):
            if pieces and pieces[0].most < math.inf and pieces[0].most <= space:
                orders.append((-supplier, int(pieces[0].most)))
                space -= int(pieces[0].most)
        return made, tuple(orders)

    def _at_hand(self, t: int) -> int:
        """The most that can be remanufactured in period t."""
        if not (pieces := self.lattice.reman[t]):
            return 0
        most = int(min(self.available[t] - self.made, pieces[0].most))
        return most - most % self.lattice.reman_step if most > self.slack else 0


def _round_up(units: int, step: int) -> int:
    return -(-units // step) * step
