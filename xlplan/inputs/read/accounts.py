"""The rows of the sheet What was read, and the doubts about input that the user cannot see."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.messages import Messages, Spot, extent, to_settle
from xlplan.inputs.parse.numbers import Unreadable, as_name, quoted
from xlplan.inputs.propose.sheet_cells import SheetCells
from xlplan.inputs.read.conversion import OfPrice
from xlplan.inputs.read.problems import Shared
from xlplan.inputs.reading import Account
from xlplan.inputs.records import HISTORY, Group, Question, Source
from xlplan.model.checks import denoise


def accounts(groups: list[Group], questions: list[Question], shared: Shared) -> Iterator[Account]:
    overridden = set(shared.values.overridden)
    for group in sorted(groups, key=lambda group: not group.has_demand):
        for key in group.keys:
            yield _key_account(key, group, shared)
        for source in group.sources:
            is_read = source.is_filled and not (
                len(source.records) == 1 and source.records[0].spot in overridden
            )
            if is_read and source.field and source.field is not fields.VERSION:
                yield _account(source, group, shared)
        history = [r.spot for s in group.sources for r in s.records if r.when and r.when.index == HISTORY]
        if history:
            shared.messages.not_read.append(Account("Before the First period", extent(history), "History"))
    for head, values in questions:
        tried = ", ".join(as_name(value.cell) for value in values)
        yield Account(as_name(head.cell), extent(values), fields.WHAT_IF_SHEET.label, tried)


def _key_account(key: Source, group: Group, shared: Shared) -> Account:
    field, labels = key.field or fields.PERIOD, shared.calendar.labels
    if field is fields.ITEM:
        return Account(key.text, key.cells, field.label, f"{len(group.items):,} different")
    if field is not fields.PERIOD or not group.has_demand:
        return Account(key.text, key.cells, field.label)
    length, filled = shared.converter.length, shared.calendar.filled
    steps = []
    if length:
        steps.append(f"a period is {'a ' * (length.times == 1)}{length}")
    if shared.calendar.is_summed:
        steps.append("rows of one period added up")
    if filled:
        steps.append(f"no row, so no demand, in {filled:,}")
    value = f"{len(labels):,}, from {as_name(labels[0])} to {as_name(labels[-1])}"
    return Account(key.text, key.cells, field.label, value, "; ".join(steps) or None)


def _account(source: Source, group: Group, shared: Shared) -> Account:
    field = source.field or fields.ITEM
    label = field.label
    if group.shape.rule:
        label = f"{group.shape.label}: {label}"
    conversion = shared.converter.conversions(source)
    if source in shared.totals:
        conversion = conversion and f"{conversion}; the total is after that"
        return Account(source.text, source.cells, label, denoise(shared.totals[source]), conversion or None)
    spots = list(
        {record.spot.cell: record.spot for record in source.records if record.spot.cell is not None}.values()
    )
    amounts = []
    for spot in spots if field not in fields.GIVEN_IN_WORDS else ():
        with contextlib.suppress(Unreadable):
            amounts.append(shared.converter.amount(source, spot))
    value: float | str = ", ".join(as_name(spot.cell) for spot in spots[:3])
    if len(set(amounts)) == 1 and not isinstance(amounts[0], OfPrice):
        value = float(amounts[0])
    elif amounts:
        ends = dict.fromkeys((min(amounts), max(amounts)))
        value = " to ".join(
            f"{end * 100:.4g}%" if isinstance(end, OfPrice) else f"{end:.10g}" for end in ends
        )
    if conversion and len(spots) == 1:
        entered = spots[0].cell
        conversion = (
            f"{f'{entered * 100:.6g}%' if isinstance(entered, Percent) else as_name(entered)}: {conversion}"
        )
    if field is fields.OPENING_FINISHED and amounts and min(amounts) < 0:
        conversion = "a negative stock is owed in the first period"
    return Account(source.text, source.cells, label, value, conversion or None)


def doubt_concealed(sheets: list[SheetCells], groups: list[Group], messages: Messages) -> None:
    """Hidden and struck-out cells are read like any others, which their owner may not expect."""
    by_name = {sheet.name: sheet for sheet in sheets}
    for group in groups:
        sheet = by_name[group.corner.sheet]
        hidden, struck = sheet.concealed, sheet.concealed.struck
        sources = [s for s in group.sources if s.is_filled and s.field is not fields.VERSION]
        if sheet.is_hidden and sources:
            advice = f"Unhide it or, to leave it out, {to_settle(sheet.name, 'ignore')}."
            messages.doubt(group.corner, f"The sheet {quoted(sheet.name)} is hidden, and was read. {advice}")
        for source in sources if hidden.rows or hidden.columns or struck else ():
            records = [
                r
                for r in source.records
                if r.spot.cell is not None and not (r.when and r.when.index == HISTORY)
            ]
            unseen = [r.spot for r in records if r.spot.row in hidden.rows or r.spot.column in hidden.columns]
            crossed: list[Spot] = []
            for record in records:
                marks = (
                    record.spot,
                    source.head,
                    record.when and record.when.spot,
                    group.items.get(record.item),
                )
                crossed += [record.spot] * any(mark and (mark.row, mark.column) in struck for mark in marks)
            for state, spots, undo in (("hidden", unseen, "Unhide"), ("struck out", crossed, "Restore")):
                if spots:
                    lead = f"Cells that are {state} were read like any others:"
                    advice = (
                        f"{undo} those that count, and delete the rest. For past periods, set First period."
                    )
                    messages.doubt_each(spots[0], lead, f"{source.name} in {extent(spots)}", advice)
