"""The items take turns to plan again in the room that the others leave, once the choices are made.

An item pays less than a row's price for room that is free, and more for room that is not. That spread
starts small, so that items can still push each other out of a period, and widens until they fit. This finds
good setups quickly, and proves nothing.
"""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Floats, Ints
from xlplan.solver.shared.group import MISS_NOISE, Group, JointPlan
from xlplan.solver.shared.items import ItemPlan, total_use
from xlplan.solver.shared.link import Miss
from xlplan.solver.shared.pricing import Pricer, Tariff

# As shares of a link's average price.
_FIRST_SPREAD = 0.02
_SPREAD_WORTH_A_LOOK = 0.15  # below it the plans are still far from fitting
_HOLDING_SPREAD = 0.3  # at this, a plan that fits mostly stays as it is
_LAST_SPREAD = 2.0
_NOISE = 0.02  # on each price, so that no two runs end alike

VERY_SLOWLY, SLOWLY, BRISKLY, QUICKLY = 1.05, 1.12, 1.2, 2.2  # how the spread may grow in each round
# For a unit of value that is lacking, and in usual prices for a unit of time. The last are above the
# penalties, at which the search is much slower.
_MENDING_PRICES = ((0.7, 5.0), (3.0, 50.0), (1e9, 1e9))
_SECONDS_TO_MEND = 0.3  # of processor time, for each item
_PRICE_STEP = 0.12  # of the spread: a price rises so much after a round that is over, and falls otherwise
_SECONDS_FOR_A_TURN = 0.3
SECONDS_FOR_A_FIRST_PLAN = 3.0  # for one item, even past the time limit
_WINDOW = (0.15, 0.4)  # of the horizon, to either side of its middle
_FORCING_SPREADS = (4.0, 30.0, 1e9)  # at the last, room is free and passing it costs the penalty


class Turns:
    def __init__(self, group: Group, pricers: Sequence[Pricer]) -> None:
        self._group, self._pricers = group, pricers
        self._is_soft = (group.rows.penalty > 0) & np.isfinite(group.rows.limit)
        self._dice = np.random.default_rng(0)

    def run(
        self,
        start: Sequence[ItemPlan],
        prices: Floats,
        taken: Ints,
        clock: Clock,
        growth: float,
        *,
        in_a_window: bool,
    ) -> Iterator[JointPlan]:
        """Each round's plans, where they have new setups. The spread grows faster if time is short.

        A run `in_a_window` starts from a good plan, and shakes up only some of its periods.
        """
        group, items = self._group, list(start)
        prices, limits = group.balanced(prices, group.only(taken)), group.limits_under(taken)
        average = self._average_prices(prices)
        least_spreads = self._outside_a_window() if in_a_window else 0.0
        spread, setups = _FIRST_SPREAD, None
        while spread < _LAST_SPREAD and clock.left > 0:
            started = clock.elapsed
            plan = self._round(items, prices, np.maximum(spread, least_spreads), average, limits, clock)
            is_over = self._is_over(plan, limits)
            if (spread > _SPREAD_WORTH_A_LOOK or not is_over) and setups != [each.setups for each in items]:
                setups = [each.setups for each in items]
                yield plan
            if not is_over:
                return
            change = _PRICE_STEP * spread * average * np.sign(plan.use - limits)
            prices = np.where(self._is_soft, np.clip(prices + change, 0.0, group.rows.penalty), prices)
            rounds_left = max(clock.left / max(clock.elapsed - started, 1e-6), 1.0)
            spread *= max(growth, (_LAST_SPREAD / spread) ** (1 / (rounds_left + 1)))

    def force(self, plan: JointPlan, prices: Floats, clock: Clock) -> JointPlan:
        """Make the plan fit with its own shipments, if single items can, and let them use the room left."""
        group, items = self._group, list(plan.items)
        for spread in _FORCING_SPREADS:
            if spread < _FORCING_SPREADS[-1] and not group.excess(plan).any():
                continue
            own = group.balanced(prices, group.only(plan.taken))
            plan = self._round(
                items, own, spread, self._average_prices(own), group.limits_under(plan.taken), clock
            )
        return plan

    def mend(self, plan: JointPlan) -> JointPlan:
        """Give turns only to the items of an overload or of too small an order, until the plan fits.

        It takes no notice of the time limit, since any plan is better than none.
        """
        group, rows, items = self._group, self._group.rows, list(plan.items)
        until = time.process_time() + _SECONDS_TO_MEND * len(items)
        for (for_value, for_time), item in product(_MENDING_PRICES, range(len(items))):
            if plan.fits or time.process_time() > until:
                break
            if items[item].charge(group.excess(plan)):
                prices = group.balanced(np.zeros(group.size), group.only(plan.taken))
                room = group.limits_under(plan.taken) - plan.use + total_use([items[item]], group.size)
                beyond = np.where(rows.miss == Miss.BELOW_MINIMUM, for_value, for_time * rows.usual_price)
                tariff = Tariff(
                    prices, np.where(self._is_soft, np.minimum(beyond, rows.penalty), prices), room
                )
                items[item] = self._pricers[item].best_under(tariff, items[item], SECONDS_FOR_A_FIRST_PLAN)
                plan = group.join(items)
        return plan

    def _is_over(self, plan: JointPlan, limits: Floats) -> bool:
        return bool((self._is_soft & (plan.use - limits > MISS_NOISE * self._group.rows.usual_use)).any())

    def _average_prices(self, prices: Floats) -> Floats:
        """For each row that may be passed at a penalty, the average price of such rows in its link."""
        average = np.zeros_like(prices)
        for _, rows, _ in self._group.links:
            if (is_soft := self._is_soft[rows]).any():
                own, usual = (each[rows][is_soft].mean() for each in (prices, self._group.rows.usual_price))
                average[rows] = is_soft * (own or usual)
        return average

    def _outside_a_window(self) -> Floats:
        horizon = self._group.horizon
        reach = self._dice.uniform(*_WINDOW) * horizon
        distances = np.abs(self._group.periods - self._dice.uniform(0, horizon - 1))
        return np.where(distances > reach, _HOLDING_SPREAD, 0.0)

    def _round(
        self,
        items: list[ItemPlan],
        prices: Floats,
        spread: Floats | float,
        average: Floats,
        limits: Floats,
        clock: Clock,
    ) -> JointPlan:
        """Give each item one turn, which changes `items`."""
        group = self._group
        use, highest = total_use(items, group.size), np.where(self._is_soft, group.rows.penalty, np.inf)
        for item in self._dice.permutation(len(items)).tolist():
            if clock.left <= 0:
                break
            use -= total_use([items[item]], group.size)
            own = prices + _NOISE * average * self._dice.standard_normal(len(prices))
            within, beyond = (np.clip(own + side * spread * average, 0.0, highest) for side in (-1, 1))
            tariff = Tariff(np.minimum(within, group.rows.highest_price), beyond, limits - use)
            items[item] = self._pricers[item].best_under(tariff, items[item], _SECONDS_FOR_A_TURN)
            use += total_use([items[item]], group.size)
        return group.join(items)
