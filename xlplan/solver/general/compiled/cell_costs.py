"""What the cells that end a period cost."""

from __future__ import annotations

import numpy as np

from xlplan.solver.general.compiled.jit import inner
from xlplan.solver.general.compiled.lanes import (
    LANES,
    greater,
    infinite_where_below,
    load,
    minus,
    plus,
    spread,
    spread_item,
    store,
    times,
)
from xlplan.solver.general.compiled.layout import padded
from xlplan.solver.general.grid import Grid
from xlplan.solver.general.stages import SUM, Stages, Z
from xlplan.solver.lattice import Floats

# The rows of the table of terms, which has a column for each cell of the grid.
_FIRST, _LAST, _PLAIN, _ALONG_SUM, _WHEN_SHORT, _PLAIN_WHEN_SHORT = range(6)
TERMS = 6


@inner
def work_out_terms(stages: Stages, grid: Grid, terms: Floats) -> None:
    """`terms` has eight columns to spare. It comes as zeros, or as an earlier level left it."""
    is_exact = grid.sizes[0] == 1 and grid.sizes[1] == 1
    terms[_ALONG_SUM, 0] = -np.inf
    for stage in range(len(stages.axis)):
        axis, period = stages.axis[stage], stage // stages.per_period
        size, step = grid.sizes[axis], stages.steps[axis]
        low, high = stages.low[stage, axis], stages.high[stage, axis]
        weight = stages.weights[period, axis]
        slope = weight - stages.weights[period, 1 - axis]
        offset = stages.offset[period] if axis == Z else 0.0
        along_sum = -np.inf if is_exact else stages.along_sum[period, 1 - axis]
        rate = stages.shortage_rate[period]
        for at in range(grid.starts[stage + 1], grid.starts[stage + 2]):
            end = grid.cells[at] * size
            first, last = float(max(end - size + 1, low) * step), float(min(end, high) * step)
            terms[_FIRST, at], terms[_LAST, at] = first, last
            terms[_PLAIN, at] = weight * (last if weight < 0 else first) + offset
            terms[_ALONG_SUM, at] = slope * (last if slope < 0 else first) + along_sum
            if rate:
                terms[_WHEN_SHORT, at] = last if weight < rate else first
                terms[_PLAIN_WHEN_SHORT, at] = weight * terms[_WHEN_SHORT, at] + offset


@inner
def add_cell_costs(table: Floats, stages: Stages, grid: Grid, stage: int, terms: Floats) -> None:
    period, other = stage // stages.per_period, stages.other[stage]
    first_row, rows = grid.starts[stage + 1], grid.starts[stage + 2] - grid.starts[stage + 1]
    firsts, lasts, plain, along_sum = terms[_FIRST], terms[_LAST], terms[_PLAIN], terms[_ALONG_SUM]
    when_short, plain_when_short = terms[_WHEN_SHORT], terms[_PLAIN_WHEN_SHORT]
    lowest, highest = spread(float(stages.low[stage, SUM])), spread(float(stages.high[stage, SUM]))
    rate, demanded = stages.shortage_rate[period], float(stages.demanded[period])

    strip = 0
    for column in range(grid.starts[other + 1], grid.starts[other + 2], LANES):
        column_plain, column_along_sum = load(plain, column), load(along_sum, column)
        least_row, most_row = minus(lowest, load(lasts, column)), minus(highest, load(firsts, column))
        at = strip
        for row in range(first_row, first_row + rows):
            costs = greater(plus(spread_item(plain, row), column_plain), spread_item(along_sum, row))
            costs = greater(costs, column_along_sum)
            if rate:
                short = minus(minus(spread(demanded), spread_item(when_short, row)), load(when_short, column))
                base = plus(spread_item(plain_when_short, row), load(plain_when_short, column))
                costs = greater(costs, plus(times(short, spread(rate)), base))
            costs = infinite_where_below(costs, spread_item(lasts, row), least_row)
            costs = infinite_where_below(costs, most_row, spread_item(firsts, row))
            store(table, at, plus(costs, load(table, at)))
            at += LANES
        strip += padded(rows) * LANES
