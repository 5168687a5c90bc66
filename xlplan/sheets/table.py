"""A table of values, and the column widths that suit them."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, NamedTuple

from xlplan.model.notation import label_text
from xlplan.sheets.measure import ON_SCREEN, text_width
from xlplan.sheets.sheet import Formula, Value

_FIRST_DATE = datetime.date(1904, 1, 2)  # both of Excel's date systems agree from here on
_GAP = 2.5  # between one column's widest entry and the next column
_INDENT = 1.5  # of text
_DATE_WIDTH = 11
_BOLD = 1.03  # how much wider bold text is


@dataclass(frozen=True)
class Column:
    header: str
    number_format: str | None = None  # None for text
    is_label: bool = False  # set to the left even if it holds numbers or dates
    least_width: float = 6
    most_width: float = 60  # longer text wraps

    @property
    def holds_numbers(self) -> bool:
        return self.number_format is not None and not self.is_label

    def width_for(self, values: Iterable[object]) -> float:
        """Wide enough for these values, and for the header on two lines."""
        distinct = {stored(value) for value in set(values)}
        longest_texts = sorted(sorted(value for value in distinct if isinstance(value, str)), key=len)[-20:]
        needs = [ON_SCREEN * text_width(text) for text in longest_texts]
        needs.append(_BOLD * _two_line_width(self.header))
        numbers = [abs(value) for value in distinct if isinstance(value, int | float)]
        if numbers:
            needs.append(self._digits(max(numbers)))
        if any(isinstance(value, datetime.date) for value in distinct):
            needs.append(_DATE_WIDTH)
        padding = _GAP if self.holds_numbers else _GAP + _INDENT
        width = max(max(needs) + padding, self.least_width)

        # A header's first line may take a word more than planned. If that only just fits, it would touch
        # the header beside it.
        words = self.header.split()
        for count in range(2, len(words) + 1):
            first_line = _BOLD * text_width(" ".join(words[:count]))
            if width - padding < first_line < width + 1:
                width = first_line + padding
        return min(width, self.most_width)

    def _digits(self, largest: float) -> int:
        positive_format = (self.number_format or "").partition(";")[0]
        decimals = len(positive_format.partition(".")[2])
        if positive_format.endswith("%"):
            largest *= 100
        return len(f"{largest:,.{decimals}f}")


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: list[list[Value]]
    has_total: bool = False  # as its last row
    has_filter: bool = False

    @classmethod
    def of_columns(cls, columns: Sequence[tuple[Column, Sequence[Value]]], has_filter: bool = False) -> Table:
        """From each column with its values."""
        rows = [list(row) for row in zip(*(values for _, values in columns), strict=True)]
        return cls([column for column, _ in columns], rows, has_filter=has_filter)

    def widths(self) -> list[float]:
        if not self.rows:
            return [column.width_for(()) for column in self.columns]
        values = zip_longest(*self.rows)
        return [column.width_for(next(values, ())) for column in self.columns]


def stored(value: object) -> Any:
    """What a cell shows before the spreadsheet program has calculated it."""
    return value.value if isinstance(value, Formula) else value


def label_column(header: str, labels: Sequence[object]) -> tuple[Column, list[Value]]:
    """The user's period labels: as dates or as numbers if all are, and otherwise as text."""
    days = [label for label in labels if isinstance(label, datetime.date) and _is_plain_day(label)]
    if days and len(days) == len(labels):
        pattern = "mmm yyyy" if all(day.day == 1 for day in days) else "d mmm yyyy"
        return Column(header, pattern, is_label=True), list(days)
    numbers = [label for label in labels if isinstance(label, int | float) and label % 1 == 0]
    if len(numbers) == len(labels):
        return Column(header, "0", is_label=True), list(numbers)
    return Column(header, most_width=30), [label_text(label) for label in labels]


def _is_plain_day(day: datetime.date) -> bool:
    if isinstance(day, datetime.datetime):
        return day.time() == datetime.time() and day.tzinfo is None and day.date() >= _FIRST_DATE
    return day >= _FIRST_DATE


def _two_line_width(header: str) -> float:
    words = header.split()
    splits = [(" ".join(words[:at]), " ".join(words[at:])) for at in range(len(words))]
    return min((max(text_width(first), text_width(second)) for first, second in splits), default=0)
