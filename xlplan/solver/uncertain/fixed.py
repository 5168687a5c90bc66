"""What to expect of lots that an exact method has planned, as if the forecast were right."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from xlplan.model.plan import Plan
from xlplan.model.risk import Risk
from xlplan.solver.uncertain.distributions import Errors, Floats, errors_of, no_error, total_of
from xlplan.solver.uncertain.figures import band_edges, rounded_risk
from xlplan.solver.uncertain.outlook import Outlook

_STEPS = 5  # to a period's standard deviation


class _Period(NamedTuple):
    seen: Errors  # since the last lot was chosen, and in time to bring the next one forward
    earlier: Errors  # too late for that, before this period
    unseen: Errors  # and with this period
    next_lot: float


class FixedLots:
    """Errors add up from the time when the last lot was chosen. Where they take the projected stock below
    its floor, a later plan brings the next lot forward."""

    def __init__(self, outlook: Outlook, plan: Plan, lead: int) -> None:
        self.outlook, self.plan, self.lead = outlook, plan, lead
        self.stock = np.array(plan.finished_stock)
        self._is_counted = outlook.is_whole and 1 <= outlook.demand_deviation.max() * _STEPS <= _STEPS**2 * 2
        step = 1.0 if self._is_counted else float(outlook.demand_deviation.max()) / _STEPS or 1.0
        lots = np.add(plan.purchase, plan.reman_output)
        own = [
            errors_of(outlook.demand[t], outlook.demand_deviation[t], step, outlook.is_whole)
            for t in range(outlook.horizon)
        ]
        self._periods = []
        seen = no_error(step)
        for t in range(outlook.horizon):
            seen = no_error(step) if lots[t] or t <= lead else total_of([seen, own[t - lead - 1]], step)
            earlier = total_of(own[max(0, t - lead) : t], step)
            next_lot = next((lot for lot in lots[t:] if lot), outlook.demand[t])
            self._periods.append(_Period(seen, earlier, total_of([earlier, own[t]], step), next_lot))

    def fill_rate(self, stock: Floats, floors: Floats | None) -> float:
        """If the plan left this stock. Without floors, no lot is brought forward."""
        reached = self.outlook.reached(self.lead)
        missed = 0.0
        for t in range(self.outlook.horizon)[reached]:
            period, levels = self._periods[t], self._levels(t, stock, floors)
            own = period.unseen.excess(levels) - period.earlier.excess(levels + self.outlook.demand[t])
            missed += float(np.sum(period.seen.chances * np.clip(own, 0, self.outlook.demand[t])))
        demand = float(self.outlook.demand[reached].sum())
        return 1 - missed / demand if demand else 1.0

    def risk(self, floors: Floats | None = None) -> Risk:
        rows = []
        for t, (seen, _, unseen, _) in enumerate(self._periods):
            levels = self._levels(t, self.stock, floors)
            figures = levels, unseen.excess(levels), unseen.chance_above(levels, self._is_counted)
            band = band_edges(
                np.subtract.outer(levels, unseen.values), np.outer(seen.chances, unseen.chances)
            )
            rows.append([*(np.sum(seen.chances * values) for values in figures), *band])
        stock, waiting, chance_short, low, high = np.array(rows).T
        holding, backlog = (rate[: len(stock)] for rate in (self.outlook.holding, self.outlook.backlog_paid))
        added = holding * (stock - self.stock) + (holding + backlog) * (waiting - np.maximum(-self.stock, 0))
        cost = self.plan.total_cost + float(added.sum())
        return rounded_risk(cost, self.fill_rate(self.stock, floors), chance_short, stock, low, high)

    def _levels(self, t: int, stock: Floats, floors: Floats | None) -> Floats:
        """The projected stock for each of the errors that are seen."""
        period = self._periods[t]
        levels: Floats = stock[t] - period.seen.values
        # A plan that is itself below the floor has no room for more.
        if (
            floors is None
            or stock[t] < floors[t] - 1e-6 * period.seen.step
            or not self.outlook.most_supply[t]
        ):
            return levels
        is_low = levels < floors[t] - 1e-6 * period.seen.step
        return np.where(is_low, np.maximum(levels + period.next_lot, floors[t]), levels)
