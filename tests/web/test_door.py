"""The page's Python, called as its worker calls it but without a browser."""

import datetime
import gc
import io
import json
from itertools import count
from types import SimpleNamespace

import openpyxl
import pytest
import xlsxwriter

from tests.web.workbooks import PAPER_COSTS, PAPER_PERIODS, PAPER_VERDICT, csv, export, records, workbook
from xlplan.examples import EXAMPLES
from xlplan.files.convert import Job, convert
from xlplan.files.read import read_file
from xlplan.files.template import make_template
from xlplan.web import advice, grid
from xlplan.web.sheet_view import cell_text

DEMAND, COSTS = csv("demand.csv", PAPER_PERIODS), csv("costs.csv", PAPER_COSTS.items())
_IDS = count()


@pytest.fixture(scope="module")
def ask():
    thresholds = gc.get_threshold()
    from xlplan.web import door  # which tunes the collector for the browser

    gc.unfreeze()
    gc.set_threshold(*thresholds)

    def ask(call, *files, **request):
        """Each file is a name, a content, and perhaps a dict with its role, template or edits."""
        usual = {"role": "demand", "template": None, "edits": {}}
        described = [
            usual | {"name": name, "size": len(content)} | dict(*more) for name, content, *more in files
        ]
        buffers = [SimpleNamespace(to_bytes=lambda content=file[1]: content) for file in files]
        request = {"id": next(_IDS), "isQuick": False, "answers": [], "files": described} | request
        answer, solved = door.call(call, json.dumps(request), buffers, lambda text: None)
        return json.loads(answer) | {"workbook": solved} if call == "details" else json.loads(answer)

    return ask


def table_of(blocks):
    table = next(block for block in blocks if block["kind"] == "table")
    return [
        dict(zip((column["header"] for column in table["columns"]), row, strict=False))
        for row in table["rows"]
    ]


def test_the_view_has_all_orders_and_the_stocks(ask):
    view = ask("solve", workbook("a.xlsx"))
    assert (view["tone"], view["verdict"]) == ("good", PAPER_VERDICT)
    orders = [(row["When"], row["Action"], row["Quantity"], row["Cost"]) for row in table_of(view["orders"])]
    assert orders == [("1", "Remanufacture", "21", "98"), ("3", "Buy", "10", "30"), ("4", "Buy", "27", "47")]
    stocks = {series["name"]: series["values"] for series in view["plan"]["items"][0]["charts"][1]["series"]}
    assert stocks == {"Finished stock": [4, 0, 0, 0], "Used stock": [37, 37, 37, 37]}


def test_each_row_of_the_tables_leads_to_its_own_sequence(ask):
    periods = [("Period", "Demand", "Returns"), (1, 17, 20), (2, 4, 9), (3, 10, 30), (4, 27, 0), (5, 8, 3)]
    [item] = ask("details", workbook("a.xlsx", periods))["working"]["items"]
    first, second = item["tables"]
    for row, at in zip(table_of([first]), first["sequences"], strict=True):
        sequence = item["sequences"][at]
        lots = [
            f"{name}{lot[0]} = {lot[part]:g}"
            for lot in sequence["lots"]
            for part, name in ((1, "x"), (2, "z"))
        ]
        stocks = [f"I{t} = {stock:g}" for t, stock in enumerate(sequence["stocks"], sequence["u"] + 1)]
        assert {*lots, *stocks} <= {*row["Sequence"].split(", ")}
    for row, at in zip(table_of([second]), second["sequences"], strict=True):
        assert (row["u"], row["v"]) == (str(item["sequences"][at]["u"]), str(item["sequences"][at]["v"]))


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (("cut.xlsx", workbook("")[1][:2000]), "damaged"),
        (("empty.csv", b""), "The file is empty."),
        (("plan.xlsx", make_template()), "Not solved."),
        (workbook("wrong.xlsx", [*PAPER_PERIODS[:2], (2, "four", 0)]), '"place": "Periods!B3"'),
        ((*workbook("a.xlsx"), {"role": "costs"}), "Choose Demand"),
    ],
    ids=["damaged", "empty", "blank", "a word", "no demand"],
)
def test_bad_files_get_plain_messages_and_no_workbook(ask, file, words):
    view = ask("solve", file)
    assert (view["tone"], view["isSolved"]) == ("bad", False)
    assert words in json.dumps(view) and "A fault in xlplan" not in json.dumps(view)
    assert ask("details", file)["workbook"] is None


