"""The model as a mixed-integer programme, written from the manual and sharing no code with xlplan.

A case is a dict of `Problem`'s arguments. Shared capacity is left out: `add_item` is there to build it on.
"""

import math
from fractions import Fraction
from itertools import accumulate
from typing import NamedTuple

import highspy

QUANTITIES = (
    *("demand", "returns", "receipts", "opening_used", "opening_finished", "safety_stock", "maximum_stock"),
    *("discount_quantity", "minimum_order", "purchase_capacity", "reman_capacity"),
    *("order_multiple", "reman_multiple", "firm_purchase", "firm_reman"),
)


def series(case, name, absent=0.0):
    value = case.get(name)
    values = value if isinstance(value, list | tuple) else [value] * len(case["demand"])
    return [absent if entry is None else entry for entry in values]


def sellers(case):
    """For each supplier, the case as it would be with that supplier alone."""
    cases = []
    for terms in (case.get("suppliers") or {None: {}}).values():
        seller = dict(case) | ({"firm_purchase": None} if cases else {})
        for name, value in terms.items():
            if name == "price_breaks" and value is not None:
                seller |= {"price_breaks": value, "discount_price": None, "discount_quantity": None}
            elif isinstance(value, list | tuple):
                pairs = zip(value, series(seller, name, None), strict=True)
                seller[name] = [item if own is None else own for own, item in pairs]
            elif value is not None:
                seller[name] = value
        cases.append(seller)
    return cases


def breaks(case, t):
    rows = case.get("price_breaks") or ()
    is_by_period = rows and all(isinstance(pair, list | tuple) for table in rows for pair in table)
    return rows[t] if is_by_period else rows


def lag(case):
    """The periods by which a repair's use of the bench and its capacity comes before its arrival."""
    return (case.get("reman_lead_time") or 0) if case.get("work_booked") == "at start" else 0


def by_arrival(case):
    """The case with each remanufacturing capacity in the period in which that work arrives."""
    capacities = [None] * lag(case) + series(case, "reman_capacity", None)
    return case | {"reman_capacity": capacities[: len(case["demand"])], "work_booked": None}


def prices(case, t):
    """Rows of (from quantity, all-units price)."""
    rows = [(0, series(case, "price")[t]), *breaks(case, t)]
    if (quantity := series(case, "discount_quantity", None)[t]) is not None:
        rows.append((quantity, series(case, "discount_price")[t]))
    return rows


def reman_cost(case, t, x):
    steps = [(0, series(case, "reman_unit_cost")[t]), *(case.get("reman_tiers") or ()), (math.inf, 0)]
    units = sum(cost * max(0, min(x, steps[n + 1][0]) - start) for n, (start, cost) in enumerate(steps[:-1]))
    return series(case, "reman_setup")[t] + units if x else 0


def purchase_cost(case, t, z):
    price = min(price for quantity, price in prices(case, t) if z >= quantity)
    return series(case, "purchase_setup")[t] + price * z if z else 0


def least_supply(case):
    """For each period, the least x + z so far that covers demand and safety stock on time."""
    net = accumulate(d - due for d, due in zip(case["demand"], series(case, "receipts"), strict=True))
    opening = case.get("opening_finished", 0)
    needs = (used + safety - opening for used, safety in zip(net, series(case, "safety_stock"), strict=True))
    return list(accumulate(needs, max, initial=0))[1:]


def share(case):
    return case.get("reman_yield") or 1


def is_whole(case):
    if case.get("whole_units") is not None:
        return case["whole_units"]
    entered = []
    for terms in (case, *(case.get("suppliers") or {}).values()):
        for name in QUANTITIES:
            entered += series(terms | {"demand": case["demand"]}, name)
        entered += [row[0] for t in range(len(case["demand"])) for row in breaks(terms, t)]
        entered += [row[0] for row in terms.get("reman_tiers") or ()]
    return all(quantity % 1 == 0 for quantity in entered)


def allows_leftover(case):
    firm_lots = [lot for seller in sellers(case) for lot in series(seller, "firm_purchase", None)]
    firm_lots += series(case, "firm_reman", None)
    names = ("allow_leftover", "order_multiple", "reman_multiple", "whole_units")
    is_said = any(seller.get(name) for seller in sellers(case) for name in names)
    for seller in sellers(case):
        is_said |= any(series(seller, "minimum_order_value"))
        is_said |= any(value is not None for value in series(seller, "free_shipping_from", None))
    return is_said or share(case) < 1 or any(lot is not None for lot in firm_lots)


