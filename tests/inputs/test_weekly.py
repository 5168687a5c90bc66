"""The names of the weekly routine, from a workbook to its plan."""

import datetime

import openpyxl
import pytest

from tests import doors

WEEKS = [datetime.datetime(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(-1, 9)]
LAST_WEEK, *WEEKS = WEEKS
DEMAND = [40, 30, 50, 20, 60, 40, 30, 50]
COSTS = {"Purchase setup cost": 100, "Unit price": 5, "Finished holding cost": 1}
REPAIRS = {"Remanufacturing setup cost": 10, "Remanufacturing unit cost": 1, "Used holding cost": 0}
OPEN = ("Item", "Supplier", "Due", "Quantity", "Received", "Type")
TWO = [("Supplier", "Unit price", "Purchase lead time"), ("Local", 6, 0), ("Overseas", 4, 2)]


@pytest.fixture
def solve(tmp_path):
    """Gives the JSON line of item A, with the result's `sheets`. `columns` are added to Periods."""

    def solved(costs=(), columns=(), options=(), **sheets):
        columns = {"Demand": DEMAND} | dict(columns)
        rows = (("A", week, *(each[t] for each in columns.values())) for t, week in enumerate(WEEKS[:8]))
        given = {"Periods": [("Item", "Week", *columns), *rows]}
        given["Costs"] = [("Parameter", "Value"), *(COSTS | dict(costs)).items()]
        given |= {name.replace("_", " "): rows for name, rows in sheets.items()}
        [line] = doors.solve(path := doors.save(tmp_path / "a.xlsx", given), *options)
        line["said"] = " ".join([*line["warnings"], line["message"] or ""]).strip()
        if line["status"] != "error":
            sheets = doors.result_sheets(path)
            line["orders"] = doors.table(sheets["Orders"], "When")
            line["schedule"] = doors.table(sheets["Schedule"], "Period")[:8]
        return line

    return solved


def column(line, header):
    return [row[header] for row in line["schedule"]]


def test_the_rest_of_an_open_order_arrives_when_due_and_is_never_listed_to_place(solve):
    lines = [
        ("A", "overseas", WEEKS[1] + datetime.timedelta(2), 100, 70, None),
        ("A", "Local", LAST_WEEK, 15, None, "purchase"),
        ("A", "Local", LAST_WEEK, 500, 500, None),
        ("A", None, WEEKS[2], 10, None, "Repair"),
        ("A", "Local", WEEKS[8], 7, 0, None),
    ]
    line = solve({"Remanufacturing yield": 0.85}, Suppliers=TWO, Open_orders=[OPEN, *lines])
    assert column(line, "Receipts") == [15, 30, 8.5, 0, 0, 0, 0, 0] and "doubts" not in line
    assert all(lot % 1 == 0 for lot in line["purchase"]) and "has 15 before the first" in line["said"]
    under_way = [row for row in line["orders"] if row["To do"] not in ("now", "later")]
    assert [(row["To do"], row["Supplier"], row["Quantity"]) for row in under_way] == [
        ("chase", "Local", 15),
        ("placed", "Overseas", 30),
        ("placed", None, 10),
        ("placed", "Local", 7),
    ]


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (("A", "Local", WEEKS[1], 10, 11), "E2", "from 0 to the quantity ordered"),
        (("A", "Local", WEEKS[1], 10, "some"), "E2", "must be a number"),
        (("A", "Local", WEEKS[1], -10), "D2", "0 or more"),
        (("A", "Lokal", WEEKS[1], 10), "B2", "not one of the item's"),
        (("B", "Local", WEEKS[1], 10), "A2", "no demand"),
        (("A", "Local", WEEKS[1], 10, None, "loan"), "F2", "read as purchases"),
        (("A", "Local", None, 10), "D2", "blank"),
        (("A", "Local", "soon", 10), "C2", "soon"),
    ],
)
def test_a_bad_open_order_is_a_fault_or_a_doubt_at_its_cell(solve, row, place, words):
    line = solve(Suppliers=TWO, Open_orders=[OPEN, row])
    said = line["message"] or line["doubts"][0]
    assert said.startswith(f"Open orders!{place}: ") and words in said


