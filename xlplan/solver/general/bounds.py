"""Narrow the bounds on each stage's states, so that coarse cells hold few states that no plan reaches."""

from __future__ import annotations

import math

import numpy as np

from xlplan.solver.general.stages import SUM, X, Z
from xlplan.solver.lattice import Ints

_MOST_ROUNDS = 4  # the bounds are valid after any number; more would only narrow them


def tighten(axis: Ints, steps: Ints, low: Ints, high: Ints, least: Ints, most: Ints) -> None:
    """Draw the consequences of: nothing falls, and nothing rises by more than a stage's largest lot.

    All is in units, and changed in place. `low` and `high` have a first row for the start.
    A piece that cannot be used gets a `most` of 0.
    """
    strides = np.array([*steps, math.gcd(*steps)], dtype=np.int64)
    stage = np.arange(len(axis), dtype=np.int64)
    rises = np.zeros(low.shape, dtype=np.int64)
    for _ in range(_MOST_ROUNDS):
        # A piece that misses by a hair would look usable down to the finest level.
        room = high[1:] - low[:-1]
        room = np.minimum(room[stage, axis], room[:, SUM])
        most[least > room[:, None]] = 0
        rises[1:, SUM] = rises[stage + 1, axis] = np.maximum(np.minimum(most.max(axis=1), room), 0)

        before = low.tobytes(), high.tobytes()
        _along_time(low, high, rises)
        for moving, other in ((X, Z), (Z, X)):
            np.maximum(low[:, moving], low[:, SUM] - high[:, other], out=low[:, moving])
            np.minimum(high[:, moving], high[:, SUM] - low[:, other], out=high[:, moving])
        if strides[X] * float(strides[Z]) > 1:
            low += -low % strides
            high -= high % strides
        if before == (low.tobytes(), high.tobytes()) or (low > high).any():
            return


def _along_time(low: Ints, high: Ints, rises: Ints) -> None:
    # The sum of thousands of lots of 10^15 units needs Python's own integers.
    if len(rises) * int(rises.max()) > 2**62:
        rises = rises.astype(object)
    climb = rises.cumsum(axis=0)
    np.maximum.accumulate(low, out=low)
    np.minimum.accumulate(high[::-1], out=high[::-1])
    low[:] = np.maximum.accumulate((low - climb)[::-1])[::-1] + climb
    high[:] = np.minimum.accumulate(high - climb) + climb
