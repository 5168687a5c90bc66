import datetime
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

from tests.files.soundness import assert_nothing_lost, assert_sound
from tests.files.workbooks import (
    COSTS,
    edited,
    everything,
    files_here,
    load,
    paper,
    paper_csv,
    parts,
    put,
    resaved,
)
from tests.libreoffice import convert, needs_libreoffice
from xlplan.examples import EXAMPLES


def test_from_nothing_to_a_solved_workbook(xlplan):
    assert xlplan("new", "plan.xlsx", "--example", "paper").exit_code == 0
    before = Path("plan.xlsx").read_bytes()
    result = xlplan("solve", "plan.xlsx")
    assert (result.exit_code, result.stderr) == (0, "")
    assert result.stdout == "plan.xlsx: optimal, total cost 331. Saved in plan.solved.xlsx\n"
    assert Path("plan.xlsx").read_bytes() == before
    solved = Path("plan.solved.xlsx").read_bytes()
    assert_sound(solved)
    assert_nothing_lost(before, solved)
    assert load(solved).active.title == "Summary"


def test_json_is_a_line_for_the_problem_and_nothing_else(xlplan):
    put("a.xlsx")
    [record] = xlplan("solve", "a.xlsx", "--json").records
    expected = {"file": "a.xlsx", "item": None, "status": "optimal", "total_cost": 331, "lower_bound": 331}
    assert record.items() >= (expected | {"warnings": [], "message": None}).items()
    assert sum(record["remanufacture"]) + sum(record["purchase"]) == 58


@needs_libreoffice
@pytest.mark.sweep
def test_in_place_twice_and_after_a_save_by_libreoffice(xlplan):
    path = put("a.xlsx", paper(everything))
    solved = []
    for _ in range(2):
        assert xlplan("solve", "a.xlsx", "--in-place", "--json").records[0]["total_cost"] == 331
        assert_sound(path.read_bytes())
        assert_nothing_lost(paper(everything), path.read_bytes())
        solved.append(parts(path.read_bytes()))
    assert solved[0] == solved[1]
    assert list(files_here()) == ["a.xlsx"]
    [saved] = convert([path], "saved")
    tabs = load(saved.read_bytes(), read_only=True).sheetnames
    assert xlplan("solve", str(saved), "--in-place", "--json").records[0]["total_cost"] == 331
    assert_sound(saved.read_bytes())
    assert load(saved.read_bytes(), read_only=True).sheetnames == tabs


def test_a_formula_that_gives_zero_is_still_believed_after_we_ask_for_a_recalculation(xlplan):
    workbook = paper(lambda book: book.worksheets()[0].write_formula("C3", "=B3-4", None, 0))
    as_excel_saves = b'calcId="191029"'
    path = put(
        "a.xlsx", edited(workbook, "xl/workbook.xml", b'calcId="124519" fullCalcOnLoad="1"', as_excel_saves)
    )
    put("costs.xlsx", paper(costs=COSTS | {"Unit price": 3}))
    for flags in (("--costs", "costs.xlsx"), (), ()):
        [record] = xlplan("solve", "a.xlsx", "--in-place", "--json", *flags).records
        assert record["status"] == "optimal"
    assert record["total_cost"] == 331 and b"fullCalcOnLoad" in parts(path.read_bytes())["xl/workbook.xml"]


@pytest.mark.parametrize("example", EXAMPLES)
@pytest.mark.sweep
def test_every_example_gives_a_sound_workbook(xlplan, example):
    xlplan("new", "a.xlsx", "--example", example)
    assert xlplan("solve", "a.xlsx", "--jobs", "1").exit_code == 0
    assert_sound(Path("a.solved.xlsx").read_bytes())


def test_a_summary_with_two_charts_is_sound(xlplan):
    put("a.xlsx", paper(demand=(1, 2, 3, 4)))  # the used stock dwarfs the lots
    xlplan("solve", "a.xlsx")
    assert_sound(Path("a.solved.xlsx").read_bytes())