def test_a_price_on_an_open_order_is_not_the_price_of_new_ones(solve):
    lines = [("Item", "Due", "Quantity", "Unit price"), ("A", WEEKS[0], 5, 1), ("A", WEEKS[2], 5, 1)]
    assert {row["Unit price"] for row in solve(Open_orders=lines)["orders"]} == {5, None}


@pytest.mark.parametrize("header", ["own", "pasted", "both", "none", "short"])
@pytest.mark.parametrize("suppliers", [{}, {"Suppliers": TWO}])
def test_the_lines_of_orders_can_be_pasted_as_they_are(solve, header, suppliers):
    costs, returns = (
        REPAIRS | {"Remanufacturing yield": 0.5, "Used holding cost": 5},
        {"Returns": [40] + [0] * 7},
    )
    first = solve(costs, returns, **suppliers)
    now = [row for row in first["orders"] if row["To do"] == "now"]
    heads = {"own": [OPEN], "pasted": [now[0]], "both": [OPEN, now[0]], "none": [], "short": [OPEN[2:4]]}
    again = solve(costs, **suppliers, Open_orders=[*heads[header], *(row.values() for row in now)])
    expected = [0] * 8
    for row in now:
        expected[WEEKS.index(row["In stock by"])] += row["Quantity"] / (1 if row["Action"] == "Buy" else 2)
    assert column(again, "Receipts") == expected and "doubts" not in again
    assert {row["Action"] for row in now} == {"Buy", "Remanufacture"}


def test_a_pasted_line_that_was_for_later_is_doubted(solve):
    lines = [row.values() for row in solve()["orders"]]
    assert "later" in solve(Open_orders=[OPEN, *lines])["doubts"][0]


def test_the_file_of_orders_can_be_attached_as_open_orders(solve, tmp_path):
    path = tmp_path / "open orders.csv"
    first = solve(Suppliers=TWO, options=("--orders", path))
    path.write_bytes(b"".join(line for line in path.read_bytes().splitlines(True) if b"later" not in line))
    again = solve(Suppliers=TWO, options=("--with", path))
    assert [row["Quantity"] for row in again["orders"] if row["To do"] == "placed"] == [
        row["Quantity"] for row in first["orders"] if row["To do"] == "now"
    ]
    assert "doubts" not in again and "now" not in [row["To do"] for row in again["orders"]]


def test_a_firm_order_is_its_own_supplier_s(solve):
    firm = {"Firm purchase": [None, 100] + [None] * 6}
    line = solve(columns=firm | {"Supplier": [None, "Overseas"] + [None] * 6}, Suppliers=TWO)
    assert (line["purchase_by_supplier"]["Overseas"][1], line["said"]) == (100, "")
    assert [(row["Supplier"], row["Quantity"]) for row in line["orders"] if row["To do"] == "placed"] == [
        ("Overseas", 100)
    ]
    assert solve(columns=firm, Suppliers=TWO)["doubts"][0].startswith(
        "Periods!D3: A firm purchase that names no"
    )
    assert solve(columns=firm | {"Supplier": ["Acme"] * 8}, Suppliers=TWO)["message"].startswith("Periods!E3")


def test_a_supplier_on_items_is_the_item_s_only_one(solve):
    line = solve(Suppliers=TWO, Items=[("Item", "Supplier"), ("A", "local")])
    assert (list(line["purchase_by_supplier"]), line["said"]) == (["Local"], "")
    assert solve(Suppliers=TWO, Items=[("Item", "Supplier"), ("A", "Acme")])["doubts"][0].startswith(
        "Items!B2"
    )
    assert {row["Supplier"] for row in solve(Items=[("Item", "Supplier"), ("A", "Acme")])["orders"]} == {
        "Acme"
    }


DATED = ("Supplier", "Unit price", "Purchase lead time", "Valid from", "Valid to")
EACH_WEEK = {"Purchase setup cost": 0, "Finished holding cost": 50, "Opening finished stock": 40}


