"""Work that is left out must change no claim: the second proof for leftover, and a catalogue's comparison."""

import pytest

import xlplan
from tests import cases
from tests.realistic import realistic
from tests.solving import result_of, solution_of
from xlplan.analysis import group_solver
from xlplan.analysis.outcome import Way
from xlplan.report.savings import savings
from xlplan.solver.clock import Clock
from xlplan.solver.general import passes
from xlplan.solver.general.method import solve_general
from xlplan.solver.lattice import to_lattice

KINDS = (cases.plain, cases.with_rules, lambda seed: cases.on_no_lattice(cases.with_rules(seed), seed))


@pytest.mark.parametrize("seed", range(10))
def test_leftover_is_called_useless_only_where_it_is(seed):
    claims = set()
    for case in (kind(number) for kind in KINDS for number in range(20 * seed, 20 * seed + 20)):
        lattice = to_lattice(xlplan.Problem(**case))
        tried, alone = (solve_general(lattice, Clock(), tries_leftover=tries) for tries in (True, False))
        assert tried.total_cost == pytest.approx(alone.total_cost), case
        claims.add(tried.is_best_with_leftover)
        if tried.is_best_with_leftover:
            assert solution_of(case | {"allow_leftover": True}).total_cost == pytest.approx(tried.total_cost)
    assert claims == {True, False}


def test_a_break_beyond_all_demand_is_not_overlooked():
    case = cases.PAPER | {"returns": 3, "discount_price": None, "discount_quantity": None, "price": 9}
    case |= {"price_breaks": [(5, 8.9), (59, 0.1)], "finished_holding": 0.1, "used_holding": 0}
    solution = solution_of(case)
    assert solution_of(case | {"allow_leftover": True}).total_cost < solution.total_cost
    assert not solution.is_best_with_leftover


def test_repairing_what_nobody_needs_is_not_overlooked():
    case = cases.PAPER | {"returns": [0, 0, 0, 900], "used_holding": 9, "reman_setup": 400, "price": 2}
    solution = solution_of(case)
    assert solution_of(case | {"allow_leftover": True}).total_cost < solution.total_cost
    assert not solution.is_best_with_leftover


def test_a_search_that_is_stopped_says_nothing_of_leftover():
    lattice = to_lattice(xlplan.Problem(**cases.weekly(1)))
    solution = solve_general(lattice, Clock(0, has_grace=False), tries_leftover=True)
    assert (solution.status, solution.is_best_with_leftover) == ("time_limit", False)


def test_a_long_catalogue_says_how_near_its_plans_without_discounts_are(monkeypatch):
    items = {name: cases.weekly(seed, 30) for seed, name in enumerate("ABC")}
    [exact] = (saving for saving in savings(result_of(items).groups) if saving.way is Way.NO_DISCOUNT)
    monkeypatch.setattr(group_solver, "MOST_TABLE_ROWS", 0)
    [quick] = (saving for saving in savings(result_of(items).groups) if saving.way is Way.NO_DISCOUNT)
    assert (exact.is_proven, exact.gap, quick.is_proven) == (True, 0, False)
    assert quick.other_cost * (1 - quick.gap) <= exact.other_cost <= quick.other_cost
    assert 0 < quick.gap < 0.1


@pytest.mark.parametrize("seed", [7, 38, 95])
def test_a_minimum_order_beside_returns_needs_only_small_tables(seed, monkeypatch):
    """The bounds are loose, and the tables huge, if orders are not priced against the right base."""
    monkeypatch.setattr(passes, "MOST_CELLS", 3_000_000)
    assert solution_of(realistic(seed)).status == "optimal"
