"""Which items there are, and what is odd about any of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from xlplan.inputs import fields
from xlplan.inputs.limits import MAX_ITEM_PERIODS, MAX_ITEMS, too_large
from xlplan.inputs.messages import (
    HIGH,
    Messages,
    check,
    to_settle,
)
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.propose import odd_items
from xlplan.inputs.read.flows import ItemFlows, Outside, add_up
from xlplan.inputs.read.item_cells import ItemCells, Shared
from xlplan.inputs.read.problems import ProblemBuilder
from xlplan.inputs.records import Group, Source
from xlplan.inputs.spots import Spot, listed
from xlplan.model import rules
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.instance import Item


def item_flows(groups: list[Group], shared: Shared) -> dict[str | None, ItemFlows]:
    """Each item's quantities by period, under its name."""
    demands = [source for group in groups for source in group.sources if source.field is fields.DEMAND]
    names = _names_with_demand(groups, len(shared.calendar.labels))
    strays = _strays(groups, names, shared)
    outside, flows = Outside(shared), {}
    for key in names or [None]:
        listed_as = key if names else next(iter(strays), None)
        cells = ItemCells(shared, key or listed_as, listed_as)
        cells.faults += _lack_of_demand(demands, key)
        flows[as_name(names[key].cell) if key in names else None] = add_up(cells, outside)
    outside.report()
    for group in (group for group in groups if not group.is_pivot):
        _doubt_blank_demand(group, bool(shared.calendar.past), shared.messages)
    odd_items.doubt(names, [each.as_entered for each in flows.values()], demands, shared.messages)
    return flows


def _names_with_demand(groups: list[Group], periods: int) -> dict[str | None, Spot]:
    tables = [group for group in groups if group.has_demand]
    names: dict[str | None, Spot] = {}
    for group in tables:
        names |= {key: name for key, name in group.items.items() if key not in names}
    if len(names) > MAX_ITEMS:
        raise too_large(f"There are over {MAX_ITEMS:,} items", tables[0].corner.sheet)
    if len(names) * periods > MAX_ITEM_PERIODS:
        raise too_large(f"The items have over {MAX_ITEM_PERIODS:,} periods together", tables[0].corner.sheet)
    return names


def _strays(groups: list[Group], names: dict[str | None, Spot], shared: Shared) -> dict[str | None, Spot]:
    """The items that only the other tables have."""
    strays = {key: name for group in groups for key, name in group.items.items() if key not in names}
    if names:
        _check_listings(groups, names, strays, shared)
        _check_strays(groups, len(names), strays, shared.messages)
        _doubt_other_spellings(groups, names, strays, shared)
    elif len(strays) > 1 and shared.calendar.labels:
        _ask_for_items(groups, list(strays.values())[1], shared.messages)
    return strays


def build_items(flows: dict[str | None, ItemFlows], groups: list[Group]) -> list[Item]:
    descriptions = {key: text for group in groups for key, text in group.descriptions.items()}
    shared = next(iter(flows.values())).cells.shared
    given = {
        source.field.rule for group in groups for source in group.sources if source.field and source.is_filled
    }
    if given & set(rules.SHIPPING):
        shared.later_terms = defaultdict(set)

    def built() -> list[Item]:
        return [
            ProblemBuilder(each).item(name, descriptions.get(each.cells.item)) for name, each in flows.items()
        ]

    items = built()
    # Items share a shipment by their supplier's name, so all must change to its later name on the same dates.
    return built() if any((shared.later_terms or {}).values()) else items


def _ask_for_items(groups: list[Group], second: Spot, messages: Messages) -> None:
    message = "There are several items here, but the demand has no column Item; add it"
    for head in [head for group in groups for head in group.dividers][:1]:
        message += f". If {quoted(head.cell)} ({head}) is that column, {to_settle(head.cell, 'Item')}"
    messages.fault(second, f"{message}.")


def _check_listings(
    groups: list[Group], names: dict[str | None, Spot], strays: dict[str | None, Spot], shared: Shared
) -> None:
    """Items with demand that the other tables lack."""
    look_alikes = {odd_items.loosely(key): spot for key, spot in strays.items()}
    listings = [
        group for group in groups if group.shape is fields.ITEMS_SHEET and group.sources and group.items
    ]
    described = {key for group in groups if not group.has_demand for key in group.items}
    for key, name in names.items():
        if key not in described and (alike := look_alikes.get(odd_items.loosely(key))):
            spellings = f"{quoted(alike.cell)} is written {quoted(name.cell)}"
            message = f"Item {spellings} among the periods; write both alike."
            shared.values.item_faults[key].append(alike.fault(message))
        elif listings and not any(key in group.items for group in listings):
            lead = "The shared costs were taken for items that have no row among the Items:"
            advice, ask = "Give each a row, even an empty one.", check("Not among the Items", name.cell)
            shared.messages.doubt_each(name, lead, quoted(name.cell), advice, ask)


def _doubt_other_spellings(
    groups: list[Group], names: dict[str | None, Spot], strays: dict[str | None, Spot], shared: Shared
) -> None:
    """A100 in the stock list, where the demand and the price list have A-100."""
    planned = {odd_items.loosely(key): key for key in names} if strays else {}
    for group in groups:
        for stray in (key for key in group.items if key in strays):
            meant = planned.get(odd_items.loosely(stray))
            if meant and meant not in group.items and not shared.values.item_faults.get(meant):
                subject = (
                    f"{quoted(group.items[stray].cell)} ({group.items[stray]}) for "
                    f"{quoted(names[meant].cell)}"
                )
                lead, ask = (
                    "These rows were not used, though they may be a slip:",
                    check("Different items", subject, stake=HIGH),
                )
                shared.messages.doubt_each(group.items[stray], lead, subject, "If so, write them alike.", ask)


def _check_strays(
    groups: list[Group], count: int, strays: dict[str | None, Spot], messages: Messages
) -> None:
    """Items that have no demand."""
    for group in groups:
        flows = [source for source in group.sources if source.is_flow]
        if count > 1 and not group.items and any(source.is_filled for source in flows):
            messages.fault(group.corner, "These are for no one item; add a column Item.")
        for key in (key for key in group.items if key in strays and flows):
            lead = "No plan was made for items that have no demand:"
            subject, ask = (
                f"{quoted(strays[key].cell)} ({group.items[key]})",
                check("No demand", strays[key].cell),
            )
            messages.doubt_each(
                group.items[key], lead, subject, "Check their names, or give them a demand of 0.", ask
            )
    if spots := list(strays.values()):
        messages.note(
            spots[0], f"No demand is given for {listed(quoted(s.cell) for s in spots)}, so no plan was made."
        )


def _lack_of_demand(demands: list[Source], item: str | None) -> Iterator[Diagnostic]:
    records = [record for source in demands for record in source.by_item.get(item, ())]
    if demands and all(record.spot.cell is None for record in records) and (records or item is None):
        first = records[0].spot if records else demands[0].head
        yield first.fault("Demand is blank in every period; type the number of items needed in each.")


def _doubt_blank_demand(group: Group, is_history: bool, messages: Messages) -> None:
    records = (
        r
        for source in group.sources
        if source.field is fields.DEMAND and source.factor > 0
        for r in source.records
    )
    for _, when, spot, _ in records:
        at = (when.past if is_history else when.index) if when else None
        if spot.cell is None and at is not None and at >= 0:
            lead = "Demand is blank, and was read as 0, in"
            messages.doubt_each(spot, lead, spot.address, "", check("Blank demand"))
