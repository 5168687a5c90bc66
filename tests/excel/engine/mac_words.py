"""The words of Excel for Mac, and what each is called on Windows."""

from xlwings import constants, mac_dict

PARAMETERS = {name: {word for word, _ in words} for name, _, words in mac_dict.commands}
# As in appscript, a word that the dictionary defines twice is sent with the code of its first definition.
CODES = dict(reversed(mac_dict.properties + mac_dict.elements))
WORDS_BY_CODE = {code: word for word, code in mac_dict.properties}
KEYWORDS = set(CODES) | {name for name, _ in mac_dict.classes + mac_dict.enums} | {"missing_value"}

# The dictionary does not say which class has which property. This does, for the stand-in's classes of the
# same name. It comes from Excel's scripting header, and is cut down to what a report could need.
_PROPERTIES = {
    "Axis": "axis_group axis_title category_type chart_format has_major_gridlines has_title major_gridlines "
    "tick_labels",
    "AxisTitle": "axis_title_text chart_format font_object",
    "Chart": "chart_area_object chart_groups chart_title chart_type has_legend has_title legend_object name "
    "series_collection",
    "ChartArea": "chart_format font_object",
    "ChartFormat": "fill_format line_format",
    "ChartGroup": "gap_width overlap",
    "ChartTitle": "chart_format chart_title_text font_object",
    "FillFormat": "fore_color visible",
    "Font": "bold color font_size italic name strikethrough",
    "Gridlines": "chart_format",
    "Legend": "chart_format font_object position",
    "LineFormat": "dash_style fore_color visible weight",
    "Series": "axis_group chart_format chart_type name series_values xvalues",
    "Shape": "chart height left_position lock_aspect_ratio name placement shape_type top width",
    "Tab": "color color_index",
    "TickLabels": "font_object number_format",
}
CODES_BY_CLASS = {name: {CODES[word] for word in words.split()} for name, words in _PROPERTIES.items()}
CODES_BY_CLASS["Shape"].add(b"atxt")  # its alternative text; the word's first code is a PivotTable's

# Where Windows' name is not just the same words run together.
WINDOWS_NAMES = {
    "activate_object": "Activate",
    "autofilter_mode": "AutoFilterMode",
    "axis_title_text": "Text",
    "chart_format": "Format",
    "chart_title_text": "Text",
    "clear_range": "Clear",
    "clear_range_formats": "ClearFormats",
    "entry_index": "Index",
    "fill_format": "Fill",
    "first_column_index": "Column",
    "first_row_index": "Row",
    "font_size": "Size",
    "fore_color": "ForeColor.RGB",
    "format_condition_type": "Type",
    "left_position": "Left",
    "line_format": "Line",
    "named_items": "Names",
    "page_orientation": "Orientation",
    "references": "RefersTo",
    "run_VB_macro": "Run",
    "shape_type": "Type",
    "sheet_tab": "Tab",
    "xvalues": "XValues",
}
WINDOWS_CONSTANTS = {
    "A1": constants.ReferenceStyle.xlA1,
    "R1C1": constants.ReferenceStyle.xlR1C1,
    "border_weight_thin": constants.BorderWeight.xlThin,
    "calculation_automatic": constants.Calculation.xlCalculationAutomatic,
    "calculation_manual": constants.Calculation.xlCalculationManual,
    "category_axis": constants.AxisType.xlCategory,
    "category_scale": constants.CategoryType.xlCategoryScale,
    "color_index_none": constants.ColorIndex.xlColorIndexNone,
    "column_stacked": constants.ChartType.xlColumnStacked,
    "continuous": constants.LineStyle.xlContinuous,
    "edge_bottom": constants.BordersIndex.xlEdgeBottom,
    "expression": constants.FormatConditionType.xlExpression,
    "horizontal_align_center": constants.HAlign.xlHAlignCenter,
    "horizontal_align_left": constants.HAlign.xlHAlignLeft,
    "horizontal_align_right": constants.HAlign.xlHAlignRight,
    "inside_horizontal": constants.BordersIndex.xlInsideHorizontal,
    "landscape": constants.PageOrientation.xlLandscape,
    "legend_position_bottom": constants.LegendPosition.xlLegendPositionBottom,
    "line_chart": constants.ChartType.xlLine,
    "line_dash_style_dash": 4,  # msoLineDash
    "placement_move": constants.Placement.xlMove,
    "portrait": constants.PageOrientation.xlPortrait,
    "primary_axis": constants.AxisGroup.xlPrimary,
    "secondary_axis": constants.AxisGroup.xlSecondary,
    "shape_type_chart": 3,
    "shape_type_embedded_OLE_control": 7,
    "shape_type_picture": 13,
    "validate_list": constants.DVType.xlValidateList,
    "value_axis": constants.AxisType.xlValue,
    "vertical_alignment_bottom": constants.VAlign.xlVAlignBottom,
    "vertical_alignment_center": constants.VAlign.xlVAlignCenter,
    "vertical_alignment_top": constants.VAlign.xlVAlignTop,
}
ENUMERATED = {
    "calculation": {"calculation_automatic", "calculation_manual"},
    "axis_group": {"primary_axis", "secondary_axis"},
    "format_condition_type": {"expression"},
    "page_orientation": {"portrait", "landscape"},
    "reference_style": {"A1", "R1C1"},
    "shape_type": {"shape_type_chart", "shape_type_embedded_OLE_control", "shape_type_picture"},
}
