"""The parts that the input sheets are made of: a title with instructions, headers, and cells to fill in."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence

from xlplan.inputs import fields
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_PERIODS
from xlplan.model import rules
from xlplan.model.checks import LARGEST_VALUE
from xlplan.model.rule_types import Choice, Measure, YesNo
from xlplan.sheets import theme
from xlplan.sheets.measure import LINE_POINTS, lines_needed
from xlplan.sheets.sheet import Area, Sheet, Style, Validation, Value

HEADER_ROW = 3  # under a title, instructions and a gap
RIGHT = Style(align="right")
LEFT = Style(align="left", indent=1)
DATE = Style(number_format="d mmm yyyy")
_DESCRIPTION = Field("description", "Description", fields.Kind.KEY)
FIELD_BY_KEY = {field.key: field for field in (*fields.FIELDS, *fields.DETAILS, fields.TO_DO, _DESCRIPTION)}

_LEAST_WIDTH = 88  # room for the instructions
_NAMES = ("item", "supplier", "description")
_ANY_ENTRY = (
    *_NAMES,
    "periods",
    "first_period",
    "placed_in",
    "to_do",
    "order_type",
    *(end.key for end in (*fields.VALID, *fields.CLOSED)),
)


def new_sheet(name: str, title: str, note: str, widths: Sequence[float]) -> Sheet:
    """A sheet with a title and instructions, ready for its header."""
    widths = list(widths)
    if sum(widths) < _LEAST_WIDTH:
        widths.append(_LEAST_WIDTH - sum(widths))
    note_area = Area(1, 0, 1, len(widths) - 1)
    return Sheet(
        name,
        rows=[[title], [note], []],
        styles=[(Area(0, 0, 0, 0), theme.TITLE), (note_area, theme.NOTE)],
        widths=widths,
        heights={0: 32, 1: LINE_POINTS * lines_needed(note, sum(widths) + 4) + 3, 2: 6},
        merges=[note_area],
        freeze=(HEADER_ROW + 1, 0),
        landscape=sum(widths) > 110,
        tab_color=theme.AMBER,
    )


def add_header(sheet: Sheet, labels: Sequence[str]) -> None:
    row = len(sheet.rows)
    sheet.rows.append(list(labels))
    sheet.styles.append((Area(row, 0, row, len(labels) - 1), theme.HEADER))
    wraps = any(len(label) > width - 2 for label, width in zip(labels, sheet.widths, strict=False))
    sheet.heights[row] = 34 if wraps else 21


def add_input(sheet: Sheet, area: Area, field: Field | None) -> None:
    """Mark cells to fill in, and let Excel check what is typed into them."""
    sheet.styles += [(area, theme.INPUT), (area, RIGHT)]
    if field is None:
        return
    if field.key not in _ANY_ENTRY:
        sheet.validations.append(Validation(area, _allowed_entries(field) | {"error_title": field.label}))
    first_row = sheet.rows[area.top]
    if area.left < len(first_row) and isinstance(first_row[area.left], datetime.date):
        sheet.styles.append((area, DATE))
    elif field.key in rules.BY_KEY and rules.BY_KEY[field.key].measure is Measure.SHARE:
        sheet.styles.append((area, Style(number_format="0.0%")))


def table_sheet(
    name: str,
    title: str,
    note: str,
    columns: Mapping[str, Sequence[Value]],
    labels: Mapping[str, str] | None = None,
) -> Sheet:
    """`columns` maps the fields' keys to their values. `labels` has any other headers."""
    heads = [FIELD_BY_KEY[key] for key in columns]
    sheet = new_sheet(name, title, note, [20 if len(field.label) > 14 else 15 for field in heads])
    add_header(sheet, [(labels or {}).get(field.key, field.label) for field in heads])
    sheet.header_row = HEADER_ROW
    for row in range(max(map(len, columns.values()))):
        sheet.rows.append([values[row] if row < len(values) else None for values in columns.values()])
    for column, field in enumerate(heads):
        body = Area(HEADER_ROW + 1, column, len(sheet.rows) - 1, column)
        add_input(sheet, body, field)
        sheet.styles.append((body._replace(top=HEADER_ROW), LEFT if field.key in _ANY_ENTRY else RIGHT))
        if field.key in _NAMES:
            sheet.styles.append((body, Style(number_format="@")))  # so that 007 keeps its zeros
    return sheet


def _allowed_entries(field: Field) -> dict[str, object]:
    """The options of XlsxWriter's `data_validation`."""
    rule = rules.BY_KEY.get(field.key)
    if isinstance(rule, YesNo):
        return _one_of("yes", "no")
    if isinstance(rule, Choice):
        return _one_of(*rule.choices)
    if field.key == "period_length":
        return _one_of("day", "week", "month", "quarter")
    if field.key == "missing_periods":
        return _one_of("skip")
    options: dict[str, object] = {
        "validate": "decimal",
        "criteria": "between",
        "minimum": 0,
        "maximum": LARGEST_VALUE,
        "error_message": "Type a number, 0 or more.",
    }
    measure = rule.measure if rule else None
    if measure is Measure.PERIODS or field in (fields.NETWORK_U, fields.NETWORK_V):
        options |= {"validate": "integer", "maximum": MAX_PERIODS}
        options["error_message"] = "Type a whole number of periods, 0 or more."
    elif measure is Measure.SHARE:
        options |= {"maximum": 1, "error_message": "Type a share, such as 85%."}
    elif rule is rules.OPENING_FINISHED:
        options |= {"minimum": -LARGEST_VALUE, "error_message": "Type a number. Below 0 is what you owe."}
    if measure in (Measure.PERIODS, Measure.MONEY_A_PERIOD) or rule is rules.SAFETY_STOCK:
        options["error_type"] = "warning"  # xlplan also reads "10 days" and "20% a year"
        options["error_message"] = (
            f"{options['error_message']} To keep a value with a unit of time, choose Yes."
        )
    return options


def _one_of(*words: str) -> dict[str, object]:
    return {"validate": "list", "source": list(words), "error_message": f"Type {' or '.join(words)}."}
