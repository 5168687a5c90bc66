"""The Summary that stands in for the report when the input is wrong."""

from __future__ import annotations

from collections.abc import Sequence

from xlplan.model.diagnostic import Diagnostic
from xlplan.report import roles
from xlplan.report.summary.parts import TITLE
from xlplan.sheets import theme
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Sheet
from xlplan.sheets.table import Column, Table


def sheet(faults: Sequence[Diagnostic], source: str | None) -> Sheet:
    page = Page(roles.SUMMARY, TITLE, [22, 78])
    page.text("Not solved. Please mend what is listed here, then solve again.", theme.BAD)
    page.text("error", label="Status")
    if source:
        page.text(source, label="Source file")
    columns = [Column("Where"), Column("What is wrong")]
    page.table(Table(columns, [[fault.where or None, fault.message] for fault in faults]))
    return page.sheet
