"""The restricted master problem with a proximal term, solved on NumPy alone.

Each block, an item or a choice, mixes its columns with weights that add up to 1. Passing a row's limit is
not forbidden: it moves the row's price away from a centre, in proportion. That is the augmented Lagrangian,
whose prices stay near the best ones so far. The duals of the plain linear programme swing wildly, and need
several times as many rounds. It is smooth, so an accelerated gradient method (FISTA) solves it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlplan.solver.lattice import Floats, Ints

_POWER_ITERATIONS = 12  # to estimate the curvature, which sets the step
_STEP_MARGIN = 1.2  # since that estimate is low


class Columns(NamedTuple):
    costs: Floats  # at [block][column]; infinite where there is no column
    # An entry for each row that a column uses.
    columns: Ints  # as indexes into the flattened `costs`
    rows: Ints
    use: Floats


class Proximity(NamedTuple):
    """For each row, the price is `centre + reach * (use - limit)`, kept between `lowest` and `highest`."""

    centre: Floats
    reach: Floats
    limit: Floats
    lowest: Floats
    highest: Floats


class Step(NamedTuple):
    weights: Floats
    prices: Floats


def proximal_step(master: Columns, near: Proximity, weights: Floats, iterations: int) -> Step:
    """`weights` are where the search starts."""
    exists = np.isfinite(master.costs)
    shape, size = exists.shape, len(near.centre)
    columns, rows = master.columns.astype(np.intp), master.rows.astype(np.intp)
    reach = np.where(near.lowest < near.highest, near.reach, 0.0)
    base = near.centre - reach * np.where(reach > 0, near.limit, 0.0)

    def use_of(weights: Floats) -> Floats:
        return np.bincount(rows, master.use * weights.ravel()[columns], size).astype(np.float64, copy=False)

    def charges(prices: Floats) -> Floats:
        return (
            np.bincount(columns, master.use * prices[rows], exists.size)
            .reshape(shape)
            .astype(np.float64, copy=False)
        )

    def prices_at(weights: Floats) -> Floats:
        prices: Floats = np.minimum(np.maximum(base + reach * use_of(weights), near.lowest), near.highest)
        return prices

    def centred(values: Floats) -> Floats:
        centre = (values * exists).sum(axis=1, keepdims=True) / exists.sum(axis=1, keepdims=True)
        return np.where(exists, values - centre, 0.0)

    # Each block is scaled by its longest column, so that small items move as readily as large ones.
    lengths = np.bincount(columns, reach[rows] * master.use**2, exists.size).reshape(shape).max(axis=1)
    scale = np.sqrt(np.maximum(lengths, 1e-9 * lengths.max() or 1.0))[:, None]
    direction, curvature = centred(np.sin(np.arange(1.0, exists.size + 1) ** 2).reshape(shape)), 1.0
    for _ in range(_POWER_ITERATIONS):
        direction = centred(charges(reach * use_of(direction / scale)) / scale)
        if (length := float(np.linalg.norm(direction))) == 0:
            break
        direction, curvature = direction / length, length
    step = 1 / (_STEP_MARGIN * curvature * scale**2)

    weights = ahead = _onto_simplex(np.where(exists, weights, -np.inf))
    streak = 0  # of steps without a restart
    for _ in range(iterations):
        new = _onto_simplex(ahead - step * (master.costs + charges(prices_at(ahead))))
        moved = new - weights
        if not moved.any():
            break
        streak = 0 if ((ahead - new) * moved / step).sum() > 0 else streak + 1
        weights, ahead = new, new + streak / (streak + 3) * moved
    return Step(weights, prices_at(weights))


def _onto_simplex(values: Floats) -> Floats:
    """For each line, the nearest weights that are 0 or more and add up to 1."""
    values = values - values.max(axis=1, keepdims=True)
    largest_first = -np.sort(-values, axis=1)
    shifts = (largest_first.cumsum(axis=1) - 1) / np.arange(1, values.shape[1] + 1)
    weights: Floats = np.maximum(values - shifts.max(axis=1, keepdims=True), 0.0)
    return weights
