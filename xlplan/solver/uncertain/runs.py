"""The best policy of one programme at one cost of a shortage, and what it comes to."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlplan.model import rules
from xlplan.solver.uncertain.choices import Policy
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.outlook import Outlook
from xlplan.solver.uncertain.programme import Course, Programme, Rates


@dataclass(frozen=True)
class Run:
    """A policy, and how it fares in its own programme."""

    policy: Policy
    course: Course

    @property
    def outlook(self) -> Outlook:
        return self.policy.programme.outlook

    @cached_property
    def fill_rate(self) -> float:
        return 1 - self.outlook.share(self.course.missed, self.outlook.reached(self.policy.programme.lead))

    @cached_property
    def stock(self) -> Floats:
        """The expected finished stock, from the flows: the grid loses what passes its edges."""
        supplied = sum(source.gain * lots for source, lots in self.course.lots.items())
        stock: Floats = self.outlook.stock_without_lots + np.cumsum(supplied)
        return stock

    @cached_property
    def used_stock(self) -> Floats:
        outlook = self.outlook
        started = outlook.firm_starts + (self.course.lots[outlook.sources[0]] if outlook.has_repairs else 0)
        return np.maximum(outlook.problem.opening_used + np.cumsum(outlook.returns - started), 0)

    @cached_property
    def waiting(self) -> Floats:
        return np.maximum(self.course.waiting, -self.stock)

    @cached_property
    def cost(self) -> float:
        """Within the horizon, without firm lots."""
        outlook = self.outlook
        costs = self.course.lot_costs + outlook.holding * (self.stock + self.waiting)
        costs += outlook.backlog_paid * self.waiting
        used_holding = (outlook.used_holding * self.used_stock)[: outlook.horizon + outlook.repair_lead]
        return float(costs[: outlook.horizon].sum() + used_holding.sum())

    @property
    def net_cost(self) -> float:
        """Less what the stock at the end is worth, so that policies can be compared."""
        steady, last = self.outlook.steady, self.outlook.horizon - 1
        closing = np.sum(self.course.chances[last] * steady.closing_costs(self.course.closes[last].stocks))
        off_grid = self.stock[last] - np.sum(self.course.chances[last] * self.course.closes[last].stocks)
        worth = steady.finished_value * off_grid + steady.used_value * self.used_stock[last]
        return float(self.cost + closing - worth)

    def share_from(self, lead: int) -> float:
        """Of all new lots, the part from sources with this lead time or more."""
        supplied = {source: source.gain * lots.sum() for source, lots in self.course.lots.items()}
        slow = sum(amount for source, amount in supplied.items() if source.lead >= lead)
        return slow / sum(supplied.values()) if any(supplied.values()) else 0.0


def run_of(programme: Programme, shortage_cost: float) -> Run:
    """`shortage_cost` is charged for a unit and period beyond any backlog cost, to meet a fill rate."""
    rates = rates_of(programme, shortage_cost)
    tables = programme.back(rates)
    return Run(Policy(programme, rates, tables), programme.forward(tables))


def rates_of(programme: Programme, shortage_cost: float) -> Rates:
    outlook = programme.outlook
    has_target = rules.FILL_RATE.is_in_force(outlook.problem)
    backlog = outlook.backlog_paid + shortage_cost if has_target else outlook.backlog_feared
    setups = [piece.fixed for source in outlook.sources for pieces in set(source.pieces) for piece in pieces]
    # A row beyond a limit costs more than the lot, or the holding, that would avoid it.
    beyond_limit = max(setups, default=0.0) / programme.grid.row_step + 10 * outlook.holding.max()
    return Rates(backlog, np.where(outlook.floors > 0, outlook.floors, -np.inf), beyond_limit + backlog.max())
