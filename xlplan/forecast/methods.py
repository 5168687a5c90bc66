"""The candidate methods, all run at once: smoothing, a damped trend, seasons, and intermittent demand."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from xlplan.forecast.seasons import Floats, patterns, repeats

WARM_UP = 4  # periods before the first forecast

_LEVEL_RATES = (0.04, 0.1, 0.15, 0.22, 0.35, 0.55, 0.85)
_TREND_SHARES = (0.0, 0.15)  # the trend's rate, as a share of the level's
_DAMPING = 0.95
_CHANCE_RATES = (0.05, 0.1, 0.15, 0.2, 0.3)
_SIZE_RATE = 0.25
_INTERMITTENT_FROM = 0.25  # the share of periods without demand


@dataclass(frozen=True)
class Candidates:
    """A row for each. Column t of `level` and `trend` is what was known before period t."""

    level: Floats
    trend: Floats
    indices: Floats  # seasonal, for the history and the periods ahead
    is_intermittent: NDArray[np.bool_]

    @property
    def is_seasonal(self) -> NDArray[np.bool_]:
        return np.asarray((self.indices != 1).any(axis=1))

    @property
    def has_trend(self) -> NDArray[np.bool_]:
        return np.asarray(self.trend.any(axis=1))

    def totals(self, window: int) -> Floats:
        """Column t is the forecast, made before period t, of that period and the rest of the window."""
        origins = self.level.shape[1]
        total = np.zeros_like(self.level)
        for step, reach in enumerate(_trend_reach(window)):
            total += np.maximum(self.level + reach * self.trend, 0) * self.indices[:, step : step + origins]
        return total

    def ahead(self, periods: int) -> Floats:
        """The forecast of each period after the history."""
        start = self.level.shape[1] - 1
        line = self.level[:, -1:] + self.trend[:, -1:] * _trend_reach(periods)
        return np.maximum(line, 0) * self.indices[:, start : start + periods]


def candidates(history: Floats, season: int, ahead: int, common: Floats | None = None) -> Candidates:
    """`common` ends with the history, and may start before it."""
    length = len(history) + ahead
    shared = [] if common is None else [row[-length:] for row in patterns(common, season, ahead)]
    is_intermittent = np.mean(history == 0) >= _INTERMITTENT_FROM
    # A few lumps would pass for seasons by luck too often.
    own = [] if is_intermittent and not repeats(history, season) else patterns(history, season, ahead)
    seasons = np.array([np.ones(length), *own, *shared])
    trend_shares = _TREND_SHARES[:1] if is_intermittent else _TREND_SHARES
    pattern, rate, trend_share = np.array(list(product(range(len(seasons)), _LEVEL_RATES, trend_shares))).T
    indices = seasons[pattern.astype(int)]
    level, trend = _smooth(history, indices, rate, trend_share)
    if is_intermittent:
        sparse = _size_times_chance(history)
        level, trend = np.vstack([level, sparse]), np.vstack([trend, np.zeros_like(sparse)])
        indices = np.vstack([indices, np.ones((len(sparse), indices.shape[1]))])
    return Candidates(level, trend, indices, np.arange(len(level)) >= len(rate))


def _trend_reach(periods: int) -> Floats:
    return np.cumsum(_DAMPING ** np.arange(1.0, periods + 1))


def _smooth(history: Floats, indices: Floats, rate: Floats, trend_share: Floats) -> tuple[Floats, Floats]:
    """Exponential smoothing. It starts as a plain average, so that the first period has no special weight."""
    count = len(history)
    indices = indices[:, :count].T
    rates = np.maximum(rate, 1 / np.arange(1, count + 1)[:, None])
    # A period of the low season says little about the level, and counts for that much less.
    gains = rates / (1 - rates + rates * indices)
    trend_gains = gains * trend_share
    trend_gains[0] = 0
    level, trend = np.zeros((2, count + 1, len(rate)))
    for t, sold in enumerate(history):
        slope = _DAMPING * trend[t]
        expected = level[t] + slope
        surprise = sold - expected * indices[t]
        level[t + 1] = expected + gains[t] * surprise
        trend[t + 1] = slope + trend_gains[t] * surprise
    return level.T, trend.T


def _size_times_chance(history: Floats) -> Floats:
    """Teunter, Syntetos and Babai's method: smooth the chance of a demand and its size apart."""
    levels = np.zeros((len(_CHANCE_RATES), len(history) + 1))
    for level, rate in zip(levels, _CHANCE_RATES, strict=True):
        chance, size, demands = 0.0, 0.0, 0
        for t, sold in enumerate(history.tolist(), 1):
            chance += max(rate, 1 / t) * ((sold > 0) - chance)
            if sold > 0:
                demands += 1
                size += max(_SIZE_RATE, 1 / demands) * (sold - size)
            level[t] = chance * size
    return levels
