"""`xlplan setup` and `xlplan doctor`, in a home folder of their own."""

import os
import subprocess
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest
import xlwings

import xlplan.excel
from xlplan.excel import doctor, settings, setup
from xlplan.excel.workbook import MAC_SCRIPT, macro_text

MAC_DATA = "Library/Containers/com.microsoft.Excel/Data"
needs_a_shell = pytest.mark.skipif(os.name != "posix", reason="runs a shell script")


def pretend(monkeypatch, home, platform, encoding="cp1252"):
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setattr(settings, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(settings, "locale", SimpleNamespace(getencoding=lambda: encoding))
    if platform == "darwin":
        (home / MAC_DATA).mkdir(parents=True)
    return settings.user_settings()


def python_at(monkeypatch, path):
    monkeypatch.setattr(setup, "sys", SimpleNamespace(executable=str(path)))


def run(command):
    lines = []
    return command(lines.append), "\n".join(lines)


@pytest.fixture(autouse=True)
def fast_search(monkeypatch):
    """A stand-in for the compiler and its cache, which are slow. It is installed, and not compiled yet."""
    state = SimpleNamespace(is_installed=True, starts=True, can_be_saved=True, is_saved=False)

    def compile_ahead():
        state.is_saved = state.starts and state.can_be_saved
        return state.starts

    engine = SimpleNamespace(is_installed=lambda: state.is_installed, compile_ahead=compile_ahead)
    for module in (setup, doctor):
        monkeypatch.setattr(module, "engine", engine)
        monkeypatch.setattr(module, "cache", SimpleNamespace(is_filled=lambda: state.is_saved))
    return state


@pytest.fixture
def computer(platform, monkeypatch, tmp_path):
    return pretend(monkeypatch, tmp_path, {"windows": "win32", "mac": "darwin"}[platform])


def test_xlwings_finds_the_interpreter_that_setup_saved(computer, monkeypatch):
    assert run(setup.run_setup)[0]
    monkeypatch.setattr(xlwings, "USER_CONFIG_FILE", str(computer.file))
    assert xlwings.utils.read_user_config() == {computer.key.lower(): sys.executable}


def test_other_settings_stay_byte_for_byte_and_twice_is_as_once(monkeypatch, tmp_path):
    file = pretend(monkeypatch, tmp_path, "win32").file
    file.parent.mkdir()
    file.write_bytes(
        b'"PYTHONPATH","C:\\\xc7\xd1\x81"\r\n"Interpreter_Win","C:\\old.exe"\r\n\r\n"SHOW CONSOLE","True"'
    )
    python_at(monkeypatch, "C:\\José\\python.exe")
    assert "was C:\\old.exe" in run(setup.run_setup)[1]
    assert "was" not in run(setup.run_setup)[1]
    assert file.read_bytes() == (
        b'"PYTHONPATH","C:\\\xc7\xd1\x81"\r\n"SHOW CONSOLE","True"\r\n'
        b'"INTERPRETER_WIN","C:\\Jos\xe9\\python.exe"\r\n'
    )


def test_a_path_that_vba_could_not_read_is_refused(monkeypatch, tmp_path):
    file = pretend(monkeypatch, tmp_path, "win32").file
    python_at(monkeypatch, "C:\\계획\\python.exe")
    well, said = run(setup.run_setup)
    assert not well and "plain English name" in said
    assert not file.exists()


def test_a_file_that_cannot_be_written_gets_a_plain_message(computer):
    computer.file.parent.mkdir(exist_ok=True)
    computer.file.write_bytes(b"")
    computer.file.chmod(0o444)
    well, said = run(setup.run_setup)
    assert not well and f"Could not write {computer.file}" in said


def test_the_mac_gets_xlwings_script(monkeypatch, tmp_path):
    pretend(monkeypatch, tmp_path, "darwin")
    run(setup.run_setup)
    original = Path(xlwings.__file__).with_name(f"xlwings-{xlwings.__version__}.applescript")
    installed = tmp_path / "Library/Application Scripts/com.microsoft.Excel" / MAC_SCRIPT
    assert installed.read_bytes() == original.read_bytes()


def test_a_mac_on_which_excel_never_ran(monkeypatch, tmp_path):
    pretend(monkeypatch, tmp_path, "darwin")
    (tmp_path / MAC_DATA).rmdir()
    well, said = run(setup.run_setup)
    assert not well and "Open it once" in said


@needs_a_shell
def test_a_mac_path_with_spaces_runs_although_xlwings_does_not_quote_it(monkeypatch, tmp_path):
    mac = pretend(monkeypatch, tmp_path, "darwin")
    (tmp_path / "Ann's tools").symlink_to(sys.prefix)
    python_at(monkeypatch, tmp_path / "Ann's tools" / Path(sys.executable).relative_to(sys.prefix))
    run(setup.run_setup)
    command = f'{mac.interpreter()} -c "import sys; print(sys.argv[1])" "--wb=my plan.xlsm"'
    assert subprocess.check_output(command, shell=True, text=True) == "--wb=my plan.xlsm\n"


@pytest.mark.parametrize("command", [setup.run_setup, doctor.run_doctor])
def test_linux_is_told_what_applies(monkeypatch, tmp_path, command):
    pretend(monkeypatch, tmp_path, "linux")
    well, said = run(command)
    assert well and "xlplan solve" in said
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("lack", "setup_says", "doctor_says"),
    [
        (None, "is ready", "ok       Fast search"),
        ("is_installed", "pip install numba", "pip install numba"),
        ("starts", "does not start", "not compiled yet"),
        ("can_be_saved", "cannot be saved", "not compiled yet"),
    ],
)
def test_setup_compiles_the_fast_search_and_doctor_reports_on_it(
    monkeypatch, tmp_path, fast_search, lack, setup_says, doctor_says
):
    pretend(monkeypatch, tmp_path, "linux")
    if lack:
        setattr(fast_search, lack, False)
    for command, words in ((setup.run_setup, setup_says), (doctor.run_doctor, doctor_says)):
        well, said = run(command)
        assert well and words in said


