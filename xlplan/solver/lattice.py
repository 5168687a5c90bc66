"""A problem as the solvers see it: whole numbers of one unit of finished items, and only the free lots.

Some optimal plan is made of sums and differences of the data, so it lies on this lattice. Opening stocks,
receipts and firm lots only shift how much is needed and available, and a yield scales the used items.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from xlplan.model import lots, rules
from xlplan.model.lots import Pieces
from xlplan.model.plan import Plan, Series, stock_noise
from xlplan.model.problem import Problem, allows_leftover, horizon, supplier_names
from xlplan.model.rule_types import FirmLots
from xlplan.model.stocks import stock_floors
from xlplan.solver.flows import Flows, flow_table, mend_rounding, supply_limits
from xlplan.solver.lot_scale import LotScale, LotTerms
from xlplan.solver.units import NOISE, Floats, Ints, Units, choose_units

__all__ = ["NO_LIMIT", "Floats", "Ints", "Lattice", "largest_least", "surplus_reman_can_pay", "to_lattice"]

NO_LIMIT = 2**60  # units


@dataclass(frozen=True)
class Lattice:
    """Quantities are in units and costs per unit; each array has an entry for each period.

    Supply is what the free lots have brought so far.
    """

    problem: Problem
    unit: Fraction
    is_rounded: bool  # so that lots may be a little larger than the demand that they are for
    rounding: float  # how far each quantity may have been rounded, even if no lot shows it
    slack: int  # by how many units figures that fit exactly may then miss; 0 if nothing was rounded

    demanded: Ints  # the supply at which finished stock is zero
    needed: Ints  # the least supply
    ceiling: Ints  # the most supply, or NO_LIMIT
    total: int  # the supply that meets every demand and safety stock on time
    allows_leftover: bool  # whether supply may pass `total`
    available: Ints  # the most supply from remanufacturing; below zero if firm lots lack used items

    reman: list[Pieces]
    suppliers: list[list[Pieces]]
    reman_step: int  # every lot is a multiple of its step
    purchase_step: int
    packs: tuple[int, ...]  # each supplier's own step, a multiple of `purchase_step`

    used_holding: Floats  # what each unit of supply from remanufacturing saves
    finished_holding: Floats
    backlog_cost: Floats  # 0 where there is none
    fixed_cost: float  # firm lots, the holding of all used items, and of stock beyond what `demanded` shows

    reman_scale: LotScale
    purchase_scale: LotScale

    @property
    def horizon(self) -> int:
        return len(self.needed)

    @property
    def purchase(self) -> list[Pieces]:
        """The first supplier's pieces."""
        return self.suppliers[0]

    @property
    def can_remanufacture(self) -> bool:
        return any(self.reman)

    @property
    def is_plentiful(self) -> bool:
        return bool(self.available[0] >= self.total)

    def quantity(self, units: float) -> float:
        """So many units, as finished items."""
        return int(units) * self.unit.numerator / self.unit.denominator

    def units(self, quantity: float) -> int:
        return round(quantity * self.unit.denominator / self.unit.numerator)

    def plan(self, remanufacture: Iterable[float], *purchases: Iterable[float]) -> Plan:
        """The plan with these free lots, in units, and the firm ones. Each supplier has its `purchases`."""
        made = _with_firm_lots(self.reman_scale.quantities(remanufacture), rules.FIRM_REMAN, self.problem)
        bought = [
            _with_firm_lots(self.purchase_scale.quantities(orders), rules.FIRM_PURCHASE, self.problem, name)
            for name, orders in zip(supplier_names(self.problem), purchases, strict=True)
        ]
        return Plan(self.problem, made, tuple(bought))

    def lots(self, plan: Plan) -> list[list[int]]:
        """The arguments of `plan` that come nearest to this plan."""
        made = _without_firm_lots(plan.remanufacture, rules.FIRM_REMAN, self.problem)
        bought = (
            _without_firm_lots(orders, rules.FIRM_PURCHASE, self.problem, name)
            for name, orders in zip(supplier_names(self.problem), plan.purchases, strict=True)
        )
        return [self.reman_scale.counts(made), *map(self.purchase_scale.counts, bought)]


