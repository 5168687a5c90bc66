"""The map as a form, for reading.js."""

from __future__ import annotations

from typing import Any

from xlplan.inputs import fields
from xlplan.inputs.map import Entry, Map
from xlplan.report.wording import amount, shortened
from xlplan.web import advice

_MOST_ENTRIES = 400
_SAMPLE_CELLS = 3
_LABELS = {
    "What a row is about": (fields.PERIOD, fields.ITEM, fields.YEAR, fields.SUPPLIER),
    "Quantities": (fields.DEMAND, fields.RETURNS, fields.RECEIPTS),
    "Costs": fields.COSTS,
    "Rules": fields.RULES,
    "Lists of costs": (fields.PARAMETER, fields.VALUE, fields.FROM_QUANTITY),
}


def describe(entries: Map) -> dict[str, Any] | None:
    """The map has its guesses first, and so has each sheet here."""
    if not entries:
        return None
    shown = entries[:_MOST_ENTRIES]
    tables: dict[str, list[dict[str, Any]]] = {}
    for entry in shown:
        tables.setdefault(entry.cells.rpartition("!")[0] or entry.cells or "In general", []).append(
            _entry(entry)
        )
    left_out = len(entries) - len(shown)
    return {
        "tables": [{"name": name, "entries": rows} for name, rows in tables.items()],
        "labels": [
            {"title": title, "labels": [each.label for each in group]} for title, group in _LABELS.items()
        ],
        "guesses": sum(entry.standing == "guessed" and bool(entry.key) for entry in shown),
        "more": f"The solved workbook lists {left_out:,} more." if left_out else None,
    }


def _entry(entry: Entry) -> dict[str, Any]:
    return {
        "key": entry.key,
        "about": entry.about,
        "words": entry.words,
        "cells": entry.cells,
        "standing": entry.standing,
        "choice": entry.taken_as,
        "choices": entry.choices,
        "takesLabels": entry.about == "column",
        "found": _found(entry),
        "note": entry.note,
        "doubt": advice.parts(entry.doubt) if entry.standing == "guessed" else [],
    }


def _found(entry: Entry) -> str:
    """Such as "17, 4, 10, … (58 in all)"."""
    is_number = isinstance(entry.value, int | float)
    value = amount(entry.value) if isinstance(entry.value, int | float) else entry.value or ""
    if not entry.sample or ":" not in entry.cells:
        return value or "".join(entry.sample[:1])
    sample = ", ".join(shortened(cell, 24) for cell in entry.sample[:_SAMPLE_CELLS]) + ", …"
    return f"{sample} ({value}{' in all' * is_number})" if value else sample
