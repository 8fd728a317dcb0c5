"""The figures on a purchase order, in decimal arithmetic, as the supplier would work them out.

The engine's floats are a little off: 1.235 * 3 is just over or under 3.705. So each is first turned back
into the decimal that it stands for.
"""

from decimal import ROUND_HALF_UP, Decimal
from math import isclose

from iso4217 import Currency

from lotwise.problem.text import label

USUAL_DECIMALS = 2  # of the planner's own money, and of a currency that ISO 4217 gives none for
LEAST_DECIMALS = 6  # of a figure that has to be cut short, such as a third
EXACT_DIGITS, SURE_DIGITS = (
    12,
    14,
)  # A typed price has no more than the first. A float is right to the second.
FLOAT_NOISE = 4e-15  # relative, after a few multiplications and divisions


def currency_decimals(currency: object) -> int:
    """3 for KWD, and 0 for JPY."""
    try:
        decimals = Currency(label(currency).upper()).exponent
    except ValueError:
        return USUAL_DECIMALS
    return USUAL_DECIMALS if decimals is None else decimals


def half_up(number: Decimal, decimals: int) -> Decimal:
    return number.scaleb(decimals).to_integral_value(ROUND_HALF_UP).scaleb(-decimals)


def decimals_of(number: Decimal) -> int:
    """How many it takes to show the number in full."""
    return max(-int(number.normalize().as_tuple().exponent), 0)


def stated_quantity(quantity: float) -> Decimal:
    return half_up(_sure(quantity), LEAST_DECIMALS)


def line_amount(quantity: float, price: float, decimals: int) -> Decimal:
    """Quantity times price, rounded once, with halves going up."""
    exact = _exact(price)
    product = _sure(quantity * price) if exact is None else stated_quantity(quantity) * exact
    return half_up(product, decimals)


def stated_price(price: float, count: float, amount: Decimal, decimals: int) -> Decimal:
    """The price in full, if it has an end. `count` is how many times it is paid for the `amount`.

    A price without an end, as of 10 for a box of 12, gets as many decimals as it takes to give the amount.
    """
    exact = _exact(price)
    if exact is not None and _exact(count) == stated_quantity(count):
        return exact
    full = _sure(price)
    fewest = max(LEAST_DECIMALS, LEAST_DECIMALS - 1 - full.adjusted())  # A small price keeps six digits.
    choices = [half_up(full, places) for places in range(fewest, max(fewest, decimals_of(full)) + 1)]
    fitting = (choice for choice in choices if half_up(choice * _sure(count), decimals) == amount)
    return next(fitting, choices[0])


def _sure(number: float) -> Decimal:
    return Decimal(f"{number:.{SURE_DIGITS}g}")


def _exact(number: float) -> Decimal | None:
    """The short decimal that the float stands for, if there is one."""
    short = Decimal(f"{number:.{EXACT_DIGITS}g}")
    return short if isclose(short, number, rel_tol=FLOAT_NOISE) else None
