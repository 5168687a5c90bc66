"""One kind of lot in the user's quantities and in a lattice's units of finished items, and back."""

from __future__ import annotations

import math
from collections.abc import Iterable

from xlplan.model.lots import Piece, Pieces
from xlplan.solver.units import NOISE, Units, as_fraction


class LotTerms:
    """What the user's figures say of one kind of lot, before a unit is chosen.

    `share` of a lot comes out as finished items. Each source's lots are multiples of its pack, unless that
    is 0, and so all lots are multiples of `step`.
    """

    def __init__(self, sources: list[list[Pieces]], packs: list[float], share: float = 1.0) -> None:
        self.sources, self.packs, self.share = sources, packs, share
        self.step = _common_step(packs)
        self.finished_step = self.step * share
        self.kinds = {pieces for source in sources for pieces in source}  # most periods are alike
        self.leasts = {piece.least for pieces in self.kinds for piece in pieces}
        self.mosts = {piece.most for pieces in self.kinds for piece in pieces}

    def on_lattice(self, ends: set[float], reach: float) -> set[float]:
        """Those of the pieces' ends that the unit must divide. A lot with a step never stops between two."""
        if self.step:
            return set()
        return {end * self.share for end in ends if end * self.share <= reach * (1 + NOISE)}


class LotScale:
    def __init__(self, terms: LotTerms, units: Units, reach: float) -> None:
        self._terms, self._units, self._reach = terms, units, reach
        self.step = 1  # in units
        size = units.unit  # the quantity that gives one unit
        if terms.step:
            self.step = units.count(terms.finished_step)
            size = as_fraction(terms.step) / self.step
        elif terms.share != 1:
            size /= as_fraction(terms.share)
        self._numerator, self._denominator = size.numerator, size.denominator
        # A lot at a limit must equal the user's own figure to the last bit.
        self._limits: dict[int, float] = {}
        self.has_every_break = not any(map(self._is_out_of_reach, terms.leasts))

        in_units = {pieces: self._convert(pieces) for pieces in terms.kinds}
        self.packs = tuple(map(self._count_pack, terms.packs))
        self.sources = [[in_units[pieces] for pieces in source] for source in terms.sources]
        for source, pack in zip(self.sources, self.packs, strict=True):
            if pack != self.step:
                source[:] = (_ending_on_packs(pieces, pack) for pieces in source)
        self._at_limit = {quantity: count for count, quantity in self._limits.items()}

    def quantities(self, lots: Iterable[float]) -> tuple[float, ...]:
        limits, numerator, denominator = self._limits, self._numerator, self._denominator
        return tuple([limits.get(lot) or lot * numerator / denominator for lot in map(int, lots)])

    def counts(self, quantities: Iterable[float]) -> list[int]:
        """The nearest numbers of units."""
        at_limit, size = self._at_limit, self._numerator / self._denominator
        return [at_limit.get(quantity) or round(quantity / size) for quantity in quantities]

    def _count_pack(self, pack: float) -> int:
        if self._terms.step:
            return round(pack / self._terms.step) * self.step
        return self._units.count(pack) if pack else self.step

    def _is_out_of_reach(self, lot: float) -> bool:
        return lot * self._terms.share > self._reach * (1 + NOISE)

    def _convert(self, pieces: Pieces) -> Pieces:
        converted = []
        for least, most, fixed, unit_cost in pieces:
            if self._is_out_of_reach(least):
                continue
            fewest = self._count_limit(least, is_least=True)
            largest = math.inf
            if most * self._terms.share < self._reach * (1 - NOISE):
                largest = self._count_limit(most, is_least=False)
            if max(fewest, 1) <= largest:
                converted.append(
                    Piece(fewest, largest, fixed, unit_cost * (self._numerator / self._denominator))
                )
        return tuple(converted)

    def _count_limit(self, limit: float, is_least: bool) -> int:
        step = self._terms.step
        if not step:
            count = self._units.count(limit * self._terms.share)
            is_met = not is_least or self._units.rounded is None or self._is_below(count, limit)
        else:
            steps = limit / step
            is_met = abs(steps - round(steps)) <= NOISE * steps
            if is_met:
                count = round(steps) * self.step
            elif is_least:
                count = math.ceil(steps) * self.step
            else:
                count = math.floor(steps) * self.step
        if is_met and count:
            self._limits[count] = max(limit, self._limits.get(count, 0.0))
        return count

    def _is_below(self, count: int, limit: float) -> bool:
        return count * self._numerator / self._denominator < limit


def _common_step(packs: list[float]) -> float:
    """The largest size of which each pack is a multiple. 0 if some source has none."""
    if len(set(packs)) == 1 or not all(packs):
        return min(packs)
    fractions = [as_fraction(pack) for pack in packs]
    numerator = math.gcd(*(each.numerator for each in fractions))
    return numerator / math.lcm(*(each.denominator for each in fractions))


def _ending_on_packs(pieces: Pieces, pack: int) -> Pieces:
    narrowed = []
    for piece in pieces:
        least = max(-(int(piece.least) // -pack), 1) * pack
        most = piece.most if piece.most == math.inf else int(piece.most) // pack * pack
        if least <= most:
            narrowed.append(piece._replace(least=least, most=most))
    return tuple(narrowed)
