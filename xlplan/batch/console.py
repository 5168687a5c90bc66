"""What `xlplan solve` prints: results on standard output, progress on standard error if it is a terminal."""

from __future__ import annotations

import contextlib
import json
import shutil
import sys
import threading
import time
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from xlplan.batch.run import Done
from xlplan.files.index import cost_and_bound, notes_of, tally, worst_status

_COLORS = {
    "optimal": "green",
    "estimated": "cyan",
    "time_limit": "yellow",
    "infeasible": "red",
    "error": "red",
}
_IN_WORDS = {"time_limit": "stopped at the time limit", "infeasible": "no feasible plan"}
_MOST_NOTES = 40  # for one file that has a report


class Console:
    def __init__(self, files: int, as_json: bool) -> None:
        self._as_json = as_json
        self._live = sys.stderr.isatty()
        self._status_width = 0
        self._has_advised = False
        self._bar = None
        if self._live and files > 1:
            from tqdm import tqdm

            self._bar = tqdm(total=files, unit=" files", leave=False, dynamic_ncols=True)
            threading.Thread(target=self._keep_time, args=(self._bar,), daemon=True).start()

    @staticmethod
    def _keep_time(bar: Any) -> None:
        """A file can take a minute, in which a bar that stood still would look like a hang."""
        while not bar.disable:  # as closing it leaves it
            bar.refresh()
            time.sleep(1)

    def tick(self) -> None:
        if self._bar is not None:
            self._bar.update()

    def status(self, text: str) -> None:
        """Show a line that the next one overwrites."""
        if self._live and (text or self._status_width):
            text = text[: shutil.get_terminal_size().columns - 1]
            click.echo(f"\r{text.ljust(self._status_width)}\r", err=True, nl=False)
            self._status_width = len(text)

    def result(self, done: Done) -> None:
        with self._cleared():
            if self._as_json:
                click.echo("\n".join(json.dumps(record) for record in done.records))
            else:
                notes = notes_of(done.records)
                if (done.written or done.skipped) and len(notes) > _MOST_NOTES:
                    notes[_MOST_NOTES:] = [f"The workbook lists {len(notes) - _MOST_NOTES:,} more notes."]
                lines = [_headline(done), *(f"  {note}" for note in notes)]
                click.echo("\n".join(lines), err=not (done.written or done.skipped))

    def advise(self, text: str) -> None:
        """Say what would speed the run up, once."""
        if not self._has_advised:
            self._has_advised = True
            with self._cleared():
                click.echo(text, err=True)

    def say(self, text: str) -> None:
        if not self._as_json:
            click.echo(text)

    def close(self) -> None:
        self.status("")
        if self._bar is not None:
            self._bar.close()

    @contextlib.contextmanager
    def _cleared(self) -> Iterator[None]:
        self.status("")
        with contextlib.nullcontext() if self._bar is None else self._bar.external_write_mode():
            yield


def _headline(done: Done) -> str:
    task, records = done.task, done.records
    if not (done.written or done.skipped):
        return f"{task.source}: {click.style('not solved', fg='red')}; nothing was written."
    status = worst_status(records)
    if len(records) > 1:
        outcome = f"{len(records):,} items ({tally(Counter(record['status'] for record in records))})"
    else:
        outcome = _IN_WORDS.get(status, status)
    color = _COLORS[status]
    if status in ("optimal", "estimated") and records[0].get("doubts"):
        outcome, color = f"{outcome} for the input as read", "yellow"
    outcome = click.style(outcome, fg=color)
    cost, bound = cost_and_bound(records)
    if cost is not None:
        outcome += f", total cost {_amount(cost)}"
        if status == "time_limit" and bound is not None:
            outcome += f" (no plan costs under {_amount(bound)})"
    if any("catch_up" in record for record in records):
        outcome += ", with orders to catch up"
    if done.skipped:
        return f"{task.source}: {outcome}. Up to date: {task.target}"
    return f"{task.source}: {outcome}. Saved in {task.target}"


def _amount(cost: float) -> str:
    return f"{cost:,.2f}".removesuffix(".00")
