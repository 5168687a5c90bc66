"""(l, S) inequalities. They cut off no plan, but make HiGHS's bounds far tighter.

Each says that a stock must cover an interval of periods until a lot does: finished stock the interval's
demand, used stock its returns, and backlog the demand that is met late.
"""

from __future__ import annotations

from xlplan.solver.shared.formulation import ItemFormulation, LotVariables
from xlplan.solver.shared.programme import Programme, Terms


def add_ls_inequalities(programme: Programme, item: ItemFormulation) -> None:
    needs = item.needs
    late = {
        t: programme.add_variable(high=demand, size=needs.size)
        for t, demand in enumerate(needs.demand)
        if demand and needs.at_least[t] < needs.on_time[t]
    }
    for t in range(len(needs.demand)):
        _cover_demand_from(t, programme, item, late)
        if late:
            _cover_late_demand_until(t, programme, item, late)
        if item.used:
            _cover_returns_until(t, programme, item)


def _cover_demand_from(first: int, programme: Programme, item: ItemFormulation, late: dict[int, int]) -> None:
    """An interval's demand comes from the supply ahead of need before it, from a lot within it, or late."""
    needs = item.needs
    ahead, offset = _supply_ahead(item, first - 1)
    options: list[LotVariables] = []
    for last in range(first, min(first + needs.longest_interval, len(needs.demand))):
        options += item.by_period[last]
        if not all(option.is_free for option in options):
            return
        if not options or not needs.demand[last]:
            continue
        terms = ahead + [(late[t], 1.0) for t in range(first, last + 1) if t in late]
        for option in options:
            index, t = option.slot
            largest = option.piece.most * needs.sources[index].output
            terms.append((option.setup, min(largest, sum(needs.demand[t : last + 1]))))
        programme.add_row(terms, low=sum(needs.demand[first : last + 1]) - offset, size=needs.size)


def _supply_ahead(item: ItemFormulation, t: int) -> tuple[Terms, float]:
    """Terms and a constant, whose sum is at least the supply by period t beyond what is needed by then."""
    needs = item.needs
    if t < 0:
        return [], 0.0
    if needs.at_least[t] < needs.on_time[t]:
        return [(item.stock[t], 1.0)], -needs.safety[t]
    terms = [(item.stock[t], 1.0)]
    if t in item.owed:
        terms.append((item.owed[t], -1.0))
    return terms, -needs.stock[t] - needs.on_time[t]


def _cover_late_demand_until(
    last: int, programme: Programme, item: ItemFormulation, late: dict[int, int]
) -> None:
    """Demand that is met late is still owed at the interval's end, unless a lot has come since."""
    needs = item.needs
    owed: Terms = []
    if last in item.owed:
        owed.append((item.owed[last], 1.0))
    # Where a receipt has raised the stock, supply can lag by this much with nothing owed.
    lag = needs.on_time[last] + needs.stock[last] - needs.safety[last]
    options: list[LotVariables] = []
    for first in range(last, max(last - needs.longest_interval, -1), -1):
        if first in late:
            terms = owed + [(late[t], -1.0) for t in range(first, last + 1) if t in late]
            terms += [(option.setup, sum(needs.demand[first : option.slot[1]])) for option in options]
            programme.add_row(terms, low=-lag, size=needs.size)
        options += item.by_period[first]
        if not all(option.is_free for option in options):
            return


def _cover_returns_until(last: int, programme: Programme, item: ItemFormulation) -> None:
    """What comes back in an interval is still on the shelf at its end, unless a lot has started since."""
    needs = item.needs
    firm = needs.firm_plan
    options: list[tuple[int, LotVariables]] = []
    for first in range(last, max(last - needs.longest_used_interval, -1), -1):
        options += [(first, option) for option in item.started_in(first)]
        if firm.reman_started[first] or not all(option.is_free for _, option in options):
            return
        before = firm.used_stock[first - 1] if first else 0.0
        if options and firm.used_stock[first] > before:
            terms = [(option.setup, firm.used_stock[t] - before) for t, option in options]
            terms.append((item.used[last], 1.0))
            programme.add_row(terms, low=firm.used_stock[last] - before, size=needs.size)
