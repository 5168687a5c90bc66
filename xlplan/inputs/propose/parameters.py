"""Find labels that each have one value, listed down a sheet or across it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.limits import MAX_LABELS, too_large
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.dates import places, time_unit
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_name, is_value, yes_or_no
from xlplan.inputs.parse.units import is_unit, wording
from xlplan.inputs.sheet_cells import SheetCells, View
from xlplan.inputs.spots import Spot
from xlplan.model.rule_types import Choice

_ONLY_NAMES = re.compile(
    r"(?i)(?:company|currency|author|name|title|description|notes?|remarks?|\w+ by|date)\W*"
)
_REACH = 6  # how far a value may be from its label
UNIT_HEADER = re.compile(
    r"(?i)(?:(?:base|sales|order|price|stock|time)[ _]?)?(?:units?(?: of measure)?|uom|u/m|um|basis)|"
    r"ve|bun|preiseinheit|peinh|measure|per|"
    r"basis|currency|curr\.?|einheit|me|unité|unidad|währung|단위"
)


class Parameter(NamedTuple):
    label: Label  # without a field if it names nothing
    head: Spot
    text: str  # the label, with any units beside it
    value: Spot
    rival: Spot | None = None  # another number that could as well be its value
    item: Spot | None = None  # in a list with a column Item
    comments: tuple[Spot, ...] = ()
    unit: Spot | None = None  # the first cell beside it that gives a unit
    beside: tuple[tuple[Spot, Cell], ...] = ()  # its words and dates in further columns, with their headers


def find_parameters(sheet: SheetCells) -> list[Parameter]:
    """Claim the parameters that no table has, the most convincing list first."""
    free = []
    for spot in sheet.free_texts():
        if isinstance(spot.cell, str) and sheet.may_be_label(spot.cell):
            free.append(spot)
        if len(free) > MAX_LABELS:
            raise too_large(f"The sheet has over {MAX_LABELS:,} labels outside its tables", sheet.name)
    value_heads = [spot for spot in free if labels.field_named(spot.cell) is fields.VALUE][:100]
    lists = []
    for view in sheet.views:
        rows_by_column = defaultdict(list)
        for spot in free:
            row, column = view.at(spot.row, spot.column)
            rows_by_column[column].append(row)
        heads = [view.at(spot.row, spot.column) for spot in value_heads]
        lists += [_List(view, column, rows, heads) for column, rows in rows_by_column.items()]
    lists.sort(key=_List.conviction, reverse=True)
    return [parameter for each in lists for parameter in each.read()]


class _List:
    """Labels down one column of a view, with their values to the right."""

    def __init__(self, view: View, column: int, rows: list[int], value_heads: list[tuple[int, int]]) -> None:
        self.view, self.column = view, column
        self.value_heads = [(row, at) for row, at in value_heads if 0 < abs(at - column) <= _REACH]
        self.named = {row: field for row in sorted(rows) if (field := self._label(row).field)}

    def conviction(self) -> tuple[int, int, bool]:
        worded = sum(not labels.symbol(self.view.get(row, self.column)) for row in self.named)
        return sum(bool(self._numbers(row)) for row in self.named), worded, not self.view.turned

    def read(self) -> Iterator[Parameter]:
        view = self.view
        self.named = {row: f for row, f in self.named.items() if not view.is_claimed(row, self.column)}
        if not self.named:
            return
        usual = self._usual_column()
        if usual is None and view.turned and not any(map(self._value_head, self.named)):
            return
        for row in view.rows_after(min(self.named) - _REACH):
            if view.words(row, self.column) and not view.is_claimed(row, self.column):
                yield from self._grouped_by_column(row) or self._parameter(row, usual)
            yield from self._unexplained_words(row)

    def _usual_column(self) -> int | None:
        """Where most values stand. Without a header, that may be before their labels."""
        firsts = Counter(numbers[0] for row in self.named if (numbers := self._numbers(row)))
        if firsts:
            return firsts.most_common(1)[0][0]
        are_before = len(self.named) > 1 and all(
            self._holds_value(row, self.column - 1) for row in self.named
        )
        return self.column - 1 if are_before and not any(map(self._value_head, self.named)) else None

    def _unexplained_words(self, row: int) -> Iterator[Parameter]:
        """Words or a date under the header Value, such as "incremental" beside Discount type."""
        view, header = self.view, self._value_head(row)
        if not header or view.is_claimed(row, header[1]) or not view.is_claimed(row - 1, header[1]):
            return
        head, value = view.spot(row, self.column), view.spot(row, header[1])
        if value.cell is not None and not (is_value(value.cell) or _ONLY_NAMES.fullmatch(as_name(head.cell))):
            view.claim(row, header[1])
            yield Parameter(Label(None), head, as_name(head.cell), value)

    def _label(self, row: int) -> Label:
        """What the label says, with the heading that it stands under: Setup cost under Purchasing."""
        view, text = self.view, self.view.words(row, self.column)
        label = labels.read_label(text)
        if not (label.field and labels.is_own_label(text, label.field) and not label.field.meanings):
            above = range(row - 1, row - _REACH, -1)
            categories = (view.words(at, self.column - 1) for at in (row, *above))
            headings = (view.words(at, self.column) for at in above if not self._is_filled(at))
            for group in (next(filter(None, categories), ""), next(filter(None, headings), "")):
                both = labels.read_by_two(group, text)
                if both.field and both.field.kind is not Kind.KEY:
                    return both
        return label if label.field and label.field.kind is not Kind.KEY else Label(None)

    def _is_filled(self, row: int) -> bool:
        return any(is_value(self.view.get(row, self.column + step)) for step in (1, 2, 3))

    def _holds_value(self, row: int, column: int) -> bool:
        cell, field = self.view.get(row, column), self.named.get(row)
        if self.view.is_claimed(row, column):
            return False
        if field in fields.YES_OR_NO and yes_or_no(cell) is not None:
            return True
        if field is fields.PERIOD_LENGTH and isinstance(cell, str) and time_unit(cell):
            return True
        if field is fields.FIRST_PERIOD and places(cell):
            return True
        if field and isinstance(field.rule, Choice) and str(cell).casefold() in field.rule.choices:
            return True
        return is_value(cell) or (field is fields.MISSING_PERIODS and str(cell).casefold() == "skip")

    def _is_another_label(self, row: int, column: int) -> bool:
        cell, own = self.view.get(row, column), self.named.get(row)
        name = labels.field_named(cell)
        if not name or name is fields.IGNORE or is_unit(cell) or self._holds_value(row, column):
            return False
        if not own:
            return not labels.symbol(cell)
        if labels.symbol(cell) and name is fields.RETURNS:  # R heads the remanufacturing costs too
            return False
        return name is not own and name not in own.meanings

    def _numbers(self, row: int) -> list[int]:
        """The columns of the first number after a label, and of a second one right after that."""
        gap = False
        for column in range(self.column + 1, self.column + _REACH + 1):
            if self._holds_value(row, column):
                return [column, column + 1] if self._holds_value(row, column + 1) else [column]
            cell = self.view.get(row, column)
            stands_apart = gap and not (cell is None or is_unit(cell) or labels.symbol(cell))
            if stands_apart or self.view.is_claimed(row, column) or self._is_another_label(row, column):
                break
            gap |= cell is None
        return []

    def _value_head(self, row: int) -> tuple[int, int] | None:
        """The header Value that stands over this label's row."""
        view, column = self.view, self.column
        for top, at in sorted(
            self.value_heads, key=lambda head: (-head[0], head[1] < column, abs(head[1] - column))
        ):
            between = range(min(at, column) + 1, max(at, column))
            titles = [labels.field_named(view.get(top, other)) for other in between]
            is_joined = all(view.get(top, other) is not None for other in between) or not any(
                view.get(row, other) is not None for other in between
            )
            is_own = at > column or labels.field_named(view.get(top, column)) is fields.PARAMETER
            if (
                top < row
                and is_joined
                and is_own
                and fields.PARAMETER not in titles
                and not view.is_claimed(top, at)
            ):
                return top, at
        return None

    def _grouped_by_column(self, row: int) -> list[Parameter]:
        """Such as Setup cost, with one value under Remanufacturing and one under Purchase."""
        view, vague, found = self.view, self.named.get(row), []
        if not vague or not vague.meanings:
            return []
        for column in range(self.column + 1, self.column + _REACH):
            titles = (view.words(at, column) for at in range(row - 1, row - _REACH, -1))
            title = next(filter(None, titles), "")
            label = labels.read_by_two(title, view.words(row, self.column))
            if label.field in vague.meanings and self._holds_value(row, column):
                head = view.spot(row, self.column)
                found.append(Parameter(label, head, f"{title} {head.cell}", view.spot(row, column)))
                view.claim(row, self.column)
                view.claim(row, column)
        return found

    def _parameter(self, row: int, usual: int | None) -> list[Parameter]:
        view, numbers, header = self.view, self._numbers(row), self._value_head(row)
        column = header[1] if header else self._column_without_header(row, numbers, usual)
        has_no_value = not (header or numbers or column < self.column)
        if (has_no_value and self._is_in_passing(row, usual)) or not self._is_a_parameter(row, column):
            return []
        titles = self._titles(row, column, header)
        item = next((at for at in titles if labels.field_named(titles[at]) is fields.ITEM), -1)
        titles.pop(item, None)
        found = self._with_remarks(row, column, titles, header)
        found = found._replace(
            item=view.spot(row, item) if item >= 0 else None,
            rival=self._rival(row, found, [at for at in numbers if at not in (column, item)], header),
        )
        self._claim(row, found, titles)
        return [found]

    def _is_in_passing(self, row: int, usual: int | None) -> bool:
        is_alone = usual is None and len(self.named) < 2
        return is_alone or bool(labels.symbol(self.view.words(row, self.column)))

    def _titles(self, row: int, column: int, header: tuple[int, int] | None) -> dict[int, Cell]:
        """The header of each further column of this parameter."""
        beside = (at for at in self._span(row, column, header) if at not in (self.column, column))
        return {at: self.view.get(header[0], at) if header else None for at in beside}

    def _claim(self, row: int, found: Parameter, beside: Iterable[int]) -> None:
        for spot in filter(None, (found.head, found.value, found.item, found.rival)):
            self.view.sheet.views[0].claim(spot.row, spot.column)
        for at in (at for at in beside if self.view.words(row, at)):
            self.view.claim(row, at)

    def _is_a_parameter(self, row: int, column: int) -> bool:
        """Whether the label in this row may have its value in this column."""
        text, cell = self.view.words(row, self.column), self.view.get(row, column)
        if self.view.is_claimed(row, column) or (
            column > self.column and self._is_another_label(row, column)
        ):
            return False
        if row in self.named:
            return True
        if labels.field_named(text) or labels.is_total(text):
            return False
        is_near_miss = labels.misspelt_field(text) or labels.resembled_field(text) in fields.GIVEN_IN_WORDS
        return is_value(cell) or bool(cell is not None and is_near_miss)

    def _with_remarks(
        self, row: int, column: int, titles: dict[int, Cell], header: tuple[int, int] | None
    ) -> Parameter:
        """With what the cells beside it say: units, a symbol, comments."""
        view, text = self.view, self.view.words(row, self.column)
        remarks = [at for at in titles if view.words(row, at)]
        unit_columns = [at for at in remarks if self._is_unit(row, at, titles[at])]
        units = [view.words(row, at) for at in unit_columns]
        comments = [view.spot(row, at) for at in remarks if at not in unit_columns]
        label = self._meaning(row, remarks, comments)
        words = " ".join([label.words, *filterfalse(labels.symbol, units)]).strip()
        head, value = view.spot(row, self.column), view.spot(row, column)
        found = Parameter(Label(label.field, words), head, " ".join([text, *units]), value)
        if not label.field:
            return found
        others = [at for at in titles if titles[at] is not None and at not in unit_columns]
        return found._replace(
            unit=view.spot(row, unit_columns[0]) if unit_columns else None,
            comments=tuple(spot for spot in comments if spot.cell != label.field.help),
            beside=tuple(self._words_under_headers(row, others, header)) if value.cell is not None else (),
        )

    def _meaning(self, row: int, remarks: list[int], comments: list[Spot]) -> Label:
        """A symbol may name an unknown label, and then all of that is words that are attached."""
        if field := self.named.get(row):
            return Label(
                labels.narrowed(field, [self.view.get(row, at) for at in remarks]), self._label(row).words
            )
        return Label(_cost_among(comments), self.view.words(row, self.column))

    def _words_under_headers(
        self, row: int, columns: list[int], header: tuple[int, int] | None
    ) -> Iterator[tuple[Spot, Cell]]:
        field = self.named.get(row)
        for at in columns:
            cell = self.view.get(row, at)
            says_more = not (
                is_value(cell) or labels.symbol(cell) or (field and cell in (field.help, field.symbol))
            )
            if header and cell is not None and says_more:
                yield self.view.spot(header[0], at), cell

    def _rival(
        self, row: int, found: Parameter, columns: list[int], header: tuple[int, int] | None
    ) -> Spot | None:
        if not found.label.field or found.label.field.kind is Kind.FLOW:
            return None
        return next(
            (self.view.spot(row, at) for at in columns if self._is_rival(row, at, found.value, header)), None
        )

    def _is_rival(self, row: int, column: int, value: Spot, header: tuple[int, int] | None) -> bool:
        """A number under a header of its own is a column that is not read, and is doubted as that."""
        has_header = header is not None and self.view.get(header[0], column) is not None
        return self.view.get(row, column) != value.cell and (value.cell is None or not has_header)

    def _is_unit(self, row: int, column: int, title: object) -> bool:
        """Whether text beside a value is its unit, even an unknown one, rather than a comment."""
        text = self.view.words(row, column)
        if labels.symbol(text) and not UNIT_HEADER.fullmatch(str(title)):
            return False
        if fields.IGNORE in (labels.field_named(text), labels.field_named(title)) or not text.strip("=:"):
            return False
        if is_unit(text) or UNIT_HEADER.fullmatch(str(title).strip()):
            return True
        if len(text.split()) <= 4 and re.search(r"(?i)(?<!as )\bper \w+\W*$", text):
            return True
        return title is None and len(text.split()) <= 5 and self._stands_like_a_unit(row, column, text)

    def _stands_like_a_unit(self, row: int, column: int, text: str) -> bool:
        if wording(text).currency or re.match(r"(?i)(?:per|pro|je|par|por)\b|/", text):
            return True
        if len(text.split()) == 1 and is_value(self.view.get(row, column - 1)):
            return not labels.field_named(text)  # one word right after the number
        neighbours = (self.view.words(other, column) for other in range(row - _REACH, row + _REACH))
        return sum(bool(each) and is_unit(each) for each in neighbours) > 1

    def _column_without_header(self, row: int, numbers: list[int], usual: int | None) -> int:
        if usual is None:
            return self.column + 1
        cell = self.view.get(row, usual)
        is_remark = cell is None or is_unit(cell) or labels.symbol(cell)
        return numbers[0] if numbers and is_remark and not is_value(cell) else usual

    def _span(self, row: int, value: int, header: tuple[int, int] | None) -> range:
        """The columns that belong to one parameter: its label, its value, and its symbol and remarks."""
        view = self.view

        def belongs(column: int, step: int) -> bool:
            if view.is_claimed(row, column):
                return False
            if header and (title := view.get(header[0], column)) is not None:
                return labels.field_named(title) not in (fields.PARAMETER, fields.VALUE)
            text = view.words(row, column)
            if step < 0:
                return bool(labels.symbol(text))
            return (
                bool(text)
                and not is_value(view.get(row, column + 1))
                and not self._is_another_label(row, column)
            )

        first, last = sorted((self.column, value))
        while belongs(first - 1, -1):
            first -= 1
        while belongs(last + 1, 1):
            last += 1
        return range(first, last + 1)


def _cost_among(comments: list[Spot]) -> Field | None:
    symbols = (labels.symbol(spot.cell) for spot in comments)
    return next((meant for meant in symbols if meant in fields.COSTS), None)
