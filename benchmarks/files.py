"""`xlplan solve` on files and folders, as whole processes, each beside a yardstick from the same run.

    python -m benchmarks.files [--quick] [SECTION]...

Prints Markdown tables. Memory is the peak of a process and its workers together. Runs on Linux and macOS.
"""

from __future__ import annotations

import compileall
import math
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.processes import Command, Cost, measure, solve
from benchmarks.release import PROJECT, unpack_release
from benchmarks.workbooks import (
    COSTS,
    ORDERED_ITEMS,
    PAPER,
    order_lines,
    plan_workbook,
    small_workbooks,
    write_csv,
    write_xlsx,
)
from xlplan.analysis.items import solve_reading
from xlplan.files.read import read_file
from xlplan.files.template import make_template
from xlplan.files.xlsx.stamp import read_stamp
from xlplan.solver.general import engine

LOAD_AND_SAVE = "import sys, openpyxl; openpyxl.load_workbook(sys.argv[1]).save(sys.argv[2])"
COMPILE = "from xlplan.solver.general import engine; engine.compile_ahead()"
COPY = "import os, shutil, sys; os.fsync(os.open(shutil.copyfile(*sys.argv[1:]), os.O_WRONLY))"
# Reads a file with a file of costs, and checks that the quantities add up to those of the order lines.
READ = """
import pathlib, sys
from xlplan.files.read import read_file
if sys.argv[1:]:
    lines, costs = map(pathlib.Path, sys.argv[1:3])
    reading, _ = read_file(lines.read_bytes(), lines.name, (costs.read_bytes(), costs.name))
    assert sum(sum(item.problem.demand) for item in reading.items) == int(sys.argv[3])
"""


class Size(NamedTuple):
    repeats: int  # of runs that take about a second
    files: int  # the larger case has ten times as many
    lines: int  # likewise
    items: int  # the larger case has four times as many
    own_rows: int
    total_limits: tuple[float, ...]  # seconds


FULL = Size(repeats=7, files=200, lines=20_000, items=500, own_rows=160_000, total_limits=(10, 20))
QUICK = Size(repeats=2, files=10, lines=2_000, items=5, own_rows=8_000, total_limits=(1,))


def table(title: str, header: list[str], rows: list[list[str]]) -> None:
    print(f"### {title}\n")
    for row in (header, ["---"] + ["---:"] * (len(header) - 1), *rows):
        print(f"| {' | '.join(row)} |")
    print(flush=True)


def growth(title: str, names: list[str], costs: list[Cost]) -> None:
    first = costs[0]
    rows = [
        [
            name,
            f"{cost.seconds:.2f}",
            f"{cost.seconds / first.seconds:.2f}",
            f"{cost.megabytes:.0f}",
            f"{cost.megabytes / first.megabytes:.2f}",
        ]
        for name, cost in zip(names, costs, strict=True)
    ]
    table(title, ["case", "seconds", "time ratio", "MB", "memory ratio"], rows)


def single(here: Path, size: Size) -> None:
    example = here / "paper.xlsx"
    example.write_bytes(make_template(example="paper"))
    year = plan_workbook(here / "year.xlsx", 52, plentiful=True)
    rows = []
    for name, path, target in (("The paper's example", example, 2), ("52 periods, full tables", year, 5)):
        yardstick = Command(["-c", LOAD_AND_SAVE, path, here / "copy.xlsx"])
        ours, plain = measure(solve(path), yardstick, repeats=size.repeats)
        figures = (f"{figure:.2f}" for figure in (ours.seconds, plain.seconds, ours.seconds / plain.seconds))
        rows.append([name, *figures, f"at most {target}", f"{ours.megabytes:.0f}"])
    header = ["case", "xlplan, s", "openpyxl, s", "ratio", "target", "xlplan, MB"]
    table("One workbook, against only loading and saving it", header, rows)


def cores(here: Path, size: Size) -> None:
    files = small_workbooks(here / "files", size.files)
    costs = measure(*(solve(files, "--jobs", jobs, "--out", here / f"on {jobs}") for jobs in (1, 2)))
    rows = [
        [str(jobs), f"{cost.seconds:.1f}", f"{costs[0].seconds / cost.seconds:.2f}", f"{cost.megabytes:.0f}"]
        for jobs, cost in enumerate(costs, 1)
    ]
    title = f"{size.files} workbooks of 12 periods (target: 1.6 times as fast on two cores)"
    table(title, ["cores", "seconds", "speed", "MB"], rows)


def folder(here: Path, size: Size) -> None:
    counts = (size.files, 10 * size.files)
    costs = measure(*(solve(small_workbooks(here / str(count), count)) for count in counts))
    title = "Ten times the files, on all cores (target: ten times the time, the same memory)"
    growth(title, [f"{count:,} workbooks" for count in counts], costs)


def big_sheet(here: Path, size: Size) -> None:
    small, big = (
        plan_workbook(here / "small.xlsx", 12),
        plan_workbook(here / "big.xlsx", 12, own_rows=size.own_rows),
    )
    copies = (Command(["-c", COPY, path, here / "copy.xlsx"]) for path in (small, big))
    costs = measure(solve(small), solve(big), *copies, repeats=size.repeats)
    rows = []
    for name, (without, with_it) in (("xlplan solve", costs[:2]), ("Copying the file", costs[2:])):
        seconds = (without.seconds, with_it.seconds, with_it.seconds - without.seconds)
        rows.append([name, *(f"{figure:.2f}" for figure in seconds), f"{with_it.megabytes:.0f}"])
    title = f"A sheet of the user's own, {big.stat().st_size / 1e6:.0f} MB as stored"
    table(title, ["process", "without it, s", "with it, s", "added, s", "with it, MB"], rows)


