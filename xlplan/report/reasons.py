"""Why each lot is as it is, in a few words. Each reason is a fact that can be read from the plan."""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate

from xlplan.model import rules
from xlplan.model.lots import PriceList, price_lists, purchase_step, reman_step
from xlplan.model.plan import Plan, Series, stock_noise, tidy
from xlplan.model.problem import booking_lag, period_labels, reman_capacities, supplier_names
from xlplan.model.risk import is_uncertain
from xlplan.model.shared import time_use
from xlplan.model.shipments import Shipment, reaches
from xlplan.model.stocks import beyond_help
from xlplan.report.order_list import BUY, Order
from xlplan.report.wording import amount, counted, period_span

_ROUNDING, _LEAST_REAL_LOT = 1e-4, 0.05  # of all demand, and in units: a lot under both looks like rounding


class Reasons:
    """For the lots of one plan. `spare_time` is what all items leave of the shared capacity."""

    def __init__(
        self,
        plan: Plan,
        lots: Sequence[Order],
        spare_time: Series = (),
        shipments: Mapping[tuple[str | None, int], Shipment] | None = None,
    ) -> None:
        self._shipments = shipments or {}
        self.plan, self.problem, self.spare_time = plan, plan.problem, spare_time
        self.labels, self.noise = period_labels(plan.problem), max(stock_noise(plan.problem), 1e-9)
        self.is_uncertain = is_uncertain(plan.problem)
        self.demanded = list(accumulate(rules.DEMAND.by_period(self.problem)))
        safety_stock = rules.SAFETY_STOCK.by_period(self.problem)
        self.needed = list(accumulate(map(sum, zip(self.demanded, safety_stock, strict=True)), max))

        # Goods are used in the order in which they arrive, so each lot has a stretch of the need.
        received = list(accumulate(rules.RECEIPTS.by_period(self.problem)))
        self.supplied_before: dict[int, float] = {}
        supplied = self.problem.opening_finished
        for lot in sorted(lots, key=lambda lot: (lot.arrival, lot.action == BUY)):
            self.supplied_before[id(lot)] = supplied + received[lot.arrival]
            supplied += lot.finished

    def of(self, lot: Order) -> str:
        found = [words for reason in (_FIRM if lot.is_firm else REASONS) if (words := reason(self, lot))]
        text = "; ".join(found)
        return text[:1].upper() + text[1:]

    def first_need(self, lot: Order) -> int:
        """The first period that needs it; the horizon if none does."""
        return bisect_right(self.needed, self.supplied_before[id(lot)] + self.noise)

    def shipment(self, lot: Order) -> Shipment | None:
        return self._shipments.get((lot.supplier, lot.start)) if lot.action == BUY else None

    def is_at_least_size(self, lot: Order, least: float) -> bool:
        """Whether a smaller lot would be under `least`."""
        return 0 < least <= lot.quantity + self.noise < least + max(self.step(lot), 2 * self.noise)

    def is_at_most_size(self, lot: Order, room: float) -> bool:
        """Whether so many more units are too few for a larger lot."""
        return room + self.noise < max(self.step(lot), 2 * self.noise)

    def step(self, lot: Order) -> float:
        return self._purchase_steps[lot.supplier] if lot.action == BUY else self._reman_step

    def capacities(self, lot: Order) -> Series:
        return self._purchase_capacities[lot.supplier] if lot.action == BUY else self._reman_capacities

    @cached_property
    def prices(self) -> dict[str | None, list[PriceList]]:
        return {name: price_lists(self.problem, name) for name in supplier_names(self.problem)}

    @cached_property
    def _purchase_steps(self) -> dict[str | None, float]:
        return {name: purchase_step(self.problem, name) for name in supplier_names(self.problem)}

    @cached_property
    def _reman_step(self) -> float:
        return reman_step(self.problem)

    @cached_property
    def _purchase_capacities(self) -> dict[str | None, Series]:
        names = supplier_names(self.problem)
        return {name: rules.PURCHASE_CAPACITY.by_period(self.problem, name) for name in names}

    @cached_property
    def _reman_capacities(self) -> Series:
        return reman_capacities(self.problem)


def _covers(plan: Reasons, lot: Order) -> str:
    first, needed = plan.first_need(lot), plan.needed
    if first == len(needed):
        return "a reserve, or for after the horizon" if plan.is_uncertain else "is left over at the end"
    before = plan.supplied_before[id(lot)]
    after = before + lot.finished
    what = "keeps the safety stock in" if before >= plan.demanded[-1] - plan.noise else "covers"
    reached = min(bisect_left(needed, after - plan.noise), len(needed) - 1)
    if needed[reached] > after + plan.noise:
        part = f"part of {period_span(plan.labels, reached, reached)}"
        if reached == first:
            return f"{what} {part}"
        whole = max(first, bisect_left(needed, needed[reached - 1]))
        return f"{what} {period_span(plan.labels, first, whole)} and {part}"
    text = f"{what} {period_span(plan.labels, first, max(first, bisect_left(needed, needed[reached])))}"
    if after > needed[-1] + plan.noise:
        text += (
            f", with {amount(tidy(after - needed[-1]))} {'for later' if plan.is_uncertain else 'left over'}"
        )
    return text


def _price_break(plan: Reasons, lot: Order) -> str | None:
    if lot.action != BUY:
        return None
    (_, full_price), *breaks = plan.prices[lot.supplier][lot.arrival]
    reached = [
        quantity for quantity, price in breaks if quantity > 0 and price == lot.unit_price < full_price
    ]
    if not reached:
        return None
    verb = "just reaches" if plan.is_at_least_size(lot, reached[0]) else "gets"
    return f"{verb} the price break at {amount(reached[0])}"