def may_wait(case, t):
    has_cost = series(case, "backlog_cost", None)[t] is not None
    return has_cost and not series(case, "safety_stock")[t] and t < len(case["demand"]) - 1


def ceilings(case):
    """The most finished stock in each period. What is there already cannot be helped."""
    names = ("maximum_stock", "receipts", "firm_reman", "demand")
    columns = [series(case, name, math.inf if name == "maximum_stock" else 0) for name in names]
    stock, highest = case.get("opening_finished", 0), []
    columns += [series(seller, "firm_purchase") for seller in sellers(case)]
    for most, due, x, sold, *zs in zip(*columns, strict=True):
        stock += due + sum(zs) + share(case) * x - sold
        highest.append(max(most, stock))
    return highest


def _assert_lot(case, t, lot, firm, lead_time, least, most, multiple):
    if (fixed := series(case, firm, None)[t]) is not None:
        assert lot == fixed
    elif lot:
        assert t >= (case.get(lead_time) or 0)
        assert series(case, least)[t] <= lot <= series(case, most, math.inf)[t]
        assert lot % 1 == 0 or not is_whole(case)
        if size := case.get(multiple):
            assert math.isclose(lot / size, round(lot / size), rel_tol=1e-12)


def checked(case, remanufacture, purchases, is_late=False):
    """Assert that a plan obeys every rule. Gives how short each period ends, and the cost.

    `purchases` has each supplier's lots. With `is_late`, it is a catch-up plan and may be short anywhere.
    """
    case = by_arrival(case)
    used, finished, cost, short = case.get("opening_used", 0), case.get("opening_finished", 0), 0, []
    slack = 1e-10 * (1 + sum(case["demand"]))
    started = [*remanufacture[case.get("reman_lead_time") or 0 :], *[0] * len(remanufacture)]
    orders, highest = list(zip(sellers(case), purchases, strict=True)), ceilings(case)
    for t, (x, sold) in enumerate(zip(remanufacture, case["demand"], strict=True)):
        _assert_lot(case, t, x, "firm_reman", "reman_lead_time", None, "reman_capacity", "reman_multiple")
        cost += reman_cost(case, t, x)
        for seller, lots in orders:
            limits = ("lead_time", "minimum_order", "purchase_capacity", "order_multiple")
            _assert_lot(seller, t, lots[t], "firm_purchase", *limits)
            cost += purchase_cost(seller, t, lots[t])
            finished += lots[t]
        used += series(case, "returns")[t] - started[t]
        finished += share(case) * x + series(case, "receipts")[t] - sold
        short.append(max(0, series(case, "safety_stock")[t] - finished))
        assert used >= -slack and finished <= highest[t] + slack
        assert short[t] <= slack or is_late or may_wait(case, t)
        cost += series(case, "used_holding")[t] * used
        cost += series(case, "finished_holding")[t] * max(0, finished)
        cost += series(case, "backlog_cost")[t] * max(0, -finished)
    if not allows_leftover(case):
        assert sum(remanufacture) + sum(map(sum, purchases)) <= least_supply(case)[-1] + slack
    return short, cost


def checked_cost(case, remanufacture, *purchases):
    """Assert that the plan obeys every rule, and cost it."""
    return checked(case, remanufacture, purchases)[1]


class Lot(NamedTuple):
    """Expressions in the model's variables."""

    quantity: object
    is_made: object
    cost: object


class Item(NamedTuple):
    reman: list  # a Lot for each period
    purchases: list  # the same for each supplier
    short: object  # summed over the periods
    cost: object


def _add_lot(model, options, most, multiple, whole):
    """At most one of the (least, fixed cost, unit cost) options."""
    chosen = [model.addBinary() for _ in options]
    amounts = [model.addVariable() for _ in options]
    costs = []
    for (least, fixed, unit_cost), is_on, amount in zip(options, chosen, amounts, strict=True):
        model.addConstr(amount <= most * is_on)
        model.addConstr(amount >= least * is_on)
        costs.append(fixed * is_on + unit_cost * amount)
    model.addConstr(model.qsum(chosen) <= 1)
    for size in (multiple, whole):
        if size:
            model.addConstr(model.qsum(amounts) == float(size) * model.addIntegral())
    return Lot(model.qsum(amounts), model.qsum(chosen), model.qsum(costs))


def _add_firm_lot(model, quantity, cost):
    one = model.addVariable(1, 1)
    return Lot(quantity * one, float(quantity > 0) * one, cost * one)


