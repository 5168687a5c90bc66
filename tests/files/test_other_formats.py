"""An .xls, .xlsb or .ods file must tell the reader all that the same workbook does as .xlsx."""

import datetime
import random
import re
import struct
import sys
from pathlib import Path

import pytest

from tests.files import xlsb
from tests.files.soundness import assert_sound
from tests.files.workbooks import COSTS, load, paper, paper_csv, put, zipped
from tests.libreoffice import convert, needs_libreoffice
from xlplan.files.convert import Job
from xlplan.files.convert import convert as solve
from xlplan.files.formats import open_workbook
from xlplan.inputs.cells import Concealed, ErrorCell, Padded, Percent, Uncalculated, format_words
from xlplan.inputs.reading import InputError

PAPER_XLSB = xlsb.xlsb(
    {
        "Periods": [["Period", "Demand", "Returns"], [1, 17, 58], [2, 4, 0], [3, 10, 0], [4, 27, 0]],
        "Costs": [["Parameter", "Value"], *map(list, COSTS.items())],
    }
)
DRESSED_XLSB = xlsb.xlsb(
    {"Mine": [["a", (0.2, xlsb.PERCENT), (3, xlsb.PER_YEAR)], [xlsb.NOT_AVAILABLE, (4, xlsb.STRUCK), 5]]},
    hidden_rows=[1],
    hidden_columns=[2],
)


def dress(book):
    sheet = book.add_worksheet("내 것")
    codes = [
        "0%",
        '0.0%" p.a."',
        '0.00" per year"',
        "[$€-407] #,##0.00;[Red]-[$€-407] #,##0.00",
        "000",
        '0"%"',
    ]
    for column, code in enumerate(codes):
        sheet.write_column(1, column + 1, [7, 7, 8], book.add_format({"num_format": code}))
    sheet.write("A6", datetime.date(2027, 1, 4), book.add_format({"num_format": "d mmm yy"}))
    sheet.write_row("B6", ["text", 2.5, True])
    sheet.write_row("B7", [1, "gone"], book.add_format({"font_strikeout": True}))
    for column, (formula, value) in enumerate([("=1/0", "#DIV/0!"), ("=NA()", "#N/A"), ("=1+1", 2)]):
        sheet.write_formula(7, column, formula, None, value)
    sheet.set_row(2, None, None, {"hidden": True})
    sheet.set_column("C:D", None, None, {"hidden": True})
    hidden = book.add_worksheet("Hidden")
    hidden.write("A1", "note")
    hidden.hide()


def told(content, name):
    """All that the reader can learn about a file."""
    book = open_workbook(content, name, "Periods")
    return {
        sheet: (
            book.is_hidden(sheet),
            book.concealed(sheet),
            {
                (number, column): (
                    cell,
                    isinstance(cell, Percent),
                    isinstance(cell, Padded),
                    format_words(cell),
                )
                for number, cells in book.rows(sheet)
                for column, cell in enumerate(cells)
                if cell is not None
            },
        )
        for sheet in book.sheet_names()
    }


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """By name: a dressed and a solved workbook, each as LibreOffice saves it in two formats."""
    folder = tmp_path_factory.mktemp("formats")
    solved = solve(Job("plan.xlsx", paper())).workbook
    sources = [put(folder / "dressed.xlsx", paper(dress)), put(folder / "solved.xlsx", solved)]
    return {
        path.name: path.read_bytes() for kind in ("xls", "ods") for path in convert(sources, folder, kind)
    }


@needs_libreoffice
@pytest.mark.parametrize("name", ["dressed.xls", "dressed.ods"])
def test_formats_errors_and_hidden_cells_are_seen(saved, name):
    assert told(saved[name], name) == told(paper(dress), "dressed.xlsx")
    assert open_workbook(saved[name], name, "").doubts == ()


def test_formats_errors_and_hidden_cells_are_seen_in_xlsb():
    _, concealed, cells = told(DRESSED_XLSB, "a.xlsb")["Mine"]
    assert concealed == Concealed({1}, {2}, {(1, 1)})
    assert (cells[1, 1], cells[1, 2]) == ((0.2, True, False, ""), (3, False, False, "per year"))
    assert cells[2, 0][0] == ErrorCell("#N/A")
    copy = load(open_workbook(DRESSED_XLSB, "a.xlsb", "").content)["Mine"]
    assert copy.row_dimensions[2].hidden and copy.column_dimensions["C"].hidden and copy["B2"].font.strike


@needs_libreoffice
def test_libreoffice_reads_the_xlsb_file_as_we_do(tmp_path):
    [path] = convert([put(tmp_path / "a.xlsb", DRESSED_XLSB)], tmp_path / "saved")
    assert told(path.read_bytes(), path.name) == told(DRESSED_XLSB, "a.xlsb")


@needs_libreoffice
@pytest.mark.parametrize("name", ["solved.xls", "solved.ods"])
def test_earlier_results_are_replaced_and_not_copied(saved, name):
    again = solve(Job(name, saved[name]))
    assert again.records[0]["total_cost"] == 331
    assert_sound(again.workbook)
    assert load(again.workbook).sheetnames == load(solve(Job("plan.xlsx", paper())).workbook).sheetnames
    assert load(again.workbook).active.title == "Summary"


