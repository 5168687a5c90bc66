"""When Python looks for garbage."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_rarely() -> None:
    """For xlplan's own processes. Nearly all that a solve makes lives until it ends."""
    gc.set_threshold(500_000)


@contextmanager
def not_collecting() -> Iterator[None]:
    """For work that makes a million objects and next to no garbage, as the result sheets do."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
