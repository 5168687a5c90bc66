"""Which of the files that were dropped together make a plan, and what each is for.

It is only a proposal: the page shows each file's role, and the user can change it.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from xlplan.files.read import read_file
from xlplan.inputs import fields
from xlplan.inputs.map import Map
from xlplan.inputs.propose.sheet_roles import of_a_further_file
from xlplan.inputs.reading import InputError
from xlplan.web.request import Role, Source, stem

Plan = list[tuple[int, Role]]  # each file by its place

_COSTS = {field.label for field in fields.COSTS}


class _Look(NamedTuple):
    """What a file seems to be, when it is read alone."""

    place: int
    is_whole: bool = False  # it can be planned by itself
    has_results: bool = False
    demand: int = 0  # how sure that it has demand: not at all, by a guess, or by name
    has_costs: bool = False
    size: int = 0
    headers: frozenset[str] = frozenset()


def plans_among(sources: Sequence[Source], *, kept: int = 0) -> list[Plan]:
    """Each file that is a whole plan gets its own, with the files that are not. Else all make one.

    The first `kept` files are one plan already, to which the others are added. A later export of one of
    them takes its place.
    """
    looks = [_look(index, source) for index, source in enumerate(sources)]
    exports = {look.headers for look in looks[kept:] if look.demand and not look.has_results}
    outdated = [look for look in looks[:kept] if look.headers in exports and not look.has_results]
    looks = [look for look in looks if look not in outdated]
    fresh = [look for look in looks if not look.has_results]
    solved = [look for look in looks if look.has_results]
    previous = solved if len(solved) == 1 and any(look.demand for look in fresh) else []
    others = [look for look in looks if look not in previous]
    leads = [look for look in others if look.is_whole]
    if kept or not leads:
        leads = [max(others, key=lambda look: (look.is_whole, look.demand, not look.has_costs, look.size))]
    rest = [look for look in others if look not in leads]
    costs = [look for look in rest if look.has_costs and not look.demand][:1]
    shared: Plan = [(look.place, "costs" if look in costs else "more") for look in rest]
    shared += [(look.place, "previous") for look in previous]
    return [[(lead.place, "demand"), *shared] for lead in leads]


def _look(index: int, source: Source) -> _Look:
    entries: Map = ()
    is_whole = False
    with suppress(Exception):  # whatever is wrong with a file is reported when its plan is solved
        try:
            entries, is_whole = read_file(*source.file())[0].map, True
        except InputError as error:
            entries = error.map
    demand = [entry for entry in entries if entry.taken_as == fields.DEMAND.label]
    sureness = max((1 if entry.standing == "guessed" else 2 for entry in demand), default=0)
    if not is_whole and of_a_further_file(stem(source.name)):
        sureness = 0  # its name says that its quantities are something else
    has_costs = any(entry.taken_as in _COSTS for entry in entries)
    headers = frozenset(entry.key for entry in entries if entry.about == "column")
    return _Look(index, is_whole, source.has_results(), sureness, has_costs, source.size, headers)
