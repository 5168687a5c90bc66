"""The kinds of cost. The Summary, Spend, Item results, the page and the frames list whichever occur."""

from __future__ import annotations

from enum import Enum


class Cost(Enum):
    """The value is its label. The name in small letters, with `_cost`, is its key in JSON and frames."""

    REMAN = "Remanufacturing"
    PURCHASE = "Purchases"
    USED_HOLDING = "Holding used items"
    FINISHED_HOLDING = "Holding finished items"
    BACKLOG = "Backlog"
    OVERTIME = "Overtime"
    SHIPMENT = "Freight"

    @property
    def label(self) -> str:
        return self.value

    @property
    def key(self) -> str:
        return f"{self.name.lower()}_cost"


# Those of the paper's model, which are shown even when they are 0.
ALWAYS_SHOWN = (Cost.REMAN, Cost.PURCHASE, Cost.USED_HOLDING, Cost.FINISHED_HOLDING)
