"""A planner's rules, many items, price breaks, tiers and what-ifs."""

import datetime
import random

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    Book,
    beside,
    costs,
    faults_of,
    paper,
    problem_of,
    said,
    turned,
    with_column,
)
from xlplan.inputs.cells import Padded, Percent
from xlplan.inputs.reader import read
from xlplan.inputs.reading import ReadOptions
from xlplan.model.what_if import WhatIf

NO_DISCOUNT = costs(Discount_price=None, Discount_quantity=None)
PLAIN = PAPER.replace(discount_price=None, discount_quantity=None)
BREAKS = [["From quantity", "Unit price"], [10, 1.5], [50, 1]]
TIERS = [["From quantity", "Unit cost"], [20, 2]]


def many(*names, labels=(1, 2, 3, 4), header="Period"):
    """Each item has one more demand in the first period than the one before."""
    rows = [
        [name, label, demand + (extra if period == 1 else 0), returns]
        for extra, name in enumerate(names)
        for label, (period, demand, returns) in zip(labels, PERIODS[1:], strict=True)
    ]
    return [["Item", header, "Demand", "Returns"], *rows]


def expected(*names, **changes):
    return {name: PAPER.replace(demand=[17 + n, 4, 10, 27], **changes) for n, name in enumerate(names)}


def problems(sheets, *answers):
    reading = read(Book(sheets), ReadOptions(answers))
    assert not said(reading)
    return {item.name: item.problem for item in reading.items}


def test_every_rule_is_read():
    rules = costs(
        Opening_used_stock=1,
        Opening_finished_stock=2,
        Safety_stock=3,
        Purchase_lead_time="1 period",
        Minimum_order_quantity=5,
        Purchase_capacity=60,
        Remanufacturing_capacity="no limit",
        Allow_leftover="Yes",
    )
    periods = with_column("Scheduled receipts", None, 7, "-", None)
    assert problem_of(paper(Periods=periods, Costs=rules)) == PAPER.replace(
        opening_used=1,
        opening_finished=2,
        safety_stock=3,
        lead_time=1,
        minimum_order=5,
        purchase_capacity=60,
        allow_leftover=True,
        receipts=[0, 7, 0, 0],
    )


@pytest.mark.parametrize(
    ("answer", "meant"), [(True, True), (False, False), (1, True), ("no", False), ("예", True)]
)
def test_leftover_takes_any_yes_or_no(answer, meant):
    assert problem_of(paper(Costs=costs(Allow_leftover=answer))).allow_leftover is meant


def test_a_filled_cell_of_periods_wins_over_costs():
    periods = with_column(
        "Purchase capacity", None, 0, "no limit", 9, table=with_column("Unit price", None, 3, None, 4)
    )
    problem = problem_of(paper(Periods=periods, Costs=costs(Purchase_capacity=50)))
    assert (problem.price, problem.purchase_capacity) == ((2, 3, 2, 4), (50, 0, None, 9))


def test_a_discount_in_the_first_period_alone_stays_there():
    periods = with_column("Q", 10, None, None, None, table=with_column("p2", 1, None, None, None))
    assert problem_of(paper(Periods=periods, Costs=NO_DISCOUNT)).discount_price == (1, None, None, None)


