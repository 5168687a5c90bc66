"""What can be settled only when all items have their problems: repairs under way, and the previous plan."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.messages import HIGH, Messages, check
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.previous import Solved
from xlplan.inputs.read.item_cells import Shared
from xlplan.inputs.records import code
from xlplan.inputs.spots import Spot, listed
from xlplan.model import rules
from xlplan.model.changes import carried_over, previous_opening_stock, stock_surprise, with_change_costs
from xlplan.model.checks import denoise
from xlplan.model.instance import Item
from xlplan.model.notation import number_text
from xlplan.model.problem import (
    Problem,
    booking_lag,
    has_used_items,
    has_whole_lots,
    horizon,
    period_labels,
    supplier_names,
)
from xlplan.model.rule_types import Series
from xlplan.model.shared import has_shared_capacity, time_use
from xlplan.model.weekly import OpenOrder, PreviousPlan

_NOWHERE = Spot("", -1, 0, None)


def settle_booking(items: list[Item], shared: Shared) -> list[Item]:
    """Ask when work is booked, where that changes what fits."""
    problems = [item.problem for item in items if item.problem]
    on_bench = [problem for problem in problems if has_shared_capacity(problem)]
    bookings = {problem.reman_lead_time for problem in on_bench if has_used_items(problem)}
    bookings |= {0 for problem in on_bench if any(time_use(problem)[2:])}

    def matters(problem: Problem | None) -> bool:
        if not problem or problem.work_booked or not (problem.reman_lead_time and has_used_items(problem)):
            return False
        limits = (rules.REMAN_CAPACITY.by_period(problem), rules.SHARED_CAPACITY.by_period(problem))
        return any(len(set(each)) > 1 for each in limits) or (
            has_shared_capacity(problem) and len(bookings) > 1
        )

    if not any(map(matters, problems)):
        return items
    label = rules.WORK_BOOKED.label
    ask = shared.messages.answered(check(label, None, *rules.WORK_BOOKED.choices, stake=HIGH))
    lead_time = fields.BY_KEY[rules.REMAN_LEAD_TIME.key]
    heads = [given.spot for given in shared.values.single.get(lead_time, {}).values()]
    message = (
        "A repair takes its bench time and capacity in the period in which it arrives, "
        f"so work may start in one that is closed or full. Add a row {label} on Costs, "
        f'with "{rules.AT_START}" or "{rules.AT_ARRIVAL}".'
    )
    shared.messages.doubt(next(iter(heads), _NOWHERE), message, ask)
    if ask.taken_as == rules.AT_ARRIVAL:
        return items
    return [
        replace(item, problem=item.problem.replace(work_booked=item.problem.work_booked or ask.taken_as))
        if item.problem
        else item
        for item in items
    ]


def _count_placed_now(item: Item) -> Item:
    """A solve after this period's lots were placed must not use their used items or their capacity again."""
    problem = item.problem
    for order in item.open_orders:
        if problem and order.start is not None and order.start >= 0:
            problem = _less_used(problem, order) if order.is_repair else _less_capacity(problem, order)
    return item if problem is item.problem else replace(item, problem=problem)


def _less_used(problem: Problem, order: OpenOrder) -> Problem:
    sources, wanted = [problem.opening_used, *rules.RETURNS.by_period(problem)], order.quantity
    for at in range((order.start or 0) + 2):
        taken = min(sources[at], wanted)
        sources[at], wanted = denoise(sources[at] - taken), wanted - taken
    return problem.replace(opening_used=sources[0], returns=sources[1:])


