"""The Capacity sheet: the load that the Schedule's lots put on the shared capacity, as live formulas."""

from __future__ import annotations

import math

from xlplan.model.costs import Cost
from xlplan.model.plan import tidy
from xlplan.model.shared import SharedCapacity
from xlplan.report import roles
from xlplan.report.item_plans import total_of
from xlplan.report.overview import Overview
from xlplan.report.schedule import headers
from xlplan.report.schedule.columns import LiveColumns
from xlplan.report.schedule.layout import column_of, whole_column
from xlplan.report.schedule.own_plan import LiveLink
from xlplan.report.schedule.rows import RowWriter
from xlplan.report.verdict import overload_warning
from xlplan.report.wording import sentences
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Chart, ChartSeries, Formula, Sheet, Value, sheet_prefix
from xlplan.sheets.table import Column, Table, label_column

_CAPACITY, _LOAD, _SHARE, _WITHIN = "Capacity", "Load", "Share used", "Within capacity"
_OVERTIME, _OVER, _OVERTIME_COST, _RATE = "Overtime", "Over by", "Overtime cost", "Overtime rate"
_WORTH = "One more hour would save"
_NOTE = "The load is the time that all items' lots take. It follows what you type on the Schedule."
_ESTIMATE = (
    "What one more hour (or other unit of time) would save is estimated with the setups as they are. "
    "For an exact figure, ask for Shared capacity on the sheet What if."
)
_CHART_PIXELS = 260
_DECIMALS = 6  # a load that is over by less is rounding


def sheet(overview: Overview, bench: SharedCapacity, schedule: Sheet) -> Sheet:
    has_overtime = bench.overtime_rate is not None
    beyond = _OVERTIME if has_overtime else _OVER
    period_column, labels = label_column("Period", overview.periods)
    cells = LiveColumns(len(bench.capacity))
    cells.add("Period", [labels[place] for place in overview.places_of(bench.periods)])
    _add_load(cells, overview, bench, schedule, beyond)
    for solved in overview.result.linked:
        if solved.instance.links_of(SharedCapacity) and any(solved.hour_values):
            cells.add(_WORTH, [round(value, 4) for value in solved.hour_values])

    keys = list(cells.values)
    columns = [period_column, *(_column(key, cells) for key in keys[1:])]
    page = Page(
        roles.CAPACITY,
        "Shared capacity",
        [column.width_for(cells.values[column.header]) for column in columns],
    )
    if warning := overload_warning(overview):
        page.text(warning, theme.ALERT)
    page.text(sentences(_NOTE, _ESTIMATE if _WORTH in keys else None), theme.NOTE)
    chart_row = page.room(_CHART_PIXELS + 10)

    body = Area(page.next_row + 1, 0, page.next_row + cells.periods, len(keys) - 1)
    rows = RowWriter(keys).rows(cells, body.top)
    rows.append(["Total", *(_total(key, cells, body.column(keys.index(key))) for key in keys[1:])])
    page.table(Table(columns, rows, has_total=True))
    over = keys.index(beyond)
    page.highlight(body.column(over), over, ">0", theme.CAUTION if has_overtime else theme.BAD)

    series = (
        ChartSeries(_LOAD, body.column(keys.index(_WITHIN)), "column", theme.CHART_BLUE),
        ChartSeries(beyond, body.column(over), "column", theme.AMBER if has_overtime else theme.RED),
        ChartSeries(_CAPACITY, body.column(keys.index(_CAPACITY)), "line", theme.NAVY),
    )
    title, periods = "Load against capacity", body.column(0)
    page.sheet.charts.append(
        Chart(
            chart_row,
            0,
            page.pixels_wide,
            _CHART_PIXELS,
            title,
            roles.CAPACITY,
            periods,
            series,
            y_title="Time",
        )
    )
    page.sheet.header_row, page.sheet.landscape = body.top - 1, False
    page.sheet.refers_to = (roles.SCHEDULE,)
    return page.sheet


def live_link(sheet: Sheet, overview: Overview, bench: SharedCapacity) -> LiveLink:
    """The overtime or the overload of the lots that are typed on the Schedule."""
    prefix = sheet_prefix(roles.CAPACITY)
    if bench.overtime_rate is not None:
        amount = f"SUM({prefix}{column_of(sheet, _OVERTIME_COST).address})"
        return LiveLink(roles.CAPACITY, Cost.OVERTIME, amount)
    periods = sum(round(over, _DECIMALS) > 0 for over in bench.beyond(overview.result.plans))
    breaches = f"SUMPRODUCT(--({prefix}{column_of(sheet, _OVER).address}>0))"
    return LiveLink(roles.CAPACITY, Cost.OVERTIME, breaches=breaches, breaches_now=periods)


def _add_load(
    cells: LiveColumns, overview: Overview, bench: SharedCapacity, schedule: Sheet, beyond: str
) -> None:
    """A period without a limit has a blank capacity."""
    capacity = cells.add(_CAPACITY, [None if most == math.inf else most for most in bench.capacity])
    loads = bench.load(overview.result.plans)
    load = cells.add(_LOAD, loads)
    numbers, times = (whole_column(schedule, header) for header in (headers.PERIOD_NUMBER, headers.TIME_USED))
    cells.formulas[_LOAD] = [
        f"SUMIF({numbers},{place + 1},{times})" for place in overview.places_of(bench.periods)
    ]

    periods = list(zip(loads, bench.capacity, strict=True))
    shares = [time / most if 0 < most < math.inf else None for time, most in periods]
    cells.add_live(_SHARE, shares, f'IF({capacity}>0,{load}/{capacity},"")')
    cells.add_live(_WITHIN, [tidy(min(period)) for period in periods], f"MIN({load},{capacity})")
    overs = [round(max(0.0, time - most), _DECIMALS) for time, most in periods]
    over = cells.add_live(beyond, overs, f'IF({capacity}="",0,MAX(0,ROUND({load}-{capacity},{_DECIMALS})))')
    if bench.overtime_rate is not None:
        rate = cells.add(_RATE, [bench.overtime_rate] * cells.periods)
        cells.add_live(_OVERTIME_COST, [tidy(bench.overtime_rate * each) for each in overs], f"{over}*{rate}")


def _column(header: str, cells: LiveColumns) -> Column:
    if header == _SHARE:
        number_format = "0%"
    elif header in (_RATE, _OVERTIME_COST, _WORTH):
        number_format = format_for(cells.values[header], money=True, dash_for_zero=True)
    else:
        number_format = format_for([*cells.values[_CAPACITY], *cells.values[_LOAD]], dash_for_zero=True)
    return Column(header, number_format, least_width=12)


def _total(header: str, cells: LiveColumns, area: Area) -> Value:
    values = cells.values[header]
    if header in (_SHARE, _RATE, _WORTH) or None in values:
        return None
    return Formula(f"=SUM({area.address})", total_of(values))
