"""The map: what each part of the input is taken to mean, and on whose word. It is plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

Standing = Literal["known", "confirmed", "guessed"]
About = Literal["sheet", "table", "column", "state", "calendar", "check", "answer"]

# Answers that are not the name of an input.
IGNORE = "ignore"
KEEP = "keep"  # the rows in this state
ONLY = "only"
STATES = "states"  # a column that says which rows count
HEADER = "header"
AS_READ = "as read"
ADD_UP, COUNT_ONCE, LAST_COUNTS = "add up", "count once", "last counts"
FILL, SKIP = "fill", "skip"
BY_DATE, EACH_ROW, LATEST_FIRST = "by date", "each row", "latest first"
MENDED, SWAPPED, AS_WRITTEN = "mended", "day and month swapped", "as written"
HISTORY, PAST_DUE = "history", "past due"
POINT, COMMA = "point", "comma"
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"
STARTS, ENDS = "starts", "ends"
PURCHASE, REPAIR = "purchase", "repair"
AT_START, AT_ARRIVAL = "at start", "at arrival"
PLAIN_ANSWERS = frozenset(value for name, value in list(globals().items()) if name.isupper())
PERIOD_LENGTHS = ("day", "week", "month", "quarter")


@dataclass(frozen=True)
class Entry:
    """A row of `What was read`. The pair (`key`, one of `choices`) is an answer, as `--read` takes it."""

    key: str  # such as Orders!Qty; empty where there is nothing to answer
    about: About
    words: str  # the user's own
    cells: str  # such as Orders!C2:C90
    taken_as: str
    standing: Standing = "known"
    choices: tuple[str, ...] = ()  # the likeliest first; a column also takes any of xlplan's labels
    value: float | str | None = None  # the value, or the total of many
    note: str = ""  # a conversion, a share of the quantity, or why it was not read
    doubt: str = ""  # of a guess: what is at stake, without the advice on how to answer
    answer: str = ""  # the user's word, where the solved workbook has to keep it
    sample: tuple[str, ...] = ()  # a column's first cells


Map = tuple[Entry, ...]  # the guesses come first, and the riskiest first among them
