"""Add up an item's demand, returns, receipts and firm lots by period. No cost is needed for that."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from xlplan.inputs import fields
from xlplan.inputs import map as answers
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import HIGH, Ask, about_calendar, check
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import Unreadable, as_text, is_dash, number_or_zero, quoted, says_nothing
from xlplan.inputs.propose.demand_rivals import STILL_OPEN
from xlplan.inputs.read.demand import consumed
from xlplan.inputs.read.item_cells import ItemCells, Shared
from xlplan.inputs.read.open_orders import Line, line_of, still_to_come
from xlplan.inputs.read.spans import filled
from xlplan.inputs.read.values import Given
from xlplan.inputs.records import AFTER, BEFORE, Group, Record, Source, code
from xlplan.inputs.spots import Spot, extent
from xlplan.model.checks import denoise


@dataclass
class Flow:
    """A period without a row has None."""

    amounts: list[float | None]
    origins: list[Spot | None]

    def add(self, at: int, amount: float, spot: Spot) -> None:
        before = self.amounts[at]
        if self.origins[at] is None or not amount >= 0:  # a bad sum is traced to the cell that spoils it
            self.origins[at] = spot
        self.amounts[at] = denoise(before + amount) if before else amount


@dataclass
class ItemFlows:
    cells: ItemCells
    flows: dict[Field, Flow] = field(default_factory=dict)  # of those that have a column
    open_orders: list[Line] = field(default_factory=list)  # the repairs among them are in no flow
    firm_orders: dict[str | None, tuple[Spot, Flow]] = field(default_factory=dict)  # by the supplier named
    history: dict[Field, Flow] = field(default_factory=dict)  # by the calendar's `past`
    errors: dict[Field, list[float]] = field(default_factory=dict)  # of the flows that were forecast
    has_whole_history: bool | None = None

    @property
    def demand(self) -> list[float]:
        """The forecast, or the customers' orders where they are more."""
        if fields.CUSTOMER_ORDERS not in self.flows:
            return self.series(fields.DEMAND)
        return consumed(self.series(fields.DEMAND), self.series(fields.CUSTOMER_ORDERS))

    @property
    def as_entered(self) -> list[float]:
        """The demand, after any history of it."""
        past = self.history.get(fields.DEMAND)
        amounts = past.amounts if past else [None] * len(self.cells.shared.calendar.past)
        return [amount or 0 for amount in amounts] + self.series(fields.DEMAND)

    def series(self, wanted: Field) -> list[float]:
        flow = self.flows.get(wanted)
        return [amount or 0 for amount in flow.amounts] if flow else [0] * self.cells.count


def add_up(cells: ItemCells, outside: Outside) -> ItemFlows:
    item = ItemFlows(cells)
    for wanted in fields.SUMMED:
        if columns := list(cells.columns(wanted)):
            item.flows[wanted] = _sum(item, wanted, columns, outside)
    _take_back_credits(item)
    for wanted, flow in item.flows.items():
        for amount, origin in zip(flow.amounts, flow.origins, strict=True):
            if not (amount and origin and amount < 0):
                continue
            if not wanted.rule or as_text(origin.cell).strip("(-)") != f"{-amount:.12g}":
                complaint = f"adds up to {amount:.12g} in this row's period; it must be 0 or more."
                cells.faults.append(origin.fault(f"{wanted.label} {complaint}"))
    return item


def _sum(
    item: ItemFlows, wanted: Field, columns: list[tuple[Group, Source, list[Record]]], outside: Outside
) -> Flow:
    cells = item.cells
    flow = _empty(cells)
    first: tuple[Group, Spot] | None = None
    for group, source, records in columns:
        total = 0.0
        rest = _to_add(records, source, group, cells)
        if len(columns) == 1 and wanted in fields.FORECAST_FLOWS:
            rest, total = _add_plain(flow, rest, source)
        for record in rest:
            if record.when and record.when.past is not None and wanted in fields.FORECAST_FLOWS:
                total += _add_to_history(item, wanted, Given(source, record.spot), record.when.past)
                continue
            parts = _periods_of(record, source, group, cells, outside)
            first = first or ((group, record.spot) if parts else None)
            if (
                parts
                and first
                and not _go_together(first[0], group)
                and not _may_add(source, first[1], cells)
            ):
                break
            amount = cells.value(Given(source, record.spot)) if parts else 0
            own = _flow_of_its_own(item, group, source, record, parts) or flow
            for at, part in _shared_out(amount, parts):
                if at >= 0:
                    own.add(at, part, record.spot)
                    total += 0 if math.isnan(part) else part
        cells.shared.totals[source] = cells.shared.totals.get(source, 0) + total
    return flow


def _add_to_history(item: ItemFlows, wanted: Field, given: Given, at: int) -> float:
    """Returns the amount, or 0 if it cannot be read."""
    if wanted not in item.history:
        count = len(item.cells.shared.calendar.past)
        item.history[wanted] = Flow([None] * count, [None] * count)
    amount: float = item.cells.value(given)
    item.history[wanted].add(at, amount, given.spot)
    return 0 if math.isnan(amount) else amount


