"""Refine the grid until the best plan is proven.

This is branch and bound on cells. Each level drops those through which every path costs more than the
incumbent, which is the best plan known, and splits the rest. A dive supplies the incumbent: it is the same
descent as a beam search, which keeps only the most promising cells.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xlplan.model.solution import MOST_TIES, TIE
from xlplan.solver.general.grid import Grid, highest_state, is_exact, table_sizes, whole_grid, widths
from xlplan.solver.general.passes import Check, Engine, Wanted, run_passes
from xlplan.solver.general.sizes import CellSizes
from xlplan.solver.general.stages import SUM, Stages, X, Z, cost_noise, path_cost, path_lots
from xlplan.solver.lattice import Floats, Ints

# These only tune the speed, on the benchmarks' cases. Any values give the same optimum.
_DIVE_WIDTH = 10  # cells a stage, at first
_DIVE_GROWTH = 4 / 3  # a later dive is so much wider,
_DIVE_SHARE = 1 / 4  # and keeps at least this share of the widest stage
_FIRST_DIVE = 12  # starts once a stage keeps this many cells
_LATE_DIVE = 40  # the same, when there is an incumbent already
_WIDENING_BETWEEN_DIVES = 2  # a grid that keeps widening suggests that the incumbent is poor

_CELLS_TO_A_LOT = 64  # corners are worth listing once cells are this much smaller than a period's need
_PLATEAU_WIDTH = 128  # or once a stage keeps this many cells
_SMALLEST_CELL_WITH_CORNERS = 4  # below it, splitting is as quick
_SHRINKING_BETWEEN_CORNERS = 4  # after too many corners, cells must be so much smaller for the next try
_CORNERS_TO_A_CELL, _SPARE_CORNERS = 2, 48  # how many a stage may have

# Cells are halved, or cut into more parts while that leaves tables so small that overhead is their cost.
_SMALL_TABLE = 2000
_SMALL_DIVE_TABLE = 800
_FEWEST_PARTS = 2
_MOST_PARTS = 16

_MOST_STAGES_UNWATCHED = 6000  # about half a second for a first level on NumPy


class Level(NamedTuple):
    grid: Grid
    through: Floats  # for each cell, the least cost of a whole path that moves to it
    least: float
    guides: Ints  # one cheapest path, if it was asked for


class Search:
    """`paths` holds the incumbent and its ties, `cost` their cost, and no path is below `bound`.

    `engine` is asked again for each level, so that a long search can change to the compiled one.
    """

    def __init__(
        self, stages: Stages, engine: Callable[[], Engine], check: Check, on_level: Callable[[], None]
    ) -> None:
        self.stages = stages
        self.paths = np.zeros((0, len(stages.axis)), dtype=np.int64)
        self.cost, self.bound = math.inf, -math.inf
        self.has_dived = False
        self.is_flat = False  # whether coarse cells already met the cost, as when very many plans tie
        self._engine, self._check, self._on_level = engine, check, on_level
        self._sizes = CellSizes(stages)
        self._corners_at = int(stages.high[-1, SUM]) // len(stages.offset) // _CELLS_TO_A_LOT
        self._noise = cost_noise(stages)

    @property
    def has_plan(self) -> bool:
        return self.cost < math.inf

    def offer(self, paths: Ints) -> bool:
        """Take these paths, which tie with each other, unless better ones are known. Says whether it did."""
        cost = path_cost(self.stages, paths[0])
        if cost > self._limit:
            return False
        self.paths, self.cost = paths, cost
        return True

    def prefer(self, path: Ints) -> None:
        """Put this path first, if it ties with the best."""
        if path_cost(self.stages, path) <= self._limit:
            others = self.paths[(self.paths != path).any(axis=1)]
            self.paths = np.vstack([path, others[:MOST_TIES]])

    def run(self) -> None:
        """Returns with a proof of the best path, or that there is none. Raises for lack of time or memory."""
        if (self.stages.low <= self.stages.high).all():
            # Cells so large that each coordinate has only two: 0, and all the rest.
            x, z = (max(highest_state(self.stages) // step, 1) for step in self.stages.steps.tolist())
            highest = self.stages.high[-1].tolist()
            self._prove(whole_grid(self.stages, (max(x, highest[X]), max(z, highest[Z]))))
        self.is_flat = self.bound >= self.cost - self.tolerance
        self.bound = self.cost

    @property
    def tolerance(self) -> float:
        """Within which costs tie."""
        if self.has_plan:
            return self._noise + TIE * abs(self.cost)
        return self._noise + TIE * max(self.bound, 0.0)

    @property
    def _limit(self) -> float:
        """The most that a path may cost and still matter."""
        return min(self.cost + self.tolerance, sys.float_info.max)

    def _prove(self, grid: Grid) -> None:
        dive_at = _LATE_DIVE if self.has_plan else _FIRST_DIVE
        width, corners_at = _DIVE_WIDTH, float(self._corners_at)
        while True:
            widest = int(widths(grid).max())
            size = self._sizes.units(grid.sizes)
            if self._has_corners(grid) and (size <= corners_at or widest > _PLATEAU_WIDTH):
                corners_at = size // _SHRINKING_BETWEEN_CORNERS
                if exact := self._corners(grid, widest):
                    self._finish(exact)
                    return
            grid = self._split(grid, _SMALL_TABLE)
            if is_exact(grid):
                self._finish(grid)
                return

            is_next_exact = max(grid.sizes) <= _FEWEST_PARTS
            will_dive = widest >= dive_at and not is_next_exact
            level = self._level(grid, will_dive)
            self.bound = max(self.bound, min(level.least, self.cost))
            if will_dive and self._may_improve(level):
                self._dive(level, width)
                self.has_dived = True
                dive_at = max(_WIDENING_BETWEEN_DIVES * widest, _LATE_DIVE)
                width = int(max(_DIVE_GROWTH * width, _DIVE_SHARE * widest))
            self._on_level()
            if not self._may_improve(level):
                return
            grid = self._engine().survivors(grid, level.through, self._limit)

    def _dive(self, level: Level, width: int) -> None:
        """Go on down from this level with at most `width` cells a stage. This proves nothing."""
        corners_at = float(self._corners_at)
        while self._may_improve(level):
            grid = self._engine().most_promising(
                level.grid, level.through, self._limit, level.guides[0], width
            )
            size = self._sizes.units(grid.sizes)
            if self._has_corners(grid) and size <= corners_at:
                corners_at = size // _SHRINKING_BETWEEN_CORNERS
                exact = self._corners(grid, width)
                if exact and self._finish(exact):  # on a plateau, so few cells may hold no corner
                    return
            grid = self._split(grid, _SMALL_DIVE_TABLE)
            if is_exact(grid):
                self._finish(grid)
                return
            level = self._level(grid, with_guide=True)

    def _has_corners(self, grid: Grid) -> bool:
        """With unequal steps, corners tell one coordinate's values only once the other's are exact."""
        has_equal_steps = self.stages.steps[X] == self.stages.steps[Z]
        return max(grid.sizes) >= _SMALLEST_CELL_WITH_CORNERS and (has_equal_steps or min(grid.sizes) == 1)

    def _corners(self, grid: Grid, width: int) -> Grid | None:
        return self._engine().corners(
            self.stages, grid, _CORNERS_TO_A_CELL * width + _SPARE_CORNERS, self._check
        )

    def _split(self, grid: Grid, small_table: int) -> Grid:
        cells = int(table_sizes(self.stages, grid).sum())
        parts = min(
            max(math.sqrt(small_table * len(self.stages.axis) / max(cells, 1)), _FEWEST_PARTS), _MOST_PARTS
        )
        sizes = self._sizes.near(self._sizes.units(grid.sizes) / parts, grid.sizes)
        return self._engine().split(self.stages, grid, sizes)

    def _level(self, grid: Grid, with_guide: bool) -> Level:
        if not widths(grid).all():
            return Level(grid, np.zeros(0), math.inf, self.paths[:0])
        wanted = Wanted(through=True, paths=int(with_guide), tolerance=self.tolerance)
        # The first level is not cut short, so that there is a bound, unless even that would take long.
        must_finish = self.bound == -math.inf and len(self.stages.axis) <= _MOST_STAGES_UNWATCHED
        check = (lambda: None) if must_finish else self._check
        through, guides = run_passes(self._engine(), self.stages, grid, wanted, check)
        return Level(grid, through, float(through[0]), guides)

    def _may_improve(self, level: Level) -> bool:
        return level.least < self.cost - self.tolerance

    def _finish(self, grid: Grid) -> bool:
        """Offer an exact grid's best paths. Says whether they are as good as any known."""
        if not widths(grid).all():
            return False
        wanted = Wanted(through=False, paths=MOST_TIES + 1, tolerance=self.tolerance)
        _, paths = run_passes(self._engine(), self.stages, grid, wanted, self._check)
        return len(paths) > 0 and self.offer(path_lots(self.stages, paths))
