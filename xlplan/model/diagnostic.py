"""The one type for all that xlplan has to say about an input or a plan."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    ERROR = "error"  # what it concerns cannot be planned
    DOUBT = "doubt"  # something was assumed, so the banner is not green
    WARNING = "warning"  # worth knowing, but casts no doubt on the plan


class Cells(NamedTuple):
    """A place in a workbook."""

    sheet: str | None = None
    cell: str | None = None  # such as B3 or B3:B9

    def __str__(self) -> str:
        return "!".join(part for part in self if part)


class Argument(NamedTuple):
    """A place among the arguments of a `Problem`."""

    name: str
    row: int | None = None  # the period, or the row of a table of tiers, from 0
    part: int | None = None  # in such a row: 0 is the quantity, 1 the cost
    supplier: str | None = None  # set when the argument is one of this supplier's terms

    def __str__(self) -> str:
        name = self.name if self.supplier is None else f"suppliers[{self.supplier!r}][{self.name!r}]"
        return name + "".join(f"[{at}]" for at in (self.row, self.part) if at is not None)


Place = Cells | Argument


@dataclass(frozen=True)
class Diagnostic:
    """Logic goes by `code`, such as "missing_cost", and never by the words of `message`."""

    code: str
    severity: Severity
    message: str  # what was found, and what would be right
    place: Place | None = None

    @classmethod
    def error(cls, code: str, message: str, place: Place | None = None) -> Diagnostic:
        return cls(code, Severity.ERROR, message, place)

    @classmethod
    def doubt(cls, code: str, message: str, place: Place | None = None) -> Diagnostic:
        return cls(code, Severity.DOUBT, message, place)

    @classmethod
    def warning(cls, code: str, message: str, place: Place | None = None) -> Diagnostic:
        return cls(code, Severity.WARNING, message, place)

    @property
    def sheet(self) -> str | None:
        return self.place.sheet if isinstance(self.place, Cells) else None

    @property
    def cell(self) -> str | None:
        return self.place.cell if isinstance(self.place, Cells) else None

    @property
    def where(self) -> str:
        """The place as text. Empty if there is none."""
        return "" if self.place is None else str(self.place)

    def __str__(self) -> str:
        if isinstance(self.place, Argument):  # the message goes on from its name: "price is -1; ..."
            return f"{self.place} {self.message}"
        return f"{self.where}: {self.message}" if self.where else self.message


def texts(diagnostics: Iterable[Diagnostic], severity: Severity) -> tuple[str, ...]:
    """Those of one severity, as a user reads them."""
    return tuple(str(each) for each in diagnostics if each.severity is severity)
