"""The paper's Tables 1 and 2 with the sequence behind each row, for working.js."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.model.notation import label_text, number_text
from xlplan.model.plan import tidy
from xlplan.model.problem import Problem, period_labels
from xlplan.model.working import Step
from xlplan.report.paper import d_uv, dp_steps
from xlplan.report.plan_text import PlanText
from xlplan.sheets.sheet import Sheet
from xlplan.web.sheet_view import blocks

_MOST_STEPS = 5_000  # over all items


def describe(outcomes: Sequence[Outcome]) -> dict[str, Any] | None:
    items: list[dict[str, Any]] = []
    steps = 0
    for outcome in outcomes:
        if not (outcome.working and outcome.working.steps and outcome.solution):
            continue
        if steps > _MOST_STEPS:
            return {"items": items, "more": "The solved workbook has the tables of the other items."}
        items.append(_item(outcome, outcome.solution.problem, outcome.working.steps))
        steps += len(outcome.working.steps)
    return {"items": items, "more": None} if items else None


def _item(outcome: Outcome, problem: Problem, steps: Sequence[Step]) -> dict[str, Any]:
    text = PlanText(problem)
    return {
        "name": outcome.name or "",
        "labels": [label_text(label) for label in period_labels(problem)],
        "demand": problem.demand,
        "tables": [_table(module.sheet([outcome]), steps, module.row_order) for module in (d_uv, dp_steps)],
        "sequences": [_sequence(step, text) for step in steps],
    }


def _table(sheet: Sheet, steps: Sequence[Step], order: Callable[[Step], tuple[Any, ...]]) -> dict[str, Any]:
    *notes, table = blocks(sheet)
    return table | {
        "title": sheet.rows[0][0],
        "note": " ".join(part for note in notes for part in note["parts"]),
        "columns": [column for column in table["columns"] if column["header"] != "Item"],  # which is the last
        "sequences": sorted(range(len(steps)), key=lambda index: order(steps[index])),
    }


def _sequence(step: Step, text: PlanText) -> dict[str, Any]:
    periods = f"Period {step.v}" if step.u + 1 == step.v else f"Periods {step.u + 1} to {step.v}"
    cost = "no sequence" if step.cost is None else f"d_uv = {number_text(step.cost)}"
    return {
        "title": f"{periods} (u = {step.u}, v = {step.v}): {cost}",
        "u": step.u,
        "v": step.v,
        "lots": step.lots,
        "rest": () if step.cost is None else step.rest_lots,
        "stocks": [] if step.cost is None else list(map(tidy, text.finished_stocks(step))),
    }
