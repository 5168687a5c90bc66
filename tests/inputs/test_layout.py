"""Where things stand, and what they are called."""

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    Book,
    beside,
    costs,
    faults_of,
    labelled,
    paper,
    problem_of,
    turned,
    with_column,
)
from xlplan.inputs.reader import read

BODY = PERIODS[1:]
SYMBOLS = [*COSTS[1:3], ["K", 20], ["p₁", 2], ["p_2", 1], ["Q", 10], ["h", 1], ["H", 2]]
COST_COLUMNS = [PERIODS[0] + [label for label, _ in COSTS[1:]]]
COST_VALUES = [value for _, value in COSTS[1:]]
DISCOUNT_AND_HOLDING = COSTS[5:]

ORDINARY = {
    "plain": paper(),
    "across": paper(Periods=turned(PERIODS), Costs=turned(COSTS)),
    "stacked": {"Plan": [*PERIODS, *COSTS]},
    "stacked without a header": {"Plan": [*PERIODS, *COSTS[1:]]},
    "costs on top": {"Plan": [*COSTS[1:], *PERIODS]},
    "side by side": {"Plan": beside(PERIODS, COSTS)},
    "side by side and touching": {"Plan": beside(COSTS, PERIODS, gap=0)},
    "symbols": paper(Periods=[["t", "Dt", "rt"], *BODY], Costs=SYMBOLS),
    "symbols under labels": paper(Periods=[PERIODS[0], ["t", "D", "r"], *BODY]),
    "korean": paper(Periods=[["기간(t)", "수요량(Dt)", "중고품량(rt)"], *BODY]),
    "two languages": paper(Periods=[["기간", "수요량", "중고품량"], *PERIODS]),
    "units": paper(Periods=[PERIODS[0], ["no.", "(pcs)", "units per period"], *BODY]),
    "dashes for units": paper(Periods=[PERIODS[0], [None, "-", "-"], *BODY, [None, 0, 0]]),
    "dashes for every unit": paper(Periods=[PERIODS[0], ["-", "-", "-"], *BODY]),
    "dashes for every unit, across": paper(Periods=turned([PERIODS[0], ["-", "-", "-"], *BODY])),
    "dashes among units": {
        "Plan": [*COST_COLUMNS, [*"---$$$$$-$$"], *(row + COST_VALUES for row in BODY)],
    },
    "Item in the corner": paper(Periods=turned([["Item", "Demand", "Returns"], *BODY])),
    "Parameter in the corner": paper(Periods=turned([["Parameter", "Demand", "Returns"], *BODY])),
    "long names": paper(
        Costs=[
            *(
                *COSTS[:3],
                ["Setup cost for purchasing", "$20 per order"],
                ["Price without discount", "2/unit"],
            ),
            *(["Price with discount", 1], ["Minimum quantity for discount", 10]),
            *(["Holding cost per used item per period", 1], ["Inventory holding cost of finished goods", 2]),
        ]
    ),
    "merged headers": paper(Periods=[["Period", "Quantities"], [None, "Demand", "Returns"], *BODY]),
    "grouped headers": paper(
        Periods=[[None, "Demand", "Returns"], ["Period", "Forecast", "Forecast"], *BODY]
    ),
    "header with a line break": paper(Periods=[["Period\n(no.)", "Demand\n(units)", "RETURNS *"], *BODY]),
    "periods without a header": paper(Periods=[[None, "Demand", "Returns"], *BODY]),
    "empty columns": paper(Periods=[[a, None, b, None, None, c] for a, b, c in PERIODS]),
    "totals on top": paper(Periods=[PERIODS[0], ["Total", 58, 58], *BODY]),
    "subtotals": paper(Periods=[*PERIODS[:3], ["Subtotal", 21, 58], *BODY[2:], ["Grand total", 58, 58]]),
    "average": paper(Periods=[*PERIODS, ["Average", 14.5, 14.5]]),
    "headings between rows": paper(Periods=[PERIODS[0], ["Spring"], *BODY[:2], ["Summer"], *BODY[2:]]),
    "header on each page": paper(Periods=[*PERIODS[:3], [], PERIODS[0], *BODY[2:]]),
    "notes beneath": paper(Periods=[*PERIODS, [], ["Notes:"], [None, "ask sales about week 4"]]),
    "prepared rows": paper(Periods=[*PERIODS, [5], [6, None, None], [7, " "]]),
    "figures above": paper(
        Periods=[["Plant:", "North"], ["Date:", "2027-01-05"], ["Total demand", 58], [], *PERIODS]
    ),
    "title above a table across": paper(Periods=[["Product:", "Pump"], [], *turned(PERIODS)]),
    "costs as columns": {"Plan": COST_COLUMNS + [row + COST_VALUES for row in BODY]},
    "returns on their own sheet": {
        "Demand": [["Week", "Quantity"], *(row[:2] for row in BODY)],
        "Returns": [["Week", "Quantity"], [1, 58]],
        "Parameters": COSTS,
    },
    "returns in their own table": paper(
        Periods=beside([row[:2] for row in PERIODS], [row[::2] for row in PERIODS])
    ),
    "two lists side by side": paper(Costs=beside(COSTS[:5], [COSTS[0], *COSTS[5:]])),
    "two bare lists, touching": paper(Costs=beside(COSTS[1:5], COSTS[5:], gap=0)),
    "numbered list": paper(Costs=[[n or "No.", *row] for n, row in enumerate(COSTS)]),
    "list headed Item": paper(Costs=[["Item", "Value"], *COSTS[1:]]),
    "list with other headers": paper(Costs=[["Cost type", "EUR"], *COSTS[1:]]),
    "list with equals signs": paper(Costs=[[label, "=", value] for label, value in COSTS[1:]]),
    "labels merged over cells": paper(Costs=[[label, None, None, value] for label, value in COSTS[1:]]),
    "sections": paper(
        Costs=[
            *(["Remanufacturing"], ["Setup cost", 35], ["Unit cost", 3], []),
            *(["Purchasing costs"], ["Setup cost", 20], ["Unit price", 2]),
            *(["Discount"], ["Price", 1], ["Quantity", 10]),
            *(["Holding cost"], ["Used", 1], ["Finished", 2]),
        ]
    ),
    "categories": paper(
        Costs=[
            *(["Remanufacturing", "Setup cost", 35], [None, "Unit cost", 3]),
            *(["Purchase", "Setup cost", 20], [None, "Unit cost", 2]),
            *([None, *row] for row in DISCOUNT_AND_HOLDING),
        ]
    ),
    "matrix": paper(
        Costs=[
            *([None, "Remanufacturing", "Purchase"], ["Setup cost", 35, 20], ["Unit cost", 3, 2], []),
            *DISCOUNT_AND_HOLDING,
        ]
    ),
    "vague labels with symbols": paper(
        Costs=[*COSTS[1:7], ["Holding cost", 1, "h"], ["Holding cost", 2, "H"]]
    ),
    "other sheets": {
        "Staff": [["Name", "Age"], ["North", 35], ["South", 46]],
        "Products": [["Product", "Colour"], ["Pump", "red"]],
        **paper(),
    },
    "symbols beside codes, under a title": paper(
        Periods=[["Demand"], [], *with_column("Order no.", 7, 3, 9, 4, table=[["t", "D", "r"], *BODY])]
    ),
    "misspelt sheets": {"Peroids": PERIODS, "Cost": COSTS},
    "cleared template beside pasted data": {"Periods": [], "Sheet1": PERIODS, "Costs": COSTS},
}


