"""Recursion (7) of Lee (2009), worked in full for small problems with any returns.

    f_u(i, j) = min over v, k, l of d_uv(i, j; k, l) + f_v(k, l),    f_T(k, 0) = 0

A sequence runs from one regeneration point (Y·I = 0) to the next, with at most one remanufacturing lot and
at most one partial purchase (Theorems 1 and 2). Tables are indexed [reman lots allowed, partial purchases
allowed, X, Z], with X and Z the units remanufactured and bought so far.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlplan.model import rules
from xlplan.model.lots import Pieces, lot_cost
from xlplan.model.plan import Plan, tidy
from xlplan.model.working import Lot, Lots, Step, Stocks
from xlplan.solver.lattice import Floats, Ints, Lattice, largest_least
from xlplan.solver.lee.chain import lots_of
from xlplan.solver.lee.sequences import ties

MOST_PERIODS = 24
MOST_PERIODS_IN_FULL = 6  # the points off the plan can double with each period
_MOST_STATES = 150_000  # in one period
_MOST_WORK = 25_000_000  # states × periods², which is about a second
_MOST_SHARES = 25  # of that work; so small a share takes about as long as a solve

X, Z = 0, 1  # the two kinds of lot, and the two axes of a state
State = tuple[int, int]


def states(lattice: Lattice) -> int:
    """How many pairs (X, Z) a period has."""
    return (min(lattice.available.item(-1), lattice.total) + 1) * (lattice.total + 1)


def most_states(horizon: int, items: int) -> int:
    """The items of a workbook share the work, but each may take as long as solving it does."""
    return int(min(_MOST_STATES, _MOST_WORK / min(items, _MOST_SHARES) / horizon**2))


class _Point(NamedTuple):
    """A regeneration point."""

    t: int
    state: State


class _Decision(NamedTuple):
    """The choice of one lot, and the table that it was applied to."""

    period: int  # from 0
    axis: int
    table: Floats


class Recursion7:
    """Works out f_v for every v and state, backwards from T. `steps` then gives the d_uv along a plan."""

    def __init__(self, lattice: Lattice) -> None:
        self.lattice = lattice
        self._xs = np.arange(min(lattice.available.item(-1), lattice.total) + 1, dtype=np.int64)
        self._zs = np.arange(lattice.total + 1, dtype=np.int64)
        returned = np.cumsum(rules.RETURNS.by_period(lattice.problem)) + lattice.problem.opening_used
        self._returned: list[float] = returned.tolist()
        self._f: dict[int, Floats] = {}  # f_v for every state at v, infinite off the regeneration points
        self._backward: list[_Decision] = []
        table = np.zeros((2, 2, len(self._xs), len(self._zs)))
        for t in reversed(range(lattice.horizon)):
            holding, regenerates = self._period_end(t, (0, 0))
            self._f[t + 1] = np.where(regenerates, table[1, 1], np.inf)
            # After a regeneration point, both kinds of lot are allowed again.
            table = np.where(regenerates, table[1, 1], table) + holding
            for axis in (Z, X):
                self._backward.insert(0, _Decision(t, axis, table))
                # Going back in time is going forward with both axes turned round.
                table = self._decide(table[..., ::-1, ::-1], t, axis)[..., ::-1, ::-1]

    def steps(self, plan: Plan, in_full: bool) -> Iterator[Step]:
        """The steps from each regeneration point of the plan, and from each point that a step leads to.

        So every f_v is derived. A point has a step for each v, with its best (k, l); but unless `in_full`,
        one that is off the plan has only the step that attains its f_u.
        """
        made = accumulate(map(self.lattice.units, plan.remanufacture), initial=0)
        bought = accumulate(map(self.lattice.units, plan.purchase), initial=0)
        path = list(map(_Point._make, enumerate(zip(made, bought, strict=True))))
        points = [path[0], *(point for point in path[1:] if self._regenerates(point.t - 1, point.state))]
        planned = dict(pairwise(points))
        pending, seen = list(planned), set(planned)
        for point in pending:  # it grows
            if in_full or point in planned:
                options = list(self._steps_from(point, plan, planned.get(point)))
            else:
                options = [self._best_step(point)]
            f_u = min(step.cost + step.rest_cost for step in options if step.cost is not None)
            for step in options:
                yield replace(step, is_best=step.cost is not None and ties(step.cost + step.rest_cost, f_u))
                end = _Point(step.v, self._after(point.state, step.lots))
                if step.cost is not None and step.v < self.lattice.horizon and end not in seen:
                    seen.add(end)
                    pending.append(end)

    def _after(self, state: State, lots: Iterable[Lot]) -> State:
        x, z = state
        for lot in lots:
            x, z = x + self.lattice.units(lot.remanufacture), z + self.lattice.units(lot.purchase)
        return x, z

    def _best_step(self, point: _Point) -> Step:
        """The first sequence of the cheapest way on from this point."""
        u, start = point
        onward = self._retrace(self._backward[2 * u :], start, direction=+1)
        for v in range(u + 1, self.lattice.horizon + 1):
            lots = tuple(lot for lot in onward if lot.period <= v)
            end = self._after(start, lots)
            if self._regenerates(v - 1, end):
                break
        f_u, f_v = self._f[u].item(start), self._f[v].item(end)
        stocks = (self._stocks(u, start), self._stocks(v, end))
        return Step(u, v, tidy(f_u - f_v), lots, tidy(f_v), onward[len(lots) :], stocks=stocks)

    def _steps_from(self, point: _Point, plan: Plan, planned: _Point | None) -> Iterator[Step]:
        """`planned` is where the plan's own sequence from this point ends. Tables count from the point."""
        u, start = point
        table = np.full((2, 2, len(self._xs) - start[X], len(self._zs) - sum(start)), np.inf)
        table[:, :, 0, 0] = 0
        decisions: list[_Decision] = []
        for v in range(u + 1, self.lattice.horizon + 1):
            for axis in (X, Z):
                decisions.insert(0, _Decision(v - 1, axis, table))
                table = self._decide(table, v - 1, axis)
            holding, regenerates = self._period_end(v - 1, start)
            table += holding
            d = table[1, 1]
            f = self._f[v][start[X] :, start[Z] : start[Z] + d.shape[1]]
            totals = d + f
            best = divmod(int(totals.argmin()), d.shape[1])
            if totals[best] == np.inf:
                yield Step(u, v, stocks=(self._stocks(u, start), None))
            else:
                in_plan = False
                if planned and v == planned.t:
                    own = (planned.state[X] - start[X], planned.state[Z] - start[Z])
                    if in_plan := ties(totals[own], totals[best]):
                        best = own
                end = (start[X] + best[X], start[Z] + best[Z])
                if in_plan:
                    lots, rest_lots = lots_of(plan, u, v), lots_of(plan, v)
                else:
                    lots = self._retrace(decisions, best, direction=-1)
                    rest_lots = self._retrace(self._backward[2 * v :], end, direction=+1)
                stocks = (self._stocks(u, start), self._stocks(v, end))
                d_uv, f_v = tidy(d.item(best)), tidy(f.item(best))
                yield Step(u, v, d_uv, lots, f_v, rest_lots, in_plan=in_plan, stocks=stocks)
            table = np.where(regenerates, np.inf, table)  # a sequence does not run on through such a point

    def _period_end(self, t: int, start: State) -> tuple[Floats, NDArray[np.bool_]]:
        """At the end of period t, for the states from `start` on: the holding cost, and which regenerate."""
        lattice = self.lattice
        xs, zs = self._xs[start[X] :, None], self._zs[start[Z] : len(self._zs) - start[X]]
        finished = xs + zs - lattice.needed[t]
        used = self._returned[t] / float(lattice.unit) - xs
        is_feasible = (xs <= lattice.available[t]) & (finished >= 0) & (xs + zs <= lattice.total)
        has_empty_stock = (finished == 0) | (xs == lattice.available[t])
        holding = lattice.used_holding[t] * used + lattice.finished_holding[t] * finished
        return np.where(is_feasible, holding, np.inf), is_feasible & has_empty_stock

    def _regenerates(self, t: int, state: State) -> bool:
        return state[X] == self.lattice.available.item(t) or sum(state) == self.lattice.needed.item(t)

    def _stocks(self, t: int, state: State) -> Stocks:
        if t == 0:
            return self.lattice.problem.opening_used, 0.0
        used = round(self._returned[t - 1] - self.lattice.quantity(state[X]), 9) + 0.0
        return used, self.lattice.quantity(sum(state) - self.lattice.needed.item(t - 1))

    def _pieces(self, t: int, axis: int) -> Pieces:
        if axis == X:
            return self.lattice.reman[t]
        return self.lattice.purchase[t]

    def _full_lot(self, t: int, axis: int) -> int:
        """Q, or 0. A full purchase does not count against the sequence's one partial purchase."""
        if axis == X:
            return 0
        return int(largest_least([self.lattice.purchase[t]]))

    def _decide(self, table: Floats, t: int, axis: int) -> Floats:
        """Apply period t's choice of x or of z."""
        result = table.copy()
        # Views indexed [allowance of this kind of lot, its coordinate, the other allowance, the other].
        order = (axis, 2 + axis, 1 - axis, 3 - axis)
        before, after = table.transpose(order), result.transpose(order)
        size = before.shape[1]
        np.minimum(after[1], before[0], out=after[1])
        for least, _, fixed, unit_cost in self._pieces(t, axis):
            # A lot from i to j costs fixed + c·j - c·i, so the best i for each j is a running minimum.
            smallest = max(int(least), 1)
            if smallest < size:
                line = unit_cost * np.arange(size, dtype=np.int64)[:, None, None]
                best_start = np.minimum.accumulate((before[0] - line)[:-smallest], axis=0)
                reached = after[1, smallest:]
                np.minimum(reached, best_start + (line[smallest:] + fixed), out=reached)
        if full := self._full_lot(t, axis):
            cost = lot_cost(self.lattice.purchase[t], full)
            np.minimum(after[:, full:], before[:, :-full] + cost, out=after[:, full:])
        return result

    def _retrace(self, decisions: list[_Decision], state: State, direction: int) -> Lots:
        """Follow the tables from `state`: back in time to a sequence's start, or on to the end."""
        place, allowed = list(state), [1, 1]
        decided: dict[int, list[float]] = {}
        for t, axis, table in decisions:
            # The table along this lot's axis, at [this kind's allowance, coordinate].
            lines = table[:, allowed[Z], :, place[Z]] if axis == X else table[allowed[X], :, place[X], :]
            lots = direction * (np.arange(lines.shape[1], dtype=np.int64) - place[axis])
            uses_allowance = (lots != 0) & (lots != self._full_lot(t, axis))
            if_used = lines[0] if allowed[axis] else np.inf
            onward = np.where(uses_allowance, if_used, lines[allowed[axis]])
            choice = int((_lot_costs(self._pieces(t, axis), lots) + onward).argmin())
            place[axis] = choice
            if uses_allowance[choice]:
                allowed[axis] -= 1
            if lots[choice]:
                decided.setdefault(t + 1, [0.0, 0.0])[axis] = self.lattice.quantity(lots[choice])
            if direction > 0 and axis == Z and self._regenerates(t, (place[X], place[Z])):
                allowed = [1, 1]
        return tuple(Lot(period, *decided[period]) for period in sorted(decided))


def _lot_costs(pieces: Pieces, lots: Ints) -> Floats:
    costs = np.where(lots == 0, 0.0, np.inf)
    for least, _, fixed, unit_cost in pieces:
        np.minimum(costs, unit_cost * lots + fixed, out=costs, where=lots >= max(least, 1))
    return costs
