"""Which items there are, and what is odd about any of them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

from xlplan.inputs import fields
from xlplan.inputs.fields import Kind
from xlplan.inputs.limits import MAX_ITEM_PERIODS, MAX_ITEMS, too_large
from xlplan.inputs.messages import Messages, Spot, listed, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.read.problems import ProblemBuilder, Shared
from xlplan.inputs.reading import Fault, Item
from xlplan.inputs.records import Group, Source
from xlplan.model import rules

_SCENARIO = re.compile(
    r"(?i)(?:(?:low|mid|high|base|best|worst|optimistic|pessimistic|likely|actuals?|budget|plan|target|case|"
    r"scenario(?: \w)?|(?:last|this|next) year)\W*)+"
)


def build_items(groups: list[Group], shared: Shared) -> list[Item]:
    demands = [source for group in groups for source in group.sources if source.field is fields.DEMAND]
    names: dict[str | None, Spot] = {}
    for group in (group for group in groups if group.has_demand):
        names = names | {key: name for key, name in group.items.items() if key not in names}
    if len(names) > MAX_ITEMS:
        raise too_large(f"There are over {MAX_ITEMS:,} items", demands[0].head.sheet)
    if len(names) * len(shared.calendar.labels) > MAX_ITEM_PERIODS:
        raise too_large(f"The items have over {MAX_ITEM_PERIODS:,} periods together", demands[0].head.sheet)
    strays = {key: name for group in groups for key, name in group.items.items() if key not in names}
    _check_strays(groups, names, strays, shared)
    items = []
    for key in names or [None]:
        listed_as = key if names else next(iter(strays), None)
        builder = ProblemBuilder(shared, key or listed_as, listed_as)
        builder.faults += _lack_of_demand(demands, key)
        problem = builder.problem()
        name = as_name(names[key].cell) if key in names else None
        items.append(Item(name, problem, tuple(builder.faults)))
    for group in (group for group in groups if not group.is_pivot):
        _doubt_blank_demand(group, shared.messages)
    _doubt_sum_of_items(items, list(names.values()), shared.messages)
    _doubt_look_alikes(names, demands, shared.messages)
    _doubt_scenarios(list(names.values()), shared.messages)
    return items


def _check_strays(
    groups: list[Group], names: dict[str | None, Spot], strays: dict[str | None, Spot], shared: Shared
) -> None:
    """Items that only some of the tables have."""
    messages = shared.messages
    if not names:
        if len(strays) > 1 and shared.calendar.labels:
            message = "There are several items here, but the demand has no column Item; add it"
            for head in [head for group in groups for head in group.dividers][:1]:
                message += f". If {quoted(head.cell)} ({head}) is that column, {to_settle(head.cell, 'Item')}"
            messages.fault(list(strays.values())[1], f"{message}.")
        return
    look_alikes = {_loosely(key): spot for key, spot in strays.items()}
    listings = [group for group in groups if group.shape is fields.ITEMS_SHEET and group.sources]
    described = {key for group in groups if not group.has_demand for key in group.items}
    for key, name in names.items():
        if key not in described and (alike := look_alikes.get(_loosely(key))):
            spellings = f"{quoted(alike.cell)} is written {quoted(name.cell)}"
            message = f"Item {spellings} among the periods; write both alike."
            shared.values.item_faults[key].append(alike.fault(message))
        elif any(group.items for group in listings) and not any(key in group.items for group in listings):
            lead = "The shared costs were taken for items that have no row among the Items:"
            messages.doubt_each(name, lead, quoted(name.cell), "Give each a row, even an empty one.")
    for group in groups:
        flows = [
            s for s in group.sources if s.field and (s.field.kind is Kind.FLOW or s.field in fields.FIRM_LOTS)
        ]
        if any(source.is_filled for source in flows) and not group.items and len(names) > 1:
            messages.fault(group.corner, "These are for no one item; add a column Item.")
        for key in (key for key in group.items if key in strays and flows):
            lead = "No plan was made for items that have no demand:"
            subject = f"{quoted(strays[key].cell)} ({group.items[key]})"
            messages.doubt_each(
                group.items[key], lead, subject, "Check their names, or give them a demand of 0."
            )
    if strays:
        spots = list(strays.values())
        messages.note(
            spots[0], f"No demand is given for {listed(quoted(s.cell) for s in spots)}, so no plan was made."
        )


def _lack_of_demand(demands: list[Source], item: str | None) -> Iterator[Fault]:
    records = [record for source in demands for record in source.by_item.get(item, ())]
    if demands and all(record.spot.cell is None for record in records) and (records or item is None):
        first = records[0].spot if records else demands[0].head
        yield first.fault("Demand is blank in every period; type the number of items needed in each.")


def _doubt_blank_demand(group: Group, messages: Messages) -> None:
    records = (r for source in group.sources if source.field is fields.DEMAND for r in source.records)
    for _, when, spot, _ in records:
        if spot.cell is None and when and when.index is not None and when.index >= 0:
            lead = "Demand is blank, and was read as 0, in"
            messages.doubt_each(spot, lead, spot.address, "If that is right, type 0.")


def _doubt_sum_of_items(items: list[Item], names: list[Spot], messages: Messages) -> None:
    """An item that is the sum of all others, or of those just before it, may be a total."""
    planned = [(item.problem, name) for item, name in zip(items, names, strict=False) if item.problem]
    if len(planned) < 3:
        return
    demands = [rules.DEMAND.by_period(problem) for problem, _ in planned]
    everything = [sum(amounts) for amounts in zip(*demands, strict=True)]
    totals = [sum(demand) for demand in demands]
    for at, (demand, (_, name)) in enumerate(zip(demands, planned, strict=True)):
        start, run_total = at, 0.0
        while start and run_total < totals[at] - 1e-6 and at - start < 200:
            start -= 1
            run_total += totals[start]
        is_of_all = all(abs(2 * own - total) < 1e-6 for own, total in zip(demand, everything, strict=True))
        is_of_run = abs(run_total - totals[at]) < 1e-6 and all(
            abs(own - sum(parts)) < 1e-6 for own, *parts in zip(demand, *demands[start:at], strict=True)
        )
        parts = (
            totals[start:at]
            if is_of_run
            else [total for other, total in enumerate(totals) if other != at and is_of_all]
        )
        if sum(map(bool, parts)) > 1 and not isinstance(name.cell, labels.Labelled):
            advice = f'If it is a total, {to_settle(name.cell, "ignore")}; if not, say "Item" there.'
            messages.doubt_each(
                name, "An item whose demand is the sum of others was planned too:", quoted(name.cell), advice
            )


def _doubt_scenarios(names: list[Spot], messages: Messages) -> None:
    for name in names if len(names) > 1 else ():
        if _SCENARIO.fullmatch(as_name(name.cell)) and not isinstance(name.cell, labels.Labelled):
            lead = "These were planned as items, though they sound like versions of one plan:"
            advice = f'To leave one out, {to_settle(name.cell, "ignore")}; to keep it, say "Item" there.'
            messages.doubt_each(name, lead, quoted(name.cell), advice)


def _doubt_look_alikes(names: dict[str | None, Spot], demands: list[Source], messages: Messages) -> None:
    """Two spellings of one code show as two items that never have a row in the same period."""
    alike = defaultdict(list)
    for key in names:
        alike[_loosely(key)].append(key)
    for keys in (keys for keys in alike.values() if len(keys) > 1):
        one, other = (
            {
                record.when and record.when.index
                for source in demands
                for record in source.by_item.get(key, ())
            }
            for key in keys[:2]
        )
        if not one & other:
            subject = " and ".join(quoted(names[key].cell) for key in keys[:2])
            messages.doubt_each(
                names[keys[1]], "These were planned as different items:", subject, "If not, write them alike."
            )


def _loosely(key: str | None) -> str:
    """The same for 007 and 7, and for P-1 and P1."""
    return re.sub(r"[\W_]|(?<!\d)0+(?=\d)", "", key or "")
