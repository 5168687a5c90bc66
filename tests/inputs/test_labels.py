"""The user has the last word: the sheet Labels, and --read."""

import re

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
    said,
    with_column,
)
from tests.inputs.test_items import many
from tests.inputs.test_layout import WARNED
from tests.inputs.test_words import DOUBTED, WEEKS
from xlplan.inputs.cells import Concealed
from xlplan.inputs.reader import read
from xlplan.inputs.reading import InputError, ReadOptions

BODY = PERIODS[1:]
FINNISH = {"Viikot": [["Viikko", "Kysyntä", "Palautukset"], *BODY], "Costs": costs(Unit_price=None, Hinta=2)}
MEANINGS = (("Viikko", "Period"), ("Kysyntä", "Demand"), ("Palautukset", "Returns"), ("Hinta", "Unit price"))


def with_labels(sheets, *meanings):
    return sheets | {"Labels": [["Your label", "Read as"], *map(list, meanings)]}


def test_labels_in_any_language_are_read_as_the_user_says():
    assert problem_of(with_labels(FINNISH, *MEANINGS)) == PAPER
    assert problem_of(FINNISH, labels=MEANINGS) == PAPER


def test_an_option_wins_over_the_sheet_which_wins_over_a_known_name():
    sheets = with_labels(
        paper(Periods=with_column("Sales", 1, 2, 3, 4)), ("Sales", "Demand"), ("Demand", "ignore")
    )
    assert problem_of(sheets).demand == (1, 2, 3, 4)
    assert problem_of(sheets, labels=(("Sales", "ignore"), ("Demand", "Demand"))) == PAPER


def test_a_sheet_is_read_as_the_user_says():
    stock = [["Part", "On hand"], ["A", 5], ["B", 7]]
    sheets = paper(Periods=many("A", "B"), Warehouse=stock)
    assert '"Warehouse" was not read' in said(read(Book(sheets)))[0]
    reading = read(Book(with_labels(sheets, ("Warehouse", "Items"), ("On hand", "Opening finished stock"))))
    assert ([item.problem.opening_finished for item in reading.items], said(reading)) == ([5, 7], [])


def test_a_unit_of_time_is_still_converted_in_a_label_that_the_user_has_named():
    sheets = paper(Periods=WEEKS, Costs=costs(Finished_holding_cost=None, **{"Lagerkosten pro Jahr": 104}))
    assert problem_of(sheets, labels=(("Lagerkosten pro Jahr", "Finished holding cost"),)) == PAPER


def test_a_meaning_that_is_not_known_is_named():
    assert faults_of(with_labels(paper(), ("Kysyntä", "Demnad"))) == [
        'Labels!B2: "Demnad" is not a label that xlplan knows; did you mean Demand?'
    ]


def test_the_line_that_a_doubt_gives_settles_it():
    settled = 0
    for form, (sheets, _) in (DOUBTED | WARNED).items():
        (message,) = said(read(Book(sheets)))
        if lines := re.findall(r'(?:--read|say) "([^"]+)=([^"=]+)"', message):
            before = read(Book(sheets))
            after = read(Book(sheets), ReadOptions(labels=tuple(lines[: 2 if "; or with" in message else 1])))
            guesses = [sum(entry.standing == "guessed" for entry in each.map) for each in (before, after)]
            assert (after.items, guesses[1] < guesses[0]) == (before.items, True), form
            settled += 1
    assert settled > 20


def test_a_missing_demand_shows_the_headers_and_every_candidate():
    rows = [["Week", "Low", "Likely", "High", "Item"], [1, 1, 2, 3, "x"], [1, 4, 5, 6, "y"]]
    with pytest.raises(InputError) as caught:
        read(Book(paper(Periods=rows)))
    assert 'the headers "Week", "Low", "Likely", "High" and "Item"' in str(caught.value)
    assert 'If "Low" or "Likely" or "High" is the demand, use the sheet Labels or --read' in str(caught.value)
    assert [entry.sample for entry in caught.value.map if entry.key == "Periods!Low"] == [("1", "4")]


@pytest.mark.parametrize("label", ["Minimum stock value", "Selling price", "Reorder point"])
def test_no_label_of_another_meaning_is_suggested(label):
    (doubt,) = read(Book(paper(Costs=[*COSTS, [label, 5]]))).doubts
    assert doubt.message.endswith(f'--read "{label}=ignore".')
    assert "did you mean" not in doubt.message


@pytest.mark.parametrize(
    ("concealed", "doubt"),
    [
        (Concealed(rows={2}), 'Periods!B3: Cells that are hidden were read like any others: "Demand" in'),
        (Concealed(columns={2}), 'Periods!C2: Cells that are hidden were read like any others: "Returns"'),
        (Concealed(struck={(3, 1)}), "Periods!B4: Cells that are struck out were read like any others"),
    ],
)
def test_hidden_and_struck_out_input_is_doubted(concealed, doubt):
    reading = read(Book(paper(), concealing={"Periods": concealed}))
    assert (reading.items[0].problem, len(reading.doubts)) == (PAPER, 1)
    assert str(reading.doubts[0]).startswith(doubt)


def test_hidden_history_is_quiet():
    book = Book(paper(Costs=costs(First_period=2)), concealing={"Periods": Concealed(rows={1})})
    assert not read(book).doubts


def test_an_item_that_is_the_sum_of_the_others_is_doubted_until_the_user_says():
    rows = [*many("A", "B"), *(["Plant", t, 2 * d + (t == 1), 2 * r] for t, d, r in BODY)]
    (doubt,) = read(Book(paper(Periods=rows))).doubts
    assert str(doubt).startswith(
        'Periods!A10: An item whose demand is the sum of others was planned too: "Plant"'
    )
    reading = read(Book(paper(Periods=rows)), ReadOptions(labels=(("Plant", "ignore"),)))
    assert ([item.name for item in reading.items], said(reading)) == (["A", "B"], [])


def test_items_that_sound_like_scenarios_are_doubted():
    (doubt,) = read(Book(paper(Periods=many("Low case", "High case")))).doubts
    assert 'versions of one plan: "Low case" and "High case"' in doubt.message


def test_a_total_that_does_not_add_up_is_doubted():
    assert problem_of(paper(Periods=[*PERIODS, ["Total", 60, 58]]), "is not the sum of the others") == PAPER


def test_a_sheet_that_is_named_for_stock_is_doubted():
    assert problem_of(paper(Stock=[["Pump", 40]]), 'The sheet "Stock" was not read') == PAPER
