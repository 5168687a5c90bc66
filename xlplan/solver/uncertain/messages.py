"""What a planner should know of a plan under uncertainty."""

from __future__ import annotations

from xlplan.model import rules
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.notation import listed, number_text, percent_text, period_name
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem, has_used_items, horizon, is_in_force, supplier_names
from xlplan.model.risk import Risk
from xlplan.model.stocks import stock_floors

_NEAR_ENOUGH = 0.002  # a fill rate this little below its target is within the estimate's own error
_LARGE_ERROR = 3.0
_FAST_MOVER = 5.0  # items a period

ON_IMPLIED_STOCKS = Diagnostic.warning(
    "implied_stocks",
    "Linked items are planned together, on the safety stocks that their forecast errors imply. "
    "The fill rate is then a rougher estimate: it counts on room to bring a lot forward when sales run high.",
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
        f"A Fill rate of {percent_text(target)} is out of reach: the limits allow about "
        f"{percent_text(risk.fill_rate)}. Lower the Fill rate, or "
        f"{listed([*remedies, 'bring in more stock early'], 'or')}."
    )


def diagnostics(plan: Plan, risk: Risk) -> list[Diagnostic]:
    problem = plan.problem
    found = {
        "fill_rate_out_of_reach": out_of_reach(problem, risk),
        "short_within_lead_time": _short_too_soon(plan),
        "below_safety_stock": _below_safety_stock(plan),
        "horizon_within_lead_time": _short_horizon(problem),
        "large_error": _large_error(problem),
    }
    return [Diagnostic.warning(code, text) for code, text in found.items() if text]


def _leads(problem: Problem) -> list[int]:
    """Of the suppliers."""
    return [rules.LEAD_TIME.of(problem, supplier) for supplier in supplier_names(problem)]


def _short_too_soon(plan: Plan) -> str | None:
    problem = plan.problem
    for t, (stock, floor) in enumerate(zip(plan.finished_stock, stock_floors(problem), strict=True)):
        if stock < 0 and floor == 0:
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
                f"{period_name(problem, t)} has a Demand error of {number_text(100 * error)}%, which takes a "
                "very large stock. If it was measured, look at the history for a slip or a one-off order. "
                f"If you typed it for {number_text(error)}%, add the % sign."
            )
    return None
