"""Planning again each week under forecast errors: python -m benchmarks.risk [equal apart fill peer speed]

The excess is what xlplan's lots add to the cost of an exact stochastic DP, as a share of that DP's cost
without the base prices. It is summed from each week's loss against the best lots, so luck hardly counts.
`peer` needs stockpyl.
"""

import random
import sys
import time
import tracemalloc
import warnings
from dataclasses import replace
from statistics import fmean, stdev

import xlplan
from tests.solver.uncertain.world import Optimum, Shop, State, live, problem_of, share_missed
from xlplan.solver.clock import Clock
from xlplan.solver.uncertain.method import solve_uncertain
from xlplan.solver.uncertain.tradeoff import tradeoff_of

AHEAD = 26
SEASONS = (24, 40, 50, 30)
BASE = Shop((36,), 18, purchase_setup=150, reman_setup=60, lead_time=1, reman_lead_time=1)
EQUAL = {
    "steady": BASE,
    "seasons, errors of 40%": replace(BASE, demand=SEASONS, demand_error=0.4, returns_error=0.4),
    "a discount, errors of 20%": replace(BASE, discount_quantity=140, discount_price=5.2, demand_error=0.2),
    "lead times of 3": replace(BASE, lead_time=3, reman_lead_time=3, backlog_cost=19),
    "packs, a minimum, capacities": replace(
        BASE, order_multiple=12, minimum_order=60, purchase_capacity=96, reman_capacity=45
    ),
    "small setups, many returns": replace(BASE, returns=29, purchase_setup=30, reman_setup=10),
}


def planner(problem, promises=None):
    result = xlplan.solve(problem)
    if promises is not None:
        promises.append(result.risk.fill_rate)
    return result.remanufacture[problem.reman_lead_time], result.purchase[problem.lead_time]


def excess(shop, optimum, plan, weeks):
    regrets = [optimum.regret(state, lots) for state, _, lots, _ in live(shop, plan, weeks, ahead=AHEAD)]
    return fmean(regrets) / (optimum.cost - shop.base_cost)


def equal():
    print("Equal lead times: excess over 100 weeks")
    for name, shop in EQUAL.items():
        optimum = Optimum(shop, lowest=-130, highest=420, most_used=190, largest_order=220)
        print(f"  {name:32}{excess(shop, optimum, planner, 100):7.2%}", flush=True)


def apart():
    print("Repairs at once, purchases in 3 weeks: excess over 100 weeks")
    found = []
    for seed in range(8):
        dice = random.Random(seed)
        shop = Shop(
            (9,),
            dice.choice([2, 4, 6]),
            dice.choice([0.2, 0.3, 0.4]),
            dice.choice([0.2, 0.3, 0.4]),
            purchase_setup=dice.choice([10, 25, 50]),
            reman_setup=dice.choice([5, 12, 30]),
            backlog_cost=dice.choice([5, 9, 19]),
            lead_time=3,
            order_multiple=5,
        )
        optimum = Optimum(shop, lowest=-32, highest=70, most_used=45, largest_order=45, sweeps=40)
        found.append(excess(shop, optimum, planner, 100))
        print(f"  shop {seed}{found[-1]:7.2%}", flush=True)
    print(f"  mean {fmean(found):.2%}, worst {max(found):.2%}")


def fill():
    print("Fill rate over 120 weeks: target, promised, achieved, and its standard error")
    base = replace(BASE, backlog_cost=None, fill_rate=0.95)
    shops = {
        "no returns": replace(base, returns=0, lead_time=2, fill_rate=0.9),
        "a slow mover": replace(
            base, demand=(0.5,), returns=0, demand_error=2, purchase_setup=10, lead_time=2
        ),
        "returns, seasons": replace(base, demand=SEASONS),
        "returns, packs": replace(base, order_multiple=24, fill_rate=0.99),
        "lead times 8 apart": replace(base, lead_time=8, reman_lead_time=0),
        "lead times 3 apart": replace(base, lead_time=3, reman_lead_time=0),
        "the same, small setups": replace(
            base, lead_time=3, reman_lead_time=0, purchase_setup=30, reman_setup=10
        ),
    }
    for name, shop in shops.items():
        promises = []
        weeks = live(shop, lambda problem, kept=promises: planner(problem, kept), 132, ahead=AHEAD)
        met = [1 - share_missed(shop, state, lots) for state, _, lots, _ in weeks][12:]  # once it has settled
        batches = [fmean(met[start : start + 12]) for start in range(0, len(met), 12)]
        figures = (shop.fill_rate, fmean(promises), fmean(met), stdev(batches) / len(batches) ** 0.5)
        print(f"  {name:26}" + "".join(f"{figure:8.1%}" for figure in figures), flush=True)


