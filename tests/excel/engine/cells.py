"""Excel's Range, kept in an openpyxl worksheet."""

import datetime
import re
from copy import copy
from decimal import Decimal

from openpyxl import styles
from openpyxl.formatting.formatting import ConditionalFormattingList
from openpyxl.formula.translate import Translator
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.datavalidation import DataValidation
from xlwings.constants import BordersIndex, BorderWeight, CVError, DVType, HAlign, LineStyle, VAlign

from tests.excel.engine.base import Collection, ExcelError, Part, hex_color

ERRORS = {"#DIV/0!": CVError.xlErrDiv0, "#N/A": CVError.xlErrNA, "#REF!": CVError.xlErrRef, "#SPILL!": 2045}
_HORIZONTAL = {HAlign.xlHAlignLeft: "left", HAlign.xlHAlignCenter: "center", HAlign.xlHAlignRight: "right"}
_VERTICAL = {VAlign.xlVAlignTop: "top", VAlign.xlVAlignCenter: "center", VAlign.xlVAlignBottom: "bottom"}


def as_typed(value):
    """(value, is it text): Excel treats what a program writes as if it were typed."""
    if not isinstance(value, str):
        return value, False
    if value.startswith("'"):
        return value[1:], True
    if re.fullmatch(r"[\d.]+", value):
        return float(value), False
    if date := re.fullmatch(r"(\d)-(\d)", value):
        return datetime.datetime(2026, int(date[1]), int(date[2])), False
    return value or None, not value.startswith("=")


def _restyle(cells, change):
    """openpyxl is slow to change a style, so cells that looked alike share the outcome."""
    changed = {}
    for cell in cells:
        before = tuple(cell._style or ())
        if before not in changed:
            change(cell)
            changed[before] = cell._style
        cell._style = copy(changed[before])


def _style(kind, name, convert=lambda value: value):
    """A property that can only be set, and that changes one attribute of each cell's style."""

    def change(part, value):
        def restyle(cell):
            style = copy(getattr(cell, kind))
            setattr(style, name, convert(value))
            setattr(cell, kind, style)

        _restyle(part.cells(), restyle)

    return property(fset=change)


def _if_shared(values):
    """Excel tells a property of a range only if all its cells agree."""
    different = set(values)
    return different.pop() if len(different) == 1 else None


class Font(Part):
    Name = _style("font", "name")
    Size = _style("font", "sz")
    Bold = _style("font", "b")
    Italic = _style("font", "i")
    Color = _style("font", "color", hex_color)

    @property
    def Strikethrough(self):
        return _if_shared(bool(cell and cell.font.strike) for cell in self.area.stored_cells())


class Interior(Part):
    def _fill(self, color):
        _restyle(
            self.cells(), lambda cell: setattr(cell, "fill", styles.PatternFill("solid", hex_color(color)))
        )

    Color = property(fset=_fill)


class Border(Part):
    def _draw(self, line_style):
        assert (line_style, self.Weight) == (LineStyle.xlContinuous, BorderWeight.xlThin)
        line = styles.Border(bottom=styles.Side("thin", hex_color(self.Color)))
        _restyle(self.cells(), lambda cell: setattr(cell, "border", line))

    LineStyle = property(fset=_draw)


class Rule(Part):
    def SetFirstPriority(self):
        self.rules.remove(self)
        self.rules.insert(0, self)


class Rules(Collection):
    def Add(self, Type, Formula1):
        cells = self.cells_of_rule
        cells.Worksheet.Application.check_a1_style()
        if re.search(r"[A-Z]\(|[.,;]", re.sub('"[^"]*"', "", Formula1)):
            raise ExcelError("Excel reads a rule in the user's language, so this one fails for some users")
        # References count from the active cell, not from the first cell of the rule.
        formula = Translator(Formula1, cells.Worksheet.active_cell).translate_formula(cells.first_cell)
        rule = Rule(
            area=cells.plain,
            formula=formula,
            rules=self.items,
            Type=Type,
            StopIfTrue=True,
            Font=Part(Color=None, Bold=None),
            Interior=Part(Color=None),
        )
        self.items.append(rule)
        return rule


