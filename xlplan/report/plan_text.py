"""Sequences and plans as the paper writes them."""

from __future__ import annotations

from xlplan.model import rules
from xlplan.model.notation import number_text
from xlplan.model.plan import stock_noise
from xlplan.model.problem import Problem, horizon
from xlplan.model.working import Lot, Lots, Step, Stocks

MOST_PERIODS_SPELT_OUT = 12
_MOST_PERIODS_LISTED = 120  # a cell holds only so much
DASH = "-"


class PlanText:
    """Writes one problem's lots. Up to 12 periods it spells out every period; past that, only the lots."""

    def __init__(self, problem: Problem) -> None:
        self._horizon = horizon(problem)
        self.is_spelt_out = self._horizon <= MOST_PERIODS_SPELT_OUT
        flows = zip(rules.RECEIPTS.by_period(problem), problem.demand, strict=True)
        self._net_flow = [received - demand for received, demand in flows]
        self._yield = rules.REMAN_YIELD.of(problem)
        self._noise = stock_noise(problem)
        self._lot_texts: dict[Lot, str] = {}  # Table 2 repeats each lot in many rows

    def equations(self, step: Step) -> str:
        """Table 1's form: `x1 = 21, x2 = 0, z1 = 0, z2 = 0, I1 = 4, I2 = 0`."""
        if not self.is_spelt_out:
            return self._lots_only(step.lots)
        made, bought, stocks = [], [], []
        every = _every_period(step.lots, step.u, step.v)
        for (period, x, z), stock in zip(every, self.finished_stocks(step), strict=True):
            made.append(f"x{period} = {number_text(x)}")
            bought.append(f"z{period} = {number_text(z)}")
            stocks.append(f"I{period} = {number_text(stock)}")
        return ", ".join(made + bought + stocks)

    def finished_stocks(self, step: Step) -> list[float]:
        """At the end of periods u+1 to v."""
        stock, stocks = step.stocks[0][1] if step.stocks else 0.0, []
        for period, x, z in _every_period(step.lots, step.u, step.v):
            stock += self._yield * x + z + self._net_flow[period - 1]
            if abs(stock) <= self._noise:
                stock = 0.0
            stocks.append(stock)
        return stocks

    def vectors(self, lots: Lots, u: int = 0, v: int | None = None) -> str:
        """Table 2's form, for periods u+1 to v: `(31, 0, 0, -):(0, 0, 0, -)`."""
        if not self.is_spelt_out:
            return self._lots_only(lots)
        v = v or self._horizon
        every = _every_period(lots, u, v)
        before, after = [DASH] * u, [DASH] * (self._horizon - v)
        made = ", ".join([*before, *(number_text(lot.remanufacture) for lot in every), *after])
        bought = ", ".join([*before, *(number_text(lot.purchase) for lot in every), *after])
        return f"({made}):({bought})"

    def _lots_only(self, lots: Lots) -> str:
        shown, known = lots[:_MOST_PERIODS_LISTED], self._lot_texts
        text = ", ".join([known.get(lot) or known.setdefault(lot, _lot_text(lot)) for lot in shown])
        if len(lots) > len(shown):
            text += f", and lots in {len(lots) - len(shown):,} more periods"
        return text or "no lots"


def stocks_text(stocks: tuple[Stocks, Stocks | None]) -> str:
    """`(i, j; k, l)`."""
    at_start, at_end = (", ".join(map(number_text, pair)) if pair else DASH for pair in stocks)
    return f"({at_start}; {at_end})"


def _every_period(lots: Lots, u: int, v: int) -> list[Lot]:
    given = {lot.period: lot for lot in lots}
    return [given.get(period) or Lot(period, 0, 0) for period in range(u + 1, v + 1)]


def _lot_text(lot: Lot) -> str:
    sizes = (("x", lot.remanufacture), ("z", lot.purchase))
    return ", ".join(f"{name}{lot.period} = {number_text(size)}" for name, size in sizes if size)
