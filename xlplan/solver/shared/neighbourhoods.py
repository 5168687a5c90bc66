"""Which setups to choose anew in each step of improving a plan."""

from __future__ import annotations

import random
from collections.abc import Sequence

import numpy as np

from xlplan.solver.shared.group import Group, JointPlan
from xlplan.solver.shared.items import Slot
from xlplan.solver.shared.needs import Needs

_FIRST_SIZE, _LEAST_SIZE, _MOST_SIZE = 60.0, 10.0, 1e4  # setups
_GROWTH, _SHRINKAGE = 1.25, 0.75
_SHORT_WINDOW = (3, 6)  # periods
_MOST_ITEMS = 30  # in one step, counting those whose lots may only change in size
_QUICK = 0.4  # seconds of processor time


class Neighbourhoods:
    """By turns: all periods of a few items, and a few periods of many. Each grows while it is quick."""

    def __init__(self, group: Group, needs: Sequence[Needs]) -> None:
        self._group, self._needs, self._horizon = group, needs, group.horizon
        self._dice = random.Random(0)
        self._sizes = [_FIRST_SIZE, _FIRST_SIZE]
        self._kind = 0
        self._slots_a_period = max(sum(len(each.pieces) for each in needs), 1) / len(needs) / group.horizon

    def next(self, plan: JointPlan, regrets: Sequence[float]) -> dict[int, set[Slot]]:
        """Items with a larger regret are more often chosen."""
        self._kind = 1 - self._kind
        size = self._sizes[self._kind]
        periods = range(self._horizon)
        if self._kind:
            width = max(self._dice.randint(*_SHORT_WINDOW), size / self._slots_a_period / len(self._needs))
        else:
            width = size / self._slots_a_period / min(2, len(self._needs))
        if width < self._horizon:
            periods = self._window(plan, max(round(width), 2))

        least_weight = max(sum(regrets) / len(regrets), 1e-9)
        draws = [self._dice.expovariate(regret + least_weight) for regret in regrets]
        freed: dict[int, set[Slot]] = {}
        for item in sorted(range(len(draws)), key=draws.__getitem__)[:_MOST_ITEMS]:
            freed[item] = set()
            if size > 0:
                freed[item] = {slot for slot in self._needs[item].pieces if slot[1] in periods}
                size -= len(freed[item])
        return freed

    def learn(self, is_finished: bool, has_improved: bool, seconds: float) -> None:
        """Adjust the size of the last kind to how its step went."""
        if not is_finished:
            self._sizes[self._kind] = max(_SHRINKAGE * self._sizes[self._kind], _LEAST_SIZE)
        elif seconds < _QUICK and not has_improved:
            self._sizes[self._kind] = min(_GROWTH * self._sizes[self._kind], _MOST_SIZE)

    def _window(self, plan: JointPlan, width: int) -> range:
        middle = self._dice.randrange(self._horizon)
        if not plan.fits and self._dice.random() < 0.5 and (excess := self._group.excess(plan)).any():
            trouble = np.bincount(self._group.periods, excess / self._group.rows.usual_use)
            middle = self._dice.choices(range(self._horizon), weights=trouble.tolist())[0]
        first = min(max(middle - width // 2, 0), self._horizon - width)
        return range(first, first + width)
