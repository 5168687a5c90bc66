"""Forecast and plan again each week of a real history, beside a textbook safety stock.

    python -m benchmarks.replay sales.csv --every 10

The file is that of `benchmarks.forecast`. Both ways to plan get the same forecasts and errors, and demand
that is not met waits. The textbook way is Wagner and Whitin's lots on top of z standard deviations of the
demand until a lot arrives. Its z is found in hindsight, so that it has the same fill rate.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import xlplan
from benchmarks.forecast import histories
from xlplan.forecast import Forecast, common_history, forecast

HOLDING = 1.0
WEEKS_A_LOT = 3  # the setup cost is that at which the economic order quantity lasts this long
HORIZON = 13
SETTLING = 4  # weeks at the start that do not count, besides the lead time


@dataclass
class Week:
    """What the planner knows on Monday."""

    ahead: Forecast
    stock: float  # below 0 if demand is waiting
    arrivals: list[float]  # in each week of the lead time
    setup: float


def by_xlplan(week: Week, fill_rate: float, promises: list[tuple[float, float]]) -> float:
    lead, demand = len(week.arrivals), np.round(week.ahead.values, 2)
    deviations = demand * [week.ahead.error_of(each) for each in demand]
    demand[0] += max(-week.stock, 0)
    problem = xlplan.Problem(
        demand=demand,
        demand_error=np.minimum(deviations / np.maximum(demand, 0.01), 10),
        fill_rate=fill_rate,
        opening_finished=max(week.stock, 0),
        receipts=week.arrivals + [0] * (HORIZON - lead),
        lead_time=lead,
        whole_units=True,
        purchase_setup=week.setup,
        price=50 * HOLDING,
        finished_holding=HOLDING,
    )
    result = xlplan.solve(problem)
    if result.risk:
        promises.append((result.risk.fill_rate, demand[lead]))
    return result.purchase[lead]


def by_textbook(week: Week, z: float) -> float:
    lead, demand = len(week.arrivals), np.array(week.ahead.values)
    variances = (demand * week.ahead.errors) ** 2
    safety = z * np.sqrt(np.convolve(variances, np.ones(lead + 1), mode="valid"))
    needed = np.cumsum(demand)[lead:] + safety - week.stock - sum(week.arrivals)
    needs = np.diff(np.maximum.accumulate(np.maximum(np.round(needed), 0)), prepend=0)
    if not needs[0]:
        return 0
    cost_from, first_lot = [0.0] * (len(needs) + 1), 0
    for t in reversed(range(len(needs))):
        holding = HOLDING * np.cumsum(needs[t:] * np.arange(len(needs) - t))
        costs = week.setup + holding + cost_from[t + 1 :]
        cost_from[t] = costs.min() if needs[t] else cost_from[t + 1]
        first_lot = needs[t : t + costs.argmin() + 1].sum()
    return first_lot


def replay(sold: np.ndarray, ahead: list[Forecast], lead: int, order: Callable[[Week], float]) -> np.ndarray:
    """The demand, what was met from stock, and the cost of setups and holding, over the last weeks."""
    start = len(sold) - len(ahead)
    setup = HOLDING * max(sold[start - 52 : start].mean(), 0.5) * WEEKS_A_LOT**2 / 2
    stock, arrivals, totals = math.ceil(2 * sum(ahead[0].values[: lead + 1])), [0.0] * lead, np.zeros(3)
    for t, demand in enumerate(sold[start:]):
        lot = order(Week(ahead[t], stock, arrivals, setup))
        arrived, *arrivals = [*arrivals, lot]
        met = min(demand, max(stock + arrived, 0))
        stock += arrived - demand
        if t >= lead + SETTLING:
            totals += demand, met, setup * (arrived > 0) + HOLDING * max(stock, 0)
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--lead", type=int, default=2)
    parser.add_argument("--weeks", type=int, default=52)
    parser.add_argument("--fill-rate", type=float, default=0.95)
    parser.add_argument("--every", type=int, default=1, help="take only every nth series")
    options = parser.parse_args()

    series, lead = histories(options.file), options.lead
    weeks = range(series.shape[1] - options.weeks - lead - SETTLING, series.shape[1])
    common = {t: common_history(series[:, :t]) for t in weeks}
    series = series[:: options.every]
    series = series[series[:, : weeks[0]].any(axis=1)]  # an item that has never sold has no forecast
    forecasts = [
        [forecast(row[:t], HORIZON, season=52, lead=lead, common=common[t]) for t in weeks] for row in series
    ]

    def run(order: Callable[[Week], float]) -> np.ndarray:
        return np.array([replay(*pair, lead, order) for pair in zip(series, forecasts, strict=True)]).T

    promises: list[tuple[float, float]] = []
    ours = run(partial(by_xlplan, fill_rate=options.fill_rate, promises=promises))
    rates, demands = zip(*promises, strict=True)
    print(f"{len(series)} series, {options.weeks} weeks, lead time {lead}, target {options.fill_rate:.1%}")
    print(f"promised {np.average(rates, weights=demands):.1%}")
    textbook = [run(partial(by_textbook, z=z)) for z in np.arange(0, 3.1, 0.25)]
    for name, measure in {"of all units": fill_of_units, "of the average item": fill_of_items}.items():
        costs = [totals[2].sum() for totals in textbook]
        cost = np.interp(measure(ours), list(map(measure, textbook)), costs, left=np.nan, right=np.nan)
        print(
            f"fill rate {name} {measure(ours):.1%}; the textbook costs {cost / ours[2].sum() - 1:+.1%} there"
        )


def fill_of_units(totals: np.ndarray) -> float:
    demand, met, _ = totals
    return met.sum() / demand.sum()


def fill_of_items(totals: np.ndarray) -> float:
    demand, met, _ = totals
    return np.mean(met[demand > 0] / demand[demand > 0])


if __name__ == "__main__":
    main()
