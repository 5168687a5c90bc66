"""Numbers, periods and lots in words."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from xlplan.model.problem import Problem, period_labels


@lru_cache(maxsize=2**14)  # a catalogue's tables repeat their figures
def number_text(value: float) -> str:
    """Without separators, since these stand in lists, and to four decimals unless that would hide it."""
    if 0 < abs(value) < 0.01:
        return f"{Decimal(f'{value:.4g}'):f}"  # never 3e-05
    return f"{value + 0.0:.4f}".rstrip("0").rstrip(".")


def gap_text(gap: float) -> str:
    """As a percentage that is rounded up, since it is a promise."""
    return f"{math.ceil(gap * 10_000) / 10_000:.2%}"


def percent_text(share: float) -> str:
    """Such as 95% or 97.5%, and with a second decimal only near 100%."""
    return f"{number_text(round(100 * share, 1 if share <= 0.999 else 2))}%"


def label_text(label: object) -> str:
    """A period's label, with a date as 2026-03-02."""
    if isinstance(label, datetime.datetime) and label.time() == datetime.time():
        return label.date().isoformat()
    if isinstance(label, float):
        return number_text(label)
    return str(label)


def period_name(problem: Problem, index: int) -> str:
    """`Period 3`, or `Period 3 (Mar)` if it has a label of its own. `index` counts from 0."""
    label = label_text(period_labels(problem)[index])
    if label == str(index + 1):
        return f"Period {label}"
    return f"Period {index + 1} ({label})"


def listed(words: Sequence[str], last_joint: str = "and") -> str:
    """`a, b and c`."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last_joint} {words[-1]}"
