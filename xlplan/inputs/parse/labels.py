"""What a piece of text names: a field, a sheet, a row of totals, or nearly a field."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.parse.units import plain_text, wording

_LONGEST_LABEL = 100
_MOST_WORDS = 6
_FILLERS = ("of", "for", "the")
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]")
_CAMEL_HUMP = re.compile("(?<=[a-z])(?=[A-Z][a-z])")
_TOTAL = r"(?:grand|sub)?[ -]?totals?|sum|totale|totaal|summe|gesamt|σ|합\s?계|총\s?계|소\s?계|총합"
_ALL = r"all(?: (?:items|parts|products|skus))?|(?:overall )?result|(?:gesamt)?ergebnis"
_ONLY_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|{_ALL}|average|avg|mean|평균|계)\W*", re.IGNORECASE)
_WITH_TOTAL = re.compile(rf"\b(?:{_TOTAL}|average)\b", re.IGNORECASE)
_QUANTITY = (
    "quantity|qty|unit|pcs|piece|volume|menge|anzahl|cantidad|quantité|quantità|aantal|수량|数量|unidade|"
    "unitat|unité|qtd|qte|qté|quantidade|stückzahl"
)
_ORDERED = (
    "order(?:ed)?|open|outstanding|remaining|required|requested|sold|sale|auftrag|bestell|"
    "pedida|수주|주문|판매"
)
_IDENTIFIER = re.compile(
    r"(?:.*[ -])?(?:no|nr|num|id|code|ref|reference|#|zip|phone|line|pos|position|row|index|version|rev)|"
    r"id .*|.*(?:nummer|번호|#)|(?:.* )?(?:number|seq|sequence)|"
    r"(?:sales |customer |purchase |work )?(?:order|document|doc)|"
    r"so|po|invoice|customer|account|plant|site|store|warehouse|location|priority|status|ean|gtin|upc|date|page"
)


class Labelled(str):
    """The text of a cell whose meaning the user has given, on the sheet Labels or with --read."""

    meaning: Field
    words: str  # what the user put beside that meaning, such as "per year"
    factor: float  # the 1000 of "Demand × 1000"
    is_deliberate: bool  # typed for this run or on Labels, rather than kept from an earlier solve


class Code(str):
    """The text of a cell in a column of codes, where D or P1 is no symbol of the paper's."""


class Label(NamedTuple):
    field: Field | None
    words: str = ""  # what is attached to the name, such as a unit


@lru_cache(maxsize=20_000)
def name_key(text: str) -> str:
    """The same for any case, spacing, punctuation and plural."""
    if text.isalpha() and text.isascii() and text.islower():  # as most of the thousand synonyms' words are
        words = [text]
    else:
        words = re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    kept = (word for word in words if word not in _FILLERS)
    return "".join(word.removesuffix("s") if len(word) > 3 else word for word in kept)


def _names(known: Iterable[Field]) -> dict[str, Field]:
    names: dict[str, Field] = {}
    for field in known:
        for name in filter(None, (field.label, *field.synonyms.split(", "))):
            choices = ([name_key(word) for word in part.split("|")] for part in name.split())
            names |= dict.fromkeys(map("".join, product(*choices)), field)
    names.pop("", None)
    return names


_FIELDS = _names(fields.FIELDS)
_SHEETS = _names(fields.SHEETS)
_ALL_NAMES = " ".join(_FIELDS)
_EXACT_SYMBOLS = {field.symbol: field for field in fields.FIELDS if field.symbol and " " not in field.symbol}
_SYMBOLS = {case(text): field for text, field in _EXACT_SYMBOLS.items() for case in (str.lower, str.upper)}
_SYMBOLS |= _EXACT_SYMBOLS


