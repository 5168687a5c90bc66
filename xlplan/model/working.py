"""The working behind a plan: the content of the paper's two tables and two figures.

u and v count period ends, so a sequence from u to v covers periods u+1 to v.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Lot(NamedTuple):
    period: int  # from 1
    remanufacture: float
    purchase: float


Lots = tuple[Lot, ...]  # only the periods in which something happens, in order
Stocks = tuple[float, float]  # used, finished


@dataclass(frozen=True)
class Step:
    """One term of a recursion: d_uv + f_v."""

    u: int
    v: int
    cost: float | None = None  # d_uv; None when the pair has no sequence
    lots: Lots = ()
    rest_cost: float = 0.0  # f_v
    rest_lots: Lots = ()
    is_best: bool = False  # it attains f_u
    in_plan: bool = False  # the returned plan takes it
    # (i, j) and (k, l), in recursion (7) only. A pair with no sequence has no (k, l).
    stocks: tuple[Stocks, Stocks | None] | None = None

    @property
    def start(self) -> tuple[int, Stocks | None]:
        """u, with (i, j) if the recursion has them."""
        return self.u, self.stocks[0] if self.stocks else None


def optimal_steps(steps: Iterable[Step]) -> list[Step]:
    """The steps that lie on some optimal path from 0, in order."""
    reached, found = {0}, []
    for step in sorted(steps, key=lambda step: (step.u, step.v)):
        if step.is_best and step.u in reached:
            reached.add(step.v)
            found.append(step)
    return found


class Node(NamedTuple):
    period: int
    remanufactured: float  # X, since u
    bought: float  # Z
    has_free_lot: bool


class Arc(NamedTuple):
    tail: Node
    head: Node
    cost: float
    path_cost: float  # of the cheapest whole path through this arc
    is_best: bool


class SequenceNetwork(NamedTuple):
    """The paper's Figure 2 for one d_uv."""

    u: int
    v: int
    cost: float | None
    arcs: tuple[Arc, ...]
    note: str = ""  # what was left out or chosen differently, and why


@dataclass(frozen=True)
class Working:
    steps: tuple[Step, ...]
    note: str = ""  # which rows are shown and why, when not all are
    constant: float | None = None  # C, in recursion (11) only
    network: SequenceNetwork | None = None
    voiding_rules: tuple[str, ...] = ()  # those under which the paper's theorems do not hold
    constant_terms: tuple[float, ...] = ()  # each period's part of C

    @cached_property
    def f(self) -> dict[tuple[int, Stocks | None], float]:
        """f_u, by `Step.start`."""
        return {
            step.start: step.cost + step.rest_cost
            for step in self.steps
            if step.is_best and step.cost is not None
        }

    @property
    def f_0(self) -> float:
        return min(step.cost + step.rest_cost for step in self.steps if step.u == 0 and step.cost is not None)
