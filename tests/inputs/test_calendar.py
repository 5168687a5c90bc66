"""One calendar for all items: its order, its gaps, order lines, and history."""

import datetime
import random

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    Book,
    accepted,
    costs,
    faults_of,
    labelled,
    paper,
    problem_of,
    said,
    with_column,
)
from xlplan.inputs.cells import ErrorCell
from xlplan.inputs.reader import read
from xlplan.inputs.reading import ReadOptions


def days(*texts):
    return [datetime.datetime.fromisoformat(text) for text in texts]


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Period", [0, 1, 2, 3]),
        ("Period", [10, 20, 30, 40]),
        ("Period", ["A", "B", "C", "D"]),
        ("Period", ["P1", "P2", "P3", "P4"]),
        ("Period", ["Spring", "Summer", "Autumn", "Winter"]),
        ("Period", ["=A1", "+B", "-C", "@D"]),
        ("Period", [202651, 202652, 202701, 202702]),
        ("Period", [20270131, 20270228, 20270331, 20270430]),
        ("Period", ["2026-W52", "2026-W53", "2027-W01", "2027-W02"]),
        ("Period", ["Q3 2026", "Q4 2026", "Q1 2027", "Q2 2027"]),
        ("Period", ["11/26", "12/26", "01/27", "02/27"]),
        ("Period", ["W51", "W52", "W1", "W2"]),
        ("Period", ["11월", "12월", "1월", "2월"]),
        ("Period", ["Oct", "Jan", "Apr", "Jul"]),
        ("Period", ["21 Dec", "28 Dec", "4 Jan", "11 Jan"]),
        ("Period", ["21/12", "28/12", "04/01", "11/01"]),
        ("Week", [52, 53, 1, 2]),
        ("Month", ["November", "December", "January", "February"]),
        ("Month", ["Nov-26", "Dec-26", "Jan-27", "Feb-27"]),
        ("Quarter", ["Q3", "Q4", "Q1", "Q2"]),
        ("Year", [2027, 2028, 2029, 2030]),
        ("Date", ["01/11/2026", "01/12/2026", "01/01/2027", "01/02/2027"]),
        ("Date", ["1/25/27", "2/1/27", "2/8/27", "2/15/27"]),
        ("Date", days("2026-12-31", "2027-01-31", "2027-02-28", "2027-03-31")),
        ("Date", days("2027-01-07", "2027-01-08", "2027-01-11", "2027-01-12")),  # working days
    ],
)
def test_periods_in_order_keep_their_labels(header, labels):
    assert problem_of(paper(Periods=labelled(*labels, header=header))) == PAPER.replace(periods=labels)


@pytest.mark.parametrize(
    ("labels", "demand"),
    [
        ([1, 3, 2, 4], (17, 10, 4, 27)),
        ([4, 3, 2, 1], (27, 10, 4, 17)),
        (["Apr", "Feb", "Jan", "Mar"], (10, 4, 27, 17)),
        (["Dec 26", "Feb 27", "Jan 27", "Mar 27"], (17, 10, 4, 27)),
        (days("2027-01-04", "2027-01-18", "2027-01-11", "2027-01-25"), (17, 10, 4, 27)),
        ([1, 2, 4, 5], (17, 4, 0, 10, 27)),
        (["W1", "W10", "W11", "W2"], (17, 27, *[0] * 7, 4, 10)),
        (["Nov 2026", "Dec 2026", "Feb 2027", "Mar 2027"], (17, 4, 0, 10, 27)),
        (days("2027-01-04", "2027-01-11", "2027-02-01", "2027-02-08"), (17, 4, 0, 0, 10, 27)),
    ],
)
def test_to_put_periods_in_order_or_to_fill_one_is_a_guess(labels, demand):
    reading = read(Book(paper(Periods=labelled(*labels))))
    assert reading.items[0].problem.demand == demand
    guesses = {entry.key for entry in reading.map if entry.standing == "guessed"}
    assert ("Missing periods" if len(demand) > 4 else "Order of the periods") in guesses


def test_missing_periods_may_be_skipped():
    sheets = paper(Periods=labelled(1, 2, 4, 5), Costs=costs(Missing_periods="skip"))
    assert problem_of(sheets) == PAPER.replace(periods=[1, 2, 4, 5])


def test_a_missing_period_takes_the_values_on_costs():
    periods = with_column("Unit price", 3, 3, 4, 4, table=labelled(1, 2, 4, 5))
    assert accepted(paper(Periods=periods)).price == (3, 3, 2, 4, 4)


@pytest.mark.parametrize(
    ("labels", "demand", "doubt"),
    [
        ([1, 2, 2, 4], (17, 14, 0, 27), 'Periods!A4: Period "2" has several rows, which were added up'),
        ([1, 2, 1, 2], (27, 31), 'Periods!A4: Period "1" has several rows, which were added up'),
        (["a", "b", "c", "A"], PAPER.demand, 'though this label comes again: "A"'),
        (["Backlog", 1, 2, 3], PAPER.demand, 'it is unclear when this is: "Backlog"'),
        ([11, 12, 1, 2], PAPER.demand, "Periods!A2: The periods name no year"),
        ([1, 2, 3, 400], (17, 4, 10, *[0] * 396, 27), '"400" (A5) lies 397 periods from the rest'),
    ],
)
def test_odd_periods_are_planned_with_a_doubt(labels, demand, doubt):
    reading = read(Book(paper(Periods=labelled(*labels))))
    assert (reading.items[0].problem.demand, doubt in str(reading.doubts[0])) == (demand, True)


