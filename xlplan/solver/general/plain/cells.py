"""Drop cells, and split them."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from xlplan.solver.general.grid import GUIDE_PARTS, Grid, widths
from xlplan.solver.general.stages import Stages, Z
from xlplan.solver.lattice import Floats, Ints


def for_each_cell(grid: Grid, at_start: int, by_stage: Ints) -> Ints:
    return np.append(at_start, by_stage).astype(np.int64).repeat(widths(grid).astype(np.intp))


def cell_ends(stages: Stages, grid: Grid) -> tuple[Ints, Ints]:
    """Each cell's first and last value within its stage's bounds, in steps."""
    stage = np.arange(len(stages.axis), dtype=np.int64)
    size = np.array(grid.sizes, dtype=np.int64)[for_each_cell(grid, Z, stages.axis)]
    last = grid.cells * size
    low = for_each_cell(grid, 0, stages.low[stage, stages.axis])
    high = for_each_cell(grid, 0, stages.high[stage, stages.axis])
    return np.maximum(last - size + 1, low), np.minimum(last, high)


def split(stages: Stages, grid: Grid, sizes: tuple[int, int]) -> Grid:
    """The cells of these smaller sizes that cover the grid's."""
    size = np.array(sizes, dtype=np.int64)[for_each_cell(grid, Z, stages.axis)]
    first, last = (-(end // -size) for end in cell_ends(stages, grid))
    taken = np.append(0, last[:-1] + 1)  # a new cell may straddle two old ones
    taken[grid.starts[:-1]] = 0
    first = np.maximum(first, taken)
    counts = np.maximum(last - first + 1, 0)
    starts = np.append(0, counts.cumsum()).astype(np.int64)
    cells = np.arange(starts[-1], dtype=np.int64) + (first - starts[:-1]).repeat(counts.astype(np.intp))
    return Grid(sizes, cells, starts[grid.starts])


def survivors(grid: Grid, through: Floats, limit: float) -> Grid:
    return _keep(grid, through <= limit)


def most_promising(grid: Grid, through: Floats, limit: float, guide: Ints, width: int) -> Grid:
    """The survivors among each stage's `width` cheapest cells, with those around the `guide` path first.

    Among tied cells the cheapest alone need not join up into any path.
    """
    is_kept = through <= limit
    starts, reach = grid.starts.tolist(), width // GUIDE_PARTS
    for start, stop, on_path in zip(starts[1:-1], starts[2:], guide.tolist(), strict=True):
        if stop - start > width:
            at = int(grid.cells[start:stop].searchsorted(on_path))
            ranks = through[start:stop].copy()
            ranks[max(at - reach, 0) : at + reach + 1] = -np.inf
            is_kept[start + ranks.argsort(kind="stable")[width:]] = False
    return _keep(grid, is_kept)


def _keep(grid: Grid, is_kept: NDArray[np.bool_]) -> Grid:
    starts = np.flatnonzero(is_kept).searchsorted(grid.starts).astype(np.int64)
    return Grid(grid.sizes, grid.cells[is_kept], starts)
