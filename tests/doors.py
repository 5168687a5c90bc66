"""Use xlplan as a user does, so that a test holds whatever is behind the door."""

import json

import openpyxl
from click.testing import CliRunner

from xlplan.cli import main
from xlplan.model import rules


def save(path, sheets):
    """`sheets` maps names to lists of rows."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def sheets_of(items, costs=()):
    """The input sheets for cases by item name. Their arguments are numbers or lists by period."""
    keys = list(dict.fromkeys(key for case in items.values() for key in case))
    by_period = [key for key in keys if any(isinstance(case.get(key), list) for case in items.values())]
    single = [key for key in keys if key not in by_period]
    periods = [["Item", "Period", *(rules.BY_KEY[key].label for key in by_period)]]
    figures = [["Item", *(rules.BY_KEY[key].label for key in single)]]
    for name, case in items.items():
        figures.append([name, *map(case.get, single)])
        for t in range(len(case["demand"])):
            values = (case.get(key) for key in by_period)
            periods.append([name, t + 1, *(each[t] if isinstance(each, list) else each for each in values)])
    sheets = {"Periods": periods, "Items": figures}
    return sheets | {"Costs": [["Parameter", "Value"], *costs]} if costs else sheets


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def solve(path, *options):
    """The JSON lines. The result is saved beside `path`."""
    done = run("solve", path, "--json", "--jobs", 1, *options)
    return [json.loads(line) for line in done.stdout.splitlines()]


def result_sheets(path):
    """The rows of each sheet of the result that `solve` saved for `path`."""
    book = openpyxl.load_workbook(path.with_suffix(".solved.xlsx"), data_only=True)
    return {sheet.title: list(sheet.values) for sheet in book}


def table(rows, *headers):
    """As dicts, the rows under the first that has all these headers, down to a blank one."""
    top = next(at for at, row in enumerate(rows) if set(headers) <= set(row))
    found = []
    for row in rows[top + 1 :]:
        if all(value in (None, "") for value in row):
            break
        found.append(dict(zip(rows[top], row, strict=True)))
    return found
