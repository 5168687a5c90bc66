"""One supplier's shipments as a link.

Each period has a choice: no shipment, one that pays freight, or one that is worth enough to ship free.
It has a row for each item, which may order only if there is a shipment, and a row which says that the order
is worth what its option needs. The price of an item's row is its share of the freight. The price of the
value's row is a rebate on the goods.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlplan.model import rules
from xlplan.model.problem import supplier_names
from xlplan.model.shipments import VALUE_NOISE, Shipping
from xlplan.solver.lattice import Floats
from xlplan.solver.shared.items import Draw, Item, rows_by_arrival
from xlplan.solver.shared.link import (
    NOTHING,
    OPTIONS,
    PENALTY_FACTOR,
    Account,
    Allowed,
    Choices,
    Link,
    Miss,
    Rows,
)

PAID, FREE = 1, 2

_HIGHEST_REBATE = 1.0  # beyond it goods would cost less than nothing, and an item would buy without end
_LEAST_USUAL_REBATE = 1e-3
_VALUE_MARGIN = 1.2  # a first guess aims so far above the minimum, since orders vary
_EVEN_SHARE = 0.2  # of the freight is first split evenly, and the rest by what the items cost to hold


class Shipments(Link):
    """Its rows are a table with a column for each period: a line for each item, and last the value's."""

    miss = Miss.BELOW_MINIMUM

    def __init__(self, terms: Shipping, items: Sequence[Item], first_row: int) -> None:
        self._freight, self._minimum, self._free_from = (
            np.array(term, dtype=np.float64) for term in (terms.cost, terms.minimum_value, terms.free_from)
        )
        self._shape = (len(terms.items) + 1, len(terms.cost))
        self.size = self._shape[0] * self._shape[1]
        self._table = first_row + np.arange(self.size, dtype=np.int64).reshape(self._shape)

        # At [period][option]. Where every order that is allowed ships free, none pays.
        nothing = np.zeros_like(self._freight)
        free_value = np.maximum(self._free_from, self._minimum)
        pays = (self._free_from > self._minimum) | (self._freight == 0)
        ships_free = np.isfinite(self._free_from) & (self._freight > 0)
        self._costs = np.array(
            [nothing, np.where(pays, self._freight, np.inf), np.where(ships_free, 0, np.inf)]
        ).T
        self._least_values = np.array([nothing, self._minimum, np.where(ships_free, free_value, 0)]).T
        self._threshold: Floats = self._least_values.max(axis=1)

        holding, prices = [], []
        for line, at in enumerate(terms.items):
            problem = items[at].problem
            source = items[at].sources[1 + supplier_names(problem).index(terms.supplier)]
            lead_time = rules.LEAD_TIME.of(problem, terms.supplier)
            source.draws.append(Draw(rows_by_arrival(self._table[line], lead_time), per_lot=1.0))
            if self._threshold.any():
                source.draws.append(Draw(rows_by_arrival(self._table[-1], lead_time), per_value=-1.0))
            demand = np.array(rules.DEMAND.by_period(problem))
            holding.append(demand @ rules.FINISHED_HOLDING.by_period(problem))
            prices.append(demand @ rules.PRICE.by_period(problem, terms.supplier))
        by_holding = np.array(holding) / sum(holding) if sum(holding) else 1 / len(holding)
        self._shares: Floats = _EVEN_SHARE / len(holding) + (1 - _EVEN_SHARE) * by_holding * np.ones(
            len(holding)
        )
        self._holding_rate = float(sum(holding) / (sum(prices) or 1.0))  # of the goods' value, for a period

    def rows(self, use: Floats, cost: float) -> Rows:
        has_threshold = self._threshold > 0
        threshold = np.where(has_threshold, self._threshold, 1.0)
        rebate = np.maximum(self._holding_rate, np.isfinite(self._costs[:, FREE]) * self._freight / threshold)
        rebate = np.clip(rebate, _LEAST_USUAL_REBATE, _HIGHEST_REBATE)
        spend = max(-float(use.reshape(self._shape)[-1].sum()), float(threshold.max()))
        shares = self._shares[:, None]
        return Rows(
            limit=np.zeros(self.size),
            highest_price=self._lines(np.inf, _HIGHEST_REBATE * has_threshold),
            penalty=self._lines(0.0, PENALTY_FACTOR * max(cost / spend, 1.0) * has_threshold),
            miss=self._lines(-1, np.where(has_threshold, self.miss, -1)).astype(np.int64),
            usual_price=self._lines(shares * np.maximum(self._freight, rebate * self._minimum), rebate),
            usual_use=self._lines(1.0, threshold),
            first_price=self._lines(shares * self._freight, 0.0),
        )

    def _lines(self, for_items: ArrayLike, for_value: ArrayLike) -> Floats:
        table = np.empty(self._shape)
        table[:-1], table[-1] = for_items, for_value
        return table.ravel()

    def choices(self) -> Choices:
        options, rows, use = [], [], []
        for option in (PAID, FREE):
            amounts = self._lines(-1.0, self._least_values[:, option]).reshape(self._shape)
            lines, periods = np.nonzero(amounts * np.isfinite(self._costs[:, option]))
            options.append(periods.astype(np.int64) * OPTIONS + option)
            rows.append(self._table[lines, periods])
            use.append(amounts[lines, periods])
        return Choices(self._costs, np.concatenate(options), np.concatenate(rows), np.concatenate(use))

    def account(self, use: Floats) -> Account:
        table = use.reshape(self._shape)
        is_sent, value = table[:-1].any(axis=0), -table[-1]
        is_free = value >= self._free_from * (1 - VALUE_NOISE)
        is_below = is_sent & (value < self._minimum * (1 - VALUE_NOISE))
        takes_free = np.isinf(self._costs[:, PAID]) | (is_free & np.isfinite(self._costs[:, FREE]))
        return Account(
            float(self._freight[is_sent & ~is_free].sum()),
            float((self._minimum - value)[is_below].sum()),
            np.where(is_sent, np.where(takes_free, FREE, PAID), NOTHING).astype(np.int64),
        )

    def first_mix(self, use: Floats) -> Floats:
        """As many shipments as an average item has orders, or fewer if they would be worth too little."""
        table = use.reshape(self._shape)
        presence = table[:-1].mean(axis=0)
        if (spend := -table[-1].sum()) and self._minimum.any():
            presence *= min(spend / (_VALUE_MARGIN * (presence @ self._minimum) or 1.0), 1.0)
        presence[np.flatnonzero(presence)[:1]] = 1.0
        weights = np.zeros((len(presence), OPTIONS))
        weights[:, NOTHING] = 1 - presence
        weights[np.arange(len(presence)), np.where(np.isfinite(self._costs[:, PAID]), PAID, FREE)] = presence
        return weights

    def price_range(self, rows: Rows, allowed: Allowed, prohibitive: float) -> tuple[Floats, Floats]:
        """Ordering is free where there is sure to be a shipment, and prohibitive where there is none."""
        is_sure, is_closed = ~allowed[:, NOTHING], ~allowed[:, PAID:].any(axis=1)
        highest_rebate = rows.highest_price.reshape(self._shape)[-1]
        needs_value = (allowed * self._least_values).any(axis=1)
        lowest = np.where(is_closed, prohibitive, 0.0)
        highest = np.where(is_sure | is_closed, lowest, np.inf)
        return self._lines(lowest, 0.0), self._lines(highest, highest_rebate * needs_value)

    def balanced(self, prices: Floats, allowed: Allowed) -> Floats:
        """The items' shares of an undecided shipment add up to exactly what it costs."""
        table = prices.reshape(self._shape).copy()
        costs = np.where(allowed, self._costs + table[-1][:, None] * self._least_values, np.inf)
        to_share = costs[:, PAID:].min(axis=1)
        undecided = allowed[:, NOTHING] & np.isfinite(to_share)
        shares = table[:-1, undecided]
        shares[:, ~shares.any(axis=0)] = self._shares[:, None]
        table[:-1, undecided] = shares * (to_share[undecided] / shares.sum(axis=0))
        return table.ravel()
