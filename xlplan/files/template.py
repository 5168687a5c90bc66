"""A new workbook to fill in."""

from __future__ import annotations

from xlplan.files.xlsx.render import render
from xlplan.report.template import TEMPLATE_NAMES, template_sheets


def make_template(periods: int | None = None, example: str | None = None, items: int | None = None) -> bytes:
    """The bytes of an .xlsx file, blank or holding one of `xlplan.examples.EXAMPLES`."""
    return render(template_sheets(periods, example, items=items), names=TEMPLATE_NAMES)
