"""The sheet Order now: the first period's lines by supplier, and the planner's own quantities."""

from collections.abc import Iterable, Mapping, Sequence
from math import isinf, isnan
from typing import Any

from lotwise.problem.catalogue import ITEM, SUPPLIER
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
        is_in_boxes = given["buying_quantity"] != round(given["quantity"], 9)
        line[SUPPLIER] = SPOT if given["spot"] else line[SUPPLIER]
        line["Unit"] = given["buying_unit"] or (_box(given) if is_in_boxes else given["unit"])
        line["Per"] = given["price_per"] if given["price_per"] != 1 else None
        line["Cover"] = _cover(given["cover"])
        lines.append(line)
    return lines


def order_now_sheet(solved: Solved, typed: Sequence[Typed], cost_of_typed: str) -> Sheet:
    """`typed` is what stands under Your quantity now, whether or not this plan was solved with it."""
    page, lines = Page(ORDER_NOW, TITLE), _with_typed(solved, planned_lines(solved), typed)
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
        Column("Cover", Style(f'0.0 "{_period_word(solved)}"', "right")),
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


def _with_typed(solved: Solved, lines: list[Line], typed: Sequence[Typed]) -> list[Line]:
    """A quantity with no line in the plan, such as a 0, gets a line of its own after its supplier's."""
    problem, lines = solved.problem, list(lines)
    by_offer = {offer_key(line[SUPPLIER], line[ITEM]): line for line in lines}
    for each in typed:
        supplier, item = (
            None if is_blank(value) else members.find(value)
            for members, value in ((problem.suppliers, each.supplier), (problem.items, each.item))
        )
        line: Line = {
            SUPPLIER: each.supplier if supplier is None else problem.suppliers.values[supplier],
            ITEM: each.item if item is None else problem.items.values[item],
            QUANTITY: 0.0,
        }
        if (key := offer_key(line[SUPPLIER], line[ITEM])) not in by_offer:
            if supplier is not None and item is not None:
                line["Supplier name"] = problem.captions.supplier_names.get(supplier)
                line["Description"] = problem.captions.descriptions.get(item)
            line["Why"] = "your quantity"
            same = [n for n, other in enumerate(lines) if other[SUPPLIER] == line[SUPPLIER]]
            lines.insert(same[-1] + 1 if same else len(lines), by_offer.setdefault(key, line))
        value = each.value.message if isinstance(each.value, Unreadable) else each.value
        by_offer[key].setdefault(YOUR_QUANTITY, value)
    return lines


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


def _box(line: Mapping[Any, Any]) -> str:
    """Words for a buying unit that has a size but no name."""
    return f"x {line['quantity'] / line['buying_quantity']:,.10g} {line['unit'] or 'units'}"


def _cover(periods: float) -> float | str | None:
    if isnan(periods):
        return None
    return "to the end" if isinf(periods) else round(periods, 2)


def _period_word(solved: Solved) -> str:
    calendar = solved.problem.periods.calendar
    lengths = set(calendar.lengths) if calendar else set()
    for word, days in (("days", {1}), ("weeks", {7}), ("months", {28, 29, 30, 31})):
        if lengths and lengths <= days:
            return word
    return "periods"
