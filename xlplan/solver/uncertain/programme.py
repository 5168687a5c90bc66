"""The stochastic dynamic programme: a list of steps, run backwards for the costs to go, then forwards for
the chances.

There is a stage for each period in which lots arrive. Its state is the used stock, and the *projected
stock*: what the period would end with if the forecast came true from the time when its lots are chosen.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlplan.solver.uncertain.distributions import Errors, Floats, errors_of, no_error, shared, total_of
from xlplan.solver.uncertain.grid import Corner, Grid
from xlplan.solver.uncertain.outlook import Outlook, Source
from xlplan.solver.uncertain.steps import Lots, Move, Placed

_FINER = 4  # a period's own costs are worked out on steps this many times finer than the rows


@dataclass(frozen=True)
class Rates:
    """What the programme charges in each period, besides lots and holding."""

    backlog: Floats  # for each unit that waits
    floors: Floats  # the safety stock, which the projected stock should not be below
    beyond_limit: float  # for each unit that it is, or that it is above the maximum stock


@dataclass(frozen=True)
class Close:
    """The end of a period, when its stocks are paid for."""

    period: int
    grid: Grid
    corner: Corner
    holding: float
    used_holding: float
    demand: float
    errors: Errors  # of all the demand from the choice of this period's lots to its end
    earlier_errors: Errors  # without this period's own

    @cached_property
    def stocks(self) -> Floats:
        return self.grid.stocks(self.corner)

    @cached_property
    def waiting(self) -> Floats:
        """The expected backlog for each row."""
        return self.errors.excess(self.stocks)

    @cached_property
    def missed(self) -> Floats:
        """The expected part of this period's demand that is not met from stock."""
        return np.clip(self.waiting - self.earlier_errors.excess(self.stocks + self.demand), 0, self.demand)

    def as_forecast(self) -> Close:
        return replace(self, errors=no_error(self.errors.step))

    def costs(self, stock: Floats, waiting: Floats, rates: Rates) -> Floats:
        costs: Floats = self.holding * (stock + waiting) + rates.backlog[self.period] * waiting
        if rates.floors[self.period] > -np.inf:
            costs += rates.beyond_limit * np.maximum(rates.floors[self.period] - stock, 0)
        return costs

    def back(self, after: Floats, rates: Rates) -> Floats:
        before: Floats = after + self.costs(self.stocks, self.waiting, rates)[:, None]
        if self.grid.columns > 1:
            before += self.used_holding * self.grid.used_stocks(self.corner)
        return before


Step = Move | Placed | Lots | Close
Tables = dict[int, Floats]  # the costs to go from just before a step, by its place in the list


@dataclass(frozen=True)
class Course:
    """What happens on average in each period, when every state gets its best lots."""

    closes: list[Close]
    chances: list[Floats]  # of each row at each close
    lots: dict[Source, Floats]
    lot_costs: Floats

    @cached_property
    def waiting(self) -> Floats:
        return self.average([close.waiting for close in self.closes])

    @cached_property
    def missed(self) -> Floats:
        return self.average([close.missed for close in self.closes])

    def average(self, by_row: Sequence[Floats]) -> Floats:
        return np.array([np.sum(values * row) for values, row in zip(by_row, self.chances, strict=False)])


