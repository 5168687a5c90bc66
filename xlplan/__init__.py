"""The cheapest plan of what to remanufacture and what to buy, proven optimal.

The names in `__all__` are the whole Python interface; the modules behind them may change.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlplan.api import Result, solve, solve_workbook
    from xlplan.model.checks import ProblemError
    from xlplan.model.problem import Problem

__all__ = ["Problem", "ProblemError", "Result", "solve", "solve_workbook"]


def __getattr__(name: str) -> object:
    """Load the model, NumPy and the solvers only when they are used: `xlplan --help` needs none."""
    if name in ("Problem", "ProblemError"):
        from xlplan.model import checks, problem

        return problem.Problem if name == "Problem" else checks.ProblemError
    if name in __all__:
        from xlplan import api

        return getattr(api, name)
    raise AttributeError(f"module 'xlplan' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
