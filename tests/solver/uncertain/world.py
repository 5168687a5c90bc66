"""A shop whose demand and returns are random, an exact stochastic DP for it, and a way to live through it.

Nothing here uses xlplan's method: a planner is any function from a `Problem` to today's two lots.
"""

import itertools
import math
import random
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from xlplan import Problem


@dataclass(frozen=True)
class Shop:
    demand: tuple  # forecasts, which repeat for ever
    returns: float = 0
    demand_error: float = 0.3
    returns_error: float = 0.3
    purchase_setup: float = 60
    reman_setup: float = 30
    price: float = 6
    reman_unit_cost: float = 3
    discount_quantity: int | None = None
    discount_price: float | None = None
    finished_holding: float = 1
    used_holding: float = 0.4
    backlog_cost: float | None = 9
    fill_rate: float | None = None
    lead_time: int = 0
    reman_lead_time: int = 0
    order_multiple: int = 1
    minimum_order: int = 0
    purchase_capacity: int | None = None
    reman_capacity: int | None = None

    def forecast(self, week):
        return self.demand[week % len(self.demand)]

    def purchase_cost(self, lot):
        if not lot:
            return 0.0
        if lot % self.order_multiple or not self.minimum_order <= lot <= (self.purchase_capacity or math.inf):
            return math.inf
        is_discounted = self.discount_quantity is not None and lot >= self.discount_quantity
        return self.purchase_setup + lot * (self.discount_price if is_discounted else self.price)

    def repair_cost(self, lot):
        if lot > (self.reman_capacity or math.inf):
            return math.inf
        return self.reman_setup + self.reman_unit_cost * lot if lot else 0.0

    @property
    def base_cost(self):
        """A week's prices, which no plan can change."""
        bought = np.mean(self.demand) - self.returns
        return (self.discount_price or self.price) * bought + self.reman_unit_cost * self.returns


@dataclass
class State:
    """At the start of a week, with its returns counted."""

    week: int = 0
    stock: float = 0  # below zero where customers wait
    used: int = 0
    due: dict = field(default_factory=dict)  # finished items, by the week in which they arrive


def problem_of(shop, state, weeks):
    """What a planner would type. Customers who wait are demand of the first week that has no error."""
    forecast = [shop.forecast(state.week + t) for t in range(weeks)]
    demand = [forecast[0] + max(0, -state.stock), *forecast[1:]]
    figures = {
        key: value for key, value in vars(shop).items() if key not in ("demand", "returns", "demand_error")
    }
    return Problem(
        **figures,
        demand=demand,
        demand_error=[shop.demand_error * own / total for own, total in zip(forecast, demand, strict=True)],
        returns=[state.used] + [shop.returns] * (weeks - 1),
        opening_finished=max(0, state.stock),
        receipts=[state.due.get(state.week + t, 0) for t in range(weeks)],
        whole_units=True,
    )


@cache
def chances_of(mean, error):
    """Of 0, 1, 2 and so on: negative binomial for a slow mover, and otherwise a rounded gamma."""
    variance = (mean * error) ** 2
    counts = np.arange(int(mean + 9 * math.sqrt(variance)) + 3)
    if not variance:
        return (counts == mean).astype(float)
    if mean <= 20 and math.isclose(variance, mean):
        logs = [k * math.log(mean) - math.lgamma(k + 1) for k in counts]
    elif mean <= 20 and variance > mean:
        size = mean**2 / (variance - mean)
        logs = [
            math.lgamma(k + size) - math.lgamma(k + 1) + k * math.log(1 - mean / variance) for k in counts
        ]
    else:
        points = np.maximum(counts[:, None] + np.linspace(-0.49, 0.49, 50), 1e-300)
        densities = (mean**2 / variance - 1) * np.log(points / mean) - (points - mean) * mean / variance
        logs = np.logaddexp.reduce(densities, axis=1)
    chances = np.exp(logs - np.max(logs))
    return chances / chances.sum()


def live(shop, planner, weeks, *, ahead=20, seed=0, state=None):
    """Plan again each week. Yields the state, the problem that was posed, the two lots, and the demand."""
    draw = random.Random(seed)

    def drawn(mean, error):
        chances = chances_of(mean, error)
        return draw.choices(range(len(chances)), chances)[0]

    state = state or State(stock=round(np.mean(shop.demand) * (shop.lead_time + 1)), used=round(shop.returns))
    for week in range(state.week, state.week + weeks):
        problem = problem_of(shop, state, ahead)
        repair, order = planner(problem)
        assert 0 <= repair <= state.used and math.isfinite(
            shop.purchase_cost(order) + shop.repair_cost(repair)
        )
        demand = drawn(shop.forecast(week), shop.demand_error)
        yield state, problem, (int(repair), int(order)), demand
        due = dict(state.due)
        for lead, lot in ((shop.reman_lead_time, repair), (shop.lead_time, order)):
            due[week + lead] = due.get(week + lead, 0) + int(lot)
        stock = state.stock + due.pop(week, 0) - demand
        state = State(
            week + 1, stock, state.used - int(repair) + drawn(shop.returns, shop.returns_error), due
        )


