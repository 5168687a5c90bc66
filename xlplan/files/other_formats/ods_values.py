"""The value of one cell of an OpenDocument spreadsheet."""

from __future__ import annotations

import datetime
import re
from xml.etree.ElementTree import Element

from xlplan.files.other_formats.details import ERRORS
from xlplan.files.xlsx import markup
from xlplan.inputs.cells import Cell, ErrorCell, Uncalculated

NUMBER_TYPES = ("float", "percentage", "currency")
_ERROR_TEXT = re.compile(r"#(?:N/A|[A-Z/0]+[!?])|Err:\d+")
_TIME_OF_DAY = re.compile(r"PT([01]?\d|2[0-3])H([0-5]?\d)M([0-5]?\d)(?:\.\d+)?S")
_LONGEST_TEXT = 32_767  # what a cell holds in Excel
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def value_of(cell: Element) -> Cell:
    """Raises ValueError if it is not of the type that the cell states."""
    if (instead := _error_or_uncalculated(cell)) is not None:
        return instead
    if "office:value" in cell.attrib and cell.get("office:value-type") != "string":
        return float(cell.attrib["office:value"])
    if cell.get("office:value-type") in NUMBER_TYPES:
        raise ValueError("it has a number without a value")
    if date := cell.get("office:date-value"):
        return _date(date)
    if time := cell.get("office:time-value"):
        of_day = _TIME_OF_DAY.fullmatch(time)
        return datetime.time(int(of_day[1]), int(of_day[2]), int(of_day[3])) if of_day else time
    if truth := cell.get("office:boolean-value"):
        return truth.lower() == "true"
    return cell.get("office:string-value") or _text(cell) or None


def has_result(formula_cell: Element) -> bool:
    """Only LibreOffice and its kin add a type of their own, and they calculate what they save."""
    if "calcext:value-type" in formula_cell.attrib:
        return True
    if formula_cell.get("office:value-type") in NUMBER_TYPES:
        return float(formula_cell.get("office:value", 0)) != 0
    return any(each.text for each in formula_cell)


def _date(written: str) -> datetime.date:
    moment = datetime.datetime.fromisoformat(written).replace(tzinfo=None)
    return moment if "T" in written else moment.date()


def _text(cell: Element) -> str:
    """Its paragraphs, without any note or drawing."""
    pieces: list[str] = []
    length = 0
    waiting: list[Element | str] = []  # the next part is the last
    for paragraph in reversed(cell):
        if paragraph.tag == "text:p":
            waiting += ["\n", paragraph] if waiting else [paragraph]
    while waiting and length <= _LONGEST_TEXT:
        part = waiting.pop()
        if isinstance(part, str):
            pieces.append(part)
            length += len(part)
        elif part.tag in _SPACES:
            waiting.append(_SPACES[part.tag] * min(int(part.get("text:c", 1)), _LONGEST_TEXT))
        elif part.tag.startswith("text:"):
            for child in reversed(part):
                waiting += [child.tail or "", child]
            waiting.append(part.text or "")
    return "".join(pieces)[:_LONGEST_TEXT]


def _error_or_uncalculated(cell: Element) -> ErrorCell | Uncalculated | None:
    has_formula = "table:formula" in cell.attrib
    is_error = "error" in (cell.get("office:value-type"), cell.get("calcext:value-type"))
    if not (has_formula or is_error):
        return None
    paragraph = markup.find(cell, "p")
    shown = "" if paragraph is None else paragraph.text or ""
    if is_error or _ERROR_TEXT.fullmatch(shown):
        return ErrorCell(shown if shown in ERRORS.values() else "#VALUE!")
    has_value = any(key.startswith("office:") and key.endswith("value") for key in cell.attrib)
    return Uncalculated("=…") if paragraph is None and not has_value else None
