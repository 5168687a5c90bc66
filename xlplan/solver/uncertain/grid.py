"""The points on which values are worked out: projected finished stock by row, and used stock by column.

The number of points does not depend on an item's volume. The window slides where a large opening stock, a
large receipt or a surplus of returns takes the stock far from zero.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlplan.model import rules
from xlplan.solver.uncertain.distributions import Floats, Places
from xlplan.solver.uncertain.outlook import Outlook

_ROWS, _COLUMNS = 150, 48  # the most, with used items
_ROWS_ALONE = 400  # and without
_FINEST = 10  # rows to a period's demand: more gain nothing
_DEVIATIONS = 4.0  # how far errors are followed
_LOT_ROOM = 1.4  # a lot may be this many times the steady one
_FULL_SIZE_PERIODS = 120  # a longer horizon gets fewer columns, to bound time and memory


class Corner(NamedTuple):
    """The stocks at a table's first row and column."""

    stock: float
    used: float


class Beyond(NamedTuple):
    """What each point beyond the two edges of an axis adds to the cost.

    These are high estimates from the rates. The table's own slope would not do: an error in it would grow
    with each period, until leaving the grid looked like the cheapest plan.
    """

    under: float
    over: float
    waiting: float  # for a point under it, the backlog summed over the periods that it lasts

    def costs(self, points: Floats | Places, backlog_cost: float) -> Floats:
        """`points` is negative under the grid."""
        rates: Floats = np.where(points < 0, -self.under - self.waiting * backlog_cost, self.over)
        return rates * points


@dataclass(frozen=True)
class Grid:
    rows: int
    columns: int
    row_step: float
    column_step: float  # a power of two times the used items that give one row, so repairs land on points
    lowest_stock: Floats  # about where the rows begin, by period
    lowest_used: Floats
    beyond: list[tuple[Beyond, Beyond]]  # by period and axis

    def stocks(self, corner: Corner) -> Floats:
        return corner.stock + self.row_step * np.arange(self.rows)

    def used_stocks(self, corner: Corner) -> Floats:
        return corner.used + self.column_step * np.arange(self.columns)

    def read(
        self, table: Floats, corner: Corner, stock: Floats, used: Floats, period: int, backlog_cost: float
    ) -> Floats:
        """The table between its points, by cubics.

        Straight lines would lie above a convex table, and so favour any lot that happens to land on a point.
        """
        places = (stock - corner.stock) / self.row_step
        rows = np.clip(places, 0, self.rows - 1)
        values = self.beyond[period][0].costs(places - rows, backlog_cost)
        wide = np.pad(table, ((1, 1), (0, 0)), "reflect", reflect_type="odd")
        row, row_weights = _cubic(rows, self.rows)
        if self.columns == 1:
            return values + _weighted(wide[:, 0], row, row_weights, 1)

        places = (used - corner.used) / self.column_step
        columns = np.clip(places, 0, self.columns - 1)
        values += self.beyond[period][1].costs(places - columns, backlog_cost)
        wide = np.pad(wide, ((0, 0), (1, 1)), "reflect", reflect_type="odd")
        column, column_weights = _cubic(columns, self.columns)
        cells, line = row * wide.shape[1] + column, wide.shape[1]
        for k, weight in enumerate(column_weights):
            values += weight * _weighted(wide.ravel(), cells + k, row_weights, line)
        return values


def _cubic(places: Floats, count: int) -> tuple[Places, list[Floats]]:
    """The point before each place, and the Catmull-Rom weights of the four points around it."""
    before = np.clip(np.floor(places), 0, count - 2)
    part = places - before
    bend = part * (1 - part) / 2
    weights = [
        -bend * (1 - part),
        1 - part + bend * (2 - 3 * part),
        part + bend * (3 * part - 1),
        -bend * part,
    ]
    return before.astype(np.intp), weights


