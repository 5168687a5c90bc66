"""Whether the rows are a history to forecast from, and where that history ends."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Callable

from xlplan.inputs import fields
from xlplan.inputs.messages import Messages
from xlplan.inputs.propose.calendar import Fit
from xlplan.inputs.records import Group, When

_LIKE_A_HISTORY = 12  # periods
_USUAL_SHARE = 0.9  # of the periods have a line as near to their edge as a whole one has


def today() -> datetime.date:
    return datetime.date.today()


def note_if_past(groups: list[Group], first_days: list[datetime.date], messages: Messages) -> None:
    """It is only a warning: what a reading means must not depend on the day on which it is made."""
    if len(first_days) < _LIKE_A_HISTORY or first_days[-1] + (first_days[-1] - first_days[-2]) > today():
        return
    demand = (source for group in groups for source in group.sources if source.field is fields.DEMAND)
    if source := next((each for each in demand if each.text != fields.DEMAND.label), None):
        messages.note(
            source.head,
            "All these periods are over, and were planned as if they were to come. If this is a history, "
            f"put {fields.FORECAST_PERIODS.label} on Costs, or use --forecast N, to plan N periods ahead.",
        )


def with_demand(groups: list[Group]) -> set[When]:
    """Later rows may be there for other things, such as a receipt or a closed week."""
    sources = (source for group in groups for source in group.sources if source.field is fields.DEMAND)
    return {r.when for source in sources for r in source.records if r.when and r.spot.cell is not None}


def whole_periods(fit: Fit, whens: set[When]) -> tuple[int, int]:
    """The keys of the first and the last period that the history covers in full.

    An export that was made on a Tuesday has two days of its last week, which would look like a slump.
    """
    buckets, days = fit.buckets, defaultdict(list)
    for position in {buckets.line.position(when) for when in whens} - {None}:
        days[buckets.key(position or 0)].append(position or 0)
    keys = sorted(days) or fit.keys
    first, last = keys[0], keys[-1]
    if not buckets.is_loose or len(keys) < 3:
        return first, last

    def is_cut(key: int, margin: Callable[[int], int]) -> bool:
        margins = sorted(map(margin, keys[1:-1]))
        return margin(key) > margins[int(_USUAL_SHARE * len(margins))]

    starts_late = is_cut(first, lambda key: min(days[key]) - (buckets.first_day(key) or 0))
    ends_early = is_cut(last, lambda key: (buckets.first_day(key + 1) or 0) - max(days[key]))
    return first + starts_late, last - ends_early
