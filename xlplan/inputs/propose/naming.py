"""Settle which label gives which field, and speak up about every label that is not simply read."""

from __future__ import annotations

import re
from collections import defaultdict

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    LOW,
    MEDIUM,
    Messages,
    about_label,
    check,
    to_settle,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_text, is_value
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose import demand_rivals
from xlplan.inputs.propose.contents import STEP_COSTS
from xlplan.inputs.records import Group, Source

_STOCKS = (*fields.STOCKS, fields.OPENING_STOCK)
_OF_STOCK = re.compile(r"(?i)avail|free|frei|unrestricted|usable|reserv|alloc|block|damag|quarant|of which")


class Naming:
    """Leaves in each group only the sources that are read, each with a field that is not vague."""

    def __init__(self, groups: list[Group], messages: Messages) -> None:
        self.messages = messages
        filled = [s for group in groups if not _is_steps(group) for s in group.sources if s.is_filled]
        self.given = {source.field for source in filled if source.field}
        self.misnamed: set[Field] = set()  # a fault already says why these are missing
        self.unknown: list[Source] = []
        used = (s for s in filled if s.field in (fields.RETURNS, fields.OPENING_USED))
        self._has_used = any(re.search("[1-9]", as_text(r.spot.cell)) for s in used for r in s.records)
        for group in groups:
            taken_off = _set_aside_what_is_taken_off(group)
            self._settle_demand(group)
            self._settle(group)
            group.sources += taken_off

    def _settle_demand(self, group: Group) -> None:
        demands = [source for source in group.sources if source.field is fields.DEMAND and source.is_filled]
        if not demands or not group.has_demand:
            return
        chosen = _preferred(fields.DEMAND, demands) or demands[:1]
        if not chosen[0].is_users_word:  # of two with the very same header, `_choose` makes a fault
            first = min(chosen, key=lambda source: bool(wording(source.words).currency))
            chosen = [source for source in chosen if source.text == first.text]
        rivals = [s for s in demands if s not in chosen and _contents(s) != _contents(chosen[0])]
        rivals += filter(_could_be_demand, group.sources)
        if rivals:
            demand_rivals.doubt_rivals(chosen[0], rivals, self.messages)
            group.sources = [source for source in group.sources if source not in rivals]
        demand_rivals.doubt_money(chosen[0], self.messages)

    def _settle(self, group: Group) -> None:
        rivals: dict[tuple[Field, str | None], list[Source]] = defaultdict(list)
        for source in group.sources:
            if field := self._field_of(source, group):
                item = (
                    source.records[0].item if group.shape is fields.COSTS_SHEET and source.records else None
                )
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

    def pass_over(self, source: Source, reason: str, *others: str) -> None:
        """Doubt a label that is known, but is not read. `others` are what the user may say it is."""
        message = f"{source.name} was not read in {source.cells}: {reason}."
        self.messages.doubt(source.head, message, about_label(source.head, IGNORE, *others))
        self.messages.leave_out(source.text, source.cells, reason, source.head)

    def _meaning(self, source: Source, vague: Field, group: Group) -> Field | None:
        first = vague.meanings[0]
        if not self._has_used and not any(s.field is first and s.is_filled for s in group.sources):
            return first
        left = [meaning for meaning in vague.meanings if meaning not in self.given]
        either = " or ".join(meaning.label for meaning in vague.meanings)
        if len(left) == 2 and vague is not fields.OPENING_STOCK:
            self.messages.fault(
                source.head,
                f"{source.name} could mean two things. Write {either}, so that xlplan knows which you mean, "
                f"or {to_settle(source.head.cell, first.label)}.",
            )
            self.misnamed |= set(left)
            return None
        if not left:
            self.pass_over(source, f"it could mean {either}, and both are given")
            return None
        ask = about_label(source.head, *(meaning.label for meaning in left), IGNORE)
        self.messages.doubt(source.head, f"{source.name} was read as {left[0].label}.", ask)
        return left[0]

    def _speak_of_unknown(self, source: Source) -> None:
        if not source.is_filled:
            return
        slip = labels.misspelt_field(source.text)
        resembled = labels.resembled_field(source.text)
        ask = about_label(
            source.head, IGNORE, stake=MEDIUM if resembled or source.head.cell is None else LOW + 0.5
        )
        if _OF_STOCK.search(source.text):
            stock = fields.OPENING_FINISHED.label
            ask = ask._replace(others=(stock, f"{stock} x -1"), stake=HIGH)
        if source.head.cell is None and not source.unread_cells:
            ask = check("Numbers with no label", source.cells)
        known = ask._replace(words=source.text, note="Not a label that xlplan knows")
        self.messages.know(known, source.cells, sample=source.all_cells[:5])
        if slip and slip not in self.given and (slip.kind is not Kind.KEY or slip is fields.ITEM):
            names = " or ".join(each.label for each in slip.meanings or (slip,))
            advice = f"If not, {to_settle(source.head.cell, 'ignore')}."
            self.messages.fault(
                source.head, f"{source.name} is not a known label; did you mean {names}? {advice}"
            )
            self.misnamed |= {slip, *slip.meanings}
        elif source.head.cell is None:
            lead = "These numbers have no label, and were not read:"
            self.messages.doubt_each(source.head, lead, source.cells, "Give them one, or remove them.", ask)
        else:
            self.unknown.append(source)
            self.messages.doubt_each(
                source.head,
                f"xlplan does not know these labels on {source.head.sheet}, so their numbers were not read:",
                f"{source.name} ({source.cells.rpartition('!')[2]})",
                "If one is an input, read it as that.",
                ask,
            )

    def _choose(self, field: Field, among: list[Source]) -> list[Source]:
        """Of the labels in one table or list that give the same field, those that count."""
        filled = [source for source in among if source.is_filled] or among[:1]
        own = _preferred(field, filled)
        chosen = (own or filled)[:1]
        if field.kind is Kind.FLOW and chosen[0].is_users_word:  # such as sales and warranty
            chosen = own
            self._doubt_sum(chosen)
        for other in (source for source in filled if source not in chosen):
            if _contents(other) == _contents(chosen[0]):
                self.messages.leave_out(other.text, other.cells, f"Repeats {chosen[0].head}")
            elif own and other not in own:
                self.pass_over(other, f"{chosen[0].head} gives {field.label}", field.label)
            else:
                message = f"{other.name} gives {field.label} again, after {chosen[0].head}; remove one"
                if other.head.cell != chosen[0].head.cell:
                    message += f", or {to_settle(other.head.cell, 'ignore')}"
                self.messages.fault(other.head, f"{message}.")
        return chosen

    def _doubt_sum(self, sources: list[Source]) -> None:
        """The user may have meant a new answer to take the place of an earlier one."""
        heads = [source.head.cell for source in sources if isinstance(source.head.cell, labels.Labelled)]
        if len(heads) > 1 and not all(head.is_deliberate for head in heads):
            ask = check("Columns added up", " + ".join(heads), stake=HIGH)
            self.messages.doubt(sources[0].head, f"{demand_rivals.names(sources)} were added up.", ask)


