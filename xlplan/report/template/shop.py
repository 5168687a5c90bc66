"""The blank sheets of a shop that plans many items each week."""

from __future__ import annotations

from xlplan.examples import Example
from xlplan.inputs.limits import MAX_ITEM_PERIODS, MAX_ITEMS
from xlplan.model import rules

_SPARE_ROWS = 10
_OF_ITEMS = (
    "supplier",
    "opening_finished",
    "opening_used",
    "safety_stock",
    "price",
    "reman_unit_cost",
    "reman_time",
)
_OF_SUPPLIERS = (
    *("supplier", "item", "price", "purchase_setup", "lead_time", "minimum_order", "order_multiple"),
    *("shipment_cost", "minimum_order_value", "free_shipping_from"),
    *("valid_from", "valid_to", "closed_from", "closed_to"),
)
_OF_BREAKS = ("item", "supplier", "from_quantity", "price")
_ON_COSTS = ("first_period", "reman_lead_time", "reman_yield", "shared_capacity", "change_cost")


def blank_shop(items: int, periods: int) -> Example:
    most = min(MAX_ITEMS, MAX_ITEM_PERIODS // periods)
    if not 1 <= items <= most:
        raise ValueError(
            f"The number of items is {items:,}; with {periods:,} periods it must be from 1 to {most:,}."
        )
    names = [f"Part {number:0{len(str(items))}}" for number in range(1, items + 1)]
    rows = [None] * (items + _SPARE_ROWS)
    return Example(
        "",
        {
            "item": [name for name in names for _ in range(periods)],
            "periods": [*range(1, periods + 1)] * items,
            **dict.fromkeys(("demand", "returns", "customer_orders"), ()),
        },
        {**dict.fromkeys(_ON_COSTS), rules.WORK_BOOKED.key: rules.AT_START, rules.WHOLE_UNITS.key: "yes"},
        items={"item": names, "description": (), **dict.fromkeys(_OF_ITEMS, ())},
        suppliers=dict.fromkeys(_OF_SUPPLIERS, rows),
        breaks=dict.fromkeys(_OF_BREAKS, rows[:_SPARE_ROWS]),
        open_orders={"item": rows},
        note="Put your own codes in place of the item names, here and on Items, or paste your export here.",
    )
