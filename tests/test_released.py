"""What earlier releases gave, and every later one must give: results, flags, JSON and workbooks."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

import xlplan
from tests.test_project import contents
from xlplan.cli import main
from xlplan.files.convert import Job, convert

RELEASED = Path(__file__).parent / "released"
# Written by the first release's own `solve`, and never remade.
RESULTS = [json.loads(line) for line in (RELEASED / "results-1.jsonl").read_text().splitlines()]
INPUT_SHEETS = {"Periods", "Costs", "Items", "Suppliers", "Price breaks", "Open orders", "What if", "Guide"}


def as_json(value):
    return json.loads(json.dumps(value))


@pytest.mark.parametrize("released", RESULTS, ids=range(len(RESULTS)))
def test_solve_gives_what_it_gave(released):
    result = xlplan.solve(xlplan.Problem(**released["problem"]))
    assert {name: as_json(getattr(result, name)) for name in released["result"]} == released["result"]
    for name, table in released["tables"].items():
        frame = getattr(result, name)
        if frame is not None:
            frame = json.loads(frame.to_json(orient="split", index=False, double_precision=12))
        assert frame == table


def test_every_released_flag_works_and_the_json_line_is_the_same(tmp_path, monkeypatch):
    def run(line):
        result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    monkeypatch.chdir(tmp_path)
    run("new a.xlsx --example paper --periods 6")
    run("new costs.xlsx --example paper")
    line = (
        '{"file": "a.xlsx", "item": null, "status": "optimal", "total_cost": 331, "lower_bound": 331, '
        '"remanufacture": [21, 0, 0, 0], "purchase": [0, 0, 10, 27], "warnings": [], "message": null}\n'
    )
    assert run("solve a.xlsx --json --out out --time-limit 9 --jobs 1 --costs costs.xlsx --recursive") == line
    assert Path("out/a.solved.xlsx").exists()
    assert run("solve a.xlsx --in-place") == "a.xlsx: optimal, total cost 331. Saved in a.xlsx\n"
    assert "Up to date" in run("solve a.xlsx --in-place --skip-current")


@pytest.mark.parametrize(
    ("name", "costs"),
    [
        ("format-1.xlsx", [25096.8, 13453, 5312.8]),
        ("format-2.xlsx", [37746.6, 18114.5]),
        ("format-3.xlsx", [6455, 1296]),
    ],
)
def test_a_released_workbook_is_solved_again_on_the_same_sheets(name, costs):
    released = (RELEASED / name).read_bytes()
    conversion = convert(Job(name, released))
    assert [record["total_cost"] for record in conversion.records] == costs
    said = {warning for record in conversion.records for warning in record["warnings"]}
    assert [each for each in said if "firm purchase that names no supplier" not in each] == []  # a new doubt
    before, after = contents(released), contents(conversion.workbook)
    assert [sheet for sheet in after if sheet in before] == list(before)
    assert [sheet for sheet in after if "(xlplan" in sheet] == []  # each result sheet was known for ours
    assert all(after[sheet] == before[sheet] for sheet in INPUT_SHEETS & set(before))
