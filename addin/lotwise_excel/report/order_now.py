"""The sheet Order now: the first period's lines by supplier, and the planner's own quantities."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from math import inf, isclose, isinf, isnan
from typing import Any

from lotwise import Problem
from lotwise.problem.catalogue import ITEM, SUPPLIER
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members
from lotwise.problem.plurals import counted
from lotwise.problem.text import Unreadable, is_blank
from lotwise_excel.reading.order_sheets import AS_SOLVED, QUANTITY, SPOT, YOUR_QUANTITY, offer_key
from lotwise_excel.reading.own_quantities import Typed
from lotwise_excel.report.solved import Solved, moment
from lotwise_excel.sheet.layout import NAVY, ORDER_NOW, RED, Block, Box, Formula, Sheet, Style
from lotwise_excel.sheet.page import MONEY, NOTE, Column, Page

Line = dict[str, Any]  # by the titles of the columns
TITLE = "Order now"
NOT_SOLVED = "A quantity that you typed is not in the plan yet. Click Solve before you export."
MOST_DECIMALS = 8
_HOW = (
    f"To change a line, type under {YOUR_QUANTITY} and click Solve: 0 drops it, and a blank gives it back to "
    "Lotwise. To add a line, type its supplier, item and quantity under the list."
)
_FROM_TABLE = {
    SUPPLIER: "supplier", "Supplier name": "supplier_name", ITEM: "item", "Description": "description",
    QUANTITY: "buying_quantity", "Price": "buying_price", "Currency": "currency", "Amount": "amount",
    "Arrives": "arrives", "Why": "reason", "Supplier item code": "supplier_item_code",
}  # fmt: skip


def planned_lines(solved: Solved) -> list[Line]:
    """The plan's lines as the sheet shows them, in buying units."""
    table, lines = solved["order_now"], []
    cells = solved.rows(table, _FROM_TABLE.values())
    for row, given in zip(cells, table.to_dict("records"), strict=True):
        line: Line = dict(zip(_FROM_TABLE, row, strict=True))
        line[SUPPLIER] = SPOT if given["spot"] else line[SUPPLIER]
        line["Unit"] = _unit(
            given["buying_unit"], given["quantity"] / given["buying_quantity"], given["unit"]
        )
        line["Per"] = given["price_per"] if given["price_per"] != 1 else None
        line["Cover"] = _cover(given["cover"])
        lines.append(line)
    return lines


def order_now_sheet(solved: Solved, typed: Sequence[Typed], cost_of_typed: str) -> Sheet:
    """`typed` is what stands under Your quantity now, whether or not this plan was solved with it."""
    page, lines = Page(ORDER_NOW, TITLE), _with_typed(solved.problem, planned_lines(solved), typed)
    page.title(f"{TITLE}: {solved.period_headers[0]}", f"Solved on {moment(solved.when)}. {_HOW}")
    page.paragraph(" ".join(filter(None, [_overview(solved), cost_of_typed])), Style(bold=True, color=NAVY))
    status_row = page.row
    page.row += 1

    quantities = _exact(line.get(title) for line in lines for title in (QUANTITY, YOUR_QUANTITY))
    columns = [
        Column(SUPPLIER),
        Column("Supplier name"),
        Column(ITEM),
        Column("Description"),
        Column(QUANTITY, quantities),
        Column(YOUR_QUANTITY, Style("General", "right"), typed=True),
        Column("Unit"),
        Column("Price", _exact((line.get("Price") for line in lines), least=2, most=6)),
        Column("Per", _exact(line.get("Per") for line in lines)),
        Column("Currency"),
        Column("Amount", MONEY),
        Column("Arrives", solved.period_style),
        Column("Cover", Style(f'0.0 "{solved.period_word}"', "right")),
        Column("Why"),
        Column("Supplier item code"),
        Column(AS_SOLVED, quantities, hidden=True),
    ]
    rows = [[(line | {AS_SOLVED: line[QUANTITY]}).get(column.title) for column in columns] for line in lines]
    box = page.table(columns, rows, filtered=True)
    page.sheet.prints_wide = True
    sheet = page.finish()
    titles = [column.title for column in columns]
    sheet.hidden_columns.discard(titles.index(QUANTITY))
    sheet.blocks += _status(lines, box, titles, status_row) if lines else []
    return sheet


