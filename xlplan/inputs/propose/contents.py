"""Everything on one sheet that looks like input. Tables are found first, then lists in what is left."""

from __future__ import annotations

import re
from functools import cached_property
from itertools import islice

from xlplan.inputs import fields
from xlplan.inputs.fields import Field, Kind
from xlplan.inputs.map import IGNORE
from xlplan.inputs.messages import (
    HIGH,
    LOW,
    Messages,
    about_label,
    check,
)
from xlplan.inputs.parse import labels
from xlplan.inputs.parse.labels import Label
from xlplan.inputs.parse.numbers import as_name, is_value, quoted
from xlplan.inputs.propose import leftovers
from xlplan.inputs.propose.harmless import harmless_header
from xlplan.inputs.propose.matrices import Matrix, find_matrices, item_above
from xlplan.inputs.propose.matrix_map import map_matrix
from xlplan.inputs.propose.outline import Outline, find_outline
from xlplan.inputs.propose.parameters import Parameter, find_parameters
from xlplan.inputs.propose.questions import find_questions
from xlplan.inputs.propose.reservations import doubt_receipts
from xlplan.inputs.propose.table_map import map_table
from xlplan.inputs.propose.tables import InputTable, find_tables
from xlplan.inputs.read.matrix_records import matrix_group
from xlplan.inputs.read.table_records import table_group
from xlplan.inputs.records import Group, Record, Source
from xlplan.inputs.sheet_cells import SheetCells
from xlplan.inputs.spots import Spot

STEP_COSTS = (fields.PRICE, fields.DISCOUNT_PRICE, fields.UNIT_COST, fields.REMAN_UNIT_COST)
_OF_OTHER_LINES = re.compile(
    r"(?i)purchas|\bpos?\b|supplier|vendor|stock\b|invent|return|receipt|open orders|발주"
)
_BY_TIME = (fields.USED_HOLDING, fields.FINISHED_HOLDING, fields.LEAD_TIME, fields.PERIOD_LENGTH)


