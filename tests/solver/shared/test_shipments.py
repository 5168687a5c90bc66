"""What the terms for a whole order mean, on cases that can be worked by hand."""

import pytest

import xlplan
from tests.solver.shared.benches import checked, weekly_supplier
from tests.solver.shared.test_optimality import instance_of, solved
from xlplan.files.index import notes_of
from xlplan.model.solution import SolverError
from xlplan.solver.shared import shipments
from xlplan.solver.shared.link import Account


def bought(demand, **changes):
    return {"demand": demand, "purchase_setup": 0, "price": 10, "finished_holding": 1} | changes


def lots(found):
    return [plan.purchase for plan in found.plans]


def test_a_shipment_is_what_is_ordered_together_and_not_what_arrives_together():
    found = solved([bought([0, 0, 5], lead_time=2, shipment_cost=50), bought([0, 0, 5], shipment_cost=50)])
    assert (lots(found), found.total_cost) == ([(0, 0, 5), (5, 0, 0)], 100 + 10 + 50)


def test_the_value_is_at_the_price_paid_and_without_setups():
    case = bought([10], price_breaks=[(10, 5)], purchase_setup=40, minimum_order_value=80)
    assert lots(solved([case])) == [(16,)]


def test_a_lot_at_a_break_is_not_valued_at_the_list_price():
    case = bought([9], price_breaks=[(10, 5)], minimum_order_value=100, whole_units=False)
    assert lots(solved([case])) == [(20,)]


def test_a_firm_lot_pays_freight_only_if_it_is_still_to_be_ordered():
    case = bought([5, 0, 5], lead_time=1, firm_purchase=[5, None, 5], shipment_cost=30)
    assert solved([case]).total_cost == 100 + 30


def test_suppliers_that_share_no_item_are_solved_apart():
    north, south = ({name: {"shipment_cost": 9}} for name in ("North", "South"))
    cases = [bought([1], suppliers=each) for each in (north, south, {"East": {}}, north, {"East": {}})]
    assert instance_of(cases).groups() == [(0, 3), (1,), (2,), (4,)]
    assert instance_of([*cases, bought([1], suppliers=north | south)]).groups()[0] == (0, 1, 3, 5)


def test_a_minimum_value_that_makes_a_short_item_shorter_is_named():
    case = bought([5, 0], lead_time=1, purchase_capacity=6, minimum_order_value=100)
    [solution] = solved([case]).solutions
    assert (solution.status, solution.catch_up.purchase) == ("infeasible", (0, 0))
    assert "To keep to the Minimum order value" in solution.message


def test_orders_reach_their_minimum_even_with_no_time():
    shop = weekly_supplier(4, 8, shipment_cost=500, minimum_order_value=9000)
    found = solved(shop, seconds=1e-9)
    assert found.status == "time_limit"
    assert found.bound <= found.total_cost == pytest.approx(checked(shop, found.plans)[0])


def test_items_that_disagree_about_the_terms_are_refused():
    with pytest.raises(SolverError, match="Shipment cost is for a whole order"):
        solved([bought([1], shipment_cost=5), bought([1], shipment_cost=6)])


@pytest.mark.parametrize("terms", [{"shipment_cost": 5}, {"minimum_order_value": 99}])
def test_the_audit_checks_the_shipments(terms, monkeypatch):
    account = shipments.Shipments.account
    monkeypatch.setattr(shipments.Shipments, "account", lambda *given: Account(0, 0, account(*given).taken))
    with pytest.raises(SolverError, match="own check"):
        solved([bought([1], **terms)])


def test_one_item_in_python():
    result = xlplan.solve(xlplan.Problem(**bought([4, 4], shipment_cost=30, free_shipping_from=90)))
    assert (result.status, result.purchase, result.total_cost) == ("optimal", (9, 0), 96)
    assert (result.shared.total_cost, result.shared.shipment_cost) == (96, 0)


def test_what_is_said_of_many_items_is_one_note():
    records = [
        {"item": f"P{n}", "status": "optimal", "total_cost": 1, "message": None, "warnings": [f"W{n // 6}"]}
        for n in range(7)
    ]
    assert notes_of(records) == ["Item P0 and 5 more: W0", "Item P6: W1"]
