"""Whether the periods are listed in time order, as far as their names tell."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from lotwise.problem.faults import Findings, Place
from lotwise.problem.periods.names import (
    BARE_MONTH,
    CALENDAR,
    FISCAL_MONTH,
    FULL_YEARS,
    SINGLE,
    WITH_YEAR,
    read_name,
)
from lotwise.problem.periods.words import COUNT, HALF, QUARTER, WEEK
from lotwise.problem.text import label

Keys = dict[str, tuple[int, ...]]  # For each likely reading of a name, the numbers that sort it by time.

_PER_YEAR = {BARE_MONTH: 12, QUARTER: 4, WEEK: 52, HALF: 2}
_COUNTDOWN = re.compile("[a-z]* ?-9")  # as in T-3
_LAST_LIKELY_YEAR = 2029  # From 30 on, two digits may as well be the last days of a month.
_USUAL_CYCLES = (4, 7, 12, 13, 28, 29, 30, 31, 52, 53)  # Bare numbers may start again after these.
_DAYS_IN_MONTH, _MOST_WEEKS = 31, 53
_SORT = "List the periods in time order, the earliest first. If they run into another year, write the years."


class Slip(NamedTuple):
    """A period that is out of place, by its position in a sequence. It is never the first."""

    position: int
    is_certain: bool = True


def check_time_order(periods: Sequence[object], places: Sequence[Place], findings: Findings) -> None:
    """Stock is carried from each period to the next in the list, so a wrong order gives a wrong plan."""
    for kind, members in _comparable(periods).items():
        positions = list(members)
        if slip := _slip(kind[0], list(members.values())):
            before, at = positions[slip.position - 1], positions[slip.position]
            names = f'"{label(periods[at])}" is listed after "{label(periods[before])}"'
            if slip.is_certain:
                message = f"The periods are not in time order: {names}."
                findings.fault(message, _SORT, places[at], places[before])
            else:
                message = f"The periods may not be in time order: {names}. They were planned as listed."
                findings.warn(message, _SORT, places[at], places[before])


def _comparable(periods: Sequence[object]) -> dict[tuple[str, bool], dict[int, Keys]]:
    """The keys by position, for each kind of name. A lone number is not compared with one in a year.

    A fiscal year may start in any month, so its months are not compared.
    """
    groups: dict[tuple[str, bool], dict[int, Keys]] = defaultdict(dict)
    for position, name in enumerate(map(read_name, periods)):
        keys = {order: reading.key for order, reading in name.readings.items() if reading.is_likely}
        if keys and name.kind != FISCAL_MONTH and not _COUNTDOWN.fullmatch(name.shape):
            groups[name.kind, SINGLE in keys][position] = keys
    return groups


def _slip(kind: str, listed: Sequence[Keys]) -> Slip | None:
    """None if some reading that fits all the names has them in order. Otherwise the mildest slip."""
    slips = [_slip_in(kind, order, [keys[order] for keys in listed]) for order in _shared_orders(listed)]
    if not slips or None in slips:
        return None
    mildest = max(filter(None, slips), key=lambda slip: (not slip.is_certain, slip.position))
    is_known = kind in (CALENDAR, COUNT, *_PER_YEAR) or SINGLE not in listed[0]
    return mildest if is_known else mildest._replace(is_certain=False)


def _shared_orders(listed: Sequence[Keys]) -> list[str]:
    """Where every number is 27 or 28, as in "Dec 27, Jan 28", it is a year and no day."""
    shared = [order for order in listed[0] if all(order in keys for keys in listed)]
    plausible = []
    for order in (order for order in shared if order in WITH_YEAR):
        years = [keys[order][0] for keys in listed]
        if max(years) - min(years) <= 1 and max(years) <= _LAST_LIKELY_YEAR:
            plausible.append(order)
    return plausible or shared


def _slip_in(kind: str, order: str, keys: Sequence[tuple[int, ...]]) -> Slip | None:
    if order in WITH_YEAR:
        return _slip_in_years(kind, keys)
    if order != SINGLE:
        days = [(month - 1) * _DAYS_IN_MONTH + day for month, day in keys]
        return _slip_in_a_cycle(days, 12 * _DAYS_IN_MONTH)
    numbers = [key[0] for key in keys]
    most = _MOST_WEEKS if kind == WEEK else _PER_YEAR.get(kind)
    if most and max(numbers) <= most:
        return _slip_in_a_cycle(numbers, max(_PER_YEAR[kind], *numbers))
    return _slip_in_a_count(numbers)


def _slip_in_years(kind: str, keys: Sequence[tuple[int, ...]]) -> Slip | None:
    for position, (before, key) in enumerate(pairwise(keys), 1):
        shared = min(len(before), len(key))
        # The week around New Year is often labelled with the year of its first or its last day.
        is_new_year = kind == WEEK and before[0] == key[0] and before[1] >= 52 and key[1] == 1
        if key[:shared] < before[:shared] and not is_new_year:
            return Slip(position)
    return None


def _slip_in_a_cycle(numbers: Sequence[int], cycle: int) -> Slip | None:
    """Names with no year may pass New Year, by a step of up to half a year, and must end within a year."""
    elapsed, doubt = 0, None
    for position, (before, number) in enumerate(pairwise(numbers), 1):
        step = (number - before) % cycle
        elapsed += step
        if number < before and (2 * step > cycle or elapsed > cycle):
            return Slip(position)
        if elapsed > cycle:
            return Slip(_first_fall(numbers))
        if 2 * step > cycle and len(numbers) > 2:
            doubt = doubt or Slip(position, is_certain=False)
    return doubt


def _first_fall(numbers: Sequence[int]) -> int:
    """The position of the first number that is lower than the one before, or 0."""
    return next((n for n, (before, number) in enumerate(pairwise(numbers), 1) if number < before), 0)


def _slip_in_a_count(numbers: Sequence[int]) -> Slip | None:
    """Numbers may start again once, as 11, 12, 1, 2 do. After an unusual last number, that is in doubt."""
    if not (fall := _first_fall(numbers)):
        return None
    are_years = all(number in FULL_YEARS for number in numbers)
    if are_years or _first_fall(numbers[fall:]) or numbers[-1] > numbers[0]:
        return Slip(fall)
    step = max([1, *(number - before for before, number in pairwise(numbers))])
    cycles = (cycle for cycle in _USUAL_CYCLES if cycle >= numbers[fall - 1])
    is_usual = any(numbers[fall] + cycle - numbers[fall - 1] <= step for cycle in cycles)
    return None if is_usual else Slip(fall, is_certain=False)
