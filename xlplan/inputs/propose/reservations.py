"""Signs that a table is not what it was taken for: blocked stock, closed orders, a customer's orders.

They only add doubts. A table that shows none of them gains no quiet by that.
"""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable

from xlplan.inputs import fields
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import HIGH, Messages, about_label, check
from xlplan.inputs.parse.dates import places
from xlplan.inputs.parse.numbers import as_name, quoted
from xlplan.inputs.propose.harmless import CUSTOMER, harmless_header
from xlplan.inputs.propose.states import has_a_reservation
from xlplan.inputs.propose.table_map import TableMap
from xlplan.inputs.records import Group
from xlplan.inputs.spots import Spot

_IS_OVER = re.compile(r"(?i)\b(?:closed|completed|received|delivered|history|old|draft|sales|customer)\b")
_LEAVES_ON = re.compile(r"(?i)ship|d[ei]spatch|\betd\b|order(?:ed)? date|versand")
_AS_OF = re.compile(r"(?i)\b(?:as (?:at|of)|stand|stichtag)\b:? *(.{6,20})")
_STALE_DAYS = 21


def doubt_receipts(plan: TableMap, messages: Messages) -> None:
    """A table of its own that is taken for what our suppliers will deliver."""
    table = plan.table
    if not table.having(fields.RECEIPTS) or table.having(fields.DEMAND):
        return
    customers = [column for column in table.columns if harmless_header(column.text) == CUSTOMER]
    if customers and not table.having(fields.SUPPLIER):
        sheet = table.corner.sheet
        message = (
            f"These lines were counted as supply, though they have a column {quoted(customers[0].text)}."
        )
        advice = f'If customers have ordered them, say --read "{sheet}=Customer orders"; or else confirm it.'
        ask = check("Supply with a customer", sheet, stake=HIGH + 2)
        messages.doubt(customers[0].head, message, ask, advice=advice)
    if (period := plan.keys.period) and _LEAVES_ON.search(period.text):
        message = f"{quoted(period.text)} was taken as the day on which each order is in stock."
        messages.doubt(
            period.head, message, about_label(period.head, fields.PERIOD.label, IGNORE, stake=HIGH)
        )


def doubt_names(groups: Iterable[Group], messages: Messages) -> None:
    """Such as the file "blocked stock" or "closed purchase orders"."""
    for group in groups:
        name, given = group.corner.sheet, {source.field for source in group.sources if source.is_filled}
        words = re.sub(r"[_\W]+", " ", name)
        is_over = fields.RECEIPTS in given and not group.has_demand and _IS_OVER.search(words)
        if given and (is_over or has_a_reservation(words)):
            message = f"{quoted(name)} was read like any other table, whatever its name says."
            advice = f'To leave it out, say --read "{name}!=ignore"; or else confirm it.'
            messages.doubt(group.corner, message, check("Name", name, stake=HIGH + 1), advice=advice)


def doubt_old_stock(
    groups: Iterable[Group], remarks: Iterable[Spot], start: datetime.date, messages: Messages
) -> None:
    """A title such as "Stock as at 31.12.2026", long before the plan starts."""
    sheets = {
        g.corner.sheet for g in groups if any(s.field in fields.STOCKS and s.is_filled for s in g.sources)
    }
    for spot in (spot for spot in remarks if spot.sheet in sheets):
        dated = _AS_OF.search(as_name(spot.cell))
        days = [day for form, day in places(dated[1]).items() if form.kind == "date"] if dated else []
        if days and max(days) < start.toordinal() - _STALE_DAYS:
            message = f"{quoted(spot.cell)} is well before {start}, and was taken as the stock on that day."
            messages.doubt(spot, message, check("Old stock", spot.cell, stake=HIGH))