class SheetContents:
    def __init__(self, sheet: SheetCells, role: Field | None, may_guess: bool) -> None:
        """`role` is the input sheet, or the field, that the sheet's name stands for.

        With `may_guess`, a table that does not say what its numbers are is taken as the demand.
        """
        self.sheet, self.role = sheet, role
        self.outline = find_outline(sheet)
        if self.outline:
            self.outline.mark_codes()
            self.outline.pass_over_money()
            self.outline.mark_types()
        self.questions = find_questions(sheet, role is fields.WHAT_IF_SHEET)
        self.tables: list[tuple[Field, InputTable]] = []
        for table in find_tables(sheet, fields.FROM_QUANTITY, lambda table: bool(table.having(*STEP_COSTS))):
            self.tables.append((self._kind_of_steps(table), table))
        self.matrices = find_matrices(sheet, may_guess=False)
        self._guessed: Spot | None = None
        self._find_demand()
        headed = {column.field for column in self.outline.columns} if self.outline else set()
        self.has_orders_but_no_demand = fields.CUSTOMER_ORDERS in headed and not self.demand_corners
        if may_guess and not self.demand_corners:
            self._guess_demand()
        self._guessed_period = self._guess_period()
        searches = [
            (fields.PERIODS_SHEET, fields.PERIOD, _is_more_by_period),
            (fields.SUPPLIERS_SHEET, fields.SUPPLIER, self._is_suppliers),
            (fields.ITEMS_SHEET, fields.ITEM, self._is_items),
        ]
        if role in (fields.SUPPLIERS_SHEET, fields.ITEMS_SHEET, fields.OPENING_STOCK, *fields.STOCKS):
            searches = [*searches[1:], searches[0]]  # a column of dates there makes no table by period
        for shape, anchor, fits in searches:
            self._add(shape, find_tables(sheet, anchor, fits))
        self.parameters = find_parameters(sheet)

    def _add(self, shape: Field, tables: list[InputTable]) -> None:
        self.tables += [(shape, table) for table in tables]

    def having(self, shape: Field) -> list[InputTable]:
        return [table for its_shape, table in self.tables if its_shape is shape]

    def _find_demand(self) -> None:
        tables = find_tables(self.sheet, fields.DEMAND, _is_demand_by_period)
        if not tables and not self.demand_corners and self.role is not fields.ITEMS_SHEET:
            tables = find_tables(self.sheet, fields.DEMAND, _is_bare_demand)
        # A word in a title is no second table.
        self._add(
            fields.PERIODS_SHEET, tables[:1] + [each for each in tables[1:] if _count_demands(each) > 1]
        )

    def _guess_demand(self) -> None:
        if self.outline and self.outline.is_bill_of_materials:
            return
        self.matrices += find_matrices(self.sheet, may_guess=True)
        amounts = self.outline and self.outline.amounts()
        if self.demand_corners or not self.outline or not amounts:
            return
        has_time = any(column.holds_time for column in self.outline.columns)
        is_quantity = labels.quantity_label(amounts.text, fields.DEMAND).field
        if has_time or (is_quantity and self.role):
            self.outline.take_as(amounts, fields.DEMAND)
            if not (has_time and amounts.is_surely_a_quantity and self._are_sales_lines(self.outline)):
                self._guessed = amounts.head
            self._find_demand()

    def _guess_period(self) -> Spot | None:
        """On a sheet of returns or open orders, the only column of dates."""
        if not (self.outline and self.role in fields.SUMMED) or self.demand_corners or self.matrices:
            return None
        dated = [column for column in self.outline.columns if column.holds_time and column.text]
        if len(dated) != 1 or dated[0].field:
            return None
        self.sheet.guesses[dated[0].head.row, dated[0].head.column] = Label(fields.PERIOD)
        return dated[0].head

    def _doubt_guesses(self, groups: list[Group], messages: Messages) -> None:
        if self._guessed and any(group.has_demand for group in groups):
            message = f"No column is headed Demand, so {quoted(self._guessed.cell)} was taken."
            messages.doubt(
                self._guessed, message, about_label(self._guessed, fields.DEMAND.label, IGNORE, stake=HIGH)
            )
        if (head := self._guessed_period) and self.having(fields.PERIODS_SHEET):
            message = f"{quoted(head.cell)} was taken as the day on which each line arrives."
            messages.doubt(head, message, about_label(head, fields.PERIOD.label, IGNORE, stake=HIGH))

    def _are_sales_lines(self, outline: Outline) -> bool:
        """Only then is Quantity known to be the demand. Our own purchases have quantities and dates too."""
        texts = (self.sheet.name, *(column.text for column in outline.columns))
        return not any(map(_OF_OTHER_LINES.search, texts))

    @property
    def demand_corners(self) -> list[Spot]:
        """Where each table of demand starts."""
        tables = [table for table in self.having(fields.PERIODS_SHEET) if table.having(fields.DEMAND)]
        heads = [table.having(fields.DEMAND)[0].head for table in tables]
        return heads + [matrix.corner for matrix in self.matrices if _holds_demand(matrix)]

    @property
    def has_demand_numbers(self) -> bool:
        tables = self.having(fields.PERIODS_SHEET)
        return any(map(_count_demands, tables)) or any(map(_holds_demand, self.matrices))

    def _title_of(self, table: InputTable) -> Field | None:
        corner = table.corner
        titles = (labels.titled(self.sheet.get(corner.row - up, corner.column)) for up in (1, 2))
        return next(filter(None, titles), self.role)

    def _kind_of_steps(self, table: InputTable) -> Field:
        for title in (self._title_of(table), self.role):
            if title and title in (fields.BREAKS_SHEET, fields.TIERS_SHEET):
                return title
        is_price_list = table.having(fields.PRICE, fields.DISCOUNT_PRICE, fields.SUPPLIER)
        return fields.BREAKS_SHEET if is_price_list else fields.TIERS_SHEET

    def _is_suppliers(self, table: InputTable) -> bool:
        """A list of items may well name the vendor of each, and is still no list of suppliers."""
        if not (table.count_values(table.data) or _has_closures(table)) or table.having(fields.VALUE):
            return False
        is_named = fields.SUPPLIERS_SHEET in (self.role, self._title_of(table))
        names = table.cells(table.having(fields.SUPPLIER)[0])
        is_upright_list = not table.view.turned and len(table.rows) > 1 and all(names)
        return is_named or (is_upright_list and not table.having(fields.ITEM))

    def _is_items(self, table: InputTable) -> bool:
        if not table.having(fields.ITEM):
            return False
        names = table.cells(table.having(fields.ITEM)[0])
        if table.having(fields.PERIOD) and len(set(names)) < len(names) and self.role is fields.ITEMS_SHEET:
            return False  # it has a row for each item and period
        if any(labels.field_named(name) is fields.VALUE for name in names[:3]):
            return False  # a list of parameters that calls them items
        if self.role is fields.ITEMS_SHEET:
            return len(table.columns) > 1 and (bool(table.data) or not table.view.turned)
        filled = [row for row in table.rows if any(is_value(table.view.get(row, c.at)) for c in table.data)]
        return len(filled) > table.view.turned and any(name is not None for name in names)

    @cached_property
    def given(self) -> set[Field]:
        """The fields that have a value here."""
        tables = [table for shape, table in self.tables if not shape.rule or shape is fields.SUPPLIERS_SHEET]
        found = {column.field for table in tables for column in table.data if table.count_values([column])}
        found |= {each.label.field for each in self.parameters if each.value.cell is not None}
        return {field for field in found if field}

    @property
    def meant(self) -> set[Field]:
        """With both meanings of a vague label."""
        return {meant for field in self.given for meant in (field, *field.meanings)}

    def has_costs(self) -> bool:
        known = [(p.label.field, p.text) for p in self.parameters if p.label.field and is_value(p.value.cell)]
        known = [(field, text) for field, text in known if field.kind is not Kind.FLOW]
        is_list = len(known) > 1 or any(labels.is_own_label(text, field) for field, text in known)
        return is_list or any(shape is not fields.PERIODS_SHEET for shape, _ in self.tables)

    def may_give_the_costs(self) -> bool:
        """A sheet that is only guessed at must be sound, or its faults would stop the plan."""
        names = (table.cells(table.having(fields.ITEM)[0]) for table in self.having(fields.ITEMS_SHEET))
        has_twins = any(len(set(cells)) < len(cells) for cells in names)
        has_rivals = any(each.rival and each.value.cell is not None for each in self.parameters)
        gives_them = self.meant >= set(fields.REQUIRED_COSTS)
        return self.has_costs() and not self.demand_corners and (gives_them or not (has_twins or has_rivals))

    def fills_its_role(self) -> bool:
        """Whether a sheet that is loosely named for an input holds that input."""
        if self.role is fields.COSTS_SHEET:
            return self.has_costs()
        if self.role is fields.WHAT_IF_SHEET:
            return any(labels.field_named(each.head.cell) for each in self.questions)
        if self.role and self.role.kind is not Kind.KEY:
            return not self.demand_corners and bool(self.matrices or self.having(fields.PERIODS_SHEET))
        return self.role not in (None, fields.PERIODS_SHEET) and any(
            t.data or _has_closures(t) for t in self.having(self.role)
        )

    def _name_tables(self, groups: list[Group]) -> None:
        """Tables of demand that stand side by side, each under a heading of its own, are items."""
        nameless = [group for group in groups if group.has_demand and not group.items]
        names = [item_above(self.sheet.views[0], each.corner.row, each.corner.column) for each in nameless]
        words = [name for name in names if name and not re.search(r"\b20\d\d\b", as_name(name.cell))]
        if len({name.cell for name in words}) == len(nameless) > 1:
            for group, name in zip(nameless, words, strict=True):
                group.give_to(name)

    def groups(self, messages: Messages, with_periods: bool) -> tuple[list[Group], list[Spot]]:
        """The sheet's records, and its titles and comments."""
        groups = []
        for shape, table in self.tables:
            if with_periods or shape is not fields.PERIODS_SHEET:
                plan = map_table(table, shape, messages)
                doubt_receipts(plan, messages)
                groups.append(table_group(plan, messages))
                messages.faults += filter(None, [leftovers.cut_off(table)])
        self._name_tables(groups)
        if with_periods:
            blocks = [matrix for matrix in self.matrices if matrix.item_column is None]
            apart = [[matrix] for matrix in self.matrices if matrix.item_column is not None]
            groups += [_matrix_group(matrices, messages) for matrices in (blocks, *apart) if matrices]
        self._doubt_guesses(groups, messages)
        if self.role and not self.having(self.role) and not self.demand_corners:
            messages.faults += leftovers.missing_headers(self.role, self.sheet)
        listing = Group(fields.COSTS_SHEET, self.sheet.views[0].spot(0, 0))
        listing.sources = [_source(parameter, listing, messages) for parameter in self.parameters]
        listing.sources += leftovers.unexplained(leftovers.free_numbers(self.sheet), groups, messages)
        texts = list(islice(self.sheet.free_texts(), 2_000))
        leftovers.doubt_stranded_labels(self.sheet, texts, self.given, messages)
        comments = [spot for parameter in self.parameters for spot in parameter.comments]
        return [*groups, listing], texts + comments + [spot for group in groups for spot in group.remarks]


