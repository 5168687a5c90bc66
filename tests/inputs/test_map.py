"""Any table that a planner can explain is within reach, and the calendar invents nothing quietly."""

import datetime

import pytest

from tests.inputs.books import COSTS, Book, costs, faults_of, paper, said, with_column
from tests.inputs.test_layout import WARNED
from tests.inputs.test_words import DOUBTED
from xlplan.inputs.cells import Concealed, as_shown
from xlplan.inputs.reader import read
from xlplan.inputs.reading import ReadOptions

BUYING = [
    ["Parameter", "Value"],
    ["Purchase setup cost", 100],
    ["Unit price", 5],
    ["Finished holding cost", 1],
]


def day(text):
    return datetime.datetime.fromisoformat(text if len(text) > 5 else f"2027-{text}")


WEEKS = [["Week", "Demand"], *([day("01-04") + datetime.timedelta(7 * n), 10 + n] for n in range(6))]


def reading_of(sheets, *lines, **options):
    sheets = sheets if isinstance(sheets, dict) else {"Export": sheets}
    answers = tuple(tuple(line.rsplit("=", 1)) for line in lines)
    return read(Book({"Costs": BUYING} | sheets), ReadOptions(answers, **options))


def demands(reading):
    return {item.name: list(item.problem.demand) for item in reading.items}


def by(header, labels):
    return [[header, "Demand"], *([label, 10 + n] for n, label in enumerate(labels))]


LONG = [
    ["Plant", "Item", "Model", "Week", "Demand"],
    *(
        [plant, "A", model, week, base + 10 * week + extra]
        for plant, base in (("North", 0), ("South", 100))
        for model, extra in (("Blend", 0), ("Naive", 1))
        for week in (1, 2)
    ),
]
UNITS = [["Week", "Demand", "VE"], [1, 5, "ST"], [2, 2, "KAR"]]
MOVED = [["Due date", "Moved to", "Demand"], [day("01-04"), None, 1], [day("01-05"), day("01-12"), 2]]
BURIED = [["Demand", "Week"], [99, 1], [98, 2], [], ["Wk", "Need"], [1, 5], [2, 6], [], ["Checked", 3]]
EXPLAINED = {
    "only": (LONG, ["Blend=only", "North=only"], {"A": [10, 20]}),
    "a key of two": (LONG, ["Plant=Item", "Naive=ignore"], {"North / A": [10, 20], "South / A": [110, 120]}),
    "a unit": (UNITS, ["Export!VE: KAR=× 12"], {None: [5, 24]}),
    "a scale": (by("Week", [1, 2]), ["Demand=Demand x 1000"], {None: [10_000, 11_000]}),
    "a running total": (by("Week", [1, 2]), ["Demand=Demand (cumulative)"], {None: [10, 1]}),
    "a later date": (MOVED, ["Moved to=Period", "Period length=week"], {None: [1, 2]}),
    "a range": (BURIED, ["Export!A5:B7=Periods", "Need=Demand"], {None: [5, 6]}),
    "a header row": (BURIED[:7], ["Export!row 5=header", "Need=Demand"], {None: [5, 6]}),
    "no headers": ([[1, 5], [2, 6]], ["Export!column A=Period", "Export!column B=Demand"], {None: [5, 6]}),
    "rows": (by("Week", [1, 2, 3]), ["Export!4:4=ignore"], {None: [10, 11]}),
    "an override": (by("Week", [1, 2, 2]), ["Rows of one period=last counts"], {None: [10, 12]}),
    "pasted twice": ([*WEEKS[:3], *WEEKS[1:3]], ["Repeated lines=count once"], {None: [10, 11]}),
    "backwards": (by("Period", ["M-1", "M-2"]), ["Order of the periods=latest first"], {None: [11, 10]}),
    "in row order": (by("Period", [3, 1, 9]), ["Order of the periods=each row"], {None: [10, 11, 12]}),
    "uneven": (
        by("Date", map(day, ["01-01", "01-16", "02-01"])),
        ["Period length=each row"],
        {None: [10, 11, 12]},
    ),
    "a start": (WEEKS, ["First period=2027-02-01"], {None: [14, 15]}),
    "Value": ([["Week", "Value"], [1, 5], [2, 6]], ["Value=Demand"], {None: [5, 6]}),
    "a mark": ([["Week", "Demand"], [1, "1,200"], [2, 6]], ["Decimal mark=point"], {None: [1200, 6]}),
}