def _with_typed(problem: Problem, planned: list[Line], typed: Sequence[Typed]) -> list[Line]:
    """The lines in the order of the lists. A typed quantity that the plan has no line for gets its own."""
    lines = {offer_key(line[SUPPLIER], line[ITEM]): line for line in planned}
    for each in typed:
        empty = _empty_line(problem, each)
        line = lines.setdefault(offer_key(empty[SUPPLIER], empty[ITEM]), empty)
        line.setdefault(
            YOUR_QUANTITY, each.value.message if isinstance(each.value, Unreadable) else each.value
        )

    def rank(line: Line) -> list[float]:
        positions = (_position(problem.members[key], line[key]) for key in (SUPPLIER, ITEM))
        return [inf if position is None else position for position in positions]

    return sorted(lines.values(), key=rank)


def _position(members: Members, value: object) -> int | None:
    with suppress(BadValue):  # What was typed during a solve has not been checked.
        return None if is_blank(value) else members.find(value)
    return None


def _empty_line(problem: Problem, typed: Typed) -> Line:
    supplier, item = _position(problem.suppliers, typed.supplier), _position(problem.items, typed.item)
    line: Line = {SUPPLIER: typed.supplier, ITEM: typed.item, QUANTITY: 0.0, "Why": "your quantity"}
    if supplier is None or item is None:
        return line
    words, size = problem.captions, float(problem["buying_unit_size"][0, supplier, item])
    return line | {
        SUPPLIER: problem.suppliers.values[supplier],
        "Supplier name": words.supplier_names.get(supplier),
        ITEM: problem.items.values[item],
        "Description": words.descriptions.get(item),
        "Unit": _unit(words.buying_units.get((supplier, item)), size, words.units.get(item)),
    }


def _overview(solved: Solved) -> str:
    table = solved["order_now"]
    ordered, spot = table[~table["spot"]], table[table["spot"]]
    parts = []
    if len(ordered):
        lines, suppliers = counted(len(ordered), "line"), counted(ordered["supplier"].nunique(), "supplier")
        parts.append(f"{lines} from {suppliers}, for {ordered['amount'].sum():,.2f}.")
    if len(spot):
        parts.append(f"{counted(len(spot), 'spot purchase')}, for {spot['amount'].sum():,.2f}.")
    return " ".join(parts) or "Nothing needs to be ordered in this period."


def _status(lines: Sequence[Line], box: Box, titles: list[str], row: int) -> list[Block]:
    """Formulas above the list: a warning while a typed quantity is unsolved, and the sum in view."""

    def cells(title: str) -> str:
        column = titles.index(title)
        return Box(box.top + 1, column, box.bottom, column).on("").address

    own, shown, as_solved = cells(YOUR_QUANTITY), cells(QUANTITY), cells(AS_SOLVED)
    differences = f'SUMPRODUCT(({own}<>"")*({own}<>{as_solved})+({shown}<>{as_solved}))'
    is_unsolved = any(line.get(YOUR_QUANTITY, line[QUANTITY]) != line[QUANTITY] for line in lines)
    warning = Formula(f'=IF(IFERROR({differences},1)>0,"{NOT_SOLVED}","")', NOT_SOLVED if is_unsolved else "")
    total = Formula(f"=SUBTOTAL(109,{cells('Amount')})", sum(line.get("Amount", 0.0) for line in lines))
    total_style = Style(f'"In view: "{MONEY.number}', "right", size=NOTE.size, bold=True, color=NAVY)
    amount = titles.index("Amount")
    return [
        Block(row, [[warning]], [Style(bold=True, color=RED)], span=amount - 3),
        Block(row, [[total]], [total_style], span=4, left=amount - 3),
    ]


def _exact(values: Iterable[object], least: int = 0, most: int = MOST_DECIMALS) -> Style:
    """As many decimals as any value has, so that what is seen is what is ordered."""
    numbers = [value for value in values if isinstance(value, float)]
    fitting = (n for n in range(least, most) if all(abs(value - round(value, n)) < 1e-9 for value in numbers))
    decimals = next(fitting, most)
    return Style(f"#,##0.{'0' * decimals}".rstrip("."), "right")


def _unit(buying_unit: str | None, size: float, stock_unit: str | None) -> str | None:
    """What a quantity counts. A buying unit with no name is told by its size."""
    if buying_unit or isclose(size, 1.0, rel_tol=1e-6):
        return buying_unit or stock_unit
    return f"x {size:,.6g} {stock_unit or 'units'}"


def _cover(periods: float) -> float | str | None:
    if isnan(periods):
        return None
    return "to the end" if isinf(periods) else round(periods, 2)
