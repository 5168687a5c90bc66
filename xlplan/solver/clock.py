"""Track the time limit and report progress."""

from __future__ import annotations

import time
from collections.abc import Callable

DEFAULT_TIME_LIMIT = 60.0

Progress = Callable[[str], None]


class OutOfTime(Exception):
    pass


class Clock:
    """A search may overrun `limit` a little to find a good plan. Without `has_grace` any plan will do."""

    def __init__(
        self,
        limit: float = DEFAULT_TIME_LIMIT,
        progress: Progress | None = None,
        *,
        has_grace: bool = True,
        name: str = "",
    ) -> None:
        self.limit = limit
        self.name = name or f"time limit of {limit:.3g} s"  # for a message
        self.has_grace = has_grace
        self.grace = 0.0  # seconds allowed past the limit
        self._progress = progress
        self._started = self._last_said = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        return self.limit - self.elapsed

    def share(self, parts: float) -> Clock:
        """A clock for one of so many equal parts of the time that is left."""
        return Clock(max(self.left, 0.0) / parts, self.say, has_grace=self.has_grace)

    def check(self) -> None:
        if self.left + self.grace <= 0:
            raise OutOfTime

    def say(self, text: str) -> None:
        """At most twice a second, since each line may be a call into Excel."""
        if self._progress and time.monotonic() - self._last_said > 0.5:
            self._last_said = time.monotonic()
            self._progress(text)
