"""What-ifs that link items which are planned apart, such as a shipment cost where none was entered."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from xlplan.analysis.outcome import Group, Variant
from xlplan.analysis.variants import Variants
from xlplan.model import rules
from xlplan.model.checks import ProblemError
from xlplan.model.group import GroupSolution
from xlplan.model.instance import Instance
from xlplan.model.solution import worst_status
from xlplan.model.what_if import WhatIf
from xlplan.solver.clock import Clock


def joins_groups(instance: Instance, what_if: WhatIf) -> bool:
    """Then no group can answer it by itself."""
    if rules.BY_KEY[what_if.argument] not in rules.SHARED:
        return False
    sound = instance.only(place for place, item in enumerate(instance.items) if item.problem)
    group_of = {place: group for group in sound.groups() for place in group}
    for value in what_if.values:
        with suppress(ProblemError):  # the groups will say what is wrong with it
            changed = sound.with_problems([what_if.applied(problem, value) for problem in sound.problems])
            if any(len({group_of[place] for place in link.items}) > 1 for link in changed.links):
                return True
    return False


def answers_for_the_whole(
    groups: Sequence[Group], what_ifs: Sequence[WhatIf], clock: Clock
) -> list[tuple[WhatIf, tuple[Variant, ...]]]:
    solved = [group.solved for group in groups if group.solved]
    if not (solved and what_ifs):
        return []
    instance = Instance(tuple(item for each in solved for item in each.instance.items))
    solutions = tuple(solution for each in solved for solution in each.solutions)
    whole = GroupSolution(instance, solutions, worst_status(each.status for each in solved))
    return list(zip(what_ifs, Variants(whole, clock).answers(what_ifs), strict=True))
