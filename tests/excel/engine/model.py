"""Excel's Application, Workbook and Worksheet, kept in an openpyxl workbook."""

import io
import re

import openpyxl
from openpyxl.utils import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH
from openpyxl.workbook.defined_name import DefinedName
from xlwings.constants import ApplicationInternational as International
from xlwings.constants import Calculation, ColorIndex, ReferenceStyle

from tests.excel.engine.base import Collection, ExcelError, Part
from tests.excel.engine.cells import Range
from tests.excel.engine.drawings import CHART, PICTURE, Shapes

ENGLISH = ".,ymdhms"
GERMAN = ",.JMThms"
_SYMBOLS = ["DecimalSeparator", "ThousandsSeparator"]
_SYMBOLS += [f"{unit}Code" for unit in ("Year", "Month", "Day", "Hour", "Minute", "Second")]
_VISIBILITY = {"visible": -1, "hidden": 0, "veryHidden": 2}
_PAGE_SETUP = """PrintArea PrintTitleRows Orientation PaperSize Zoom FitToPagesWide FitToPagesTall
    LeftFooter RightFooter LeftMargin RightMargin TopMargin BottomMargin"""


class Window(Part):
    """Its settings belong to the sheet in view."""

    def __init__(self):
        super().__init__(DisplayGridlines=True, SplitRow=0, SplitColumn=0, ScrollRow=40, ScrollColumn=3)
        self.frozen = None

    def _freeze(self, on):
        self.frozen = (
            (self.ScrollRow - 1 + self.SplitRow, self.ScrollColumn - 1 + self.SplitColumn) if on else None
        )

    FreezePanes = property(fset=_freeze)


class PageSetup(Part):
    def __init__(self, app):
        super().__init__(app=app, **dict.fromkeys(_PAGE_SETUP.split()))

    def __setattr__(self, name, value):
        if name in ("PrintArea", "PrintTitleRows") and value:
            self.app.check_a1_style()
        if self.app.PrintCommunication:
            self.app.printer_questions += 1
        elif name.endswith("Footer"):
            value = "garbled"
        super().__setattr__(name, value)


class Tab(Part):
    def _remove_color(self, index):
        assert index == ColorIndex.xlColorIndexNone
        self.Color = None

    ColorIndex = property(fset=_remove_color)