@pytest.mark.parametrize(
    ("sheets", "fault"),
    [
        (paper(Costs=costs(Allow_leftover="maybe")), 'Costs!B10: Allow leftover is "maybe"; it must be yes'),
        (paper(Costs=costs(Lead_time=1.5)), "Costs!B10: Purchase lead time is 1.5; it must be a whole"),
        (paper(Periods=with_column("Lead time", 1, 1, 2, 1)), "Periods!D4: Purchase lead time is 2 here"),
        (paper(Periods=with_column("Opening used stock", None, None, 5, None)), "Periods!D4: Opening used"),
        (
            paper(Periods=with_column("Purchase capacity", 9, "-", 9, 9)),
            "Periods!D3: Purchase capacity is a dash",
        ),
        (
            paper(Periods=with_column("Unit price", 2, 0.5, 2, 2)),
            "Costs!B6: Discount price is 1; it must be at",
        ),
        (
            paper(Periods=with_column("Unit price", 2, None, 2, 2), Costs=costs(Unit_price=None)),
            "Periods!D3: Unit",
        ),
        (paper(Price_breaks=BREAKS), "Costs!B6: Discount price is given as well as price breaks"),
        (paper(Costs=NO_DISCOUNT, Price_breaks=[*BREAKS, [90, 1.2]]), "Price breaks!B4: Unit price is 1.2"),
        (paper(Costs=NO_DISCOUNT, Price_breaks=[*BREAKS, [90]]), "Price breaks!B4: Unit price is missing"),
        (
            paper(Costs=NO_DISCOUNT, Price_breaks=[*BREAKS, [50, 1]]),
            "Price breaks!A4: From quantity is 50 twice",
        ),
        (paper(Price_breaks=BREAKS[1:]), "Price breaks!A1: These numbers have no headers"),
        (paper(Remanufacturing_tiers=[TIERS[0], [20, 4]]), "Remanufacturing tiers!B2: Unit cost is 4"),
        (paper(Items=[["Item", "Unit price"], ["A", 2], ["B", 3]]), "Items!A3: There are several items here"),
    ],
)
def test_a_wrong_rule_is_traced_to_its_cell(sheets, fault):
    (found,) = faults_of(sheets)
    assert found.startswith(fault)


@pytest.mark.parametrize(
    "sheets",
    [
        paper(Costs=NO_DISCOUNT, Price_breaks=BREAKS, Remanufacturing_tiers=TIERS),
        paper(Costs=NO_DISCOUNT, Price_breaks=turned(BREAKS), Reman_tiers=turned(TIERS)),
        paper(
            Costs=NO_DISCOUNT,
            Discounts=[["Min qty", "Max qty", "Price"], [50, None, 1], ["10+", 49, 1.5]],
            Tiers=TIERS,
        ),
        paper(Costs=[*NO_DISCOUNT, [], *BREAKS, [], *TIERS]),
        paper(Costs=beside(beside(NO_DISCOUNT, BREAKS), TIERS)),
        {"Plan": [*PERIODS, [], ["Price breaks"], TIERS[0], *BREAKS[1:], [], *NO_DISCOUNT, [], *TIERS]},
    ],
)
def test_price_breaks_and_tiers(sheets):
    assert problem_of(sheets) == PLAIN.replace(price_breaks=[(10, 1.5), (50, 1)], reman_tiers=[(20, 2)])


def test_a_price_list_from_the_first_unit_needs_no_other_price():
    sheets = paper(
        Costs=[row for row in NO_DISCOUNT if row[0] != "Unit price"], Price_breaks=[*BREAKS, [1, 2]]
    )
    assert problem_of(sheets).price == 2


def test_prepared_sheets_without_values_change_nothing():
    sheets = paper(
        Price_breaks=BREAKS[:1], Items=[["Item", "Safety stock"]], What_if=[["Parameter", "Values"]]
    )
    assert problem_of(sheets) == PAPER


@pytest.mark.parametrize(
    ("header", "labels"),
    [
        ("Period", [1, 2, 3, 4]),
        ("Period", ["W9", "W10", "W11", "W12"]),
        ("Week", [51, 52, 1, 2]),
        ("Month", ["Nov", "Dec", "Jan", "Feb"]),
        ("Month", ["Nov 2026", "Dec 2026", "Jan 2027", "Feb 2027"]),
        ("Month", ["Nov-26", "Dec-26", "Jan-27", "Feb-27"]),
        ("Date", ["01/02/2027", "08/02/2027", "15/02/2027", "22/02/2027"]),
        ("Date", [datetime.datetime(2027, 1, day) for day in (4, 11, 18, 25)]),
    ],
)
@pytest.mark.parametrize("seed", range(8))
def test_rows_of_many_items_come_in_any_order(header, labels, seed):
    head, *rows = many("007", "7", "K", "Total care kit", labels=labels, header=header)
    random.Random(seed).shuffle(rows)
    assert problems(paper(Periods=[head, *rows]), ("Order of the periods", "by date")) == expected(
        "007", "7", "K", "Total care kit", periods=labels
    )


