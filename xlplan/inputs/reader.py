"""A workbook's cells to a `Reading`. Every door comes through here.

`propose` does the guessing: where the tables are, what each column means, which rows count and what the
calendar is. Each guess is an entry of the map, and a doubt until the user confirms it. `read` follows what
was proposed, and makes a `Problem` of each item.
"""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.answers import Answer, Answers, Origin, labels_sheet_answers
from xlplan.inputs.cells import Workbook
from xlplan.inputs.forecasts import Forecasts
from xlplan.inputs.form import SHEET, Form, Rows, read_form, under_its_new_name
from xlplan.inputs.map import IGNORE, PERIOD_LENGTHS
from xlplan.inputs.messages import HIGH, Messages, about_label, check, in_sheet_order, to_settle
from xlplan.inputs.previous import Solved
from xlplan.inputs.propose import reservations
from xlplan.inputs.propose.calendar import propose_calendar
from xlplan.inputs.propose.concealed import doubt_concealed, leave_out_concealed
from xlplan.inputs.propose.demand_columns import settle_columns
from xlplan.inputs.propose.history import note_if_past
from xlplan.inputs.propose.leftovers import free_numbers
from xlplan.inputs.propose.naming import Naming
from xlplan.inputs.propose.other_sheets import account_for_sheets
from xlplan.inputs.propose.survey import FURTHER_TABLE, Layout, Survey
from xlplan.inputs.propose.units import decimal_marks, settle_units
from xlplan.inputs.read.accounts import account_for
from xlplan.inputs.read.calendar import lay_out
from xlplan.inputs.read.conversion import Converter
from xlplan.inputs.read.flows import ItemFlows
from xlplan.inputs.read.item_cells import Shared
from xlplan.inputs.read.items import build_items, item_flows
from xlplan.inputs.read.settings import Settings, calendar_settings
from xlplan.inputs.read.shipping import check_shipping, give_to_suppliers
from xlplan.inputs.read.values import Values
from xlplan.inputs.read.weekly import count_repairs, follow_previous, settle_booking
from xlplan.inputs.read.what_ifs import WhatIfBuilder
from xlplan.inputs.reading import NO_OPTIONS, Fault, InputError, Quantities, Reading, ReadOptions
from xlplan.inputs.records import Group, Source
from xlplan.inputs.spots import Spot, listed
from xlplan.model.diagnostic import Diagnostic

_MOST_NOTES = 30
_IS_NO_COUNT = re.compile(r"(?i)value|amount|price|cost|wert|preis|margin|\bid\b|weight|%")


def read(
    workbook: Workbook,
    options: ReadOptions = NO_OPTIONS,
    form: Form | None = None,
    previous: Solved | None = None,
) -> Reading:
    """Raises `InputError`, with every fault, unless at least one item can be solved.

    `form` is the workbook's own What was read, and `previous` its own plan.
    """
    sheets = {name: workbook.rows(name) for name in workbook.sheet_names()}
    forms = {Origin.FORM: form or form_among(workbook)}
    messages = begin(options, labels_sheet_answers(workbook), forms, sheets)
    return interpret(Survey(workbook, messages).layout(), options, messages, previous)


def form_among(workbook: Workbook) -> Form:
    """A program that saves in another format may drop the mark that makes the sheet ours."""
    return read_form(workbook.rows(SHEET)) if SHEET in workbook.sheet_names() else Form()


def begin(
    options: ReadOptions,
    on_labels: Iterable[Answer],
    forms: Mapping[Origin, Form],
    sheets: Mapping[str, Rows],
) -> Messages:
    """With all the user's answers. `sheets` gives the rows of each, which are fetched only if needed."""
    answers = [Answer(*pair) for pair in reversed(options.labels)]
    if options.period_length in PERIOD_LENGTHS:  # so that it is kept like any other answer
        answers.insert(0, Answer(fields.PERIOD_LENGTH.label, str(options.period_length)))
    if options.forecast is not None:
        answers.insert(0, Answer(fields.FORECAST_PERIODS.label, str(options.forecast)))
    lost: list[str] = []
    settled: set[str] = set()
    for origin, form in forms.items():
        names = form.renamed(sheets)
        answers += (each._replace(key=under_its_new_name(each.key, names)) for each in form.answers(origin))
        settled |= {under_its_new_name(line.key, names) for line in form.lines if line.standing != "guessed"}
        further = (
            line.key.removeprefix(f"{FURTHER_TABLE}: ") for line in form.lines if _is_further(line.key)
        )
        lost += (name for name in further if names.get(name, name) not in sheets)
    messages = Messages(Answers([*answers, *on_labels], sheets, settled))
    messages.answers.overrides = ChainMap(*(dict(form.overrides or {}) for form in forms.values()))
    for name in lost:
        message = (
            f'The earlier plan also used the file "{name}". Give it again with --with, or this plan '
            f"is without it."
        )
        messages.doubt(Spot("", -1, 0, None), message, check(FURTHER_TABLE, name, IGNORE, stake=HIGH + 2))
    return messages


