"""An item's figures as arrays, carried on past the horizon since the business goes on."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from xlplan.model import rules
from xlplan.model.lots import Pieces, purchase_pieces, purchase_step, reman_pieces, reman_step
from xlplan.model.plan import Plan, Series
from xlplan.model.problem import (
    Problem,
    has_used_items,
    has_whole_lots,
    horizon,
    supplier_names,
    with_values,
)
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.steady import Steady, steady_lots

_Term = TypeVar("_Term")

_RECENT = 9  # the terms that are most common in so many last periods go on, so a last holiday does not
_PADDING = (6, 26)  # the fewest and most periods added: two lots' worth, so that the end does not show
# A fill rate is met over so many lots, or periods. Over few, it would hang on how near the next lot is,
# and planning again each period would end well above the target.
_LOTS_IN_THE_LONG_RUN, _LONGEST_RUN = 18, 60
_NO_WAITING = 20  # a period without a backlog cost has this many times the highest one


@dataclass(frozen=True, eq=False)
class Source:
    """The repair shop, or one supplier."""

    supplier: int | None  # its place in `supplier_names`; None for the repair shop
    lead: int
    gain: float  # finished items for each unit of a lot
    step: float
    pieces: Sequence[Pieces]  # by the period of arrival
    firm: Sequence[float | None]

    @property
    def is_repair(self) -> bool:
        return self.supplier is None

    def costs(self, period: int, lots: Floats) -> Floats:
        """Infinite for a size that is not allowed."""
        costs = np.where(lots == 0, 0.0, np.inf)
        for piece in self.pieces[period]:
            fits = (piece.least <= lots) & (lots <= piece.most)
            costs = np.where(fits, np.minimum(costs, piece.fixed + piece.unit_cost * lots), costs)
        return costs

    def rounded_up(self, lots: Floats) -> Floats:
        return np.ceil(lots / self.step - 1e-9) * self.step if self.step else lots

    def rounded_down(self, lots: Floats) -> Floats:
        return np.floor(lots / self.step + 1e-9) * self.step if self.step else lots

    def edges(self, period: int) -> Floats:
        """The sizes at which a minimum, a price break or a capacity is just met."""
        least = np.array([piece.least for piece in self.pieces[period]])
        most = np.array([piece.most for piece in self.pieces[period] if piece.most < math.inf])
        return np.concatenate([self.rounded_up(least), self.rounded_down(most)])


class Outlook:
    """Every array is by the period in which lots arrive. For used items that is a repair's lead time after
    they leave the shelf."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.horizon = horizon(problem)
        self.is_whole = has_whole_lots(problem)
        self.gain = rules.REMAN_YIELD.of(problem)
        self.repair_lead = rules.REMAN_LEAD_TIME.of(problem) if has_used_items(problem) else 0
        demand = np.array(rules.DEMAND.by_period(problem))
        returns = np.array(rules.RETURNS.by_period(problem))

        sources = _sources(problem)
        unhindered = (rules.LEAD_TIME, rules.REMAN_LEAD_TIME, rules.FIRM_PURCHASE, rules.FIRM_REMAN)
        usual = _sources(with_values(problem, dict.fromkeys(unhindered)), has_used_items(problem))
        later_pieces = [_most_common(source.pieces) for source in usual]
        self.steady: Steady = steady_lots(problem, usual, later_pieces)
        padding = int(np.clip(2 * self.steady.cycle, *_PADDING))
        self.periods = self.horizon + max(padding, self.repair_lead)
        if rules.FILL_RATE.is_in_force(problem):
            long_run = min(math.ceil(_LOTS_IN_THE_LONG_RUN * self.steady.cycle), _LONGEST_RUN)
            self.periods = max(self.periods, min(max(each.lead for each in sources), self.horizon) + long_run)
        self.sources = [
            self._padded_source(source, pieces) for source, pieces in zip(sources, later_pieces, strict=True)
        ]

        self.demand = self._padded(demand, demand.mean())
        self.demand_deviation = self._deviations(demand * rules.DEMAND_ERROR.by_period(problem))
        firm = _firm_plan(problem)
        self.firm_cost = sum(firm.reman_costs) + sum(firm.purchase_costs)
        firm_repairs = self._padded(firm.remanufacture, 0.0)
        self.arrivals = self._padded(np.add(rules.RECEIPTS.by_period(problem), firm.purchase), 0.0)
        self.arrivals += self.gain * firm_repairs
        self.stock_without_lots = problem.opening_finished + np.cumsum(self.arrivals - self.demand)
        self.holding = self._going_on(rules.FINISHED_HOLDING.by_period(problem))
        self.floors = self._going_on(rules.SAFETY_STOCK.by_period(problem))
        self.maximum = self._going_on(rules.MAXIMUM_STOCK.by_period(problem))
        backlog_costs = self._going_on(rules.BACKLOG_COST.by_period(problem))
        may_wait = np.isfinite(backlog_costs)
        self.backlog_paid = np.where(may_wait, backlog_costs, 0.0)
        self.backlog_feared = np.where(may_wait, backlog_costs, _NO_WAITING * self.backlog_paid.max())

        self.returns = self._for_repairs(self._padded(returns, returns.mean()))
        deviations = self._deviations(returns * rules.RETURNS_ERROR.by_period(problem))
        deviations[0] = 0  # the first period's returns are already counted
        self.returns_deviation = self._for_repairs(deviations)
        self.used_holding = self._for_repairs(self._going_on(rules.USED_HOLDING.by_period(problem)))
        self.firm_starts = np.where(np.arange(self.periods) >= self.repair_lead, firm_repairs, 0.0)

    @property
    def has_repairs(self) -> bool:
        return self.sources[0].is_repair

    @property
    def lacks_used_items(self) -> bool:
        """Whether firm lots need more than the forecast brings."""
        left = self.problem.opening_used + np.cumsum(self.returns - self.firm_starts)
        return bool(left.min() < -1e-13 * self.firm_starts.sum())

    @property
    def leads(self) -> list[int]:
        """The lead times of the sources that can deliver within the horizon, shortest first."""
        leads = {source.lead for source in self.sources if any(source.pieces[: self.horizon])}
        return sorted(leads) or [min(source.lead for source in self.sources)]

    @cached_property
    def most_supply(self) -> Floats:
        """The finished items that new lots could bring in each period, with no used items saved up."""
        supply = np.zeros(self.periods)
        for source in self.sources:
            most = np.array([max((piece.most for piece in pieces), default=0.0) for pieces in source.pieces])
            supply += source.gain * (np.minimum(most, self.returns) if source.is_repair else most)
        return supply

    def reached(self, lead: int) -> slice:
        """The periods in which the fill rate counts: those that a new lot can reach, or else all."""
        return slice(lead if lead < self.horizon else 0, self.horizon)

    def share(self, amounts: Floats, periods: slice) -> float:
        """Of these periods' demand."""
        demand = self.demand[periods].sum()
        return float(amounts[periods].sum() / demand) if demand else 0.0

    def ceilings(self, arrivals: Floats) -> Floats:
        """The most stock that a lot may leave in each period, so that no later period passes its maximum."""
        path = np.cumsum(arrivals - self.demand)
        ceilings: Floats = path + np.minimum.accumulate((self.maximum - path)[::-1])[::-1]
        return ceilings

    def reserves(self, starts: Floats) -> Floats:
        """The used items that a repair must leave in each period, for the later lots that are decided."""
        path = np.cumsum(self.returns - starts)
        reserves: Floats = path - np.minimum.accumulate(path[::-1])[::-1]
        return reserves

    def _padded(self, values: Sequence[float] | Floats, later: float) -> Floats:
        return np.concatenate([values, np.full(self.periods - self.horizon, later)])

    def _going_on(self, values: Sequence[float]) -> Floats:
        return self._padded(values, _most_common(values))

    def _deviations(self, deviations: Floats) -> Floats:
        return self._padded(deviations, math.sqrt(np.mean(deviations**2)))

    def _for_repairs(self, values: Floats) -> Floats:
        return np.concatenate([np.zeros(self.repair_lead), values])[: self.periods]

    def _padded_source(self, source: Source, later: Pieces) -> Source:
        padding = [later if t >= source.lead else () for t in range(self.horizon, self.periods)]
        return replace(source, pieces=[*source.pieces, *padding])