class Worksheet(Part):
    def __init__(self, book, ws, stored=None):
        super().__init__(Parent=book, Application=book.Application, ws=ws, window=Window(), active_cell="A1")
        vars(self).update(Tab=Tab(Color=None), PageSetup=PageSetup(book.Application))
        self.rules, self.shapes, self.shapes_made = [], [], 0
        self.pivots, self.queries = [], []
        # What each formula comes to now. The stand-in calculates nothing itself.
        self.results = {key: cell.value for key, cell in stored._cells.items()} if stored else {}
        self.results_after_calculation = {}
        for _ in ws._charts:
            self.Shapes.add(0, 0, 1, 1, Type=CHART, Chart=None)
        for _ in ws._images:
            self.Shapes.add(0, 0, 1, 1, Type=PICTURE, png=b"")

    def read(self, area):
        def cell_at(place):
            cell = self.ws._cells.get(place)
            if cell is None:
                return None, "General"
            return self.results.get(place) if cell.data_type == "f" else cell.value, cell.number_format

        columns = range(area.Column, area.right + 1)
        return [[cell_at((row, column)) for column in columns] for row in range(area.Row, area.bottom + 1)]

    def write(self, area, rows):
        for row, entries in enumerate(rows, area.Row):
            for column, (value, is_text) in enumerate(entries, area.Column):
                cell = self.ws.cell(row, column)
                cell.value = value
                if is_text and value is not None:
                    cell.data_type = "s"

    def is_row_hidden(self, row):
        return row in self.ws.row_dimensions and bool(self.ws.row_dimensions[row].hidden)

    def is_column_hidden(self, column):
        return any(
            each.hidden and each.min <= column <= each.max for each in self.ws.column_dimensions.values()
        )

    def fit_rows(self):
        self.ws.row_dimensions.clear()

    def check_unprotected(self):
        if self.ProtectContents:
            raise ExcelError("the sheet is protected")

    def rename(self, name):
        if name.casefold() in (other.casefold() for other in self.ws.parent.sheetnames):
            raise ExcelError("that name is taken")
        self.ws.title = name

    def _set_visible(self, visible):
        self.ws.sheet_state = "visible" if visible else "hidden"

    def _remove_filter(self, on):
        assert not on
        self.ws.auto_filter.ref = None

    Name = property(lambda self: self.ws.title, lambda self, name: self.rename(name))
    Index = property(lambda self: self.ws.parent.sheetnames.index(self.Name) + 1)
    Visible = property(lambda self: _VISIBILITY[self.ws.sheet_state], _set_visible)
    ProtectContents = property(lambda self: bool(self.ws.protection.sheet))
    AutoFilterMode = property(lambda self: bool(self.ws.auto_filter.ref), _remove_filter)
    Cells = property(lambda self: Range(self, 1, 1, 2**20, 2**14))
    Rows = property(lambda self: self.Cells.Rows)
    UsedRange = property(lambda self: self.Range(self.ws.calculate_dimension()))
    Shapes = property(lambda self: Shapes(self.shapes, Parent=self))
    ListObjects = property(lambda self: Collection(list(self.ws.tables)))
    QueryTables = property(lambda self: Collection(self.queries))

    def PivotTables(self):
        return Collection(self.pivots)

    @property
    def Names(self):
        names = self.ws.defined_names.values()
        return Collection([Part(Name=f"'{self.Name}'!{n.name}", RefersTo=f"={n.value}") for n in names])

    def Range(self, first, last=None):
        if last:
            return Range(self, first.Row, first.Column, last.bottom, last.right)
        left, top, right, bottom = range_boundaries(first)
        return Range(self, top, left, bottom, right)

    def ChartObjects(self):
        return Shapes([shape for shape in self.shapes if shape.Type == CHART], Parent=self)

    def Pictures(self):
        """Embedded objects are listed too."""
        return Shapes([shape for shape in self.shapes if shape.Type != CHART], Parent=self)

    def Activate(self):
        if self.ws.sheet_state != "visible":
            raise ExcelError("a hidden sheet cannot be shown")
        self.Parent.ActiveSheet = self

    def Select(self):
        self.Activate()
        self.Parent.tabs_selected = 1

    def Move(self, Before):
        if self.ws.sheet_state == "veryHidden":
            raise ExcelError("a very hidden sheet cannot be moved")
        self.ws.parent._sheets.remove(self.ws)
        self.ws.parent._sheets.insert(Before.Index - 1, self.ws)


class Workbook(Part):
    sheet_class = Worksheet

    def __init__(self, app, content, name):
        super().__init__(Application=app, Name=name, ActiveSheet=None)
        vars(self)["FullName"] = f"https://example.invalid/Documents/{name}"  # as in OneDrive
        self.wb = openpyxl.load_workbook(io.BytesIO(content))
        stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
        self.pages = [self.sheet_class(self, ws, stored[ws.title]) for ws in self.wb.worksheets]
        self.ActiveSheet, self.tabs_selected = self.pages[0], 1

    Date1904 = property(lambda self: self.wb.epoch == MAC_EPOCH)
    ProtectStructure = property(lambda self: bool(self.wb.security and self.wb.security.lockStructure))
    Windows = property(lambda self: Collection([self.ActiveSheet.window]))
    Names = property(lambda self: Collection([], Add=self.add_name))

    @property
    def Worksheets(self):
        return Worksheets(self)

    @property
    def Sheets(self):
        pages = {page.Name: page for page in self.pages}
        return Collection([pages.get(name, Part(Name=name)) for name in self.wb.sheetnames])

    def add_sheet(self, index):
        if self.ProtectStructure:
            raise ExcelError("the workbook is protected")
        for _ in range(self.tabs_selected):
            ws = self.wb.create_sheet(f"Sheet{len(self.pages) + 1}", index)
            self.ActiveSheet = self.sheet_class(self, ws)
            self.pages.append(self.ActiveSheet)
        self.tabs_selected = 1
        return self.ActiveSheet

    def add_name(self, name, formula):
        sheet, local = re.fullmatch(r"'(.+)'!(\w+)", name).groups()
        self.wb[sheet].defined_names[local] = DefinedName(local, attr_text=formula.removeprefix("="))
        return Part(Name=name)

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def saved(self):
        content = io.BytesIO()
        self.wb.save(content)
        return content.getvalue()


