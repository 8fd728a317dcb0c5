"""What is too small a matter to mention. Business Central calls such limits dampeners."""

from datetime import date

import numpy as np

from lotwise.problem.captions import OpenOrder
from lotwise.results.outlook import NOISE, Outlook

LEAST_DAYS, LEAST_PERIODS = 14, 2  # by which an order is put back, with dated periods and without
LEAST_SHARE_CANCELLED = 0.5  # of a line that is still needed in part
LEAST_SHARE_OF_USE = 0.1  # of the value that the median item uses in one period


class Dampeners:
    def __init__(self, outlook: Outlook) -> None:
        self._problem = problem = outlook.problem
        use = outlook.need.mean(axis=0) * problem.item_value
        least_value = LEAST_SHARE_OF_USE * np.median(use[use > 0]) if (use > 0).any() else 0.0
        value = np.nan_to_num(problem.item_value)
        # By item. One of no known value cannot be called a small matter.
        self.least_units = np.divide(least_value, value, out=np.zeros(len(value)), where=value > 0).clip(
            NOISE
        )

    def is_far(self, line: OpenOrder, later: int) -> bool:
        """Whether a move to this later period is worth a call to the supplier."""
        if (calendar := self._problem.periods.calendar) is None:
            return later - line.period >= LEAST_PERIODS
        due = max(calendar.starts[line.period], line.due or date.min)
        return (calendar.starts[later] - due).days >= LEAST_DAYS
