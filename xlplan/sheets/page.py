"""Build a sheet from top to bottom."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby

from xlplan.sheets import theme
from xlplan.sheets.measure import LINE_POINTS, MOST_POINTS, lines_needed
from xlplan.sheets.sheet import Area, Chart, ChartSeries, Highlight, Sheet, Style, Value
from xlplan.sheets.table import Column, Table

ROW_PIXELS = 20
_LEAST_WIDTH = 80  # room for a title and a note
_MOST_PORTRAIT_WIDTH = 100
_MOST_CHARACTERS = 32_000  # in one cell
_SECTION_HEADER = Style(color=theme.GREY, rule=theme.NAVY, valign="bottom")


class Page:
    """A sheet that grows downwards. Paragraphs and headings run across the first `span` columns."""

    def __init__(self, role: str, title: str, widths: Sequence[float], span: int | None = None) -> None:
        self.sheet = Sheet(role, widths=list(widths), tab_color=theme.GREEN)
        self.span = span or len(widths)
        self.sheet.widths[self.span - 1] += max(0.0, _LEAST_WIDTH - sum(widths[: self.span]))
        self.sheet.landscape = sum(widths[: self.span]) > _MOST_PORTRAIT_WIDTH
        self.sheet.heights[self.add([title], theme.TITLE)] = 30

    @classmethod
    def of_table(cls, role: str, title: str, note: str, table: Table) -> tuple[Page, Area]:
        """A sheet that is one table under a line on how to read it. Also returns the table's body."""
        page = cls(role, title, table.widths())
        page.text(note, theme.NOTE)
        return page, page.main_table(table)

    @property
    def next_row(self) -> int:
        return len(self.sheet.rows)

    @property
    def pixels_wide(self) -> int:
        """Of a chart that fills the page's width."""
        return sum(int(width * 7 + 5) for width in self.sheet.widths[: self.span]) - 2

    def style(self, area: Area, style: Style) -> None:
        self.sheet.styles.append((area, style))

    def highlight(self, area: Area, column: int, test: str, style: Style) -> None:
        """Show `style` on the rows of `area` whose cell in `column` passes a test such as `<0`."""
        first_cell = Area(area.top, column, area.top, column).address.partition(":")[0]
        self.sheet.highlights.append(Highlight(area, f"=${first_cell}{test}", style))

    def add(self, values: Sequence[Value], style: Style | None = None) -> int:
        """Add a row, and return its index."""
        row = self.next_row
        self.sheet.rows.append(list(values))
        if style:
            self.style(Area(row, 0, row, self.span - 1), style)
        return row

    def heading(self, text: str) -> None:
        self.sheet.heights[self.add([text], theme.HEADING)] = 28

    def text(self, text: str, style: Style | None = None, label: str | None = None) -> int:
        """Add a paragraph, after a `label` in the first column if there is one."""
        text = text[:_MOST_CHARACTERS]
        values = [text] if label is None else [label, text]
        row, first = self.add(values, style), len(values) - 1
        if first < self.span - 1:
            self.sheet.merges.append(Area(row, first, row, self.span - 1))

        # Excel does not fit the height of merged cells.
        lines = lines_needed(text, sum(self.sheet.widths[first : self.span]))
        lines = max(lines, lines_needed(label or "", self.sheet.widths[0]))
        padding = 9 if style and style.fill else 3
        self.sheet.heights[row] = min(LINE_POINTS * lines + padding, MOST_POINTS)
        is_beside_label = label is not None and lines > 1
        wrapped = Style(wrap=True, valign="top" if is_beside_label else "center")
        self.style(Area(row, 0, row, self.span - 1), wrapped)
        return row

    def figure(
        self,
        label: str,
        value: float | None,
        number_format: str,
        remark: str | None = None,
        bold: bool = False,
    ) -> None:
        """Add a row with a label, a number, and a remark in grey."""
        row = self.add([label, value, remark], Style(valign="center"))
        self.style(Area(row, 1, row, 1), Style(number_format=number_format, align="left", bold=bold))
        if remark:
            self.style(Area(row, 2, row, 2), Style(color=theme.GREY))
        self.sheet.heights[row] = LINE_POINTS + 3

    def room(self, pixels: int) -> int:
        """Add empty rows for a chart or a picture, and return the first."""
        row = self.next_row
        self.sheet.rows += [[] for _ in range(math.ceil(pixels / ROW_PIXELS))]
        return row

    def chart(
        self,
        title: str,
        pixels: int,
        source: str,
        categories: Area,
        series: Sequence[ChartSeries],
        y_title: str = "",
        second_y_title: str = "",
    ) -> None:
        """Add a chart, as wide as the page, of cells on the sheet whose role is `source`."""
        self.sheet.heights[self.add([])] = 6
        row, width = self.room(pixels), self.pixels_wide
        self.sheet.charts.append(
            Chart(
                row, 0, width, pixels, title, source, categories, tuple(series), "", y_title, second_y_title
            )
        )

    def table(self, table: Table, header_style: Style = theme.HEADER) -> Area:
        """Add a table, and return the area of the rows under its header."""
        right = len(table.columns) - 1
        top = self.add([column.header for column in table.columns])
        header = Area(top, 0, top, right)
        self.sheet.rows += table.rows
        body = Area(top + 1, 0, self.next_row - 1, right)

        self.style(header, header_style)
        headers = zip(table.columns, self.sheet.widths, strict=False)
        wraps = any(lines_needed(column.header, width) > 1 for column, width in headers)
        self.sheet.heights[top] = LINE_POINTS * (2 if wraps else 1) + 7
        if table.rows:
            self.style(body, theme.BODY)
        left = 0
        follow_numbers = [False, *(column.holds_numbers for column in table.columns)]
        for style, alike in groupby(map(_column_style, table.columns, follow_numbers)):  # a grid has many
            count = len(list(alike))
            self.style(Area(top, left, body.bottom, left + count - 1), style)
            left += count
        if table.has_total:
            self.style(body._replace(top=body.bottom), theme.TOTAL)
        if table.has_filter and table.rows:
            last_filtered = body.bottom - 1 if table.has_total else body.bottom
            self.sheet.filter = header._replace(bottom=last_filtered)
            self.style(header, Style(valign="top"))
            self.sheet.heights[top] += LINE_POINTS - 3  # the filter's buttons get a line of their own
        return body

    def main_table(self, table: Table, frozen_columns: int = 0) -> Area:
        """Add a long table, whose header stays in view and is printed on every page."""
        body = self.table(table)
        self.sheet.header_row = body.top - 1
        self.sheet.freeze = (body.top, frozen_columns)
        return body

    def section(self, table: Table) -> Area:
        """Add a small table whose first header is a heading."""
        body = self.table(table, _SECTION_HEADER)
        header = body.top - 1
        self.style(Area(header, 0, header, 0), theme.HEADING)
        self.style(Area(header, 0, body.bottom, 0), Style(indent=0))
        self.sheet.heights[header] = 28
        return body


def _column_style(column: Column, follows_numbers: bool) -> Style:
    """Text keeps its distance from numbers. Indenting the numbers instead comes out uneven in LibreOffice."""
    if column.holds_numbers:
        return Style(number_format=column.number_format, align="right")
    return Style(
        number_format=column.number_format, align="left", indent=2 if follows_numbers else 1, wrap=True
    )
