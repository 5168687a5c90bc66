"""The workbook that lists what became of each file in a folder."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlplan.files.xlsx.package import Package
from xlplan.files.xlsx.render import render
from xlplan.files.xlsx.stamp import Record, Stamp, add_stamp
from xlplan.model import solution
from xlplan.report.wording import counted
from xlplan.sheets import theme
from xlplan.sheets.formats import gap_format
from xlplan.sheets.ownership import MARKER, marker_formula
from xlplan.sheets.sheet import Area, Highlight, Link, Sheet, Style, Value

INDEX_NAME = "xlplan-index.xlsx"

_HEADER: list[Value] = ["File", "Status", "Total cost", "Gap", "Seconds", "Items", "Notes"]
_HEADER_ROW = 3
_MOST_ITEMS_NAMED = 5  # each in a note of its own, where they have the same
_DOUBT = "Check:"  # starts the note of a doubt
_LONGEST_NOTE = 1000
_MOST_LINKS = 65_530  # on one sheet, in Excel


class Entry(NamedTuple):
    """A file's row. It holds no plans, so that thousands of them take little memory."""

    name: str
    link: Path
    status: str
    total_cost: float | None
    gap: float | None
    seconds: float | None
    items: int | None
    notes: str
    has_doubts: bool = False

    @classmethod
    def of(cls, name: str, link: Path, records: Sequence[Record], seconds: float | None) -> Entry:
        total, bound = cost_and_bound(records)
        gap = solution.gap_between(total, bound)
        notes = "\n".join(notes_of(records))
        if len(notes) > _LONGEST_NOTE:
            notes = notes[:_LONGEST_NOTE] + "…"
        unread = records[0]["item"] is None and records[0]["status"] == "error"
        items = None if unread else len(records)
        return cls(
            name,
            link,
            worst_status(records),
            total,
            gap,
            seconds,
            items,
            notes,
            bool(records[0].get("doubts")),
        )


def cost_and_bound(records: Sequence[Record]) -> tuple[float | None, float | None]:
    """As on the Summary: of the items that have a plan, and of the links. The records may be a stamp's."""
    if shared := records[0].get("shared"):
        return shared["total_cost"], shared["lower_bound"]
    planned = [record for record in records if record["total_cost"] is not None]
    if not planned:
        return None, None
    bounds = [record["lower_bound"] for record in planned]
    return sum(record["total_cost"] for record in planned), None if None in bounds else sum(bounds)


def left_out_of_total(records: Sequence[Record]) -> str | None:
    count = sum(record["total_cost"] is None for record in records)
    if count in (0, len(records)):
        return None
    return f"The total cost leaves out {counted(count, 'item')} without a feasible plan."


def worst_status(records: Sequence[Record]) -> str:
    return solution.worst_status(record["status"] for record in records)


def notes_of(records: Sequence[Record]) -> list[str]:
    """Doubts, then messages, then warnings, a line each. What all items have in common is given once."""
    doubts = records[0].get("doubts", [])
    notes = [f"{_DOUBT} {doubt}" for doubt in doubts]
    messages = [(record["message"] or "").splitlines() for record in records]
    warnings = [[text for text in record["warnings"] if text != record["message"]] for record in records]
    for lines_by_item in (messages, warnings):
        common = [line for line in lines_by_item[0] if all(line in lines for lines in lines_by_item)]
        notes += [line for line in common if line not in doubts]
        counts = Counter(line for lines in lines_by_item for line in lines)
        for record, lines in zip(records, lines_by_item, strict=True):
            for line in (line for line in lines if line not in common and counts[line]):
                if counts[line] > _MOST_ITEMS_NAMED:  # such as those of one supplier
                    notes.append(f"Item {record['item']} and {counts.pop(line) - 1:,} more: {line}")
                else:
                    notes.append(f"Item {record['item']}: {line}")
    if left_out := left_out_of_total(records):
        notes.append(left_out)
    return notes


