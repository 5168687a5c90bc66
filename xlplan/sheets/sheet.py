"""A sheet as plain data, which both doors draw.

Formatting is given by area, and the number of areas does not grow with a table's rows: each area costs the
Solve button a few calls into Excel. Rows and columns count from 0; colours are "#RRGGBB".
"""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

FONT = "Calibri"
FONT_SIZE = 11


# A large Schedule has a million, and frozen ones take twice as long to make. None is ever changed.
@dataclass(slots=True, unsafe_hash=True)
class Formula:
    text: str  # starts with "=", in English; it may refer to the sheets in `Sheet.refers_to`
    value: float | str


@dataclass(frozen=True)
class Link:
    """A link to a file. Only for workbooks that are written as files."""

    text: str
    path: str


# A str is always text, whatever it starts with.
Value = str | float | int | bool | datetime.date | datetime.time | Formula | Link | None


def column_letters(column: int) -> str:
    """A for column 0, and AA for column 26."""
    rest, last = divmod(column, 26)
    letter = chr(ord("A") + last)
    if rest:
        return column_letters(rest - 1) + letter
    return letter


def sheet_prefix(name: str) -> str:
    """What stands before an address on another sheet."""
    quoted = name.replace("'", "''")
    return f"'{quoted}'!"


class Area(NamedTuple):
    """A rectangle of cells, both ends included."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def address(self) -> str:
        return f"{column_letters(self.left)}{self.top + 1}:{column_letters(self.right)}{self.bottom + 1}"

    def column(self, index: int) -> Area:
        """The same rows, in one column of the sheet."""
        return Area(self.top, index, self.bottom, index)


@dataclass(frozen=True)
class Style:
    """None leaves a property as an earlier style set it."""

    bold: bool | None = None
    italic: bool | None = None
    size: float | None = None
    color: str | None = None
    fill: str | None = None
    number_format: str | None = None
    align: Literal["left", "center", "right"] | None = None
    valign: Literal["top", "center", "bottom"] | None = None
    indent: int | None = None
    wrap: bool | None = None
    rule: str | None = None  # the colour of a thin line under each row


class Highlight(NamedTuple):
    """Conditional formatting: `style` (bold, colour and fill) shows where `formula` is true.

    The formula is written for the area's first cell. It uses no function, list separator or decimal
    point, because Excel reads a live rule in the user's language.
    """

    area: Area
    formula: str
    style: Style


class ChartSeries(NamedTuple):
    name: str
    values: Area
    kind: Literal["column", "line"]  # columns are stacked
    color: str
    dashed: bool = False
    second_axis: bool = False  # for all of a chart's lines, or for none


class Chart(NamedTuple):
    row: int
    column: int
    width: int  # pixels
    height: int
    title: str
    source: str  # the role of the sheet that holds the data
    categories: Area
    series: tuple[ChartSeries, ...]  # columns first
    x_title: str = ""
    y_title: str = ""
    second_y_title: str = ""


class Picture(NamedTuple):
    row: int
    column: int
    width: int  # pixels on the sheet; the PNG is finer
    height: int
    png: bytes
    description: str


class Validation(NamedTuple):
    """`rule` holds the options of XlsxWriter's `data_validation`."""

    area: Area
    rule: dict[str, object]

    @property
    def choices(self) -> list[str]:
        """Of a drop-down list, which is the only kind on a result sheet."""
        source = self.rule.get("source")
        return source if isinstance(source, list) else []


class Button(NamedTuple):
    """Only for templates."""

    row: int
    column: int
    caption: str
    macro: str
    width: int = 120
    height: int = 36


@dataclass
class Sheet:
    role: str  # what the sheet is, such as "Summary"
    name: str = ""  # its tab; the role, unless one of the user's sheets has that name
    rows: list[list[Value]] = field(default_factory=list)  # from A1; rows may differ in length
    styles: list[tuple[Area, Style]] = field(default_factory=list)  # later ones are laid over earlier ones
    widths: list[float] = field(default_factory=list)  # in characters, from column A on
    heights: dict[int, float] = field(default_factory=dict)  # in points; other rows fit their text
    merges: list[Area] = field(default_factory=list)
    highlights: list[Highlight] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    validations: list[Validation] = field(default_factory=list)
    buttons: list[Button] = field(default_factory=list)
    freeze: tuple[int, int] | None = None  # how many rows and columns stay in view
    filter: Area | None = None
    header_row: int | None = None  # repeated on every printed page
    print_area: Area | None = None
    landscape: bool = False
    one_page: bool = False  # every sheet prints one page wide; this one also one page tall
    gridlines: bool = False
    hidden: bool = False  # only for templates
    tab_color: str | None = None
    refers_to: tuple[str, ...] = ()  # the roles of earlier sheets that its formulas use

    def __post_init__(self) -> None:
        self.name = self.name or self.role
