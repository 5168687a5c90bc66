"""The macro workbook, built from the VBA that comes with the installed xlwings."""

from __future__ import annotations

import re
import tempfile
import zipfile
from importlib.util import find_spec
from pathlib import Path

from pyopenvba import ExcelFile

from xlplan.files.xlsx.render import render
from xlplan.report.template import TEMPLATE_NAMES, template_sheets
from xlplan.sheets.sheet import Button, Sheet

MACRO = "SolvePlan"
MAC_SCRIPT = "xlplan.applescript"

# xlwings names its macOS script after its own version, so a mailed workbook would need the sender's version.
_XLWINGS_EDITS = {
    '"xlwings-" & XLWINGS_VERSION & ".applescript"': f'"{MAC_SCRIPT}"',
    "xlwings runpython install": "xlplan setup",
}

# The server for user-defined functions is never used, and security tools distrust a macro that loads a DLL.
_DLL_DECLARATION = re.compile(r"^.*\bDeclare\b.*\b(?:LoadLibrary|XLPyDLL\w+) Lib\b.*\n", re.MULTILINE)
_PROCEDURE = re.compile(
    r"(^(?:Private |Public )?(?:Sub|Function) [^\n]*\n)(.*?)(^End (?:Sub|Function))", re.M | re.S
)
_DLL_CALL = re.compile(r"\b(?:LoadLibrary|XLPyDLL\w+)\b")
_NO_SERVER = '    Err.Raise 1000, Description:="Set USE UDF SERVER to false on the sheet xlwings.conf."\r\n'

# These win over the user's own xlwings settings. The interpreter is left out: it differs between users.
_SETTINGS = Sheet(
    "xlwings.conf",
    rows=[
        ["ADD_WORKBOOK_TO_PYTHONPATH", "false"],  # in OneDrive the path is a URL, which stops start-up
        ["USE UDF SERVER", "false"],  # the server needs a DLL of the same version as the workbook's VBA
    ],
    widths=[34, 10],
    hidden=True,
)


def make_macro_template(
    periods: int | None = None, example: str | None = None, items: int | None = None
) -> bytes:
    """The template, or an example, as an .xlsm file with the Solve button."""
    sheets = template_sheets(periods, example, Button(0, 0, "Solve", MACRO), items)
    return render([*sheets, _SETTINGS], names=TEMPLATE_NAMES, vba_project=_vba_project())


def _vba_project() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        built = Path(folder, "built.xlsm")
        with ExcelFile(xlwings_folder() / "quickstart_standalone.xlsm") as source:
            runner = source.get_module("xlwings")
            for old, new in _XLWINGS_EDITS.items():
                runner = runner.replace(old, new)
            source.set_module("xlwings", _without_dlls(runner))
            source.set_module("Module1", macro_text().replace("\n", "\r\n"))
            source.save(built)
        with zipfile.ZipFile(built) as archive:
            return archive.read("xl/vbaProject.bin")


def _without_dlls(runner: str) -> str:
    """A procedure that called one stays, with another body, since others name it."""

    def emptied(procedure: re.Match[str]) -> str:
        head, body, end = procedure.groups()
        return head + (_NO_SERVER if _DLL_CALL.search(body) else body) + end

    return _PROCEDURE.sub(emptied, _DLL_DECLARATION.sub("", runner))


def macro_text() -> str:
    package = Path(__file__).parents[1]
    in_wheel = package / "templates" / "xlplan.bas"
    in_checkout = package.parent / "templates" / "xlplan.bas"
    if in_wheel.exists():
        return in_wheel.read_text("ascii")
    return in_checkout.read_text("ascii")


def xlwings_folder() -> Path:
    """Find xlwings without importing it. The import is slow, and talks to Excel when Python ends."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("xlwings is not installed. Install xlplan again.")
    return Path(spec.origin).parent
