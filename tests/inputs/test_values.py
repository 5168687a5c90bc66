"""Numbers however they were typed, and every fault with its cell."""

import datetime
import math

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    Book,
    costs,
    faults_of,
    paper,
    problem_of,
)
from xlplan.inputs.cells import ErrorCell, Percent, Uncalculated
from xlplan.inputs.reader import read


def with_demand(*demand):
    return paper(Periods=[PERIODS[0], *([t, d, r] for (t, _, r), d in zip(PERIODS[1:], demand, strict=True))])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((" 17 ", 17), ("'17", 17), ("１７", 17), ("+17", 17), ("17.", 17), ("1.7E+01", 17), ("17 pcs", 17)),
        *(("1,5", 1.5), (".5", 0.5), ("0,125", 0.125), ("1234,567", 1234.567), ("1,234,567", 1234567)),
        *(("1.234,5", 1234.5), ("1,234.5", 1234.5), ("1\xa0234", 1234), ("1\u202f234,5", 1234.5)),
        *(("1'234", 1234), ("12,34,567", 1234567), ("17,-", 17), ("\u200b17", 17), ("-", 0), ("$ -", 0)),
        *((17.000000000000004, 17), (-1e-13, 0)),
    ],
)
def test_a_number_is_read_however_it_was_typed(typed, meant):
    assert problem_of(with_demand(typed, 4, 10, 27)).demand[0] == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("$ 17.50", 17.5), ("17,50\xa0€", 17.5), ("₩1,234", 1234), ("1,234원", 1234), ("$1,234", 1234)],
)
def test_a_currency_is_quiet_with_a_cost_and_doubted_with_a_quantity(typed, meant):
    assert problem_of(paper(Costs=costs(Purchase_setup_cost=typed))).purchase_setup == meant
    assert problem_of(with_demand(typed, 4, 10, 27), "seems to be money").demand[0] == meant


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        (-4, "is -4; it must be 0 or more."),
        ("(4)", "is -4; it must be 0 or more."),
        ("4-", "is -4; it must be 0 or more."),
        ("lots", 'is "lots"; it must be a number.'),
        ("n/a", 'is "n/a"; it must be a number.'),
        ("4 5", 'is "4 5"; it must be a number.'),
        ("1,2,3", 'is "1,2,3"; it must be a number.'),
        ("4k", 'is "4k"; it must be a number.'),
        ("NaN", 'is "NaN"; it must be a number.'),
        (math.nan, 'is "nan"; it must be a number.'),
        (math.inf, 'is "inf"; it must be a number.'),
        ("1e999", 'is "1e999"; it must be a number.'),
        (1e15, "it must be from 0 to 1,000,000,000,000."),
        (True, 'is "True"; it must be a number.'),
        (Percent(0.04), "is 4%; it must be a plain amount"),
        (datetime.datetime(2027, 4, 1), "is the date or time 2027-04-01; format the cell as General"),
        (ErrorCell("#DIV/0!"), "shows the error #DIV/0!; mend the formula"),
        (Uncalculated("=A1"), "is a formula with no stored value; open the workbook in Excel and save it"),
        ("1,234", "could mean 1234 or about 1.2"),
        ("1.234", "could mean 1234 or about 1.2"),
    ],
)
@pytest.mark.parametrize("row", [0, 1, 3])
def test_a_bad_value_is_named_once_with_its_cell(cell, complaint, row):
    demand = [17, 4, 10, 27]
    demand[row] = cell
    (fault,) = faults_of(with_demand(*demand))
    assert fault.startswith(f"Periods!B{row + 2}: Demand ")
    assert complaint in fault


@pytest.mark.parametrize(("beside", "meant"), [("2.5", 1234), ("2,5", 1.234), ("1,000,000", 1234)])
def test_other_numbers_on_the_sheet_settle_the_decimal_mark(beside, meant):
    assert problem_of(with_demand("1,234", beside, 1, 1), f'"1,234" was read as {meant}').demand[0] == meant


def test_numbers_that_disagree_settle_nothing():
    (fault,) = faults_of(with_demand("1,234", "2,5", "2.5", 1))
    assert fault.startswith("Periods!B2: Demand is the text")


def test_a_blank_demand_in_the_middle_is_zero_with_a_warning():
    assert problem_of(with_demand(17, None, 10, 27), "Periods!B3: Demand is blank").demand == (17, 0, 10, 27)


def test_all_faults_are_listed_at_once():
    sheets = with_demand(17, -4, "x", 27) | {
        "Costs": costs(Purchase_setup_cost=None, Discount_price=5, Used_holding_cost=ErrorCell("#REF!")),
        "Remanufacturing tiers": [["From quantity", "Unit cost"], [10, 2], [20, 2.5]],
    }
    assert sorted(faults_of(sheets)) == [
        "Costs!B5: Discount price is 5; it must be at most the unit price, 2.",
        "Costs!B7: Used holding cost shows the error #REF!; mend the formula, or type the value.",
        "Costs: Purchase setup cost is missing; give a number (0 is fine). Add a row for it.",
        "Periods!B3: Demand is -4; it must be 0 or more.",
        'Periods!B4: Demand is "x"; it must be a number.',
        "Remanufacturing tiers!B3: Unit cost is 2.5; it must be at most 2, as for a smaller lot.",
    ]


def test_costs_are_checked_even_when_periods_is_missing():
    missing, bad = faults_of(
        paper(Periods=None, Costs=costs(Unit_price=-2, Discount_price=None, Discount_quantity=None))
    )
    assert missing.startswith("The sheet Periods is missing")
    assert bad == "Costs!B5: Unit price is -2; it must be 0 or more."


def test_a_missing_costs_sheet_names_every_cost_that_it_needs():
    faults = faults_of(paper(Costs=None))
    assert len(faults) == 6
    assert all("Put it on a sheet Costs" in fault for fault in faults)


def test_a_blank_value_is_named_by_its_cell():
    sheets = paper(Costs=[*COSTS[:6], ["Discount quantity"], *COSTS[7:]])
    assert faults_of(sheets) == ["Costs!B7: Discount quantity is missing; give it with the discount price."]


@pytest.mark.parametrize("rows", [COSTS, COSTS[1:]])
def test_text_in_place_of_a_rule_is_a_fault(rows):
    (fault,) = faults_of(paper(Costs=[*rows, ["Safety stock", "two weeks"]]))
    assert 'Safety stock is "two weeks"; it must be a number' in fault


def test_settings_are_read():
    reading = read(Book(paper(Costs=costs(Time_limit="5 s", Network_u=1, Network_v=4))))
    assert (reading.time_limit, reading.network) == (5, (1, 4))


@pytest.mark.parametrize("pair", [{"Network_u": 3, "Network_v": 2}, {"Network_v": 9}, {"Network_u": 0}])
def test_a_wrong_pair_for_the_network_does_not_stop_the_plan(pair):
    assert problem_of(paper(Costs=costs(**pair)), "xlplan chose its own") == PAPER


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ({"Time_limit": 0}, "Time limit is 0; it must be more than 0 seconds"),
        ({"Time_limit": 1e300}, "Time limit is 1e+300; it must be"),
        ({"Network_u": 0.5}, "Network u is 0.5; it must be a whole number"),
        ({"Format_version": 99}, "This workbook is of format 99, which needs a newer xlplan"),
    ],
)
def test_a_wrong_setting_is_a_fault(setting, complaint):
    (fault,) = faults_of(paper(Costs=costs(**setting)))
    assert fault.startswith(f"Costs!B10: {complaint}")
