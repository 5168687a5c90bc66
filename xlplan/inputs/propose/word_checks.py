"""Every word that is attached to an input is known to be harmless, or is doubted, or is a fault."""

from __future__ import annotations

import re

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.messages import Messages, Spot, listed, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, as_text, quoted
from xlplan.inputs.parse.units import (
    Wording,
    counts_items,
    is_same_currency,
    names_an_unknown_unit,
    telling_phrases,
    wording,
)
from xlplan.inputs.propose.buckets import Length
from xlplan.inputs.records import Source
from xlplan.model.rule_types import Measure

_COUNTED = (Measure.QUANTITY, Measure.QUANTITY_A_PERIOD)
_SETUP_COSTS = (fields.PURCHASE_SETUP, fields.REMAN_SETUP)
_OF_USED_ITEMS = (fields.RETURNS, fields.OPENING_USED, fields.USED_HOLDING)
_UNKNOWN = "has words that xlplan does not know"
_HARMLESS_WITH_NAMES = re.compile(
    r"\b(?:[dmywjt]+|iso|utc|mon(?:day)?|sun(?:day)?|start(?:ing)?|end(?:ing)?|from|code|id|name|sku|or|\d+)\b"
)


class WordChecks:
    def __init__(self, sources: list[Source], messages: Messages) -> None:
        self._messages = messages
        self._checked: set[tuple[Source, str]] = set()
        self._currencies: dict[str, Spot] = {}
        # Where demand is in boxes or kilograms, a price per box or kilogram is just right.
        said = [(source.field, wording(source.words)) for source in sources]
        self._counted_in = {each.pack or each.bulk for field, each in said if field is fields.DEMAND}
        self._priced_in = {each.pack or each.bulk for field, each in said if field is fields.PRICE}

    def check(self, source: Source, words: str, cell: Spot | None) -> None:
        """The words stand with the label or, if `cell` is given, in that cell or its number format."""
        if not words or not source.field or (source, words) in self._checked:
            return
        self._checked.add((source, words))
        field, said, spot = source.field, wording(words), cell or source.head
        if said.currency and field.is_money:
            self._currencies.setdefault(said.currency, spot)
        if remedy := self._change_of_meaning(field, said, words, is_in_cell=cell is not None):
            name, advice = _name_and_advice(source, words, cell)
            self._messages.fault(spot, f"{name} {remedy}. If it is right as it stands, {advice}.")
        elif reason := self._reason_to_doubt(field, said, words):
            self._doubt(source, words, cell, reason)

    def check_without_units(self, source: Source) -> None:
        """A label whose cells are no amounts: periods, items, yes or no."""
        unknown = _HARMLESS_WITH_NAMES.sub("", wording(source.words).unknown).strip()
        if source.field and unknown and not labels.only_restates(unknown, source.field):
            self._doubt(source, source.words, None, _UNKNOWN)

    def _doubt(self, source: Source, words: str, cell: Spot | None, reason: str) -> None:
        name, advice = _name_and_advice(source, words, cell)
        label = source.field and source.field.label
        message = f"{name} {reason}, and was read as a plain {label}. If that is right, {advice}."
        self._messages.doubt(cell or source.head, message)

    def _change_of_meaning(self, field: Field, said: Wording, words: str, is_in_cell: bool) -> str:
        """What is known to be wrong, and what would be right."""
        is_stock = field.measure is Measure.QUANTITY and "stock" in field.label.casefold()
        if said.cumulative:
            return "is cumulative; give each period's own amount"
        if said.up_to and field is fields.FROM_QUANTITY:
            return "gives where each price ends; give the quantity from which it holds"
        if said.percent and not field.takes_percent and not is_in_cell:
            return f"is in percent; give {field.label} as a plain amount"
        is_pack_size = field in fields.MULTIPLES and re.search(r"(?i)\bper\b|/", words)
        if (
            said.pack
            and field is not fields.DEMAND
            and said.pack not in self._counted_in
            and not is_pack_size
        ):
            return f"counts by the {said.pack}; give {field.label} for single items, as the demand is"
        if said.time and is_stock and not re.search(r"(?i)\bper\b|/", words):
            return f"counts in {said.time}s; give {field.label} as a number of items"
        is_about_used = field in _OF_USED_ITEMS or "reman" in field.key
        if (said.stock == "used" and not is_about_used) or (
            said.stock == "finished" and field in _OF_USED_ITEMS
        ):
            return f"speaks of {said.stock} items, which {field.label} is not about; remove it"
        return ""

    def _reason_to_doubt(self, field: Field, said: Wording, words: str) -> str:
        counted_in = said.pack or said.bulk
        is_timed = (
            field.measure is Measure.TIME or field is fields.OVERTIME_COST or field.kind is Kind.SETTING
        )
        is_by_time = field.measure not in (Measure.MONEY, Measure.QUANTITY, Measure.SHARE, Measure.TIME)
        if said.unknown and not labels.only_restates(said.unknown, field):
            return _UNKNOWN
        if said.percent and not field.takes_percent:
            return "seems to be in percent"
        if said.scale:
            return "seems to be scaled"
        if said.currency and field.measure in _COUNTED:
            return "seems to be money"
        is_shared = field in (fields.SHARED_CAPACITY, fields.OVERTIME_COST)
        if said.all_items and not is_shared and (field.measure in _COUNTED or field in _SETUP_COSTS):
            return "holds for each item alone (Shared capacity is the only limit on all together)"
        if said.up_to and field not in fields.CAPACITIES:
            return "seems to be an upper bound"
        if said.clock and not is_timed:
            return f"seems to count in {said.clock}s"
        if said.time not in ("", "period") and not is_by_time and field is not fields.SHARED_CAPACITY:
            return f"speaks of {said.time}s"
        if said.per == "item" and field in _SETUP_COSTS:
            return "is paid once for a whole lot"
        if said.per == "lot" and field.is_money and field not in _SETUP_COSTS:
            return "is paid for each item"
        if field is fields.DEMAND and counted_in not in self._priced_in and said.pack:
            return f"counts by the {said.pack}, which the costs do not say"
        if field is not fields.DEMAND and said.bulk and said.bulk not in self._counted_in:
            return f"counts in {said.bulk}, which the demand does not say"
        return ""

    def check_unit_column(self, cells: list[Spot]) -> None:
        """The different words in a column such as UoM or Currency."""
        for spot in cells:
            said = wording(as_name(spot.cell))
            if said.currency:
                self._currencies.setdefault(said.currency, spot)
            if said.unknown or said.scale or said.pack or said.percent or said.time or said.clock:
                lead = "Numbers were read as they stand, though their unit is"
                advice = "If all of an item's quantities and costs are in one unit, mark that header ignore."
                self._messages.doubt_each(spot, lead, f"{quoted(spot.cell)} ({spot})", advice)

    def check_remarks(self, remarks: list[Spot], length: Length | None) -> None:
        """Titles, headings and comments are prose, unless they speak of units or amounts."""
        for spot in (spot for spot in remarks if not labels.is_ignored(spot.cell)):
            text = as_name(spot.cell)
            for said in telling_phrases(text):
                if said.currency and not said.scale:
                    self._currencies.setdefault(said.currency, spot)
            if self._speaks_of_other_units(text, length):
                found, advice = "speaks of units", "Put a unit in the label that it belongs to"
            elif re.search(r"(?i)\b(?:incremental|marginal) (?:\w+ )?(?:discount|pric)", text):
                found, advice = "speaks of incremental prices", "A price holds for the whole order: remove it"
            elif counts_items(text):
                found, advice = "gives an amount", "Put an amount in a cell of its own, beside its label"
            else:
                continue
            message = (
                f"{quoted(text)} {found}, and was not applied. {advice}, or {to_settle(text, 'ignore')}."
            )
            self._messages.doubt(spot, message)

    def _speaks_of_other_units(self, text: str, length: Length | None) -> bool:
        is_about_rates = re.search(r"(?i)cost|holding|rate|capacit|lead|figures|^\W*(?:per|in|p\.a)\b", text)
        for said in telling_phrases(text):
            is_other_time = said.time not in ("", "period", length and length.unit)
            is_other_pack = said.pack and said.pack not in self._counted_in
            if said.scale or said.cumulative or is_other_pack or (is_other_time and is_about_rates):
                return True
        return names_an_unknown_unit(text)

    def currency(self) -> str | None:
        """The one that the input gives. More than one is a doubt."""
        names = sorted(self._currencies, key=len, reverse=True)
        if any(not is_same_currency(names[0], name) for name in names):
            spots = self._currencies
            self._messages.doubt(
                list(spots.values())[-1],
                f"The costs are in {listed(f'{name} ({spot})' for name, spot in spots.items())}, and were "
                "added up as they stand. Give them all in one currency.",
            )
            return None
        return next(iter(names), None)


def _name_and_advice(source: Source, words: str, cell: Spot | None) -> tuple[str, str]:
    """What to call the words, and how the user says that they are harmless."""
    if cell:
        return f"{source.name} with {quoted(words)}", "type the plain number, in the General format"
    if beside := as_text(source.text).removeprefix(as_text(source.head.cell)).strip():
        return source.name, to_settle(beside, "ignore")
    return source.name, to_settle(source.head.cell, (source.field or fields.IGNORE).label)
