"""Items that may be no items: totals, versions of one plan, and second spellings."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import HIGH, Messages, about_label, check
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.records import Source
from xlplan.inputs.spots import Spot

_SCENARIO = re.compile(
    r"(?i)(?:(?:low|mid|high|base|best|worst|optimistic|pessimistic|likely|actuals?|budget|plan|target|case|"
    r"scenario(?: \w)?|(?:last|this|next) year)\W*)+"
)
_MOST_PARTS = 200  # of a subtotal
_NOISE = 1e-6


def doubt(
    names: dict[str | None, Spot], demands: list[list[float]], sources: list[Source], messages: Messages
) -> None:
    """`demands` are those of the items, in the order of `names`."""
    spots = list(names.values())
    if len(spots) < 2:
        return
    found = (
        ("An item whose demand is the sum of others was planned too:", [spots[at] for at in _sums(demands)]),
        (
            "These were planned as items, though they sound like versions of one plan:",
            [spot for spot in spots if _SCENARIO.fullmatch(as_name(spot.cell))],
        ),
    )
    for lead, odd in found:
        for name in odd:
            messages.doubt_each(
                name, lead, quoted(name.cell), "", about_label(name, "Item", IGNORE, stake=HIGH)
            )
    for one, other in _two_spellings(names, sources):
        subject = f"{quoted(names[one].cell)} and {quoted(names[other].cell)}"
        lead, ask = "These were planned as different items:", check("Different items", subject)
        messages.doubt_each(names[other], lead, subject, "If not, write them alike.", ask)


def _sums(demands: list[list[float]]) -> Iterator[int]:
    """Those that are the sum of all others, of those just before them, or of those just after them."""
    totals = [sum(demand) for demand in demands]
    everything = sum(totals)
    for at, total in enumerate(totals if len(demands[0]) > 1 else ()):  # in one period, it is chance
        runs = [_run(totals, at, -1), _run(totals, at, 1)]
        if abs(2 * total - everything) < _NOISE:
            runs.append([other for other in range(len(totals)) if other != at])
        if any(_adds_up(demands[at], [demands[each] for each in run if totals[each]]) for run in runs):
            yield at


def _run(totals: list[float], at: int, step: int) -> list[int]:
    """The neighbours on one side whose totals add up to this one's, if there are such."""
    run: list[int] = []
    so_far, other = 0.0, at + step
    while 0 <= other < len(totals) and so_far < totals[at] - _NOISE and len(run) < _MOST_PARTS:
        run.append(other)
        so_far, other = so_far + totals[other], other + step
    return run if abs(so_far - totals[at]) < _NOISE else []


def _adds_up(whole: list[float], parts: list[list[float]]) -> bool:
    return len(parts) > 1 and all(
        abs(own - sum(rest)) < _NOISE for own, *rest in zip(whole, *parts, strict=True)
    )


def _two_spellings(
    names: Iterable[str | None], sources: list[Source]
) -> Iterator[tuple[str | None, str | None]]:
    """They show as two items that never have a row in the same period."""
    alike = defaultdict(list)
    for key in names:
        alike[loosely(key)].append(key)
    for one, other, *_ in (keys for keys in alike.values() if len(keys) > 1):
        if not _periods(one, sources) & _periods(other, sources):
            yield one, other


def _periods(item: str | None, sources: list[Source]) -> set[int | None]:
    return {r.when.index for source in sources for r in source.by_item.get(item, ()) if r.when}


def loosely(key: str | None) -> str:
    """The same for 007 and 7, and for P-1 and P1."""
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", key or "")
