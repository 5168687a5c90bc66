"""An item's demand as it is planned, and a safety stock that is given as cover of it."""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlplan.model.checks import denoise


def consumed(forecast: Sequence[float], orders: Sequence[float]) -> list[float]:
    """Customers' orders use up the forecast of their period. A bad figure stays, to be a fault."""
    return [
        ordered if ordered > planned >= 0 else planned
        for planned, ordered in zip(forecast, orders, strict=True)
    ]


def cover(demand: Sequence[float], period: int, periods_ahead: float) -> float:
    """The demand of so long after the end of this period. Past the horizon, the average stands in."""
    known = demand[period + 1 : period + 1 + math.ceil(periods_ahead)]
    ahead = math.fsum(each * min(periods_ahead - at, 1) for at, each in enumerate(known))
    ahead = denoise(ahead + max(periods_ahead - len(known), 0) * math.fsum(demand) / len(demand))
    is_whole = math.isfinite(ahead) and not any(each % 1 for each in demand)
    return math.ceil(ahead) if is_whole else ahead  # or else a fraction here would make every lot one
