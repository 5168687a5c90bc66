"""The whole report, and the one that stands in for it when the input is wrong.

A sheet that a simple plan lacks is imported where it is needed, since importing is most of a small run.
"""

from __future__ import annotations

from collections.abc import Sequence

from xlplan.analysis.outcome import Outcome
from xlplan.analysis.result import Result
from xlplan.inputs.map import IGNORE, Map
from xlplan.inputs.reading import Reading
from xlplan.model.diagnostic import Diagnostic
from xlplan.report import changes, orders, out_of_date, risk, what_was_read
from xlplan.report.overview import Overview
from xlplan.report.paper import d_uv, dp_steps
from xlplan.report.schedule import layout as schedule
from xlplan.report.schedule import own_plan
from xlplan.report.summary import faults as faults_summary
from xlplan.report.summary import one_item
from xlplan.sheets.sheet import Sheet


def build_report(reading: Reading, result: Result) -> list[Sheet]:
    """The result sheets in the order of their tabs. The first is the Summary."""
    overview = Overview(reading, result)
    sheets = _plan_sheets(overview)
    if reading.forecasts and reading.forecasts.items:
        from xlplan.report import forecast

        sheets.append(forecast.sheet(reading.forecasts))
    if result.joining_what_ifs or any(group.what_ifs for group in result.groups):
        from xlplan.report import what_if

        sheets.append(what_if.sheet(overview))
    if what_was_read.has_content(overview):
        sheets.append(what_was_read.sheet(overview))
    return sheets + _paper_sheets(result)


def build_fault_report(
    faults: Sequence[Diagnostic], source: str | None = None, the_map: Map = ()
) -> list[Sheet]:
    """`source` is the name of the file that has the faults."""
    summary = faults_summary.sheet(faults, source)
    return [summary, what_was_read.after_faults(the_map)] if _is_worth_showing(the_map) else [summary]


def _is_worth_showing(the_map: Map) -> bool:
    """A slip in a cell of the template needs no form."""
    return any(entry.standing != "known" or entry.taken_as == IGNORE for entry in the_map)


def _plan_sheets(overview: Overview) -> list[Sheet]:
    is_single = len(overview.outcomes) == 1
    if not is_single:
        from xlplan.report import grid, item_results, spend
        from xlplan.report.summary import many_items
    if not overview.items:
        if is_single:
            return [one_item.sheet(overview, None)]
        return [many_items.sheet(overview, None), item_results.sheet(overview)]

    schedule_sheet, orders_sheet = schedule.sheet(overview), orders.sheet(overview)
    risk_sheet = risk.sheet(overview) if risk.at_risk(overview) else None
    if is_single:
        sheets = [one_item.sheet(overview, schedule_sheet, risk_sheet), schedule_sheet, orders_sheet]
    else:
        spend_sheet = spend.sheet(overview)
        summary = many_items.sheet(overview, spend_sheet, risk_sheet)
        sheets = [summary, item_results.sheet(overview), schedule_sheet, orders_sheet]
        sheets += [grid.sheet(overview), spend_sheet]
    if changes.has_content(overview):
        sheets.insert(sheets.index(orders_sheet) + 1, changes.sheet(overview))
    if risk_sheet:
        sheets.append(risk_sheet)
    links: list[own_plan.LiveLink] = []
    if bench := overview.result.bench:
        from xlplan.report import capacity

        sheets.append(capacity.sheet(overview, bench, schedule_sheet))
        links.append(capacity.live_link(sheets[-1], overview, bench))
    if overview.shipping:
        from xlplan.report import shipments

        sheets.insert(
            sheets.index(orders_sheet) + 1, shipments_sheet := shipments.sheet(overview, schedule_sheet)
        )
        links.append(shipments.live_link(shipments_sheet))
    own_plan.fill_in(schedule_sheet, overview, links)
    out_of_date.watch(sheets[0], [orders_sheet], overview.reading.fingerprints)
    return sheets


def _paper_sheets(outcomes: Sequence[Outcome]) -> list[Sheet]:
    if not any(outcome.working for outcome in outcomes):
        return []
    sheets = [d_uv.sheet(outcomes), dp_steps.sheet(outcomes)]
    for outcome in outcomes:
        if outcome.working and outcome.working.network:
            from xlplan.report.paper import network  # it imports Pillow, which takes time

            return [*sheets, network.sheet(outcome.name, outcome.working, outcome.working.network)]
    return sheets
