"""The solver on seeded cases, each figure beside a yardstick from the same run.

    python -m benchmarks.solver [realistic] [periods] [highs] [shop] [quantities] [mixes]
    python -m benchmarks.solver --cases FILE.json

Prints Markdown tables. The search is the compiled one unless a column says otherwise.
"""

import json
import math
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import click

import xlplan
from benchmarks.highs import LONGEST_RUNS, run_highs, run_highs_with_all_rules
from tests.cases import SHOP_RULES, weekly, weekly_mix, weekly_shop, weekly_with_rules
from tests.realistic import realistic as realistic_case
from xlplan.solver.general import engine

Rows = Iterator[list[object]]
NO_DISCOUNT = {"discount_price": None, "discount_quantity": None}
REALISTIC_CASES, REALISTIC_SECONDS = 300, 10


class Run(NamedTuple):
    seconds: float  # of processor time, for making the `Problem` and solving it
    result: xlplan.Result

    @property
    def is_proven(self) -> bool:
        """A proof that there is no plan counts."""
        return self.result.status != "time_limit"


def timed(case: dict, repeats: int = 3, time_limit: float = 60) -> Run:
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = xlplan.solve(xlplan.Problem(**case), time_limit=time_limit)
        seconds.append(time.process_time() - start)
    return Run(min(seconds), result)


def typical(runs: Iterable) -> float:
    return geometric_mean(run.seconds for run in runs)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 1 else f"{seconds:.1f} s"


def proven(runs: list) -> str:
    return f"{sum(run.is_proven for run in runs)} of {len(runs)}"


def percent(gap: float) -> str:
    """Two significant digits, so that a small gap never reads as none."""
    return f"{100 * gap:.2g}%"


def periods(_cap: float) -> Rows:
    yield ["periods", "on NumPy", "compiled", "times as fast"]
    for horizon, count, repeats in ((12, 10, 5), (52, 10, 3), (104, 5, 2), (520, 3, 1)):
        cases = [weekly(seed, horizon) for seed in range(count)]
        with engine.forced("numpy"):
            plain = typical([timed(case, repeats, 3600) for case in cases])
        compiled = typical([timed(case, repeats, 3600) for case in cases])
        yield [horizon, duration(plain), duration(compiled), f"{plain / compiled:.1f}"]


