"""What to tell the reader first: how far the plan can be trusted, and what to check. Plain text."""

from __future__ import annotations

import math
from collections import Counter
from typing import Literal, NamedTuple

from xlplan.analysis.outcome import Outcome
from xlplan.model.notation import listed, percent_text
from xlplan.model.solution import worst_status
from xlplan.report import risk, roles
from xlplan.report.overview import (
    BELOW_SAFETY,
    BELOW_TARGET,
    BELOW_VALUE,
    ESTIMATED,
    IN_ERROR,
    NO_PLAN,
    NOT_PROVEN,
    OVER_CAPACITY,
    PROVEN,
    SHORT,
    Overview,
)
from xlplan.report.wording import amount, counted, first_few, money, nearness, period_words, sentences

Tone = Literal["good", "caution", "bad"]


class Remark(NamedTuple):
    text: str
    tone: Tone


def verdict(overview: Overview) -> Remark:
    """The banner. It is good only with a proof or a sound estimate, about an input that raised no doubt."""
    if overview.status == "estimated" and overview.by_standing.keys() <= {PROVEN, ESTIMATED}:
        text = _estimated_verdict(overview)
    elif overview.result.linked:
        text = _linked_verdict(overview)
    elif len(overview.outcomes) == 1:
        text = _one_item_verdict(overview, overview.outcomes[0])
    else:
        text = _many_items_verdict(overview)
    if overview.doubts:
        doubts = "doubt" if len(overview.doubts) == 1 else counted(len(overview.doubts), "doubt")
        text += f" Check the {doubts} below before you act on this."

    if overview.by_standing.keys() & {OVER_CAPACITY, BELOW_VALUE, SHORT, NO_PLAN, IN_ERROR}:
        return Remark(text, "bad")
    if (
        overview.by_standing.keys() - {PROVEN, ESTIMATED}
        or overview.doubts
        or _is_estimate_in_doubt(overview)
    ):
        return Remark(text, "caution")
    return Remark(text, "good")


def _is_estimate_in_doubt(overview: Overview) -> bool:
    diagnostics = (each for item, _ in risk.at_risk(overview) for each in item.outcome.diagnostics)
    return any(each.code in ("horizon_within_lead_time", "large_error") for each in diagnostics)


def status_words(standing: str) -> str:
    """For a cell that is headed Status."""
    return {PROVEN: "optimal", NO_PLAN: "no plan", IN_ERROR: "error"}.get(standing, standing)


def overall_status(overview: Overview) -> str:
    """That of the item that stands worst, in words."""
    worst = list(overview.by_standing)[-1]
    if worst == NOT_PROVEN and overview.gap:
        return nearness(overview.gap)
    return "customers are left short" if worst == SHORT else status_words(worst)


def to_check(overview: Overview) -> list[Remark]:
    """The reader's doubts, then items in trouble, then warnings."""
    doubts = [Remark(doubt, "caution") for doubt in overview.doubts]
    return doubts + item_troubles(overview) + [Remark(warning, "caution") for warning in warnings(overview)]


def overload_warning(overview: Overview) -> str | None:
    """For each sheet that shows a plan which breaks a link."""
    broken = (it for it in overview.result.linked if it.status == "infeasible" and it.ledger.plans)
    return next((solved.message for solved in broken), None)


def group_messages(overview: Overview) -> set[str]:
    """What is said of linked items together, and so need not be said of each."""
    return {solved.message for solved in overview.result.linked if solved.message}


def warnings(overview: Overview) -> list[str]:
    """Those about the whole workbook, and a single item's own."""
    texts, linked = list(overview.result.warnings), overview.result.linked
    unproven = [it.message for it in linked if it.message and it.status == "time_limit" and any(it.plans)]
    if len(linked) == 1:
        texts += unproven
    elif unproven:
        texts.append(f"{len(unproven):,} of {len(linked):,} groups of linked items are not proven optimal.")
    texts += dict.fromkeys(it.message for it in linked if it.message and it.status == "estimated")
    if len(overview.outcomes) == 1:
        texts += own_warnings(overview, overview.outcomes[0])
    return texts


