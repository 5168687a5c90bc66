"""What was read is a form through the button too."""

from tests.excel.pressing import press, sheet
from tests.inputs.books import paper, with_column, xlsx

DOUBTED = xlsx(paper(Periods=with_column("Zone", "x", "y", "x", "x")))


def form_cell(excel, words, column):
    (row,) = (row for row in sheet(excel, "What was read").ws.iter_rows() if row[0].value == words)
    return row[column]


def standing(excel):
    return form_cell(excel, "Zone: y", 4).value


def test_guesses_are_confirmed_and_outlast_a_fault(open_in_excel):
    excel = press(open_in_excel(DOUBTED))
    cell, rules = (
        form_cell(excel, "Confirm all guesses", 1),
        sheet(excel, "What was read").ws.data_validations,
    )
    (own,) = (rule for rule in rules.dataValidation if cell.coordinate in rule.sqref)
    assert (standing(excel), own.formula1, own.showErrorMessage) == ("guessed", '"yes,no"', False)

    cell.value = "yes"
    assert standing(press(excel)) == "confirmed"
    sheet(excel, "Periods").ws["B2"] = -1
    assert "Nothing was solved" in str(press(excel).alerts)
    sheet(excel, "Periods").ws["B2"] = 17
    assert standing(press(excel)) == "confirmed"