def test_labels_without_an_order_must_come_alike_for_every_item():
    rows = many("A", "B", labels=["Spring", "Summer", "Autumn", "Winter"])
    assert len(problems(paper(Periods=rows))) == 2
    rows[5:7] = rows[6], rows[5]
    assert faults_of(paper(Periods=rows))[0].startswith('Periods!B7: "Spring" comes after "Summer" here')


CROSS = [["Item", "Name", "Key figure", 1, 2, 3, 4, "Total"]]
CROSS += [["A", "Pump", "Demand", 17, 4, 10, 27, 58], [None, None, "Returns", 58, None, None, None, 58]]
CROSS += [["B", "Valve", "Demand", 18, 4, 10, 27, 59], ["B", "Valve", "Returns", 58, 0, 0, 0, 58]]
OF_B = [PERIODS[0], [1, 18, 58], *PERIODS[2:]]
BY_TYPE = [["Item", "Period", "Type", "Quantity"], ["A", 1, "Returns", 58], ["B", 1, "Returns", 58]]
BY_TYPE += [[item, period, "Demand", demand] for item, period, demand, _ in many("A", "B")[1:]]
# As SAP lists them, with the number of the order's line under Item.
NUMBERED_LINES = [many()[0], *([10 + n % 3 * 10, *row[1:]] for n, row in enumerate(many("A", "B")[1:]))]


@pytest.mark.parametrize(
    "sheets",
    [
        paper(Periods=turned(many("A", "B"))),
        paper(Periods=[[row[0] if row[1] in (1, "Period") else None, *row[1:]] for row in many("A", "B")]),
        paper(Periods=[*many("A", "B"), ["A", 5], ["B", 5], ["Total", None, 117, 116]]),
        paper(Periods=[*many("A", "B")[:5], ["A total", None, 58, 58], *many("A", "B")[5:]]),
        paper(Periods=[*many("A", "B")[:-1], ["b ", 4, 27, 0]]),
        paper(Periods=CROSS),
        paper(Periods=turned(CROSS)),
        paper(Periods=BY_TYPE),
        paper(Periods=[["A"], *PERIODS, [], ["B"], *OF_B]),
        paper(Periods=[["Item: A"], *PERIODS, ["Item: B"], *OF_B[1:]]),
        paper(Periods=beside([["A"], *PERIODS], [["B"], *OF_B])),
        paper(Periods=[["Item", "A"], *turned(PERIODS), [], ["Item", "B"], *turned(OF_B)]),
        paper(Periods=[[None, "A", None, "B"], *(a + b[1:] for a, b in zip(PERIODS, OF_B, strict=True))]),
        paper(
            Periods=[
                [None, "Demand", None, "Returns"],
                ["Period", "A", "B", "A", "B"],
                *([t, a, b, r, r] for (t, a, r), (_, b, _) in zip(PERIODS[1:], OF_B[1:], strict=True)),
            ]
        ),
        paper(Periods=with_column("Material", *"AAAABBBB", table=NUMBERED_LINES)),
        {
            "Demand": [
                ["SKU", 1, 2, 3, 4],
                ["A", 17, 4, 10, 27],
                ["B", 18, 4, 10, 27],
                ["Total", 35, 8, 20, 54],
            ],
            "Returns": [["SKU", 1, 2], ["B", 58, 0], ["A", 58, 0]],
            "Costs": COSTS,
        },
    ],
)
def test_many_items_in_other_shapes(sheets):
    assert problems(sheets) == expected("A", "B")


