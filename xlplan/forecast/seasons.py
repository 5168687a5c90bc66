"""Seasonal indices, each from the years before its own, so that a back-test cannot see ahead."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_LEAST_INDEX = 0.05  # sales are divided by it
_OLDER_CYCLE = 0.85  # what a cycle counts for, beside the one after it
_LONG_CYCLE = 24  # from here on, a peak may come a period earlier or later than last time


def patterns(history: Floats, season: int, ahead: int) -> Floats:
    """A row of indices for each way to see the seasons, over the history and `ahead` periods more.

    The first row has no seasons. There are others only after two whole cycles: one to learn, one to test.
    """
    rows = [np.ones(len(history) + ahead)]
    if season > 1 and len(history) >= 2 * season:
        for reach in (0, 1, 4) if season >= _LONG_CYCLE else (0, 1):
            indices = _indices(history, season, ahead, reach)
            rows += [indices, (1 + indices) / 2]  # the second trusts the pattern by half
    return np.maximum(rows, _LEAST_INDEX)


def _indices(history: Floats, season: int, ahead: int, reach: int) -> Floats:
    """Sales as a share of the cycle's average, with the `reach` periods on each side blended in."""
    count = len(history)
    average = _cycle_average(history, season)
    sold, usual = _blended(history, reach), _blended(average, reach)
    # Far ahead the last cycle repeats; the first cycle only starts the level, and is never tested.
    cycles = -(-(count + ahead) // season)
    sums = np.pad([sold, usual], ((0, 0), (0, cycles * season - count))).reshape(2, cycles, season)
    for cycle in range(1, cycles):
        sums[:, cycle] += _OLDER_CYCLE * sums[:, cycle - 1]
    before = np.concatenate([sums[:, :1], sums[:, :-1]], axis=1)
    indices: Floats = np.divide(before[0], before[1], out=np.ones((cycles, season)), where=before[1] > 0)
    return indices.ravel()[: count + ahead]


def _cycle_average(history: Floats, season: int) -> Floats:
    """Over the cycle that is centred on each period, or the nearest whole one."""
    averages = np.convolve(history, np.full(season, 1 / season), mode="valid")
    starts = np.clip(np.arange(len(history)) - season // 2, 0, len(averages) - 1)
    return averages[starts]


def _blended(values: Floats, reach: int) -> Floats:
    weights = reach + 1.0 - np.abs(np.arange(-reach, reach + 1))
    return np.convolve(values, weights, mode="same")
