"""From a lattice to the stages of its shortest path, written so that coarse cells bound plans tightly."""

from __future__ import annotations

import math
from itertools import chain

import numpy as np

from xlplan.model.lots import Piece, Pieces
from xlplan.solver.general.bounds import tighten
from xlplan.solver.general.stages import SUM, Stages, X, Z
from xlplan.solver.lattice import NO_LIMIT, Floats, Ints, Lattice

_NO_PIECE = Piece(0.0, 0.0, 0.0, 0.0)
_SMALL_LOTS_TO_A_PERIOD = 64  # a lot is small if it is this much less than an average period's need


def to_stages(lattice: Lattice) -> Stages:
    per_period = 1 + len(lattice.suppliers)
    least, most, fixed, unit_cost = _piece_table([lattice.reman, *lattice.suppliers])
    reman = slice(0, None, per_period)
    saved_holding = lattice.used_holding[::-1].cumsum()[::-1]
    most_made, most_bought, most_supply = _most_of_use(lattice, least, most, unit_cost)

    # When returns cannot run out only X + Z matters, so all lots move Z. As in the paper's model (P'),
    # the holding that a remanufactured item saves then goes into its unit cost.
    steps = _steps(lattice)
    is_open = most[reman].any(axis=1)
    axis = np.full(len(least), Z, dtype=np.int64)
    never_runs_out = (lattice.available >= most_supply * is_open).all()
    if never_runs_out and steps[X] == steps[Z]:
        unit_cost[reman] -= saved_holding[:, None]
        available, used_holding = np.zeros_like(lattice.available), np.zeros(lattice.horizon)
        most_bought = most_supply
    else:
        axis[reman] = X
        available, used_holding = np.minimum(lattice.available, most_made), lattice.used_holding

    ends = slice(per_period - 1, None, per_period)
    low, high = np.zeros((2, len(axis) + 1, 3), dtype=np.int64)
    high[1:] = (most_made, most_bought, most_supply)
    low[1:][ends, SUM] = lattice.needed
    high[1:][ends, X] = available
    high[1:][ends, SUM] = np.minimum(lattice.ceiling, most_supply)
    tighten(axis, steps, low, high, least, most)
    low, high = low[1:], high[1:]

    holding = lattice.finished_holding
    weights = np.array([holding - used_holding, holding]).T.copy()
    small_lot = int(high[-1, SUM]) / lattice.horizon / _SMALL_LOTS_TO_A_PERIOD
    _put_unit_costs_on_states(axis, weights, least, most, fixed, unit_cost, small_lot)
    offset = used_holding * available - holding * lattice.needed
    shortage_rate = (holding + lattice.backlog_cost) * (low[ends, SUM] < lattice.demanded)
    totals = _totals(lattice, low[ends, SUM], high[ends, SUM], math.gcd(*steps), most_supply)

    step = steps[axis][:, None]
    low[:, :SUM] //= steps
    high[:, :SUM] //= steps
    source, other = _earlier_stages(axis)
    return Stages(
        steps=steps,
        per_period=per_period,
        axis=axis,
        source=source,
        other=other,
        low=low,
        high=high,
        least=least // step,
        most=np.where(most == NO_LIMIT, most, most // step),
        fixed=fixed,
        step_cost=unit_cost * step,
        weights=weights,
        offset=offset,
        shortage_rate=shortage_rate,
        demanded=lattice.demanded,
        along_sum=_along_sum(weights, shortage_rate, lattice.demanded, low[ends], high[ends])
        + offset[:, None],
        totals=totals,
        constant=lattice.fixed_cost - float(offset.sum() + holding @ lattice.demanded),
    )


def _piece_table(sources: list[list[Pieces]]) -> tuple[Ints, Ints, Floats, Floats]:
    """The pieces' least, most, fixed cost and unit cost, each with a row for each stage."""
    stages = list(chain.from_iterable(zip(*sources, strict=True)))
    width = max(1, *map(len, stages))
    filling = (_NO_PIECE,) * width
    pieces = chain.from_iterable([(stage + filling)[:width] for stage in stages])
    table = np.fromiter(chain.from_iterable(pieces), np.float64).reshape(len(stages), width, 4)
    least, most, fixed, unit_cost = table.transpose(2, 0, 1).copy()
    return least.astype(np.int64), np.minimum(most, NO_LIMIT).astype(np.int64), fixed, unit_cost


def _steps(lattice: Lattice) -> Ints:
    """A coordinate that never moves takes the other's step, since equal steps are the easier case."""
    reman_step, purchase_step = lattice.reman_step, lattice.purchase_step
    if not lattice.can_remanufacture:
        reman_step = purchase_step
    elif not any(map(any, lattice.suppliers)):
        purchase_step = reman_step
    return np.array([reman_step, purchase_step], dtype=np.int64)


def _most_of_use(lattice: Lattice, least: Ints, most: Ints, unit_cost: Floats) -> tuple[int, int, int]:
    """Bounds on X, Z and X + Z that some optimal plan keeps.

    Beyond them, the last lot could be dropped or made a step smaller at no cost.
    """
    if not lattice.allows_leftover:
        return lattice.total, lattice.total, lattice.total
    most_bought = lattice.total + max(int(least.max()), lattice.purchase_step - 1)
    most_made = lattice.total + lattice.reman_step - 1

    reman = slice(0, None, 1 + len(lattice.suppliers))
    saving = (lattice.used_holding - lattice.finished_holding)[::-1].cumsum()[::-1]
    if ((unit_cost[reman] <= saving[:, None]) & (most[reman] > 0)).any():  # an item that nobody needs can pay
        most_made = max(int(lattice.available[-1]), 0)
        return most_made, most_bought, most_made + most_bought
    most_supply = max(most_made, most_bought)
    return most_supply, most_bought, most_supply


def _put_unit_costs_on_states(
    axis: Ints, weights: Floats, least: Ints, most: Ints, fixed: Floats, unit_cost: Floats, small_lot: float
) -> None:
    """Use Σ c_t·x_t = Σ (c_t - c_t+1)·X_t, so that a move pays only its difference from a base c_t.

    Any base is valid. Moves at the base are priced exactly, and others up to a cell's worth too low.
    So the base is the cheapest unit cost, which large lots pay; unless small lots have next to no setup,
    when a coarse path would take that gain in every period.
    """
    horizon = len(weights)
    periods = np.arange(horizon, dtype=np.int64)
    for moving in (X, Z):
        is_moving = (axis == moving)[:, None]
        is_usable = is_moving & (most > 0)
        prices = np.where(is_usable, unit_cost, np.inf).reshape(horizon, -1)
        cheapest = prices.min(axis=1)
        setups = np.where(is_usable & (least <= small_lot), fixed, np.inf).reshape(horizon, -1)
        small_lot_costs = setups + prices * (small_lot or 1.0)
        chosen = small_lot_costs.argmin(axis=1)
        with np.errstate(invalid="ignore"):  # a closed period has only infinite prices
            is_cheap_to_start = setups[periods, chosen] < (prices[periods, chosen] - cheapest) * small_lot
        wanted = np.where(is_cheap_to_start, prices[periods, chosen], cheapest)

        bases = _steady_bases(wanted.tolist(), weights[:, moving].tolist())
        unit_cost -= is_moving * bases[:-1].repeat(len(axis) // horizon)[:, None]
        weights[:, moving] += bases[:-1] - bases[1:]


def _steady_bases(wanted: list[float], weights: list[float]) -> Floats:
    """A base for each period, and 0 after the last.

    Holding a base to what an earlier lot would cost, stock included, keeps one dear period from putting
    huge weights on the states. A closed period takes the next base, and those at the end the last one.
    """
    bases: list[float] = []
    base, carrying = math.inf, 0.0
    for period, (price, weight) in enumerate(zip(wanted, weights, strict=True)):
        if price < math.inf:
            base, carrying = min(price, base + max(carrying, 0.0)), 0.0
            bases += [base] * (period + 1 - len(bases))
        carrying += weight
    if not bases:
        base = 0.0
    return np.array(bases + [base] * (len(wanted) - len(bases)) + [0.0])


def _along_sum(weights: Floats, shortage_rate: Floats, demanded: Ints, low: Ints, high: Ints) -> Floats:
    """For each period and each of its weights, the least cost of any X + Z within bounds at that weight."""
    lowest, highest = low[:, SUM], high[:, SUM]
    sums = np.array([lowest, highest, np.minimum(np.maximum(demanded, lowest), highest)], dtype=np.int64)
    shortage_costs = shortage_rate * np.maximum(demanded - sums, 0)
    least_costs: Floats = (weights * sums[:, :, None] + shortage_costs[:, :, None]).min(axis=0)
    return least_costs


def _totals(lattice: Lattice, lowest: Ints, highest: Ints, stride: int, most_supply: int) -> Ints:
    totals = np.full((lattice.horizon, 4), -1, dtype=np.int64)
    totals[:, 0] = lowest
    totals[:, 1] = np.where(lattice.ceiling < most_supply, highest, -1)
    totals[-1, 1] = highest[-1]
    demanded = lattice.demanded
    if (bends := lowest < demanded).any():
        totals[bends, 2] = (demanded - demanded % stride)[bends]
        totals[bends, 3] = (demanded + -demanded % stride)[bends]
    return totals


def _earlier_stages(axis: Ints) -> tuple[Ints, Ints]:
    latest = [-1, -1]
    sources, others = [], []
    for stage, moving in enumerate(axis.tolist()):
        sources.append(latest[moving])
        others.append(latest[1 - moving])
        latest[moving] = stage
    return np.array(sources, dtype=np.int64), np.array(others, dtype=np.int64)