def _weighted(values: Floats, first: Places, weights: list[Floats], stride: int) -> Floats:
    total: Floats = np.sum([weight * values[first + k * stride] for k, weight in enumerate(weights)], axis=0)
    return total


def grid_for(outlook: Outlook) -> Grid:
    below, above = _stock_range(outlook)
    scale = max(outlook.demand.mean(), _typical(outlook.demand_deviation), outlook.returns.mean()) or 1.0
    above = max(above, scale)
    if outlook.has_repairs:
        row_step = max((below + above) / _ROWS, scale / _FINEST)
    else:
        row_step = (below + above) / _ROWS_ALONE
    if outlook.is_whole and row_step < 1.5:
        row_step = 1.0
    rows = math.ceil((below + above) / row_step) + 3
    surplus = _surplus(outlook.problem.opening_finished, outlook.arrivals - outlook.demand)
    lowest_stock = np.maximum(-below, surplus - max(above, below + above / 2) + row_step)
    if not outlook.has_repairs:
        beyond = _costs_beyond(outlook, lowest_stock, row_step, 1.0)
        return Grid(rows, 1, row_step, 1.0, lowest_stock, np.zeros(outlook.periods), beyond)

    working, spare, lowest_used = _used_range(outlook, above)
    most_columns = _COLUMNS * min(1.0, max(0.5, _FULL_SIZE_PERIODS / outlook.periods))
    column_step = 1.0 if outlook.is_whole and row_step == 1 else row_step / outlook.gain
    while working + spare > most_columns * column_step:
        column_step *= 2
    columns = math.ceil((working + spare) / column_step) + 2
    lowest_used = lowest_used // column_step * column_step
    beyond = _costs_beyond(outlook, lowest_stock, row_step, column_step)
    return Grid(rows, columns, row_step, column_step, lowest_stock, lowest_used, beyond)


def _costs_beyond(
    outlook: Outlook, lowest_stock: Floats, row_step: float, column_step: float
) -> list[tuple[Beyond, Beyond]]:
    """An item over an edge is held to the end. One under it is bought as soon as there is room to spare."""
    bought = outlook.steady.finished_value + outlook.steady.overhead
    held = used_held = wait = 0.0
    costs = []
    for period in reversed(range(outlook.periods)):
        held += outlook.holding[period]
        used_held += outlook.used_holding[period]
        wait = 0 if outlook.most_supply[period] >= 2 * outlook.demand[period] else wait + 1
        waiting = wait if lowest_stock[period] < 0 else 0
        finished = Beyond(row_step * bought, row_step * held, row_step * waiting)
        costs.append((finished, Beyond(column_step * outlook.steady.used_value, column_step * used_held, 0)))
    return costs[::-1]


def _stock_range(outlook: Outlook) -> tuple[float, float]:
    """How far the projected stock may go below zero, and above it."""
    steady, leads = outlook.steady, outlook.leads
    lot = max(steady.purchase_lot, steady.repair_lot)
    waiting = _waiting_share(outlook)
    lot /= math.sqrt(1 - waiting)  # the economic order quantity with backlog
    peak = float(outlook.demand.max())
    variances = outlook.demand_deviation**2 + (outlook.gain * outlook.returns_deviation) ** 2
    exposure = math.sqrt(np.convolve(variances, np.ones(leads[-1] + 1)).max())
    unseen = math.sqrt(np.convolve(variances, np.ones(leads[-1] - leads[0] + 1)).max())
    skew = float(np.max(outlook.demand_deviation**2 / np.maximum(outlook.demand, 1e-9)))  # a gamma's tail

    supply = outlook.most_supply
    owed = float(
        _surplus(0.0, outlook.demand - outlook.arrivals - supply, outlook.problem.opening_finished).max()
    )
    early = _surplus(0.0, (outlook.demand - outlook.arrivals - supply)[::-1])[::-1]
    ahead = max(float(early[leads[0] + 1 :].max(initial=0)), _bought_ahead(outlook))
    queue = _queue(outlook, supply, _typical(np.sqrt(variances)))

    below = owed + peak + _LOT_ROOM * waiting * lot + _DEVIATIONS * unseen + skew + queue
    above = _LOT_ROOM * lot + ahead + peak + _DEVIATIONS * exposure + 2 * skew + queue + outlook.floors.max()
    return below, min(above, float(outlook.maximum.max()) + peak + _DEVIATIONS * unseen)


