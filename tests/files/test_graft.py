import datetime
import io
import random
import re
import zipfile

import pytest
from openpyxl.comments import Comment
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.table import Table

from tests.files.soundness import assert_nothing_lost, assert_sound
from tests.files.workbooks import edited, everything, load, paper, parts, report, resaved, zipped
from tests.libreoffice import convert, needs_libreoffice
from xlplan.files.xlsx.graft import graft, unselect
from xlplan.files.xlsx.render import render
from xlplan.inputs.reading import InputError

BOOK, STYLES, TYPES, LINKS = (
    "xl/workbook.xml",
    "xl/styles.xml",
    "[Content_Types].xml",
    "xl/_rels/workbook.xml.rels",
)


pytestmark = pytest.mark.filterwarnings("ignore:Sparkline Group extension")


def without(content, part, pattern):
    return edited(content, part, re.search(pattern, parts(content)[part])[0], b"")


def prefixed():
    """As the Open XML SDK writes: every element has a prefix, and the relations' prefix is not r."""
    files = parts(paper())
    for name in (BOOK, STYLES):
        files[name] = re.sub(rb"<(/?)(\w)", rb"<\1x:\2", files[name]).replace(b"xmlns=", b"xmlns:x=")
    files[BOOK] = files[BOOK].replace(b"xmlns:r=", b"xmlns:rel=").replace(b" r:id", b" rel:id")
    return zipped(files)


def with_ignorable_prefixes():
    declarations = (
        b'xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" xmlns:x15="urn:x15"'
    )
    return edited(paper(), BOOK, b"<workbook ", b'<workbook mc:Ignorable="x15" %b ' % declarations)


def in_utf16():
    files = parts(paper())
    return zipped(files | {BOOK: files[BOOK].decode().replace("UTF-8", "UTF-16").encode("utf-16")})


def without_styles():
    files = parts(
        without(without(paper(), LINKS, rb"<[^<]*styles.xml[^>]*>"), TYPES, rb"<[^<]*styles.xml[^>]*>")
    )
    del files[STYLES]
    return zipped(files)


def without_a_type_for_relations():
    """As older versions of LibreOffice write: each list of relations has an entry of its own."""
    kind = b'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    entries = b"".join(
        b'<Override PartName="/%b" %b' % (name.encode(), kind) for name in parts(paper()) if ".rels" in name
    )
    return edited(paper(), TYPES, b'<Default Extension="rels" ' + kind, entries)


