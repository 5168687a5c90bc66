"""The types that a rule can have. Each converts what the user gave, and reads it back from a problem."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from enum import Enum, Flag, auto
from typing import Any, Protocol, TypeVar

from xlplan.model.checks import Checker, Steps, is_gap, is_sequence

Series = tuple[float, ...]  # a value for each period
_Value = TypeVar("_Value")

DECLARED: dict[str, Rule] = {}  # every rule by its key, in the order of declaration


class Values(Protocol):
    """A problem as a rule sees it. It also has an attribute for each rule's key."""

    @property
    def demand(self) -> Iterable[float]: ...

    @property
    def suppliers(self) -> Mapping[str, Mapping[str, Any]] | None: ...


class Role(Enum):
    """The part that a rule has in a workbook."""

    FLOW = auto()  # always a column; a blank is 0
    COST = auto()  # a cost of model (P)
    TABLE = auto()  # a sheet of its own
    LINK = auto()  # joins items, so an item that is planned alone is free of it
    OPTION = auto()  # a planner's rule for one item


class Need(Enum):
    NEVER = auto()
    WITH_USED_ITEMS = auto()
    ALWAYS = auto()


class Method(Flag):
    """The methods that can plan with a rule. Any other refuses a problem that uses it."""

    NONE = 0
    PAPER = auto()  # the paper's recursions
    SEARCH = auto()  # the general search for one item
    MILP = auto()  # the method for linked items
    GENERAL = SEARCH | MILP
    ALL = PAPER | SEARCH | MILP


class Measure(Enum):
    """What a rule's numbers count. The reader converts units by it."""

    QUANTITY = auto()  # items
    QUANTITY_A_PERIOD = auto()  # items in each period, as demand or a capacity
    MONEY = auto()
    MONEY_A_PERIOD = auto()  # for one item and one period, as a holding cost
    PERIODS = auto()
    SHARE = auto()  # 0.85 is 85%
    TIME = auto()  # on the shared capacity, in any one unit
    OTHER = auto()


@dataclass(frozen=True, eq=False, repr=False)
class Rule:
    """One argument of `Problem`, and all that the reader and the template need to know of it."""

    key: str  # the argument's name
    label: str  # as a planner knows it
    measure: Measure
    _: KW_ONLY
    help: str
    # Other labels, between commas. In each, a space parts the words, and "a|b|" means a, b or nothing.
    synonyms: str = ""
    symbol: str = ""  # the paper's
    phrase: str = ""  # its name inside a sentence, where the label in small letters will not do
    per_supplier: bool = False  # a supplier may have a value of its own
    role: Role = Role.OPTION
    need: Need = Need.NEVER
    methods: Method = Method.NONE
    # It only adds goods or costs. `Plan` counts those, so the audit needs no check of its own for it.
    forbids_nothing: bool = False
    allows_leftover: bool = False  # with it, an exact fit to the need would be luck

    def __post_init__(self) -> None:
        DECLARED[self.key] = self

    def __repr__(self) -> str:
        return self.key.upper()

    def __reduce__(self) -> tuple[Any, ...]:
        # Rules are compared by identity, so another process must find its own.
        return _declared, (self.key,)

    def entered(self, problem: Values, supplier: str | None = None) -> Any:
        """The value as the problem holds it: the supplier's own if it has one, otherwise the item's."""
        if supplier is not None and problem.suppliers and self.key in problem.suppliers[supplier]:
            return problem.suppliers[supplier][self.key]
        return getattr(problem, self.key)

    def convert(self, value: Any, checker: Checker) -> Any:
        """What the user gave, in the form that a problem holds. Faults go to `checker`."""
        raise NotImplementedError

    def is_in_force(self, problem: Values, supplier: str | None = None) -> bool:
        """Whether it has a value, and one that differs from having none."""
        return bool(self.entered(problem, supplier))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ByPeriod(Rule):
    """One number, or one for each period."""

    neutral: float = 0.0  # what it is worth where it is not given
    gaps: bool = False  # single periods may be without it

    def by_period(self, problem: Values, supplier: str | None = None) -> Series:
        """Its value in each period. A gap in a supplier's values takes the item's."""
        value = self.entered(problem, supplier)
        if value is None:
            value = self.neutral
        if not isinstance(value, tuple):
            return _in_every_period(value, problem)
        if None not in value:
            return value
        if supplier is None:
            return tuple(self.neutral if entry is None else entry for entry in value)
        with_fallbacks = zip(value, self.by_period(problem), strict=True)
        return tuple(fallback if entry is None else entry for entry, fallback in with_fallbacks)

    def convert(self, value: Any, checker: Checker) -> Any:
        if value is None:
            return None
        return checker.series(self.key, value, gaps=self.gaps or checker.supplier is not None)

    def is_in_force(self, problem: Values, supplier: str | None = None) -> bool:
        if self.entered(problem, supplier) is None:
            return False
        values = self.by_period(problem, supplier)
        return values.count(self.neutral) < len(values)


