"""Reads one value: a number, yes or no, a choice, or an uncertain value such as normal(5%; 1%)."""

import re
from datetime import date, time, timedelta
from decimal import Decimal
from math import inf
from numbers import Real

import numpy as np

from lotwise.inputs.numbers import ambiguous, parse
from lotwise.problem.catalogue import Kind, Parameter
from lotwise.problem.faults import BadValue
from lotwise.problem.text import fold, identifier, label, require_readable
from lotwise.problem.uncertainty import Uncertain

LARGEST = 1e14  # HiGHS rejects coefficients from 1e15

_YES = (
    "yes", "y", "true", "t", "1", "on", "x", "\u2713", "\u2714", "ja", "wahr", "oui", "vrai", "si", "s\u00ed",
    "sim",
)  # fmt: skip
_NO = ("no", "n", "false", "f", "0", "off", "nein", "nee", "falsch", "non", "faux", "n\u00e3o")
_NO_LIMIT = ("no limit", "unlimited", "inf", "infinity", "\u221e")
_FORM = re.compile(r"([A-Za-z]+) ?\((.*)\)")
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
    if isinstance(value, str) and (form := _FORM.fullmatch(label(value))):
        return _read_uncertain(form[1].lower(), form[2], parameter)
    if parameter.default == inf and isinstance(value, str) and fold(value) in _NO_LIMIT:
        return inf
    return _in_range(_read_for(value, parameter), parameter)


def _read_for(value: object, parameter: Parameter) -> float:
    if isinstance(value, str) and parameter.high != 1 and (written := parse(value)) and written.is_percent:
        raise BadValue(
            f'{parameter.name} is "{label(value)}", but it is no share.', f"Enter it in {parameter.unit}."
        )
    return read_number(value)


def read_number(value: object) -> float:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool | np.bool_) and value == value:
        try:
            return float(value)
        except OverflowError:
            return -inf if isinstance(value, int) and value < 0 else inf
    if isinstance(value, str) and (written := parse(value)):
        if written.is_ambiguous:
            raise ambiguous(value, written)
        return min(written.readings.values())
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
    wrong_form = BadValue(f'"{form}({arguments})" cannot be read.', f"Write {example}, with semicolons.")
    if len(parts) not in counts or not all(map(parse, parts)):
        raise wrong_form
    numbers = [_read_for(part, parameter) for part in parts]
    for number in numbers:
        if _in_range(number, parameter) == inf:
            raise BadValue('An uncertain value cannot reach "no limit".', "Enter realistic numbers.")
    if form == "normal" and numbers[1] < 0:
        raise BadValue("The standard deviation is negative.", f"Write {example}.")
    if form in ("uniform", "fuzzy") and numbers != sorted(numbers):
        raise BadValue(f"The numbers of {form}({arguments}) are out of order.", f"Write {example}.")
    return Uncertain(form, tuple(numbers))