def _less_capacity(problem: Problem, order: OpenOrder) -> Problem:
    supplier = order.supplier if problem.suppliers else None
    if order.period is None or supplier not in supplier_names(problem):
        return problem
    if not rules.PURCHASE_CAPACITY.is_in_force(problem, supplier):
        return problem
    used = [order.quantity * (t == order.period) for t in range(horizon(problem))]
    left = _less(
        rules.PURCHASE_CAPACITY.by_period(problem, supplier), used, rules.ORDER_MULTIPLE.of(problem, supplier)
    )
    if not (problem.suppliers and supplier):
        return problem.replace(purchase_capacity=left)
    terms = {**problem.suppliers[supplier], rules.PURCHASE_CAPACITY.key: left}
    return problem.replace(suppliers={**problem.suppliers, supplier: terms})


def count_repairs(items: list[Item], messages: Messages) -> list[Item]:
    """A repair under way gives its yield, and keeps its time and capacity where it is booked."""
    items = list(map(_count_placed_now, items))
    repairs = [(item, order) for item in items for order in item.open_orders if order.is_repair]
    if not repairs:
        return items
    booked = [_booked(item) for item in items]
    hours = [
        [times.reman_setup_time + times.reman_time * lot if lot else 0.0 for lot in lots]
        for item, lots in zip(items, booked, strict=True)
        if item.problem and has_shared_capacity(item.problem) and (times := time_use(item.problem))
    ]
    taken = list(map(math.fsum, zip(*hours, strict=True)))
    if any(taken):
        time = number_text(sum(taken))
        message = f"Repairs under way take {time} of the Shared capacity. The results show what is left."
        messages.notes.append(f"{repairs[0][1].place}: {message}")
    return [
        replace(item, problem=_with_repairs(item, item.problem, lots, taken)) if item.problem else item
        for item, lots in zip(items, booked, strict=True)
    ]


def _booked(item: Item) -> list[float]:
    """The used items under way that count against each period's capacity."""
    if not item.problem:
        return []
    lots, lag = [0.0] * horizon(item.problem), booking_lag(item.problem)
    for order in item.open_orders:
        if order.is_repair and order.period is not None:
            period = order.start if lag and order.start is not None else order.period - lag
            if period >= 0:
                lots[period] += order.quantity
    return lots


def _with_repairs(item: Item, problem: Problem, booked: list[float], taken: list[float]) -> Problem:
    receipts = list(rules.RECEIPTS.by_period(problem))
    for order in item.open_orders:
        if order.is_repair and order.period is not None:
            receipts[order.period] += rules.REMAN_YIELD.of(problem) * order.quantity
    changed = problem.replace(receipts=receipts)
    if any(taken) and has_shared_capacity(problem):
        changed = changed.replace(shared_capacity=_less(rules.SHARED_CAPACITY.by_period(problem), taken))
    if any(booked) and rules.REMAN_CAPACITY.is_in_force(problem):
        left = _less(rules.REMAN_CAPACITY.by_period(problem), booked, rules.REMAN_MULTIPLE.of(problem))
        changed = changed.replace(reman_capacity=left)
    # Good units may be a fraction, which must not make the lots fractions.
    return changed.replace(whole_units=True) if has_whole_lots(problem) > has_whole_lots(changed) else changed


def _less(capacities: Series, used: Sequence[float], least: float = 0) -> list[float | None]:
    """What is left. Too little for the `least` lot is nothing."""
    left = (denoise(most - each) for most, each in zip(capacities, used, strict=True))
    return [None if most == math.inf else most if most >= least else 0.0 for most in left]


def follow_previous(items: list[Item], solved: Solved | None, messages: Messages) -> list[Item]:
    """Until now an item's `previous` holds only what the reader adds to that plan."""
    passed = _periods_passed(items, solved, messages) if solved else None
    followed = []
    for item in items:
        if solved is None or passed is None or not (item.problem and item.previous):
            followed.append(replace(item, previous=None))
            continue
        previous = solved.plan(code(item.name), passed, item.problem.suppliers or ())
        if previous.periods:  # to charge every lot of a new item would only make its lots larger
            previous = replace(previous, change_costs=item.previous.change_costs)
        problem = _with_steady_cover(item.problem, previous, item.previous.averaged_from)
        followed.append(replace(item, problem=with_change_costs(problem, previous), previous=previous))
        _doubt_missing_orders(followed[-1], solved.place, messages)
    if solved and passed and passed > 0:
        _doubt_missing_stock(followed, solved.place, messages)
    return followed