def test_terms_hold_for_the_orders_that_are_placed_on_their_dates(solve):
    wednesday = WEEKS[2] + datetime.timedelta(2)
    rows = [DATED, ("North", 5, 1, None, wednesday), ("North", 8, 1, wednesday + datetime.timedelta(1), None)]
    line = solve(EACH_WEEK, Suppliers=rows)
    assert [(row["When"], row["Unit price"]) for row in line["orders"]] == list(
        zip(WEEKS, [5] * 3 + [8] * 4, strict=False)
    )
    assert line["said"] == ""


def test_a_supplier_without_terms_gets_no_order(solve):
    line = solve(EACH_WEEK, Suppliers=[DATED, ("North", 1, 1, None, WEEKS[2]), ("South", 9, 1)])
    assert [row["Supplier"] for row in line["orders"]] == ["North"] * 3 + ["South"] * 4
    assert 'Suppliers!E2: "North" has no terms' in line["said"]


def test_a_lead_time_that_changes_holds_from_its_date(solve):
    line = solve(
        EACH_WEEK, Suppliers=[DATED, ("North", 5, 1, None, WEEKS[2]), ("North", 5, 2, WEEKS[3], None)]
    )
    assert {(row["When"] > WEEKS[2], (row["In stock by"] - row["When"]).days) for row in line["orders"]} == {
        (False, 7),
        (True, 14),
    }


@pytest.mark.parametrize(
    ("second", "place", "words"),
    [
        (("North", 8, 0, WEEKS[2], None), "D3", "overlap"),
        (("North", 8, 0, WEEKS[5], WEEKS[4]), "E3", "must not be before"),
        (("North", 8, 0, "spring", None), "D3", "write it as the periods are"),
        (("North", -8, 0, WEEKS[3], None), "B3", "0 or more"),
        (("North", 8, 0.5, WEEKS[3], None), "C3", "whole number"),
    ],
)
def test_bad_dated_terms_are_a_fault_at_their_cell(solve, second, place, words):
    message = solve(Suppliers=[DATED, ("North", 5, 0, None, WEEKS[2]), second])["message"]
    assert message.startswith(f"Suppliers!{place}: ") and words in message


@pytest.mark.parametrize("suppliers", [{}, {"Suppliers": [("Supplier", "Purchase lead time"), ("North", 1)]}])
def test_a_price_break_holds_on_its_dates(solve, suppliers):
    breaks = [("From quantity", "Unit price", "Valid from", "Valid to"), (25, 4, WEEKS[1], WEEKS[3]), (60, 3)]
    line = solve(EACH_WEEK | {"Purchase lead time": 1}, Price_breaks=breaks, **suppliers)
    assert ([row["Unit price"] for row in line["orders"]], line["said"]) == ([5, 4, 5, 3, 5, 5, 5], "")
    breaks[2] = (25, 3, WEEKS[3], None)
    assert solve(Price_breaks=breaks, **suppliers)["message"].startswith("Price breaks!C")


@pytest.mark.parametrize("prices", [(), ("Unit price",)])
def test_nothing_arrives_while_a_supplier_is_closed(solve, prices):
    rows = [
        ("Supplier", "Closed from", "Closed to", *prices),
        ("North", WEEKS[2], WEEKS[3], *[5] * len(prices)),
    ]
    line = solve(EACH_WEEK, Suppliers=[*rows, ("North", WEEKS[6], WEEKS[6] + datetime.timedelta(4))])
    assert (line["purchase"], line["said"]) == ([0, 100, 0, 0, 60, 70, 0, 50], "")


def test_customer_orders_use_up_the_forecast_and_past_due_comes_on_top(solve):
    orders = {"Customer orders": [55, 10, 70, None, 0, 0, 0, 0]}
    line = solve({"Past due": 7}, orders)
    assert (column(line, "Demand"), line["said"]) == ([62, 30, 70, *DEMAND[3:]], "")
    lines = [
        ("Item", "Due date", "Quantity"),
        ("A", WEEKS[1], 25),
        ("A", WEEKS[1] + datetime.timedelta(3), 20),
    ]
    assert column(solve(Customer_orders=lines), "Demand")[:3] == [40, 45, 50]
    assert solve({"Past due": -7})["message"].startswith("Costs!B5: Past due is -7")
    assert solve(columns={"Customer orders": [-1] * 8})["message"].startswith("Periods!D2")