@pytest.mark.parametrize("shape", [list, turned])
@pytest.mark.parametrize("corner", ["Part", None])
def test_a_table_that_does_not_say_what_it_holds_is_demand_with_a_doubt(shape, corner):
    rows = [[corner, "Jan", "Feb", "Mar", "Total"], ["Pump", 1, 2, 3, 6], ["Valve", 4, 5, 6, 15]]
    reading = read(Book({"Sheet1": shape(rows), "Costs": [COSTS[0], *COSTS[3:7], COSTS[8]]}))
    assert {item.name: item.problem.demand for item in reading.items} == {
        "Pump": (1, 2, 3),
        "Valve": (4, 5, 6),
    }
    (doubt,) = reading.doubts
    assert "does not say what its numbers are" in doubt.message


def test_columns_of_rules_may_stand_beside_the_months():
    rows = [["Item", "MOQ", "Jan", "Feb", "Safety stock"], ["A", 5, 1, 2, None], ["B", None, 3, 4, 2]]
    a, b = problems({"Demand": rows, "Costs": [COSTS[0], *COSTS[3:7], COSTS[8]]}).values()
    assert (a.demand, a.minimum_order, a.safety_stock) == ((1, 2), 5, None)
    assert (b.demand, b.minimum_order, b.safety_stock) == ((3, 4), None, 2)


@pytest.mark.parametrize("shape", [list, turned])
def test_periods_win_over_items_which_win_over_costs(shape):
    periods = with_column("Unit price", *[None] * 5, 9, *[None] * 6, table=many(Padded("007"), "B", "C"))
    items = [
        ["Item", "Description", "Unit price", "Allow leftover"],
        ["007", "Pump", 5, "yes"],
        ["b", "Valve", 6],
        ["C"],
    ]
    found = problems(paper(Periods=periods, Items=shape(items)))
    assert {name: (p.price, p.allow_leftover) for name, p in found.items()} == {
        "007": (5, True),
        "B": ((6, 9, 6, 6), False),
        "C": (2, False),
    }


def test_costs_and_price_breaks_may_name_an_item():
    rows = [[None, *row] for row in NO_DISCOUNT[1:]]
    breaks = [["Item", *BREAKS[0]], [None, 10, 1.5], ["B", 30, 1]]
    sheets = paper(
        Periods=many("A", "B"),
        Costs=[["Item", *COSTS[0]], *rows, ["A", "Safety stock", 3], ["B", "MOQ", 4]],
        Price_breaks=breaks,
    )
    a, b = problems(sheets).values()
    assert (a.safety_stock, a.minimum_order, a.price_breaks) == (3, None, ((10, 1.5),))
    assert (b.safety_stock, b.minimum_order, b.price_breaks) == (None, 4, ((30, 1),))


def test_one_bad_item_does_not_stop_the_others():
    periods = many("good", "negative", "no period", "priced", "listed twice", "007", "blank")
    periods[6][2], periods[10][1] = -4, None
    periods[-4:] = [row[:2] for row in periods[-4:]]
    items = [["Item", "Unit price"], ["priced", "x"], ["listed twice", 2], ["listed twice", 3], [7, 2]]
    good, *bad = read(Book(paper(Periods=periods, Items=items))).items
    assert good.problem == PAPER
    assert [item.problem for item in bad] == [None] * 6
    places = [[fault.where for fault in item.faults] for item in bad]
    assert places == [
        ["Periods!C7"],
        ["Periods!B11"],
        ["Items!B2"],
        ["Items!A4"],
        ["Items!A5"],
        ["Periods!C26"],
    ]


def test_a_fault_that_all_items_share_is_listed_once():
    sheets = paper(Periods=many("A", "B"), Costs=costs(Purchase_setup_cost=-1))
    assert faults_of(sheets) == ["Costs!B4: Purchase setup cost is -1; it must be 0 or more."]


def test_items_that_only_one_sheet_has_are_named():
    reading = read(Book(paper(Periods=many("A", "B"), Items=[["Item", "Unit price"], ["A", 3], ["C", 4]])))
    doubt, note = said(reading)
    assert doubt.startswith(
        'Periods!A6: The shared costs were taken for items that have no row among the Items: "B"'
    )
    assert note.startswith('Items!A3: No demand is given for "C"')


