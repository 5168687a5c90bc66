"""Short ways from a dict of `Problem`'s arguments to what the package makes of it."""

from dataclasses import replace

import xlplan
from xlplan.analysis.items import solve_reading
from xlplan.inputs.reading import Reading
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Item
from xlplan.report.build import build_report
from xlplan.solver.choose import solve_problem
from xlplan.solver.clock import Clock


def solution_of(case):
    return solve_problem(xlplan.Problem(**case), Clock())


def reading_of(cases, **settings):
    """`cases` maps item names to cases, or is one case."""
    named = {None: cases} if "demand" in cases else cases
    return Reading(tuple(Item(name, xlplan.Problem(**case)) for name, case in named.items()), **settings)


def outcome_of(case, **settings):
    [outcome] = solve_reading(reading_of(case, **settings))
    return outcome


def result_of(cases, **settings):
    return solve_reading(reading_of(cases, **settings))


def with_solutions(result, change):
    """The result of items without links, as if the solver had given `change(solution)`."""
    groups = [
        replace(group, solved=GroupSolution.of_one(group.solved.instance, change(group.solved.solutions[0])))
        for group in result.groups
    ]
    return replace(result, groups=groups)


def report_of(cases, **settings):
    """The result sheets, by role."""
    reading = reading_of(cases, **settings)
    return {sheet.role: sheet for sheet in build_report(reading, solve_reading(reading))}
