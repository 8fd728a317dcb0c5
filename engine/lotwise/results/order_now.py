"""The table `order_now`: what to buy in the first period, how long it lasts, and why."""

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.results.frames import members_at, periods_at, words_at
from lotwise.results.outlook import Outlook
from lotwise.results.reasons.lines import Lines
from lotwise.results.reasons.orders import order_reasons
from lotwise.results.reasons.spot import spot_reasons


def order_now(outlook: Outlook, orders: pd.DataFrame) -> pd.DataFrame:
    """Lines follow the lists of suppliers and items, and spot purchases come last.

    `orders` is the table of that name, which starts with the first period's lines in that order.
    """
    lines = Lines(outlook)
    bought_spot = np.flatnonzero(outlook.plan.spot[0])
    ordered = orders[: len(lines.offer)]
    table = pd.concat([ordered, _spot_lines(outlook, bought_spot, orders)], ignore_index=True)
    item = np.concatenate([lines.item, bought_spot])
    arrival = np.concatenate([lines.arrival, np.zeros(len(bought_spot), int)])
    return table.assign(
        spot=np.arange(len(table)) >= len(ordered),
        cover=_cover(lines, item, arrival),
        runs_out=periods_at(outlook.problem, outlook.runs_out[item]),
        reason=pd.Series(order_reasons(lines) + spot_reasons(outlook, bought_spot), dtype=object),
    )


def _spot_lines(outlook: Outlook, item: Array, orders: pd.DataFrame) -> pd.DataFrame:
    """Spot purchases in the columns of `orders`. They are at hand and paid for at once, in our own money."""
    problem = outlook.problem
    quantity, price = outlook.plan.spot[0, item], problem["spot_price"][0, item]
    now = members_at(problem.periods.values, np.zeros(len(item), int))
    columns = {
        **dict.fromkeys(orders.columns, pd.Series([None] * len(item), dtype=object)),
        **dict.fromkeys(("period", "arrives", "paid"), now),
        **dict.fromkeys(("quantity", "shipped", "buying_quantity"), quantity),
        **dict.fromkeys(("unit_price", "supplier_price", "buying_price"), price),
        "item": members_at(problem.items.values, item),
        "level": np.ones(len(item), int),
        "amount": quantity * price,
        "description": words_at(problem.captions.descriptions, item.tolist()),
        "unit": words_at(problem.captions.units, item.tolist()),
        "price_per": np.ones(len(item)),
    }
    return pd.DataFrame(columns)


def _cover(lines: Lines, item: Array, arrival: Array) -> Array:
    """How long the stock lasts from each arrival. It is nan for an arrival past the horizon.

    That stock is what the plan has by then, with what open orders and today's purchases bring in the period.
    """
    outlook = lines.outlook
    at_hand = outlook.open_orders + np.vstack([outlook.audit.flows.opening[:1], outlook.net_stock[:-1]])
    at_hand[0] += outlook.plan.spot[0]
    inside = lines.arrival < outlook.count
    np.add.at(at_hand, (lines.arrival[inside], lines.item[inside]), lines.usable[inside])
    start = arrival.clip(max=outlook.count - 1)
    return np.where(arrival < outlook.count, outlook.cover(at_hand[start, item], item, start), np.nan)
