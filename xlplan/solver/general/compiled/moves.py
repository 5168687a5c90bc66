"""What a move between cells costs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlplan.solver.general.compiled.jit import inner
from xlplan.solver.general.compiled.lanes import (
    LANES,
    item,
    lesser,
    load,
    minus,
    plus,
    spread,
    spread_item,
    store,
)
from xlplan.solver.general.compiled.layout import padded
from xlplan.solver.general.stages import Stages
from xlplan.solver.lattice import NO_LIMIT, Floats, Ints


class Moves(NamedTuple):
    """Each stage's lot costs at one level's cell size, with a column for each piece."""

    staying: Floats
    fewest: Ints  # cells
    most: Ints  # 0 where there is no such piece
    fixed: Floats
    slope: Floats


class Scratch(NamedTuple):
    """Room for one move's working, each longer than the widest stage."""

    same: Ints  # for each target, its own cell among the sources
    staying: Floats  # and the cost of staying there
    starts: Ints
    stops: Ints
    charges: Floats
    rebates: Floats
    minima: Floats  # eight floats for each


@inner
def to_moves(stages: Stages, sizes: tuple[int, int], moves: Moves) -> None:
    least, most, fixed, step_cost = stages.least, stages.most, stages.fixed, stages.step_cost
    for stage in range(len(stages.axis)):
        size = sizes[stages.axis[stage]]
        staying = 0.0
        for piece in range(least.shape[1]):
            cost, largest = step_cost[stage, piece], most[stage, piece]
            if largest > 0 and cost < 0 and least[stage, piece] < size:
                staying = min(staying, fixed[stage, piece] + cost * (size - 1))
            if largest < NO_LIMIT:
                largest = -(largest // -size)
            moves.most[stage, piece] = largest
            moves.fewest[stage, piece] = max(least[stage, piece] // size, 1)
            moves.fixed[stage, piece] = fixed[stage, piece] - abs(cost) * (size - 1)
            moves.slope[stage, piece] = cost * size
        moves.staying[stage] = staying


@inner
def after_move(
    costs: Floats,
    reached: Floats,
    columns: int,
    sources: Ints,
    targets: Ints,
    direction: int,
    moves: Moves,
    stage: int,
    scratch: Scratch,
) -> None:
    """The least cost of reaching each target row from the source rows, column by column.

    With a `direction` of -1 the move goes back: the cells come negated, and the tables' rows in reverse.
    """
    source_strip, target_strip = padded(len(sources)) * LANES, padded(len(targets)) * LANES
    strips, stride = padded(columns) // LANES, direction * LANES
    first_source = first_target = 0
    if direction < 0:
        first_source, first_target = (len(sources) - 1) * LANES, (len(targets) - 1) * LANES

    for strip in range(strips):
        for row in range(len(targets), padded(len(targets))):
            store(reached, strip * target_strip + row * LANES, spread(np.inf))

    _find_same_cells(sources, targets, moves.staying[stage], scratch)
    is_first = True
    for piece in range(moves.most.shape[1]):
        if moves.most[stage, piece] == 0:
            continue
        _find_windows(sources, targets, moves, stage, piece, scratch)
        if scratch.starts[len(targets) - 1] > 0:  # a capacity binds
            for strip in range(strips):
                origin, at = strip * source_strip + first_source, strip * target_strip + first_target
                if is_first:
                    _stay(costs, origin, reached, at, stride, len(targets), scratch)
                _from_windows(costs, origin, reached, at, stride, len(targets), scratch)
        else:
            for strip in range(0, strips, 2):
                origin, at = strip * source_strip + first_source, strip * target_strip + first_target
                beside = (source_strip, target_strip) if strip + 1 < strips else (0, 0)
                _from_all_before(costs, origin, reached, at, beside, stride, len(targets), scratch, is_first)
        is_first = False
    if is_first:  # a closed period
        for strip in range(strips):
            origin, at = strip * source_strip + first_source, strip * target_strip + first_target
            _stay(costs, origin, reached, at, stride, len(targets), scratch)


@inner
def _stay(
    costs: Floats, origin: int, reached: Floats, at: int, stride: int, targets: int, scratch: Scratch
) -> None:
    for target in range(targets):
        staying = load(costs, origin + item(scratch.same, target) * stride)
        store(reached, at + target * stride, plus(staying, spread_item(scratch.staying, target)))


@inner
def _find_same_cells(sources: Ints, targets: Ints, staying: float, scratch: Scratch) -> None:
    same = 0
    for target in range(len(targets)):
        while same < len(sources) - 1 and item(sources, same) < targets[target]:
            same += 1
        scratch.same[target] = same
        scratch.staying[target] = staying if item(sources, same) == targets[target] else np.inf


@inner
def _find_windows(
    sources: Ints, targets: Ints, moves: Moves, stage: int, piece: int, scratch: Scratch
) -> None:
    """The sources from which this piece reaches each target. The move costs charge less rebate."""
    fewest, most = moves.fewest[stage, piece], moves.most[stage, piece]
    fixed, slope = moves.fixed[stage, piece], moves.slope[stage, piece]
    start = stop = 0
    for target in range(len(targets)):
        while stop < len(sources) and item(sources, stop) <= targets[target] - fewest:
            stop += 1
        while start < len(sources) and item(sources, start) < targets[target] - most:
            start += 1
        scratch.starts[target], scratch.stops[target] = start, stop
        scratch.charges[target] = slope * targets[target] + fixed
    for source in range(stop):
        scratch.rebates[source] = slope * sources[source]


@inner
def _from_all_before(
    costs: Floats,
    origin: int,
    reached: Floats,
    at: int,
    beside: tuple[int, int],
    stride: int,
    targets: int,
    scratch: Scratch,
    is_first: bool,
) -> None:
    """Lower two strips' costs when every window starts at the first row. The first piece also sets them.

    The second strip lies so far `beside` the first in the two tables, and may be the same one. Finding a
    row takes as long as working on it, so two strips take little longer than one.
    """
    same, staying, _, stops, charges, rebates, _ = scratch
    to_source, to_target = beside
    left = right = spread(np.inf)
    source, row = 0, origin
    for target in range(targets):
        # This loop runs once as a rule. If it counted sources, the compiler would unroll it at a loss.
        while row != origin + item(stops, target) * stride:
            rebate = spread_item(rebates, source)
            left = lesser(left, minus(load(costs, row), rebate))
            right = lesser(right, minus(load(costs, row + to_source), rebate))
            source += 1
            row += stride
        if is_first:
            own, stay = origin + item(same, target) * stride, spread_item(staying, target)
            known_left, known_right = plus(load(costs, own), stay), plus(load(costs, own + to_source), stay)
        else:
            known_left, known_right = load(reached, at), load(reached, at + to_target)
        charge = spread_item(charges, target)
        store(reached, at, lesser(known_left, plus(left, charge)))
        store(reached, at + to_target, lesser(known_right, plus(right, charge)))
        at += stride


@inner
def _from_windows(
    costs: Floats, origin: int, reached: Floats, at: int, stride: int, targets: int, scratch: Scratch
) -> None:
    """The same under a capacity.

    A window is some rows before `middle`, whose minima are stored, and the rows from there to `end`, which
    have a running minimum. When a window leaves the first part behind, all its rows become the first part.
    """
    _, _, starts, stops, charges, rebates, minima = scratch
    middle = end = 0
    running = spread(np.inf)
    for target in range(targets):
        start, stop = item(starts, target), item(stops, target)
        if start < stop:
            if start >= middle:
                middle = end = stop
                least = running = spread(np.inf)
                for source in range(stop - 1, start - 1, -1):
                    row = load(costs, origin + source * stride)
                    least = lesser(least, minus(row, spread_item(rebates, source)))
                    store(minima, source * LANES, least)
            while end < stop:
                running = lesser(
                    running, minus(load(costs, origin + end * stride), spread_item(rebates, end))
                )
                end += 1
            least = plus(lesser(load(minima, start * LANES), running), spread_item(charges, target))
            store(reached, at, lesser(load(reached, at), least))
        at += stride
