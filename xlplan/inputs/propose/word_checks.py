"""Every word that is attached to an input is known to be harmless, or is doubted, or is a fault."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    Ask,
    Messages,
    about_label,
    check,
    to_settle,
)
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
from xlplan.inputs.propose.states import has_a_reservation
from xlplan.inputs.records import Source
from xlplan.inputs.spots import Spot, listed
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
        if source.is_running_total or source.gives_range_ends:
            return
        self._checked.add((source, words))
        field, said, spot = source.field, wording(words), cell or source.unit or source.head
        if said.currency and field.is_money:
            self._currencies.setdefault(said.currency, spot)
        attached = _Attached(field, said, words, cell is not None, self._counted_in, self._priced_in)
        name, ask = _name_and_ask(source, words, cell)
        if remedy := _first(_CHANGES_OF_MEANING, attached):
            advice = "type the plain number" if cell else to_settle(ask.words, ask.taken_as)
            meaning = _conversion_of(field, said)
            convert = (
                f' To convert it, say --read "{as_name(source.head.cell)}={meaning}".' if meaning else ""
            )
            self._messages.fault(spot, f"{name} {remedy}. If it is right as it stands, {advice}.{convert}")
        elif reason := _first(_REASONS_TO_DOUBT, attached):
            self._doubt(source, words, cell, reason)

    def check_without_units(self, source: Source) -> None:
        """A label whose cells are no amounts: periods, items, yes or no."""
        unknown = _HARMLESS_WITH_NAMES.sub("", wording(source.words).unknown).strip()
        if source.field and unknown and not labels.only_restates(unknown, source.field):
            self._doubt(source, source.words, None, _UNKNOWN)

    def _doubt(self, source: Source, words: str, cell: Spot | None, reason: str) -> None:
        name, ask = _name_and_ask(source, words, cell)
        label = source.field and source.field.label
        message = f"{name} {reason}, and was read as a plain {label}."
        if wording(words).scale:
            message += f' To convert it, give a factor, as in "{label} × 1000" or "{label} / 100".'
        self._messages.doubt(cell or source.unit or source.head, message, ask)

    def note_currencies(self, cells: list[Spot]) -> None:
        """The different words in a column such as UoM or Currency."""
        for spot in cells:
            if currency := wording(as_name(spot.cell)).currency:
                self._currencies.setdefault(currency, spot)

    def check_remarks(self, remarks: list[Spot], length: Length | None) -> None:
        """Titles, headings and comments are prose, unless they speak of units or amounts."""
        for spot in (spot for spot in remarks if not labels.is_ignored(spot.cell)):
            text = as_name(spot.cell)
            for said in telling_phrases(text):
                if said.currency and not said.scale:
                    self._currencies.setdefault(said.currency, spot)
            if self._speaks_of_other_units(text, length):
                found, advice = (
                    "speaks of units",
                    "Put a unit in the label that it belongs to, or give that a factor",
                )
            else:
                found, advice = next((each[1:] for each in _TELLING_REMARKS if each[0](text)), ("", ""))
            if found:
                message = f"{quoted(text)} {found}, and was not applied. {advice}."
                self._messages.doubt(spot, message, about_label(spot, IGNORE, stake=HIGH))

    def _speaks_of_other_units(self, text: str, length: Length | None) -> bool:
        is_about_rates = re.search(r"(?i)cost|holding|rate|capacit|lead|figure|^\W*(?:per|in|p\.a)\b", text)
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
                "added up as they stand. Give them all in one currency, or give some a factor.",
                check("Currencies", " and ".join(sorted(names)), stake=HIGH),
            )
            return None
        return next(iter(names), None)


def _conversion_of(field: Field, said: Wording) -> str:
    """The answer that has such words followed."""
    if said.cumulative and field.kind is Kind.FLOW:
        return f"{field.label} (cumulative)"
    if said.up_to and field is fields.FROM_QUANTITY:
        return f"{field.label} (up to)"
    return f"{field.label} {'/' if field.is_money else '×'} N" if said.pack else ""


def _name_and_ask(source: Source, words: str, cell: Spot | None) -> tuple[str, Ask]:
    """What to call the words, and how the user says that they are harmless."""
    if cell:
        return f"{source.name} with {quoted(words)}", check(
            "Words in cells", f"{source.text}, {words}", stake=HIGH
        )
    if beside := as_text(source.text).removeprefix(as_text(source.head.cell)).strip():
        return source.name, about_label(source.head._replace(cell=beside), IGNORE, stake=HIGH)
    return source.name, about_label(source.head, (source.field or fields.IGNORE).label, stake=HIGH)


class _Attached(NamedTuple):
    """Words that stand with an input."""

    field: Field
    said: Wording
    words: str
    is_in_cell: bool
    counted_in: set[str]  # the packs or bulk units of the demand
    priced_in: set[str]

    @property
    def says_per(self) -> bool:
        return bool(re.search(r"(?i)\bper\b|/", self.words))


_Recogniser = Callable[[_Attached], str]  # what is wrong with the words, if anything


def _first(recognisers: tuple[_Recogniser, ...], attached: _Attached) -> str:
    return next(filter(None, (recognise(attached) for recognise in recognisers)), "")


def _running_total(it: _Attached) -> str:
    return "is cumulative; give each period's own amount" if it.said.cumulative else ""


def _end_of_a_range(it: _Attached) -> str:
    is_wrong = it.said.up_to and it.field is fields.FROM_QUANTITY
    return "gives where each price ends; give the quantity from which it holds" if is_wrong else ""


def _percent_of_an_amount(it: _Attached) -> str:
    is_wrong = it.said.percent and not it.field.takes_percent and not it.is_in_cell
    return f"is in percent; give {it.field.label} as a plain amount" if is_wrong else ""


def _by_the_pack(it: _Attached) -> str:
    is_pack_size = it.field in fields.MULTIPLES and it.says_per
    if not it.said.pack or it.field is fields.DEMAND or it.said.pack in it.counted_in or is_pack_size:
        return ""
    return f"counts by the {it.said.pack}; give {it.field.label} for single items, as the demand is"


def _stock_as_time(it: _Attached) -> str:
    is_stock = it.field.measure is Measure.QUANTITY and "stock" in it.field.label.casefold()
    is_wrong = it.said.time and is_stock and not it.says_per and it.field is not fields.SAFETY_STOCK
    return f"counts in {it.said.time}s; give {it.field.label} as a number of items" if is_wrong else ""


def _of_the_other_stock(it: _Attached) -> str:
    is_about_used = it.field in _OF_USED_ITEMS or "reman" in it.field.key
    is_wrong = {"used": not is_about_used, "finished": it.field in _OF_USED_ITEMS}.get(it.said.stock)
    return (
        f"speaks of {it.said.stock} items, which {it.field.label} is not about; remove it" if is_wrong else ""
    )


def _unknown_words(it: _Attached) -> str:
    return _UNKNOWN if it.said.unknown and not labels.only_restates(it.said.unknown, it.field) else ""


def _another_measure(it: _Attached) -> str:
    if (it.said.percent or it.said.share) and not it.field.takes_percent:
        return "seems to be in percent"
    if it.said.scale:
        return "seems to be scaled"
    return "seems to be money" if it.said.currency and it.field.measure in _COUNTED else ""


def _another_scope(it: _Attached) -> str:
    is_shared = it.field in (fields.SHARED_CAPACITY, fields.OVERTIME_COST)
    if it.said.all_items and not is_shared and (it.field.measure in _COUNTED or it.field in _SETUP_COSTS):
        return "holds for each item alone (Shared capacity is the only limit on all together)"
    return "seems to be an upper bound" if it.said.up_to and it.field not in fields.CAPACITIES else ""


def _time_that_is_not_converted(it: _Attached) -> str:
    field, said = it.field, it.said
    is_timed = field.measure is Measure.TIME or field is fields.OVERTIME_COST or field.kind is Kind.SETTING
    if said.clock and not is_timed:
        return f"seems to count in {said.clock}s"
    is_by_time = field.measure not in (Measure.MONEY, Measure.QUANTITY, Measure.SHARE, Measure.TIME)
    is_converted = field is fields.SHARED_CAPACITY or (field is fields.SAFETY_STOCK and not it.says_per)
    is_wrong = said.time not in ("", "period") and not is_by_time and not is_converted
    return f"speaks of {said.time}s" if is_wrong else ""


def _per_lot_or_item(it: _Attached) -> str:
    if it.field in _SETUP_COSTS:
        return "is paid once for a whole lot" if it.said.per == "item" else ""
    return "is paid for each item" if it.said.per == "lot" and it.field.is_money else ""


def _unit_that_others_lack(it: _Attached) -> str:
    pack, bulk = it.said.pack, it.said.bulk
    if it.field is fields.DEMAND:
        return (
            f"counts by the {pack}, which the costs do not say" if pack and pack not in it.priced_in else ""
        )
    return f"counts in {bulk}, which the demand does not say" if bulk and bulk not in it.counted_in else ""


def _sets_rows_apart(text: str) -> bool:
    """A heading or a legend, which is short."""
    return len(text) < 60 and has_a_reservation(text)


_CHANGES_OF_MEANING = (
    _running_total,
    _end_of_a_range,
    _percent_of_an_amount,
    _by_the_pack,
    _stock_as_time,
    _of_the_other_stock,
)
_REASONS_TO_DOUBT = (
    _unknown_words,
    _another_measure,
    _another_scope,
    _time_that_is_not_converted,
    _per_lot_or_item,
    _unit_that_others_lack,
)
_TELLING_REMARKS: tuple[tuple[Callable[[str], object], str, str], ...] = (
    (
        re.compile(r"(?i)\b(?:incremental|marginal) (?:\w+ )?(?:discount|pric)").search,
        "speaks of incremental prices",
        "A price holds for the whole order",
    ),
    (
        re.compile(
            r"(?i)(?:(?:distinct )?count|average|max|min) of |(?:anzahl|mittelwert) von |(?:개수|평균) ?:"
        ).match,
        "says that the numbers are no sums of quantities",
        "Make the pivot table show the sum",
    ),
    (
        _sets_rows_apart,
        "may set some rows apart",
        'To leave rows out, name them, as in --read "Sheet!7:9=ignore"',
    ),
    (counts_items, "gives an amount", "Put an amount in a cell of its own, beside its label"),
)
