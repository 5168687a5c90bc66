"""The parts of the Summary that appear when a forecast has an error."""

from __future__ import annotations

from xlplan.model.notation import percent_text
from xlplan.report import risk, roles
from xlplan.report.overview import Overview
from xlplan.report.wording import counted
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Value
from xlplan.sheets.table import Column, Table

_WAYS = {
    "point_more": "One point more fill rate",
    "point_less": "One point less fill rate",
    "textbook": "Textbook safety stock",
}


def add_key_figures(page: Page, overview: Overview) -> None:
    if not risk.at_risk(overview):
        return
    amounts = _format(overview)
    page.figure(
        "Expected cost", risk.expected_cost(overview), amounts, "on average, planning again each period"
    )
    target, rate = risk.common_target(overview), risk.fill_rate(overview)
    remark = f"the target is {percent_text(target)}" if target else "the share of demand met from stock"
    page.figure("Fill rate to expect", rate, PERCENT if rate < 0.999 else "0.00%", remark, bold=True)
    saved = risk.difference(risk.tradeoff_of(outcome).textbook for outcome in overview.outcomes)
    if saved and saved.amount > 0:
        page.figure("Saving", saved.amount, amounts, "against a textbook safety stock", bold=True)


def add_other_ways(page: Page, overview: Overview) -> None:
    tradeoffs = [risk.tradeoff_of(item.outcome) for item, _ in risk.at_risk(overview)]
    expected, amounts = risk.expected_cost(overview), _format(overview)
    rows: list[list[Value]] = []
    for way, label in _WAYS.items():
        if added := risk.difference(getattr(each, way) for each in tradeoffs):
            if added.items < len(overview.outcomes):
                label += f" ({counted(added.items, 'item')})"
            share = added.amount / expected if expected else None
            rows.append([label, expected + added.amount, added.amount, share])
    if not rows:
        return
    columns = [
        Column("What the risk costs"),
        Column("Expected cost", amounts),
        Column("Against this plan", f'+{amounts};-{amounts};"–"'),
        Column("Change", '+0.0%;-0.0%;"–"'),
    ]
    page.section(Table(columns, rows))
    page.text(
        "The textbook plans on the forecast with a safety stock of z·σ·√(lead time + 1), set to give this "
        f"plan's fill rate. The sheet {roles.RISK} has the chance of a shortage in each period.",
        theme.NOTE,
    )


def _format(overview: Overview) -> str:
    """An estimate has no cents, unless it is small."""
    return "#,##0" if risk.expected_cost(overview) >= 1000 else "#,##0.00"
