"""A d_uv as the sum of its setups, its units and its holding, for a student to check by hand."""

from __future__ import annotations

from xlplan.model import rules
from xlplan.model.notation import number_text
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem, horizon
from xlplan.model.working import Step

_JUST_OVER = 1 + 1e-13  # a lot that is at a price break but for rounding has reached it


def made_of(problem: Problem, step: Step, is_shifted: bool) -> str:
    """For model (P). With `is_shifted`, a bought unit also pays the used holding cost until the end."""
    made, bought = [0.0] * horizon(problem), [0.0] * horizon(problem)
    setups = 0.0
    for period, x, z in step.lots:
        made[period - 1], bought[period - 1] = x, z * _JUST_OVER
        setups += rules.REMAN_SETUP.by_period(problem)[period - 1] if x else 0.0
        setups += rules.PURCHASE_SETUP.by_period(problem)[period - 1] if z else 0.0
    lots = Plan(problem, tuple(made), (tuple(bought),))
    terms = {"setups": setups, "units": sum(lots.reman_costs) + sum(lots.purchase_costs) - setups}
    if is_shifted:
        rates = rules.USED_HOLDING.by_period(problem)
        terms["used holding"] = sum(lot.purchase * sum(rates[lot.period - 1 :]) for lot in step.lots)
    terms["finished holding" if is_shifted else "holding"] = (step.cost or 0.0) - sum(terms.values())
    shown = [f"{name} {number_text(round(cost, 6))}" for name, cost in terms.items() if round(cost, 6)]
    return " + ".join(shown) or "0"
