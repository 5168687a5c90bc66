"""How much can be supplied by each period, and so the first period that cannot be met."""

from __future__ import annotations

import bisect
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlplan.model import rules
from xlplan.model.lots import Pieces
from xlplan.solver.clock import Clock
from xlplan.solver.general.supply import most_supply
from xlplan.solver.lattice import Ints, Lattice
from xlplan.solver.slack import eased


class Shortage(NamedTuple):
    period: int  # from 0
    units: int


def room(lattice: Lattice) -> Ints:
    """The most supply by each period that fits. Supply never falls, so later ceilings count too."""
    ceilings: Ints = np.minimum.accumulate(lattice.ceiling[::-1])[::-1]
    if lattice.allows_leftover:
        return ceilings
    return np.minimum(ceilings, np.int64(lattice.total))


def supply_bounds(lattice: Lattice) -> list[int]:
    """For each period, a supply so far that no plan passes: every lot is as large as the rules allow."""
    steps = [lattice.purchase_step] if any(map(any, lattice.suppliers)) else []
    if lattice.can_remanufacture:
        steps.append(lattice.reman_step)
    step = math.gcd(*steps) or 1
    made = bought = supply = 0.0
    bounds = []
    periods = zip(lattice.available.tolist(), room(lattice).tolist(), strict=True)
    for t, (available, most_that_fits) in enumerate(periods):
        largest_lot = _largest(lattice.reman[t])
        largest_orders = sum(_largest(pieces[t]) for pieces in lattice.suppliers)
        made = min(made + largest_lot, max(available, 0))
        bought += largest_orders
        supply = min(made + bought, supply + largest_lot + largest_orders, most_that_fits // step * step)
        bounds.append(int(supply))
    return bounds


def certain_shortage(lattice: Lattice) -> Shortage | None:
    """The first period that needs more than its bound. It is quick, but an earlier one may be short too."""
    if _can_always_buy(lattice):
        return None
    lattice = eased(lattice)
    for t, (needed, bound) in enumerate(zip(lattice.needed.tolist(), supply_bounds(lattice), strict=True)):
        if needed > bound:
            return Shortage(t, needed - bound)
    return None


def first_shortage(lattice: Lattice, clock: Clock) -> Shortage | None:
    """The first period that cannot be met once all earlier ones are. Raises as a search does."""
    lattice = eased(lattice)
    certain = certain_shortage(lattice)
    if _bounds_are_reached(lattice):
        return certain
    periods = range(certain.period if certain else lattice.horizon)
    first = bisect.bisect_left(periods, True, key=lambda t: not can_meet(lattice, t, clock))
    if first == lattice.horizon:
        return None
    return Shortage(first, lattice.needed.item(first) - (_most_supply(lattice, first, clock) or 0))


def can_meet(lattice: Lattice, period: int, clock: Clock) -> bool:
    """Whether this period and all before it can be met. Raises as a search does."""
    lattice = eased(lattice)
    certain = certain_shortage(lattice)
    if certain and certain.period <= period:
        return False
    if _bounds_are_reached(lattice):
        return True
    supply = _most_supply(lattice, period, clock)
    return supply is not None and supply >= lattice.needed.item(period)


def lacks_used_items(lattice: Lattice) -> bool:
    """Whether the firm lots alone take more used items than there are."""
    return bool(lattice.available.item(0) < 0)


def _most_supply(lattice: Lattice, period: int, clock: Clock) -> int | None:
    return most_supply(replace(lattice, ceiling=room(lattice)), period, clock)


def _largest(pieces: Pieces) -> float:
    """All pieces of a period end at its capacity."""
    return pieces[0].most if pieces else 0


def _can_always_buy(lattice: Lattice) -> bool:
    """The usual case, told quickly: nothing limits an order in the first period, or the stock."""
    has_ceiling = rules.MAXIMUM_STOCK.is_in_force(lattice.problem)
    return _largest(lattice.purchase[0]) == math.inf and not has_ceiling


def _bounds_are_reached(lattice: Lattice) -> bool:
    """Whether one plan reaches all the bounds. It may not where lots must fit under a limit."""
    if rules.MAXIMUM_STOCK.is_in_force(lattice.problem):
        return False
    if any(pieces[0].least > lattice.reman_step for pieces in lattice.reman if pieces):
        return False  # such a lot must fit into the used items at hand
    if lattice.allows_leftover:
        return True
    return not any(pieces[0].least for periods in lattice.suppliers for pieces in periods if pieces)
