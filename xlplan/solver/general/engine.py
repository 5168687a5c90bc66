"""The choice between the search on NumPy and the compiled search. Both give the same plan.

Loading the compiled search takes about half a second, and compiling it for the first time far longer.
So a process starts on NumPy, and switches once the work behind or ahead of it would have paid for that.
"""

from __future__ import annotations

import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NoReturn

from xlplan.solver.clock import Clock
from xlplan.solver.general import cache, plain
from xlplan.solver.general.passes import Engine

Name = Literal["numpy", "compiled"]

_SECONDS_TO_LOAD = 0.6
_SECONDS_TO_COMPILE = 12.0
_SECONDS_OF_A_LONG_JOB = 20.0
_MOST_SPENT_WAITING = 2 / 3  # of the time that a solve has left
_SECONDS_A_PERIOD, _SECONDS_A_PERIOD_SQUARED = 0.002, 0.00004  # of one solve on NumPy


class _State:
    """What this process has done so far."""

    def __init__(self) -> None:
        self.compiled: Engine | None = None
        self.is_unavailable = False
        self.fault: Exception | None = None  # why the compiled engine could not be loaded
        self.seconds_on_numpy = 0.0
        self.forced = os.environ.get("XLPLAN_ENGINE")


_state = _State()
_loading = threading.Lock()


def numpy_seconds(periods: int) -> float:
    """About how long one solve takes on NumPy."""
    return _SECONDS_A_PERIOD * periods + _SECONDS_A_PERIOD_SQUARED * periods**2


def expect(seconds: float) -> None:
    """Announce solves that would take this process `seconds` on NumPy. It switches now if that repays."""
    if _repays(seconds):
        _load()


def prepare_for_workers(seconds: float) -> None:
    """Compile once, for all workers, if solves that would take `seconds` on NumPy repay it."""
    if _repays(seconds) and not cache.is_filled():
        _load()


def compile_ahead() -> bool:
    """Fill the cache, so that no later job waits for the compiler. False if there is no compiled search."""
    return _load() is not None


def advice(seconds: float) -> str | None:
    """What would speed up a job whose solves take `seconds` on NumPy, if it is long and anything would."""
    if seconds < _SECONDS_OF_A_LONG_JOB or sys.platform == "emscripten" or is_installed():
        return None
    return "This would be several times faster with the compiled search. To get it, run: pip install numba"


@contextmanager
def forced(name: Name) -> Iterator[None]:
    """Use one engine whatever the work, as the environment variable XLPLAN_ENGINE does."""
    before, _state.forced = _state.forced, name
    try:
        yield
    finally:
        _state.forced = before


class Chooser:
    """Gives one search its engine before each step, and counts the time that NumPy takes."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._counted_until = clock.elapsed

    def __call__(self) -> Engine:
        if _state.forced == "numpy":
            return plain
        if _state.forced == "compiled":
            return _load() or _refuse()
        if _state.compiled or _state.is_unavailable:
            return _state.compiled or plain

        now = self._clock.elapsed
        _state.seconds_on_numpy += now - self._counted_until
        self._counted_until = now
        # The wait comes out of this solve's time, so that must be ample too.
        if _repays(min(_state.seconds_on_numpy, self._clock.left * _MOST_SPENT_WAITING)):
            return _load() or plain
        return plain


def is_compiled() -> bool:
    """Whether a search that started now would run compiled."""
    if _state.forced in ("numpy", "compiled"):
        return _state.forced == "compiled"
    return _state.compiled is not None


def is_installed() -> bool:
    """Whether the extra is there. This does not import it."""
    try:
        return importlib.util.find_spec("numba") is not None
    except (ImportError, ValueError):
        return False


def _repays(seconds: float) -> bool:
    if _state.forced == "numpy" or seconds < _SECONDS_TO_LOAD:
        return False
    if not is_installed():
        _state.is_unavailable = True
        return False
    return seconds >= _SECONDS_TO_COMPILE or cache.is_filled()


def _load() -> Engine | None:
    """The compiled engine. Whatever is wrong with numba or its cache, NumPy can still do the work."""
    with _loading:
        if _state.compiled is None and not _state.is_unavailable:
            try:
                cache.remove_damaged_code()
                from xlplan.solver.general import compiled
                from xlplan.solver.general.compiled.trial import try_out

                try_out(compiled)
            except Exception as error:
                _state.is_unavailable, _state.fault = True, error
                if cache.is_filled():
                    cache.discard()
            else:
                _state.compiled = compiled
                cache.mark_filled()
    return _state.compiled


def _refuse() -> NoReturn:
    raise ImportError(
        f"The compiled search was asked for, but cannot be loaded: {_state.fault}"
    ) from _state.fault