def to_lattice(problem: Problem) -> Lattice:
    share = rules.REMAN_YIELD.of(problem)
    reman_step, packs = _steps(problem)
    reman = LotTerms([lots.reman_pieces(problem)], [reman_step], share)
    purchase = LotTerms(lots.pieces_by_supplier(problem), packs)
    table = flow_table(problem)
    flows = Flows(*table)
    has_leftover = allows_leftover(problem)
    reach = _reach(problem, flows, reman, purchase, has_leftover)
    units = _units(flows, reman, purchase, reach)
    reman_scale, purchase_scale = LotScale(reman, units, reach), LotScale(purchase, units, reach)

    counts = Flows(*units.count_all(table))
    may_wait = np.array(stock_floors(problem)) < 0
    limits = supply_limits(counts, may_wait, problem.reman_lead_time)
    total = max(int((limits.demanded + counts.safety_stock).max()), 0)
    slack = _slack(problem, units)
    if slack or reman_step:
        steps = _finished_steps(reman, purchase)
        true_limits = supply_limits(flows, may_wait, problem.reman_lead_time)
        limits = mend_rounding(limits, true_limits, flows, units, steps, reman.finished_step, slack)
        if abs(total - limits.needed.item(-1)) <= slack:
            total = limits.needed.item(-1)
    unlimited = counts.maximum_stock == units.beyond
    has_free_sizes = not (purchase.step and reman_step)
    backlog_cost = np.array(rules.BACKLOG_COST.by_period(problem))
    return Lattice(
        problem=problem,
        unit=units.unit,
        is_rounded=units.rounded is not None and has_free_sizes,
        rounding=units.rounding,
        slack=slack,
        demanded=limits.demanded,
        needed=limits.needed,
        ceiling=np.where(unlimited, np.int64(NO_LIMIT), limits.ceiling),
        total=total,
        allows_leftover=has_leftover,
        available=np.minimum(limits.available, units.beyond),
        reman=[
            pieces if stock > 0 else ()
            for pieces, stock in zip(reman_scale.sources[0], limits.available.tolist(), strict=True)
        ],
        suppliers=purchase_scale.sources,
        reman_step=reman_scale.step,
        purchase_step=purchase_scale.step,
        packs=purchase_scale.packs,
        used_holding=_holding_saved(problem) * units.size,
        finished_holding=np.array(rules.FINISHED_HOLDING.by_period(problem)) * units.size,
        backlog_cost=np.where(backlog_cost < math.inf, backlog_cost, 0.0) * units.size,
        fixed_cost=_fixed_cost(problem, flows, limits.demanded * units.size),
        reman_scale=reman_scale,
        purchase_scale=purchase_scale,
    )


def largest_least(periods: Iterable[Pieces]) -> float:
    """The highest price break or minimum order."""
    return max((piece.least for pieces in periods for piece in pieces), default=0)


def surplus_reman_can_pay(problem: Problem) -> bool:
    """Whether remanufacturing an item that nobody needs can save more in holding than it costs."""
    saving = _holding_saved(problem) - rules.FINISHED_HOLDING.by_period(problem)
    savings = (np.cumsum(saving[::-1])[::-1] * rules.REMAN_YIELD.of(problem)).tolist()
    if savings and max(savings) <= 0:
        return False
    periods = zip(lots.reman_pieces(problem), savings, strict=True)
    return any(piece.unit_cost < saved for pieces, saved in periods for piece in pieces)


def _steps(problem: Problem) -> tuple[float, list[float]]:
    """Without a yield, whole data give a whole unit. Lots that need only be whole then need no step."""
    names = supplier_names(problem)
    if rules.WHOLE_UNITS.of(problem) is None and rules.REMAN_YIELD.of(problem) == 1:
        return rules.REMAN_MULTIPLE.of(problem), [rules.ORDER_MULTIPLE.of(problem, name) for name in names]
    return lots.reman_step(problem), [lots.purchase_step(problem, name) for name in names]


