"""Every argument of `Problem`, declared once. The reader, the template and the solvers work from this table.

Read a value through its rule: `rules.SAFETY_STOCK.by_period(problem)` or `rules.REMAN_YIELD.of(problem)`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from xlplan.model import words
from xlplan.model.rule_types import (
    DECLARED,
    ByPeriod,
    Choice,
    CostSteps,
    FirmLots,
    ForecastError,
    Measure,
    Method,
    Need,
    Role,
    Rule,
    Share,
    Single,
    Target,
    WholePeriods,
    YesNo,
)

PerPeriod = float | Iterable[float]
PerPeriodWithGaps = float | Iterable[float | None] | None
Pairs = Iterable[tuple[float, float]]


@dataclass(frozen=True, kw_only=True, init=False, repr=False, eq=False)  # Problem makes its own methods
class Arguments:
    """The keywords that `Problem` takes. Each but `periods` has its rule below."""

    demand: Iterable[float]
    returns: PerPeriod | None = None
    reman_setup: PerPeriod | None = None
    reman_unit_cost: PerPeriod | None = None
    reman_tiers: Pairs | None = None
    purchase_setup: PerPeriod | None = None
    price: PerPeriod | None = None
    discount_price: PerPeriodWithGaps = None
    discount_quantity: PerPeriodWithGaps = None
    price_breaks: Pairs | Iterable[Pairs] | None = None
    used_holding: PerPeriod | None = None
    finished_holding: PerPeriod | None = None
    opening_used: float = 0
    opening_finished: float = 0
    receipts: PerPeriod | None = None
    safety_stock: PerPeriod | None = None
    lead_time: int = 0
    minimum_order: PerPeriod | None = None
    purchase_capacity: PerPeriodWithGaps = None
    reman_capacity: PerPeriodWithGaps = None
    allow_leftover: bool | str = False
    order_multiple: float | None = None
    reman_multiple: float | None = None
    whole_units: bool | str | None = None
    reman_yield: float | None = None
    reman_lead_time: int = 0
    work_booked: str | None = None
    backlog_cost: PerPeriodWithGaps = None
    maximum_stock: PerPeriodWithGaps = None
    firm_purchase: PerPeriodWithGaps = None
    firm_reman: PerPeriodWithGaps = None
    demand_error: PerPeriodWithGaps = None
    returns_error: PerPeriodWithGaps = None
    fill_rate: float | None = None
    suppliers: Mapping[str, Mapping[str, Any]] | None = None
    shared_capacity: PerPeriodWithGaps = None
    overtime_cost: float | None = None
    reman_time: float | None = None
    reman_setup_time: float | None = None
    purchase_time: float | None = None
    purchase_setup_time: float | None = None
    shipment_cost: PerPeriod | None = None
    minimum_order_value: PerPeriod | None = None
    free_shipping_from: PerPeriodWithGaps = None
    periods: Iterable[Any] | None = None  # labels; 1, 2, 3… when absent


# Model (P).

DEMAND = ByPeriod(
    "demand",
    "Demand",
    Measure.QUANTITY_A_PERIOD,
    role=Role.FLOW,
    methods=Method.ALL,
    symbol="D",
    help="Finished items needed in the period.",
    synonyms="customer|expected|planned|forecast|forecasted| demand, "
    "demand|sales| forecast, sales, gross| requirements, 재생산품|완제품| 수요|수요량|수요예측|소요량",
)
RETURNS = ByPeriod(
    "returns",
    "Returns",
    Measure.QUANTITY_A_PERIOD,
    role=Role.FLOW,
    methods=Method.ALL,
    symbol="r",
    help="Used items that come back in the period.",
    synonyms="expected|forecast|customer|product|core|used| returns, returns|cores forecast|received, "
    f"returned|cores, returned|used items|products|units|cores, {words.QUANTITY}|units returned, "
    "returned used items, 중고품량|중고품|중고품양|중고품수량|회수량|반품|반품량",
)
RECEIPTS = ByPeriod(
    "receipts",
    "Scheduled receipts",
    Measure.QUANTITY_A_PERIOD,
    role=Role.FLOW,
    methods=Method.GENERAL,
    forbids_nothing=True,
    help="Finished items already ordered, in the period when they arrive. They cost nothing more.",
    synonyms="receipts, open purchase| orders, on order, 입고예정|입고예정량|예정입고",
)
REMAN_SETUP = ByPeriod(
    "reman_setup",
    "Remanufacturing setup cost",
    Measure.MONEY,
    role=Role.COST,
    need=Need.WITH_USED_ITEMS,
    methods=Method.ALL,
    forbids_nothing=True,
    symbol="in R",
    help="Paid once in each period in which you remanufacture. Needed if there are used items.",
    synonyms=f"{words.REMAN} setup|fixed|준비|고정|셋업 cost|비용|비|, setup|fixed cost {words.REMAN}",
)
REMAN_UNIT_COST = ByPeriod(
    "reman_unit_cost",
    "Remanufacturing unit cost",
    Measure.MONEY,
    role=Role.COST,
    need=Need.WITH_USED_ITEMS,
    methods=Method.ALL,
    forbids_nothing=True,
    symbol="in R",
    help="Cost of remanufacturing one used item. Needed if there are used items.",
    synonyms=f"{words.REMAN} unit|variable|단위|단위당|변동 cost|비용|비, "
    f"unit|variable|단위당 {words.REMAN} cost|비용, {words.REMAN} cost per unit|item, "
    f"unit|variable cost {words.REMAN}, {words.REMAN} 단가",
)
PURCHASE_SETUP = ByPeriod(
    "purchase_setup",
    "Purchase setup cost",
    Measure.MONEY,
    role=Role.COST,
    need=Need.ALWAYS,
    methods=Method.ALL,
    forbids_nothing=True,
    per_supplier=True,
    symbol="K",
    help="Paid once for each order of new items, whatever its size.",
    synonyms=f"{words.BUY} setup|fixed cost|, setup|fixed cost {words.BUY}, fixed| order|ordering cost, "
    "cost per order, fixed purchase cost, 구매준비|구매고정|주문|발주 비용|비",
)
PRICE = ByPeriod(
    "price",
    "Unit price",
    Measure.MONEY,
    role=Role.COST,
    need=Need.ALWAYS,
    methods=Method.ALL,
    forbids_nothing=True,
    per_supplier=True,
    symbol="p1",
    help="Price of one new item, without a discount. 0 is fine.",
    synonyms="normal|regular|standard|base|list| unit| purchase|buying|supplier| price, "
    "purchase unit price|cost, price without discount, unit purchase cost, purchase cost per unit|item, "
    "구매|정상| 단가|가격, 단위당 구매비용",
)
DISCOUNT_PRICE = ByPeriod(
    "discount_price",
    "Discount price",
    Measure.MONEY,
    role=Role.COST,
    methods=Method.ALL,
    forbids_nothing=True,
    neutral=math.inf,
    gaps=True,
    symbol="p2",
    help="Price of every item in an order of at least the discount quantity. Blank for no discount.",
    synonyms="discount|discounted|reduced|bulk unit| price, price with|after discount, 할인 가격|단가|가",
)
DISCOUNT_QUANTITY = ByPeriod(
    "discount_quantity",
    "Discount quantity",
    Measure.QUANTITY,
    role=Role.COST,
    methods=Method.ALL,
    forbids_nothing=True,
    neutral=math.inf,
    gaps=True,
    symbol="Q",
    help="The smallest order that gets the discount price. Blank for no discount.",
    synonyms=f"discount {words.QUANTITY}|threshold|breakpoint, "
    f"discount from|break|minimum {words.QUANTITY}, discount lot size, price break {words.QUANTITY}, "
    f"minimum {words.QUANTITY} discount, 할인량|할인수량|할인기준수량",
)
USED_HOLDING = ByPeriod(
    "used_holding",
    "Used holding cost",
    Measure.MONEY_A_PERIOD,
    role=Role.COST,
    need=Need.WITH_USED_ITEMS,
    methods=Method.ALL,
    forbids_nothing=True,
    symbol="h",
    help="Cost of keeping one used item for one period. Needed if there are used items.",
    synonyms=f"{words.USED} {words.GOODS} {words.HOLDING}, "
    f"inventory| holding|carrying cost per| {words.USED} {words.GOODS} unit|",
)
FINISHED_HOLDING = ByPeriod(
    "finished_holding",
    "Finished holding cost",
    Measure.MONEY_A_PERIOD,
    role=Role.COST,
    need=Need.ALWAYS,
    methods=Method.ALL,
    forbids_nothing=True,
    symbol="H",
    help="Cost of keeping one finished item for one period.",
    synonyms=f"{words.FINISHED} {words.GOODS} {words.HOLDING}, "
    f"inventory| holding|carrying cost per| {words.FINISHED} {words.GOODS} unit|",
)

# Stock on hand, and limits on lots.

OPENING_USED = Single(
    "opening_used",
    "Opening used stock",
    Measure.QUANTITY,
    methods=Method.ALL,
    forbids_nothing=True,
    default=0.0,
    symbol="Y0",
    help="Used items on hand before the first period.",
    synonyms=f"{words.OPENING} {words.USED} {words.GOODS} {words.STOCK}|, "
    f"{words.OPENING} {words.STOCK} {words.USED}, {words.USED} stock| on hand",
)
OPENING_FINISHED = Single(
    "opening_finished",
    "Opening finished stock",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    forbids_nothing=True,
    default=0.0,
    symbol="I0",
    help="Finished items on hand before the first period.",
    synonyms=f"{words.OPENING} {words.FINISHED} {words.GOODS} {words.STOCK}|, "
    f"{words.OPENING} {words.STOCK} {words.FINISHED}, {words.FINISHED} stock| on hand",
)
SAFETY_STOCK = ByPeriod(
    "safety_stock",
    "Safety stock",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    help="The least finished stock at the end of a period. It pays holding cost like any stock.",
    synonyms="safety|buffer|minimum|min stock|inventory level|, 안전재고|안전재고량",
)
LEAD_TIME = WholePeriods(
    "lead_time",
    "Purchase lead time",
    Measure.PERIODS,
    methods=Method.GENERAL,
    per_supplier=True,
    phrase="a lead time",
    help="Whole periods from order to arrival. Nothing new arrives before they have passed.",
    synonyms=f"{words.BUY}|delivery| lead time, 구매| 리드타임|조달기간",
)
MINIMUM_ORDER = ByPeriod(
    "minimum_order",
    "Minimum order quantity",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    per_supplier=True,
    phrase="a minimum order",
    help="An order is for at least this many.",
    synonyms=f"minimum|min order|purchase {words.QUANTITY}|size|, moq, 최소 주문|발주 량|수량",
)
PURCHASE_CAPACITY = ByPeriod(
    "purchase_capacity",
    "Purchase capacity",
    Measure.QUANTITY_A_PERIOD,
    methods=Method.GENERAL,
    neutral=math.inf,
    gaps=True,
    per_supplier=True,
    phrase="a purchase capacity",
    help="The most that can arrive in a period. 0 closes the period; blank is no limit.",
    synonyms=f"{words.BUY} capacity|limit, maximum|max order|purchase {words.QUANTITY}|size|, "
    "구매 용량|능력|한도",
)
REMAN_CAPACITY = ByPeriod(
    "reman_capacity",
    "Remanufacturing capacity",
    Measure.QUANTITY_A_PERIOD,
    methods=Method.GENERAL,
    neutral=math.inf,
    gaps=True,
    phrase="a remanufacturing capacity",
    help="The most that can be remanufactured in a period. 0 closes the period; blank is no limit.",
    synonyms=f"{words.REMAN} capacity|limit|용량|능력|한도, maximum|max {words.REMAN}",
)
ALLOW_LEFTOVER = YesNo(
    "allow_leftover",
    "Allow leftover",
    Measure.OTHER,
    methods=Method.GENERAL,
    allows_leftover=True,
    phrase="leftover",
    help="yes lets the plan end with more than is needed, such as to reach a price break. Blank is no.",
    synonyms="allow leftover stock|yesno, leftover allowed|, 잔여재고허용",
)

# Tables, each on a sheet of its own.

PRICE_BREAKS = CostSteps(
    "price_breaks",
    "Price breaks",
    Measure.OTHER,
    role=Role.TABLE,
    methods=Method.GENERAL,
    forbids_nothing=True,
    base=PRICE,
    may_vary=True,
    per_supplier=True,
    help="From each quantity on, every item of the order has that price.",
    synonyms="price tiers, quantity| discounts, breaks, 가격구간|수량할인",
)
REMAN_TIERS = CostSteps(
    "reman_tiers",
    "Remanufacturing tiers",
    Measure.OTHER,
    role=Role.TABLE,
    methods=Method.ALL,
    forbids_nothing=True,
    base=REMAN_UNIT_COST,
    help="The units of a lot beyond each quantity have that cost.",
    synonyms=f"{words.REMAN}| cost| tiers, 재생산구간",
)
SUPPLIERS = Rule(
    "suppliers",
    "Suppliers",
    Measure.OTHER,
    role=Role.TABLE,
    methods=Method.GENERAL,
    forbids_nothing=True,
    help="Any of them may deliver in a period, each on its own terms. A blank takes the item's value.",
    synonyms="supplier|vendor|vendors list|master|terms|, 공급업체|공급처|거래처",
)

# The shop's rules.

ORDER_MULTIPLE = Single(
    "order_multiple",
    "Order multiple",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    allows_leftover=True,
    per_supplier=True,
    phrase="an order multiple",
    help="An order is a whole number of packs of this size.",
    synonyms=f"{words.BUY}|lot multiple|multiples|increment, order {words.QUANTITY} multiple|increment, "
    f"pack|box|case|carton|package size|{words.QUANTITY}, rounding value|{words.QUANTITY}, case pack, "
    "standard pack, 발주|주문|구매|포장 단위|배수",
)
REMAN_MULTIPLE = Single(
    "reman_multiple",
    "Remanufacturing multiple",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    allows_leftover=True,
    phrase="a remanufacturing multiple",
    help="Used items are started in whole batches of this size.",
    synonyms=f"{words.REMAN}|repair multiple|multiples|increment|배수, "
    f"{words.REMAN}|repair batch size|multiple, {words.REMAN} rounding value",
)
WHOLE_UNITS = YesNo(
    "whole_units",
    "Whole units",
    Measure.OTHER,
    methods=Method.GENERAL,
    allows_leftover=True,
    default=None,
    help="yes makes every lot whole; no allows fractions. Blank: whole if all the quantities entered are.",
    synonyms="whole|integer units|lots|numbers|quantities only|, 정수 단위|수량",
)
REMAN_YIELD = Share(
    "reman_yield",
    "Remanufacturing yield",
    Measure.SHARE,
    methods=Method.GENERAL,
    forbids_nothing=True,
    allows_leftover=True,
    phrase="a yield",
    help="The share of used items started that come out good, such as 85%. All are paid for. Blank is 100%.",
    synonyms=f"{words.REMAN}|repair|core|recovery| yield|수율 rate|, recovery rate, 양품률",
    rest_synonyms=f"{words.REMAN}|repair|core| scrap|reject|fallout rate|factor|percentage, 불량률|폐기율",
)
REMAN_LEAD_TIME = WholePeriods(
    "reman_lead_time",
    "Remanufacturing lead time",
    Measure.PERIODS,
    methods=Method.GENERAL,
    phrase="a remanufacturing lead time",
    help="Whole periods from taking used items off the shelf until they are finished stock.",
    synonyms=f"{words.REMAN}|repair|production lead|turnaround time, turnaround time, "
    f"{words.REMAN} 리드타임|소요기간",
)
AT_ARRIVAL, AT_START = "at arrival", "at start"
WORK_BOOKED = Choice(
    "work_booked",
    "Work is booked",
    Measure.OTHER,
    choices=(AT_ARRIVAL, AT_START),
    only_with=REMAN_LEAD_TIME,
    methods=Method.GENERAL,
    forbids_nothing=True,  # it only moves the capacities, which are checked
    phrase="work booked at its start",
    help="at start or at arrival: when a repair with a lead time takes its bench time and capacity.",
    synonyms="work booked",
)
BACKLOG_COST = ByPeriod(
    "backlog_cost",
    "Backlog cost",
    Measure.MONEY_A_PERIOD,
    methods=Method.GENERAL,
    forbids_nothing=True,
    neutral=math.inf,
    gaps=True,
    phrase="backlog",
    help="Where there is no safety stock, demand may wait at this cost a unit and period.",
    synonyms="backlog|backlogging|backorder|backordering cost|penalty, back order cost|penalty, "
    "납기지연|백오더 비용",
)
MAXIMUM_STOCK = ByPeriod(
    "maximum_stock",
    "Maximum stock",
    Measure.QUANTITY,
    methods=Method.GENERAL,
    neutral=math.inf,
    gaps=True,
    phrase="a maximum stock",
    help="The most finished stock at the end of a period. Blank is no limit.",
    synonyms="maximum|max finished| stock|inventory level|, storage|warehouse capacity|limit, "
    "최대재고|최대재고량",
)
FIRM_PURCHASE = FirmLots(
    "firm_purchase",
    "Firm purchase",
    Measure.QUANTITY_A_PERIOD,
    methods=Method.GENERAL,
    allows_leftover=True,
    per_supplier=True,
    phrase="firm purchases",
    help="The order that arrives in the period is exactly this, and is paid for. Blank leaves it free.",
    synonyms="firm|firmed|frozen planned| purchase|purchases|order|orders|buy, firm purchase order|orders, "
    "확정 발주|구매|주문",
)
FIRM_REMAN = FirmLots(
    "firm_reman",
    "Firm remanufacturing",
    Measure.QUANTITY_A_PERIOD,
    methods=Method.GENERAL,
    allows_leftover=True,
    help="The lot that is finished in the period has exactly so many used items. Blank leaves it free.",
    synonyms=f"firm|firmed|frozen|확정 {words.REMAN}|repair|repairs order|orders|lot|lots|",
)

# A forecast that will be wrong. `solver.uncertain` plans with an error, and no exact method can.

DEMAND_ERROR = ForecastError(
    "demand_error",
    "Demand error",
    Measure.SHARE,
    gaps=True,
    forbids_nothing=True,
    allows_leftover=True,
    help="The standard deviation of a period's demand as a share of its forecast, such as 30%.",
    synonyms="demand| forecast error, demand uncertainty|variability|cv, 수요| 예측오차",
)
RETURNS_ERROR = ForecastError(
    "returns_error",
    "Returns error",
    Measure.SHARE,
    gaps=True,
    forbids_nothing=True,
    allows_leftover=True,
    help="The standard deviation of a period's returns as a share of their forecast, such as 40%.",
    synonyms="returns forecast error, returns uncertainty|variability|cv",
)
FILL_RATE = Target(
    "fill_rate",
    "Fill rate",
    Measure.SHARE,
    methods=Method.ALL,  # without an error, it changes nothing
    forbids_nothing=True,
    help="With a Demand error: the share of demand to meet from stock, such as 95%.",
    synonyms="target|required fill rate, fill rate target, 충족률|수요충족률",
)

# One capacity for all items.

SHARED_CAPACITY = ByPeriod(
    "shared_capacity",
    "Shared capacity",
    Measure.TIME,
    role=Role.LINK,
    methods=Method.MILP,
    neutral=math.inf,
    gaps=True,
    help="The time that all items together may use in a period. Blank is no limit.",
    synonyms="line|bench|shop|machine|labour|labor capacity, available hours|time, hours|time available, "
    "공용|공유 용량|능력",
)
OVERTIME_COST = Single(
    "overtime_cost",
    "Overtime cost",
    Measure.MONEY,
    role=Role.LINK,
    methods=Method.MILP,
    neutral=math.inf,
    help="Cost of each unit of time beyond the shared capacity. Blank: no overtime.",
    synonyms="overtime rate|premium, 잔업|초과근무 비용",
)
REMAN_TIME = Single(
    "reman_time",
    "Remanufacturing time",
    Measure.TIME,
    role=Role.LINK,
    methods=Method.MILP,
    help="Shared time that each used item takes. It is 1 if no time at all is given.",
    synonyms=f"{words.REMAN} unit|run|processing time, {words.REMAN} time per unit|item, {words.REMAN} 시간",
)
REMAN_SETUP_TIME = Single(
    "reman_setup_time",
    "Remanufacturing setup time",
    Measure.TIME,
    role=Role.LINK,
    methods=Method.MILP,
    help="Shared time that each remanufacturing lot takes, whatever its size.",
    synonyms=f"{words.REMAN} setup|changeover time, {words.REMAN} 준비시간",
)
PURCHASE_TIME = Single(
    "purchase_time",
    "Purchase time",
    Measure.TIME,
    role=Role.LINK,
    methods=Method.MILP,
    help="Shared time that each new item takes, where new items are made on the same line.",
    synonyms="purchase|manufacturing unit|run|processing time, manufacturing time, "
    "purchase time per unit|item",
)
PURCHASE_SETUP_TIME = Single(
    "purchase_setup_time",
    "Purchase setup time",
    Measure.TIME,
    role=Role.LINK,
    methods=Method.MILP,
    help="Shared time that each lot of new items takes, whatever its size.",
    synonyms="purchase|manufacturing setup|changeover time",
)

# Terms for a whole order: all that is ordered from one supplier in one period. A lot's terms go by its
# arrival, but these go by the period in which the order is placed.

SHIPMENT_COST = ByPeriod(
    "shipment_cost",
    "Shipment cost",
    Measure.MONEY,
    role=Role.LINK,
    methods=Method.MILP,
    per_supplier=True,
    phrase="a shipment cost",
    help="Paid once for all that is ordered from a supplier in one period, on top of the items' setups.",
    synonyms="shipment|shipping|freight|delivery|carriage|transport cost|costs|charge|charges|fee, "
    "freight|carriage|shipping|postage, cost|charge per shipment|delivery, joint|major order|setup cost, "
    "shipping|freight|delivery|carriage cost|charge|fee| per order|shipment|delivery, 배송비|운송비|운임",
)
MINIMUM_ORDER_VALUE = ByPeriod(
    "minimum_order_value",
    "Minimum order value",
    Measure.MONEY,
    role=Role.LINK,
    methods=Method.MILP,
    allows_leftover=True,
    per_supplier=True,
    phrase="a minimum order value",
    help="All that is ordered from a supplier in one period is worth at least this, at the prices paid.",
    synonyms="minimum|min order|purchase|invoice value|spend, minimum|min spend, mov, 최소 주문|발주 금액",
)
FREE_SHIPPING_FROM = ByPeriod(
    "free_shipping_from",
    "Free shipping from",
    Measure.MONEY,
    role=Role.LINK,
    methods=Method.MILP,
    allows_leftover=True,
    neutral=math.inf,
    gaps=True,
    per_supplier=True,
    phrase="free shipping",
    help="An order that is worth at least this pays no shipment cost. Blank: it always pays.",
    synonyms="free shipping|freight|delivery|carriage from|over|above|at|threshold|minimum|value|, "
    "carriage|freight paid|free from|over|above|at|threshold|minimum|value|, "
    "carriage paid order| value|limit|level, prepaid freight from|threshold|minimum, 무료배송 기준|금액|",
)

DISCOUNTS = (DISCOUNT_PRICE, DISCOUNT_QUANTITY, PRICE_BREAKS)
SHIPPING = (SHIPMENT_COST, MINIMUM_ORDER_VALUE, FREE_SHIPPING_FROM)

# Every other list follows from the declarations, so that no rule can be left out of one.
BY_KEY = dict(DECLARED)
ALL = tuple(BY_KEY.values())
FLOWS = tuple(rule for rule in ALL if rule.role is Role.FLOW)
COSTS = tuple(rule for rule in ALL if rule.role is Role.COST)
TABLES = tuple(rule for rule in ALL if rule.role is Role.TABLE)
SHARED = tuple(rule for rule in ALL if rule.role is Role.LINK)
OPTIONAL = tuple(rule for rule in ALL if rule.role is Role.OPTION)
SUPPLIER_TERMS = tuple(rule for rule in ALL if rule.per_supplier)
ALWAYS_NEEDED = tuple(rule for rule in ALL if rule.need is Need.ALWAYS)
NEEDED_WITH_USED_ITEMS = tuple(rule for rule in ALL if rule.need is Need.WITH_USED_ITEMS)
ONLY_COUNTED = tuple(rule for rule in ALL if rule.forbids_nothing)
ALLOWING_LEFTOVER = tuple(rule for rule in ALL if rule.allows_leftover)


def handled_by(method: Method) -> frozenset[Rule]:
    return frozenset(rule for rule in ALL if method in rule.methods)
