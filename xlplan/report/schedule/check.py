"""An item's `Check` column, which names the first rule that a row breaks, and its shortages."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xlplan.model import rules
from xlplan.model.plan import Plan
from xlplan.model.problem import Problem, has_used_items
from xlplan.model.risk import is_uncertain
from xlplan.model.stocks import stock_floors
from xlplan.report.item_plans import shortages
from xlplan.report.schedule import headers, limits
from xlplan.report.schedule.columns import Common, LiveColumns
from xlplan.report.schedule.headers import of_supplier
from xlplan.report.schedule.limits import Limit

_FINISHED = f"[{headers.FINISHED}]"
_MAY_WAIT = "Demand may wait"


class Test(NamedTuple):
    """Of a link. A plan is shown that fails it, if none passes."""

    word: str
    formula: str
    is_failed: Sequence[bool]  # by the plan itself, in each period


def add_check(columns: LiveColumns, plan: Plan, common: Common, of_links: Iterable[Test] = ()) -> None:
    tests: dict[str, list[str]] = {}
    for word, test in _tests(columns, plan.problem, common):
        tests.setdefault(word, []).append(test)
    words = _words(plan, 10**-common.decimals)
    for word, test, is_failed in of_links:
        tests.setdefault(word, []).append(test)
        words = [
            word if fails and own == limits.OK else own for own, fails in zip(words, is_failed, strict=True)
        ]
    formula = f'"{limits.OK}"'
    for word, alike in reversed(tests.items()):
        test = alike[0] if len(alike) == 1 else f"OR({','.join(alike)})"
        formula = f'IF({test},"{word}",{formula})'
    columns.add_live(headers.CHECK, words, formula)


def add_shortages(columns: LiveColumns, plan: Plan, common: Common) -> None:
    """How far a catch-up plan is short. Call it after `add_check`, whose columns it uses."""
    safety = f"[{limits.SAFETY_STOCK.header}]" if limits.SAFETY_STOCK.header in columns.values else ""
    formula = f"MAX(0,ROUND({safety}-{_FINISHED},{common.decimals}))"
    if _MAY_WAIT in columns.values:
        formula = f'IF([{_MAY_WAIT}]="",{formula},0)'
    columns.add_live(headers.SHORT, [round(short, common.decimals) for short in shortages(plan)], formula)


def _words(plan: Plan, noise: float) -> list[str]:
    """What the formula gives for the plan itself, which can break no rule but by being short."""
    words = []
    for short, stock in zip(shortages(plan), plan.finished_stock, strict=True):
        if short <= noise:
            words.append(limits.OK)
        else:
            words.append(limits.SHORTAGE if stock < -noise else limits.BELOW_SAFETY)
    return words


def _tests(columns: LiveColumns, problem: Problem, common: Common) -> Iterator[tuple[str, str]]:
    """Each word of `Check` with a formula that calls for it, in order. Adds the columns that they need."""
    numbers = common.supplier_numbers(problem)
    orders = [f"[{of_supplier(headers.BUY, number)}]" for number in numbers.values()]
    yield "Negative lot", f"MIN([{headers.REMAN}],{','.join(orders)})<0"
    if problem.suppliers:
        yield "Type by supplier", f"ABS([{headers.BUY}]-{'-'.join(orders)})>{common.noise}"
    for other in range(len(common.supplier_titles)):
        if other not in numbers.values():
            yield "Not its supplier", f"[{of_supplier(headers.BUY, other)}]<>0"

    shortage = f"{_FINISHED}<-{common.noise}"
    if rules.BACKLOG_COST.is_in_force(problem) or is_uncertain(problem):
        may_wait = ["yes" if floor == -math.inf else None for floor in stock_floors(problem)]
        shortage = f'AND({columns.add(_MAY_WAIT, may_wait)}="",{shortage})'
    yield limits.SHORTAGE, shortage
    too_few = limits.TOO_FEW_USED if has_used_items(problem) else "No used items"
    yield too_few, f"[{headers.USED}]<-{common.noise}"

    for limit in limits.LIMITS:
        suppliers = numbers if limit.on == "order" else {None: None}
        for supplier, number in suppliers.items():
            if test := _limit_test(columns, limit, problem, supplier, number, common.noise):
                yield limit.word, test


def _limit_test(
    columns: LiveColumns, limit: Limit, problem: Problem, supplier: str | None, number: int | None, noise: str
) -> str | None:
    """None if the item has no such limit."""
    values = limit.values(problem, supplier)
    gaps = values.count(None)
    if gaps == len(values):
        return None
    subjects = {"stock": headers.FINISHED, "reman": headers.REMAN, "order": of_supplier(headers.BUY, number)}
    firm_lots = {"reman": limits.FIRM_REMAN.header, "order": limits.FIRM_PURCHASE.header}

    conditions, cell = [], ""
    if limit.header:
        cell = columns.add(of_supplier(limit.header, number), values)
        if gaps:
            conditions.append(f'{cell}<>""')
    firm_lot = of_supplier(firm_lots.get(limit.on) or "", number)
    if firm_lot in columns.values and not limit.holds_for_firm_lots:
        conditions.append(f'[{firm_lot}]=""')
    test = limit.broken.format(it=f"[{subjects[limit.on]}]", limit=cell, noise=noise)
    return f"AND({','.join(conditions)},{test})" if conditions else test