def share_missed(shop, state, lots):
    """A week's part of the demand that is missed, with most of the luck taken out. Its mean is the true one.

    What would be missed even with every used item repaired is settled by today's order, so its average is
    known today. What is missed because used items were kept back is settled by today's repair.
    """
    repair, order = lots
    lead = shop.reman_lead_time if shop.returns else shop.lead_time
    gap = shop.lead_time - lead

    def missed(weeks_ahead, supplied, weeks_of_returns=0):
        due = sum(lot for when, lot in state.due.items() if when <= state.week + weeks_ahead)
        net, lowest = np.ones(1), 0  # the chances of demand less returns
        for _ in range(weeks_of_returns):
            returned = chances_of(shop.returns, shop.returns_error)
            net, lowest = np.convolve(net, returned[::-1]), lowest - len(returned) + 1
        waiting = []
        for week in range(state.week - 1, state.week + weeks_ahead + 1):
            if week >= state.week:
                net = np.convolve(net, chances_of(shop.forecast(week), shop.demand_error))
            waiting.append(net @ np.maximum(lowest + np.arange(len(net)) - state.stock - due - supplied, 0))
        return waiting[-1] - waiting[-2]

    ordered = 0 if gap else order
    kept_back = missed(lead, repair + ordered) - missed(lead, state.used + ordered)
    return (missed(shop.lead_time, state.used + order, gap) + kept_back) / np.mean(shop.demand)


def todays_lots(plan):
    problem = plan.problem
    return plan.remanufacture[problem.reman_lead_time], plan.purchase[problem.lead_time]


class Optimum:
    """The least average cost a week, by value iteration over every whole state.

    The state is the stock with all that arrives within a repair's lead time, the used stock, and each order
    that arrives later than that. Purchases may not be quicker than repairs.
    """

    def __init__(self, shop, *, lowest, highest, most_used, largest_order, sweeps=60):
        self.shop, self.lowest, self.most_used = shop, lowest, most_used
        self.lead = shop.reman_lead_time if shop.returns else shop.lead_time
        self.gap = shop.lead_time - self.lead
        self.stocks = np.arange(lowest, highest + 1)
        self.orders = [lot for lot in range(largest_order + 1) if math.isfinite(shop.purchase_cost(lot))]
        cycle = len(shop.demand)
        values = np.zeros((len(self.stocks), most_used + 1) + (len(self.orders),) * max(self.gap - 1, 0))
        self.before, self.after, marks = {}, {}, []
        for week in reversed(range(cycle * math.ceil(sweeps / cycle))):
            self.after[week % cycle] = after = self._after_lots(values, week)
            self.before[week % cycle] = values = self._best_lots(after)
            marks.append(values[-lowest].flat[0])
        span = cycle * math.ceil(12 / cycle)
        self.cost = (marks[-1] - marks[-1 - span]) / span

    def regret(self, state, lots):
        """What these lots add to the cost, against the best ones."""
        repair, order = lots
        week, first = state.week % len(self.shop.demand), state.week + self.lead
        row = state.stock + sum(lot for when, lot in state.due.items() if when <= first) - self.lowest
        later = [self.orders.index(state.due.get(first + k, 0)) for k in range(1, self.gap)]
        assert row >= 0 and state.used <= self.most_used, "The state is outside the exact DP."
        if self.gap:
            after = self.after[week][row + repair, state.used - repair, *later, self.orders.index(order)]
        else:
            after = self.after[week][row + repair + order, state.used - repair]
        cost = self.shop.repair_cost(repair) + self.shop.purchase_cost(order) + after
        return cost - self.before[week][row, state.used, *later]

    def _after_lots(self, values, week):
        shop, count = self.shop, len(self.stocks)
        rows, columns = np.arange(count), np.arange(self.most_used + 1)
        returned = chances_of(shop.returns, shop.returns_error)
        to_used = np.zeros((len(columns), len(columns)))
        for k, chance in enumerate(returned):
            np.add.at(to_used, (columns, np.minimum(columns + k, self.most_used)), chance)
        values = np.moveaxis(np.tensordot(to_used, values, (1, 1)), 0, 1)
        if self.gap:  # the next order comes within the lead time
            values = np.stack([values[np.minimum(rows + lot, count - 1)] for lot in self.orders], axis=2)
        sold = [chances_of(shop.forecast(week + k), shop.demand_error) for k in range(self.lead + 1)]
        to_stock, beyond = np.zeros((count, count)), np.zeros(count)
        for k, chance in enumerate(sold[0]):
            np.add.at(to_stock, (rows, np.maximum(rows - k, 0)), chance)
            beyond += chance * np.maximum(k - rows, 0)
        values = np.tensordot(to_stock, values, (1, 0))

        exposure = list(itertools.accumulate(sold, np.convolve))[-1]
        left = self.stocks[:, None] - np.arange(len(exposure))
        costs = (np.maximum(shop.finished_holding * left, -shop.backlog_cost * left) * exposure).sum(axis=1)
        costs += beyond * (shop.price + shop.backlog_cost * (self.gap + 1))
        costs = costs[:, None] + shop.used_holding * columns
        return values + costs.reshape(costs.shape + (1,) * self.gap)

    def _best_lots(self, after):
        if self.gap:
            bought = (after + [self.shop.purchase_cost(lot) for lot in self.orders]).min(axis=-1)
        else:
            bought = after.copy()
            for lot in self.orders[1:]:
                np.minimum(bought[:-lot], after[lot:] + self.shop.purchase_cost(lot), out=bought[:-lot])
        best = bought.copy()
        for lot in range(1, self.most_used + 1):
            repaired = bought[lot:, :-lot] + self.shop.repair_cost(lot)
            np.minimum(best[:-lot, lot:], repaired, out=best[:-lot, lot:])
        return best
