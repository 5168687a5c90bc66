"""Forecast each item's demand and returns from its history, for the periods of the plan."""

from __future__ import annotations

import contextlib
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from xlplan.forecast import (
    Forecast,
    HistoryTooShort,
    common_history,
    forecast,
    idle_periods,
    least_history,
    likely_season,
    periods_on_sale,
)
from xlplan.forecast.seasons import Floats
from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.forecasts import FlowForecast, Forecasts, ItemForecast, Overrides, Place
from xlplan.inputs.parse.numbers import Unreadable, as_name, quoted
from xlplan.inputs.read.flows import Flow, ItemFlows
from xlplan.inputs.read.item_cells import ItemCells, Shared
from xlplan.inputs.read.values import Given
from xlplan.inputs.records import code
from xlplan.inputs.spots import Spot, listed
from xlplan.model import rules
from xlplan.model.checks import LARGEST_VALUE
from xlplan.model.notation import label_text, number_text

_WHOLE_FROM = 10  # below this average, rounding to whole units would make a steady forecast lumpy
_IN_A_CYCLE = {"working day": 5, "week": 52, "month": 12, "quarter": 4, "year": 1}
_REMAN_LEAD_TIME = fields.BY_KEY[rules.REMAN_LEAD_TIME.key]


def forecast_items(flows: dict[str | None, ItemFlows], shared: Shared) -> Forecasts:
    """It puts the forecasts, and their errors, among each item's `flows`."""
    typed = dict(shared.messages.answers.overrides)
    demand, returns = (_Forecaster(flow, flows, shared, typed) for flow in fields.FORECAST_FLOWS)
    items = []
    for name, item in flows.items():
        if made := demand.of(name, item):
            items.append(ItemForecast(name, made, returns.of(name, item)))
    calendar = shared.calendar
    forecasts = Forecasts(tuple(calendar.past), tuple(calendar.labels), tuple(items))
    if items:
        shared.messages.notes += _notes(forecasts, typed, flows.values())
    return forecasts


class _Forecaster:
    """Of one flow, for all items. It takes the figures that it uses out of `typed`."""

    def __init__(
        self, flow: Field, items: dict[str | None, ItemFlows], shared: Shared, typed: dict[Place, Spot]
    ) -> None:
        self._flow, self._shared, self._typed = flow, shared, typed
        self._histories = {name: self._history(item) for name, item in items.items()}
        common = common_history(list(self._histories.values()))
        self._season = self._season_of(common)
        self._common = common if sum(map(any, self._histories.values())) > 1 else None
        seen: Counter[str] = Counter()
        self._periods = []
        for text in map(label_text, shared.calendar.labels):
            self._periods.append((text, seen[text]))
            seen[text] += 1

    def _history(self, item: ItemFlows) -> list[float]:
        """A cell that cannot be read has its fault already, and counts as 0."""
        count = len(self._shared.calendar.past)
        past = item.history.get(self._flow) or Flow([None] * count, [None] * count)
        for amount, origin in zip(past.amounts, past.origins, strict=True):
            if amount and origin and amount > LARGEST_VALUE:
                item.cells.faults.append(
                    origin.fault(f"{self._flow.label} is {amount:.12g}, which is too large.")
                )
            elif amount and origin and amount < 0:
                message = (
                    f"{self._flow.label} adds up to {amount:.12g} in this period of the history; 0 was taken."
                )
                self._shared.messages.note(origin, message)
        return [amount if amount and 0 < amount <= LARGEST_VALUE else 0.0 for amount in past.amounts]

    def _season_of(self, common: Floats) -> int:
        length = self._shared.calendar.length
        if not length:
            return likely_season(common)
        cycle = _IN_A_CYCLE.get(length.unit, self._shared.calendar.days_a_week)
        return 1 if cycle % length.times else cycle // length.times

    def of(self, name: str | None, item: ItemFlows) -> FlowForecast | None:
        history, count = self._histories[name], len(self._periods)
        given = item.flows.get(self._flow) or Flow([None] * count, [None] * count)
        keys = [(code(name), self._flow.label, *period) for period in self._periods]
        typed = [self._typed.pop(key, None) for key in keys]
        if self._flow is fields.RETURNS and not (any(history) or any(typed) or any(given.amounts)):
            return None
        lead = _lead_time(item.cells)
        try:
            made = forecast(history, count, season=self._season, lead=lead, common=self._common)
        except HistoryTooShort as short:
            item.cells.faults.append(self._head().fault(_too_short(short, lead)))
            return None
        on_sale = periods_on_sale(history)
        if self._flow is fields.DEMAND and on_sale < least_history(lead):
            short_run = HistoryTooShort(on_sale, least_history(lead))
            item.cells.faults.append(
                self._head().fault(_too_short(short_run, lead, " from its first sale on"))
            )
            return None
        is_whole = not any(amount % 1 for amount in history)
        proposed = list(map(self._with_known, _rounded(made, is_whole), given.amounts))
        planned = [self._figure(spot) if spot else own for spot, own in zip(typed, proposed, strict=True)]
        errors = [min(round(made.error_of(figure), 3), rules.DEMAND_ERROR.most) for figure in planned]
        item.flows[self._flow] = Flow(
            list(planned), [a or b for a, b in zip(typed, given.origins, strict=True)]
        )
        item.errors[self._flow] = errors
        item.has_whole_history = is_whole and item.has_whole_history is not False
        return FlowForecast(
            tuple(history), tuple(proposed), tuple(planned), tuple(errors), made.method, made.tests
        )

    def _with_known(self, expected: float, known: float | None) -> float:
        """Demand that is already ordered uses up its forecast, and returns that are counted replace theirs.

        A negative figure stays, for its fault to be found.
        """
        if known is None or math.isnan(known):
            return expected
        return max(expected, known) if self._flow is fields.DEMAND and known >= 0 else known

    def _figure(self, spot: Spot) -> float:
        """A bad one stops the whole solve, which leaves the sheet as it is for the planner to mend."""
        if (
            isinstance(spot.cell, int | float)
            and not isinstance(spot.cell, bool)
            and 0 <= spot.cell <= LARGEST_VALUE
        ):
            return float(spot.cell)
        message = f"{self._flow.label} is {quoted(spot.cell)}; type a number, 0 or more, or clear the cell."
        self._shared.messages.fault(spot, message)
        return 0.0

    def _head(self) -> Spot:
        return self._shared.values.by_period[fields.DEMAND][0][1].head


