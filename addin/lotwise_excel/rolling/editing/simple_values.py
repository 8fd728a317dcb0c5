"""Calculates the few formulas whose values a roll needs: those that name periods, and plain totals."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from lotwise.problem.text import Unreadable
from lotwise_excel.books.saved import formulas
from lotwise_excel.books.saved.formulas import Cells
from lotwise_excel.rolling.editing.changes import positions
from lotwise_excel.sheet.cells import Area

_MOST_SUMMED = 100_000
_LONGEST_MONTH = 31
UNKNOWN = Unreadable("This value is not known until the workbook is calculated.", "")


def simple_value(formula: str, sheet: str, value_of: Callable[[Area], object]) -> object:
    """The value of A1, A1+7, EDATE(A1,1), EOMONTH(A1,1) or SUM(A1:A9). Any other formula is UNKNOWN."""
    references = [token for token in formulas.tokens(formula) if isinstance(token, Cells)]
    if len(references) != 1:
        return UNKNOWN
    area = references[0].on(sheet)
    shape = f"{formula[: references[0].start]}@{formula[references[0].end :]}".replace(" ", "").upper()
    if shape == "SUM(@)" and area.size <= _MOST_SUMMED:
        return _total([value_of(Area.cell(area.sheet, *at)) for at in positions(area)])
    if area.size > 1:
        return UNKNOWN
    value = value_of(area)
    if shape in ("@", "+@"):
        return 0 if value is None else value
    if step := re.fullmatch(r"\+?@([+-][0-9]{1,4})", shape):
        if isinstance(value, date):
            return value + timedelta(int(step[1]))
        return value + int(step[1]) if isinstance(value, int | float) else UNKNOWN
    if (months := re.fullmatch(r"(EDATE|EOMONTH)\(@,([0-9]{1,3})\)", shape)) and isinstance(value, date):
        return value + relativedelta(
            months=int(months[2]), day=_LONGEST_MONTH if months[1] == "EOMONTH" else None
        )
    return UNKNOWN


def _total(values: list[object]) -> object:
    if any(isinstance(value, Unreadable | date) for value in values):
        return UNKNOWN
    return sum(value for value in values if isinstance(value, int | float) and not isinstance(value, bool))