def _add_reman(model, case, t, big, whole):
    if (firm := series(case, "firm_reman", None)[t]) is not None:
        return _add_firm_lot(model, firm, reman_cost(case, t, firm))
    tiers = [(0, series(case, "reman_setup")[t], series(case, "reman_unit_cost")[t])]
    tiers += [(q, reman_cost(case, t, q) - c * q, c) for q, c in case.get("reman_tiers") or () if q]
    tiers += [(0, tiers[0][1], c) for q, c in case.get("reman_tiers") or () if not q]
    most = series(case, "reman_capacity", math.inf)[t] if t >= (case.get("reman_lead_time") or 0) else 0
    return _add_lot(model, tiers, min(most, big), case.get("reman_multiple"), whole)


def _add_purchase(model, seller, t, big, whole):
    if (firm := series(seller, "firm_purchase", None)[t]) is not None:
        return _add_firm_lot(model, firm, purchase_cost(seller, t, firm))
    setup, minimum = series(seller, "purchase_setup")[t], series(seller, "minimum_order")[t]
    most = series(seller, "purchase_capacity", math.inf)[t] if t >= (seller.get("lead_time") or 0) else 0
    options = [(max(quantity, minimum), setup, price) for quantity, price in prices(seller, t)]
    whole_pack = Fraction(str(seller.get("order_multiple") or 0)).numerator  # lots of 0.12 are whole at 3
    largest = big + max(least for least, _, _ in options) + whole_pack
    return _add_lot(model, options, min(most, largest), seller.get("order_multiple"), whole)


def add_item(model, case, periods=None, whole=None, worth_buying=0):
    """Add one item's variables and rules. With `periods`, only so many must be met in time.

    Whole data have a whole optimum without being told, unless there is a yield; `whole` overrules that.
    An order may be `worth_buying` more than is needed, to reach a value.
    """
    case = by_arrival(case)
    if whole is None:
        whole = is_whole(case) and (bool(case.get("whole_units")) or share(case) < 1)
    times, total = range(len(case["demand"])), least_supply(case)[-1]
    used, finished = case.get("opening_used", 0), case.get("opening_finished", 0)
    reman = [_add_reman(model, case, t, used + sum(series(case, "returns")) + 1, whole) for t in times]
    big = total + worth_buying + 1
    purchases = [[_add_purchase(model, each, t, big, whole) for t in times] for each in sellers(case)]
    started = [lot.quantity for lot in reman[case.get("reman_lead_time") or 0 :]] + [0] * len(times)
    costs = [lot.cost for lots in (reman, *purchases) for lot in lots]
    supplies, shorts, highest = [], [], ceilings(case)
    for t in times:
        supplies.append(share(case) * reman[t].quantity + model.qsum(lots[t].quantity for lots in purchases))
        new_used, held, owed = model.addVariable(), model.addVariable(), model.addVariable()
        is_late = periods is not None and t >= periods
        shorts.append(model.addVariable(ub=math.inf if is_late or may_wait(case, t) else 0))
        model.addConstr(new_used + started[t] - used == series(case, "returns")[t])
        flow = series(case, "receipts")[t] - case["demand"][t]
        model.addConstr(held - owed - supplies[t] - finished == flow)
        used, finished = new_used, held - owed
        model.addConstr(finished + shorts[t] >= series(case, "safety_stock")[t])
        model.addConstr(owed <= shorts[t])
        if highest[t] < math.inf:
            model.addConstr(finished <= highest[t])
        costs.append(series(case, "used_holding")[t] * used + series(case, "finished_holding")[t] * held)
        costs.append(series(case, "backlog_cost")[t] * owed)
    if not allows_leftover(case):
        model.addConstr(model.qsum(supplies) <= total)
    return Item(reman, purchases, model.qsum(shorts), model.qsum(costs))


def new_model():
    model = highspy.Highs()
    for option, value in (("output_flag", False), ("mip_rel_gap", 0), ("mip_feasibility_tolerance", 1e-8)):
        model.setOptionValue(option, value)
    return model


def least(model, objective):
    """None if the model is infeasible."""
    model.minimize(objective)
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return model.getObjectiveValue()


def optimum(case, periods=None):
    """The least cost, or None without a feasible plan. With `periods`, later needs are left unmet."""
    model = new_model()
    model.setOptionValue("presolve", "off")  # it has cut off the optimum of one such small case
    return least(model, add_item(model, case, periods).cost)


def catch_up(case):
    """The least sum of shortages, and the least cost at that. None if being late does not help."""
    model = new_model()
    item = add_item(model, case, periods=0)
    if (short := least(model, item.short)) is None:
        return None
    model.addConstr(item.short <= short + 1e-7)
    return short, least(model, item.cost)
