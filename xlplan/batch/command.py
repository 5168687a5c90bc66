"""`xlplan solve`, from the list of tasks to the index."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import click

from xlplan.analysis.runner import cores
from xlplan.batch.console import Console
from xlplan.batch.run import InProcess, Options, Workers, run
from xlplan.batch.tasks import Task
from xlplan.files.index import INDEX_NAME, Entry, make_index, tally
from xlplan.files.saving import SaveError, save_copy, save_over
from xlplan.report.order_file import OrderRow, is_order_csv, order_csv
from xlplan.report.wording import counted
from xlplan.solver.general import engine


def solve_tasks(
    tasks: Sequence[Task], options: Options, *, as_json: bool, jobs: int | None, scheduler: str | None
) -> bool:
    """Whether every problem got a plan and every file was written."""
    indexes: dict[Path, list[Entry]] = defaultdict(list)
    statuses: Counter[str] = Counter()
    skipped, seconds, all_have_plans = 0, 0.0, True
    orders: list[OrderRow] = []
    with (
        closing(Console(len(tasks), as_json)) as console,
        closing(_workers(len(tasks), jobs, scheduler, console)) as workers,
    ):
        for done in run(tasks, options, workers, console.tick):
            console.result(done)
            link = done.task.target if done.written or done.skipped else done.task.source
            entry = Entry.of(done.task.name, link, done.records, done.seconds)
            orders += ([*row, done.task.name] if len(tasks) > 1 else row for row in done.orders)
            statuses[entry.status] += 1
            all_have_plans &= all(record["purchase"] is not None for record in done.records)
            skipped += done.skipped
            seconds += done.seconds or 0.0
            if len(tasks) > 1 and not scheduler and (advice := engine.advice(seconds)):
                console.advise(advice)
            if done.task.index:
                indexes[done.task.index].append(entry)
    if len(tasks) > 1:
        current = f" ({skipped:,} already up to date)" if skipped else ""
        console.say(f"{len(tasks):,} files: {tally(statuses)}{current}.")
    saved = [_save_index(path, entries, console) for path, entries in indexes.items()]
    if options.orders:
        saved.append(_save_orders(options.orders, orders, len(tasks) > 1, console))
    return all(saved) and all_have_plans and not statuses["infeasible"]


def _workers(files: int, jobs: int | None, scheduler: str | None, console: Console) -> Workers:
    if scheduler:
        return _cluster(scheduler, jobs)
    processes = jobs or cores()
    if files == 1:
        return InProcess(processes, console.status, console.advise)
    from xlplan.batch.processes import Processes

    return Processes(min(processes, files))


def _cluster(address: str, jobs: int | None) -> Workers:
    try:
        from xlplan.batch.cluster import Cluster
    except ImportError as error:
        remedy = 'In the folder that xlplan was installed from, run: pip install ".[dask]"'
        raise click.UsageError(f"--scheduler needs Dask. {remedy}") from error
    try:
        return Cluster(address, jobs)
    except (OSError, ValueError) as error:
        raise click.ClickException(
            f"There is no Dask scheduler with workers at {address} ({error})."
        ) from error


def _save_orders(path: Path, orders: Sequence[OrderRow], has_files: bool, console: Console) -> bool:
    """Even with no orders, so that an earlier run's are never sent again."""
    try:
        save_over(path, order_csv(orders, has_files), is_ours=is_order_csv)
    except SaveError as error:
        click.echo(f"No orders were saved. {error}", err=True)
        return False
    console.say(f"{counted(len(orders), 'lot')} to order or start, in {path}")
    return True


def _save_index(path: Path, entries: Sequence[Entry], console: Console) -> bool:
    try:
        note = save_copy(path, make_index(entries, path.parent), INDEX_NAME)
    except SaveError as error:
        click.echo(f"No index was saved. {error}", err=True)
        return False
    console.say(f"The list of all files is in {path}" + (f"\n  {note}" if note else ""))
    return True
