"""Decide which sheets are input, and gather their records.

A sheet is read in full if its name says that it is input. Of any other, the reader looks at the top. It
reads on only if the demand or the costs are nowhere else.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import combinations

from xlplan.inputs import fields
from xlplan.inputs.cells import Workbook
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.limits import MAX_CELLS
from xlplan.inputs.messages import Messages, Spot, listed, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import is_value, quoted
from xlplan.inputs.propose.contents import SheetContents
from xlplan.inputs.propose.other_sheets import is_a_result
from xlplan.inputs.propose.sheet_cells import SheetCells
from xlplan.inputs.propose.user_labels import Entry, UserLabels, entries_in, is_labels_sheet
from xlplan.inputs.reading import Account, Fault
from xlplan.inputs.records import Group, Question

# How surely a sheet's name says what it holds. `labels.sheet_named` gives 0 to 2.
_USERS_WORD, _UNNAMED = -1, 3


@dataclass
class Layout:
    """What one file holds, or two with one laid over the other. Nothing has been turned into numbers yet."""

    read: list[SheetContents] = field(default_factory=list)
    unread: list[SheetContents] = field(default_factory=list)  # their tops
    groups: list[Group] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    remarks: list[Spot] = field(default_factory=list)  # titles and comments
    costs_sheet: str | None = None  # where a missing cost belongs
    replaced: set[Field] = field(default_factory=set)  # the kinds of table that another file brought
    overridden: list[Spot] = field(default_factory=list)  # values over which others won
    marks: dict[str, str | None] = field(default_factory=dict)  # each sheet's decimal mark

    def lay_over(self, costs: Layout, name: str, messages: Messages) -> None:
        """Add the costs and rules of another file. Its values win, and its tables replace these."""
        tables = {group.shape for group in costs.groups if any(s.is_filled for s in group.sources)}
        if not tables and not costs.costs_sheet:
            advice = "Give it a row for each, with its name and its value, such as Unit price and 2."
            messages.faults.append(Fault(f"This file holds no costs. {advice}", name))
        self.replaced = tables - {fields.COSTS_SHEET}
        for group in (group for group in self.groups if group.shape in self.replaced):
            messages.note(
                group.corner, f"This table was not read, as {name} has its own {group.shape.label}."
            )
        for group in costs.groups:
            group.rank -= _UNNAMED
        self.groups = [group for group in self.groups if group.shape not in self.replaced] + costs.groups
        if costs.questions:
            self.questions = costs.questions
            self.replaced.add(fields.WHAT_IF_SHEET)
        self.read += costs.read
        self.unread += [contents for contents in costs.unread if not contents.demand_corners]
        self.remarks += costs.remarks
        self.costs_sheet = costs.costs_sheet or self.costs_sheet


def label_entries(workbook: Workbook, is_costs_file: bool = False) -> list[Entry]:
    """The rows of its sheet Labels. A CSV file of costs has only one sheet, so they may stand there."""
    names = list(workbook.sheet_names())
    if not (is_costs_file and len(names) == 1):
        names = [name for name in names if is_labels_sheet(name)]
    return [entry for name in names for entry in entries_in(workbook, name)]


class Survey:
    def __init__(
        self,
        workbook: Workbook,
        user_labels: UserLabels,
        messages: Messages,
        costs_file: str | None = None,
        parted_by_commas: bool = False,
    ) -> None:
        """In a `costs_file`, whose name goes before its sheets', the tables by period are passed over."""
        self._workbook, self._labels, self._messages = workbook, user_labels, messages
        self._costs_file, self._parted_by_commas = costs_file, parted_by_commas
        self._room = MAX_CELLS
        self._roles: dict[str, Field | None] = {}
        self._looseness: dict[str, int] = {}
        self._glanced: dict[str, SheetContents] = {}
        self.read: dict[str, SheetContents] = {}
        self._name_roles()
        for name, role in self._roles.items():
            is_named = self._looseness[name] <= (_USERS_WORD if role is fields.SUPPLIERS_SHEET else 0)
            if is_named or name == costs_file:
                self._read(name)
            elif not is_a_result(sheet := self._cells(name, None)):
                self._glanced[name] = SheetContents(sheet, role, self._may_guess(name))
        for name, contents in list(self._glanced.items()):
            if contents.fills_its_role():
                self._read(name)
        self._demand_sheets = [] if costs_file else self._find_demand()
        self._first_class = list(self.read)
        if not self._has_costs():
            for name, contents in list(self._glanced.items()):
                if contents.has_costs() and not contents.demand_corners:
                    self._read(name)

    def _name_roles(self) -> None:
        """What each sheet's name says that it holds, and how loosely. A looser namesake has no role."""
        named = {name: labels.sheet_named(name) for name in self._workbook.sheet_names()}
        exact = {found[0] for found in named.values() if found and found[1] == 0} - {fields.COSTS_SHEET}
        for name, found in named.items():
            meaning = self._labels.meaning_of(name)
            subject = labels.field_named(meaning or name)
            role = subject if subject and subject.kind in (Kind.FLOW, Kind.SERIES) else None
            if meaning and meaning.casefold() == fields.IGNORE.label:
                self._messages.not_read.append(Account(name, name, "A sheet that is marked ignore"))
            elif meaning and meaning.casefold() == fields.ITEM.label.casefold():
                self._roles[name], self._looseness[name] = fields.ITEM, _USERS_WORD
            elif meaning and (role := labels.titled(meaning) or role):
                self._roles[name], self._looseness[name] = role, _USERS_WORD
            elif found and (found[1] == 0 or found[0] not in exact):
                self._roles[name], self._looseness[name] = found
            elif not (is_labels_sheet(name) and entries_in(self._workbook, name)):
                self._roles[name] = role if role is not fields.DEMAND else None
                self._looseness[name] = _UNNAMED

    def _may_guess(self, name: str) -> bool:
        return not self._costs_file and self._roles[name] in (fields.PERIODS_SHEET, fields.ITEM)

    def _cells(self, name: str, room: int | None) -> SheetCells:
        shown = name if self._costs_file in (None, name) else f"[{self._costs_file}]{name}"
        sheet = SheetCells(shown, self._workbook.rows(name), room)
        self._labels.mark(sheet)
        role = self._roles[name]
        if role and role.kind is not Kind.KEY:
            sheet.quantity = role
        elif role in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
            sheet.quantity = fields.FROM_QUANTITY
        elif role and labels.field_named(self._labels.meaning_of(name) or name) is fields.DEMAND:
            sheet.quantity = fields.DEMAND
        if self._parted_by_commas:
            texts = (cell for cells in sheet.rows.values() for cell in cells if isinstance(cell, str))
            sheet.usual_mark = None if any("," in text and is_value(text) for text in texts) else "."
        return sheet

    def _read(self, name: str, may_guess: bool = False) -> None:
        sheet = self._cells(name, self._room)
        self._room -= sheet.size
        sheet.is_hidden, sheet.concealed = self._workbook.is_hidden(name), self._workbook.concealed(name)
        self._glanced.pop(name, None)
        self.read[name] = SheetContents(sheet, self._roles[name], may_guess or self._may_guess(name))

    def _find_demand(self) -> list[str]:
        """The sheets whose demand is planned. They are read in full."""
        sheets = self._glanced | self.read
        having = [name for name in sheets if sheets[name].demand_corners]
        if chosen := [name for name in having if self._looseness[name] == _USERS_WORD]:
            return chosen
        named = [name for name in sheets if self._roles[name] is fields.PERIODS_SHEET]
        # A sheet called Periods with anything in it is meant, even if another has a column Sales.
        meant = [name for name in named if self._looseness[name] <= 0 and sheets[name].sheet.rows]
        if meant and meant[0] not in having:
            having = [name for name in having if name in named]
        is_guess = not having and not meant
        if is_guess:
            having = self._sheets_to_guess_from()
        if not having:
            self._messages.faults.append(_no_demand([sheets[name] for name in meant or sheets]))
            return []

        def rank(name: str) -> tuple[int, bool]:
            looseness = self._looseness[name] if name in named else _UNNAMED - (name in self.read)
            return looseness, not sheets[name].has_demand_numbers

        best = [name for name in having if rank(name) == min(map(rank, having))]
        if len(best) > 1:
            corner = next(iter(sheets[best[0]].demand_corners), None) or Spot(best[0], 0, 0, None)
            self._messages.fault(
                corner,
                f"The sheets {listed(best)} could each be the demand. Rename the one to plan as Periods, or "
                f'{to_settle(best[0], "Periods")}. If each is an item, say "{best[0]}=Item" and so on.',
            )
            return []
        if best[0] not in self.read or is_guess:
            if is_guess:
                self._roles[best[0]] = None
            self._read(best[0], may_guess=is_guess)
        return best

    def _sheets_to_guess_from(self) -> list[str]:
        """Open orders are a customer's, rather than our own, only if there is no other demand."""
        for role in (None, fields.RECEIPTS):
            names = [
                name
                for name in self._roles
                if self._roles[name] is role and name in self._glanced | self.read
            ]
            for name in names:
                self._roles[name] = None
            guessed = [
                name for name in names if SheetContents(self._cells(name, None), None, True).demand_corners
            ]
            for name in names:
                self._roles[name] = role
            if guessed:
                return guessed
        return []

    def _has_costs(self) -> bool:
        sheets = self.read.values()
        given = {meant for each in sheets for field in each.given for meant in (field, *field.meanings)}
        is_on_its_sheet = any(each.role is fields.COSTS_SHEET and each.given for each in sheets)
        return is_on_its_sheet or given >= set(fields.REQUIRED_COSTS)

    def layout(self) -> Layout:
        layout = Layout(list(self.read.values()), list(self._glanced.values()))
        for name, contents in self.read.items():
            if contents.demand_corners and self._demand_sheets and name not in self._demand_sheets:
                advice = to_settle(name, "Periods")
                message = (
                    f"The demand here was not read, as {self._demand_sheets[0]} has it. To use it, {advice}."
                )
                self._messages.doubt(contents.demand_corners[0], message)
            has_other_demand = bool(contents.demand_corners) and name not in self._demand_sheets
            with_periods = bool(self._demand_sheets) and not has_other_demand
            groups, remarks = contents.groups(self._messages, with_periods)
            has_no_cost = not {meant for each in contents.given for meant in (each, *each.meanings)} & {
                *fields.COSTS
            }
            if name not in self._first_class and contents.given and has_no_cost:
                names = listed(sorted(each.label for each in contents.given))
                advice = f'If so, {to_settle(name, "Costs")}; if not, say "ignore" there.'
                self._messages.doubt(
                    groups[0].corner, f'The sheet "{name}" was taken to give {names}. {advice}'
                )
            is_costs = self._roles[name] is fields.COSTS_SHEET and self._looseness[name] <= 0
            for group in groups:
                group.rank = 0 if is_costs else 1 + (name not in self._first_class)
                if self._roles[name] is fields.ITEM and not group.items:
                    group.give_to(Spot(contents.sheet.name, 0, 0, name))
            _check_one_demand(groups, self._messages)
            layout.groups += groups
            layout.questions += contents.questions
            layout.remarks += remarks
            if is_costs or (not layout.costs_sheet and any(each.label.field for each in contents.parameters)):
                layout.costs_sheet = contents.sheet.name
        return layout


