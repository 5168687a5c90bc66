"""One item's records to its `Problem`, with each of the problem's flaws traced back to a cell."""

from __future__ import annotations

import math
from typing import Any

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import (
    HIGH,
    check,
    in_sheet_order,
)
from xlplan.inputs.parse.numbers import as_text, is_dash, quoted, says_nothing
from xlplan.inputs.read.conversion import Cover, OfPrice
from xlplan.inputs.read.dated_terms import DatedTerms
from xlplan.inputs.read.demand import cover
from xlplan.inputs.read.flows import ItemFlows
from xlplan.inputs.read.open_orders import open_orders
from xlplan.inputs.read.values import Given
from xlplan.inputs.reading import Fault
from xlplan.inputs.records import BEFORE, Group, Record, Source, code
from xlplan.inputs.spots import Spot, listed
from xlplan.model import rules
from xlplan.model.checks import LARGEST_VALUE, MISSING_VALUE, Checker, Flaw, ProblemError, denoise
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.instance import Item
from xlplan.model.problem import Problem
from xlplan.model.risk import ERRORS
from xlplan.model.weekly import PreviousPlan

_STEP_COSTS = {fields.BREAKS_SHEET: fields.PRICE, fields.TIERS_SHEET: fields.REMAN_UNIT_COST}
_PLANNED_AS_CERTAIN = (
    "The forecast is planned as if it were certain, so any more demand may go short. "
    "To allow for its error, add a Fill rate, such as 95%."
)
_OPENING_STOCKS = (fields.OPENING_USED, fields.OPENING_FINISHED)


