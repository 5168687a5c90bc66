"""The key figures, the list of items and the charts, for plan.js."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import cycle
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model import rules
from xlplan.model.notation import label_text
from xlplan.model.plan import Plan
from xlplan.model.problem import period_labels
from xlplan.model.risk import BAND
from xlplan.report import risk
from xlplan.report.item_plans import total_of
from xlplan.report.order_list import BUY, REMANUFACTURE
from xlplan.report.overview import ESTIMATED, NOT_PROVEN, PROVEN, Overview, standing
from xlplan.report.spend import COLORS
from xlplan.report.verdict import own_warnings
from xlplan.report.wording import amount, counted, money
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.web.sheet_view import cell_text

_TONES = {PROVEN: "", ESTIMATED: "", NOT_PROVEN: "caution"}


def describe(overview: Overview) -> dict[str, Any] | None:
    if not overview.items:
        return None
    is_many = len(overview.outcomes) > 1
    spend = zip(overview.spend.items(), cycle(COLORS))
    parts = [_series(part, costs, "column", color) for (part, costs), color in spend]
    return {
        "figures": _figures(overview),
        "labels": [label_text(label) for label in overview.periods],
        "spend": _chart("Spend by period, on all items", parts) if is_many else None,
        "list": _item_list(overview) if is_many else None,
        "items": [_item(overview, outcome) for outcome in overview.outcomes],
    }


def _figures(overview: Overview) -> list[dict[str, str]]:
    currency = overview.reading.currency
    shown = []

    def add(label: str, value: str, detail: str) -> None:
        shown.append({"label": label, "value": value, "detail": detail})

    if risk.at_risk(overview):
        add(
            "Expected cost",
            money(round(risk.expected_cost(overview)), currency),
            "planning again each period",
        )
        add("Fill rate to expect", f"{risk.fill_rate(overview):.1%}", "of demand, met from stock")
    elif overview.total_cost is not None:
        detail = f"over {counted(len(overview.periods), 'period')}"
        if overview.gap and overview.status != "optimal":
            detail = f"within {math.ceil(overview.gap * 10_000) / 100:g}% of the best possible"
        add("Total cost", money(overview.total_cost, currency), detail)
    if overview.catch_up_cost is not None:
        add("Cost of catching up", money(overview.catch_up_cost, currency), "for what cannot be met in time")
    for action, noun in ((REMANUFACTURE, "lot"), (BUY, "order")):
        lots = [order.quantity for _, order in overview.orders if order.action == action]
        if lots:
            add(action, amount(total_of(lots)), f"in {counted(len(lots), noun)}")
    if saving := overview.saving:
        detail = f"{saving.share or 0:.1%} against lot-for-lot"
        if saving.items < len(overview.outcomes):
            detail += f", over {counted(saving.items, 'item')}"
        add("Saving", money(saving.amount, currency), detail)
    return shown


def _item_list(overview: Overview) -> dict[str, Any]:
    outcomes = overview.outcomes
    plans = [outcome.shown_plan for outcome in outcomes]
    next_orders = {item.name: order.when for item, order in reversed(overview.orders) if not order.is_placed}
    texts = {
        "Item": [outcome.name or "" for outcome in outcomes],
        "Description": [outcome.item.description or "" for outcome in outcomes],
        "Plan": [_standing(overview, outcome) for outcome in outcomes],
        "Next order": [label_text(next_orders.get(outcome.name, "")) for outcome in outcomes],
    }
    numbers = {
        "Demand": [total_of(list(plan.problem.demand)) if plan else None for plan in plans],
        "Remanufacture": [total_of(plan.remanufacture) if plan else None for plan in plans],
        "Buy": [total_of(plan.purchase) if plan else None for plan in plans],
        "Cost": [plan.total_cost if plan else None for plan in plans],
    }
    for header, values in numbers.items():
        pattern = format_for(values, money=header == "Cost")
        texts[header] = [cell_text(value, pattern) for value in values]
    in_use = {header: column for header, column in texts.items() if any(column)}
    return {
        "columns": [{"header": header, "isNumber": header in numbers} for header in in_use],
        "rows": list(zip(*in_use.values(), strict=True)),
        "tones": [_TONES.get(standing(outcome), "bad") for outcome in outcomes],
    }


def _standing(overview: Overview, outcome: Outcome) -> str:
    return "optimal as read" if overview.doubts and standing(outcome) == PROVEN else standing(outcome)


def _item(overview: Overview, outcome: Outcome) -> dict[str, Any]:
    plan = outcome.shown_plan
    notes = [outcome.message, *own_warnings(overview, outcome)] if len(overview.outcomes) > 1 else []
    return {
        "name": outcome.name or "",
        "notes": list(filter(None, notes)),
        "labels": [label_text(label) for label in period_labels(plan.problem)] if plan else [],
        "charts": [_lots(plan), _stocks(outcome, plan)] if plan else [],
    }


def _lots(plan: Plan) -> dict[str, Any]:
    series = [
        _series("Remanufacture", plan.remanufacture, "column", theme.CHART_GREEN),
        _series("Buy", plan.purchase, "column", theme.CHART_BLUE),
        _series("Under way", rules.RECEIPTS.by_period(plan.problem), "column", theme.CHART_GREY),
        _series("Demand", plan.problem.demand, "line", theme.NAVY),
    ]
    return _chart("Arriving lots and demand", series)


def _stocks(outcome: Outcome, plan: Plan) -> dict[str, Any]:
    others = [
        _series("Used stock", plan.used_stock, "line", theme.GREEN),
        _series("Safety stock", rules.SAFETY_STOCK.by_period(plan.problem), "dashed", theme.RED),
    ]
    chart = _chart("Stocks at each period's end", others)
    finished = [_series("Finished stock", plan.finished_stock, "line", theme.AMBER)]
    if spread := risk.risk_of(outcome):
        band = _series(
            f"In {BAND[1] - BAND[0]:.0%} of cases", _rounded(spread.high_stock), "band", theme.AMBER
        )
        finished = [
            band | {"lows": _rounded(spread.low_stock)},
            _series("Expected stock", _rounded(spread.expected_stock), "line", theme.AMBER),
            _series("If the forecast holds", plan.finished_stock, "dashed", theme.NAVY),
        ]
    chart["series"][:0] = finished
    return chart


def _rounded(estimates: Iterable[float]) -> list[float]:
    return [round(float(value), 1) for value in estimates]


def _chart(title: str, series: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return {"title": title, "series": [each for each in series if any(each["values"])]}


def _series(name: str, values: Iterable[float], kind: str, color: str) -> dict[str, Any]:
    return {"name": name, "values": list(values), "kind": kind, "color": color}
