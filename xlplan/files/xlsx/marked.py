"""The tabs of a workbook file, and which of them carry our marker."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree.ElementTree import Element

from xlplan.files.xlsx import markup
from xlplan.files.xlsx.package import Package
from xlplan.sheets.ownership import MARKER, marked_role


class Tab(NamedTuple):
    position: int
    entry: Element  # its <sheet> in the workbook part
    part: str  # empty for a macro module of Excel 5, which has a tab but no content
    role: str | None  # None for a sheet of the user's

    @property
    def name(self) -> str:
        return self.entry.attrib["name"]


def workbook_part(package: Package) -> str:
    """The name of the part that lists the sheets."""
    part = package.related("", "officeDocument")
    if not part:
        raise ValueError("it holds no workbook")
    return part


def tabs(package: Package) -> list[Tab]:
    """Every tab in order, chart sheets included."""
    workbook = package.xml(workbook_part(package))
    relations = {relation.id: relation for relation in package.relations(workbook_part(package))}
    entries = markup.members(workbook, "sheets")
    links = [relations.get(_relation_id(entry)) for entry in entries]
    markers = {
        name.get("localSheetId"): name.text or ""
        for name in markup.members(workbook, "definedNames")
        if name.get("name") == MARKER
    }

    def roles(positions: Iterable[int]) -> dict[int, str]:
        """The role of each of our tabs by its position, if the markers number just these tabs from 0."""
        found: dict[int, str] = {}
        for number, position in enumerate(positions):
            role = marked_role(entries[position].attrib["name"], markers.get(str(number), ""))
            if role and links[position] and role not in found.values():
                found[position] = role
        return found

    # openpyxl leaves chart sheets out when it numbers the markers. One more match than the proper numbering
    # gives could be chance, so it takes two to believe that this happened.
    ours = roles(range(len(entries)))
    miscounted = roles(at for at, link in enumerate(links) if link and link.kind == "worksheet")
    if len(miscounted) > len(ours) + 1:
        ours = miscounted
    return [
        Tab(position, entry, link.part if link else "", ours.get(position))
        for position, (entry, link) in enumerate(zip(entries, links, strict=True))
    ]


def _relation_id(entry: Element) -> str:
    return next((value for key, value in entry.items() if key.endswith(":id")), "")
