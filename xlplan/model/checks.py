"""Turn a problem's arguments into plain numbers, and collect everything that is wrong with them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any

from xlplan.model.diagnostic import Argument, Diagnostic, Severity

LARGEST_VALUE = 1e12
BAD_VALUE, MISSING_VALUE = "bad_value", "missing_value"  # the codes of flaws

Steps = tuple[tuple[float, float], ...]  # rows of (from quantity, unit cost), by rising quantity


@dataclass(frozen=True)
class Flaw(Diagnostic):
    """An error in one argument, with the names by which `ProblemError.flaws` has always been read."""

    place: Argument = field(kw_only=True)

    @classmethod
    def at(cls, place: Argument, complaint: str, code: str = BAD_VALUE) -> Flaw:
        return cls(code, Severity.ERROR, complaint, place=place)

    argument = property(lambda self: self.place.name)
    complaint = property(lambda self: self.message)
    index = property(lambda self: self.place.row)
    part = property(lambda self: self.place.part)
    supplier = property(lambda self: self.place.supplier)


class ProblemError(ValueError):
    """The arguments of a `Problem` are wrong. The message lists every fault, one on each line."""

    def __init__(self, flaws: Iterable[Flaw]) -> None:
        self.flaws = tuple(flaws)
        super().__init__(self.flaws)

    def __str__(self) -> str:
        return "\n".join(map(str, self.flaws))


def denoise(value: float) -> float:
    """Read 17.000000000000004 as 17, but leave a third as it is."""
    short = float(f"{value:.11g}")
    if abs(short - value) <= 1e-14 * abs(value):
        return short + 0.0  # adding 0 turns -0.0 into 0.0
    return value


def is_sequence(value: object) -> bool:
    """Whether it holds values in order, as a list, an array or a Series does."""
    if isinstance(value, str | bytes | Mapping | set | frozenset) or getattr(value, "ndim", 1) == 0:
        return False
    return isinstance(value, Iterable)


def is_gap(value: object) -> bool:
    """Whether it is None, or what pandas puts in its place: NaN or NA."""
    if value is None or type(value).__name__ == "NAType":
        return True
    return isinstance(value, Real) and value != value


class Checker:
    """Converts arguments one by one. A bad value becomes NaN, which no later comparison complains of."""

    def __init__(self, horizon: int = 1) -> None:
        self.horizon = horizon
        self.flaws: list[Flaw] = []
        self.supplier: str | None = None  # whose terms are being converted

    def for_supplier(self, name: str | None) -> Checker:
        """A checker that adds to the same flaws, under this supplier's name."""
        checker = Checker(self.horizon)
        checker.flaws, checker.supplier = self.flaws, name
        return checker

    def complain(
        self, argument: str, complaint: str, index: int | None = None, part: int | None = None
    ) -> None:
        self.flaws.append(Flaw.at(Argument(argument, index, part, self.supplier), complaint))

    def miss(self, argument: str, complaint: str, index: int | None = None, part: int | None = None) -> None:
        place = Argument(argument, index, part, self.supplier)
        self.flaws.append(Flaw.at(place, f"is missing; {complaint}", MISSING_VALUE))

    def amount(self, argument: str, value: Any, index: int | None = None, part: int | None = None) -> float:
        """One number, 0 or more."""
        if type(value) in (int, float) and 0 <= value < 1e11 and value % 1 == 0:
            return value + 0.0  # type: ignore[no-any-return]  # most values, and quick
        if getattr(value, "ndim", None) == 0:
            value = value.item()
        if value is None:
            self.miss(argument, "it must be a number, 0 or more.", index, part)
            return math.nan
        if isinstance(value, bool) or not isinstance(value, float | Real | Decimal) or value != value:
            complaint = f"is {value!r}; it must be a number, 0 or more."
        elif abs(value) > LARGEST_VALUE:  # type: ignore[operator]
            complaint = f"is {value}; it must be from 0 to {LARGEST_VALUE:,.0f}."
        elif float(value) < 0:
            complaint = f"is {float(value):.12g}; it must be 0 or more."
        else:
            return denoise(float(value))
        self.complain(argument, complaint, index, part)
        return math.nan

    def series(self, argument: str, value: Any, gaps: bool) -> float | tuple[float | None, ...]:
        """One number, or one for each period. With `gaps`, a period may have none."""
        if isinstance(value, float | int) or not is_sequence(value):
            return self.amount(argument, value)
        values: list[float | None] = []
        for index, entry in enumerate(value):
            if gaps and is_gap(entry):
                values.append(None)
            else:
                values.append(self.amount(argument, entry, index))
        if len(values) == self.horizon:
            return tuple(values)
        complaint = f"has {len(values)} values; it must have 1 for each of {self.horizon} periods."
        self.complain(argument, complaint)
        return math.nan

    def steps(self, argument: str, value: Any, first_cost: float) -> Steps:
        """Rows of (from quantity, unit cost), in any order. The costs must fall from `first_cost`."""
        if isinstance(value, Mapping):
            value = list(value.items())
        rows: list[tuple[Any, ...]] = [()]
        if is_sequence(value):
            rows = [tuple(row) if is_sequence(row) else () for row in value]
        if any(len(row) != 2 for row in rows):
            self.complain(argument, f"is {value!r}; it must be pairs of (from quantity, unit cost).")
            return ()
        steps = sorted(
            (self.amount(argument, quantity, index, 0), self.amount(argument, cost, index, 1), index)
            for index, (quantity, cost) in enumerate(rows)
        )
        last_quantity, last_cost = math.nan, first_cost
        for quantity, cost, index in steps:
            if quantity == last_quantity:
                self.complain(argument, f"is {quantity:.12g} twice; give each quantity once.", index, 0)
            elif cost > last_cost:
                complaint = f"is {cost:.12g}; it must be at most {last_cost:.12g}, as for a smaller lot."
                self.complain(argument, complaint, index, 1)
            last_quantity, last_cost = quantity, cost
        return tuple((quantity, cost) for quantity, cost, _ in steps)

    def yes_or_no(self, argument: str, value: Any) -> bool:
        answer = str(value).strip().lower()
        if answer not in ("yes", "true", "1", "no", "false", "0"):
            self.complain(argument, f"is {value!r}; it must be yes or no.")
        return answer in ("yes", "true", "1")
