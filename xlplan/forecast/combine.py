"""Average the candidates by their back-tests, and measure the error of that average."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlplan.forecast.methods import WARM_UP, Candidates, candidates
from xlplan.forecast.seasons import Floats

_LEAST_TESTS = 4
_ENOUGH_TESTS = 10
_SHARPNESS = 0.5  # of the weights; at 0.5 they are the candidates' likelihoods
_SEASONAL_ODDS = 2  # of seasons against none, before any back-test
_SKILL_MEMORY = 0.985  # what a back-test counts for, beside the next one, in weighing the candidates
_ERROR_MEMORY = 0.97  # the same in measuring the error
_VARIANCE_POWER = 1.5  # variance grows with the forecast: between a count's power of 1 and a percentage's 2
_FEW = 3  # units in a period
_LONG_IDLE = 12  # periods
_LEAST_SCALE = 0.25  # of the average: a sale where none was forecast is no infinite error


class HistoryTooShort(ValueError):
    def __init__(self, periods: int, needed: int) -> None:
        super().__init__(f"The history has {periods} periods, and a forecast needs at least {needed}.")
        self.periods, self.needed = periods, needed


@dataclass(frozen=True)
class Forecast:
    values: tuple[float, ...]
    method: str
    tests: int  # how many forecasts the error was measured on
    dispersion: float = 0.0  # the variance of a forecast of 1
    least_scale: float = 0.0  # a smaller forecast has the variance of this one

    @property
    def errors(self) -> tuple[float, ...]:
        return tuple(map(self.error_of, self.values))

    def error_of(self, value: float) -> float:
        """The standard deviation of one period with this forecast, as a share of it.

        Taken as independent, those of the lead time add up to the error that was measured over it.
        """
        if value <= 0:
            return 0.0
        return math.sqrt(self.dispersion * max(value, self.least_scale) ** _VARIANCE_POWER) / value


def least_history(lead: int) -> int:
    return WARM_UP + _LEAST_TESTS + lead


def forecast(
    history: Sequence[float], periods: int, *, season: int = 1, lead: int = 0, common: Floats | None = None
) -> Forecast:
    """`season` is the number of periods in a cycle. A lot ordered now has to last for `lead` + 1 periods.

    The seasons of `common`, from `common_history`, are tried beside the item's own.
    """
    if len(history) < least_history(lead):
        raise HistoryTooShort(len(history), least_history(lead))
    sold = np.asarray(history, dtype=float)
    if not sold.any():
        return Forecast((0.0,) * periods, "none in the history", 0)
    sold = sold[-max(periods_on_sale(history), least_history(lead)) :]
    window = lead + 1
    methods = candidates(sold, season, max(periods, window), common)
    actual = np.convolve(sold, np.ones(window), mode="valid")
    totals = methods.totals(window)
    weights = _weights(methods, totals[:, : len(actual)] - actual, window, season)
    values = weights[:, -1] @ methods.ahead(periods)
    first = WARM_UP
    if methods.is_seasonal.any() and len(actual) - season - window >= _ENOUGH_TESTS:
        first = season + window  # misses from before the seasons were learnt will not come again
    predicted = (weights * totals).sum(axis=0)[first : len(actual)]
    least_scale = _LEAST_SCALE * float(sold.mean())
    dispersion = _dispersion(predicted, actual[first:], window, least_scale)
    method = _method(methods, weights[:, -1])
    return Forecast(tuple(values.tolist()), method, len(predicted), dispersion, least_scale)


def periods_on_sale(history: Sequence[float]) -> int:
    """Without the periods before the first sale, if they are far more than any later pause.

    One or two small sales may be a slow mover's, so they show no launch.
    """
    sold = np.asarray(history, dtype=float)
    sales = np.flatnonzero(sold)
    if not len(sales):
        return len(sold)
    longest_pause = int(np.diff(sales, append=len(sold)).max())
    is_telling = len(sales) >= 3 or (longest_pause == 1 and sold[sales].mean() > _FEW)
    return len(sold) - int(sales[0]) if is_telling and sales[0] >= 2 * longest_pause else len(sold)


def idle_periods(history: Sequence[float]) -> int:
    """Those since the last sale, if they are many, and far more than any earlier pause. Otherwise 0."""
    sales = np.flatnonzero(history)
    idle = len(history) - 1 - int(sales[-1]) if len(sales) else 0
    return (
        idle if idle >= max(_LONG_IDLE, 1.5 * np.diff(sales).max(initial=0)) or idle >= 3 * _LONG_IDLE else 0
    )


def _weights(methods: Candidates, misses: Floats, window: int, season: int) -> Floats:
    """Column t weighs the candidates by the back-tests that had ended before period t."""
    weights = np.zeros_like(methods.level)
    weights[~methods.is_seasonal] = 1
    # Seasons are learnt in the first cycle, so the contest starts again after it.
    rounds = [(WARM_UP, ~methods.is_seasonal)]
    if methods.is_seasonal.any():
        rounds.append((max(season, WARM_UP), np.ones(len(weights), dtype=bool)))
    for first, entered in rounds:
        squares = misses[entered, first:] ** 2
        if squares.size:
            loss = _running_sum(squares, _SKILL_MEMORY) + 1e-18
            evidence = _running_sum(np.ones((1, squares.shape[1])), _SKILL_MEMORY) / window
            weights[entered, first + window :] = (loss.min(axis=0) / loss) ** (_SHARPNESS * evidence)
    # There are many more ways to see seasons than not to, which is no evidence for them.
    plain = int(np.sum(~methods.is_seasonal))
    weights[methods.is_seasonal] *= _SEASONAL_ODDS * plain / max(len(weights) - plain, 1)
    weights /= weights.sum(axis=0)
    return weights


def _running_sum(values: Floats, memory: float) -> Floats:
    """Along each row, with older values fading."""
    sums = values.T.copy()
    for t in range(1, len(sums)):
        sums[t] += memory * sums[t - 1]
    return sums.T


def _dispersion(predicted: Floats, actual: Floats, window: int, least_scale: float) -> float:
    recency = _ERROR_MEMORY ** np.arange(len(actual))[::-1]
    scale = np.maximum(predicted / window, least_scale) ** _VARIANCE_POWER
    measured = recency @ (actual - predicted) ** 2 / window / (recency @ scale)
    unseen = window / recency.sum()  # few tests, which overlap, have not seen the worst
    return float(measured * (1 + unseen))


def _method(methods: Candidates, weights: Floats) -> str:
    """What most of the weight is on, in a planner's words."""
    parts = ["intermittent" if methods.is_intermittent.any() else "smoothed level"]
    if weights @ methods.has_trend > 0.6:
        parts.append("damped trend")
    if weights @ methods.is_seasonal > 0.8:
        parts.append("seasons")
    return ", ".join(parts)
