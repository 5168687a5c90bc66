"""A workbook with forecast errors, from the command line to its sheets."""

import openpyxl
import pandas as pd
import pytest

import xlplan
from tests import doors
from tests.manual import table_in

ITEM = {
    "demand": [90, 110, 100, 120, 80, 100, 110, 90],
    "demand_error": 0.3,
    "fill_rate": 0.95,
    "purchase_setup": 200,
    "price": 10,
    "finished_holding": 1,
    "lead_time": 1,
    "opening_finished": 130,
}
REPAIRED = {
    "returns": [50] * 8,
    "reman_setup": 60,
    "reman_unit_cost": 4,
    "used_holding": 0.3,
    "reman_lead_time": 1,
}
CERTAIN = ITEM | {"demand_error": None, "fill_rate": None}
GREEN, AMBER, RED = "E3F3EB", "FFDF9E", "FBE3E1"


class Solved:
    def __init__(self, folder, items, costs=(), **more_sheets):
        path = doors.save(folder / "plan.xlsx", doors.sheets_of(items, costs) | more_sheets)
        self.lines = {line["item"]: line for line in doors.solve(path)}
        self.sheets = doors.result_sheets(path)
        self.summary = openpyxl.load_workbook(path.with_suffix(".solved.xlsx"), data_only=True)["Summary"]
        self.banner, self.colour = self.summary["A2"].value, self.summary["A2"].fill.fgColor.rgb[2:]
        self.figures = {row[0]: row[1:4] for row in self.sheets["Summary"]}

    def text(self, sheet):
        return " ".join(str(value) for row in self.sheets[sheet] for value in row if value is not None)


@pytest.fixture(scope="module")
def one(tmp_path_factory):
    questions = [
        ["Parameter", "Value 1", "Value 2"],
        ["Fill rate", "90%", "99%"],
        ["Demand error", 0, 0.5],
        ["Purchase capacity", 80],
    ]
    return Solved(tmp_path_factory.mktemp("one"), {"Pump": ITEM}, **{"What if": questions})


def test_the_json_line_and_the_summary_give_the_same_estimate(one):
    line = one.lines["Pump"]
    assert (line["status"], line["lower_bound"]) == ("estimated", None)
    assert line["risk"].keys() == {"expected_cost", "fill_rate", "chance_short"}
    assert one.banner.startswith("Estimated: this plan should meet 95") and one.colour == GREEN
    assert "optimal" not in one.text("Summary").lower()
    assert one.figures["Fill rate to expect"][0] == line["risk"]["fill_rate"]
    assert one.figures["Expected cost"][0] == pytest.approx(line["risk"]["expected_cost"])
    assert one.figures["One point less fill rate"][1] < 0 < one.figures["One point more fill rate"][1]
    assert one.figures["Saving"][0] == one.figures["Textbook safety stock"][1] > 0
    assert "Lot-for-lot" not in one.figures


def test_the_band_is_on_the_risk_sheet_and_in_a_chart(one):
    rows = doors.table(one.sheets["Risk"], "Expected stock")
    assert [row["Chance of a shortage"] for row in rows] == one.lines["Pump"]["risk"]["chance_short"]
    assert all(row["Low"] < row["Expected stock"] < row["High"] for row in rows)
    assert rows[0]["Expected stock"] == rows[0]["If the forecast comes true"] == 40
    sources = [
        each.val.numRef.f for chart in one.summary._charts for part in chart._charts for each in part.series
    ]
    assert sum(source.startswith("Risk!") for source in sources) == 4


def test_only_later_lines_are_provisional_and_the_schedule_has_no_complaint(one):
    lines = doors.table(one.sheets["Orders"], "To do")
    assert {(line["To do"], line["Why"].startswith("Provisional")) for line in lines} == {
        ("now", False),
        ("later", True),
    }
    assert {row["Check"] for row in doors.table(one.sheets["Schedule"], "Check")[:-1]} == {"ok"}


def test_the_papers_tables_say_that_they_prove_nothing(one):
    assert all("they prove nothing" in one.text(sheet) for sheet in ("d_uv", "DP steps"))


