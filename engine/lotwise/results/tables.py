"""An audited plan as DataFrames, under the headers that a planner would use."""

import numpy as np
import pandas as pd

from lotwise.audit import Audit
from lotwise.audit.flows import by_supplier
from lotwise.problem import Problem
from lotwise.problem.catalogue import COST_LINES, CURRENCY, EARNINGS, PAID_LINES
from lotwise.problem.later import arrival_periods
from lotwise.problem.naming import applies_to
from lotwise.problem.plan import Plan
from lotwise.problem.uncertainty import Uncertain
from lotwise.results.actions.table import action_table
from lotwise.results.exceptions import exceptions
from lotwise.results.frames import long_table, members_at, periods_up_to, words_at
from lotwise.results.items import item_table
from lotwise.results.order_now import order_now
from lotwise.results.outlook import Outlook
from lotwise.results.stakes import shortage_value

__all__ = ["expected_values", "long_table", "members_at", "periods_up_to", "plan_tables"]


def plan_tables(problem: Problem, plan: Plan, audit: Audit) -> dict[str, pd.DataFrame]:
    outlook, orders = Outlook(problem, plan, audit), _orders(problem, plan, audit)
    stakes = shortage_value(outlook)
    return {
        "orders": orders,
        "trucks": _trucks(problem, plan, audit),
        "fleet": _fleet(problem, plan, audit),
        "stock": _stock(problem, plan, audit),
        "production": _production(problem, plan, audit),
        "machines": _machines(problem, audit),
        "sales": _sales(problem, plan),
        "costs": _costs(problem, audit),
        "cash_flow": _cash_flow(problem, audit),
        "expected_values": expected_values(problem),
        "exceptions": exceptions(outlook),
        "open_orders": _open_orders(problem),
        "items": item_table(outlook, stakes),
        "order_now": order_now(outlook, orders),
        "actions": action_table(outlook, stakes),
    }


def _payment_periods(problem: Problem) -> list[object]:
    return periods_up_to(problem, len(problem.discount))


def _orders(problem: Problem, plan: Plan, audit: Audit) -> pd.DataFrame:
    index = period, offer = np.nonzero(plan.orders)
    shipped, amount = audit.flows.shipped[index], audit.pricing.amount[index]
    currency = np.nan_to_num(problem["supplier_currency"] + 1).astype(int)[problem.offers.supplier[offer]]
    captions, (suppliers, items) = problem.captions, (members[offer].tolist() for members in problem.offers)
    pairs, per = list(zip(suppliers, items, strict=True)), problem.by_offer("price_per")[index]
    arrival = problem.arrival[index]
    bought = (plan.orders[index] / problem.by_offer("buying_unit_size")[index]).round(9)
    return pd.DataFrame(
        {
            "period": members_at(problem.periods.values, period),
            "supplier": members_at(problem.suppliers.values, problem.offers.supplier[offer]),
            "item": members_at(problem.items.values, problem.offers.item[offer]),
            "quantity": plan.orders[index],
            "level": audit.pricing.level[index] + 1,
            "contract": members_at(problem.contracts.values, plan.contract[index]),
            "shipped": shipped,
            "unit_price": np.divide(amount, shipped, out=np.zeros(len(amount)), where=shipped > 0),
            "amount": amount,
            "arrives": members_at(arrival_periods(problem.periods, arrival.max(initial=0) + 1), arrival),
            "paid": members_at(_payment_periods(problem), audit.pricing.due[index]),
            "currency": members_at([None, *problem.members[CURRENCY].values], currency),
            "supplier_price": audit.pricing.value[index] / plan.orders[index],
            "supplier_name": words_at(captions.supplier_names, suppliers),
            "description": words_at(captions.descriptions, items),
            "unit": words_at(captions.units, items),
            "supplier_item_code": words_at(captions.supplier_codes, pairs),
            "buying_unit": words_at(captions.buying_units, pairs),
            "buying_quantity": bought,
            "buying_price": audit.pricing.value[index] / bought * per,
            "price_per": per,
        }
    )


def _open_orders(problem: Problem) -> pd.DataFrame:
    """The lines of open_orders, where they have a number, a supplier or a date."""
    periods, items, calendar = problem.periods.values, problem.items.values, problem.periods.calendar
    rows = [
        (
            *(line.number, line.supplier, items[line.item], line.quantity, line.due, periods[line.period]),
            bool(calendar and line.due and line.due < calendar.starts[0]),
        )
        for line in problem.captions.open_orders
    ]
    columns = ["order", "supplier", "item", "quantity", "due", "period", "overdue"]
    return pd.DataFrame(rows, columns=columns, dtype=object).astype({"quantity": float, "overdue": bool})


