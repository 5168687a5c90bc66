"""Read an OpenDocument spreadsheet.

The format says "this cell, a million times" in a few bytes. calamine would make room for every repeat, and
for the empty cells between, so the values are read here too.
"""

from __future__ import annotations

import zipfile
from collections.abc import Collection, Iterator
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element

from xlplan.files.other_formats.details import Look, SheetDetails, check_size
from xlplan.files.other_formats.ods_values import NUMBER_TYPES, has_result, value_of
from xlplan.files.refusals import PASSWORD_PROTECTED
from xlplan.files.xlsx import markup
from xlplan.files.xlsx.archive import open_archive
from xlplan.files.xlsx.sheet_data import LAST_COLUMN, LAST_ROW
from xlplan.files.xlsx.xml_stream import Found, stream_elements
from xlplan.inputs import limits
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated
from xlplan.inputs.reading import Fault, InputError
from xlplan.sheets.ownership import MARKER, marked_role

# Tags and attributes are found by their usual prefixes, as other readers find them.
_STYLES = ("style", "number-style", "currency-style", "percentage-style")
_CONTENT = ("table-column", "table-row", "named-expression")
_PIECE = 2**15
_MOST_ANCESTORS = 20


def read_ods(content: bytes) -> list[SheetDetails]:
    archive = open_archive(content)
    if any(_elements(archive, "META-INF/manifest.xml", ["encryption-data"])):
        raise InputError([Fault(PASSWORD_PROTECTED)])
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for _, style in _elements(archive, "styles.xml", _STYLES):
            styles.add(style)
    scanners: dict[Element, _SheetScanner] = {}
    for around, element in _elements(archive, "content.xml", (*_STYLES, *_CONTENT)):
        table = next((each for each in around if each.tag == "table:table"), None)
        if markup.local(element) in _STYLES:
            styles.add(element)
        elif table is not None:
            if table not in scanners:
                scanners[table] = _SheetScanner(table, styles)
            scanners[table].add(element)
    check_size([scanner.sheet for scanner in scanners.values()])
    text_size = sum(scanner.text_size() for scanner in scanners.values())
    limits.check_size(text_size, limits.MAX_PARSED_BYTES, "With its repeats, the text of the workbook")
    return [scanner.filled() for scanner in scanners.values()]


def _elements(archive: zipfile.ZipFile, part: str, names: Collection[str]) -> Iterator[Found]:
    size = archive.getinfo(part).file_size
    limits.check_size(size, limits.MAX_PARSED_BYTES, f"Unpacked, the workbook's part {part}")
    with archive.open(part) as stream:
        yield from stream_elements(iter(partial(stream.read, _PIECE), b""), names)


class _Styles:
    def __init__(self) -> None:
        self._cell_styles: dict[str, Element] = {}
        self._number_styles: dict[str, Element] = {}
        self._looks: dict[str, Look] = {}
        self.of_hidden_sheets: set[str] = set()

    def add(self, style: Element) -> None:
        if style.tag != "style:style":
            self._number_styles[style.get("style:name", "")] = style
        elif style.get("style:family") == "table-cell":
            self._cell_styles[style.get("style:name", "")] = style
        elif any(each.get("table:display") == "false" for each in style):
            self.of_hidden_sheets.add(style.get("style:name", ""))

    def look(self, name: str) -> Look:
        if name not in self._looks:
            settings = self._settings(name)
            is_struck = settings.get("style:text-line-through-style", "none") != "none"
            self._looks[name] = Look(self._format_code(settings.get("style:data-style-name", "")), is_struck)
        return self._looks[name]

    def _settings(self, name: str) -> dict[str, str]:
        """Those of a cell style and of its text, with what it inherits."""
        settings: dict[str, str] = {}
        for _ in range(_MOST_ANCESTORS):
            if name not in self._cell_styles:
                break
            style = self._cell_styles[name]
            for each in (style, *style):
                settings = each.attrib | settings
            name = style.get("style:parent-style-name", "")
        return settings

    def _format_code(self, name: str) -> str:
        """An Excel number format that shows a positive number with the same words."""
        style = self._number_styles.get(name)
        if style is None:
            return ""
        first_case = markup.find(style, "map")  # the style itself is then for negative numbers or zero
        if first_case is not None:
            style = self._number_styles.get(first_case.get("style:apply-style-name", ""), style)
        code = ""
        for part in style:
            text = (part.text or "").replace('"', "")
            if part.tag == "number:number":
                code += _digits(part)
            elif part.tag in ("number:scientific-number", "number:fraction"):
                code += "General"
            elif part.tag in ("number:text", "number:currency-symbol") and text:
                code += f'"{text}"'
        if style.tag == "number:percentage-style":
            code = code.replace("General", "0").replace("%", '"%"', 1).replace('""', "")
        return "" if code == "General" else code


