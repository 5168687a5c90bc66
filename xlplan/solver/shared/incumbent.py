"""The best plan and bound so far, and whether it is worth going on."""

from __future__ import annotations

import math
import time

from xlplan.model.shared import TOLERANCE
from xlplan.solver.clock import Clock
from xlplan.solver.shared.group import MISS_NOISE, JointPlan
from xlplan.solver.shared.link import Miss

_MOVE = 0.01  # the gap has moved once it is smaller by this share
_SMALL_GAP = 1e-4  # little is left to gain below this, so the wait for a move is shorter
_PATIENCE, _PATIENCE_AT_A_SMALL_GAP = 1 / 3, 1 / 12  # of the time limit
_LEAST_PATIENCE = 3.0  # seconds
_ROUNDING = 10 * TOLERANCE  # how far a true bound may lie above a checked plan, through rounding errors


class Incumbent:
    def __init__(self, plan: JointPlan, clock: Clock) -> None:
        self.best = plan
        self.bound = 0.0  # no plan costs less, of those that fit and are short by at most `most_short`
        self.most_short = plan.misses[Miss.SHORTAGE]
        # No plan misses by less, of those that miss in the earlier ways by no more than the best.
        self.least_misses = [0.0] * len(Miss)
        self.nothing_fits = False  # set only with a proof
        self.methods: dict[str, None] = {}  # those that have run, in that order
        self.clock = clock
        self._gap_at_last_move = math.inf
        self.restart_wait()

    @property
    def has_plan_to_show(self) -> bool:
        """One that does not fit is shown only if it is proven that none does."""
        return self.best.fits or self.nothing_fits

    @property
    def is_bound_outdated(self) -> bool:
        """Whether the best plan is shorter than those for which the bound holds."""
        return self.best.misses[Miss.SHORTAGE] > self.most_short * (1 + MISS_NOISE)

    def start_bound_again(self, bound: float) -> None:
        self.bound, self.most_short = bound, self.best.misses[Miss.SHORTAGE]

    def is_least(self, miss: Miss) -> bool:
        return self.best.misses[miss] <= self.least_misses[miss] * (1 + TOLERANCE)

    @property
    def is_settled(self) -> bool:
        """Whether the best plan is proven to miss by least, so that only its cost is open."""
        return all(map(self.is_least, Miss))

    def rules_out(self, bound: float) -> bool:
        """Whether plans that cost at least this are of no interest."""
        return self.best.fits and self.best.cost - bound <= TOLERANCE * self.best.cost

    @property
    def is_proven(self) -> bool:
        return self.rules_out(self.bound) and self.is_settled and not self.is_bound_outdated

    @property
    def patience(self) -> float:
        """How many seconds to wait for the gap to move."""
        is_small = self._gap_at_last_move < _SMALL_GAP * self.best.cost
        return max((_PATIENCE_AT_A_SMALL_GAP if is_small else _PATIENCE) * self.clock.limit, _LEAST_PATIENCE)

    @property
    def waited(self) -> float:
        """Processor time since the gap last moved, so that a busy machine does not give up sooner."""
        return time.process_time() - self._last_move

    @property
    def is_stalled(self) -> bool:
        """Never while it is open whether any plan fits."""
        return self.has_plan_to_show and self.waited > self.patience

    def restart_wait(self) -> None:
        self._last_move = time.process_time()

    def offer(self, plan: JointPlan | None) -> bool:
        """Keep the plan if it is better than the best, and say whether it was."""
        if plan is None or not plan.is_better_than(self.best):
            return False
        if plan.misses_less_than(self.best):
            self._gap_at_last_move = math.inf
        self.best = plan
        self.note(plan.cost, self.bound)
        return True

    def raise_bound(self, bound: float) -> None:
        if self.is_bound_outdated or (self.best.fits and bound > self.best.cost * (1 + _ROUNDING)):
            return
        self.bound = max(self.bound, bound)
        self.note(self.best.cost, self.bound)

    def raise_least_miss(self, miss: Miss, bound: float, noise: float) -> None:
        """A bound from HiGHS counts if it stands clear of the `noise`, and agrees with the plan in hand."""
        if noise < bound <= self.best.misses[miss] * (1 + _ROUNDING) + noise:
            self.least_misses[miss] = max(self.least_misses[miss], bound + noise)
            self.nothing_fits |= miss is not Miss.SHORTAGE

    def note(self, cost: float, bound: float) -> None:
        """See whether the gap has moved. The figures may come from a run of HiGHS that is under way."""
        cost, bound = min(cost, self.best.cost), max(bound, self.bound)
        if cost - bound < (1 - _MOVE) * self._gap_at_last_move:
            self._gap_at_last_move = cost - bound
            self.restart_wait()
        self.say(cost, bound)

    def say(self, cost: float = math.inf, bound: float = 0.0) -> None:
        cost, bound, misses = min(cost, self.best.cost), max(bound, self.bound), self.best.misses
        if self.best.fits:
            self.clock.say(f"Best plan so far costs {cost:,.2f}; none can cost less than {bound:,.2f}")
        elif misses[Miss.OVERLOAD]:
            self.clock.say(f"The nearest plan so far is over the capacity by {misses[Miss.OVERLOAD]:,.2f}")
        else:
            self.clock.say(
                f"The nearest plan so far lacks an order value of {misses[Miss.BELOW_MINIMUM]:,.2f}"
            )
