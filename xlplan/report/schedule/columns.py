"""Columns of values and formulas, and what all items' columns on the Schedule have in common."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from xlplan.model import rules
from xlplan.model.plan import stock_noise
from xlplan.model.problem import Problem
from xlplan.report.item_plans import ItemPlan
from xlplan.report.schedule import headers

_MOST_SUPPLIERS_NAMED = 4  # in headers; with more, each item's suppliers are numbered


class LiveColumns:
    """By header: the value in each period, and for a live column also the formula in each period."""

    def __init__(self, periods: int) -> None:
        self.periods = periods
        self.values: dict[str, Sequence[Any]] = {}
        self.formulas: dict[str, Sequence[str]] = {}

    def add(self, header: str, values: Sequence[Any]) -> str:
        """Add plain values, and return how a formula refers to them."""
        self.values[header] = values
        return f"[{header}]"

    def add_live(self, header: str, values: Sequence[Any], formula: str, first: str | None = None) -> str:
        """`first` is the formula of the first period, if that differs."""
        self.formulas[header] = [first or formula] + [formula] * (self.periods - 1)
        return self.add(header, values)


class Common:
    """What depends on all the items of a Schedule."""

    def __init__(self, items: Sequence[ItemPlan]) -> None:
        problems = [item.plan.problem for item in items]
        self.has_receipts = any(rules.RECEIPTS.is_in_force(problem) for problem in problems)
        self.has_yield = any(rules.REMAN_YIELD.is_in_force(problem) for problem in problems)
        self.has_reman_lead_time = any(problem.reman_lead_time for problem in problems)

        # Sums of decimals are never exact, so quantities are compared to this many decimals.
        noise = max(1e-6, *(stock_noise(problem) for problem in problems))
        self.decimals = max(1, -math.ceil(math.log10(noise)))

        names = list(dict.fromkeys(name for problem in problems for name in problem.suppliers or ()))
        most_of_one_item = max(len(problem.suppliers or ()) for problem in problems)
        self.names_suppliers = len(names) <= max(most_of_one_item, _MOST_SUPPLIERS_NAMED)
        if not self.names_suppliers:
            names = [f"supplier {count}" for count in range(1, most_of_one_item + 1)]
        self.supplier_titles = names

    @property
    def noise(self) -> str:
        """The rounding error to allow, as it stands in a formula."""
        return f"1E-{self.decimals}"

    def header(self, header: str, number: int | None) -> str:
        """Of a supplier's own column, as the sheet shows it."""
        if number is None:
            return header
        supplier = self.supplier_titles[number]
        if header == headers.SUPPLIER:
            return supplier.capitalize()
        return f"Buy from {supplier}" if header == headers.BUY else f"{header}: {supplier}"

    def supplier_numbers(self, problem: Problem) -> dict[str | None, int | None]:
        """Each of the item's suppliers with its index in `supplier_titles`."""
        if not problem.suppliers:
            return {None: None}
        if self.names_suppliers:
            return {name: self.supplier_titles.index(name) for name in problem.suppliers}
        return {name: index for index, name in enumerate(problem.suppliers)}
