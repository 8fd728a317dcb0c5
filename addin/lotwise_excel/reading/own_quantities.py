"""The quantities that the planner has typed on the sheet Order now, as locks on the first period's lines."""

from dataclasses import dataclass, field
from math import ceil, floor, isnan
from typing import NamedTuple

from lotwise import Problem
from lotwise.inputs.overrides import Override, with_overrides
from lotwise.inputs.values import read_number
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.faults import BadValue, Place
from lotwise.problem.members import Members, Rank, one_member
from lotwise.problem.naming import amount_text
from lotwise.problem.text import is_blank, label, require_readable
from lotwise_excel.reading.order_sheets import (
    AS_SOLVED,
    QUANTITY,
    SPOT,
    YOUR_QUANTITY,
    SheetLine,
    is_same_quantity,
    sheet_lines,
)
from lotwise_excel.sheet.book import Book
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import ORDER_NOW
from lotwise_excel.sheet.notices import BadWorkbook, Notice

OWN_TABLE = "your_quantities"  # The table of a lock's Place. Its column is the reference of the cell.
_SLACK = 1e-7


class Typed(NamedTuple):
    """A quantity in buying units, as it stands in its cell."""

    supplier: object
    item: object
    value: object
    where: Area
    is_over_the_plan: bool = False  # It was typed over Quantity, and not under Your quantity.

    @property
    def name(self) -> str:
        return f"{label(self.item)} from {label(self.supplier)}"

    def as_outdated(self) -> Notice:
        message = (
            f"Your quantity of {label(self.value)} for {self.name} was for another period, and is cleared."
        )
        return Notice(message, "Type it again if it holds for this period too.", self.where)


class Lock(NamedTuple):
    """`supplier` and `item` are positions in their lists, and `quantity` is in the item's own units."""

    supplier: int
    item: int
    quantity: float
    where: Area


@dataclass(frozen=True)
class OwnQuantities:
    """`problem` has the locks, and `free` is the same without them."""

    problem: Problem
    free: Problem
    typed: list[Typed] = field(default_factory=list)
    locks: list[Lock] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


def typed_quantities(book: Book) -> list[Typed]:
    """A number typed over the plan's own Quantity counts too."""
    found = []
    for line in sheet_lines(book, ORDER_NOW) or ():
        if not is_blank(line[YOUR_QUANTITY]):
            found.append(Typed(line[SUPPLIER], line[ITEM], line[YOUR_QUANTITY], line.where(YOUR_QUANTITY)))
        if _is_typed_over(line):
            found.append(Typed(line[SUPPLIER], line[ITEM], line[QUANTITY], line.where(QUANTITY), True))
    return found


def _is_typed_over(line: SheetLine) -> bool:
    has_both = AS_SOLVED in line.columns and not is_blank(line[QUANTITY])
    return has_both and not is_same_quantity(line[QUANTITY], line[AS_SOLVED])


def read_own_quantities(typed: list[Typed], problem: Problem) -> OwnQuantities:
    """Raises BadWorkbook with each quantity that cannot be ordered."""
    locks: dict[tuple[int, int], Lock] = {}
    problems, warnings = list[Notice](), list[Notice]()
    for each in typed:
        try:
            lock = _lock(each, problem)
            if (first := locks.setdefault(lock[:2], lock)).quantity != lock.quantity:
                raise BadValue(f"{each.name} has another quantity in {first.where}.", "Clear one of them.")
        except BadValue as bad:
            problems.append(Notice(bad.message, bad.remedy, each.where))
        if each.is_over_the_plan:
            message = f"{label(each.value)} was typed over the quantity of {each.name}."
            warnings.append(
                Notice(message, f"It counts as {YOUR_QUANTITY}, and now stands there.", each.where)
            )
    if problems:
        raise BadWorkbook(problems)
    if not locks:
        return OwnQuantities(problem, problem)
    in_order = sorted(locks.values())  # The plan's fingerprint must not depend on how the sheet is sorted.
    locked = with_overrides(problem, [_override(lock) for lock in in_order], checked=False)
    locked.warnings = problem.warnings
    return OwnQuantities(locked, problem, typed, in_order, warnings)


def _override(lock: Lock) -> Override:
    members = (one_member(0), one_member(lock.supplier), one_member(lock.item))
    return Override("fixed_order", lock.quantity, False, Place(OWN_TABLE, 0, lock.where.reference), members)


def _lock(typed: Typed, problem: Problem) -> Lock:
    if is_blank(typed.supplier) or is_blank(typed.item):
        raise BadValue("This quantity has no supplier or no item beside it.", "Enter both, or clear it.")
    if typed.supplier == SPOT and problem.suppliers.find(SPOT) is None:
        raise BadValue(
            f"The spot purchase of {label(typed.item)} cannot be locked: it is whatever the orders "
            "leave short.",
            "Clear this cell. To buy less spot, add a line for a supplier under the list.",
        )
    require_readable(typed.value)
    if not (bought := read_number(typed.value)) >= 0 or bought == float("inf"):
        raise BadValue(f"The quantity of {typed.name} must be 0 or more.", "Enter a number, or clear it.")
    line = (0, _position(problem.suppliers, typed.supplier), _position(problem.items, typed.item))
    quantity = float(f"{bought * problem['buying_unit_size'][line]:.14g}")
    if not isnan(fixed := problem["fixed_order"][line]) and abs(fixed - quantity) > _SLACK:
        raise BadValue(
            f"{typed.name} is locked at {amount_text(fixed)} units in the table of locked orders.",
            "Clear this cell, or change that lock.",
        )
    if quantity:
        _require_orderable(problem, line, quantity, typed.name)
    return Lock(*line[1:], quantity, typed.where)


def _position(members: Members, value: object) -> int:
    selection = members.select(value)
    if selection.rank is not Rank.MEMBER:
        raise BadValue(f'"{label(value)}" is not one {members.key.lower()}.', "Name just one.")
    return selection.span.start


def _require_orderable(problem: Problem, line: tuple[int, int, int], quantity: float, name: str) -> None:
    """Raises BadValue where the supplier's terms rule the quantity out. It speaks in buying units."""
    is_offer = (problem.offers.supplier == line[1]) & (problem.offers.item == line[2])
    if not problem.data["unit_price"].given[(*line, 0)]:
        raise BadValue(f"{name} has no price in this period.", "Give it a price, or clear this cell.")
    if not (problem.settings.carries_on or problem.can_order[0, is_offer].any()):
        remedy = 'Set horizon_end to "carry on", or clear this cell.'
        raise BadValue(f"{name} would arrive after the last period.", remedy)

    def shown(units: float) -> str:
        return amount_text(units / problem["buying_unit_size"][line], 6)

    least, most = problem["min_order"][line], problem["supplier_capacity"][line]
    step = float(problem.order_step[0, is_offer][0])
    if quantity < least - _SLACK:
        raise BadValue(
            f"{shown(quantity)} of {name} is below the minimum order of {shown(least)}.",
            f"Enter 0, or {shown(least)} or more. If the supplier has agreed, lower the minimum.",
        )
    if quantity > most + _SLACK:
        raise BadValue(
            f"{shown(quantity)} of {name} is more than the supplier's capacity of {shown(most)}.",
            "Enter less. If the supplier has agreed, raise the capacity.",
        )
    if step and abs(quantity - round(quantity / step) * step) > _SLACK:
        below, above = (shown(rounded(quantity / step) * step) for rounded in (floor, ceil))
        raise BadValue(
            f"{name} is ordered in multiples of {shown(step)}, and {shown(quantity)} is not one.",
            f"Enter {below} or {above}.",
        )