def _with_steady_cover(problem: Problem, previous: PreviousPlan, averaged_from: int) -> Problem:
    """The average demand moves as periods pass. Without other news, that must not move the plan."""
    earlier = previous.periods[max(previous.passed, 0) :]
    if not averaged_from or previous.passed < 0 or len(earlier) != horizon(problem):
        return problem
    stocks = [0.0 if math.isnan(each.safety_stock) else each.safety_stock for each in earlier]
    now = (*rules.DEMAND.by_period(problem)[1:], *rules.SAFETY_STOCK.by_period(problem)[:averaged_from])
    before = (*(each.demand for each in earlier[1:]), *stocks[:averaged_from])
    return problem.replace(safety_stock=stocks) if all(map(math.isclose, now, before)) else problem


def _periods_passed(items: list[Item], solved: Solved, messages: Messages) -> int | None:
    """None if the previous plan is about something else. Of a workbook's own results, that needs no word."""
    problem = next((item.problem for item in items if item.problem), None)
    if problem is None or (solved.is_own and not solved.periods):
        return None
    names, present = solved.names(), {code(item.name) for item in items}
    gone = [
        quoted(name) if name else "an item with no name" for key, name in names.items() if key not in present
    ]
    passed = solved.passed(period_labels(problem))
    if not names:
        trouble = "has no Schedule"
    elif len(gone) == len(names) or (len(gone) > len(names) / 2 and present - names.keys()):
        trouble = f"is for other items: {listed(gone)}"
    elif passed is None:
        trouble = f"is for other periods, and has none that is {quoted(period_labels(problem)[0])}"
    else:
        if gone:
            messages.note(solved.place, f"The previous plan also had {listed(gone)}, which this one has not.")
        return passed
    if not solved.is_own:
        message = f"The previous plan {trouble}. This one was not compared with it."
        messages.doubt(solved.place, message, check("Other previous plan", trouble[:60], stake=HIGH))
    return None


def _doubt_missing_stock(items: list[Item], place: Spot, messages: Messages) -> None:
    """A stock list that was left out would have all that has arrived bought again."""
    if any(item.problem and item.problem.opening_finished for item in items):
        return
    known = [(item.problem, item.previous) for item in items if item.problem and item.previous]
    expected = denoise(-sum(stock_surprise(problem, previous) for problem, previous in known))
    if expected <= 0:
        return
    message = (
        f"The previous plan expected {number_text(expected)} in finished stock by now, but there is none. "
        "If the stock was left out, give it, or it is bought again."
    )
    # Without any, stock is simply no part of this planner's exports, and a doubt would return each week.
    if any(denoise(previous_opening_stock(problem, previous)) > 0 for problem, previous in known):
        messages.doubt(place, message, check("No stock", number_text(expected), stake=HIGH))
    else:
        messages.note(place, message)


def _doubt_missing_orders(item: Item, place: Spot, messages: Messages) -> None:
    if not (item.problem and item.previous):
        return
    for lot in carried_over(item.problem, item.previous, item.open_orders).missing:
        what = " ".join(filter(None, [number_text(lot.quantity), item.name and f"of {item.name}"]))
        source = "to repair" if lot.is_repair else lot.supplier and f"from {lot.supplier}"
        due = as_name(period_labels(item.problem)[lot.arrival])
        subject = " ".join(filter(None, [what, source, f"for {due}"]))
        messages.doubt_each(
            place,
            "The previous plan had lots to place before now that are not among the open orders:",
            subject,
            "If you placed them, enter them on Open orders, or they are ordered twice.",
            check("Not placed", subject, stake=HIGH),
        )
