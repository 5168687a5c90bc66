"""Workbooks and CSV files as other programs write them."""

import datetime
import io
import re

import openpyxl
import pytest
import xlsxwriter

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    costs,
    edited,
    labelled,
    paper,
    said,
    turned,
    with_column,
    xlsx,
)
from tests.inputs.test_items import BREAKS, NO_DISCOUNT, TIERS, many
from tests.libreoffice import convert, needs_libreoffice
from xlplan.files.convert import Job
from xlplan.files.convert import convert as solve
from xlplan.files.read import read_file
from xlplan.files.template import make_template
from xlplan.inputs.cells import Padded, Percent
from xlplan.inputs.reading import InputError

SHEET = "worksheets/sheet1.xml"


def problem_in(content, name="plan.xlsx", costs=None):
    (item,) = read_file(content, name, costs)[0].items
    return item.problem


def refusal_of(content, name="plan.xlsx", costs=None):
    with pytest.raises(InputError) as caught:
        read_file(content, name, costs)
    return str(caught.value)


def as_csv(rows, separator=",", encoding="utf-8"):
    lines = (separator.join("" if cell is None else str(cell) for cell in row) for row in rows)
    return "\r\n".join(lines).encode(encoding)


def prefixed(xml):
    return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")


def formatted_to_the_end(xml):
    rows = b"".join(b'<row r="%d" s="0"><c r="B%d" s="0"/></row>' % (n, n) for n in range(6, 2**20 + 1))
    return xml.replace(b"</sheetData>", rows + b"</sheetData>")


RICH = b'<si><r><t>De</t></r><r><rPr><b/></rPr><t>mand_x000D_</t></r><rPh sb="0" eb="1"><t>x</t></rPh></si>'
WRITTEN_OTHERWISE = {
    "wrong dimension": (SHEET, lambda xml: xml.replace(b'ref="A1:C5"', b'ref="A1:B2"')),
    "no addresses": (SHEET, lambda xml: re.sub(rb' r="\w+"', b"", xml)),
    "prefixed sheet": (SHEET, prefixed),
    "prefixed text": ("sharedStrings.xml", prefixed),
    "indented": (SHEET, lambda xml: xml.replace(b"><", b">\n  <")),
    "utf-16": ("sharedStrings.xml", lambda xml: xml.decode().replace("UTF-8", "UTF-16").encode("utf-16")),
    "comment": ("sharedStrings.xml", lambda xml: xml.replace(b"<si>", b"<!-- <si> --><si>", 1)),
    "rich text": ("sharedStrings.xml", lambda xml: xml.replace(b"<si><t>Demand</t></si>", RICH)),
    "inline text": (SHEET, lambda xml: xml.replace(b't="s"><v>1</v>', b't="inlineStr"><is><t>D</t></is>')),
    "stored formula": (SHEET, lambda xml: xml.replace(b"<v>17</v>", b"<f>10+7</f><v>17</v>")),
    "formatted to the end": (SHEET, formatted_to_the_end),
}


@pytest.mark.parametrize("form", WRITTEN_OTHERWISE)
def test_xml_as_other_programs_write_it(form):
    assert problem_in(edited(xlsx(paper()), *WRITTEN_OTHERWISE[form])) == PAPER


@pytest.mark.parametrize("length", [10, 30_000])
def test_labels_are_found_behind_the_text_of_a_large_sheet(length):
    ledger = [[f"{n} <&> " + "가" * length] for n in range(200_000 // length)]
    assert problem_in(xlsx({"Ledger": ledger, **paper()})) == PAPER


def test_number_formats_show_codes_dates_and_percentages():
    days = [datetime.datetime(2027, 1, day) for day in (4, 11, 18, 25)]
    sheets = paper(Periods=many(Padded("007"), labels=days), What_if=[["Unit price", Percent(0.9)]])
    for date_1904 in (False, True):
        reading, _ = read_file(xlsx(sheets, date_1904=date_1904), "plan.xlsx")
        assert (reading.items[0].name, reading.items[0].problem.periods) == ("007", tuple(days))
        assert (reading.what_ifs[0].values, reading.what_ifs[0].in_percent) == ((90,), True)


@pytest.mark.parametrize(
    "code", ['0 "days"', "#,##0.00 [$zł-415]", "0.00E+00", "[Red]0", "General", "#,##0 Ds", '0"%"']
)
def test_a_number_format_with_words_is_no_date(code):
    book = openpyxl.load_workbook(io.BytesIO(xlsx(paper())))
    book["Periods"]["B2"].number_format = code
    book.save(content := io.BytesIO())
    assert problem_in(content.getvalue()) == PAPER


def test_a_formula_without_a_stored_value_is_named():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(paper())))
    book["Periods"]["B5"] = "=B4+17"
    book.save(content := io.BytesIO())
    assert refusal_of(content.getvalue()).startswith("Periods!B5: Demand is a formula with no stored value")


