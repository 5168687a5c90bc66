"""Let figures that fit exactly still fit once they are rounded to a lattice.

Three demands of 100/3 are a hair more than a stock of 100, and the same can happen to any sum of returns,
capacities and minimum orders. So the search runs with every limit on the stocks eased by the lattice's
`slack`, which can only lower its bound. The lots that it finds are then settled on the true limits.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlplan.model.lots import Piece, Pieces
from xlplan.solver.lattice import NO_LIMIT, Lattice

# How near to a limit, in slacks, counts as on it. Tied paths can pile the slack up, so a wide reach is
# tried first. Where that takes a real difference for noise, a vertex is still within the narrow one.
_REACHES = (100, 4)
_START = 0  # stands for the free lot before the first, which nothing can move

Lots = list[list[int]]  # as the arguments of `Lattice.plan`


def eased(lattice: Lattice) -> Lattice:
    """The lattice with its slack spent on the limits."""
    if not (slack := lattice.slack):
        return lattice
    return replace(
        lattice,
        slack=0,
        demanded=lattice.demanded - slack,
        needed=np.maximum(lattice.needed - slack, 0),
        ceiling=np.minimum(lattice.ceiling + slack, NO_LIMIT),
        total=lattice.total + slack if lattice.total else 0,
        available=lattice.available + slack * (lattice.available > 0),
    )


def settled(lattice: Lattice, lots: Lots, is_feasible: Callable[[Lots], bool]) -> Lots:
    """Lots for `eased(lattice)`, moved so that each limit that they nearly meet is met exactly."""
    if not lattice.slack:
        return lots
    attempts = (_Settling(lattice, lots, reach * lattice.slack).lots() for reach in _REACHES)
    return next(filter(is_feasible, attempts), lots)


class _Settling:
    """A lot that is zero, in steps or at an end of its piece is pinned. The others are free, from 1 on.

    A shift moves the amount made, or bought, from one free lot until the next of its kind. A limit that is
    nearly met says what the shifts of the two latest free lots must add up to.
    """

    def __init__(self, lattice: Lattice, lots: Lots, near: int) -> None:
        self._lattice, self._near = lattice, near
        self._lots = [list(source) for source in lots]
        self._free: list[tuple[int, int, Piece, int]] = []  # source, period, piece, the free lot before it
        self._sums: dict[int, list[tuple[int, int]]] = defaultdict(list)  # the other lot, and the sum
        latest, amounts = [_START, _START], [0, 0]
        for t in range(lattice.horizon):
            for source, periods in enumerate([lattice.reman, *lattice.suppliers]):
                kind = min(source, 1)
                if piece := self._pin(source, t, periods[t]):
                    self._free.append((source, t, piece, latest[kind]))
                    latest[kind] = len(self._free)
                amounts[kind] += self._lots[source][t]
            self._link(latest[0], _START, lattice.available.item(t) - amounts[0])
            supplies = (lattice.needed, lattice.demanded, lattice.ceiling)
            for supply in (*(limit.item(t) for limit in supplies), lattice.total):
                self._link(latest[0], latest[1], supply - sum(amounts))

    def lots(self) -> Lots:
        shifts = self._shifts()
        for number, (source, t, piece, before) in enumerate(self._free, start=1):
            lot = self._lots[source][t] + shifts[number] - shifts[before]
            self._lots[source][t] = int(min(max(lot, piece.least, 1), piece.most))
        return self._lots

    def _pin(self, source: int, t: int, pieces: Pieces) -> Piece | None:
        """Move a lot to the end of its piece if it is near one. Gives the piece if the lot is free."""
        lot = self._lots[source][t]
        step = self._lattice.packs[source - 1] if source else self._lattice.reman_step
        if not lot or step > 1:
            return None
        allowing = [piece for piece in pieces if piece.least <= lot <= piece.most]
        piece = min(allowing, key=lambda each: each.cost(lot))
        # A tiny lot that is worth its setup is more than noise.
        ends = (piece.least, piece.most) if piece.least or not piece.fixed else (piece.most,)
        for end in ends:
            if abs(lot - end) <= self._near:
                self._lots[source][t] = int(end)
                return None
        return piece

    def _link(self, first: int, second: int, miss: int) -> None:
        if abs(miss) <= self._near:
            self._sums[first].append((second, miss))
            self._sums[second].append((first, miss))

    def _shifts(self) -> dict[int, int]:
        """Where two limits fix one lot they fit exactly but for noise, so either will do."""
        shifts: dict[int, int] = {}
        for root in range(len(self._free) + 1):
            if root in shifts:
                continue
            shifts[root], pending = 0, [root]
            while pending:
                known = pending.pop()
                for other, total in self._sums[known]:
                    if other not in shifts:
                        shifts[other] = total - shifts[known]
                        pending.append(other)
        return shifts
