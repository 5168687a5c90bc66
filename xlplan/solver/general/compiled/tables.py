"""One level's forward and backward pass."""

from __future__ import annotations

import threading
from typing import NamedTuple

import numpy as np

from xlplan.solver.general.compiled import layout
from xlplan.solver.general.compiled.cell_costs import TERMS, add_cell_costs, work_out_terms
from xlplan.solver.general.compiled.jit import entry
from xlplan.solver.general.compiled.lanes import LANES
from xlplan.solver.general.compiled.layout import padded
from xlplan.solver.general.compiled.moves import Moves, Scratch, after_move, to_moves
from xlplan.solver.general.compiled.retrace import NEXT, find_ends, step_back
from xlplan.solver.general.grid import Grid
from xlplan.solver.general.passes import Check, Wanted
from xlplan.solver.general.stages import Stages
from xlplan.solver.lattice import Floats, Ints

_MOST_KEPT_CELLS = 8_000_000  # fresh memory costs more than a pass through it, so this much is used again
_MOST_KEPT_GRID = 50_000  # cells of a grid
_kept = threading.local()


class _Level(NamedTuple):
    """Room for one level's working. The arrays by cell may be longer than the grid."""

    moves: Moves
    scratch: Scratch
    terms: Floats
    mirrored: Ints  # the grid's cells, negated and in reverse
    through: Floats


class CompiledTables:
    def __init__(self, stages: Stages, grid: Grid, wanted: Wanted, check: Check) -> None:
        self._stages, self._grid, self._wanted, self._check = stages, grid, wanted, check
        self._level = _room(stages.least.shape, len(grid.cells))
        self._trail = np.full((len(stages.axis), wanted.paths, 3), -1, dtype=np.int64)
        self._offsets = np.empty(len(stages.axis) + 1, dtype=np.int64)
        largest = _prepare(stages, grid, self._level, self._offsets)
        self._spare, self._onward = _memory("spare", largest), _memory("onward", largest)
        self._held = self._spare[:0]

    def forward(self, stretch: range, before: Floats | None) -> Floats:
        self._check()
        offsets = self._offsets[stretch.start : stretch.stop + 1] - self._offsets[stretch.start]
        if len(self._held) < offsets[-1]:
            self._held = self._spare[:0]  # let go of the smaller one first
            self._held = _memory("held", int(offsets[-1]))
        if before is None:
            before = _START
        _forward(
            self._stages, self._grid, self._level, stretch.start, offsets, before, self._held, self._spare
        )
        return self._held[offsets[-2] : offsets[-1]].copy()

    def backward(self, stretch: range) -> None:
        offsets = self._offsets[stretch.start : stretch.stop + 1] - self._offsets[stretch.start]
        tables = (self._held, self._onward, self._spare)
        wanted = self._wanted
        _backward(
            self._stages,
            self._grid,
            self._level,
            stretch.start,
            offsets,
            *tables,
            self._trail,
            wanted.through,
            wanted.tolerance,
        )

    def found(self) -> tuple[Floats, Ints]:
        paths = np.empty((self._wanted.paths, len(self._stages.axis)), dtype=np.int64)
        if len(paths):
            paths = paths[
                : _read_trail(self._trail, self._stages.axis, self._grid.cells, self._grid.starts, paths)
            ]
        return self._level.through[: len(self._grid.cells)].copy(), paths


_START = np.full(LANES * LANES, np.inf)
_START[0] = 0.0


