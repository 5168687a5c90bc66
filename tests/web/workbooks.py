"""Files to drop on the page, each as a name and its content."""

import io
import json
import random
import zipfile

import xlsxwriter

PAPER_VERDICT = "Proven optimal: this plan costs 331, and no plan costs less."
PAPER_PERIODS = [("Period", "Demand", "Returns"), (1, 17, 58), (2, 4, 0), (3, 10, 0), (4, 27, 0)]
PAPER_COSTS = {
    "Remanufacturing setup cost": 35,
    "Remanufacturing unit cost": 3,
    "Purchase setup cost": 20,
    "Unit price": 2,
    "Discount price": 1,
    "Discount quantity": 10,
    "Used holding cost": 1,
    "Finished holding cost": 2,
}
WEEKLY_COSTS = {
    "Remanufacturing setup cost": 350,
    "Remanufacturing unit cost": 3,
    "Purchase setup cost": 200,
    "Unit price": 5,
    "Discount price": 4,
    "Discount quantity": 250,
    "Used holding cost": 0.2,
    "Finished holding cost": 1,
}


def workbook(name, periods=PAPER_PERIODS, costs=PAPER_COSTS):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for title, rows in (("Periods", periods), ("Costs", [("Parameter", "Value"), *costs.items()])):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return name, content.getvalue()


def csv(name, rows):
    return name, "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def catalogue(name, items, weeks, seed=0):
    chance = random.Random(seed)
    rows = [
        (f"P{item:04}", week, chance.randint(40, 160), chance.randint(10, 90))
        for item in range(items)
        for week in range(1, weeks + 1)
    ]
    return workbook(name, [("Item", "Period", "Demand", "Returns"), *rows], WEEKLY_COSTS)


def records(content):
    """The lines of --json, which each solved workbook carries."""
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("xl/xlplan.json"))["stamp"]["records"]


def export(name="export.csv", more=()):
    """The paper's demand and returns as an ERP's order lines, among lines that were cancelled."""
    lines = [
        ("2027-01-04", 17, "Open"),
        ("2027-01-04", 58, "Sent back"),
        ("2027-01-11", 4, "Open"),
        ("2027-01-11", 50, "Cancelled"),
        ("2027-01-18", 10, "Billed"),
        ("2027-01-25", 20, "Open"),
        ("2027-01-25", 7, "Open"),
        ("2027-01-25", 90, "Cancelled"),
        *more,
    ]
    return csv(name, [("Item", "Date", "Qty", "Status"), *(("Pump", *line) for line in lines)])
