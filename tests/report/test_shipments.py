"""The report on items that share a supplier's shipments."""

import pytest

from tests.libreoffice import needs_libreoffice
from tests.report.reading import banner_of, formula_values, recalculated, row_of, table_of, text_of, type_over
from tests.solver.shared.benches import best_figures
from tests.solving import reading_of, report_of
from xlplan.analysis.items import solve_reading
from xlplan.analysis.records import records
from xlplan.model.what_if import WhatIf
from xlplan.report.order_file import order_rows
from xlplan.sheets import theme
from xlplan.sheets.ownership import place


def bought(demand, **changes):
    return {"demand": demand, "purchase_setup": 0, "price": 10, "finished_holding": 1} | changes


def two_parts(**terms):
    """Alone, each is ordered in the periods in which it is needed: three shipments."""
    return {"Bolt": bought([10, 0, 10], **terms), "Nut": bought([0, 5, 0], **terms)}


NORTH = {"shipment_cost": 30, "minimum_order_value": 120, "free_shipping_from": 400}
SHOPS = {
    "freight": two_parts(shipment_cost=12),
    "minimum": two_parts(minimum_order_value=150),
    "free": two_parts(shipment_cost=100, free_shipping_from=260),
    "unreachable": two_parts(minimum_order_value=900, maximum_stock=10),
    "suppliers": {
        "Bolt": bought([0, 10, 10], suppliers={"North": NORTH | {"lead_time": 1}, "South": {"price": 19}}),
        "Nut": bought([4, 5, 6], suppliers={"South": {"price": 30}, "North": NORTH}),
        "Pin": bought([4, 5, 6], suppliers={"East": {"shipment_cost": [5, 50, 5]}}),
        "Clip": bought([1, 2, 3]),
    },
    "many suppliers": {
        f"P{n}": bought([3, 4, 5], suppliers={f"S{n}": {"price": 12}, f"S{n + 1}": {}}, shipment_cost=9)
        for n in range(4)
    },
}
LIVE = ("Schedule", "Shipments")


@pytest.fixture(scope="module")
def reports():
    return {name: report_of(shop) for name, shop in SHOPS.items()}


def orders_of(report, *headers):
    return [tuple(line.get(header) for header in headers) for line in table_of(report["Orders"], "When")]


def test_orders_shows_each_shipment_under_its_lines(reports):
    assert orders_of(reports["freight"], "When", "Action", "Item", "Order value", "Cost") == [
        (1, "Buy", "Bolt", 100, 100),
        (1, "Buy", "Nut", 50, 50),
        (1, "Shipment", None, 150, 12),
        (3, "Buy", "Bolt", 100, 100),
        (3, "Shipment", None, 100, 12),
    ]
    assert "place 1 order of 2 lines, for 162" in text_of(reports["freight"]["Orders"])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("freight", "Covers period 2; brought forward 1 period to share the shipment"),
        ("freight", "2 lines; pays 12 freight"),
        ("free", "brought forward 1 period to reach free shipping"),
        ("free", "ships free from 260"),
        ("minimum", "reaches the minimum order value of 150"),
        ("unreachable", "below the minimum order value of 900"),
    ],
)
def test_orders_says_why(reports, name, words):
    assert any(words in why for (why,) in orders_of(reports[name], "Why"))


def test_a_lot_that_is_larger_than_needed_says_what_for():
    report = report_of(bought([10], minimum_order_value=150))
    assert "5 left over; made larger to reach the minimum order value" in orders_of(report, "Why")[0][0]


def test_the_summary_says_what_ordering_together_saves(reports):
    summary = reports["freight"]["Summary"]
    assert banner_of(summary)[1] == theme.PALE_GREEN
    assert [row_of(summary, label)[0] for label in ("Total cost", "Freight")] == [279, 24]
    assert row_of(summary, "Ordering together saves")[0] == 7
    assert row_of(summary, "Each item ordered alone")[:2] == [286, 7]
    assert "Ordering together saves" not in text_of(reports["minimum"]["Summary"])
    assert "Each item ordered alone (below a minimum order value)" in text_of(reports["minimum"]["Summary"])


def test_a_value_that_cannot_be_reached_is_named_as_the_cause(reports):
    text, colour = banner_of(reports["unreachable"]["Summary"])
    assert "No plan reaches the Minimum order value within the Maximum stock" in text
    assert colour == theme.PALE_RED and "capacity" not in text_of(reports["unreachable"]["Summary"])


