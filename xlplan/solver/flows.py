"""The flows that no plan can change, and the limits that they set on what the free lots supply."""

from __future__ import annotations

import math
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlplan.model import rules
from xlplan.model.problem import Problem
from xlplan.solver.units import NOISE, Floats, Ints, Units


class Flows(NamedTuple):
    """Finished items in each period, as quantities or as units. Used items count as what they would give."""

    demand: NDArray[Any]
    safety_stock: NDArray[Any]
    maximum_stock: NDArray[Any]
    opening_finished: NDArray[Any]  # in the first period
    receipts: NDArray[Any]
    firm_bought: NDArray[Any]
    firm_made: NDArray[Any]
    opening_used: NDArray[Any]
    returns: NDArray[Any]

    def demanded(self) -> NDArray[Any]:
        arrivals = self.opening_finished + self.receipts + self.firm_bought + self.firm_made
        return np.cumsum(self.demand - arrivals)

    def spare_used(self, lead_time: int) -> NDArray[Any]:
        """The used items that firm lots leave on the shelf in each period."""
        changes = self.opening_used + self.returns
        started = self.firm_made[lead_time:]
        changes[: len(started)] -= started
        return np.cumsum(changes)


class SupplyLimits(NamedTuple):
    """As the fields of `Lattice` that have these names."""

    demanded: NDArray[Any]
    needed: NDArray[Any]
    ceiling: NDArray[Any]
    available: NDArray[Any]


def flow_table(problem: Problem) -> Floats:
    """A row for each field of `Flows`."""
    demand = rules.DEMAND.by_period(problem)
    table = np.zeros((len(Flows._fields), len(demand)))
    flows = Flows(*table)
    flows.demand[:] = demand
    flows.safety_stock[:] = rules.SAFETY_STOCK.by_period(problem)
    flows.maximum_stock[:] = rules.MAXIMUM_STOCK.by_period(problem)
    flows.receipts[:] = rules.RECEIPTS.by_period(problem)
    flows.returns[:] = rules.RETURNS.by_period(problem)
    flows.opening_finished[0], flows.opening_used[0] = problem.opening_finished, problem.opening_used
    if problem.suppliers or rules.FIRM_PURCHASE.entered(problem) is not None:
        flows.firm_bought[:] = [lot or 0.0 for lot in rules.FIRM_PURCHASE.by_period(problem)]
    if rules.FIRM_REMAN.entered(problem) is not None:
        flows.firm_made[:] = [lot or 0.0 for lot in rules.FIRM_REMAN.by_period(problem)]
    table[Flows._fields.index("firm_made") :] *= rules.REMAN_YIELD.of(problem)
    return table


def supply_limits(flows: Flows, may_wait: NDArray[np.bool_], lead_time: int) -> SupplyLimits:
    demanded = flows.demanded()
    needed = np.maximum.accumulate(np.maximum(demanded + flows.safety_stock, 0) * ~may_wait)
    ceiling = np.maximum(demanded + flows.maximum_stock, 0)  # what is there already cannot be helped
    spare_used = flows.spare_used(lead_time)
    available = np.zeros_like(spare_used)
    available[lead_time:] = spare_used[: len(available[lead_time:])]
    return SupplyLimits(demanded, needed, ceiling, np.minimum.accumulate(available[::-1])[::-1])


def mend_rounding(
    limits: SupplyLimits,
    true: SupplyLimits,
    flows: Flows,
    units: Units,
    steps: list[float],
    reman_step: float,
    slack: int,
) -> SupplyLimits:
    """Where the user's figures just fit each other, make the units fit too.

    `true` and `flows` are in quantities. The `steps` of all lots, and `reman_step`, count finished items.
    """
    demanded, needed, ceiling, available = limits
    far = units.beyond * units.size
    noise = slack * units.size
    if slack:
        needed = _without_noise_rises(needed, slack)
        demanded = np.where(np.abs(demanded - needed) <= slack, needed, demanded)
    if slack and steps:
        counts = {step: units.count(step) for step in steps}
        common = math.gcd(*counts.values())
        counts[common * units.size] = common
        for step, count in counts.items():
            needed = _snapped(needed, true.needed, step, count, noise)
            ceiling = _snapped(ceiling, np.minimum(true.ceiling, far), step, count, noise)
        needed = np.maximum.accumulate(needed)

    on_shelf = true.available + np.maximum(NOISE * np.cumsum(flows.opening_used + flows.returns), noise)
    if reman_step:
        whole_steps = np.floor(np.minimum(on_shelf, far) / reman_step).astype(np.int64)
        available = whole_steps * units.count(reman_step)
    else:  # returns that just cover some periods' demand must still do so
        covered = np.append(0, needed)[true.needed.searchsorted(on_shelf, side="right")]
        available = available * (available > slack)
        available = np.where(on_shelf >= 0, np.maximum(available, covered), np.minimum(available, -1))
    return SupplyLimits(demanded, needed, ceiling, np.minimum.accumulate(available[::-1])[::-1])


def _without_noise_rises(needed: Ints, slack: int) -> Ints:
    """A stock, a receipt or a firm lot that just covers some periods' demand leaves nothing to supply."""
    levels = accumulate(
        needed.tolist(), lambda level, need: need if need > level + slack else level, initial=0
    )
    return np.array(list(levels)[1:], dtype=np.int64)


def _snapped(counts: Ints, quantities: Floats, step: float, step_count: int, noise: float) -> Ints:
    """A quantity that is a whole number of steps must not take one more, or one less."""
    steps = np.rint(quantities / step)
    return np.where(np.abs(quantities - steps * step) <= noise, steps.astype(np.int64) * step_count, counts)
