"""Share one time limit among the groups of an instance.

1. Every group gets a plan, even if that overruns the limit.
2. The groups that are not proven are tried again for longer, the largest gaps first, until none is left.
3. What time remains goes to the what-ifs and the comparisons.
"""

from __future__ import annotations

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from xlplan.analysis.countdown import Countdown
from xlplan.analysis.group_solver import GroupSolver, Part
from xlplan.analysis.outcome import Group
from xlplan.analysis.runner import Runner
from xlplan.solver.clock import Clock
from xlplan.solver.general import engine

_LEAST_GROWTH = 4  # a search starts from the top each time, so a new try must be much longer than the last
_LEAST_SECONDS_TO_RETRY = 0.25
# Of an even share of the time left. If few items are proven in theirs, even this uses nearly all the time.
_FIRST_TRY_ALONE = 0.5
_FIRST_TRY_LINKED = 0.95  # linked items seldom end early, so there will be no second try

_log = logging.getLogger(__name__)


class _Try(NamedTuple):
    group: Group
    seconds: float  # of this try alone
    could_improve: bool  # with more time


def solve_in_rounds(
    parts: Sequence[Part], solver: GroupSolver, runner: Runner, countdown: Countdown
) -> list[Group]:
    """Each group, by the time that the budget runs out or else once each has a plan."""
    rounds, budget = _Rounds(solver), solver.budget
    parts = sorted(parts, key=lambda part: len(part.places))  # the large ones inherit what the small leave
    first_tasks = list(zip(parts, _shares(parts, runner.jobs), strict=True))
    tries = list(countdown.counting(runner.map(rounds.first_try, first_tasks), "Planned", len(parts)))

    while budget.left_for_plans() > 0 and (
        unproven := [at for at, it in enumerate(tries) if it.could_improve]
    ):
        _log.info("%d not proven, with %.1f s left", len(unproven), budget.left_for_plans())
        unproven.sort(key=lambda at: -_most_to_save(tries[at].group))
        shares = _shares([parts[at] for at in unproven], runner.jobs)
        tasks = [(parts[at], share, tries[at]) for at, share in zip(unproven, shares, strict=True)]
        next_tries = countdown.counting(runner.map(rounds.next_try, tasks), "Improved", len(tasks))
        for at, tried in zip(unproven, next_tries, strict=True):
            if tried is None:
                break
            tries[at] = tried

    groups = [tried.group for tried in tries]
    if budget.left() > 0:
        compared = runner.map(rounds.compare, list(zip(groups, _shares(parts, runner.jobs), strict=True)))
        for at, group in enumerate(countdown.counting(compared, "Compared", len(groups))):
            if group is None:
                break
            groups[at] = group
    return groups


def _shares(parts: Sequence[Part], jobs: int) -> list[float]:
    """For each in turn, its even share of the time that is then left, by its number of items."""
    sizes = [len(part.places) for part in parts]
    to_come = list(accumulate(reversed(sizes)))[::-1]
    return [min(jobs * size / rest, 1.0) for size, rest in zip(sizes, to_come, strict=True)]


@dataclass(frozen=True)
class _Rounds:
    """The work of each round for one group. It may run in a worker, and gives None when it is too late."""

    solver: GroupSolver

    def first_try(self, task: tuple[Part, float]) -> _Try:
        part, share = task
        engine.expect(self.solver.work_ahead)
        share *= _FIRST_TRY_LINKED if part.instance.links else _FIRST_TRY_ALONE
        return self._try(part, share * self.solver.budget.left_for_plans())

    def next_try(self, task: tuple[Part, float, _Try]) -> _Try | None:
        part, share, earlier = task
        left = self.solver.budget.left_for_plans()
        if left == 0:
            return None
        if part.instance.links and share * left < earlier.seconds:  # it would not get as far as before
            return earlier._replace(could_improve=False)
        growth = 1 if part.instance.links else _LEAST_GROWTH
        seconds = max(share * left, growth * earlier.seconds, _LEAST_SECONDS_TO_RETRY)
        return self._try(part, min(seconds, left), earlier.group)

    def compare(self, task: tuple[Group, float]) -> Group | None:
        (group, share), budget = task, self.solver.budget
        if budget.left() == 0:
            return None
        if group.solved is None:
            return group
        clock = budget.variants_clock(group.solved.seconds)
        return self.solver.with_variants(group, clock.share(1 / share) if group.solved.alone else clock)

    def _try(self, part: Part, seconds: float, earlier: Group | None = None) -> _Try:
        like = earlier.solved if earlier else None
        used = like.seconds if like else 0.0
        clock = self.solver.budget.plan_clock(seconds, used)
        group = self.solver.plan(part, clock, like)
        could_improve = _was_cut_short(group, clock) and seconds < self.solver.budget.own_time(used)
        if earlier:
            group = _best_of(earlier, group)
        # The rules of thumb take no search, so they are there even if the last round never comes.
        return _Try(self.solver.with_variants(group, Clock(0)), clock.elapsed, could_improve)


def _was_cut_short(group: Group, clock: Clock) -> bool:
    solved = group.solved
    if solved is None or solved.status not in ("time_limit", "infeasible"):
        return False
    if solved.instance.links:  # their method stops a little before its limit
        return solved.status == "time_limit"
    return solved.seconds >= clock.limit


def _most_to_save(group: Group) -> float:
    return group.solved.most_to_save if group.solved else 0.0


def _best_of(earlier: Group, later: Group) -> Group:
    """A later try that the deadline cuts short may end with a weaker bound, or with no lots."""
    before, solved = earlier.solved, later.solved
    if not (before and solved):
        return later
    if any(old and not new for old, new in zip(before.plans, solved.plans, strict=True)):
        return earlier
    pairs = zip(before.solutions, solved.solutions, strict=True)
    solutions = tuple(replace(new, seconds=old.seconds + new.seconds) for old, new in pairs)
    bound = solved.bound
    if solved.status == "time_limit" and before.bound is not None:
        bound = max(before.bound, bound or 0.0)
        if not solved.instance.links:
            solutions = (replace(solutions[0], lower_bound=bound),)
    return replace(later, solved=replace(solved, solutions=solutions, bound=bound))
