"""What a plan inherits from the weeks before: orders that are under way, and the previous plan."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from xlplan.model.diagnostic import Cells


class OpenOrder(NamedTuple):
    """It is among the problem's receipts already, so it is never a lot of the plan."""

    is_repair: bool
    supplier: str | None
    quantity: float  # what is still to come; of a repair, the used items
    period: int | None  # in which it arrives, from 0: the first if it is overdue, and None after the last
    due: Any  # as it was typed
    is_overdue: bool
    place: Cells
    start: int | None = None  # the period in which it was placed, if that is known; below 0 if it has passed


class Lot(NamedTuple):
    is_repair: bool
    supplier: str | None
    quantity: float
    arrival: int  # among the present periods, so below 0 if that period has passed
    start: int  # the period in which to act, counted likewise


class PreviousPeriod(NamedTuple):
    demand: float
    returns: float
    receipts: float
    finished_stock: float
    used_stock: float
    safety_stock: float


@dataclass(frozen=True)
class PreviousPlan:
    """One item's part of the last solve. An item that is new has no periods."""

    lots: tuple[Lot, ...] = ()
    periods: tuple[PreviousPeriod, ...] = ()
    passed: int = 0  # how many of those periods are before the present first one
    is_own: bool = False  # it was found in the workbook itself, and not asked for
    averaged_from: int = 0  # from this period on, days of cover reach past the horizon; 0 without them
    change_costs: tuple[float, ...] = ()  # for each present period; the problem's setup costs include them

    def period(self, t: int) -> PreviousPeriod | None:
        """`t` counts as the present periods do."""
        return self.periods[t + self.passed] if 0 <= t + self.passed < len(self.periods) else None
