"""Columns of a table of demand that do not mean what a column of Periods usually does."""

from __future__ import annotations

from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.fields import Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    about_label,
    check,
    to_settle,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import quoted
from xlplan.inputs.propose.naming import Naming
from xlplan.inputs.records import Group, Source
from xlplan.inputs.spots import listed


def settle_columns(groups: list[Group], is_summed: bool, naming: Naming, messages: Messages) -> None:
    filled = (source for group in groups for source in group.sources if source.is_filled)
    elsewhere = {source.field: source for source in filled if not source.records[0].when}
    for group in (group for group in groups if group.has_demand):
        _spread_first_row(
            [source for source in _series(group) if source.field not in elsewhere], group, messages
        )
        for source in _series(group):
            if not source.is_users_word:
                _doubt_column(source, elsewhere.get(source.field), group, is_summed, naming, messages)
        if not group.has_periods:
            _doubt_counted_rows(group, naming, messages)


def _series(group: Group) -> list[Source]:
    by_period = (source for source in group.sources if source.is_filled and source.records[0].when)
    return [source for source in by_period if source.field and source.field.kind is Kind.SERIES]


def _doubt_counted_rows(group: Group, naming: Naming, messages: Messages) -> None:
    """Another column may be the period."""
    unknown = [s.head for s in naming.unknown if s.head.sheet == group.corner.sheet and len(s.records) > 1]
    if not (group.items or group.dividers or unknown):
        return
    likely = next((head for head in group.dividers + unknown if head.cell is not None), None)
    advice = f"If {quoted(likely.cell)} is the period" if likely else "To name the column"
    message = (
        f"No column is headed Period, so each row was taken as the next period. {advice}, "
        f"{to_settle(likely.cell if likely else 'Your label', 'Period')}."
    )
    messages.doubt(likely or group.corner, message, check("Rows as periods", stake=HIGH + 1))


def _spread_first_row(series: list[Source], group: Group, messages: Messages) -> None:
    """Costs that are typed once, in the first row of their columns, hold for every period."""

    def is_typed_once(source: Source) -> bool:
        runs = source.by_item.values()
        is_only_first = all(record.spot.cell is None for run in runs for record in run[1:])
        return is_only_first and any(len(run) > 1 for run in runs) and source.field not in fields.FIRM_LOTS

    once = [source for source in series if is_typed_once(source)]
    # Unless a required cost is among them, they may well be meant for the first period alone.
    if not any(source.field in fields.REQUIRED_COSTS for source in once):
        return
    for source in once:
        firsts = [run[0]._replace(when=None) for run in source.by_item.values()]
        group.sources[group.sources.index(source)] = replace(source, records=firsts)
    names = listed(source.name for source in once)
    messages.note(once[0].head, f"The first period's {names} were taken for every period.")


def _doubt_column(
    source: Source,
    shared: Source | None,
    group: Group,
    is_summed: bool,
    naming: Naming,
    messages: Messages,
) -> None:
    """A column Price could as well hold selling prices, and on order lines it nearly always does."""
    field = source.field or fields.ITEM
    ask = about_label(source.head, field.label, IGNORE, stake=HIGH)
    if is_summed and field is fields.PRICE and shared:
        group.sources.remove(source)
        reason = f"it may be what customers pay, and {shared.head} gives the Unit price"
        naming.pass_over(source, reason, field.label)
    elif is_summed and _differs_within_a_period(source):
        group.sources.remove(source)
        naming.pass_over(
            source, f"it differs from line to line, and a period has one {field.label}", field.label
        )
    elif is_summed and (field is fields.PRICE or field in fields.CAPACITIES):
        message = f"{source.name} was read as the {field.label} of a whole period, though rows were added up."
        messages.doubt(source.head, message, ask)
    elif shared and not labels.is_own_label(source.text, field):
        message = f"{source.name} was read as {field.label}, in place of {shared.cells}."
        messages.doubt(source.head, message, ask)


def _differs_within_a_period(source: Source) -> bool:
    first: dict[object, object] = {}
    filled = (record for record in source.records if record.when and record.spot.cell is not None)
    return any(
        first.setdefault((r.item, r.when and r.when.index), r.spot.cell) != r.spot.cell for r in filled
    )
