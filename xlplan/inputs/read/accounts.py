"""The map's entries for what was read."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import Ask, Messages, about_label
from xlplan.inputs.parse.numbers import Unreadable, as_name
from xlplan.inputs.propose.side_columns import SAMPLE
from xlplan.inputs.read.conversion import OfPrice
from xlplan.inputs.read.item_cells import Shared
from xlplan.inputs.records import Group, Question, Source
from xlplan.inputs.spots import Spot, extent
from xlplan.model.checks import denoise


def account_for(groups: list[Group], questions: list[Question], shared: Shared) -> None:
    overridden = set(shared.values.overridden)
    for group in sorted(groups, key=lambda group: not group.has_demand):
        for key in group.keys:
            _know(key, *_of_key(key, group, shared), shared.messages)
        for source in group.sources:
            is_overridden = len(source.records) == 1 and source.records[0].spot in overridden
            if source.is_filled and not is_overridden and source.field is not fields.VERSION:
                value, note = _value(source, shared), _conversion(source, shared)
                _know(
                    source,
                    value,
                    note or (f"of {group.shape.label}" if group.shape.rule else ""),
                    shared.messages,
                )
    for head, values in questions:
        ask = Ask((), "column", as_name(head.cell), fields.WHAT_IF_SHEET.label)
        shared.messages.know(ask, extent(values), ", ".join(as_name(value.cell) for value in values))


def _know(source: Source, value: float | str | None, note: str, messages: Messages) -> None:
    field = fields.SCRAP_RATE if source.is_scrap_rate else source.field or fields.PERIOD
    field = fields.RECEIVED if source.is_taken_off else field
    ask = about_label(source.head, field.label, IGNORE)._replace(words=source.text, note=note)
    if not source.text or source.head.cell is None:
        ask = ask._replace(keys=())
    sample = (record.spot.cell for record in islice(source.records, SAMPLE))
    messages.know(ask, source.cells, value, sample)


def _of_key(key: Source, group: Group, shared: Shared) -> tuple[str | None, str]:
    calendar, length = shared.calendar, shared.converter.length
    if key.field is fields.ITEM:
        return f"{len(group.items):,} different", ""
    if key.field is not fields.PERIOD or not group.has_demand or not calendar.labels:
        return None, ""
    steps = []
    if length:
        steps.append(f"a period is {'a ' * (length.times == 1)}{length}")
    if calendar.is_summed:
        steps.append("rows of one period added up")
    if calendar.filled:
        steps.append(f"no row, so no demand, in {calendar.filled:,}")
    if calendar.past:
        steps.append(f"a history, from which {len(calendar.labels):,} are forecast")
    labels = calendar.past or calendar.labels
    first, last = as_name(labels[0]), as_name(labels[-1])
    return f"{len(labels):,}, from {first} to {last}", "; ".join(steps)


def _distinct(source: Source) -> list[Spot]:
    return list({r.spot.cell: r.spot for r in source.records if r.spot.cell is not None}.values())


def _amounts(source: Source, shared: Shared) -> Iterator[float]:
    spots = [record.spot for record in source.records] if source.factors else _distinct(source)
    for spot in spots if source.field not in fields.GIVEN_IN_WORDS else ():
        with contextlib.suppress(Unreadable):
            yield shared.converter.amount(source, spot)


def _value(source: Source, shared: Shared) -> float | str:
    if source in shared.totals:
        return denoise(shared.totals[source])
    amounts = list(_amounts(source, shared))
    if not amounts:
        return ", ".join(as_name(spot.cell) for spot in _distinct(source)[:3])
    if len(set(amounts)) == 1 and not isinstance(amounts[0], OfPrice):
        return float(amounts[0])
    ends = dict.fromkeys((min(amounts), max(amounts)))
    return " to ".join(f"{end * 100:.4g}%" if isinstance(end, OfPrice) else f"{end:.10g}" for end in ends)


def _conversion(source: Source, shared: Shared) -> str:
    conversion = shared.converter.conversions(source)
    if source in shared.totals:
        return conversion and f"{conversion}; the total is after that"
    if source.field is fields.OPENING_FINISHED and min(_amounts(source, shared), default=0) < 0:
        return "a negative stock is owed in the first period"
    if conversion and len(spots := _distinct(source)) == 1:
        entered = spots[0].cell
        return (
            f"{f'{entered * 100:.6g}%' if isinstance(entered, Percent) else as_name(entered)}: {conversion}"
        )
    return conversion
