"""The steps that need HiGHS: each frees some or all of a plan's setups, and solves that MILP."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from xlplan.model.shared import TOLERANCE
from xlplan.solver.clock import Clock
from xlplan.solver.lattice import Floats
from xlplan.solver.shared.group import Group, JointPlan
from xlplan.solver.shared.incumbent import Incumbent
from xlplan.solver.shared.items import ItemPlan
from xlplan.solver.shared.link import Miss
from xlplan.solver.shared.needs import Needs
from xlplan.solver.shared.neighbourhoods import Neighbourhoods
from xlplan.solver.shared.programme import Watcher
from xlplan.solver.shared.replanning import STEP_OPTIONS, Freed, Replanning
from xlplan.solver.shared.shortages import Shortfall

NAME = "HiGHS"
SECONDS_A_STEP = 1.5  # of processor time
_MOST_RESIZED = 150  # items whose lots may change in size at once
_REPAIR_OPTIONS = {"mip_rel_gap": 1e-5}
_EXTRA_TIME = 1e-5  # of the largest load
_MISS_NOISE = 1e-6  # of what is usual: clear of HiGHS's tolerances


class Milp:
    def __init__(
        self, group: Group, incumbent: Incumbent, shortfalls: dict[int, Shortfall], slack: float
    ) -> None:
        """The short items may together be short by `slack` more than their `shortfalls` make them."""
        self._group, self._incumbent, self._shortfalls = group, incumbent, shortfalls
        self._clock = incumbent.clock
        self._needs = [self._needs_of(item, slack) for item in range(len(group.items))]
        self.is_exhausted = False  # HiGHS has solved the whole problem

    def _needs_of(self, item: int, slack: float) -> Needs:
        floors = self._shortfalls[item].floors(slack) if item in self._shortfalls else None
        return Needs(self._group.apart.items[item].plan, self._group.items[item], self._useful_value, floors)

    @cached_property
    def _useful_value(self) -> Floats:
        most = np.zeros(self._group.size)
        np.maximum.at(most, self._group.choices.rows, self._group.choices.use)
        return most

    @cached_property
    def _neighbourhoods(self) -> Neighbourhoods:
        return Neighbourhoods(self._group, self._needs)

    def _step(self, plan: JointPlan, freed: Freed, *, may_pass_limits: bool) -> Replanning:
        self._incumbent.methods[NAME] = None
        most = list(self._incumbent.best.misses)
        if may_pass_limits:
            most[Miss.OVERLOAD] = most[Miss.BELOW_MINIMUM] = math.inf
        charges_shortage = not self._incumbent.is_least(Miss.SHORTAGE)
        return Replanning(self._group, self._needs, plan, freed, most, charges_shortage=charges_shortage)

    def repair(self, mixed: Sequence[Sequence[ItemPlan]]) -> None:
        """Keep each setup on which an item's mixed plans agree, and choose the rest."""
        plan = self._group.join([plans[0] for plans in mixed])
        self._incumbent.offer(plan)
        mixed_first = sorted(range(len(mixed)), key=lambda item: len(mixed[item]) == 1)
        freed = {
            item: self._needs[item].slots_that_differ(mixed[item]) for item in mixed_first[:_MOST_RESIZED]
        }
        step = self._step(plan, freed, may_pass_limits=True)
        self._incumbent.offer(
            step.solve(self._clock, self._stop_after(2 * SECONDS_A_STEP), options=_REPAIR_OPTIONS)[0]
        )

    def resized(self, plan: JointPlan) -> JointPlan | None:
        """The best plan with the same setups."""
        trouble = self._group.excess(plan) / self._group.rows.usual_use
        in_trouble = sorted(range(len(plan.items)), key=lambda item: -abs(plan.items[item].charge(trouble)))
        step = self._step(plan, dict.fromkeys(in_trouble[:_MOST_RESIZED], ()), may_pass_limits=True)
        return step.solve(self._clock, self._stop_after(SECONDS_A_STEP))[0]

    def cross(self, one: JointPlan, other: JointPlan) -> None:
        """Choose anew those setups of the best plan in which these two differ."""
        pairs = zip(self._needs, one.items, other.items, strict=True)
        differing = [needs.slots_that_differ(plans) for needs, *plans in pairs]
        most_first = sorted(range(len(differing)), key=lambda item: -len(differing[item]))
        self._replan_best({item: differing[item] for item in most_first[:_MOST_RESIZED]})

    def free_a_few(self, regrets: Sequence[float]) -> None:
        best, started = self._incumbent.best, time.process_time()
        is_finished = self._replan_best(self._neighbourhoods.next(best, regrets))
        self._neighbourhoods.learn(
            is_finished, self._incumbent.best is not best, time.process_time() - started
        )

    def _replan_best(self, freed: Freed) -> bool:
        """Says whether HiGHS finished."""
        step = self._step(self._incumbent.best, freed, may_pass_limits=False)
        plan, answer = step.solve(self._clock, self._stop_after(SECONDS_A_STEP), options=STEP_OPTIONS)
        self._incumbent.offer(plan)
        return answer.is_finished

    def settle_misses(self, seconds: float) -> None:
        """Look for the plan that misses by least, whatever it costs. Only this proves that none fits."""
        clock, needs = Clock(seconds), list(self._needs)
        for item in self._shortfalls:
            needs[item] = self._needs_of(item, math.inf)
        for miss in Miss:
            # Half of the time is kept for the shortage, which the earlier aims let grow as it will.
            keeps_time = bool(self._shortfalls) and miss is not Miss.SHORTAGE
            self._settle(miss, needs, Clock(clock.left / 2) if keeps_time else clock)

    def _settle(self, miss: Miss, needs: Sequence[Needs], clock: Clock) -> None:
        incumbent, rows = self._incumbent, self._group.rows
        usual = (
            max(each.size for each in needs)
            if miss is Miss.SHORTAGE
            else rows.usual_use[rows.miss == miss].max(initial=0.0)
        )
        for counts_units in (False, True):
            if incumbent.is_least(miss) or clock.left <= 0:
                return
            incumbent.methods[NAME] = None
            best = incumbent.best
            most = [
                amount if each <= miss else math.inf for each, amount in zip(Miss, best.misses, strict=True)
            ]
            step = Replanning(self._group, needs, best, _everything(needs), most, aim=miss)
            plan, answer = step.solve(clock, self._stop_after(math.inf), counts_units=counts_units)
            incumbent.offer(plan)
            incumbent.raise_least_miss(miss, answer.bound, _MISS_NOISE * float(usual))
            if not answer.is_finished or not step.has_whole_units:
                return

    def solve_whole(self, seconds: float, goes_on: Callable[[], bool]) -> None:
        """Free every setup, for so many seconds of processor time or until the gap no longer moves."""
        incumbent, is_over = self._incumbent, self._stop_after(seconds)
        for counts_units in (False, True):
            if not goes_on() or not incumbent.is_settled:
                return
            best = incumbent.best
            step = self._step(best, _everything(self._needs), may_pass_limits=False)
            is_exact = counts_units or not step.has_whole_units
            watcher = partial(self._watch_whole, is_exact, is_over)
            plan, answer = step.solve(self._clock, watcher, counts_units=counts_units)
            incumbent.offer(plan)
            if best.fits:
                incumbent.raise_bound(answer.bound)
            if not answer.is_finished:
                return
            if is_exact:
                self.is_exhausted = True

    def _watch_whole(self, is_exact: bool, is_over: Watcher, cost: float, bound: float) -> bool:
        incumbent = self._incumbent
        if not is_exact:
            cost = math.inf  # that of a plan with split units
        if incumbent.best.fits:
            incumbent.note(cost, bound)
            if min(cost, incumbent.best.cost) * (1 - TOLERANCE) <= max(bound, incumbent.bound):
                return True
        return is_over(cost, bound) or incumbent.is_stalled

    def _stop_after(self, seconds: float) -> Watcher:
        """A watcher that reports progress, and stops HiGHS after so many seconds of processor time."""
        started = time.process_time()

        def watch(cost: float, bound: float) -> bool:
            self._incumbent.say()
            return time.process_time() - started > seconds

        return watch

    def hour_values(self, seconds: float) -> Floats | None:
        """What one more unit of time would save in each period, if the best plan kept its setups."""
        group, plan, bench = self._group, self._incumbent.best, self._group.bench
        if bench is None:
            return None
        # A full period has two values: that of an hour more, and that of an hour less. A little extra time
        # makes HiGHS give the first.
        load, extra_room = plan.use[bench.place], np.zeros(group.size)
        extra_room[bench.place] = _EXTRA_TIME * load.max()
        freed = {item: each.slots_without_setup() for item, each in enumerate(self._needs)}
        step = Replanning(group, self._needs, plan, freed, plan.misses, extra_room=extra_room)
        if (values := step.row_values(seconds)) is None:
            return None
        # The overtime cost holds also where only whole units cause the overtime.
        return np.where(bench.beyond(load) > 0, bench.overtime_cost, values[bench.place])


def _everything(needs: Sequence[Needs]) -> Freed:
    return {item: set(each.pieces) for item, each in enumerate(needs)}
