"""The command line. Each command imports what it needs, so that none waits for another's libraries."""

from __future__ import annotations

import atexit
import gc
import io
import logging
import math
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from xlplan import log
from xlplan.examples import EXAMPLES
from xlplan.garbage import collect_rarely
from xlplan.version import VERSION

if TYPE_CHECKING:
    from xlplan.inputs.reading import File, ReadOptions

_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order that a newcomer needs them

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("\nStopped. No file was left half written.", err=True)
            ctx.exit(_INTERRUPTED)
        except BrokenPipeError:
            raise  # as after `| head`; click ends quietly
        except OSError as error:  # such as a full disk under a redirected output
            raise click.ClickException(f"Stopped: {error}. No file was left half written.") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="xlplan", message="%(prog)s %(version)s")
def main() -> None:
    """Find the cheapest plan of what to remanufacture and what to buy.

    \b
    To try it:
      xlplan new plan.xlsx --example paper
      xlplan solve plan.xlsx
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names may be in any script
    # We do no linear algebra, and NumPy's threads for it would slow the start of every process.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_rarely()
    atexit.register(gc.freeze)  # nor is there any need to collect at the end


@main.command(epilog="\b\nExamples:\n" + "\n".join(f"  {n}: {e.description}" for n, e in EXAMPLES.items()))
@click.argument("path", type=click.Path(path_type=Path))
@click.option(
    "--periods", type=click.IntRange(min=1), metavar="N", help="How many periods to prepare rows for."
)
@click.option(
    "--items", type=click.IntRange(min=1), metavar="N", help="Prepare every sheet for a shop of N items."
)
@click.option("--example", type=click.Choice(list(EXAMPLES)), help="Fill the workbook with an example.")
def new(path: Path, periods: int | None, items: int | None, example: str | None) -> None:
    """Make a workbook to fill in.

    PATH ends in .xlsx, or in .xlsm for a workbook with a Solve button. An existing file is never replaced.
    """
    from xlplan.files.saving import SaveError, save_new
    from xlplan.files.xlsx.graft import unselect

    if path.suffix.lower() == ".xlsx":
        from xlplan.files.template import make_template as make
    elif path.suffix.lower() == ".xlsm":
        from xlplan.excel.workbook import make_macro_template as make
    else:
        raise click.UsageError(f"{path} must end in .xlsx, or in .xlsm for a workbook with a Solve button.")
    try:
        content = make(periods, example, items)
    except ValueError as error:
        raise click.UsageError(str(error)) from error
    try:
        save_new(path, unselect(content))
    except SaveError as error:
        raise click.ClickException(str(error)) from error
    if path.suffix.lower() == ".xlsm":
        step = "press Solve in Excel. The button needs `xlplan setup`, once on each computer."
    else:
        step = "run: xlplan solve " + (f'"{path}"' if " " in str(path) else str(path))
    click.echo(f"Made {path}. {'Now' if example else 'Fill in the yellow cells, save, and'} {step}")


def _seconds(context: click.Context, option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not 0 < seconds < math.inf:
        raise click.UsageError(f"{option.opts[0]} is {seconds:g}; it must be a number of seconds above 0.")
    return seconds


def _verbose(context: click.Context, option: click.Parameter, times: int) -> None:
    if times:
        log.show(logging.INFO if times == 1 else logging.DEBUG)


def _labels(
    context: click.Context, option: click.Parameter, lines: tuple[str, ...]
) -> tuple[tuple[str, str], ...]:
    labels = []
    for line in lines:
        theirs, _, ours = line.rpartition("=")  # their label may hold an equals sign; ours never does
        if not (theirs.strip() and ours.strip()):
            raise click.UsageError(f'--read is "{line}"; write your label and then ours, as in "Qty=Demand".')
        labels.append((theirs.strip(), ours.strip()))
    return tuple(labels)


_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_READING_OPTIONS = (
    click.option("--costs", type=_FILE, help="Take the costs from this workbook or CSV file."),
    click.option(
        "--with",
        "more_files",
        type=_FILE,
        multiple=True,
        help="Also read the tables of this file, such as stock, returns or open orders. May be repeated.",
    ),
    click.option(
        "--read",
        "labels",
        multiple=True,
        callback=_labels,
        metavar='"YOURS=OURS"',
        help='Say what a header, row, state or sheet means: "Qty=Demand", "Orders!Qty=Demand", '
        '"Cancelled=ignore" or "Blend=only". May be repeated.',
    ),
    click.option(
        "--period",
        type=click.Choice(["day", "week", "month", "quarter"], case_sensitive=False),
        help="Add up dated rows into periods of this length.",
    ),
    click.option(
        "--forecast",
        type=click.IntRange(min=0),
        metavar="N",
        help="The rows are history: forecast N periods from them, and plan those.",
    ),
    click.option("--accept", is_flag=True, help="Confirm this run's guesses, and save that in the result."),
    click.option(
        "--previous",
        type=_FILE,
        help="Last time's solved workbook. What was confirmed there holds, so only what is new is doubted.",
    ),
)


def _reading_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in reversed(_READING_OPTIONS):
        command = option(command)
    return command


def _file(path: Path) -> File:
    from xlplan.files.saving import read_limited

    try:
        return read_limited(path), path.name
    except OSError as error:
        raise click.UsageError(f"{path} could not be read: {error.strerror}.") from error


def _as_read_options(
    costs: Path | None,
    more_files: tuple[Path, ...],
    labels: tuple[tuple[str, str], ...],
    period: str | None,
    forecast: int | None,
    accept: bool,
    previous: Path | None,
) -> tuple[File | None, ReadOptions]:
    from xlplan.inputs.reading import ReadOptions

    options = ReadOptions(
        labels, period, accept, _file(previous) if previous else None, tuple(map(_file, more_files)), forecast
    )
    return _file(costs) if costs else None, options


@main.command()
@click.argument("path", metavar="FILE", type=_FILE)
@click.option("--json", "as_json", is_flag=True, help="Print a line of JSON for each item, and nothing else.")
@_reading_options
@click.option("--strict", is_flag=True, help="Fail if there is any doubt.")
def read(path: Path, as_json: bool, strict: bool, **reading: Any) -> None:
    """Show how a file would be read, and its totals.

    It solves nothing, needs no costs and writes no file. The exit status is 1 if there is a fault.
    """
    from xlplan.batch.show_reading import show_reading

    is_sound, is_sure = show_reading(_file(path), *_as_read_options(**reading), as_json)
    sys.exit(0 if is_sound and (is_sure or not strict) else 1)


@main.command()
@click.argument(
    "paths", nargs=-1, required=True, type=click.Path(exists=True, readable=False, path_type=Path)
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="DIR",
    help="Save the results in this folder.",
)
@click.option("--in-place", is_flag=True, help="Add the results to the workbook itself.")
@click.option(
    "--json", "as_json", is_flag=True, help="Print a line of JSON for each problem, and nothing else."
)
@click.option(
    "--time-limit",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="For each item, settle for the best plan found by then. Default: the workbook's, or 60.",
)
@click.option(
    "--total-time-limit",
    type=float,
    callback=_seconds,
    metavar="SECONDS",
    help="The same for all items of a workbook together.",
)
@click.option(
    "--jobs", type=click.IntRange(min=1), metavar="N", help="Use N processes. Default: one for each core."
)
@_reading_options
@click.option(
    "--orders",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE.csv",
    help="Also save the lots to order or start as a CSV file, for an ERP to import.",
)
@click.option("--strict", is_flag=True, help="Fail a file if there is any doubt about how it was read.")
@click.option("--recursive", is_flag=True, help="Solve the files in subfolders too.")
@click.option("--skip-current", is_flag=True, help="Pass over files whose results are up to date.")
@click.option(
    "--verbose",
    "-v",
    count=True,
    expose_value=False,
    callback=_verbose,
    help="Log each step to standard error. Twice: also each comparison and what-if.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Solve the files on this Dask cluster.")
def solve(
    paths: tuple[Path, ...],
    out: Path | None,
    in_place: bool,
    as_json: bool,
    time_limit: float | None,
    total_time_limit: float | None,
    jobs: int | None,
    orders: Path | None,
    strict: bool,
    recursive: bool,
    skip_current: bool,
    scheduler: str | None,
    **reading: Any,
) -> None:
    """Solve workbooks, CSV files or folders of them.

    a.xlsx gives a.solved.xlsx beside it, and is not touched. The exit status is 0 when all were solved,
    1 when any failed or has no feasible plan, and 2 for a wrong call.
    """
    if out and in_place:
        raise click.UsageError("Give --out or --in-place, not both.")
    if orders and orders.suffix.lower() != ".csv":
        raise click.UsageError(f"--orders is {orders}; it must end in .csv.")
    if orders and skip_current:
        raise click.UsageError("--orders needs every file solved; leave out --skip-current.")

    from xlplan.batch.command import solve_tasks
    from xlplan.batch.run import Options
    from xlplan.batch.tasks import find_tasks

    costs, read_options = _as_read_options(**reading)
    options = Options(costs, time_limit, skip_current, read_options, total_time_limit, strict, orders)
    tasks = find_tasks(paths, out=out, in_place=in_place, recursive=recursive, costs=reading["costs"])
    others = {os.path.realpath(path) for path in (orders, *reading["more_files"]) if path}
    tasks = [task for task in tasks if os.path.realpath(task.source) not in others]
    if not tasks:
        hint = "" if recursive else " To look in subfolders too, add --recursive."
        raise click.ClickException(
            f"There is no workbook or CSV file to solve in {', '.join(map(str, paths))}.{hint}"
        )
    sys.exit(0 if solve_tasks(tasks, options, as_json=as_json, jobs=jobs, scheduler=scheduler) else 1)


@main.command()
@click.argument("path", metavar="FILE.html", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--runtime",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="Take Pyodide's files from this folder, and download nothing.",
)
def page(path: Path, runtime: Path | None) -> None:
    """Build one web page that solves with nothing installed.

    Anyone can then open the file in a browser, with no network. Building it downloads 21 MB.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        raise click.UsageError(f"{path} must end in .html.")

    from xlplan.web.command import PageError, save_page

    try:
        save_page(path, runtime, click.echo)
    except PageError as error:
        raise click.ClickException(str(error)) from error


@main.command()
def setup() -> None:
    """Prepare this computer for the Solve button."""
    from xlplan.excel.setup import run_setup

    sys.exit(0 if run_setup(click.echo) else 1)


@main.command()
def doctor() -> None:
    """Check all that the Solve button needs, and say how to mend it."""
    from xlplan.excel.doctor import run_doctor

    sys.exit(0 if run_doctor(click.echo) else 1)
