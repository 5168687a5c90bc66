"""The examples that `xlplan new --example` writes. All but the paper's have invented data."""

from __future__ import annotations

import datetime
import math
import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Example:
    """Each table maps the keys of `xlplan.inputs.fields` to a value, or to a column of values."""

    description: str
    periods: Mapping[str, Sequence[float | str | datetime.date | None]]
    costs: Mapping[str, float | str | datetime.date | None]
    items: Mapping[str, Sequence[float | str | None]] = field(default_factory=dict)
    price_breaks: Sequence[tuple[float, float]] = ()
    what_if: Mapping[str, Sequence[float]] = field(default_factory=dict)
    suppliers: Mapping[str, Sequence[float | str | None]] = field(default_factory=dict)
    supplier_breaks: Sequence[tuple[str, float, float]] = ()  # supplier, from quantity, price
    # An ERP's export under its own headers, which stands in place of `periods`.
    order_lines: Mapping[str, Sequence[float | str | datetime.date]] = field(default_factory=dict)
    breaks: Mapping[str, Sequence[float | str | None]] = field(default_factory=dict)  # by column
    open_orders: Mapping[str, Sequence[float | str | datetime.date | None]] = field(default_factory=dict)
    previous: str | None = None  # the example whose plan this one follows
    note: str = ""  # a last line for the instructions on the first sheet