def with_formula(*value):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        for name, rows in paper().items():
            page = book.add_worksheet(name)
            for at, row in enumerate(rows):
                page.write_row(at, 0, row)
        book.get_worksheet_by_name("Periods").write_formula("B2", "=10+7", None, *value)
    return content.getvalue()


def test_a_zero_that_stands_in_for_a_formulas_value_is_not_believed():
    assert refusal_of(with_formula()).startswith("Periods!B2: Demand is a formula with no stored value")
    calculated = edited(with_formula(), "workbook.xml", lambda xml: xml.replace(b"124519", b"191029"))
    assert problem_in(calculated).demand[0] == 0


def test_a_formula_is_not_zero_because_its_neighbour_was_calculated():
    content = edited(with_formula(), SHEET, lambda xml: xml.replace(b"<v>4</v>", b"<f>2+2</f><v>4</v>", 1))
    assert refusal_of(content).startswith("Periods!B2: Demand is a formula with no stored value")


def test_a_sheet_of_the_users_is_no_result_because_it_has_a_column_check():
    rows = with_column("Check", *["ok"] * 4)
    assert problem_in(xlsx({"Schedule": [["Our plan"], *rows], "Costs": COSTS})) == PAPER


def test_an_error_cell_is_named():
    assert refusal_of(with_formula("#N/A")).startswith("Periods!B2: Demand shows the error #N/A")


@pytest.mark.parametrize("example", ["paper", "workshop", "bench"])
@pytest.mark.sweep
def test_our_results_and_copies_of_them_are_not_input(example):
    content = make_template(example=example)
    solved = solve(Job("plan.xlsx", content)).workbook
    book = openpyxl.load_workbook(io.BytesIO(solved), data_only=True)
    for sheet in book.worksheets:
        if sheet.defined_names:
            book.copy_worksheet(sheet).title = f"Old {sheet.title}"
    book["Periods"].title, book["Costs"].title = "Input", "More input"
    assert "Old Schedule" in book.sheetnames
    book.save(copied := io.BytesIO())
    first = read_file(content, "plan.xlsx")[0]
    assert read_file(solved, "plan.xlsx")[0] == first
    again = read_file(copied.getvalue(), "plan.xlsx")[0]
    assert (again.items, again.what_ifs, said(again)) == (first.items, first.what_ifs, [])


@pytest.mark.parametrize(
    ("encoding", "header", "labels"),
    [
        ("cp949", "기간", ["1월", "2월", "3월", "4월"]),
        ("cp1252", "Période", ["janv.", "févr.", "mars", "avr."]),
        ("cp1251", "Неделя", ["Весна", "Лето", "Осень", "Зима"]),
        ("cp932", "Period", ["はる", "なつ", "あき", "冬"]),
        ("gbk", "Period", ["春季", "夏季", "秋季", "冬季"]),
        ("utf-8", "Period", ["№ a", "㎡", "½ b", "👩‍🔧"]),
        ("utf-8", "Period", ["=1+1", "+a", "-b", "@c"]),
    ],
)
def test_labels_of_a_csv_file_come_through_as_text(encoding, header, labels):
    content = as_csv([*labelled(*labels, header=header), [], *COSTS], ";", encoding)
    reading, workbook = read_file(content, "plan.csv")
    assert reading.items[0].problem == PAPER.replace(periods=labels)
    assert bool(reading.warnings) is (encoding not in ("utf-8", "cp949"))
    cells = openpyxl.load_workbook(io.BytesIO(workbook))["Periods"]["A2:A5"]
    assert [(cell.value, cell.data_type) for (cell,) in cells] == [(label, "s") for label in labels]


def test_the_separator_may_be_declared():
    assert problem_in(b"sep=:\n" + as_csv([*PERIODS, [], *COSTS], ":"), "plan.csv") == PAPER


def test_a_point_is_a_decimal_point_only_where_commas_part_the_cells():
    rows = [PERIODS[0], [1, "1.234", 0], [], *COSTS]
    assert problem_in(as_csv(rows), "plan.csv").demand == (1.234,)
    assert refusal_of(as_csv(rows, ";"), "plan.csv").startswith('plan.csv!B2: Demand is the text "1.234"')


@pytest.mark.parametrize("number", ["1,700", "17,5"])
def test_a_comma_in_a_number_without_quotes_is_named(number):
    rows = [*PERIODS[:2], [2, number, 0], *PERIODS[3:], [], *COSTS]
    assert refusal_of(as_csv(rows), "plan.csv").startswith("plan.csv!D3: This row has more cells")


def test_a_quote_that_is_not_closed_is_named():
    rows = [*COSTS, [], [*PERIODS[0], "Note"], [1, 17, 58, '"big'], *PERIODS[2:]]
    assert refusal_of(as_csv(rows), "plan.csv").startswith('plan.csv!A12: A quote (") opens in this row')