def _flow_of_its_own(
    item: ItemFlows, group: Group, source: Source, record: Record, parts: tuple[tuple[int, int], ...]
) -> Flow | None:
    """A repair is added once its yield is known, and a firm order that names its supplier is that one's."""
    if source.field is fields.RECEIPTS:
        line = line_of(item.cells, group, source, record, max(parts[0][0], 0) if parts else None)
        if line:
            item.open_orders.append(line)
        return _empty(item.cells) if line and line.order.is_repair else None
    if (
        source.field is fields.FIRM_PURCHASE
        and parts
        and (name := filled(group.detail(fields.SUPPLIER, record)))
    ):
        return item.firm_orders.setdefault(code(name.cell), (name, _empty(item.cells)))[1]
    return None


def _doubt_second_table(source: Source, first: Spot, shared: Shared) -> None:
    if source.head.sheet.casefold().startswith(f"{first.sheet.casefold()} ("):  # a later copy, by its name
        fault = source.head.fault(
            f"The sheet {first.sheet} has open orders under the same name, so each would arrive twice. "
            f'To use only these, say --read "{first.sheet}=ignore". If both count, rename one.'
        )
        if fault not in shared.messages.faults:
            shared.messages.faults.append(fault)
        return
    message = (
        f"Open orders are also given on {first.sheet}. Both count, so one that is in both arrives twice."
    )
    shared.messages.doubt(
        source.head, message, check("Two tables of open orders", source.head.sheet, stake=HIGH)
    )


def _add_plain(flow: Flow, records: Iterable[Record], source: Source) -> tuple[list[Record], float]:
    """The quick way for whole numbers within the plan. Returns the other records, and the total of these."""
    if source.words or source.factors or source.factor != 1:
        return list(records), 0.0
    rest, total = [], 0.0
    for record in records:
        when, amount = record.when, record.spot.cell
        at = when.index if when and when.past is None and not when.days else None
        if at is not None and at >= 0 and type(amount) is int:
            flow.add(at, amount, record.spot)
            total += amount
        else:
            rest.append(record)
    return rest, total


def _to_add(records: list[Record], source: Source, group: Group, cells: ItemCells) -> Iterable[Record]:
    if source.field is fields.RECEIPTS:
        records = list(still_to_come(cells, group, records))
    counted = _that_count(records, source.field or fields.DEMAND, group, cells.shared)
    return _differences(counted, cells) if source.is_running_total else counted


def _may_add(source: Source, first: Spot, cells: ItemCells) -> bool:
    """Whether a second table of the same flow is added to the first."""
    if source.field is fields.RECEIPTS:
        _doubt_second_table(source, first, cells.shared)
        return True
    message = f"{source.field and source.field.label} is also given in {first}; keep one."
    cells.faults.append(source.head.fault(message))
    return False


def _differences(records: Iterable[Record], cells: ItemCells) -> Iterator[Record]:
    """Each period's own amount, from a running total."""
    before = 0.0
    for record in records:
        try:
            so_far = cells.shared.converter.plain_number(record.spot)
        except Unreadable:
            yield record  # its fault is named later
            continue
        yield record._replace(spot=record.spot._replace(cell=denoise(so_far - before)))
        before = so_far


def _empty(cells: ItemCells) -> Flow:
    return Flow([None] * cells.count, [None] * cells.count)


def _go_together(one: Group, other: Group) -> bool:
    return one is other or (one.has_demand and other.has_demand)


def _that_count(records: list[Record], wanted: Field, group: Group, shared: Shared) -> Iterable[Record]:
    is_nothing = is_dash if wanted.kind is Kind.FLOW else says_nothing
    given = [
        r
        for r in records
        if r.when and r.spot.cell is not None and not (type(r.spot.cell) is str and is_nothing(r.spot.cell))
    ]
    rule = shared.calendar.of_one_period
    if rule == answers.ADD_UP or not group.has_demand:
        return given
    ordered = given if rule == answers.LAST_COUNTS else reversed(given)
    return {record.when and record.when.label: record for record in ordered}.values()


def _periods_of(
    record: Record, source: Source, group: Group, cells: ItemCells, outside: Outside
) -> tuple[tuple[int, int], ...]:
    """Each period that the record goes into, with a weight."""
    when, calendar = record.when, cells.shared.calendar
    if not when or not calendar.labels:
        return ()
    if when.days:
        return when.days
    at = calendar.index_of(when.label) if when.index is None else when.index
    if at is None and (said := cells.shared.messages.answers.to(when.label)) and said.says(answers.PAST_DUE):
        at = 0
    if at is None:
        lines = " or ".join(
            f'--read "{as_text(when.label)}={each}"' for each in (answers.PAST_DUE, answers.IGNORE)
        )
        message = (
            f"Period {quoted(when.label)} is unlike those of the demand; write them all alike, or "
            f"say {lines}."
        )
        cells.faults.append(when.spot.fault(message))
        return ()
    if at >= 0:
        return ((at, 1),)
    return ((0, 1),) if outside.add(source, group, at, record.spot) else ()


