"""The paper's two recursions, and the tables that come from them."""

import math
import random
from itertools import accumulate, product

import pytest

from tests import cases, milp
from tests.solving import outcome_of, solution_of
from xlplan.solver.lee import recursion_11
from xlplan.solver.lee.working import working_of

KINDS = ["none", "plentiful"]


def sequence_cost(case, u, xs, zs):
    """In the costs of model (P'); infinite unless the stock is positive in between and zero at the end."""
    demand, finished_holding = case["demand"][u : u + len(xs)], milp.series(case, "finished_holding")
    used_holding = milp.series(
        case if any(case.get("returns", ())) else {"demand": case["demand"]}, "used_holding"
    )
    stocks = [
        round(stock, 8) for stock in accumulate(x + z - d for x, z, d in zip(xs, zs, demand, strict=True))
    ]
    if stocks[-1] != 0 or min(stocks[:-1], default=1) <= 0:
        return math.inf
    return sum(
        milp.reman_cost(case, t, x)
        + milp.purchase_cost(case, t, z)
        + sum(used_holding[t:]) * z
        + (finished_holding[t] - used_holding[t]) * stock
        for t, (x, z, stock) in enumerate(zip(xs, zs, stocks, strict=True), start=u)
    )


def enumerated_d(case, u, v):
    """Try every choice of full purchases with every place for the one free lot."""
    none = [0] * (v - u)
    sequences = []
    for full in product({0, case.get("discount_quantity", 0)}, repeat=v - u):
        rest = round(sum(case["demand"][u:v]) - sum(full), 8)
        if rest == 0:
            sequences.append((none, full))
        for t in range(v - u if rest > 0 else 0):
            if "returns" in case:
                sequences.append(([*none[:t], rest, *none[t + 1 :]], full))
            if not full[t]:
                sequences.append((none, [*full[:t], rest, *full[t + 1 :]]))
    return min((sequence_cost(case, u, *lots) for lots in sequences), default=math.inf)


def spelt_out(lots, u, v):
    given = {period: (x, z) for period, x, z in lots}
    return list(zip(*(given.get(t, (0, 0)) for t in range(u + 1, v + 1)), strict=True))


@pytest.mark.parametrize("returns", KINDS)
@pytest.mark.parametrize("seed", range(60))
def test_every_d_uv_equals_enumeration(seed, returns):
    case = cases.plain(seed, returns)
    solution = solution_of(case)
    steps, periods = working_of(solution).steps, len(case["demand"])
    assert solution.method == recursion_11.NAME
    assert len(steps) == periods * (periods + 1) // 2
    for step in steps:
        expected = enumerated_d(case, step.u, step.v)
        if expected == math.inf:
            assert step.cost is None
        else:
            assert step.cost == pytest.approx(expected, abs=1e-7)
            assert sequence_cost(case, step.u, *spelt_out(step.lots, step.u, step.v)) == pytest.approx(
                expected
            )


@pytest.mark.parametrize("seed", range(30))
def test_the_network_s_best_path_costs_d_uv(seed):
    case = cases.plain(seed, "plentiful")
    v = len(case["demand"])
    network, expected = outcome_of(case, network=(0, v)).working.network, enumerated_d(case, 0, v)
    assert min((arc.path_cost for arc in network.arcs), default=math.inf) == pytest.approx(expected)
    if network.arcs:
        assert sum(arc.cost for arc in network.arcs if arc.is_best) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(80))
def test_every_row_of_the_working_is_a_real_plan_at_its_stated_cost(seed):
    case = cases.plain(seed)
    solution = solution_of(case)
    working, periods = working_of(solution), len(case["demand"])
    assert working.f_0 + (working.constant or 0) == pytest.approx(solution.total_cost)
    own = [step for step in working.steps if step.in_plan]
    for step in working.steps:
        before = [earlier for earlier in own if earlier.v <= step.u]
        is_off_the_plan = step.stocks and step.start not in {each.start for each in own}
        if (
            step.cost is not None
            and max((it.v for it in before), default=0) == step.u
            and not is_off_the_plan
        ):
            lots = [lot for part in (*before, step) for lot in part.lots] + list(step.rest_lots)
            stated = sum(part.cost for part in (*before, step)) + step.rest_cost + (working.constant or 0)
            assert milp.checked_cost(case, *spelt_out(lots, 0, periods)) == pytest.approx(stated)


def test_recursion_7_is_worked_in_full_for_a_small_case():
    case = cases.PAPER | {"returns": [12, 9, 3, 14]}
    working = working_of(solution_of(case))
    assert not working.note
    assert [step.v for step in working.steps if step.u == 0] == [1, 2, 3, 4]
    assert working.f_0 == pytest.approx(milp.optimum(case))
    assert all(min(step.stocks[1]) == 0 for step in working.steps if step.cost is not None)


@pytest.mark.parametrize("seed", range(10))
def test_f_u_off_the_plan_is_the_optimum_from_those_stocks(seed):
    dice, periods = random.Random(seed), 5 + seed % 3
    flows = {
        name: [dice.randint(1, most) for _ in range(periods)]
        for name, most in (("demand", 20), ("returns", 12))
    }
    working = working_of(solution_of(cases.PAPER | flows))
    assert len(working.f) > sum(step.in_plan for step in working.steps)
    for (u, (used, finished)), f_u in working.f.items():
        rest = {name: values[u:] for name, values in flows.items()}
        assert f_u == pytest.approx(
            milp.optimum(cases.PAPER | rest | {"opening_used": used, "opening_finished": finished})
        )


@pytest.mark.parametrize(("periods", "rows"), [(120, 120 * 121 // 2), (121, 121)])
def test_the_tables_are_complete_up_to_120_periods(periods, rows):
    working = working_of(solution_of(cases.weekly(1, periods, returns=0)))
    assert len(working.steps) == rows
    assert bool(working.note) == (periods > 120)


def test_a_rule_that_voids_the_theorems_is_named():
    solution = solution_of(cases.PAPER | {"purchase_capacity": 20, "safety_stock": 2})
    working = working_of(solution)
    assert working.voiding_rules == ("safety stock", "a purchase capacity")
    assert sum(step.cost for step in working.steps) == working.f_0 == solution.total_cost


@pytest.mark.parametrize("returns", KINDS)
@pytest.mark.parametrize("seed", range(25))
def test_the_shortlist_changes_no_plan_tie_or_table(seed, returns, monkeypatch):
    def results():
        solution = solution_of(cases.plain(seed, returns, most_periods=14))
        brief = working_of(solution, brief=True, with_network=True, pair=(1, 4))
        return solution.plans, brief, working_of(solution)

    in_full = results()
    monkeypatch.setattr(recursion_11, "_WORK_WORTH_A_SHORTLIST", 0)
    assert results() == in_full


def test_recursion_11_is_not_worked_again_for_the_tables(monkeypatch):
    solution = solution_of(cases.PAPER)
    monkeypatch.delattr(recursion_11.Sequences, "try_free_lot")
    assert working_of(solution, with_network=True).f_0 == 226
