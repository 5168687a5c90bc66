"""`xlplan doctor`: check everything that the button needs, and say how to mend what is wrong."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from xlplan.analysis.items import solve_reading
from xlplan.excel.process import damaged_cache_advice, load_xlwings, log_path
from xlplan.excel.refusals import REFUSED
from xlplan.excel.settings import NO_BUTTON_HERE, Settings, user_settings
from xlplan.excel.setup import BROKEN_FAST_SEARCH, NO_FAST_SEARCH, mac_script
from xlplan.excel.workbook import MAC_SCRIPT, MACRO, make_macro_template
from xlplan.files.read import read_file
from xlplan.solver.general import cache, engine

PAPER_COST = 331
_SECONDS_FOR_PYTHON = 60
_SECONDS_FOR_MACRO = 180
_REINSTALL = "Install xlplan again: in its folder, run 'python -m pip install --force-reinstall .'"
_SET_UP = "Run 'xlplan setup'."
_NOT_STARTED = "Excel could not start Python"  # the macro leaves this in the status bar
_BLOCKED = (
    "The usual cause is Microsoft Defender's rule 'Block all Office applications from creating child "
    "processes', which only an administrator can change. Until then use xlplan's page, or 'xlplan solve'."
)
_ASK_VERSION = """
import importlib.metadata, xlplan.excel.process
xlplan.excel.process.load_xlwings()
import xlplan.excel.button
print(importlib.metadata.version("xlplan"))
"""


class FailedCheck(Exception):
    """The message says what was found. A `remedy` takes the place of the check's usual one."""

    def __init__(self, message: str, remedy: str | None = None) -> None:
        super().__init__(message)
        self.remedy = remedy


def run_doctor(say: Callable[[str], None]) -> bool:
    """Run the checks and `say` a line for each. Returns whether all passed."""

    def check(run: Callable[[], str], name: str, remedy: str) -> bool:
        try:
            say(f"ok       {name}: {run()}")
        except Exception as error:
            own_remedy = error.remedy if isinstance(error, FailedCheck) else damaged_cache_advice(error)
            say(f"PROBLEM  {name}: {error}\n         {own_remedy or remedy}")
            return False
        return True

    all_passed = check(_packages, "Packages", _REINSTALL)
    all_passed &= check(_example, "Solver", _REINSTALL)
    say(_fast_search())
    settings = user_settings()
    if settings is None:
        say(NO_BUTTON_HERE)
        return all_passed
    all_passed &= check(partial(_interpreter, settings), "Python for the button", _SET_UP)
    if settings.script_folder:
        all_passed &= check(partial(_script, settings.script_folder), "macOS script", _SET_UP)
    all_passed &= check(_excel, "Excel", "Install desktop Excel. Without it, use 'xlplan solve plan.xlsx'.")
    if not all_passed:
        say("The button was not tried. Mend the above, then run 'xlplan doctor' again.")
        return False
    say("Opening Excel to press Solve. If it asks, enable macros and allow access.")
    remedy = "Allow macros in Excel (on a Mac, also Automation in System Settings), and try again."
    return check(partial(_button, settings), "Solve button", remedy)


def _packages() -> str:
    return ", ".join(f"{name} {version(name)}" for name in ("xlplan", "xlwings", "pyOpenVBA"))


def _example() -> str:
    reading, _ = read_file(make_macro_template(example="paper"), "paper.xlsm")
    [outcome] = solve_reading(reading)
    if outcome.total_cost != PAPER_COST:
        raise FailedCheck(f"the paper's example cost {outcome.total_cost}, not {PAPER_COST}.")
    return f"made a macro workbook of the paper's example, and solved it to {PAPER_COST}"


def _fast_search() -> str:
    """A line of the report. A missing fast search is only a note, since the plans are the same without it."""
    if not engine.is_installed():
        return f"note     {NO_FAST_SEARCH}"
    if not cache.is_filled():
        return f"note     The fast search is not compiled yet, so a long job would wait for that. {_SET_UP}"
    if not engine.compile_ahead():
        return f"note     {BROKEN_FAST_SEARCH}"
    return "ok       Fast search: compiled, and it starts"


