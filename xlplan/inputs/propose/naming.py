"""Settle which label gives which field, and speak up about every label that is not simply read."""

from __future__ import annotations

import re
from collections import defaultdict

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text, is_value
from xlplan.inputs.propose.contents import STEP_COSTS
from xlplan.inputs.reading import Account
from xlplan.inputs.records import Group, Source


class Naming:
    """Leaves in each group only the sources that are read, each with a field that is not vague."""

    def __init__(self, groups: list[Group], messages: Messages) -> None:
        self._messages = messages
        filled = [s for group in groups if not _is_steps(group) for s in group.sources if s.is_filled]
        self.given = {source.field for source in filled if source.field}
        self.misnamed: set[Field] = set()  # a fault already says why these are missing
        self.unknown: list[Source] = []
        self.groups_in_question: list[Group] = []
        used = (s for s in filled if s.field in (fields.RETURNS, fields.OPENING_USED))
        self._has_used = any(re.search("[1-9]", as_text(r.spot.cell)) for s in used for r in s.records)
        for group in groups:
            before = len(messages.not_read)
            self._settle(group)
            if group.is_guessed or group.dividers or len(messages.not_read) > before:
                self.groups_in_question.append(group)

    def _settle(self, group: Group) -> None:
        rivals: dict[tuple[Field, str | None], list[Source]] = defaultdict(list)
        for source in group.sources:
            if field := self._field_of(source, group):
                item = source.records[0].item if group.shape is fields.COSTS_SHEET else None
                rivals[field, item].append(source)
        group.sources = []
        for (field, _), among in rivals.items():
            for source in self._choose(field, among):
                source.is_scrap_rate = source.field is fields.SCRAP_RATE
                source.field = field
                group.sources.append(source)

    def _field_of(self, source: Source, group: Group) -> Field | None:
        field = source.field
        if not field:
            self._speak_of_unknown(source)
            return None
        if _is_steps(group) and field in STEP_COSTS:
            return fields.PRICE if group.shape is fields.BREAKS_SHEET else fields.REMAN_UNIT_COST
        if field is fields.SCRAP_RATE:
            field = fields.REMAN_YIELD
        if field.meanings and group.shape is fields.SUPPLIERS_SHEET:
            field = field.meanings[0]
        elif field.meanings:
            field = self._meaning(source, field, group) if source.is_filled else None
        if field and (home := _proper_place(field, source, group)):
            if any(is_value(record.spot.cell) for record in source.records):
                self.pass_over(source, f"{field.label} belongs {home}")
            return None
        return field

    def pass_over(self, source: Source, reason: str, advice: str = "") -> None:
        """Doubt a label that is known, but is not read."""
        settle = to_settle(source.head.cell, "ignore")
        message = f"{source.name} was not read in {source.cells}: {reason}. {advice}To leave it so, {settle}."
        self._messages.doubt(source.head, message)
        self._messages.not_read.append(Account(source.text, source.cells, reason))

    def _meaning(self, source: Source, vague: Field, group: Group) -> Field | None:
        first = vague.meanings[0]
        if not self._has_used and not any(s.field is first and s.is_filled for s in group.sources):
            return first
        left = [meaning for meaning in vague.meanings if meaning not in self.given]
        either = " or ".join(meaning.label for meaning in vague.meanings)
        if len(left) == 2 and vague is not fields.OPENING_STOCK:
            self._messages.fault(
                source.head,
                f"{source.name} could mean two things. Write {either}, so that xlplan knows which you mean, "
                f"or {to_settle(source.head.cell, first.label)}.",
            )
            self.misnamed |= set(left)
            return None
        if not left:
            self.pass_over(source, f"it could mean {either}, and both are given")
            return None
        advice = to_settle(source.head.cell, left[0].label)
        self._messages.doubt(source.head, f"{source.name} was read as {left[0].label}. If so, {advice}.")
        return left[0]

    def _speak_of_unknown(self, source: Source) -> None:
        if not source.is_filled:
            return
        slip = labels.misspelt_field(source.text)
        self._messages.not_read.append(Account(source.text, source.cells, "Not a label that xlplan knows"))
        if slip and slip not in self.given and (slip.kind is not Kind.KEY or slip is fields.ITEM):
            names = " or ".join(each.label for each in slip.meanings or (slip,))
            advice = f"If not, {to_settle(source.head.cell, 'ignore')}."
            self._messages.fault(
                source.head, f"{source.name} is not a known label; did you mean {names}? {advice}"
            )
            self.misnamed |= {slip, *slip.meanings}
        elif source.head.cell is None:
            lead = "These numbers have no label, and were not read:"
            self._messages.doubt_each(source.head, lead, source.cells, "Give them one, or remove them.")
        else:
            self.unknown.append(source)
            self._messages.doubt_each(
                source.head,
                f"xlplan does not know these labels on {source.head.sheet}, so their numbers were not read:",
                f"{source.name} ({source.cells.rpartition('!')[2]})",
                f"To say what one means, or to leave it out, {to_settle(source.head.cell, 'ignore')}.",
            )

    def _choose(self, field: Field, among: list[Source]) -> list[Source]:
        """Of the labels in one table or list that give the same field, those that count."""
        filled = [source for source in among if source.is_filled] or among[:1]
        chosen_by_user = [source for source in filled if source.is_users_word]
        own = chosen_by_user or [source for source in filled if labels.is_own_label(source.text, field)]
        named = [source for source in filled if labels.field_named(source.text) is field]
        if not own and len(named) == 1:  # Demand Forecast, rather than Demand Actual
            own = named
        chosen = (own or filled)[:1]
        if field.kind is Kind.FLOW and chosen_by_user:  # such as sales and warranty, which are added up
            chosen = chosen_by_user
        for other in (source for source in filled if source not in chosen):
            if _contents(other) == _contents(chosen[0]):
                self._messages.not_read.append(Account(other.text, other.cells, f"Repeats {chosen[0].head}"))
            elif own and other not in own:
                self.pass_over(other, f"{chosen[0].head} gives {field.label}")
            else:
                message = f"{other.name} gives {field.label} again, after {chosen[0].head}; remove one"
                if other.head.cell != chosen[0].head.cell:
                    message += f", or {to_settle(other.head.cell, 'ignore')}"
                self._messages.fault(other.head, f"{message}.")
        return chosen


def _is_steps(group: Group) -> bool:
    return group.shape in (fields.BREAKS_SHEET, fields.TIERS_SHEET)


def _contents(source: Source) -> list[tuple[str | None, object, str]]:
    return [(r.item, r.when and r.when.label, as_text(r.spot.cell)) for r in source.records]


def _proper_place(field: Field, source: Source, group: Group) -> str:
    """Where the field belongs, if not in this group."""
    if _is_steps(group):
        return "" if field is fields.FROM_QUANTITY else "on Costs, Items or Suppliers"
    is_by_period = any(record.when for record in source.records) or not source.records
    if (field.kind is Kind.FLOW or field in fields.FIRM_LOTS) and not is_by_period:
        return "in a column of Periods"
    if group.shape is fields.SUPPLIERS_SHEET and not (field.rule and field.rule.per_supplier):
        return "on Costs or Items, as it is the same for every supplier"
    if field.kind is Kind.SETTING and group.shape is fields.ITEMS_SHEET:
        return "on Costs"
    return ""
