"""A row for each item, to filter and sort."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

from xlplan.analysis.outcome import Outcome, Way
from xlplan.analysis.result import Result
from xlplan.model.ledger import sum_of
from xlplan.model.notation import listed
from xlplan.report import risk, roles
from xlplan.report.item_plans import shortages, total_of
from xlplan.report.overview import (
    BELOW_SAFETY,
    BELOW_TARGET,
    ESTIMATED,
    NOT_PROVEN,
    PROVEN,
    Overview,
    standing,
)
from xlplan.report.savings import WAYS, is_best_found, leftover_saving, why_no_cost
from xlplan.report.verdict import group_messages, own_warnings, status_words
from xlplan.report.wording import shortened
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT, format_for, gap_format
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet, Value
from xlplan.sheets.table import Column, Table

_NOTE = "Each item's cost and its parts, then what other ways would cost. Saving is against lot-for-lot."
_LONGEST_NOTE = 1000
_NOT_MONEY = ("Gap", "Short by", "Fill rate")
_AT_RISK = ("Expected cost", "Fill rate", "One point more", "Saving over textbook")


def sheet(overview: Overview) -> Sheet:
    figures = [_figures(outcome) for outcome in overview.outcomes]
    headers = _headers_in_use(overview, figures)
    rows: list[list[Value]] = []
    for outcome, own in zip(overview.outcomes, figures, strict=True):
        rows.append(
            [outcome.name, status_words(standing(outcome)), *map(own.get, headers), _notes(overview, outcome)]
        )
    if overview.result.linked and any((links := _figures_of_links(overview.result)).values()):
        figures.append(links)
        rows.append(["Shared costs", None, *map(links.get, headers), "These belong to no one item."])
    rows.append(["Total", None, *(_total(header, figures) for header in headers), None])

    costs = [value for own in figures for header, value in own.items() if header not in _NOT_MONEY]
    amounts = format_for(costs, money=True, dash_for_zero=True)
    gaps = [outcome.gap for outcome in overview.outcomes if outcome.gap]
    formats = {
        "Gap": gap_format(min(gaps, default=None)),
        "Fill rate": PERCENT,
        "Short by": format_for(own.get("Short by") for own in figures),
    }
    columns = [
        Column("Item", most_width=30),
        Column("Status"),
        *(Column(header, formats.get(header, amounts)) for header in headers),
        Column("Notes", most_width=70),
    ]
    table = Table(columns, rows, has_total=True, has_filter=True)
    page, body = Page.of_table(roles.ITEMS, "Results by item", _NOTE, table)
    page.sheet.freeze = (body.top, 1)
    statuses = body.column(1)._replace(bottom=body.bottom - 1)
    for words in overview.by_standing:
        if words not in (PROVEN, ESTIMATED):
            look = theme.CAUTION if words in (NOT_PROVEN, BELOW_TARGET, BELOW_SAFETY) else theme.BAD
            page.highlight(statuses, 1, f'="{status_words(words)}"', look)
    return page.sheet


def _figures(outcome: Outcome) -> dict[str, Value]:
    """By header."""
    plan = outcome.shown_plan
    if plan is None:
        return {}
    figures: dict[str, Value] = {cost.label: total_of(amounts) for cost, amounts in plan.costs.items()}
    if outcome.plan is None:
        return figures | {"Cost of catching up": plan.total_cost, "Short by": max(shortages(plan))}
    leftover = leftover_saving(plan.total_cost, outcome.other_costs.get(Way.WITH_LEFTOVER))
    figures |= {"Total cost": plan.total_cost, "Gap": outcome.gap, "Leftover would save": leftover}
    figures["Expected cost"] = plan.total_cost
    if own := risk.risk_of(outcome):
        more, _, textbook = astuple(risk.tradeoff_of(outcome))
        figures |= zip(_AT_RISK, (own.expected_cost, own.fill_rate, more, textbook), strict=True)
    for way, variant in outcome.other_costs.items():
        figures[_would_cost(way)] = why_no_cost(variant) if variant.cost is None else variant.cost
    return _with_saving(figures)


def _figures_of_links(result: Result) -> dict[str, Value]:
    """What belongs to no item, so that the columns add up to the Summary's totals."""
    lines = result.ledger.of_links
    figures: dict[str, Value] = {
        "Total cost" if result.ledger.plans else "Cost of catching up": sum_of(lines)
    }
    figures["Expected cost"] = figures.get("Total cost")
    for cost in {line.cost for line in lines}:
        figures[cost.label] = sum_of(line for line in lines if line.cost is cost)
    for way in WAYS:
        variants = [group.comparisons[way] for group in result.groups if way in group.comparisons]
        parts = [(each.cost or 0.0) - sum(filter(None, each.item_costs)) for each in variants]
        figures[_would_cost(way)] = round(sum(parts), 6)
    return _with_saving(figures)


def _with_saving(figures: dict[str, Value]) -> dict[str, Value]:
    other, own = figures.get(_would_cost(Way.LOT_FOR_LOT)), figures.get("Total cost")
    if isinstance(other, int | float) and isinstance(own, int | float):
        return figures | {"Saving": round(other - own, 8)}
    return figures | {"Saving": other}


def _would_cost(way: Way) -> str:
    return f"{way.value} would cost"


def _headers_in_use(overview: Overview, figures: Sequence[dict[str, Value]]) -> list[str]:
    headers = ["Total cost"]
    if any(outcome.gap for outcome in overview.by_standing.get(NOT_PROVEN, ())):
        headers.append("Gap")
    if overview.catch_up_cost is not None:
        headers += ["Short by", "Cost of catching up"]
    if risk.at_risk(overview):
        headers += [header for header in _AT_RISK if any(own.get(header) is not None for own in figures)]
    if overview.savings:
        headers.append("Saving")
    headers += overview.spend
    headers += [_would_cost(saving.way) for saving in overview.savings]
    if any(own.get("Leftover would save") for own in figures):
        headers.append("Leftover would save")
    return headers


def _total(header: str, figures: Sequence[dict[str, Value]]) -> Value:
    """A comparison that lacks a figure for some item has no total."""
    values = [own[header] for own in figures if own.get(header) is not None]
    numbers = [value for value in values if isinstance(value, int | float)]
    if header in _NOT_MONEY or len(numbers) < len(values):
        return None
    return total_of(numbers)


def _notes(overview: Overview, outcome: Outcome) -> str | None:
    notes = own_warnings(overview, outcome)
    if outcome.message and outcome.message not in {*notes, *group_messages(overview)}:
        notes.insert(0, outcome.message)
    if unproven := [
        way.value for way, it in outcome.other_costs.items() if way in WAYS and is_best_found(it)
    ]:
        notes.append(f"Best found, not proven: {listed(unproven)}.")
    return shortened("\n".join(notes), _LONGEST_NOTE) or None
