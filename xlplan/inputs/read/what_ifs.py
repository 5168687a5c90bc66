"""The lines of the What if sheet, as questions that can be put to every item's problem."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from xlplan.inputs import fields
from xlplan.inputs.cells import Percent
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_WHAT_IF_VALUES, MAX_WHAT_IFS
from xlplan.inputs.messages import (
    LOW,
    Messages,
    check,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import Unreadable, as_name, as_text, quoted, words_in, yes_or_no
from xlplan.inputs.parse.units import wording
from xlplan.inputs.read.conversion import Converter
from xlplan.inputs.records import Question, Source
from xlplan.inputs.spots import Spot
from xlplan.model.checks import Checker, denoise
from xlplan.model.rule_types import Measure
from xlplan.model.what_if import WhatIf

_IN_PERCENT = re.compile(
    r"(?i)\(?\s*(?:\b(?:in|as)\s+)?(?:%|\bper ?cent(?:age)?\b)(?: of \w+(?: you)? ?\w*)?\)?"
)
_LARGEST_FRACTION = 3  # no one asks about 3% of the demand, and no other share


class WhatIfBuilder:
    def __init__(self, converter: Converter, converted: set[Field | None], messages: Messages) -> None:
        """`converted` are the fields that were entered in another unit than the plan's."""
        self._converter, self._converted, self._messages = converter, converted, messages

    def build(self, questions: list[Question]) -> tuple[WhatIf, ...]:
        """Lines about one parameter are one question."""
        asked: dict[WhatIf, dict[float, None]] = {}
        for head, spots in questions:
            if what_if := self._what_if(head, spots):
                tried = asked.setdefault(replace(what_if, values=()), {})
                tried |= dict.fromkeys(what_if.values)
                if len(tried) > MAX_WHAT_IF_VALUES:
                    message = f"{what_if.label} has {len(tried)} values; give at most {MAX_WHAT_IF_VALUES}."
                    self._messages.fault(head, message)
        if len(asked) > MAX_WHAT_IFS:
            message = f"There are {len(asked)} questions; ask at most {MAX_WHAT_IFS}."
            self._messages.fault(questions[-1].head, message)
        return tuple(replace(what_if, values=tuple(values)) for what_if, values in asked.items())

    def _what_if(self, head: Spot, spots: list[Spot]) -> WhatIf | None:
        named, words = labels.read_label(head.cell)
        if not named:
            named, words = labels.field_named(_IN_PERCENT.sub(" ", as_text(head.cell)[:200])), "%"
        field = fields.REMAN_YIELD if named is fields.SCRAP_RATE else named
        if field is None or field not in fields.ARGUMENTS:
            self._refuse(head, named or labels.misspelt_field(as_text(head.cell)))
            return None
        if field in fields.YES_OR_NO:
            return self._checked(WhatIf(field.label, field.key, tuple(map(_answer, spots))), field, spots)
        source = Source(field, head, as_name(head.cell), [], words, named is fields.SCRAP_RATE)
        if field.measure is Measure.SHARE:
            values = tuple(self._number(field, spot, source) for spot in spots)
            return self._checked(WhatIf(field.label, field.key, values), field, spots)
        return self._of_amounts(field, source, spots)

    def _refuse(self, head: Spot, like: Field | None) -> None:
        meant = [each for each in (like.meanings or (like,) if like else ()) if each in fields.ARGUMENTS]
        hint = " or ".join(each.label for each in meant) or "a cost, a rule, Demand or Returns"
        self._messages.fault(head, f"{quoted(head.cell)} cannot be varied; name {hint}.")

    def _of_amounts(self, field: Field, source: Source, spots: list[Spot]) -> WhatIf:
        numbers = [self._number(field, spot) for spot in spots]
        said = wording(f"{source.words} {words_in(spots[0].cell)}")
        is_percent = bool(said.percent) or any(isinstance(number, Percent) for number in numbers)
        if field is fields.FINISHED_HOLDING and is_percent and said.time:
            return self._checked(self._of_rates(field, source, spots[0], numbers, said.time), field, spots)
        if field in self._converted and not (said.time or said.clock):
            self._doubt_unit(field, source.head, is_percent)
        if is_percent or field in (fields.DEMAND, fields.RETURNS):
            self._converter.checks.check(source, _IN_PERCENT.sub(" ", source.words).strip(), None)
            return self._in_percent(field, source.head, spots, numbers, is_said=bool(said.percent))
        unit = self._converter.unit(source, spots[0])
        label = (
            f"{field.label} ({source.words or words_in(spots[0].cell)})" if unit.factor != 1 else field.label
        )
        return self._checked(WhatIf(label, field.key, tuple(numbers), factor=unit.factor), field, spots)

    def _of_rates(self, field: Field, source: Source, first: Spot, numbers: list[float], time: str) -> WhatIf:
        """As in 25% per year."""
        rates = tuple(denoise(n * 100) if isinstance(n, Percent) else n for n in numbers)
        factor = self._converter.unit(source, first).factor / 100
        return WhatIf(
            f"{field.label} (% of price per {time})", field.key, rates, factor=factor, of_price=True
        )

    def _doubt_unit(self, field: Field, head: Spot, is_percent: bool) -> None:
        taken_as = "percentages of what you entered" if is_percent else "values for one period"
        message = (
            f"These were read as {taken_as}, though {field.label} was entered in another unit. To settle it, "
            "put the unit in this label too."
        )
        self._messages.doubt(head, message, check("What if", head.cell, stake=LOW))

    def _number(self, field: Field, spot: Spot, source: Source | None = None) -> float:
        try:
            return self._converter.amount(source, spot) if source else self._converter.plain_number(spot)
        except Unreadable as error:
            self._messages.fault(spot, f"{field.label} {error}")
            return math.nan

    def _in_percent(
        self, field: Field, head: Spot, spots: list[Spot], numbers: list[float], is_said: bool
    ) -> WhatIf:
        shares = [isinstance(number, Percent) for number in numbers]
        if not all(shares) and not is_said and field not in (fields.DEMAND, fields.RETURNS):
            message = f"{field.label} has both percentages and amounts; give each kind a line of its own."
            self._messages.fault(head, message)
        elif not any(shares) and 0 < (largest := max(numbers)) <= _LARGEST_FRACTION:
            shares = [True] * len(numbers)
            message = f"The values were read as shares of what you entered: {largest:g} as {largest:.0%}."
            self._messages.doubt(
                head, f"{message} To settle it, type the % sign.", check("What if", head.cell, stake=LOW)
            )
        values = [denoise(n * 100) if is_share else n for n, is_share in zip(numbers, shares, strict=True)]
        for spot, value in zip(spots, values, strict=True):
            if value < 0 or as_text(spot.cell).startswith("+"):
                self._messages.fault(
                    spot, f"{field.label} is {value:+g}%; for that change, type {100 + value:g}."
                )
            elif field.measure is Measure.PERIODS:
                self._messages.fault(
                    spot, f"{field.label} is {value:g}%; it must be a whole number of periods."
                )
        return WhatIf(field.label, field.key, tuple(values), in_percent=True)

    def _checked(self, what_if: WhatIf, field: Field, spots: list[Spot]) -> WhatIf:
        """Each value must be one that the rule takes."""
        for spot, value in zip(spots, what_if.values, strict=True):
            checker = Checker()
            if field.rule and not math.isnan(value):
                field.rule.convert(what_if.in_own_unit(value), checker)
            for flaw in checker.flaws:
                self._messages.fault(spot, f"{field.label} {flaw.complaint}")
        return what_if


def _answer(spot: Spot) -> float:
    answer = yes_or_no(spot.cell)
    return -1.0 if answer is None else float(answer)
