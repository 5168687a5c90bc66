"""Seasonal indices, each from the years before its own, so that a back-test cannot see ahead."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

_LEAST_INDEX = 0.05  # sales are divided by it
_OLDER_CYCLE = 0.85  # what a cycle counts for, beside the one after it
_SIGNIFICANT = 2.0  # standard errors of a correlation
_USUAL_CYCLES = (4, 7, 12, 13, 52)
_LONG_CYCLE = 24  # from here on, a peak may come a period earlier or later than last time


def patterns(history: Floats, season: int, ahead: int) -> list[Floats]:
    """The indices for each way to see the seasons, over the history and `ahead` periods more.

    There are none before two whole cycles: one to learn from, and one to test on.
    """
    rows = []
    if season > 1 and len(history) >= 2 * season:
        for reach in (0, 1, 4) if season >= _LONG_CYCLE else (0, 1):
            indices = np.maximum(_indices(history, season, ahead, reach), _LEAST_INDEX)
            rows += [indices, (1 + indices) / 2]  # the second trusts the pattern by half
    return rows


def repeats(history: Floats, season: int) -> bool:
    """Whether sales are more like those of a cycle before than chance would make them."""
    if len(history) < 2 * season:
        return False
    roots = np.sqrt(history)  # so that two large lumps do not decide it
    now, before = roots[season:] - roots[season:].mean(), roots[:-season] - roots[:-season].mean()
    return bool(now @ before > _SIGNIFICANT * np.sqrt((now @ now) * (before @ before) / len(now)))


def likely_season(history: Floats) -> int:
    """For periods of no known length. The back-tests still decide whether its seasons are used."""
    if len(history) < 2 * min(_USUAL_CYCLES):
        return 1
    times = np.arange(len(history))
    swings = history - np.polyval(np.polyfit(times, history, 1), times)
    cycles = [cycle for cycle in _USUAL_CYCLES if 2 * cycle <= len(history)]
    return min(cycles, key=lambda cycle: float(np.mean((swings[cycle:] - swings[:-cycle]) ** 2)))


def common_history(histories: Sequence[Sequence[float]]) -> Floats:
    """A catalogue's sales together, which show seasons that are lost in one item's noise.

    Each item is divided by the root of its total, so that one large item does not drown the rest.
    """
    sold = np.asarray(histories, dtype=float)
    totals = sold.sum(axis=1, keepdims=True)
    together: Floats = np.divide(sold, np.sqrt(totals), out=np.zeros_like(sold), where=totals > 0).sum(axis=0)
    return together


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