def own_warnings(overview: Overview, outcome: Outcome) -> list[str]:
    """An item's warnings, without those about its whole group."""
    common = group_messages(overview)
    return [warning for warning in outcome.warnings if warning not in common]


def _ran_out_of_memory(outcome: Outcome) -> bool:
    return any(diagnostic.code == "memory_limit" for diagnostic in outcome.diagnostics)


def item_troubles(overview: Overview) -> list[Remark]:
    """One remark for each kind of trouble, however many items have it."""
    if len(overview.outcomes) == 1:
        return []
    remarks = []

    def add(outcomes: list[Outcome], label: str, advice: str, tone: Tone) -> None:
        if outcomes:
            names = first_few([outcome.name or "" for outcome in outcomes])
            remarks.append(Remark(f"{label}: {names}. {advice}", tone))

    groups, why = overview.by_standing, f"{roles.ITEMS} says why."
    cause = f"{roles.ORDERS} has the cause, and a plan to catch up."
    add(groups.get(SHORT, []), "Customers are left short", cause, "bad")
    add(groups.get(BELOW_SAFETY, []), "Below safety stock, with every customer served", cause, "caution")
    add(groups.get(BELOW_TARGET, []), "The fill rate is out of reach", why, "caution")
    add(groups.get(IN_ERROR, []), "Not planned, because of an error", why, "bad")
    if overview.items or not group_messages(overview):  # otherwise the banner has the one reason
        add(groups.get(NO_PLAN, []), "No plan", why, "bad")
    if not overview.result.linked:
        unproven = groups.get(NOT_PROVEN, [])
        out_of_time = [outcome for outcome in unproven if not _ran_out_of_memory(outcome)]
        add(out_of_time, "Not proven optimal", "A longer time limit may save more.", "caution")
        advice = "Fewer periods or rounder quantities may help; more time will not."
        add(list(filter(_ran_out_of_memory, unproven)), "Stopped at the memory limit", advice, "caution")
    warned = [outcome for outcome in overview.outcomes if own_warnings(overview, outcome)]
    add(warned, "With a warning", f"See the notes on {roles.ITEMS}.", "caution")
    if note := _capacity_for_each_item(overview):
        remarks.append(Remark(note, "caution"))
    return remarks


def _cost(overview: Overview, value: float | None) -> str:
    return money(value or 0.0, overview.reading.currency)


def _without_a_full_plan(overview: Overview) -> str:
    if SHORT in overview.by_standing:
        return "Customers will be left short."
    if BELOW_SAFETY in overview.by_standing:
        return "Stock dips below the safety stock, but every customer is served."
    return "No feasible plan." if overview.status == "infeasible" else "No plan."


def _not_proven(overview: Overview, plan: str) -> str:
    near = nearness(overview.gap) if overview.gap else "the best found"
    return f"Not proven optimal: {plan} costs {_cost(overview, overview.total_cost)}, and is {near}."


def _estimated_verdict(overview: Overview) -> str:
    count, at_risk = len(overview.outcomes), len(risk.at_risk(overview))
    items = "" if count == 1 else f" for {counted(count, 'item')}"
    whose = "demand" if at_risk == count else "the uncertain demand"
    cost = _cost(overview, float(f"{risk.expected_cost(overview):.4g}"))
    return (
        f"Estimated: this plan{items} should meet {percent_text(risk.fill_rate(overview))} of {whose} from "
        f"stock, and cost about {cost}. Act on this period's lots only, and plan again next period."
    )


def _one_item_verdict(overview: Overview, outcome: Outcome) -> str:
    if outcome.status == "estimated":
        trouble = "The fill rate is out of reach." if outcome.message else None
        if overview.by_standing.keys() & {SHORT, BELOW_SAFETY}:
            trouble = _without_a_full_plan(overview)
        return sentences(trouble, _estimated_verdict(overview))
    if outcome.plan is None:
        opening = _without_a_full_plan(overview)
        catch_up = f"{roles.SCHEDULE} and {roles.ORDERS} show the plan to catch up."
        return sentences(opening, outcome.message, catch_up if overview.items else None)
    cost = _cost(overview, overview.total_cost)
    if outcome.status != "optimal":
        return _not_proven(overview, "this plan")
    if overview.doubts:
        return f"Optimal for the input as read: this plan costs {cost}."
    return f"Proven optimal: this plan costs {cost}, and no plan costs less."


