"""The calendar of labels that show no order, such as Spring and Summer: each row is a period."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from xlplan.inputs.cells import Cell, Padded
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.inputs.messages import (
    Messages,
    check,
)
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.propose.timeline import Run
from xlplan.inputs.records import BEFORE, When, code
from xlplan.inputs.spots import Spot

Key = tuple[str | None, int]  # a label, and how often it has come before


def in_row_order(
    runs: list[Run], whens: list[When], first: Spot | None, messages: Messages
) -> tuple[list[Cell], Callable[[Cell], int | None]]:
    """The periods' labels, and the index of a label. It sets that of all `whens`, of the `runs` or not."""
    keys: dict[When, Key] = {}
    labels = _in_order(runs, keys, messages)
    order, start = list(labels), 0
    if first and (code(first.cell), 0) in labels:
        start = order.index((code(first.cell), 0))
    elif first and labels:
        messages.fault(first, f"First period is {quoted(first.cell)}, which is not among the periods.")
    indexes = {key: at - start if at >= start else BEFORE for at, key in enumerate(order)}
    for when in whens:
        when.index = indexes.get(keys.get(when, (code(when.label), 0)))
    return [plain_label(labels[key]) for key in order[start:]], lambda label: indexes.get((code(label), 0))


def _in_order(runs: list[Run], keys: dict[When, Key], messages: Messages) -> dict[Key, Cell]:
    """Each period's label. It fills `keys` for the rows of the `runs`."""
    order: list[Key] = []
    labels: dict[Key, Cell] = {}
    for run in sorted(runs, key=len, reverse=True):
        seen: Counter[str | None] = Counter()
        at, previous = 0, run[0]
        for when in run:
            key = keys[when] = code(when.label), seen[code(when.label)]
            seen[key[0]] += 1
            if key[1]:
                lead = "Each row was planned as a period of its own, though this label comes again:"
                messages.doubt_each(
                    when.spot,
                    lead,
                    quoted(when.label),
                    "Give each period a date or a number.",
                    check("Label that comes again", when.label),
                )
            if key not in labels:
                labels[key] = when.label
                order.insert(at, key)
            elif order[at : at + 1] != [key] and order.index(key) < at:
                messages.fault(
                    when.spot,
                    f"{quoted(when.label)} comes after {quoted(previous.label)} here, but before it for "
                    "another item; put the periods in order, or give them as numbers or dates.",
                )
                return {}
            if len(order) > MAX_PERIODS:
                messages.fault(when.spot, f"There are over {MAX_PERIODS:,} periods; use longer ones.")
                return {}
            at, previous = order.index(key, at) + 1, when
    return {key: labels[key] for key in order}


def plain_label(label: Cell) -> Cell:
    """A label as either door would give it."""
    if isinstance(label, Padded | bool):
        return as_name(label)
    if isinstance(label, str | int | float) and re.fullmatch(r"0|[1-9][0-9]{0,14}", as_name(label)):
        return int(as_name(label))
    if isinstance(label, str):
        return as_name(label)
    return float(label) if isinstance(label, float) else label
