"""The `Risk` of a policy."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xlplan.model.plan import Series
from xlplan.model.risk import BAND, PolicyTerms, Risk
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.programme import Close
from xlplan.solver.uncertain.runs import Run
from xlplan.solver.uncertain.service import Trial


def risk_of(trial: Trial) -> Risk:
    cost = float(trial.blend(lambda run: np.array(run.cost))) + trial.slow.outlook.firm_cost
    risk = rounded_risk(cost, trial.fill_rate, *trial.blend(_by_period))
    return replace(risk, policy=PolicyTerms(trial.lead, trial.shortage_cost))


def _by_period(run: Run) -> Floats:
    """The chance of a shortage, the expected stock, and the edges of its band."""
    outlook, course = run.outlook, run.course
    closes = course.closes[: outlook.horizon]
    is_counted = outlook.is_whole and run.policy.programme.grid.row_step == 1
    chance_short = course.average([close.errors.chance_above(close.stocks, is_counted) for close in closes])
    bands = np.array([_band(close, chances) for close, chances in zip(closes, course.chances, strict=False)])
    stock = run.stock[: outlook.horizon]
    off_grid = stock - course.average([close.stocks for close in closes])
    return np.array([chance_short, stock, *(bands.T + (off_grid.round() if is_counted else off_grid))])


def _band(close: Close, chances: Floats) -> Floats:
    """The edges of the band for the stock at a period's end: the projected stock less the errors."""
    errors = close.errors
    finer = round(close.grid.row_step / errors.step)
    if abs(finer * errors.step - close.grid.row_step) > 1e-9 * errors.step:
        return band_edges(np.subtract.outer(close.stocks, errors.values), np.outer(chances, errors.chances))
    spread = np.zeros((len(chances) - 1) * finer + 1)
    spread[::finer] = chances
    together = np.convolve(spread, errors.chances[::-1])
    return band_edges(close.stocks[0] - errors.values[-1] + errors.step * np.arange(len(together)), together)


def band_edges(values: Floats, chances: Floats) -> Floats:
    order = np.argsort(values, axis=None, kind="stable")
    places = np.searchsorted(np.cumsum(chances.ravel()[order]), BAND)
    edges: Floats = values.ravel()[order][places]
    return edges


def rounded_risk(
    cost: float, fill_rate: float, chance_short: Floats, stock: Floats, low: Floats, high: Floats
) -> Risk:
    """With no more digits than an estimate has."""
    chances = tuple(round(chance, 4) + 0.0 for chance in chance_short.tolist())
    return Risk(
        float(f"{cost:.7g}"),
        round(float(fill_rate), 4),
        chances,
        _rounded(stock),
        _rounded(low),
        _rounded(high),
    )


def _rounded(stocks: Floats) -> Series:
    return tuple(round(stock, 2) + 0.0 for stock in stocks.tolist())
