"""Every proof rests on this: a move between cells costs no more than any real lot between them."""

import itertools
import math

import numpy as np
import pytest

from xlplan.model.lots import Piece, lot_cost
from xlplan.solver.general.plain.moves import move_costs, to_move
from xlplan.solver.lattice import NO_LIMIT


@pytest.mark.parametrize("size", [1, 2, 5])
def test_a_move_is_a_lower_bound_and_exact_on_single_states(size):
    for piece in itertools.product([0, 3, 10], [11, NO_LIMIT], [0.0, 2.5], [-1.5, 0.0, 2.0]):
        costs = move_costs(to_move([piece], size), np.arange(20))
        for start, lot in itertools.product(range(size), range(19)):
            cells = math.ceil((start + lot) / size) - math.ceil(start / size)
            real = lot_cost([Piece(*piece)], lot)
            assert costs[cells] == real if size == 1 else costs[cells] <= real, (piece, start, lot)