def _memory(name: str, cells: int) -> Floats:
    """At least so many floats, starting on a cache line."""
    memory: Floats | None = getattr(_kept, name, None)
    if memory is None or len(memory) < cells:
        memory = np.empty(cells + cells // 4 + LANES)
        memory = memory[-(memory.ctypes.data // memory.itemsize) % LANES :]
        if cells <= _MOST_KEPT_CELLS:
            setattr(_kept, name, memory)
    return memory


def _room(shape: tuple[int, ...], cells: int) -> _Level:
    """For so many stages and pieces, and at least so many cells. The last level's will do, as a rule."""
    level: _Level | None = getattr(_kept, "level", None)
    if level is None or len(level.through) < cells:
        level = _empty_level(shape, cells + cells // 2)
    elif level.moves.most.shape != shape:
        level = level._replace(moves=_empty_moves(shape))
    _kept.level = level if len(level.through) <= _MOST_KEPT_GRID else None
    return level


def _empty_moves(shape: tuple[int, ...]) -> Moves:
    ints, floats = np.empty((2, *shape), dtype=np.int64), np.empty((2, *shape))
    return Moves(np.empty(shape[0]), ints[0], ints[1], floats[0], floats[1])


def _empty_level(shape: tuple[int, ...], cells: int) -> _Level:
    same, starts, stops, mirrored = np.empty((4, cells), dtype=np.int64)
    staying, charges, rebates, through = np.empty((4, cells))
    return _Level(
        _empty_moves(shape),
        Scratch(same, staying, starts, stops, charges, rebates, _memory("minima", cells * LANES)),
        np.zeros((TERMS, cells + LANES)),
        mirrored,
        through,
    )


@entry
def _prepare(stages: Stages, grid: Grid, level: _Level, offsets: Ints) -> int:
    """Fill in where each stage's table would start if all were held. Gives the size of the largest."""
    count, starts = len(stages.axis), grid.starts
    for at in range(len(grid.cells)):
        level.mirrored[at], level.through[at] = -grid.cells[-1 - at], 0.0
    to_moves(stages, grid.sizes, level.moves)
    work_out_terms(stages, grid, level.terms)
    offsets[0] = largest = 0
    for stage in range(count):
        other = stages.other[stage]
        size = padded(starts[stage + 2] - starts[stage + 1]) * padded(starts[other + 2] - starts[other + 1])
        offsets[stage + 1] = offsets[stage] + size
        largest = max(largest, size)
    return largest


@entry
def _forward(
    stages: Stages,
    grid: Grid,
    level: _Level,
    first: int,
    offsets: Ints,
    before: Floats,
    held: Floats,
    spare: Floats,
) -> None:
    cells, starts = grid.cells, grid.starts
    for index in range(len(offsets) - 1):
        stage = first + index
        source, other = stages.source[stage], stages.other[stage]
        sources, rows = (
            cells[starts[source + 1] : starts[source + 2]],
            cells[starts[stage + 1] : starts[stage + 2]],
        )
        columns = starts[other + 2] - starts[other + 1]
        if stages.axis[stage] != stages.axis[stage - 1]:
            layout.transpose(before, spare, columns, len(sources))
            before = spare
        table = held[offsets[index] :]
        after_move(before, table, columns, sources, rows, 1, level.moves, stage, level.scratch)
        if (stage + 1) % stages.per_period == 0:
            add_cell_costs(table, stages, grid, stage, level.terms)
        before = table


@entry
def _backward(
    stages: Stages,
    grid: Grid,
    level: _Level,
    first: int,
    offsets: Ints,
    held: Floats,
    onward: Floats,
    spare: Floats,
    trail: Ints,
    wants_through: bool,
    tolerance: float,
) -> None:
    cells, starts, last = grid.cells, grid.starts, len(stages.axis) - 1
    for index in range(len(offsets) - 2, -1, -1):
        stage = first + index
        source, other = stages.source[stage], stages.other[stage]
        rows, columns = starts[stage + 2] - starts[stage + 1], starts[other + 2] - starts[other + 1]
        so_far = held[offsets[index] :]
        if stage == last:
            layout.fill_with_zeros(onward, rows, columns)
            find_ends(so_far, rows, columns, tolerance, trail[last])
        else:
            later, origin = stage + 1, stages.source[stage + 1]
            step_back(
                so_far,
                rows,
                stages.axis[stage],
                later,
                stages.axis[later],
                cells[starts[origin + 1] : starts[origin + 2]],
                cells[starts[later + 1] : starts[later + 2]],
                level.moves,
                tolerance,
                trail,
                level.scratch.charges,
            )
        if not wants_through:
            continue

        layout.least_sums(so_far, onward, rows, columns, level.through[starts[stage + 1] :])
        if (stage + 1) % stages.per_period == 0:
            add_cell_costs(onward, stages, grid, stage, level.terms)
        ends = len(cells)
        mirrored_rows = level.mirrored[ends - starts[stage + 2] : ends - starts[stage + 1]]
        sources = level.mirrored[ends - starts[source + 2] : ends - starts[source + 1]]
        after_move(onward, spare, columns, mirrored_rows, sources, -1, level.moves, stage, level.scratch)
        if stages.axis[stage] != stages.axis[stage - 1]:
            layout.transpose(spare, onward, len(sources), columns)
        else:
            layout.copy(spare, onward, len(sources), columns)

    if wants_through and first == 0:
        level.through[0] = np.inf
        for at in range(starts[1], starts[2]):
            level.through[0] = min(level.through[0], level.through[at])


@entry
def _read_trail(trail: Ints, axes: Ints, cells: Ints, starts: Ints, paths: Ints) -> int:
    """Fill in each path's cell at each stage, and give the number of paths."""
    for path in range(len(paths)):
        if trail[0, path, NEXT] < 0:
            return path
        number = path
        for stage in range(len(axes)):
            paths[path, stage] = cells[starts[stage + 1] + trail[stage, number, axes[stage]]]
            number = trail[stage, number, NEXT]
    return len(paths)
