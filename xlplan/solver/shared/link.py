"""What all links have in common: linking rows, on which the items' lots draw, and perhaps choices.

A row says that the items' use, plus that of the chosen options, is at most its limit. A choice takes one of
a few options, each with a cost and a use. The master problem, the pricing, the turns and the MILP all work
from this description, so a new kind of link needs nothing else. Its rows come in lines, with one for each
period.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlplan.solver.lattice import Floats, Ints

Allowed = NDArray[np.bool_]  # at [choice][option]: those that are not yet ruled out
OPTIONS = 3  # of each choice; one that does not exist has an infinite cost
NOTHING = 0  # the option without cost or use, such as no shipment

# Where a row must not be passed, the heuristics charge so many times the plan's cost for each unit of use.
PENALTY_FACTOR = 200.0


class Miss(IntEnum):
    """How a plan can fall short. Plans are ranked by each of these in turn, and only then by cost."""

    OVERLOAD = 0  # time beyond the bench's capacity, where there is no overtime
    BELOW_MINIMUM = 1  # value that orders lack
    SHORTAGE = 2  # of the items that are short even by themselves


class Rows(NamedTuple):
    """An entry for each linking row."""

    limit: Floats
    highest_price: Floats  # a higher one would give no true bound
    penalty: Floats  # for each unit beyond the limit: its cost if it is allowed; 0 where it is unthinkable
    miss: Ints  # the `Miss` that passing the limit is, or -1
    usual_price: Floats  # an estimate, by which steps are sized
    usual_use: Floats
    first_price: Floats


class Choices(NamedTuple):
    costs: Floats  # at [choice][option]
    # An entry for each row on which an option draws.
    options: Ints  # choice * OPTIONS + option
    rows: Ints
    use: Floats


def no_choices() -> Choices:
    nothing = np.zeros(0, dtype=np.int64)
    return Choices(np.zeros((0, OPTIONS)), nothing, nothing, np.zeros(0))


class Account(NamedTuple):
    """What a link makes of the items' use."""

    cost: float
    miss: float
    taken: Ints  # the option of each choice


class Link(ABC):
    """Its methods take and give arrays for its own rows and choices."""

    miss: Miss
    size: int  # the number of its rows

    @abstractmethod
    def rows(self, use: Floats, cost: float) -> Rows:
        """`use` and `cost` are those of a usual plan, and only set the scale."""

    @abstractmethod
    def account(self, use: Floats) -> Account: ...

    def choices(self) -> Choices:
        return no_choices()

    def first_mix(self, use: Floats) -> Floats:
        """At [choice][option]: a guess at the weights, from the use of plans that were made alone."""
        return np.zeros((0, OPTIONS))

    def price_range(self, rows: Rows, allowed: Allowed, prohibitive: float) -> tuple[Floats, Floats]:
        """The lowest and highest prices worth trying, once some options are ruled out."""
        return np.zeros(self.size), rows.highest_price

    def balanced(self, prices: Floats, allowed: Allowed) -> Floats:
        """Prices near these that give a bound no lower."""
        return prices