@pytest.mark.parametrize("form", EXPLAINED)
def test_a_table_is_read_as_the_user_explains_it(form):
    rows, lines, expected = EXPLAINED[form]
    reading = reading_of(rows, *lines)
    assert demands(reading) == expected
    assert not reading.doubts or form in ("a key of two", "a unit"), said(reading)


def test_a_range_that_the_table_has_outgrown_is_doubted():
    reading = reading_of(by("Week", [1, 2, 3]), "Export!A1:B3=Periods")
    assert "goes on beneath the range A1:B3" in str(reading.doubts[0])
    assert demands(reading_of(by("Week", [1, 2, 3]), "Export!A1:B=Periods")) == {None: [10, 11, 12]}


def test_a_meaning_holds_only_where_it_is_given_or_makes_sense():
    sheets = {"Orders": [["Week", "Quantity"], [1, 5], [2, 6]], "Open orders": [["Week", "Quantity"], [2, 3]]}
    for line in ("Orders!Quantity=Demand", "Quantity=Demand"):
        problem = reading_of(sheets, line).items[0].problem
        assert (problem.demand, problem.receipts) == ((5, 6), (0, 3))


def test_a_state_may_be_another_flow():
    rows = [["Week", "Demand", "Kind"], [1, 5, "OR"], [2, 6, "OR"], [2, 4, "RE"]]
    problem = reading_of({"Export": rows, "Costs": COSTS}, "Export!Kind: RE=Returns").items[0].problem
    assert (problem.demand, problem.returns) == ((5, 6), (0, 4))


def test_ignoring_a_column_does_not_hide_its_cancelled_rows():
    rows = [["Week", "Demand", "Status"], [1, 5, "Open"], [2, 6, "Open"], [2, 4, "Cancelled"]]
    assert '"Cancelled" (C4' in str(reading_of(rows, "Status=ignore").doubts[0])


@pytest.mark.parametrize(
    ("header", "many", "one"), [("Price basis", "per 100", "each"), ("Price unit", 100, 1)]
)
def test_a_unit_in_a_column_converts_the_price(header, many, one):
    items = [["Item", "Unit price", header], ["A", 500, many], ["B", 7, one]]
    sheets = {"Export": [["Item", "Week", "Demand"], ["A", 1, 5], ["B", 1, 6]], "Items": items}
    assert "read as Unit price / 100" in str(reading_of(sheets).doubts[0])
    for answer, price in (("Unit price / 100", 5), ("/ 10", 50), ("keep", 500)):
        reading = reading_of(sheets, f"{header}: {many}={answer}")
        assert ([item.problem.price for item in reading.items], reading.doubts) == ([price, 7], ())


def test_money_under_sales_is_not_the_demand():
    rows = [["Order Date", "Sales", "Quantity"], [day("01-04"), 59.7, 3], [day("01-11"), 39.8, 2]]
    reading = reading_of(rows)
    assert demands(reading) == {None: [3, 2]}
    assert '"Quantity" (5 in all) was taken as the Demand, not "Sales" (99.50 in all)' in str(
        reading.doubts[0]
    )


def test_the_usual_names_of_order_lines_are_known():
    rows = [
        ["Order no", "Material", "Delivery date", "Qty"],
        [3001, "A", day("01-05"), 3],
        [3002, "A", day("01-13"), 2],
    ]
    assert not said(reading_of(rows, period_length="week"))


@pytest.mark.parametrize(
    ("labels", "doubt"),
    [
        (list(map(day, ["01-30", "02-27", "04-03", "05-01", "05-29", "07-03"])), None),  # 4-4-5
        ([2750, 2751, 2752, 2801, 2802, 2803], None),
        ([20273, 20274, 20281, 20282, 20283, 20284], None),
        (list(map(day, ["03-01", "03-08", "2026-03-15", "03-22", "03-29", "04-05"])), "out of step"),
        (list(map(day, ["10-01", "11-01", "12-01", "01-01", "02-01", "03-01"])), "out of step"),
        (["W51 2026", "W52 2026", "W53 2027", "W01 2027", "W02 2027", "W03 2027"], "out of step"),
    ],
)
def test_a_table_with_a_row_for_each_period_keeps_its_periods(labels, doubt):
    reading = reading_of(by("Period", labels))
    assert demands(reading) == {None: [10, 11, 12, 13, 14, 15]}
    assert [doubt in text for text in said(reading)] == [True] if doubt else not said(reading)


def test_dates_that_excel_half_converted_are_swapped_back():
    rows = by("Date", [day("02-03"), day("09-03"), "16/03/2027", "23/03/2027"])
    reading = reading_of(rows)
    assert (reading.periods[0], demands(reading)) == (day("03-02"), {None: [10, 11, 12, 13]})
    assert "some are text" in str(reading.doubts[0])