def _digits(number: Element) -> str:
    whole = "0" * min(max(int(number.get("number:min-integer-digits", 1)), 1), 30)
    if "number:decimal-places" not in number.attrib and len(whole) == 1:
        return "General"
    decimals = "0" * min(int(number.get("number:decimal-places", 0)), 30)
    if number.get("number:grouping") == "true":
        whole = "#,##0"
    return f"{whole}.{decimals}".removesuffix(".")


class _SheetScanner:
    def __init__(self, table: Element, styles: _Styles) -> None:
        self.sheet = SheetDetails(table.get("table:name", ""))
        self.sheet.is_hidden = table.get("table:style-name") in styles.of_hidden_sheets
        self._styles = styles
        self._column_styles: list[str] = []
        self._next_row = 0
        self._values: list[tuple[range, range, Cell]] = []  # repeated only once the size is known to be fine

    def text_size(self) -> int:
        return sum(
            len(rows) * len(columns) * len(value)
            for rows, columns, value in self._values
            if isinstance(value, str)
        )

    def filled(self) -> SheetDetails:
        for rows, columns, value in self._values:
            for row, column in product(rows, columns):
                self.sheet.put(row, column, value)
        return self.sheet

    def add(self, element: Element) -> None:
        if element.tag == "table:table-column":
            self._add_columns(element)
        elif element.tag == "table:table-row":
            self._add_rows(element)
        elif element.get("table:name") == MARKER:
            formula = element.get("table:expression", "").removeprefix("of:")
            self.sheet.is_result = marked_role(self.sheet.name, formula) is not None

    def _add_columns(self, element: Element) -> None:
        first = len(self._column_styles)
        count = min(int(element.get("table:number-columns-repeated", 1)), LAST_COLUMN - first)
        self._column_styles += [element.get("table:default-cell-style-name", "")] * count
        if element.get("table:visibility", "visible") != "visible":
            self.sheet.hide_columns(first, first + count - 1)

    def _add_rows(self, element: Element) -> None:
        rows = range(self._next_row, self._next_row + _repeats(element, "rows"))
        self._next_row = rows.stop
        cells_before = self.sheet.cell_count
        column = 0
        for cell in element:
            columns = range(column, column + _repeats(cell, "columns"))
            column = columns.stop
            if len(cell) or "office:value-type" in cell.attrib or "table:formula" in cell.attrib:
                self._add_cells(cell, rows, columns, element.get("table:default-cell-style-name"))
        if self.sheet.cell_count > cells_before and element.get("table:visibility", "visible") != "visible":
            self.sheet.hidden_rows.update(rows)

    def _add_cells(self, cell: Element, rows: range, columns: range, row_style: str | None) -> None:
        kind = cell.get("office:value-type")
        value = value_of(cell)
        is_number = kind in NUMBER_TYPES and isinstance(value, float)
        is_formula = "table:formula" in cell.attrib and not isinstance(value, ErrorCell | Uncalculated)
        if value is not None:
            self._values.append((rows, columns, value))
        for column in columns:
            style = cell.get("table:style-name", row_style)
            if style is None and column < len(self._column_styles):
                style = self._column_styles[column]
            look = self._styles.look(style or "")
            if kind == "percentage" and "%" not in look.number_format:
                look = look._replace(number_format="0.00%")
            for row in rows:
                self.sheet.add_cell(row, column, look, is_number)
                if is_formula:
                    self.sheet.add_formula(row, column, has_result=has_result(cell))


def _repeats(element: Element, what: str) -> int:
    repeats = int(element.get(f"table:number-{what}-repeated", 1))
    if not 0 < repeats <= LAST_ROW:
        raise ValueError("it has a cell outside the sheet")
    return repeats