def test_what_if_takes_the_new_figures(one):
    rows = [row for row in one.sheets["What if results"] if isinstance(row[0], int | float)]
    changes, fill_rates, statuses = ([row[at] for row in rows] for at in (2, 6, 7))
    assert [change > 0 for change in changes] == [False, True, False, True, False]
    assert fill_rates[:2] == pytest.approx([0.9, 0.99], abs=0.004) and fill_rates[2] is None
    assert statuses == ["estimated", "estimated", "optimal", "estimated", "below the fill rate"]


def test_each_item_of_a_catalogue_has_its_own_standing(tmp_path):
    items = {
        "Fine": ITEM,
        "Certain": CERTAIN,
        "Tight": ITEM | {"purchase_capacity": 95},
        "Late": ITEM | {"opening_finished": 20},
        "Idle": CERTAIN | {"fill_rate": 0.9},
    }
    solved = Solved(tmp_path, items)
    rows = doors.table(solved.sheets["Item results"], "Status")
    assert [row["Status"] for row in rows] == [
        "estimated",
        "optimal",
        "below the fill rate",
        "short",
        "optimal",
        None,
    ]
    assert solved.colour == RED
    assert solved.lines["Fine"]["warnings"] == [] and "risk" not in solved.lines["Certain"]
    assert "The Fill rate is not used" in solved.lines["Idle"]["warnings"][0]
    assert rows[-1]["Expected cost"] == pytest.approx(solved.figures["Expected cost"][0])
    first = doors.table(solved.sheets["Orders"], "To do")[0]
    assert (first["To do"], first["Item"], first["Short by"]) == ("short", "Late", 70)


@pytest.mark.parametrize("changes", [{"purchase_capacity": 95}, {"lead_time": 8, "opening_finished": 900}])
def test_the_banner_is_not_green_when_the_promise_is_not_kept_or_an_order_may_be_missing(tmp_path, changes):
    assert Solved(tmp_path, {"Pump": ITEM | changes}).colour == AMBER


def test_linked_items_are_planned_together_on_implied_stocks_and_say_so(tmp_path):
    items = {"Pump": ITEM | REPAIRED | {"fill_rate": 0.98}, "Valve": CERTAIN | REPAIRED}
    solved = Solved(tmp_path, items, [["Shared capacity", 110]])
    pump, valve = solved.lines.values()
    assert pump["status"] == valve["status"] == "estimated" and pump["shared"]["lower_bound"] is None
    assert max(pump["shared"]["load"]) <= 110
    assert pump["risk"]["fill_rate"] == pytest.approx(0.98, abs=0.005)
    assert solved.text("Summary").count("on the safety stocks that their forecast errors imply") == 1
    rows = doors.table(solved.sheets["Risk"], "Implied safety stock")
    assert all(row["If the forecast comes true"] >= row["Implied safety stock"] > 0 for row in rows[1:])


def test_implied_stocks_that_do_not_fit_the_bench_give_way(tmp_path):
    item = (
        ITEM
        | REPAIRED
        | {"returns": [200] * 8, "purchase_capacity": 0, "fill_rate": 0.999, "demand": [100] * 8}
    )
    solved = Solved(tmp_path, {"Pump": item, "Valve": item}, [["Shared capacity", 200]])
    for line in solved.lines.values():
        assert line["status"] == "estimated" and max(line["shared"]["load"]) <= 200
        assert "raise the Shared capacity" in line["message"]
    assert solved.colour == AMBER


def test_the_manuals_lesson():
    header, *rows = table_in("tutorial.md", "Period")
    costs = [row[:2] for page in ("tutorial.md", "uncertainty.md") for row in table_in(page, "Parameter")[1:]]
    sheets = {"Periods": pd.DataFrame(rows, columns=header), "Costs": pd.Series(dict(costs))}
    result = xlplan.solve_workbook(sheets)[None]
    assert (result.status, result.warnings) == ("estimated", ())
    assert 0.95 <= result.risk.fill_rate < 0.96


def test_the_console_says_once_that_a_fill_rate_is_out_of_reach(tmp_path):
    path = doors.save(tmp_path / "plan.xlsx", doors.sheets_of({"Pump": ITEM | {"purchase_capacity": 95}}))
    assert doors.run("solve", path, "--jobs", 1).output.count("out of reach") == 1
