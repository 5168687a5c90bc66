"""The few exact states in a grid at which an optimal plan can have a corner.

Once each lot's piece is chosen the problem is a linear programme, so some optimal plan is a vertex. There,
each X and Z hangs on a bound by a chain of tight constraints: a lot that is zero or at an end of its piece
links two stages, and a stock that is empty or full links X to Z. Following those links within the surviving
cells lists every value that such a plan can take. This skips the fine levels, and ends plateaus of tied
plans, which splitting alone would widen for ever.

With unequal steps that argument holds for one coordinate, given any values of the other. So the other must
be exact already, and all its cells count as corners.
"""

from __future__ import annotations

import numpy as np

from xlplan.solver.general.grid import Grid, cells_of
from xlplan.solver.general.passes import Check
from xlplan.solver.general.stages import Stages, Z
from xlplan.solver.lattice import NO_LIMIT


def corners(stages: Stages, grid: Grid, most_per_stage: int, check: Check) -> Grid | None:
    """An exact grid that holds every vertex within `grid`, or None if that takes too many values."""
    found = _Corners(stages, grid)
    stage_numbers = range(len(stages.axis))
    # The constraints form a ladder, in which a chain turns back at most twice: four sweeps find them all.
    for _ in range(2):
        for stage in stage_numbers:
            check()
            found.follow_lots(found.source[stage], stage, found.lots[stage])
            found.follow_stock(stage)
            if found.widest > most_per_stage:
                return None
        for stage in reversed(stage_numbers):
            found.follow_stock(stage)
            found.follow_lots(stage, found.source[stage], [-lot for lot in found.lots[stage]])
            if found.widest > most_per_stage:
                return None
    values = [sorted(found.values[stage]) for stage in (-1, *stage_numbers)]
    cells = np.array([value for stage in values for value in stage], dtype=np.int64)
    return Grid((1, 1), cells, np.cumsum([0, *map(len, values)], dtype=np.int64))


class _Corners:
    """Each list has an entry for each stage, and a last one for the start, which is stage -1."""

    def __init__(self, stages: Stages, grid: Grid) -> None:
        count = len(stages.axis)
        axes = [*stages.axis.tolist(), Z]
        self.source: list[int] = stages.source.tolist()
        self.lots = [_lot_ends(stages, stage) for stage in range(count)]
        self.values: list[set[int]] = [set() for _ in axes]
        self.widest = 0
        self._other: list[int] = stages.other.tolist()
        self._steps = [stages.steps.item(axis) for axis in axes]
        self._sizes = [grid.sizes[axis] for axis in axes]
        self._cells = [set(cells_of(grid, stage).tolist()) for stage in (*range(count), -1)]
        self._bounds = [(stages.low.item(s, axes[s]), stages.high.item(s, axes[s])) for s in range(count)]
        self._bounds.append((0, 0))
        self._totals: list[list[int]] = [[] for _ in axes]
        for period, totals in enumerate(stages.totals.tolist(), start=1):
            self._totals[period * stages.per_period - 1] = [total for total in totals if total >= 0]
        for stage, size in enumerate(self._sizes):
            self._add(stage, list(self._cells[stage] if size == 1 else self._bounds[stage]))

    def follow_lots(self, origin: int, stage: int, lots: list[int]) -> None:
        self._add(stage, [value + lot for value in self.values[origin] for lot in lots])

    def follow_stock(self, stage: int) -> None:
        other = self._other[stage]
        for total in self._totals[stage]:
            self._add_rest(stage, other, total)
            self._add_rest(other, stage, total)

    def _add_rest(self, origin: int, stage: int, total: int) -> None:
        """Add the values that bring X + Z to `total`, or next to it on either side."""
        origin_step, step = self._steps[origin], self._steps[stage]
        rests = [total - value * origin_step for value in self.values[origin]]
        if step > 1:
            rests = [rest // step for rest in rests] + [-(rest // -step) for rest in rests]
        self._add(stage, rests)

    def _add(self, stage: int, candidates: list[int]) -> None:
        cells, size, (low, high) = self._cells[stage], self._sizes[stage], self._bounds[stage]
        values = self.values[stage]
        values.update([value for value in candidates if -(value // -size) in cells and low <= value <= high])
        self.widest = max(self.widest, len(values))


def _lot_ends(stages: Stages, stage: int) -> list[int]:
    ends = {0}
    for least, most in zip(stages.least[stage].tolist(), stages.most[stage].tolist(), strict=True):
        if most:
            ends |= {least, most}
    return sorted(ends - {NO_LIMIT})
