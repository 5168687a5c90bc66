"""A plan's orders as plain data: what to order or start, and when."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from xlplan.model import rules
from xlplan.model.plan import Plan, tidy
from xlplan.model.problem import period_labels, supplier_names

BUY = "Buy"
REMANUFACTURE = "Remanufacture"


class Order(NamedTuple):
    start: int  # the period in which to act, from 0; negative for a firm lot that is already under way
    when: Any  # that period's label; None for a lot that is already under way
    due: Any  # the label of the period in which it arrives
    action: str
    quantity: float
    unit_price: float  # with tiers, the average
    setup: float
    cost: float
    arrival: int  # the period in which it arrives, from 0
    supplier: str | None
    packs: float | None  # the quantity in packs or batches, where there is a multiple
    finished: float  # the finished items that it gives: fewer than the quantity where some are scrapped
    is_firm: bool

    @property
    def is_placed(self) -> bool:
        return self.start < 0


def orders(plan: Plan) -> list[Order]:
    """In the order in which to act."""
    return sorted([*_purchases(plan), *_reman_lots(plan)], key=lambda order: order.start)


def _purchases(plan: Plan) -> Iterator[Order]:
    problem, labels = plan.problem, period_labels(plan.problem)
    for index, supplier in enumerate(supplier_names(problem)):
        firm_lots = rules.FIRM_PURCHASE.by_period(problem, supplier)
        multiple = rules.ORDER_MULTIPLE.of(problem, supplier)
        lead_time = rules.LEAD_TIME.of(problem, supplier)
        setups = rules.PURCHASE_SETUP.by_period(problem, supplier)
        for t, lot in enumerate(plan.purchases[index]):
            if lot:
                yield Order(
                    start=t - lead_time,
                    when=labels[t - lead_time] if t >= lead_time else None,
                    due=labels[t],
                    action=BUY,
                    quantity=lot,
                    unit_price=plan.supplier_prices[index][t] or 0.0,
                    setup=setups[t],
                    cost=tidy(plan.supplier_costs[index][t]),
                    arrival=t,
                    supplier=supplier,
                    packs=tidy(lot / multiple) if multiple else None,
                    finished=lot,
                    is_firm=firm_lots[t] is not None,
                )


def _reman_lots(plan: Plan) -> Iterator[Order]:
    problem, labels = plan.problem, period_labels(plan.problem)
    firm_lots, multiple = rules.FIRM_REMAN.by_period(problem), rules.REMAN_MULTIPLE.of(problem)
    lead_time, setups = problem.reman_lead_time, rules.REMAN_SETUP.by_period(problem)
    for t, lot in enumerate(plan.remanufacture):
        if lot:
            average_price = (plan.reman_costs[t] - setups[t]) / lot
            yield Order(
                start=t - lead_time,
                when=labels[t - lead_time] if t >= lead_time else None,
                due=labels[t],
                action=REMANUFACTURE,
                quantity=lot,
                unit_price=float(f"{average_price:.10g}"),
                setup=setups[t],
                cost=tidy(plan.reman_costs[t]),
                arrival=t,
                supplier=None,
                packs=tidy(lot / multiple) if multiple else None,
                finished=tidy(plan.reman_output[t]),
                is_firm=firm_lots[t] is not None,
            )