def _minimum_order(plan: Reasons, lot: Order) -> str | None:
    if lot.action != BUY:
        return None
    least = rules.MINIMUM_ORDER.by_period(plan.problem, lot.supplier)[lot.arrival]
    return "the minimum order" if plan.is_at_least_size(lot, least) else None


def _own_capacity(plan: Reasons, lot: Order) -> str | None:
    if not plan.is_at_most_size(lot, plan.capacities(lot)[lot.arrival] - lot.quantity):
        return None
    return f"held to the {'purchase' if lot.action == BUY else 'remanufacturing'} capacity"


def _used_items(plan: Reasons, lot: Order) -> str | None:
    if lot.action != BUY and plan.is_at_most_size(lot, plan.plan.used_stock[lot.start]):
        return "takes the used items on hand"
    return None


def _shared_capacity(plan: Reasons, lot: Order) -> str | None:
    if not plan.spare_time:
        return None
    times = time_use(plan.problem)
    unit_time, booked = times.purchase_time, lot.arrival
    if lot.action != BUY:
        unit_time, booked = times.reman_time, lot.arrival - booking_lag(plan.problem)
    if unit_time and plan.is_at_most_size(lot, plan.spare_time[booked] / unit_time):
        return "the shared capacity is full"
    return None


def _maximum_stock(plan: Reasons, lot: Order) -> str | None:
    most = rules.MAXIMUM_STOCK.by_period(plan.problem)[lot.arrival]
    if most < math.inf and plan.is_at_most_size(lot, most - plan.plan.finished_stock[lot.arrival]):
        return "held to the maximum stock"
    return None


def _timing(plan: Reasons, lot: Order) -> str | None:
    needed_in = plan.first_need(lot)
    if needed_in < lot.arrival:
        if plan.is_uncertain and not beyond_help(plan.problem)[needed_in]:
            return "some demand waits for it"
        return "late, but as soon as the lead time allows" if lot.start == 0 else "arrives late"
    if lot.arrival < needed_in < len(plan.needed) and plan.capacities(lot)[needed_in] == 0:
        return f"early, since none can arrive in {period_span(plan.labels, needed_in, needed_in)}"
    return None


def _shipment(plan: Reasons, lot: Order) -> str | None:
    """An early lot may share a shipment. An early or an odd one may be what makes it worth enough."""
    if not (shipment := plan.shipment(lot)):
        return None
    needed_in = plan.first_need(lot)
    is_needed = needed_in < len(plan.needed)
    is_early = lot.arrival < needed_in and is_needed and plan.capacities(lot)[needed_in] > 0
    early = f"brought forward {counted(needed_in - lot.arrival, 'period')}"
    spare = lot.finished if is_early or not is_needed else _beyond_whole_periods(plan, lot)
    for name, threshold in _thresholds(shipment):
        if reaches(shipment.value, threshold) and not reaches(
            shipment.value - spare * lot.unit_price, threshold
        ):
            return f"{early if is_early else 'made larger'} to reach {name}"
    if is_early and len(shipment.lots) > 1:
        return f"{early} to share the shipment"
    return None


def _beyond_whole_periods(plan: Reasons, lot: Order) -> float:
    """What the lot has beyond the periods that it covers in full, unless its own rules make it so large."""
    after = plan.supplied_before[id(lot)] + lot.finished
    covered = bisect_right(plan.needed, after + plan.noise)
    if covered <= plan.first_need(lot) or _minimum_order(plan, lot):
        return 0.0
    spare, step = after - plan.needed[covered - 1], plan.step(lot)
    return math.floor(spare / step + 1e-9) * step if step else spare


def _thresholds(shipment: Shipment) -> list[tuple[str, float]]:
    terms, period = shipment.terms, shipment.period
    found = [("the minimum order value", terms.minimum_value[period])]
    if terms.cost[period]:
        found.append(("free shipping", terms.free_from[period]))
    return [(name, threshold) for name, threshold in found if 0 < threshold < math.inf]


def about_shipment(shipment: Shipment) -> str:
    terms, period = shipment.terms, shipment.period
    parts, free_from = [counted(len(shipment.lots), "line")], terms.free_from[period]
    if minimum := terms.minimum_value[period]:
        lacks = f"{amount(shipment.below_minimum)} below" if shipment.below_minimum else "reaches"
        parts.append(f"{lacks} the minimum order value of {amount(minimum)}")
    if not shipment.freight:
        parts.append(f"ships free from {amount(free_from)}" if terms.cost[period] else "no freight")
    elif free_from < math.inf:
        lacking = amount(tidy(free_from - shipment.value))
        parts.append(f"pays {amount(shipment.freight)} freight, being {lacking} short of free shipping")
    else:
        parts.append(f"pays {amount(shipment.freight)} freight")
    return "; ".join(parts)


def _rounding(plan: Reasons, lot: Order) -> str | None:
    if lot.finished < min(_ROUNDING * plan.demanded[-1], _LEAST_REAL_LOT):
        return f"only {amount(lot.quantity)}, so check whether your figures were rounded"
    return None


def _firm(plan: Reasons, lot: Order) -> str:
    return "firm lot" if lot.is_placed else "firm lot: if it is placed already, enter it as an open order"


Reason = Callable[[Reasons, Order], str | None]
REASONS: tuple[Reason, ...] = (
    _covers,
    _price_break,
    _minimum_order,
    _own_capacity,
    _used_items,
    _shared_capacity,
    _maximum_stock,
    _timing,
    _rounding,
    _shipment,
)
_FIRM: tuple[Reason, ...] = (_covers, _firm)
