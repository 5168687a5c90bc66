"""The input sheets of a new workbook, as plain data."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence

from xlplan.examples import EXAMPLES, Example
from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_PERIODS, MAX_WHAT_IF_VALUES
from xlplan.model import rules
from xlplan.report.template import guide
from xlplan.report.template.guide import TEMPLATE_NAMES
from xlplan.report.template.parts import (
    FIELD_BY_KEY,
    HEADER_ROW,
    RIGHT,
    add_header,
    add_input,
    new_sheet,
    table_sheet,
)
from xlplan.report.template.shop import blank_shop
from xlplan.sheets import theme
from xlplan.sheets.sheet import Area, Button, Sheet, Style, Validation, Value
from xlplan.sheets.table import Column

__all__ = ["DEFAULT_PERIODS", "TEMPLATE_NAMES", "template_sheets"]

DEFAULT_PERIODS = 12
_AS_ON_ORDERS = ("placed_in", "to_do", "item", "order_type", "supplier", "receipts", "periods", "received")
_SPARE_ROW_HINTS = (
    "Pick a rule from the list in column A, such as safety stock or a lead time. The Guide explains each.",
    "Insert rows here if you need more.",
    None,
)


def template_sheets(
    periods: int | None = None,
    example: str | None = None,
    button: Button | None = None,
    items: int | None = None,
) -> list[Sheet]:
    """Blank input sheets, or an example's. With an example, `periods` can only add rows to fill in.

    The button goes near the top of the first sheet, whatever its own row and column say.
    """
    if periods is not None and not 1 <= periods <= MAX_PERIODS:
        raise ValueError(f"The number of periods is {periods}; it must be from 1 to {MAX_PERIODS:,}.")
    if example is not None and example not in EXAMPLES:
        raise ValueError(f"There is no example {example!r}; choose from {', '.join(EXAMPLES)}.")
    if example and items is not None:
        raise ValueError("An example has its own items; ask for an example or for a number of items.")
    if items is not None:
        data = blank_shop(items, periods or DEFAULT_PERIODS)
    elif example:
        data = EXAMPLES[example]
    else:
        labels = range(1, (periods or DEFAULT_PERIODS) + 1)
        data = Example(
            "", {"periods": labels, "demand": [], "returns": []}, {rules.WORK_BOOKED.key: rules.AT_START}
        )
    if data.order_lines:
        first = _order_lines(data.order_lines, button)
    else:
        first = _periods(data, periods or 0, button)
    return [first, _costs(data.costs), *_further_sheets(data), guide.sheet()]


def _periods(data: Example, least_rows: int, button: Button | None) -> Sheet:
    solve = "Save, and drop this file on xlplan's page or run  xlplan solve  on it. The plan comes in a copy"
    if button:
        solve = "Press Solve. The plan appears on new sheets"
    note = (
        "1. In the yellow cells, type each period's demand (D) and the used items that come back (r).\n"
        "2. Fill in the Costs sheet. For stock on hand, supplier rules or more items, see the Guide.\n"
        f"3. {solve}.\n"
        "A period can be a number, a date or a name. Add rows as you need; spare ones are ignored."
    )
    if data.note:
        note += f"\n{data.note}"
    labels: list[Value] = list(data.periods["periods"])
    for count in range(len(labels) + 1, least_rows + 1):
        labels.append(count if isinstance(labels[0], int) else None)
    sheet = table_sheet("Periods", "Demand and returns", note, {**data.periods, "periods": labels})
    if button:
        sheet.buttons.append(Button(0, 3, button.caption, button.macro, button.width, button.height))
    return sheet


def _order_lines(columns: Mapping[str, Sequence[Value]], button: Button | None) -> Sheet:
    """As an ERP would export it: its own headers in the first row, and no instructions."""
    lines = [list(line) for line in zip(*columns.values(), strict=True)]
    sheet = Sheet("Order lines", freeze=(1, 0), header_row=0, gridlines=True, tab_color=theme.AMBER)
    sheet.rows = [list(columns), *lines]
    sheet.styles.append((Area(0, 0, 0, len(columns) - 1), Style(bold=True)))
    for index, (header, values) in enumerate(columns.items()):
        cells = Area(0, index, len(lines), index)
        sheet.widths.append(Column(header, least_width=len(header) + 3).width_for(values))
        if isinstance(values[0], datetime.date):
            sheet.styles.append((cells, Style(number_format="yyyy-mm-dd", align="left")))
        elif not isinstance(values[0], str):
            sheet.styles.append((cells, Style(align="right", indent=1)))
    if button:
        sheet.buttons.append(
            Button(1, len(columns) + 1, button.caption, button.macro, button.width, button.height)
        )
    return sheet


def _costs(values: Mapping[str, Value]) -> Sheet:
    note = "Type the costs in the yellow cells, all in one currency. Holding costs are for one period."
    sheet = new_sheet("Costs", "Costs", note, [30, 12, 10, 88])
    add_header(sheet, ["Parameter", "Value", "Symbol", "What it means"])

    def add_row(field: Field | None, hint: str | None = None) -> None:
        row = len(sheet.rows)
        if field:
            sheet.rows.append([field.label, values.get(field.key), field.symbol, field.help])
        else:
            sheet.rows.append([None, None, None, hint])
            pick = {"validate": "list", "source": "=xlplan_rules", "show_error": False}
            sheet.styles.append((Area(row, 0, row, 0), theme.INPUT))
            sheet.validations.append(Validation(Area(row, 0, row, 0), pick))
        sheet.styles += [(Area(row, 0, row, 3), theme.BODY), (Area(row, 2, row, 3), Style(color=theme.GREY))]
        add_input(sheet, Area(row, 1, row, 1), field)

    def add_section(title: str) -> None:
        row = len(sheet.rows)
        sheet.rows.append([title])
        sheet.styles.append((Area(row, 0, row, 3), theme.HEADING))
        sheet.heights[row] = 32

    for cost in fields.COSTS:
        add_row(cost)
    add_section("Your own rules (optional)")
    extras = [extra for extra in guide.EXTRA_ROWS if extra.key in values]
    for extra in extras:
        if extra not in fields.CHOICES:
            add_row(extra)
    for hint in _SPARE_ROW_HINTS:
        add_row(None, hint)
    add_section("Settings (optional)")
    for extra in extras:
        if extra in fields.CHOICES:
            add_row(extra)
    for setting in guide.SETTINGS_ON_COSTS:
        add_row(setting)
    last = len(sheet.rows)
    sheet.rows.append([fields.VERSION.label, fields.FORMAT_VERSION, None, fields.VERSION.help])
    sheet.styles += [
        (Area(last, 0, last, 3), Style(color=theme.GREY)),
        (Area(HEADER_ROW, 1, last, 1), RIGHT),
        (Area(HEADER_ROW, 2, last, 2), Style(align="center")),
    ]
    return sheet


def _further_sheets(data: Example) -> list[Sheet]:
    sheets = []
    if data.items:
        note = "What differs from item to item. A blank cell leaves the value from Costs."
        sheets.append(table_sheet("Items", "Items", note, data.items))
    if data.suppliers:
        name = rules.SUPPLIERS.label
        sheets.append(table_sheet(name, name, rules.SUPPLIERS.help, data.suppliers))
    if data.price_breaks or data.supplier_breaks or data.breaks:
        sheets.append(_price_breaks(data))
    if data.open_orders:
        sheets.append(_open_orders(data))
    if data.what_if:
        sheets.append(_what_if(data.what_if))
    return sheets


def _price_breaks(data: Example) -> Sheet:
    note = (
        "An order of at least this quantity gets this price on every item. A smaller one pays the unit price."
    )
    rows = [*((None, *row) for row in data.price_breaks), *data.supplier_breaks]
    columns: dict[str, Sequence[Value]] = dict(
        zip(("supplier", "from_quantity", "price"), zip(*rows, strict=True), strict=False)
    )
    if data.breaks:
        columns = dict(data.breaks)
    elif not data.supplier_breaks:
        del columns["supplier"]
    return table_sheet(rules.PRICE_BREAKS.label, rules.PRICE_BREAKS.label, note, columns)


def _open_orders(data: Example) -> Sheet:
    note = (
        "What is under way. When you have placed the lines of Orders that say now, paste their rows here.\n"
        "When goods arrive, delete their line or fill in Received. A typed line needs Item, Quantity and Due."
    )
    labels = {"periods": "Due", "receipts": "Quantity"}
    columns = {key: data.open_orders.get(key, ()) for key in _AS_ON_ORDERS}
    return table_sheet("Open orders", "Open orders", note, columns, labels)


def _what_if(questions: Mapping[str, Sequence[float]]) -> Sheet:
    note = (
        f"Name a parameter, then up to {MAX_WHAT_IF_VALUES} values to try. Each is solved with all else as "
        "entered.\nDemand and Returns are in percent of what you entered: 120 is a fifth more."
    )
    count = max(map(len, questions.values())) + 2
    sheet = new_sheet("What if", "What if", note, [30, *[10] * count])
    add_header(sheet, ["Parameter", "Values", *[""] * (count - 1)])
    for key, values in questions.items():
        label = FIELD_BY_KEY[key].label
        if rules.BY_KEY[key] in rules.FLOWS:
            label += " (%)"
        sheet.rows.append([label, *values])
    last = len(sheet.rows) + 1
    sheet.styles += [
        (Area(HEADER_ROW + 1, 0, last, count), theme.INPUT),
        (Area(HEADER_ROW, 1, last, count), RIGHT),
    ]
    return sheet
