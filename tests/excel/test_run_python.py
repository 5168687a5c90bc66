"""Python as RunPython starts it: `python -c`, with no script that a worker could run again."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.excel.plans import converted, many_items, opened
from xlplan.excel.workbook import macro_text

# Before the macro's own code: a stand-in for Excel, and workers however short the work is.
_BEFORE = """
import os, pathlib, sys, xlplan.analysis.items
from tests.excel.engine import model, windows
plan = pathlib.Path(sys.argv[1].removeprefix("--wb="))
excel = model.Application(plan.read_bytes(), plan.name)
connection = windows.connected(excel)
connection.__enter__().set_mock_caller()
xlplan.analysis.items.cores, xlplan.analysis.runner.SECONDS_WORTH_SHARING = lambda: 2, -1
solve, solved_here = xlplan.analysis.group_solver.solve_group, []
xlplan.analysis.group_solver.solve_group = lambda *args: solved_here.append(args) or solve(*args)
os.environ["PYTHONPROFILEIMPORTTIME"] = "1"  # the workers then list their imports on standard error
"""
_AFTER = """
connection.__exit__(None, None, None)
plan.write_bytes(excel.book.saved())
assert (len(solved_here), excel.alerts) == (1, [])
"""
_AS_PYTHONW = "sys.stdin = sys.stdout = sys.stderr = sys.__stdout__ = sys.__stderr__ = None\n"


def run_python(plan, before=""):
    [code] = re.findall('RunPython "(.*)"', macro_text())
    start = f"import xlwings.utils;xlwings.utils.prepare_sys_path({f'false;{plan};{plan};;;;'!r})"
    command = [sys.executable, "-B", "-u", "-W", "ignore", "-c", start + _BEFORE + before + code + _AFTER]
    folders = dict.fromkeys(("TMPDIR", "TEMP"), str(plan.parent))
    return subprocess.run(
        [*command, f"--wb={plan}", "--from_xl=1"],
        env=os.environ | folders | {"PYTHONPATH": str(Path(__file__).parents[2])},
        cwd=Path(sys.executable).parent,
        capture_output=True,
        text=True,
        timeout=300,
    )


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.xlsm"
    path.write_bytes(many_items(3, 2))
    return path


def assert_solved(plan):
    found, expected = (
        opened(content)["Item results"]
        for content in (plan.read_bytes(), converted(many_items(3, 2), plan.name))
    )
    assert [row for row in found.values if any(row)] == [row for row in expected.values if any(row)]


def test_workers_solve_the_items_in_silence_and_without_xlwings(plan):
    ended = run_python(plan)
    assert (ended.returncode, ended.stderr) == (0, "")
    assert_solved(plan)
    log = plan.with_name("xlplan-button.log").read_text()
    # On macOS, each process that has loaded xlwings runs the macro's clean-up when it ends.
    assert "xlplan.solver" in log and "xlwings" not in log


@pytest.mark.sweep
def test_a_python_without_a_console(plan):
    assert run_python(plan, _AS_PYTHONW).returncode == 0
    assert_solved(plan)
