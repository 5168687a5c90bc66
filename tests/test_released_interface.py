"""A program written against a released name, argument, flag or JSON key keeps working."""

import dataclasses
import inspect
import json
import pickle
from pathlib import Path

import pytest

import xlplan
from tests import cases, doors

# Written by the release of format version 2, and never remade.
RELEASED = json.loads((Path(__file__).parent / "released" / "interface-2.json").read_text())
WORDING = ("warnings", "doubts", "message")  # may change, but not go; only a doubt may be new


def assert_holds(new, old):
    """`new` may have more keys than `old`."""
    if not isinstance(old, dict):
        assert json.loads(json.dumps(new)) == pytest.approx(old)
        return
    for key, value in old.items():
        if key == "warnings" and not value:
            assert list(new[key]) == list(new.get("doubts", ()))
        elif key in WORDING:
            assert bool(new[key]) == bool(value), key
        else:
            assert_holds(new[key], value)


def test_the_names_and_their_arguments():
    assert {"Problem", "ProblemError", "Result", "solve", "solve_workbook"} <= set(xlplan.__all__)
    assert issubclass(xlplan.ProblemError, ValueError)
    inspect.signature(xlplan.solve).bind(problem=None, time_limit=1)
    inspect.signature(xlplan.solve_workbook).bind(source=None, out=None, time_limit=1)
    assert inspect.signature(xlplan.solve).parameters["time_limit"].default == 60
    parameters = inspect.signature(xlplan.Problem).parameters
    for name, default in RELEASED["arguments"].items():
        assert name == "demand" or parameters[name].default == default


def test_a_problem_is_a_value():
    problem = xlplan.Problem(**cases.PAPER, suppliers={"North": {"price": 3}})
    assert (problem.demand, problem.price, problem.suppliers["North"]["price"]) == ((17, 4, 10, 27), 2, 3)
    assert {problem, problem.replace(), pickle.loads(pickle.dumps(problem))} == {problem}
    assert problem.replace(price=4) == dataclasses.replace(problem, price=4) != problem
    with pytest.raises(AttributeError):
        problem.price = 4
    with pytest.raises(xlplan.ProblemError, match=r"demand\[1\] is -4"):
        problem.replace(demand=[17, -4, 10, 27])


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_the_commands_and_their_flags(command):
    words = doors.run(command, "--help").stdout.replace(",", " ").split()
    assert "Usage:" in words and set(RELEASED["flags"][command]) <= set(words)
    if command == "new":
        assert {f"{name}:" for name in RELEASED["examples"]} <= set(words)


@pytest.mark.parametrize("name", RELEASED["workbooks"])
def test_the_json_lines_the_exit_status_and_the_results(name, tmp_path):
    released = RELEASED["workbooks"][name]
    path = doors.save(tmp_path / "a.xlsx", released["sheets"])
    done, results = doors.run("solve", path, "--json", "--jobs", 1), xlplan.solve_workbook(path)
    assert done.exit_code == released["exit"]
    for line, old in zip(done.stdout.splitlines(), released["lines"], strict=True):
        assert_holds(json.loads(line), old)
        result, shown = results[old["item"]], {key: old[key] for key in old if key != "item"}
        assert_holds({key: getattr(result, key) for key in (*shown, "doubts")}, shown)
        assert isinstance(result, xlplan.Result) and isinstance(result.method, str) and result.seconds >= 0
        for table, columns in released["columns"][old["item"]].items():
            frame = getattr(result, table)
            assert frame is None if columns is None else list(frame.columns)[: len(columns)] == columns


def test_strict_fails_a_doubt_and_a_wrong_call_exits_with_2(tmp_path):
    path = doors.save(tmp_path / "a.xlsx", RELEASED["workbooks"]["doubt"]["sheets"])
    assert doors.run("solve", path, "--strict").exit_code == 1
    assert doors.run("solve", path, "--strict", "--read", "Fudge factor=ignore").exit_code == 0
    assert doors.run("solve", path, "--in-place", "--out", tmp_path).exit_code == 2
