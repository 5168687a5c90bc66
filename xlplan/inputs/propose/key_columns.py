"""Which columns of a table say what each row is about: its item, its period and its supplier."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import HIGH, MEDIUM, Messages, about_label
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import PLAIN, common_forms, names_periods, place
from xlplan.inputs.parse.numbers import as_text, is_value, quoted
from xlplan.inputs.propose.harmless import (
    DESCRIPTION,
    DOCUMENT,
    are_line_numbers,
    harmless_header,
    is_bare_number,
)
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.states import MOST_STATES
from xlplan.inputs.propose.tables import InputTable

_SAMPLE = 500
_ENTRY_DATE = re.compile(r"(?i)order|creat|enter|entry|doc|post|chang|invoice|bestell|auftrag|주문")
_DUE_WORDS = ("period|due|납기", "request|requir|need", "deliver|liefer|entrega|livraison|promis", "ship")
_USUAL_DATE = re.compile(
    r"(?:sale|order|invoice|transaction|posting|document|doc|billing|requesteddelivery|expected)date|"
    r"dateorder|datum|fecha|lieferdatum|liefertermin|수주일자?|주문일자?|timestamp|datetime"
)
_ITEM_WORDS = (
    r"sku|item|part|material|arti[ck]|art[ií]culo|produ[ckt]|produit|품목|제품",
    r"^(?:no|nr|id|ref|reference)\.?$|model|cod[ei]|component|medic|drug|commodit|famil|brand",
    r"descr|bezeich|^name$",
)
_ABOUT_AN_ITEM = re.compile(
    r"(?i)categor|group|type|class|status|colou?r|size|price|cost|weight|depart|locat|measure"
)


@dataclass
class KeyColumns:
    items: list[InputColumn]  # together they make one key
    period: InputColumn | None = None
    later_period: InputColumn | None = None  # where it is filled it wins, as a rescheduled date does
    prefix: InputColumn | None = None  # the year, or the month of weeks 1 to 4
    supplier: InputColumn | None = None
    has_headings: bool = False  # the item's name stands in a row of its own, over its rows

    @property
    def all(self) -> list[InputColumn]:
        columns = (*self.items, self.supplier, self.prefix, self.period, self.later_period)
        return [column for column in columns if column]


def key_columns(table: InputTable, shape: Field, messages: Messages) -> KeyColumns:
    keys = KeyColumns(_item_columns(table))
    if shape in (fields.SUPPLIERS_SHEET, fields.BREAKS_SHEET):
        keys.supplier = max(_filled(table, fields.SUPPLIER), key=lambda c: _merit(table, c), default=None)
    if shape is fields.PERIODS_SHEET:
        _ByPeriod(table, keys, messages).complete()
    return keys


def _is_users_word(column: InputColumn) -> bool:
    return isinstance(column.head.cell, labels.Labelled)


def _filled(table: InputTable, *wanted: Field | None) -> list[InputColumn]:
    get = table.view.get
    return [c for c in table.having(*wanted) if any(get(row, c.at) is not None for row in table.rows)]


def _merit(table: InputTable, column: InputColumn) -> tuple[bool, bool, bool, bool]:
    """Of a code and a name, the one that the user chose, or the code, or the one with our label."""
    is_name = harmless_header(column.text) == DESCRIPTION
    is_own = column.field is not None and labels.name_key(column.text) == column.field.key
    return _is_users_word(column), not _numbers_lines(table, column), not is_name, is_own


def _numbers_lines(table: InputTable, column: InputColumn) -> bool:
    has_documents = any(harmless_header(each.text) == DOCUMENT for each in table.columns)
    cells = table.cells(column)
    return are_line_numbers(cells) and (has_documents or 10 in cells)


def _item_columns(table: InputTable) -> list[InputColumn]:
    """All that the user has named, and the one that we know if it tells more rows apart."""
    filled = _filled(table, fields.ITEM)
    if len(filled) < 2:
        return filled
    named = [column for column in filled if _is_users_word(column)]
    known = max((c for c in filled if c not in named), key=lambda c: _merit(table, c), default=None)
    if not known or not named:
        return named or [known or filled[0]]

    def count(columns: list[InputColumn]) -> int:
        return len(set(zip(*map(table.cells, columns), strict=True)))

    is_needed = count([*named, known]) > count(named) and all(_merit(table, known)[1:3])
    is_finer = count([*named, known]) > count([known])
    return sorted([*named, known] if is_needed or is_finer else named, key=lambda column: column.at)


class _ByPeriod:
    def __init__(self, table: InputTable, keys: KeyColumns, messages: Messages) -> None:
        self._table, self._keys, self._messages = table, keys, messages
        flows = [c for c in table.data if c.field and c.field.kind is Kind.FLOW] or table.data
        rows = table.rows[: 4 * _SAMPLE]
        filled = [row for row in rows if any(is_value(table.view.get(row, c.at)) for c in flows)]
        self._rows = (filled or rows)[:_SAMPLE]

    def complete(self) -> None:
        keys = self._keys
        keys.period = self._named_by_the_user() or self._headed() or self._in_the_corner() or self._unheaded()
        keys.prefix = self._prefix(keys.period) if keys.period else None
        if not keys.items and keys.period:
            keys.items = self._headings_as_items() or self._header_like_items(keys.period)
        if len(keys.items) == 1 and not _is_users_word(keys.items[0]):
            keys.has_headings = self._holds_headings(keys.items[0])

    def _sample(self, column: InputColumn) -> list[Cell]:
        return [self._table.view.get(row, column.at) for row in self._rows]

    def _holds_dates(self, column: InputColumn) -> bool:
        forms = common_forms(cell for cell in self._sample(column) if cell is not None)
        return any(form.kind == "date" for form in forms)

    def _named_by_the_user(self) -> InputColumn | None:
        """One with blanks only corrects another, such as Rescheduled to beside Due date."""
        columns = _filled(self._table, fields.PERIOD)
        named = [column for column in columns if _is_users_word(column)]
        sparse = [column for column in named if None in self._sample(column) and self._holds_dates(column)]
        full = [c for c in (*named, *columns) if c not in sparse and self._holds_dates(c)]
        if sparse and full:
            self._keys.later_period = sparse[0]
            return full[0]
        return max(named, key=self._fineness, default=None)

    def _fineness(self, column: InputColumn) -> tuple[bool, int, bool, bool]:
        distinct = len(set(self._sample(column)) - {None})
        is_own = labels.is_own_label(column.text, fields.PERIOD)
        return column.field is fields.PERIOD, distinct, is_own, self._holds_dates(column)

    def _headed(self) -> InputColumn | None:
        """Of several, such as Month and Week, the one that tells most rows apart. Of dates, the due one."""
        headed = _filled(self._table, fields.PERIOD, fields.YEAR)
        best = max(headed, key=self._fineness, default=None)
        dated = [
            column for column in _filled(self._table, fields.PERIOD, None) if self._is_full_of_dates(column)
        ]
        if best and not self._holds_dates(best) and any(self._is_finer(each, best) for each in dated):
            return None  # Month and Year are only worked out from the date
        if len(dated) < 2 or best not in dated:
            return best
        due = [column for words in _DUE_WORDS for column in dated if re.search(f"(?i){words}", column.text)]
        chosen = next((column for column in due if column.field), (due or [best])[0])
        if not chosen.field:
            self._guess_period(
                chosen, f"{quoted(chosen.text)} was taken as the period, not {quoted(best.text)}."
            )
        return chosen._replace(field=fields.PERIOD)

    def _is_full_of_dates(self, column: InputColumn) -> bool:
        sample = self._sample(column)
        is_text_or_date = column.field or not any(isinstance(cell, int | float) for cell in sample)
        return bool(is_text_or_date) and sample.count(None) <= len(sample) / 10 and self._holds_dates(column)

    def _is_finer(self, dates: InputColumn, other: InputColumn) -> bool:
        return not dates.field and len(set(self._sample(dates))) > 2 * len(set(self._sample(other)))

    def _in_the_corner(self) -> InputColumn | None:
        """Item over Demand and Returns, with the periods to its right, heads no items."""
        if len(self._keys.items) != 1:
            return None
        cells = [cell for cell in self._sample(self._keys.items[0]) if cell is not None]
        is_like_time = any(form.is_surely_time or self._table.view.turned for form in common_forms(cells))
        if not (is_like_time and len(set(cells)) == len(cells) > 1):
            return None
        return self._keys.items.pop()._replace(field=fields.PERIOD)

    def _unheaded(self) -> InputColumn | None:
        """The column that looks most like periods, though its header does not say so."""
        likeness = {c: self._likeness(c) for c in self._table.having(None, fields.PARAMETER)}
        column = max(likeness, key=likeness.__getitem__, default=None)
        if column is None or not likeness[column]:
            return None
        is_usual = _USUAL_DATE.fullmatch(labels.name_key(column.text)) and self._holds_dates(column)
        if column.text and column.field is None and not is_usual:
            self._guess_period(column, f"No column is headed Period, so {quoted(column.text)} was taken.")
        return column._replace(field=fields.PERIOD)

    def _guess_period(self, column: InputColumn, message: str) -> None:
        self._messages.doubt(column.head, message, about_label(column.head, fields.PERIOD.label, IGNORE))

    def _likeness(self, column: InputColumn) -> int:
        sample = self._sample(column)
        cells: list[Cell] = [cell for cell in sample if cell is not None]
        is_usual = _USUAL_DATE.fullmatch(labels.name_key(column.text))
        if len(cells) <= len(sample) / 2 or (labels.resembled_field(column.text) and not is_usual):
            return 0
        forms = common_forms(cells)
        is_a_code = harmless_header(column.text) and all(map(is_value, cells))
        if any(form.is_surely_time for form in forms) and not is_a_code:
            return self._likeness_of_time(column, cells)
        if names_periods(column.text):
            return 2
        return int(
            column.at < self._table.data[0].at and self._could_name_periods(column, cells, PLAIN in forms)
        )

    def _could_name_periods(self, column: InputColumn, cells: list[Cell], are_numbers: bool) -> bool:
        if are_numbers:
            return not column.text or _count_up(cells)
        return not any(map(is_value, cells)) and (bool(self._keys.items) or len(set(cells)) == len(cells))

    def _likeness_of_time(self, column: InputColumn, cells: list[Cell]) -> int:
        if all(isinstance(cell, int | float) for cell in cells) and not re.search(
            "(?i)dat|time", column.text
        ):
            return 2  # codes and amounts may look like 202701, or like a date without its format
        is_history = "sale" in self._table.data[0].text.casefold() or any(
            "sale" in each.text.casefold() for each in self._table.columns if is_value(self._sample(each)[0])
        )
        is_entry = bool(_ENTRY_DATE.search(column.text)) and not re.search(
            "|".join(_DUE_WORDS), column.text, re.IGNORECASE
        )
        return 4 if is_entry == is_history else 3

    def _prefix(self, period: InputColumn) -> InputColumn | None:
        """A year completes such labels as 5, W5 or May, and a month completes its weeks 1 to 4."""
        own = self._sample(period)
        if any(re.search(r"\d{4}|\d\D+\d", as_text(cell)) for cell in own):
            return None
        for column in (*self._table.having(fields.PERIOD), *self._table.having(fields.YEAR)):
            theirs = self._sample(column)
            is_needed = len(set(zip(own, theirs, strict=True))) > 1.5 * len(set(own))
            if column.at != period.at and any(theirs) and (column.field is fields.YEAR or is_needed):
                return column
        return self._unheaded_years(period)

    def _unheaded_years(self, period: InputColumn) -> InputColumn | None:
        for column in (each for each in self._table.having(None) if abs(each.at - period.at) == 1):
            years = set(self._sample(column))
            if len(years) < len(self._rows) / 2 and all(
                type(year) is int and 1990 < year < 2100 for year in years
            ):
                message = f"{quoted(column.text)} was taken as the year of each period."
                self._messages.doubt(
                    column.head, message, about_label(column.head, fields.YEAR.label, IGNORE)
                )
                return column._replace(field=fields.YEAR)
        return None

    def _holds_headings(self, column: InputColumn) -> bool:
        """Whether it is filled only in rows of their own, between those that have the numbers."""
        table = self._table
        rows = range(table.bottom + 1, min(table.last, table.bottom + 4 * _SAMPLE))
        names = [
            cell for row in rows if (cell := table.view.get(row, column.at)) and not labels.is_total(cell)
        ]
        return (
            bool(names) and table.view.get(rows[0], column.at) is not None and not any(self._sample(column))
        )

    def _headings_as_items(self) -> list[InputColumn]:
        first = self._table.columns[0]
        if first.field or not self._holds_headings(first):
            return []
        name = self._table.view.spot(self._table.bottom + 1, first.at)
        message = (
            f"The headings such as {quoted(name.cell)} were taken as the items of the rows beneath them."
        )
        self._messages.doubt(name, message, about_label(first.head, fields.ITEM.label, IGNORE))
        return [first._replace(field=fields.ITEM)]

    def _header_like_items(self, period: InputColumn) -> list[InputColumn]:
        """Where rows would be added up, a column such as Customer part or Product line is the item."""
        periods = self._sample(period)
        is_one_row_each = len(set(periods)) == len(periods) and not self._holds_dates(period)
        if is_one_row_each or not self._table.having(fields.DEMAND):
            return []
        free = [c for c in self._table.having(None) if c.at != period.at and self._may_name_items(c)]
        by_words = ([c for c in free if re.search(f"(?i){words}", c.text)] for words in _ITEM_WORDS)
        found = next(filter(None, by_words), None) or [c for c in free if self._completes_the_key(c, period)]
        if not found:
            return []
        column = max(found, key=lambda c: (not _ABOUT_AN_ITEM.search(c.text), len(set(self._sample(c)))))
        message = f"No column is headed Item, so {quoted(column.text)} was taken, and each is planned apart."
        stake = HIGH if _ABOUT_AN_ITEM.search(column.text) else MEDIUM
        self._messages.doubt(
            column.head, message, about_label(column.head, fields.ITEM.label, IGNORE, stake=stake)
        )
        return [column._replace(field=fields.ITEM)]

    def _completes_the_key(self, column: InputColumn, period: InputColumn) -> bool:
        """Too many names for regions or states, each with one row a period."""
        when = [self._sample(each) for each in (period, self._keys.prefix) if each]
        names = self._sample(column)
        is_unique = len(set(zip(names, *when, strict=True))) > 0.98 * len(names)
        return is_unique and MOST_STATES < len(set(names)) < len(names) / 2

    def _may_name_items(self, column: InputColumn) -> bool:
        cells = self._table.cells(column)
        distinct = set(cells)
        if None in distinct or not 1 < len(distinct) < len(cells):
            return False
        has_fractions = any(
            isinstance(cell, float) or "." in str(cell) for cell in distinct if is_value(cell)
        )
        is_amount = all(map(is_value, distinct)) and not labels.is_identifier(column.text)
        is_free = harmless_header(column.text) in ("", DESCRIPTION) or is_bare_number(column.text)
        return is_free and not (has_fractions or is_amount)


def _count_up(cells: list[Cell]) -> bool:
    numbers = sorted({place(cell, PLAIN) or 0 for cell in cells})
    steps = [after - before for before, after in pairwise(numbers)]
    return steps.count(1) >= len(steps) / 2 and numbers[0] <= 366
