"""Totals are left out, which is harmless only if they are the sums that they claim to be."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import accumulate

from xlplan.inputs.cells import Cell, Uncalculated
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    check,
)
from xlplan.inputs.parse.numbers import decimal_mark, is_dash, is_value, number_or_zero, quoted
from xlplan.inputs.spots import Spot

_ROUNDING = 0.0051  # a total or an average may be shown to two decimals
_NEAREST_TOTALS = 400


def amounts_of(cells: Sequence[Cell]) -> list[float]:
    mark = decimal_mark(cells)
    return [number_or_zero(cell, mark) for cell in cells]


def is_same_amount(one: float, other: float) -> bool:
    return math.isclose(one, other, abs_tol=_ROUNDING)


def wrong_totals(
    cells: Sequence[Cell], totals: Collection[int], keys: Sequence[Sequence[Hashable]] = ()
) -> list[int]:
    """Those of the `totals`, which are places among `cells`, that are the sum or average of nothing.

    A total may cover a run of cells from one total to another, or all cells that share one of its `keys`.
    """
    amounts = amounts_of(cells)
    parts = [0.0 if at in totals else amount for at, amount in enumerate(amounts)]
    sums = [0.0, *accumulate(parts)]
    counts = [0, *accumulate(at not in totals and cell is not None for at, cell in enumerate(cells))]
    by_key: dict[tuple[int, Hashable], float] = defaultdict(float)
    for number, column in enumerate(keys):
        for key, part in zip(column, parts, strict=True):
            by_key[number, key] += part
    edges = [0, *sorted(totals), len(cells)]

    def agrees(at: int, rank: int) -> bool:
        if any(is_same_amount(amounts[at], by_key[n, column[at]]) for n, column in enumerate(keys)):
            return True
        nearby = edges[max(rank - _NEAREST_TOTALS, 0) : rank + _NEAREST_TOTALS]
        runs = [(edges[rank - 1], at), (0, len(cells)), (0, at)]
        for first, last in (*runs, *(sorted((at, edge)) for edge in nearby)):
            total, count = sums[last] - sums[first], counts[last] - counts[first]
            if is_same_amount(amounts[at], total) and (count or not total):
                return True
            if count and is_same_amount(amounts[at], total / count):
                return True
        return False

    return [at for rank, at in enumerate(edges[1:-1], 1) if _is_amount(cells[at]) and not agrees(at, rank)]


def _is_amount(cell: Cell) -> bool:
    return is_value(cell) and not is_dash(cell) and not isinstance(cell, Uncalculated)


def doubt_total(label: Cell, number: Spot, messages: Messages) -> None:
    messages.doubt_each(
        number,
        f"{quoted(label)} was left out as a total, but is not the sum of the others in",
        str(number),
        "If it is an item or a period, rename it. If not, mend the sum.",
        check("Total that does not add up", number.cell, stake=HIGH),
    )
