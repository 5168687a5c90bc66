"""The parts that the Summary of one item and the Summary of many have in common."""

from __future__ import annotations

from xlplan.analysis.outcome import Way
from xlplan.model.notation import gap_text, listed
from xlplan.model.shared import TOLERANCE, SharedCapacity
from xlplan.report import risk, roles
from xlplan.report.item_plans import total_of
from xlplan.report.overview import NOT_PROVEN, Overview
from xlplan.report.savings import Saving, leftover_saving
from xlplan.report.verdict import item_troubles, overall_status, verdict, warnings
from xlplan.report.wording import counted, money, shortened
from xlplan.sheets import theme
from xlplan.sheets.formats import PERCENT, format_for, gap_format
from xlplan.sheets.measure import lines_needed
from xlplan.sheets.page import Page
from xlplan.sheets.sheet import Value
from xlplan.sheets.table import Column, Table

TITLE = "Remanufacturing and purchase plan"

_WIDTHS = (33, 21, 21, 21)
_BANNERS = {"good": theme.GOOD, "caution": theme.CAUTION, "bad": theme.BAD}
_MOST_LINES_TO_CHECK = 12  # of doubts and warnings, which keeps the page readable
_LONGEST_REMARK = 600


def start(overview: Overview, title: str) -> Page:
    """The title, the banner, what to check and the status."""
    page = Page(roles.SUMMARY, title, _WIDTHS)
    page.sheet.one_page = True
    banner = verdict(overview)
    page.text(banner.text, _BANNERS[banner.tone])
    _add_things_to_check(page, overview)
    page.text(overall_status(overview), label="Status")
    return page


def money_format(overview: Overview, *more: float | None) -> str:
    """One format for all the page's amounts, so that their digits line up."""
    amounts = [overview.total_cost, overview.lower_bound, overview.catch_up_cost, *more]
    amounts += [total_of(costs) for costs in overview.spend.values()]
    amounts += [saving.other_cost for saving in overview.savings]
    amounts += [solved.cost_without_links for solved in overview.result.linked]
    return format_for(amounts, money=True)


def add_totals(page: Page, overview: Overview, amounts: str) -> None:
    shared = overview.result.linked
    if overview.total_cost is not None:
        kinds = dict.fromkeys(
            it.cost.label.lower() for it in overview.result.ledger.of_links if any(it.amounts)
        )
        remark = f"{listed(list(kinds))} included" if kinds else None
        if risk.at_risk(overview):
            remark = "if the forecast comes true"
        page.figure("Total cost", overview.total_cost, amounts, remark, bold=True)
    if overview.gap is not None and (shared or NOT_PROVEN in overview.by_standing):
        remark = "no plan can cost less"
        if any(solved.ledger.catch_up for solved in shared):  # others might gain at a short item's expense
            remark = "beside these plans to catch up"
        page.figure("Lower bound", overview.lower_bound, amounts, remark)
        remark = "the most that could still be saved"
        if shared and NOT_PROVEN not in overview.by_standing and overview.gap:
            remark = f"optimal means within {100 * TOLERANCE:g}%"
        page.figure("Gap", overview.gap, gap_format(overview.gap), remark)
    if overview.catch_up_cost is not None:
        remark = None if overview.total_cost is None else "on top of the total cost"
        page.figure("Cost of catching up", overview.catch_up_cost, amounts, remark)


def add_origin(page: Page, overview: Overview) -> None:
    """The method, the source file and the currency."""
    page.heading("About this plan")
    methods = {item.outcome.solution.method for item in overview.items if item.outcome.solution}
    methods = {own for own in methods if not any(other.startswith(f"{own} and ") for other in methods)}
    if methods:
        page.text("; ".join(sorted(methods)), label="Method")
    if overview.reading.source:
        page.text(overview.reading.source, label="Source file")
    if overview.reading.currency:
        page.text(overview.reading.currency, label="Currency")


def add_cost_parts(page: Page, overview: Overview, amounts: str) -> None:
    costs = {part: total_of(sums) for part, sums in overview.spend.items()}
    total = overview.full_cost
    has_both = overview.total_cost is not None and overview.catch_up_cost is not None
    costs["Total, with catch-up plans" if has_both else "Total"] = total
    rows: list[list[Value]] = []
    for part, cost in costs.items():
        rows.append([part, cost, cost / len(overview.periods), cost / total if total else None])
    columns = [
        Column("Where the cost goes"),
        Column("Cost", amounts),
        Column("Per period", "#,##0.00"),
        Column("Share", PERCENT),
    ]
    page.section(Table(columns, rows, has_total=True))