def test_a_time_limit_that_is_no_number_is_named(ask):
    assert '"Seconds for each item"' in ask("solve", workbook("a.xlsx"), timeLimit="soon")["verdict"]


def test_a_history_is_forecast(ask):
    history = workbook("a.xlsx", [("Period", "Demand"), *((t, 20 + t % 3) for t in range(1, 21))])
    assert len(ask("solve", history, forecast="4", isQuick=True)["plan"]["labels"]) == 4
    assert '"Periods to forecast"' in ask("solve", history, forecast="4.5")["verdict"]


def test_the_details_of_a_quick_solve_bring_their_own_view(ask):
    file = workbook("a.xlsx")
    ask("solve", file, id="whole")
    assert ask("details", file, id="whole")["view"] is None
    ask("solve", file, id="quick", isQuick=True)
    assert ask("details", file, id="quick")["view"]["verdict"] == PAPER_VERDICT


def entries(view):
    return [entry for table in view["reading"]["tables"] for entry in table["entries"]]


def confirmed(view, **changes):
    """What the page sends when the user presses Confirm. `changes` go by the last word of an entry."""
    guesses = [entry for entry in entries(view) if entry["standing"] == "guessed"]
    return [
        [each["key"], each["choice"], "guessed", changes.get(each["words"].split()[-1], "")]
        for each in guesses
    ]


@pytest.fixture(scope="module")
def answers(ask):
    view = ask("solve", export(), (*COSTS, {"role": "costs"}))
    return [confirmed(view, Billed="keep", back="Returns", Cancelled="ignore")]


@pytest.fixture(scope="module")
def last_week(ask, answers):
    return "export.solved.xlsx", ask("details", export(), (*COSTS, {"role": "costs"}), answers=answers)[
        "workbook"
    ]


def test_answers_outlast_an_edit_but_confirm_no_new_guess(ask, answers):
    def after(text):
        edited = (*export(), {"edits": {"export.csv": [(8, 3, text)]}})
        return ask("solve", edited, (*COSTS, {"role": "costs"}), answers=answers)

    assert after("Open")["tone"] == "good" and after("Open")["verdict"] != PAPER_VERDICT
    assert [each["words"] for each in entries(after("Parked")) if each["standing"] == "guessed"] == [
        "Status: Parked"
    ]


def test_a_download_keeps_its_answers_when_it_is_edited(ask, last_week):
    view = ask("solve", (*last_week, {"edits": {"Periods": [(8, 2, "91")]}}))  # a line that was cancelled
    assert (view["tone"], view["verdict"]) == ("good", PAPER_VERDICT)


def test_last_weeks_result_brings_its_answers_and_gives_the_changes(ask, last_week):
    files = export("new.csv", [("2027-01-25", 30, "Open")]), (*COSTS, {"role": "costs"})
    details = ask("details", *files, (*last_week, {"role": "previous"}))
    assert details["view"]["tone"] == "good"
    [changes] = (sheet for sheet in details["sheets"] if sheet["name"] == "Changes")
    assert "57" in json.dumps(table_of(changes["blocks"]))


OPEN_ORDERS = csv("open orders.csv", [("Item", "Due", "Quantity"), ("Pump", "2027-01-18", 10)])
UNNAMED = csv("report 7.csv", [("Item", "Due", "Quantity"), ("Pump", "2027-01-18", 10)])


@pytest.mark.parametrize(
    ("files", "plans"),
    [
        ([COSTS, OPEN_ORDERS, "solved", export()], [{3: "demand", 0: "costs", 1: "more", 2: "previous"}]),
        ([UNNAMED, export(), COSTS], [{1: "demand", 0: "more", 2: "costs"}]),
        ([OPEN_ORDERS, "solved"], [{1: "demand", 0: "more"}]),
        (
            [workbook("a.xlsx"), workbook("b.xlsx"), COSTS],
            [{0: "demand", 2: "costs"}, {1: "demand", 2: "costs"}],
        ),
        ([workbook("a.xlsx"), ("cut.xlsx", b"PK")], [{0: "demand", 1: "more"}]),
    ],
    ids=["a Monday", "a vague name", "no new demand", "two plans", "a bad file is not dropped"],
)
def test_files_that_are_dropped_together_get_their_roles(ask, last_week, files, plans):
    given = [last_week if file == "solved" else file for file in files]
    assert list(map(dict, ask("sort", *given, kept=0))) == plans


