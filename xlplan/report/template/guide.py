"""The Guide, which says what can be added to the input sheets, so that they can stay short."""

from __future__ import annotations

from xlplan.inputs import fields
from xlplan.model import rules
from xlplan.report.template.parts import HEADER_ROW, add_header, new_sheet
from xlplan.sheets import theme
from xlplan.sheets.measure import LINE_POINTS, lines_needed
from xlplan.sheets.sheet import Area, Sheet, Style

SETTINGS_ON_COSTS = (fields.TIME_LIMIT, fields.NETWORK_U, fields.NETWORK_V)

# What the spare rows on Costs offer in their list.
EXTRA_ROWS = (
    *fields.RULES,
    *fields.WORKED_IN,
    *(field for field in fields.SETTINGS if field not in (*SETTINGS_ON_COSTS, fields.VERSION)),
)

_NAME = "Guide"
_WIDTHS = (30, 76)
TEMPLATE_NAMES = {"xlplan_rules": f"={_NAME}!$A${HEADER_ROW + 2}:$A${HEADER_ROW + 1 + len(EXTRA_ROWS)}"}

_MORE_COLUMNS = (
    (fields.ITEM.label, "Plans several items at once. Give a row for each item and period."),
    (rules.RECEIPTS.label, rules.RECEIPTS.help),
    (fields.CUSTOMER_ORDERS.label, fields.CUSTOMER_ORDERS.help),
    (
        "Any cost or limit",
        "Head a column with its name, such as Unit price, Firm purchase or Shared capacity, to let it change "
        "over time. A filled cell wins over Costs; a blank one leaves the value from Costs.",
    ),
)
_MORE_SHEETS = (
    (
        "Items",
        "A column Item, then a column for any cost or rule that differs by item. Periods wins over Items, "
        "which wins over Costs.",
    ),
    (
        rules.SUPPLIERS.label,
        "A column Supplier, Item if you like, then any of Unit price, Purchase setup cost, Purchase lead "
        f"time, Minimum order quantity and Purchase capacity. {rules.SUPPLIERS.help} For a whole order: "
        "Shipment cost, Minimum order value and Free shipping from. "
        "It may also have Order multiple, Valid from, Valid to, Closed from and Closed to.",
    ),
    (
        "Open orders",
        "Columns Item, Supplier, Due and Quantity, and perhaps Received and Type (purchase or repair). The "
        "rest of each line arrives when due. The lines of Orders can be pasted here as they are.",
    ),
    (
        rules.PRICE_BREAKS.label,
        "Columns From quantity and Unit price, and Supplier or Item if you like. An order of at least that "
        "quantity gets that price on every item. Leave the two Discount rows on Costs blank.",
    ),
    (
        rules.REMAN_TIERS.label,
        "Columns From quantity and Unit cost. The items of one lot beyond that quantity cost that much each.",
    ),
    (
        "What if",
        "A row for each question: a parameter's name, then the values to try in the cells to its right. "
        "Demand and Returns are in percent of what you entered.",
    ),
    (
        "Labels",
        "Columns Your label and Read as. They say what a header, a row's label or a sheet's name means, in "
        "any language. Read as ignore settles a doubt about something that does not matter.",
    ),
)
_OWN_DATA = (
    (
        "An export from your ERP",
        "Paste it in place of Periods. Order lines with a date and a quantity are added up by period, in any "
        "order. A period without a row has no demand.",
    ),
    (
        "Units of time",
        "Write the unit with the label, such as Purchase lead time (days) or Finished holding cost (per "
        "year), and xlplan converts it. The result sheet What was read shows each conversion.",
    ),
)


def sheet() -> Sheet:
    note = "All of this is optional. Nothing is typed on this sheet: it says what you can add to the others."
    guide = new_sheet(_NAME, "What else xlplan can plan for", note, _WIDTHS)
    guide.freeze, guide.tab_color = None, theme.GREY
    sections = {
        "Add a row on Costs": [(field.label, field.help) for field in EXTRA_ROWS],
        "Add a column on Periods": _MORE_COLUMNS,
        "Add a sheet with this name": _MORE_SHEETS,
        "Use your own data": _OWN_DATA,
    }
    for title, entries in sections.items():
        add_header(guide, [title, "What it does"])
        top = len(guide.rows)
        for label, text in entries:
            guide.heights[len(guide.rows)] = LINE_POINTS * lines_needed(text, _WIDTHS[1] + 2) + 4
            guide.rows.append([label, text])
        body = Area(top, 0, len(guide.rows) - 1, 1)
        guide.styles += [(body, theme.BODY), (body, Style(wrap=True, valign="center"))]
        guide.styles.append((body.column(0), Style(bold=True, color=theme.NAVY)))
        guide.rows.append([])
    last = len(guide.rows)
    guide.rows.append(
        ["To see these filled in, run  xlplan new shop.xlsx --example shop  (or workshop, bench, freight)."]
    )
    guide.styles.append((Area(last, 0, last, 0), Style(color=theme.GREY)))
    return guide