def lines(here: Path, size: Size) -> None:
    costs_file = write_csv(here / "costs.csv", [*COSTS, ("Period length", "week")])
    counts = (size.lines, 10 * size.lines)
    tables = [order_lines(count) for count in counts]
    [start] = measure(Command(["-c", READ]), repeats=size.repeats)
    for suffix in (".xlsx", ".csv"):
        commands = []
        for rows in tables:
            path = here / f"{len(rows)}{suffix}"
            if suffix == ".csv":
                write_csv(path, rows)
            else:
                write_xlsx(path, {"Order lines": rows})
            commands.append(Command(["-c", READ, path, costs_file, sum(row[-1] for row in rows[1:])]))
        costs = [
            Cost(cost.seconds - start.seconds, cost.megabytes - start.megabytes)
            for cost in measure(*commands, repeats=2)
        ]
        title = (
            f"Reading order lines for {ORDERED_ITEMS} items from {suffix}, less {start.seconds:.2f} s and "
            f"{start.megabytes:.0f} MB for starting (target: at most ten times of either)"
        )
        growth(title, [f"{count:,} lines" for count in counts], costs)


def against_release(here: Path, path: Path, title: str, repeats: int = 1) -> None:
    """Also checks that both find the same costs."""
    home = unpack_release(here)
    measure(Command(["-c", COMPILE], home))
    release = solve(path, "--out", here / "then", folder=home)
    costs = measure(solve(path, "--out", here / "now"), release, repeats=repeats)
    now, then = (read_stamp(here / when / f"{path.stem}.solved.xlsx").records for when in ("now", "then"))
    for ours, theirs in zip(now, then, strict=True):
        assert ours["status"] == theirs["status"] == "optimal"
        assert math.isclose(ours["total_cost"], theirs["total_cost"])
    growth(title, ["now", "the release"], costs)
    ratio = costs[1].processor_seconds / costs[0].processor_seconds
    click.echo(f"The release takes {ratio:.2f} times the processor time.\n")


def paper(here: Path, size: Size) -> None:
    path = write_xlsx(here / "paper.xlsx", PAPER)
    against_release(here, path, "The paper's example (target: no slower than the release)", 3 * size.repeats)


def release(here: Path, size: Size) -> None:
    path = plan_workbook(here / "items.xlsx", 52, items=size.items)
    against_release(here, path, f"{size.items:,} items of 52 weeks (target: twice as fast as the release)")


def items(here: Path, size: Size) -> None:
    counts = (size.items, 4 * size.items)
    costs = measure(*(solve(plan_workbook(here / f"{count}.xlsx", 52, items=count)) for count in counts))
    title = "Four times the items of 52 weeks (target: about four times the time, in under 1 GB)"
    growth(title, [f"{count:,} items" for count in counts], costs)


def total_limit(here: Path, size: Size) -> None:
    """Only the solving is timed, because the limit leaves out reading and writing."""
    path = plan_workbook(here / "items.xlsx", 52, items=4 * size.items)
    reading, _ = read_file(path.read_bytes(), path.name)
    rows = []
    for limit in size.total_limits:
        start = time.perf_counter()
        outcomes = solve_reading(reading, total_time_limit=limit, jobs=None)
        seconds = time.perf_counter() - start
        planned = sum(outcome.plan is not None for outcome in outcomes)
        proven = sum(outcome.status == "optimal" for outcome in outcomes)
        gap = max(outcome.gap or 0 for outcome in outcomes)
        rows.append(
            [
                f"{limit:g}",
                f"{seconds:.1f}",
                f"{seconds / limit:.2f}",
                f"{planned:,}",
                f"{proven:,}",
                f"{gap:.2%}",
            ]
        )
    title = (
        f"{len(reading.items):,} items under a total limit (target: all have a plan, a ratio of at most 1.1)"
    )
    table(title, ["limit, s", "solving, s", "ratio", "with a plan", "proven", "largest gap"], rows)


SECTIONS = {
    section.__name__.replace("_", "-"): section
    for section in (single, paper, big_sheet, lines, items, total_limit, release, cores, folder)
}


@click.command(help=__doc__)
@click.argument("sections", nargs=-1, type=click.Choice(list(SECTIONS)))
@click.option("--quick", is_flag=True, help="Small cases, which show only that the benchmark runs.")
def main(sections: tuple[str, ...], quick: bool) -> None:
    # As installing does, and as the yardstick has had. Otherwise an editable install may compile at each run.
    compileall.compile_dir(PROJECT / "xlplan", quiet=1)
    print("The search is compiled.\n" if engine.compile_ahead() else "The search runs on NumPy.\n")
    for name in sections or SECTIONS:
        with tempfile.TemporaryDirectory() as here:
            SECTIONS[name](Path(here), QUICK if quick else FULL)


if __name__ == "__main__":
    main()