def _is_further(key: str) -> bool:
    return key.startswith(f"{FURTHER_TABLE}: ")


def interpret(
    layout: Layout, options: ReadOptions, messages: Messages, previous: Solved | None = None
) -> Reading:
    """It leaves in `layout` only the sources that were read, and notes there what was overridden."""
    give_to_suppliers(layout.groups, messages)
    groups, naming = layout.groups, Naming(layout.groups, messages)
    shared = _shared(layout, naming, options)
    flows = item_flows(groups, shared)
    forecasts = _forecasts(flows, shared)
    _check_that_there_is_demand(layout, flows.values(), shared)
    items = count_repairs(settle_booking(build_items(flows, groups), shared), messages)
    check_shipping(items, groups, messages)
    items = follow_previous(items, previous, messages)
    converter, settings = shared.converter, Settings(shared.values, shared.converter, messages)
    settings.check_version()
    converted = {s.field for group in groups for s in group.sources if converter.conversions(s)}
    reading = Reading(
        tuple(items),
        time_limit=settings.seconds(fields.TIME_LIMIT),
        total_time_limit=settings.seconds(fields.TOTAL_TIME_LIMIT),
        network=settings.network(len(shared.calendar.labels)),
        what_ifs=WhatIfBuilder(converter, converted, messages).build(layout.questions),
    )
    account_for(groups, layout.questions, shared)
    _check_the_rest(layout, naming, converter, messages)
    reservations.doubt_names(groups, messages)
    for start in shared.calendar.first_days[:1]:
        reservations.doubt_old_stock(groups, layout.remarks, start, messages)
    currency, length = converter.checks.currency(), converter.length
    if messages.faults or all(item.faults or (options.needs_costs and not item.problem) for item in items):
        raise _refusal(layout, naming, messages, [fault for item in items for fault in item.faults])
    the_map, doubts = messages.conclude(options.accept)
    return replace(
        reading,
        warnings=_at_most(_MOST_NOTES, messages.notes),
        doubts=doubts,
        map=the_map,
        forecasts=forecasts,
        currency=currency,
        period_length=length.unit.removeprefix("working ") if length and length.times == 1 else None,
        periods=tuple(shared.calendar.labels),
        quantities=()
        if options.needs_costs
        else tuple(Quantities(each.demand, each.series(fields.RETURNS)) for each in flows.values()),
    )


def _forecasts(flows: dict[str | None, ItemFlows], shared: Shared) -> Forecasts | None:
    if not shared.calendar.past:
        return None
    from xlplan.inputs.read.history import forecast_items  # it imports NumPy, which takes time

    return forecast_items(flows, shared)


def _shared(layout: Layout, naming: Naming, options: ReadOptions) -> Shared:
    """The calendar and the units, which hold for all items."""
    groups, messages = layout.groups, naming.messages
    leave_out_concealed([contents.sheet for contents in layout.read], groups, messages)
    of_calendar = Values(
        [_calendar_settings_in(group) for group in groups if not group.shape.rule], Messages()
    )
    messages.faults += of_calendar.item_faults[None]
    by_period = [group for group in groups if group.shape is fields.PERIODS_SHEET]
    demand = [group for group in by_period if group.has_demand]
    proposed = propose_calendar(
        demand, calendar_settings(of_calendar, options.period_length, messages), messages
    )
    calendar = lay_out(proposed, by_period, messages)
    settle_columns(groups, calendar.is_summed, naming, messages)
    if not calendar.past:
        note_if_past(demand, calendar.first_days, messages)
    sources = [source for group in groups for source in group.sources]
    settle_units(sources, proposed.are_dated_lines, messages)
    values = Values(groups, messages)
    layout.overridden += [*values.overridden, *of_calendar.overridden]
    values.overridden += of_calendar.overridden
    layout.marks = decimal_marks(_texts(layout), [contents.sheet for contents in layout.read], messages)
    converter = Converter(sources, calendar, layout.marks, messages)
    excused = naming.misnamed if options.needs_costs else fields.BY_KEY.values()
    has_labels = bool(calendar.past) or all(group.has_periods for group in demand)
    return Shared(values, calendar, converter, messages, has_labels, excused, layout.costs_sheet)