def test_customer_orders_alone_are_the_demand(tmp_path):
    sheets = {"Periods": [("Week", "Customer orders"), (1, 5), (2, 7)], "Costs": COSTS.items()}
    assert doors.solve(doors.save(tmp_path / "a.xlsx", sheets))[0]["purchase"] == [12, 0]


@pytest.mark.parametrize(
    ("label", "value", "first", "last"),
    [
        ("Safety stock (days)", 10, 52, 58),
        ("Safety stock (weeks)", 2, 80, 80),
        ("Safety stock", "7 days", 30, 40),
    ],
)
def test_a_safety_stock_in_time_is_the_demand_ahead(solve, label, value, first, last):
    line = solve({label: value})
    assert (column(line, "Safety stock")[::7], line["said"]) == ([first, last], "")


def test_a_holding_cost_in_percent_takes_the_lowest_price_on_suppliers(solve):
    costs = {"Unit price": None, "Finished holding cost": None, "Finished holding cost (% per week)": 25}
    assert solve(costs, Suppliers=TWO)["total_cost"] == solve(Suppliers=TWO)["total_cost"]


@pytest.mark.parametrize("more", [{}, {"Shared capacity": 5}])
def test_leftover_is_allowed_where_only_that_gives_a_plan(solve, more):
    costs = {"Minimum order quantity": 400} | more
    line = solve(costs)
    assert (line["status"], line["purchase"][0]) == ("optimal", 400) and "80 remain" in line["said"]
    assert solve(costs | {"Allow leftover": "no"})["status"] == "infeasible"
    assert solve(costs | {"Purchase lead time": 1})["catch_up"]["purchase"][1] == 400
    assert sum(solve({"Minimum order quantity": 300} | more)["purchase"]) == sum(DEMAND)


def test_leftover_is_allowed_where_only_that_fits_the_bench(solve):
    line = solve(REPAIRS | {"Minimum order quantity": 400, "Shared capacity": 5, "Opening used stock": 320})
    assert line["status"] == "optimal" and "leftover was allowed" in line["said"]


BENCH = REPAIRS | {"Opening used stock": 500, "Remanufacturing lead time": 1, "Opening finished stock": 40}
CLOSED = {"Shared capacity": [60, 60, 0, 60, 60, 60, 60, 60]}


def test_work_that_is_booked_at_its_start_keeps_off_a_closed_bench(solve):
    def starts(line):
        return [row["When"] for row in line["orders"] if row["Action"] == "Remanufacture"]

    blank, at_start = solve(BENCH, CLOSED), solve(BENCH | {"Work is booked": "at start"}, CLOSED)
    assert WEEKS[2] in starts(blank) and "Work is booked" in blank["doubts"][0]
    assert WEEKS[2] not in starts(at_start) and at_start["said"] == ""
    assert solve(BENCH, CLOSED, ("--read", "Work is booked=at start"))["orders"] == at_start["orders"]
    assert solve(BENCH | {"Work is booked": "at arrival"}, CLOSED)["said"] == ""
    assert solve(BENCH | {"Shared capacity": 60})["said"] == ""


@pytest.mark.parametrize("limit", ["Shared capacity", "Remanufacturing capacity"])
def test_a_repair_under_way_keeps_its_place_on_the_bench(solve, limit):
    lines = [OPEN, ("A", None, WEEKS[1], 25, None, "repair")]
    for booked in ("at start", "at arrival"):
        line = solve(BENCH | {limit: 40, "Work is booked": booked}, Open_orders=lines)
        assert line["remanufacture"][1] == 15


@pytest.mark.parametrize("suppliers", [{}, {"Suppliers": [("Supplier", "Unit price"), ("North", 5)]}])
def test_solving_again_after_pasting_today_s_lines_orders_nothing_more_today(solve, suppliers):
    costs = REPAIRS | {
        "Opening used stock": 4,
        "Purchase capacity": 25,
        "Backlog cost": 9,
        "Used holding cost": 5,
    }
    returns = {"Returns": [6, 0, 0, 0, 200, 0, 0, 0]}
    first = solve(costs, returns, **suppliers)["orders"]
    now, later = ([row for row in first if row["To do"] == word] for word in ("now", "later"))
    assert [row["Quantity"] for row in now] == [25, 10]
    again = solve(costs, returns, **suppliers, Open_orders=[OPEN, *(row.values() for row in now)])
    assert [(row["When"], row["Quantity"]) for row in again["orders"] if row["To do"] != "placed"] == [
        (row["When"], row["Quantity"]) for row in later
    ]


