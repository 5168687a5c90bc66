"""Workbooks that results cannot be added to without harm, and what their owner can do about it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from xlplan.files.xlsx import markup
from xlplan.files.xlsx.marked import Tab, workbook_part
from xlplan.files.xlsx.package import Package
from xlplan.inputs.reading import Fault
from xlplan.model.diagnostic import Diagnostic

_STRICT = "http://purl.oclc.org/ooxml/"
_MOST_CELL_FORMATS = 65_000  # Excel repairs a workbook with over 65,490; the rest is room for ours

# What a user may have added to a sheet of ours, and other parts of the workbook may depend on.
_IMMOVABLE = {
    "table": "a table",
    "pivotTable": "a PivotTable",
    "queryTable": "a query",
    "slicer": "a slicer",
    "timeline": "a timeline",
    "ctrlProp": "a button or another control",
    "control": "a button or another control",
    "oleObject": "an embedded object",
    "package": "an embedded object",
}


def obstacles(package: Package, tabs: Iterable[Tab]) -> Iterator[Diagnostic]:
    book = workbook_part(package)
    if any(relation.type.startswith(_STRICT) for relation in package.relations("")):
        yield Fault(
            "This is a Strict Open XML Spreadsheet, which cannot hold the results. Open it, choose "
            "File > Save As, save it as an Excel Workbook (.xlsx) and solve that."
        )
    if package.related(book, "revisionHeaders"):
        yield Fault(
            "This is a shared workbook, whose history of changes would not match new sheets. "
            "In Excel, choose Review > Unshare Workbook, and save it or a copy."
        )
    styles = package.related(book, "styles")
    if styles in package and len(markup.members(package.xml(styles), "cellXfs")) > _MOST_CELL_FORMATS:
        yield Fault(
            "The workbook has as many different cell formats as Excel allows, so there is no room for those "
            "of the results. Copy the inputs to a new workbook and solve that."
        )
    for tab in tabs:
        kinds = {relation.kind for relation in package.relations(tab.part)} if tab.role else set()
        if things := sorted({_IMMOVABLE[kind] for kind in kinds & _IMMOVABLE.keys()}):
            message = (
                f"This result sheet holds {' and '.join(things)} of yours, which solving again would "
                "destroy. Move it to another sheet, or rename this sheet to keep it as it is."
            )
            yield Fault(message, tab.name)
