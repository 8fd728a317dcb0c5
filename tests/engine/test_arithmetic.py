"""The shared netting, ageing and pricing: by hand, and against the audit's own sums."""

from dataclasses import replace

import numpy as np
import pytest

from lotwise.arithmetic import netting, pricing
from lotwise.arithmetic.ageing import Ageing
from lotwise.audit import audit
from lotwise.audit.flows import fresh_stock
from lotwise.problem.plan import Plan
from lotwise.simulation.outcomes import Outcomes
from support.cases import by, problem, small

STOCKED = small(3, initial_stock=14, initial_backorders=3, open_orders=by("Period", (3, 25)))
PERISHING = small(
    5,
    items="ABC",
    shelf_life=by("Item", ("A", 3), ("B", 1)),
    initial_stock=9,
    initial_stock_expiry=by("Period Item", (1, "A", 4)),
)


def test_netting_by_hand():
    checked = problem(STOCKED)
    assert netting.gross_requirements(checked)[:, 0].tolist() == [13, 10, 10]
    assert netting.at_hand(checked)[:, 0].tolist() == [14, 14, 39]
    assert netting.net_requirements(checked)[:, 0].tolist() == [-1, 10, -15]
    losable = problem(STOCKED | {"lost_sale_penalty": by("Period", (1, 5))})
    assert netting.firm_demand(losable)[:, 0].tolist() == [3, 10, 10]


def test_netting_keeps_an_axis_of_outcomes():
    outcomes = Outcomes(problem(STOCKED), {"initial_stock": np.array([[14.0], [0.0]])}, np.ones(2) / 2)
    assert netting.net_requirements(outcomes)[..., 0].tolist() == [[-1, 10, -15], [13, 10, -15]]
    assert netting.at_hand(outcomes)[:, -1, 0].tolist() == [39, 25]


def test_requirements_are_exploded_through_every_level():
    bill = by("Material Item", ("A", "H", 2), ("H", "P", 3), ("A", "P", 1))
    checked = problem(small(items="AHP", demand=by("Item", ("P", 10), ("H", 1)), bill_of_materials=bill))
    exploded = netting.explode(checked, netting.gross_requirements(checked), lambda _, needed: needed)
    assert exploded.tolist() == [[2 * 31 + 10, 31, 10]]


def test_ageing_agrees_with_the_audit_for_all_items_and_for_one():
    checked = problem(PERISHING)
    new_stock = np.random.default_rng(1).uniform(0, 20, (4, 5, 3))  # by outcome, period and item
    audited = np.where(checked.perishes, fresh_stock(checked, new_stock), np.inf)
    for period in range(5):
        every = Ageing(checked).most_kept(period, list(new_stock.swapaxes(0, 1)))
        assert every == pytest.approx(audited[:, period])
        alone = [Ageing(checked, item).most_kept(period, new_stock[0, :, item]) for item in range(3)]
        assert alone == pytest.approx(audited[0, period])


def test_the_stock_at_hand_is_the_youngest_and_expires_last():
    expiry = Ageing(problem(PERISHING)).expiry(np.array([12.0, 0, 12]), [np.array([10.0, 10, 10])], 6)
    assert expiry[:, 0].tolist() == [0, 12, 0, 0, 0, 0] and not expiry[:, 1:].any()


@pytest.mark.parametrize("kind", ["all units", "incremental"])
@pytest.mark.parametrize(("level", "units"), [(0, 15), (1, 60)])
def test_an_order_is_priced_as_the_audit_prices_it(kind, level, units):
    tables = small(
        3,
        settings={"discount_rate": 0.1, "carbon_price": 2},
        unit_price=by("Level", (1, 5), (2, 4)),
        price_break=by("Level", (2, 20)),
        discount_kind=kind,
        currencies=[["Currency"], ["EUR"]],
        supplier_currency="EUR",
        exchange_rate=by("Period", (1, 1.1), (2, 1.2), (3, 1.5)),
        contracts=[["Contract"], ["C"], ["D"]],
        contract_discount=by("Contract", ("D", 0.2)),
        payment_delay=by("Contract", ("D", 2)),
        rebate_rate=0.05,
        failure_rate=0.1,
        defect_rate=0.2,
        defect_penalty=-1,
        late_rate=0.3,
        late_penalty=3,
        processing_cost=0.5,
        unit_emissions=0.25,
    )
    checked, index = problem(tables), (1, 0)
    empty = Plan.empty(checked)
    orders = empty.orders.copy()
    orders[index] = units
    audited = audit(checked, replace(empty, orders=orders, contract=empty.contract + 1)).pricing.net_cost

    line = pricing.level_line(checked, level)
    listed = line.base[index] + line.rate[index] * units
    paid = checked.shares.shipped[index] * pricing.net_payment(checked)[index][1] * listed
    assert paid + pricing.unit_charges(checked)[index] * units == pytest.approx(audited)
    assert pricing.least_unit_cost(checked)[index] * units <= audited + 1e-9
    assert pricing.list_price(checked)[index] == pytest.approx(6)
