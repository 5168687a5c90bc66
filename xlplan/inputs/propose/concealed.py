"""Hidden and struck-out cells are read like any others, unless the user says to leave them out."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from xlplan.inputs import fields
from xlplan.inputs.cells import Concealed
from xlplan.inputs.map import AS_READ, IGNORE
from xlplan.inputs.messages import HIGH, Ask, Messages, check
from xlplan.inputs.parse.numbers import quoted
from xlplan.inputs.parse.units import counts_items
from xlplan.inputs.propose.marks import area_named
from xlplan.inputs.propose.states import has_a_reservation
from xlplan.inputs.records import BEFORE, Group, Record, Source
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import extent


def _is_hidden(record: Record, source: Source, group: Group, concealed: Concealed) -> bool:
    return record.spot.row in concealed.rows or record.spot.column in concealed.columns


def _is_struck(record: Record, source: Source, group: Group, concealed: Concealed) -> bool:
    marks = (record.spot, source.head, record.when and record.when.spot, group.items.get(record.item))
    return any(mark and (mark.row, mark.column) in concealed.struck for mark in marks)


_TESTS: dict[str, Callable[[Record, Source, Group, Concealed], bool]] = {
    "hidden": _is_hidden,
    "struck out": _is_struck,
}


def _found(
    sheets: list[SheetCells], groups: list[Group]
) -> Iterator[tuple[Group, Source, str, list[Record], Ask]]:
    by_name = {sheet.name: sheet.concealed for sheet in sheets if sheet.concealed != Concealed()}
    for group in (group for group in groups if group.corner.sheet in by_name):
        for source in _filled(group):
            for state, test in _TESTS.items():
                filled = (record for record in source.records if record.spot.cell is not None)
                if records := [r for r in filled if test(r, source, group, by_name[group.corner.sheet])]:
                    cells = extent(record.spot for record in records)
                    yield (
                        group,
                        source,
                        state,
                        records,
                        check(f"{state.capitalize()} cells", cells, AS_READ, IGNORE, stake=HIGH),
                    )


def _filled(group: Group) -> list[Source]:
    return [source for source in group.sources if source.is_filled and source.field is not fields.VERSION]


def leave_out_concealed(sheets: list[SheetCells], groups: list[Group], messages: Messages) -> None:
    for group, source, _, records, ask in list(_found(sheets, groups)):
        if (ask := messages.answered(ask)).taken_as == IGNORE:
            messages.know(ask._replace(words=source.text, note=ask.keys[-1]), extent(r.spot for r in records))
            source.leave_out(set(records))
            group.has_rows_left_out = True


def doubt_concealed(sheets: list[SheetCells], groups: list[Group], messages: Messages) -> None:
    """But for history, which is often hidden."""
    hidden = {sheet.name for sheet in sheets if sheet.is_hidden}
    for group in (group for group in groups if group.corner.sheet in hidden and _filled(group)):
        name = group.corner.sheet
        advice = f'To leave it out, say --read "{name}=ignore"; or else unhide it, or confirm this.'
        message = f"The sheet {quoted(name)} is hidden, and was read."
        messages.doubt(group.corner, message, check("Hidden sheet", name, stake=HIGH), advice=advice)
    for sheet in sheets:
        _doubt_comments(sheet, messages)
    for _, source, state, records, ask in _found(sheets, groups):
        if spots := [record.spot for record in records if not _plays_no_part(record)]:
            lead, where = (
                f"Cells that are {state} were read like any others:",
                f"{source.name} in {extent(spots)}",
            )
            messages.doubt_each(spots[0], lead, where, "For past periods, set First period.", ask)


def _plays_no_part(record: Record) -> bool:
    """It is before the first period, and nothing is forecast from it."""
    return record.when is not None and record.when.index == BEFORE and record.when.past is None


def _doubt_comments(sheet: SheetCells, messages: Messages) -> None:
    """On cells of the input, such as "Cancelled, will not come"."""
    for address, text in sheet.concealed.comments:
        area = area_named(f"{address}:{address}")
        if area and sheet.is_claimed(area.top, area.left) and (has_a_reservation(text) or counts_items(text)):
            spot = sheet.views[0].spot(area.top, area.left)
            advice = f'To leave a row out, say --read "{sheet.name}!{area.top + 1}:{area.top + 1}=ignore".'
            lead, ask = "Cells were read whatever their comments say:", check("Comment", text, stake=HIGH)
            messages.doubt_each(spot, lead, f"{quoted(text)} ({spot})", advice, ask)