def test_only_demand_sets_the_horizon():
    receipts = [["Date", "Quantity"], [day("2026-12-01"), 60], [day("01-13"), 7], [day("06-01"), 9]]
    reading = reading_of({"Periods": WEEKS, "Scheduled receipts": receipts})
    assert (reading.items[0].problem.receipts, reading.doubts) == ((60, 7, 0, 0, 0, 0), ())
    assert [
        "60 before the first period. That is overdue" in reading.warnings[0],
        "has 9 after" in reading.warnings[1],
    ] == [True, True]


def test_a_receipt_in_a_row_of_history_has_arrived():
    rows = with_column("Scheduled receipts", 30, 0, 5, 0, 0, 0, table=WEEKS)
    reading = reading_of({"Periods": rows, "Costs": [*BUYING, ["First period", day("01-11")]]})
    assert reading.items[0].problem.receipts == (0, 5, 0, 0, 0)
    assert "has 30 before the First period. That is taken to have arrived" in reading.warnings[0]


def test_an_overdue_order_line_is_named_and_may_be_owed():
    dates = ["2026-12-02", "01-05", "01-13", "01-20", "01-28", "02-02"]
    rows = by("Due date", map(day, dates))
    assert '"First period=2027-01-04"' in str(reading_of(rows, period_length="week").doubts[0])
    reading = reading_of(rows, "First period=2027-01-04", period_length="week")
    assert (demands(reading)[None][0], "has 10 before" in reading.warnings[0]) == (11, True)
    owed = reading_of(
        rows, "First period=2027-01-04", "Demand before the first period=past due", period_length="week"
    )
    assert demands(owed)[None][0] == 21


def test_months_are_spread_into_weeks_by_their_days():
    reading = reading_of([["Month", "Demand"], [day("02-01"), 280], [day("03-01"), 31]], period_length="week")
    assert demands(reading) == {None: [70, 70, 70, 70, 7, 7, 7, 7, 3]}
    assert "spread over its days" in reading.warnings[0]


@pytest.mark.parametrize(("start", "days", "is_doubted"), [(1, 31, False), (2, 30, True)])
def test_a_lead_time_in_days_knows_the_months(start, days, is_doubted):
    rows = by("Month", [datetime.datetime(2027, start + n, 1) for n in range(4)])
    reading = reading_of({"Periods": rows, "Costs": [*BUYING, ["Lead time (days)", days]]})
    assert (reading.items[0].problem.lead_time, bool(reading.doubts)) == (1, is_doubted)


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (
            [["Shared capacity", 8], ["Remanufacturing time (min)", 15]],
            "has no unit, and was read in minutes",
        ),
        ([["Shared capacity (hours)", 80]], "no Remanufacturing time is given"),
        ([["Discount type", "incremental"]], '"Discount type"'),
    ],
)
def test_a_figure_whose_unit_is_not_said_is_a_guess(rows, doubt):
    assert doubt in str(read(Book(paper(Costs=[*COSTS, *rows]))).doubts[0])


def test_a_yearly_rate_is_a_share_of_the_price_until_the_user_says():
    sheets = {"Periods": WEEKS, "Costs": [*BUYING[:3], ["Annual carrying rate", 0.52]]}
    reading = reading_of(sheets)
    assert (reading.items[0].problem.finished_holding, len(reading.doubts)) == (0.05, 1)
    reading = reading_of(sheets, "Annual carrying rate=Finished holding cost (money)")
    assert (reading.items[0].problem.finished_holding, reading.doubts) == (0.01, ())


def test_the_loser_of_two_prices_is_named():
    sheets = paper(
        Periods=with_column("Unit price", 2, 2, 8, 8), Suppliers=[["Supplier", "Unit price"], ["N", 2]]
    )
    assert str(read(Book(sheets)).doubts[0]).startswith("Periods!D2: Unit price was not read")


def test_a_bill_of_materials_is_called_that():
    rows = [["Part", "Level", "Quantity"], ["Stool", 1, 1], ["Leg", 2, 3]]
    (fault,) = faults_of({"Sheet1": rows, "Costs": costs()})
    assert "a bill of materials" in fault


def test_the_ends_of_ranges_are_followed_on_the_users_word():
    sheets = paper(
        Price_breaks=[["Up to", "Unit price"], [9, 2], [999, 1]],
        Costs=costs(Discount_price=None, Discount_quantity=None),
    )
    problem = read(Book(sheets), ReadOptions((("Up to", "From quantity (up to)"),))).items[0].problem
    assert problem.price_breaks == ((0, 2), (10, 1))


