"""All that is planned at once: the items, their suppliers, and the links between them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

from xlplan.model.diagnostic import Diagnostic
from xlplan.model.link import Link
from xlplan.model.problem import Problem
from xlplan.model.shared import SharedCapacity
from xlplan.model.shipments import Shipping
from xlplan.model.weekly import OpenOrder, PreviousPlan

LINK_KINDS: tuple[type[Link], ...] = (SharedCapacity, Shipping)

_Kind = TypeVar("_Kind", bound=Link)


@dataclass(frozen=True)
class Item:
    name: str | None  # None in a workbook without an Item column
    problem: Problem | None  # None when it has faults, which do not stop the other items
    faults: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    description: str | None = None
    open_orders: tuple[OpenOrder, ...] = ()
    previous: PreviousPlan | None = field(default=None, compare=False)  # it is no part of the input
    leftover_if_needed: bool = False  # its workbook leaves Allow leftover blank


class Supplier(NamedTuple):
    """Its terms for an item are read through a rule, as in `rules.PRICE.by_period(problem, name)`."""

    name: str
    items: tuple[int, ...]  # their places in the instance


@dataclass(frozen=True)
class Instance:
    """Items that are planned alone are the case with no links."""

    items: tuple[Item, ...]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Instance:
        return cls(tuple(Item(None, problem) for problem in problems))

    @property
    def problems(self) -> list[Problem]:
        """Of the items without faults."""
        return [item.problem for item in self.items if item.problem]

    @property
    def title(self) -> str:
        """For the log."""
        first = self.items[0].name or "The item"
        return first if len(self.items) == 1 else f"{first} and {len(self.items) - 1} more"

    @cached_property
    def suppliers(self) -> tuple[Supplier, ...]:
        served: dict[str, list[int]] = {}
        for place, problem in self._by_place().items():
            for name in problem.suppliers or ():
                served.setdefault(name, []).append(place)
        return tuple(Supplier(name, tuple(items)) for name, items in served.items())

    @cached_property
    def links(self) -> tuple[Link, ...]:
        problems = self._by_place()
        return tuple(link for kind in LINK_KINDS for link in kind.among(problems))

    def links_of(self, kind: type[_Kind]) -> list[_Kind]:
        return [link for link in self.links if isinstance(link, kind)]

    def groups(self) -> list[tuple[int, ...]]:
        """The places of each set of items that links join, in order. An item with no link is a set of one."""
        group_of = [{place} for place in range(len(self.items))]
        for link in self.links:
            distinct = {id(group_of[place]): group_of[place] for place in link.items}
            joined: set[int] = set().union(*distinct.values())
            for place in joined:
                group_of[place] = joined
        return [tuple(sorted(group)) for group in {id(group): group for group in group_of}.values()]

    def only(self, places: Iterable[int]) -> Instance:
        return Instance(tuple(self.items[place] for place in places))

    def with_problems(self, problems: Sequence[Problem]) -> Instance:
        """The same items under other figures."""
        pairs = zip(self.items, problems, strict=True)
        return Instance(tuple(replace(item, problem=problem) for item, problem in pairs))

    def _by_place(self) -> dict[int, Problem]:
        return {place: item.problem for place, item in enumerate(self.items) if item.problem}
