"""Many items in one workbook."""

import time
from dataclasses import replace

from tests import cases
from tests.solving import reading_of, solution_of
from xlplan.analysis import group_solver, runner
from xlplan.analysis import items as analysis
from xlplan.analysis.countdown import Countdown
from xlplan.analysis.outcome import Way
from xlplan.analysis.records import records
from xlplan.inputs.reading import Fault
from xlplan.model.instance import Item
from xlplan.model.solution import SolverError
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock
from xlplan.solver.general import engine

ITEMS = {f"{seed:03}": cases.with_rules(seed) for seed in range(12)}


def test_workers_give_the_same_lines_in_the_same_order(monkeypatch):
    shared, in_pool = [], runner.Runner._in_pool

    def counting(*arguments):
        for outcome in in_pool(*arguments):
            shared.append(outcome)
            yield outcome

    monkeypatch.setattr(runner, "SECONDS_WORTH_SHARING", 0)
    monkeypatch.setattr(runner.Runner, "_in_pool", counting)
    alone, together = (analysis.solve_reading(reading_of(ITEMS), jobs=jobs) for jobs in (1, 2))
    assert len(shared) == len(ITEMS) - 1
    assert records(together) == records(alone)
    assert [(each.name, each.total_cost) for each in alone] == [
        (name, solution_of(case).total_cost) for name, case in ITEMS.items()
    ]


def test_a_long_job_leaves_the_compiler_to_its_workers(monkeypatch):
    reading = reading_of(ITEMS)
    alone = analysis.solve_reading(reading)
    asked = []
    monkeypatch.setattr(analysis, "SECONDS_WORTH_SHARING", 0)
    monkeypatch.setattr(engine, "_repays", asked.append)
    assert records(analysis.solve_reading(reading, jobs=2)) == records(alone)
    assert not asked


def test_a_bad_item_does_not_stop_the_others():
    reading = reading_of({"good": cases.PAPER})
    bad = Item("bad", None, (Fault("Demand is -4; it must be 0 or more.", "Periods", "C9"),))
    result = analysis.solve_reading(replace(reading, items=(bad, *reading.items)))
    first = result[0]
    assert (first.status, first.message) == ("error", "Periods!C9: Demand is -4; it must be 0 or more.")
    assert records(result, "a.xlsx")[1] == {
        "file": "a.xlsx",
        "item": "good",
        "status": "optimal",
        "total_cost": 331,
        "lower_bound": 331,
        "remanufacture": [21, 0, 0, 0],
        "purchase": [0, 0, 10, 27],
        "warnings": [],
        "message": None,
    }


def test_too_many_table_rows_leave_each_plan_s_own(monkeypatch):
    monkeypatch.setattr(group_solver, "MOST_TABLE_ROWS", 15)
    for outcome in analysis.solve_reading(reading_of({"a": cases.PAPER, "b": cases.PAPER})):
        assert sorted((step.u, step.v) for step in outcome.working.steps) == [(0, 2), (2, 3), (3, 4)]
        assert "own sequences" in outcome.working.note


WEEKLY = {f"{seed}": cases.weekly(seed, 16) for seed in range(6)}


def test_with_no_time_at_all_every_item_still_gets_a_plan_and_a_true_bound():
    for outcome in analysis.solve_reading(reading_of(WEEKLY), total_time_limit=1e-9):
        optimum = solution_of(WEEKLY[outcome.name]).total_cost
        assert outcome.status == "time_limit"
        assert outcome.lower_bound <= optimum <= outcome.total_cost
        assert "total time limit" in outcome.warnings[0]
        assert outcome.other_costs[Way.LOT_FOR_LOT].cost > optimum and outcome.working.steps


def test_an_ample_total_limit_changes_nothing():
    reading = reading_of(ITEMS | WEEKLY)
    limited, free = (
        analysis.solve_reading(replace(reading, total_time_limit=900)),
        analysis.solve_reading(reading),
    )
    assert records(limited) == records(free)
    assert [each.other_costs for each in limited] == [each.other_costs for each in free]


def test_the_time_left_goes_to_the_largest_gaps_first(monkeypatch):
    tried, plan = [], group_solver.GroupSolver.plan

    def out_of_time_at_first(self, part, clock, like=None):
        group = plan(self, part, clock if like else Clock(0, has_grace=False), like)
        tried.append((part.instance.title, group.solved.most_to_save))
        if like:
            return group
        slow = replace(group.solved.solutions[0], seconds=clock.limit)
        return replace(group, solved=replace(group.solved, solutions=(slow,)))

    monkeypatch.setattr(group_solver.GroupSolver, "plan", out_of_time_at_first)
    outcomes = analysis.solve_reading(reading_of(WEEKLY), time_limit=5000, total_time_limit=900)
    first, second = tried[:6], tried[6:]
    assert [name for name, _ in second] == [name for name, _ in sorted(first, key=lambda each: -each[1])]
    assert [(each.status, each.warnings) for each in outcomes] == [("optimal", ())] * 6


def test_progress_gives_the_time_to_go(monkeypatch):
    now, said = [0.0], []
    monkeypatch.setattr(time, "monotonic", lambda: now[0])

    def ten_seconds_each():
        for _ in range(30):
            now[0] += 10
            yield

    list(Countdown(said.append).counting(ten_seconds_each(), "Solved", 30))
    assert said[1] == "Solved 2 of 30 items, about 5 min to go"
    assert said[-2] == "Solved 29 of 30 items, about 10 s to go"


def test_a_long_job_without_the_compiled_search_says_once_what_would_speed_it_up(monkeypatch):
    said = []
    monkeypatch.setattr(engine, "is_installed", lambda: False)
    monkeypatch.setattr(engine, "_state", engine._State())
    analysis.solve_reading(reading_of(WEEKLY), total_time_limit=1e-9, advise=said.append)
    assert said == []
    many = {f"{seed}": cases.weekly(seed) for seed in range(50)}
    analysis.solve_reading(reading_of(many), total_time_limit=1e-9, advise=said.append)
    assert len(said) == 1 and "compiled" in said[0]


def test_an_item_whose_plan_fails_its_audit_is_an_error_and_stops_no_other(monkeypatch):
    def failing(problem, *arguments, **options):
        if len(problem.demand) == 16:
            raise SolverError("The plan breaks a rule.")
        return solve_problem(problem, *arguments, **options)

    monkeypatch.setattr("xlplan.solver.group.solve_problem", failing)
    bad, good = analysis.solve_reading(reading_of({"bad": WEEKLY["0"], "good": cases.PAPER}))
    assert (bad.status, bad.message, good.total_cost) == ("error", "The plan breaks a rule.", 331)
