"""Give an entry to each column of a table that is not read as an input, be it numbers, words or dates."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, field
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.answers import Answer, loosely
from xlplan.inputs.cells import Cell
from xlplan.inputs.map import IGNORE, KEEP, ONLY, STATES
from xlplan.inputs.messages import HIGH, LOW, MEDIUM, Ask, Messages, about_label
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import as_name, is_value, quoted, says_nothing, yes_or_no
from xlplan.inputs.parse.units import wording
from xlplan.inputs.propose.harmless import CUSTOMER, DOCUMENT, Side, is_counter, why_harmless
from xlplan.inputs.propose.headers import InputColumn
from xlplan.inputs.propose.parameters import UNIT_HEADER
from xlplan.inputs.propose.states import (
    BLANK,
    FILLED,
    MOST_STATES,
    State,
    StateColumn,
    Treatment,
    has_a_reservation,
    marks_rows_as_over,
    states_of,
)
from xlplan.inputs.propose.totals import amounts_of
from xlplan.inputs.records import Group, Record, Source
from xlplan.inputs.sheet_cells import View
from xlplan.inputs.spots import extent

SAMPLE = 5
_TELLS_WHAT_COUNTS = re.compile(r"(?i)stat|flag|delet|cancel|reject|situa|comment|remark|note|invoice")
_NAMES_A_STATE = re.compile(
    r"(?i)stat|flag|type|plant|site|store|warehouse|location|version|scenario|delet|cancel|reject"
)


@dataclass
class Body:
    """The rows of a table, or the lines of a matrix, and the columns that are read."""

    view: View
    rows: list[int]  # with those that the user has marked ignore
    weights: dict[int, float]  # the quantity in each
    keys: dict[int, object] = field(default_factory=dict)  # the item and the period of each
    periods: dict[int, Cell] = field(default_factory=dict)
    flows: list[dict[int, Cell]] = field(default_factory=list)
    starts: dict[int, Cell] = field(default_factory=dict)
    holds_receipts: bool = False
    has_price: bool = False  # and no quantity, so that a unit is that of the price

    def cells(self, at: int) -> dict[int, Cell]:
        return self.view.column(at, self.rows)

    def is_divided_by(self, cells: dict[int, Cell]) -> bool:
        """Whether rows that are added up differ in this column, and in little else."""
        divided = {(key, cells.get(row)) for row, key in self.keys.items()}
        return len(divided) > max(len(set(self.keys.values())), 0.9 * len(self.keys))

    def weigh_by(self, cells: dict[int, Cell]) -> None:
        amounts = dict(zip(cells, amounts_of(list(cells.values())), strict=True))
        self.weights = {row: abs(amounts.get(row, 0.0)) for row in self.rows}


class SideColumns:
    def __init__(self, body: Body, group: Group, messages: Messages) -> None:
        self._body, self._group, self._messages = body, group, messages
        self.treatments: dict[int, list[tuple[int, Treatment]]] = {}  # by row, with the column that says it

    def counts(self, row: int) -> bool:
        return all(treatment.counts for _, treatment in self.treatments.get(row, ()))

    def add(self, column: InputColumn) -> None:
        body = self._body
        cells = body.cells(column.at)
        distinct = set(cells.values())
        if not cells:
            return
        why = why_harmless(Side(column, cells, body.periods, body.flows, body.starts))
        self._group.has_order_columns |= why in (DOCUMENT, CUSTOMER) and not is_counter(list(cells.values()))
        if self._is_a_mark(column, cells, why):
            self._add_states(column, dict.fromkeys(cells, FILLED))
        elif column.field is fields.IGNORE or why:
            self._know(column, cells, IGNORE, why or "Marked ignore")
            self._add_some_states(column, cells, distinct, reads_words=True)
        elif self._holds_states(column, distinct):
            self._add_states(column, cells)
        elif _holds_amounts(column, distinct) and not _holds_codes(column):
            self._add_amounts(column, cells)
        else:
            self._doubt_unread(column, cells)
            self._add_some_states(column, cells, distinct, reads_words=True)

    def filter_by(self, column: InputColumn) -> None:
        """The user may also keep only the rows of one item, or of one period."""
        if any(answer.says(ONLY) for answer in self._messages.answers.all):
            cells = self._body.cells(column.at)
            self._add_some_states(column, cells, set(cells.values()), reads_words=False)

    def _know(self, column: InputColumn, cells: dict[int, Cell], taken_as: str, note: str = "") -> None:
        ends = [self._body.view.spot(row, column.at) for row in (min(cells), max(cells))]
        ask = about_label(column.head, taken_as)._replace(words=column.text, note=note)
        self._messages.know(ask, extent(ends), sample=islice(cells.values(), SAMPLE))

    def _is_a_mark(self, column: InputColumn, cells: dict[int, Cell], why: str) -> bool:
        """Whether it matters only that a cell is filled, as under Cancelled on."""
        if self._messages.answers.to(*State(FILLED, column.head).keys(column.head)[:2]):
            return True
        distinct = set(cells.values())
        is_one_to_a_row = (
            why or any(isinstance(cell, datetime.date) for cell in distinct) or len(distinct) > MOST_STATES
        )
        is_free = column.field is not fields.IGNORE and (bool(why) or not _holds_amounts(column, distinct))
        return (
            bool(is_one_to_a_row)
            and is_free
            and len(cells) < len(self._body.rows)
            and marks_rows_as_over(column.text)
        )

    def _holds_states(self, column: InputColumn, distinct: set[Cell]) -> bool:
        answer = self._messages.answers.to(*about_label(column.head, "").keys)
        if (answer and answer.says(STATES)) or self._has_answered_states(column, distinct):
            return True
        if len(distinct) > MOST_STATES or any(isinstance(cell, datetime.date) for cell in distinct):
            return False
        if _holds_amounts(column, distinct):
            is_named = _NAMES_A_STATE.search(column.text) and not labels.resembled_field(column.text)
            is_padded = all(re.fullmatch(r"0\d+", as_name(cell)) for cell in distinct)
            return bool(is_named or is_padded or UNIT_HEADER.fullmatch(column.text))
        return not labels.misspelt_field(column.text)

    def _has_answered_states(self, column: InputColumn, distinct: set[Cell]) -> bool:
        start = f"{loosely(column.text)}: "
        keys = (loosely(answer.key).rpartition("!")[2] for answer in self._messages.answers.all)
        return len(distinct) <= MOST_STATES and any(key.startswith(start) for key in keys)

    def _states(self, column: InputColumn, cells: dict[int, Cell]) -> list[State]:
        states = states_of(cells, self._body.weights, lambda row: self._body.view.spot(row, column.at))
        for state in states:
            state.needs_its_header = self._body.view.turned or state.name == BLANK
        return states

    def _add_states(self, column: InputColumn, cells: dict[int, Cell]) -> None:
        states = to_doubt = self._states(column, cells)
        if UNIT_HEADER.fullmatch(column.text):
            self._group.units += [state.first for state in states]
            to_doubt = _odd_units(states)
        self._know(column, cells, STATES)
        if len(states) > 1 and to_doubt:
            self._group.dividers.append(column.head)
        self._follow(column, states, to_doubt)

    def _add_some_states(
        self, column: InputColumn, cells: dict[int, Cell], distinct: set[Cell], reads_words: bool
    ) -> None:
        """Of a column that is otherwise passed over: the states that the user names, or such as Cancelled."""
        named = {
            loosely(each.key).rpartition("!")[2].rpartition(": ")[2] for each in self._messages.answers.all
        }
        is_named = bool(named) and any(loosely(cell) in named for cell in (*distinct, BLANK))
        void = {as_name(cell) for cell in distinct if reads_words and has_a_reservation(cell)}
        if is_named or void:
            states = self._states(column, cells)
            self._follow(column, states, [state for state in states if state.name in void], shows_all=False)

    def _follow(
        self, column: InputColumn, states: list[State], to_doubt: list[State], shows_all: bool = True
    ) -> None:
        messages, doubted = self._messages, {state.name for state in to_doubt}
        is_price_basis = self._body.has_price and bool(UNIT_HEADER.fullmatch(column.text))
        proposal = StateColumn(column.head, states, self._body.holds_receipts, is_price_basis)
        asks = list(proposal.asks(messages.answers, self._choices(column)))
        only = next(
            (messages.answers.to(*ask.keys) for _, ask, _ in asks if ask.taken_as.casefold() == ONLY), None
        )
        for state, ask, treatment in asks:
            ask = ask._replace(note=f"{_percent(state.share)} of {self._measure}")
            is_said = messages.is_confirmed(ask) or self._follows_from(only, ask, shows_all)
            if is_said or state.name in doubted:
                self._treat(state, column, treatment)
            if state.name in doubted and not is_said:
                self._doubt_state(column, state, ask, is_alone=len(states) == 1)
            if shows_all or messages.is_confirmed(ask):
                messages.know(ask, str(state.first))

    def _follows_from(self, only: Answer | None, ask: Ask, is_of_few_states: bool) -> bool:
        """An only from an earlier solve does not speak for a state that is new."""
        if not only:
            return False
        answers = self._messages.answers
        is_known = ask.keys[0] in answers.settled or answers.to(*ask.keys) is not None
        return only.is_deliberate or is_known or not is_of_few_states

    def _choices(self, column: InputColumn) -> tuple[str, ...]:
        if UNIT_HEADER.fullmatch(column.text):
            return KEEP, IGNORE
        return (
            KEEP,
            IGNORE,
            ONLY,
            *([fields.RETURNS.label] if self._group.shape is fields.PERIODS_SHEET else []),
        )

    def _treat(self, state: State, column: InputColumn, treatment: Treatment) -> None:
        self._group.has_rows_left_out |= not treatment.counts
        for row in state.rows if treatment != Treatment() else ():
            self.treatments.setdefault(row, []).append((column.at, treatment))

    @property
    def _measure(self) -> str:
        return "the quantity" if self._group.shape is fields.PERIODS_SHEET else "the rows"

    def _doubt_state(self, column: InputColumn, state: State, ask: Ask, is_alone: bool) -> None:
        name, rest = quoted(column.text) if column.text else "no header", ""
        if UNIT_HEADER.fullmatch(column.text):
            ask = ask._replace(stake=HIGH + 1 - state.share)
            rest = f'To convert a unit, give its factor, as in "{ask.keys[:2][-1]}=x N" or "=/ N".'
        elif is_alone and ask.stake == LOW:
            self._doubt_as_unread(
                column, f"{name} ({quoted(state.name)} in {state.first.address} and on)", ask
            )
            return
        elif self._are_added_up(column):
            rest = "If they are different items, read the column as Item."
        fate = {KEEP: "counted", IGNORE: "left out"}.get(ask.taken_as, f"read as {ask.taken_as}")
        said = {BLANK: "nothing", FILLED: "something"}.get(state.name) or quoted(state.name)
        lead = f"Under {name} on {column.head.sheet}, the rows say"
        self._messages.doubt_each(
            state.first, lead, f"{said} ({state.first.address}: {ask.note}, {fate})", rest, ask
        )

    def _are_added_up(self, column: InputColumn) -> bool:
        return self._group.shape is fields.PERIODS_SHEET and not _TELLS_WHAT_COUNTS.search(column.text)

    def _add_amounts(self, column: InputColumn, cells: dict[int, Cell]) -> None:
        """They may be an input under a name that we lack, which `Naming` looks into."""
        spots = [self._body.view.spot(row, column.at) for row in (min(cells), max(cells))]
        source = Source(None, column.head, column.text, [Record(None, None, spot) for spot in spots])
        source.unread_cells = list(cells.values())
        self._group.sources.append(source)

    def _doubt_unread(self, column: InputColumn, cells: dict[int, Cell]) -> None:
        self._know(column, cells, IGNORE, "Not a label that xlplan knows")
        first = self._body.view.spot(min(cells), column.at)
        holds_dates = isinstance(first.cell, datetime.date) or column.field is fields.PERIOD
        if not holds_dates:
            self._group.dividers.append(column.head)
        is_like_an_item = not holds_dates and len(set(cells.values())) < len(cells) / 2
        if is_like_an_item and self._group.shape is fields.PERIODS_SHEET and self._body.is_divided_by(cells):
            message = (
                f"Rows were added up whatever they say under {quoted(column.text)}, such as "
                f"{quoted(first.cell)}. "
                "If each is planned apart, read it as Item."
            )
            self._messages.doubt(
                column.head, message, about_label(column.head, IGNORE, fields.ITEM.label, stake=MEDIUM + 1)
            )
            return
        others = (fields.PERIOD.label,) if holds_dates else (fields.ITEM.label, STATES)
        if holds_dates and self._group.shape is not fields.PERIODS_SHEET:
            others = (STATES,)
        ask = about_label(column.head, IGNORE, *others, stake=MEDIUM if holds_dates else LOW)
        cells_named = extent([first, first._replace(row=self._body.view.spot(max(cells), column.at).row)])
        name = quoted(column.text) if column.text else "one with no header"
        self._doubt_as_unread(
            column, f"{name} ({cells_named.rpartition('!')[2]}, such as {quoted(first.cell)})", ask
        )

    def _doubt_as_unread(self, column: InputColumn, subject: str, ask: Ask) -> None:
        lead = f"These columns on {column.head.sheet} play no part in the plan:"
        self._messages.doubt_each(column.head, lead, subject, "", ask)


def _holds_amounts(column: InputColumn, distinct: set[Cell]) -> bool:
    said = {cell for cell in distinct if not says_nothing(cell)}
    resembled = labels.resembled_field(column.text)
    if resembled in fields.YES_OR_NO and any(yes_or_no(cell) is not None for cell in said):
        return True
    numbers = sum(is_value(cell) and not isinstance(cell, bool) for cell in said)
    return numbers > len(said) / 2 or bool(numbers and resembled)


def _holds_codes(column: InputColumn) -> bool:
    return labels.is_identifier(column.text) and not labels.resembled_field(column.text)


def _odd_units(states: list[State]) -> list[State]:
    """All but counts such as pcs, currencies, and one unit such as kg in which everything is."""
    said = [(state, wording(state.name)) for state in states if state.name not in (BLANK, "1")]
    is_mixed = len({each.bulk for _, each in said}) > 1
    return [
        state
        for state, each in said
        if any(
            (each.unknown, each.scale, each.pack, each.percent, each.time, each.clock, is_mixed and each.bulk)
        )
    ]


def _percent(share: float) -> str:
    return f"{share:.0%}" if share == 0 or 0.01 <= share <= 0.99 or share > 0.9999 else f"{share:.2%}"
