"""The most that can be supplied by a period, when lots of fixed sizes may not add up to what is needed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xlplan.model.lots import Pieces
from xlplan.solver.clock import Clock
from xlplan.solver.general.engine import Chooser
from xlplan.solver.general.packs import in_whole_packs
from xlplan.solver.general.search import Search
from xlplan.solver.general.staging import to_stages
from xlplan.solver.lattice import Lattice


def most_supply(lattice: Lattice, period: int, clock: Clock) -> int | None:
    """The most supply by `period` (from 0), or at least its need if that can be met.

    All earlier needs are met, and all ceilings kept. None if they cannot be. Raises as a search does.
    """
    periods = slice(period + 1)
    nothing = np.zeros(period + 1)
    needed = lattice.needed[periods].copy()
    needed[period] = 0
    # Only the last period's shortage costs anything.
    demanded, shortage_cost = np.zeros_like(needed), nothing.copy()
    demanded[period], shortage_cost[period] = lattice.needed[period], 1.0
    shortened = replace(
        lattice,
        demanded=demanded,
        needed=needed,
        ceiling=lattice.ceiling[periods],
        available=lattice.available[periods],
        reman=_free_of_cost(lattice.reman[periods]),
        suppliers=[_free_of_cost(pieces[periods]) for pieces in lattice.suppliers],
        used_holding=nothing,
        finished_holding=nothing,
        backlog_cost=shortage_cost,
    )
    search = Search(to_stages(in_whole_packs(shortened)), Chooser(clock), clock.check, lambda: None)
    search.run()
    if not search.has_plan:
        return None
    return int(search.paths[0].sum())


def _free_of_cost(periods: list[Pieces]) -> list[Pieces]:
    """The first piece allows every size that the others do."""
    return [tuple(piece._replace(fixed=0.0, unit_cost=0.0) for piece in pieces[:1]) for pieces in periods]
