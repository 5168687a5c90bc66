"""From the tables to lots in real units: today's, and those that follow if the forecast comes true."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from xlplan.model.plan import Plan, tidy
from xlplan.solver.uncertain.distributions import Floats, Places
from xlplan.solver.uncertain.outlook import Outlook, Source
from xlplan.solver.uncertain.programme import Close, Programme, Rates, Step, Tables
from xlplan.solver.uncertain.steps import Lots

_BEAM = 12  # the best lots of one source that are each tried with every lot of the next
_TRIED = 10  # sizes of a slow lot in each round, which then narrows in on the best
_NOISE = 1e-9  # of a row


@dataclass(frozen=True)
class Policy:
    programme: Programme
    rates: Rates
    tables: Tables

    def read(self, place: int, step: Lots | Close, stock: Floats, used: Floats) -> Floats:
        """The costs to go from these stocks, in a table next to this step."""
        backlog_cost = float(self.rates.backlog.max())
        return step.grid.read(self.tables[place], step.corner, stock, used, step.period, backlog_cost)


def plan_by(quick: Policy, slow: Policy) -> Plan:
    """Follow `quick` until today's slowest lot arrives, and `slow` from then on. Often they are one."""
    outlook = quick.programme.outlook
    book, leads = _Book(outlook), outlook.leads
    if len(leads) > 1:
        rollbacks = [_Rollback(policy) for policy in ([quick] if quick is slow else [quick, slow])]
        _place_slow_lots(rollbacks, book)
        quick = rollbacks[0].policy
    for period in range(outlook.horizon):
        _choose_lots(quick if period <= leads[-1] else slow, period, book)
    return book.plan()


class _Book:
    """The lots that are decided so far, and the stocks that they give."""

    def __init__(self, outlook: Outlook) -> None:
        self.outlook = outlook
        self.lots = {source: np.zeros(outlook.periods) for source in outlook.sources}
        self.placed: set[tuple[Source, int]] = set()
        self.arrivals, self.starts = outlook.arrivals.copy(), outlook.firm_starts.copy()

    def add(self, source: Source, period: int, lot: float) -> None:
        self.lots[source][period] = lot = tidy(lot)
        self.placed.add((source, period))
        self.arrivals[period] += source.gain * lot
        if source.is_repair:
            self.starts[period] += lot

    def stocks(self, period: int) -> tuple[float, float]:
        """Finished and used."""
        outlook, until = self.outlook, slice(period + 1)
        finished = outlook.problem.opening_finished + math.fsum((self.arrivals - outlook.demand)[until])
        return finished, outlook.problem.opening_used + math.fsum((outlook.returns - self.starts)[until])

    def limits(self, period: int) -> tuple[float, float]:
        """The most finished stock that a lot may leave, and the least used stock."""
        return self.outlook.ceilings(self.arrivals)[period], self.outlook.reserves(self.starts)[period]

    def plan(self) -> Plan:
        outlook = self.outlook
        problem = outlook.problem
        repairs = (0.0,) * outlook.horizon
        purchases = []
        for source, lots in self.lots.items():
            free = lots[: outlook.horizon].tolist()
            merged = tuple(lot if firm is None else firm for lot, firm in zip(free, source.firm, strict=True))
            if source.is_repair:
                repairs = merged
            else:
                purchases.append(merged)
        return Plan(problem, repairs, tuple(purchases))


class _Rollback:
    """A policy in which lots are fixed one by one, and the steps before each are worked back again."""

    def __init__(self, policy: Policy) -> None:
        self.policy = replace(policy, tables=dict(policy.tables))
        self._steps = list(policy.programme.steps)
        self.todays = {
            step.source: (place, step)
            for place, step in enumerate(self._steps)
            if isinstance(step, Lots) and step.period == step.source.lead
        }

    def cost_with(self, source: Source, lot: float) -> float:
        """Of everything but this lot itself."""
        return self.policy.programme.opening_cost(self._back(source, lot)[1])

    def fix(self, source: Source, lot: float) -> None:
        steps, tables = self._back(source, lot)
        self._steps[: len(steps)] = steps
        self.policy.tables.update(tables)

    def _back(self, source: Source, lot: float) -> tuple[list[Step], Tables]:
        policy, (place, step) = self.policy, self.todays[source]
        steps = [*self._steps[:place], step.placed(lot, policy.rates.beyond_limit)]
        return steps, policy.programme.back(policy.rates, steps, policy.tables[place + 1])


def _place_slow_lots(rollbacks: list[_Rollback], book: _Book) -> None:
    """Today's lot of each slow source, slowest first. Each size is tried as a known receipt.

    Neither programme is the truth. In the quick one, later slow lots know more than they will, so today's is
    put off too readily. In the slow one, the quicker sources cannot answer to errors. So both have a say,
    the quick one as far as it is right.
    """
    quick = rollbacks[0]
    for source, (_, step) in reversed(quick.todays.items()):
        if quick.policy.programme.lead < source.lead < book.outlook.horizon:
            lot = _best_slow_lot(step, book, rollbacks)
            book.add(source, source.lead, lot)
            for rollback in rollbacks:
                rollback.fix(source, lot)