class Validation(Part):
    def Add(self, Type, Formula1):
        rules = self.area.ws.data_validations
        if Type != DVType.xlValidateList or len(Formula1) > 255 or self._own():
            raise ExcelError("that validation cannot be added")
        rules.append(DataValidation("list", f'"{Formula1}"', sqref=self.area.plain, showErrorMessage=True))

    def Delete(self):
        self.area.ws.data_validations.dataValidation = []

    def _own(self):
        return [
            rule
            for rule in self.area.ws.data_validations.dataValidation
            if self.area.first_cell in rule.sqref
        ]

    ShowError = property(fset=lambda self, shown: setattr(self._own()[0], "showErrorMessage", shown))


class Range(Part):
    def __init__(self, sheet, top, left, bottom, right):
        super().__init__(Worksheet=sheet, Row=top, Column=left, bottom=bottom, right=right, ws=sheet.ws)
        self.first_cell = f"{get_column_letter(left)}{top}"
        last_cell = f"{get_column_letter(right)}{bottom}"
        self.plain = self.first_cell if last_cell == self.first_cell else f"{self.first_cell}:{last_cell}"

    def __call__(self, row, column):
        row, column = self.Row + row - 1, self.Column + column - 1
        return Range(self.Worksheet, row, column, row, column)

    Address = property(lambda self: re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", self.plain))
    Rows = property(lambda self: Part(Count=self.bottom - self.Row + 1, AutoFit=self.Worksheet.fit_rows))
    Columns = property(lambda self: Part(Count=self.right - self.Column + 1))
    Count = property(lambda self: self.Rows.Count * self.Columns.Count)

    def GetAddress(self, row_absolute=True, column_absolute=True, style=1, external=False):
        sheet = self.Worksheet
        return f"'[{sheet.Parent.Name}]{sheet.Name}'!{self.Address}" if external else self.Address

    def cells(self):
        self.Worksheet.check_unprotected()
        rows = self.ws.iter_rows(self.Row, self.bottom, self.Column, self.right)
        return [cell for row in rows for cell in row]

    def block(self, convert):
        if self.Count > 1_500_000:
            raise ExcelError("the reply is too large")
        rows = tuple(tuple(convert(*cell) for cell in row) for row in self.Worksheet.read(self))
        return rows[0][0] if self.Count == 1 else rows

    rows = property(lambda self: range(self.Row, self.bottom + 1))
    columns = property(lambda self: range(self.Column, self.right + 1))

    def stored_cells(self):
        """None for each cell that was never touched."""
        return (self.ws._cells.get((row, column)) for row in self.rows for column in self.columns)

    def _filled(self):
        cells = self.ws._cells.values() if self.Count > len(self.ws._cells) else self.stored_cells()
        filled = (cell for cell in cells if cell and cell.value is not None)
        return [cell for cell in filled if cell.row in self.rows and cell.column in self.columns]

    def count_filled(self):
        return float(len(self._filled()))

    def count_visible(self):
        """As SUBTOTAL(103, …), which also leaves out other subtotals."""
        visible = [cell for cell in self._filled() if not self.Worksheet.is_row_hidden(cell.row)]
        return float(sum("SUBTOTAL(" not in str(cell.value) for cell in visible))

    # Excel calls several rows or columns hidden only if all of them are.
    EntireRow = property(lambda self: Part(Hidden=all(map(self.Worksheet.is_row_hidden, self.rows))))
    EntireColumn = property(lambda self: Part(Hidden=all(map(self.Worksheet.is_column_hidden, self.columns))))

    @property
    def NumberFormat(self):
        code = _if_shared(code for row in self.Worksheet.read(self) for _, code in row)
        return code and self.Worksheet.Application.local_format(code)

    def _value2(self, value, number_format):
        if isinstance(value, str) and value in ERRORS:
            return 0x800A0000 + ERRORS[value] - 2**32
        if isinstance(value, datetime.date | datetime.time):
            return float(to_excel(value, self.ws.parent.epoch))
        return float(value) if type(value) is int else value

    def _value(self, value, number_format):
        if isinstance(value, datetime.datetime):
            return value.replace(tzinfo=datetime.UTC)
        plain = self._value2(value, number_format)
        return round(Decimal(plain), 4) if "$" in number_format and isinstance(plain, float) else plain

    def _write(self, rows):
        rows = rows if isinstance(rows, list) else [[rows]]
        assert not any(type(value) is int for row in rows for value in row)
        assert (len(rows), len(rows[0])) == (self.Rows.Count, self.Columns.Count)
        self.Worksheet.check_unprotected()
        self.Worksheet.write(self, [[as_typed(value) for value in row] for row in rows])

    Value = property(lambda self: self.block(self._value), _write)
    Value2 = property(lambda self: self.block(self._value2))
    Formula = property(fset=_write)

    Font = property(lambda self: Font(cells=self.cells, area=self))
    Interior = property(lambda self: Interior(cells=self.cells))
    FormatConditions = property(lambda self: Rules(self.Worksheet.rules, cells_of_rule=self))
    Validation = property(lambda self: Validation(area=self))
    HorizontalAlignment = _style("alignment", "horizontal", _HORIZONTAL.get)
    VerticalAlignment = _style("alignment", "vertical", _VERTICAL.get)
    WrapText = _style("alignment", "wrap_text")
    IndentLevel = _style("alignment", "indent")

    def Borders(self, side):
        top, bottom = {
            BordersIndex.xlEdgeBottom: (self.bottom, self.bottom),
            BordersIndex.xlInsideHorizontal: (self.Row, self.bottom - 1),
        }[side]
        if bottom < top:
            raise ExcelError("one row has no inside border")
        cells = Range(self.Worksheet, top, self.Column, bottom, self.right).cells
        return Border(cells=cells, Color=0, Weight=None)

    def _set_number_format(self, local):
        for cell in self.cells():
            cell.number_format = self.Worksheet.Application.english_format(local)

    def _set_width(self, width):
        pixels = int(width * 7 + 0.5) + 5  # sizes are whole pixels, and files count the padding
        for column in range(self.Column, self.right + 1):
            self.ws.column_dimensions[get_column_letter(column)].width = pixels / 7

    def _set_height(self, height):
        for row in range(self.Row, self.bottom + 1):
            self.ws.row_dimensions[row].height = int(height / 0.75 + 0.5) * 0.75

    NumberFormatLocal = property(fset=_set_number_format)
    ColumnWidth = property(fset=_set_width)
    RowHeight = property(fset=_set_height)
    # Not true to life, but they tell which cell a drawing was put at.
    Top = property(lambda self: self.Row - 1)
    Left = property(lambda self: self.Column - 1)

    def Merge(self, across):
        self.ws.merged_cells.add(self.plain)

    def AutoFilter(self, field):
        self.ws.auto_filter.ref = self.plain

    def Select(self):
        if self.Worksheet.Parent.ActiveSheet is not self.Worksheet:
            raise ExcelError("only a cell of the active sheet can be selected")
        self.Worksheet.active_cell = self.first_cell

    def _cells_to_clear(self):
        self.Worksheet.check_unprotected()
        if self.Worksheet.AutoFilterMode:
            raise ExcelError("rows that a filter hides would keep their old values")
        return list(self.ws._cells.values())

    def _forget_if_blank(self, cell):
        if cell.value is None and not cell.has_style and not cell.comment:
            del self.ws._cells[cell.row, cell.column]

    def ClearFormats(self):
        for cell in self._cells_to_clear():
            cell._style = None
            self._forget_if_blank(cell)
        self.Worksheet.rules.clear()
        self.ws.merged_cells.ranges.clear()
        self.ws.conditional_formatting = ConditionalFormattingList()

    def ClearContents(self):
        for cell in self._cells_to_clear():
            if cell.value is not None:
                cell.value = None
            self._forget_if_blank(cell)

    def Clear(self):
        self.ClearFormats()
        self.ws._cells.clear()  # with their notes