def _preferred(field: Field, sources: list[Source]) -> list[Source]:
    """Those that the user has named, or else those with our own label, or else the one with a known name."""
    named = [source for source in sources if labels.field_named(source.text) is field]
    return (
        [source for source in sources if source.is_users_word]
        or [source for source in sources if labels.is_own_label(source.text, field)]
        or [source for source in sources if field is fields.RECEIPTS and _is_open_quantity(source.text)][:1]
        or (named if len(named) == 1 else [])  # Demand Forecast, rather than Demand Actual
    )


def _set_aside_what_is_taken_off(group: Group) -> list[Source]:
    """Such a column is no rival of the one that it is taken off."""
    amounts = [source for source in group.sources if source.is_flow or source.field in _STOCKS]
    if not any(source.factor > 0 for source in amounts):
        return []
    taken_off = [source for source in amounts if source.factor < 0]
    group.sources = [source for source in group.sources if source not in taken_off]
    for source in (source for source in taken_off if source.field is fields.OPENING_STOCK):
        source.field = fields.OPENING_FINISHED
    return taken_off


def _is_open_quantity(text: str) -> bool:
    return labels.speaks_of_a_quantity(text) and bool(demand_rivals.STILL_OPEN.search(text))


def _could_be_demand(source: Source) -> bool:
    is_unknown = not source.field and source.is_filled and not labels.misspelt_field(source.text)
    return is_unknown and demand_rivals.could_be_demand(source.text)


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
