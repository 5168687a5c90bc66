"""The parts of a result: what became of an item, of a group of items, and of a variant of a group."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from xlplan.model.diagnostic import Diagnostic, Severity, texts
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Item
from xlplan.model.plan import Plan
from xlplan.model.solution import Solution, Status
from xlplan.model.working import Working


class Way(Enum):
    """Another way to plan. The value is its label."""

    LOT_FOR_LOT = "Lot-for-lot"
    SILVER_MEAL = "Silver-Meal"
    BUYING_ONLY = "Buying only"
    NO_DISCOUNT = "No discount"
    APART = "Each item ordered alone"
    WITH_LEFTOVER = "With leftover"  # the one way that may be cheaper


@dataclass(frozen=True)
class Variant:
    """A group planned in another way or under other figures. Its plans are dropped, to save memory."""

    # "time_limit" with a cost: the best found. Without one: there was no time to work it out.
    # A rule of thumb gives one plan only, so it is "optimal" of its kind.
    status: Status
    cost: float | None = None  # the links' costs included
    item_costs: tuple[float | None, ...] = ()  # None for an item that is not counted
    remanufactured: float | None = None
    bought: float | None = None
    message: str | None = None
    # For each item with a forecast error, its fill rate and its demand. The cost is then the expected one.
    fill_rates: tuple[tuple[float, float], ...] = ()
    breach: str | None = None  # a few words, if it has a cost but breaks a link
    most_to_save: float = 0.0  # how far the cost may be above the best of its kind
    is_quick: bool = False  # no proof was sought


@dataclass(frozen=True)
class Group:
    """Items that were solved together, or one that no link joins."""

    places: tuple[int, ...]  # of its items in the instance
    solved: GroupSolution | None  # None after an error
    error: str | None = None
    workings: tuple[Working | None, ...] = ()  # for each item
    comparisons: Mapping[Way, Variant] = field(default_factory=dict)
    what_ifs: tuple[tuple[Variant, ...], ...] = ()  # at [question][value]


@dataclass(frozen=True)
class Outcome:
    """One item's part of a result."""

    item: Item
    solution: Solution | None = None
    error: str | None = None  # why there is no solution
    working: Working | None = None
    other_costs: Mapping[Way, Variant] = field(default_factory=dict)  # each with this item's cost alone
    breach: str | None = None  # how its group's plan breaks a link, if none can keep it

    @property
    def name(self) -> str | None:
        return self.item.name

    @property
    def status(self) -> Status:
        return self.solution.status if self.solution else "error"

    @property
    def message(self) -> str | None:
        return self.solution.message if self.solution else self.error

    @property
    def plan(self) -> Plan | None:
        return self.solution.plan if self.solution else None

    @property
    def shown_plan(self) -> Plan | None:
        """The plan, or else the catch-up plan."""
        return self.solution.shown_plan if self.solution else None

    @property
    def total_cost(self) -> float | None:
        return self.solution.total_cost if self.solution else None

    @property
    def lower_bound(self) -> float | None:
        return self.solution.lower_bound if self.solution else None

    @property
    def gap(self) -> float | None:
        return self.solution.gap if self.solution else None

    @property
    def seconds(self) -> float:
        return self.solution.seconds if self.solution else 0.0

    @property
    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Its own, from the reader and then from the solver."""
        return self.item.warnings + (self.solution.warnings if self.solution else ())

    @property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.diagnostics, Severity.WARNING)
