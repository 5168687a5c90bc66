"""d_uv for plentiful returns or none, in a time that does not depend on the quantities.

d_uv is the cheapest way to cover periods u+1..v with no finished stock at u and v and some in between,
from full purchases (exactly Q) and at most one free lot (Lee 2009, section 4.1). Before the free lot the
stock depends only on u and the number k of full purchases so far; after it, only on v and the number m
still to come. So one table runs forward, one backward, and they are joined at the free lot.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from xlplan.model.lots import Piece, Pieces, lot_cost
from xlplan.model.solution import TIE
from xlplan.model.working import Lot, Lots
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Floats, Ints, Lattice, largest_least


def ties(cost: float, least: float) -> bool:
    """Whether `cost` is no more than `least`, rounding aside."""
    return cost <= least + TIE * abs(least)


class FreeLot(NamedTuple):
    period: int  # from 1
    is_purchase: bool
    piece: Piece | None  # None: the sequence ends in this period with full purchases alone


class Sequences:
    """In the costs of the paper's model (P'): a purchase carries h_tT more, finished stock costs H - h.

    `costs` is infinite until `work_out` has filled it.
    """

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        horizon = lattice.horizon
        used_holding = lattice.used_holding if lattice.can_remanufacture else np.zeros(horizon)
        holding_to_the_end = np.cumsum(used_holding[::-1])[::-1].tolist()  # h_tT
        # Index 0 of each list stands for the start, so that period t is at index t.
        self.demand: Ints = np.array([0, *lattice.needed], dtype=np.int64)  # so far
        self.holding: list[float] = [0.0, *(lattice.finished_holding - used_holding).tolist()]
        self.reman: list[Pieces] = [(), *lattice.reman]
        self.purchase: list[Pieces] = [()]
        for pieces, extra in zip(lattice.purchase, holding_to_the_end, strict=True):
            self.purchase.append(tuple(piece._replace(unit_cost=piece.unit_cost + extra) for piece in pieces))

        self.full_lot = int(largest_least(lattice.purchase))  # Q, or 0 without a discount
        self._full_cost = [lot_cost(pieces, self.full_lot) for pieces in self.purchase]
        most_full = min(horizon, lattice.total // self.full_lot) if self.full_lot else 0
        self.full_units: Ints = np.arange(most_full + 1, dtype=np.int64) * self.full_lot  # 0, Q, 2Q…

        self.free_lots = [lot for period in range(1, horizon + 1) for lot in self._choices(period)]
        self.costs = np.full((horizon + 1, horizon + 1), np.inf)  # d_uv at [u, v]
        self._best_free_lot = np.zeros(self.costs.shape, dtype=np.int32)

    def work_out(self, starts: Iterable[int], clock: Clock) -> None:
        """Find d_uv for these u, in rising order, and every v."""
        us = np.fromiter(starts, dtype=np.int64)
        self.costs[us] = np.inf
        for index, free in enumerate(self.free_lots):
            clock.check()
            self.try_free_lot(index, us[us < free.period])

    def try_free_lot(self, index: int, us: Ints) -> None:
        """Lower d_uv wherever `free_lots[index]` gives a cheaper sequence, for these u and every v."""
        if not len(us):
            return
        free = self.free_lots[index]
        if free.piece is None:
            totals = self.without_free_lot(free, us)[:, None]
        else:
            totals = self._with_free_lot(free, free.piece, us)
        pairs = (us, slice(free.period, free.period + totals.shape[1]))
        known = self.costs[pairs]
        self._best_free_lot[pairs] = np.where(totals < known, index, self._best_free_lot[pairs])
        self.costs[pairs] = np.minimum(totals, known)

    def up_to(self, free: FreeLot, us: int | Ints) -> Floats:
        """At [u, k], the forward table as the lot finds it. A full purchase may go with remanufacturing."""
        table: Floats = self._before[free.period - 1][us]
        if free.is_purchase:
            return table
        return self._or_full_purchase(table, free.period)

    def without_free_lot(self, end: FreeLot, us: Ints) -> Floats:
        """For each u, the cost of covering the periods up to `end` exactly with full purchases."""
        fits = self.full_units == self.demand[end.period] - self.demand[us, None]
        costs: Floats = np.where(fits, self.up_to(end, us), np.inf).min(axis=1)
        return costs

    def lots(self, u: int, v: int) -> Iterator[Lots]:
        """The sequences that cost d_uv. The first comes quickly; later ones may repeat earlier ones."""
        first = self.free_lots[self._best_free_lot[u, v]]
        others = (free for free in self.free_lots if u < free.period <= v and free is not first)
        for free in chain([first], others):
            if free.piece is None and free.period < v:
                continue
            totals, quantities = self._splits(u, v, free)
            least = totals.min()
            if free is first or ties(least, self.costs[u, v]):
                for k, m in np.argwhere(totals <= least + TIE * abs(least)).tolist():
                    yield from self._spell_out(u, v, free, k, m, int(quantities[k, m]))

    def forget_tables(self) -> None:
        """Free the forward and backward tables, which are large. They are quickly made again if needed."""
        vars(self).pop("_before", None)
        vars(self).pop("after", None)

    def _choices(self, period: int) -> Iterator[FreeLot]:
        yield FreeLot(period, False, None)
        yield from (FreeLot(period, False, piece) for piece in self.reman[period])
        yield from (FreeLot(period, True, piece) for piece in self.purchase[period])

    def _or_full_purchase(self, table: Floats, period: int) -> Floats:
        """Let `period` add one full purchase to the count that runs along the last axis."""
        if len(self.full_units) == 1:
            return table
        result = table.copy()
        np.minimum(result[..., 1:], table[..., :-1] + self._full_cost[period], out=result[..., 1:])
        return result

    def _with_holding(self, table: Floats, stock: Ints, period: int) -> Floats:
        """Inside a sequence there must be some stock."""
        return np.where(stock > 0, table + self.holding[period] * stock, np.inf)

    def _empty_sequence(self) -> Floats:
        """A table's row for no periods: no full purchase, and no cost."""
        return np.where(self.full_units == 0, 0.0, np.inf)[None, :]

    @cached_property
    def _before(self) -> list[Floats]:
        """At index t, [u, k]: the cost of periods u+1..t on k full purchases."""
        empty = self._empty_sequence()
        tables = [empty]
        for t in range(1, self.lattice.horizon):
            stock = self.full_units - (self.demand[t] - self.demand[:t, None])
            table = self._with_holding(self._or_full_purchase(tables[-1], t), stock, t)
            tables.append(np.concatenate([table, empty]))
        return tables

    @cached_property
    def after(self) -> list[Floats]:
        """At index t, [v - t, m]: the holding in t and the cost of periods t+1..v on m full purchases."""
        empty = self._empty_sequence()
        tables = [empty]
        for t in reversed(range(self.lattice.horizon)):
            stock = self.demand[t + 1 :, None] - self.demand[t] - self.full_units
            table = self._with_holding(self._or_full_purchase(tables[-1], t + 1), stock, t)
            tables.append(np.concatenate([empty, table]))
        return tables[::-1]

    def _with_free_lot(self, free: FreeLot, piece: Piece, us: Ints) -> Floats:
        """At [u, v - t]: the cheapest sequence whose free lot is this one, in period t.

        The lot is D_uv - (k + m)Q and its cost is linear, so the two sides can each bear their own share.
        """
        t, demand = free.period, self.demand
        before = self.up_to(free, us)
        rows, ks = np.nonzero(np.isfinite(before))
        totals = np.full((len(us), len(demand) - t), np.inf)
        if not len(rows):
            return totals
        before = before[rows, ks] + piece.cost(demand[t] - demand[us[rows]] - self.full_units[ks])
        after = self.after[t] + piece.unit_cost * (demand[t:, None] - demand[t] - self.full_units)

        # The lot must reach the piece's least, which limits k + m.
        spare = demand[t:] - demand[us, None] - max(int(piece.least), 1)
        most_full = spare // self.full_lot if self.full_lot else np.minimum(spare, 0)
        choices_of_m = np.clip(most_full[rows] - (ks - 1)[:, None], 0, len(self.full_units))
        # At [n, v - t]: the cheapest of the first n choices of m.
        best_after = np.vstack([np.full(len(after), np.inf), np.minimum.accumulate(after.T)])
        joined = best_after[choices_of_m, np.arange(len(after))] + before[:, None]

        each_row, first_k = np.unique(rows, return_index=True)
        totals[each_row] = np.minimum.reduceat(joined, first_k)
        return totals

    def _splits(self, u: int, v: int, free: FreeLot) -> tuple[Floats, Ints]:
        """For one pair and free lot, at [k, m]: the sequence's cost, and the lot's size."""
        t, piece = free.period, free.piece
        before, after = self.up_to(free, u)[: t - u + 1], self.after[t][v - t, : v - t + 1]
        after_k = self.demand[v] - self.demand[u] - self.full_units[: len(before), None]
        lots = after_k - self.full_units[: len(after)]
        if piece is None:
            cost = np.where(lots == 0, 0.0, np.inf)
        else:
            cost = np.where(lots >= max(piece.least, 1), piece.cost(lots), np.inf)
        return before[:, None] + after + cost, lots

    def _spell_out(self, u: int, v: int, free: FreeLot, k: int, m: int, units: int) -> Iterator[Lots]:
        """The sequences with k full purchases, then the free lot of so many units, then m more."""
        t, quantity = free.period, self.lattice.quantity
        full = quantity(self.full_lot)
        last_before = t - 1 if free.is_purchase else t
        for earlier in self._full_periods(range(last_before, u, -1), k, u):
            for later in self._full_periods(range(t + 1, v + 1), m, v):
                lots = {period: Lot(period, 0.0, full) for period in earlier + later}
                if free.is_purchase:
                    lots[t] = Lot(t, 0.0, quantity(units))
                elif units:
                    lots[t] = Lot(t, quantity(units), full if t in lots else 0.0)
                yield tuple(sorted(lots.values()))

    def _full_periods(self, periods: range, count: int, end: int) -> Iterator[tuple[int, ...]]:
        """Retrace a table from the free lot out to `end` (u or v) for the periods of its full purchases."""
        pending: list[tuple[int, tuple[int, ...]]] = [(0, ())]
        while pending:
            passed, chosen = pending.pop()
            left = count - len(chosen)
            if left == 0:
                yield chosen
                continue
            t = periods[passed]
            rest = self._before[t - 1][end] if periods.step < 0 else self.after[t][end - t]
            without, with_one = rest.item(left), rest.item(left - 1) + self._full_cost[t]
            if ties(with_one, without):
                pending.append((passed + 1, (*chosen, t)))
            if ties(without, with_one):
                pending.append((passed + 1, chosen))