def _lead_time(cells: ItemCells) -> int:
    """The longest of the item's. One that cannot be read gets its fault when the problem is made."""
    suppliers = [None, *(row.supplier for row in cells.shared.values.suppliers_of(cells.owners))]
    givens = [given for supplier in suppliers for given in cells.fallbacks(fields.LEAD_TIME, supplier)[:1]]
    spots = [*givens, *cells.fallbacks(_REMAN_LEAD_TIME)[:1]]
    for wanted in (fields.LEAD_TIME, _REMAN_LEAD_TIME):
        for _, source, records in cells.columns(wanted):
            spots += [Given(source, record.spot) for record in records if record.spot.cell is not None][-1:]
    longest = 0
    for given in spots:
        with contextlib.suppress(Unreadable):
            longest = max(longest, math.ceil(cells.shared.converter.amount(*given)))
    return longest


def _too_short(short: HistoryTooShort, lead: int, since: str = "") -> str:
    purpose = f"to measure its error over a lead time of {lead:,}" if lead else "to measure its error"
    return (
        f"The history is too short: it has {short.periods:,} period{'s' * (short.periods != 1)}{since}, "
        f"and a forecast needs at least {short.needed:,} {purpose}. Give a longer history; or leave out "
        f"{fields.FORECAST_PERIODS.label}, and type your own forecast with a {rules.DEMAND_ERROR.label}."
    )


def _rounded(made: Forecast, is_whole: bool) -> Sequence[float]:
    """Whole figures carry their remainders on, so that the total is kept."""
    average = sum(made.values) / len(made.values)
    if is_whole and average >= _WHOLE_FROM:
        totals = map(round, accumulate(made.values, initial=0.0))
        return [after - before for before, after in pairwise(totals)]
    decimals = 2 if is_whole or not average else max(2, 2 - math.floor(math.log10(average)))
    return [round(value, decimals) for value in made.values]


def _notes(forecasts: Forecasts, unused: Overrides, items: Iterable[ItemFlows]) -> Iterator[str]:
    flows = [flow for item in forecasts.items for flow in (item.demand, item.returns) if flow]
    if count := sum(a != b for flow in flows for a, b in zip(flow.planned, flow.proposed, strict=True)):
        yield f"The plan uses {count:,} figure{'s' * (count > 1)} that you typed over the forecast."
    idle = [(item, idle_periods(item.demand.history)) for item in forecasts.items if any(item.demand.planned)]
    if named := [f"{item.name or 'this item'} ({periods:,} periods)" for item, periods in idle if periods]:
        yield (
            f"Stock is planned, but there has been no sale for a long time: {listed(named)}. "
            "If an item is no longer sold, type 0 over its demand on the sheet Forecast."
        )
    past = set(map(label_text, forecasts.past))
    if lost := [spot for (_, _, period, _), spot in unused.items() if period not in past]:
        figures = listed(f"{as_name(spot.cell)} ({spot})" for spot in lost)
        yield f"Typed figures were dropped, as their item or period is no longer planned: {figures}."
    returns = [item.flows[fields.RETURNS] for item in items if fields.RETURNS in item.errors]
    if first := sum(flow.amounts[0] or 0 for flow in returns if not flow.origins[0]):
        yield (
            f"The plan counts on {number_text(round(first, 2))} returns in the first period, which are a "
            "forecast. Before you start a repair that needs them, type the real count on the sheet Forecast."
        )