def test_a_later_export_that_is_added_takes_the_place_of_the_earlier(ask):
    assert ask("sort", export(), COSTS, export("next.csv"), kept=2) == [[[2, "demand"], [1, "costs"]]]


def test_last_weeks_result_is_said_to_bring_no_costs(ask, last_week):
    assert "not its costs" in json.dumps(
        ask("solve", export(), (*last_week, {"role": "previous"}))["messages"]
    )


def test_newer_open_orders_never_count_beside_their_copy_in_a_download(ask, answers):
    files = export(), (*COSTS, {"role": "costs"}), (*OPEN_ORDERS, {"role": "more"})
    solved = "export.solved.xlsx", ask("details", *files, answers=answers)["workbook"]
    newer = (*csv(OPEN_ORDERS[0], [("Item", "Due", "Quantity"), ("Pump", "2027-01-18", 3)]), {"role": "more"})
    view = ask("solve", solved, newer)
    assert not view["isSolved"]
    [offer] = (part for row in view["messages"]["rows"] for part in row["parts"] if isinstance(part, dict))
    view = ask("solve", solved, newer, answers=[[[offer["key"], "", "known", offer["choice"]]]])
    series = {each["name"]: each["values"] for each in view["plan"]["items"][0]["charts"][0]["series"]}
    assert series["Under way"] == [0, 0, 3, 0]


def test_advice_for_the_command_line_becomes_an_answer_to_press(ask):
    file = csv("a.csv", [("Period", "Demand"), (1, '"1,200"'), (2, 30)]), (*COSTS, {"role": "costs"})
    view = ask("solve", *file)
    assert "--" not in json.dumps(view)
    assert advice.parts('Say --read "A=B: x=keep" or --read "Qty=Demand", or use --period.') == [
        *("Say ", {"key": "A=B: x", "choice": "keep"}, " or ", {"key": "Qty", "choice": "Demand"}),
        ", or use Period length under Options.",
    ]
    answered = ask("solve", *file, answers=[[["Decimal mark", "", "known", "point"]]])
    assert answered["plan"]["figures"][1]["value"] == "1,230"


def test_no_tab_quotes_the_command_line(ask):
    details = ask("details", export(), (*COSTS, {"role": "costs"}))
    assert details["view"]["tone"] == "caution"
    assert "--" not in json.dumps([details["view"], details["sheets"]])


def test_under_uncertainty_the_stock_has_a_band(ask):
    view = ask(
        "solve", workbook("a.xlsx", costs=PAPER_COSTS | {"Demand error": 0.3, "Fill rate": 0.9}), isQuick=True
    )
    band, expected = view["plan"]["items"][0]["charts"][1]["series"][:2]
    assert band["kind"] == "band"
    assert band["lows"][-1] < expected["values"][-1] < band["values"][-1]


