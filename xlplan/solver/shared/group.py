"""Linked items with all their links, and a plan for each of them."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from xlplan.model.instance import Instance
from xlplan.model.plan import Plan
from xlplan.model.problem import horizon
from xlplan.model.shared import has_shared_capacity
from xlplan.model.shipments import Shipping
from xlplan.solver.lattice import Floats, Ints
from xlplan.solver.shared.bench import Bench
from xlplan.solver.shared.items import NO_ROW, Item, ItemPlan, total_use
from xlplan.solver.shared.link import OPTIONS, Allowed, Choices, Link, Miss, Rows, no_choices
from xlplan.solver.shared.shipments import Shipments

MISS_NOISE = 1e-9  # misses within this share of each other are equal
_COST_NOISE = 1e-12
SMALL = 150  # setups


@dataclass(frozen=True)
class JointPlan:
    items: tuple[ItemPlan, ...]
    use: Floats  # of each linking row, by the items
    taken: Ints  # the option of each choice
    misses: tuple[float, ...]  # for each `Miss`
    link_cost: float  # overtime and freight
    cost: float  # that included

    @property
    def fits(self) -> bool:
        """Whether it obeys every link."""
        return not (self.misses[Miss.OVERLOAD] or self.misses[Miss.BELOW_MINIMUM])

    def misses_less_than(self, other: JointPlan) -> bool | None:
        """None if they miss by the same."""
        for own, others in zip(self.misses, other.misses, strict=True):
            if not math.isclose(own, others, rel_tol=MISS_NOISE):
                return own < others
        return None

    def is_better_than(self, other: JointPlan) -> bool:
        misses_less = self.misses_less_than(other)
        return self.cost < other.cost * (1 - _COST_NOISE) if misses_less is None else misses_less


class Placed(NamedTuple):
    """A link, and where its rows and its choices stand among the group's."""

    link: Link
    rows: slice
    choices: slice


class Group:
    def __init__(self, instance: Instance, alone: Mapping[int, Plan], short: Collection[int] = ()) -> None:
        """`alone` has a plan, made without the links, for the place of each item that is to be planned."""
        plans = list(alone.values())
        self.items = [Item(plan.problem, place in short) for place, plan in alone.items()]
        self.horizon = horizon(plans[0].problem)
        self.setups = sum(
            bool(pieces) for each in self.items for source in each.sources for pieces in source.pieces
        )
        self.size = NO_ROW + 1
        self.links: list[Placed] = []
        self.choices = no_choices()
        self.bench = Bench(self.items, self.size) if has_shared_capacity(plans[0].problem) else None
        if self.bench:
            self._add(self.bench)
        self.shipping: list[Shipping] = []  # with the items counted as here
        at = {place: at for at, place in enumerate(alone)}
        for terms in instance.links_of(Shipping):
            if items := tuple(at[place] for place in terms.items if place in at):
                self.shipping.append(replace(terms, items=items))
                self._add(Shipments(self.shipping[-1], self.items, self.size))

        self.apart = self.join_plans(plans)
        # Either might be 0, and a plan that fits might need a setup that none of these has.
        self.usual_cost = self.apart.cost + self._dearest_setup() or 1.0
        unlimited: list[Any] = [np.array([value]) for value in (math.inf, 0.0, 0.0, -1, 0.0, 1.0, 0.0)]
        self._own_rows = [link.rows(self.apart.use[rows], self.usual_cost) for link, rows, _ in self.links]
        self.rows = Rows(*map(np.concatenate, zip(unlimited, *self._own_rows, strict=True)))
        self.periods = (np.arange(self.size) - NO_ROW - 1) % self.horizon  # of each row
        self.all_options: Allowed = np.isfinite(self.choices.costs)

    def _add(self, link: Link) -> None:
        own, before = link.choices(), len(self.choices.costs)
        own = own._replace(options=own.options + before * OPTIONS)
        self.choices = Choices._make(map(np.concatenate, zip(self.choices, own, strict=True)))
        rows = slice(self.size, self.size + link.size)
        self.links.append(Placed(link, rows, slice(before, len(self.choices.costs))))
        self.size = rows.stop

    def _dearest_setup(self) -> float:
        sources = (source for item in self.items for source in item.sources)
        return max(
            (piece.fixed for each in sources for pieces in each.pieces for piece in pieces), default=0.0
        )

    @property
    def is_small(self) -> bool:
        """Whether HiGHS will probably settle the whole problem at once."""
        return self.setups <= SMALL

    @property
    def has_choices(self) -> bool:
        return len(self.choices.costs) > 0

    @property
    def has_soft_rows(self) -> bool:
        """Whether the items are still linked once every choice is made, by time or by value."""
        return bool(self.rows.penalty.any())

    def join_plans(self, plans: Sequence[Plan]) -> JointPlan:
        return self.join([ItemPlan(item, plan) for item, plan in zip(self.items, plans, strict=True)])

    def join(self, plans: Sequence[ItemPlan]) -> JointPlan:
        use = total_use(plans, self.size)
        misses, link_cost, taken = [0.0] * len(Miss), 0.0, [np.zeros(0, dtype=np.int64)]
        misses[Miss.SHORTAGE] = math.fsum(plan.shortage for plan in plans)
        for link, rows, _ in self.links:
            account = link.account(use[rows])
            misses[link.miss] += account.miss
            link_cost += account.cost
            taken.append(account.taken)
        cost = math.fsum(plan.cost for plan in plans) + link_cost
        return JointPlan(tuple(plans), use, np.concatenate(taken), tuple(misses), link_cost, cost)

    def only(self, taken: Ints) -> Allowed:
        """Rule out all options but these."""
        allowed: Allowed = np.arange(OPTIONS) == taken[:, None]
        return allowed

    def limits_under(self, taken: Ints) -> Floats:
        """What these options leave of each row's limit, for the items."""
        is_taken = self.only(taken).ravel()[self.choices.options]
        used = np.bincount(self.choices.rows.astype(np.intp), self.choices.use * is_taken, self.size)
        return self.rows.limit - used

    def excess(self, plan: JointPlan) -> Floats:
        """How far the plan passes each row's limit."""
        excess: Floats = plan.use - self.limits_under(plan.taken)
        excess[excess <= MISS_NOISE * self.rows.usual_use] = 0.0
        return excess

    def price_range(self, allowed: Allowed) -> tuple[Floats, Floats]:
        lowest, highest = np.zeros(self.size), np.zeros(self.size)
        for (link, rows, choices), own in zip(self.links, self._own_rows, strict=True):
            lowest[rows], highest[rows] = link.price_range(own, allowed[choices], self.usual_cost)
        return lowest, highest

    def balanced(self, prices: Floats, allowed: Allowed) -> Floats:
        """The nearest prices that are worth trying, with only these options left."""
        prices = np.clip(prices, *self.price_range(allowed))
        for link, rows, choices in self.links:
            prices[rows] = link.balanced(prices[rows], allowed[choices])
        return prices

    def links_bound(self, prices: Floats, allowed: Allowed) -> float:
        """The links' part of the Lagrangian bound: each choice's cheapest option, less the limits' worth."""
        costs, options, rows, use = self.choices
        charges = np.bincount(options.astype(np.intp), use * prices[rows], costs.size).reshape(costs.shape)
        is_priced = prices > 0
        worth = prices[is_priced] @ self.rows.limit[is_priced]
        return float(np.where(allowed, costs + charges, np.inf).min(axis=1).sum() - worth)
