"""Read the words around a label: units of count, money and time, and words that change its meaning."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

_LONGEST_UNIT = 100
_CURRENCIES = {
    "€": "€|eur|euros?",
    "USD": r"us\$|usd",
    "R$": r"r\$|brl",
    "$": r"\$|dollars?",
    "£": "£|gbp",
    "¥": "¥|円|元",
    "₩": "₩|krw|won|원",
    "₹": "₹|inr",
    "zł": "zł|pln",
    **{sign: sign for sign in ("₽", "₺", "₪", "฿", "kr")},
    **{code.upper(): code for code in ("jpy", "cny", "chf", "cad", "aud", "sek", "nok", "dkk", "czk", "mxn")},
}
_SIGN_OF = {"$": ("USD", "CAD", "AUD", "MXN"), "¥": ("JPY", "CNY"), "kr": ("SEK", "NOK", "DKK")}
CURRENCY = "|".join(_CURRENCIES.values())
_PER = r"(?:per|pro|je|par|por|an?|each|/) ?"
PACKS = (
    "box|carton|case|pack|pallet|crate|bag|drum|roll|dozen|container|truck|bundle|kiste|karton|"
    "palette|caja|박스|상자"
)

# What is known, in the order in which it is looked for: the attribute of `Wording`, its value, the words.
_PHRASES: list[tuple[str, str | None, str]] = [
    (
        "cumulative",
        None,
        r"cum(?:ul\w*)?|ac?cumul\w+|kumul\w+|running totals?|ytd|(?:year )?to date|누계|누적",
    ),
    ("up_to", None, "up to|at most|bis|이하"),
    ("all_items", None, r"(?:all|across) (?:parts|items|products|skus)(?: together)?|shared|combined"),
    (
        "scale",
        None,
        rf"hundreds?|thousands?|millions?|miles|millones|milliers?|migliaia|tausende?n?|tsd|mio|"
        rf"['’]?(?<![\d,.])000s?|(?:[x×/]|per) ?1[,. ]?000?|"
        rf"[km](?:{CURRENCY})|(?:{CURRENCY}) ?k|teur|cents|pence|천\w?|백만\w?",
    ),
    (
        "percent",
        "%",
        r"(?:%|per ?cent(?:age)?|pct)(?: of (?:the )?(?:unit |purchase )?(?:price|value|cost))?",
    ),
    ("share", "share", r"(?:share|fraction) of (?:the )?(?:unit |purchase )?(?:price|value|cost)"),
    ("time", "working day", r"(?:work(?:ing)?|business|week) ?days?|wd|arbeitstage?n?|werktage?n?|영업일"),
    ("time", "day", r"(?:calendar )?days?|daily|d|tage?n?|jours?|d[ií]as?|giorn[oi]|dagen|일"),
    (
        "time",
        "week",
        r"weeks?|weekly|wks?|/ ?w|wochen?|wöchentlich|semaines?|semanas?|settiman[ae]|weken|주간?",
    ),
    (
        "time",
        "month",
        r"months?|monthly|mo|mths?|monat(?:e?n?|lich)|mois|mes(?:es?|i)?|maand(?:en)?|개?월간?",
    ),
    ("time", "month", r"p\.m|mensu[ae]l(?:le)?|mensile"),
    ("time", "quarter", r"quarters?|quarterly|qtrs?|quartale?|trimestres?|분기"),
    ("time", "year", r"years?|yearly|annual(?:ly)?|annum|yrs?|p\.? ?a|/ ?(?:[ajy]|an)|연간?|년"),
    ("time", "year", r"jahre?|jährlich|par an|annuel(?:le)?|años?|anual|anno|annuo|jaar(?:lijks)?"),
    ("time", "period", r"periods?|기간"),
    ("clock", "hour", r"hours?|hrs?|h|std|stunden?|시간"),
    ("clock", "minute", r"minutes?|mins?|분"),
    ("clock", "second", r"seconds?|secs?|s|초"),
    *(("currency", name, pattern) for name, pattern in _CURRENCIES.items()),
    ("pack", None, rf"(?:{PACKS})(?:e?s|n)?"),
    ("bulk", None, r"kgs?|g|t|tons?|tonnes?|lbs?|l|lit(?:er|re)s?|m[23]?|met(?:er|re)s?|gal(?:lons?)?|ft"),
    ("per", "lot", rf"{_PER}(?:order|lot|set-?up|batch|run|delivery|po)|회당?"),
    ("per", "item", rf"{_PER}(?:unit|pcs?|piece|item|ea|each|core|part|stk|stück)|개당"),
    ("stock", "used", r"used|cores?|중고품"),
    ("stock", "finished", r"finished|serviceables?|new|완제품"),
    (
        "quiet",
        None,
        r"units?|pcs?|pieces?|items?|goods|each|ea|stk?|stück|pce|pz|uds|개|대|qty|quantity|수량",
    ),
    ("quiet", None, r"(?:ex|excl|excluding|without|net of)\.? (?:vat|tax)|yes ?/ ?no|y/n|optional|20[1-4]\d"),
    ("quiet", None, "per|pro|je|par|por|in|en|of|de|and|an?|money|base|단위"),
    ("naming", None, r"no|number|dates?|uom|measure|orders?|lots?|setups?"),
]
_LETTER = r"[^\W\d_]"
# A phrase may not start or end in the middle of a word. A sign such as € may touch one.
_EDGE = rf"(?:(?<!{_LETTER})|(?!{_LETTER}))"
_KNOWN = _EDGE + "(?:" + "|".join(f"({pattern})" for _, _, pattern in _PHRASES) + ")" + _EDGE


class Wording(NamedTuple):
    """Each attribute is empty unless the words say it."""

    cumulative: str = ""
    up_to: str = ""
    all_items: str = ""
    scale: str = ""  # such as thousands
    percent: str = ""
    share: str = ""  # of the price
    time: str = ""  # period, day, working day, week, month, quarter or year
    clock: str = ""  # hour, minute or second
    currency: str = ""
    pack: str = ""  # such as box
    bulk: str = ""  # such as kg
    per: str = ""  # lot or item
    stock: str = ""  # used or finished
    quiet: str = ""  # a count, or a word that only joins others
    naming: str = ""  # such as number or date: quiet in brackets, but Sales number is not Sales
    unknown: str = ""

    @property
    def unit_of_time(self) -> str:
        """Not the weeks of "per 4 weeks", nor the year of "last year"."""
        is_qualified = re.search(r"\d|\b(?:last|next|this|current|previous|prior)\b", self.unknown)
        return "" if is_qualified else self.time


def plain_text(text: str) -> str:
    """Plain spaces and digits in place of their look-alikes, and nothing invisible."""
    if not text.isascii():
        text = re.sub("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad]", "", unicodedata.normalize("NFKC", text))
    return " ".join(text.split())


def is_same_currency(one: str, other: str) -> bool:
    return one == other or other in _SIGN_OF.get(one, ()) or one in _SIGN_OF.get(other, ())


@lru_cache(maxsize=5_000)
def wording(text: str) -> Wording:
    said: dict[str, str] = {}

    def take(match: re.Match[str]) -> str:
        name, value, _ = _PHRASES[(match.lastindex or 1) - 1]
        value = value or match[0]
        if name in ("pack", "bulk"):
            value = re.sub("(?<=x)es$|s$", "", value)
        is_second = not is_same_currency(said.setdefault(name, value), value)
        if is_second and name in ("time", "clock", "currency"):
            return match[0]  # two that disagree are not understood
        return " "

    rest = re.sub(_KNOWN, take, plain_text(text).casefold().replace("_", " ")) if text else ""
    return Wording(**said, unknown=" ".join(re.findall(r"[^\W_]+|[$€£¥]", rest)))


def is_unit(text: object) -> bool:
    """Whether a cell holds only a unit, or only a remark in brackets."""
    if not isinstance(text, str) or len(text) > _LONGEST_UNIT:
        return False
    if re.fullmatch(r"\s*[(\[].*[)\]]\s*", text):
        return True
    if len(text.strip()) == 1 and text.strip().isascii() and text.strip().isalpha():
        return False  # an item's code, or a symbol
    said = wording(text)
    return not (said.unknown or said.stock or said.all_items or said.up_to or re.search(r"20\d\d", text))


# Titles and comments are prose, but for these phrases.
_TELLING = (
    rf"(?:\b(?:per|pro|in|en|are)|/) ?(?:working )?{_LETTER}+(?! ?\d)",
    r"\b(?:annual|yearly|monthly|weekly|daily)(?= (?:\w+ )?(?:cost|rate|holding|carrying|capacit|figure))",
    rf"\b(?:{PACKS})(?:es|s)? of\b",
    r"\bp\.a\b|\bcumulat\w+|\bkumul\w+|\brunning totals?\b|\bytd\b|누계|누적",
    r"(?<![\d,.])000s?\b|\bthousands?\b|(?:\bper|\bx) ?1[,.]?000?\b|\bk[$€£]|[$€£]k\b|\b[kt]eur\b|천원|천개",
)
_NAMES_A_UNIT = re.compile(
    rf"(?:^\W*|\(|\b(?:figures|quantities|amounts|values|numbers|mengen|angaben|zahlen|werte|demand|sales|"
    rf"forecast|bedarf|absatz|demanda|ventas|ventes) (?:are )?)((?:in|en|per|pro) {_LETTER}{{3,}})\W*$"
)
_COUNTS_ITEMS = re.compile(
    r"\d ?(?:units?|pcs?|pieces?|items?|cores?|stk|stück|개|in stock|on hand|on order)\b"
)


def telling_phrases(text: str) -> list[Wording]:
    """What a title or a comment says about units, as in "all quantities in boxes"."""
    return [wording(phrase) for phrase in re.findall("|".join(_TELLING), _prose(text))]


def names_an_unknown_unit(text: str) -> bool:
    """As "Figures in bales" does."""
    named = _NAMES_A_UNIT.search(_prose(text))
    return bool(named and wording(named[1]).unknown)


def counts_items(text: str) -> bool:
    """As "for 24 pieces" and "40 in stock" do."""
    return bool(_COUNTS_ITEMS.search(_prose(text)))


def _prose(text: str) -> str:
    return plain_text(text[:1_000]).casefold()
