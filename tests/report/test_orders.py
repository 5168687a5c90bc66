import datetime
import io

import openpyxl
import pytest

from tests.cases import PAPER
from tests.report.reading import table_of
from tests.solving import report_of
from xlplan import Problem
from xlplan.analysis.items import solve_reading
from xlplan.files.xlsx.render import render
from xlplan.inputs.reading import Reading
from xlplan.model.diagnostic import Cells
from xlplan.model.instance import Item
from xlplan.model.weekly import OpenOrder
from xlplan.report.build import build_report
from xlplan.sheets import theme

WEEKS = [datetime.date(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(4)]


def orders_of(items, *headers, **settings):
    rows = table_of(report_of(items, **settings)["Orders"], "When")
    return [tuple(row[header] for header in headers) for row in rows]


def test_orders_allow_for_the_lead_time():
    rows = table_of(
        report_of(PAPER | {"lead_time": 2, "periods": WEEKS, "reman_unit_cost": 2.9})["Orders"], "When"
    )
    assert [(row["When"], row["Action"], row["Quantity"], row["In stock by"]) for row in rows] == [
        (WEEKS[0], "Remanufacture", 31, WEEKS[0]),
        (WEEKS[1], "Buy", 27, WEEKS[3]),
    ]


def test_orders_name_the_supplier_the_packs_and_the_day_to_act():
    suppliers = {"North": {"lead_time": 2}, "South": {"price": 9}}
    case = {
        "demand": [20, 0, 0, 40],
        "purchase_setup": 5,
        "price": 2,
        "finished_holding": 1,
        "periods": WEEKS,
    }
    headers = ("When", "To do", "Supplier", "Quantity", "Packs", "Unit price", "Cost", "In stock by")
    assert orders_of(case | {"suppliers": suppliers, "order_multiple": 10}, *headers) == [
        (WEEKS[0], "now", "South", 20, 2, 9, 185, WEEKS[0]),
        (WEEKS[1], "later", "North", 40, 4, 2, 85, WEEKS[3]),
    ]


def test_remanufacturing_starts_its_lead_time_ahead_and_says_what_comes_out():
    case = PAPER | {"demand": [0, 0, 0, 40], "price": 99, "discount_price": 99, "used_holding": 0}
    case |= {"reman_lead_time": 2, "reman_yield": 0.8}
    assert orders_of(case, "When", "Quantity", "Good units", "In stock by") == [(2, 50, 40, 4)]


def test_a_firm_lot_that_is_under_way_comes_last_and_has_no_date_to_act():
    case = PAPER | {"returns": 0, "lead_time": 2, "firm_purchase": [21, None, None, None]}
    rows = orders_of(case, "When", "To do", "Quantity", "Why")
    assert rows[0][:2] == (1, "now") and rows[-1] == (None, "placed", 21, "Covers periods 1 to 2; firm lot")


def test_orders_open_with_what_to_do_now():
    sheet = report_of({"A": PAPER, "B": PAPER | {"returns": 0}}, currency="$")["Orders"]
    rows = table_of(sheet, "When")
    assert [row["To do"] for row in rows] == ["now", "now"] + ["later"] * (len(rows) - 2)
    cost = rows[0]["Cost"] + rows[1]["Cost"]
    assert sheet.rows[1] == [
        f"To do now, in period 1: place 1 order and start 1 remanufacturing lot, for ${cost:.0f}."
    ]


@pytest.mark.parametrize(
    ("opening", "words"),
    [(21, "Nothing to do now. The first order is in the period of 18 Jan 2027."), (99, "nothing to order")],
)
def test_orders_say_when_there_is_nothing_to_do(opening, words):
    case = PAPER | {"returns": 0, "opening_finished": opening, "periods": WEEKS}
    assert words in report_of(case)["Orders"].rows[1][0]


def test_a_short_item_comes_first_with_its_cause_and_its_catch_up_order():
    report = report_of({"A": PAPER, "B": PAPER | {"returns": 0, "lead_time": 2}})
    shortage, order, other, *_ = table_of(report["Orders"], "When")
    assert [shortage[header] for header in ("To do", "Item", "When", "Short by", "In stock by")] == [
        "short",
        "B",
        1,
        21,
        3,
    ]
    assert "Purchase lead time" in shortage["Why"]
    assert (order["To do"], order["Item"], order["Quantity"], other["Item"]) == ("now", "B", 31, "A")
    red = [rule.formula for rule in report["Orders"].highlights if rule.style.color == theme.RED]
    assert red == ['=$B5="short"']
    causes = [row["Cause"] for row in table_of(report["Schedule"], "Item") if row["Cause"]]
    assert len(causes) == 1 and shortage["Why"] == f"{causes[0]} The shortage is largest in period 2."


SHOP = {"demand": [10, 10, 10, 10], "purchase_setup": 0, "price": 5, "finished_holding": 1}
USED = {"reman_setup": 0, "reman_unit_cost": 1, "used_holding": 0}


def with_open_orders(case, *open_orders):
    """Each is (quantity, period, due). One that is due before period 1 is overdue."""
    lines = tuple(OpenOrder(False, "North", *each, each[2] < 1, Cells()) for each in open_orders)
    receipts = [sum(line.quantity for line in lines if line.period == t) for t in range(4)]
    item = Item("pump", Problem(**case, receipts=receipts), description="=12 V", open_orders=lines)
    reading = Reading((item,))
    return next(sheet for sheet in build_report(reading, solve_reading(reading)) if sheet.role == "Orders")


def test_open_orders_are_chased_or_listed_but_never_placed_again():
    sheet = with_open_orders(SHOP, (10, 0, -1), (20, 2, 3), (7, None, 9))
    rows = table_of(sheet, "When")
    assert [(row["To do"], row["Action"], row["Quantity"], row["Cost"]) for row in rows] == [
        ("chase", "On order", 10, None),
        ("later", "Buy", 10, 50),
        ("placed", "On order", 20, None),
        ("placed", "On order", 7, None),
    ]
    assert {row["Description"] for row in rows} == {"=12 V"} and "Chase 1 overdue order." in sheet.rows[1][0]


def test_only_the_open_orders_that_would_end_a_shortage_are_brought_forward():
    case = SHOP | {"lead_time": 4, "opening_finished": 14}
    rows = table_of(with_open_orders(case, (50, None, 8), (4, 2, 3), (30, 3, 4)), "When")
    assert [(row["To do"], row["When"], row["Quantity"]) for row in rows[1:]] == [
        ("bring forward", 2, 4),
        ("bring forward", 2, 30),
        ("placed", None, 50),
    ]
    assert "Ask for it by period 2" in rows[1]["Why"] and "Ask for 12 of it by period 2" in rows[2]["Why"]


def test_what_to_do_now_is_grouped_by_supplier():
    names = {"A": "South", "B": "North", "C": "South"}
    items = {item: SHOP | {"suppliers": {name: {}}} for item, name in names.items()}
    items = {"R": SHOP | USED | {"returns": 10}} | items
    assert orders_of(items, "Item", "Supplier")[:4] == [
        ("B", "North"),
        ("A", "South"),
        ("C", "South"),
        ("R", None),
    ]
    assert "South 100 (2 lines) and North 50 (1 line)" in report_of(items)["Orders"].rows[2][0]


@pytest.mark.parametrize(
    ("terms", "why"),
    [
        ({"purchase_setup": 99}, "Covers periods 1 to 4"),
        ({"purchase_setup": 99, "periods": WEEKS}, "Covers 4 Jan to 25 Jan"),
        ({"purchase_setup": 99, "demand": [0, 9, 9, 0]}, "Covers periods 2 to 3"),
        (
            {"minimum_order": 15, "demand": [10, 20], "finished_holding": 2},
            "Covers period 1 and part of period 2; the minimum order",
        ),
        ({"price_breaks": [(20, 3)]}, "Covers periods 1 to 2; just reaches the price break at 20"),
        ({"price_breaks": [(4, 3)]}, "Covers period 1; gets the price break at 4"),
        ({"order_multiple": 50}, "Covers periods 1 to 4, with 10 left over"),
        ({"purchase_capacity": [40, 0, 0, 0]}, "Covers periods 1 to 4; held to the purchase capacity"),
        (
            {"purchase_capacity": [9, 0], "demand": [0, 5]},
            "Covers period 2; early, since none can arrive in period 2",
        ),
        ({"purchase_setup": 99, "maximum_stock": 10}, "Covers periods 1 to 2; held to the maximum stock"),
        (
            USED | {"returns": [10, 0, 0, 0], "used_holding": 0.1},
            "Covers period 1; takes the used items on hand",
        ),
        ({"shared_capacity": 10, "purchase_time": 1}, "Covers period 1; the shared capacity is full"),
        (
            {"opening_finished": 39.999999},
            "Covers period 4; only 0.000001, so check whether your figures were rounded",
        ),
        ({"lead_time": 1}, "Covers periods 1 to 2; late, but as soon as the lead time allows"),
        ({"opening_finished": 40, "safety_stock": [0, 0, 0, 3]}, "Keeps the safety stock in period 4"),
    ],
)
def test_each_lot_has_its_reason(terms, why):
    assert (
        next(words for action, words in orders_of(SHOP | terms, "Action", "Why") if action != "Shortage")
        == why
    )


def test_a_weekly_order_on_the_first_of_a_month_keeps_its_day():
    weeks = [datetime.date(2027, 2, 1), datetime.date(2027, 2, 8)]
    case = {"demand": [1, 1], "purchase_setup": 9, "price": 1, "finished_holding": 0, "periods": weeks}
    sheet = openpyxl.load_workbook(io.BytesIO(render([report_of(case)["Orders"]]))).active
    assert sheet["A5"].number_format == "d mmm yyyy"
