"""How short an item may be, when it cannot be supplied in time even by itself.

No plan is short by less than a least amount in each period. So where all items together may be short by
`slack` more than the sum of those amounts, no period is short by more than its own amount plus the slack.
As a rule the slack is 0, and a short item is then like any other, with lower floors under its stock.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from xlplan.model import rules
from xlplan.model.plan import Plan, Series, stock_noise, tidy
from xlplan.model.problem import Problem
from xlplan.model.stocks import stock_without_free_lots
from xlplan.solver.catch_up import reachable_targets
from xlplan.solver.lattice import Ints, Lattice, to_lattice


class Shortfall:
    def __init__(self, problem: Problem) -> None:
        self._lattice = lattice = to_lattice(problem)
        self._reachable: Ints = np.array(reachable_targets(lattice), dtype=np.int64)
        self._safety = rules.SAFETY_STOCK.by_period(problem)
        self._best_stock = [
            min(tidy(stock + lattice.quantity(max(supply, 0))), safety)
            for stock, supply, safety in zip(
                stock_without_free_lots(problem), self._reachable.tolist(), self._safety, strict=True
            )
        ]
        gaps = (safety - stock for safety, stock in zip(self._safety, self._best_stock, strict=True))
        self.least = math.fsum(gap for gap in gaps if gap > stock_noise(problem))  # summed over the periods

    def floors(self, slack: float) -> Series:
        """The least finished stock in each period. Below zero, demand is late."""
        return tuple(stock - slack for stock in self._best_stock)

    def relaxed(self, slack: float) -> Lattice:
        """Allows every plan that is within the slack."""
        units = min(math.ceil(slack / self._lattice.unit), int(self._reachable.max(initial=0)))
        return self._needing(self._reachable - units)

    def pinned(self, plan: Plan) -> Lattice:
        """Allows the plans that are in no period shorter than this one."""
        supply = np.array(self._lattice.lots(plan), dtype=np.int64).sum(axis=0).cumsum()
        return self._needing(np.minimum(self._reachable, supply))

    def _needing(self, supply: Ints) -> Lattice:
        return replace(self._lattice, needed=np.maximum.accumulate(np.maximum(supply, 0)))
