import gc
import io

import openpyxl
import pandas as pd
import pytest

import xlplan
from tests.files.workbooks import paper
from xlplan.files.template import make_template

COSTS = pd.DataFrame(
    {"Parameter": ["Purchase setup cost", "Unit price", "Finished holding cost"], "Value": [50, 2, 1]}
)


def tables(**demand):
    rows = [(item, t, units) for item, series in demand.items() for t, units in enumerate(series, start=1)]
    return {"Periods": pd.DataFrame(rows, columns=["Item", "Period", "Demand"]), "Costs": COSTS}


@pytest.mark.parametrize("form", [str, lambda path: path, openpyxl.load_workbook])
def test_a_path_or_a_workbook_is_solved_and_left_alone(form, tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(paper())
    [(name, result)] = xlplan.solve_workbook(form(path)).items()
    assert (name, result.status, result.total_cost, len(result.d_uv)) == (None, "optimal", 331, 10)
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == paper()


def test_dataframes_give_a_result_for_each_item_and_a_workbook_that_solves_again(tmp_path):
    out = tmp_path / "plan.xlsx"
    for source in (tables(A=[10, 10], B=[5, 90]), tables(A=[10, 10], B=[5, 90]), out):
        results = xlplan.solve_workbook(source, out=out)
        assert {name: result.purchase for name, result in results.items()} == {"A": (20, 0), "B": (5, 90)}
        assert openpyxl.load_workbook(out).sheetnames[:3] == ["Periods", "Costs", "Summary"]
    assert list(tmp_path.iterdir()) == [out]


def test_a_bad_item_is_a_result_and_bad_input_an_error_that_names_the_cell(tmp_path):
    results = xlplan.solve_workbook(tables(A=[10, 10], B=[5, "many"]))
    assert (results["A"].status, results["B"].status, results["B"].schedule) == ("optimal", "error", None)
    assert "Periods!C5" in results["B"].message
    with pytest.raises(ValueError, match="Periods!C3"):
        xlplan.solve_workbook(tables(B=[5, "many"]), out=tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_file_of_the_user_s_is_never_replaced(tmp_path):
    (out := tmp_path / "mine.xlsx").write_bytes(paper())
    with pytest.raises(OSError, match="in the way"):
        xlplan.solve_workbook(tables(A=[1]), out=out)
    assert out.read_bytes() == paper()


def test_the_name_must_suit_the_workbook(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(make_template(example="paper")))
    with pytest.raises(ValueError, match=r"must end in \.xlsx"):
        xlplan.solve_workbook(book, out=tmp_path / "plan.xlsm")


@pytest.mark.parametrize("is_enabled", [True, False])
def test_garbage_collection_is_left_as_the_caller_had_it(is_enabled, tmp_path):
    (gc.enable if is_enabled else gc.disable)()
    try:
        xlplan.solve_workbook(tables(A=[10, 20]), out=tmp_path / "plan.xlsx")
        assert gc.isenabled() == is_enabled
    finally:
        gc.enable()