class FirmLots(Rule):
    """A lot for each period that has one. 0 is a lot like any other, and None leaves the period free."""

    def by_period(self, problem: Values, supplier: str | None = None) -> tuple[float | None, ...]:
        """One supplier's lots, or else those of all together. The item's own are the first supplier's."""
        if not (self.per_supplier and problem.suppliers):
            return _each(self.entered(problem), problem)
        if supplier is None:
            periods = zip(*(self.by_period(problem, name) for name in problem.suppliers), strict=True)
            return tuple(map(_sum_of_given, periods))
        own = _each(problem.suppliers[supplier].get(self.key), problem)
        if supplier != next(iter(problem.suppliers)):
            return own
        with_fallbacks = zip(own, _each(self.entered(problem), problem), strict=True)
        return tuple(fallback if lot is None else lot for lot, fallback in with_fallbacks)

    def convert(self, value: Any, checker: Checker) -> Any:
        if value is None:
            return None
        return checker.series(self.key, value, gaps=True)

    def is_in_force(self, problem: Values, supplier: str | None = None) -> bool:
        lots = self.by_period(problem, supplier)
        return lots.count(None) < len(lots)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Single(Rule):
    """One number for all periods."""

    neutral: float = 0.0
    default: float | None = None  # what the problem holds when it is not given

    def of(self, problem: Values, supplier: str | None = None) -> float:
        value: float | None = self.entered(problem, supplier)
        return self.neutral if value is None else value

    def convert(self, value: Any, checker: Checker) -> Any:
        if value is None:
            return self.default
        return checker.amount(self.key, value)

    def is_in_force(self, problem: Values, supplier: str | None = None) -> bool:
        return self.of(problem, supplier) != self.neutral


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Share(Single):
    """More than 0, and at most 1."""

    neutral: float = 1.0
    rest_synonyms: str = ""  # labels for 1 less the share, written as `synonyms` are

    def convert(self, value: Any, checker: Checker) -> Any:
        share = super().convert(value, checker)
        if share is not None and (share == 0 or share > 1):
            complaint = f"is {share * 100:.12g}%; it must be more than 0 and at most 100%, as in 85% or 0.85."
            checker.complain(self.key, complaint)
            return math.nan
        return share


class Target(Single):
    """A share to aim at: more than 0, and less than 1."""

    def convert(self, value: Any, checker: Checker) -> Any:
        share = super().convert(value, checker)
        if share is None or 0 < share < 1 or math.isnan(share):
            return share
        if share == 1:
            complaint = "is 100%, which no stock can promise if the forecast may be wrong; try 99% or 99.9%."
        else:
            complaint = f"is {share * 100:.12g}%; it must be more than 0 and below 100%, as in 95% or 0.95."
        checker.complain(self.key, complaint)
        return math.nan


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ForecastError(ByPeriod):
    """A standard deviation, as a share of the forecast."""

    most: float = 10.0  # only the slowest movers come near it, so more is a percentage without its sign

    def convert(self, value: Any, checker: Checker) -> Any:
        errors = super().convert(value, checker)
        for period, error in enumerate(errors) if isinstance(errors, tuple) else [(None, errors)]:
            if error is not None and error > self.most:
                complaint = f"is {error * 100:,.12g}%; give it as a share of the forecast, as in 30% or 0.3."
                checker.complain(self.key, complaint, period)
                return math.nan
        return errors