def add_capacity_cost(page: Page, overview: Overview, amounts: str) -> None:
    """What the shared capacity costs, beside having no limit."""
    # With links of other kinds in the group, the difference would be theirs too.
    benches = (it for it in overview.result.linked if {*map(type, it.instance.links)} == {SharedCapacity})
    shared = next(benches, None)
    if not shared or shared.total_cost is None or (free := shared.cost_without_links) is None:
        return
    if shared.status == "infeasible":
        return  # a plan that does not fit says nothing about what fitting costs
    extra = round(shared.total_cost - free, 8)
    columns = [
        Column("What the shared capacity costs"),
        Column("Would cost", amounts),
        Column("The limit adds", amounts),
        Column("Increase", PERCENT),
    ]
    page.section(Table(columns, [["With no limit", free, extra, extra / free if free else None]]))
    if not extra:
        page.text("The items fit at no extra cost, so the limit costs nothing.", theme.NOTE)
    else:
        page.text(f"The sheet {roles.CAPACITY} shows the load, and where more time would pay.", theme.NOTE)


def add_savings(page: Page, overview: Overview, amounts: str) -> None:
    if not overview.savings:
        return
    columns = [
        Column("What the plan is worth"),
        Column("Would cost", amounts),
        Column("This plan saves", amounts),
        Column("Saving", PERCENT),
    ]
    page.section(
        Table(
            columns, [_saving_row(saving, len(overview.result.ledger.plans)) for saving in overview.savings]
        )
    )
    for saving in overview.savings:
        if not saving.is_proven:
            page.text(
                f"{saving.way.value}: a plan of that kind up to {gap_text(saving.gap)} cheaper may exist."
            )
    _add_leftover_saving(page, overview)


def _add_things_to_check(page: Page, overview: Overview) -> None:
    """Doubts first. Doubts and warnings that find no room are counted; another sheet has them all."""
    lines_left, left_out = _MOST_LINES_TO_CHECK, 0

    def add_while_there_is_room(texts: list[str]) -> None:
        nonlocal lines_left, left_out
        for text in texts:
            shown = shortened(text, _LONGEST_REMARK)
            lines_left -= lines_needed(shown, sum(_WIDTHS))
            if lines_left >= 0:
                page.text(shown, theme.WARNING)
            else:
                left_out += 1

    add_while_there_is_room(overview.doubts)
    for trouble in item_troubles(overview):
        page.text(trouble.text, theme.ALERT if trouble.tone == "bad" else theme.WARNING)
    add_while_there_is_room(warnings(overview))
    if left_out:
        page.text(
            f"There is more to check: {left_out:,} more on the sheet {roles.WHAT_WAS_READ}.", theme.CAUTION
        )


def _saving_row(saving: Saving, planned: int) -> list[Value]:
    if not saving.items:
        return [saving.way.value, saving.reason, None, None]
    remarks = []
    if saving.items < planned:
        remarks.append(counted(saving.items, "item"))
    if saving.breach:
        remarks.append(saving.breach)
    if not saving.is_proven:
        remarks.append("best found")
    label = f"{saving.way.value} ({', '.join(remarks)})" if remarks else saving.way.value
    return [label, saving.other_cost, saving.amount, saving.share]


def _add_leftover_saving(page: Page, overview: Overview) -> None:
    groups = [group for group in overview.result.groups if Way.WITH_LEFTOVER in group.comparisons]
    pairs = [
        (group.solved.total_cost, group.comparisons[Way.WITH_LEFTOVER]) for group in groups if group.solved
    ]
    saving = total_of([leftover_saving(*pair) for pair in pairs])
    if not saving:
        return
    words = money(saving, overview.reading.currency)
    if any(variant.status != "optimal" for _, variant in pairs):
        words = f"at least {words}"
    page.text(
        f"Allowing leftover would save {words} more. "
        "To use this, set Allow leftover to yes on the Costs sheet.",
        theme.WARNING,
    )