def _interpreter(settings: Settings) -> str:
    interpreter = os.path.expandvars(settings.interpreter() or "")
    if not interpreter:
        raise FailedCheck(f"{settings.file} does not say where Python is.")
    if not Path(interpreter).is_file():
        raise FailedCheck(f"{interpreter} is not there any more.")
    if settings.script_folder and " " in interpreter:
        raise FailedCheck(f"Excel cannot start {interpreter}, because of the space in it.")
    # Run from its own folder, so that a checkout in the current one does not pass for an installation.
    answer = subprocess.run(
        [interpreter, "-c", _ASK_VERSION],
        cwd=Path(interpreter).parent,
        capture_output=True,
        encoding="ascii",
        errors="replace",
        timeout=_SECONDS_FOR_PYTHON,
    )
    if answer.returncode:
        reason = answer.stderr.strip().rpartition("\n")[2]
        raise FailedCheck(f"{interpreter} cannot load xlplan ({reason}).")
    if answer.stdout.strip() != version("xlplan"):
        raise FailedCheck(f"{interpreter} has xlplan {answer.stdout.strip()}, not {version('xlplan')}.")
    return interpreter


def _script(folder: Path) -> str:
    script = folder / MAC_SCRIPT
    if not script.exists() or script.read_bytes() != mac_script():
        raise FailedCheck(f"{script} is missing or out of date.")
    return str(script)


def excel_is_installed() -> bool:
    if sys.platform == "win32":
        import winreg

        try:
            return bool(winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
        except OSError:
            return False
    return any((root / "Applications/Microsoft Excel.app").exists() for root in (Path("/"), Path.home()))


def _excel() -> str:
    if not excel_is_installed():
        raise FailedCheck("it was not found on this computer.")
    return "installed"


def _button(settings: Settings) -> str:
    with pressed_in_excel(settings, "paper") as book:
        cells = [cell for row in book.sheets["Summary"].used_range.options(ndim=2).value for cell in row]
    if PAPER_COST not in cells:
        raise FailedCheck(f"the macro ran, but the Summary does not show {PAPER_COST}. See {log_path()}.")
    refusals = [cell for cell in cells if str(cell).startswith(REFUSED)]
    return " ".join([f"Excel ran the macro, and the Summary shows {PAPER_COST}.", *refusals])


@contextmanager
def pressed_in_excel(settings: Settings, example: str) -> Iterator[Any]:
    """Open an example in a separate Excel, run the button's macro, and yield the workbook."""
    xlwings = load_xlwings()
    # Excel for Mac may open files in its own folder without asking.
    with tempfile.TemporaryDirectory(dir=settings.file.parent, ignore_cleanup_errors=True) as folder:
        path = Path(folder, "xlplan-doctor.xlsm")
        path.write_bytes(make_macro_template(example=example))
        with xlwings.App(visible=True, add_book=False) as app:
            book = app.books.open(path)
            book.macro(MACRO)()
            _check_started(book)
            deadline = time.monotonic() + _SECONDS_FOR_MACRO
            while not _has_ended(book):  # on macOS the macro returns before Python has finished
                if time.monotonic() > deadline:
                    raise FailedCheck("the macro was started, but no Summary appeared.")
                time.sleep(1)
            yield book


def _check_started(book: Any) -> None:
    try:
        status = str(book.app.status_bar)
    except Exception:  # Excel is busy with the button's calls
        return
    if status.startswith(_NOT_STARTED):
        raise FailedCheck(f"{status}.", _BLOCKED if "(error 70)" in status else _SET_UP)


def _has_ended(book: Any) -> bool:
    try:
        return "Summary" in book.sheet_names and not str(book.app.status_bar).startswith("xlplan")
    except Exception:  # Excel is busy with the button's calls
        return False
