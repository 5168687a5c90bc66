"""Show what xlplan does, for `--verbose`. A program sets up the logger `xlplan` as it likes."""

from __future__ import annotations

import logging

_logger = logging.getLogger("xlplan")


def show(level: int) -> None:
    """Write the records from this level up to standard error. A level of 0 changes nothing."""
    if not level:
        return
    handler = logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s.%(msecs)03d %(process)d %(message)s", "%H:%M:%S"))
    _logger.handlers = [handler]
    _logger.setLevel(level)


def level() -> int:
    """What a worker process should `show`."""
    return _logger.level
