"""Drop cells, and split them."""

from __future__ import annotations

import numpy as np

from xlplan.solver.general.compiled.jit import entry, inner
from xlplan.solver.general.grid import GUIDE_PARTS, Grid
from xlplan.solver.general.stages import Stages
from xlplan.solver.lattice import Floats, Ints


def split(stages: Stages, grid: Grid, sizes: tuple[int, int]) -> Grid:
    parts = max(before // after for before, after in zip(grid.sizes, sizes, strict=True)) + 2
    cells, starts = np.empty(len(grid.cells) * parts, dtype=np.int64), np.empty_like(grid.starts)
    _split(stages.axis, stages.low, stages.high, grid, sizes, cells, starts)
    return Grid(sizes, cells[: starts[-1]], starts)


def survivors(grid: Grid, through: Floats, limit: float) -> Grid:
    return most_promising(grid, through, limit, grid.starts, len(grid.cells))  # no stage needs its guide then


def most_promising(grid: Grid, through: Floats, limit: float, guide: Ints, width: int) -> Grid:
    cells, starts = np.empty_like(grid.cells), np.empty_like(grid.starts)
    _keep(grid, through.copy(), limit, guide, width, np.empty_like(through), cells, starts)
    return Grid(grid.sizes, cells[: starts[-1]], starts)


@entry
def _split(
    axes: Ints, low: Ints, high: Ints, grid: Grid, sizes: tuple[int, int], cells: Ints, starts: Ints
) -> None:
    cells[0] = starts[0] = 0
    count = starts[1] = 1
    for stage in range(len(axes)):
        axis = axes[stage]
        before, size = grid.sizes[axis], sizes[axis]
        cell = 0  # the first that is not taken yet
        for at in range(grid.starts[stage + 1], grid.starts[stage + 2]):
            end = grid.cells[at] * before
            first, last = max(end - before + 1, low[stage, axis]), min(end, high[stage, axis])
            if cell * size < first:
                cell = -(first // -size)
            while (cell - 1) * size < last:
                cells[count] = cell
                count += 1
                cell += 1
        starts[stage + 2] = count


@entry
def _keep(
    grid: Grid, ranks: Floats, limit: float, guide: Ints, width: int, spare: Floats, cells: Ints, starts: Ints
) -> None:
    """`ranks` comes as the costs through the cells, and is written over."""
    count = starts[0] = 0
    reach = width // GUIDE_PARTS
    for slot in range(len(starts) - 1):
        start, stop = grid.starts[slot], grid.starts[slot + 1]
        worst, ties = limit, stop - start  # the highest rank that is kept, and how many cells of that rank
        if stop - start > width:
            on_path = start
            while on_path < stop and grid.cells[on_path] < guide[slot - 1]:
                on_path += 1
            beyond_limit = 0
            for at in range(max(on_path - reach, start), min(on_path + reach + 1, stop)):
                if ranks[at] <= limit:
                    ranks[at] = -np.inf
                else:
                    beyond_limit += 1  # it takes a place, though it does not survive
            places = width - beyond_limit
            candidates = 0
            for at in range(start, stop):
                spare[candidates] = ranks[at]
                candidates += ranks[at] <= limit
            if candidates > places:
                worst, ties = _nth_least(spare, candidates, places - 1), places
                for at in range(start, stop):
                    ties -= ranks[at] < worst
        for at in range(start, stop):
            if ranks[at] < worst or (ranks[at] == worst and ties > 0):
                ties -= ranks[at] == worst
                cells[count] = grid.cells[at]
                count += 1
        starts[slot + 1] = count


@inner
def _nth_least(values: Floats, count: int, rank: int) -> float:
    """Hoare's selection among the first `count` values, which it reorders. The least has rank 0."""
    low, high = 0, count - 1
    while low < high:
        pivot, left, right = values[rank], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while values[right] > pivot:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
    return float(values[rank])
