"""What each sheet's name, or the user's word on it, says that it holds."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import IntEnum
from typing import NamedTuple

from xlplan.inputs import fields
from xlplan.inputs.answers import Answer, Answers, answers_on, is_labels_sheet
from xlplan.inputs.cells import Workbook
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import HEADER, IGNORE
from xlplan.inputs.parse import labels
from xlplan.inputs.propose.marks import area_named
from xlplan.model import words

_STOCK = re.compile(rf"(?i)(?:^|[\W_])(?:{words.STOCK}|on.?hand|lager\w*|bestand)(?:$|[\W_])")
_OPEN_ORDERS = re.compile(r"(?i)(?:^|[\W_])(?:pos?|purchase.?orders?|open.?orders?|receipts?)(?:$|[\W_])")


class Sureness(IntEnum):
    USERS_WORD = -1
    OWN_NAME = 0  # these three are as `labels.sheet_named` gives them
    SYNONYM = 1
    SLIP = 2
    UNNAMED = 3


class Role(NamedTuple):
    field: Field | None  # an input sheet, the field that its quantities are, ITEM or IGNORE
    sureness: Sureness = Sureness.UNNAMED
    holds_demand: bool = False  # so that a header Quantity means that

    @property
    def quantity(self) -> Field | None:
        """What a header that says only "Quantity" means there."""
        if self.field in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
            return fields.FROM_QUANTITY
        if self.field and self.field.kind is not Kind.KEY:
            return self.field
        return fields.DEMAND if self.holds_demand else None


def sheet_roles(
    workbook: Workbook, answers: Answers, prefix: str, further: Collection[str]
) -> dict[str, Role]:
    """A looser namesake of another sheet has no role, and the sheet Labels is left out."""
    named = {name: labels.sheet_named(name) for name in workbook.sheet_names()}
    exact = {found[0] for found in named.values() if found and found[1] == 0} - {fields.COSTS_SHEET}
    roles = {}
    for name, found in named.items():
        answer = _answer_about(name, shown_name(name, prefix), answers)
        if answer and (role := _by_answer(answer)):
            roles[name] = role
        elif found and (found[1] == 0 or found[0] not in exact):
            roles[name] = Role(found[0], Sureness(found[1]), labels.field_named(name) is fields.DEMAND)
        elif not (is_labels_sheet(name) and any(answers_on(workbook, name))):
            roles[name] = Role(of_a_further_file(name) if name in further else _by_a_field(name))
    return roles


def shown_name(name: str, file: str) -> str:
    """The sheet of a file of costs has that file's name before it."""
    return name if file in ("", name) else f"[{file}]{name}"


def _answer_about(name: str, shown: str, answers: Answers) -> Answer | None:
    """Or about a range on it."""
    ranges = (answer for key, answer in answers.on_sheet(shown) if area_named(key) and not answer.is_plain)
    return answers.to(f"{shown}!", shown, name) or next(ranges, None)


def _by_answer(answer: Answer) -> Role | None:
    if answer.says(IGNORE) or answer.says(fields.ITEM.label):
        return Role(fields.IGNORE if answer.says(IGNORE) else fields.ITEM, Sureness.USERS_WORD)
    subject = answer.field
    is_quantity = subject and (
        subject.kind in (Kind.FLOW, Kind.SERIES) or subject in (*fields.STOCKS, fields.OPENING_STOCK)
    )
    field = (
        None if answer.says(HEADER) else labels.titled(answer.meaning) or (subject if is_quantity else None)
    )
    return Role(field, Sureness.USERS_WORD, subject is fields.DEMAND) if field else None


def _by_a_field(name: str) -> Field | None:
    subject = labels.field_named(name)
    return (
        subject
        if subject and subject.kind in (Kind.FLOW, Kind.SERIES) and subject is not fields.DEMAND
        else None
    )


def of_a_further_file(name: str) -> Field | None:
    """Its name may have a date and other words in it, as in returns_2027-01-04."""
    bare = " ".join(re.findall(r"[^\W\d_]+", name))
    flow = labels.flow_in_title(bare)
    if subject := _by_a_field(bare) or (flow if flow is not fields.DEMAND else None):
        return subject
    if _OPEN_ORDERS.search(name):
        return fields.RECEIPTS
    return fields.OPENING_STOCK if _STOCK.search(name) else None
