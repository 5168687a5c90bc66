"""Seeded linked items for HiGHS alone, in three formulations. Lots may be fractional, which only helps it."""

from itertools import accumulate

import highspy

FORMULATIONS = ("runs", "plain", "facility location")  # the best first
_LONGEST_RUN = 8


def bench_model(bench: list[dict], formulation: str) -> highspy.Highs:
    model = highspy.Highs()
    model.silent()
    terms = bench[0]
    for uses in zip(*(_add_item(model, case, formulation) for case in bench), strict=True):
        times, orders, values = zip(*uses, strict=True)
        if "shared_capacity" in terms:
            model.addConstr(model.qsum(times) <= terms["shared_capacity"])
        if "shipment_cost" in terms:
            pays = model.addBinary(obj=terms["shipment_cost"])
            is_free = model.addIntegral(ub=float("free_shipping_from" in terms))
            model.addConstr(pays + is_free <= 1)
            for is_ordered in orders:
                model.addConstr(is_ordered <= pays + is_free)
            least = terms.get("minimum_order_value", 0) * pays + terms.get("free_shipping_from", 0) * is_free
            model.addConstr(model.qsum(values) >= least)
    return model


def _add_item(model: highspy.Highs, case: dict, formulation: str) -> list:
    """Returns for each period the time that it takes, whether it is ordered, and that order's value."""
    demand, returns, quantity = case["demand"], case["returns"], case["discount_quantity"]
    has_leftover = "minimum_order_value" in case or "free_shipping_from" in case
    leftover = max(case.get("free_shipping_from", 0) / case["discount_price"], quantity) * has_leftover
    values = []
    made, bought = [], []  # (lot, whether there is one) for each period
    used, finished = [0], [0]  # at the start of each period
    for t, returned in enumerate(accumulate(returns)):
        still_due = sum(demand[t:]) + leftover
        x, makes = model.addVariable(obj=case["reman_unit_cost"]), model.addBinary(obj=case["reman_setup"])
        model.addConstr(x <= min(returned, still_due, case.get("shared_capacity", still_due)) * makes)
        small, large = (model.addVariable(obj=case[price]) for price in ("price", "discount_price"))
        is_small, is_large = (model.addBinary(obj=case["purchase_setup"]) for _ in range(2))
        model.addConstr(small <= min(quantity, still_due) * is_small)
        model.addConstr(large >= quantity * is_large)
        model.addConstr(large <= still_due * is_large)
        model.addConstr(is_small + is_large <= 1)
        made.append((x, makes))
        bought.append((small + large, is_small + is_large))
        values.append(case["price"] * small + case["discount_price"] * large)
        used.append(model.addVariable(obj=case["used_holding"]))
        finished.append(model.addVariable(ub=still_due - demand[t], obj=case["finished_holding"]))
        model.addConstr(used[t + 1] + x - used[t] == returns[t])
        model.addConstr(finished[t + 1] - x - small - large - finished[t] == -demand[t])
    if formulation == "runs":
        _add_runs(model, case, made, bought, used, finished)
    if formulation == "facility location":
        _add_allocations(model, case, made, bought)
    times = [case.get("reman_time", 1) * x + case.get("reman_setup_time", 0) * makes for x, makes in made]
    return list(zip(times, (is_ordered for _, is_ordered in bought), values, strict=True))


def _add_runs(model: highspy.Highs, case: dict, made: list, bought: list, used: list, finished: list) -> None:
    """A stock must cover a run of periods until the run's first lot."""
    demand, returns = case["demand"], case["returns"]
    for end in range(1, len(demand) + 1):
        for first in range(max(0, end - _LONGEST_RUN), end):
            run = range(first, end)
            covered = model.qsum(sum(demand[t:end]) * (made[t][1] + bought[t][1]) for t in run)
            model.addConstr(covered + finished[first] >= sum(demand[first:end]))
            taken = model.qsum(sum(returns[first : t + 1]) * made[t][1] for t in run)
            model.addConstr(taken + used[end] >= sum(returns[first:end]))


def _add_allocations(model: highspy.Highs, case: dict, made: list, bought: list) -> None:
    """Split each lot among the periods whose demand it meets, and whose returns it takes."""

    def split(lot: tuple, amounts: list, periods: range, parts: list[list]) -> None:
        for t in periods:
            parts[t].append(model.addVariable())
            model.addConstr(parts[t][-1] <= amounts[t] * lot[1])
        model.addConstr(model.qsum(parts[t][-1] for t in periods) == lot[0])

    demand, returns = case["demand"], case["returns"]
    met, taken = [[] for _ in demand], [[] for _ in returns]
    for t in range(len(demand)):
        split(made[t], demand, range(t, len(demand)), met)
        split(bought[t], demand, range(t, len(demand)), met)
        split(made[t], returns, range(t + 1), taken)
    for t in range(len(demand)):
        model.addConstr(model.qsum(met[t]) == demand[t])
        model.addConstr(model.qsum(taken[t]) <= returns[t])
