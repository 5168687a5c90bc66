"""The sheets in the form of the paper's tables and figures."""

import io

import pytest
from PIL import Image, ImageColor

from tests import cases
from tests.cases import PAPER
from tests.report.reading import table_of, text_of
from tests.solving import reading_of, report_of, result_of
from xlplan.report.build import build_report
from xlplan.report.paper.canvas import Canvas
from xlplan.sheets import theme


def test_the_two_tables_have_the_papers_form():
    report = report_of(PAPER | {"demand": [17, 0, 10, 27]})
    assert report["d_uv"].rows[2][:3] == ["v", "u", "d_uv"]
    assert report["d_uv"].rows[4:6] == [[2, 0, "-", "-", "-"], [2, 1, 0, "x2 = 0, z2 = 0, I2 = 0", "0"]]
    last = "(-, -, -, 0):(-, -, -, 27)"
    assert report["DP steps"].rows[3] == [3, 4, last, "74+0=74", 74, 74, last, "★"]


def test_a_student_can_make_up_each_d_uv_and_the_constant():
    report = report_of(PAPER)
    rows = {(row["u"], row["v"]): row["Made of"] for row in table_of(report["d_uv"], "v")}
    # z4 = 27 at the discount price of 1, and a used holding cost of 1 for the last period.
    assert rows[3, 4] == "setups 20 + units 27 + used holding 27"
    assert rows[0, 2].endswith("finished holding 4")  # I1 = 4, at 2 less 1
    assert "41+37+27+0" in text_of(report["DP steps"])


@pytest.mark.parametrize("returns", [[58, 0, 0, 0], [10, 8, 3, 12]])
def test_the_table_says_which_sequences_count(returns):
    note = report_of(PAPER | {"returns": returns})["d_uv"].rows[1][0]
    assert "exactly the discount quantity" in note and "at most one" in note


def test_f_u_is_the_least_total_and_the_note_gets_from_f_0_to_the_cost():
    sheet = report_of(PAPER)["DP steps"]
    assert {(row["u"], row["f_u"]) for row in table_of(sheet, "u")} == {(3, 74), (2, 124), (1, 160), (0, 226)}
    assert "226+105=331" in text_of(sheet) and "model (P')" in text_of(sheet)


@pytest.mark.parametrize("seed", range(40))
def test_every_f_v_is_derived_by_a_row_above(seed):
    case = cases.plain(seed, most_periods=10)
    f = {}
    for row in table_of(report_of(case)["DP steps"], "u"):
        start, end = (row.get("Stocks (i, j; k, l)") or "(; )")[1:-1].split("; ")
        if row["Total"] != "-":
            f_v = float(row["d_uv + f_v"].split("=")[0].rpartition("+")[2])
            assert f_v == pytest.approx(0 if row["v"] == len(case["demand"]) else f[row["v"], end], abs=1e-4)
            assert bool(row["Attains f_u"]) == (row["Total"] == pytest.approx(row["f_u"], rel=1e-10))
            assert row["Total"] >= row["f_u"] - 1e-6
        if row["Attains f_u"]:
            f[row["u"], start] = row["Total"]


def test_past_twelve_periods_only_lots_are_listed():
    rows = table_of(report_of(cases.weekly(1, 13))["DP steps"], "u")
    assert all(" = 0" not in row["Plan from u on (x):(z)"] and row["Stocks (i, j; k, l)"] for row in rows)


def test_a_very_long_plan_is_cut_short_in_a_cell():
    case = {"demand": [1] * 125, "purchase_setup": 0, "price": 1, "finished_holding": 1}
    assert report_of(case)["DP steps"].rows[-1][6].endswith("z120 = 1, and lots in 5 more periods")


