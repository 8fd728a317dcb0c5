"""Periods and items as they read in a short piece of advice."""

from datetime import date

from lotwise.problem import Problem
from lotwise.problem.naming import MONTHS, is_monthly, period_name


class PeriodWords:
    """Short names of the periods, by position: "8 Mar", "Mar 2027" or "period 3"."""

    def __init__(self, problem: Problem) -> None:
        periods = problem.periods
        days = [period for period in periods.values if isinstance(period, date)]
        self._are_days = len(days) == len(periods) and not is_monthly(periods)
        self._names = [
            f"period {period}" if isinstance(period, int) else period_name(periods, period)
            for period in periods.values
        ]
        if self._are_days and (max(days) - min(days)).days < 365:  # The year then goes without saying.
            self._names = [f"{day.day} {MONTHS[day.month - 1]}" for day in days]

    def __getitem__(self, position: int) -> str:
        return self._names[position]

    def on(self, position: int) -> str:
        """With its preposition: "on 8 Mar" or "in period 3"."""
        return f"{'on' if self._are_days else 'in'} {self[position]}"

    def when(self, position: int) -> str:
        """As it follows a verb: "runs out 8 Mar", but "runs out in period 3"."""
        return self[position] if self._are_days else self.on(position)


def short_name(problem: Problem, item: int) -> str:
    """The item's description, since a code tells a reader little, or else its code."""
    return problem.captions.descriptions.get(item, problem.items.labels[item])
