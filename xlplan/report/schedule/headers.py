"""The Schedule's columns. Formulas name a column by its header in brackets: `[Buy (z)]*[Price paid]`.

A supplier's own column has the header, `#` and the supplier's number, until the sheet is laid out.
"""

from xlplan.model.costs import Cost

ITEM = "Item"
PERIOD = "Period"
DEMAND = "Demand"
RETURNS = "Returns"
RECEIPTS = "Receipts"
STARTED = "Used items started"
REMAN = "Remanufacture (x)"
GOOD_UNITS = "Good units"
SUPPLIER = "Supplier"
BUY = "Buy (z)"
PRICE_PAID = "Price paid"
USED = "Used stock (Y)"
FINISHED = "Finished stock (I)"
SHORT = "Short by"
TIME_USED = "Time used"
REMAN_COST = "Reman. cost"
PURCHASE_COST = "Purchase cost"
USED_HOLDING_COST = "Used holding cost"
FINISHED_HOLDING_COST = "Finished holding cost"
BACKLOG_COST = "Backlog cost"
TOTAL_COST = "Total cost"
CHECK = "Check"
CAUSE = "Cause"

PERIOD_NUMBER = "Period no."
YIELD = "Yield"

FLOWS = (DEMAND, RETURNS, RECEIPTS, STARTED, REMAN, GOOD_UNITS, BUY)
STOCKS = (USED, FINISHED)
OF_COST = {cost: f"{cost.label} cost" for cost in Cost} | {
    Cost.REMAN: REMAN_COST,
    Cost.PURCHASE: PURCHASE_COST,
    Cost.USED_HOLDING: USED_HOLDING_COST,
    Cost.FINISHED_HOLDING: FINISHED_HOLDING_COST,
}
COSTS = (*OF_COST.values(), TOTAL_COST)

# What the planner reads, in order. All other columns hold rates and limits, and stand to the right in grey.
SHOWN = (ITEM, PERIOD, *FLOWS, PRICE_PAID, *STOCKS, SHORT, TIME_USED, *COSTS, CHECK, CAUSE)


def of_supplier(header: str, number: int | None) -> str:
    """`number` is None for an item without suppliers."""
    return header if number is None else f"{header}#{number}"


def split(key: str) -> tuple[str, int | None]:
    """The header and the supplier's number that `of_supplier` joined."""
    header, _, number = key.partition("#")
    return header, int(number) if number else None