def peer():
    """stockpyl has no returns and no lead time. It takes demand as normal, and is solved only once."""
    from stockpyl.finite_horizon import finite_horizon_dp

    print("No returns: excess over 60 weeks and CPU seconds for 52 weeks; xlplan, then stockpyl")
    for scale, error in ((0.5, 0.2), (1, 0.4)):
        demand = tuple(round(scale * each) for each in SEASONS)
        shop = Shop(demand, 0, error, purchase_setup=150 * scale, price=0)
        sizes = {
            "lowest": round(-150 * scale),
            "highest": round(320 * scale),
            "largest_order": round(300 * scale),
        }
        optimum, year = Optimum(shop, most_used=0, **sizes), list(demand) * 13
        own_seconds = seconds(xlplan.solve, problem_of(shop, State(), 52))
        started = time.process_time()
        with warnings.catch_warnings(action="ignore"):
            costs = (1, shop.backlog_cost, 0, 0, 0, shop.purchase_setup)
            points, levels, *_ = finite_horizon_dp(52, *costs, year, [error * each for each in year])
        peer_seconds = time.process_time() - started

        def by_rule(problem, demand=demand, points=points, levels=levels):
            week = (demand.index(problem.demand[1]) - 1) % len(demand)
            stock = problem.opening_finished - (problem.demand[0] - demand[week])
            return 0, levels[week + 1] - stock if stock <= points[week + 1] else 0

        own, other = (excess(shop, optimum, plan, 60) for plan in (planner, by_rule))
        print(f"  mean {fmean(demand):4.0f}, error {error:.0%}: {own:.2%} {own_seconds:.2f} s", end="; ")
        print(f"{other:.2%} {peer_seconds:.1f} s", flush=True)


def speed():
    print("CPU seconds for 52 weeks at a fill rate: the plan, then the Summary's other ways")
    base = replace(BASE, backlog_cost=None, fill_rate=0.95)
    shops = {"no returns": replace(base, returns=0), "returns": base, "3 apart": replace(base, lead_time=4)}
    for name, shop in shops.items():
        for volume in (1, 1000, 1_000_000):
            flows = {"demand": tuple(volume * each for each in SEASONS), "returns": volume * shop.returns}
            scaled = replace(shop, **flows, purchase_setup=150 * volume, reman_setup=60 * volume)
            problem = problem_of(scaled, State(stock=40 * volume * shop.lead_time), 52)
            risk = solve_uncertain(problem, Clock()).risk
            times = seconds(xlplan.solve, problem), seconds(tradeoff_of, problem, risk)
            print(
                f"  {name:12}{36 * volume:>12,} a week" + "".join(f"{each:7.2f}" for each in times),
                flush=True,
            )

    print("Items with returns, one after another: CPU seconds an item, and the peak of memory")
    for items in (5, 20):
        problems = [problem_of(replace(base, demand=(30 + k,)), State(stock=60), 52) for k in range(items)]
        each = seconds(list, map(xlplan.solve, problems)) / items
        tracemalloc.start()
        list(map(xlplan.solve, problems))
        print(
            f"  {items:3} items {each:6.2f} s {tracemalloc.get_traced_memory()[1] / 1e6:6.1f} MB", flush=True
        )
        tracemalloc.stop()


def seconds(function, *arguments):
    started = time.process_time()
    function(*arguments)
    return time.process_time() - started


if __name__ == "__main__":
    for part in sys.argv[1:] or ["equal", "apart", "fill", "speed"]:
        {each.__name__: each for each in (equal, apart, fill, peer, speed)}[part]()