def _sources(problem: Problem, with_repairs: bool = False) -> list[Source]:
    """The repair shop comes first, if there is anything to repair."""
    sources = []
    if with_repairs or has_used_items(problem):
        lead, gain = rules.REMAN_LEAD_TIME.of(problem), rules.REMAN_YIELD.of(problem)
        firm = rules.FIRM_REMAN.by_period(problem)
        sources.append(Source(None, lead, gain, reman_step(problem), reman_pieces(problem), firm))
    for place, name in enumerate(supplier_names(problem)):
        lead = rules.LEAD_TIME.of(problem, name)
        step, pieces = purchase_step(problem, name), purchase_pieces(problem, name)
        sources.append(Source(place, lead, 1.0, step, pieces, rules.FIRM_PURCHASE.by_period(problem, name)))
    return sources


def _firm_plan(problem: Problem) -> Plan:
    def lots(firm: Sequence[float | None]) -> Series:
        return tuple(lot or 0.0 for lot in firm)

    orders = tuple(lots(rules.FIRM_PURCHASE.by_period(problem, name)) for name in supplier_names(problem))
    return Plan(problem, lots(rules.FIRM_REMAN.by_period(problem)), orders)


def _most_common(terms: Sequence[_Term]) -> _Term:
    """Of the last periods' terms. The latest wins a tie."""
    return Counter(reversed(terms[-_RECENT:])).most_common(1)[0][0]
