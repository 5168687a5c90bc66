"""Column generation: price the linking rows until the items' own best plans can be mixed to fit.

At any prices, the items' optima and the links' part add up to a lower bound, the Lagrangian bound. The
master problem mixes each item's known plans, and suggests the next prices.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlplan.model.shared import TOLERANCE
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Floats, Ints
from xlplan.solver.shared.alone import seconds_for_one
from xlplan.solver.shared.group import Group
from xlplan.solver.shared.incumbent import Incumbent
from xlplan.solver.shared.items import ItemPlan
from xlplan.solver.shared.link import OPTIONS, Allowed
from xlplan.solver.shared.pricing import Pricer
from xlplan.solver.shared.proximal import Columns, Proximity, proximal_step

_COLUMNS = 24  # of each item in the master problem: those in the mix, and then the cheapest
_ITERATIONS, _ITERATIONS_TO_BE_SURE = 150, 600  # for the master problem
_LEAST_WEIGHT = 1e-3  # a plan with less is not counted as in the mix

# How far the prices may move in a round, in usual prices for a row that is over by its usual use.
_FIRST_REACH, _LONGEST_REACH, _SHORTEST_REACH = 1.5, 1e4, 0.05
# How the reach changes after a round that gains at least this share of what was predicted.
_REACH_FACTORS = ((0.95, 3.0), (0.5, 1.5), (0.0, 1.0), (-math.inf, 0.85))
_HOPELESS = 3.0  # a bound of so many usual costs, with no plan in sight, suggests that none fits


@dataclass(frozen=True)
class Node:
    """The relaxation in which only the `allowed` options are left, as far as it has been solved."""

    allowed: Allowed
    prices: Floats  # those that gave the best bound
    bound: float  # no plan that takes only allowed options and fits costs less
    item_bounds: Sequence[float]  # each item's part in that
    columns: list[Ints]  # for each item, the plans of the master problem, as indexes into its pricer's
    weights: Floats  # a line for each item, and then for each choice
    reach: float = _FIRST_REACH
    is_solved: bool = False  # more rounds would gain nothing

    @property
    def option_weights(self) -> Floats:
        """At [choice][option]."""
        return self.weights[len(self.columns) :, :OPTIONS]

    def restricted_to(self, allowed: Allowed) -> Node:
        return replace(self, allowed=allowed, reach=min(self.reach, _FIRST_REACH), is_solved=False)


class Master:
    def __init__(self, group: Group, pricers: Sequence[Pricer], incumbent: Incumbent) -> None:
        self._group, self.pricers, self._incumbent = group, pricers, incumbent

    def root(self) -> Node:
        """Before any round."""
        group, bounds = self._group, [pricer.bound_alone for pricer in self.pricers]
        weights = np.zeros((len(bounds) + len(group.all_options), _COLUMNS))
        weights[: len(bounds), 0] = 1.0
        mixes = [link.first_mix(group.apart.use[rows]) for link, rows, _ in group.links]
        weights[len(bounds) :, :OPTIONS] = np.concatenate([np.zeros((0, OPTIONS)), *mixes])
        columns = [np.zeros(1, dtype=np.int64)] * len(bounds)
        return Node(
            group.all_options, group.rows.first_price, self._incumbent.bound, bounds, columns, weights
        )

    def mixed_plans(self, node: Node) -> list[list[ItemPlan]]:
        """For each item those that are in the mix, the heaviest first."""
        mixed = []
        for pricer, columns, weights in zip(self.pricers, node.columns, node.weights, strict=False):
            heaviest_first = np.argsort(-weights, kind="stable")
            mixed.append([pricer.plans[columns[at]] for at in heaviest_first if weights[at] > _LEAST_WEIGHT])
        return mixed

    def regrets(self, node: Node, plans: Sequence[ItemPlan]) -> list[float]:
        """How much of the gap each item's plan accounts for."""
        parts = zip(plans, node.item_bounds, strict=True)
        return [max(plan.priced_cost(node.prices) - bound, 0.0) for plan, bound in parts]

    def solve(self, node: Node, clock: Clock, rounds: float = math.inf, accuracy: float = 0.0) -> Node:
        """Raise the node's bound for so many rounds, or until it is of no more use.

        It is solved once a round could close no more than `accuracy` of the gap to the incumbent.
        """
        group, incumbent = self._group, self._incumbent
        prices = group.balanced(node.prices, node.allowed)
        node, best, predicted = replace(node, prices=prices), -math.inf, math.inf
        while rounds > 0 and (item_bounds := self._price(prices, clock)):
            rounds -= 1
            bound = math.fsum(item_bounds) + group.links_bound(prices, node.allowed)
            if predicted < math.inf:
                node = replace(node, reach=_next_reach(node.reach, (bound - best) / (predicted - best)))
            if bound > best:
                node, best = replace(node, prices=prices, item_bounds=item_bounds), bound
                node = replace(node, bound=max(node.bound, bound - self._overstatement(node, clock)))
                if node.allowed is group.all_options:
                    incumbent.raise_bound(node.bound)

            gap = incumbent.best.cost - best if incumbent.best.fits else best - group.apart.cost
            worthwhile = max(TOLERANCE / 4 * abs(best), accuracy * gap)
            node, prices, predicted = self._next_prices(node)
            if predicted - best <= worthwhile:  # perhaps for lack of reach, or of accuracy
                further = replace(node, reach=2 * node.reach)
                node, prices, predicted = self._next_prices(further, _ITERATIONS_TO_BE_SURE)
            is_hopeless = not incumbent.best.fits and best > _HOPELESS * group.usual_cost
            if predicted - best <= worthwhile or incumbent.rules_out(node.bound) or is_hopeless:
                return replace(node, is_solved=True)
        return node

    def _price(self, prices: Floats, clock: Clock) -> list[float]:
        """Each item's bound at these prices. Empty if the time ran out."""
        bounds = []
        for done, pricer in enumerate(self.pricers):
            if clock.left <= 0:
                return []
            bounds.append(pricer.solve(prices, seconds_for_one(clock.left, len(self.pricers) - done)))
            self._incumbent.say()
        self._incumbent.offer(self._group.join([pricer.cheapest(prices) for pricer in self.pricers]))
        return bounds

    def _overstatement(self, node: Node, clock: Clock) -> float:
        """What the short items might save by being short in other periods than their pricers allow."""
        return math.fsum(
            max(
                bound - pricer.relaxed_bound(node.prices, seconds_for_one(clock.left, len(self.pricers))), 0.0
            )
            for pricer, bound in zip(self.pricers, node.item_bounds, strict=True)
            if pricer.relaxed
        )

    def _next_prices(self, node: Node, iterations: int = _ITERATIONS) -> tuple[Node, Floats, float]:
        """The node with a new mix, the prices to try, and the bound that the known plans predict there."""
        group, rows = self._group, self._group.rows
        chosen, weights, master = self._restricted_master(node)
        reach = node.reach * rows.usual_price / rows.usual_use
        near = Proximity(node.prices, reach, rows.limit, *group.price_range(node.allowed))
        weights, prices = proximal_step(master, near, weights, iterations)
        prices = group.balanced(prices, node.allowed)
        predicted = math.fsum(float(pricer.priced_costs(prices).min()) for pricer in self.pricers)
        predicted += group.links_bound(prices, node.allowed)
        return replace(node, columns=chosen, weights=weights), prices, predicted

    def _restricted_master(self, node: Node) -> tuple[list[Ints], Floats, Columns]:
        """The plans that it takes of each item, their weights so far, and its columns."""
        choices, items = self._group.choices, len(self.pricers)
        costs, weights = np.full(node.weights.shape, np.inf), node.weights.copy()
        costs[items:, :OPTIONS] = np.where(node.allowed, choices.costs, np.inf)
        options = (items + choices.options // OPTIONS) * _COLUMNS + choices.options % OPTIONS
        entries, chosen = [(options, choices.rows, choices.use)], []
        for item, (pricer, before) in enumerate(zip(self.pricers, node.columns, strict=True)):
            known = np.zeros(len(pricer.plans))
            known[before] = weights[item, : len(before)]
            ranks = pricer.priced_costs(node.prices)
            ranks[known > 0] = -np.inf
            ranks[-1] = -np.inf  # the newest
            kept = np.argsort(ranks, kind="stable")[:_COLUMNS].astype(np.int64)
            chosen.append(kept)
            plan_costs, uses = (part[kept] for part in pricer.columns)
            weights[item], weights[item, : len(kept)] = 0.0, known[kept]
            costs[item, : len(kept)] = plan_costs - plan_costs.min()
            columns, places = np.nonzero(uses)
            entries.append((item * _COLUMNS + columns, pricer.item.rows[places], uses[columns, places]))
        return chosen, weights, Columns(costs, *map(np.concatenate, zip(*entries, strict=True)))


def _next_reach(reach: float, success: float) -> float:
    factor = next(factor for least, factor in _REACH_FACTORS if success >= least)
    return min(max(reach * factor, _SHORTEST_REACH), _LONGEST_REACH)
