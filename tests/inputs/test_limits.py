"""Damaged and oversized files get a message, never a traceback."""

import contextlib
import datetime
import io
import random
import re
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    edited,
    faults_of,
    labelled,
    paper,
    problem_of,
    xlsx,
)
from tests.inputs.test_files import SHEET, as_csv, refusal_of
from tests.inputs.test_items import many
from xlplan.files.read import read_file
from xlplan.files.template import make_template
from xlplan.inputs import limits
from xlplan.inputs.reading import InputError

TEMPLATE = make_template(example="workshop")


def test_a_truncated_workbook_is_refused():
    for length in range(4, len(TEMPLATE), 97):
        assert "damaged" in refusal_of(TEMPLATE[:length])


@pytest.mark.sweep
def test_damaged_bytes_are_refused_or_change_nothing():
    rng, whole, refused = random.Random(1), read_file(TEMPLATE, "a.xlsx")[0], 0
    for _ in range(300):
        content = bytearray(TEMPLATE)
        at, length = rng.randrange(len(content)), rng.choice([1, 1, 4, 60])
        content[at : at + length] = rng.randbytes(rng.choice([length, length, 0]))
        try:
            assert read_file(bytes(content), "a.xlsx")[0] == whole
        except InputError:
            refused += 1
    assert refused > 100


def garbled(rng, xml):
    pieces = re.split(rb'([<>"])', xml)
    words = [
        b"",
        b"-1",
        b"1e999",
        b"nan",
        b"99999999999",
        b"x",
        b"\xff",
        b"ZZZZZ9",
        b"A0",
        rng.choice(pieces),
    ]
    for _ in range(rng.choice([1, 3])):
        pieces[rng.randrange(0, len(pieces), 2)] = rng.choice(words)
    return b"".join(pieces) + b" "


@pytest.mark.sweep
def test_damaged_xml_never_gives_a_traceback():
    rng, refused = random.Random(2), 0
    parts = ["sheet1.xml", "sheet2.xml", "styles.xml", "workbook.xml", ".rels"]
    for _ in range(300):
        try:
            read_file(edited(TEMPLATE, rng.choice(parts), lambda xml: garbled(rng, xml)), "a.xlsx")
        except InputError:
            refused += 1
    assert refused > 100


def test_a_damaged_csv_file_never_gives_a_traceback():
    rng, read_count = random.Random(3), 0
    for _ in range(300):
        content = bytearray(as_csv([*PERIODS, [], *COSTS], encoding=rng.choice(["utf-8", "utf-16"])))
        at = rng.randrange(len(content))
        content[at : rng.choice([at, at + 1, len(content)])] = rng.choice(
            [b'"', b",", b"\n", rng.randbytes(2)]
        )
        with contextlib.suppress(InputError):
            read_count += bool(read_file(bytes(content), "a.csv"))
    assert 0 < read_count < 300


@pytest.mark.parametrize("part", [SHEET, "sharedStrings.xml", "workbook.xml", "styles.xml"])
def test_xml_that_declares_entities_is_refused(part):
    declaration = b'?><!DOCTYPE x [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
    content = edited(xlsx(paper()), part, lambda xml: xml.replace(b"?>", declaration, 1))
    assert "declares a document type" in refusal_of(content)


def in_sheet(rows):
    return lambda: edited(
        xlsx(paper()), SHEET, lambda xml: xml.replace(b"</sheetData>", rows() + b"</sheetData>")
    )


def with_parts(count):
    content = io.BytesIO(xlsx(paper()))
    with zipfile.ZipFile(content, "a") as archive:
        for number in range(count):
            archive.writestr(f"{number}", b"")
    return content.getvalue()


OVERSIZED = {
    "columns": (in_sheet(lambda: b"<row>" + b"<c><v>1</v></c>" * 20_000 + b"</row>"), "outside the sheet"),
    "far cells": (in_sheet(lambda: b'<row><c r="XFD9"><v>1</v></c></row>' * 9_000), "over 5,000,000 cells"),
    "nesting": (in_sheet(lambda: b"<a>" * 3_000_000), "nested too deeply"),
    "text": (in_sheet(lambda: b"<row><c><v>" + b"1" * 30_000_000 + b"</v></c></row>"), "more text than"),
    "tag": (in_sheet(lambda: b'<row a="' + b"1" * 30_000_000 + b'"/>'), "tag without an end"),
    "styles": (lambda: edited(xlsx(paper()), "styles.xml", lambda xml: xml + b" " * 2**25), "is over 20 MB"),
    "parts": (lambda: with_parts(limits.MAX_PARTS), "over 20,000 parts"),
}


