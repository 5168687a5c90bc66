"""Terms for a whole order. They belong to a supplier, in whichever item's row they stand."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from xlplan.inputs import fields
from xlplan.inputs.messages import HIGH, Messages, about_label, check
from xlplan.inputs.parse.labels import name_key
from xlplan.inputs.parse.numbers import as_text, quoted, says_nothing, words_in
from xlplan.inputs.parse.units import wording
from xlplan.inputs.read.dated_terms import LATER_NAME
from xlplan.inputs.records import Group, Record, Source, code
from xlplan.inputs.spots import Spot
from xlplan.model import rules
from xlplan.model.instance import Instance, Item
from xlplan.model.problem import Problem, supplier_names

_MINIMUM_ORDER = fields.BY_KEY[rules.MINIMUM_ORDER.key]
_SAYS_QUANTITY = re.compile(r"(?i)qty|quantit|size|moq|unit|pcs|piece|량")
_TERMS = _COST, _MINIMUM_VALUE, _FREE_FROM = tuple(fields.BY_KEY[rule.key] for rule in rules.SHIPPING)
# Such as Freight per kg, which is not for a whole order.
_RATE = re.compile(r"(?i)%|\b(?:each|unit)\b|(?:\bper\b|/)\s*(?!\s|order|shipment|delivery)")


def give_to_suppliers(groups: Sequence[Group], messages: Messages) -> None:
    """Rewrite the terms' records, so that they hold for all of a supplier's items.

    Among order lines or items, a word such as Freight is as likely the customer's or that of one unit. It is
    then left unread, and doubted as any unknown label is.
    """
    _settle_minimum_orders(groups, messages)
    for group, source in list(_sources(groups)):
        is_at_home = group.shape in (fields.SUPPLIERS_SHEET, fields.COSTS_SHEET)
        cells = [record.spot.cell for record in source.records if _is_filled(record.spot)]
        is_one_word = len(source.text.split()) == 1  # a column Shipping may name the carrier
        holds_words = is_one_word and bool(cells) and not any(map(_could_be_money, cells))
        is_rate = not source.is_users_word and _RATE.search(source.text)
        if is_rate or (not _has_own_name(source) and (holds_words or not is_at_home)):
            source.field = None
        elif not any(end in group.details for end in fields.VALID):
            source.records = list(_by_supplier(group, source, messages))
        else:
            source.records = [it if _is_dated(group, it) else it._replace(item=None) for it in source.records]


def _settle_minimum_orders(groups: Sequence[Group], messages: Messages) -> None:
    """A bare Minimum order may be units of each item, or money for the whole order."""
    has_many_items = len({item for group in groups if group.has_demand for item in group.items}) > 1
    for group in (group for group in groups if group.shape in (fields.SUPPLIERS_SHEET, fields.COSTS_SHEET)):
        beside = {source.field for source in group.sources if source.is_filled}
        for source in group.sources:
            if source.field is not _MINIMUM_ORDER or not source.is_filled or _MINIMUM_VALUE in beside:
                continue
            said = [source.text, *(words_in(record.spot.cell) for record in source.records)]
            if source.is_users_word or any(map(_SAYS_QUANTITY.search, said)):
                continue
            is_money = any(wording(words).currency for words in said)
            is_for_all = group.shape is fields.SUPPLIERS_SHEET and not group.items
            if is_money or (is_for_all and beside & set(_TERMS)):
                source.field, other, taken_as = _MINIMUM_VALUE, _MINIMUM_ORDER, "money for the whole order"
            elif beside & set(_TERMS) or (is_for_all and has_many_items):
                other, taken_as = _MINIMUM_VALUE, "units of each item"
            else:
                continue
            ask = about_label(source.head, source.field.label, other.label, stake=HIGH)
            messages.doubt(source.head, f"{source.name} was read as {taken_as}.", ask)


def _by_supplier(group: Group, source: Source, messages: Messages) -> Iterator[Record]:
    first: dict[object, Spot] = {}
    for record in source.records:
        name = group.detail(fields.SUPPLIER, record) if group.shape is fields.ITEMS_SHEET else None
        record = record._replace(item=None, supplier=code(name.cell) if name else record.supplier)
        if record.when or not _is_filled(record.spot):
            if record.when or record.spot.cell is None:  # a dash must not hide another row's value
                yield record
        elif (earlier := first.setdefault(record.supplier, record.spot)) is record.spot:
            yield record
        elif as_text(earlier.cell) != as_text(record.spot.cell):
            messages.fault(record.spot, _given_twice(source, record.spot, earlier))


def check_shipping(items: Sequence[Item], groups: Sequence[Group], messages: Messages) -> None:
    """Doubt what may be meant otherwise, and refuse terms that one supplier's items cannot share."""
    instance = Instance(tuple(items))
    _doubt_cost_per_order(instance, groups, messages)
    for _, source in _sources(groups):
        spots = {record.supplier: record.spot for record in source.records if _is_filled(record.spot)}
        sold = defaultdict(list)
        for problem in instance.problems if spots else ():
            for name in supplier_names(problem):
                sold[name].append(problem)
        if None in spots and len({_without_date(name) for name in sold}) > 1:
            message = f"{source.name} was taken for each supplier that has none of its own."
            messages.doubt(spots[None], message, check("For every supplier", source.text, stake=HIGH))
        for name, problems in sold.items():
            first_name = _without_date(name)
            if spot := spots.get(code(first_name)) or spots.get(None):
                _check_supplier(source, spot, name, problems, messages)


