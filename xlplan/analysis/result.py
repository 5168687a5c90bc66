"""The one result of an instance. Every door takes its status and its totals from here."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import overload

from xlplan.analysis.outcome import Group, Outcome, Variant
from xlplan.model.diagnostic import Diagnostic, Severity, texts
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance
from xlplan.model.ledger import Ledger
from xlplan.model.link import Plans
from xlplan.model.plan import tidy
from xlplan.model.shared import SharedCapacity
from xlplan.model.solution import Status, gap_between, worst_status
from xlplan.model.what_if import WhatIf


@dataclass(frozen=True)
class Result(Sequence[Outcome]):
    """It is also the sequence of its items' outcomes."""

    instance: Instance
    groups: Sequence[Group]
    what_ifs: Sequence[WhatIf] = ()  # the questions that each group answers
    diagnostics: Sequence[Diagnostic] = ()  # about the input as a whole
    # Questions that link items of different groups, with their answers for the whole instance.
    joining_what_ifs: Sequence[tuple[WhatIf, tuple[Variant, ...]]] = ()

    @cached_property
    def outcomes(self) -> list[Outcome]:
        by_place = {}
        for group in self.groups:
            breach = group.solved.breach if group.solved else None
            for part, place in enumerate(group.places):
                by_place[place] = Outcome(
                    self.instance.items[place],
                    group.solved.solutions[part] if group.solved else None,
                    group.error,
                    group.workings[part] if group.workings else None,
                    {way: _part_of(variant, part) for way, variant in group.comparisons.items()},
                    breach,
                )
        return [by_place[place] for place in range(len(self))]

    @overload
    def __getitem__(self, place: int) -> Outcome: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Outcome]: ...
    def __getitem__(self, place: int | slice) -> Outcome | Sequence[Outcome]:
        return self.outcomes[place]

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self.outcomes)

    def __len__(self) -> int:
        return len(self.instance.items)

    @cached_property
    def status(self) -> Status:
        """The worst of the items' statuses."""
        return worst_status(outcome.status for outcome in self)

    @cached_property
    def plans(self) -> Plans:
        return [outcome.shown_plan for outcome in self]

    @cached_property
    def solved(self) -> list[GroupSolution]:
        return [group.solved for group in self.groups if group.solved]

    @cached_property
    def linked(self) -> list[GroupSolution]:
        """The groups that have links."""
        return [solved for solved in self.solved if solved.instance.links]

    @cached_property
    def bench(self) -> SharedCapacity | None:
        """The shared capacity, if any plan uses it."""
        return next((link for link in self.instance.links_of(SharedCapacity) if link.own(self.plans)), None)

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger.joined([solved.ledger for solved in self.solved])

    @property
    def total_cost(self) -> float | None:
        """Of the plans that meet their demand, and of the links. None if there is no such plan."""
        return self.ledger.total

    @cached_property
    def lower_bound(self) -> float | None:
        """For `total_cost`."""
        if self.total_cost is None:
            return None
        costed = [solved for solved in self.solved if solved.total_cost is not None]
        if any(solved.lower_bound is None for solved in costed):
            return None
        return tidy(self.total_cost - math.fsum(solved.most_to_save for solved in costed))

    @property
    def gap(self) -> float | None:
        return gap_between(self.total_cost, self.lower_bound)

    @cached_property
    def doubts(self) -> tuple[str, ...]:
        """A doubt about any item is one about the result."""
        of_items = (each for outcome in self for each in outcome.diagnostics)
        return tuple(dict.fromkeys(texts([*self.diagnostics, *of_items], Severity.DOUBT)))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return texts(self.diagnostics, Severity.WARNING)


def _part_of(variant: Variant, part: int) -> Variant:
    if len(variant.item_costs) < 2:
        return variant
    return replace(variant, cost=variant.item_costs[part], item_costs=())