@pytest.mark.parametrize("what", OVERSIZED)
def test_an_oversized_workbook_is_refused_in_little_memory(what):
    make, cause = OVERSIZED[what]
    content = make()
    tracemalloc.start()
    try:
        assert cause in refusal_of(content)
        assert tracemalloc.get_traced_memory()[1] < 40 * limits.MEGABYTE
    finally:
        tracemalloc.stop()


def test_sizes_are_refused_before_anything_is_parsed():
    content = bytearray(xlsx(paper()))
    entry = content.index(b"PK\x01\x02")
    content[entry + 24 : entry + 28] = (limits.MAX_UNPACKED_BYTES + 1).to_bytes(4, "little")
    assert "Unpacked, the workbook is over 2,000 MB" in refusal_of(bytes(content))
    assert "The file is over 200 MB" in refusal_of(bytes(limits.MAX_FILE_BYTES + 1))
    assert "The file is over 100 MB" in refusal_of(b"1" * (limits.MAX_TEXT_BYTES + 1), "a.csv")
    assert "over 5,000,000 cells" in refusal_of((b"1," * 999 + b"1\n") * 5_001, "a.csv")


def test_the_cells_of_all_input_sheets_count_together(monkeypatch):
    monkeypatch.setattr("xlplan.inputs.propose.survey.MAX_CELLS", 15 + 18)
    assert problem_of(paper()) == PAPER
    assert "cells, which is more than xlplan reads" in faults_of(paper(Periods=[*PERIODS, [5]]))[0]


def periods(count):
    return [PERIODS[0], *([n + 1, 5, 2] for n in range(count))]


def test_the_most_periods():
    assert len(problem_of(paper(Periods=periods(limits.MAX_PERIODS))).demand) == limits.MAX_PERIODS
    (fault,) = faults_of(paper(Periods=periods(limits.MAX_PERIODS + 1)))
    assert fault.startswith("Periods!A2002: There are 2,001 periods")


def test_prepared_rows_count_as_no_periods():
    assert problem_of(paper(Periods=[*PERIODS, *([n] for n in range(5, 5000))])) == PAPER


def test_the_most_items_and_price_breaks():
    items = [["Item", "Period", "Demand"], *([f"A{n}", 1, 5] for n in range(limits.MAX_ITEMS + 1))]
    assert "over 10,000 items" in faults_of(paper(Periods=items))[0]
    breaks = [["From quantity", "Unit price"], *([n + 1, 1] for n in range(limits.MAX_STEPS + 1))]
    assert "over 50 rows" in faults_of(paper(Price_breaks=breaks))[0]


def test_the_most_tags(monkeypatch):
    monkeypatch.setattr("xlplan.inputs.limits.MAX_TAGS", 1_000)
    assert "over 1,000 XML tags" in refusal_of(in_sheet(lambda: b"<row/>" * 1_000)())


@pytest.mark.sweep
def test_the_most_labels():
    assert "over 20,000 labels" in faults_of(paper(Costs=[["Unit price"] * 100] * 201))[0]


def test_the_most_rows(monkeypatch):
    monkeypatch.setattr("xlplan.inputs.read.items.MAX_ITEM_PERIODS", 7)
    assert "over 7 periods together" in faults_of(paper(Periods=many("A", "B")))[0]


def test_a_date_in_a_far_year_is_refused_before_the_calendar_is_made():
    dates = [datetime.datetime(year, 1, day) for year, day in ((2027, 4), (2027, 5), (2027, 6), (9999, 31))]
    (fault,) = faults_of(paper(Periods=labelled(*dates)), period_length="day")
    assert fault.startswith("Periods!A5: There are 2,911,")


def test_a_flood_of_like_faults_is_one_line():
    rows = [["Period", "Demand"], *([period, -period] for period in range(1, 501))]
    (fault,) = faults_of(paper(Periods=rows))
    assert fault.startswith("Periods!B2: Demand is -1; it must be 0 or more. The like goes for B3, B4, ")
    assert fault.endswith("and 488 more.")


def test_the_docs_state_every_limit():
    page = (Path(__file__).parents[2] / "docs" / "your-workbook.md").read_text(encoding="utf-8")
    for name, limit in vars(limits).items():
        if name.startswith(("MAX_", "GLANCE_")):
            assert (f"{limit // limits.MEGABYTE:,} MB" if name.endswith("BYTES") else f"{limit:,}") in page, (
                name
            )
