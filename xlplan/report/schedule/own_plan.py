"""The top of the Schedule: what the lots below cost as they are typed, beside the solved plan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xlplan.model.costs import Cost
from xlplan.model.ledger import sum_of
from xlplan.report.overview import Overview
from xlplan.report.schedule import headers, limits
from xlplan.report.schedule.layout import OWN_PLAN_ROW, column_of
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.sheet import Area, Formula, Highlight, Sheet, Style, Value, column_letters
from xlplan.sheets.table import stored

_ALL_HOLD = "Every rule holds"


class LiveLink(NamedTuple):
    """What a link's own sheet works out from the typed lots, as formulas that name that sheet."""

    role: str
    cost: Cost
    amount: str = "0"
    breaches: str = "0"  # how many of its rows break the link
    breaches_now: int = 0


def fill_in(schedule: Sheet, overview: Overview, links: Sequence[LiveLink]) -> None:
    """A link's cost that has no live formula stays as it was solved."""
    solved = overview.full_cost
    live = {link.cost for link in links}
    costs = [f"SUM({column_of(schedule, headers.TOTAL_COST).address})", *(link.amount for link in links)]
    if fixed := sum_of(line for line in overview.result.ledger.of_links if line.cost not in live):
        costs.append(f"{fixed:.15G}")
    checks = column_of(schedule, headers.CHECK)
    broken = "+".join([f'SUMPRODUCT(--({checks.address}<>"{limits.OK}"))', *(it.breaches for it in links)])
    broken_now = sum(
        stored(row[checks.left]) != limits.OK for row in schedule.rows[checks.top : checks.bottom + 1]
    )
    broken_now += sum(link.breaches_now for link in links)

    places = [Area(OWN_PLAN_ROW, left, OWN_PLAN_ROW + 1, left + 1) for left in (0, 2, 4, 6)]
    own, best, more, check = (f"{column_letters(area.left)}{OWN_PLAN_ROW + 2}" for area in places)
    figures: dict[str, Value] = {
        "Your plan costs": Formula("=" + "+".join(costs), solved),
        "The optimum" if overview.status == "optimal" else "The solved plan": solved,
        "Difference": Formula(f"=ROUND({own}-{best},4)", 0),
        "Rules": Formula(
            f'=IF({broken}=0,"{_ALL_HOLD}","Broken in "&({broken})&IF({broken}=1," row"," rows"))',
            f"Broken in {broken_now} row{'s' * (broken_now > 1)}" if broken_now else _ALL_HOLD,
        ),
    }
    amounts = format_for([solved], money=True)
    formats = (amounts, amounts, f"+{amounts};-{amounts};0", "General")
    for area, (label, value), number_format in zip(places, figures.items(), formats, strict=True):
        looks = (Style(color=theme.GREY), Style(bold=True, color=theme.NAVY, number_format=number_format))
        for row, cell, look in zip((area.top, area.bottom), (label, value), looks, strict=True):
            schedule.rows[row] += [None] * (area.left - len(schedule.rows[row])) + [cell]
            cells = area._replace(top=row, bottom=row)
            schedule.styles += [(cells, Style(fill=theme.PALE_BLUE, align="left", indent=1)), (cells, look)]
            schedule.merges.append(cells)
    schedule.highlights += [
        Highlight(places[2]._replace(top=OWN_PLAN_ROW + 1), f"=${more}>0", theme.CAUTION),
        Highlight(places[3]._replace(top=OWN_PLAN_ROW + 1), f'=${check}<>"{_ALL_HOLD}"', theme.BAD),
    ]
    schedule.refers_to = (*schedule.refers_to, *(link.role for link in links))
