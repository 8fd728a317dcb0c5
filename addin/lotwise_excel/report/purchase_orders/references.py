"""References for orders and their lines.

They are made from the period, the supplier and the item alone. So a line keeps its reference through another
solve, a refresh, a roll forward and any choice of periods, and an ERP can tell that it has seen it.
"""

import base64
import hashlib
import re
from datetime import date

from lotwise.problem.text import fold, label

# With "LW" and a hyphen, an order's reference has up to 20 characters, which Business Central allows.
PERIOD_LENGTH, SUPPLIER_LENGTH, ITEM_LENGTH = 6, 11, 20


def order_reference(period: object, day: date | None, supplier: object) -> str:
    """As in LW270301-V30. Where periods have no dates, the period's name stands for the day."""
    when = f"{day:%y%m%d}" if day else _code(period, PERIOD_LENGTH)
    return f"LW{when}-{_code(supplier, SUPPLIER_LENGTH)}"


def line_reference(order: str, item: object) -> str:
    return f"{order}-{_code(item, ITEM_LENGTH)}"


def _code(member: object, length: int) -> str:
    """The member's name in capitals if it is a short code, and else a hash of the name."""
    name = label(member)
    if len(name) <= length and re.fullmatch(r"[A-Za-z0-9]+(-[A-Za-z0-9]+)*", name):
        return name.upper().replace("-", "_")  # Hyphens separate the parts of a reference.
    return base64.b32encode(hashlib.sha256(fold(member).encode()).digest()).decode()[:length]
