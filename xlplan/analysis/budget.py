"""The one time budget of an instance, from which each solve gets its clock."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

from xlplan.model.instance import Instance
from xlplan.solver.clock import DEFAULT_TIME_LIMIT, Clock, Progress

# Linked items can use all the time that they are given, which would leave none for the what-ifs.
_PLANS_SHARE_BESIDE_WHAT_IFS = 0.5


class Budget(NamedTuple):
    """It may be sent to a worker, since all processes of a machine share the monotonic clock."""

    each: float  # the seconds for one group, with its comparisons and what-ifs
    total: float = math.inf  # the seconds that the groups share
    plans_share: float = 1.0  # how much of both the plans themselves may take
    started: float = 0.0

    @classmethod
    def of(
        cls, instance: Instance, time_limit: float | None, total_limit: float | None, has_what_ifs: bool
    ) -> Budget:
        """With links the time limit is for the whole, so a total that stands alone replaces its default."""
        each, total, plans_share = time_limit or DEFAULT_TIME_LIMIT, total_limit or math.inf, 1.0
        if instance.links:
            each = total = min(time_limit or total_limit or DEFAULT_TIME_LIMIT, total)
            plans_share = _PLANS_SHARE_BESIDE_WHAT_IFS if has_what_ifs else 1.0
        if len(instance.groups()) == 1:
            each, total = min(each, total), math.inf
        return cls(each, total, plans_share, time.monotonic())

    @property
    def is_shared(self) -> bool:
        """Whether the time that one group takes is lost to the others."""
        return self.total < math.inf

    def left(self) -> float:
        return max(self.started + self.total - time.monotonic(), 0.0)

    def left_for_plans(self) -> float:
        return max(self.started + self.plans_share * self.total - time.monotonic(), 0.0)

    def own_time(self, used: float) -> float:
        """What one group's plan may still take."""
        return max(self.plans_share * self.each - used, 0.0)

    def plan_clock(
        self, share: float = math.inf, used: float = 0.0, progress: Progress | None = None
    ) -> Clock:
        """For a group that has `used` some of its own time, and may have so many seconds of the total."""
        if share < self.own_time(used):
            return Clock(share, has_grace=False, name=f"share of the total time limit of {self.total:.3g} s")
        name = f"time limit of {self.each:.3g} s"
        return Clock(self.own_time(used), progress, has_grace=not self.is_shared, name=name)

    def variants_clock(self, used: float, progress: Progress | None = None) -> Clock:
        """For the comparisons and what-ifs of a group whose plan has `used` so many seconds."""
        return Clock(min(self.each - used, self.left()), progress, has_grace=not self.is_shared)
