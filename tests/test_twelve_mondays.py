"""A planner runs a shop for twelve weeks, and knows only what the result sheets say."""

import datetime
import random
from dataclasses import dataclass

import pytest

from tests import doors

WEEKS = [datetime.datetime(2027, 1, 4) + datetime.timedelta(weeks=week) for week in range(20)]
ITEMS = {"Pump": 1.5, "007": 1.0}  # hours on the bench for each used item
BENCH = [0 if week in (4, 9) else 30 for week in range(20)]
QUIET = (3, 8, 9)  # Mondays with no news
YIELD = 0.5


@dataclass
class Placed:
    line: tuple  # as Orders had it
    item: str
    gives: float
    arrives: int  # in fact


class Shop:
    def __init__(self, seed, has_packs):
        self.has_packs = has_packs
        self.dice = dice = random.Random(seed)
        self.demand = {item: [dice.randint(15, 35) for _ in WEEKS] for item in ITEMS}
        self.returns = {item: [dice.randint(5, 15) for _ in WEEKS] for item in ITEMS}
        self.stock, self.used = dict.fromkeys(ITEMS, 60), dict.fromkeys(ITEMS, 10)
        self.under_way, self.last_week = [], 5

    def hear_news(self, week):
        self.last_week = week + 5
        for item in ITEMS:
            self.stock[item] += self.dice.choice([0, 0, -3, 2])  # the count was wrong
            self.demand[item][week + 2] += self.dice.randint(-5, 5)

    def sheets(self, week):
        costs = {
            "Remanufacturing setup cost": 40,
            "Remanufacturing unit cost": 4,
            "Remanufacturing lead time": 1,
            "Remanufacturing yield": YIELD,
            "Remanufacturing multiple": 4 * self.has_packs,
            "Whole units": "yes" if self.has_packs else "no",
            "Work is booked": "at start",
            "Used holding cost": 0.2,
            "Finished holding cost": 0.6,
            "Safety stock": 8,
            "First period": WEEKS[week],
        }
        return {
            "Periods": [("Item", "Week", "Demand", "Returns", "Shared capacity")]
            + [
                (item, WEEKS[t], self.demand[item][t], self.returns[item][t], BENCH[t])
                for item in ITEMS
                for t in range(self.last_week + 1)
            ],
            "Costs": [("Parameter", "Value"), *costs.items()],
            "Items": [("Item", "Opening finished stock", "Opening used stock", "Remanufacturing time")]
            + [(item, self.stock[item], self.used[item], hours) for item, hours in ITEMS.items()],
            "Suppliers": [
                ("Supplier", "Unit price", "Purchase setup cost", "Purchase lead time", "Order multiple"),
                ("Local", 14, 20, 1, 5 * self.has_packs),
                ("Overseas", 10, 60, 3, 20 * self.has_packs),
            ],
            "Open orders": [("Item", "Supplier", "Due", "Quantity", "Received", "Type")]
            + [order.line for order in self.under_way],
        }

    def act(self, week, line):
        is_repair, due = line["Action"] == "Remanufacture", WEEKS.index(line["In stock by"])
        if is_repair:
            self.used[line["Item"]] -= line["Quantity"]
            assert self.used[line["Item"]] >= 0
        is_late = not is_repair and self.dice.random() < 0.4 and not {due + 1, due + 2} & set(QUIET)
        gives = line["Quantity"] * (YIELD if is_repair else 1)
        self.under_way.append(Placed(tuple(line.values()), line["Item"], gives, due + is_late))

    def pass_week(self, week):
        for item in ITEMS:
            self.stock[item] -= self.demand[item][week]
            self.used[item] += self.returns[item][week]
        for order in [order for order in self.under_way if order.arrives == week]:
            self.stock[order.item] += order.gives
            self.under_way.remove(order)


@pytest.mark.parametrize(("draw", "has_packs"), [(0, False), pytest.param(1, True, marks=pytest.mark.sweep)])
def test_no_order_is_placed_twice_or_lost_and_the_bench_is_never_overbooked(draw, has_packs, tmp_path):
    shop, previous, acted, changed = Shop(draw, has_packs), (), set(), 0
    for week in range(12):
        if week not in QUIET:
            shop.hear_news(week)
        path = doors.save(tmp_path / f"week {week}.xlsx", shop.sheets(week))
        results = doors.solve(path, *previous)
        assert [(each.get("doubts"), each["status"] in ("optimal", "infeasible")) for each in results] == [
            (None, True)
        ] * len(ITEMS)
        sheets = doors.result_sheets(path)
        schedule, lines = doors.table(sheets["Schedule"], "Period"), doors.table(sheets["Orders"], "When")
        to_place = [line for line in lines if line["To do"] in ("now", "later")]
        for item in ITEMS:
            # Stock, what is under way and what is listed add up to the plan's last stock: each counts once.
            supply = shop.stock[item] + sum(order.gives for order in shop.under_way if order.item == item)
            for line in (line for line in to_place if line["Item"] == item):
                supply += line["Quantity"] * (YIELD if line["Action"] == "Remanufacture" else 1)
            last = [row["Finished stock (I)"] for row in schedule if row["Item"] == item][-1]
            assert supply - sum(shop.demand[item][week : shop.last_week + 1]) == pytest.approx(last)
            assert 8 <= last < 8 + 60
        for t in range(week, shop.last_week + 1):
            repairs = [
                line for line in to_place if (line["When"], line["Action"]) == (WEEKS[t], "Remanufacture")
            ]
            assert sum(ITEMS[line["Item"]] * line["Quantity"] for line in repairs) <= BENCH[t]

        if week:
            said = " ".join(str(value) for row in sheets["Changes"] for value in row)
            assert "not among the open orders" not in said.lower()
            assert "No changes" in said or week not in QUIET
            changed += "No changes" not in said
        for item in ITEMS:  # returns of this week may be started in it
            shop.used[item] += shop.returns[item][week]
        for line in (line for line in to_place if line["To do"] == "now"):
            assert line["When"] == WEEKS[week]
            shop.act(week, line)
            acted.add(line["Supplier"])
        for item in ITEMS:
            shop.used[item] -= shop.returns[item][week]
        shop.pass_week(week)
        previous = ("--previous", path.with_suffix(".solved.xlsx"))
    assert changed and acted == {"Local", "Overseas", None}
