"""Terms for a whole order, as buyers write them."""

import pytest

from tests import doors

PERIODS = [
    ["Item", "Period", "Demand"],
    *(["Bolt", t, demand] for t, demand in enumerate([10, 0, 10], 1)),
    *(["Nut", t, demand] for t, demand in enumerate([0, 5, 0], 1)),
]
COSTS = [["Parameter", "Value"], ["Purchase setup cost", 0], ["Unit price", 10], ["Finished holding cost", 1]]


@pytest.fixture
def solve(tmp_path):
    def solve(*options, costs=(), **sheets):
        book = {"Periods": PERIODS, "Costs": [*COSTS, *costs], **sheets}
        return doors.solve(doors.save(tmp_path / "plan.xlsx", book), *options)[0]

    return solve


def figures(line):
    assert "doubts" not in line, line["doubts"]
    return line["status"], line["shared"]["total_cost"], line["shared"]["shipment_cost"]


@pytest.mark.parametrize(
    "label", ["Shipment cost", "Freight", "Delivery charge", "Carriage", "Shipping per order"]
)
def test_freight_on_costs_or_on_suppliers(solve, label):
    assert figures(solve(costs=[[label, 12]])) == ("optimal", 279, 24)
    assert figures(solve(Suppliers=[["Supplier", label], ["North", 12]])) == ("optimal", 279, 24)


@pytest.mark.parametrize("label", ["Free shipping from", "Carriage paid", "Free delivery over"])
def test_free_shipping(solve, label):
    assert figures(solve(Suppliers=[["Supplier", "Freight", label], ["North", 99, 250]])) == (
        "optimal",
        275,
        0,
    )


@pytest.mark.parametrize("label", ["Minimum order value", "Min. order value", "MOV", "Minimum spend"])
def test_a_minimum_value(solve, label):
    assert figures(solve(costs=[[label, 250]])) == ("optimal", 275, 0)


@pytest.mark.parametrize("second", [None, 12])
def test_one_row_gives_the_terms_for_all_of_a_supplier_s_items_in_any_spelling(solve, second):
    rows = [["Item", "Supplier", "Freight"], ["Bolt", "North", 12], ["Nut", "NORTH ", second]]
    assert figures(solve(Suppliers=rows)) == ("optimal", 279, 24)


def test_the_supplier_may_be_named_on_items(solve):
    suppliers = [["Supplier", "Freight"], ["North", 12], ["South", 3]]
    items = [["Item", "Supplier"], ["Bolt", "North"], ["Nut", "South"]]
    assert figures(solve(Suppliers=suppliers, Items=items)) == ("optimal", 270 + 12 - 5, 12 + 3 + 12)
    flat = [["Item", "Supplier", "Shipment cost"], ["Bolt", "North", 12], ["Nut", "South", 3]]
    assert figures(solve(Items=flat)) == ("optimal", 277, 27)


def test_dated_terms_go_by_the_period_of_ordering(solve):
    rows = [["Supplier", "Freight", "Purchase lead time", "Valid from", "Valid to"]]
    rows += [["North", 7, 1, 1, 1], ["North", 100, 1, 2, 3]]
    line = solve(Suppliers=rows, Items=[["Item", "Opening finished stock"], ["Bolt", 10], ["Nut", 0]])
    assert figures(line) == ("optimal", 150 + 10 + 7, 7)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Supplier", "Freight"], ["North", -5]], "Suppliers!B2: Shipment cost is -5"),
        ([["Supplier", "Freight", "MOV"], ["North", 1, "12 or 15"]], "Suppliers!C2: Minimum order value"),
        (
            [["Item", "Supplier", "Freight"], ["Bolt", "North", 12], ["Nut", "North", 9]],
            'Suppliers!C3: "Freight" is 9 here and 12 in Suppliers!C2',
        ),
    ],
)
def test_a_bad_value_names_its_cell(solve, rows, words):
    line = solve(Suppliers=rows)
    assert line["status"] == "error" and words in line["message"]