@pytest.mark.parametrize("form", ORDINARY)
def test_an_ordinary_file_gives_the_clean_files_problem(form):
    assert problem_of(ORDINARY[form]) == PAPER


WARNED = {
    "total without a label": (paper(Periods=[*PERIODS, [None, 58, 58]]), "Periods!A6: A row that adds up"),
    "total with an odd label": (paper(Periods=[*PERIODS, ["FY", 58, 58]]), "Periods!A6: A row that adds up"),
    "figure beneath": (paper(Periods=[*PERIODS, [], ["Peak", 27]]), 'was left out: "Peak" (Periods!A7)'),
    "slip in Demand": (paper(Periods=[["Period", "Demnad", "Returns"], *BODY]), '"Demnad" was taken'),
    "unknown label with a symbol": (
        paper(Costs=[*COSTS[1:3], ["Bestellkosten", 20, "K"], *COSTS[4:]]),
        "was read as a plain Purchase setup cost",
    ),
    "second demand": (
        paper(Periods=with_column("Sales", 1, 2, 3, 4)),
        'Periods!D1: "Demand" (58 in all) was taken as the Demand, not "Sales" (10 in all)',
    ),
    "like a label": (
        paper(Periods=with_column("Selling price", 9, 9, 9, 9)),
        'not read: "Selling price" (D2:D5)',
    ),
    "unknown parameter": (paper(Costs=costs(Exchange_rate=1.1)), 'not read: "Exchange rate" (B10)'),
    "flow as a parameter": (paper(Costs=costs(Scheduled_receipts=5)), "belongs in a column of Periods"),
    "rule on another sheet": (paper(Notes=[["Safety stock", 5]]), 'not read, though it has "Safety stock"'),
    "last year's sheet": (paper(Costs_2026=costs(Unit_price=9)), 'The sheet "Costs 2026" was not read'),
    "history": (paper(History=[["Month", "Sales"], [1, 5], [2, 6]]), 'History!B1: The sheet "History" was'),
    "last year's values": (
        paper(Costs=[["Parameter", "2026", "Value"], *([label, 99, value] for label, value in COSTS[1:])]),
        'not read: "2026" (B2:B9)',
    ),
    "periods in another language": (
        paper(Periods=labelled(1, 2, 3, 4, header="Zeitraum")),
        "Zeitraum=Period",
    ),
    "breaks on another sheet": (
        paper(Supplier=[["From quantity", "Unit price"], [50, 1]]),
        "Supplier=Price breaks",
    ),
    "costs win": (paper(Periods=[["Unit price", 9], [], *PERIODS]), "not read here, as Costs!B5 gives it"),
    "by elimination": (
        paper(Costs=costs(Remanufacturing_setup_cost=None, Setup_cost=35)),
        "was read as Reman",
    ),
    "scaled": (paper(Periods=[["Period", "Demand (000s)", "Returns"], *BODY]), "seems to be scaled"),
    "forecast and actual": (
        paper(
            Periods=[
                ["Period", "Returns", "Demand"],
                [None, None, "Actual", "Forecast"],
                *([t, r, 1, d] for t, d, r in BODY),
            ]
        ),
        'not "Demand Actual" (4 in all)',
    ),
    "two synonyms": (
        paper(Periods=with_column("Sales", 1, 2, 3, 4, table=[["Period", "Forecast", "Returns"], *BODY])),
        '"Forecast" (58 in all) was taken as the Demand, not "Sales" (10 in all)',
    ),
    "in money": (paper(Periods=[["Period", "Sales (€)", "Returns"], *BODY]), "seems to be money"),
    "value in the label": (
        paper(Costs=[*COSTS, ["Safety stock = 5"]]),
        "Put its value, alone, in the next cell",
    ),
    "words far off": (
        paper(Costs=[*COSTS, [], [*[None] * 9, "MOQ", "a pallet"]]),
        'Costs!J11: "MOQ" was not read',
    ),
    "value beneath": (paper(Costs=[*COSTS, ["Safety stock"], [5]]), "no label, and were not read: Costs!A11"),
    "value without a label": (paper(Costs=[*COSTS, [None, 5]]), "no label, and were not read: Costs!B10"),
    "value in another column": (
        paper(Costs=[[*COSTS[0], "Symbol"], *COSTS[1:], ["Safety stock", None, 5]]),
        'Costs!C10: "5" was not read; Safety stock takes its value from B10',
    ),
    "what if without numbers": (paper(What_if=[["Unit price", "low", "high"]]), '"Unit price" was not read'),
    "first row": ({"Plan": [*COST_COLUMNS, BODY[0] + COST_VALUES, *BODY[1:]]}, "taken for every period"),
}


