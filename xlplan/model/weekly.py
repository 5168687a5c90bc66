"""What a plan inherits from the weeks before: orders that are under way, and the previous plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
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


class PreviousLot(NamedTuple):
    is_repair: bool
    supplier: str | None
    quantity: float
    arrival: int  # among the present periods, so below 0 if that period has passed
    start: int | None  # the period in which to act; None if it was placed already


@dataclass(frozen=True)
class PreviousPlan:
    """One item's part of the last solve. The figures are by period, counted as the present ones are."""

    lots: tuple[PreviousLot, ...] = ()
    demand: Mapping[int, float] = field(default_factory=dict, hash=False)
    returns: Mapping[int, float] = field(default_factory=dict, hash=False)
    receipts: Mapping[int, float] = field(default_factory=dict, hash=False)
    finished_stock: Mapping[int, float] = field(default_factory=dict, hash=False)
    used_stock: Mapping[int, float] = field(default_factory=dict, hash=False)
