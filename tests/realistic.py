"""Seeded problems as a shop has them, as dicts of `Problem`'s arguments."""

import math
import random

WEEKLY_HOLDING = 0.004  # of the price: about a fifth a year


def realistic(seed, periods=52):
    """Fractional forecasts, cheap holding, awkward yields and minimum orders, with a mix of other rules."""
    dice = random.Random(f"realistic {seed}")
    level, price = dice.choice([20, 80, 400, 3_000, 20_000]), dice.choice([0.003, 2.4, 37.5, 480, 1_500_000])
    holding = price * WEEKLY_HOLDING
    forecast = _forecaster(dice, periods)
    returned = level * dice.uniform(0.2, 0.7)

    def weeks_of_demand(least, most):
        return _figure(level * dice.uniform(least, most), 2)

    def setup():
        """Such that the economic lot covers one to seven weeks."""
        return _figure(dice.uniform(1, 7) ** 2 * level * holding / 2, 3)

    case = {
        "demand": forecast(level),
        "returns": forecast(returned),
        "price": price,
        "finished_holding": holding,
        "purchase_setup": setup(),
        "reman_setup": setup(),
        "reman_unit_cost": _figure(price * dice.uniform(0.5, 0.8), 3),
        "used_holding": holding * dice.choice([0.25, 0.5]),
        "opening_finished": weeks_of_demand(0.5, 2),
    }
    breaks = [(weeks_of_demand(2, 4), price * 0.97), (weeks_of_demand(6, 9), price * 0.93)]
    discount = {"discount_price": price * 0.95, "discount_quantity": weeks_of_demand(2.5, 6)}
    case |= dice.choice([{}, discount, {"price_breaks": breaks}])
    far = {"price": price * 0.96, "lead_time": 6, "purchase_setup": 2 * case["purchase_setup"]}
    for chance, rule in (
        (0.6, {"minimum_order": weeks_of_demand(1, 4)}),
        (0.45, {"reman_yield": dice.choice([0.85, 0.873, 0.9, 0.925])}),
        (0.3, {"lead_time": dice.randint(1, 3), "opening_finished": weeks_of_demand(6.5, 8)}),
        (0.3, {"safety_stock": weeks_of_demand(0.3, 1)}),
        (0.3, {"reman_capacity": weeks_of_demand(1, 2)}),
        (0.25, {"opening_used": weeks_of_demand(0.2, 2)}),
        (0.25, {"order_multiple": dice.choice([6, 12, 24, 50])}),
        (0.2, {"purchase_capacity": weeks_of_demand(6, 14)}),
        (0.2, {"backlog_cost": holding * dice.choice([3, 10])}),
        (0.2, {"reman_lead_time": dice.randint(1, 2)}),
        (0.2, {"allow_leftover": True}),
        (0.15, {"reman_multiple": dice.choice([5, 10])}),
        (0.15, {"whole_units": True}),
        (0.15, {"maximum_stock": weeks_of_demand(8, 12)}),
        (0.15, {"suppliers": {"Near": {}, "Far": far | {"minimum_order": weeks_of_demand(3, 5)}}}),
        (0.1, {"reman_tiers": [(weeks_of_demand(1, 3), case["reman_unit_cost"] * 0.9)]}),
    ):
        if dice.random() < chance:
            case |= rule
    return case


def _forecaster(dice, periods):
    """Seasonal forecasts: whole, to one decimal, unrounded, or in thirds as a sheet shows them."""
    digits, weeks_alike = dice.choice([(0, 1), (1, 1), (1, 1), (None, 1), (4, 3)])
    phase = dice.uniform(0, 2 * math.pi)

    def forecast(level):
        values = []
        for week in range(0, periods, weeks_alike):
            season = 1 + 0.2 * math.sin(phase + 2 * math.pi * week / 52)
            value = level * season * dice.uniform(0.7, 1.3)
            if weeks_alike > 1:
                value = round(value * weeks_alike) / weeks_alike
            values += [value if digits is None else round(value, digits)] * weeks_alike
        return values[:periods]

    return forecast


def _figure(value, digits):
    return float(f"{value:.{digits}g}")