@pytest.mark.parametrize("form", WARNED)
def test_what_is_not_simply_read_gets_a_warning(form):
    sheets, warning = WARNED[form]
    assert problem_of(sheets, warning) == PAPER


AMBIGUOUS = {
    "slip in a column": (
        paper(Periods=[["Period", "Demand", "Retruns"], *BODY]),
        "Periods!C1",
        "mean Returns?",
    ),
    "slip in a rule": (paper(Costs=costs(Saftey_stock=5)), "Costs!A10", "did you mean Safety stock?"),
    "slip in a cost": (paper(Costs=costs(Unit_price=None, Unit_prise=2)), "Costs!A9", "mean Unit price?"),
    "vague": (
        paper(Costs=[*COSTS[:7], ["Holding cost", 1]]),
        "Costs!A8",
        "Write Finished holding cost or Used holding cost",
    ),
    "twice": (paper(Costs=[*COSTS, ["Unit price", 3]]), "Costs!A10", "again, after Costs!A5"),
    "two values": (paper(Costs=[*COSTS[1:4], ["Unit price", 2, 3], *COSTS[5:]]), "Costs!C4", "keep one"),
    "two sheets": (
        {"Jan": PERIODS, "Feb": PERIODS, "Costs": COSTS},
        "Jan!B1",
        "Jan and Feb could each be the demand",
    ),
    "two tables": (paper(Periods=beside(PERIODS, PERIODS)), "Periods!F1", "second table of demand"),
    "interrupted": (paper(Periods=[*PERIODS[:3], ["Forecast"], *BODY[2:]]), "Periods!A6", "unclear whether"),
    "no period": (paper(Periods=[*PERIODS[:2], [None, 4, 0], *BODY[2:]]), "Periods!A3", "Period is blank"),
    "stock in weeks": (
        paper(Costs=[*COSTS, ["Maximum stock", 2, "weeks"]]),
        "Costs!C10",
        "as a number of items",
    ),
    "in percent, among dashes": (
        paper(Periods=with_column("h", "%", 2, 2, 2, 2, table=[PERIODS[0], ["-", "-", "-"], *BODY])),
        "Periods!D1",
        "is in percent",
    ),
    "in percent": (paper(Costs=costs(Used_holding_cost=None, **{"h (%)": 2})), "Costs!A9", "is in percent"),
}


