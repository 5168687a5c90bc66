"""Safety stocks: those that a policy implies, and the textbook's, to compare with."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from xlplan.solver.uncertain.choices import Policy
from xlplan.solver.uncertain.distributions import Floats
from xlplan.solver.uncertain.programme import Close, Programme, Step
from xlplan.solver.uncertain.runs import Run, rates_of
from xlplan.solver.uncertain.steps import Lots, Move

_MOST_RUNS = 6
_MISS_A_DEVIATION = 1.8  # one more standard deviation of stock lowers the miss's logarithm by about this


def exposures(programme: Programme) -> Floats:
    """σ·√(L + 1): the standard deviation of the demand from the choice of a lot to the end of its period."""
    variances = programme.outlook.demand_deviation**2
    totals: Floats = np.convolve(variances, np.ones(programme.lead + 1))[: len(variances)]
    return np.sqrt(totals)


def reorder_points(run: Run) -> Floats:
    """The projected stock below which the policy supplies more, whatever the used stock.

    A period in which nothing can arrive has 0.
    """
    programme, tables = run.policy.programme, run.policy.tables
    points = np.zeros(programme.outlook.periods)
    for period in range(programme.lead, len(points)):
        offers = [(place, step) for place, step in programme.stage(period) if isinstance(step, Lots)]
        offers = [(place, step) for place, step in offers if step.source.lead <= programme.lead]
        if offers:
            (first, step), (last, _) = offers[0], offers[-1]
            waits = tables[first] >= tables[last + 1]
            stocks = programme.grid.stocks(step.corner)
            points[period] = stocks[waits.argmax(axis=0)].min()
    return points


def on_floors(programme: Programme, floors: Floats) -> Run:
    """How it goes when each period's plan keeps the projected stock at these floors, at the least cost."""
    outlook = programme.outlook
    rates = rates_of(programme, 0.0)
    floors = np.maximum(floors, rates.floors)
    rates = replace(
        rates, backlog=np.zeros(outlook.periods), floors=floors, beyond_limit=4 * rates.beyond_limit
    )
    tables = programme.back(rates, [_as_forecast(step) for step in programme.steps])
    return Run(Policy(programme, rates, tables), programme.forward(tables))


def textbook_runs(programme: Programme, miss: float) -> list[Run]:
    """With safety stocks of z standard deviations, as z closes in on this miss."""
    deviations = exposures(programme)
    runs = {0.0: on_floors(programme, 0 * deviations)}
    for _ in range(_MOST_RUNS):
        misses = {z: max(1 - run.fill_rate, 1e-9) for z, run in runs.items()}
        if any(0.9 * miss <= each <= miss for each in misses.values()):
            break
        z = _next_z(misses, 0.95 * miss)
        runs[z] = on_floors(programme, z * deviations)
    return list(runs.values())


def _next_z(misses: dict[float, float], aim: float) -> float:
    low = max((z for z, miss in misses.items() if miss > aim), default=None)
    high = min((z for z, miss in misses.items() if miss <= aim), default=None)
    if low is not None and high is not None:
        part = math.log(misses[low] / aim) / math.log(misses[low] / misses[high])
        return low + (high - low) * min(max(part, 0.15), 0.85)
    z = max(misses) if high is None else high
    step = math.log(misses[z] / aim) / _MISS_A_DEVIATION * 1.5 ** (len(misses) - 1)
    return z + min(max(step, -2.0), 2.0)


def _as_forecast(step: Step) -> Step:
    return step.as_forecast() if isinstance(step, Move | Close) else step
