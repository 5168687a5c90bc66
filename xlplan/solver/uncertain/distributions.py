"""How far demand or returns may be from their forecast: gamma, or negative binomial for slow movers."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Places = NDArray[np.intp]

_SLOW_MOVER = 20.0  # up to this mean, whole units are counted one by one
_NEGLIGIBLE = 1e-7  # a tail with less chance than this is folded into its neighbour
_NODES = 400  # of the quadrature for a gamma


class Errors(NamedTuple):
    """The outcome less the forecast is `first + k * step`, with `chances[k]`."""

    first: float
    step: float
    chances: Floats

    @property
    def values(self) -> Floats:
        return self.first + self.step * np.arange(len(self.chances))

    def excess(self, levels: Floats) -> Floats:
        """The expected amount by which the error passes each level."""
        beyond = np.cumsum(self.chances[::-1])[::-1] - self.chances
        at_values = self.step * np.cumsum(beyond[::-1])[::-1]
        excess: Floats = np.interp(levels, self.values, at_values) + np.maximum(self.first - levels, 0)
        return excess

    def chance_above(self, levels: Floats, is_whole: bool) -> Floats:
        """Unless units are whole, each value stands for all within half a step of it."""
        is_sharp = is_whole or len(self.chances) == 1
        below, width = (-1e-6, 1e-3) if is_sharp else (0.5, 1.0)
        start = levels - below * self.step
        fall = self.excess(start) - self.excess(start + width * self.step)
        chances: Floats = np.clip(fall / (width * self.step), 0, 1)
        return chances


def no_error(step: float) -> Errors:
    return Errors(0.0, step, np.ones(1))


@lru_cache(maxsize=512)
def errors_of(mean: float, deviation: float, step: float, is_whole: bool) -> Errors:
    """With whole units and a step of 1, the outcomes are whole. Otherwise the forecast is one of them."""
    if not mean or not deviation:
        return no_error(step)
    centre = 0.0 if is_whole and step == 1 else mean
    first, chances = shared(mean, deviation, is_whole, centre, step)
    return Errors(centre + first * step - mean, step, chances)


def total_of(parts: Iterable[Errors], step: float) -> Errors:
    """The sum of independent errors."""
    first = 0.0
    chances: Floats = np.ones(1)
    for part in parts:
        skipped, chances = _trimmed(np.convolve(chances, part.chances))
        first += part.first + skipped * step
    return Errors(first, step, chances)


def shared(mean: float, deviation: float, is_whole: bool, origin: float, step: float) -> tuple[int, Floats]:
    """The outcome on the points `origin + k * step`: the first k, and the chances from there on.

    Each outcome is shared between its two neighbours, which keeps the mean but adds variance. So the
    outcomes are first drawn towards the mean by as much.
    """
    outcomes, chances = _outcomes(mean, deviation, is_whole)
    places = (outcomes - origin) / step
    if deviation:
        added = float(np.sum(chances * (places % 1) * (1 - places % 1))) * step**2
        centre = (mean - origin) / step
        places = centre + (places - centre) * math.sqrt(max(0.0, 1 - added / deviation**2))
    below = np.floor(places + 1e-9)
    upper_share = np.maximum(places - below, 0)
    first = int(below[0])
    index = (below - first).astype(np.intp)
    size = int(index[-1]) + 2
    on_points = np.bincount(index, chances * (1 - upper_share), size)
    on_points += np.bincount(index + 1, chances * upper_share, size)
    skipped, kept = _trimmed(on_points.astype(float))
    return first + skipped, kept


def _outcomes(mean: float, deviation: float, is_whole: bool) -> tuple[Floats, Floats]:
    """Rising outcomes, and their chances."""
    if not mean or not deviation:
        return np.array([mean]), np.ones(1)
    if is_whole and mean <= _SLOW_MOVER and deviation**2 >= mean * (1 - 1e-6):
        return _negative_binomial(mean, deviation**2)
    return _gamma(mean, (mean / deviation) ** 2)


def _negative_binomial(mean: float, variance: float) -> tuple[Floats, Floats]:
    """Poisson where the variance equals the mean."""
    spread = max(variance / mean, 1.0)
    counts = np.arange(math.ceil(mean + 8 * math.sqrt(variance) + 16 * spread), dtype=float)
    ratios = (mean + counts[:-1] * (spread - 1)) / (spread * counts[1:])
    chances = np.concatenate([[1.0], np.cumprod(ratios)])
    return counts, chances / chances.sum()


def _gamma(mean: float, shape: float) -> tuple[Floats, Floats]:
    """Its nodes are even in the logarithm, which suits a narrow bell and a long tail alike."""
    width = 6 / math.sqrt(shape)
    logs = np.linspace(-min(width + 16 / shape, 9.0), math.log1p(width + 14 / shape), _NODES)
    chances = np.exp(shape * (logs - np.expm1(logs)))
    chances[0] /= -math.expm1(-shape * (logs[1] - logs[0]))  # it stands for all below it too
    chances /= chances.sum()
    outcomes = np.exp(logs)
    return outcomes * (mean / np.sum(outcomes * chances)), chances


def _trimmed(chances: Floats) -> tuple[int, Floats]:
    """Without the far tails, and how many were dropped at the start."""
    start = int(np.searchsorted(np.cumsum(chances), _NEGLIGIBLE))
    end = len(chances) - int(np.searchsorted(np.cumsum(chances[::-1]), _NEGLIGIBLE))
    kept = chances[start:end].copy()
    kept[0] += chances[:start].sum()
    kept[-1] += chances[end:].sum()
    return start, kept
