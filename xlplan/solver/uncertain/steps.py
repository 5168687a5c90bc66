"""What happens between one table of the programme and the next.

Each step can take a table of costs to go back over itself, and a table of chances forward.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import as_strided

from xlplan.model.lots import Piece
from xlplan.solver.uncertain.distributions import Floats, Places
from xlplan.solver.uncertain.grid import Beyond, Corner, Grid
from xlplan.solver.uncertain.outlook import Source

_UNLIKELY = 1e-8  # a state with less chance than this is not worth a decision
_NEAR = 1e-6  # of a grid step


@dataclass(frozen=True)
class Move:
    """The state moves along one axis by `first + k` points, with `chances[k]`."""

    axis: int
    first: int
    chances: Floats
    beyond: Beyond

    @classmethod
    def by(cls, axis: int, points: float, beyond: Beyond) -> Move:
        whole, part = _split(points)
        return cls(axis, whole, np.array([1 - part, part]) if part else np.ones(1), beyond)

    def as_forecast(self) -> Move:
        mean = self.first + float(np.sum(self.chances * np.arange(len(self.chances))))
        return Move.by(self.axis, mean, self.beyond)

    def back(self, after: Floats, backlog_cost: float = 0.0) -> Floats:
        table = after.T if self.axis else after
        places = np.arange(self.first, self.first + len(table) + len(self.chances) - 1)
        nearest = np.minimum(np.maximum(places, 0), len(table) - 1)
        added = self.beyond.costs(places - nearest, backlog_cost)
        before = _weighted_sums(np.add(table[nearest], added[:, None], order="C"), self.chances)
        return np.ascontiguousarray(before.T) if self.axis else before

    def forward(self, before: Floats) -> Floats:
        """What would leave the table stays at its edge."""
        table = before.T if self.axis else before
        count, margin = len(table), len(self.chances) - 1
        wide: Floats = np.zeros((count + 2 * margin, table.shape[1]))
        wide[margin : margin + count] = table
        moved = _weighted_sums(wide, self.chances[::-1])
        start = min(max(-self.first, 0), len(moved))
        end = min(max(count - self.first, 0), len(moved))
        after: Floats = np.zeros(table.shape)
        if start < end:
            after[start + self.first : end + self.first] = moved[start:end]
        after[0] += moved[:start].sum(axis=0)
        after[-1] += moved[end:].sum(axis=0)
        return np.ascontiguousarray(after.T) if self.axis else after


@dataclass(frozen=True)
class Placed:
    """A lot that arrives whatever the state is by then."""

    moves: list[Move]
    costs: Floats  # for each row, of passing the maximum stock

    def back(self, after: Floats) -> Floats:
        table: Floats = after + self.costs[:, None]
        for move in self.moves:
            table = move.back(table)
        return table


@dataclass(frozen=True)
class Lots:
    """The choice of one source's lot for one period."""

    source: Source
    period: int
    grid: Grid
    corner: Corner
    ceiling: float  # the most stock that a lot may leave
    reserve: float  # and the least used stock

    def back(self, after: Floats) -> Floats:
        before = after.copy()
        allowed = self._allowed(after)
        for piece in self.source.pieces[self.period]:
            self._lower_by_piece(before, allowed, piece)
        return before

    def forward(self, chances: Floats, before: Floats, after: Floats) -> tuple[Floats, float, float]:
        """The chances once each state has its best lot, the expected lot, and its expected cost."""
        rows, columns = np.nonzero((chances > _UNLIKELY) & (before < after))
        if not len(rows):
            return chances, 0.0, 0.0
        sizes, costs, offsets, shares = self._menu
        # A margin that no lot may reach takes the place of tests for the edges.
        height, width = after.shape
        wide = np.full((2 * height + 2, 2 * width + 2), np.inf)
        wide[:height, -width:] = self._allowed(after)
        cells = rows * wide.shape[1] + columns + width + 2

        totals = np.tile(costs, (len(cells), 1))
        for offset, share in zip(offsets, shares, strict=True):
            if share.all():
                totals += wide.take(cells[:, None] + offset) * share
            elif (some := np.flatnonzero(share)).size:
                totals[:, some] += wide.take(cells[:, None] + offset[some]) * share[some]
        totals[:, 0] = after[rows, columns]  # no lot, which no limit forbids
        chosen = totals.argmin(axis=1)

        moving = chances[rows, columns]
        targets = cells + offsets[:, chosen]
        landed = np.bincount(targets.ravel(), (moving * shares[:, chosen]).ravel(), wide.size)
        moved = chances.copy()
        moved[rows, columns] = 0
        moved += landed.reshape(wide.shape)[:height, -width:]
        return moved, float(np.sum(moving * sizes[chosen])), float(np.sum(moving * costs[chosen]))

    def placed(self, lot: float, beyond_limit: float) -> Placed:
        """The step that stands for this one once the lot is decided."""
        over = np.maximum(self.grid.stocks(self.corner) - self.ceiling, 0) if lot else np.zeros(1)
        moves = [Move.by(0, lot * self._rows_a_unit, self.grid.beyond[self.period][0])]
        if self.source.is_repair:
            moves.append(Move.by(1, -lot * self._columns_a_unit, self.grid.beyond[self.period][1]))
        return Placed(moves, beyond_limit * over)

    @property
    def _rows_a_unit(self) -> float:
        return self.source.gain / self.grid.row_step

    @property
    def _columns_a_unit(self) -> float:
        return 1 / self.grid.column_step if self.source.is_repair else 0.0

    @property
    def _stride(self) -> float:
        """Lots go up a row at a time, or a pack at a time if that is more."""
        if self.source.is_repair and self.grid.row_step == self.source.step == 1:
            return 1.0
        return max(1 / self._rows_a_unit, self.source.step)

    @property
    def _largest(self) -> float:
        """The largest lot that stays on the grid."""
        largest = (self.grid.rows - 1) / self._rows_a_unit
        if self.source.is_repair:
            return min(largest, (self.grid.columns - 1) * self.grid.column_step)
        return largest

    @cached_property
    def _menu(self) -> tuple[Floats, Floats, Places, Floats]:
        """The lots from 0 up, their costs, and the four points around where each lands with their shares."""
        strides = self._stride * np.arange(int(self._largest / self._stride + _NEAR) + 1)
        sizes = np.unique(np.concatenate([strides, self.source.edges(self.period)]))
        costs = self.source.costs(self.period, sizes)
        is_open = np.isfinite(costs) & (sizes <= self._largest * (1 + _NEAR))
        sizes, costs = sizes[is_open], costs[is_open]
        rows, down = _split_all(sizes * self._rows_a_unit)
        columns, left = _split_all(sizes * self._columns_a_unit)
        line = 2 * self.grid.columns + 2
        nearest = rows * line - columns
        offsets = np.array([nearest, nearest - 1, nearest + line, nearest + line - 1])
        shares = np.array([(1 - down) * (1 - left), (1 - down) * left, down * (1 - left), down * left])
        return sizes, costs, offsets, shares

    def _allowed(self, after: Floats) -> Floats:
        """Infinite where no lot may land."""
        top = (self.ceiling - self.corner.stock) / self.grid.row_step
        left = (self.reserve - self.corner.used) / self.grid.column_step if self.source.is_repair else 0
        if top >= self.grid.rows and left <= 0:
            return after
        allowed = after.copy()
        if top < self.grid.rows:
            allowed[max(0, round(top) + 1) :] = np.inf
        allowed[:, : max(0, round(left))] = np.inf
        return allowed

    def _lower_by_piece(self, before: Floats, allowed: Floats, piece: Piece) -> None:
        """A piece is linear, so the best of n lots in a row takes log n passes: each doubles those seen."""
        stride, most = self._stride, min(piece.most, self._largest)
        first = max(1, math.ceil(piece.least / stride - _NEAR))
        count = math.floor(most / stride + _NEAR) - first + 1
        if count > 0:
            best, seen = allowed.copy(), 1
            while seen < count:
                added = min(seen, count - seen)
                self._lower(best, best, added * stride, piece.unit_cost * added * stride)
                seen += added
            self._lower(before, best, first * stride, piece.cost(first * stride))
        ends = self.source.rounded_up(np.array(piece.least)), self.source.rounded_down(np.array(piece.most))
        for edge in map(float, ends):
            if piece.least <= edge <= min(piece.most, self._largest) and _split(edge / stride)[1]:
                self._lower(before, allowed, edge, piece.cost(edge))

    def _lower(self, table: Floats, reached: Floats, lot: float, cost: float) -> None:
        """Lower each point of `table` to the cost of this lot and of where it lands in `reached`."""
        rows, down = _split(lot * self._rows_a_unit)
        columns, left = _split(lot * self._columns_a_unit)
        landing = reached[rows:, : max(0, reached.shape[1] - columns)]
        if down:
            landing = landing[:-1] * (1 - down) + landing[1:] * down
        if left:
            landing = landing[:, 1:] * (1 - left) + landing[:, :-1] * left
        if landing.size:
            starts = table[: landing.shape[0], -landing.shape[1] :]
            np.minimum(starts, landing + cost, out=starts)


def _split(points: float) -> tuple[int, float]:
    """The whole points, and the part of one."""
    whole = math.floor(points + _NEAR)
    return whole, points - whole if points - whole > _NEAR else 0.0


def _split_all(points: Floats) -> tuple[Places, Floats]:
    whole = np.floor(points + _NEAR)
    return whole.astype(np.intp), np.where(points - whole > _NEAR, points - whole, 0.0)


def _weighted_sums(wide: Floats, weights: Floats) -> Floats:
    """Row i is the sum of `weights[k] * wide[i + k]`. BLAS is not used: its sums depend on its threads."""
    rows, columns = len(wide) - len(weights) + 1, wide.shape[1]
    windows = as_strided(wide, (len(weights), rows * columns), (columns * wide.itemsize, wide.itemsize))
    sums: Floats = np.einsum("k,kn->n", weights, windows)
    return sums.reshape(rows, columns)
