"""A linear or mixed-integer programme, and the call to HiGHS. No other file imports highspy."""

from __future__ import annotations

import importlib
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlplan.solver.lattice import Floats

Terms = list[tuple[int, float]]  # (variable, coefficient)
Options = Mapping[str, float]  # by HiGHS's names
Watcher = Callable[[float, float], bool]  # is told the best value and the bound, and returns True to stop


def has_highs() -> bool:
    """Without it linked items still get a plan and a bound, but less often a proof."""
    try:
        importlib.import_module("highspy")
    except ImportError:
        return False
    return True


def working_size(largest: float, low: float = 1.0, high: float = 1e4) -> float:
    """A power of two to divide figures by, so that HiGHS's absolute tolerances suit them."""
    if largest > high:
        return 2.0 ** math.ceil(math.log2(largest / high))
    if 0 < largest < low:
        return 2.0 ** math.floor(math.log2(largest / low))
    return 1.0


@dataclass(frozen=True)
class Answer:
    values: Floats | None  # None when no solution was found
    objective: float  # infinite without a solution
    bound: float  # infinite when there is provably no solution
    is_finished: bool  # HiGHS stopped at no limit
    duals: Floats | None = None  # of the rows, for a linear programme that was solved to the end


class Programme:
    """A cost to minimise. All figures are in the caller's units; each `size` only scales what HiGHS sees."""

    def __init__(self, cost_size: float = 1.0) -> None:
        self.constant = 0.0
        self._cost_size = cost_size
        self._variables: list[tuple[float, float, float, float]] = []
        self._rows: list[tuple[float, float, float]] = []
        self._starts = [0]
        self._terms: Terms = []

    def add_variable(
        self, cost: float = 0.0, low: float = 0.0, high: float = math.inf, size: float = 1.0
    ) -> int:
        self._variables.append((cost, low, high, size))
        return len(self._variables) - 1

    def add_row(
        self,
        terms: Iterable[tuple[int, float]],
        low: float = -math.inf,
        high: float = math.inf,
        size: float = 1.0,
    ) -> int:
        """No variable may occur twice in `terms`."""
        self._terms.extend(terms)
        self._starts.append(len(self._terms))
        self._rows.append((low, high, size))
        return len(self._rows) - 1

    def forget_costs(self, cost_size: float) -> None:
        """Make all variables so far free of cost, so that some can be charged for another aim."""
        self._variables = [(0.0, low, high, size) for _, low, high, size in self._variables]
        self.constant, self._cost_size = 0.0, cost_size

    def charge(self, variables: Iterable[int], cost: float) -> None:
        for variable in variables:
            self._variables[variable] = (cost, *self._variables[variable][1:])

    def solve(
        self,
        seconds: float,
        *,
        whole: Collection[int] = (),
        fixed: Mapping[int, float] | None = None,
        start: Mapping[int, float] | None = None,
        watcher: Watcher | None = None,
        options: Options | None = None,
    ) -> Answer:
        """The variables in `whole` take whole values. `start` gives some of them, and HiGHS adds the rest."""
        if seconds <= 0:
            return Answer(None, math.inf, -math.inf, is_finished=False)
        highspy = importlib.import_module("highspy")
        highs = highspy.Highs()
        highs.silent()
        # The number of threads is left alone: HiGHS refuses to change it once a process has used it.
        for option, value in {"time_limit": float(seconds), "parallel": "off", **(options or {})}.items():
            highs.setOptionValue(option, value)
        sizes, row_sizes = self._pass_to(highs, list(whole), fixed or {})
        if start:
            variables = np.array(list(start), dtype=np.int32)
            highs.setSolution(len(start), variables, np.array(list(start.values())) / sizes[variables])
        if watcher:
            highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(self._tell(watcher, event.data_out)))
        highs.run()

        status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
        statuses = highspy.HighsModelStatus
        if status == statuses.kInfeasible:
            return Answer(None, math.inf, math.inf, is_finished=True)
        is_finished = status == statuses.kOptimal
        bound = -math.inf
        was_stopped = status in (statuses.kTimeLimit, statuses.kInterrupt, statuses.kSolutionLimit)
        if whole and (is_finished or was_stopped):
            bound = info.mip_dual_bound * self._cost_size
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Answer(None, math.inf, bound, is_finished=False)
        values = np.array(solution.col_value) * sizes
        objective = info.objective_function_value * self._cost_size
        if whole or not is_finished:
            return Answer(values, objective, bound, is_finished)
        duals = np.array(solution.row_dual) * self._cost_size / row_sizes
        return Answer(values, objective, objective, is_finished, duals)

    def _tell(self, watcher: Watcher, state: Any) -> bool:
        return watcher(state.mip_primal_bound * self._cost_size, state.mip_dual_bound * self._cost_size)

    def _pass_to(self, highs: Any, whole: list[int], fixed: Mapping[int, float]) -> tuple[Floats, Floats]:
        """Hand over the scaled programme. Returns the sizes of its variables and of its rows."""
        costs, lows, highs_of_variables, sizes = np.array(self._variables, dtype=np.float64).T.copy()
        row_lows, row_highs, row_sizes = np.array(self._rows, dtype=np.float64).T
        lows[list(fixed)] = highs_of_variables[list(fixed)] = list(fixed.values())
        is_whole = np.zeros(len(costs), dtype=np.int32)
        is_whole[whole] = 1
        sizes[whole] = 1.0
        terms = np.array(self._terms, dtype=np.float64).reshape(-1, 2)
        variables, starts = terms[:, 0].astype(np.int32), np.array(self._starts, dtype=np.int32)
        coefficients = terms[:, 1] * sizes[variables] / np.repeat(row_sizes, np.diff(starts))
        by_rows, minimise = 2, 1
        highs.passModel(
            *(len(costs), len(row_lows), len(variables), by_rows, minimise, self.constant / self._cost_size),
            *(costs * sizes / self._cost_size, lows / sizes, highs_of_variables / sizes),
            *(row_lows / row_sizes, row_highs / row_sizes),
            *(starts[:-1], variables, coefficients, is_whole),
        )
        return sizes, row_sizes