def _check_that_there_is_demand(layout: Layout, flows: Collection[ItemFlows], shared: Shared) -> None:
    """Whatever has led to it, a plan that buys nothing must not pass for an answer."""
    messages = shared.messages
    if messages.faults or any(item.cells.faults or any(item.demand) for item in flows):
        return
    table = next((group for group in layout.groups if group.shape is fields.PERIODS_SHEET), layout.groups[0])
    if not shared.calendar.labels:
        messages.fault(
            table.corner, f"No row here was read as demand. To name it, {to_settle('Your label', 'Demand')}."
        )
    elif table.has_rows_left_out:
        messages.fault(table.corner, "No demand is left once the rows that do not count are left out.")


def _texts(layout: Layout) -> Iterator[Spot]:
    """The cells in which a number may be kept as text."""
    for source in (source for group in layout.groups for source in group.sources):
        yield from (record.spot for record in source.records if isinstance(record.spot.cell, str))
    yield from (spot for question in layout.questions for spot in question.values)


def _calendar_settings_in(group: Group) -> Group:
    settings = (*fields.CALENDAR_SETTINGS, fields.FORECAST_PERIODS)
    sources = [each for each in group.sources if each.field in settings]
    return replace(group, sources=sources, item_faults=[])


def _check_the_rest(layout: Layout, naming: Naming, converter: Converter, messages: Messages) -> None:
    """All that stands around the input: words, remarks, hidden cells and other sheets."""
    groups = layout.groups
    _ask_for_returns(groups, naming, messages)
    for group in groups:
        for source in (*(each for each in group.sources if each.field in fields.GIVEN_IN_WORDS), *group.keys):
            converter.checks.check_without_units(source)
        converter.checks.note_currencies(group.units)
    converter.checks.check_remarks(layout.remarks, converter.length)
    doubt_concealed([contents.sheet for contents in layout.read], groups, messages)
    if any(group.has_demand for group in groups):
        account_for_sheets((contents.sheet for contents in layout.unread), groups, messages)


def _at_most(most: int, notes: list[str]) -> tuple[str, ...]:
    distinct = list(dict.fromkeys(notes))
    if len(distinct) > most:
        distinct[most:] = [f"There are {len(distinct) - most:,} more warnings."]
    return tuple(distinct)


def _ask_for_returns(groups: list[Group], naming: Naming, messages: Messages) -> None:
    """Costs of remanufacturing, and nothing to remanufacture: the returns may have a name that we lack."""
    has_used = any(
        s.field in (fields.RETURNS, fields.OPENING_USED)
        for group in groups
        for s in group.sources
        if s.is_filled or s.is_flow
    )
    demand = next((group for group in groups if group.has_demand), None)
    if fields.REMAN_SETUP not in naming.given or has_used or not demand:
        return
    message = "No column is headed Returns, so nothing is remanufactured."
    columns = [source for source in naming.unknown if len(source.records) > 1]
    if unknown := [source for source in columns if not _IS_NO_COUNT.search(source.text)][:10]:
        asks = (about_label(source.head, IGNORE, fields.RETURNS.label, stake=HIGH) for source in unknown)
        names = " or ".join(source.name for source in unknown)
        messages.doubt(unknown[0].head, f"{message} {names} may hold them.", *asks)
    else:
        messages.note(demand.corner, message)


def _refusal(layout: Layout, naming: Naming, messages: Messages, of_items: list[Diagnostic]) -> InputError:
    if not any(group.has_demand for group in layout.groups):
        for contents in (*layout.read, *layout.unread):
            if contents.outline and contents.outline.candidates and not contents.has_costs():
                contents.outline.put_on_the_map(messages)
    faults = list(in_sheet_order([*messages.faults, *of_items]))
    if any(fault.code == "missing_costs" for fault in faults):
        return _lack_of_costs(layout, naming.unknown, messages, faults)
    return InputError(faults, messages.conclude(is_complete=False)[0])


def _lack_of_costs(
    layout: Layout, unknown: list[Source], messages: Messages, faults: list[Diagnostic]
) -> InputError:
    """With the labels that might be what is missing, and the doubts and warnings that may explain it."""
    elsewhere = (source for contents in layout.unread for source in free_numbers(contents.sheet))
    named = [source for source in elsewhere if source.text and len(source.records) == 1]
    for source in named[:60]:
        messages.leave_out(source.text, source.cells, "Not a label that xlplan knows", source.head)
    the_map, doubts = messages.conclude(is_complete=False)
    if unknown := [*unknown, *named]:
        names = listed((f"{source.name} ({source.head})" for source in unknown), most=20)
        advice = f"If one is what is missing, say so: {to_settle('Your label', fields.PRICE.label)}"
        faults.append(Fault(f"xlplan does not know {names}. {advice}, for example."))
    heads = {str(source.head) for source in unknown}
    faults += (doubt for doubt in doubts if doubt.where not in heads)
    return InputError([*faults, *(Diagnostic.warning("reading", note) for note in messages.notes)], the_map)
