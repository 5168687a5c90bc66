"""What a planner should know of a plan under uncertainty."""

from __future__ import annotations

from xlplan.model import rules
from xlplan.model.notation import listed, number_text, period_name
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem, has_used_items, horizon, is_in_force, supplier_names
from xlplan.model.risk import Risk

_NEAR_ENOUGH = 0.002  # a fill rate this little below its target is within the estimate's own error
_LARGE_ERROR = 3.0
_FAST_MOVER = 5.0  # items a period

ON_IMPLIED_STOCKS = (
    "Linked items are planned together, on the safety stocks that their forecast errors imply. "
    "The fill rate is then a rougher estimate: it counts on room to bring a lot forward when sales run high."
)

_REMEDIES = {
    rules.SHARED_CAPACITY: "raise the Shared capacity",
    rules.PURCHASE_CAPACITY: "raise the Purchase capacity",
    rules.REMAN_CAPACITY: "raise the Remanufacturing capacity",
    rules.MAXIMUM_STOCK: "raise the Maximum stock",
    rules.FIRM_PURCHASE: "free some of the firm purchases",
    rules.FIRM_REMAN: "free some of the firm remanufacturing",
}


def out_of_reach(problem: Problem, risk: Risk) -> str | None:
    target = rules.FILL_RATE.of(problem)
    if risk.fill_rate >= target - min(_NEAR_ENOUGH, (1 - target) / 4):
        return None
    remedies = [remedy for rule, remedy in _REMEDIES.items() if is_in_force(rule, problem)]
    return (
        f"A Fill rate of {percent(target)} is out of reach: this plan gives about {percent(risk.fill_rate)}, "
        f"and more stock would hardly add to that. To mend it, "
        f"{listed([*remedies, 'add opening stock or a receipt', 'lower the Fill rate'], 'or')}."
    )


def warnings(plan: Plan) -> list[str]:
    found = (
        _short_too_soon(plan),
        _below_safety_stock(plan),
        _short_horizon(plan.problem),
        _large_error(plan.problem),
    )
    return [text for text in found if text]


def percent(share: float) -> str:
    digits = 1 if share <= 0.999 else 2
    return f"{number_text(round(100 * share, digits))}%"


def _leads(problem: Problem) -> list[int]:
    """Of the suppliers."""
    return [rules.LEAD_TIME.of(problem, supplier) for supplier in supplier_names(problem)]


def _short_too_soon(plan: Plan) -> str | None:
    problem = plan.problem
    for t, stock in enumerate(plan.finished_stock[: min(_leads(problem))]):
        if stock < 0:
            return (
                f"{period_name(problem, t)} ends {number_text(round(-stock, 1))} short even if the forecast "
                "comes true, and no new order can arrive by then. The fill rate leaves such periods out."
            )
    return None


def _below_safety_stock(plan: Plan) -> str | None:
    levels = zip(rules.SAFETY_STOCK.by_period(plan.problem), plan.short, strict=True)
    for t, (safety_stock, short) in enumerate(levels):
        if safety_stock and short:
            return (
                f"{period_name(plan.problem, t)} ends {number_text(round(short, 1))} below its Safety stock "
                "if the forecast comes true."
            )
    return None


def _short_horizon(problem: Problem) -> str | None:
    leads = _leads(problem) + [problem.reman_lead_time] * has_used_items(problem)
    if max(leads) < horizon(problem):
        return None
    return (
        f"A lot with a lead time of {max(leads)} would arrive after the last period, so none is planned, "
        f"though one may be due today. Give a forecast for at least {max(leads) + 1} periods."
    )


def _large_error(problem: Problem) -> str | None:
    for t, (error, demand) in enumerate(
        zip(rules.DEMAND_ERROR.by_period(problem), problem.demand, strict=True)
    ):
        if error >= _LARGE_ERROR and demand >= _FAST_MOVER:
            return (
                f"{period_name(problem, t)} has a Demand error of {number_text(100 * error)}%. "
                f"If you meant {number_text(error)}%, type the % sign."
            )
    return None
