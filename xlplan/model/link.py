"""What joins items, so that none of them can be planned alone."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

from xlplan.model.ledger import Line
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem

Plans = Sequence[Plan | None]  # for each item of an instance; None for one that has no lots


@dataclass(frozen=True)
class Link(ABC):
    """Its terms are rules of its items' problems, so the reader and what-if need know nothing of links.

    It works from the lots alone, and so is a check on the solver. A new kind goes in `instance.LINK_KINDS`.
    """

    BREACH: ClassVar[str] = "breaks a shared limit"  # said of another way to plan that it does not allow

    items: tuple[int, ...]  # their places in the instance

    @classmethod
    @abstractmethod
    def among(cls, problems: Mapping[int, Problem]) -> Sequence[Link]:
        """The links of this kind between these problems, which are given by their places."""

    @abstractmethod
    def lines(self, plans: Plans) -> list[Line]:
        """What it costs, beside the items' own costs."""

    @abstractmethod
    def allows(self, plans: Plans) -> bool:
        """Whether the plans together obey it."""

    def own(self, plans: Plans) -> list[Plan]:
        """The plans of its own items."""
        return [plan for item in self.items if (plan := plans[item])]