class ProblemBuilder:
    def __init__(self, flows: ItemFlows) -> None:
        self._flows, self._cells = flows, flows.cells
        self._shared, self._values = flows.cells.shared, flows.cells.shared.values
        self._owners, self._count, self.faults = flows.cells.owners, flows.cells.count, flows.cells.faults
        self._arguments: dict[str, Any] = {}
        self._change_costs: tuple[float, ...] = ()
        self._averaged_from = 0
        # By argument and supplier: one cell, or one for each period or row.
        self._origins: dict[tuple[str, str | None], list[Spot | None]] = {}

    def item(self, name: str | None, description: str | None) -> Item:
        problem = self._problem()
        return Item(
            name,
            problem,
            in_sheet_order(self.faults),
            description=description,
            open_orders=open_orders(self._cells, self._flows.open_orders, problem) if problem else (),
            previous=PreviousPlan(averaged_from=self._averaged_from, change_costs=self._change_costs),
            leftover_if_needed=self._arguments.get(fields.ALLOW_LEFTOVER.key) is None,
        )

    def _problem(self) -> Problem | None:
        """None if it has faults."""
        self._gather()
        self._cover_the_demand()
        self._owe_negative_stock()
        self._owe_past_due()
        self._change_costs = self._take_out(fields.CHANGE_COST)
        self._price_the_holding()
        self._excuse_unused_costs()
        labels = self._shared.calendar.labels if self._shared.has_labels else None
        try:
            problem = Problem(periods=labels or None, **self._arguments)
        except ProblemError as error:
            spoken = {fault.where for fault in self.faults if fault.cell}
            faults = (self._fault(flaw) for flaw in error.flaws if not self._is_excused(flaw))
            self.faults += [fault for fault in faults if fault.where not in spoken]
            return None
        return None if self.faults else problem

    def _is_excused(self, flaw: Flaw) -> bool:
        return flaw.code == MISSING_VALUE and fields.BY_KEY[flaw.argument] in self._shared.excused

    def _gather(self) -> None:
        self._arguments[fields.DEMAND.key] = [0] * self._count
        for each, flow in self._flows.flows.items():
            self._arguments[each.key] = self._flows.series(each) if each.kind is Kind.FLOW else flow.amounts
            self._origins[each.key, None] = flow.origins
        self._arguments.pop(fields.CUSTOMER_ORDERS.key, None)
        self._arguments[fields.DEMAND.key] = self._flows.demand
        for each in (*fields.ARGUMENTS, *fields.WORKED_IN):
            if each not in fields.SUMMED and (each in self._values.single or each in self._values.by_period):
                self._add_parameter(each)
        for sheet in self._values.steps:
            self._add_steps(sheet, self._arguments, None, None)
        self._add_suppliers()
        if self._flows.errors:
            self._add_measured_errors()

    def _add_measured_errors(self) -> None:
        """The user's own errors win. Without a price on a shortage, the forecast is planned as if certain."""
        arguments = self._arguments
        if self._flows.has_whole_history and arguments.get(rules.WHOLE_UNITS.key) is None:
            has_fractions = any(each % 1 for flow in self._flows.errors for each in arguments[flow.key])
            arguments[rules.WHOLE_UNITS.key] = has_fractions or None
        backlog = arguments.get(rules.BACKLOG_COST.key)
        has_target = arguments.get(rules.FILL_RATE.key) is not None
        if not (has_target or any(backlog if isinstance(backlog, list) else [backlog])):
            self._shared.messages.notes.append(_PLANNED_AS_CERTAIN)
            return
        for flow, rule in zip(fields.FORECAST_FLOWS, ERRORS, strict=True):
            own, measured = arguments.get(rule.key), self._flows.errors.get(flow)
            if measured:
                given = own if isinstance(own, list) else [own] * self._count
                arguments[rule.key] = [m if g is None else g for g, m in zip(given, measured, strict=True)]

    def _periods_of(self, record: Record, group: Group, wanted: Field) -> list[int]:
        """Those of the plan in which a filled cell holds."""
        when, calendar = record.when, self._shared.calendar
        if when and when.days:
            return [
                at
                for at, days in when.days
                if at >= 0 and (days > 3 or len(when.days) > 7 or at in (0, self._count - 1))
            ]
        if when and when.index is not None and when.index >= 0:
            return [when.index]
        is_history = when and when.index == BEFORE and calendar.has_first_period
        if when and calendar.labels and not (is_history or group.has_demand):
            lead = f"{wanted.label} was not read for periods that are not in the plan:"
            ask = check("Outside the plan", wanted.label)
            self._shared.messages.doubt_each(record.spot, lead, str(record.spot), "Check their labels.", ask)
        return []

    def _add_parameter(self, wanted: Field) -> None:
        fallbacks = self._cells.fallbacks(wanted)
        cells = self._cells_by_period(wanted, has_fallback=bool(fallbacks))
        value, origin = self._first_value(wanted, fallbacks)
        if fallbacks and value is not None:
            for more in self._values.more_stock.get(fallbacks[0].source, {}).get(self._owners[0], ()):
                value = denoise(value + (self._first_value(wanted, [more])[0] or 0))
        if not cells:
            self._arguments[wanted.key], self._origins[wanted.key, None] = value, [origin]
            return
        values, origins = [value] * self._count, [origin] * self._count
        for at, entry in cells.items():
            values[at], origins[at] = self._first_value(wanted, [entry, *fallbacks], is_in_column=True)
        if wanted.kind is Kind.SINGLE:
            first = min(cells)
            self._check_one_value(wanted, cells, values)
            values, origins = [values[first]], [origins[first]]
        elif not getattr(wanted.rule, "gaps", False) and wanted not in fields.COSTS:
            values = [0 if each is None else each for each in values]
        is_constant = len({(each, isinstance(each, OfPrice | Cover)) for each in values}) == 1
        self._arguments[wanted.key] = values[0] if is_constant else values
        self._origins[wanted.key, None] = origins

    def _check_one_value(self, wanted: Field, cells: dict[int, Given], values: list[Any]) -> None:
        first = min(cells)
        if wanted in _OPENING_STOCKS and not self._shared.calendar.is_summed and self._has_row(wanted, first):
            message = f"{wanted.label} is the stock before the first period; give it in that row."
            self.faults.append(cells[first].spot.fault(message))
        if other := next((at for at in cells if values[at] not in (values[first], None)), None):
            self._conflict(wanted, cells[other].spot, cells[first].spot, "for all periods")

    def _has_row(self, wanted: Field, before: int) -> bool:
        whens = (record.when for _, _, records in self._cells.columns(wanted) for record in records)
        return any(when and when.index is not None and 0 <= when.index < before for when in whens)

    def _cells_by_period(self, wanted: Field, has_fallback: bool) -> dict[int, Given]:
        cells: dict[int, Given] = {}
        for group, source, records in self._cells.columns(wanted):
            filled = [record for record in records if record.spot.cell is not None]
            for record in filled:
                for at in self._periods_of(record, group, wanted):
                    first = cells.setdefault(at, Given(source, record.spot))
                    if as_text(first.spot.cell) != as_text(record.spot.cell):
                        self._conflict(wanted, record.spot, first.spot, "in a period")
            # What stands in every row of an item also holds in the periods for which it has no row.
            values = set(map(as_text, {record.spot.cell for record in filled}))
            is_everywhere = len(filled) == len(records) and len(values) == 1
            if any(record.when and record.when.past is not None for record in filled):
                cells = self._carried_on(source, filled, is_everywhere, len(values) == 1) | cells
            elif group.has_demand and is_everywhere and not has_fallback and wanted.kind is Kind.SERIES:
                cells = dict.fromkeys(range(self._count), Given(source, filled[0].spot)) | cells
        return cells

    def _carried_on(
        self, source: Source, filled: list[Record], is_everywhere: bool, is_one_value: bool
    ) -> dict[int, Given]:
        """What the rows of a history say of the plan's periods. A stock on one of them is an old stock."""
        wanted = source.field or fields.IGNORE
        is_of_the_item = wanted.kind is Kind.SINGLE and wanted not in (*_OPENING_STOCKS, fields.PAST_DUE)
        if is_everywhere or (is_one_value and is_of_the_item):
            return dict.fromkeys(range(self._count), Given(source, filled[0].spot))
        lead = "What changes through the history says nothing of the periods to come, and was not read:"
        advice, ask = "Give today's figure on Costs or Items.", check("Only in the history", source.text)
        self._shared.messages.doubt_each(source.head, lead, source.name, advice, ask)
        return {}

    def _conflict(self, wanted: Field, spot: Spot, first: Spot, scope: str) -> None:
        message = f"{wanted.label} is {as_text(spot.cell)} here and {as_text(first.cell)} in {first}"
        self.faults.append(
            spot.fault(f"{message}; it has one value {scope}, so give it once, or rename this.")
        )

    def _first_value(
        self, wanted: Field, entries: list[Given], is_in_column: bool = False
    ) -> tuple[Any, Spot | None]:
        """The value and the cell of the first entry, which wins over the others."""
        if not entries:
            return None, None
        spot = entries[0].spot
        if not says_nothing(spot.cell):
            return self._cells.value(entries[0]), spot
        hides_another = any(not says_nothing(entry.spot.cell) for entry in entries[1:2])
        if is_dash(spot.cell) and (hides_another or (is_in_column and wanted in fields.CAPACITIES)):
            message = f"{wanted.label} is a dash, which could mean 0 or no entry; type 0, or clear the cell."
            self.faults.append(spot.fault(message))
        return None, spot

    def _add_steps(self, sheet: Field, terms: dict[str, Any], supplier: str | None, name: str | None) -> None:
        by_owner = self._values.steps.get(sheet, {})
        steps = next(filter(None, (by_owner.get((owner, supplier)) for owner in self._owners)), None)
        if not steps:
            return
        base = _STEP_COSTS[sheet]
        cost_label = _step_label(sheet, part=1)
        pairs = []
        starts = [
            None if quantity.spot.cell is None else self._cells.value(quantity) for quantity, _ in steps
        ]
        if steps[0][0].source.gives_range_ends:
            starts = [0, *(None if end is None else end + 1 for end in starts[:-1])]
        for start, (_, cost) in zip(starts, steps, strict=True):
            pairs.append((start, None if cost.spot.cell is None else self._cells.value(cost, cost_label)))
            # A price list that starts at the first unit needs no other price.
            is_first = start == 0 or (start == 1 and sheet is fields.BREAKS_SHEET)
            if is_first and terms.get(base.key) is None:
                terms[base.key], self._origins[base.key, name] = pairs[-1][1], [cost.spot]
        terms[sheet.key] = pairs
        self._origins[sheet.key, name] = [entry.spot for step in steps for entry in step]

    def _add_suppliers(self) -> None:
        names: dict[str | None, Spot] = {}
        for row in self._values.suppliers_of(self._owners):
            names.setdefault(row.supplier, row.spot)
        names = self._only_its_own(names)
        dated = DatedTerms(self._cells, self._arguments)
        suppliers: dict[str, dict[str, Any]] = {}
        for supplier, spot in names.items():
            name = self._values.spelling(spot)
            terms = dict[str, Any]()
            for term in (each for each in fields.ARGUMENTS if each.rule and each.rule.per_supplier):
                terms[term.key], origin = self._term(term, supplier)
                blanks = (self._values.blank.get((term, (owner, supplier))) for owner in self._owners)
                self._origins[term.key, name] = [origin or next(filter(None, blanks), spot)]
            self._add_steps(fields.BREAKS_SHEET, terms, supplier, name)
            suppliers |= dated.suppliers(name, supplier, terms) if self._values.has_dates else {name: terms}
        if not suppliers:
            dated.add_breaks(self._arguments, None)
        self._add_firm_orders(suppliers)
        self._arguments[fields.SUPPLIERS_SHEET.key] = suppliers or None
        for key in {key for terms in suppliers.values() for key in terms} - {fields.FIRM_PURCHASE.key}:
            if all(terms.get(key) is not None for terms in suppliers.values()):
                self._name_the_loser(fields.BY_KEY[key], next(iter(suppliers)))

    def _only_its_own(self, names: dict[str | None, Spot]) -> dict[str | None, Spot]:
        """A supplier that is named on Items is the item's only one."""
        if not (own := self._values.only_suppliers.get(self._owners[0])):
            return names
        key = code(own.cell)
        if key not in names and self._values.has_suppliers:
            lead = "These have no row for the item on Suppliers, so the item's own terms were taken:"
            ask = check("Unknown supplier", own.cell, stake=HIGH)
            self._shared.messages.doubt_each(own, lead, f"{quoted(own.cell)} ({own})", "", ask)
        return {key: names.get(key, own)}

    def _add_firm_orders(self, suppliers: dict[str, dict[str, Any]]) -> None:
        firm, names = fields.FIRM_PURCHASE, {code(name): name for name in suppliers}
        unsaid = self._flows.flows.get(firm)
        if unsaid and len(suppliers) > 1 and (spot := next(filter(None, unsaid.origins), None)):
            lead = "A firm purchase that names no supplier was taken to be the first one's:"
            subject, ask = (
                f"{quoted(next(iter(suppliers)))} ({spot})",
                check("Whose firm purchase", stake=HIGH),
            )
            self._shared.messages.doubt_each(spot, lead, subject, "Add a column Supplier beside it.", ask)
        for key, (spot, flow) in self._flows.firm_orders.items():
            if suppliers and key not in names:
                known = listed(map(quoted, suppliers))
                self.faults.append(
                    spot.fault(f"Supplier is {quoted(spot.cell)}; it must be one of the item's: {known}.")
                )
                continue
            terms = suppliers[names[key]] if suppliers else self._arguments
            is_first = not suppliers or names[key] == next(iter(suppliers))
            others = self._arguments[firm.key] if is_first else [None] * self._count
            lots = zip(flow.amounts, others, strict=True)
            terms[firm.key] = [other if lot is None else lot + (other or 0) for lot, other in lots]
            self._origins[firm.key, names.get(key)] = flow.origins

    def _term(self, term: Field, supplier: str | None) -> tuple[Any, Spot | None]:
        entries = self._cells.fallbacks(term, supplier)
        value, origin = self._first_value(term, entries)
        if entries and value is None and term in fields.CAPACITIES and self._cells.fallbacks(term):
            return LARGEST_VALUE, origin  # "no limit" must not take the item's limit
        return value, origin

    def _name_the_loser(self, term: Field, supplier: str) -> None:
        """Every supplier has its own value, so the item's values by period, or its own one, play no part."""
        spots = [
            r.spot for _, _, records in self._cells.columns(term) for r in records if r.spot.cell is not None
        ]
        own = self._values.single.get(term, {}).get((self._owners[0], None)) if self._owners[0] else None
        winner = (self._origins.get((term.key, supplier)) or [None])[0]
        for spot in spots[:1] or ([own.spot] if own else []):
            lead = (
                f"{term.label} was not read where each supplier has its own, as in {winner and winner.sheet}:"
            )
            ask = check("Given twice", f"{term.label} on {spot.sheet}", stake=HIGH)
            self._shared.messages.doubt_each(spot, lead, str(spot), "To use it, clear the supplier's.", ask)

    def _owe_negative_stock(self) -> None:
        stock = self._arguments.get(fields.OPENING_FINISHED.key)
        if stock and stock < 0:
            self._owe(-stock)
            self._arguments[fields.OPENING_FINISHED.key] = 0

    def _owe_past_due(self) -> None:
        if past_due := self._take_out(fields.PAST_DUE):
            self._owe(past_due[0])

    def _owe(self, amount: float) -> None:
        """It is certain, so the first period's error stays that of its forecast."""
        demand, error = self._arguments[fields.DEMAND.key], self._arguments.get(rules.DEMAND_ERROR.key)
        forecast, demand[0] = demand[0], demand[0] + amount
        errors = list(error) if isinstance(error, list) else [error] * self._count
        if errors[0] and forecast >= 0 and amount > 0:
            self._arguments[rules.DEMAND_ERROR.key] = [errors[0] * forecast / demand[0], *errors[1:]]

    def _take_out(self, wanted: Field) -> tuple[float, ...]:
        """The value in each period of what is no argument of a `Problem`. Empty without one."""
        value, checker = self._arguments.pop(wanted.key, None), Checker(self._count)
        if value is None:
            return ()
        values = checker.series(wanted.key, value, gaps=False)
        origins = self._origins[wanted.key, None]
        for flaw in checker.flaws:
            spot = origins[min(flaw.index or 0, len(origins) - 1)]
            if spot and not any(fault.where == str(spot) for fault in self.faults):
                self.faults.append(spot.fault(f"{wanted.label} {flaw.complaint}"))
        if checker.flaws:
            return ()
        return tuple(each or 0.0 for each in values) if isinstance(values, tuple) else (values,) * self._count

    def _cover_the_demand(self) -> None:
        safety, demand = self._arguments.get(fields.SAFETY_STOCK.key), self._arguments[fields.DEMAND.key]
        stocks = safety if isinstance(safety, list) else [safety] * self._count
        if any(isinstance(each, Cover) for each in stocks) and all(each >= 0 for each in demand):
            reaching = (
                t for t, each in enumerate(stocks) if isinstance(each, Cover) and t + each > self._count - 1
            )
            self._averaged_from = next(reaching, 0)
            self._arguments[fields.SAFETY_STOCK.key] = [
                cover(demand, t, each) if isinstance(each, Cover) and 0 < each <= LARGEST_VALUE else each
                for t, each in enumerate(stocks)
            ]

    def _lowest_prices(self) -> list[float] | None:
        """In each period, of the suppliers that have one."""
        suppliers = self._arguments.get(fields.SUPPLIERS_SHEET.key) or {}
        prices = (terms.get(fields.PRICE.key) for terms in suppliers.values())
        columns = [
            each if isinstance(each, list) else [each] * self._count for each in prices if each is not None
        ]
        return [
            min(filter(lambda price: price is not None, own), default=0) for own in zip(*columns, strict=True)
        ] or None

    def _price_the_holding(self) -> None:
        holding, price = (self._arguments.get(each.key) for each in (fields.FINISHED_HOLDING, fields.PRICE))
        holdings = holding if isinstance(holding, list) else [holding] * self._count
        if not any(isinstance(each, OfPrice) for each in holdings):
            return
        price = self._lowest_prices() if price is None else price
        if price is None and (origin := self._origins[fields.FINISHED_HOLDING.key, None][0]):
            message = "Finished holding cost is a share of the Unit price, which this item lacks; give one."
            self.faults.append(origin.fault(message))
        prices = price if isinstance(price, list) else [price] * self._count
        costs = [
            denoise(each * (price or 0)) if isinstance(each, OfPrice) else each
            for each, price in zip(holdings, prices, strict=True)
        ]
        self._arguments[fields.FINISHED_HOLDING.key] = costs[0] if len(set(costs)) == 1 else costs

    def _excuse_unused_costs(self) -> None:
        """Without used items, the costs of remanufacturing may have gaps."""
        used = [self._arguments.get(fields.OPENING_USED.key), *self._arguments.get(fields.RETURNS.key, ())]
        if not any(amount and not math.isnan(amount) for amount in used):
            for cost in fields.REMAN_COSTS:
                if isinstance(values := self._arguments.get(cost.key), list):
                    self._arguments[cost.key] = [value or 0 for value in values]

    def _cells_in_period(self, wanted: Field, at: int) -> list[Spot]:
        records = (record for _, _, records in self._cells.columns(wanted) for record in records)
        return [record.spot for record in records if record.when and record.when.index == at]

    def _fault(self, flaw: Flaw) -> Diagnostic:
        named = fields.BY_KEY[flaw.argument]
        origins = self._origins.get((named.key, flaw.supplier)) or [None]
        if named in _STEP_COSTS and (spot := origins[2 * (flaw.index or 0) + (flaw.part or 0)]):
            return spot.fault(f"{_step_label(named, flaw.part)} {flaw.complaint}")
        message = f"{named.label} {flaw.complaint}"
        code = "missing_costs" if flaw.code == MISSING_VALUE else "bad_input"
        at = min(flaw.index or 0, len(origins) - 1)
        in_column = self._cells_in_period(named, at)
        blanks = [self._values.blank.get((named, (owner, None))) for owner in self._owners]
        if len(origins) > 1 and not (origins[at] or in_column):
            message = f"{message} A period without a row takes the value on Costs."
        places = (*in_column, *blanks) if len(origins) > 1 else (*blanks, *in_column)
        if spot := next(filter(None, (origins[at], *places)), None):
            return spot.fault(message, code)
        if self._shared.costs_sheet:
            return Fault(f"{message} Add a row for it.", self._shared.costs_sheet, code=code)
        return Fault(f"{message} Put it on a sheet Costs, or in a column beside Demand.", code=code)


def _step_label(sheet: Field, part: int | None) -> str:
    if not part:
        return fields.FROM_QUANTITY.label
    return fields.PRICE.label if sheet is fields.BREAKS_SHEET else fields.UNIT_COST.label
