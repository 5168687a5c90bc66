"""Words that are attached to a label or a value: converted, quiet, doubted, or a fault."""

import pytest

from tests.inputs.books import (
    COSTS,
    PAPER,
    PERIODS,
    Book,
    faults_of,
    labelled,
    paper,
    problem_of,
    with_column,
)
from xlplan.inputs.cells import Percent, as_shown
from xlplan.inputs.reader import read

WEEKS = labelled(1, 2, 3, 4, header="Week")


def in_place_of(old, *row):
    """The paper by weeks, with one row of Costs changed, or added if `old` is None."""
    rows = [each for each in COSTS[1:] if each[0] != old]
    return paper(Periods=WEEKS, Costs=[*rows, list(row)])


def holding(*row):
    return in_place_of("Finished holding cost", *row)


def price(*row):
    return in_place_of("Unit price", *row)


def headed(demand):
    return paper(Periods=[["Week", demand, "Returns"], *PERIODS[1:]])


@pytest.mark.parametrize(
    "row",
    [
        ["Finished holding cost (per week)", 2],
        ["Finished holding cost p.a.", 104],
        ["Finished holding cost (€/unit/yr)", 104],
        ["Finished holding cost (€/a)", 104],
        ["Annual finished holding cost", 104],
        ["Finished holding cost per quarter", 26],
        ["Finished holding cost (per month)", 104 / 12],
        ["Finished holding cost", 104, "jährlich"],
        ["Finished holding cost", "104 per year"],
        ["Finished holding cost", as_shown(104, '0 "€ per year"')],
        ["Finished holding cost (% of price per year)", 5200],
        ["Finished holding cost (per year)", Percent(52)],
    ],
    ids=str,
)
def test_a_holding_cost_is_converted_to_the_period(row):
    assert problem_of(holding(*row)) == PAPER


def test_a_holding_cost_in_percent_follows_each_periods_price():
    sheets = holding("Finished holding cost (% p.a.)", 26) | {
        "Periods": with_column("Unit price", 2, 4, 2, 2, table=WEEKS)
    }
    assert problem_of(sheets).finished_holding == (0.01, 0.02, 0.01, 0.01)


@pytest.mark.parametrize(
    ("row", "weeks"),
    [
        (["Lead time (days)", 7], 1),
        (["Lead time (days)", 8], 2),
        (["Lead time", "10 days"], 2),
        (["Lead time", 10, "working days"], 2),
        (["Lead time", 11, "working days"], 3),
        (["Lead time", as_shown(15, '0 "Tage"')], 3),
    ],
    ids=str,
)
def test_a_lead_time_is_rounded_up_to_periods(row, weeks):
    assert problem_of(in_place_of(None, *row)) == PAPER.replace(lead_time=weeks)


def test_the_account_shows_a_conversion():
    *_, account = read(Book(holding("Finished holding cost p.a.", 104))).map
    assert (account.value, account.note) == (2, "104: ÷ 52, from a year to a week")


DOUBTED = {
    "scale": (price("Unit price per 100", 2), 'Costs!A8: "Unit price per 100" seems to be scaled'),
    "unknown": (price("Unit price (incl. VAT)", 2), "has words that xlplan does not know"),
    "unknown unit": (price("Unit price", 2, "Stange"), '"Unit price Stange" has words'),
    "amount in a comment": (price("Unit price", 2, "agreed for 24 pieces"), "Costs!C8"),
    "several periods": (holding("Finished holding cost (per 4 weeks)", 2), "has words"),
    "another year": (headed("Demand (last year)"), "has words"),
    "packs of demand": (headed("Demand (dozens)"), "counts by the dozen, which the costs do not say"),
    "currencies": (
        paper(Costs=[*COSTS[:3], ["Purchase setup cost (€)", 20], ["Unit price (USD)", 2], *COSTS[5:]]),
        "The costs are in € (Costs!A4) and USD (Costs!A5)",
    ),
    "percent sign in a format": (
        paper(Periods=[PERIODS[0], [1, as_shown(17, '0"%"'), 58], *PERIODS[2:]]),
        "Periods!B2",
    ),
    "title with a scale": (paper(Periods=[["Figures in hundreds"], [], *PERIODS]), "speaks of units"),
    "title with an unknown unit": (paper(Periods=[["Figures in bales"], [], *PERIODS]), "speaks of units"),
    "title of running totals": (paper(Periods=[["Running totals by week"], [], *PERIODS]), "Periods!A1"),
    "heading": (paper(Periods=[[None, "Cumulative"], *PERIODS]), "Periods!B1"),
    "footnote": (paper(Periods=[*PERIODS, [], ["* demand is in dozens"]]), "Periods!A7"),
    "amount in a note": (paper(Periods=[*PERIODS, [], ["We have 40 in stock"]]), "gives an amount"),
    "column of units": (paper(Periods=with_column("UoM", "BX", "BX", "BX", "BX")), 'the rows say "BX"'),
    "mixed units": (paper(Periods=with_column("UoM", "EA", "KG", "EA", "EA")), '"KG" (D3: 7% of'),
    "packaging": (paper(Periods=with_column("Packaging", None, "box of 12", None, None)), "Periods!D3"),
    "kinds of row": (paper(Periods=with_column("Direction", "Out", "In", "Out", "Out")), '"In" (D3'),
    "sales and transfers": (
        paper(Periods=with_column("Category", "Sale", "Transfer", "Sale", "Sale")),
        '"Transfer" (D3',
    ),
}


@pytest.mark.parametrize("form", DOUBTED)
def test_words_that_are_not_known_to_be_harmless_are_doubted(form):
    sheets, doubt = DOUBTED[form]
    assert problem_of(sheets, doubt) == PAPER


@pytest.mark.parametrize(
    ("sheets", "fault"),
    [
        (price("Unit price (per box of 24)", 48), 'Costs!A8: "Unit price (per box of 24)" counts by the box'),
        (price("Unit price", 48, "per pallet"), "counts by the pallet"),
        (headed("Demand (cumulative)"), 'Periods!B1: "Demand (cumulative)" is cumulative'),
        (headed("Demand YTD"), "is cumulative"),
        (headed("수요량 누계"), "is cumulative"),
        (in_place_of(None, "Safety stock (used)", 3), "speaks of used items"),
        (in_place_of(None, "Safety stock (% of demand)", 3), "is in percent"),
        (
            paper(Price_breaks=[["Quantity up to", "Unit price"], [9, 2], [99, 1]]),
            "gives where each price ends",
        ),
    ],
)
def test_words_that_change_the_meaning_are_a_fault(sheets, fault):
    assert fault in " ".join(faults_of(sheets))


def test_a_rate_is_not_converted_when_the_periods_show_no_length():
    sheets = holding("Finished holding cost (per month)", 2) | {"Periods": PERIODS}
    assert problem_of(sheets, "The periods show no length, so one was taken to be a month") == PAPER
    assert problem_of(sheets, period_length="quarter").finished_holding == 6


def test_the_advice_never_drops_a_label_that_was_read():
    (doubt,) = read(Book(price("Unit  price (old)", 2))).doubts
    assert doubt.message.endswith('--read "Unit price (old)=Unit price".')


def test_the_currency_is_that_of_the_costs():
    assert read(Book(price("Unit price", as_shown(2, '0.00 "€"')))).currency == "€"
    assert read(Book(paper())).currency is None