def _best_slow_lot(step: Lots, book: _Book, rollbacks: list[_Rollback]) -> float:
    stock, used = book.stocks(step.period)
    sizes = np.unique(_sizes(step, np.array([stock]), np.array([used]), book))
    sizes = sizes[np.isfinite(step.source.costs(step.period, sizes))]
    costs = dict(zip(sizes.tolist(), step.source.costs(step.period, sizes).tolist(), strict=True))
    totals: dict[float, float] = {}
    wary = rollbacks[0].policy.programme.foresight(step.source.lead)

    def total(lot: float) -> float:
        if lot not in totals:
            rest = [rollback.cost_with(step.source, lot) for rollback in rollbacks]
            totals[lot] = costs[lot] + (1 - wary) * rest[0] + wary * rest[-1]
        return totals[lot]

    left = sizes[1:]
    while len(left) > _TRIED:
        picks = np.linspace(0, len(left) - 1, _TRIED).round().astype(int)
        best = int(np.argmin([total(lot) for lot in left[picks].tolist()]))
        left = left[picks[max(best - 1, 0)] : picks[min(best + 1, _TRIED - 1)] + 1]
    edges = [lot for lot in step.source.edges(step.period).tolist() if lot in costs]
    return float(min([0.0, *left.tolist(), *edges], key=total))


def _choose_lots(policy: Policy, period: int, book: _Book) -> None:
    """All sources' lots for one period, judged by that period's exact costs and the table after it."""
    grid = policy.programme.grid
    *offers, (last, close) = policy.programme.stage(period)
    assert isinstance(close, Close)
    open_offers = [
        (place, step)
        for place, step in offers
        if isinstance(step, Lots) and (step.source, period) not in book.placed
    ]
    stock, used = (np.array([level]) for level in book.stocks(period))
    costs, lots = np.zeros(1), np.zeros((1, 0))  # a row for each way that is still in the running
    for place, step in open_offers:
        sizes = _sizes(step, stock, used, book)
        ways = np.repeat(np.arange(len(stock)), sizes.shape[1])
        tried = sizes.ravel()
        costs = costs[ways] + step.source.costs(period, tried)
        stock = stock[ways] + step.source.gain * tried
        used = used[ways] - step.source.is_repair * tried
        kept = np.flatnonzero(np.isfinite(costs))
        if place != open_offers[-1][0]:
            totals = costs[kept] + policy.read(place + 1, step, stock[kept], used[kept])
            kept = kept[_most_promising(totals, stock[kept])]
        stock, used, costs = stock[kept], used[kept], costs[kept]
        lots = np.column_stack([lots[ways[kept]], tried[kept]])

    costs += close.costs(stock, close.errors.excess(stock), policy.rates) + close.used_holding * used
    costs += policy.read(last + 1, close, stock, used)
    below_floor = np.maximum(policy.rates.floors[period] - stock, 0)
    costs[below_floor > below_floor.min() + _NOISE * grid.row_step] = np.inf
    for (_, step), lot in zip(open_offers, lots[np.argmin(costs)].tolist(), strict=True):
        book.add(step.source, period, lot)


def _most_promising(totals: Floats, stock: Floats) -> Places:
    """Besides the cheapest ways: no lot at all, and the most stock, which a safety stock may need."""
    _, by_cost = np.unique(totals, return_index=True)
    return np.unique([0, *by_cost[:_BEAM], np.argmax(stock)])


def _sizes(step: Lots, stock: Floats, used: Floats, book: _Book) -> Floats:
    """For each pair of stocks, the lots worth trying, from 0 on. One that a limit forbids becomes 0."""
    source, grid = step.source, step.grid
    unit = source.step or _round_number(grid.row_step / 20)
    ceiling, reserve = book.limits(step.period)
    room = (ceiling - stock) / source.gain
    if source.is_repair:
        room = np.minimum(room, used - reserve)
    top = step.corner.stock + grid.row_step * (grid.rows - 1)
    reach = np.minimum(room, (top - stock) / source.gain)

    stride = unit * max(1, math.floor(grid.row_step / source.gain / 2 / unit))
    largest = max(float(reach.max()), 0.0)
    stride *= max(1, math.ceil(largest / stride / (3 * grid.rows)))  # from far below the grid
    shared = np.concatenate([stride * np.arange(largest // stride + 1), source.edges(step.period), [unit]])
    need = (book.outlook.floors[step.period] - stock) / source.gain
    own = unit * np.column_stack([np.ceil(need / unit - _NOISE), np.floor(reach / unit + _NOISE)])
    sizes = np.column_stack([np.broadcast_to(shared, (len(stock), len(shared))), own])
    return np.where((sizes > 0) & (sizes <= room[:, None] + _NOISE * unit), sizes, 0.0)


def _round_number(size: float) -> float:
    """The power of ten at or below it."""
    return float(10.0 ** math.floor(math.log10(size)))
