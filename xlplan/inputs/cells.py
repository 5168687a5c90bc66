"""What the reader needs from a workbook, whichever door it came through."""

from __future__ import annotations

import datetime
import re
import unicodedata
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, Protocol


@dataclass(frozen=True)
class ErrorCell:
    code: str  # such as #DIV/0!


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value the file does not store."""

    formula: str


class Percent(float):
    """A number that its cell shows as a percentage: 1.2 for 120%."""

    words = ""


class WordedInt(int):
    """A whole number whose format shows words or a currency beside it. See `format_words`."""

    words = ""


class WordedFloat(float):
    """A fraction whose format shows words or a currency beside it. See `format_words`."""

    words = ""


class Padded(int):
    """A whole number that its cell shows with zeros in front, as item codes are: 7 for 007."""

    shown: str

    def __new__(cls, shown: str) -> Padded:
        number = super().__new__(cls, shown)
        number.shown = shown
        return number


Cell = str | float | int | bool | datetime.date | datetime.time | ErrorCell | Uncalculated | None

# The pieces of a number format: quoted text, an escaped character, a currency in brackets, something that
# shows nothing (padding, a colour, a condition, General, an exponent), or any other character.
_FORMAT_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|[_*].|\[[^\]]*\]|General|G/표준|G/標準|E[-+]|(?P<bare>.)",
    re.IGNORECASE,
)


def format_words(cell: Cell) -> str:
    """What the cell's number format shows beside its number, such as "€ per year" or "boxes"; else ""."""
    if isinstance(cell, Percent | WordedInt | WordedFloat):
        return cell.words
    return ""


@lru_cache(maxsize=1_000)
def bare_format(code: str) -> str:
    """The part of a number format that shapes positive numbers, without its words and colours."""
    return re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code).partition(";")[0]


@lru_cache(maxsize=1_000)
def words_in_format(code: str) -> str:
    """The words and currency signs that a number format shows beside a positive number."""
    shown = ""
    for piece in _FORMAT_PIECE.finditer(code):
        if piece["bare"] == ";":
            break
        if piece["bare"] and piece["bare"] not in "0#?.,%@":
            shown += piece["bare"]
        elif piece["currency"]:
            shown += f" {piece['currency']} "
        else:
            shown += piece["quoted"] or piece["escaped"] or " "
    is_punctuation = not any(each.isalpha() or unicodedata.category(each) == "Sc" for each in shown)
    if is_punctuation and not re.search(r"%|/ ?10+", shown):
        return ""
    return " ".join(shown.split())


@lru_cache(maxsize=1_000)
def is_date_format(code: str) -> bool:
    bare = bare_format(code).lower()
    has_digits = re.search("[0#]", re.sub(r"s\.0+", "", bare))  # but for the fractions of a second
    return re.search("[dmyhs]", bare) is not None and not has_digits


def as_stored(number: float, code: str, date_1904: bool) -> Cell:
    """The cell for a number as a workbook stores it: a date or a time of day if its format says so."""
    if not is_date_format(code):
        return as_shown(number, code)
    start = datetime.datetime(1899, 12, 30)
    if date_1904:
        start = datetime.datetime(1904, 1, 1)
    elif number < 60:  # Excel counts a 29 February 1900
        start = datetime.datetime(1899, 12, 31)
    if not 0 <= number < (datetime.datetime.max - start).days + 0.9:
        return as_shown(number, "")
    moment = start + datetime.timedelta(milliseconds=round(number * 86_400_000))
    return moment.time() if number < 1 else moment


def as_shown(number: float, code: str) -> Cell:
    """The cell for a number that is no date and has this number format."""
    is_whole = float(number).is_integer() and abs(number) < 1e15
    words = words_in_format(code)
    worded: Percent | WordedInt | WordedFloat
    if "%" in bare_format(code):
        worded = Percent(number)
    elif words and is_whole:
        worded = WordedInt(number)
    elif words:
        worded = WordedFloat(number)
    elif not is_whole:
        return number
    elif len(code) > 1 and not code.strip("0") and number >= 0:
        return Padded(f"{int(number):0{len(code)}}")
    else:
        return int(number)
    worded.words = words
    return worded


class Concealed(NamedTuple):
    """What a sheet hides or strikes out. Rows and columns count from 0, and may include empty ones."""

    rows: Set[int] = frozenset()  # hidden by hand, by a filter or in a closed group
    columns: Set[int] = frozenset()
    struck: Set[tuple[int, int]] = frozenset()  # the row and column of each cell that is struck through
    comments: tuple[tuple[str, str], ...] = ()  # the address and the text of each; only files give them


class Workbook(Protocol):
    def sheet_names(self) -> Sequence[str]:
        """The user's worksheets in tab order: no chart sheets, and none of our result sheets."""

    def rows(self, sheet: str) -> Iterator[tuple[int, Sequence[Cell]]]:
        """(row number from 1, its cells from column A on). Empty rows may be left out.

        Lazy, because the reader looks only at the top of a sheet that turns out not to be an input.
        """

    def is_hidden(self, sheet: str) -> bool:
        """Whether the sheet's tab is hidden. Quick."""

    def concealed(self, sheet: str) -> Concealed:
        """What the sheet hides or strikes out. It may read the whole sheet, so ask only about inputs."""