def _used_range(outlook: Outlook, above: float) -> tuple[float, float, Floats]:
    """The used stock that lots need, the room for a surplus below that, and where the columns begin."""
    steady, gain = outlook.steady, outlook.gain
    rate, deviation = float(outlook.returns.mean()), _typical(outlook.returns_deviation)
    # Used items gather while a purchase is sold, and until there are enough for a lot.
    gathering = (steady.purchase_lot + steady.repair_lot) / steady.demand if steady.demand else 0.0
    errors = _DEVIATIONS * deviation * math.sqrt(1 + gathering)
    batch = outlook.sources[0].step
    working = min(_LOT_ROOM * rate * gathering, above / gain) + float(outlook.returns.max()) + errors + batch
    working += float(outlook.reserves(outlook.firm_starts).max())

    opening = outlook.problem.opening_used
    capacities = [max((piece.most for piece in pieces), default=0.0) for pieces in outlook.sources[0].pieces]
    covered = np.diff(
        _surplus(outlook.problem.opening_finished, outlook.arrivals - outlook.demand), prepend=0
    )
    needed = np.clip(outlook.demand - outlook.arrivals + covered, 0, outlook.demand) / gain
    surplus = _surplus(opening, outlook.returns - outlook.firm_starts - np.minimum(needed, capacities))
    drift = math.sqrt(np.sum(outlook.returns_deviation**2 + (outlook.demand_deviation / gain) ** 2))
    spare = min(max(opening, float(surplus.max())), above / gain + 2 * drift)
    if spare >= working:
        working += drift
    return working, spare, np.maximum(surplus - spare, 0)


def _waiting_share(outlook: Outlook) -> float:
    """About how much of the time customers are left waiting."""
    if rules.FILL_RATE.is_in_force(outlook.problem):
        return min(1 - rules.FILL_RATE.of(outlook.problem), 0.9)
    holding, backlog = outlook.holding.mean(), outlook.backlog_feared.min()
    return min(float(holding / (holding + backlog)), 0.9) if holding else 0.0


def _bought_ahead(outlook: Outlook) -> float:
    """The most demand that is worth buying early, ahead of a rise in price."""
    prices = np.full(outlook.periods, np.inf)
    for source in outlook.sources:
        if not source.is_repair:
            offers = [min((piece.unit_cost for piece in pieces), default=np.inf) for pieces in source.pieces]
            prices = np.minimum(prices, offers)
    most = cover = 0.0
    carried = np.inf
    for price, holding, demand in zip(prices, outlook.holding, outlook.demand, strict=True):
        cover = cover + demand if carried < price < np.inf else 0.0
        most, carried = max(most, cover), min(carried, price) + holding
    return most


def _queue(outlook: Outlook, supply: Floats, deviation: float) -> float:
    """How far errors pile up when a capacity leaves little room to make up for them."""
    slack = float(np.mean(supply + outlook.arrivals - outlook.demand))
    unchecked = 2 * deviation * math.sqrt(outlook.periods)
    return min(unchecked, 2 * deviation**2 / slack) if slack > 0 else unchecked


def _surplus(opening: float, changes: Floats, credit: float = 0.0) -> Floats:
    """A running total that never goes below zero. `credit` is set against the first rises."""
    levels = np.empty(len(changes))
    level = opening
    for t, change in enumerate(changes):
        covered = min(credit, max(change, 0.0))
        credit -= covered
        level = levels[t] = max(0.0, level + change - covered)
    return levels


def _typical(deviations: Floats) -> float:
    return math.sqrt(np.mean(deviations**2))
