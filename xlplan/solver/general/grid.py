"""Cells of states.

A cell is a rectangle of states. It costs what its cheapest feasible state costs, and a move between cells
costs no more than any real move between them. So a path of cells bounds from below every plan that runs
through it, and with cells of one state it is exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlplan.solver.general.stages import SUM, Stages
from xlplan.solver.lattice import Ints

GUIDE_PARTS = 5  # on each side of its guide, a dive keeps one such part of its width


class Grid(NamedTuple):
    """For each stage, the cells that its coordinate may move to, in rising order.

    Cell k ends at k·size. So 0 is a cell by itself, and the first lot pays its setup however small it is.
    A stage's table of costs has its cells as rows, and the other coordinate's latest cells as columns.
    """

    sizes: tuple[int, int]  # of a cell, in steps of X and of Z
    cells: Ints  # the start's one cell, and then each stage's
    starts: Ints  # stage s has cells[starts[s + 1] : starts[s + 2]], and the start counts as stage -1


def whole_grid(stages: Stages, sizes: tuple[int, int]) -> Grid:
    """The grid with all states, if `sizes` are at least the highest X and Z."""
    stage = np.arange(len(stages.axis), dtype=np.int64)
    is_there = np.zeros((len(stage) + 1, 2), dtype=np.bool_)
    is_there[0, 0] = True
    is_there[1:, 0] = stages.low[stage, stages.axis] == 0
    is_there[1:, 1] = stages.high[stage, stages.axis] > 0
    owners, cells = is_there.nonzero()
    starts = owners.searchsorted(np.arange(len(stage) + 2, dtype=np.int64))
    return Grid(sizes, cells.astype(np.int64), starts.astype(np.int64))


def cells_of(grid: Grid, stage: int) -> Ints:
    return grid.cells[grid.starts[stage + 1] : grid.starts[stage + 2]]


def widths(grid: Grid) -> Ints:
    """The number of cells of the start, and then of each stage."""
    return grid.starts[1:] - grid.starts[:-1]


def table_sizes(stages: Stages, grid: Grid, multiple: int = 1) -> Ints:
    """The cells in each stage's table, with its rows and columns filled up to a `multiple`."""
    counts = widths(grid)
    if multiple > 1:
        counts += -counts % multiple
    sizes: Ints = counts[1:] * counts[stages.other + 1]
    return sizes


def is_exact(grid: Grid) -> bool:
    return grid.sizes == (1, 1)


def highest_state(stages: Stages) -> int:
    """The most units that either coordinate reaches."""
    return int((stages.high[-1, :SUM] * stages.steps).max())
