"""The Changes sheet: what differs from the previous plan, nearest first, and the news behind it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.changes import (
    Carried,
    Change,
    carried_over,
    change_cost,
    changes,
    is_firm,
    lots_of,
    stock_surprise,
)
from xlplan.model.notation import listed
from xlplan.model.problem import horizon
from xlplan.model.weekly import PreviousPlan
from xlplan.report import roles
from xlplan.report.item_plans import ItemPlan
from xlplan.report.order_list import BUY, REMANUFACTURE
from xlplan.report.overview import Overview
from xlplan.report.wording import amount, counted, first_few, money, sentences
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Style, Value
from xlplan.sheets.table import Column, Table, label_column

_NOTE = "When is the period in which to order or to start. Lots that you have placed since are left out."
_MISSING = "Not among the open orders. If you placed it, enter it there, or it is ordered twice."
_LONGER = "The plan has"  # how the news starts where there is no other
_MOST_FROM_THE_END = 5  # more such changes would bury the rest
_NOISE = 1e-6  # of an item

_Line = dict[str, Value]


class _Compared(NamedTuple):
    item: ItemPlan
    previous: PreviousPlan
    carried: Carried
    changes: list[Change]


def has_content(overview: Overview) -> bool:
    """A workbook that is simply solved twice gets no such sheet."""
    return any(
        each.changes or each.previous.passed or each.carried.under_way or not each.previous.is_own
        for each in _compared(overview)
    )


def sheet(overview: Overview) -> Sheet:
    compared = list(_compared(overview))
    period_column, labels = label_column("When", overview.periods)
    entries = [(change, each) for each in compared for change in each.changes]
    entries.sort(key=lambda entry: (entry[0].before not in entry[1].carried.missing, entry[0].start))
    lines = [(change, _line(change, each, labels)) for change, each in entries]
    from_the_end = [
        each for each in lines if each[0].start > 0 and str(each[1]["What is new"]).startswith(_LONGER)
    ]
    folded = len(from_the_end) if len(from_the_end) > _MOST_FROM_THE_END else 0
    if folded:
        lines = [
            each
            for each in lines
            if each[0].start <= 0 or not str(each[1]["What is new"]).startswith(_LONGER)
        ]
    table = _table([line for _, line in lines], period_column)
    page = Page(roles.CHANGES, "Changes", table.widths() if lines else [90])
    page.text(_headline(compared), Style(bold=True, color=theme.NAVY, fill=theme.PALE_BLUE))
    if missing := sum(len(each.carried.missing) for each in compared):
        lots = counted(missing, "lot")
        page.text(
            f"Check {lots} in red: to be placed before now, but not among the open orders.", theme.ALERT
        )
    if unplanned := [outcome.name or "" for outcome in overview.outcomes if not outcome.shown_plan]:
        page.text(f"Not compared, for want of a plan: {first_few(unplanned)}.", theme.ALERT)
    if folded:
        page.text(
            f"Not listed: {counted(folded, 'later change')} with no news but that the plan has more periods."
        )
    page.text(sentences(_NOTE, _change_costs(compared, overview.reading.currency)), theme.NOTE)
    if lines:
        body = page.main_table(table)
        due_now = sum(change.start <= 0 for change, _ in entries)
        if missing:
            page.style(body._replace(bottom=body.top + missing - 1), theme.ALERT)
        if due_now > missing:
            now = body._replace(top=body.top + missing, bottom=body.top + due_now - 1)
            page.style(now, Style(fill=theme.PALE_BLUE))
    return page.sheet


def _compared(overview: Overview) -> Iterator[_Compared]:
    for item in overview.items:
        if previous := item.outcome.item.previous:
            carried = carried_over(item.plan.problem, previous, item.outcome.item.open_orders)
            found = [Change(lot, None) for lot in carried.missing]
            found += changes(item.plan, carried.to_place)
            yield _Compared(item, previous, carried, found)


def _headline(compared: Sequence[_Compared]) -> str:
    found = [change for each in compared for change in each.changes]
    if not found:
        return "No changes: every lot still to place is as in the previous plan."
    now = sum(change.start <= 0 for change in found)
    kept = sum(len(lots_of(each.item.plan)) for each in compared) - sum(bool(each.after) for each in found)
    to_do_now = f"{now:,} to what you do now" if now else "none to what you do now"
    return f"{counted(len(found), 'change')}, {to_do_now}. Unchanged: {counted(kept, 'lot')}."


def _change_costs(compared: Sequence[_Compared], currency: str | None) -> str | None:
    paid = math.fsum(
        change_cost(each.item.plan.problem, each.previous, lot)
        for each in compared
        for lot in lots_of(each.item.plan)
    )
    return f"The setup costs and the total include {money(paid, currency)} of Change cost." if paid else None


def _line(change: Change, compared: _Compared, labels: Sequence[Value]) -> _Line:
    def label(t: int) -> Value:
        return labels[compared.item.places[t]] if t >= 0 else None

    before, after, lot = *change, change.lot
    supplier = lot.supplier
    if before and after and before.supplier != after.supplier:
        supplier = f"{after.supplier or 'none named'} (was {before.supplier or 'none named'})"
    return {
        "When": label(lot.start),
        "Change": change.kind,
        "Item": compared.item.name,
        "Action": REMANUFACTURE if lot.is_repair else BUY,
        "Supplier": supplier,
        "Quantity": after.quantity if after else 0,
        "Quantity before": before.quantity if before else 0,
        "When before": label(before.start) if before and after and before.start != after.start else None,
        "In stock by": label(lot.arrival),
        "What is new": _MISSING if before in compared.carried.missing else _news(compared, change),
    }


def _news(compared: _Compared, change: Change) -> str:
    """What differs in the item's inputs up to its next lot, or else after it."""
    item, previous, carried, _ = compared
    if not previous.periods:
        return "The item was not in the previous plan."
    periods = horizon(item.plan.problem)
    arrival = max(lot.arrival for lot in change if lot)
    lots = (*lots_of(item.plan), *carried.to_place)
    covered = min((lot.arrival for lot in lots if lot.arrival > arrival), default=periods)
    news = list(_differences(compared, covered)) or list(_differences(compared, periods))
    if carried.missing:
        news.insert(0, "an earlier lot was not placed")
    if any(is_firm(item.plan.problem, each.after) for each in compared.changes if each.after):
        news.insert(0, "a firm lot is new or changed")
    if not news and math.isnan(stock_surprise(item.plan.problem, previous)):
        return "Not known: the previous Schedule was saved without its values, so stock was not compared."
    text = listed(news[:3]) or "nothing in its stock or demand, so it is a cost, a rule or another item"
    return f"{text[0].upper()}{text[1:]}."


