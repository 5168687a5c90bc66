"""`--orders`: the lots to order or start, as a CSV file."""

import csv
import datetime

from tests import cases, doors

WEEKS = [datetime.date(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(4)]
BOUGHT = {"demand": [0, 0, 10, 27], "purchase_setup": 5, "price": 2.5, "finished_holding": 2}


def rows_in(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, quoting=csv.QUOTE_NONNUMERIC))


def test_a_row_for_each_lot_that_is_not_placed_yet(tmp_path):
    items = {"007": BOUGHT | {"lead_time": 2, "firm_purchase": [None, 4, None, None]}, "베어링": cases.PAPER}
    sheets = doors.sheets_of(items)
    sheets["Periods"][1:] = ([item, WEEKS[t - 1], *rest] for item, t, *rest in sheets["Periods"][1:])
    sheets["Suppliers"] = [("Item", "Supplier", "Unit price"), ("007", "North, Ltd", 2.25)]
    done = doors.run("solve", doors.save(tmp_path / "a.xlsx", sheets), "--orders", tmp_path / "o.csv")
    assert done.exit_code == 0 and "5 lots to order or start" in done.output
    assert [tuple(row.values()) for row in rows_in(tmp_path / "o.csv")][:3] == [
        ("now", "2027-01-04", "베어링", "", "repair", 21, "2027-01-04", 3),
        ("now", "2027-01-04", "007", "North, Ltd", "purchase", 6, "2027-01-18", 2.25),
        ("later", "2027-01-11", "007", "North, Ltd", "purchase", 27, "2027-01-25", 2.25),
    ]


def test_text_never_becomes_a_formula(tmp_path):
    names = ["+1+1", "-A1", "@SUM(1)"]
    path = doors.save(tmp_path / "a.xlsx", doors.sheets_of(dict.fromkeys(names, BOUGHT)))
    doors.solve(path, "--orders", tmp_path / "o.csv")
    assert {row["Item"] for row in rows_in(tmp_path / "o.csv")} == {f"'{name}" for name in names}


def test_a_failed_run_leaves_no_earlier_orders_to_send_again(tmp_path):
    path, orders = doors.save(tmp_path / "a.xlsx", doors.sheets_of({"A": BOUGHT})), tmp_path / "o.csv"
    doors.solve(path, "--orders", orders)
    assert len(rows_in(orders)) == 2
    doors.save(path, doors.sheets_of({"A": BOUGHT | {"price": "dear"}}))
    assert doors.run("solve", path, "--orders", orders).exit_code == 1 and rows_in(orders) == []


def test_a_file_of_the_user_s_is_not_replaced(tmp_path):
    path, orders = doors.save(tmp_path / "a.xlsx", doors.sheets_of({"A": BOUGHT})), tmp_path / "o.csv"
    orders.write_text("my own")
    done = doors.run("solve", path, "--orders", orders)
    assert (done.exit_code, orders.read_text()) == (1, "my own") and "in the way" in done.output
    assert doors.run("solve", path, "--orders", tmp_path / "o.xlsx").exit_code == 2


def test_a_folder_gives_one_file_that_is_no_input_of_the_next_run(tmp_path):
    for name in ("a.xlsx", "b.xlsx"):
        doors.save(tmp_path / name, doors.sheets_of({"A": BOUGHT}))
    for _ in range(2):
        assert doors.run("solve", tmp_path, "--jobs", 1, "--orders", tmp_path / "o.csv").exit_code == 0
    assert [row["File"] for row in rows_in(tmp_path / "o.csv")] == ["a.xlsx"] * 2 + ["b.xlsx"] * 2
