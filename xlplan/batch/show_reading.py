"""`xlplan read`: the map and the totals of one file, with nothing solved."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import click

from xlplan.files.read import read_file
from xlplan.inputs.map import Entry
from xlplan.inputs.parse.numbers import as_name
from xlplan.inputs.reading import File, InputError, Reading, ReadOptions
from xlplan.model.notation import label_text

_MOST_ITEMS = 20
_WIDEST = 34


def show_reading(file: File, costs: File | None, options: ReadOptions, as_json: bool) -> tuple[bool, bool]:
    """Whether every item could be read, and whether there was no doubt."""
    try:
        reading, _ = read_file(*file, costs, replace(options, needs_costs=False))
    except InputError as error:
        if as_json:
            nothing = {"item": None, "periods": None, "demand": None, "returns": None}
            click.echo(json.dumps(nothing | {"doubts": [], "warnings": [], "message": str(error)}))
        else:
            click.echo(
                "\n".join(
                    [*_table(error.map), "", f"{file[1]} cannot be read as it stands:", str(error)]
                ).strip()
            )
        return False, False
    click.echo("\n".join(_json_lines(reading) if as_json else _text(reading)))
    return not any(item.faults for item in reading.items), not reading.doubts


def _json_lines(reading: Reading) -> Iterator[str]:
    periods = [label if type(label) is int else label_text(label) for label in reading.periods]
    for item, own in zip(reading.items, reading.quantities, strict=True):
        line = {
            "item": item.name,
            "periods": periods,
            "demand": None if item.faults else own.demand,
            "returns": None if item.faults else own.returns,
            "doubts": list(map(str, reading.doubts)),
            "warnings": list(map(str, reading.warnings)),
            "message": "\n".join(map(str, item.faults)) or None,
        }
        yield json.dumps(line)


def _text(reading: Reading) -> Iterator[str]:
    count, periods = len(reading.items), reading.periods
    span = (
        f"{len(periods):,} {reading.period_length or 'period'}s, from {as_name(periods[0])} to "
        f"{as_name(periods[-1])}"
    )
    yield f"{reading.source}: {count:,} item{'s' * (count > 1)} and {span}."
    yield from ("", *_table(reading.map), "")
    totals = [
        (item.name or "The item", sum(own.demand), sum(own.returns))
        for item, own in zip(reading.items, reading.quantities, strict=True)
    ]
    shown = totals[:_MOST_ITEMS]
    if count > _MOST_ITEMS:
        rest = totals[_MOST_ITEMS:]
        shown.append((f"{len(rest):,} more", sum(row[1] for row in rest), sum(row[2] for row in rest)))
    if count > 1:
        shown.append(("All items", sum(row[1] for row in totals), sum(row[2] for row in totals)))
    yield from _aligned(
        [("Item", "Demand", "Returns"), *((name, _figure(a), _figure(b)) for name, a, b in shown)]
    )
    faults = dict.fromkeys(fault for item in reading.items for fault in item.faults)
    for heading, texts in (
        ("Faults", faults),
        ("Warnings", reading.warnings),
        ("Doubts, the riskiest first", reading.doubts),
    ):
        if texts:
            yield from ("", f"{heading}:", *(f"- {text}" for text in texts))
    if not reading.doubts:
        yield from ("", "Nothing is guessed.")


def _table(entries: Sequence[Entry]) -> Iterator[str]:
    rows = [
        (e.words, e.cells, e.taken_as, e.standing, _figure(e.value), e.note)
        for e in entries
        if e.about != "answer"
    ]
    return _aligned([("Your words", "Cells", "Taken as", "Standing", "Value", "Note"), *rows] if rows else [])


def _figure(value: float | str | None) -> str:
    if isinstance(value, float) and math.isnan(value):
        return "see the faults"
    return f"{value:,.10g}" if isinstance(value, int | float) else value or ""


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A longer text pushes the rest of its row along, since it may be needed whole."""
    widths = [min(max(map(len, column)), _WIDEST) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(text.ljust(width) for text, width in zip(row, widths, strict=True)).rstrip()
