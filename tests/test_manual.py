"""The lessons in the manual give what they say."""

import datetime
import re

import openpyxl

from tests import doors
from tests.manual import DOCS, table_in, tutorial_workbook
from xlplan import frames
from xlplan.analysis.outcome import Way
from xlplan.files.convert import Job, convert
from xlplan.model.plan import Plan


def solved(*added_rows):
    return convert(Job("plan.xlsx", tutorial_workbook(*added_rows)), keep_details=True).result


def test_the_tutorials_figures():
    [first], [in_boxes] = solved(), solved("Rule")
    assert [(each.status, each.warnings) for each in (first, in_boxes)] == [("optimal", ())] * 2
    typed_over = Plan(first.plan.problem, first.plan.remanufacture, ((50, *first.plan.purchase[1:]),))
    first_short = next(month for month, stock in enumerate(typed_over.finished_stock, 1) if stock < 0)
    [order, same_order] = filter(None, in_boxes.plan.purchase)
    assert order == same_order
    figures = [first.total_cost, first.other_costs[Way.LOT_FOR_LOT].cost, first_short]
    figures += [order, in_boxes.total_cost, in_boxes.total_cost - first.total_cost]
    in_bold = re.findall(r"\*\*([\d,]+)\*\*", (DOCS / "tutorial.md").read_text("utf-8"))
    assert in_bold == [f"{figure:,g}" for figure in figures]


def test_the_tutorials_orders():
    orders = frames.orders(solved()[0].plan)[["when", "action", "quantity", "cost"]]
    assert orders.to_numpy().tolist() == table_in("tutorial.md", "When")[1:]


def test_the_tutorials_doubt():
    outcome = solved("Rule", "Your label")
    [doubt] = outcome.doubts
    assert "Customs fee" in doubt
    assert outcome.total_cost == solved("Rule").total_cost


def test_planning_again_on_monday(tmp_path):
    def typed(*headers):
        header, *rows = table_in("replanning.md", *headers)
        dates = {
            text: datetime.datetime.fromisoformat(text) for row in rows for text in row if "2027" in str(text)
        }
        return [{name: dates.get(text, text) for name, text in zip(header, row, strict=True)} for row in rows]

    def shown(path, sheet, like):
        rows = doors.table(list(openpyxl.load_workbook(path, data_only=True)[sheet].values), "When")
        return [{name: row[name] for name in like[0]} for row in rows]

    path, ready = tmp_path / "plan.xlsx", tmp_path / "next.xlsx"
    doors.run("new", path, "--example", "monday")
    doors.solve(path, "--in-place")
    assert shown(path, "Orders", typed("To do"))[:2] == typed("To do")
    doors.run("new", ready, "--example", "next-monday")
    expected = doors.solve(ready, "--previous", path)

    book = openpyxl.load_workbook(path, data_only=True)
    now = [row for row in book["Orders"].values if row[1] == "now"]
    for row, line in enumerate(now, start=6):
        for column, value in enumerate(line, start=1):
            book["Open orders"].cell(row, column, value)
    next(row for row in book["Costs"] if row[0].value == "First period")[1].value = datetime.date(2027, 3, 8)
    headers = [cell.value for cell in book["Items"][4]]
    for cells, counts in zip(
        book["Items"].iter_rows(min_row=5), typed("Item", "Opening finished stock"), strict=True
    ):
        for name, count in counts.items():
            cells[headers.index(name)].value = count
    for row in typed("Item", "Period"):
        book["Periods"].append(list(row.values()))
    book.save(path)
    lines = doors.solve(path, "--in-place", "--orders", tmp_path / "orders.csv")
    assert [line | {"file": ""} for line in lines] == [line | {"file": ""} for line in expected]
    assert [line["warnings"] for line in lines] == [[], []]
    assert shown(path, "Changes", typed("When")) == typed("When")
    assert "\n".join((tmp_path / "orders.csv").read_text("utf-8-sig").splitlines()[:3]) in (
        DOCS / "replanning.md"
    ).read_text("utf-8")
