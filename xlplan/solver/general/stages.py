"""The problem as a shortest path.

A state is (X, Z): the finished items remanufactured and bought so far. Each period is a stage in which X
moves, and then a stage for each supplier in which Z moves. The state that ends a period pays for its stocks.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from xlplan.solver.lattice import Floats, Ints

X, Z, SUM = 0, 1, 2
_ROUNDING = 4e-16  # of a state's cost: two units in a float's last place


class Stages(NamedTuple):
    """Only arrays and numbers, so that the compiled search can take it as it is.

    Each coordinate is counted in its own step, of which its lots are multiples. X + Z is in lattice units.
    """

    steps: Ints  # the units in a step of X, and of Z
    per_period: int  # the number of stages in a period

    # For each stage.
    axis: Ints  # the coordinate that moves
    source: Ints  # the last stage before it to move that coordinate; -1 is the start
    other: Ints  # the last stage before it to move the other coordinate
    low: Ints  # bounds on X, Z and X + Z after the move
    high: Ints

    # For each stage and piece: what a move costs, beyond what the states carry.
    least: Ints
    most: Ints  # 0 where there is no such piece
    fixed: Floats
    step_cost: Floats

    # For each period: its last state costs weights · (X, Z) + offset, with X and Z in units,
    # and `shortage_rate` for each unit by which X + Z is below `demanded`.
    weights: Floats
    offset: Floats
    shortage_rate: Floats
    demanded: Ints
    along_sum: Floats  # the least that the state can cost if both coordinates have X's weight, and Z's
    totals: Ints  # the values of X + Z at which the state's cost ends or bends; -1 fills the row

    constant: float  # what every plan costs beyond its path


def period_ends(stages: Stages) -> slice:
    """Picks each period's last stage."""
    return slice(stages.per_period - 1, None, stages.per_period)


def path_cost(stages: Stages, lots: Ints) -> float:
    """The cost of the path that moves by `lots`, in units, one for each stage. Infinite if there is none."""
    moves, remainders = np.divmod(lots, stages.steps[stages.axis])
    supply = lots.cumsum()
    made = (lots * (stages.axis == X)).cumsum()
    states = np.array([made // stages.steps[X], (supply - made) // stages.steps[Z], supply], dtype=np.int64).T
    if remainders.any() or (states < stages.low).any() or (states > stages.high).any():
        return math.inf

    column = moves[:, None]
    is_allowed = (stages.least <= column) & (column <= stages.most)
    lot_costs = np.where(is_allowed, stages.fixed + stages.step_cost * column, np.inf).min(axis=1)
    made, supply = made[period_ends(stages)], supply[period_ends(stages)]
    costs = (
        lot_costs[moves != 0],
        stages.weights[:, X] * made,
        stages.weights[:, Z] * (supply - made),
        stages.offset,
        stages.shortage_rate * np.maximum(stages.demanded - supply, 0),
    )
    return math.fsum(np.concatenate(costs).tolist())


def path_lots(stages: Stages, paths: Ints) -> Ints:
    """For each path, the lots in units that bring each stage's coordinate to the path's value."""
    before = paths[:, stages.source] * (stages.source >= 0)
    lots: Ints = (paths - before) * stages.steps[stages.axis]
    return lots


def cost_noise(stages: Stages) -> float:
    """How far rounding may move the cost of a path."""
    highest = stages.high[period_ends(stages), :SUM] * stages.steps
    return _ROUNDING * float((np.abs(stages.weights) * highest).sum())