@pytest.mark.parametrize("form", AMBIGUOUS)
def test_an_ambiguous_file_gets_one_fault_that_names_the_cause(form):
    sheets, place, cause = AMBIGUOUS[form]
    (fault,) = faults_of(sheets)
    assert fault.startswith(f"{place}: ")
    assert cause in fault


def test_a_first_period_of_dashes_is_no_row_of_units():
    rows = [PERIODS[0], ["Jan", "-", "-"], ["Feb", 4, 1]]
    assert problem_of(paper(Periods=rows)).demand == (0, 4)


def test_without_returns_the_vague_labels_are_those_of_buying():
    rows = [["Setup cost", 20], ["Unit cost", 2], ["Holding cost", 3], ["Opening stock", 4]]
    problem = problem_of({"Plan": [*rows, [], ["Demand"], [17], [4]]})
    found = (problem.purchase_setup, problem.price, problem.finished_holding, problem.opening_finished)
    assert (problem.demand, *found) == ((17, 4), 20, 2, 3, 4)


def test_a_unit_of_time_in_a_list_heads_no_table():
    rows = [["Lead time", "periods", 2], ["Cost per order", "$", 20, "K"]]
    for label, value in costs(Purchase_setup_cost=None)[1:]:
        rows.append([label, "units" if "quantity" in label else "$", value])
    assert problem_of(paper(Costs=rows)) == PAPER.replace(lead_time=2)


def test_a_title_beside_a_list_takes_nothing_from_it():
    rows = [["Lead time", 5, "periods", None, "Demand"], [], *beside(COSTS[1:], PERIODS, gap=2)]
    assert problem_of({"Plan": rows}) == PAPER.replace(lead_time=5)


def test_returns_under_an_unknown_name_are_asked_for():
    sheets = paper(Periods=[["Period", "Demand", "Rückläufer"], *BODY])
    reading = read(Book(sheets))
    assert reading.items[0].problem.returns is None
    assert '--read "Rückläufer=Returns"' in reading.doubts[0].message


def test_a_synonym_that_overrides_costs_is_named():
    sheets = paper(Periods=with_column("Price", 9, 9, 8, 8))
    assert problem_of(sheets, "was read as Unit price, in place of Costs!B5").price == (9, 9, 8, 8)


def test_the_account_says_what_was_read_as_what():
    periods = [["Title"], [], *([None, *row] for row in turned(with_column("Weather", 1, 2, 3, 4)))]
    reading = read(Book(paper(Periods=periods)))
    accounts = {each.taken_as: (each.cells, each.value) for each in reading.map}
    assert [accounts[name] for name in ("Period", "Demand", "Returns", "Unit price")] == [
        ("Periods!C3:F3", "4, from 1 to 4"),
        ("Periods!C4:F4", 58),
        ("Periods!C5:F5", 58),
        ("Costs!B5", 2),
    ]
    assert [(each.words, each.cells) for each in reading.map if each.taken_as == "ignore"] == [
        ("Weather", "Periods!C6:F6")
    ]


def test_amounts_kept_as_text_are_not_taken_for_weeks_of_a_year():
    rows = [["Week", "Plan"], [None, "Demand", "Returns"], [1, "24,50", None], [2, "21,50", "15,50"]]
    for mark in ",.":
        typed = [[cell.replace(",", mark) if isinstance(cell, str) else cell for cell in row] for row in rows]
        problem = problem_of(paper(Periods=[*typed, [3, 1, 2]]))
        assert (problem.demand, problem.returns) == ((24.5, 21.5, 1), (0, 15.5, 2))


def test_only_the_top_of_another_sheet_is_looked_at():
    seen = []

    def ledger():
        for number in range(100_000):
            seen.append(number)
            yield ["entry", number]

    assert problem_of(paper(Ledger=ledger())) == PAPER
    assert len(seen) <= 100