def _shared_out(amount: float, parts: tuple[tuple[int, int], ...]) -> Iterator[tuple[int, float]]:
    """A whole amount gives whole parts."""
    if len(parts) == 1:
        yield parts[0][0], amount
        return
    whole, so_far, given = sum(weight for _, weight in parts), 0, 0.0
    for at, weight in parts:
        so_far += weight
        due = amount * so_far / whole
        due = math.ceil(denoise(due)) if amount % 1 == 0 else due
        yield at, denoise(due - given)
        given = due


def _take_back_credits(item: ItemFlows) -> None:
    """Among sales lines, a period's credit notes may outweigh its sales. The difference goes into stock."""
    cells, demand = item.cells, item.flows.get(fields.DEMAND)
    if not demand or not any(amount and amount < 0 for amount in demand.amounts):
        return
    are_lines = cells.shared.calendar.is_summed or any(
        labels.quantity_label(source.text, fields.DEMAND).field
        for _, source, _ in cells.columns(fields.DEMAND)
    )
    for at, (amount, origin) in enumerate(zip(demand.amounts, demand.origins, strict=True)):
        if are_lines and amount and origin and amount < 0:
            item.flows.setdefault(fields.RECEIPTS, _empty(cells)).add(at, -amount, origin)
            demand.amounts[at] = 0
            lead = "Demand adds up to less than 0 in a period, and the difference was taken back into stock:"
            ask = check("Negative demand", stake=HIGH)
            cells.shared.messages.doubt_each(origin, lead, f"{amount:.12g} at {origin}", "", ask)


def _is_still_open(demand: Source) -> bool:
    """Then an overdue line is owed, and is no history."""
    return demand.is_taken_off or bool(STILL_OPEN.search(demand.text))


class Outside:
    """What is dated before the first period or after the last. It never moves the horizon."""

    def __init__(self, shared: Shared) -> None:
        self._shared = shared
        self._spots: dict[tuple[Source, Group, int], list[Spot]] = {}
        self._asks: dict[tuple[Source, Group, int], Ask] = {}

    def add(self, source: Source, group: Group, side: int, spot: Spot) -> bool:
        """Whether it is due in the first period."""
        key = source, group, side
        if key not in self._spots:
            self._spots[key], self._asks[key] = [], self._ask(source, group)
        self._spots[key].append(spot)
        return side == BEFORE and self._asks[key].taken_as == answers.PAST_DUE

    def _ask(self, source: Source, group: Group) -> Ask:
        is_open = source.field is fields.RECEIPTS or not self._shared.calendar.has_first_period
        choices = (answers.PAST_DUE, answers.HISTORY)
        is_history = group.has_demand and self._shared.calendar.has_first_period
        is_history = is_history and not any(
            s.field is fields.DEMAND and _is_still_open(s) for s in group.sources
        )
        is_open = is_open or (group.has_demand and source.field is fields.DEMAND)
        if is_history or not is_open or source.field in fields.FIRM_LOTS:
            choices = choices[::-1]
        topic = f"{source.field and source.field.label} before the first period"
        return self._shared.messages.answered(about_calendar(topic, *choices))

    def report(self) -> None:
        messages = self._shared.messages
        for (source, group, side), spots in self._spots.items():
            factor = source.factor * self._shared.converter.unit(source, spots[0]).factor
            amount = denoise(sum(number_or_zero(spot.cell, None) for spot in dict.fromkeys(spots)) * factor)
            what = f"{source.name} has {amount:,.12g}"
            if side == AFTER:
                messages.leave_out(
                    f"{source.text}, after the last period", extent(spots), "Beyond the demand"
                )
                if amount:
                    messages.note(
                        spots[0], f"{what} after the last period with demand, which the plan leaves out."
                    )
            else:
                ask = self._asks[source, group, side]
                messages.know(ask, extent(spots), amount)
                if amount:
                    self._speak_of_early(source, group, ask, spots[0], what)

    def _speak_of_early(self, source: Source, group: Group, ask: Ask, spot: Spot, what: str) -> None:
        messages, calendar = self._shared.messages, self._shared.calendar
        is_due, is_receipt = ask.taken_as == answers.PAST_DUE, source.field is fields.RECEIPTS
        if is_due:
            fate = "is overdue, and was put in the first period"
        else:
            fate = "is taken to have arrived" if is_receipt else "is history, and is not planned"
        message = (
            f"{what} before the {'First' if calendar.has_first_period else 'first'} period. That {fate}."
        )
        if not (is_receipt or calendar.has_first_period):
            messages.doubt(spot, message, ask)
        elif (
            is_receipt
            or is_due
            or (calendar.is_summed and source.field in fields.DEMANDS and not calendar.past)
        ):
            if not (is_due or is_receipt):
                message += (
                    f' If it is still owed, say --read "{ask.keys[0]}={answers.PAST_DUE}", or so on '
                    f"What was read."
                )
            messages.note(spot, message)
