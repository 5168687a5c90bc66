"""Confirming is one step, and lasts: on What was read, with --accept, and then with --previous."""

import datetime
import io
import json

import openpyxl
import pytest
from click.testing import CliRunner

import xlplan
from tests.inputs.books import xlsx
from xlplan.cli import main
from xlplan.files.convert import Job, convert
from xlplan.files.read import read_file
from xlplan.inputs.reading import InputError, ReadOptions

COSTS = [
    ["Parameter", "Value"],
    ["Purchase setup cost", 100],
    ["Unit price", 5],
    ["Finished holding cost", 1],
]
COSTS_CSV = "\n".join(",".join(map(str, row)) for row in COSTS).encode(), "costs.csv"


def export(monday=4, last_state="Cancelled"):
    def day(days):
        return datetime.date(2027, 1, monday) + datetime.timedelta(days)

    return [
        ["Order no", "Customer part", "Need", "Menge offen", "Status", "Margin"],
        [7001, "A", day(0), 10, "Open", 1.5],
        [7002, "B", day(2), 20, "Open", 2.5],
        [7003, "A", day(8), 30, "Open", 3.5],
        [7004, "B", day(17), 40, "Open", 4.5],
        [7005, "A", day(15), 500, last_state, 5.5],
    ]


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def workbook(rows, name="Export"):
    return xlsx({name: rows, "Costs": COSTS})


def solved(content, name="plan.xlsx", costs=None, **options):
    done = convert(Job(name, content, costs, options=ReadOptions(**options)), keep_details=True)
    assert done.workbook, done.records
    return done.reading, done.workbook


def demands(reading):
    return {item.name: list(item.problem.demand) for item in reading.items}


def guesses(reading):
    return [entry.key for entry in reading.map if entry.standing == "guessed"]


def filled_in(content, confirm_all=False, **by_words):
    book = openpyxl.load_workbook(io.BytesIO(content))
    for row in book["What was read"].iter_rows():
        if row[0].value == "Confirm all guesses" and confirm_all:
            row[1].value = "yes"
        if row[0].value in by_words:
            row[3].value = by_words[row[0].value]
    book.save(saved := io.BytesIO())
    return saved.getvalue()


RIGHT = {"A": [10, 30, 0], "B": [20, 0, 40]}


def test_the_first_solve_guesses_and_puts_the_riskiest_first():
    reading, _ = solved(workbook(export()))
    assert demands(reading) == RIGHT
    assert guesses(reading)[0] == "Export!Status: Cancelled"
    assert "83% of the quantity, left out" in str(reading.doubts[0])
    assert set(guesses(reading)) == {
        *("Export!Status: Cancelled", "Export!Status: Open", "Export!Menge offen", "Export!Customer part"),
        *("Export!Need", "Export!Margin", "Period length"),
    }


def test_one_cell_confirms_all_and_the_answers_are_kept():
    content = filled_in(solved(workbook(export()))[1], confirm_all=True)
    for _ in range(2):
        reading, content = solved(content)
        assert (demands(reading), reading.doubts) == (RIGHT, ())


def test_a_row_of_the_form_corrects_a_guess():
    content = solved(workbook(export()))[1]
    reading, _ = solved(filled_in(content, True, **{"Status: Cancelled": "keep", "Period length": "month"}))
    assert (demands(reading), reading.doubts) == ({"A": [540], "B": [60]}, ())


def test_another_column_as_the_demand_is_not_added_to_the_guessed_one():
    reading, _ = solved(filled_in(solved(workbook(export()))[1], True, Margin="Demand"))
    assert demands(reading)["A"] == [1.5, 3.5, 0]
    assert guesses(reading) == ["Export!Menge offen"]


def test_the_form_has_a_list_for_each_guess():
    sheet = openpyxl.load_workbook(io.BytesIO(solved(workbook(export()))[1]))["What was read"]
    lists = sheet.data_validations.dataValidation
    for row in sheet.iter_rows():
        if row[4].value == "guessed":
            (own,) = (each for each in lists if row[3].coordinate in each.sqref)
            assert own.formula1.strip('"').split(",")[0] == row[2].value


@pytest.mark.parametrize("is_csv", [False, True])
def test_what_was_accepted_holds_for_later_exports(is_csv):
    def solve(rows, sheet, **options):
        if is_csv:
            return solved(as_csv(rows), f"{sheet}.csv", COSTS_CSV, **options)
        return solved(workbook(rows, sheet), **options)

    reading, first = solve(export(), "Export 4 Jan", accept=True)
    assert (demands(reading), reading.doubts) == (RIGHT, ())
    assert not solved(first)[0].doubts  # a solved workbook is its own previous

    reading, second = solve(export(11, "Open"), "Export 11 Jan", previous=(first, "first.xlsx"))
    assert (demands(reading)["A"], guesses(reading)) == ([10, 30, 500], [])
    reading, _ = solve(export(18), "Export 18 Jan", previous=(second, "second.xlsx"))
    assert (demands(reading), guesses(reading)) == (RIGHT, [])  # a state that was absent for a week

    reading, _ = solve(export(11, "Billed"), "Export 11 Jan", previous=(first, "first.xlsx"))
    assert [key.partition("!")[2] for key in guesses(reading)] == ["Status: Billed"]


