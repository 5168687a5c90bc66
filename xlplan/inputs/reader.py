"""A workbook's cells to a `Reading`. Every door comes through here.

`locate` finds the tables and lists, whichever way they run, and turns them into records. `build` settles
what each label means, puts the records on one calendar, converts their units and makes a `Problem` of each
item. Whatever is not accounted for on the way becomes a doubt that names its cell.
"""

from __future__ import annotations

from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.cells import Workbook
from xlplan.inputs.messages import Messages, in_sheet_order, listed, to_settle
from xlplan.inputs.propose.calendar import CalendarBuilder
from xlplan.inputs.propose.contents import preview_of
from xlplan.inputs.propose.demand_columns import settle_columns
from xlplan.inputs.propose.leftovers import free_numbers
from xlplan.inputs.propose.naming import Naming
from xlplan.inputs.propose.other_sheets import account_for_sheets
from xlplan.inputs.propose.survey import Layout, Survey, label_entries
from xlplan.inputs.propose.user_labels import Entry, UserLabels
from xlplan.inputs.read.accounts import accounts, doubt_concealed
from xlplan.inputs.read.conversion import Converter, decimal_marks
from xlplan.inputs.read.items import build_items
from xlplan.inputs.read.problems import Shared
from xlplan.inputs.read.settings import Settings, calendar_settings
from xlplan.inputs.read.values import Values
from xlplan.inputs.read.what_ifs import WhatIfBuilder
from xlplan.inputs.reading import NO_OPTIONS, Fault, InputError, Preview, Reading, ReadOptions
from xlplan.inputs.records import Group, Source

_MOST_NOTES = 30
_MOST_ACCOUNTS = 400


def read(workbook: Workbook, options: ReadOptions = NO_OPTIONS) -> Reading:
    """Raises `InputError`, with every fault, unless at least one item can be solved."""
    messages = Messages()
    user_labels = labels_given(options, label_entries(workbook), messages)
    return interpret(Survey(workbook, user_labels, messages).layout(), options, messages)


def labels_given(options: ReadOptions, entries: list[Entry], messages: Messages) -> UserLabels:
    """Those of the options win over the `entries` of a sheet Labels."""
    user_labels = UserLabels([*(Entry(*pair) for pair in reversed(options.labels)), *entries])
    messages.faults += user_labels.faults
    return user_labels


def interpret(layout: Layout, options: ReadOptions, messages: Messages) -> Reading:
    """It leaves in `layout` only the sources that were read, and notes there what was overridden."""
    groups, sheets = layout.groups, [contents.sheet for contents in layout.read]
    naming = Naming(groups, messages)
    of_calendar = Values(
        [_calendar_settings_in(group) for group in groups if not group.shape.rule], Messages()
    )
    by_period = [group for group in groups if group.shape is fields.PERIODS_SHEET]
    calendar = CalendarBuilder(
        by_period, calendar_settings(of_calendar, options.period_length, messages), messages
    ).build()
    settle_columns(groups, calendar, naming, messages)
    values = Values(groups, messages)
    values.overridden += of_calendar.overridden
    sources = [source for group in groups for source in group.sources]
    spots = [
        record.spot for source in sources for record in source.records if isinstance(record.spot.cell, str)
    ]
    spots += [spot for question in layout.questions for spot in question.values]
    layout.marks = decimal_marks(spots, {sheet.name: sheet.usual_mark for sheet in sheets})
    layout.overridden += values.overridden
    converter = Converter(sources, calendar, layout.marks, messages)
    has_labels = all(group.has_periods for group in by_period if group.has_demand)
    shared = Shared(values, calendar, converter, messages, has_labels, naming.misnamed, layout.costs_sheet)
    items = build_items(groups, shared)

    settings = Settings(values, converter, messages)
    settings.check_version()
    converted = {source.field for source in sources if converter.conversions(source)}
    reading = Reading(
        tuple(replace(item, faults=in_sheet_order(item.faults)) for item in items),
        time_limit=settings.seconds(fields.TIME_LIMIT),
        total_time_limit=settings.seconds(fields.TOTAL_TIME_LIMIT),
        network=settings.network(len(calendar.labels)),
        what_ifs=WhatIfBuilder(converter, converted, messages).build(layout.questions),
    )
    if messages.faults or not any(item.problem for item in items):
        raise _refusal(layout, naming, messages, [fault for item in items for fault in item.faults])

    read_rows = list(accounts(groups, layout.questions, shared))
    _ask_for_returns(by_period, naming, messages)
    in_words = (source for source in sources if source.field in fields.GIVEN_IN_WORDS)
    for source in (*in_words, *(key for group in groups for key in group.keys)):
        converter.checks.check_without_units(source)
    converter.checks.check_unit_column([spot for group in groups for spot in group.units])
    converter.checks.check_remarks(layout.remarks, converter.length)
    currency = converter.checks.currency()
    doubt_concealed(sheets, groups, messages)
    account_for_sheets((contents.sheet for contents in layout.unread), groups, messages)
    doubts, length = messages.doubts(), converter.length
    in_question = naming.groups_in_question or groups
    return replace(
        reading,
        warnings=_at_most(_MOST_NOTES, messages.notes),
        doubts=doubts,
        read=tuple(read_rows[:_MOST_ACCOUNTS]),
        not_read=tuple(dict.fromkeys(messages.not_read))[:_MOST_ACCOUNTS],
        previews=tuple(group.preview for group in in_question if group.preview and doubts),
        currency=currency,
        period_length=length.unit.removeprefix("working ") if length and length.times == 1 else None,
    )