def _has_closures(table: InputTable) -> bool:
    return any(labels.named_among(column.head.cell, fields.CLOSED) for column in table.columns)


def _matrix_group(matrices: list[Matrix], messages: Messages) -> Group:
    group = Group(fields.PERIODS_SHEET, matrices[0].corner, is_pivot=True)
    return matrix_group([map_matrix(matrix, group, messages) for matrix in matrices], group)


def _doubt_beside(parameter: Parameter, messages: Messages) -> None:
    """A list of parameters may have further columns too."""
    for head, cell in parameter.beside:
        if not (harmless_header(as_name(head.cell)) or labels.is_ignored(head.cell)):
            lead = f"These columns on {head.sheet} play no part in the plan:"
            ask = about_label(head, IGNORE, stake=LOW)
            messages.doubt_each(head, lead, f"{quoted(head.cell)} ({head.address})", "", ask)
            messages.know(ask, str(head), sample=[cell])


def _source(parameter: Parameter, group: Group, messages: Messages) -> Source:
    field, value, rival = parameter.label.field, parameter.value, parameter.rival
    if field and rival and value.cell is None:
        message = f"{quoted(rival.cell)} was not read; {field.label} takes its value from {value.address}."
        messages.doubt(rival, message, check("Value beside", parameter.text, stake=HIGH))
    elif field and rival:
        messages.fault(
            rival,
            f"{field.label} has {quoted(rival.cell)} here and {quoted(value.cell)} in {value.address}; keep "
            "one, or put Value over the one that counts. If each column is an item, put Item in the corner.",
        )
    _doubt_beside(parameter, messages)
    item = group.add_item(parameter.item) if parameter.item else None
    records = [Record(item, None, value)]
    return Source(field, parameter.head, parameter.text, records, parameter.label.words, unit=parameter.unit)