def test_an_only_from_last_time_does_not_speak_for_a_new_state():
    reading, first = solved(workbook(export()), labels=(("Status: Open", "only"),), accept=True)
    assert not guesses(solved(workbook(export(11)), previous=(first, "first.xlsx"))[0])
    reading, _ = solved(workbook(export(11, "Partly shipped")), previous=(first, "first.xlsx"))
    assert guesses(reading) == ["Export!Status: Partly shipped"]


def test_a_previous_workbook_must_be_a_solved_one():
    with pytest.raises(InputError, match=r"old\.xlsx: This is no solved workbook"):
        read_file(
            workbook(export()), "plan.xlsx", None, ReadOptions(previous=(workbook(export()), "old.xlsx"))
        )


FURTHER = (
    (b"Item,Bin,Quantity\nA,North,4\nA,South,3\nB,North,5", "stock_2027-01-04.csv"),
    (b"Item,Due date,Quantity\nA,2026-12-20,6\nB,2027-01-12,7", "open POs.csv"),
)


@pytest.mark.parametrize("is_csv", [False, True])
def test_further_files_are_read_and_missed(is_csv):
    source = (as_csv(export()), "a.csv", COSTS_CSV) if is_csv else (workbook(export()), "a.xlsx", None)
    reading, first = solved(*source, accept=True, more_files=FURTHER)
    problems = [item.problem for item in reading.items]
    assert [(each.opening_finished, each.receipts) for each in problems] == [(7, (6, 0, 0)), (5, (0, 7, 0))]

    renamed = ((FURTHER[0][0], "stock_2027-01-11.csv"), FURTHER[1])
    again, _ = solved(*source, previous=(first, "first.xlsx"), more_files=renamed)
    assert ([item.problem for item in again.items], again.doubts) == (problems, ())
    again, _ = solved(*source, previous=(first, "first.xlsx"), more_files=FURTHER[:1])
    assert guesses(again) == ["Further file: open POs"]
    alone, _ = solved(first)
    if is_csv:  # the new workbook holds them
        assert ([item.problem for item in alone.items], alone.doubts) == (problems, ())
    else:
        assert len(guesses(alone)) == 2


def test_a_further_file_that_gives_nothing_is_doubted_until_it_is_explained():
    back = (b"Item,Date,Quantity\nA,2027-01-05,6", "export2.csv")
    reading, _ = solved(workbook(export()), more_files=(back,))
    assert "Nothing was read from export2.csv" in str(reading.doubts[0])
    reading, _ = solved(workbook(export()), more_files=(back,), labels=(("export2", "Scheduled receipts"),))
    assert reading.items[0].problem.receipts == (6, 0, 0)


def test_read_shows_the_map_and_needs_no_costs(tmp_path):
    (path := tmp_path / "lines.csv").write_bytes(as_csv(export()))
    shown = CliRunner().invoke(main, ["read", str(path)])
    assert (shown.exit_code, list(tmp_path.iterdir())) == (0, [path])
    assert "lines.csv: 2 items and 3 weeks" in shown.output
    assert ["All", "items", "100", "0"] in [line.split() for line in shown.output.splitlines()]
    assert CliRunner().invoke(main, ["read", str(path), "--strict"]).exit_code == 1

    shown = CliRunner().invoke(main, ["read", str(path), "--json", "--accept", "--period", "month"])
    first, _ = map(json.loads, shown.output.splitlines())
    assert [first[key] for key in ("item", "demand", "returns", "doubts")] == ["A", [40], [0], []]
    assert len(first["periods"]) == 1


def test_solve_workbook_takes_the_same_answers(tmp_path):
    source, costs, out = tmp_path / "lines.csv", tmp_path / "costs.csv", tmp_path / "out.xlsx"
    source.write_bytes(as_csv(export())), costs.write_bytes(COSTS_CSV[0])
    assert xlplan.solve_workbook(source, costs=costs)["A"].doubts
    first = xlplan.solve_workbook(source, costs=costs, read={"Cancelled": "keep"}, accept=True, out=out)["A"]
    again = xlplan.solve_workbook(source, costs=costs, previous=out)["A"]
    assert (sum(first.purchase), again.purchase, again.doubts) == (540, first.purchase, ())


@pytest.mark.parametrize(("file", "name"), [(0, "blocked stock.csv"), (1, "closed purchase orders.csv")])
def test_a_further_file_whose_name_has_a_reservation_is_doubted(file, name):
    reading, _ = solved(workbook(export()), more_files=((FURTHER[file][0], name),))
    assert f"Name: {name.removesuffix('.csv')}" in guesses(reading)


@pytest.mark.parametrize(
    ("comment", "is_doubted"), [("Jo: cancelled by phone", True), ("Jo: checked", False)]
)
def test_a_cells_comment_may_cast_doubt(comment, is_doubted):
    book = openpyxl.load_workbook(io.BytesIO(workbook(export())))
    book["Export"]["D2"].comment = openpyxl.comments.Comment(comment, "Jo")
    book.save(content := io.BytesIO())
    assert (f"Comment: {comment}" in guesses(read_file(content.getvalue(), "a.xlsx")[0])) == is_doubted