class Programme:
    """Lots are chosen `lead` periods before they arrive. A slower source's are chosen one period earlier
    than that: its true lead time would need a state for each order under way."""

    def __init__(self, outlook: Outlook, grid: Grid, lead: int) -> None:
        self.outlook, self.grid, self.lead = outlook, grid, lead
        self.steps: list[Step] = []
        self._ceilings = outlook.ceilings(outlook.arrivals)
        self._reserves = outlook.reserves(outlook.firm_starts)
        is_counted = outlook.is_whole and grid.row_step <= _FINER
        self.fine_step = 1.0 if is_counted else grid.row_step / _FINER
        # The stocks before the first period's flows, with a row at the finished stock.
        self.opening = Corner(outlook.problem.opening_finished, outlook.problem.opening_used)
        flow = outlook.arrivals[0] - outlook.demand[0]
        self._corner = Corner(
            self._in_step(self.opening.stock, grid.lowest_stock[0] - flow), grid.lowest_used[0]
        )
        self.first_corner = self._corner
        self._stage_ends = [0]
        for period in range(outlook.periods):
            self._add_stage(period)
            self._stage_ends.append(len(self.steps))

    def foresight(self, lead: int) -> float:
        """Of the periods by which a source with this lead time is slower, the share that it wrongly sees."""
        return 1 - 1 / (lead - self.lead)

    def stage(self, period: int) -> list[tuple[int, Step]]:
        """Its steps with their places. The last is its `Close`."""
        return [(place, self.steps[place]) for place in range(*self._stage_ends[period : period + 2])]

    def back(self, rates: Rates, steps: Sequence[Step] | None = None, last: Floats | None = None) -> Tables:
        """Over these steps from the table `last`, or else over all from the value of what is left."""
        steps = self.steps if steps is None else steps
        table = self._closing_costs() if last is None else last
        tables, backlog_cost = {}, float(rates.backlog.max())
        for place, step in reversed(list(enumerate(steps))):
            if isinstance(step, Move | Placed):
                table = step.back(table, backlog_cost) if isinstance(step, Move) else step.back(table)
                continue
            tables[place + 1] = table
            table = step.back(table, rates) if isinstance(step, Close) else step.back(table)
            if isinstance(step, Lots):
                tables[place] = table
        tables[0] = table
        return tables

    def opening_cost(self, tables: Tables) -> float:
        stock, used = np.array([self.opening.stock]), np.array([self.opening.used])
        return float(self.grid.read(tables[0], self.first_corner, stock, used, 0, 0.0)[0])

    def forward(self, tables: Tables) -> Course:
        grid, corner = self.grid, self.first_corner
        chances: Floats = np.zeros((grid.rows, grid.columns))
        chances[0, 0] = 1
        row = (self.opening.stock - corner.stock) / grid.row_step
        column = (self.opening.used - corner.used) / grid.column_step
        for axis, place in enumerate((row, column)):
            chances = Move.by(axis, place, grid.beyond[0][axis]).forward(chances)
        periods = self.outlook.periods
        course = Course(
            [], [], {source: np.zeros(periods) for source in self.outlook.sources}, np.zeros(periods)
        )
        for place, step in enumerate(self.steps):
            if isinstance(step, Move):
                chances = step.forward(chances)
            elif isinstance(step, Lots):
                chances, lot, cost = step.forward(chances, tables[place], tables[place + 1])
                course.lots[step.source][step.period] = lot
                course.lot_costs[step.period] += cost
            elif isinstance(step, Close):
                course.closes.append(step)
                course.chances.append(chances.sum(axis=1))
        return course

    def _closing_costs(self) -> Floats:
        steady = self.outlook.steady
        finished = steady.closing_costs(self.grid.stocks(self._corner))
        return finished[:, None] - steady.used_value * self.grid.used_stocks(self._corner)

    def _add_stage(self, period: int) -> None:
        outlook = self.outlook
        # What is forecast only changes the stocks that the rows and columns stand for.
        self._corner = Corner(
            self._corner.stock + outlook.arrivals[period] - outlook.demand[period],
            self._corner.used + outlook.returns[period] - outlook.firm_starts[period],
        )
        sources = [source for source in outlook.sources if source.pieces[period]]
        is_repair_slow = outlook.repair_lead > self.lead
        if is_repair_slow:
            self._add_returns(period)
        self._add_lots(period, [source for source in sources if source.lead > self.lead])
        if not is_repair_slow:
            self._add_returns(period)
        self._add_demand(period)
        self._add_lots(period, [source for source in sources if source.lead <= self.lead])

        unseen = [self._errors(t, self.fine_step) for t in range(max(0, period - self.lead), period + 1)]
        earlier = total_of(unseen[:-1], self.fine_step)
        errors = total_of([earlier, unseen[-1]], self.fine_step)
        rates = outlook.holding[period], outlook.used_holding[period]
        self.steps.append(
            Close(period, self.grid, self._corner, *rates, outlook.demand[period], errors, earlier)
        )

    def _add_lots(self, period: int, sources: list[Source]) -> None:
        limits = self._ceilings[period], self._reserves[period]
        self.steps += [Lots(source, period, self.grid, self._corner, *limits) for source in sources]

    def _add_returns(self, period: int) -> None:
        outlook, grid = self.outlook, self.grid
        if not outlook.has_repairs:
            return
        mean, lowest = outlook.returns[period], grid.lowest_used[period]
        origin = lowest - (self._corner.used - mean)
        deviation = outlook.returns_deviation[period]
        first, chances = shared(mean, deviation, outlook.is_whole, origin, grid.column_step)
        self.steps.append(Move(1, first, chances, self.grid.beyond[period][1]))
        self._corner = self._corner._replace(used=lowest)

    def _add_demand(self, period: int) -> None:
        """The error in the demand that has been seen since the previous period's lots were chosen."""
        errors = self._errors(period - self.lead - 1, self.grid.row_step)
        lowest = self._corner.stock - errors.values[-1]
        stock = self._in_step(lowest, self.grid.lowest_stock[period])
        first = round((lowest - stock) / self.grid.row_step)
        self.steps.append(Move(0, first, errors.chances[::-1], self.grid.beyond[period][0]))
        self._corner = self._corner._replace(stock=stock)

    def _errors(self, period: int, step: float) -> Errors:
        outlook = self.outlook
        if period < 0:
            return no_error(step)
        return errors_of(outlook.demand[period], outlook.demand_deviation[period], step, outlook.is_whole)

    def _in_step(self, stock: float, wanted: float) -> float:
        """The stock just below `wanted` that is a whole number of rows from `stock`."""
        return float(stock + (wanted - stock) // self.grid.row_step * self.grid.row_step)
