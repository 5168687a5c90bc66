"""Lots and costs in a steady business, by the economic order quantity. They size the grid and value what is
left at its end."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from xlplan.model import rules
from xlplan.model.lots import Piece, Pieces
from xlplan.model.problem import Problem, horizon
from xlplan.solver.uncertain.distributions import Floats

if TYPE_CHECKING:
    from xlplan.solver.uncertain.outlook import Source

_LONGEST_COVER = 2  # horizons: where holding is free, no lot need last longer
_NEARLY_AS_GOOD = 1.0  # a lot may be chosen if it costs this many times the best one's overhead more


class _Lot(NamedTuple):
    average_cost: float  # for a finished item, with its share of the setup and of the holding
    unit_cost: float
    size: float  # in finished items


@dataclass(frozen=True)
class Steady:
    demand: float  # in a period
    holding: float
    purchase_lot: float  # the largest that may be worth placing
    repair_lot: float  # likewise, in finished items
    finished_value: float  # what one more finished item saves, in price alone
    overhead: float  # and in setups and holding
    used_value: float

    @property
    def cycle(self) -> float:
        """The periods that the largest lot lasts."""
        return max(self.purchase_lot, self.repair_lot) / self.demand if self.demand else 0.0

    def closing_costs(self, stock: Floats) -> Floats:
        """What it costs to go on from each stock, against going on from none."""
        holding = self.holding * np.maximum(stock, 0) ** 2 / (2 * self.demand) if self.demand else 0.0
        costs: Floats = holding - (self.finished_value + self.overhead) * stock
        return costs


def steady_lots(problem: Problem, sources: Sequence[Source], later_pieces: Sequence[Pieces]) -> Steady:
    """Lots are sized on any period's terms, and values on those that go on after the horizon."""
    demand = fmean(rules.DEMAND.by_period(problem))
    holding = fmean(rules.FINISHED_HOLDING.by_period(problem))
    if not demand:
        return Steady(0.0, holding, 0.0, 0.0, 0.0, 0.0, 0.0)
    gain = rules.REMAN_YIELD.of(problem)
    repaired = gain * fmean(rules.RETURNS.by_period(problem))
    longest = _LONGEST_COVER * demand * max(horizon(problem), 12)
    # A repair ends the holding of a used item, so it adds less than a purchase does.
    added_holding = max(holding - fmean(rules.USED_HOLDING.by_period(problem)) / gain, holding / 4)

    def lots_of(source: Source, pieces: Pieces) -> list[_Lot]:
        rate = (added_holding if source.is_repair else holding) / demand
        return [_best_lot(source, piece, rate, longest) for piece in pieces]

    purchase_lot = repair_lot = 0.0
    purchases: list[_Lot] = []
    repairs: list[_Lot] = []
    for source, later in zip(sources, later_pieces, strict=True):
        largest = max(_largest_worth_placing(lots_of(source, pieces)) for pieces in set(source.pieces))
        if source.is_repair:
            repair_lot, repairs = largest, lots_of(source, later)
        else:
            purchase_lot = max(purchase_lot, largest)
            purchases += lots_of(source, later)

    # Once returns cover demand, the next item is a repaired one, and one more used item is worth nothing.
    at_the_margin = purchases + repairs if repaired >= demand or not purchases else purchases
    best = min(at_the_margin, default=_Lot(0.0, 0.0, 0.0))
    used_value = 0.0
    if repairs and gain * max(piece.most for piece in later_pieces[0]) >= repaired:  # the shop keeps up
        repair = min(repairs)
        saved = min(best.unit_cost - repair.unit_cost, best.average_cost - repair.average_cost)
        used_value = gain * max(0.0, saved)
    overhead = best.average_cost - best.unit_cost
    return Steady(demand, holding, purchase_lot, repair_lot, best.unit_cost, overhead, used_value)


def _best_lot(source: Source, piece: Piece, holding_rate: float, longest: float) -> _Lot:
    """`holding_rate` is the cost of holding one item while one is sold."""
    size = math.sqrt(2 * piece.fixed / holding_rate) if holding_rate else math.inf
    size = min(size, longest, piece.most * source.gain)
    size = max(size, max(piece.least, source.step) * source.gain)
    unit_cost = piece.unit_cost / source.gain
    overhead = piece.fixed / size + holding_rate * size / 2 if size else 0.0
    return _Lot(unit_cost + overhead, unit_cost, size)


def _largest_worth_placing(lots: list[_Lot]) -> float:
    """A far price break that saves less than its holding costs must not stretch the grid."""
    if not lots:
        return 0.0
    best = min(lots)
    limit = best.average_cost + _NEARLY_AS_GOOD * (best.average_cost - best.unit_cost)
    return max(lot.size for lot in lots if lot.average_cost <= limit)
