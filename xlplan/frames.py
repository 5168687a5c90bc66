"""A plan and its working as pandas DataFrames. Their columns are part of the Python interface."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import pandas

from xlplan.model import rules
from xlplan.model.costs import ALWAYS_SHOWN
from xlplan.model.notation import number_text
from xlplan.model.plan import Plan, tidy
from xlplan.model.problem import Problem, is_in_force, period_labels
from xlplan.model.working import Step, Working
from xlplan.report import order_list
from xlplan.report.plan_text import PlanText, stocks_text

_Row = dict[str, object]


def schedule(plan: Plan) -> pandas.DataFrame:
    """A rule that is in use may add columns, which stand after the others."""
    problem = plan.problem
    columns: dict[str, Sequence[object]] = {
        "period": period_labels(problem),
        "demand": rules.DEMAND.by_period(problem),
        "returns": rules.RETURNS.by_period(problem),
        "receipts": rules.RECEIPTS.by_period(problem),
        "remanufacture": plan.remanufacture,
        "purchase": plan.purchase,
        "price_paid": plan.prices_paid,
        "used_stock": plan.used_stock,
        "finished_stock": plan.finished_stock,
        **{cost.key: _tidied(plan.costs[cost]) for cost in ALWAYS_SHOWN},
        "total_cost": _tidied(plan.period_costs),
    }
    columns |= {cost.key: _tidied(amounts) for cost, amounts in plan.costs.items()}
    return pandas.DataFrame({name: list(values) for name, values in columns.items()})


def orders(plan: Plan) -> pandas.DataFrame:
    problem = plan.problem
    columns = ["when", "due", "action", "quantity", "unit_price", "setup", "cost"]
    if problem.suppliers:
        columns.append("supplier")
    if is_in_force(rules.ORDER_MULTIPLE, problem) or rules.REMAN_MULTIPLE.is_in_force(problem):
        columns.append("packs")
    return pandas.DataFrame([order._asdict() for order in order_list.orders(plan)], columns=columns)


def d_uv(problem: Problem, working: Working) -> pandas.DataFrame:
    """The paper's Table 1."""
    text, rows = PlanText(problem), []
    for step in sorted(_from_the_plans_points(working), key=lambda step: (step.v, step.u)):
        row: _Row = {"v": step.v, "u": step.u, "d_uv": step.cost, "sequence": None}
        if step.cost is not None:
            row["sequence"] = text.equations(step)
        rows.append(row | _stocks(step))
    return pandas.DataFrame(rows)


def dp_steps(problem: Problem, working: Working) -> pandas.DataFrame:
    """The paper's Table 2."""
    text, rows = PlanText(problem), []
    for step in sorted(_from_the_plans_points(working), key=lambda step: (-step.u, -step.v)):
        row: _Row = {"u": step.u, "v": step.v, "sequence": None, "sum": None, "total": None, "plan": None}
        if step.cost is not None:
            total = tidy(step.cost + step.rest_cost)
            row["sequence"] = text.vectors(step.lots, step.u, step.v)
            row["sum"] = f"{number_text(step.cost)}+{number_text(step.rest_cost)}={number_text(total)}"
            row["total"] = total
            row["plan"] = text.vectors(step.lots + step.rest_lots, step.u)
        row["attains_f_u"] = bool(step.is_best)
        rows.append(row | _stocks(step))
    return pandas.DataFrame(rows)


def _from_the_plans_points(working: Working) -> list[Step]:
    """With stocks, the sheets also have rows from points off the plan. A frame has one row for each pair."""
    points = {step.start for step in working.steps if step.in_plan}
    return [step for step in working.steps if step.stocks is None or step.start in points]


def _stocks(step: Step) -> _Row:
    if step.stocks is None or step.cost is None:
        return {}
    return {"stocks": stocks_text(step.stocks)}


def _tidied(costs: Iterable[float]) -> list[float]:
    return [tidy(cost) for cost in costs]
