"""The part of highspy that `solver/shared/programme.py` uses, on HiGHS for WebAssembly.

The door registers this module as `highspy`. The solving is done by `runHighs` in static/highs.js.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from enum import IntEnum
from importlib import import_module
from types import SimpleNamespace
from typing import Any

import numpy as np

kSolutionStatusFeasible = 2


class HighsModelStatus(IntEnum):
    kOptimal = 7
    kInfeasible = 8
    kUnboundedOrInfeasible = 9
    kUnbounded = 10
    kTimeLimit = 13
    kSolutionLimit = 16
    kInterrupt = 17


class Highs:
    def __init__(self) -> None:
        self._job: dict[str, Any] = {"options": {"output_flag": False}}
        self._answer: Any = None
        self._should_stop: Callable[[float, float], bool] | None = None
        self.cbMipInterrupt = SimpleNamespace(subscribe=self._watch)

    def silent(self) -> None:
        """It always is."""

    def setOptionValue(self, name: str, value: float | str) -> None:
        """This build has one thread. It takes no infinite limit, which is what each limit starts as."""
        if name != "parallel" and value != math.inf:
            self._job["options"][name] = value

    def passModel(self, columns: int, rows: int, entries: int, *model: Any) -> None:
        """The matrix must be given by rows, and the cost is minimised."""
        _, _, offset, costs, lows, highs, row_lows, row_highs, starts, indices, values, is_whole = model
        size = {"numCols": columns, "numRows": rows}
        matrix = {"starts": _ints([*starts, entries]), "indices": _ints(indices), "values": _floats(values)}
        self._job["model"] = size | {
            "offset": float(offset),
            "colCost": _floats(costs),
            "colLower": _floats(lows),
            "colUpper": _floats(highs),
            "rowLower": _floats(row_lows),
            "rowUpper": _floats(row_highs),
            "matrix": size | matrix | {"format": "csr"},
            "integrality": _ints(is_whole) if np.any(is_whole) else None,
        }

    def setSolution(self, count: int, indices: Any, values: Any) -> None:
        self._job["start"] = {"indices": _ints(indices), "values": _floats(values)}

    def _watch(self, watcher: Callable[[Any], None]) -> None:
        def should_stop(best: float, bound: float) -> bool:
            answers: list[bool] = []
            state = SimpleNamespace(mip_primal_bound=best, mip_dual_bound=bound)
            watcher(SimpleNamespace(data_out=state, interrupt=answers.append))
            return any(answers)

        self._should_stop = should_stop

    def run(self) -> None:
        job = import_module("pyodide.ffi").to_js(self._job)
        self._answer = import_module("highs_js").run(job, self._should_stop)

    def getModelStatus(self) -> int:
        return int(self._answer.status)

    def getInfo(self) -> Any:
        return self._answer.info

    def getSolution(self) -> SimpleNamespace:
        values, duals = (np.frombuffer(each.to_bytes()) for each in (self._answer.values, self._answer.duals))
        return SimpleNamespace(col_value=values, row_dual=duals)


def _ints(values: Any) -> Any:
    return np.ascontiguousarray(values, dtype=np.int32)


def _floats(values: Any) -> Any:
    return np.ascontiguousarray(values, dtype=np.float64)
