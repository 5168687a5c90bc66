"""One item as the links see it: its sources, what their lots draw on, and its plans."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from xlplan.model import rules
from xlplan.model.lots import Pieces, purchase_pieces, purchase_step, reman_pieces, reman_step
from xlplan.model.plan import Plan, Series, tidy
from xlplan.model.problem import Problem, booking_lag, supplier_names
from xlplan.model.shared import time_use
from xlplan.solver.audit import breaches
from xlplan.solver.lattice import Floats, Ints

Slot = tuple[int, int]  # (source, period): the place of one lot
REMAN = 0  # the first source; the suppliers follow
NO_ROW = 0  # a row without a limit, for a lot that was ordered or started before the first period

LOAD_NOISE = 1e-10  # of the capacity


class Draw(NamedTuple):
    """What a source's lots add to some linking rows."""

    rows: Ints  # for the lot that arrives in each period
    per_lot: float = 0.0
    per_unit: float = 0.0
    per_value: float = 0.0  # for each unit of money that the goods cost
    is_time: bool = False


@dataclass(frozen=True)
class Source:
    """One way to get an item: remanufacturing, or a supplier."""

    pieces: list[Pieces]  # for each period
    step: float  # a lot is a multiple of this; 0 allows any size
    output: float  # the finished items that one unit of a lot gives
    unit_time: float
    setup_time: float
    booked_before: int = 0  # a lot takes its time on the bench so many periods before it arrives
    draws: list[Draw] = field(default_factory=list)  # the links add theirs

    @property
    def counts_value(self) -> bool:
        return any(draw.per_value for draw in self.draws)

    def largest_lot(self, time: float) -> float:
        """The largest lot that takes no more than `time`."""
        spare = time * (1 + LOAD_NOISE) - self.setup_time
        if spare < 0:
            return 0.0
        if self.unit_time == 0 or time == math.inf:
            return math.inf
        if self.step:
            return tidy(math.floor(spare / self.unit_time / self.step) * self.step)
        return max(0.0, (time - self.setup_time) / self.unit_time)


def rows_by_arrival(rows: Ints, periods_before: int) -> Ints:
    """For each period of arrival, the row of so many periods before it."""
    return np.concatenate([np.full(min(periods_before, len(rows)), NO_ROW, dtype=np.int64), rows])[
        : len(rows)
    ]


class Item:
    """An item that `is_short` cannot meet its demand or its safety stock in time, even by itself."""

    def __init__(self, problem: Problem, is_short: bool) -> None:
        self.problem, self.is_short = problem, is_short
        times = time_use(problem)
        share = rules.REMAN_YIELD.of(problem)
        reman_times = (times.reman_time, times.reman_setup_time, booking_lag(problem))
        self.sources = [Source(reman_pieces(problem), reman_step(problem), share, *reman_times)]
        for name in supplier_names(problem):
            pieces, step = purchase_pieces(problem, name), purchase_step(problem, name)
            self.sources.append(Source(pieces, step, 1.0, times.purchase_time, times.purchase_setup_time))

    @cached_property
    def rows(self) -> Ints:
        """The linking row of each entry in a plan's `use`. Ask only once all links have added their draws."""
        rows = [draw.rows for source in self.sources for draw in source.draws]
        return np.concatenate([np.zeros(0, dtype=np.int64), *rows])

    def allows(self, plan: Plan) -> bool:
        """Whether the plan obeys the item's own rules."""
        return not breaches(plan, is_late=self.is_short)


class ItemPlan:
    """One item's lots, their cost and their use of the linking rows. It is lean, as thousands are kept."""

    def __init__(self, item: Item, plan: Plan) -> None:
        """`plan` may belong to a variant of the item's problem: only its lots are taken."""
        self.item = item
        self.lots: tuple[Series, ...] = (plan.remanufacture, *plan.purchases)  # at [source][period]
        if plan.problem is not item.problem:
            plan = self.plan
        self.cost = plan.total_cost
        self.shortage = math.fsum(plan.short) if item.is_short else 0.0
        uses = [np.zeros(0)]
        for index, source in enumerate(item.sources):
            lots = np.array(self.lots[index], dtype=np.float64)
            for draw in source.draws:
                per_unit: float | Floats = draw.per_unit
                if draw.per_value:
                    prices = np.array([price or 0.0 for price in plan.supplier_prices[index - 1]])
                    per_unit = per_unit + draw.per_value * prices
                uses.append(draw.per_lot * (lots > 0) + per_unit * lots)
        self.use: Floats = np.concatenate(uses)

    @property
    def plan(self) -> Plan:
        return Plan(self.item.problem, self.lots[REMAN], self.lots[1:])

    def charge(self, prices: Floats) -> float:
        """What it pays for its use of the linking rows."""
        return float(prices[self.item.rows] @ self.use)

    def priced_cost(self, prices: Floats) -> float:
        return self.cost + self.charge(prices)

    @cached_property
    def setups(self) -> dict[Slot, int]:
        """The piece that each lot is charged by. Firm lots have none."""
        setups = {}
        for index, (source, lots) in enumerate(zip(self.item.sources, self.lots, strict=True)):
            for t, (pieces, lot) in enumerate(zip(source.pieces, lots, strict=True)):
                if lot and pieces:
                    costs = {at: piece.cost(lot) for at, piece in enumerate(pieces) if piece.least <= lot}
                    setups[index, t] = min(reversed(costs), key=costs.__getitem__, default=0)
        return setups


def total_use(plans: Sequence[ItemPlan], rows: int) -> Floats:
    """What the plans together add to each of so many linking rows."""
    places = np.concatenate([plan.item.rows for plan in plans]).astype(np.intp)
    return np.bincount(places, np.concatenate([plan.use for plan in plans]), rows).astype(np.float64)