ALL = {name: sheets for name, (sheets, _) in (DOUBTED | WARNED).items()}
ALL |= {name: {"Export": rows, "Costs": BUYING} for name, rows in (("long", LONG), ("units", UNITS))}


@pytest.mark.parametrize("form", ALL)
def test_following_the_confirmed_map_gives_the_plan_that_was_confirmed(form):
    first = read(Book(ALL[form]), ReadOptions(accept=True))
    answers = tuple((entry.key, entry.answer) for entry in first.map if entry.answer)
    again = read(Book(ALL[form]), ReadOptions(answers))
    assert (again.items, again.doubts) == (first.items, ())


def lines_with(header, *cells, item="A"):
    """Four order lines, of 10 to 13, with one more column."""
    dates = map(day, ["01-05", "01-06", "01-13", "01-20"])
    rows = [[f"SO{n}", item, date, 10 + n] for n, date in enumerate(dates)]
    return with_column(header, *cells, table=[["Order no", "Item", "Due date", "Qty"], *rows])


@pytest.mark.parametrize(
    ("header", "usual", "odd"),
    [
        ("Line status", "Open order", "Canceled"),
        ("Comment", None, "cancelled by customer 10/12"),
        ("Invoice no", None, "INV-2201"),
        ("Cancelled on", None, day("01-02")),
        ("IsDeleted", 0, 1),
        ("Reason for rejection", None, 2),
    ],
)
def test_a_line_that_is_over_is_left_out_with_a_doubt(header, usual, odd):
    reading = reading_of(lines_with(header, usual, odd, usual, usual), period_length="week")
    assert demands(reading) == {"A": [10, 12, 13]}
    assert "24% of the quantity, left out" in str(reading.doubts[0])


def test_a_plan_for_no_rows_at_all_is_refused():
    sheets = {"Export": lines_with("Status", *["Z9"] * 4), "Costs": BUYING}
    assert faults_of(sheets, labels=(("Z9", "ignore"),), accept=True)


@pytest.mark.parametrize("item", ["P1", "D", "K"])
def test_a_code_is_no_symbol_of_the_papers(item):
    rows = lines_with("Remark", *[None] * 4, item=item)
    rows[0][1] = "Omschrijving"
    assert demands(reading_of(rows, period_length="week")) == {None: [21, 12, 13]}


def test_what_is_delivered_is_taken_off_open_orders_but_not_off_a_history():
    rows = lines_with("Qty delivered", 4, None, 12, 0)
    assert '"Qty delivered" was taken off "Qty"' in str(reading_of(rows, period_length="week").doubts[0])
    for line in ("Qty delivered=Received", "Qty delivered=Demand x -1"):
        reading = reading_of(rows, line, period_length="week")
        assert (demands(reading), reading.doubts) == ({"A": [17, 0, 13]}, ())
    history = lines_with("Qty delivered", 10, 11, 12, 9)
    assert demands(reading_of(history, period_length="week")) == {"A": [21, 12, 13]}


def test_an_overdue_line_that_is_still_open_is_owed():
    rows = lines_with("Remark", *[None] * 4)
    rows[0][3] = "Open qty"
    assert demands(reading_of(rows, "First period=2027-01-11", period_length="week")) == {"A": [33, 13]}


def test_any_column_may_say_which_rows_count():
    rows = lines_with("ABGRU", None, 7, None, None)
    reading = reading_of(rows, "ABGRU: (blank)=only", period_length="week")
    assert (demands(reading), reading.doubts) == ({"A": [10, 12, 13]}, ())


def test_an_answer_that_matches_nothing_is_named():
    assert "matches nothing" in str(reading_of(WEEKS, "Blend=only").doubts[0])
    assert 'did you mean "Demand"?' in reading_of(WEEKS, "Demannd=ignore").warnings[0]
    assert not said(reading_of(WEEKS, "Cancelled=ignore"))


def test_words_in_place_of_a_date_may_mean_now():
    rows = lines_with("Remark", *[None] * 4)
    rows[4][2] = "ASAP"
    assert demands(reading_of(rows, "ASAP=past due", period_length="week")) == {"A": [34, 12]}


