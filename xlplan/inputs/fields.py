"""Everything that a label can name: the model's rules, and the keys, settings and sheets around them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from xlplan.model import rules, words
from xlplan.model.rule_types import ByPeriod, Choice, FirmLots, Measure, Rule, YesNo

FORMAT_VERSION = 3


class Kind(Enum):
    KEY = auto()  # gives a table its shape
    FLOW = auto()  # a quantity in each period; rows add up, and a blank is 0
    SERIES = auto()  # one value, or one for each period
    SINGLE = auto()  # one value for each item
    SETTING = auto()  # one value for the workbook
    VAGUE = auto()  # could be either of two fields


@dataclass(frozen=True, eq=False)
class Field:
    key: str  # the `Problem` argument, where there is one
    label: str
    kind: Kind
    synonyms: str = ""  # written as those of a `Rule` are
    symbol: str = ""  # the paper's
    help: str = ""
    meanings: tuple[Field, ...] = ()  # of a vague label; the first holds where nothing is remanufactured
    measure: Measure = Measure.OTHER
    rule: Rule | None = None

    @property
    def is_money(self) -> bool:
        return any(each.measure in (Measure.MONEY, Measure.MONEY_A_PERIOD) for each in (self, *self.meanings))

    @property
    def takes_percent(self) -> bool:
        is_holding = any(each.rule is rules.FINISHED_HOLDING for each in (self, *self.meanings))
        return self.measure is Measure.SHARE or is_holding


def _of_rule(rule: Rule) -> Field:
    if rule in rules.TABLES:
        kind = Kind.KEY
    elif rule in rules.FLOWS:
        kind = Kind.FLOW
    elif isinstance(rule, ByPeriod | FirmLots):
        kind = Kind.SERIES
    else:
        kind = Kind.SINGLE
    return Field(rule.key, rule.label, kind, rule.synonyms, rule.symbol, rule.help, (), rule.measure, rule)


BY_KEY = {rule.key: _of_rule(rule) for rule in rules.ALL}


def _all_of(chosen: tuple[Rule, ...]) -> tuple[Field, ...]:
    return tuple(BY_KEY[rule.key] for rule in chosen)


ARGUMENTS = tuple(field for field in BY_KEY.values() if field.kind is not Kind.KEY)
COSTS = _all_of(rules.COSTS)
REQUIRED_COSTS = _all_of(rules.ALWAYS_NEEDED)
REMAN_COSTS = _all_of(rules.NEEDED_WITH_USED_ITEMS)
FIRM_LOTS = tuple(field for field in ARGUMENTS if isinstance(field.rule, FirmLots))
YES_OR_NO = tuple(field for field in ARGUMENTS if isinstance(field.rule, YesNo))
CHOICES = tuple(field for field in ARGUMENTS if isinstance(field.rule, Choice))
SUMMED = tuple(field for field in ARGUMENTS if field.kind is Kind.FLOW or field in FIRM_LOTS)  # rows add up
RULES = tuple(
    field for field in _all_of(rules.OPTIONAL + rules.SHARED) if field not in FIRM_LOTS
)  # rows on Costs

# The rules that the reader knows by name. Any other needs nothing in this package.
DEMAND, RETURNS, RECEIPTS = _all_of(rules.FLOWS)
DEMANDS = (DEMAND,)  # the rows of these set the calendar
FORECAST_FLOWS = (DEMAND, RETURNS)
REMAN_SETUP = BY_KEY[rules.REMAN_SETUP.key]
REMAN_UNIT_COST = BY_KEY[rules.REMAN_UNIT_COST.key]
PURCHASE_SETUP = BY_KEY[rules.PURCHASE_SETUP.key]
PRICE = BY_KEY[rules.PRICE.key]
DISCOUNT_PRICE = BY_KEY[rules.DISCOUNT_PRICE.key]
USED_HOLDING = BY_KEY[rules.USED_HOLDING.key]
FINISHED_HOLDING = BY_KEY[rules.FINISHED_HOLDING.key]
OPENING_USED = BY_KEY[rules.OPENING_USED.key]
OPENING_FINISHED = BY_KEY[rules.OPENING_FINISHED.key]
LEAD_TIME = BY_KEY[rules.LEAD_TIME.key]
ALLOW_LEFTOVER = BY_KEY[rules.ALLOW_LEFTOVER.key]
SAFETY_STOCK = BY_KEY[rules.SAFETY_STOCK.key]
FIRM_PURCHASE = BY_KEY[rules.FIRM_PURCHASE.key]
STOCKS = (OPENING_USED, OPENING_FINISHED)
REMAN_YIELD = BY_KEY[rules.REMAN_YIELD.key]
SHARED_CAPACITY = BY_KEY[rules.SHARED_CAPACITY.key]
OVERTIME_COST = BY_KEY[rules.OVERTIME_COST.key]
CAPACITIES = _all_of((rules.PURCHASE_CAPACITY, rules.REMAN_CAPACITY, rules.SHARED_CAPACITY))
MULTIPLES = _all_of((rules.ORDER_MULTIPLE, rules.REMAN_MULTIPLE))
SCRAP_RATE = Field(
    "scrap_rate", "Scrap rate", Kind.SINGLE, rules.REMAN_YIELD.rest_synonyms, measure=Measure.SHARE
)

# These are no arguments of a `Problem`: the reader works them into the demand and the setup costs.
CUSTOMER_ORDERS = Field(
    "customer_orders",
    "Customer orders",
    Kind.FLOW,
    "sales|booked orders",
    help="Orders use up the forecast: a period's demand is the larger of the two.",
    measure=Measure.QUANTITY_A_PERIOD,
)
PAST_DUE = Field(
    "past_due",
    "Past due",
    Kind.SINGLE,
    "past due demand, overdue demand",
    help="What customers should have had already. It is added to the first period's demand.",
    measure=Measure.QUANTITY,
)
CHANGE_COST = Field(
    "change_cost",
    "Change cost",
    Kind.SERIES,
    help="Paid for each lot in a period where the previous plan had none of that kind. It steadies the plan.",
    measure=Measure.MONEY,
)
WORKED_IN = (PAST_DUE, CHANGE_COST)
SUMMED += (CUSTOMER_ORDERS,)

PERIOD = Field(
    "periods",
    "Period",
    Kind.KEY,
    "period|week|wk|month|day|quarter no|number|start|starting|beginning|commencing|end|ending|label|, "
    "start| date, due, time|planning|fiscal period|bucket, calendar|iso|fiscal week|month, bucket, "
    "requested|confirmed|planned| due|delivery|ship|shipping date|week|month, year week|month, "
    "demand|forecast|sales|need|required|requirement|requested|promised|return|receipt date|week|month, "
    "date required|needed|due, need|needed|required by, 기간|계획기간|주|주차|월|일자|날짜|분기|납기|납기일",
    "t",
)
YEAR = Field("year", "Year", Kind.KEY, "연도|년도|년")
ITEM = Field(
    "item",
    "Item",
    Kind.KEY,
    "item|sku|product|part|article|material code|no|nr|num|number|id|name|, stock| code, "
    "artikel|artículo|articolo|producto|produto|produit|materialnummer|artikelnummer, "
    "품목|품번|품명|제품|품목코드",
)
SUPPLIER = Field("supplier", "Supplier", Kind.KEY, "supplier|vendor code|no|id|name|, 공급업체|공급처")
PARAMETER = Field("parameter", "Parameter", Kind.KEY, "매개변수|파라미터")
VALUE = Field("value", "Value", Kind.KEY, "값")
FROM_QUANTITY = Field(
    "from_quantity",
    "From quantity",
    Kind.KEY,
    f"from|break {words.QUANTITY}, {words.QUANTITY} from, 기준수량",
    measure=Measure.QUANTITY,
)
TYPE = Field("type", "Type", Kind.KEY)  # a column is known as this by its cells: Demand, Returns…
IGNORE = Field("ignore", "ignore", Kind.KEY)  # only the user can give this meaning

PERIOD_LENGTH = Field(
    "period_length",
    "Period length",
    Kind.SETTING,
    "bucket size|length, length period, period size",
    help="day, week, month or quarter. Blank: what the periods show, and weeks for loose dates.",
)
FIRST_PERIOD = Field(
    "first_period",
    "First period",
    Kind.SETTING,
    "first week|month, plan|planning start date|period|, plan from",
    help="Earlier rows are history, and the opening stocks stand just before this period.",
)
MISSING_PERIODS = Field(
    "missing_periods",
    "Missing periods",
    Kind.SETTING,
    help="skip leaves out a period that has no row. Blank: it counts, and has no demand.",
)
FORECAST_PERIODS = Field(
    "forecast_periods",
    "Forecast periods",
    Kind.SETTING,
    "periods to forecast",
    help="The rows are past sales: forecast this many periods from them, and plan those.",
)
TIME_LIMIT = Field(
    "time_limit",
    "Time limit",
    Kind.SETTING,
    "solver|solve time limit, 제한시간|시간제한",
    help="Seconds to search before settling for the best plan so far. Blank is 60.",
)
TOTAL_TIME_LIMIT = Field(
    "total_time_limit",
    "Total time limit",
    Kind.SETTING,
    "overall time limit",
    help="Seconds for all items together. Each gets a plan first. Blank is no limit.",
)
NETWORK_U = Field(
    "network_u",
    "Network u",
    Kind.SETTING,
    "network from|start, figure2 u",
    help="With plentiful returns, the Network sheet draws one d_uv: periods u + 1 to v. u is 0 or more.",
)
NETWORK_V = Field(
    "network_v",
    "Network v",
    Kind.SETTING,
    "network to|end, figure2 v",
    help="The last period of that d_uv. Leave both blank to let xlplan choose.",
)
VERSION = Field(
    "version",
    "Format version",
    Kind.SETTING,
    "xlplan format|, xlplan format version",
    help="Tells xlplan how this workbook is laid out. Leave it as it is.",
)
CALENDAR_SETTINGS = (PERIOD_LENGTH, FIRST_PERIOD, MISSING_PERIODS)
GIVEN_IN_WORDS = (*YES_OR_NO, *CHOICES, *CALENDAR_SETTINGS)
SETTINGS = (*CALENDAR_SETTINGS, FORECAST_PERIODS, TIME_LIMIT, TOTAL_TIME_LIMIT, NETWORK_U, NETWORK_V, VERSION)


def _vague(label: str, synonyms: str, *meanings: Field) -> Field:
    return Field(label, label, Kind.VAGUE, synonyms, meanings=meanings)


UNIT_COST = _vague("Unit cost", "variable cost, cost per unit|item", PRICE, REMAN_UNIT_COST)
OPENING_STOCK = _vague(
    "Opening stock",
    f"{words.OPENING} {words.STOCK}, stock|inventory|qty|quantity| on hand, on hand stock|inventory",
    OPENING_FINISHED,
    OPENING_USED,
)
_HOLDING = words.HOLDING.replace("|재고|", "|") + ", inventory| holding|carrying cost| rate"
_VAGUE = (
    UNIT_COST,
    OPENING_STOCK,
    _vague("Setup cost", "setup, fixed cost, 준비비용", PURCHASE_SETUP, REMAN_SETUP),
    _vague("Holding cost", _HOLDING, FINISHED_HOLDING, USED_HOLDING),
    _vague("Capacity", "용량", *CAPACITIES[:2]),
)
_KEYS = (PERIOD, YEAR, ITEM, SUPPLIER, PARAMETER, VALUE, FROM_QUANTITY)
FIELDS = (*_KEYS, *ARGUMENTS, CUSTOMER_ORDERS, *WORKED_IN, SCRAP_RATE, *SETTINGS, *_VAGUE)

# The input sheets. Each also stands for the kind of table that it holds.
PERIODS_SHEET = Field(
    "periods", "Periods", Kind.KEY, "demand|forecast plan|forecast|, 기간|기간별|수요|수요량"
)
COSTS_SHEET = Field(
    "costs", "Costs", Kind.KEY, "cost| parameters, params|settings|assumptions|rules|비용|매개변수"
)
ITEMS_SHEET = Field("items", "Items", Kind.KEY, "products|skus|품목, item master|data")
BREAKS_SHEET, TIERS_SHEET, SUPPLIERS_SHEET = _all_of((rules.PRICE_BREAKS, rules.REMAN_TIERS, rules.SUPPLIERS))
WHAT_IF_SHEET = Field("what_if", "What if", Kind.KEY, "what if analysis, 민감도분석")
LABELS_SHEET = Field("labels", "Labels", Kind.KEY)
SHEETS = (PERIODS_SHEET, COSTS_SHEET, ITEMS_SHEET, BREAKS_SHEET, TIERS_SHEET, SUPPLIERS_SHEET, WHAT_IF_SHEET)
LABELS_HEADERS = ("Your label", "Read as")

RECEIVED = Field(
    "received",
    "Received",
    Kind.KEY,
    f"{words.QUANTITY}|already received|delivered, received|delivered {words.QUANTITY}|, 입고수량|입고량",
)
TO_DO = Field("to_do", "To do", Kind.KEY)  # of a line that is pasted from Orders
PLACED_IN = Field("placed_in", "Placed in", Kind.KEY)
ORDER_TYPE = Field("order_type", "Type", Kind.KEY, "order type")
AGREED_PRICE = Field("agreed_price", "Price of an open order", Kind.KEY)  # it plays no part in the plan
VALID = (
    Field("valid_from", "Valid from", Kind.KEY, "effective from|date, valid start"),
    Field("valid_to", "Valid to", Kind.KEY, "valid|effective until|till|through|to, expiry date"),
)
CLOSED = (
    Field("closed_from", "Closed from", Kind.KEY),
    Field("closed_to", "Closed to", Kind.KEY, "closed until"),
)

# Columns that say more about a row, each with the tables in which it may stand: those of a sheet, or those
# that hold a field. Such a column is known on the map, and `Group.detail` gives its cell in any row. Declare
# one only together with the code that follows it.
DETAILS: dict[Field, tuple[Field, ...]] = {
    SUPPLIER: (RECEIPTS, FIRM_PURCHASE, ITEMS_SHEET),
    RECEIVED: (RECEIPTS,),
    PLACED_IN: (RECEIPTS,),
    AGREED_PRICE: (RECEIPTS,),
    ORDER_TYPE: (RECEIPTS,),
    **dict.fromkeys(VALID, (SUPPLIERS_SHEET, BREAKS_SHEET)),
    **dict.fromkeys(CLOSED, (SUPPLIERS_SHEET,)),
}
