"""From an instance to its result. Every door goes through here."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from contextlib import closing

from xlplan.analysis.budget import Budget
from xlplan.analysis.countdown import Countdown
from xlplan.analysis.group_solver import GroupSolver, Part, tables_would_be_too_long
from xlplan.analysis.joining import answers_for_the_whole, joins_groups
from xlplan.analysis.outcome import Group
from xlplan.analysis.result import Result
from xlplan.analysis.runner import SECONDS_WORTH_SHARING, Runner, cores
from xlplan.inputs.reading import Reading
from xlplan.model.diagnostic import Diagnostic
from xlplan.model.instance import Instance
from xlplan.model.problem import horizon
from xlplan.model.what_if import WhatIf
from xlplan.solver.clock import Progress
from xlplan.solver.general import engine
from xlplan.solver.lattice import to_lattice
from xlplan.solver.lee import recursion_11

_SOLVES_FOR_AN_ITEM = 3  # the plan and its comparisons, as a rule
_SOLVES_FOR_A_LINKED_ITEM = 40  # one for each round of pricing
_COMPILED_GAIN = 10
_ITEMS_SAMPLED = 12

_log = logging.getLogger(__name__)


def solve_reading(
    reading: Reading,
    *,
    time_limit: float | None = None,
    total_time_limit: float | None = None,
    jobs: int | None = 1,
    plans_only: bool = False,
    progress: Progress | None = None,
    advise: Callable[[str], None] | None = None,
) -> Result:
    """The limits given here win over the workbook's.

    `jobs` of None means all cores. `advise` is told, before a long job, what would speed it up.
    `plans_only` leaves out the working, the comparisons and the what-ifs.
    """
    instance = Instance(reading.items)
    budget = Budget.of(
        instance,
        time_limit or reading.time_limit,
        total_time_limit or reading.total_time_limit,
        bool(reading.what_ifs),
    )
    is_brief = tables_would_be_too_long(instance.problems)
    joining = [] if plans_only else [each for each in reading.what_ifs if joins_groups(instance, each)]
    what_ifs = tuple(each for each in reading.what_ifs if each not in joining)
    solver = GroupSolver(budget, what_ifs, reading.network, len(instance.items), is_brief, plans_only)
    parts = [Part(places, instance.only(places)) for places in instance.groups()]
    _log.info("Items: %d. Links: %d. Groups: %d", len(instance.items), len(instance.links), len(parts))

    work = _seconds_on_numpy(parts, reading.what_ifs)
    if advise and (advice := engine.advice(work)):
        advise(advice)
    if len(parts) == 1:
        groups = [solver.solve(parts[0], progress)]
    else:
        groups = _solve_apart(parts, solver, work, jobs or cores(), progress)
    answers = answers_for_the_whole(groups, joining, budget.variants_clock(0.0, progress))
    notes = [Diagnostic.warning("note", text) for text in reading.warnings]
    return Result(instance, groups, what_ifs, (*reading.doubts, *notes), answers)


def _solve_apart(
    parts: Sequence[Part], solver: GroupSolver, work: float, jobs: int, progress: Progress | None
) -> list[Group]:
    budget = solver.budget
    work = min(work, budget.total / 2)  # waiting for the compiler must not use up the limit
    has_links = any(part.instance.links for part in parts)
    countdown = Countdown(progress, budget, "groups of items" if has_links else "items")
    with closing(Runner(min(jobs, len(parts)))) as runner:
        if runner.jobs > 1 and _is_worth_sharing(work):
            runner.start_workers()
            # One worker sees to it while the others start. Here it would load LLVM, which takes 37 MB.
            list(runner.map(engine.prepare_for_workers, [work] + [0.0] * (runner.jobs - 1)))
        else:
            engine.expect(work)
        solver = solver._replace(work_ahead=work / runner.jobs)
        if budget.is_shared:
            from xlplan.analysis.rounds import solve_in_rounds

            return solve_in_rounds(parts, solver, runner, countdown)
        return list(countdown.counting(runner.map(solver.solve, parts), "Solved", len(parts)))


def _seconds_on_numpy(parts: Sequence[Part], what_ifs: Sequence[WhatIf]) -> float:
    """About how long the search would take for all items. Those with no link are judged from a few."""
    linked = [problem for part in parts if part.instance.links for problem in part.instance.problems]
    seconds = _SOLVES_FOR_A_LINKED_ITEM * sum(engine.numpy_seconds(horizon(problem)) for problem in linked)
    alone = [problem for part in parts if not part.instance.links for problem in part.instance.problems]
    if sample := alone[:: max(1, len(alone) // _ITEMS_SAMPLED)]:
        searched = [problem for problem in sample if not recursion_11.applies(to_lattice(problem))]
        seconds_each = sum(engine.numpy_seconds(horizon(problem)) for problem in searched) / len(sample)
        solves = _SOLVES_FOR_AN_ITEM + sum(len(what_if.values) for what_if in what_ifs)
        seconds += len(alone) * solves * seconds_each
    return seconds


def _is_worth_sharing(seconds_on_numpy: float) -> bool:
    """Where it is not clear, the runner times the first items and decides."""
    if engine.is_installed():
        return seconds_on_numpy / _COMPILED_GAIN > SECONDS_WORTH_SHARING
    return seconds_on_numpy > SECONDS_WORTH_SHARING