def symbol(text: object) -> Field | None:
    """The field that this symbol of the paper stands for. Case matters only between h and H."""
    if not isinstance(text, str) or len(text) > 30 or isinstance(text, Labelled | Code):
        return None
    text = plain_text(text)
    short = re.sub(r"[\s_:={}()*]", "", _BRACKETS.sub("", text) or text)
    has_index = short.endswith("t") and re.search(r"[_\dA-Zrh]t\b|_\{t", text)  # as in D_t
    return _SYMBOLS.get(short[:-1] if has_index else short)


def read_label(text: object) -> Label:
    """The field that a cell names, by words or by symbol, and what else it says."""
    if isinstance(text, Labelled):
        return Label(text.meaning, text.words)
    if not isinstance(text, str) or isinstance(text, Code) or len(text) > _LONGEST_LABEL or text.isdigit():
        return Label(None)
    label = _read_label(text)
    is_a_number = label.field is fields.CUSTOMER_ORDERS and "orders" not in text.casefold()  # Sales order
    return Label(None) if is_a_number else label


def named_among(text: object, wanted: tuple[Field, ...]) -> Field | None:
    """The one of these fields that a header names. Elsewhere the same words may mean something else."""
    if isinstance(text, Labelled):
        return text.meaning if text.meaning in wanted else None
    return _names_of(wanted).get(name_key(plain_text(text))) if isinstance(text, str) else None


_names_of = lru_cache(maxsize=50)(_names)


def field_named(text: object) -> Field | None:
    return read_label(text).field


def worded(text: object) -> Field | None:
    """The field that a cell names in words. A symbol could as well be an item's code or a period."""
    field = field_named(text)
    return field if field and not symbol(text) else None


@lru_cache(maxsize=20_000)
def _read_label(text: str) -> Label:
    text = plain_text(text)
    remarks = _BRACKETS.findall(text)
    if found := symbol(text):
        return Label(found, _without_symbols(remarks, found))
    if found := _FIELDS.get(name_key(text)):
        return Label(found, " ".join(re.findall(r"[%$€£¥₩₹]", text)))
    words: list[str] = []
    for word in re.findall(r"[^\s,/=:]+|/", _BRACKETS.sub(" ", text)):
        words += [word] if symbol(word) else _CAMEL_HUMP.sub(" ", word).replace("_", " ").split()
    for start, end in product(range(3), range(len(words), 0, -1)):
        found = _FIELDS.get(name_key(" ".join(words[start:end])))
        if found and _may_surround(found, words[:start], words[end:]):
            signs = re.findall(r"[%$€£¥₩₹]", " ".join(words[start:end]))
            attached = [*words[:start], *signs, *words[end:], *remarks]
            found = narrowed(found, attached)
            return Label(found, _without_symbols(attached, found))
    return Label(None)


def _may_surround(field: Field, before: list[str], after: list[str]) -> bool:
    """Whether these words leave the name its meaning: Annual holding cost, but not Selling price."""
    if field.kind is Kind.KEY and field is not fields.FROM_QUANTITY:
        return not before and not after  # "Product units" and "Month of order" head no item and no period
    if before and symbol(before[0]):
        return len(before) == 1 and symbol(before[0]) in (field, *field.meanings)
    return (not before or _may_precede(before)) and _may_follow(field, after)


def _may_precede(words: list[str]) -> bool:
    said = wording(" ".join(words))
    return not said.unknown and bool(said.cumulative or said.percent or words[0].lower() in _EVERY)


def _may_follow(field: Field, after: list[str]) -> bool:
    rest = " ".join(word for word in after if not symbol(word)).casefold()
    if rest in ("unit", "per") or (field.kind is Kind.FLOW and rest in ("day", "week", "month", "year")):
        return False  # in an export, such a column holds a unit or a date
    said = wording(rest)
    return not (said.unknown or said.naming) or (rest.startswith("per ") and len(after) <= 5)


_EVERY = ("daily", "weekly", "monthly", "quarterly", "yearly", "annual", "연간", "월간", "주간")


def _without_symbols(words: list[str], field: Field) -> str:
    return " ".join(word for word in words if symbol(word) is not field and word != field.symbol)


