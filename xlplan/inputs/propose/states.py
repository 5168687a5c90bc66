"""Columns of a few states, such as Status or Unit: which rows count, as what, and in which unit."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.answers import Answer, Answers, loosely
from xlplan.inputs.cells import Cell
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE, KEEP, ONLY
from xlplan.inputs.messages import HIGH, LOW, MEDIUM, Ask, label_keys
from xlplan.inputs.parse.numbers import as_name, yes_or_no
from xlplan.inputs.spots import Spot

BLANK, FILLED = "(blank)", "(filled)"
MOST_STATES = 12

# These words only improve a guess, and put it first. A state that has none of them is doubted all the same.
_VOID = (
    r"cancel\w*|delet\w+|void\w*|reject\w*|obsolete|draft|quot(?:e|ed|ation)|storn\w+|gelöscht|abgesagt|"
    r"an+ul+\w+|(?:ge)?annul\w+|취소|삭제"
)
_DONE = (
    r"pending billing|closed|completed?|delivered|shipped|invoiced|billed|received|fulfilled|done|"
    r"erledigt|geliefert|"
    r"fa[ct]tura[dt][oa]|완료"
)
_OPEN = r"open|pending\w*|ordered|released|confirmed|offen|pendiente|apert[oa]|ouvert|backorder\w*|진행"
_ODD = r"hold|blocked|returns?|returned|credit\w*|refund\w*|inactive|discontinued"
_IS_VOID, _IS_DONE, _IS_OPEN, _IS_ODD = (
    re.compile(rf"(?i)(?:(?!not? |part)\w+ )?(?:{words})(?: \w+){{0,2}}")
    for words in (_VOID, _DONE, _OPEN, _ODD)
)
_VOIDING_HEADER = re.compile(rf"(?i){_VOID}|lösch|absage")
_HAS_VOID = re.compile(
    r"(?i)\b(?:cancel+(?:ed|ation)?|deleted|void(?:ed)?|rejected|storniert|an+ul+(?:ad[oa]|ato|ée?)|"
    r"do not (?:ship|deliver))\b|취소"
)
_RESERVATION = re.compile(
    r"(?i)\b(?:blocked|quarantined?|damaged|defective|expired|(?:on|qa|qc) hold|consign\w+|reserved|gesperrt|"
    r"discontinued|obsolete|do not (?:use|order|buy)|delayed|postponed|rescheduled|will not come|rfq|"
    r"prices? (?:is |are )?(?:per|for) (?:\d+|box|carton|case|pack|pallet))\b"
)
_CLOSING_HEADER = re.compile(
    r"(?i)invoice|billed|rechnung|factur|delivered|shipped|delivery note|closed|completed|received"
)
_PRICE_BASIS = re.compile(r"(?i)(?:per|pro|je|/)? ?(10*)(?: ?(?:pcs?|pieces|units|ea|st))?")
_TELLS_KIND = re.compile(
    r"(?i)stat|type|kind|direction|movement|scenario|version|model|source|flag|구분|유형"
)


class Treatment(NamedTuple):
    """What becomes of the rows in one state."""

    counts: bool = True
    field: Field | None = None  # the flow that they hold, or the column that the factor is for
    factor: float = 1.0


@dataclass
class State:
    name: str
    first: Spot
    rows: list[int] = field(default_factory=list)
    share: float = 0.0
    needs_its_header: bool = False  # over a table that runs across, the word may stand in a title

    def keys(self, head: Spot) -> tuple[str, ...]:
        own = tuple(f"{key}: {self.name}" for key in label_keys(head))
        return own if self.needs_its_header else (*own, f"{head.sheet}!{self.name}", self.name)

    @property
    def sounds_risky(self) -> bool:
        return any(words.fullmatch(self.name) for words in (_IS_VOID, _IS_DONE, _IS_ODD))


def states_of(
    cells: Mapping[int, Cell], weights: Mapping[int, float], spot: Callable[[int], Spot]
) -> list[State]:
    """`weights` has every row of the table, with its quantity."""
    rows_by_cell: dict[Cell, list[int]] = defaultdict(list)
    for row in weights:
        rows_by_cell[cells.get(row)].append(row)
    states: dict[str, State] = {}
    total = sum(weights.values()) or 1.0
    for cell, rows in rows_by_cell.items():
        name = as_name(cell) or BLANK
        state = states.setdefault(loosely(name), State(name, spot(rows[0])))
        state.rows += rows
        state.share += sum(weights[row] for row in rows) / total
    return list(states.values())


def sounds_void(text: Cell) -> bool:
    """Also as part of a remark."""
    return isinstance(text, str) and bool(_HAS_VOID.search(text))


def has_a_reservation(text: Cell) -> bool:
    """Whether a remark, a title or a name says that something is not as it seems."""
    return isinstance(text, str) and bool(_HAS_VOID.search(text) or _RESERVATION.search(text))


def marks_rows_as_over(header: str) -> bool:
    """As Cancelled on and Invoice no do, where only some rows have one."""
    return bool(_VOIDING_HEADER.search(header) or _CLOSING_HEADER.search(header))


@dataclass
class StateColumn:
    head: Spot
    states: list[State]
    holds_receipts: bool = False
    is_beside_a_price: bool = False

    def asks(self, answers: Answers, choices: tuple[str, ...]) -> Iterator[tuple[State, Ask, Treatment]]:
        """For each state, the question with the user's answer or else our guess, and what follows."""
        given = [(state, answers.to(*state.keys(self.head))) for state in self.states]
        has_only = any(answer and answer.says(ONLY) for _, answer in given)
        for state, answer in given:
            taken_as, treatment = self._fate(state, answer, has_only)
            others = tuple(each for each in choices if each != taken_as)
            words = f"{as_name(self.head.cell)}: {state.name}".lstrip(": ")
            yield (
                state,
                Ask(state.keys(self.head), "state", words, taken_as, others, self._stake(state)),
                treatment,
            )

    def _fate(self, state: State, answer: Answer | None, has_only: bool) -> tuple[str, Treatment]:
        """Beside an only, an earlier keep no longer holds."""
        treatment = _treatment(answer) if answer else None
        if answer and treatment and not (has_only and answer.says(KEEP)):
            return answer.meaning, treatment
        if has_only or self._seems_not_to_count(state):
            return IGNORE, Treatment(counts=False)
        basis = _PRICE_BASIS.fullmatch(state.name) if self.is_beside_a_price else None
        if basis and int(basis[1]) > 1:
            return f"{fields.PRICE.label} / {basis[1]}", Treatment(True, fields.PRICE, 1 / int(basis[1]))
        return KEEP, Treatment()

    def _seems_not_to_count(self, state: State) -> bool:
        if len(self.states) == 1:
            return False
        return any(test(state) for test in (self._is_void, self._is_flagged, self._is_done))

    def _is_void(self, state: State) -> bool:
        return bool(_IS_VOID.fullmatch(state.name) or _HAS_VOID.match(state.name.lstrip("*!#- ")))

    def _is_flagged(self, state: State) -> bool:
        """An X under Deleted, or any reason under Reason for rejection."""
        is_set = state.name != BLANK and yes_or_no(state.name) is not False
        has_unset = any(each.name == BLANK or yes_or_no(each.name) is False for each in self.states)
        return is_set and has_unset and self._marks_rows_as_over(state)

    def _marks_rows_as_over(self, state: State) -> bool:
        """Where most lines have an invoice, it is a history of sales."""
        header = as_name(self.head.cell)
        return bool(_VOIDING_HEADER.search(header)) or (marks_rows_as_over(header) and state.share < 0.5)

    def _is_done(self, state: State) -> bool:
        """Among open orders these are over. In a history of sales they are the demand."""
        still_open = [s for s in self.states if _IS_OPEN.fullmatch(s.name) and not _IS_DONE.fullmatch(s.name)]
        open_rows, all_rows = (sum(len(each.rows) for each in states) for states in (still_open, self.states))
        return (self.holds_receipts or open_rows > all_rows / 3) and bool(_IS_DONE.fullmatch(state.name))

    def _stake(self, state: State) -> float:
        if (
            state.sounds_risky
            or state.name == FILLED
            or has_a_reservation(state.name)
            or self._is_flagged(state)
        ):
            return HIGH + state.share
        if len(self.states) == 1:
            return LOW
        rank = MEDIUM if _TELLS_KIND.search(as_name(self.head.cell)) else LOW
        is_rare = len(state.rows) < max(len(each.rows) for each in self.states)
        return rank + min(state.share, 1 - state.share) + is_rare / 2


def _treatment(answer: Answer) -> Treatment | None:
    """None if the answer makes no sense for a state."""
    if answer.says(IGNORE):
        return Treatment(counts=False)
    if answer.says(KEEP) or answer.says(ONLY):
        return Treatment()
    named = answer.field
    if answer.is_plain or (named and named.kind is Kind.KEY):
        return None
    is_flow = named is not None and (named.kind is Kind.FLOW or named in fields.FIRM_LOTS)
    return Treatment(True, named, answer.factor) if is_flow or answer.name != answer.meaning else None
