"""The forecast's error beside statsforecast's, on real histories.

    pip install statsforecast
    python -m benchmarks.forecast sales.csv --season 52

The file has a row for each series. The columns whose headers start with a digit are its periods.
"""

from __future__ import annotations

import argparse
import csv
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from xlplan.forecast import common_history, forecast

Method = Callable[[np.ndarray], float]  # from a history to the total of the next periods


def histories(path: Path) -> np.ndarray:
    with path.open(newline="", encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    periods = [at for at, name in enumerate(header) if name[:1].isdigit()]
    return np.array([[float(row[at] or 0) for at in periods] for row in rows])


def peers(season: int, window: int) -> dict[str, Method]:
    from statsforecast import models

    def total_of(model) -> Method:
        return lambda history: np.maximum(model.forecast(history, window)["mean"], 0).sum()

    return {
        "AutoETS": total_of(models.AutoETS(season_length=season if season <= 24 else 1)),
        "Theta": total_of(models.Theta(season_length=season)),
        "Smoothing": total_of(models.SimpleExponentialSmoothingOptimized()),
        "CrostonSBA": total_of(models.CrostonSBA()),
        "IMAPA": total_of(models.IMAPA()),
    }


def misses(method: Method, series: np.ndarray, origins: range, window: int) -> np.ndarray:
    """A row for each series, and a column for each origin."""
    return np.array([[method(row[:t]) - row[t : t + window].sum() for t in origins] for row in series])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--season", type=int, default=52)
    parser.add_argument("--lead", type=int, default=2)
    parser.add_argument("--origins", type=int, default=8, help="spread over the last cycle")
    parser.add_argument("--every", type=int, default=1, help="take only every nth series")
    options = parser.parse_args()
    warnings.simplefilter("ignore")

    series, window, season = histories(options.file), options.lead + 1, options.season
    last = series.shape[1] - window
    origins = range(last, 0, -max(season // options.origins, 1))[: options.origins]
    common = {t: common_history(series[:, :t]) for t in origins}
    series = series[:: options.every]
    # Each series counts alike: its errors are divided by its usual change from one period to the next.
    scale = np.sqrt((np.diff(series[:, : min(origins)]) ** 2).mean(axis=1))
    series, scale = series[scale > 0], scale[scale > 0]

    def ours(history: np.ndarray, *, is_alone: bool = False) -> float:
        others = None if is_alone else common[len(history)]
        return sum(forecast(history, window, season=season, lead=options.lead, common=others).values)

    methods = {"xlplan": ours, "each alone": partial(ours, is_alone=True), **peers(season, window)}
    print(f"{len(series)} series, {len(origins)} origins, totals of {window} periods")
    print(f"{'':12}{'scaled RMSE':>12}{'xlplan / it':>12}{'MAE':>9}{'xlplan / it':>12}{'CPU ms':>8}")
    first = None
    for name, method in methods.items():
        started = time.process_time()
        missed = misses(method, series, origins, window)
        each = 1000 * (time.process_time() - started) / missed.size
        scaled, absolute = (np.sqrt((missed**2).mean(axis=1)) / scale).mean(), np.abs(missed).mean()
        first = first or (scaled, absolute)
        ratios = first[0] / scaled, first[1] / absolute
        print(
            f"{name:12}{scaled:12.4f}{ratios[0]:12.3f}{absolute:9.3f}{ratios[1]:12.3f}{each:8.1f}", flush=True
        )


if __name__ == "__main__":
    main()
