"""The templates, and the table of fields behind them."""

import io
import itertools
from pathlib import Path

import openpyxl
import pytest

from tests.inputs.books import COSTS, PAPER, PERIODS, said
from tests.inputs.test_files import problem_in, refusal_of
from xlplan.examples import EXAMPLES
from xlplan.files.read import read_file
from xlplan.files.template import make_template
from xlplan.inputs import fields
from xlplan.inputs.parse import labels


def opened(**options):
    return openpyxl.load_workbook(io.BytesIO(make_template(**options)))


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_the_papers_example_is_the_papers():
    assert problem_in(make_template(example="paper")) == PAPER
    assert problem_in(make_template(periods=9, example="paper")) == PAPER


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_example_reads_without_a_word(example):
    reading, _ = read_file(make_template(example=example, periods=60), "plan.xlsx")
    assert not said(reading)
    demand = [amount for item in reading.items for amount in item.problem.demand]
    if lines := EXAMPLES[example].order_lines:
        assert sum(demand) == sum(lines["Sales quantity"])
    elif reading.forecasts:
        history = [amount for item in reading.forecasts.items for amount in item.demand.history]
        assert history == [amount for amount in EXAMPLES[example].periods["demand"] if amount is not None]
    elif not EXAMPLES[example].previous:  # which has history
        assert demand == list(EXAMPLES[example].periods["demand"])


def test_a_blank_template_says_which_cells_to_fill():
    places = [line.partition(":")[0] for line in refusal_of(make_template()).splitlines()]
    assert places == ["Periods!B5", "Costs!B7", "Costs!B8", "Costs!B12"]


@pytest.mark.parametrize(
    "rule", [rule for rule in fields.RULES if rule not in fields.CHOICES], ids=lambda rule: rule.key
)
def test_a_planner_fills_in_the_template_and_picks_a_rule(rule):
    book = opened()
    for cells, row in zip(book["Periods"]["A5:C8"], PERIODS[1:], strict=True):
        for cell, value in zip(cells, row, strict=True):
            cell.value = value
    for label, value, *_ in book["Costs"].iter_rows(min_row=5, max_row=12):
        value.value = dict(COSTS)[label.value]
    ((sheet, offered),) = book.defined_names["xlplan_rules"].destinations
    assert rule.label in [cell.value for (cell,) in book[sheet][offered]]
    lists = [
        each for each in book["Costs"].data_validations.dataValidation if each.formula1 == "xlplan_rules"
    ]
    row = min(area.min_row for area in lists[0].sqref.ranges)
    given = {rule: a_value_for(rule)}
    if rule.key.endswith("_error"):
        given[fields.BY_KEY["fill_rate"]] = 0.95
    for at, (each, value) in enumerate(given.items(), row):
        book["Costs"].cell(at, 1, each.label), book["Costs"].cell(at, 2, value)
    assert not any("What it means" in each for each in said(read_file(saved(book), "plan.xlsx")[0]))
    assert problem_in(saved(book)) == PAPER.replace(work_booked="at start").replace(
        **{each.key: value for each, value in given.items()}
    )


def a_value_for(rule):
    if rule in fields.CHOICES:
        return rule.rule.choices[-1]
    if rule in fields.YES_OR_NO:
        return "yes"
    return 0.5 if rule.takes_percent else 3


def test_a_shop_s_template_needs_only_its_demand_and_three_costs():
    book = opened(periods=4, items=2)
    assert book.sheetnames == [
        "Periods",
        "Costs",
        "Items",
        "Suppliers",
        "Price breaks",
        "Open orders",
        "Guide",
    ]
    for (cell,) in book["Periods"]["C5:C12"]:
        cell.value = 10
    for label, value, *_ in book["Costs"].iter_rows(min_row=5):
        if label.value in ("Purchase setup cost", "Finished holding cost"):
            value.value = 3
    book["Suppliers"]["A5"], book["Suppliers"]["C5"], book["Items"]["B6"] = "North", 7, "Pump"
    reading, _ = read_file(saved(book), "plan.xlsx")
    assert [(item.name, item.description) for item in reading.items] == [("Part 1", None), ("Part 2", "Pump")]
    assert not said(reading) and reading.items[0].problem.work_booked == "at start"


def test_the_template_explains_itself():
    book = opened(periods=30)
    assert book.sheetnames == ["Periods", "Costs", "Guide"]
    assert (book["Periods"].max_row, book["Periods"].freeze_panes, book["Costs"].freeze_panes) == (
        34,
        "A5",
        "A5",
    )
    checked = {"Periods": ["B5", "C34"], "Costs": ["B5", "B12"]}
    for sheet, cells in checked.items():
        rules = book[sheet].data_validations.dataValidation
        assert all(any(cell in rule.sqref for rule in rules) for cell in cells)
    rows = {label: rest for label, *rest in book["Costs"].values}
    assert all(rows[cost.label][1] and rows[cost.label][2] for cost in fields.COSTS)
    assert rows["Format version"][0] == fields.FORMAT_VERSION


@pytest.mark.parametrize(
    "options",
    [
        {"periods": 0},
        {"periods": 2001},
        {"example": "other"},
        {"items": 10**6},
        {"items": 2, "example": "paper"},
    ],
)
def test_a_wrong_request_is_refused(options):
    with pytest.raises(ValueError, match=r"must be|choose from|ask for"):
        make_template(**options)


def test_no_name_stands_for_two_fields():
    for field in fields.FIELDS:
        for name in filter(None, (field.label, *field.synonyms.split(", "))):
            for words in itertools.product(*(part.split("|") for part in name.split())):
                assert not any(words) or labels.field_named(" ".join(words)) is field, words


def test_the_names_in_the_docs_are_known():
    page = (Path(__file__).parents[2] / "docs" / "input.md").read_text(encoding="utf-8")
    rows = [
        line.strip("| ").split("|")
        for line in page.partition("## Names")[2].partition("\n## ")[0].splitlines()
    ]
    names = {row[0].strip(): ",".join(row[1:]).split(",") for row in rows if len(row) > 1}
    listed = [field for field in fields.FIELDS if field.label in names]
    assert len(listed) > 20
    for field in listed:
        assert {labels.field_named(name) for name in names[field.label] if name.strip()} == {field}
