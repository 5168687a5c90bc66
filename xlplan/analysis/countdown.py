"""Report how many items are done, and the time still to go."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TypeVar

from xlplan.analysis.budget import Budget
from xlplan.solver.clock import Clock, Progress

Done = TypeVar("Done")


class Countdown:
    """The time to go is what a shared budget has left. Otherwise it is judged from the pace."""

    def __init__(self, progress: Progress | None, budget: Budget | None = None, noun: str = "items") -> None:
        self._clock = Clock(math.inf, progress)
        self._budget = budget if budget and budget.is_shared else None
        self._noun = noun

    def counting(self, results: Iterable[Done], verb: str, count: int) -> Iterator[Done]:
        first_done_at = 0.0  # the pace is timed from there, since starting up is slow
        for done, result in enumerate(results, start=1):
            text = f"{verb} {done:,} of {count:,} {self._noun}"
            if self._budget and (left := self._budget.left()) > 0:
                text += f", at most {duration_text(left)} to go"
            elif done == 1:
                first_done_at = self._clock.elapsed
            elif done < count:
                seconds_each = (self._clock.elapsed - first_done_at) / (done - 1)
                text += f", about {duration_text(seconds_each * (count - done))} to go"
            self._clock.say(text)
            yield result


def duration_text(seconds: float) -> str:
    if seconds < 100:
        return f"{max(math.ceil(seconds), 1)} s"
    if seconds < 100 * 60:
        return f"{round(seconds / 60)} min"
    return f"{seconds / 3600:.1f} h"