def test_all_items_share_one_calendar():
    found = problems(paper(Periods=many("A", "B")[:-1]))
    assert (found["B"].periods, found["B"].demand) == ((1, 2, 3, 4), (18, 4, 10, 0))


def test_a_blank_demand_is_doubted_in_a_list_but_not_in_a_grid():
    rows = many("A", "B")
    rows[2][2] = None
    assert said(read(Book(paper(Periods=rows))))[0].startswith("Periods!C3: Demand is blank")
    grid = [*CROSS[:3], ["B", "Valve", "Demand", 18, None, 10, 27]]
    assert problems(paper(Periods=grid))["B"].demand == (18, 0, 10, 27)


def test_like_doubts_about_many_items_are_one():
    names = [f"P{n}" for n in range(200)]
    (doubt,) = read(Book(paper(Periods=many(*names), Items=[["Item", "MOQ"], ["P0", 3]]))).doubts
    assert '"P1", "P2"' in doubt.message and "188 more" in doubt.message


def test_a_bad_cell_of_a_table_with_periods_across_is_named():
    rows = [*CROSS[:3], ["B", "Valve", "Demand", 18, "x", 10, 27]]
    a, b = read(Book(paper(Periods=rows))).items
    assert (a.problem, [fault.where for fault in b.faults]) == (PAPER, ["Periods!E4"])


def test_a_blank_item_among_mixed_rows_is_not_guessed():
    head, *rows = many("A", "B")
    rows = [*sorted(rows, key=lambda row: row[1]), [None, 5, 9, 0]]
    assert faults_of(paper(Periods=[head, *rows]))[0].startswith("Periods!A10: Item is blank")


QUANTITY = WhatIf("Discount quantity", "discount_quantity", (5, 20))
RETURNS = WhatIf("Returns", "returns", (80, 120), in_percent=True)


@pytest.mark.parametrize(
    "rows",
    [
        [["Discount quantity", 5, 20], ["Returns", 80, 120]],
        turned([["Discount quantity", 5, 20], ["Returns in percent", 80, 120]]),
        [["Parameter", "Values"], ["Q", "5, 20"], ["Returns (%)", Percent(0.8), "120%", "ask sales"]],
        [["Parameter", "Value"], ["Q", 5], ["Q", 20], ["Returns %", 80], ["Returns %", 120]],
        [["Parameter", "Values"], ["Q", 5], [None, 20], ["Returns", 80], [None, 120]],
        turned([["Parameter", "Values"], ["Q", 5, 20], ["Returns", 80, 120]]),
    ],
)
def test_what_ifs(rows):
    for sheets in (paper(What_if=rows), paper(Costs=[*COSTS, [], ["What if"], *rows])):
        reading = read(Book(sheets))
        assert (reading.what_ifs, reading.items[0].problem, said(reading)) == ((QUANTITY, RETURNS), PAPER, [])


def test_shares_in_a_what_if_are_percentages_with_a_warning():
    reading = read(Book(paper(What_if=[["Returns", 0.8, 1.2]])))
    assert reading.what_ifs == (RETURNS,)
    assert "1.2 as 120%" in reading.doubts[0].message


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (["Unit prise", 1, 2], 'A1: "Unit prise" cannot be varied; name Unit price.'),
        (["Holding cost", 1], 'A1: "Holding cost" cannot be varied; name Finished holding cost or Used'),
        (["Unit price", 1, -2], "C1: Unit price is -2; it must be 0 or more."),
        (["Unit price", 1, "x", 2], 'C1: Unit price is "x"; it must be a number.'),
        (["Demand", Percent(-0.1)], "B1: Demand is -10%; for that change, type 90."),
        (["Lead time", 1.5], "B1: Purchase lead time is"),
        (["Unit price", *range(21)], "A1: Unit price has 21 values; give at most 20."),
    ],
)
def test_a_wrong_what_if_is_named(row, fault):
    (found,) = faults_of(paper(What_if=[row]))
    assert found.startswith(f"What if!{fault}")