def test_an_error_in_place_of_a_period_is_named():
    (fault,) = faults_of(paper(Periods=labelled(1, 2, ErrorCell("#REF!"), 4)))
    assert fault.startswith("Periods!A4: Period shows the error #REF!")


def test_a_column_of_years_completes_the_periods():
    periods = with_column("Year", 2026, None, 2027, None, table=labelled(11, 12, 1, 2, header="Month"))
    assert problem_of(paper(Periods=periods)).periods == ("2026 11", "2026 12", "2027 1", "2027 2")


def test_of_two_columns_of_periods_the_finer_one_counts():
    periods = with_column("Week", 4, 5, 6, 7, table=labelled("Jan", "Feb", "Feb", "Feb", header="Month"))
    assert problem_of(paper(Periods=periods)).periods == (4, 5, 6, 7)


LINES = [
    ["Order no", "Due date", "Demand"],
    *zip(
        [7001, 7002, 7003, 7004, 7005],
        days("2027-04-01", "2027-01-05", "2027-01-10", "2027-01-20", "2027-01-06"),
        [9, 5, 3, 7, -2],
        strict=True,
    ),
]


@pytest.mark.parametrize(
    ("length", "first", "demand"),
    [
        ("week", "2027-01-04", (6, 0, 7, *[0] * 9, 9)),
        ("month", "2027-01-01", (13, 0, 0, 9)),
        ("quarter", "2027-01-01", (13, 9)),
    ],
)
def test_order_lines_are_added_up_and_corrections_netted(length, first, demand):
    periods = with_column("Returns", *[0] * 5, table=LINES)
    by_option = accepted(paper(Periods=periods), period_length=length)
    assert (by_option.periods[0], by_option.demand) == (*days(first), demand)
    assert accepted(paper(Periods=periods, Costs=costs(Period_length=length))) == by_option


def test_the_period_length_may_be_a_column_as_costs_may():
    periods = with_column(
        "Period length", *["month"] * 5, table=with_column("Returns", *[0] * 5, table=LINES)
    )
    assert problem_of(paper(Periods=periods)).demand == (13, 0, 0, 9)


def test_loose_dates_get_weeks_with_a_doubt():
    periods = with_column("Returns", *[0] * 5, table=LINES)
    sheets, far = paper(Periods=periods), (("Far date", "as read"),)
    assert problem_of(sheets, "added up into weeks", labels=far).demand[:3] == (6, 0, 7)


def test_credit_notes_that_outweigh_a_periods_sales_go_back_into_stock():
    rows = [["Date", "Demand"], *zip(days("2027-01-04", "2027-01-05", "2027-01-19"), [3, -5, 4], strict=True)]
    sheets = paper(Periods=with_column("Returns", 0, 0, 0, table=rows))
    problem = problem_of(sheets, "taken back into stock: -2 at Periods!B3", period_length="week")
    assert (problem.demand, problem.receipts) == ((0, 0, 4), (2, 0, 0))


@pytest.mark.parametrize("seed", range(20))
def test_any_order_lines_give_each_items_weekly_sums(seed):
    rng, monday = random.Random(seed), datetime.datetime(2026, 12, 7)
    lines = [(rng.choice("ABC"), rng.randrange(70), rng.randint(1, 50)) for _ in range(60)]
    as_typed = rng.choice([lambda day: day, lambda day: f"{day:%Y-%m-%d}", lambda day: f"{day:%d.%m.%Y}"])
    rows = [[item, as_typed(monday + datetime.timedelta(day)), amount, 0] for item, day, amount in lines]
    sheets = {"Export": [["Part", "Due date", "Demand", "Returns"], *rows], "Costs": COSTS}
    reading = read(Book(sheets), ReadOptions(period_length="week"))
    weeks = range(min(day // 7 for _, day, _ in lines), max(day // 7 for _, day, _ in lines) + 1)
    assert {entry.key.partition(":")[0] for entry in reading.map if entry.doubt} <= {"Repeated lines"}
    for item in reading.items:
        own = [(day // 7, amount) for name, day, amount in lines if name == item.name]
        assert list(item.problem.demand) == [sum(n for at, n in own if at == week) for week in weeks]


def test_first_period_leaves_out_history():
    reading = read(Book(paper(Costs=costs(First_period=3))))
    problem = reading.items[0].problem
    assert (problem.periods, problem.demand, said(reading)) == ((3, 4), (10, 27), [])
    assert [(each.cells, each.value) for each in reading.map if each.taken_as == "history"] == [
        ("Periods!B2:B3", 21),
        ("Periods!C2:C3", 58),
    ]


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ({"First_period": 9}, 'First period is "9"; no row is that late.'),
        (
            {"Period_length": "fortnight"},
            'Period length is "fortnight"; it must be day, week, month or quarter.',
        ),
        ({"Missing_periods": "guess"}, 'Missing periods is "guess"; it must be skip, or blank.'),
    ],
)
def test_a_wrong_setting_of_the_calendar_is_named(setting, complaint):
    assert faults_of(paper(Costs=costs(**setting))) == [f"Costs!B10: {complaint}"]


def test_a_negative_opening_stock_is_owed_in_the_first_period():
    assert problem_of(paper(Costs=costs(Opening_finished_stock=-3))) == PAPER.replace(demand=[20, 4, 10, 27])
