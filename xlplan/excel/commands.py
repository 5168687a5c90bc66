"""Commands and questions that xlwings has no call for, spelt for Windows and for macOS."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from xlplan.excel import native
from xlplan.excel.native import Constant, api_of, keyword

_COUNTRY = Constant(1, "country_code")
_LIST_SEPARATOR = Constant(5, "list_separator")
_LIST = Constant(3, "validate_list")
_ENGLISH = 1
_FORMAT_SYMBOLS = {
    ".": Constant(3, "decimal_separator"),
    ",": Constant(4, "thousands_separator"),
    "y": Constant(19, "year_code"),
    "m": Constant(20, "month_code"),
    "d": Constant(21, "day_code"),
    "h": Constant(22, "hour_code"),
    "minute": Constant(23, "minute_code"),
    "s": Constant(24, "second_code"),
    "General": Constant(26, "general_format_name"),
}
_COUNT_VISIBLE = 103  # for SUBTOTAL: count the filled cells, leaving out hidden rows


def _international(app: Any, setting: Constant) -> Any:
    if native.ON_MAC:
        return app.api.get_international(data_type=setting.value)
    return app.api.GetInternational(setting.value)


def format_symbols(app: Any) -> dict[str, str]:
    """How the user's language spells each part of a number format."""
    return {part: _international(app, setting) for part, setting in _FORMAT_SYMBOLS.items()}


def is_english(app: Any) -> bool:
    return int(_international(app, _COUNTRY)) == _ENGLISH


@contextmanager
def in_a1_style(app: Any) -> Iterator[None]:
    """Excel reads highlight formulas and print areas in the user's reference style, which may be R1C1."""
    users_style = native.REFERENCE_STYLE.get(app)
    if users_style == native.A1_STYLE.value:
        yield
        return
    native.REFERENCE_STYLE.set(app, native.A1_STYLE)
    try:
        yield
    finally:
        native.REFERENCE_STYLE.set(app, users_style)


@contextmanager
def without_asking_printer(app: Any) -> Iterator[None]:
    """On Windows, Excel asks the printer about each print setting. Within this, it asks once at the end."""
    native.ASKS_PRINTER.set(app, False)
    try:
        yield
    finally:
        native.ASKS_PRINTER.set(app, True)


def tab_names(book: Any) -> list[str]:
    """The names of all tabs. xlwings' own list leaves out chart sheets."""
    if native.ON_MAC:
        return list(book.api.sheets.name.get())
    return [sheet.Name for sheet in book.api.Sheets]


def is_visible(worksheet: Any) -> bool:
    # On Windows, xlwings gives 2 for a sheet that only VBA can unhide.
    return worksheet.visible in (True, -1)


def show(worksheet: Any) -> None:
    """Select this sheet alone. xlwings' own call also moves Excel's window, which macOS must permit."""
    if native.ON_MAC:
        worksheet.book.api.activate_object()
        worksheet.api.select()
    else:
        worksheet.book.api.Activate()
        worksheet.api.Select()


def clear_but_keep_notes(worksheet: Any) -> None:
    """Remove all formats, merges, highlights and values. Excel's own Clear would delete notes as well."""
    if native.ON_MAC:
        worksheet.api.used_range.clear_range_formats()  # xlwings sends the command for a chart's formats
    else:
        worksheet.clear_formats()
    worksheet.clear_contents()


def query_count(worksheet: Any) -> int:
    if native.ON_MAC:
        return int(worksheet.api.count(each=keyword("query_table")))
    return int(worksheet.api.QueryTables.Count)


def add_lists(worksheet: Any, lists: Mapping[str, Sequence[str]]) -> None:
    """A drop-down list for each address, in place of all that the sheet had. Other entries may be typed."""
    separator = str(_international(worksheet.book.app, _LIST_SEPARATOR))
    if native.ON_MAC:
        worksheet.api.used_range.validation.delete()
    else:
        worksheet.api.Cells.Validation.Delete()
    for address, choices in lists.items():
        cells = worksheet.range(address)
        source = separator.join(choice for choice in choices if separator not in choice)
        if native.ON_MAC:
            cells.api.validation.add_data_validation(type=_LIST.value, formula1=source)
        else:
            cells.api.Validation.Add(Type=_LIST.value, Formula1=source)
        native.REFUSES_OTHER_ENTRIES.set(cells, False)


def add_filter(cells: Any) -> None:
    if native.ON_MAC:
        cells.api.autofilter_range(field=1)
    else:
        cells.api.AutoFilter(1)


def add_series(chart: Any, values: Any) -> None:
    api = api_of(chart)
    if native.ON_MAC:
        api.make(new=keyword("series"), at=api.end, with_properties={keyword("series_values"): values.api})
    else:
        api.SeriesCollection().NewSeries().Values = values.api


def delete_series(series: Any) -> None:
    if native.ON_MAC:
        series.api.delete()
    else:
        series.api.Delete()


def count_filled(cells: Any) -> int:
    app = cells.sheet.book.app.api
    if native.ON_MAC:
        return int(app.evaluate(name=f"COUNTA({cells.get_address(external=True)})"))
    return int(app.WorksheetFunction.CountA(cells.api))  # Evaluate would want the user's language


def count_filled_in_visible_rows(cells: Any) -> int:
    """Cells that hold a SUBTOTAL formula are not counted."""
    app = cells.sheet.book.app.api
    if native.ON_MAC:
        return int(app.evaluate(name=f"SUBTOTAL({_COUNT_VISIBLE},{cells.get_address(external=True)})"))
    return int(app.WorksheetFunction.Subtotal(_COUNT_VISIBLE, cells.api))
