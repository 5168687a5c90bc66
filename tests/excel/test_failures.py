"""Presses that cannot end well must end in plain words, and harm nothing."""

import os
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest
import xlwings
from openpyxl.comments import Comment
from openpyxl.workbook.protection import WorkbookProtection
from openpyxl.worksheet.table import Table
from xlwings.constants import Calculation, ReferenceStyle

import xlplan.excel
from tests.excel.compare import texts
from tests.excel.engine import windows
from tests.excel.engine.base import as_imported
from tests.excel.engine.drawings import EMBEDDED_OBJECT
from tests.excel.plans import PAPER, SMALL, converted, edited
from tests.excel.pressing import cost, on_mac, on_windows, press, settings, sheet
from xlplan.excel import button, process
from xlplan.excel.workbook import macro_text

BAD_INPUT = edited(SMALL, "Periods", {"B2": "many"})


def test_a_protected_result_sheet_gets_a_plain_message_and_nothing_changes(open_in_excel):
    excel = open_in_excel(converted(PAPER))
    sheet(excel, "Periods").ws["B5"] = 18
    sheet(excel, "d_uv").ws.protection.sheet = True
    [message] = press(excel).alerts
    assert "protected sheet: d_uv" in message and "earlier solve" in message
    assert cost(excel) == 331


def test_a_protected_workbook_matters_only_when_sheets_must_be_added(open_in_excel):
    excel = open_in_excel(SMALL)
    excel.book.wb.security = WorkbookProtection(lockStructure=True)
    assert "Protect Workbook" in press(excel).alerts.pop()
    assert excel.book.wb.sheetnames == ["Periods", "Costs"]

    excel = open_in_excel(converted(SMALL))
    excel.book.wb.security = WorkbookProtection(lockStructure=True)
    sheet(excel, "Periods").ws.protection.sheet = True
    assert not press(excel).alerts
    assert "xlplan: writing Summary" in excel.statuses


@pytest.mark.parametrize(
    ("thing", "add"),
    [
        ("a table", lambda orders: orders.ws.add_table(Table(displayName="Mine", ref="M1:N3"))),
        ("a PivotTable", lambda orders: orders.pivots.append("mine")),
        ("a query", lambda orders: orders.queries.append("mine")),
    ],
)
def test_what_clearing_would_destroy_stops_the_press_and_nothing_changes(open_in_excel, thing, add):
    excel = open_in_excel(converted(SMALL))
    before = cost(excel)
    sheet(excel, "Periods").ws["B2"] = 180
    add(sheet(excel, "Orders"))
    [message] = press(excel).alerts
    assert f"Orders holds {thing} of yours" in message and "rename this sheet" in message
    assert cost(excel) == before


def test_notes_and_embedded_objects_on_a_result_sheet_are_kept(open_in_excel):
    excel = open_in_excel(converted(SMALL))
    orders = sheet(excel, "Orders")
    orders.ws["B4"].comment = Comment("Ring the supplier", "Ann")
    orders.ws["M20"] = "typed here"
    orders.Shapes.add(0, 0, 1, 1, Type=EMBEDDED_OBJECT)
    assert not press(excel).alerts
    assert orders.ws["B4"].comment.text == "Ring the supplier"
    assert [shape.Type for shape in orders.shapes] == [EMBEDDED_OBJECT]
    assert "typed here" not in texts(orders)


@pytest.fixture
def killed_processes(monkeypatch):
    """Besides our Excel (process 1) there is one that shows a mailed file in Protected View (process 2)."""
    engine, killed = windows.engine_module(), []

    def run(command, **options):
        if command[0] == "taskkill":
            killed.append(int(command[2]))
        return SimpleNamespace(stdout="\n\n\nEXCEL.EXE 1 Console 1 9 K\nEXCEL.EXE 2 Console 1 9 K")

    monkeypatch.setattr(engine.subprocess, "run", run)
    monkeypatch.setattr(engine.Apps, "cleanup", staticmethod(engine.own_cleanup))
    monkeypatch.setattr(xlwings, "apps", [SimpleNamespace(pid=1)])
    end_python(engine)
    assert killed == [2]  # this is what xlwings does when left to itself
    killed.clear()
    return killed


def end_python(engine):
    for function in engine.at_exit:
        function()


@on_windows
def test_a_press_kills_no_other_excel(open_in_excel, killed_processes):
    press(open_in_excel(BAD_INPUT))
    end_python(windows.engine_module())
    assert killed_processes == []