def _calendar_settings_in(group: Group) -> Group:
    return replace(group, sources=[each for each in group.sources if each.field in fields.CALENDAR_SETTINGS])


def _at_most(most: int, notes: list[str]) -> tuple[str, ...]:
    distinct = list(dict.fromkeys(notes))
    if len(distinct) > most:
        distinct[most:] = [f"There are {len(distinct) - most:,} more warnings."]
    return tuple(distinct)


def _ask_for_returns(by_period: list[Group], naming: Naming, messages: Messages) -> None:
    """Costs of remanufacturing, and nothing to remanufacture: the returns may have a name that we lack."""
    has_column = any(source.field is fields.RETURNS for group in by_period for source in group.sources)
    if fields.REMAN_SETUP not in naming.given or has_column or fields.OPENING_USED in naming.given:
        return
    message = "No column is headed Returns, so nothing is remanufactured."
    if unknown := [source for source in naming.unknown if len(source.records) > 1]:
        advice = to_settle(unknown[0].head.cell if len(unknown) == 1 else "Your label", "Returns")
        names = " or ".join(source.name for source in unknown[:10])
        messages.doubt(unknown[0].head, f"{message} If {names} holds them, {advice}.")
    else:
        messages.note(by_period[0].corner, message)


def _refusal(layout: Layout, naming: Naming, messages: Messages, of_items: list[Fault]) -> InputError:
    """Where something is missing, it also shows the labels that might be it."""
    previews: list[Preview | None] = [group.preview for group in layout.groups]
    unknown: list[Source] = list(naming.unknown)
    has_demand = any(group.has_demand for group in layout.groups)
    for contents in (*layout.read, *layout.unread):
        if not has_demand and contents.outline and contents.outline.candidates and not contents.has_costs():
            previews.insert(0, contents.outline.preview())
    for contents in layout.unread:
        named = [
            source for source in free_numbers(contents.sheet) if source.text and len(source.records) == 1
        ]
        unknown += named
        previews.append(preview_of(contents.sheet.name, named))
    faults = list(in_sheet_order([*messages.faults, *of_items]))
    if any(" is missing;" in fault.message for fault in faults):
        if unknown:
            names = listed((f"{source.name} ({source.head})" for source in unknown), most=20)
            advice = f"If one is what is missing, say so: {to_settle('Your label', fields.PRICE.label)}"
            faults.append(Fault(f"xlplan does not know {names}. {advice}, for example."))
        heads = {str(source.head) for source in unknown}
        faults += (doubt for doubt in messages.doubts() if doubt.place not in heads)  # they may explain it
    is_about_labels = unknown or not has_demand or any("--read" in fault.message for fault in faults)
    return InputError(faults, filter(None, previews) if is_about_labels else ())
