"""What the page shows of one plan, as data for result.js. The figures and verdicts are the report's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlplan.inputs.map import Map
from xlplan.inputs.reading import Fault, InputError, Reading
from xlplan.model.diagnostic import Diagnostic
from xlplan.report import orders, roles
from xlplan.report.order_file import order_csv, order_rows
from xlplan.report.overview import Overview
from xlplan.report.verdict import item_troubles, verdict, warnings
from xlplan.sheets.sheet import Sheet
from xlplan.web import advice, plan_view, reading_view, sheet_view, working_view
from xlplan.web.request import stem

_MOST_MESSAGES = 30
# The page shows what these hold in its own way. Every other result sheet gets a tab.
_SHOWN_OTHERWISE = (
    *(roles.ITEMS, roles.SCHEDULE, roles.ORDERS, roles.SPEND, roles.RISK),
    *(roles.WHAT_WAS_READ, roles.D_UV, roles.DP_STEPS, roles.NETWORK),
)


def describe(overview: Overview) -> dict[str, Any]:
    reading = overview.reading
    if all(outcome.status == "error" for outcome in overview.outcomes):
        errors = dict.fromkeys(Fault(outcome.error or "") for outcome in overview.outcomes)
        return _not_solved([*(_item_faults(reading) or errors)], reading.map)

    banner = verdict(overview)
    remarks = [*(remark.text for remark in item_troubles(overview)), *warnings(overview)]
    to_check = [*_unanswerable(reading), *_item_faults(reading), *map(Fault, remarks)]
    return {
        "tone": banner.tone,
        "verdict": banner.text,
        "isSolved": True,
        "messages": _messages("To check", to_check, f"See the solved workbook, from {roles.SUMMARY} on."),
        "reading": reading_view.describe(reading.map),
        "plan": plan_view.describe(overview),
        "orders": _orders(overview) if overview.items else None,
    }


def _orders(overview: Overview) -> list[sheet_view.Block]:
    blocks = sheet_view.blocks(orders.sheet(overview))
    for block in (block for block in blocks if block["kind"] == "text"):
        there, here = f"doubts on the {roles.SUMMARY}", "doubts on Reading"
        block["parts"] = [part.replace(there, here) for part in block["parts"]]
    return blocks


def details(overview: Overview, report: Sequence[Sheet], name: str) -> dict[str, Any]:
    others = [sheet for sheet in report if sheet.role not in _SHOWN_OTHERWISE]
    return {
        "sheets": [{"name": sheet.role, "blocks": _without_doubts(sheet, overview)} for sheet in others],
        "working": working_view.describe(overview.outcomes),
        "ordersFile": {
            "name": f"{stem(name)}.orders.csv",
            "text": order_csv(order_rows(overview.result)).decode(),
        },
    }


def _without_doubts(sheet: Sheet, overview: Overview) -> list[sheet_view.Block]:
    """The page has its own form for those, and its own banner."""
    doubts = {*overview.doubts, verdict(overview).text}
    return [block for block in sheet_view.blocks(sheet) if doubts.isdisjoint(block.get("parts", ()))]


def not_solved(error: InputError) -> dict[str, Any]:
    return _not_solved(error.faults, error.map)


def _not_solved(faults: Sequence[Diagnostic], entries: Map) -> dict[str, Any]:
    view: dict[str, Any] = {"tone": "bad", "isSolved": False, "reading": reading_view.describe(entries)}
    if len(faults) == 1 and not faults[0].where and len(parts := advice.parts(faults[0].message)) == 1:
        return view | {"verdict": f"Not solved. {parts[0]}"}
    return view | {
        "verdict": "Not solved. Mend what is listed below.",
        "messages": _messages("What to mend", faults, "They will be listed once these are mended."),
    }


def _unanswerable(reading: Reading) -> list[Diagnostic]:
    """The doubts that the reading's form does not show."""
    asked = {entry.doubt for entry in reading.map if entry.doubt}
    return [doubt for doubt in reading.doubts if not any(text in doubt.message for text in asked)]


def _item_faults(reading: Reading) -> list[Diagnostic]:
    """A fault that many items share is given once."""
    return list(dict.fromkeys(fault for item in reading.items for fault in item.faults))


def _messages(title: str, faults: Sequence[Diagnostic], about_the_rest: str) -> dict[str, Any] | None:
    if not faults:
        return None
    rows = [
        {"place": fault.where, "parts": advice.parts(fault.message), "sheet": fault.sheet, "cell": fault.cell}
        for fault in faults[:_MOST_MESSAGES]
    ]
    more = len(faults) - len(rows)
    return {"title": title, "rows": rows, "more": f"And {more:,} more. {about_the_rest}" if more else None}