def narrowed(field: Field, remarks: Iterable[object]) -> Field:
    """The meaning of a vague label that a word or a symbol beside it points to."""
    for remark in remarks:
        if isinstance(remark, str) and field.meanings:
            meant = symbol(remark) or _FIELDS.get(name_key(f"{remark} {field.label}"))
            if meant and meant in field.meanings:
                return meant
    return field


def only_restates(words: str, field: Field) -> bool:
    """Whether the words name the field again, as in Demand (forecast) or Unit cost (purchase)."""
    names = [field.label, *(vague.label for vague in fields.FIELDS if field in vague.meanings)]
    joined = [words, *(f"{words} {name}" for name in names), *(f"{name} {words}" for name in names)]
    return any(_FIELDS.get(name_key(text)) is field for text in joined)


def read_by_two(group: str, own: str) -> Label:
    """What a label says together with its heading, such as Used under Holding cost."""
    if isinstance(own, Labelled):
        return Label(None)
    words = " ".join(_BRACKETS.findall(f"{group} {own}"))
    vague = field_named(group)
    if isinstance(group, Labelled):
        group = group.meaning.label
    group, own = _BRACKETS.sub("", plain_text(group)), _BRACKETS.sub("", plain_text(own))
    if not (name_key(group) and name_key(own)):
        return Label(None)
    subject = re.sub(r"(?i)\s+(?:costs?|data|parameters)\W*$", "", group)
    for name in (f"{group} {own}", f"{own} {group}", f"{subject} {own}"):
        if found := _FIELDS.get(name_key(name)):
            return Label(found, words)
    if vague and symbol(own) in vague.meanings:
        return Label(symbol(own), words)
    return Label(None)


@lru_cache(maxsize=20_000)
def is_part_of_a_name(text: str) -> bool:
    key = name_key(_BRACKETS.sub("", plain_text(text))) if len(text) <= _LONGEST_LABEL else ""
    return bool(symbol(text) or (key and not key.isdigit() and key in _ALL_NAMES))


def is_own_label(text: str, field: Field) -> bool:
    """Whether this is the label that the template uses, with a unit at most, rather than a synonym."""
    label = read_label(text)
    is_plain = label.field is field and not wording(label.words).unknown
    return isinstance(text, Labelled) or (is_plain and name_key(text).startswith(name_key(field.label)))


def quantity_label(text: str, meaning: Field) -> Label:
    """Read a header that says only "Quantity", in a table that is known to hold `meaning`."""
    names = rf"(?:{_ORDERED}|total)?(?:{_QUANTITY})(?:{_ORDERED})?|amount"
    if meaning is fields.FROM_QUANTITY:
        names = rf"(?:min(?:imum)?|from)?(?:order|lot)?(?:{_QUANTITY}|amount|size)(?:from|min|range|upto)?"
        names += "|from|above|over|atleast|moq"
    elif meaning is not fields.DEMAND:
        names += "|forecast"
    if isinstance(text, Labelled) or not re.fullmatch(names, name_key(_BRACKETS.sub("", text[:99]))):
        return Label(None)
    return Label(meaning, " ".join([*_BRACKETS.findall(text), wording(text).up_to]).strip())


