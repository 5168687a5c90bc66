"""The paper's example, and seeded random cases, as dicts of `Problem`'s arguments."""

import math
import random

PAPER = {
    "demand": [17, 4, 10, 27],
    "returns": [58, 0, 0, 0],
    "reman_setup": 35,
    "reman_unit_cost": 3,
    "purchase_setup": 20,
    "price": 2,
    "discount_price": 1,
    "discount_quantity": 10,
    "used_holding": 1,
    "finished_holding": 2,
}


class _Dice(random.Random):
    def __init__(self, seed):
        super().__init__(seed)
        self.periods = 1
        self.unit = self.choice([1, 1, 1, 0.25, 0.1, 0.01, 7])
        self.fineness = self.choice([1, 1, 1000])  # so many steps need all the levels of the search

    def quantity(self, most, zeros=0.0):
        steps = self.randint(1, most * self.fineness)
        return 0 if self.random() < zeros else round(steps * self.unit / self.fineness, 6)

    def each(self, draw):
        return [draw() for _ in range(self.periods)]

    def one_or_each(self, draw):
        return self.each(draw) if self.random() < 0.4 else draw()

    def rate(self, most, least=0):
        return round(self.randint(int(4 * least), 4 * most) / 4 / self.unit, 4)


def plain(seed, returns="any", most_periods=7):
    """Model (P). `returns` is "none", "plentiful" or "any"."""
    dice = _Dice(seed)
    dice.periods = dice.randint(1, most_periods)
    case = {
        "demand": dice.each(lambda: dice.quantity(30, zeros=0.2)),
        "purchase_setup": dice.one_or_each(lambda: dice.choice([0, 10, 25, 60, 120])),
        "price": dice.one_or_each(lambda: dice.rate(9, least=4)),
        "finished_holding": dice.one_or_each(lambda: dice.rate(2)),
        "used_holding": dice.one_or_each(lambda: dice.rate(2)),
        "reman_setup": dice.one_or_each(lambda: dice.choice([0, 8, 20, 45, 90])),
        "reman_unit_cost": dice.one_or_each(lambda: dice.rate(6, least=2)),
    }
    if returns != "none":
        case["returns"] = dice.each(lambda: dice.quantity(25, zeros=0.3))
    if returns == "plentiful":
        case["returns"][0] = round(case["returns"][0] + sum(case["demand"]), 6)
    if dice.random() < 0.75:
        case["discount_price"] = dice.one_or_each(lambda: dice.rate(4))
        quantity = dice.one_or_each if returns == "any" else lambda draw: draw()
        case["discount_quantity"] = quantity(lambda: dice.quantity(40))
    if dice.random() < 0.3:
        first = dice.quantity(20)
        tiers = [(first, dice.rate(2, least=1)), (round(first + dice.quantity(20), 6), dice.rate(1))]
        case["reman_tiers"] = tiers[: dice.randint(1, 2)]
    return case


def with_rules(seed, most_periods=6):
    """A random mix of a planner's rules. About a fifth have no feasible plan."""
    case = plain(seed, random.Random(seed).choice(["any", "any", "any", "none", "plentiful"]), most_periods)
    dice = _Dice(seed)  # the same unit
    dice.seed(-seed - 1.5)
    dice.periods = len(case["demand"])

    def capacity():
        return dice.one_or_each(lambda: None if dice.random() < 0.15 else dice.quantity(60, zeros=0.1))

    def breaks():
        starts = sorted(dice.sample(range(1, 60), 3))
        return [
            (round(start * dice.unit, 6), dice.rate(4 - n, least=3 - n)) for n, start in enumerate(starts)
        ]

    rules = {
        "opening_used": lambda: dice.quantity(30),
        "opening_finished": lambda: dice.quantity(40),
        "receipts": lambda: dice.each(lambda: dice.quantity(30, zeros=0.7)),
        "safety_stock": lambda: dice.one_or_each(lambda: dice.quantity(12, zeros=0.2)),
        "lead_time": lambda: dice.randint(1, 2),
        "minimum_order": lambda: dice.one_or_each(lambda: dice.quantity(40)),
        "purchase_capacity": capacity,
        "reman_capacity": capacity,
        "allow_leftover": lambda: True,
        "price_breaks": breaks,
    }
    case |= {rule: draw() for rule, draw in rules.items() if dice.random() < 0.35}
    if "price_breaks" in case:
        case |= {"discount_price": None, "discount_quantity": None}
    return case


SHOP_RULES = (
    *("order_multiple", "reman_multiple", "whole_units", "reman_yield", "reman_lead_time"),
    *("backlog_cost", "maximum_stock", "firm_purchase", "firm_reman", "suppliers"),
)