def _differences(compared: _Compared, until: int) -> Iterator[str]:
    item, previous, carried, _ = compared
    problem, last = item.plan.problem, previous.period(-1)
    known = {t: before for t in range(until) if (before := previous.period(t))}
    yield from _more_or_less("stock is {} than planned", stock_surprise(problem, previous))

    owed = -last.finished_stock if last and last.finished_stock < 0 else 0.0
    demand = rules.DEMAND.by_period(problem)
    rises = [demand[t] - before.demand - owed * (t == 0) for t, before in known.items()]
    yield from _summed("demand is {}", rises, "demand has moved")

    share = rules.REMAN_YIELD.of(problem)
    due = list(rules.RECEIPTS.by_period(problem))
    for lot in carried.under_way:
        due[lot.arrival] -= lot.quantity * (share if lot.is_repair else 1)
    rises = [due[t] - before.receipts for t, before in known.items()]
    yield from _summed("open orders are {}", rises, "an open order has moved")

    returns = rules.RETURNS.by_period(problem)
    is_started = any(lot.is_repair and lot.start == 0 for lot in carried.under_way)  # it took some of them
    rises = [returns[t] - before.returns for t, before in known.items() if t or not is_started]
    rises.append(problem.opening_used - last.used_stock if last and not is_started else 0.0)
    yield from _summed("used items are {}", rises, "returns have moved")

    safety = rules.SAFETY_STOCK.by_period(problem)
    if any(abs(safety[t] - before.safety_stock) > _NOISE for t, before in known.items()):
        yield "the safety stock has changed"
    if added := sum(t not in known for t in range(until)):
        yield f"the plan has {counted(added, 'more period')}"


def _summed(pattern: str, rises: Sequence[float], moved: str) -> Iterator[str]:
    if abs(total := math.fsum(rises)) > _NOISE:
        yield from _more_or_less(pattern, total)
    elif any(abs(rise) > _NOISE for rise in rises):
        yield moved


def _more_or_less(pattern: str, rise: float) -> Iterator[str]:
    if abs(rise) > _NOISE:
        yield pattern.format(f"{amount(round(abs(rise), 6))} {'higher' if rise > 0 else 'lower'}")


def _table(lines: Sequence[_Line], period_column: Column) -> Table:
    def under(header: str) -> list[Value]:
        return [line[header] for line in lines]

    def of_periods(header: str) -> Column:
        return Column(header, period_column.number_format, is_label=True, least_width=12, most_width=30)

    quantities = format_for(under("Quantity") + under("Quantity before"))
    columns = [
        period_column,
        Column("Change", least_width=10),
        Column("Item", most_width=30),
        Column("Action"),
        Column("Supplier", most_width=30),
        Column("Quantity", quantities),
        Column("Quantity before", quantities),
        of_periods("When before"),
        of_periods("In stock by"),
        Column("What is new", most_width=70),
    ]
    optional = ("Item", "Supplier", "When before")
    in_use = [each for each in columns if each.header not in optional or any(under(each.header))]
    return Table.of_columns([(column, under(column.header)) for column in in_use], has_filter=True)
