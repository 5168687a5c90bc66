"""Where a period's label lies in time, in every way that it can be read."""

from __future__ import annotations

import contextlib
import datetime
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from xlplan.inputs.cells import Cell, Padded
from xlplan.inputs.parse.numbers import as_text, is_value

_MONTHS = (
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt|maa", "apr|avr|abr", "may|mai|mei|mag",
    "jun|juin|giu", "jul|juil|lug", "aug|aoû|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|déc|dic",
)  # fmt: skip
_MONTH_OF = {start: number for number, starts in enumerate(_MONTHS, 1) for start in starts.split("|")}
_MONTH_ENDINGS = (
    "uary|uari|uar|v|vier|ro|ner|naio|eiro|ruary|ruari|ruar|r|rier|rero|braio|ereiro|ch|z|zo|ço|s|rt|ile?|"
    "e|i|y|o|io|ho|gio|gno|let|lio|ust|ustus|sto|t|t?i?emb(?:er|re|ro)|[ou]b(?:er|re|ro)|"
)
_UNITS = {
    "week": r"\b(?:weeks?|weekly|wk|w|cw|kw|woche|semaine|semana|settimana)\b|주",
    "month": r"\b(?:months?|monthly|mo|m|monat|mois|mes|mês|mese|maand)\b|월|月",
    "quarter": r"\b(?:quarters?|quarterly|qtr|q)\b|분기",
    "day": r"\b(?:days?|daily)\b",
    "year": r"\b(?:years?|yearly|annual|yr|fy)\b|연도|년",
}
_SERIAL_DAYS = range(36_526, 73_051)  # 2000 to 2099, in a cell that has lost its date format
_SERIAL_ZERO = datetime.date(1899, 12, 30).toordinal()
LEAP_YEAR = 2024  # stands in for the year of a date that has none


class Form(NamedTuple):
    """What the labels of one calendar have in common."""

    kind: str  # "date", "day of year", "number" or "year and number"
    pattern: str = ""  # such as "w#" for W07, or "day first"

    @property
    def unit(self) -> str | None:
        return time_unit(self.pattern) if self.kind.endswith("number") else None

    @property
    def is_surely_time(self) -> bool:
        """Plain numbers, and labels such as P7, could as well be amounts or the codes of items."""
        return self.kind != "number" or self.unit is not None


DATE = Form("date")
PLAIN = Form("number", "#")
MONTH_NAME = Form("number", "month")
# 2752 and 20274 are a year and a number only in a column of periods that jumps at the turn of the year.
SHORT_YEARS = {Form("year and number", "yy##"): 100, Form("year and number", "q#"): 10}

# A place is a day's ordinal, a day of the year, a number, or 100 times a year plus a number.
Places = dict[Form, int]


@lru_cache(maxsize=1_000)
def time_unit(text: str) -> str | None:
    """The length of period that a header or a label speaks of."""
    words = re.sub(r"[\d_#]+", " ", re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold())
    return next((unit for unit, pattern in _UNITS.items() if re.search(pattern, words)), None)


def names_periods(header: str) -> bool:
    """Whether it is just the word for a week or a month, in any language that we know."""
    word = header.casefold()
    is_a_noun = len(word) > 2 and not word.endswith("ly")
    return is_a_noun and any(re.fullmatch(_UNITS[unit], word) for unit in ("week", "month"))


def places(label: Cell) -> Places:
    """Text such as 01/02/2027 has more than one, and a name such as Spring has none."""
    if isinstance(label, datetime.date):
        return {DATE: label.toordinal()}
    if isinstance(label, int) and not isinstance(label, bool | Padded):
        return _one_number("#", label)
    if isinstance(label, str | Padded) or (isinstance(label, float) and label.is_integer()):
        return _text_places(as_text(label).casefold()[:60])
    return {}


def place(label: Cell, form: Form) -> int | None:
    found = places(label)
    if form in SHORT_YEARS:
        year, number = divmod(found.get(PLAIN, 0), SHORT_YEARS[form])
        return _in_a_year(form.pattern, year, number).get(form)
    if form.kind == "date":  # a real date fits among dates kept as text
        return found.get(form, found.get(DATE))
    if form.kind == "number" and form.unit and form not in found:  # 7 is a way to write W07
        return found.get(PLAIN)
    return found.get(form)


def common_forms(labels: Iterable[Cell]) -> list[Form]:
    """The forms that fit most of the labels, and more than half of them."""
    distinct = list(dict.fromkeys(labels))
    counts = Counter(form for label in distinct for form in places(label))
    for form in counts:
        if form.kind == "date" and form != DATE:
            counts[form] += counts.get(DATE, 0)
    most = max(counts.values(), default=0)
    return [form for form, count in counts.items() if count == most and count > len(distinct) / 2]


