"""The macro workbook."""

import io
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
import pyvbaanalysis as vba
from pyopenvba import ExcelFile

from tests.excel.plans import total_cost
from xlplan.excel.workbook import MAC_SCRIPT, make_macro_template, xlwings_folder


def xlplan_command(*words):
    subprocess.run([sys.executable, "-m", "xlplan", *map(str, words)], check=True, capture_output=True)


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("macro") / "plan.xlsm"
    xlplan_command("new", path, "--example", "paper")
    return path


@pytest.fixture(scope="module")
def modules(plan):
    with ExcelFile(plan) as file:
        assert file.validate() == []
        return file.vba_modules()


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def test_the_button_is_bound_to_our_macro_in_this_workbook_whatever_its_name(plan, modules):
    drawing = parts(plan)["xl/drawings/vmlDrawing1.vml"].decode()
    assert ">Solve<" in drawing and "hidden" not in drawing
    assert re.findall("<x:FmlaMacro>(.*?)<", drawing) == ["[0]!SolvePlan"]
    assert "Sub SolvePlan()" in modules["Module1"]
    assert "Public Function RunPython" in modules["xlwings"]  # so no add-in is needed


@pytest.mark.parametrize("on_mac", [False, True])
def test_the_macro_has_no_misspelt_call_or_undeclared_variable(modules, on_mac):
    def faults(macro):
        sources = {"Module1": macro, "xlwings": modules["xlwings"]}
        project = [
            vba.ModuleInput(name, vba.ModuleSymbolKind.STANDARD, text) for name, text in sources.items()
        ]
        platform = vba.ConditionalCompilationEnvironment(compiler_constants={"Mac": on_mac, "VBA7": True})
        return vba.analyze_project(project, only=["Module1"], conditional_compilation=platform)["Module1"]

    assert faults(modules["Module1"]) == []
    assert faults(modules["Module1"].replace("RunPython", "RunPyton"))


def test_no_dll_is_loaded_and_nothing_calls_what_was_taken_out(modules):
    assert re.findall(r"LoadLibrary|KERNEL32|\bXLPyDLL(?!Name)\w+", modules["xlwings"]) == []
    with ExcelFile(xlwings_folder() / "quickstart_standalone.xlsm") as original:
        heads = r"(?m)^(?:\w+ )?(?:Sub|Function) \w+|^End (?:Sub|Function)|^ *#(?:If|End)"
        assert re.findall(heads, modules["xlwings"]) == re.findall(heads, original.get_module("xlwings"))


def test_the_python_that_released_workbooks_run_is_still_there(modules, monkeypatch):
    code = "import xlplan.excel; xlplan.excel.solve()"
    assert f'{code}"' in modules["Module1"]
    presses = []
    monkeypatch.setattr("xlplan.excel.button.press", lambda: presses.append(True))
    exec(code)
    assert presses == [True]


def test_the_workbook_holds_nothing_of_this_computer_or_this_xlwings_version(plan, modules):
    settings = openpyxl.load_workbook(plan)["xlwings.conf"]
    assert dict(settings.values) == {"ADD_WORKBOOK_TO_PYTHONPATH": "false", "USE UDF SERVER": "false"}
    assert settings.sheet_state == "hidden"
    assert re.findall(r"AppleScriptTask\((.*?),", modules["xlwings"]) == [f'"{MAC_SCRIPT}"']
    assert "run 'xlplan setup'" in modules["xlwings"]
    assert not any(sys.prefix.encode() in content for content in parts(plan).values())


def test_the_guide_explains_the_messages_of_xlwings_own_macro(modules):
    docs = (Path(__file__).parents[2] / "docs" / "button.md").read_text("utf-8")
    for message in ("Could not find Interpreter", "Embedded code requires a valid LICENSE_KEY"):
        assert message in modules["xlwings"] and message in docs


def test_python_starts_for_a_workbook_in_onedrive(plan):
    url = "https://example.invalid/Documents/plan.xlsm"
    setting = openpyxl.load_workbook(plan)["xlwings.conf"]["B1"].value
    start = "import sys, xlwings.utils; xlwings.utils.prepare_sys_path(sys.argv[1])"
    started = [
        subprocess.run(
            [sys.executable, "-c", start, f"{value};{url};{url};;;;"], capture_output=True
        ).returncode
        for value in (setting, "true")
    ]
    assert started == [0, 1]


def test_the_converter_keeps_the_macro_and_the_button(plan):
    xlplan_command("solve", plan)
    solved = plan.with_suffix(".solved.xlsm")
    before, after = parts(plan), parts(solved)
    kept = ["xl/vbaProject.bin", "xl/drawings/vmlDrawing1.vml", "xl/worksheets/sheet1.xml"]
    for name in [*kept, "xl/worksheets/_rels/sheet1.xml.rels"]:
        assert after[name] == before[name]
    assert b"macroEnabled" in after["[Content_Types].xml"]
    assert b"vbaProject" in after["xl/_rels/workbook.xml.rels"]
    assert total_cost(openpyxl.load_workbook(solved)["Summary"].values) == 331


def test_the_number_of_periods_is_passed_on():
    assert openpyxl.load_workbook(io.BytesIO(make_macro_template(periods=30)))["Periods"]["A34"].value == 30
