"""A live sheet's sizes, filter, highlights, view and print set-up."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from xlplan.excel import commands, native
from xlplan.excel.refusals import Attempt
from xlplan.sheets.sheet import Area, Sheet

_POINTS_PER_INCH = 72
_MARGINS = {
    native.LEFT_MARGIN: 0.5,
    native.RIGHT_MARGIN: 0.5,
    native.TOP_MARGIN: 0.6,
    native.BOTTOM_MARGIN: 0.7,
}


def lay_out(worksheet: Any, sheet: Sheet, attempt: Attempt, *, is_new: bool) -> None:
    _set_sizes(worksheet, sheet, attempt)
    if sheet.filter:
        with attempt("filters"):
            commands.add_filter(worksheet.range(sheet.filter.address))
    if sheet.validations:
        with attempt("drop-down lists"):
            commands.add_lists(worksheet, {each.area.address: each.choices for each in sheet.validations})
    with attempt("tab colours"):
        if sheet.tab_color:
            native.TAB_COLOR.set(worksheet, native.color(sheet.tab_color))
        elif not is_new:
            native.TAB_COLOR_INDEX.set(worksheet, native.NO_COLOR)
    with attempt("the print set-up"):
        _set_up_printing(worksheet, sheet, is_new=is_new)
    with attempt("the view"), _shown(worksheet):
        with attempt("highlights"):
            _add_highlights(worksheet, sheet)
        _set_view(worksheet, sheet)


def _set_sizes(worksheet: Any, sheet: Sheet, attempt: Attempt) -> None:
    with attempt("column widths"):
        for first, last, width in _runs(enumerate(sheet.widths)):
            worksheet.range(Area(0, first, 0, last).address).column_width = width
    with attempt("row heights"):
        worksheet.autofit("rows")
        for first, last, height in _runs(sorted(sheet.heights.items())):
            worksheet.range(Area(first, 0, last, 0).address).row_height = height


def _runs(sizes: Iterable[tuple[int, float]]) -> list[tuple[int, int, float]]:
    """Join neighbouring (place, size) pairs of one size into (first, last, size)."""
    runs: list[tuple[int, int, float]] = []
    for place, size in sizes:
        first = place
        if runs and runs[-1][1:] == (place - 1, size):
            first = runs.pop()[0]
        runs.append((first, place, size))
    return runs


@contextmanager
def _shown(worksheet: Any) -> Iterator[None]:
    """Some settings can be made only on the sheet in view. One that the user has hidden stays hidden."""
    visible = commands.is_visible(worksheet)
    if not visible:
        worksheet.visible = True
    try:
        commands.show(worksheet)
        yield
    finally:
        if not visible:
            worksheet.visible = False


def _add_highlights(worksheet: Any, sheet: Sheet) -> None:
    for highlight in reversed(sheet.highlights):  # each new rule takes first place
        cells, style = worksheet.range(highlight.area.address), highlight.style
        cells.select()  # Excel reads the formula's references as seen from the active cell
        cells.conditional_formats.add_custom(
            "=" + highlight.formula.removeprefix("="),
            fill_color=style.fill,
            font_color=style.color,
            font_bold=style.bold,
        )


def _set_view(worksheet: Any, sheet: Sheet) -> None:
    book = worksheet.book
    worksheet.range("A1").select()
    worksheet.show_gridlines = sheet.gridlines
    native.FREEZE.set(book, False)
    native.SCROLL_ROW.set(book, 1)  # the split counts from the first row and column in view
    native.SCROLL_COLUMN.set(book, 1)
    rows, columns = sheet.freeze or (0, 0)
    native.SPLIT_ROW.set(book, rows)
    native.SPLIT_COLUMN.set(book, columns)
    if rows or columns:
        native.FREEZE.set(book, True)


def _set_up_printing(worksheet: Any, sheet: Sheet, *, is_new: bool) -> None:
    """The paper, margins and footer are set only on a new sheet. Later the user may change them."""
    app, setup = worksheet.book.app, worksheet.page_setup
    print_area = title_rows = ""
    if sheet.print_area:
        print_area = sheet.print_area.address
    if sheet.header_row is not None:
        title_rows = f"${sheet.header_row + 1}:${sheet.header_row + 1}"
    setup.print_area = print_area
    with commands.without_asking_printer(app):
        native.TITLE_ROWS.set(setup, title_rows)
        native.ORIENTATION.set(setup, native.LANDSCAPE if sheet.landscape else native.PORTRAIT)
        native.ZOOM.set(setup, False)
        native.PAGES_WIDE.set(setup, 1)
        native.PAGES_TALL.set(setup, 1 if sheet.one_page else False)
        if is_new:
            native.PAPER.set(setup, native.A4)
            for margin, inches in _MARGINS.items():
                margin.set(setup, inches * _POINTS_PER_INCH)
    if is_new:  # with the printer back on, since Excel is known to garble a footer that is set without it
        _set_footer(app, setup, sheet)


def _set_footer(app: Any, setup: Any, sheet: Sheet) -> None:
    if commands.is_english(app):
        native.LEFT_FOOTER.set(setup, "&A")
        native.RIGHT_FOOTER.set(setup, "Page &P of &N")
    else:
        # Excel reads the codes in its own language, and has no call to tell them. In German, &A is the
        # number of pages and &N the file's name. Plain text is right in every language.
        native.LEFT_FOOTER.set(setup, sheet.name)