class WholePeriods(Rule):
    def of(self, problem: Values, supplier: str | None = None) -> int:
        periods: int = self.entered(problem, supplier)
        return periods

    def convert(self, value: Any, checker: Checker) -> Any:
        if value is None:
            return 0
        periods = checker.amount(self.key, value)
        if periods % 1 > 0:
            checker.complain(self.key, f"is {periods:g}; it must be a whole number of periods.")
        if math.isnan(periods):
            return 0
        return int(periods)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class YesNo(Rule):
    default: bool | None = False  # None where a blank is not the same as no

    def of(self, problem: Values) -> bool | None:
        answer: bool | None = self.entered(problem)
        return answer

    def convert(self, value: Any, checker: Checker) -> Any:
        if value is None or (isinstance(value, str) and not value):
            return self.default
        if isinstance(value, float) and value in (0, 1):
            return bool(value)
        return checker.yes_or_no(self.key, value)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Choice(Rule):
    """One of a few words. The first is as good as a blank."""

    choices: tuple[str, ...]
    only_with: Rule  # without this rule, the choice makes no difference

    def convert(self, value: Any, checker: Checker) -> Any:
        if is_gap(value) or value == "":
            return None
        words = " ".join(str(value).lower().split())
        if words not in self.choices:
            checker.complain(self.key, f"is {value!r}; it must be {' or '.join(self.choices)}.")
        return words

    def is_in_force(self, problem: Values, supplier: str | None = None) -> bool:
        return self.entered(problem) in self.choices[1:] and self.only_with.is_in_force(problem)


class StepsByPeriod(tuple[Steps, ...]):
    """A table of its own for each period."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CostSteps(Rule):
    """Rows of (from quantity, unit cost). The costs fall, starting from that of `base`."""

    base: ByPeriod
    may_vary: bool = False  # each period may have a table of its own

    def of(self, problem: Values, supplier: str | None = None) -> Steps:
        """The rows of all periods."""
        steps = self.entered(problem, supplier)
        if isinstance(steps, StepsByPeriod):
            return tuple(sorted({row for table in steps for row in table}))
        return steps or ()

    def by_period(self, problem: Values, supplier: str | None = None) -> tuple[Steps, ...]:
        steps = self.entered(problem, supplier)
        return steps if isinstance(steps, StepsByPeriod) else _in_every_period(steps or (), problem)

    def convert(self, value: Any, checker: Checker, first_cost: float = math.inf) -> Any:
        if value is None:
            return None
        if self.may_vary and isinstance(value, list | tuple) and _has_tables(value, checker.horizon):
            return StepsByPeriod(checker.steps(self.key, table, math.inf) for table in value)
        return checker.steps(self.key, value, first_cost)


class FrozenMapping(Mapping[str, _Value]):
    """A dict that cannot be changed, so that a problem which holds one can be hashed. Its order counts."""

    def __init__(self, entries: Mapping[str, _Value]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, key: str) -> _Value:
        return self._entries[key]

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FrozenMapping):
            return list(self._entries.items()) == list(other._entries.items())
        return self._entries == other

    def __hash__(self) -> int:
        return hash(tuple(self._entries.items()))

    def __repr__(self) -> str:
        return repr(self._entries)


def _in_every_period(value: _Value, problem: Values) -> tuple[_Value, ...]:
    demand: Any = problem.demand
    return (value,) * len(demand)


def _each(value: Any, problem: Values) -> tuple[float | None, ...]:
    return value if isinstance(value, tuple) else _in_every_period(value, problem)


def _sum_of_given(lots: Iterable[float | None]) -> float | None:
    given = [lot for lot in lots if lot is not None]
    return math.fsum(given) if given else None


def _has_tables(rows: Sequence[Any], periods: int) -> bool:
    """Whether it holds a table of pairs for each period, and not the pairs themselves."""
    return len(rows) == periods and all(is_sequence(row) and all(map(is_sequence, row)) for row in rows)


def _declared(key: str) -> Rule:
    return DECLARED[key]
