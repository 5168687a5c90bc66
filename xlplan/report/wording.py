"""Amounts and counts in sentences."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence

from xlplan.model.notation import label_text, listed, number_text

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def amount(value: float) -> str:
    if value % 1 == 0:
        return f"{value:,.0f}"
    if abs(value) >= 0.1:
        return f"{value:,.2f}"
    return number_text(float(f"{value:.3g}"))


def money(value: float, currency: str | None) -> str:
    """€1,200 with a symbol, and 1,200 USD with a code or a word."""
    if not currency:
        return amount(value)
    if currency[-1].isalpha() or currency[-1] == ".":
        return f"{amount(value)} {currency}"
    return f"{currency}{amount(value)}"


def period_words(label: object) -> str:
    """Such as "period 3", "the period of 4 Jan 2027" or "March"."""
    if isinstance(label, datetime.date):
        return f"the period of {label.day} {_MONTHS[label.month - 1]} {label.year}"
    if isinstance(label, int | float):
        return f"period {label_text(label)}"
    return label_text(label)


def day_words(label: object) -> str:
    """Such as "on 4 Jan 2027" or "in period 3"."""
    if isinstance(label, datetime.date):
        return f"on {label.day} {_MONTHS[label.month - 1]} {label.year}"
    return f"in {period_words(label)}"


def period_span(labels: Sequence[object], first: int, last: int) -> str:
    """As short as a table needs it: "periods 3 to 5", "4 Jan to 18 Jan" or "March"."""
    ends = [labels[first]] if first == last else [labels[first], labels[last]]
    words = []
    for label in ends:
        if not isinstance(label, datetime.date):
            words.append(label_text(label))
        elif all(isinstance(each, datetime.date) and each.day == 1 for each in labels[:2]):
            words.append(f"{_MONTHS[label.month - 1]} {label.year}")
        else:
            words.append(f"{label.day} {_MONTHS[label.month - 1]}")
    noun = ("period " if first == last else "periods ") if isinstance(ends[0], int | float) else ""
    return noun + " to ".join(words)


def nearness(gap: float) -> str:
    """Such as "within 0.02% of the best possible". It is rounded up, so that it stays true."""
    decimals = 1 if gap >= 0.01 else max(2, -math.floor(math.log10(max(100 * gap, 1e-6))))
    percent = math.ceil(round(100 * gap * 10**decimals, 6)) / 10**decimals
    return f"within {f'{percent:.{decimals}f}'.rstrip('0').rstrip('.')}% of the best possible"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


def first_few(names: Sequence[str], most: int = 4) -> str:
    """Such as "A, B, C, D and 16 more"."""
    shown = [shortened(name, 30) for name in names[:most]]
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return listed(shown)


def sentences(*parts: str | None) -> str:
    """The parts that are there, as one paragraph."""
    return " ".join(part for part in parts if part)
