"""What the page shows of one file, as data for card.js. The figures and verdicts are the report's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlplan.files.convert import Conversion
from xlplan.inputs import fields
from xlplan.inputs.reading import Fault, Preview, Reading
from xlplan.report import roles
from xlplan.report.overview import Overview
from xlplan.report.verdict import item_troubles, verdict, warnings
from xlplan.web import plan_view

_MOST_MESSAGES = 30
_CHOICES = {
    "What a row is about": (fields.PERIOD, fields.ITEM, fields.YEAR),
    "Quantities": (fields.DEMAND, fields.RETURNS, fields.RECEIPTS),
    "Costs": fields.COSTS,
    "Rules": fields.RULES,
    "Lists of costs": (fields.PARAMETER, fields.VALUE, fields.FROM_QUANTITY),
}


def describe(conversion: Conversion) -> dict[str, Any]:
    """`conversion` was made with `keep_details`."""
    reading = conversion.reading
    if error := conversion.input_error:
        return _not_solved(error.faults, error.previews)
    if reading is None:
        return _not_solved([Fault(str(conversion.records[0]["message"]))])
    if conversion.workbook is None:
        errors = dict.fromkeys(Fault(outcome.error or "") for outcome in conversion.outcomes)
        return _not_solved([*(_item_faults(reading) or errors), *reading.doubts], reading.previews)

    overview = Overview(reading, conversion.outcomes)
    banner = verdict(overview)
    remarks = [*(remark.text for remark in item_troubles(overview)), *warnings(overview)]
    to_check = [*reading.doubts, *_item_faults(reading), *map(Fault, remarks)]
    return {
        "tone": banner.tone,
        "verdict": banner.text,
        "messages": _messages("To check", to_check, f"See the solved workbook, from {roles.SUMMARY} on."),
        "meanings": _meanings(reading.previews),
        "figures": plan_view.figures(overview),
        "chart": plan_view.chart(overview),
        "orders": plan_view.first_orders(overview),
    }


def _not_solved(faults: Sequence[Fault], previews: Sequence[Preview] = ()) -> dict[str, Any]:
    if len(faults) == 1 and not faults[0].place:
        view: dict[str, Any] = {"verdict": f"Not solved. {faults[0].message}"}
    else:
        view = {
            "verdict": "Not solved. Mend what is listed here, save the file, and choose it again.",
            "messages": _messages("What to mend", faults, "They will be listed once these are mended."),
        }
    may_lack_costs = any(fields.COSTS_SHEET.label.lower() in fault.message.lower() for fault in faults)
    return view | {"tone": "bad", "meanings": _meanings(previews), "mayLackCosts": may_lack_costs}


def _item_faults(reading: Reading) -> list[Fault]:
    """A fault that many items share is given once."""
    return list(dict.fromkeys(fault for item in reading.items for fault in item.faults))


def _messages(title: str, faults: Sequence[Fault], about_the_rest: str) -> dict[str, Any] | None:
    if not faults:
        return None
    shown = faults[:_MOST_MESSAGES]
    view: dict[str, Any] = {"title": title, "rows": [[fault.place, fault.message] for fault in shown]}
    if len(faults) > len(shown):
        view["more"] = f"And {len(faults) - len(shown):,} more. {about_the_rest}"
    return view


def _meanings(previews: Sequence[Preview]) -> dict[str, Any] | None:
    if not previews:
        return None
    return {
        "tables": [
            {"sheet": each.sheet, "headers": each.headers, "takenAs": each.taken_as, "rows": each.rows}
            for each in previews
        ],
        "choices": [
            {"title": title, "labels": [field.label for field in group]} for title, group in _CHOICES.items()
        ],
    }
