"""The sheet `Forecast`: the forecast in a form to type over, its method and error, and the history."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, zip_longest

from xlplan.inputs.forecasts import FlowForecast, Forecasts, past_header, proposed_header
from xlplan.model import rules
from xlplan.report import roles
from xlplan.sheets import theme
from xlplan.sheets.formats import format_for
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Area, Chart, ChartSeries, Highlight, Sheet, Style, Value, column_letters
from xlplan.sheets.table import Column, Table, label_column

_NOTE = (
    "Type over a yellow figure and solve again: yours is kept, and shown in amber. Clear it to go back to "
    "the forecast. An error is a standard deviation, as a share of the figure beside it. It is measured by "
    "forecasting from each past period, and comparing with what came until a lot could have arrived."
)
_CHART_PIXELS = 260
_MOST_HISTORY_ROWS = 100_000

Flows = dict[str, list[FlowForecast | None]]  # by label, one for each item
Columns = list[tuple[Column, Sequence[Value]]]


def sheet(forecasts: Forecasts) -> Sheet:
    flows: Flows = {rules.DEMAND.label: [item.demand for item in forecasts.items]}
    if any(item.returns for item in forecasts.items):
        flows[rules.RETURNS.label] = [item.returns for item in forecasts.items]
    ahead, totals = _ahead(forecasts, flows), _totals(forecasts, flows)
    is_single = len(forecasts.items) == 1
    by_item = [] if is_single else [_history(forecasts, flows)]
    widths = zip_longest(*(table.widths() for table in (ahead, totals, *by_item)), fillvalue=0)
    page = Page(roles.FORECAST, "Forecast from history", list(map(max, widths)))
    page.text(_NOTE, theme.NOTE)

    chart_row = page.room(_CHART_PIXELS)
    page.heading(f"Forecast, from a history of {len(forecasts.past):,} periods")
    _mark_inputs(page, page.table(ahead), [column.header for column in ahead.columns], list(flows))
    page.heading("History" if is_single else "History of all items together")
    _add_chart(page, chart_row, page.table(totals), list(flows), is_single)
    for table in by_item:
        is_cut = len(table.rows) < len(forecasts.items) * len(forecasts.past)
        page.heading("The latest history of each item" if is_cut else "History of each item")
        page.table(table)
    return page.sheet


def _places(forecasts: Forecasts, labels: Sequence[object]) -> Columns:
    """The columns Item and Period, for a row of each item and label."""
    column, shown = label_column("Period", labels)
    columns: Columns = [(column, shown * len(forecasts.items))]
    if any(item.name is not None for item in forecasts.items):
        columns.insert(0, (Column("Item"), [item.name for item in forecasts.items for _ in labels]))
    return columns


def _quantities(header: str, values: Sequence[Value]) -> tuple[Column, Sequence[Value]]:
    return Column(header, format_for(values), least_width=11), values


def _joined(series: Sequence[Sequence[Value] | None], length: int) -> list[Value]:
    """The last `length` values of each, or blanks for an item that has none."""
    return list(chain.from_iterable(each[-length:] if each else [None] * length for each in series))


def _ahead(forecasts: Forecasts, flows: Flows) -> Table:
    """Its first columns have the names of the inputs, so that they can be pasted on `Periods`."""
    count = len(forecasts.ahead)
    inputs, proposals, methods = _places(forecasts, forecasts.ahead), Columns(), Columns()
    for label, items in flows.items():
        inputs.append(_quantities(label, _joined([each.planned if each else None for each in items], count)))
        errors = _joined([each.errors if each else None for each in items], count)
        inputs.append((Column(f"{label} error", "0%", least_width=16), errors))
        proposed = _joined([each.proposed if each else None for each in items], count)
        proposals.append(_quantities(proposed_header(label), proposed))
        texts = _joined([[_method(each), *[None] * (count - 1)] if each else None for each in items], count)
        methods.append((Column(f"{label} method", most_width=64), texts))
    return Table.of_columns(inputs + proposals + methods)


def _method(flow: FlowForecast) -> str:
    return f"{flow.method}; {flow.tests:,} tests" if flow.tests else flow.method


def _mark_inputs(page: Page, body: Area, headers: list[str], labels: list[str]) -> None:
    for label in labels:
        typed, proposed = headers.index(label), headers.index(proposed_header(label))
        page.style(body.column(typed), theme.INPUT)
        one, other = (f"${column_letters(at)}{body.top + 1}" for at in (typed, proposed))
        page.sheet.highlights.append(Highlight(body.column(typed), f"={one}<>{other}", theme.CAUTION))
    first_remark = headers.index(proposed_header(labels[0]))
    page.style(body._replace(left=first_remark), Style(color=theme.GREY))


def _totals(forecasts: Forecasts, flows: Flows) -> Table:
    """The history and then the forecast, in columns of their own, so that the chart tells them apart."""
    columns: Columns = [label_column("Period", [*forecasts.past, *forecasts.ahead])]
    for label, items in flows.items():
        present = [each for each in items if each]
        past = _sums([each.history for each in present])
        planned = _sums([each.planned for each in present])
        columns.append(_quantities(past_header(label), [*past, *[None] * len(planned)]))
        columns.append(_quantities(f"Coming {label.lower()}", [*[None] * len(past), *planned]))
    return Table.of_columns(columns)


def _sums(series: list[tuple[float, ...]]) -> list[float]:
    return [round(sum(amounts), 6) for amounts in zip(*series, strict=True)]


def _history(forecasts: Forecasts, flows: Flows) -> Table:
    count = min(len(forecasts.past), max(_MOST_HISTORY_ROWS // len(forecasts.items), 1))
    columns = _places(forecasts, forecasts.past[-count:])
    for label, items in flows.items():
        history = _joined([each.history if each else None for each in items], count)
        columns.append(_quantities(past_header(label), history))
    return Table.of_columns(columns)


def _add_chart(page: Page, row: int, body: Area, labels: list[str], is_single: bool) -> None:
    series = [
        ChartSeries("Demand", body.column(1), "column", theme.CHART_GREY),
        ChartSeries("Demand forecast", body.column(2), "column", theme.CHART_BLUE),
    ]
    if rules.RETURNS.label in labels:
        series.append(ChartSeries("Returns", body.column(3), "line", theme.GREEN))
        series.append(ChartSeries("Returns forecast", body.column(4), "line", theme.GREEN, dashed=True))
    title = "History and forecast" if is_single else "History and forecast of all items together"
    page.sheet.charts.append(
        Chart(row, 0, page.pixels_wide, _CHART_PIXELS, title, roles.FORECAST, body.column(0), tuple(series))
    )
