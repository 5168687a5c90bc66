"""Suppliers whose packs differ.

The search moves all purchases in one step, which divides every pack, so it solves a relaxation. Where its
plan has part of a pack, the sizes between whole packs are cut out of the pieces there, and it runs again.
A plan of whole packs that is optimal for a relaxation is optimal.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from xlplan.model.diagnostic import Diagnostic
from xlplan.model.lots import Piece, Pieces
from xlplan.model.notation import gap_text
from xlplan.model.plan import Plan, tidy
from xlplan.model.solution import Solution
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Lattice

Solve = Callable[[Lattice, Clock, Plan | None], Solution]

_NEARBY = 6  # packs on either side of a broken order, where the next plan is likely to have one
_FEW = 40  # up to so many packs, cutting all periods at once is quicker than finding them one by one
_MOST_AT_ONCE = 200
_SECONDS_TO_ROUND = 1.0  # past the limit; a search among a few sizes for each order takes far less


class _Broken(NamedTuple):
    """An order of `packs` whole packs and part of another."""

    supplier: int
    period: int
    packs: int


def has_unequal_packs(lattice: Lattice) -> bool:
    return any(pack != lattice.purchase_step for pack in lattice.packs)


def solve_in_packs(lattice: Lattice, clock: Clock, start: Plan | None, solve: Solve) -> Solution:
    # At [supplier][period], each k for which the sizes between k and k + 1 packs are cut out.
    cuts: list[list[set[int]]] = [[set() for _ in periods] for periods in lattice.suppliers]
    bound = -math.inf  # on the cost as the search counts it
    while True:
        solution = solve(_with_cuts(lattice, cuts), clock, start)
        whole = tuple(plan for plan in solution.plans if not _broken_orders(lattice, plan))
        if not solution.plan or whole:
            return replace(solution, plans=whole)
        bound = max(bound, (solution.method_cost or 0.0) - _gap(solution))
        if solution.status != "optimal":
            return _rounded(lattice, solution, bound, solve)
        for supplier, period, packs in _broken_orders(lattice, solution.plan):
            cuts[supplier][period].update(range(packs - _NEARBY, packs + _NEARBY))
            if packs < _FEW:
                for cut in cuts[supplier]:
                    cut.update(range(packs + _NEARBY))


def in_whole_packs(lattice: Lattice) -> Lattice:
    """For a search that is run only once. An order of very many packs may still end in part of one."""
    cuts = []
    for periods, pack in zip(lattice.suppliers, lattice.packs, strict=True):
        count = min(lattice.total // pack + 2, _MOST_AT_ONCE) if pack != lattice.purchase_step else 0
        cuts.append([set(range(count))] * len(periods))
    return _with_cuts(lattice, cuts)


def _broken_orders(lattice: Lattice, plan: Plan) -> list[_Broken]:
    orders = zip(lattice.packs, lattice.lots(plan)[1:], strict=True)
    return [
        _Broken(supplier, period, lot // pack)
        for supplier, (pack, lots) in enumerate(orders)
        for period, lot in enumerate(lots)
        if lot % pack
    ]


def _with_cuts(lattice: Lattice, cuts: list[list[set[int]]]) -> Lattice:
    suppliers = [
        [
            _cheapest(_parts(pieces, pack, cut)) if cut else pieces
            for pieces, cut in zip(periods, own, strict=True)
        ]
        for periods, pack, own in zip(lattice.suppliers, lattice.packs, cuts, strict=True)
    ]
    return replace(lattice, suppliers=suppliers)


def _parts(pieces: Pieces, pack: int, cut: Collection[int]) -> Iterator[Piece]:
    for piece in pieces:
        least = max(piece.least, pack)
        for packs in sorted(cut):
            if least <= packs * pack <= piece.most:
                yield piece._replace(least=least, most=packs * pack)
            least = max(least, (packs + 1) * pack)
        if least <= piece.most:
            yield piece._replace(least=least)


def _cheapest(pieces: Iterator[Piece]) -> Pieces:
    """Of the pieces that allow one and the same size, only the cheapest is needed."""
    ranges, sizes = [], dict[float, Piece]()
    for piece in pieces:
        if piece.least < piece.most:
            ranges.append(piece)
        elif piece.least not in sizes or piece.cost(piece.least) < sizes[piece.least].cost(piece.least):
            sizes[piece.least] = piece
    return tuple(sorted([*ranges, *sizes.values()]))


def _gap(solution: Solution) -> float:
    return (solution.total_cost or 0.0) - (solution.lower_bound or 0.0)


def _rounded(lattice: Lattice, stopped: Solution, bound: float, solve: Solve) -> Solution:
    """The best plan with the `stopped` search's orders, each rounded to nearby whole packs."""

    def near(pieces: Pieces, pack: int, lot: int) -> Pieces:
        sizes = [packs * pack for packs in range(lot // pack - 1, lot // pack + 2) if lot and packs > 0]
        allowed = ((piece, size) for piece in pieces for size in sizes if piece.least <= size <= piece.most)
        return _cheapest(piece._replace(least=size, most=size) for piece, size in allowed)

    suppliers = [
        [near(pieces, pack, lot) for pieces, lot in zip(periods, lots, strict=True)]
        for periods, pack, lots in zip(
            lattice.suppliers, lattice.packs, lattice.lots(stopped.plans[0])[1:], strict=True
        )
    ]
    found = solve(replace(lattice, suppliers=suppliers), Clock(_SECONDS_TO_ROUND), None)
    if not (plan := found.plan):
        message = "The search reached its limit before it found a plan of whole packs."
        return Solution(lattice.problem, "time_limit", stopped.method, message=message)
    gap = min(max((found.method_cost or 0.0) - bound, 0.0), plan.total_cost)
    share = gap_text(gap / (plan.total_cost or 1))
    text = f"The search stopped at its limit. A plan up to {share} cheaper may exist."
    warning = Diagnostic.warning("time_limit", text)
    lower_bound = tidy(plan.total_cost - gap)
    return replace(found, status="time_limit", plans=(plan,), lower_bound=lower_bound, warnings=(warning,))