def with_formats():
    """What a cell means here is in its format."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        periods, costs = book.add_worksheet("Periods"), book.add_worksheet("Costs")
        periods.write_row(0, 0, ("Item", *PAPER_PERIODS[0]))
        for t, demand, returns in PAPER_PERIODS[1:]:
            periods.write(t, 0, 7, book.add_format({"num_format": "000"}))
            periods.write(t, 1, datetime.date(2027, t, 1), book.add_format({"num_format": "mmm yy"}))
            periods.write_row(t, 2, (demand, returns))
        for row, pair in enumerate([("Parameter", "Value"), *(PAPER_COSTS | {"Unit price": 2.125}).items()]):
            costs.write_row(row, 0, pair)
        costs.write(8, 1, 24, book.add_format({"num_format": '0 "per year"'}))
        costs.write(9, 0, "Remanufacturing yield")
        costs.write(9, 1, 0.875, book.add_format({"num_format": "0.0%"}))
    return "formats.xlsx", content.getvalue(), None


@pytest.mark.parametrize("name", ["formats", *EXAMPLES])
def test_typing_each_cell_again_as_the_grid_shows_it_changes_nothing(name):
    file = with_formats() if name == "formats" else (f"{name}.xlsx", make_template(example=name), name)
    edits = {
        sheet["name"]: [
            (row, column, text)
            for row, texts in enumerate(sheet["rows"])
            for column, text in enumerate(texts)
            if text
        ]
        for sheet in grid.describe(*file)
    }
    before = read_file(file[1], file[0])[0]
    for typed, inputs_only in (({}, False), (edits, True)):
        after = read_file(*grid.edited(*file, typed, inputs_only=inputs_only))[0]
        assert [(item.name, item.problem) for item in after.items] == [
            (item.name, item.problem) for item in before.items
        ]
        assert after.doubts == before.doubts


def test_an_edit_has_no_meaning_from_the_format_that_the_cell_had():
    file = with_formats()
    [item] = read_file(*grid.edited(*file, {"Costs": [(8, 1, "3")]}, inputs_only=False))[0].items
    assert item.problem.finished_holding == 3


def test_what_is_typed_stays_text_and_an_ambiguous_number_is_not_guessed(ask):
    typed = {"Periods": [(4, 0, "=1+1"), (5, 0, "007"), (6, 0, "c"), (7, 0, "d")]}
    solved = ask("details", ("paper.xlsx", b"", {"template": "paper", "edits": typed}))["workbook"]
    periods = openpyxl.load_workbook(io.BytesIO(solved))["Periods"]
    assert [(periods[at].value, periods[at].data_type) for at in ("A5", "A6")] == [
        ("=1+1", "s"),
        ("007", "s"),
    ]
    view = ask("solve", ("paper.xlsx", b"", {"template": "paper", "edits": {"Periods": [(4, 1, "1.200")]}}))
    assert view["tone"] != "good" and "Periods!B5" in json.dumps(view)


def test_a_typed_code_keeps_its_zeros_but_a_typed_amount_is_a_number(ask):
    rows = [
        ("Item", "Period", "Demand"),
        ("1.10", "1", "2.50"),
        ("1.1", "1", "3"),
        ("007", "1", "4"),
        ("7", "1", "5"),
    ]
    costs = {6: "20", 7: "2.50", 11: "1"}
    edits = {
        "Periods": [(row, 0, "") for row in range(8, 16)]
        + [(row, column, text) for row, texts in enumerate(rows, 3) for column, text in enumerate(texts)],
        "Costs": [*((row, 1, text) for row, text in costs.items()), (13, 0, "Safety stock"), (13, 1, "5")],
    }
    details = ask("details", ("plan.xlsx", b"", {"template": "", "edits": edits}))
    assert details["view"]["tone"] == "good"
    assert [record["item"] for record in records(details["workbook"])] == ["1.10", "1.1", "007", "7"]
    book = openpyxl.load_workbook(io.BytesIO(details["workbook"]))
    assert (book["Periods"]["C5"].value, book["Costs"]["B8"].value) == (2.5, 2.5)


def test_the_costs_in_a_file_of_their_own_can_be_edited_too(ask):
    costs = (*COSTS, {"role": "costs", "edits": {"costs.csv": [(2, 1, "0")]}})
    assert [sheet["name"] for sheet in ask("cells", DEMAND, costs)["sheets"]] == ["demand.csv", "costs.csv"]
    expected = convert(Job(*workbook("a.xlsx", costs=PAPER_COSTS | {"Purchase setup cost": 0}))).records
    assert records(ask("details", DEMAND, costs)["workbook"])[0]["total_cost"] == expected[0]["total_cost"]


def test_a_file_with_too_many_cells_for_the_grid_says_so(ask, monkeypatch):
    monkeypatch.setattr(grid, "MOST_CELLS", 10)
    cells = ask("cells", workbook("large.xlsx"))
    assert cells["sheets"] == [] and "too many to edit here" in cells["note"]


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (1234.5, "#,##0.00", "1,234.50"),
        (0, '#,##0;-#,##0;"–"', "–"),
        (-0.004, "#,##0.00", "0.00"),
        (0.125, "0.0%", "12.5%"),
        (3, "+#,##0;-#,##0", "+3"),
        (2027, "0", "2027"),
        (datetime.date(2027, 1, 4), "d mmm yyyy", "2027-01-04"),
    ],
)
def test_a_cell_is_shown_as_its_format_says(value, number_format, text):
    assert cell_text(value, number_format) == text
