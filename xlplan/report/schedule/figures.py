"""An item's lots, stocks and costs on the Schedule, with the formulas that work them out.

The formulas use copies of the rates, so that they stand alone when the input sheets change.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from xlplan.model import rules
from xlplan.model.lots import price_lists
from xlplan.model.plan import Plan, tidy
from xlplan.model.shared import item_load, time_use
from xlplan.report.schedule import headers
from xlplan.report.schedule.columns import Common, LiveColumns
from xlplan.report.schedule.headers import of_supplier

_X, _Z = f"[{headers.REMAN}]", f"[{headers.BUY}]"


def add_figures(columns: LiveColumns, plan: Plan, common: Common) -> None:
    _add_remanufacturing(columns, plan)
    _add_purchases(columns, plan, common)
    _add_used_stock(columns, plan, common)
    _add_finished_stock(columns, plan, common)
    for cost, amounts in plan.costs.items():
        if headers.OF_COST[cost] not in columns.values:  # it has no formula, so it stays as it was solved
            columns.add(headers.OF_COST[cost], _tidied(amounts))
    last_part = [header for cost, header in headers.OF_COST.items() if cost in plan.costs][-1]
    columns.add_live(
        headers.TOTAL_COST, _tidied(plan.period_costs), f"SUM([{headers.REMAN_COST}]:[{last_part}])"
    )


def add_time_used(columns: LiveColumns, plan: Plan, common: Common) -> None:
    """The time that the item's lots take on the shared capacity."""
    times, terms = time_use(plan.problem), []
    orders = [
        f"[{of_supplier(headers.BUY, each)}]" for each in common.supplier_numbers(plan.problem).values()
    ]
    for kind, lots, unit_time, setup_time in (
        ("Reman.", [_X], times.reman_time, times.reman_setup_time),
        ("Purchase", orders, times.purchase_time, times.purchase_setup_time),
    ):
        if unit_time:
            rate = columns.add(f"{kind} time", [unit_time] * columns.periods)
            terms += [f"{rate}*{lot}" for lot in lots]
        if setup_time:
            setup = columns.add(f"{kind} setup time", [setup_time] * columns.periods)
            terms += [f"IF({lot}>0,{setup},0)" for lot in lots]
    columns.add_live(headers.TIME_USED, item_load(plan), "+".join(terms) or "0")


def _tidied(values: Sequence[float]) -> list[float]:
    return [tidy(value) for value in values]


def _add_remanufacturing(columns: LiveColumns, plan: Plan) -> None:
    problem = plan.problem
    columns.add(headers.REMAN, plan.remanufacture)
    setup = columns.add("Reman. setup cost", rules.REMAN_SETUP.by_period(problem))
    rate = columns.add("Reman. unit cost", rules.REMAN_UNIT_COST.by_period(problem))
    cost = f"{setup}+{rate}*{_X}"
    for tier, (quantity, unit_cost) in enumerate(rules.REMAN_TIERS.of(problem), start=1):
        start = columns.add(f"Tier {tier} from", [quantity] * columns.periods)
        cheaper = columns.add(f"Tier {tier} unit cost", [unit_cost] * columns.periods)
        cost += f"-({rate}-{cheaper})*MAX(0,{_X}-{start})"
        rate = cheaper
    columns.add_live(headers.REMAN_COST, _tidied(plan.reman_costs), f"IF({_X}>0,{cost},0)")


def _add_purchases(columns: LiveColumns, plan: Plan, common: Common) -> None:
    numbers = common.supplier_numbers(plan.problem)
    lots, spends, costs = [], [], []
    for index, (supplier, number) in enumerate(numbers.items()):
        lot = columns.add(of_supplier(headers.BUY, number), plan.purchases[index])
        if supplier is not None and not common.names_suppliers:
            columns.add(of_supplier(headers.SUPPLIER, number), [supplier] * columns.periods)
        setups = rules.PURCHASE_SETUP.by_period(plan.problem, supplier)
        setup = columns.add(of_supplier("Purchase setup cost", number), setups)
        price = _add_price_list(columns, plan, supplier, number, lot)
        paid = columns.add_live(
            of_supplier(headers.PRICE_PAID, number), plan.supplier_prices[index], f'IF({lot}>0,{price},"")'
        )
        lots.append(lot)
        spends.append(f"IF({lot}>0,{paid}*{lot},0)")
        costs.append(f"IF({lot}>0,{setup}+{paid}*{lot},0)")
    if plan.problem.suppliers:
        columns.add_live(headers.BUY, plan.purchase, "+".join(lots))
        columns.add_live(headers.PRICE_PAID, plan.prices_paid, f'IF({_Z}>0,({"+".join(spends)})/{_Z},"")')
    columns.add_live(headers.PURCHASE_COST, _tidied(plan.purchase_costs), "+".join(costs))


