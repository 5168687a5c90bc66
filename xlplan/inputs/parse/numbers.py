"""A cell's content as a number, however it was typed or pasted."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from xlplan.inputs.cells import Cell, ErrorCell, Padded, Percent, Uncalculated, format_words
from xlplan.inputs.parse.labels import Labelled
from xlplan.inputs.parse.units import CURRENCY, plain_text, wording
from xlplan.model.checks import denoise

_NOISE = 1e-9  # what is left when a formula's terms should cancel
_DASH = re.compile(rf"(?:{CURRENCY})? ?[-–—−‒―]{{1,3}} ?(?:{CURRENCY})?", re.IGNORECASE)
_NUMBER = re.compile(
    rf"'?(?P<before>[-−–+(]?) ?(?P<currency>{CURRENCY})? ?(?P<sign>[-−–(]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,'’ ]*\d)?)(?:[.,]-?)?"
    r"(?P<power>e[-+]?\d{1,3})? ?(?P<percent>%)?(?P<words>\D*?)(?P<after>[-)]?)\+?",
    re.IGNORECASE,
)
# Thousands come in threes, or in India's twos and a three.
_GROUPED = r"[1-9]\d{{0,2}}(?P<gap>[{0}'’ ])(?:(?:\d{{3}}(?P=gap))*|(?:\d\d(?P=gap))*)\d{{3}}"
_DIGITS = {
    mark: re.compile(rf"(?:\d*|{_GROUPED.format(other)})(?:[{mark}]\d+)?") for mark, other in (".,", ",.")
}
_POINT_CURRENCY = re.compile(r"^[-(]?[$£]|[¥₩원]")  # $1,234 is never a dollar and a bit
_YES = frozenset(("yes", "y", "true", "1", "on", "예", "네", "허용", "ja", "oui"))
_NO = frozenset(("no", "n", "false", "0", "off", "아니오", "아니요", "nein", "non"))
_NOTHING = frozenset(("none", "n/a", "na", "no limit", "unlimited", "없음"))


class Unreadable(Exception):
    """The cell holds no number. The message follows a label: "is 'abc'; it must be a number."."""


class _Written(NamedTuple):
    by_mark: dict[str, float]  # the number under each decimal mark that fits the text
    is_percent: bool
    words: str  # its currency or unit


@lru_cache(maxsize=20_000)
def _written(text: str) -> _Written | None:
    match = _NUMBER.fullmatch(plain_text(text)) if len(text) < 60 else None
    if not match:
        return None
    words, after = match["words"].strip(), match["after"]
    if "(" in words:
        words, after = words + after, ""
    is_letter = len(words) == 1 and words.isalpha() and words not in "sh원개"  # as in the code 12D
    if wording(words).unknown or is_letter:
        return None
    signs = match["before"].strip("+") + match["sign"] + after
    if signs not in ("", "()") and signs not in tuple("-−–"):
        return None
    by_mark = _by_mark(match, -1 if signs else 1)
    if not by_mark or not all(map(math.isfinite, by_mark.values())):
        return None
    if match["percent"] and words:
        words = f"% {words}"
    return _Written(by_mark, bool(match["percent"]), f"{match['currency'] or ''} {words}".strip())


def _by_mark(match: re.Match[str], sign: int) -> dict[str, float]:
    found = {}
    for mark, digits in _DIGITS.items():
        if digits.fullmatch(match["digits"]):
            plain = re.sub(rf"[^\d{mark}]", "", match["digits"]).replace(",", ".")
            found[mark] = float(plain + (match["power"] or "")) * sign
    if "," in match[0] and "." in found and _POINT_CURRENCY.search(match[0]):
        found.pop(",", None)
    return found


def words_in(cell: Cell) -> str:
    """The currency or unit that a number was typed with, or that its format shows."""
    written = _written(cell) if isinstance(cell, str) else None
    return written.words if written else format_words(cell)


def is_dash(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 20 and bool(_DASH.fullmatch(plain_text(cell)))


def says_nothing(cell: Cell) -> bool:
    """Blank, or a way of writing that there is no value."""
    return (
        cell is None or is_dash(cell) or (isinstance(cell, str) and plain_text(cell).casefold() in _NOTHING)
    )


def is_value(cell: Cell) -> bool:
    """Whether a cell stands where a number would, even if it is a bad one. Labels and notes do not."""
    if isinstance(cell, str):
        return not isinstance(cell, Labelled) and (_written(cell) is not None or is_dash(cell))
    return isinstance(cell, int | float | ErrorCell | Uncalculated)


def yes_or_no(cell: Cell) -> bool | None:
    answer = as_text(cell).casefold().rstrip(".")
    if answer in _YES or answer in _NO:
        return answer in _YES
    return None


def as_text(cell: Cell) -> str:
    """The cell as its owner would write it."""
    if type(cell) is int:
        return str(cell)
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.date | datetime.time):
        return str(cell).removesuffix(" 00:00:00")
    if isinstance(cell, ErrorCell):
        return cell.code
    if isinstance(cell, Uncalculated):
        return cell.formula
    return "" if cell is None else plain_text(str(cell))


def as_name(cell: Cell) -> str:
    """A name or a label, with its own characters. `as_text` is for comparing."""
    return " ".join(cell.split()) if isinstance(cell, str) else as_text(cell)


def quoted(cell: Cell) -> str:
    text = as_text(cell)
    return f'"{text[:57]}…"' if len(text) > 60 else f'"{text}"'


def decimal_mark(cells: Iterable[Cell], usual: str | None = None) -> str | None:
    """The decimal mark that the numbers kept as text agree on, or `usual` if none of them shows one."""
    readings = (_written(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit())
    marks = {
        mark for written in readings if written and len(written.by_mark) == 1 for mark in written.by_mark
    }
    if not marks:
        return usual
    return marks.pop() if len(marks) == 1 else None


def unstored(cell: ErrorCell | Uncalculated) -> str:
    """What is wrong with a cell in which a formula has left no value. It follows a label."""
    if isinstance(cell, ErrorCell):
        return f"shows the error {cell.code}; mend the formula, or type the value."
    return "is a formula with no stored value; open the workbook in Excel and save it, or type the value."


def to_number(cell: Cell, mark: str | None = None) -> float:
    """The number in a cell, a `Percent` if it is one. `mark` decides what 1,234 and 1.234 mean."""
    if isinstance(cell, ErrorCell | Uncalculated):
        raise Unreadable(unstored(cell))
    if isinstance(cell, str) and (written := _written(cell)):
        meanings = set(written.by_mark.values())
        if len(meanings) > 1 and mark is None:
            small, large = sorted(meanings, key=abs)
            raise Unreadable(
                f"is the text {quoted(cell)}, which could mean {large:.0f} or about {small:.1f}; "
                f'type {large:.0f} without a separator, or say --read "Decimal mark=point" or '
                f'"Decimal mark=comma".'
            )
        value = meanings.pop() if len(meanings) == 1 else written.by_mark[mark or ""]
        cell = Percent(value / 100) if written.is_percent else value
    if isinstance(cell, datetime.date | datetime.time):
        raise Unreadable(
            f"is the date or time {as_text(cell)}; format the cell as General, and type the number again."
        )
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not math.isfinite(cell):
        raise Unreadable(f"is {quoted(cell)}; it must be a number.")
    if abs(cell) < _NOISE:
        return Percent(0) if isinstance(cell, Percent) else 0.0
    return cell if isinstance(cell, Percent) else denoise(float(cell))


def depends_on_mark(cell: Cell) -> bool:
    written = _written(cell) if isinstance(cell, str) else None
    return written is not None and len(set(written.by_mark.values())) > 1


def number_or_zero(cell: Cell, mark: str | None) -> float:
    """For adding up cells whose faults are named elsewhere."""
    try:
        return to_number(cell, mark or ".") if cell is not None else 0.0
    except Unreadable:
        return 0.0


def range_start(cell: Cell) -> Cell:
    """The 50 of "50-99", "50 to 99" or "≥ 50", as price lists write their quantities."""
    if not isinstance(cell, str):
        return cell
    number = r"\d[\d.,' ]*"
    forms = (
        rf"({number})(?:[-–—~]|to|\.\.) ?{number}\D*|(?:≥|>=|from|ab) ?({number})|({number})(?:or|and|&) \w+"
    )
    match = re.fullmatch(forms, plain_text(cell), re.IGNORECASE)
    if not match or re.search("less|below|under|fewer", cell, re.IGNORECASE):
        return cell
    return next(filter(None, match.groups())).strip()