@pytest.mark.parametrize("date_1904", [False, True])
def test_dates_are_the_same_days_in_either_system(xlplan, date_1904):
    days = [datetime.datetime(2026, 3, day) for day in (2, 9, 16, 23)]

    def date_the_periods(book):
        book.worksheets()[0].write_column("A2", days, book.add_format({"num_format": "yyyy-mm-dd"}))

    put("a.xlsx", paper(date_the_periods, date_1904=date_1904))
    xlplan("solve", "a.xlsx")
    column = load(Path("a.solved.xlsx").read_bytes())["Schedule"]["A"]
    assert [cell.value for cell in column if cell.is_date and cell.value] == days


def test_a_macro_workbook_keeps_its_macro_and_button(xlplan):
    assert xlplan("new", "plan.xlsm", "--example", "paper").exit_code == 0
    assert xlplan("solve", "plan.xlsm").exit_code == 0
    before, solved = Path("plan.xlsm").read_bytes(), Path("plan.solved.xlsm").read_bytes()
    assert {"xl/vbaProject.bin", "xl/drawings/vmlDrawing1.vml"} <= parts(before).keys()
    assert_sound(solved)
    assert_nothing_lost(before, solved)


@pytest.mark.parametrize("flags", [(), ("--in-place",)])
def test_a_csv_file_gives_a_workbook_beside_it(xlplan, flags):
    put("a.csv", paper_csv())
    assert xlplan("solve", "a.csv", "--json", *flags).records[0]["total_cost"] == 331
    assert Path("a.csv").read_bytes() == paper_csv()
    assert_sound(Path("a.solved.xlsx").read_bytes())
    assert load(Path("a.solved.xlsx").read_bytes()).active.title == "Summary"


def test_costs_from_another_file_which_is_not_itself_solved(xlplan):
    put("in/a.csv", b"Period,Demand,Returns\n1,17,58\n2,4,0\n3,10,0\n4,27,0\n")
    put("in/costs.csv", "\n".join(["Parameter,Value", *(f"{k},{v}" for k, v in COSTS.items())]).encode())
    assert [
        each["total_cost"] for each in xlplan("solve", "in", "--costs", "in/costs.csv", "--json").records
    ] == [331]


@pytest.mark.parametrize("flags", [(), ("--in-place",), ("--out", "results")])
def test_bad_input_lists_every_fault_and_changes_no_file(xlplan, flags):
    put("a.xlsx", paper(demand=(17, -4, "many", 27)))
    before = files_here()
    result = xlplan("solve", "a.xlsx", *flags)
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Periods!B3" in result.stderr and "Periods!B4" in result.stderr
    [record] = xlplan("solve", "a.xlsx", "--json", *flags).records
    assert record["status"] == "error" and "Periods!B4" in record["message"]
    assert files_here() == before and not Path("results").exists()


def test_no_feasible_plan_is_still_reported_in_a_workbook(xlplan):
    put("a.xlsx", paper(costs=COSTS | {"Purchase capacity": 1, "Remanufacturing capacity": 1}))
    result = xlplan("solve", "a.xlsx", "--json")
    assert (result.exit_code, result.records[0]["status"]) == (1, "infeasible")
    assert "Summary" in load(Path("a.solved.xlsx").read_bytes()).sheetnames
    assert "no feasible plan" in xlplan("solve", "a.xlsx").stdout


def test_a_bad_item_does_not_stop_the_others(xlplan):
    header, *rows = paper_csv().splitlines()
    bad = [b"B," + row.replace(b",17,", b",-17,") for row in rows]
    put("a.csv", b"\n".join([b"Item," + header, *(b"007," + row for row in rows), *bad]))
    result = xlplan("solve", "a.csv", "--json")
    assert [(each["item"], each["status"]) for each in result.records] == [("007", "optimal"), ("B", "error")]
    assert result.exit_code == 1
    assert_sound(Path("a.solved.xlsx").read_bytes())
    assert "2 items (1 optimal, 1 error)" in xlplan("solve", "a.csv").stdout