def with_shop_rules(seed, only=None, most_periods=6):
    """A random mix of all rules, or of the released ones and those in `only`. A fifth have no plan."""
    case = with_rules(seed, most_periods)
    dice = _Dice(seed)  # the same unit
    dice.seed(-seed - 2.5)
    dice.periods = len(case["demand"])

    def or_gap(draw, gaps):
        return lambda: None if dice.random() < gaps else draw()

    def multiple():
        return round(dice.choice([1, 2, 3, 4, 5, 6, 12]) * dice.unit, 6)

    def supplier():
        terms = {
            "price": lambda: dice.one_or_each(lambda: dice.rate(9, least=4)),
            "purchase_setup": lambda: dice.choice([0, 10, 25, 60]),
            "lead_time": lambda: dice.randint(0, 2),
            "minimum_order": lambda: dice.quantity(30, zeros=0.2),
            "purchase_capacity": lambda: dice.one_or_each(or_gap(lambda: dice.quantity(50), 0.15)),
            "price_breaks": lambda: [(dice.quantity(40), dice.rate(4, least=2))],
        }
        return {term: draw() for term, draw in terms.items() if dice.random() < 0.5}

    rules = {
        "order_multiple": multiple,
        "reman_multiple": multiple,
        "whole_units": lambda: dice.random() < 0.7,
        "reman_yield": lambda: dice.choice([0.5, 0.75, 0.8, 0.85, 0.93]),
        "reman_lead_time": lambda: dice.randint(1, 2),
        "backlog_cost": lambda: dice.one_or_each(or_gap(lambda: dice.rate(4), 0.15)),
        "maximum_stock": lambda: dice.one_or_each(or_gap(lambda: dice.quantity(50, zeros=0.05), 0.15)),
        "firm_purchase": lambda: dice.each(or_gap(lambda: dice.quantity(40, zeros=0.2), 0.7)),
        "firm_reman": lambda: dice.each(or_gap(lambda: dice.quantity(12, zeros=0.2), 0.75)),
        "suppliers": lambda: {name: supplier() for name in ["North", "South", "East"][: dice.randint(1, 3)]},
    }
    chosen = only or [rule for rule in SHOP_RULES if dice.random() < 0.3]
    case |= {rule: rules[rule]() for rule in chosen}
    _drop_multiple_that_never_fits(case, "reman_multiple", "reman_capacity", [case])
    _drop_multiple_that_never_fits(
        case, "order_multiple", "purchase_capacity", [case, *case.get("suppliers", {}).values()]
    )
    return case


def tight(seed):
    """Lots of awkward sizes under a low maximum stock, where covering one period may leave another short."""
    awkward = random.Random(seed).sample(SHOP_RULES, 3)
    case = with_shop_rules(seed, only=["maximum_stock", *awkward])
    dice = _Dice(seed)  # the same unit
    dice.seed(-seed - 3.5)
    dice.periods = len(case["demand"])
    return case | {
        "maximum_stock": dice.one_or_each(lambda: dice.quantity(20)),
        "minimum_order": dice.one_or_each(lambda: dice.quantity(45)),
        "safety_stock": dice.one_or_each(lambda: dice.quantity(10, zeros=0.3)),
    }


def _drop_multiple_that_never_fits(case, multiple, capacity, holders):
    for holder in holders:
        given = holder.get(capacity)
        capacities = [most for most in (given if isinstance(given, list) else [given]) if most]
        if capacities and max(capacities) < case.get(multiple, 0):
            del case[multiple]


def weekly(seed, periods=52, scale=1, **changes):
    """Returns that trickle in, with a discount: the hard kind. `scale` multiplies the quantities."""
    dice = random.Random(seed)
    returned = dice.choice([30, 50, 70])
    return {
        "demand": [max(0, round(dice.gauss(100, 20) * scale)) for _ in range(periods)],
        "returns": [max(0, round(dice.gauss(returned, returned / 4) * scale)) for _ in range(periods)],
        "reman_setup": dice.choice([200, 500, 1000]) * scale,
        "reman_unit_cost": 4,
        "purchase_setup": dice.choice([200, 500, 1000]) * scale,
        "price": 10,
        "discount_price": 9,
        "discount_quantity": dice.choice([200, 300, 400]) * scale,
        "used_holding": dice.choice([0.2, 0.5, 0.8]),
        "finished_holding": 1,
    } | changes


def weekly_with_rules(seed, periods=52):
    """`weekly` with both capacities and three price breaks."""
    changes = {"discount_price": None, "discount_quantity": None, "purchase_capacity": 450}
    return weekly(
        seed, periods, **changes, reman_capacity=180, price_breaks=[(150, 9.6), (250, 9.2), (400, 8.8)]
    )