def test_a_cost_per_order_of_a_supplier_with_many_items_is_doubted(solve):
    rows = [["Supplier", "Cost per order"], ["North", 12]]
    [doubt] = solve(Suppliers=rows)["doubts"]
    assert doubt.startswith("Suppliers!B1") and "Cost per order=Shipment cost" in doubt
    assert figures(solve("--read", "Cost per order=Shipment cost", Suppliers=rows)) == ("optimal", 279, 24)
    assert "doubts" not in solve("--read", "Cost per order=Purchase setup cost", Suppliers=rows)
    assert "doubts" not in solve(Suppliers=[["Supplier", "Purchase setup cost"], ["North", 12]])


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        (
            {"costs": [["Freight", 12]], "Suppliers": [["Supplier", "Unit price"], ["A", 9], ["B", 8]]},
            "each supplier",
        ),
        ({"Suppliers": [["Supplier", "Freight/kg"], ["North", 2]]}, "Freight/kg"),
        ({"costs": [["Carriage paid", 200]]}, "saves nothing"),
        ({"costs": [["Freight per unit", 2]]}, "Freight per unit"),
        ({"Suppliers": [["Supplier", "Unit price", "Shipping"], ["North", 9, "DHL"]]}, "Shipping"),
    ],
)
def test_what_may_be_meant_otherwise_is_doubted(solve, sheets, words):
    assert any(words in doubt for doubt in solve(**sheets)["doubts"])


def test_freight_among_order_lines_or_items_is_not_taken_for_a_supplier_s(solve):
    lines = [[*PERIODS[0], "Freight"], *([*row, 3 + at] for at, row in enumerate(PERIODS[1:]))]
    for line in (solve(Periods=lines), solve(Items=[["Item", "Freight"], ["Bolt", 0.2], ["Nut", 0.2]])):
        assert "shared" not in line and any("Freight" in doubt for doubt in line["doubts"])


def test_a_lead_time_that_changes_for_only_one_item_still_shares_the_shipment(solve):
    rows = [["Item", "Supplier", "Freight", "Purchase lead time", "Valid from", "Valid to"]]
    rows += [["Nut", "North", 12, 0], ["Bolt", "North", None, 0, 1, 1], ["Bolt", "North", None, 1, 2, 3]]
    line = solve(Suppliers=rows)
    assert line["status"] == "optimal" and list(line["purchase_by_supplier"]) == ["North", "North (from 2)"]
    assert figures(line) == ("optimal", 274, 24)  # both are ordered in period 2, for one freight


@pytest.mark.parametrize(
    ("rows", "taken_as"),
    [
        ([["Supplier", "Delivery charge", "Minimum order"], ["North", 1, 250]], "money for the whole order"),
        ([["Supplier", "Minimum order (£)"], ["North", 250]], "money for the whole order"),
        ([["Supplier", "Min order"], ["North", "£250"]], "money for the whole order"),
        ([["Supplier", "Minimum order"], ["North", 250]], "units of each item"),
    ],
)
def test_a_bare_minimum_order_may_be_money(solve, rows, taken_as):
    line, label = solve(Suppliers=rows), rows[0][-1]
    [doubt] = line["doubts"]
    assert taken_as in doubt and all(
        f"={each}" in doubt for each in ("Minimum order value", "Minimum order q")
    )
    assert (sum(line["purchase"]) == 20) == taken_as.startswith("money")
    as_value, as_units = (
        solve("--read", f"{label}=Minimum order {it}", Suppliers=rows) for it in ("value", "quantity")
    )
    assert "doubts" not in as_value and (sum(as_value["purchase"]), sum(as_units["purchase"])) == (20, 250)


def test_a_minimum_order_quantity_beside_freight_is_no_doubt(solve):
    assert "doubts" not in solve(Suppliers=[["Supplier", "Freight", "Min order qty"], ["North", 1, 5]])


def test_a_word_under_a_known_label_is_a_fault(solve):
    line = solve(
        Suppliers=[["Supplier", "Unit price", "Delivery charge", "Carriage paid"], ["North", 9, "POA", "yes"]]
    )
    assert 'Suppliers!C2: Shipment cost is "POA"' in line["message"] and "Suppliers!D2" in line["message"]