def _reach(problem: Problem, flows: Flows, reman: LotTerms, purchase: LotTerms, has_leftover: bool) -> float:
    """No sensible plan moves or holds more than this."""
    reach = math.fsum(flows.demand.tolist()) + flows.safety_stock.max() + flows.firm_made.sum()
    if has_leftover:
        reach += max(purchase.leasts | reman.leasts, default=0.0) + max(*purchase.packs, reman.finished_step)
        if surplus_reman_can_pay(problem):
            reach += math.fsum(flows.returns.tolist()) + flows.opening_used[0]
    if flows.maximum_stock.min() < math.inf:
        reach += (flows.opening_finished + flows.receipts + flows.firm_bought).sum()
    return float(max(reach, *purchase.packs, reman.finished_step))


def _units(flows: Flows, reman: LotTerms, purchase: LotTerms, reach: float) -> Units:
    needs = {*flows.demand.tolist(), *flows.safety_stock.tolist()}
    supplied = [
        flows.maximum_stock,
        flows.opening_finished,
        flows.receipts,
        flows.firm_bought,
        flows.firm_made,
    ]
    if not reman.step:
        supplied += [flows.opening_used, flows.returns]
    supplies = set(np.concatenate(supplied).tolist())
    for terms in (reman, purchase):
        needs |= terms.on_lattice(terms.leasts, reach)
        supplies |= terms.on_lattice(terms.mosts, reach * (1 - 2 * NOISE))
    return choose_units(needs, supplies, _finished_steps(reman, purchase), reach, len(flows.demand))


def _slack(problem: Problem, units: Units) -> int:
    """A unit for each period's need and supply, and a part of what a plan itself takes for noise.

    That part is small enough for a plan to use the slack of several limits at once.
    """
    if units.rounded is None:
        return 0
    return 2 * (horizon(problem) + 2) + int(stock_noise(problem) / 4 / units.size)


def _finished_steps(reman: LotTerms, purchase: LotTerms) -> list[float]:
    return [step for step in dict.fromkeys((purchase.step, *purchase.packs, reman.finished_step)) if step]


def _holding_saved(problem: Problem) -> Floats:
    """For each period, the used holding that a finished item saves by having been remanufactured by then."""
    rates: Floats = np.array(rules.USED_HOLDING.by_period(problem)) / rules.REMAN_YIELD.of(problem)
    if lead_time := problem.reman_lead_time:
        last = len(rates) - 1
        arrivals = np.minimum(np.arange(len(rates), dtype=np.intp) + min(lead_time, last), last)
        return np.bincount(arrivals, rates).astype(np.float64)
    return rates


def _fixed_cost(problem: Problem, flows: Flows, demanded: Floats) -> float:
    spare_used = flows.spare_used(problem.reman_lead_time) / rules.REMAN_YIELD.of(problem)
    cost = float(spare_used @ rules.USED_HOLDING.by_period(problem))
    cost += float((demanded - flows.demanded()) @ rules.FINISHED_HOLDING.by_period(problem))
    if flows.firm_made.any() or flows.firm_bought.any():
        nothing = (0.0,) * len(demanded)
        made = _with_firm_lots(nothing, rules.FIRM_REMAN, problem)
        bought = [
            _with_firm_lots(nothing, rules.FIRM_PURCHASE, problem, name) for name in supplier_names(problem)
        ]
        firm = Plan(problem, made, tuple(bought))
        cost += math.fsum(firm.reman_costs + firm.purchase_costs)
    return cost


def _with_firm_lots(
    free_lots: Series, rule: FirmLots, problem: Problem, supplier: str | None = None
) -> Series:
    if rule.entered(problem, supplier) is None:
        return free_lots
    return tuple(
        firm or free for firm, free in zip(rule.by_period(problem, supplier), free_lots, strict=True)
    )


def _without_firm_lots(
    all_lots: Series, rule: FirmLots, problem: Problem, supplier: str | None = None
) -> Series:
    if rule.entered(problem, supplier) is None:
        return all_lots
    return tuple(
        lot - (firm or 0.0) for firm, lot in zip(rule.by_period(problem, supplier), all_lots, strict=True)
    )