@pytest.mark.parametrize("rule", cases.SHOP_RULES)
def test_the_sequences_state_the_plans_own_stocks_and_cost(rule):
    for seed in range(6):
        case = cases.with_shop_rules(seed, only=[rule])
        [outcome] = result = result_of(case)
        if outcome.plan is None or outcome.working.constant is not None or len(outcome.working.steps) > 6:
            continue
        sheets = {sheet.role: sheet for sheet in build_report(reading_of(case), result)}
        own = {(step.u, step.v) for step in outcome.working.steps if step.in_plan}
        rows = [row for row in table_of(sheets["d_uv"], "v") if (row["u"], row["v"]) in own]
        terms = [term.split(" = ") for row in rows for term in row["Sequence"].split(", ")]
        stocks = [float(value) for name, value in terms if name.startswith("I")]
        assert stocks == pytest.approx(outcome.plan.finished_stock, abs=1e-4)
        assert sum(row["d_uv"] for row in rows) == pytest.approx(outcome.total_cost)
        assert table_of(sheets["DP steps"], "u")[-1]["u"] == 0
        return
    pytest.fail("No seed gave a plan to look at.")


@pytest.fixture
def drawn(monkeypatch):
    """The Network sheet of the paper's example, and for each figure what was drawn on it."""
    figures = {}

    def record(name):
        draw = getattr(Canvas, name)

        def recording(canvas, *arguments, **options):
            figures.setdefault(canvas, {}).setdefault(name, []).append((*arguments, *options.values()))
            draw(canvas, *arguments, **options)

        monkeypatch.setattr(Canvas, name, recording)

    for name in ("arrow", "label", "node"):
        record(name)
    return report_of(PAPER, network=(0, 3))["Network"], list(figures.values())


def colour_near(picture, point, colour):
    """Whether the picture has that colour within a few pixels of a point on the sheet."""
    image = Image.open(io.BytesIO(picture.png)).convert("RGB")
    x, y = (round(place * image.width / picture.width) for place in point)
    around = image.crop((x - 14, y - 14, x + 14, y + 14))
    return ImageColor.getrgb(colour) in {each for _, each in around.getcolors(28 * 28)}


def test_figure_3_has_table_1s_costs_and_the_optimal_path(drawn):
    _, [figure, _] = drawn
    assert sorted(int(text) for _, text, _ in figure["label"]) == [
        40,
        50,
        74,
        86,
        86,
        102,
        152,
        158,
        184,
        294,
    ]
    assert sorted(text for _, text, chosen in figure["label"] if chosen) == ["102", "50", "74"]
    assert [text for _, text, _, chosen in figure["node"] if chosen] == ["0", "2", "3", "4"]
    xs = {round(x): int(text) for (x, _), text, _, _ in figure["node"]}
    assert sorted(xs[round(points[0][0])] for points, chosen in figure["arrow"] if chosen) == [0, 2, 3]


def test_figure_2_has_the_arcs_of_its_table(drawn):
    sheet, [_, figure] = drawn
    arcs = table_of(sheet, "Period")
    assert [(arc["To (X, Z)"], arc["Arc cost"]) for arc in arcs if arc["Best path"]] == [
        ("(31, 0)", 142),
        ("(31, 0)", 10),
        ("(31, 0)", 0),
    ]
    assert sorted(int(text) for _, text, _ in figure["label"] if text != "0") == sorted(
        arc["Arc cost"] for arc in arcs if arc["Arc cost"]
    )
    assert [text for _, text, _, chosen in figure["node"] if chosen] == ["(0, 0)", *["(31, 0)"] * 3, "End"]


def test_both_pictures_show_what_was_drawn(drawn):
    sheet, figures = drawn
    for picture, figure in zip(sheet.pictures, figures, strict=True):
        for place, _, _, chosen in figure["node"]:
            assert colour_near(picture, place, theme.GREEN if chosen else theme.PALE_BLUE)
            assert colour_near(picture, place, theme.WHITE if chosen else theme.NAVY), "a node has no text"
        for points, chosen in figure["arrow"]:
            assert colour_near(picture, points[-1], theme.GREEN if chosen else theme.CHART_GREY)
        for places, _, chosen in figure["label"]:
            assert not chosen or colour_near(picture, places[0], theme.GOOD.color)


def test_a_long_plans_figure_3_is_its_optimal_path_alone():
    case = {"demand": [5] * 9, "purchase_setup": 14, "price": 0, "finished_holding": 1}
    sheet = report_of(case)["Network"]
    assert "shows only that path" in text_of(sheet)
    assert colour_near(sheet.pictures[0], (25, 38), theme.GREEN)
