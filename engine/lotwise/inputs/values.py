"""Reads one value: a number, yes or no, a choice, or an uncertain value such as normal(5%; 1%)."""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from math import inf, isnan
from numbers import Real

import numpy as np

from lotwise.faults import BadValue
from lotwise.inputs.text import fold, identifier, label, require_readable
from lotwise.parameters import Kind, Parameter
from lotwise.uncertainty import Uncertain

LARGEST = 1e14  # HiGHS rejects coefficients from 1e15

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0")
_NUMBER = re.compile(r"([+-]?(?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[+-]?\d{1,3})?) ?(%?)", re.ASCII)
_FORM = re.compile(r"([a-z]+) ?\((.*)\)")
_FORMS = {
    "normal": ((2,), "normal(mean; standard deviation)"),
    "uniform": ((2,), "uniform(lowest; highest)"),
    "poisson": ((1,), "poisson(mean)"),
    "fuzzy": ((3, 4), "fuzzy(lowest; likeliest; highest)"),
}


def read_value(value: object, parameter: Parameter) -> float | Uncertain:
    """Yes and no come back as 1 and 0, and a choice as its position."""
    require_readable(value)
    if parameter.kind is Kind.YES_NO:
        if fold(value) not in _YES + _NO:
            raise BadValue(f'{parameter.name} is "{label(value)}".', "Write yes or no.")
        return float(fold(value) in _YES)
    if parameter.kind is Kind.CHOICE:
        options = [identifier(choice) for choice in parameter.choices]
        if identifier(value) not in options:
            raise BadValue(
                f'{parameter.name} is "{label(value)}".', f"Write {' or '.join(parameter.choices)}."
            )
        return float(options.index(identifier(value)))
    if isinstance(value, str) and (form := _FORM.fullmatch(fold(value))):
        return _read_uncertain(form[1], form[2], parameter)
    return _in_range(read_number(value), parameter)


def read_number(value: object) -> float:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.bool_) and not isnan(value):
        return float(value)
    if isinstance(value, str) and (match := _NUMBER.fullmatch(fold(value))):
        return float(Decimal(match[1]) / (100 if match[2] else 1))
    if isinstance(value, date | time | timedelta):
        raise BadValue(
            f"{label(value)} is a date or time, not a number.", "Enter a number, formatted as one."
        )
    raise BadValue(f'"{label(value)}" is not a number.', "Enter a plain number, or leave the value blank.")


def _in_range(number: float, parameter: Parameter) -> float:
    name = parameter.name
    if _means_no_limit(number) and (parameter.default == inf or name.endswith("_break")):
        return inf
    if abs(number) > LARGEST:
        raise BadValue(f"{name} is {number:g}, too large to compute with.", "Enter a realistic number.")
    if parameter.kind is Kind.SHARE and number > 1:
        meant = f" For {number:g}%, write {number:g}% or {number / 100:g}." if number <= 100 else ""
        raise BadValue(f"{name} is {number * 100:g}%, which is over 100%.", f"Enter at most 100%.{meant}")
    if number < parameter.low:
        raise BadValue(f"{name} is {number:g}.", f"Enter {parameter.low:g} or more.")
    if number > parameter.high:
        raise BadValue(f"{name} is {number:g}.", f"Enter at most {parameter.high:g}.")
    if parameter.kind is Kind.WHOLE:
        if abs(number - round(number)) > 1e-9:
            raise BadValue(f"{name} is {number:g}.", "Enter a whole number.")
        return float(round(number))
    return number


def _means_no_limit(number: float) -> bool:
    """Planners type a row of nines. Other large limits stay real: budgets in billions exist."""
    return number > LARGEST or (number >= 999_999_999 and set(f"{number:.0f}") == {"9"})


def _read_uncertain(form: str, arguments: str, parameter: Parameter) -> Uncertain:
    if not parameter.can_be_uncertain or not parameter.keys:
        raise BadValue(f"{parameter.name} cannot be uncertain.", "Enter a plain number.")
    if form not in _FORMS:
        raise BadValue(
            f'"{form}" is not a form of uncertain value.', "Use normal, uniform, poisson or fuzzy."
        )
    counts, example = _FORMS[form]
    parts = arguments.split(";")
    wrong_form = BadValue(f'"{form}({arguments})" cannot be read.', f"Write {example}, with decimal points.")
    if len(parts) not in counts:
        raise wrong_form
    try:
        numbers = [read_number(part) for part in parts]
    except BadValue:
        raise wrong_form from None
    for number in numbers:
        if _in_range(number, parameter) == inf:
            raise BadValue('An uncertain value cannot reach "no limit".', "Enter realistic numbers.")
    if form == "normal" and numbers[1] < 0:
        raise BadValue("The standard deviation is negative.", f"Write {example}.")
    if form in ("uniform", "fuzzy") and numbers != sorted(numbers):
        raise BadValue(f"The numbers of {form}({arguments}) are out of order.", f"Write {example}.")
    return Uncertain(form, tuple(numbers))
