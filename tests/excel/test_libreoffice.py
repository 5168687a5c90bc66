"""The whole chain in a real spreadsheet program: button, macro, Python, and results in the open document."""

import io
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
import xlwings
from pyopenvba import ExcelFile

from tests.excel.engine import windows
from tests.excel.engine.model import Application
from tests.excel.engine.office import SYSTEM_PYTHON, bridge, live_workbook_class
from tests.excel.plans import converted, edited, filled, many_items, opened, total_cost
from tests.excel.pressing import press, result_names
from tests.libreoffice import SOFFICE, needs_libreoffice
from xlplan.examples import EXAMPLES
from xlplan.excel.workbook import make_macro_template


def has_uno():
    command = [SYSTEM_PYTHON, "-I", "-c", "import uno"]
    return Path(SYSTEM_PYTHON).exists() and subprocess.run(command, capture_output=True).returncode == 0


def with_stand_in_for_run_python(path, launcher):
    """LibreOffice cannot compile xlwings' own modules, and then runs no macro at all."""
    with ExcelFile(path) as file:
        file.set_module("Dictionary", "")
        file.set_module(
            "xlwings",
            "Public Function RunPython(code As String)\r\n"
            f'    Shell "{launcher}", 0, """" & code & """"\r\n'
            "End Function\r\n",
        )
        file.save()


@pytest.fixture(scope="module")
def running_office(tmp_path_factory):
    if not os.environ.get("CI") and not has_uno():
        pytest.skip("python3-uno is not installed")
    pipe = f"xlplan{uuid.uuid4().hex}"
    command = [
        SOFFICE,
        f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}",
        "--headless",
        "--norestore",
    ]
    with subprocess.Popen([*command, f"--accept=pipe,name={pipe};urp;"], start_new_session=True) as process:
        try:
            with bridge(pipe) as ask:
                yield pipe, ask
                ask("quit")
            process.wait(30)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def office(running_office):
    """The name of LibreOffice's pipe, and a function that sends it a request. A test opens one document."""
    yield running_office
    running_office[1]("close")


@needs_libreoffice
def test_the_button_solves_the_open_document(office, tmp_path, monkeypatch):
    pipe, ask = office
    plan, launcher, log, status = (tmp_path / name for name in ("renamed.xlsm", "python", "log", "status"))
    python = shlex.join([sys.executable, "-m", "tests.excel.engine.office", pipe, str(plan)])
    script = f"""#!/bin/sh
        unset LD_LIBRARY_PATH
        cd {shlex.quote(str(Path(__file__).parents[2]))}
        echo once >>{tmp_path}/starts
        TMPDIR={tmp_path} {python} "$1" >>{log} 2>&1
        echo $? >{status}.new && mv {status}.new {status}
    """
    launcher.write_text(script)
    launcher.chmod(0o755)
    # The saved file has the wrong demand, and only an unsaved formula puts it right.
    wrong = {**EXAMPLES["paper"].periods, "demand": [99, 4, 10, 27]}
    monkeypatch.setitem(EXAMPLES, "paper", replace(EXAMPLES["paper"], periods=wrong))
    plan.write_bytes(make_macro_template(example="paper"))
    with_stand_in_for_run_python(plan, launcher)
    ask("open", plan.as_uri())
    ask("enter_formula", "Periods", "B5", "=B6+B7+3")
    assert "Summary" not in ask("sheets")

    assert "SolvePlan" in ask("press", "Periods", "Solve")

    deadline = time.monotonic() + 180
    while not status.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert status.exists(), "the macro did not start Python"
    assert (status.read_text(), log.read_text()) == ("0\n", "")
    assert (tmp_path / "starts").read_text() == "once\n"
    assert total_cost(ask("read", "Summary", "A1:L60")) == 331
    assert any(331 in row for row in ask("read", "Schedule", "A1:Z20"))  # as its formulas work it out

    ask("save_as", (tmp_path / "saved.xlsm").as_uri())
    again = opened(converted((tmp_path / "saved.xlsm").read_bytes()))
    assert again.sheetnames == ask("sheets")  # the converter knew the button's sheets for its own
    assert total_cost(again["Summary"].values) == 331


RELABELLED = edited(many_items(2, 3), "Periods", {"C1": "Bedarf"})
RELABELLED = edited(
    RELABELLED, "Labels", {"A1": "Your label", "B1": "Read as", "A2": "Bedarf", "B2": "Demand"}
)


@needs_libreoffice
@pytest.mark.parametrize(
    ("costs", "sheet"),
    [
        ({"A8": "Shared capacity", "B8": 6, "A9": "Mystery factor", "B9": 3}, "Capacity"),
        ({"A8": "Purchase lead time", "B8": 2, "A9": "Order multiple", "B9": 5}, "Item results"),
    ],
    ids=["shared capacity and a doubt", "catching up"],
)
@pytest.mark.sweep
def test_the_open_document_calculates_the_converters_figures(office, tmp_path, monkeypatch, costs, sheet):
    _, ask = office
    content = edited(RELABELLED, "Costs", costs)
    plan = tmp_path / "plan.xlsx"
    plan.write_bytes(content)
    ask("open", plan.as_uri())
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    excel = Application(content, plan.name, live_workbook_class(ask))
    with windows.connected(excel) as excel.xlwings:
        monkeypatch.setattr(xlwings.Book, "_mock_caller", excel.xlwings, raising=False)
        names = result_names(press(excel))
    assert {sheet, "Schedule", "What was read"} <= set(names)
    stored = openpyxl.load_workbook(io.BytesIO(converted(content)), data_only=True)
    for name in names:
        assert filled(ask("read", name, stored[name].dimensions)) == filled(stored[name].values), name
