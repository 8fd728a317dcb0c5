"""Members and amounts, as they read in a sentence."""

from collections.abc import Sequence
from datetime import date

from lotwise.problem.catalogue import LEVEL, PERIOD
from lotwise.problem.checked import Problem
from lotwise.problem.members import Members, Rank, Selection
from lotwise.problem.text import label

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def day(when: date) -> str:
    return f"{when.day} {MONTHS[when.month - 1]} {when.year}"


def is_monthly(periods: Members) -> bool:
    return all(isinstance(period, date) and period.day == 1 for period in periods.values)


def period_name(periods: Members, period: object) -> str:
    if isinstance(period, date):
        return f"{MONTHS[period.month - 1]} {period.year}" if is_monthly(periods) else day(period)
    return label(period)


def periods_text(periods: Members, positions: Sequence[int]) -> str:
    """ "period 3", "periods 1 to 3, 6" or "Mar 2027"."""
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][-1] == position - 1:
            runs[-1][1:] = [position]
        else:
            runs.append([position])
    text = ", ".join(" to ".join(period_name(periods, periods.values[n]) for n in run) for run in runs)
    return f"period{'s' * (len(positions) > 1)} {text}" if isinstance(periods.values[0], int) else text


def period_text(problem: Problem, position: int) -> str:
    return periods_text(problem.periods, [position])


def amount_text(amount: float, decimals: int = 2) -> str:
    return f"{amount + 0.0:,.{decimals}f}".rstrip("0").rstrip(".")


def listing(names: Sequence[str], most: int = 6) -> str:
    """ "A, B and C", or "A, B and 7 more"."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def applies_to(axes: Sequence[Members], selections: Sequence[Selection]) -> str:
    """The members that a row is for, or "all"."""
    parts = []
    for axis, (rank, span) in zip(axes, selections, strict=False):
        if rank is Rank.ALL or (axis.key == LEVEL and len(axis) == 1):
            continue
        if axis.key == PERIOD:
            parts.append(periods_text(axis, range(len(axis))[span]))
        else:
            parts.append("level " * (axis.key == LEVEL) + axis.labels[span][0])
    return ", ".join(parts) or "all"