def test_doctor_notices_a_fast_search_that_no_longer_starts(monkeypatch, tmp_path, fast_search):
    pretend(monkeypatch, tmp_path, "linux")
    fast_search.is_saved, fast_search.starts = True, False
    assert "does not start" in run(doctor.run_doctor)[1]


def test_doctor_names_every_broken_link_with_its_remedy(computer, monkeypatch):
    monkeypatch.setattr(doctor, "excel_is_installed", lambda: False)
    well, said = run(doctor.run_doctor)
    assert not well
    assert "does not say where Python is.\n         Run 'xlplan setup'." in said
    assert "PROBLEM  Excel" in said and "ok       Solver" in said
    assert ("PROBLEM  macOS script" in said) == bool(computer.script_folder)


@needs_a_shell
@pytest.mark.parametrize(
    ("script", "problem"),
    [
        (None, "is not there any more"),
        ("echo No module named xlplan >&2; exit 1", "cannot load xlplan (No module named xlplan)"),
        ("echo 0.0.1", "has xlplan 0.0.1"),
    ],
)
def test_doctor_tries_the_saved_interpreter(monkeypatch, tmp_path, script, problem):
    python = tmp_path / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o755)
    pretend(monkeypatch, tmp_path, "win32").set_interpreter(str(python))
    well, said = run(doctor.run_doctor)
    assert not well and problem in said


@pytest.mark.parametrize(
    ("platform", "macros_run", "refused", "verdict"),
    [
        ("windows", True, None, "the Summary shows 331."),
        ("mac", True, "PrintArea", "shows 331. The figures are complete, but this Excel would not set"),
        ("windows", True, "Value2", "the Summary does not show 331"),
        ("mac", False, None, "no Summary appeared"),
    ],
)
def test_doctor_presses_the_button(computer, open_in_excel, monkeypatch, macros_run, refused, verdict):
    def run_macro(name):
        assert name == "'xlplan-doctor.xlsm'!SolvePlan"
        if macros_run:
            xlplan.excel.solve()

    def open_book(path):
        excel = open_in_excel(path.read_bytes(), path.name)
        vars(excel).update(Run=run_macro, refused={refused})
        return excel.xlwings

    app = SimpleNamespace(books=SimpleNamespace(open=open_book))
    monkeypatch.setattr(xlwings, "App", lambda **named: nullcontext(app))
    monkeypatch.setattr(doctor, "excel_is_installed", lambda: True)
    monkeypatch.setattr(doctor, "_SECONDS_FOR_MACRO", 0)
    if refused or not macros_run:
        monkeypatch.setattr(doctor, "_interpreter", lambda settings: "found")  # a new Python is slow to start
    run(setup.run_setup)
    well, said = run(doctor.run_doctor)
    assert verdict in said
    assert well == ("shows 331" in verdict)


def test_doctor_names_the_rule_that_stops_excel_from_starting_python(monkeypatch, tmp_path):
    status = "Excel could not start Python (error 70)"
    assert status.removesuffix("70)") in macro_text()
    book = SimpleNamespace(macro=lambda name: lambda: None, app=SimpleNamespace(status_bar=status))
    app = SimpleNamespace(books=SimpleNamespace(open=lambda path: book))
    monkeypatch.setattr(xlwings, "App", lambda **named: nullcontext(app))
    monkeypatch.setattr(
        doctor, "user_settings", lambda: SimpleNamespace(file=tmp_path / "a", script_folder=None)
    )
    monkeypatch.setattr(doctor, "excel_is_installed", lambda: True)
    monkeypatch.setattr(doctor, "_interpreter", lambda settings: "found")
    well, said = run(doctor.run_doctor)
    assert not well
    assert "creating child processes" in said and "Allow macros" not in said