_MONTHS = [f"{month} 2027" for month in "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split()]  # noqa: SIM905
_WEEKS = [datetime.date(2027, 3, 1) + datetime.timedelta(weeks=week) for week in range(12)]
_PARTS = ["BRG-204", "BRG-310", "HUB-7", "SEAL-17", "ORING-3", "GSK-12"]
_NONE = [None] * 12

# Each part's order lines, as {days after 1 March 2027: quantity}. A negative one corrects an earlier line.
_ORDERED = {
    "BRG-204": {1: 40, 3: 25, 9: 60, 10: -10, 16: 35, 18: 30, 30: 80, 37: 45, 39: 20, 51: 70},
    "SEAL-17": {0: 120, 8: 90, 11: 60, 22: 150, 24: 40, 32: 110, 44: 200, 45: -50, 53: 130},
    "00731": {2: 12, 17: 20, 23: 8, 38: 16, 46: 10, 52: 24},
}


def _order_export() -> dict[str, list[float | str | datetime.date]]:
    """Sorted by customer, as an ERP might list them, and so not by date."""
    lines = [(part, day, quantity) for part, ordered in _ORDERED.items() for day, quantity in ordered.items()]
    customers = [f"C-{1010 + 10 * (day % 4)}" for _, day, _ in lines]
    rows = sorted(zip(customers, lines, strict=True))
    return {
        "Order no": [f"SO-{70100 + day}" for _, (_, day, _) in rows],
        "Customer": [customer for customer, _ in rows],
        "Part number": [part for _, (part, _, _) in rows],
        "Due date": [_WEEKS[0] + datetime.timedelta(days=day) for _, (_, day, _) in rows],
        "Sales quantity": [quantity for _, (_, _, quantity) in rows],
    }


_FIRST_MONDAY = Example(
    "Two parts with two suppliers, a bench and an open order, on a Monday.",
    {
        "item": ["P-120"] * 8 + ["V-30"] * 8,
        "periods": _WEEKS[:8] * 2,
        "demand": [*(30, 35, 40, 30, 45, 35, 30, 40), *(20, 15, 25, 20, 20, 30, 15, 20)],
        "returns": [*(15, 10, 20, 15, 10, 15, 10, 15), *[0] * 8],
    },
    {
        "reman_setup": 60,
        "reman_unit_cost": 20,
        "purchase_setup": 80,
        "used_holding": 0.2,
        "finished_holding": 1,
        "reman_lead_time": 1,
        "work_booked": "at start",
        "shared_capacity": 30,
        "first_period": _WEEKS[0],
    },
    items={
        "item": ["P-120", "V-30"],
        "description": ["Water pump", "Relief valve"],
        "opening_finished": [45, 50],
        "opening_used": [15, None],
        "safety_stock": [10, 5],
    },
    suppliers={
        "supplier": ["Overseas", "Local", "Local"],
        "item": ["P-120", "P-120", "V-30"],
        "price": [44, 52, 12],
        "lead_time": [3, 1, 2],
        "order_multiple": [24, None, 10],
    },
    open_orders={
        "item": ["P-120", *_NONE[:5]],
        "supplier": ["Overseas"],
        "periods": [_WEEKS[2]],
        "receipts": [48],
    },
)
# The orders of the first Monday are placed, a week is added, and the valves are counted 8 short.
_NEXT_MONDAY = replace(
    _FIRST_MONDAY,
    description="The same a week later. Solve it with --previous and the first plan, to see the changes.",
    periods={
        "item": ["P-120"] * 9 + ["V-30"] * 9,
        "periods": _WEEKS[:9] * 2,
        "demand": [*(30, 35, 40, 30, 45, 35, 30, 40, 10), *(20, 15, 25, 20, 20, 30, 15, 20, 10)],
        "returns": [*(15, 10, 20, 15, 10, 15, 10, 15, 10), *[0] * 9],
    },
    costs={**_FIRST_MONDAY.costs, "first_period": _WEEKS[1]},
    items={**_FIRST_MONDAY.items, "opening_finished": [15, 22], "opening_used": [0, None]},
    open_orders={
        "item": ["P-120", "V-30", "P-120", *_NONE[:3]],
        "supplier": ["Overseas", "Local"],
        "periods": [_WEEKS[2], _WEEKS[2], _WEEKS[1]],
        "receipts": [48, 60, 30],
        "order_type": [None, None, "repair"],
    },
    previous="monday",
)


def _history() -> dict[str, list[float | str | datetime.date | None]]:
    """Two and a half years of weeks: a seasonal item, a slow mover, and a steady one with returns."""
    chance = random.Random(3).random  # the one function whose numbers Python promises to keep
    weeks = [_WEEKS[0] - datetime.timedelta(weeks=back) for back in range(130, 0, -1)]
    summer = [1 - 0.6 * math.cos(2 * math.pi * week.timetuple().tm_yday / 365) for week in weeks]

    def about(mean: float) -> int:
        return round(mean * (0.4 + 0.4 * (chance() + chance() + chance())))

    return {
        # The last row is this week's, whose returns are counted and whose demand is still to come.
        "item": [*(name for name in ("Compressor", "Winch", "Starter") for _ in weeks), "Starter"],
        "periods": [*weeks * 3, _WEEKS[0]],
        "demand": [
            *(about(30 * index) for index in summer),
            *(about(4) if chance() < 0.3 else 0 for _ in weeks),
            *(about(60) for _ in weeks),
            None,
        ],
        "returns": [*[0] * (2 * len(weeks)), *(about(25) for _ in weeks), 21],
    }


EXAMPLES = {
    "paper": Example(
        "The four periods of Lee (2009), section 5.",
        {"periods": [1, 2, 3, 4], "demand": [17, 4, 10, 27], "returns": [58, 0, 0, 0]},
        {
            "reman_setup": 35,
            "reman_unit_cost": 3,
            "purchase_setup": 20,
            "price": 2,
            "discount_price": 1,
            "discount_quantity": 10,
            "used_holding": 1,
            "finished_holding": 2,
            "network_u": 0,
            "network_v": 3,
        },
        note="This is the example of Lee (2009). Two results correct its Table 1, with cheaper sequences: "
        "d_14 is 184, not 212, and d_24 is 158, not 173.",
    ),
    "year": Example(
        "Twelve months of one product, with returns that trickle in and a quantity discount.",
        {
            "periods": _MONTHS,
            "demand": [310, 280, 360, 420, 510, 580, 540, 390, 470, 520, 430, 300],
            "returns": [190, 150, 140, 170, 180, 210, 260, 280, 230, 200, 220, 240],
        },
        {
            "reman_setup": 900,
            "reman_unit_cost": 21,
            "purchase_setup": 450,
            "price": 48,
            "discount_price": 44.5,
            "discount_quantity": 600,
            "used_holding": 0.4,
            "finished_holding": 1.6,
        },
    ),
    "workshop": Example(
        "Three pumps over twelve weeks, with stock on hand, supplier rules, price breaks and what-ifs.",
        {
            "item": ["007"] * 12 + ["P-120"] * 12 + ["P-450"] * 12,
            "periods": _WEEKS * 3,
            "demand": [
                *(42, 38, 51, 47, 60, 55, 34, 49, 63, 58, 45, 40),
                *(18, 22, 15, 26, 31, 24, 12, 20, 28, 33, 25, 19),
                *(6, 0, 9, 4, 12, 7, 0, 10, 8, 14, 5, 9),
            ],
            "returns": [
                *(20, 24, 18, 27, 22, 30, 16, 25, 28, 21, 26, 23),
                *(12, 9, 14, 11, 8, 15, 10, 13, 12, 16, 9, 11),
                *(2, 3, 0, 4, 1, 2, 3, 0, 5, 2, 1, 3),
            ],
            "receipts": [None, 60, *_NONE[2:], *_NONE, *_NONE],
            "reman_capacity": [*_NONE[:6], 0, *_NONE[7:]] * 3,  # the workshop is shut for a week
        },
        {
            "reman_setup": 260,
            "reman_unit_cost": 34,
            "purchase_setup": 180,
            "price": 82,
            "used_holding": 0.3,
            "finished_holding": 1.2,
            "lead_time": 2,
            "minimum_order": 20,
            "purchase_capacity": 200,
            "reman_capacity": 70,
        },
        items={
            "item": ["007", "P-120", "P-450"],
            "opening_used": [35, 20, 6],
            "opening_finished": [60, 48, 17],
            "safety_stock": [15, 8, 2],
            "reman_unit_cost": [None, 38, 45],
            "lead_time": [None, None, 3],
            "allow_leftover": [None, None, "yes"],
        },
        price_breaks=[(50, 78), (120, 73)],
        what_if={"returns": [50, 100, 150], "demand": [80, 100, 110], "purchase_setup": [90, 180, 360]},
    ),
    "shop": Example(
        "Two gearboxes with packs, scrap, repair time, two suppliers and orders already placed.",
        {
            "item": ["G-40"] * 12 + ["G-75"] * 12,
            "periods": _WEEKS * 2,
            "demand": [
                *(42, 38, 51, 47, 60, 55, 34, 49, 63, 58, 45, 40),
                *(18, 22, 15, 26, 31, 24, 12, 20, 28, 33, 25, 19),
            ],
            "returns": [
                *(20, 24, 18, 27, 22, 30, 16, 25, 28, 21, 26, 23),
                *(12, 9, 14, 11, 8, 15, 10, 13, 12, 16, 9, 11),
            ],
            "firm_purchase": [None, 48, *_NONE[2:], *_NONE],
            "supplier": [None, "Overseas", *_NONE[2:], *_NONE],
            "firm_reman": [*_NONE, 20, *_NONE[1:]],
        },
        {
            "reman_setup": 260,
            "reman_unit_cost": 34,
            "purchase_setup": 180,
            "price": 82,
            "used_holding": 0.3,
            "finished_holding": 1.2,
            "order_multiple": 24,
            "reman_multiple": 5,
            "reman_yield": 0.8,
            "reman_lead_time": 2,
            "maximum_stock": 110,
        },
        items={
            "item": ["G-40", "G-75"],
            "opening_used": [35, 20],
            "opening_finished": [55, 10],
            "safety_stock": [10, None],
            "order_multiple": [None, 12],
            "backlog_cost": [None, 6],
        },
        suppliers={
            "supplier": ["Overseas", "Local"],
            "price": [None, 94],
            "purchase_setup": [None, 40],
            "lead_time": [4, 1],
            "minimum_order": [48, None],
        },
        supplier_breaks=[("Overseas", 96, 77)],
        what_if={"reman_yield": [0.6, 0.8, 1]},
    ),
    "bench": Example(
        "Three motors that share one repair bench of 35 hours a week, with overtime at a price.",
        {
            "item": [motor for motor in ("M-10", "M-22", "M-35") for _ in range(8)],
            "periods": _WEEKS[:8] * 3,
            "demand": [
                *(24, 30, 22, 35, 28, 40, 26, 31),
                *(12, 15, 18, 10, 20, 16, 14, 19),
                *(8, 6, 11, 9, 14, 7, 12, 10),
            ],
            "returns": [
                *(45, 20, 26, 22, 30, 24, 19, 25),
                *(28, 11, 14, 12, 16, 10, 15, 13),
                *(18, 7, 9, 6, 10, 8, 7, 9),
            ],
        },
        {
            "reman_setup": 150,
            "reman_unit_cost": 30,
            "purchase_setup": 200,
            "price": 70,
            "used_holding": 0.4,
            "finished_holding": 1.5,
            "shared_capacity": 35,
            "reman_setup_time": 4,
            "overtime_cost": 30,
        },
        items={
            "item": ["M-10", "M-22", "M-35"],
            "reman_time": [0.5, 0.5, 1],
            "price": [None, 95, 130],
        },
    ),
    "freight": Example(
        "Six parts from two suppliers, with freight, a minimum order value and free shipping.",
        {
            "item": [part for part in _PARTS for _ in range(8)],
            "periods": _WEEKS[:8] * 6,
            "demand": [
                *(12, 15, 9, 14, 18, 11, 16, 13),
                *(6, 4, 8, 5, 7, 9, 4, 6),
                *(2, 0, 3, 1, 4, 0, 2, 3),
                *(40, 55, 35, 60, 45, 50, 38, 52),
                *(90, 70, 110, 85, 95, 120, 80, 100),
                *(15, 0, 20, 10, 0, 25, 12, 18),
            ],
        },
        {"purchase_setup": 3},
        items={
            "item": _PARTS,
            "supplier": ["Northern Bearings"] * 3 + ["Seal Direct"] * 3,
            "price": [14, 22, 61, 1.8, 0.4, 3.5],
            "finished_holding": [0.2, 0.3, 0.9, 0.04, 0.01, 0.06],
            "opening_finished": [20, 12, 5, 45, 170, 20],
            "order_multiple": [None, None, None, 25, 100, None],
        },
        suppliers={
            "supplier": ["Northern Bearings", "Seal Direct"],
            "lead_time": [1, 1],
            "shipment_cost": [45, 18],
            "minimum_order_value": [300, 400],
            "free_shipping_from": [1000, None],
        },
    ),
    "monday": _FIRST_MONDAY,
    "next-monday": _NEXT_MONDAY,
    "history": Example(
        "Past sales and returns of three items, with 13 weeks to forecast and a fill rate.",
        _history(),
        {
            "reman_setup": 200,
            "reman_unit_cost": 30,
            "purchase_setup": 150,
            "price": 80,
            "used_holding": 0.2,
            "finished_holding": 0.8,
            "lead_time": 2,
            "fill_rate": 0.95,
            "forecast_periods": 13,
        },
        items={
            "item": ["Starter", "Compressor", "Winch"],
            "opening_used": [40, None, None],
            "opening_finished": [150, 70, 9],
            "price": [None, 140, 320],
            "finished_holding": [None, 1.4, 3.2],
        },
    ),
    "orders": Example(
        "Order lines for three parts, as an ERP exports them, which are added up by week.",
        {},
        {"purchase_setup": 120, "price": 14, "finished_holding": 0.5, "period_length": "week"},
        items={"item": list(_ORDERED), "price": [None, 3.2, 48], "opening_finished": [70, None, 15]},
        order_lines=_order_export(),
    ),
}