def streamed():
    """Zipped to a pipe, so that each part's sizes follow its data."""

    class Pipe(io.BytesIO):
        def seek(self, *_):
            raise OSError

    pipe = Pipe()
    with zipfile.ZipFile(pipe, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts(paper()).items():
            with archive.open(name, "w", force_zip64=True) as stream:
                stream.write(part)
    return pipe.getvalue()


WORKBOOKS = {
    "plain": paper,
    "everything": lambda: paper(everything),
    "prefixed": prefixed,
    "ignorable": with_ignorable_prefixes,
    "utf16": in_utf16,
    "no-styles": without_styles,
    "no-views": lambda: without(paper(), BOOK, rb"<bookViews>.*</bookViews>"),
    "streamed": streamed,
    "typed-one-by-one": without_a_type_for_relations,
    "openpyxl": lambda: resaved(paper(), lambda book: None),
    "1904": lambda: paper(date_1904=True),
}


def looks(sheet):
    return [
        (
            cell.value,
            cell.number_format,
            cell.font.b,
            cell.font.sz,
            cell.font.name,
            cell.fill.fgColor.rgb,
            cell.alignment.wrap_text,
            cell.border.bottom.style,
        )
        for row in sheet
        for cell in row
    ]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_results_arrive_and_nothing_is_lost(kind):
    workbook = WORKBOOKS[kind]()
    solved = graft(workbook, report())
    assert_sound(solved)
    assert_nothing_lost(workbook, solved)
    book, alone = load(solved), load(render(report()))
    assert [looks(book[name]) for name in alone.sheetnames] == [looks(sheet) for sheet in alone]
    assert book["Schedule"]["A2"].value == datetime.datetime(2026, 3, 2)
    assert (book["Summary"]["A3"].value, book["Summary"]["A3"].data_type) == ("=1+1", "s")
    assert load(solved, data_only=True)["Schedule"]["B4"].value == 31
    assert (book["Schedule"].print_title_rows, book["Summary"].print_area) == (
        "$1:$1",
        "'Summary'!$A$1:$G$21",
    )
    [highlight] = book["Schedule"].conditional_formatting
    assert highlight.rules[0].dxf.fill.bgColor.rgb == "FFFBE3E1"
    assert (len(book["Summary"]._charts), len(book["Summary"]._images)) == (1, 1)
    assert graft(solved, report()) == solved


@needs_libreoffice
@pytest.mark.sweep
def test_libreoffice_opens_them_and_solving_after_its_save_adds_nothing(tmp_path):
    for kind, make in WORKBOOKS.items():
        (tmp_path / f"{kind}.xlsx").write_bytes(graft(make(), report()))
    for path in convert(list(tmp_path.iterdir()), tmp_path / "saved"):
        saved = path.read_bytes()
        assert load(saved, data_only=True)["Schedule"]["B4"].value == 31
        again = graft(saved, report(lot=5))
        assert_sound(again)
        assert load(again).sheetnames == load(saved).sheetnames
        assert load(again)["Schedule"]["B2"].value == 5
        assert len(parts(again)) <= len(parts(saved)), path.name
        for entry in (b"<xf ", b"<font>", b"<fill>", b"<numFmt ", b"<dxf>"):
            assert parts(again)[STYLES].count(entry) == parts(saved)[STYLES].count(entry), (path.name, entry)


def test_parts_are_copied_without_being_packed_again():
    def packed_sizes(content):
        return {
            entry.filename: entry.compress_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()
        }

    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w", zipfile.ZIP_DEFLATED, compresslevel=0) as archive:
        for name, part in parts(paper()).items():
            archive.writestr(name, part)
    sheet = "xl/worksheets/sheet1.xml"
    assert packed_sizes(graft(stored.getvalue(), report()))[sheet] == packed_sizes(stored.getvalue())[sheet]


def test_a_users_own_summary_is_left_alone():
    workbook = paper(lambda book: book.add_worksheet("SUMMARY").write("A1", "mine"))
    solved = graft(graft(workbook, report()), report(lot=5))
    assert_nothing_lost(workbook, solved)
    assert load(solved).sheetnames == ["Periods", "Costs", "SUMMARY", "Summary (xlplan)", "Schedule"]
    assert load(solved)["Summary (xlplan)"]["B2"].value == 15


def test_a_renamed_sheet_becomes_the_users():
    renamed = edited(graft(paper(), report()), BOOK, b'name="Summary"', b'name="March"')
    solved = graft(renamed, report(lot=5))
    assert_sound(solved)
    assert (load(solved)["March"]["B2"].value, load(solved)["Summary"]["B2"].value) == (31, 15)


def test_our_sheets_are_known_after_openpyxl_has_miscounted_a_chart_sheet():
    saved = resaved(graft(paper(everything), report()), lambda book: None)
    again = graft(graft(saved, report(lot=4)), report(lot=5))
    assert_sound(again)
    assert (load(again).sheetnames, load(again)["Schedule"]["B2"].value) == (load(saved).sheetnames, 5)


def test_a_users_summary_just_after_a_renamed_one_is_not_taken_for_a_miscount():
    solved = graft(paper(everything), report())
    renamed = edited(solved, BOOK, b'name="Summary"', b'name="March"')
    mine = edited(renamed, BOOK, b'name="Schedule"', b'name="Summary"')
    assert load(graft(mine, report())).sheetnames[-4:] == ["March", "Summary", "Summary (xlplan)", "Schedule"]


def test_tab_positions_references_and_names_survive():
    def rearrange(book):
        book.move_sheet("Schedule", -3)
        book["Costs"]["D1"] = "=Schedule!B4"
        book["Schedule"].defined_names["Lot"] = DefinedName("Lot", attr_text="Schedule!$B$2")
        book.calculation.fullCalcOnLoad = False

    solved = graft(resaved(graft(unselect(paper()), report()), rearrange), report(lot=5))
    assert_sound(solved)
    book = load(solved)
    assert book.sheetnames == ["Schedule", "Periods", "Costs", "Summary"]
    assert (book["Costs"]["D1"].value, book["Schedule"]["B2"].value) == ("=Schedule!B4", 5)
    assert book["Schedule"].defined_names["Lot"].value == "Schedule!$B$2"
    assert b'fullCalcOnLoad="1"' in parts(solved)[BOOK]


def test_a_sheet_that_the_report_lacks_is_emptied():
    summary = report()[0]
    summary.charts.clear()
    solved = graft(graft(paper(), report()), [summary])
    assert_sound(solved)
    assert "nothing for this sheet" in load(solved)["Schedule"]["A2"].value
    assert not any("chart" in name for name in parts(solved))


def test_it_opens_on_the_summary_unless_that_would_group_sheets():
    assert load(graft(unselect(paper()), report())).active.title == "Summary"
    assert load(graft(paper(), report())).active.title == "Periods"


def test_a_hidden_summary_stays_hidden_and_is_not_made_active():
    hidden = edited(graft(paper(), report()), BOOK, b'name="Summary"', b'name="Summary" state="hidden"')
    book = load(graft(unselect(hidden), report()))
    assert (book.active.title, book["Summary"].sheet_state) == ("Periods", "hidden")


@pytest.mark.parametrize(
    ("cells", "kept"), [('<c r="B1" i="3"/>', True), ('<c r="B1" i="3"/><c r="B9" i="7"/>', False)]
)
def test_a_calculation_order_goes_only_if_it_lists_our_cells(cells, kept):
    link = b'<Relationship Id="c" Type="http://x/calcChain" Target="calcChain.xml"/></Relationships>'
    workbook = edited(graft(paper(everything), report()), LINKS, b"</Relationships>", link)
    workbook = edited(
        workbook, TYPES, b"</Types>", b'<Override PartName="/xl/calcChain.xml" ContentType="a/b"/></Types>'
    )
    solved = graft(
        zipped(parts(workbook) | {"xl/calcChain.xml": f"<calcChain>{cells}</calcChain>"}), report()
    )
    assert_sound(solved)
    assert ("xl/calcChain.xml" in parts(solved)) == kept


def test_a_picture_that_the_user_shares_with_us_stays():
    solved = graft(paper(everything), report())
    ours = max(name for name in parts(solved) if "media" in name)
    shared = edited(
        solved, "xl/drawings/_rels/drawing1.xml.rels", b"../media/image2.png", f"/{ours}".encode()
    )
    summary, schedule = report()
    summary.pictures.clear()
    assert ours in parts(graft(shared, [summary, schedule]))
    assert ours not in parts(graft(solved, [summary, schedule]))


def test_notes_and_the_name_that_macros_use_stay_on_our_sheet():
    def annotate(book):
        book["Summary"]["B2"].comment = Comment("Agreed", "Buyer")
        book["Summary"].sheet_properties.codeName = "Sheet9"

    solved = graft(graft(resaved(graft(paper(), report()), annotate), report(lot=5)), report(lot=6))
    assert_sound(solved)
    summary = load(solved)["Summary"]
    assert (summary["B2"].value, summary["B2"].comment.text) == (16, "Agreed")
    assert summary.sheet_properties.codeName == "Sheet9"
    assert b"<legacyDrawing" in parts(solved)["xl/worksheets/sheet3.xml"]


def test_a_table_on_our_sheet_is_not_destroyed():
    workbook = resaved(
        graft(paper(), report()), lambda book: book["Schedule"].add_table(Table(displayName="T", ref="A1:B3"))
    )
    with pytest.raises(InputError, match="Schedule: This result sheet holds a table of yours"):
        graft(workbook, report())


def strict():
    ordinary = b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    purl = b"http://purl.oclc.org/ooxml/officeDocument/relationships"
    return zipped({name: part.replace(ordinary, purl) for name, part in parts(paper()).items()})


def shared():
    link = b'<Relationship Id="h" Type="http://x/revisionHeaders" Target="revisions/revisionHeaders.xml"/>'
    return edited(paper(), LINKS, b"</Relationships>", link + b"</Relationships>")


def full_of_formats():
    return edited(paper(), STYLES, b"</cellXfs>", b"<xf/>" * 65_400 + b"</cellXfs>")


@pytest.mark.parametrize(
    ("make", "remedy"), [(strict, "Save As"), (shared, "Unshare"), (full_of_formats, "Copy the inputs")]
)
def test_a_workbook_that_new_sheets_would_break_is_refused_with_a_remedy(make, remedy):
    with pytest.raises(InputError, match=remedy):
        graft(make(), report())


def test_solving_after_a_save_by_openpyxl_adds_no_formats():
    saved = resaved(graft(resaved(paper(), lambda book: None), report()), lambda book: None)
    again = graft(saved, report(lot=5))
    for entry in (b"<xf ", b"<font>", b"<fill>", b"<numFmt ", b"<dxf>"):
        assert parts(again)[STYLES].count(entry) == parts(saved)[STYLES].count(entry), entry


def test_entities_are_refused():
    with pytest.raises(InputError, match="document type"):
        graft(edited(paper(), STYLES, b"<styleSheet", b'<!DOCTYPE a [<!ENTITY b "c">]><styleSheet'), report())


def test_damage_gives_an_error_or_a_readable_file():
    chance = random.Random(1)
    workbook = graft(paper(), report())
    refused = 0
    for _ in range(150):
        place = chance.randrange(len(workbook))
        damaged = workbook[:place] + chance.randbytes(2) + workbook[place + 2 :] * (chance.random() < 0.8)
        try:
            assert load(graft(damaged, report()))["Summary"]["B2"].value == 31
        except InputError:
            refused += 1
    assert refused > 100
