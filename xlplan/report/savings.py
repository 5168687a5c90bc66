"""What the plans save against other ways to plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xlplan.analysis.outcome import Group, Variant, Way
from xlplan.model.group import GroupSolution
from xlplan.report.item_plans import total_of

WAYS = tuple(way for way in Way if way is not Way.WITH_LEFTOVER)  # those that the plan should beat


class Saving(NamedTuple):
    """Summed over the items that can be planned in this way."""

    way: Way
    items: int
    items_compared: int
    other_cost: float
    amount: float
    is_proven: bool  # no better plan of that kind can exist
    gap: float  # the share of `other_cost` that such a plan might save
    reason: str | None  # why some item has no figure
    breach: str | None  # how that way breaks a link

    @property
    def share(self) -> float | None:
        return self.amount / self.other_cost if self.other_cost else None


def savings(groups: Sequence[Group]) -> list[Saving]:
    found = []
    for way in WAYS:
        pairs = [(it.solved, it.comparisons[way]) for it in groups if it.solved and way in it.comparisons]
        if pairs:
            found.append(_saving(way, pairs))
    return found


def why_no_cost(variant: Variant) -> str:
    return {"infeasible": "not feasible", "error": "not worked out"}.get(variant.status, "out of time")


def is_best_found(variant: Variant) -> bool:
    """It has a cost, but its proof was cut short."""
    return variant.status == "time_limit" and variant.cost is not None and not variant.is_quick


def leftover_saving(cost: float | None, with_leftover: Variant | None) -> float:
    """What allowing leftover would save."""
    if cost is None or with_leftover is None or with_leftover.cost is None:
        return 0.0
    saving = cost - with_leftover.cost
    return float(f"{saving:.10g}") if saving > 1e-9 * cost else 0.0


def _saving(way: Way, pairs: list[tuple[GroupSolution, Variant]]) -> Saving:
    costed = [(solved, variant) for solved, variant in pairs if variant.cost is not None]
    other_cost = total_of([variant.cost or 0.0 for _, variant in costed])
    return Saving(
        way,
        items=sum(len(solved.ledger.plans) for solved, _ in costed),
        items_compared=sum(len(solved.ledger.plans) for solved, _ in pairs),
        other_cost=other_cost,
        amount=round(other_cost - total_of([solved.total_cost or 0.0 for solved, _ in costed]), 8),
        is_proven=all(variant.status != "time_limit" for _, variant in costed),
        gap=sum(variant.most_to_save for _, variant in costed) / (other_cost or 1),
        reason=next((why_no_cost(variant) for _, variant in pairs if variant.cost is None), None),
        breach=next((variant.breach for _, variant in costed if variant.breach), None),
    )
