"""The Summary of one item."""

from __future__ import annotations

from xlplan.model.notation import number_text
from xlplan.model.plan import Plan, tidy
from xlplan.model.problem import has_used_items
from xlplan.model.solution import MOST_TIES, Solution
from xlplan.model.working import Lot, Working
from xlplan.report import risk, roles
from xlplan.report.item_plans import total_of
from xlplan.report.order_list import BUY
from xlplan.report.overview import Overview
from xlplan.report.plan_text import PlanText
from xlplan.report.schedule import headers
from xlplan.report.schedule.layout import column_of
from xlplan.report.summary import money, parts, uncertainty
from xlplan.report.wording import amount, counted
from xlplan.sheets import theme
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import ChartSeries, Sheet

_MOST_PERIODS_IN_ONE_CHART = 26


def sheet(overview: Overview, schedule: Sheet | None, risk_sheet: Sheet | None = None) -> Sheet:
    [outcome] = overview.outcomes
    title = parts.TITLE if outcome.name is None else f"{parts.TITLE}: {outcome.name}"
    page = parts.start(overview, title)
    if schedule is None or outcome.solution is None:
        parts.add_origin(page, overview)
        return page.sheet

    plan, working = overview.items[0].plan, outcome.working
    amounts = parts.money_format(overview, working.constant if working else None)
    parts.add_totals(page, overview, amounts)
    uncertainty.add_key_figures(page, overview)
    money.add_key_figures(page, overview, amounts)
    page.text(_lots_text([lot for lot in plan.remanufacture if lot], "lot"), label="Remanufacture")
    purchases = [order.quantity for _, order in overview.orders if order.action == BUY]
    page.text(_lots_text(purchases, "order"), label="Buy")
    if risk_sheet:
        risk.add_band_chart(page, overview, risk_sheet, 260)
        uncertainty.add_other_ways(page, overview)
    _add_charts(page, plan, schedule)
    parts.add_cost_parts(page, overview, amounts)
    money.add_suppliers(page, overview, amounts)
    money.add_stock_value(page, overview, amounts)
    parts.add_capacity_cost(page, overview, amounts)
    parts.add_savings(page, overview, amounts)
    _add_ties(page, outcome.solution)
    if working:
        _add_papers_terms(page, working, amounts)
    parts.add_origin(page, overview)
    return page.sheet


def _lots_text(lots: list[float], noun: str) -> str:
    if not lots:
        return "nothing"
    return f"{amount(total_of(lots))} in {counted(len(lots), noun)}"


def _add_charts(page: Page, plan: Plan, schedule: Sheet) -> None:
    def add(title: str, pixels: int, *series: ChartSeries) -> None:
        labels = column_of(schedule, headers.PERIOD)
        page.chart(title, pixels, roles.SCHEDULE, labels, series, "Units")

    made = ChartSeries("Remanufacture", column_of(schedule, headers.REMAN), "column", theme.CHART_GREEN)
    bought = ChartSeries("Buy", column_of(schedule, headers.BUY), "column", theme.CHART_BLUE)
    demand = ChartSeries("Demand", column_of(schedule, headers.DEMAND), "line", theme.NAVY)
    finished = ChartSeries("Finished stock", column_of(schedule, headers.FINISHED), "line", theme.AMBER)
    used = column_of(schedule, headers.USED)

    title = "Lots and stocks against demand"
    tallest = max(*plan.problem.demand, *plan.remanufacture, *plan.purchase, *plan.finished_stock)
    if not has_used_items(plan.problem):
        add(title, 300, bought, demand, finished)
    elif max(plan.used_stock) <= 2 * tallest and len(plan.purchase) <= _MOST_PERIODS_IN_ONE_CHART:
        used_line = ChartSeries("Used stock", used, "line", theme.GREY, dashed=True)
        add(title, 300, made, bought, demand, finished, used_line)
    else:  # used stock would flatten or crowd the rest
        add(title, 300, made, bought, demand, finished)
        add("Used stock", 200, ChartSeries("Used stock", used, "column", theme.CHART_GREY))


def _add_ties(page: Page, solution: Solution) -> None:
    if len(solution.plans) < 2:
        return
    page.heading("Optimal plans that cost the same")
    text, (first, *others) = PlanText(solution.problem), solution.plans[:MOST_TIES]
    if text.is_spelt_out:
        descriptions = [text.vectors(_lots(plan)) for plan in (first, *others)]
        note = "Each is (remanufacture, by period):(buy, by period)."
    else:
        descriptions = [
            "See the Schedule",
            *(f"As plan 1, but {_differences(plan, first)}" for plan in others),
        ]
        note = "x is remanufactured, z bought."
    page.text(descriptions[0], label="Plan 1 (on the Schedule)")
    for count, description in enumerate(descriptions[1:], start=2):
        page.text(description, label=f"Plan {count}")
    if len(solution.plans) > MOST_TIES:
        note += " There are more."
    page.text(note, theme.NOTE)


def _lots(plan: Plan) -> tuple[Lot, ...]:
    sizes = zip(plan.remanufacture, plan.purchase, strict=True)
    return tuple(Lot(period, x, z) for period, (x, z) in enumerate(sizes, start=1))


def _differences(plan: Plan, first: Plan) -> str:
    sides = (("x", plan.remanufacture, first.remanufacture), ("z", plan.purchase, first.purchase))
    return ", ".join(
        f"{name}{period} = {number_text(lot)}"
        for name, lots, others in sides
        for period, (lot, other) in enumerate(zip(lots, others, strict=True), start=1)
        if lot != other
    )


def _add_papers_terms(page: Page, working: Working, amounts: str) -> None:
    if working.constant is not None:
        page.heading("In the paper's terms: total cost = f_0 + C")
        page.figure("f_0", tidy(working.f_0), amounts, "the cost that the two tables work out")
        page.figure("Constant C", working.constant, amounts, "holding that no plan can change")