def tally(statuses: Counter[str]) -> str:
    """Such as "7 optimal, 1 error"."""
    return ", ".join(f"{statuses[status]:,} {status}" for status in solution.STATUSES if statuses[status])


def make_index(entries: Sequence[Entry], folder: Path) -> bytes:
    doubted = ""
    if count := sum(entry.has_doubts for entry in entries):
        doubted = f" Check how {count:,} of the files were read: see their notes."
    rows: list[list[Value]] = [
        ["Results by file"],
        [f"{tally(Counter(entry.status for entry in entries))}.{doubted} Click a name to open the file."],
        [],
        _HEADER,
    ]
    for number, entry in enumerate(entries):
        name = _printable(entry.name)
        link = Link(name, _address(entry.link, folder)) if number < _MOST_LINKS else name
        figures = [entry.total_cost, entry.gap, entry.seconds, entry.items]
        rows.append([link, entry.status, *figures, _printable(entry.notes)])
    table = Area(_HEADER_ROW, 0, len(rows) - 1, len(_HEADER) - 1)
    body = table._replace(top=_HEADER_ROW + 1)
    least_gap = min((entry.gap for entry in entries if entry.gap), default=0)

    def column(number: int) -> Area:
        return body._replace(left=number, right=number)

    looks = {"optimal": theme.GOOD, "time_limit": theme.CAUTION, "infeasible": theme.BAD, "error": theme.BAD}
    looks["estimated"] = Style(color=theme.NAVY, fill=theme.PALE_BLUE)
    has_status = {status: f'$B{body.top + 1}="{status}"' for status in looks}
    has_doubts = f'LEFT($G{body.top + 1},{len(_DOUBT)})="{_DOUBT}"'
    highlights = [Highlight(column(1), f"=AND({has_status['optimal']},{has_doubts})", theme.CAUTION)]
    has_status["optimal"] = f"AND({has_status['optimal']},NOT({has_doubts}))"
    highlights += [Highlight(column(1), f"={has_status[status]}", look) for status, look in looks.items()]
    sheet = Sheet(
        "Index",
        rows=rows,
        styles=[
            (Area(0, 0, 0, 0), theme.TITLE),
            (Area(1, 0, 1, 0), Style(color=theme.GREY)),
            (table._replace(bottom=_HEADER_ROW), theme.HEADER),
            (body, theme.BODY),
            (table._replace(bottom=_HEADER_ROW), Style(valign="top")),  # clear of the filter buttons
            (table._replace(left=2, right=5), Style(align="right")),
            (table._replace(left=6), Style(align="left", indent=2)),
            (column(0), Style(color=theme.BLUE, wrap=True)),
            (column(2), Style(number_format="#,##0.00")),
            (column(3), Style(number_format=gap_format(least_gap))),
            (column(4), Style(number_format="0.00")),
            (column(6), Style(wrap=True)),
        ],
        widths=[40, 13, 16, 13, 10, 8, 80],
        heights={_HEADER_ROW: 32},
        highlights=highlights,
        freeze=(body.top, 0),
        filter=table,
        header_row=_HEADER_ROW,
        landscape=True,
    )
    package = Package.of(render([sheet], names={f"Index!{MARKER}": marker_formula(sheet)}))
    add_stamp(package, Stamp(INDEX_NAME))
    return package.save()


def _address(file: Path, folder: Path) -> str:
    """Relative where it can be, so that the folder can be moved or sent on."""
    try:
        address = os.path.relpath(file.parent.resolve() / file.name, folder.resolve())
    except ValueError:  # on another drive
        address = str(file.absolute())
    unsafe = '[\x00-\x20"#%<>?^`{|}\\[\\]\udc80-\udcff]'
    return re.sub(unsafe, lambda found: f"%{ord(found[0]) & 0xFF:02X}", address)


def _printable(text: str) -> str:
    """A file's name may hold bytes that are in no encoding."""
    return text.encode(errors="replace").decode()
