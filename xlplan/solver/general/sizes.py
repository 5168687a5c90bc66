"""Choose cell sizes that divide the price breaks, minimum orders and capacities.

A move to such a limit is rounded in its own favour to whole cells, and those gains add up along a path.
A size that divides the limits has none.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import lru_cache

from xlplan.solver.general.stages import Stages, X, Z
from xlplan.solver.lattice import NO_LIMIT

_LEEWAY = 0.8, 1.3  # how far a size may be from the one that was asked for
_MOST_LIMITS = 8  # the commonest of each coordinate
_MOST_DIVISORS = 30  # that are tried for each limit

Limits = tuple[tuple[int, int], ...]  # each limit, and the number of pieces that have it


class CellSizes:
    def __init__(self, stages: Stages) -> None:
        self._steps: list[int] = stages.steps.tolist()
        self._limits = [_commonest_limits(stages, axis) for axis in (X, Z)]

    def near(self, units: float, before: tuple[int, int]) -> tuple[int, int]:
        """Sizes, in steps, of about `units`, and no larger than those `before`."""
        x, z = (
            min(_fitting_size(self._limits[axis], units / self._steps[axis]), before[axis]) for axis in (X, Z)
        )
        return x, z

    def units(self, sizes: tuple[int, int]) -> float:
        """The size in units of the coordinates that can still be refined."""
        lengths = [size * step for size, step in zip(sizes, self._steps, strict=True) if size > 1]
        return sum(lengths) / max(len(lengths), 1)


def _commonest_limits(stages: Stages, axis: int) -> Limits:
    is_used = (stages.axis == axis)[:, None] & (stages.most > 0)
    # A capacity is negated, so that its remainder is what rounding up gains.
    counts = Counter(stages.least[is_used].tolist() + (-stages.most[is_used]).tolist())
    del counts[0], counts[-NO_LIMIT]
    return tuple(counts.most_common(_MOST_LIMITS))


@lru_cache(maxsize=4096)
def _fitting_size(limits: Limits, about: float) -> int:
    smallest, largest = math.ceil(about * _LEEWAY[0]), math.floor(about * _LEEWAY[1])
    sizes = {max(round(about), 1)}
    for limit, _ in limits:
        fewest = max(abs(limit) // max(largest, 1), 1)
        for cells in range(fewest, fewest + _MOST_DIVISORS):
            size = abs(limit // cells)
            if size < max(smallest, 1):
                break
            if size <= largest:
                sizes.add(size)

    def gain_and_distance(size: int) -> tuple[float, float]:
        return sum(count * (limit % size) for limit, count in limits) / size, abs(size - about)

    return min(sorted(sizes), key=gain_and_distance)
