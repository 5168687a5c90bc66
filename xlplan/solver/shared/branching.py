"""Branch and price: decide the choices, which the master problem may leave half made.

A shipment that is half there lets half of each item's plans order in it, and no real plan need be so cheap.
"""

from __future__ import annotations

import heapq
import itertools
import math
import random

import numpy as np

from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Floats, Ints
from xlplan.solver.shared.group import Group
from xlplan.solver.shared.incumbent import Incumbent
from xlplan.solver.shared.link import NOTHING, Allowed
from xlplan.solver.shared.master import Master, Node

_DECIDED = 0.02  # a choice is as good as made if its other options weigh less
_ROUNDS_A_NODE, _ROUNDS_IN_A_DIVE = 4, 3
_ACCURACY = 0.03  # of the gap: for less, it is better to branch than to go on with a node
_SPACING = 2.5  # a dive opens shipments at once only if the mix has about so many from one to the next
_WINDOW = (2.5, 5.5)  # the least and the most shipments that are decided anew in one step


class Tree:
    """Best bound first, so that each step raises the bound of the whole."""

    def __init__(self, master: Master, incumbent: Incumbent, root: Node) -> None:
        self._master, self._incumbent = master, incumbent
        self._order = itertools.count()
        self._open = [(root.bound, next(self._order), root)]

    def step(self, clock: Clock) -> Node | None:
        """Work on the node with the lowest bound. Returns it if all its choices are as good as made."""
        node = heapq.heappop(self._open)[2]
        children = _children(node)
        for child in children or [node]:
            child = self._master.solve(child, clock, _ROUNDS_A_NODE, _ACCURACY)
            heapq.heappush(self._open, (child.bound, next(self._order), child))
        self._incumbent.raise_bound(min(self._open[0][0], self._incumbent.best.cost))
        return None if children else node

    @property
    def is_exhausted(self) -> bool:
        """Whether the lowest bound is one that no branch can raise."""
        node = self._open[0][2]
        return self._incumbent.rules_out(node.bound) or (node.is_solved and not _children(node))


def _children(node: Node) -> list[Node]:
    """With and without the option that is most in doubt. None if no option is."""
    weights = node.option_weights
    doubt = np.minimum(weights, 1 - weights)
    if doubt[:, NOTHING].max() > _DECIDED:
        doubt[:, NOTHING + 1 :] = 0.0
    if doubt.max() < (1e-6 if node.is_solved else _DECIDED):
        return []
    choice, option = np.unravel_index(doubt.argmax(), doubt.shape)
    with_it, without_it = node.allowed.copy(), node.allowed.copy()
    with_it[choice], with_it[choice, option], without_it[choice, option] = False, True, False
    return [node.restricted_to(with_it), node.restricted_to(without_it)]


class Diver:
    """Finds good sets of shipments, and proves nothing."""

    def __init__(self, group: Group, master: Master, incumbent: Incumbent) -> None:
        self._group, self._master, self._incumbent = group, master, incumbent
        self._dice = random.Random(0)
        self._spans = [placed.choices for placed in group.links if placed.choices.stop > placed.choices.start]

    def rounded(self, node: Node) -> Ints:
        """A shipment wherever the mix's running total of them passes another whole one."""
        weights, taken = node.option_weights, []
        for span in self._spans:
            totals = np.floor(np.cumsum(_presence(weights[span])) + 0.5)
            likeliest = 1 + np.where(node.allowed[span], weights[span], -1.0)[:, 1:].argmax(axis=1)
            taken.append(np.where(np.diff(totals, prepend=0.0) > 0, likeliest, NOTHING))
        return np.concatenate(taken).astype(np.int64)

    def dive(self, node: Node, clock: Clock) -> Node | None:
        """Open the likeliest shipments and price again, until all are decided. None if it cannot pay."""
        while clock.left > 0 and (allowed := self._with_likeliest(node)) is not None:
            node = self._master.solve(node.restricted_to(allowed), clock, _ROUNDS_IN_A_DIVE, _ACCURACY)
            if self._incumbent.rules_out(node.bound):
                return None
        return node

    def around_incumbent(self, root: Node, clock: Clock) -> Node | None:
        """Keep the best plan's shipments outside a window of periods, change one inside it, and dive."""
        group, taken = self._group, self._incumbent.best.taken
        allowed = group.only(taken)
        middle = self._dice.uniform(0, group.horizon - 1)
        for span in self._spans:
            periods_between = group.horizon / max(int(np.count_nonzero(taken[span])), 1)
            reach = max(self._dice.uniform(*_WINDOW) * periods_between, 6) / 2
            inside = span.start + np.flatnonzero(np.abs(np.arange(group.horizon) - middle) <= reach)
            allowed[inside] = group.all_options[inside]
            if len(
                likely := inside[(taken[inside] == NOTHING) & (_presence(root.option_weights[inside]) > 0)]
            ):
                weights = _presence(root.option_weights[likely]).tolist()
                allowed[self._dice.choices(likely.tolist(), weights)[0], NOTHING] = False
        node = self._master.solve(root.restricted_to(allowed), clock, _ROUNDS_IN_A_DIVE + 1, _ACCURACY)
        return None if self._incumbent.rules_out(node.bound) else self.dive(node, clock)

    def _with_likeliest(self, node: Node) -> Allowed | None:
        """None if no shipment is in doubt."""
        allowed, is_changed = node.allowed.copy(), False
        for span in self._spans:
            presence = _presence(node.option_weights[span])
            totals = np.cumsum(presence) - presence / 2
            opened = [-math.inf]
            for t in np.argsort(-presence, kind="stable").tolist():
                is_in_doubt = 5 * _DECIDED < presence[t] < 1 and allowed[span.start + t, NOTHING]
                if is_in_doubt and all(abs(totals[t] - other) > _SPACING for other in opened):
                    allowed[span.start + t, NOTHING], is_changed = False, True
                    opened.append(totals[t])
        return allowed if is_changed else None


def _presence(weights: Floats) -> Floats:
    """How much of a shipment each period has in the mix. What is as good as decided counts as decided."""
    presence = 1 - weights[:, NOTHING]
    return np.where(np.minimum(presence, 1 - presence) < _DECIDED, presence.round(), presence)