def _many_items_verdict(overview: Overview) -> str:
    items, cost = counted(len(overview.outcomes), "item"), _cost(overview, overview.total_cost)
    if overview.status == "optimal":
        claim = "optimal for the input as read" if overview.doubts else "proven optimal"
        subject = "Both items" if len(overview.outcomes) == 2 else f"All {items}"
        return f"{subject} are {claim}. Together they cost {cost}."
    text = f"{items}: {standings_text(overview)}."
    if overview.catch_up_cost is not None:
        return f"{text} With the orders to catch up, the plan costs {_cost(overview, overview.full_cost)}."
    if overview.total_cost is None:
        return text
    if overview.gap and NOT_PROVEN in overview.by_standing:
        return f"{text} The plan costs {cost}, which is {nearness(overview.gap)}."
    return f"{text} The plan costs {cost}."


def standings_text(overview: Overview) -> str:
    """Such as "18 proven optimal, 1 short and 1 in error"."""
    in_doubt = {PROVEN: "optimal for the input as read"} if overview.doubts else {}
    return listed(
        [f"{len(group):,} {in_doubt.get(words, words)}" for words, group in overview.by_standing.items()]
    )


def _linked_verdict(overview: Overview) -> str:
    result = overview.result
    cost, planned = _cost(overview, result.total_cost), len(result.ledger.plans)
    if not planned:
        reason = next((solved.message for solved in result.linked if solved.message), result[0].message)
        return sentences(_without_a_full_plan(overview), reason)
    plan = f"this plan for {counted(planned, 'item')}"
    plan += " on the shared capacity" if result.bench else " ordered together"
    status = worst_status(solved.status for solved in result.solved if solved.ledger.plans)
    if status == "infeasible":
        text = sentences(overload_warning(overview), f"The plan shown costs {cost}.")
    elif status == "estimated":
        text = _estimated_verdict(overview)
    elif status != "optimal":
        text = _not_proven(overview, plan)
    elif overview.doubts:
        text = f"Optimal for the input as read: {plan} costs {cost}."
    else:
        text = f"Proven optimal: {plan} costs {cost}."
    short, dipping = (len(overview.by_standing.get(words, ())) for words in (SHORT, BELOW_SAFETY))
    left_out = len(result) - planned - short - dipping
    if (short or dipping) and status == "optimal":  # a proof is not the news
        text = f"With the orders to catch up, the plan costs {_cost(overview, overview.full_cost)}."
    return sentences(
        f"{counted(left_out, 'item')} could not be planned with the rest." if left_out else None,
        f"{counted(short, 'item')} will be short." if short else None,
        f"{counted(dipping, 'item')} will dip below safety stock." if dipping else None,
        text,
    )


def _capacity_for_each_item(overview: Overview) -> str | None:
    """Several items with the same remanufacturing capacity were probably meant to share it."""
    if overview.result.bench:
        return None
    capacities = Counter(item.plan.problem.reman_capacity for item in overview.items)
    if not any(count > 1 and _is_a_limit(capacity) for capacity, count in capacities.items()):
        return None
    together = [0.0] * len(overview.periods)
    for item in overview.items:
        for place, lot in zip(item.places, item.plan.remanufacture, strict=True):
            together[place] += lot
    busiest = period_words(overview.periods[together.index(max(together))])
    return (
        "The Remanufacturing capacity holds for each item on its own. Together the items remanufacture up to "
        f"{amount(max(together))}, in {busiest}. "
        "If they share one bench, give Shared capacity instead."
    )


def _is_a_limit(capacity: object) -> bool:
    """A capacity of 0 only closes a period, which means the same for one item as for all."""
    values = capacity if isinstance(capacity, tuple) else (capacity,)
    return any(isinstance(value, int | float) and 0 < value < math.inf for value in values)
