"""A result as the lines that `--json` prints. Their keys are part of the interface."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from xlplan.analysis.outcome import Outcome
from xlplan.analysis.result import Result
from xlplan.model.costs import Cost
from xlplan.model.instance import Item
from xlplan.model.ledger import sum_of
from xlplan.model.plan import Plan, Series

Record = dict[str, Any]


def records(result: Result, file: str = "") -> list[Record]:
    """One for each item."""
    shared = _shared(result)
    return [_record(outcome, file, result.doubts, result.warnings, shared) for outcome in result]


def failure(message: str, doubts: Sequence[str] = ()) -> Record:
    """The one record of a file that gave no result."""
    return _record(Outcome(Item(None, None), error=message), "", doubts, (), None)


def _record(
    outcome: Outcome, file: str, doubts: Sequence[str], warnings: Sequence[str], shared: Record | None
) -> Record:
    plan, solution = outcome.plan, outcome.solution
    record: Record = {
        "file": file,
        "item": outcome.name,
        "status": outcome.status,
        "total_cost": _number(outcome.total_cost),
        "lower_bound": _number(outcome.lower_bound),
        "remanufacture": plan and _numbers(plan.remanufacture),
        "purchase": plan and _numbers(plan.purchase),
        "warnings": [*doubts, *warnings, *outcome.warnings],
        "message": outcome.message,
    }
    if plan:
        record |= _by_supplier(plan)
    if solution and (late := solution.catch_up):
        lots = {"remanufacture": late.remanufacture, "purchase": late.purchase, "short": late.short}
        record["catch_up"] = {key: _numbers(values) for key, values in lots.items()} | _by_supplier(late)
    if solution and (risk := solution.risk):
        record["risk"] = {
            "expected_cost": _number(risk.expected_cost),
            "fill_rate": _number(risk.fill_rate),
            "chance_short": _numbers(risk.chance_short),
        }
    if shared:
        record["shared"] = shared
    if doubts:
        record["doubts"] = list(doubts)
    return record


def _shared(result: Result) -> Record | None:
    """The figures of the whole, where any items are linked. Each cost of a link has a key."""
    if not result.linked:
        return None
    lines = result.ledger.of_links
    record: Record = {"total_cost": _number(result.total_cost), "lower_bound": _number(result.lower_bound)}
    for cost in dict.fromkeys([Cost.OVERTIME, *(line.cost for line in lines)]):
        record[cost.key] = _number(sum_of(line for line in lines if line.cost is cost))
    record["load"] = _numbers(result.bench.load(result.plans)) if result.bench else None
    return record


def _by_supplier(plan: Plan) -> Record:
    by_supplier = {supplier: _numbers(lots) for supplier, lots in plan.purchase_by_supplier.items()}
    return {"purchase_by_supplier": by_supplier} if by_supplier else {}


def _numbers(values: Series) -> list[float | None]:
    return [_number(value) for value in values]


def _number(value: float | None) -> float | None:
    """Whole, if it is."""
    if value is not None and value % 1 == 0:
        return int(value)
    return value