def realistic(_cap: float) -> Rows:
    """The target is 99 in 100. NumPy gets the first third of the cases."""
    yield ["search", f"proven within {REALISTIC_SECONDS} s", "median time", "longest"]
    for name, count in (("compiled", REALISTIC_CASES), ("numpy", REALISTIC_CASES // 3)):
        with engine.forced(name):
            runs = [timed(realistic_case(seed), repeats=1) for seed in range(count)]
        in_time = sum(run.is_proven and run.seconds <= REALISTIC_SECONDS for run in runs)
        times = [run.seconds for run in runs]
        yield [name, f"{in_time} of {count}", duration(median(times)), duration(max(times))]


def highs(cap: float) -> Rows:
    kinds = {f"{count} periods": [weekly(seed, count) for seed in range(4, 10)] for count in (12, 24, 52)}
    kinds["52, no discount"] = [weekly(seed, **NO_DISCOUNT) for seed in range(4)]
    kinds["52, capacities and three price breaks"] = [weekly_with_rules(seed) for seed in range(4)]
    yield ["cases", "xlplan proves", "xlplan", f"HiGHS proves in {cap:g} s", "HiGHS", "times as fast"]
    for kind, cases in kinds.items():
        ours, theirs = [timed(case) for case in cases], []
        for case, (_, result) in zip(cases, ours, strict=True):
            runs = [run_highs(case, longest_run, cap) for longest_run in LONGEST_RUNS]
            assert all(run.bound - 1e-3 <= result.total_cost <= run.cost + 1e-3 for run in runs)
            theirs.append(min(runs, key=lambda run: (run.seconds, run.cost - run.bound)))
        row = [kind, proven(ours), duration(typical(ours)), proven(theirs), duration(typical(theirs))]
        yield [*row, f"{typical(theirs) / typical(ours):,.0f}"]


def shop(cap: float) -> Rows:
    """HiGHS gets only the first few cases of each kind, and the ratio is of those."""
    yield ["52 periods with", "proven", "largest gap", "typical time", "longest", "times as fast as HiGHS"]
    for rule in (*SHOP_RULES, None):
        cases = [weekly_shop(seed, only=rule and [rule]) for seed in range(100)]
        ours = [timed(case, repeats=1) for case in cases]
        compared = [pair for pair in zip(cases, ours, strict=True) if pair[1].result.total_cost]
        compared = compared[: 3 if rule else 12]
        theirs = [run_highs_with_all_rules(case, cap / 3) for case, _ in compared]
        for (_, run), other in zip(compared, theirs, strict=True):
            assert other.bound - 1e-3 <= run.result.total_cost and run.result.lower_bound <= other.cost + 1e-3
        yield [
            f"`{rule}`" if rule else "a mix of these",
            proven(ours),
            percent(max(run.result.gap or 0 for run in ours)),
            duration(typical(ours)),
            duration(max(run.seconds for run in ours)),
            f"{typical(theirs) / typical(run for _, run in compared):,.0f}",
        ]


def quantities(_cap: float) -> Rows:
    yield ["demand a period, 52 periods", "proven", "time", "ratio"]
    first = None
    for scale in (1, 100, 10_000):
        runs = [timed(weekly(seed, scale=scale)) for seed in range(10)]
        first = first or typical(runs)
        yield [
            f"about {100 * scale:,}",
            proven(runs),
            duration(typical(runs)),
            f"{typical(runs) / first:.1f}",
        ]


def mixes(_cap: float) -> Rows:
    runs = [timed(weekly_mix(seed), repeats=1) for seed in range(100)]
    seconds, gap = sorted(run.seconds for run in runs), max(run.result.gap or 0 for run in runs)
    yield ["proven", "median time", "9 in 10 within", "largest gap"]
    yield [proven(runs), duration(median(seconds)), duration(seconds[89]), percent(gap)]


def given_cases(path: Path) -> Rows:
    """The file is a list of `Problem`'s arguments, each perhaps with a `name` and an `optimum`."""
    runs, agreements = [], []
    for case in json.loads(path.read_text(encoding="utf-8")):
        runs.append(timed({key: case[key] for key in case.keys() - {"name", "optimum", "source"}}, repeats=1))
        if "optimum" in case:
            agreements.append(math.isclose(runs[-1].result.total_cost, case["optimum"]))
    times = (duration(figure(run.seconds for run in runs)) for figure in (median, max))
    yield ["proven", "equal to a given optimum", "median time", "longest"]
    yield [proven(runs), f"{sum(agreements)} of {len(agreements)}", *times]


SECTIONS: dict[str, Callable[[float], Rows]] = {
    section.__name__: section for section in (realistic, periods, highs, shop, quantities, mixes)
}


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--cap", default=15.0, show_default=True, help="Seconds for HiGHS; a third of that in `shop`.")
@click.option(
    "--cases", type=click.Path(exists=True, path_type=Path), help="Solve the cases in this JSON file."
)
def main(sections: tuple[str, ...], cap: float, cases: Path | None) -> None:
    if not engine.compile_ahead():
        raise click.ClickException('The benchmark needs the compiled search: pip install ".[fast]"')
    for rows in [given_cases(cases)] if cases else (SECTIONS[name](cap) for name in sections or SECTIONS):
        for index, row in enumerate(rows):
            click.echo(f"| {' | '.join(map(str, row))} |" + ("" if index else f"\n{'|---' * len(row)}|"))
        click.echo()


if __name__ == "__main__":
    main()
