"""Forecast one series from its history, and measure the error by back-test. It needs only NumPy.

Every candidate method forecasts from every period of the history, knowing only what came before. The forecast
is their average, weighted by how well each has done so far. So the back-test is of the whole procedure, the
choice among methods included.
"""

from xlplan.forecast.combine import (
    Forecast,
    HistoryTooShort,
    forecast,
    idle_periods,
    least_history,
    periods_on_sale,
)
from xlplan.forecast.seasons import common_history, likely_season

__all__ = [
    "Forecast",
    "HistoryTooShort",
    "common_history",
    "forecast",
    "idle_periods",
    "least_history",
    "likely_season",
    "periods_on_sale",
]
