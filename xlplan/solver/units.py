"""Count quantities in whole multiples of one unit, so that the solvers compare them exactly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

NOISE = 1e-14  # of a float's size
_MOST_EXACT_UNITS = 2**52  # floats count exactly this far
_MOST_ROUNDED_UNITS = 1e14  # so that a rounded unit is still well above a float's last place
_MOST_NOISE = 1e-3  # of a unit; with more, whole numbers of it could be mistaken for each other
# What a user may have meant by a float: a fraction with so small a denominator, or so many decimals.
_LARGEST_DENOMINATOR, _MOST_DECIMALS = 10_000, 9
_LEAST_REACH = 1e-200  # a unit for less would be too small for a float


@dataclass(frozen=True)
class Units:
    unit: Fraction
    size: float  # the same as a float
    beyond: int  # more units than any sensible plan moves
    rounded: dict[float, int] | None  # each quantity's count, if the quantities have no common unit
    rounding: float  # how far a quantity, or a sum of steps, may then be off

    def count(self, quantity: float) -> int:
        if self.rounded is None:
            return round(quantity / self.size)
        return self.rounded[quantity]

    def count_all(self, quantities: ArrayLike) -> Ints:
        """Whatever is more than a plan can move counts as `beyond`, so that sums cannot overflow."""
        values = np.asarray(quantities, dtype=np.float64)
        if self.rounded is None:
            return np.rint(np.minimum(values, self.beyond * self.size) / self.size).astype(np.int64)
        counts = [min(self.rounded.get(value, self.beyond), self.beyond) for value in values.ravel().tolist()]
        return np.array(counts, dtype=np.int64).reshape(values.shape)


def choose_units(
    needs: set[float], supplies: set[float], steps: list[float], reach: float, periods: int
) -> Units:
    """The largest unit that divides all quantities up to `reach`; or a tiny one, to which they are rounded.

    Needs are then rounded up and supplies down, except that equal figures stay equal.
    """
    most = reach * (1 + NOISE)
    quantities = [value for value in needs | supplies if 0 < value <= most]
    # A lot repeats its step many times, so a step is judged by itself, and not beside larger quantities.
    parts = [exact_unit([step]) for step in steps]
    if quantities or not steps:
        parts.append(exact_unit(quantities))
    unit = _common_unit(parts)
    if unit and reach / float(unit) < _MOST_EXACT_UNITS:
        return Units(unit, float(unit), math.ceil(reach / float(unit)) + periods + 2, None, 0.0)

    unit = _tiny_unit(steps, max(reach, _LEAST_REACH))
    size = rounding = float(unit)
    rounded = {value: math.floor(Fraction(repr(value)) / unit) for value in supplies if value < math.inf}
    rounded |= {value: math.ceil(Fraction(repr(value)) / unit) for value in needs}
    for step in steps:
        rounded[step] = max(math.floor(step / size * (1 + NOISE)), 1)
        rounding = max(rounding, abs(step - rounded[step] * size) * reach / step)
    return Units(unit, size, math.ceil(reach / size) + periods + 2, rounded, rounding)


def _common_unit(units: list[Fraction | None]) -> Fraction | None:
    known = [unit for unit in units if unit]
    if len(known) < len(units):
        return None
    if len(known) == 1:
        return known[0]
    numerator = math.gcd(*(unit.numerator for unit in known))
    return Fraction(numerator, math.lcm(*(unit.denominator for unit in known)))


def _tiny_unit(steps: list[float], reach: float) -> Fraction:
    """A power of ten, divided so that the steps come as near to whole numbers of it as they can."""
    parts = 1
    for step in steps:
        most = max(int(_MOST_ROUNDED_UNITS / reach / parts), 1)
        parts *= (as_fraction(step) * parts).limit_denominator(most).denominator
    return Fraction(10) ** math.ceil(math.log10(reach * parts / _MOST_ROUNDED_UNITS)) / parts


def as_fraction(value: float) -> Fraction:
    """The fraction that the user meant: 0.85 is 17/20, and 0.3333333333333333 a third."""
    return exact_unit([value]) or Fraction(repr(value))


def exact_unit(quantities: Iterable[float]) -> Fraction | None:
    """The largest unit of which all these positive quantities are multiples, float noise aside."""
    ordered = sorted(quantities)
    if not ordered:
        return Fraction(1)
    if not any(quantity % 1 for quantity in ordered):
        return Fraction(math.gcd(*map(int, ordered)))
    values = np.array(ordered)
    noise = min(NOISE * ordered[-1], _MOST_NOISE)
    denominator = 1
    while (is_off := np.abs(values - np.rint(values * denominator) / denominator) > noise).any():
        value = float(values[is_off][0])
        guesses = [
            Fraction(value).limit_denominator(_LARGEST_DENOMINATOR),
            Fraction(f"{value:.{_MOST_DECIMALS}f}"),
        ]
        fitting = [guess.denominator for guess in guesses if abs(guess - value) <= noise]
        finer = math.lcm(denominator, min(fitting, default=1))
        if finer == denominator or finer * noise > _MOST_NOISE:
            return None
        denominator = finer
    multiples = [round(quantity * denominator) for quantity in ordered]
    if not all(multiples):
        return None
    return Fraction(math.gcd(*multiples), denominator)