@pytest.mark.parametrize(
    "given",
    [
        (xlsx(paper(Periods=[PERIODS[0], [1, 99, 99]])), "costs.xlsx"),
        (make_template(example="paper"), "costs.xlsx"),
        (xlsx({"Sheet1": COSTS}), "costs.xlsx"),
        (as_csv(COSTS, ";"), "costs.csv"),
        (as_csv(turned(COSTS[1:]), "\t"), "costs.tsv"),
    ],
    ids=lambda given: given[1],
)
def test_costs_from_another_file_go_into_the_new_workbook(given):
    reading, workbook = read_file(as_csv(PERIODS), "plan.csv", given)
    assert (reading.items[0].problem, reading.warnings) == (PAPER, ())
    assert problem_in(workbook) == PAPER


def test_every_table_of_the_costs_file_goes_into_the_new_workbook():
    items = [["Item", "Safety stock", "Allow leftover"], [Padded("007"), "1,5", "yes"], ["1.10", 2, True]]
    tables = {
        "Items": turned(items),
        "Price breaks": BREAKS,
        "Tiers": TIERS,
        "What if": [["K", Percent(0.5)]],
    }
    given = xlsx({"Settings": NO_DISCOUNT, **tables}), "costs.xlsx"
    reading, workbook = read_file(as_csv(many("007", "1.10")), "plan.csv", given)
    again = read_file(workbook, "plan.xlsx")[0]
    assert (again.items, again.what_ifs) == (reading.items, reading.what_ifs)
    assert [(item.name, item.problem.safety_stock) for item in again.items] == [("007", 1.5), ("1.10", 2)]
    assert again.items[0].problem.reman_tiers == ((20, 2),)


def test_the_costs_file_wins_over_a_workbooks_own():
    content = xlsx(paper(Costs=costs(Unit_price=9, Safety_stock=1)))
    reading, workbook = read_file(content, "plan.xlsx", (as_csv(COSTS), "costs.csv"))
    assert reading.items[0].problem == PAPER.replace(safety_stock=1)
    assert reading.warnings == ("Costs!B5: Unit price was not read here, as costs.csv!B5 gives it.",)
    assert workbook is content


def test_faults_in_the_costs_file_name_it():
    periods = as_csv(PERIODS), "plan.csv"
    bad = xlsx(paper(Costs=costs(Purchase_setup_cost=-1)))
    assert refusal_of(*periods, (bad, "c.xlsx")).startswith("[c.xlsx]Costs!B4: Purchase setup cost is -1")
    assert refusal_of(*periods, (bad[:99], "c.xlsx")).startswith("c.xlsx: The workbook is damaged")
    assert refusal_of(xlsx(paper()), "a.xlsx", (b"a,b", "c.csv")).startswith(
        "c.csv: This file holds no costs"
    )


def test_the_content_counts_more_than_the_name():
    assert problem_in(xlsx(paper()), "plan.XLSM") == PAPER
    assert problem_in(as_csv([*PERIODS, [], *COSTS], "\t"), "plan.csv") == PAPER


COMPOUND = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(500)


@pytest.mark.parametrize(
    ("content", "name", "advice"),
    [
        (b"", "a.xlsx", "is empty"),
        (b" \n", "a.csv", "is empty"),
        (COMPOUND, "a.xls", "Open it, choose File > Save As"),
        (COMPOUND + "EncryptedPackage".encode("utf-16-le"), "a.xlsx", "remove the password"),
        (
            b"PK\x03\x04" + bytes(26) + b"xl/_rels/workbook.bin.rels",
            "a.xlsb",
            "Open it, choose File > Save As",
        ),
        (b"<html><table>", "a.xls", "web page"),
        (b"Period,Demand", "a.xlsx", "another kind of file"),
        (b"%PDF-1.7", "a.pdf", "xlplan reads .xlsx, .xlsm, .xls, .xlsb, .ods, .csv, .tsv"),
        ("기간,수요량\n1,".encode() + b"\xff", "a.csv", "line 2 is damaged"),
        (bytes(range(256)), "a.csv", "not a text file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_files_are_refused_with_what_to_do(content, name, advice):
    assert advice in refusal_of(content, name)


@needs_libreoffice
@pytest.mark.sweep
def test_files_that_a_spreadsheet_program_saved(tmp_path):
    content = make_template(example="workshop")
    (source := tmp_path / "plan.xlsx").write_bytes(content)
    (saved,) = convert([source], tmp_path / "saved")
    assert read_file(saved.read_bytes(), saved.name)[0] == read_file(content, "plan.xlsx")[0]
    (other,) = convert([source], tmp_path, "ods")
    assert read_file(other.read_bytes(), other.name)[0].items == read_file(content, "plan.xlsx")[0].items