def _check_supplier(
    source: Source, spot: Spot, name: str | None, problems: Sequence[Problem], messages: Messages
) -> None:
    rule = next(rule for rule, term in zip(rules.SHIPPING, _TERMS, strict=True) if term is source.field)
    if len({rule.by_period(each, name) for each in problems if rule.is_in_force(each, name)}) > 1:
        messages.fault(spot, f"{rule.label} is for a whole order; give all of the supplier's items the same.")
    if source.field is _FREE_FROM and not any(rules.SHIPMENT_COST.is_in_force(it, name) for it in problems):
        lead = f"{source.name} saves nothing where there is no {_COST.label}:"
        rest = "Give that cost, or else call this the Minimum order value."
        messages.doubt_each(spot, lead, str(spot), rest, check("No shipment cost", name))


def _without_date(name: str | None) -> str | None:
    """A supplier whose lead time or pack changes on a date goes on under a second name."""
    return name and name.partition(LATER_NAME)[0]


def _doubt_cost_per_order(instance: Instance, groups: Sequence[Group], messages: Messages) -> None:
    """Unless it differs between a supplier's items, or the freight is given beside it."""
    for group in (group for group in groups if group.shape is fields.SUPPLIERS_SHEET):
        if any(source.field is _COST and source.is_filled for source in group.sources):
            continue
        for source in group.sources:
            if source.field is not fields.PURCHASE_SETUP or _has_own_name(source):
                continue
            given = {(it.supplier, as_text(it.spot.cell)) for it in source.records if _is_filled(it.spot)}
            amounts = Counter(supplier for supplier, text in given if text != "0")
            shared = [
                it.name for it in instance.suppliers if len(it.items) > 1 and amounts[code(it.name)] == 1
            ]
            if shared:
                message = (
                    f"{source.name} was charged for each item that is ordered from {quoted(shared[0])}. "
                    f"If it is paid once for the whole order, it is the {_COST.label}."
                )
                ask = about_label(source.head, fields.PURCHASE_SETUP.label, _COST.label, stake=HIGH)
                messages.doubt(source.head, message, ask)


def _sources(groups: Sequence[Group]) -> Iterator[tuple[Group, Source]]:
    return ((group, source) for group in groups for source in group.sources if source.field in _TERMS)


def _has_own_name(source: Source) -> bool:
    """Or the user has said what it means."""
    label = source.field.label if source.field else ""
    return source.is_users_word or name_key(source.text).startswith(name_key(label))


def _could_be_money(cell: object) -> bool:
    return any(map(str.isdigit, str(cell)))


def _is_filled(spot: Spot) -> bool:
    return spot.cell is not None and not says_nothing(spot.cell)


def _is_dated(group: Group, record: Record) -> bool:
    return any(spot and _is_filled(spot) for spot in (group.detail(end, record) for end in fields.VALID))


def _given_twice(source: Source, spot: Spot, first: Spot) -> str:
    return (
        f"{source.name} is {as_text(spot.cell)} here and {as_text(first.cell)} in {first}; it is for a "
        "supplier's whole order, so give it once. A cost for each item's line is its Purchase setup cost."
    )