def test_a_fault_of_our_own_is_an_error_and_no_traceback(xlplan, monkeypatch):
    put("a.xlsx")
    monkeypatch.setattr("xlplan.files.convert.build_report", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in xlplan("solve", "a.xlsx", "--json").records[0]["message"]


@pytest.mark.parametrize(
    "call",
    [
        "solve",
        "solve missing.xlsx",
        "solve a.xlsx --out b --in-place",
        "solve a.xlsx --out a.xlsx",
        "solve a.xlsx --jobs 0",
        "solve a.xlsx --time-limit 0",
        "solve a.xlsx --time-limit nan",
        "solve a.xlsx --costs missing.csv",
        "new b.csv",
        "new b.xlsx --periods 0",
        "new b.xlsx --periods 100000000",
        "new b.xlsx --example missing",
    ],
)
def test_a_wrong_call_is_status_2(xlplan, call):
    put("a.xlsx")
    result = xlplan(*call.split())
    assert (result.exit_code, result.stdout, list(files_here())) == (2, "", ["a.xlsx"])


def test_new_never_overwrites(xlplan):
    put("a.xlsx", b"mine")
    result = xlplan("new", "a.xlsx")
    assert (result.exit_code, files_here()) == (1, {"a.xlsx": b"mine"})
    assert "already there" in result.stderr


@pytest.mark.parametrize("content", [paper(), b"my notes"], ids=["workbook", "text"])
def test_a_file_that_we_did_not_make_is_never_overwritten(xlplan, content):
    put("a.xlsx")
    put("a.solved.xlsx", content)
    before = files_here()
    result = xlplan("solve", "a.xlsx")
    assert (result.exit_code, files_here()) == (1, before)
    assert "xlplan did not make it" in result.stderr


def test_an_untouched_result_is_replaced_and_an_edited_one_is_kept(xlplan):
    put("a.xlsx")
    xlplan("solve", "a.xlsx")
    put("a.xlsx", paper(demand=(1, 2, 3, 4)))
    xlplan("solve", "a.xlsx")
    assert sorted(files_here()) == ["a.solved.xlsx", "a.xlsx"]

    solved = Path("a.solved.xlsx")
    for kept, also_solved in (("a.solved.kept.xlsx", False), ("a.solved.kept-2.xlsx", True)):
        put(solved, resaved(solved.read_bytes(), lambda book: book.create_sheet("Mine")))
        if also_solved:
            assert xlplan("solve", "a.solved.xlsx", "--in-place").exit_code == 0
        mine = solved.read_bytes()
        result = xlplan("solve", "a.xlsx")
        assert (result.exit_code, Path(kept).read_bytes()) == (0, mine)
        assert f"kept as {kept}" in result.stdout
        assert "Mine" not in load(solved.read_bytes()).sheetnames


def test_another_inputs_result_is_kept(xlplan):
    put("a.xlsx")
    put("a.csv", paper_csv())
    xlplan("solve", "a.xlsx")
    assert "came from a.xlsx, so it was kept" in xlplan("solve", "a.csv").stdout


def test_as_a_module_it_solves_without_the_slow_imports(tmp_path):
    put(tmp_path / "a.xlsx")
    command = [sys.executable, "-X", "importtime", "-m", "xlplan", "solve", tmp_path / "a.xlsx"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "total cost 331" in result.stdout and "xlsxwriter" in imported
    slow = {"pandas", "xlwings", "tqdm", "distributed", "multiprocessing", "importlib.metadata", "ssl"}
    assert not imported & slow


def test_version(xlplan):
    assert xlplan("--version").stdout == f"xlplan {version('xlplan')}\n"


@pytest.mark.parametrize("command", ["setup", "doctor"])
@pytest.mark.parametrize("well", [True, False])
def test_setup_and_doctor_give_their_verdict_as_the_status(xlplan, monkeypatch, command, well):
    monkeypatch.setattr(f"xlplan.excel.{command}.run_{command}", lambda say: say("Checked") or well)
    result = xlplan(command)
    assert (result.exit_code, result.stdout) == (0 if well else 1, "Checked\n")
