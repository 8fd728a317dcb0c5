"""The Item view: one item's stock and requirements by period, chosen from a drop-down."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from lotwise.problem.levels import Array
from lotwise.problem.text import fold
from lotwise_excel.report.item_data import CHOOSER, GAP, SERIES, ItemData
from lotwise_excel.report.item_figures import ItemFigures
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import (
    ITEM_DATA,
    ITEM_VIEW,
    NAVY,
    PALE,
    PALE_YELLOW,
    RED,
    Block,
    Box,
    Chart,
    Chooser,
    Formula,
    Sheet,
    Style,
)
from lotwise_excel.sheet.page import (
    NOTE,
    TEXT,
    WIDEST,
    Page,
    dashed,
    header_style,
    quantity_style,
    text_width,
)

VIEW_TITLE = "Item view"

_HINT = "Choose an item from the list in the yellow cell, or type its code there."
_BALANCE = (
    "Closing stock = opening stock + open orders + planned receipts + spot + produced - demand - used - "
    "written off, except for what is short. Short is demand that is lost in the period, and demand or "
    "material that is still owed at its end. Planned receipts are this plan's orders, as they arrive. Those "
    "that arrive after the last period are only under Orders placed."
)
_TICKS = "General"  # One axis serves an item with half a unit in stock and one with millions.
_CHOOSER_SPAN, _HEADER_HEIGHT, _CHART_ROWS = 5, 32.0, 12
_PERIOD_WIDTH, _FIGURE_WIDTH, _SUPPLIER_WIDTH = 14.0, 11.0, 18.0


class Figure(NamedTuple):
    title: str
    is_flow: bool = True  # It has a total.
    is_rare: bool = False  # It is hidden where no item has any.


_FIGURES = {
    "opening": Figure("Opening stock", is_flow=False),
    "demand": Figure("Demand"),
    "used": Figure("Used in production", is_rare=True),
    "open": Figure("Open orders"),
    "planned": Figure("Planned receipts"),
    "spot": Figure("Spot", is_rare=True),
    "produced": Figure("Produced", is_rare=True),
    "dropped": Figure("Written off", is_rare=True),
    "closing": Figure("Closing stock", is_flow=False),
    "safety_stock": Figure("Safety stock", is_flow=False),
    "short": Figure("Short", is_flow=False),
    "placed": Figure("Orders placed"),
}


def item_sheets(solved: Solved, titles: Mapping[str, str], chosen: object) -> tuple[Sheet, Sheet]:
    """The view and its hidden sheet, which must be written under `titles`. `chosen` was in the drop-down."""
    figures = ItemFigures(solved)
    item = _position(solved, chosen)
    data = ItemData(solved, figures, titles, figures.most_urgent() if item is None else item)
    page = solved.page(ITEM_VIEW, VIEW_TITLE)
    page.paragraph(_HINT, NOTE)
    _add_choice(page, data)
    page.sheet.frozen_rows = CHOOSER.bottom + 1
    chart_top, page.row = page.row, page.row + _CHART_ROWS
    table = _add_table(page, solved, figures, data)
    page.paragraph(_BALANCE, NOTE)

    chart = Chart("line", "Closing stock against safety stock", ITEM_DATA, data.chart_box, _TICKS, 0.0)
    page.sheet.charts.append((chart, replace(table, top=chart_top, bottom=table.top - 1)))
    page.sheet.one_page = True
    return page.finish(), data.sheet()


def _position(solved: Solved, chosen: object) -> int | None:
    """The item that the drop-down's cell names, if there still is one."""
    if chosen is None:
        return None
    code = fold(chosen.partition(GAP)[0] if isinstance(chosen, str) else chosen)
    return next((n for n, item in enumerate(solved.problem.items.values) if fold(item) == code), None)


def _add_choice(page: Page, data: ItemData) -> None:
    """The drop-down's cell is formatted as text, or Excel would turn a chosen 007 into 7."""
    assert page.row == CHOOSER.top
    choice = Style("@", bold=True, fill=PALE_YELLOW, ruled=True)
    for name, value, style, span in (
        ("Item", data.chosen["entry"], choice, _CHOOSER_SPAN),
        ("Description", data.field("description"), TEXT, len(_FIGURES)),
        ("Unit", data.field("unit"), TEXT, len(_FIGURES)),
        ("Outlook", data.field("outlook"), Style(bold=True), len(_FIGURES)),
    ):
        page.sheet.blocks.append(Block(page.row, [[value]], [style], span, CHOOSER.left))
        page.add([[name]], [Style(bold=True, color=NAVY)])
    page.sheet.choosers.append(Chooser(CHOOSER, ITEM_DATA, data.entries))


def _add_table(page: Page, solved: Solved, figures: ItemFigures, data: ItemData) -> Box:
    """Returns the box of the header and the periods. Its widths and decimals suit every item."""
    periods, top = solved.problem.periods.values, page.row
    columns: dict[str, list[Formula]] = {
        name: [data.at(name, period) for period in range(len(periods))] for name in SERIES
    }
    columns["opening"] = [data.field("opening"), *columns["closing"][:-1]]
    names = solved.rows(pd.DataFrame({"period": pd.Series(periods, dtype=object)}), ["period"])
    cells = zip(*(columns[name] for name in (*_FIGURES, "suppliers")), strict=True)
    rows = [[*period, *row] for period, row in zip(names, cells, strict=True)]

    styles, totals, widths = [solved.period_style], list[object](["Total"]), [_PERIOD_WIDTH]
    for column, (name, figure) in enumerate(_FIGURES.items(), 1):
        units = figures.units[name]
        styles.append(_style(name, units))
        largest = units.sum(axis=0).max() if figure.is_flow else units.max()
        longest_word = max(map(len, figure.title.split()))
        widths.append(max(_FIGURE_WIDTH, len(f"{largest:,.2f}") + 1.0, longest_word + 3.0))
        summed = Box(top + 1, column, top + len(periods), column).on("").address
        total = sum(cell.value for cell in columns[name] if isinstance(cell.value, float))
        totals.append(Formula(f"=SUM({summed})", total) if figure.is_flow else None)
        if figure.is_rare and not units.any():
            page.sheet.hidden_columns.add(column)
    longest_supplier = max(map(text_width, figures.supplier_texts), default=0.0)
    styles = [replace(style, ruled=True) for style in (*styles, TEXT)]
    page.sheet.widths = [*widths, min(max(_SUPPLIER_WIDTH, longest_supplier + 2), WIDEST)]

    titles = ["Period", *(figure.title for figure in _FIGURES.values()), "Ordered from"]
    page.sheet.heights[top] = _HEADER_HEIGHT
    page.add([titles], [replace(header_style(style), wrap=True) for style in styles])
    page.add(rows, styles)
    page.add([[*totals, None]], [replace(style, bold=True, fill=PALE) for style in styles])
    return Box(top, 0, top + len(periods), len(titles) - 1)


def _style(name: str, units: Array) -> Style:
    """What is short is red, and its zeros are blank, so that a shortage catches the eye."""
    style = quantity_style(np.unique(units).tolist())
    if name == "short":
        return replace(style, number=f'{style.number};-{style.number};""', bold=True, color=RED)
    return replace(style, bold=True) if name == "closing" else dashed(style)