def _add_price_list(
    columns: LiveColumns, plan: Plan, supplier: str | None, number: int | None, lot: str
) -> str:
    """Add a supplier's price and breaks, and return the formula for the unit price of `lot`."""
    lists = price_lists(plan.problem, supplier)
    list_price = columns.add(of_supplier("Unit price", number), [prices[0][1] for prices in lists])
    offers = []
    for step in range(1, max(map(len, lists))):
        breaks = [prices[step] if step < len(prices) else (None, None) for prices in lists]
        quantities, prices_from = zip(*breaks, strict=True)
        start = columns.add(of_supplier(f"Break {step} from", number), quantities)
        price = columns.add(of_supplier(f"Break {step} price", number), prices_from)
        reached = f"{lot}>={start}"
        if None in quantities:
            reached = f'AND({start}<>"",{reached})'
        offers.append(f"IF({reached},{price},{list_price})")
    if len(offers) > 1:
        return f"MIN({','.join(offers)})"
    return offers[0] if offers else list_price


def _add_used_stock(columns: LiveColumns, plan: Plan, common: Common) -> None:
    problem, started = plan.problem, _X
    if common.has_reman_lead_time:
        # What is started now is the lot of a later row. Nothing is started that would arrive after the end.
        lead_time = min(problem.reman_lead_time, columns.periods)
        started = columns.add(headers.STARTED, plan.reman_started)
        later_lot = f"[{headers.REMAN}@{lead_time}]"
        columns.formulas[headers.STARTED] = [later_lot] * (columns.periods - lead_time) + ["0"] * lead_time
    returns = columns.add(headers.RETURNS, rules.RETURNS.by_period(problem))
    stock = _add_stock(
        columns,
        headers.USED,
        plan.used_stock,
        f"{returns}-{started}",
        "Opening used stock",
        problem.opening_used,
    )
    rate = columns.add("Used holding (h)", rules.USED_HOLDING.by_period(problem))
    columns.add_live(headers.USED_HOLDING_COST, _tidied(plan.used_holding_costs), f"{rate}*MAX(0,{stock})")


def _add_finished_stock(columns: LiveColumns, plan: Plan, common: Common) -> None:
    problem, inflows = plan.problem, [_X, _Z]
    if common.has_yield:
        share = columns.add(headers.YIELD, [rules.REMAN_YIELD.of(problem)] * columns.periods)
        inflows[0] = columns.add_live(headers.GOOD_UNITS, _tidied(plan.reman_output), f"{share}*{_X}")
    if common.has_receipts:
        inflows.append(columns.add(headers.RECEIPTS, rules.RECEIPTS.by_period(problem)))
    change = "+".join(inflows) + "-" + columns.add(headers.DEMAND, rules.DEMAND.by_period(problem))
    stock = _add_stock(
        columns,
        headers.FINISHED,
        plan.finished_stock,
        change,
        "Opening finished stock",
        problem.opening_finished,
    )
    rate = columns.add("Finished holding (H)", rules.FINISHED_HOLDING.by_period(problem))
    holding = _tidied(plan.finished_holding_costs)
    columns.add_live(headers.FINISHED_HOLDING_COST, holding, f"{rate}*MAX(0,{stock})")
    if rules.BACKLOG_COST.is_in_force(problem):
        rates = [cost if cost < math.inf else None for cost in rules.BACKLOG_COST.by_period(problem)]
        rate = columns.add("Backlog cost a unit", rates)
        columns.add_live(headers.BACKLOG_COST, _tidied(plan.backlog_costs), f"{rate}*MAX(0,-{stock})")


def _add_stock(
    columns: LiveColumns,
    header: str,
    levels: Sequence[float],
    change: str,
    opening_header: str,
    opening: float,
) -> str:
    """A stock is the one in the row above, plus `change`."""
    first = change
    if opening:
        first = columns.add(opening_header, [opening] + [None] * (columns.periods - 1)) + "+" + change
    return columns.add_live(header, levels, f"[{header}@-1]+{change}", first)