class Worksheets(Collection):
    def __init__(self, book):
        Part.__init__(self, Parent=book)

    items = property(lambda self: sorted(self.Parent.pages, key=lambda page: page.Index))

    def Add(self, Before):
        return self.Parent.add_sheet(Before.Index - 1)


def _subtotal(function, cells):
    assert function == 103
    return cells.count_visible()


class Application(Part):
    def __init__(self, content, name="plan.xlsm", book_class=Workbook):
        super().__init__(ScreenUpdating=True, EnableEvents=True, DisplayAlerts=True, Hwnd=1, Version="16.0")
        vars(self).update(Calculation=Calculation.xlCalculationAutomatic, Application=self)
        vars(self).update(ReferenceStyle=ReferenceStyle.xlA1, PrintCommunication=True)
        self.language, self.printer_questions = ENGLISH, 0
        self.calls, self.alerts, self.statuses = [], [], [False]
        self.refused = set()  # members that fail, as in an Excel that lacks them
        self.book = book_class(self, content, name)
        vars(self)["ActiveWorkbook"] = self.book

    def note_call(self, member):
        self.calls.append(member)
        if member in self.refused:
            raise ExcelError(f"{member} was refused")

    def check_a1_style(self):
        if self.ReferenceStyle != ReferenceStyle.xlA1:
            raise ExcelError("that is not an R1C1 reference")

    StatusBar = property(lambda self: self.statuses[-1], lambda self, text: self.statuses.append(text))
    ActiveSheet = property(lambda self: self.book.ActiveSheet)
    WorksheetFunction = property(lambda self: Part(CountA=Range.count_filled, Subtotal=_subtotal))
    Workbooks = property(lambda self: Collection([self.book]))

    def GetInternational(self, index):
        if index == International.xlCountryCode:
            return 1.0 if self.language == ENGLISH else 49.0
        if index == International.xlListSeparator:
            return "," if self.language == ENGLISH else ";"
        if index == International.xlGeneralFormatName:
            return "General" if self.language == ENGLISH else "Standard"
        return self.language[[getattr(International, f"xl{name}") for name in _SYMBOLS].index(index)]

    def local_format(self, english):
        if self.language == ENGLISH:
            return english
        parts = re.split(r'("[^"]*")', english)
        symbols = str.maketrans(ENGLISH, self.language)
        parts[::2] = [part.translate(symbols).replace("General", "Standard") for part in parts[::2]]
        return "".join(parts)

    def english_format(self, local):
        if self.language == ENGLISH:
            return local
        if local == "Standard":
            return "General"
        parts = re.split(r'("[^"]*")', local)
        if re.search("[yd]", "".join(parts[::2])):
            raise ExcelError("not a number format in this language")
        parts[::2] = [part.translate(str.maketrans(self.language, ENGLISH)) for part in parts[::2]]
        return "".join(parts)

    def Calculate(self):
        for page in self.book.pages:
            page.results |= page.results_after_calculation

    def Evaluate(self, formula):
        self.check_a1_style()
        call, sheet, address = re.fullmatch(r"(COUNTA\(|SUBTOTAL\(103,)'\[.+\](.+)'!(.+)\)", formula).groups()
        cells = self.book.Worksheets(sheet).Range(address)
        return cells.count_filled() if call == "COUNTA(" else cells.count_visible()