def weekly_mix(seed, periods=52):
    """Anything goes: seasons, idle weeks, zero costs, any rules, and quantities whole or on no lattice."""
    dice = random.Random(seed)
    scale, idle, returned = (
        dice.choice([1, 1, 10, 1000, math.pi]),
        dice.choice([0, 0, 0.3]),
        dice.randint(20, 110),
    )

    def quantity(size):
        return max(0, size * scale if scale == math.pi else round(size * scale))

    demand = (dice.gauss(100 + 40 * math.sin(t / 8), 25) * (dice.random() >= idle) for t in range(periods))
    case = {
        "demand": list(map(quantity, demand)),
        "returns": [quantity(dice.gauss(returned, 0.3 * returned)) for _ in range(periods)],
        "reman_setup": dice.choice([0, 50, 300, 1500]) * scale,
        "purchase_setup": dice.choice([0, 50, 300, 1500]) * scale,
        "reman_unit_cost": dice.choice([4, 8, 12]),
        "price": 10,
        "used_holding": dice.choice([0, 0.02, 0.1, 0.5]),
        "finished_holding": dice.choice([0.1, 0.5, 1]),
    }
    discount = {
        "discount_price": dice.choice([9, 9.8]),
        "discount_quantity": quantity(dice.randint(150, 1000)),
    }
    breaks = {"price_breaks": [(quantity(150), 9.6), (quantity(300), 9.2), (quantity(600), 8.8)]}
    case |= dice.choice([{}, discount, discount, breaks, breaks])
    for rule in (
        {"opening_used": quantity(200)},
        {"safety_stock": quantity(40)},
        {"minimum_order": quantity(120)},
        {"purchase_capacity": quantity(dice.choice([250, 600]))},
        {"reman_capacity": quantity(dice.choice([70, 150]))},
        {"allow_leftover": True},
        {"reman_tiers": [(quantity(100), 3), (quantity(300), 2)]},
        {"lead_time": 2, "opening_finished": quantity(380)},
    ):
        case |= rule if dice.random() < 0.35 else {}
    return case


def weekly_shop(seed, only=None, periods=52):
    """`weekly` with a mix of the shop's rules, or with those in `only`. Nearly all have a plan."""
    dice = random.Random(-seed - 1)

    def first_weeks(lots):
        return (lots + [None] * periods)[:periods]

    rules = {
        "order_multiple": dice.choice([12, 24, 50]),
        "reman_multiple": dice.choice([5, 10, 20]),
        "whole_units": True,
        "reman_yield": dice.choice([0.75, 0.85, 0.9]),
        "reman_lead_time": dice.randint(1, 3),
        "backlog_cost": dice.choice([1.5, 3, 8]),
        "maximum_stock": dice.choice([200, 300, 450]),
        "firm_purchase": first_weeks([dice.randint(150, 300), None, dice.randint(50, 200)]),
        "firm_reman": first_weeks([None, None, None, dice.randint(5, 15)]),
        "suppliers": {
            "North": {"lead_time": 3, "price_breaks": [(250, 9.2), (400, 8.8)]},
            "South": {"price": 11, "purchase_setup": dice.choice([50, 150]), "price_breaks": []},
        },
    }
    chosen = only or [rule for rule in SHOP_RULES if dice.random() < 0.35]
    case = weekly(seed, periods) | {rule: rules[rule] for rule in chosen}
    if "whole_units" in chosen:  # it only matters with a forecast in fractions
        case["demand"] = [round(demand + dice.random(), 1) for demand in case["demand"]]
    return case


def on_no_lattice(case, seed):
    """The case with flows such as forecast formulas give, which are multiples of no unit."""
    dice, case = random.Random(seed), dict(case)
    for name in ("demand", "returns", "receipts", "safety_stock", "maximum_stock", "firm_purchase"):
        if isinstance(case.get(name), list):
            case[name] = [value and value * math.exp(dice.random() / 9) for value in case[name]]
    return case


def with_weekly_rules(seed, most_periods=6):
    """`with_shop_rules`, and suppliers with their own packs, firm orders and dated terms, and booked work."""
    case = with_shop_rules(seed, most_periods=most_periods)
    dice = _Dice(seed)  # the same unit
    dice.seed(-seed - 4.5)
    dice.periods = len(case["demand"])
    case.setdefault("suppliers", {"North": {}, "South": {"price": dice.rate(9, least=4)}})
    for terms in case["suppliers"].values():
        if dice.random() < 0.6:
            terms["order_multiple"] = round(dice.choice([2, 3, 5, 8, 12, 25]) * dice.unit, 6)
            _drop_multiple_that_never_fits(terms, "order_multiple", "purchase_capacity", [case | terms])
        if dice.random() < 0.3:
            terms["firm_purchase"] = dice.each(
                lambda: dice.quantity(30, 0.2) if dice.random() < 0.3 else None
            )
        if dice.random() < 0.4:
            terms["price_breaks"] = dice.each(
                lambda: [(dice.quantity(40), dice.rate(6))][: dice.randint(0, 1)]
            )
    if dice.random() < 0.5:
        case |= {"work_booked": "at start", "reman_lead_time": dice.randint(1, 2)}
        case |= {"reman_capacity": dice.each(lambda: dice.quantity(20, zeros=0.3)), "reman_multiple": None}
    return case