def _trucks(problem: Problem, plan: Plan, audit: Audit) -> pd.DataFrame:
    """A row for each supplier's delivery in a period, all truck types together."""
    trucks, cost = plan.trucks.sum(axis=-1), audit.pricing.freight.sum(axis=-1)
    hired = (trucks > 0) | (problem.uses_trucks & (by_supplier(problem, plan.orders) > 0))
    keys = {"period": problem.periods, "supplier": problem.suppliers}
    return long_table(keys, hired, trucks=trucks, load=audit.flows.load, cost=cost)


def _fleet(problem: Problem, plan: Plan, audit: Audit) -> pd.DataFrame:
    keys = {"period": problem.periods, "supplier": problem.suppliers, "truck": problem.truck_types}
    return long_table(keys, plan.trucks > 0, trucks=plan.trucks, cost=audit.pricing.freight)


def _stock(problem: Problem, plan: Plan, audit: Audit) -> pd.DataFrame:
    flows = audit.flows
    return long_table(
        {"period": problem.periods, "item": problem.items},
        np.broadcast_to(problem.is_stocked, plan.closing.shape),
        opening=flows.opening,
        arrivals=flows.arrivals,
        late_out=flows.late_out,
        late_in=flows.late_in,
        rejected=flows.rejected,
        spot=plan.spot,
        produced=flows.produced,
        used=flows.used,
        sold=flows.sold,
        dropped=plan.dropped,
        closing=plan.closing,
        demand=problem.demand.sum(axis=2),
        lost=plan.lost.sum(axis=2),
        owed=plan.owed,
        target=problem["target_stock"],
        missing=plan.missing,
        safety_stock=problem["safety_stock"],
    )


def _production(problem: Problem, plan: Plan, audit: Audit) -> pd.DataFrame:
    return long_table(
        {"period": problem.periods, "item": problem.items},
        np.broadcast_to(problem.is_made, plan.started.shape),
        started=plan.started,
        scrapped=plan.started - audit.flows.produced,
        produced=audit.flows.produced,
        demand=problem.demand.sum(axis=2),
        cost=plan.started * problem["production_cost"] + (plan.started > 0) * problem["setup_cost"],
    )


def _machines(problem: Problem, audit: Audit) -> pd.DataFrame:
    used, capacity = audit.flows.machine_time, problem["machine_capacity"]
    keys = {"period": problem.periods, "machine": problem.machines}
    listed = np.full(used.shape, bool(problem.machines))
    return long_table(keys, listed, used=used, capacity=np.where(np.isinf(capacity), np.nan, capacity))


def _sales(problem: Problem, plan: Plan) -> pd.DataFrame:
    return long_table(
        {"period": problem.periods, "item": problem.items, "buyer": problem.buyers},
        problem.demand > 0,
        demand=problem.demand,
        lost=plan.lost,
        unit_price=problem.selling_price,
        income=(problem.demand - plan.lost) * problem.selling_price,
    )


def _costs(problem: Problem, audit: Audit) -> pd.DataFrame:
    periods = pd.Series(problem.periods.values, dtype=object)
    return pd.DataFrame({"period": periods} | {line: audit.pricing.incurred[line] for line in COST_LINES})


def _cash_flow(problem: Problem, audit: Audit) -> pd.DataFrame:
    paid = audit.pricing.paid
    received = 0.0 - np.sum([paid[line] for line in EARNINGS], axis=0)
    earlier = np.pad(problem["payments_due"], (0, len(problem.discount) - len(problem.periods)))
    other = np.sum([paid[line] for line in PAID_LINES if line != "purchases"], axis=0)
    return pd.DataFrame(
        {
            "period": pd.Series(_payment_periods(problem), dtype=object),
            "received": received,
            "purchases": paid["purchases"],
            "other_costs": other,
            "net": received - paid["purchases"] - other - earlier,
            "discount_factor": problem.discount,
            "earlier_purchases": earlier,
        }
    )


def expected_values(problem: Problem) -> pd.DataFrame:
    """Each uncertain input with the one number that stood in for it."""
    found = []
    for name, data in problem.data.items():
        if not data.is_uncertain:
            continue
        for number in np.unique(data.winner[data.winner >= 0]).tolist():
            row = data.rows[number]
            if isinstance(row.value, Uncertain):
                found.append(
                    (name, applies_to(data.axes, row.selections), str(row.value), row.value.expected)
                )
    return pd.DataFrame(found, columns=["parameter", "applies_to", "given", "expected"])