def ods(rows):
    sheet = b'<office:spreadsheet><table:table table:name="Mine">%b</table:table></office:spreadsheet>' % rows
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": sheet})


def test_a_formula_without_a_value_in_an_ods_file_is_not_blank():
    content = ods(b'<table:table-row><table:table-cell table:formula="of:=20+7"/></table:table-row>')
    assert isinstance(told(content, "a.ods")["Mine"][2][1, 0][0], Uncalculated)


@needs_libreoffice
def test_formulas_that_all_hold_zero_are_doubted(saved):
    content = bytearray(saved["dressed.xls"])
    for formula in re.finditer(
        rb"\x06\x00[\x16-\x40]\x00[\x05\x07]\x00[\x00-\x03]\x00..", saved["dressed.xls"], re.DOTALL
    ):
        content[formula.end() : formula.end() + 8] = struct.pack("<d", 0)
    [doubt] = open_workbook(bytes(content), "a.xls", "").doubts
    assert doubt.sheet == "내 것" and "never been calculated" in doubt.message


def test_a_far_cell_is_refused_before_room_is_made_for_it():
    far = (
        b'<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
        b'<table:table-row><table:table-cell table:number-columns-repeated="9000"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    with pytest.raises(InputError, match="too far for this format"):
        told(ods(far), "a.ods")


def test_repeated_text_is_counted_before_it_is_repeated():
    rows = (
        b'<table:table-row table:number-rows-repeated="20000">'
        b'<table:table-cell table:number-columns-repeated="10" office:value-type="string">'
        b'<text:p>a<text:s text:c="30000"/></text:p></table:table-cell></table:table-row>'
    )
    with pytest.raises(InputError, match="With its repeats, the text of the workbook is over 400 MB"):
        told(ods(rows), "a.ods")


@pytest.mark.parametrize(
    ("attributes", "inside", "value"),
    [
        ("", '<text:p>a<text:s text:c="2"/><text:span>b</text:span>c</text:p><text:p>d</text:p>', "a  bc\nd"),
        ("", "<office:annotation><text:p>a note</text:p></office:annotation><text:p>a</text:p>", "a"),
        ('office:value-type="currency" office:value="2.5"', "<text:p>2,50 kr</text:p>", 2.5),
        ('office:value-type="boolean" office:boolean-value="false"', "", False),
        (
            'office:value-type="date" office:date-value="2027-01-04T08:30:00"',
            "",
            datetime.datetime(2027, 1, 4, 8, 30),
        ),
    ],
)
def test_the_values_of_an_ods_file_need_no_library(monkeypatch, attributes, inside, value):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    row = f"<table:table-row><table:table-cell {attributes}>{inside}</table:table-cell></table:table-row>"
    assert told(ods(row.encode()), "a.ods")["Mine"][2][1, 0][0] == value


@needs_libreoffice
@pytest.mark.parametrize("name", ["dressed.xls", "dressed.ods"])
def test_a_damaged_file_never_gives_a_traceback(saved, name):
    chance, refused = random.Random(1), 0
    for _ in range(60):
        content = bytearray(saved[name])
        place = chance.randrange(len(content))
        content[place : chance.choice([place + 2, place + 2, len(content)])] = chance.randbytes(2)
        try:
            told(bytes(content), name)
        except InputError:
            refused += 1
    assert refused > 10


def test_in_a_folder_each_format_gets_a_result_of_its_own(xlplan):
    put("in/a.xlsx")
    put("in/a.xlsb", PAPER_XLSB)
    put("in/a.xls", paper_csv())  # as some systems export
    records = xlplan("solve", "in", "--json", "--jobs", "1").records
    assert [record["total_cost"] for record in records] == [331] * 3
    results = {"a.solved.xlsx", "a.xls.solved.xlsx", "a.xlsb.solved.xlsx"}
    assert {path.name for path in Path("in").glob("*.solved.*")} == results
    everything = map(str, Path("in").iterdir())
    assert len(xlplan("solve", *everything, "--json", "--jobs", "1").records) == 3


def test_solving_in_place_never_replaces_a_file_with_a_copy_of_its_values(xlplan):
    paths = [put("a.xlsb", PAPER_XLSB), put("b.xlsx", PAPER_XLSB)]
    solved, misnamed = xlplan("solve", "a.xlsb", "b.xlsx", "--in-place", "--json", "--jobs", "1").records
    assert solved["total_cost"] == 331 and Path("a.solved.xlsx").exists()
    assert "End its name in .xlsb" in misnamed["message"]
    assert [path.read_bytes() for path in paths] == [PAPER_XLSB] * 2


@pytest.mark.parametrize(
    ("platform", "advice"), [("linux", "pip install"), ("emscripten", "was built without")]
)
def test_without_calamine_the_message_says_what_to_do(monkeypatch, platform, advice):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    monkeypatch.setattr("xlplan.files.other_formats.workbook.sys", type("sys", (), {"platform": platform}))
    with pytest.raises(InputError, match=f"{advice}.*Save As"):
        open_workbook(PAPER_XLSB, "a.xlsb", "")