def _check_one_demand(groups: list[Group], messages: Messages) -> None:
    """Tables of different items go together. Of any others, it is not known which is meant."""
    demands = [group for group in groups if group.has_demand]
    for first, other in combinations(demands[:50], 2):
        if not first.items or not other.items or first.items.keys() & other.items.keys():
            message = f"This is a second table of demand, after {first.corner.address}; keep one of them."
            messages.fault(other.sources[0].head, message)
            return


def _like_demand(sheet: SheetCells) -> list[Spot]:
    """The texts that have a name for the demand in them, and numbers beside or beneath them."""
    return [
        spot
        for spot in sheet.texts()
        if labels.resembled_field(str(spot.cell)) is fields.DEMAND and sheet.heads_numbers(spot)
    ]


def _no_demand(sheets: list[SheetContents]) -> Fault:
    candidates = [
        each for each in sheets if each.role in (None, fields.PERIODS_SHEET) and not each.has_costs()
    ]
    candidates += [each for each in sheets if each.role is fields.PERIODS_SHEET]
    outlines = [each.outline for each in candidates if each.outline]
    offered = {column.head for outline in outlines for column in outline.candidates}
    like_demand = [spot for each in sheets for spot in _like_demand(each.sheet)]
    if like_demand and not offered & {*like_demand}:  # such as the label of a row
        names = " or ".join(f"{quoted(spot.cell)} ({spot})" for spot in like_demand[:10])
        advice = to_settle(like_demand[0].cell if len(like_demand) == 1 else "Your label", "Demand")
        return like_demand[0].fault(f"Nothing is headed Demand. If {names} is the demand, {advice}.")
    if outlines:
        return max(outlines, key=lambda each: any(column.holds_time for column in each.columns)).no_demand()
    if named := [each for each in candidates if each.role]:
        advice = "Put Period, Demand and Returns in a row, over a row for each period."
        return Fault(f"No column is headed Demand. {advice}", named[0].sheet.name, "A1")
    return Fault("The sheet Periods is missing. Add it, with the columns Period, Demand and Returns.")
