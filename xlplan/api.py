"""`solve` and `solve_workbook`, and the `Result` that they return."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat

from xlplan.analysis import result as analysis
from xlplan.analysis.outcome import Group, Outcome
from xlplan.analysis.records import Record, records
from xlplan.model.instance import Instance
from xlplan.model.problem import Problem
from xlplan.model.solution import Status
from xlplan.model.working import Working
from xlplan.solver.clock import DEFAULT_TIME_LIMIT, Clock
from xlplan.solver.group import solve_group
from xlplan.solver.lee.working import working_of

if TYPE_CHECKING:
    import openpyxl
    import pandas


def solve(problem: Problem, *, time_limit: float | None = DEFAULT_TIME_LIMIT) -> Result:
    """The cheapest plan with a proof, or after `time_limit` seconds the best plan found and a lower bound.

    >>> problem = Problem(demand=[10, 10, 10], purchase_setup=50, price=0, finished_holding=[1, 10, 1])
    >>> solve(problem).purchase
    (20.0, 0.0, 10.0)
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem is {problem!r}; it must be an xlplan.Problem.")
    time_limit = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
    _check_time_limit(time_limit)
    instance = Instance.of([problem])
    whole = analysis.Result(instance, [Group((0,), solve_group(instance, Clock(time_limit)))])
    return Result(whole[0], records(whole)[0])


def solve_workbook(
    source: str | os.PathLike[str] | openpyxl.Workbook | Mapping[str, pandas.DataFrame | pandas.Series[Any]],
    *,
    out: str | os.PathLike[str] | None = None,
    time_limit: float | None = None,
    read: Mapping[str, str] | None = None,
    accept: bool = False,
    previous: str | os.PathLike[str] | None = None,
    with_files: Iterable[str | os.PathLike[str]] = (),
    costs: str | os.PathLike[str] | None = None,
    period: str | None = None,
    forecast: int | None = None,
) -> dict[str | None, Result]:
    """Read a workbook as the command line does, and give each item's result under its name.

    `source` is a path, an openpyxl workbook, or a dict of sheet names to DataFrames. A single item without a
    name has the key None. With `out`, the solved workbook is saved there too. `time_limit` is for each item,
    and wins over the workbook's. The other arguments are the command line's options of those names, with
    `read` as in `{"Qty": "Demand"}` and `with_files` for `--with`.

    Raises a `ValueError` that lists every fault if no item can be read, and `OSError` if a file cannot be
    read or saved. Doubts about the reading come first in each result's `warnings`.
    """
    from xlplan.files.solve_source import as_file, solve_source
    from xlplan.inputs.reading import InputError, ReadOptions

    if time_limit is not None:
        _check_time_limit(time_limit)
    try:
        if isinstance(with_files, str | os.PathLike):
            with_files = [with_files]
        answers = tuple((str(key), str(meaning)) for key, meaning in (read or {}).items())
        earlier = as_file(previous) if previous else None
        options = ReadOptions(answers, period, accept, earlier, tuple(map(as_file, with_files)), forecast)
        whole = solve_source(
            source, None if out is None else Path(out), time_limit, options, as_file(costs) if costs else None
        )
    except InputError as error:
        raise ValueError(str(error)) from None
    return {
        outcome.name: Result(outcome, record) for outcome, record in zip(whole, records(whole), strict=True)
    }


class Result:
    """Made by `solve`. Without a plan, the costs, the lots and the tables are None and `message` says why."""

    def __init__(self, outcome: Outcome, record: Record) -> None:
        self._outcome = outcome
        plan, solution = outcome.plan, outcome.solution
        self.status: Status = outcome.status
        self.total_cost = outcome.total_cost
        self.lower_bound = outcome.lower_bound
        self.gap = outcome.gap
        self.remanufacture = plan.remanufacture if plan else None
        self.purchase = plan.purchase if plan else None
        self.purchase_by_supplier = (plan.purchase_by_supplier or None) if plan else None
        self.catch_up = _Figures.of(record.get("catch_up"))
        self.shared = _Figures.of(record.get("shared"))
        self.risk = _Figures.of(record.get("risk"))
        self.method = solution.method if solution else ""
        self.warnings: tuple[str, ...] = tuple(record["warnings"])
        self.doubts: tuple[str, ...] = tuple(record.get("doubts", ()))
        self.message = outcome.message
        self.seconds = outcome.seconds

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, total_cost={self.total_cost}, lower_bound={self.lower_bound})"

    @cached_property
    def schedule(self) -> pandas.DataFrame | None:
        """A row for each period."""
        from xlplan import frames

        plan = self._outcome.plan
        return frames.schedule(plan) if plan else None

    @cached_property
    def orders(self) -> pandas.DataFrame | None:
        """What to order or remanufacture, and when."""
        from xlplan import frames

        plan = self._outcome.plan
        return frames.orders(plan) if plan else None

    @cached_property
    def d_uv(self) -> pandas.DataFrame | None:
        """The paper's Table 1."""
        from xlplan import frames

        if self._outcome.plan and self._working:
            return frames.d_uv(self._outcome.plan.problem, self._working)
        return None

    @cached_property
    def dp_steps(self) -> pandas.DataFrame | None:
        """The paper's Table 2."""
        from xlplan import frames

        if self._outcome.plan and self._working:
            return frames.dp_steps(self._outcome.plan.problem, self._working)
        return None

    @cached_property
    def _working(self) -> Working | None:
        solution = self._outcome.solution
        return working_of(solution) if solution else None


class _Figures(dict[str, Any]):
    """A part of the JSON line. Its keys can also be read as attributes, like the rest of a `Result`."""

    @classmethod
    def of(cls, record: dict[str, object] | None) -> _Figures | None:
        return None if record is None else cls(record)

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def _check_time_limit(time_limit: float) -> None:
    if not isinstance(time_limit, SupportsFloat):
        raise TypeError(f"time_limit is {time_limit!r}; it must be a number of seconds.")
    if not time_limit > 0:
        raise ValueError(f"time_limit is {time_limit!r}; it must be more than 0 seconds.")