def follows(previous: Cell, label: Cell) -> bool:
    """Whether a label goes on from the one before it. Any number could be a cost, so it must be the next."""
    before, after = places(previous), places(label)
    shared = before.keys() & after.keys()
    if shared != {PLAIN}:
        return bool(shared)
    is_new_year = after[PLAIN] == 1 and before[PLAIN] in (12, 52, 53)
    return is_new_year or after[PLAIN] == before[PLAIN] + 1


@lru_cache(maxsize=10_000)
def _text_places(text: str) -> Places:
    text = re.sub(r"[ t]\d\d?:\d\d.*", "", text)  # the time of day
    digits = re.findall(r"\d+", text)
    numbers = [int(each) for each in digits]
    months = [month for word in re.findall(r"[^\W\d_]+", text) if (month := _month(word))]
    if len(months) == 1:
        return _with_month_name(months[0], numbers)
    pattern = re.sub(r"[\W_]+", "", re.sub(r"\d+", "0", text)).replace("0", "#")
    if len(numbers) == 1:
        return _one_number(pattern, -numbers[0] if text == f"-{digits[0]}" else numbers[0])
    if len(numbers) == 2 and is_value(text) and not re.fullmatch(r"[\d.]+", text):
        return {}  # an amount, such as 21,50 or €1.50
    if len(numbers) == 2:
        return _two_numbers(pattern, numbers[0], numbers[1], has_points="." in text)
    if len(numbers) >= 3:
        return _three_numbers(numbers[0], numbers[1], numbers[2], has_points="." in text)
    return {}


def _with_month_name(month: int, numbers: list[int]) -> Places:
    if not numbers:
        return {MONTH_NAME: month}
    if len(numbers) == 1:  # Jan 27 is a month of 2027, or a day
        return _in_a_year("month", numbers[0], month) | _day_of_year("", month, numbers[0])
    day, year = numbers[:2]
    if day > 31:
        day, year = year, day
    return _date("", year, month, day)


def _one_number(pattern: str, number: int) -> Places:
    """Exports run a year and a week, or a whole date, into one number: 202701, 20270104."""
    if pattern == "#" and number in _SERIAL_DAYS:
        return {DATE: _SERIAL_ZERO + number}
    found: Places = {}
    if 1990_00 < number < 2100_00:
        found = _in_a_year(pattern, *divmod(number, 100))
    elif 1990_00_00 < number < 2100_00_00:
        found = _date("", number // 10_000, number // 100 % 100, number % 100)
    return found or {Form("number", pattern): number}


def _two_numbers(pattern: str, first: int, second: int, has_points: bool) -> Places:
    found = _in_a_year(pattern, first, second) | _in_a_year(f"{pattern} reversed", second, first)
    if pattern in ("##", "#월#일"):
        found |= _day_of_year("day first", second, first) if pattern == "##" else {}
        found |= {} if has_points else _day_of_year("month first", first, second)
    return found


def _three_numbers(a: int, b: int, c: int, has_points: bool) -> Places:
    if a > 1900:
        return _date("", a, b, c)
    found = _date("day first", c, b, a)
    if not (has_points and found):  # those who write points put the day first
        found |= _date("month first", c, a, b)
    if 20 <= a <= 60 and c < 100:
        found |= _date("year first", a, b, c)
    return found


def _month(word: str) -> int | None:
    for length in (4, 3):
        if word[:length] in _MONTH_OF and re.fullmatch(_MONTH_ENDINGS, word[length:]):
            return _MONTH_OF[word[:length]]
    return None


def _in_a_year(pattern: str, year: int, number: int) -> Places:
    if 20 <= year <= 60:
        year += 2000
    if 1900 < year < 2200 and 1 <= number <= 53:
        return {Form("year and number", pattern): year * 100 + number}
    return {}


def _day_of_year(pattern: str, month: int, day: int) -> Places:
    new_year = datetime.date(LEAP_YEAR, 1, 1).toordinal()
    days = _date("", LEAP_YEAR, month, day).values()
    return {Form("day of year", pattern): ordinal - new_year + 1 for ordinal in days}


def _date(pattern: str, year: int, month: int, day: int) -> Places:
    if year < 100:
        year += 2000
    with contextlib.suppress(ValueError, OverflowError):
        return {Form("date", pattern): datetime.date(year, month, day).toordinal()}
    return {}
