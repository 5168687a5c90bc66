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
    return [cell if type(cell) is int else number_or_zero(cell, mark) for cell in cells]


def is_same_amount(one: float, other: float) -> bool:
    return math.isclose(one, other, abs_tol=_ROUNDING)


def wrong_totals(
    cells: Sequence[Cell], totals: Collection[int], keys: Sequence[Sequence[Hashable]] = ()
) -> list[int]:
    """Those of the `totals`, which are places among `cells`, that are the sum or average of nothing.

    A total may cover a run of cells from one total to another, or all cells that share one of its `keys`.
    """
    sums = _Sums(cells, totals, keys)
    ranked = enumerate(sums.edges[1:-1], 1)
    return [at for rank, at in ranked if _is_amount(cells[at]) and not sums.agrees(at, rank)]


class _Sums:
    def __init__(
        self, cells: Sequence[Cell], totals: Collection[int], keys: Sequence[Sequence[Hashable]]
    ) -> None:
        self._amounts, self._keys = amounts_of(cells), keys
        parts = [0.0 if at in totals else amount for at, amount in enumerate(self._amounts)]
        self._sums = [0.0, *accumulate(parts)]
        self._counts = [
            0,
            *accumulate(at not in totals and cell is not None for at, cell in enumerate(cells)),
        ]
        self._by_key: dict[tuple[int, Hashable], float] = defaultdict(float)
        for number, column in enumerate(keys):
            for key, part in zip(column, parts, strict=True):
                self._by_key[number, key] += part
        self.edges = [0, *sorted(totals), len(cells)]

    def agrees(self, at: int, rank: int) -> bool:
        amount, edges = self._amounts[at], self.edges
        if any(is_same_amount(amount, self._by_key[n, column[at]]) for n, column in enumerate(self._keys)):
            return True
        nearby = edges[max(rank - _NEAREST_TOTALS, 0) : rank + _NEAREST_TOTALS]
        runs = [(edges[rank - 1], at), (0, edges[-1]), (0, at)]
        return any(self._covers(amount, *run) for run in (*runs, *(sorted((at, edge)) for edge in nearby)))

    def _covers(self, amount: float, first: int, last: int) -> bool:
        total, count = self._sums[last] - self._sums[first], self._counts[last] - self._counts[first]
        if not count:
            return not total and is_same_amount(amount, 0)
        return is_same_amount(amount, total) or is_same_amount(amount, total / count)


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
