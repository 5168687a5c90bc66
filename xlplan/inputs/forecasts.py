"""What was forecast from a history, as plain data, and what a planner has typed over it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.records import code
from xlplan.inputs.spots import Spot
from xlplan.model.notation import label_text

SHEET = "Forecast"
_MOST_ROWS_ABOVE = 100


def proposed_header(label: str) -> str:
    """Of the column that keeps xlplan's own figure, by which one that was typed over is known."""
    return f"{label} as forecast"


def past_header(label: str) -> str:
    return f"Past {label.lower()}"


class FlowForecast(NamedTuple):
    """Of one item's demand or returns."""

    history: tuple[float, ...]
    proposed: tuple[float, ...]
    planned: tuple[float, ...]  # the same, but where the planner has typed another figure
    errors: tuple[float, ...]  # standard deviations, as shares of `planned`
    method: str
    tests: int


class ItemForecast(NamedTuple):
    name: str | None
    demand: FlowForecast
    returns: FlowForecast | None


class Forecasts(NamedTuple):
    past: tuple[Cell, ...]  # the labels of the history's periods
    ahead: tuple[Cell, ...]
    items: tuple[ItemForecast, ...]


# What the planner has typed over: by the item's `code`, the input's label, the period's label, and how often
# that label has come before, as Jan has in a forecast of two years.
Place = tuple[str | None, str, str, int]
Overrides = Mapping[Place, Spot]


def overrides_on(rows: Iterable[tuple[int, Sequence[Cell]]], sheet: str = SHEET) -> Overrides:
    """The figures of a solved workbook's sheet Forecast that differ from xlplan's own beside them."""
    found = {}
    header: Sequence[Cell] = ()
    seen: Counter[tuple[str | None, str]] = Counter()
    for number, cells in rows:
        if not header:
            header = cells if proposed_header(fields.DEMAND.label) in cells else ()
            if number > _MOST_ROWS_ABOVE and not header:  # it is a sheet of the user's own
                break
            continue
        line = dict(zip(header, cells, strict=False))
        if past_header(fields.DEMAND.label) in cells:
            break
        item, period = code(line.get(fields.ITEM.label)), label_text(line.get(fields.PERIOD.label))
        for label in (fields.DEMAND.label, fields.RETURNS.label):
            typed = line.get(label)
            if typed not in (None, "", line.get(proposed_header(label))):
                found[item, label, period, seen[item, period]] = Spot(
                    sheet, number - 1, header.index(label), typed
                )
        seen[item, period] += 1
    return found