@on_windows
def test_nor_does_a_press_in_a_broken_installation(open_in_excel, killed_processes, monkeypatch):
    open_in_excel(SMALL)
    monkeypatch.setitem(sys.modules, "xlplan.excel.button", None)
    with pytest.raises(ImportError):
        xlplan.excel.solve()
    end_python(windows.engine_module())
    assert killed_processes == []


@on_windows
def test_nor_does_the_macro_when_xlplan_cannot_be_imported(open_in_excel, killed_processes, monkeypatch):
    open_in_excel(SMALL)
    [command] = re.findall('RunPython "(.*)"', macro_text())
    monkeypatch.setitem(sys.modules, "xlplan.excel", None)
    with pytest.raises(ImportError):
        exec(command, {})
    end_python(windows.engine_module())
    assert killed_processes == []


@pytest.mark.parametrize("missing", ["CLSIDToClassMap", "CLSIDToPackageMap"])
def test_a_damaged_pywin32_cache_is_named_with_its_folder(monkeypatch, tmp_path, missing):
    def caller():
        module = "win32com.gen_py.00020813-0000-0000-C000-000000000046x0x1x9"
        raise AttributeError(f"module '{module}' has no attribute '{missing}'")

    monkeypatch.setattr(xlwings.Book, "caller", caller)
    monkeypatch.setattr(process, "log_path", lambda: tmp_path / "log")
    win32com = SimpleNamespace(__gen_path__=r"C:\Temp\gen_py\3.12")
    with as_imported({"win32com": win32com}), pytest.raises(SystemExit) as ended:
        xlplan.excel.solve()
    assert r"Delete the folder C:\Temp\gen_py\3.12" in str(ended.value)


@on_mac
def test_a_crash_is_reported_on_the_sheet_with_nothing_on_standard_error(open_in_excel, monkeypatch, capfd):
    def crash(*args, **named):
        os.write(2, b"noise from a library")
        subprocess.run([sys.executable, "-c", "raise SystemExit('noise from a worker')"])
        raise MemoryError("no room")

    excel = open_in_excel(converted(SMALL))
    monkeypatch.setattr(button, "solve_reading", crash)
    press(excel)
    assert "MemoryError: no room" in " ".join(texts(excel.ActiveSheet))
    assert sheet(excel, "Schedule").ws.max_row == 2
    assert capfd.readouterr().err == ""
    assert all(part in process.log_path().read_text() for part in ("Traceback", "a library", "a worker"))


def test_excels_settings_are_restored_when_writing_fails(open_in_excel):
    excel = open_in_excel(converted(SMALL))
    excel.refused = {"ClearContents"}
    [message] = press(excel).alerts
    assert "not up to date" in message and "Traceback" not in message


@on_windows
def test_a_message_that_excel_will_not_show_goes_to_the_macro(open_in_excel, monkeypatch):
    open_in_excel(BAD_INPUT)
    monkeypatch.setattr(xlwings.App, "alert", lambda *args, **named: 1 / 0)
    with pytest.raises(SystemExit, match="Periods!B2"):
        xlplan.excel.solve()


@on_windows
def test_a_workbook_that_cannot_be_reached_gets_no_traceback(open_in_excel, monkeypatch, capfd):
    monkeypatch.setattr(xlwings, "apps", [])
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=Q=10.xlsm", "--from_xl=1"])
    with pytest.raises(SystemExit, match=r"cannot reach this workbook .*without '='.*earlier solve"):
        xlplan.excel.solve()
    assert capfd.readouterr().err == ""


@on_mac
def test_a_log_that_cannot_be_written_stops_nothing(open_in_excel):
    process.log_path().mkdir()
    assert "Demand" in press(open_in_excel(BAD_INPUT)).alerts[0]


def test_excels_settings_are_restored_after_an_interrupt(open_in_excel, monkeypatch):
    def interrupt(*args):
        assert (excel.ScreenUpdating, excel.Calculation) == (False, Calculation.xlCalculationManual)
        raise KeyboardInterrupt

    excel = open_in_excel(SMALL)
    excel.ReferenceStyle = ReferenceStyle.xlR1C1
    before = settings(excel)
    monkeypatch.setattr(button, "paint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        xlplan.excel.solve()
    assert settings(excel) == before


@on_mac
def test_an_equals_sign_in_the_files_name(open_in_excel, monkeypatch):
    excel = open_in_excel(PAPER, "Q=10.xlsm")
    monkeypatch.delattr(xlwings.Book, "_mock_caller")
    monkeypatch.setattr(xlwings, "apps", [excel.xlwings.app])
    monkeypatch.setattr(sys, "argv", ["-c", "--wb=Q=10.xlsm", "--from_xl=1"])
    assert cost(press(excel)) == 331
