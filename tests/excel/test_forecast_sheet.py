"""Figures typed over the forecast, through the button."""

from tests.excel.pressing import cost, press, sheet
from tests.test_history import book, history


def test_a_typed_figure_is_planned_and_outlasts_a_fault(open_in_excel, tmp_path):
    excel = press(open_in_excel(book(tmp_path, history([40] * 12), ["Forecast periods", 1]).read_bytes()))
    assert cost(excel) == 450
    cells = (cell for row in sheet(excel, "Forecast").ws.iter_rows() for cell in row)
    next(cell for cell in cells if cell.value == "Demand").offset(1, 0).value = 100
    sheet(excel, "Costs").ws["B2"] = "dear"
    press(excel)
    sheet(excel, "Costs").ws["B2"] = 50
    for _ in range(2):
        assert cost(press(excel)) == 1050