@pytest.mark.parametrize(
    ("concealed", "key"),
    [(Concealed(rows={2}), "Hidden cells"), (Concealed(struck={(2, 3)}), "Struck out cells")],
)
def test_concealed_lines_may_be_left_out(concealed, key):
    book = Book(
        {"Export": lines_with("Remark", *[None] * 4), "Costs": BUYING}, concealing={"Export": concealed}
    )
    assert f'"{key}=ignore"' in str(read(book, ReadOptions(period_length="week")).doubts[0])
    reading = read(book, ReadOptions(((key, "ignore"),), "week"))
    assert (demands(reading), reading.doubts) == ({"A": [10, 12, 13]}, ())


def test_several_overdue_lines_do_not_move_the_start_quietly():
    dates = ["2026-11-10", "2026-12-08", "01-05", "01-13", "01-20", "01-28", "02-02", "02-09"]
    assert '"First period=2027-01-04"' in str(
        reading_of(by("Due", map(day, dates)), period_length="week").doubts[0]
    )


def test_a_word_in_a_title_drops_no_period():
    rows = [["Note", "Value", "Price"], ["Week", 1, 2, 3], ["Demand", 5, 6, 7]]
    assert demands(reading_of(rows, "Price=ignore")) == {None: [5, 6, 7]}


def test_a_period_length_that_loses_to_costs_is_named():
    reading = reading_of(
        {"Periods": WEEKS, "Costs": [*BUYING, ["Period length", "week"]]}, "Period length=month"
    )
    assert "the answer month was not used" in str(reading.doubts[0])


STOCK = [["Item", "On hand"], ["A-1", 50]]
ON_ORDER = [["PO", "Item", "Due", "Quantity"], ["PO-1", "A-1", day("01-12"), 7]]
DEMAND = [["Item", *WEEKS[0]], *(["A-1", *row] for row in WEEKS[1:])]


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"Open orders": with_column("Customer", "Miller", table=ON_ORDER)}, "counted as supply"),
        ({"Open orders": [["PO", "Item", "Ship date", "Quantity"], ON_ORDER[1]]}, '"Ship date" was taken'),
        ({"Open orders": [*ON_ORDER, [], ["Cancelled"], ["PO-2", "A-1", day("01-19"), 9]]}, '"Cancelled"'),
        ({"Open orders": [*ON_ORDER, ["CANCELLED", "A-1", day("01-19"), 9]]}, '"CANCELLED"'),
        ({"Open orders": with_column("Notes", "delayed to 29 March", table=ON_ORDER)}, "delayed to"),
        ({"Open orders": [*ON_ORDER, ["Waiting for approval"], ["PO-2", "A-1", day("01-19"), 9]]}, "Waiting"),
        ({"Items": [*STOCK, ["Quarantine"], ["B-2", 5]]}, '"Quarantine"'),
        ({"Items": with_column("Remark", "20 damaged", table=STOCK)}, "20 damaged"),
        ({"Items": [["Blocked stock (QA hold)"], [], *STOCK]}, "may set some rows apart"),
        ({"Items": [["Stock as at 31.10.2026"], [], *STOCK]}, "is well before 2027-01-04"),
        ({"Items": [STOCK[0], ["A1", 50]], "Open orders": ON_ORDER}, '"A1" (Items!A2) for "A-1"'),
        ({"Costs": [*BUYING[:2], BUYING[3], ["Unit price", as_shown(400, '0.00" /100"')]]}, "scaled"),
    ],
)
def test_signs_that_a_table_is_not_what_it_seems_are_doubted(sheets, doubt):
    assert doubt in " ".join(map(str, reading_of({"Periods": DEMAND} | sheets).doubts))


def test_blocked_stock_may_be_taken_off():
    sheets = {"Periods": DEMAND, "Items": with_column("of which blocked", 20, table=STOCK)}
    line = "of which blocked=Opening finished stock x -1"
    assert line in str(reading_of(sheets).doubts[0])
    reading = reading_of(sheets, line)
    assert (reading.items[0].problem.opening_finished, reading.doubts) == (30, ())


def test_of_two_quantities_on_order_the_open_one_counts():
    reading = reading_of({"Periods": DEMAND, "Open orders": with_column("Open quantity", 3, table=ON_ORDER)})
    assert sum(reading.items[0].problem.receipts) == 3


def test_a_sheet_of_orders_is_read_as_the_user_says():
    orders = [["Article", "Date livraison", "Quantité"], ["A-1", day("01-12"), 70]]
    sheets = {"Periods": DEMAND, "Commandes": orders}
    reading = reading_of(sheets, "Commandes=Scheduled receipts")
    assert (reading.items[0].problem.receipts[1], len(reading.doubts)) == (70, 1)
    problem = reading_of(sheets, "Commandes=Customer orders").items[0].problem
    assert (problem.demand[1], problem.receipts) == (70, None)