@pytest.mark.parametrize("name", [name for name in SHOPS if name != "unreachable"])
def test_every_total_has_the_freight(reports, name):
    report, total = reports[name], best_figures(list(SHOPS[name].values())).cost
    freight = table_of(report["Shipments"], "No.")[-1]["Freight"]
    assert row_of(report["Summary"], "Total cost")[0] == pytest.approx(total)
    assert table_of(report["Schedule"], "Item")[-1]["Total cost"] + freight == pytest.approx(total)
    assert table_of(report["Spend"], "Period")[-1]["Total cost"] == pytest.approx(total)
    assert (
        sum(cost for action, cost in orders_of(report, "Action", "Cost") if action == "Shipment") == freight
    )


@needs_libreoffice
def test_the_formulas_agree_with_the_solver_and_follow_typed_lots(reports, tmp_path):
    typed = report_of(two_parts(shipment_cost=12, minimum_order_value=60, free_shipping_from=110))
    type_over(typed["Schedule"], "Buy (z)", [10, 0, 11, 0, 5, 0])
    sheets = []
    for report in (*reports.values(), typed):
        taken = ["Shipments", *(sheet.name for sheet in sheets)]
        sheets += place([report[role] for role in LIVE], taken, {})
    rows = recalculated(sheets, tmp_path)
    for sheet in sheets[:-2]:
        own, worked_out = formula_values(sheet, rows[sheet.name])
        assert len(own) >= 15 and worked_out == pytest.approx(own), sheet.name

    schedule, shipments = (rows[sheet.name][sheet.header_row :] for sheet in sheets[-2:])
    assert [list(row[3:7]) for row in shipments[1:4]] == [
        [1, 100, "ok", 12],
        [1, 50, "Order too small", 12],
        [1, 110, "ok", 0],
    ]
    assert [row[schedule[0].index("Check")] for row in schedule[1:7]] == [
        *["ok"] * 4,
        "Order too small",
        "ok",
    ]
    top = [value for value in rows[sheets[-2].name][2] if value is not None]
    assert (top[0], top[-1]) == (260 + 1 + 24, "Broken in 1 row")


def test_json_has_the_shipment_cost_within_the_total():
    lines = records(solve_reading(reading_of(SHOPS["freight"])))
    assert [line["total_cost"] for line in lines] == [200, 55]
    assert {
        key: lines[0]["shared"][key] for key in ("total_cost", "shipment_cost", "overtime_cost", "load")
    } == {
        "total_cost": 279,
        "shipment_cost": 24,
        "overtime_cost": 0,
        "load": None,
    }


@pytest.mark.parametrize("entered", [{}, {"shipment_cost": 12}])
@pytest.mark.parametrize(
    ("rule", "values"),
    [("shipment_cost", (0, 12, 40)), ("minimum_order_value", (0, 150)), ("free_shipping_from", (150, 900))],
)
def test_what_if_takes_the_new_figures_even_where_they_link_items(entered, rule, values):
    report = report_of(two_parts(**entered), what_ifs=(WhatIf("Asked", rule, values),))
    costs = [row["Optimal cost"] for row in table_of(report["What if results"], "Value")[: len(values)]]
    shops = (list(two_parts(**entered | {rule: value}).values()) for value in values)
    assert costs == pytest.approx([best_figures(shop).cost for shop in shops])


def test_a_supplier_without_freight_also_gets_one_order():
    names = ["North", "North", "South", "South", "South"]
    terms = {"North": {"shipment_cost": 5}, "South": {}}
    report = report_of({f"P{n}": bought([1], suppliers={name: terms[name]}) for n, name in enumerate(names)})
    assert "place 2 orders of 5 lines in all" in text_of(report["Orders"])


def test_an_order_that_is_too_small_stands_out_and_is_not_exported():
    firm = bought([5], firm_purchase=[5.05], suppliers={"North": {"minimum_order_value": 2000}})
    shop = {"Firm": firm, "Free": bought([3], suppliers={"South": {"shipment_cost": 1}})}
    report = report_of(shop)
    assert (1949.5,) in orders_of(report, "Below minimum by")
    assert "is worth 50.50, and must be worth 2,000. Raise the firm lot" in text_of(report["Orders"])
    assert "Lot-for-lot (1 item)" in text_of(report["Summary"])
    assert [row[2] for row in order_rows(solve_reading(reading_of(shop)))] == ["Free"]