def speaks_of_a_quantity(text: str) -> bool:
    """As "Shipped qty" and "Units sold" do, but not "Unit price"."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", text[:_LONGEST_LABEL]).casefold()
    is_other = re.search(r"price|cost|weight|value|stock|hand|per\b|min|max|measure", words)
    return not is_other and bool(
        re.search(
            rf"\b(?:{_QUANTITY}|sold|usage|consumption)s?\b|qty|quantit|menge|reste à|^outstanding$", words
        )
    )


def flow_in_title(text: str) -> Field | None:
    """The one flow that a title such as "Demand by month, 2027" speaks of."""
    named = {worded(word) for word in re.findall(r"[^\W\d_]+", text[:_LONGEST_LABEL])}
    flows = [field for field in named if field and field.kind is Kind.FLOW]
    return flows[0] if len(flows) == 1 else None


def is_ignored(cell: object) -> bool:
    return isinstance(cell, Labelled) and cell.meaning is fields.IGNORE


def is_identifier(text: str) -> bool:
    """Whether the numbers under this header name things rather than count them, as order numbers do."""
    words = re.sub("(?<=[a-z])(?=[A-Z])|_", " ", plain_text(text)).casefold().strip(".: ")
    return bool(_IDENTIFIER.fullmatch(words))


def is_total(text: object, alone: bool = False) -> bool:
    """Whether a cell marks a row of totals. With `alone`, it may say nothing else."""
    if not isinstance(text, str) or len(text) > _LONGEST_LABEL or isinstance(text, Labelled):
        return False
    return bool(_ONLY_TOTAL.fullmatch(text) or (not alone and _WITH_TOTAL.search(text)))


@lru_cache(maxsize=20_000)
def without_total(text: str) -> str:
    """The A of "A total"."""
    return _WITH_TOTAL.sub("", text).strip(" :") or text


@lru_cache(maxsize=2_000)
def misspelt_field(text: str) -> Field | None:
    """The field whose name this is but for a slip. Other likenesses may mean something else."""
    bare = _BRACKETS.sub("", plain_text(text[: _LONGEST_LABEL + 1]))
    if len(text) > _LONGEST_LABEL or len(bare.split()) > _MOST_WORDS or name_key(bare) in _FIELDS:
        return None
    return _misspelt(name_key(bare), _FIELDS)


@lru_cache(maxsize=2_000)
def resembled_field(text: str) -> Field | None:
    """The field whose name is in this short text, or nearly is it, as Demand is in "Low forecast"."""
    words = re.findall(r"[^\W_]+", _CAMEL_HUMP.sub(" ", _BRACKETS.sub("", text[:_LONGEST_LABEL])))
    if len(words) > _MOST_WORDS:
        return None
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            found = _FIELDS.get(name_key(" ".join(words[start : start + length])))
            if found and found.kind is not Kind.KEY and found is not fields.CUSTOMER_ORDERS:
                return found
    slip = misspelt_field(text)
    return slip if slip and slip.kind is not Kind.KEY else None  # Valve is no slip of Value


def sheet_named(name: str) -> tuple[Field, int] | None:
    """The input sheet that a tab's name stands for, and how loosely: 0 is its own name, 2 a slip of it."""
    key = name_key(plain_text(name))
    if sheet := _SHEETS.get(key):
        return sheet, int(key != name_key(sheet.label))
    sheet = _misspelt(key, _SHEETS)
    return (sheet, 2) if sheet else None


def titled(text: object) -> Field | None:
    """The input sheet whose name this is, as it would stand over that table on a shared sheet."""
    if not isinstance(text, str) or len(text) > _LONGEST_LABEL:
        return None
    return _SHEETS.get(name_key(plain_text(text)))


def _misspelt(key: str, names: dict[str, Field]) -> Field | None:
    """The field whose name is a letter away, or two in a long name."""
    if len(key.encode()) < 4 or len(key) < 3 or any(map(str.isdigit, key)):
        return None
    slips = 1 if len(key) < 12 else 2
    shortest = max(5 if key.isascii() else 3, len(key) - slips)
    letters = set(key)
    similar = [
        name
        for name in names
        if shortest <= len(name) <= len(key) + slips and len(letters.symmetric_difference(name)) <= 2 * slips
    ]
    for name in difflib.get_close_matches(key, similar, 3, 0.65):
        shared = sum(block.size for block in difflib.SequenceMatcher(None, key, name).get_matching_blocks())
        # Words that start differently are other words: Scales is no slip of Sales, nor Maximum of Minimum.
        if max(len(key), len(name)) - shared <= slips and sorted(key[:3]) == sorted(name[:3]):
            return names[name]
    return None
