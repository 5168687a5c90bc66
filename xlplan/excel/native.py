"""Properties of Excel that xlwings has no call for, spelt for Windows (COM) and macOS (appscript).

They take xlwings objects. Only this module and `commands` use an object's `api`.
"""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any, NamedTuple

from xlwings.utils import hex_to_rgb, rgb_to_int

ON_MAC = sys.platform == "darwin"

# Excel for Mac gives these words two meanings, and appscript sends the first. We need the code of the second.
_MAC_CODES = {"alternative_text": b"atxt"}


def keyword(name: str) -> Any:
    return getattr(import_module("appscript").k, name)


class Constant(NamedTuple):
    windows: int
    mac: str

    @property
    def value(self) -> Any:
        if ON_MAC:
            return keyword(self.mac)
        return self.windows


class Property(NamedTuple):
    """A dotted path from an xlwings object's `api`. A number in it picks that element."""

    windows: str
    mac: str | None  # None where Excel for Mac has no such property; setting it then does nothing

    def get(self, owner: Any) -> Any:
        """The value, or None where Excel has none, as for a range whose cells differ."""
        found = _follow(api_of(owner), self._steps)
        if not ON_MAC:
            return found
        value = found.get()
        if value == keyword("missing_value"):
            return None
        return value

    def set(self, owner: Any, value: Any) -> None:
        if isinstance(value, Constant):
            value = value.value
        if not ON_MAC:
            setattr(_follow(api_of(owner), self._steps[:-1]), self._steps[-1], value)
        elif self.mac:
            _follow(api_of(owner), self._steps).set(value)

    def then(self, inner: Property) -> Property:
        """The path to a property of the object that this path leads to."""
        return Property(f"{self.windows}.{inner.windows}", f"{self.mac}.{inner.mac}")

    @property
    def _steps(self) -> list[str]:
        if ON_MAC:
            return str(self.mac).split(".")
        return self.windows.split(".")


def api_of(owner: Any) -> Any:
    api = owner.api
    if isinstance(api, tuple):  # for a chart, xlwings gives (frame, chart)
        return api[1]
    return api


def _follow(api: Any, steps: list[str]) -> Any:
    for step in steps:
        if step.isdigit() and ON_MAC:
            api = api[int(step)]
        elif step.isdigit():
            api = api(int(step))
        elif step in _MAC_CODES:
            by_code = api.AS_aemreference.property(_MAC_CODES[step])
            api = import_module("appscript").reference.Reference(api.AS_appdata, by_code)
        else:
            api = getattr(api, step)
    return api


def color(code: str) -> Any:
    """A colour such as "#1F3864", in the form that this platform takes."""
    if ON_MAC:
        return hex_to_rgb(code)
    return rgb_to_int(hex_to_rgb(code))


# Of the application
REFERENCE_STYLE = Property("ReferenceStyle", "reference_style")
ASKS_PRINTER = Property("PrintCommunication", None)
# Of a book
DATE_1904 = Property("Date1904", "date_1904")
STRUCTURE_PROTECTED = Property("ProtectStructure", "protect_structure")
FREEZE = Property("Windows.1.FreezePanes", "windows.1.freeze_panes")
SPLIT_ROW = Property("Windows.1.SplitRow", "windows.1.split_row")
SPLIT_COLUMN = Property("Windows.1.SplitColumn", "windows.1.split_column")
SCROLL_ROW = Property("Windows.1.ScrollRow", "windows.1.scroll_row")
SCROLL_COLUMN = Property("Windows.1.ScrollColumn", "windows.1.scroll_column")
# Of a sheet
PROTECTED = Property("ProtectContents", "protect_contents")
FILTERED = Property("AutoFilterMode", "autofilter_mode")
TAB_COLOR = Property("Tab.Color", "sheet_tab.color")
TAB_COLOR_INDEX = Property("Tab.ColorIndex", "sheet_tab.color_index")
# Of a range
VALUE = Property("Value", "value")
EXACT_VALUE = Property("Value2", "value2")  # without the date and currency types
TEXT = Property("Text", "string_value")  # only macOS gives it for a block
STRUCK = Property("Font.Strikethrough", "font_object.strikethrough")
ROW_HIDDEN = Property("EntireRow.Hidden", "entire_row.hidden")
COLUMN_HIDDEN = Property("EntireColumn.Hidden", "entire_column.hidden")
INDENT = Property("IndentLevel", "indent_level")
LOCAL_NUMBER_FORMAT = Property("NumberFormatLocal", "number_format_local")
# Of a page set-up
ORIENTATION = Property("Orientation", "page_orientation")
PAPER = Property("PaperSize", None)
ZOOM = Property("Zoom", "zoom")
PAGES_WIDE = Property("FitToPagesWide", "fit_to_pages_wide")
PAGES_TALL = Property("FitToPagesTall", "fit_to_pages_tall")
TITLE_ROWS = Property("PrintTitleRows", "print_title_rows")
LEFT_FOOTER = Property("LeftFooter", "left_footer")
RIGHT_FOOTER = Property("RightFooter", "right_footer")
LEFT_MARGIN = Property("LeftMargin", "left_margin")
RIGHT_MARGIN = Property("RightMargin", "right_margin")
TOP_MARGIN = Property("TopMargin", "top_margin")
BOTTOM_MARGIN = Property("BottomMargin", "bottom_margin")
# Of a chart
CHART_TITLE_FONT = Property("ChartTitle.Font", "chart_title.font_object")
LEGEND_FONT = Property("Legend.Font", "legend_object.font_object")
CHART_BORDER = Property("ChartArea.Format.Line", "chart_area_object.chart_format.line_format")
GAP_WIDTH = Property("ChartGroups.1.GapWidth", "chart_groups.1.gap_width")
# Of an axis or a series
LINE = Property("Format.Line", "chart_format.line_format")
LABEL_FONT = Property("TickLabels.Font", "tick_labels.font_object")
AXIS_TITLE_FONT = Property("AxisTitle.Font", "axis_title.font_object")
GRID = Property("MajorGridlines.Format.Line", "major_gridlines.chart_format.line_format")
HAS_GRID = Property("HasMajorGridlines", "has_major_gridlines")
CATEGORY_TYPE = Property("CategoryType", "category_type")
# Of a font or a line, to follow one of the above
FONT_NAME = Property("Name", "name")
FONT_SIZE = Property("Size", "font_size")
FONT_BOLD = Property("Bold", "bold")
FONT_COLOR = Property("Color", "color")
LINE_VISIBLE = Property("Visible", "visible")
LINE_COLOR = Property("ForeColor.RGB", "fore_color")
LINE_WEIGHT = Property("Weight", "weight")
LINE_DASH = Property("DashStyle", "dash_style")
# Of a shape
DESCRIPTION = Property("AlternativeText", "alternative_text")
SHAPE_TYPE = Property("Type", "shape_type")
PLACEMENT = Property("Placement", "placement")

A4 = 9
A1_STYLE = Constant(1, "A1")
PICTURE = Constant(13, "shape_type_picture")
NO_COLOR = Constant(-4142, "color_index_none")
PORTRAIT = Constant(1, "portrait")
LANDSCAPE = Constant(2, "landscape")
TEXT_AXIS = Constant(2, "category_scale")
DASHED = Constant(4, "line_dash_style_dash")
MOVE_WITH_CELLS = Constant(2, "placement_move")
REFUSES_OTHER_ENTRIES = Property("Validation.ShowError", "validation.show_error")