def _holds_demand(matrix: Matrix) -> bool:
    if matrix.type_column is None:
        return matrix.label.field in (None, fields.DEMAND)
    return bool(matrix.items_with_demand())


def _count_demands(table: InputTable) -> int:
    return table.count_values(table.having(fields.DEMAND))


def _is_demand_by_period(table: InputTable) -> bool:
    return bool(table.having(fields.DEMAND) and table.having(fields.PERIOD, fields.YEAR))


def _is_bare_demand(table: InputTable) -> bool:
    """Without periods, a single number beside the label could as well be a parameter or a total."""
    if not table.having(fields.DEMAND) or table.having(fields.VALUE) or not table.rows:
        return False
    count = _count_demands(table)
    return table.rows[0] <= table.bottom + 3 and (count > 1 or (count == 1 and not table.view.turned))


def _is_more_by_period(table: InputTable) -> bool:
    """More columns for the periods, in a table of their own."""
    periods, view = table.having(fields.PERIOD), table.view
    if not table.data or not periods or table.having(fields.DEMAND, fields.VALUE, fields.PARAMETER):
        return False
    is_under_label = any(view.worded(table.top - up, periods[0].at) in _BY_TIME for up in (1, 2, 3))
    if is_under_label or any(is_value(view.get(table.top, periods[0].at + side)) for side in (-1, 1)):
        return False  # "weeks" is the unit of a parameter
    if sum(cell is not None for cell in table.cells(periods[0])) > 1:
        return True
    # One row is a list of parameters, unless it is such as one delivery or one closed week.
    is_one = (
        len(table.rows) == 1
        and (len(table.data) == 1 or view.sheet.quantity is not None)
        and is_value(table.cells(table.data[0])[0])
    )
    return is_one and not view.turned
