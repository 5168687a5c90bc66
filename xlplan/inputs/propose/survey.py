"""Decide which sheets are input, and gather their records.

A sheet is read in full if its name says that it is input. Of any other, the reader looks at the top. It
reads on only if the demand or the costs are nowhere else.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from xlplan.inputs import fields
from xlplan.inputs.cells import Workbook
from xlplan.inputs.fields import Field
from xlplan.inputs.limits import MAX_CELLS
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import HIGH, Ask, Messages, about_sheet, check, to_settle
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.numbers import is_value, quoted
from xlplan.inputs.propose import marks
from xlplan.inputs.propose.contents import SheetContents
from xlplan.inputs.propose.other_sheets import is_a_result
from xlplan.inputs.propose.pasted_lines import with_pasted_lines
from xlplan.inputs.propose.sheet_roles import Role, Sureness, sheet_roles, shown_name
from xlplan.inputs.reading import Fault
from xlplan.inputs.records import Group, Question
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot, listed
from xlplan.model.diagnostic import Diagnostic

FURTHER_TABLE = "Further file"
_OF_A_COSTS_FILE = -3  # is added to the rank of its groups


@dataclass
class Layout:
    """What one file holds, or two with one laid over the other. Nothing has been turned into numbers yet."""

    read: list[SheetContents] = field(default_factory=list)
    unread: list[SheetContents] = field(default_factory=list)  # their tops
    groups: list[Group] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    remarks: list[Spot] = field(default_factory=list)  # titles and comments
    costs_sheet: str | None = None  # where a missing cost belongs
    further: list[str] = field(default_factory=list)  # the sheets that come from other files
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
            group.rank += _OF_A_COSTS_FILE
        self.groups = [group for group in self.groups if group.shape not in self.replaced] + costs.groups
        if costs.questions:
            self.questions = costs.questions
            self.replaced.add(fields.WHAT_IF_SHEET)
        self.read += costs.read
        self.unread += [contents for contents in costs.unread if not contents.demand_corners]
        self.remarks += costs.remarks
        self.costs_sheet = costs.costs_sheet or self.costs_sheet


class Survey:
    def __init__(
        self,
        workbook: Workbook,
        messages: Messages,
        costs_file: str = "",
        by_commas: Collection[str] = (),
        further: Mapping[str, str] | None = None,
    ) -> None:
        """In a `costs_file`, whose name goes before its sheets', the tables by period are passed over.

        `by_commas` are the sheets of CSV files with commas, and `further` has the file of each added sheet.
        """
        self._workbook, self._messages = workbook, messages
        self._costs_file, self._by_commas, self._further = costs_file, by_commas, further or {}
        self._room = MAX_CELLS
        self._roles = sheet_roles(workbook, messages.answers, costs_file, self._further)
        self._glanced: dict[str, SheetContents] = {}
        self.read: dict[str, SheetContents] = {}
        for name, role in self._roles.items():
            self._look_at(name, role)
        self._read_those(SheetContents.fills_its_role)
        self._put_orders_beside_the_forecast()
        self._demand_sheets = [] if costs_file else self._find_demand()
        self._first_class = list(self.read)
        if not self._has_costs():
            self._read_those(lambda contents: contents.may_give_the_costs())

    def _look_at(self, name: str, role: Role) -> None:
        surely = Sureness.USERS_WORD if role.field is fields.SUPPLIERS_SHEET else Sureness.OWN_NAME
        shown = shown_name(name, self._costs_file)
        if role.sureness is Sureness.USERS_WORD and role.field:
            self._messages.know(about_sheet(shown, role.field.label), shown)
        if role.field is fields.IGNORE:
            return
        if role.sureness <= surely or name == self._costs_file:
            self._read(name)
        elif not is_a_result(sheet := self._cells(name, None)):
            contents = self._glanced[name] = SheetContents(sheet, role.field, self._may_guess(name))
            if name in self._further and (contents.tables or contents.matrices or contents.has_costs()):
                self._read(name)

    def _read_those(self, test: Callable[[SheetContents], bool]) -> None:
        for name in [name for name, contents in self._glanced.items() if test(contents)]:
            self._read(name)

    def _may_guess(self, name: str) -> bool:
        return not self._costs_file and self._roles[name].field in (fields.PERIODS_SHEET, fields.ITEM)

    def _cells(self, name: str, room: int | None) -> SheetCells:
        rows = self._workbook.rows(name)
        if self._roles[name].field is fields.RECEIPTS:
            rows = with_pasted_lines(rows)
        sheet = SheetCells(shown_name(name, self._costs_file), rows, room)
        sheet.quantity = self._roles[name].quantity
        marks.mark(sheet, self._messages.answers)
        if name in self._by_commas:
            texts = (cell for cells in sheet.rows.values() for cell in cells if isinstance(cell, str))
            sheet.usual_mark = None if any("," in text and is_value(text) for text in texts) else "."
            sheet.is_parted_by_commas = True
        return sheet

    def _read(self, name: str, may_guess: bool = False) -> None:
        sheet = self._cells(name, self._room)
        self._room -= sheet.size
        sheet.is_hidden, sheet.concealed = self._workbook.is_hidden(name), self._workbook.concealed(name)
        self._glanced.pop(name, None)
        self.read[name] = SheetContents(sheet, self._roles[name].field, may_guess or self._may_guess(name))

    def _put_orders_beside_the_forecast(self) -> None:
        """Customer orders are taken for the demand only if no other sheet is named for it."""
        with_orders = [name for name, contents in self.read.items() if contents.has_orders_but_no_demand]
        others = (name for name in self._glanced | self.read if name not in with_orders)
        named = (
            name
            for name in others
            if labels.field_named(name) is fields.DEMAND or self._is_named_for_demand(name)
        )
        if not with_orders or not (forecast := next(named, None)):
            return
        roles = dict.fromkeys(with_orders, Role(fields.CUSTOMER_ORDERS, Sureness.OWN_NAME))
        roles[forecast] = Role(fields.PERIODS_SHEET, Sureness.OWN_NAME, holds_demand=True)
        self._roles |= roles
        for name in roles:
            self._read(name)

    def _find_demand(self) -> list[str]:
        """The sheets whose demand is planned. They are read in full."""
        sheets = self._glanced | self.read
        having = [name for name in sheets if sheets[name].demand_corners]
        if chosen := [name for name in having if self._roles[name].sureness is Sureness.USERS_WORD]:
            return chosen
        # A sheet called Periods with anything in it is meant, even if another has a column Sales.
        meant = [
            name
            for name in sheets
            if self._is_named_for_demand(name, Sureness.OWN_NAME) and sheets[name].sheet.rows
        ]
        if meant and meant[0] not in having:
            having = list(filter(self._is_named_for_demand, having))
        is_guess = not having and not meant
        having = self._sheets_to_guess_from() if is_guess else having
        if not having:
            self._messages.faults.append(_no_demand([sheets[name] for name in meant or sheets]))
            return []
        best = self._likeliest(having, sheets)
        if best and is_guess:
            self._roles[best] = Role(None)
        if best and (is_guess or best not in self.read):
            self._read(best, may_guess=is_guess)
        return [best] if best else []

    def _is_named_for_demand(self, name: str, at_least: Sureness = Sureness.SLIP) -> bool:
        role = self._roles[name]
        return role.field is fields.PERIODS_SHEET and role.sureness <= at_least

    def _likeliest(self, names: list[str], sheets: dict[str, SheetContents]) -> str | None:
        def rank(name: str) -> tuple[bool, int, bool]:
            unnamed = Sureness.SLIP if name in self.read else Sureness.UNNAMED
            sureness = self._roles[name].sureness if self._is_named_for_demand(name) else unnamed
            return name in self._further, sureness, not sheets[name].has_demand_numbers

        best = [name for name in names if rank(name) == min(map(rank, names))]
        if len(best) == 1:
            return best[0]
        self._messages.fault(
            next(iter(sheets[best[0]].demand_corners), None) or Spot(best[0], 0, 0, None),
            f"The sheets {listed(best)} could each be the demand. Rename the one to plan as Periods, or "
            f'{to_settle(best[0], "Periods")}. If each is an item, say "{best[0]}=Item" and so on.',
        )
        for name in best:
            self._messages.know(
                about_sheet(name, IGNORE, fields.PERIODS_SHEET.label, fields.ITEM.label), name
            )
        return None

    def _sheets_to_guess_from(self) -> list[str]:
        """Open orders are a customer's, rather than our own, only if there is no other demand."""
        for role in (None, fields.CUSTOMER_ORDERS, fields.RECEIPTS):
            names = [name for name in self._glanced | self.read if self._roles[name].field is role]
            if guessed := [
                name for name in names if name not in self._further and self._could_hold_demand(name)
            ]:
                return guessed
        return []

    def _could_hold_demand(self, name: str) -> bool:
        sheet = self._cells(name, None)
        sheet.quantity = None
        return bool(SheetContents(sheet, None, may_guess=True).demand_corners)

    def _has_costs(self) -> bool:
        sheets = self.read.values()
        is_on_its_sheet = any(each.role is fields.COSTS_SHEET and each.given for each in sheets)
        return is_on_its_sheet or {meant for each in sheets for meant in each.meant} >= set(
            fields.REQUIRED_COSTS
        )

    def layout(self) -> Layout:
        layout = Layout(list(self.read.values()), list(self._glanced.values()), further=list(self._further))
        for name, contents in self.read.items():
            groups, remarks = self._groups(name, contents)
            layout.groups += groups
            layout.questions += contents.questions
            layout.remarks += remarks
            if self._is_costs(name) or (
                not layout.costs_sheet and any(p.label.field for p in contents.parameters)
            ):
                layout.costs_sheet = contents.sheet.name
        self._account_for_further_files(layout)
        return layout

    def _is_costs(self, name: str) -> bool:
        role = self._roles[name]
        return role.field is fields.COSTS_SHEET and role.sureness <= Sureness.OWN_NAME

    def _groups(self, name: str, contents: SheetContents) -> tuple[list[Group], list[Spot]]:
        messages, shown = self._messages, contents.sheet.name
        marks.doubt_outgrown_ranges(contents.sheet, messages)
        has_other_demand = bool(contents.demand_corners) and name not in self._demand_sheets
        if has_other_demand and self._demand_sheets:
            message = f"The demand here was not read, as {self._demand_sheets[0]} has it."
            advice = f'To plan this one, say --read "{shown}=Periods"; or else confirm it on What was read.'
            messages.doubt(
                contents.demand_corners[0], message, check("Second demand", shown, stake=HIGH), advice=advice
            )
        groups, remarks = contents.groups(messages, bool(self._demand_sheets) and not has_other_demand)
        if name not in self._first_class and contents.given and not contents.meant & {*fields.COSTS}:
            message = (
                f'The sheet "{name}" was taken to give '
                f"{listed(sorted(each.label for each in contents.given))}."
            )
            messages.doubt(groups[0].corner, message, about_sheet(shown, fields.COSTS_SHEET.label, IGNORE))
        for group in groups:
            group.rank = 0 if self._is_costs(name) else 1 + (name not in self._first_class)
            if self._roles[name].field is fields.ITEM and not group.items:
                group.give_to(Spot(shown, 0, 0, name))
        _check_one_demand(groups, messages)
        return groups, remarks

    def _account_for_further_files(self, layout: Layout) -> None:
        """A file that the user has added is meant to be used."""
        used = {
            group.corner.sheet
            for group in layout.groups
            if any(s.field and s.is_filled for s in group.sources)
        }
        for file in dict.fromkeys(self._further.values()):
            names = [name for name, own in self._further.items() if own == file and name in self._roles]
            for name in (name for name in names if name in used):
                self._messages.answers.forget(f"{FURTHER_TABLE}: {name}")  # so that it is missed again
                self._messages.know(Ask((f"{FURTHER_TABLE}: {name}",), "check", file, "as read"), name)
            if names and not used & set(names) and self._demand_sheets:
                roles = (fields.RETURNS, fields.RECEIPTS, fields.OPENING_FINISHED, fields.ITEMS_SHEET)
                ask = about_sheet(names[0], IGNORE, *(each.label for each in roles), stake=HIGH + 2)
                self._messages.doubt(Spot(names[0], 0, 0, None), f"Nothing was read from {file}.", ask)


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


def _no_demand(sheets: list[SheetContents]) -> Diagnostic:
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