def test_a_pasted_row_stands_under_a_new_workbook_s_headers_and_takes_received(solve, tmp_path):
    doors.run("new", tmp_path / "new.xlsx", "--items", 1)
    header = [cell.value for cell in openpyxl.load_workbook(tmp_path / "new.xlsx")["Open orders"][4]]
    row = next(row for row in solve(Suppliers=TWO)["orders"] if row["To do"] == "now")
    pasted = dict(zip(header, row.values(), strict=False))
    assert [pasted[name] for name in ("Item", "Supplier", "Quantity", "Due", "Received")] == [
        row[name] for name in ("Item", "Supplier", "Quantity", "In stock by", "Received")
    ]
    line = solve(Suppliers=TWO, Open_orders=[header, (row | {"Received": 15}).values()])
    assert (sum(column(line, "Receipts")), line["said"]) == (row["Quantity"] - 15, "")


def test_orders_name_an_item_that_has_no_plan(tmp_path):
    case = {"demand": [5, 5], "purchase_setup": 1, "price": 1, "finished_holding": 1}
    doors.solve(
        path := doors.save(tmp_path / "a.xlsx", doors.sheets_of({"A": case, "B": case | {"price": "?"}}))
    )
    assert any("for want of a plan: B." in str(row[0]) for row in doors.result_sheets(path)["Orders"])


def test_a_shortage_says_that_a_closed_supplier_has_no_capacity(solve):
    assert (
        "closed"
        in solve(Suppliers=[("Supplier", "Closed from", "Closed to"), ("North", None, WEEKS[1])])["message"]
    )


PASTED = (WEEKS[0], "now", "A", "Buy", "Local", 60, WEEKS[2])


@pytest.mark.parametrize("typed", [("A", "local", WEEKS[2], 60), ("A", None, WEEKS[2], 60, 25, "purchase")])
def test_an_order_that_is_both_pasted_and_typed_is_a_doubt(solve, typed):
    [doubt] = solve(Suppliers=TWO, Open_orders=[OPEN, PASTED, typed])["doubts"]
    assert "entered twice" in doubt


def test_an_open_order_that_is_also_a_firm_lot_is_a_doubt(solve):
    firm = {"Firm purchase": [None, None, 60, *[None] * 5], "Supplier": [None, None, "Local", *[None] * 5]}
    assert "like a firm lot" in solve(columns=firm, Suppliers=TWO, Open_orders=[OPEN, PASTED])["doubts"][0]


def test_a_new_date_over_the_day_of_ordering_is_a_doubt(solve):
    assert "placed after today" in solve(Open_orders=[OPEN, (WEEKS[3], *PASTED[1:])])["doubts"][0]


def test_weekly_customer_orders_use_up_a_forecast_by_month(tmp_path):
    sheets = {
        "Periods": [("Week", "Customer orders", "Returns"), (WEEKS[4], 170, 0), (WEEKS[5], 20, 0)],
        "Forecast": [("Month", "Forecast"), (WEEKS[4], 400), (datetime.datetime(2027, 3, 1), 310)],
        "Costs": [*COSTS.items(), ("Period length", "week")],
    }
    [line] = doors.solve(doors.save(tmp_path / "a.xlsx", sheets))
    assert (sum(line["purchase"]), line.get("doubts")) == (710 + 70, None)


def test_a_line_that_is_pasted_from_an_earlier_release_s_orders_keeps_its_date(solve):
    line = solve(Suppliers=TWO, Open_orders=[OPEN, (*PASTED[:6], 6, 100, 460, WEEKS[2])])
    assert (column(line, "Receipts")[:4], line["said"]) == ([0, 0, 60, 0], "")
