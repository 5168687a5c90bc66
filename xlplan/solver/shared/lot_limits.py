"""Without overtime, no lot can be larger than the whole capacity allows."""

from __future__ import annotations

import math
from typing import Any

from xlplan.model import rules
from xlplan.model.plan import Series
from xlplan.model.problem import Problem, has_whole_lots
from xlplan.solver.shared.bench import Bench
from xlplan.solver.shared.items import REMAN, Item, Source

_ROUNDED_FROM = 100  # a larger limit is rounded up: hardly weaker, and the search is quicker on round figures
_STEP_NOISE = 1e-9


def with_lot_limits(item: Item, bench: Bench, *, is_alone: bool) -> Problem:
    """The item's problem with those limits. Every plan that fits obeys it."""
    problem, sources = item.problem, item.sources

    def limits(source: Source, own_limits: Series) -> list[float | None]:
        by_period: list[float | None] = []
        for capacity, own_limit in zip(bench.capacity.tolist(), own_limits, strict=True):
            limit = source.largest_lot(capacity)
            if not is_alone and _ROUNDED_FROM < limit < math.inf:
                limit = math.ceil(limit)
            limit = min(limit, own_limit)
            if limit < source.step * (1 - _STEP_NOISE):
                limit = 0.0
            by_period.append(limit if limit < math.inf else None)
        return by_period

    changes: dict[str, Any] = {
        "reman_capacity": limits(sources[REMAN], rules.REMAN_CAPACITY.by_period(problem))
    }
    if problem.suppliers:
        changes["suppliers"] = {
            name: {
                **terms,
                "purchase_capacity": limits(source, rules.PURCHASE_CAPACITY.by_period(problem, name)),
            }
            for (name, terms), source in zip(problem.suppliers.items(), sources[1:], strict=True)
        }
    else:
        changes["purchase_capacity"] = limits(sources[1], rules.PURCHASE_CAPACITY.by_period(problem))
    if not has_whole_lots(problem):
        changes["whole_units"] = False  # or a new limit might replace the only fraction among the quantities
    return problem.replace(**changes)
