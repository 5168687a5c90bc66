"""One press of the Solve button: read the open workbook, solve, and fill in the result sheets."""

from __future__ import annotations

import traceback
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress
from typing import Any

from xlplan.analysis.items import solve_reading
from xlplan.excel import commands, native
from xlplan.excel.live import our_sheets, read_open
from xlplan.excel.obstacles import Obstacle, check_result_sheets, check_sheets_can_be_added
from xlplan.excel.paint import paint
from xlplan.excel.process import calling_book, damaged_cache_advice, errors_to_log, log_path
from xlplan.garbage import collect_rarely
from xlplan.inputs.map import Map
from xlplan.inputs.reading import Fault, InputError
from xlplan.model.diagnostic import Diagnostic
from xlplan.report.build import build_fault_report, build_report
from xlplan.report.roles import FORECAST, WHAT_WAS_READ
from xlplan.sheets.ownership import place
from xlplan.sheets.sheet import Sheet

_OUT_OF_DATE = "Any results in this workbook are from an earlier solve."
_DOCTOR = "Run 'xlplan doctor' in a command window."
_MOST_IN_STATUS_BAR = 255  # characters


class _StatusBar:
    """Shows progress, followed by the advice on what would speed the job up, once there is any."""

    def __init__(self, app: Any) -> None:
        self._app = app
        self.advice: str | None = None

    def show(self, progress: str) -> None:
        text = f"xlplan: {progress}"
        if self.advice:
            text += f". {self.advice}"
        with suppress(Exception):  # Excel for Mac is busy while the user edits a cell
            self._app.status_bar = text[:_MOST_IN_STATUS_BAR]

    def advise(self, advice: str) -> None:
        self.advice = advice
        self.show("solving")

    def close(self) -> None:
        self._app.status_bar = False


def press() -> None:
    """Solve the calling workbook, and tell the user in plain words about anything that goes wrong.

    Where Excel cannot be asked to show a message, it is raised as `SystemExit`, whose text the macro shows.
    """
    collect_rarely()
    with errors_to_log():
        try:
            book = calling_book()
        except Exception as error:
            traceback.print_exception(error)
            advice = damaged_cache_advice(error) or f"xlplan cannot reach this workbook ({error}). {_DOCTOR}"
            raise SystemExit(f"{advice} {_OUT_OF_DATE}") from None
        try:
            with closing(_StatusBar(book.app)) as status, commands.in_a1_style(book.app):
                message = _solve(book, status)
        except Obstacle as obstacle:
            message = f"{obstacle}\n\n{_OUT_OF_DATE}"
        except Exception as error:
            message = f"{_unexpected(error)}\n\nThe result sheets are not up to date."
    if message:
        try:
            book.app.alert(message, title="xlplan", mode="critical")
        except Exception:
            raise SystemExit(message) from None


def _solve(book: Any, status: _StatusBar) -> str | None:
    """Read, solve and write. Returns a message for the user, if the sheets do not say it all."""
    status.show("reading the workbook")
    _calculate_if_manual(book.app)
    ours = list(our_sheets(book).values())
    check_result_sheets(book, ours)
    faults: Sequence[Diagnostic] = ()
    the_map: Map | None = ()
    try:
        reading = read_open(book, ours)
        status.show("solving")
        result = solve_reading(reading, jobs=None, progress=status.show, advise=status.advise)
        status.show("making the report")
        report = build_report(reading, result)
    except InputError as error:
        faults, the_map = error.faults, error.map or None
    except Exception as error:
        faults, the_map = [Fault(_unexpected(error))], None
    if faults:
        report = build_fault_report(faults, book.name, the_map or ())
    # Where the reader did not get as far as a map, the old form stays, with the user's answers on it.
    # So does a forecast, with the figures that were typed over it.
    spared = [WHAT_WAS_READ] * (the_map is None) + [FORECAST] * bool(faults)
    summary = _write(book, report, status, spared)
    first = next((fault for fault in faults if fault.sheet and fault.cell), None)
    if first is None or not _go_to(book, first):
        return None
    message = f"Nothing was solved.\n\n{first}"
    if len(faults) > 1:
        message += f"\n\nThe {summary} sheet lists all {len(faults)} things to mend."
    return message


def _write(book: Any, report: Sequence[Sheet], status: _StatusBar, spared: Sequence[str]) -> str:
    """Paint the report and show its Summary. Returns the Summary's tab name."""
    ours = our_sheets(book)  # again, because on macOS the user can change sheets during the solve
    check_result_sheets(book, ours.values())
    sheets = place(
        report, commands.tab_names(book), {role: ours[role] for role in ours if role not in spared}
    )
    if any(sheet.role not in ours for sheet in sheets):
        check_sheets_can_be_added(book)
    app = book.app
    with ExitStack() as restore:  # one by one, so that a refusal of one does not leave the others changed
        restore.enter_context(app.properties(screen_updating=False))
        restore.enter_context(app.properties(calculation="manual"))
        restore.enter_context(app.properties(enable_events=False))
        paint(book, sheets, ours.values(), status.show, status.advice)
    _calculate_if_manual(app)
    summary = book.sheets[sheets[0].name]
    if not commands.is_visible(summary) and not native.STRUCTURE_PROTECTED.get(book):
        summary.visible = True
    if commands.is_visible(summary):
        commands.show(summary)
    return sheets[0].name


def _calculate_if_manual(app: Any) -> None:
    if app.calculation == "manual":
        app.calculate()


def _go_to(book: Any, fault: Diagnostic) -> bool:
    """Select the fault's cell. If it is hidden or locked, stay on the list of faults and return False."""
    summary = book.sheets.active
    try:
        worksheet = book.sheets[fault.sheet]
        commands.show(worksheet)
        worksheet.range(fault.cell).select()
    except Exception:
        commands.show(summary)
        return False
    return True


def _unexpected(error: Exception) -> str:
    """Log the error, and return a message about it."""
    traceback.print_exception(error)
    return damaged_cache_advice(error) or (
        f"xlplan could not finish ({type(error).__name__}: {error}). Press Solve again. "
        f"If it happens again, report it with the file {log_path()}."
    )
