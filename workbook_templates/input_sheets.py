"""Writes a template's input tables, each with its caption, styles, validation and name."""

import textwrap
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby
from math import isfinite
from typing import Any

from layouts import Table
from lotwise.problem.catalogue import (
    ITEM,
    LEVEL,
    LISTS,
    MATERIAL,
    POINT,
    SETTING,
    SETTINGS,
    SWEEP_RANGE,
    VALUE,
    VALUE_TABLES,
    WHAT_IF,
    Kind,
    Parameter,
)
from lotwise_excel.entry.checks import member_check, value_check
from lotwise_excel.entry.sheets import INPUT_TAB
from lotwise_excel.entry.tables import LIST_HELP, SWEEP_COLUMNS, SWEEP_HELP, WHAT_IF_COLUMNS, WHAT_IF_HELP
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import FONT, GREY, NAVY, PALE, RULE, WHITE

Rows = Sequence[Sequence[Any]]

# Captions stand in column A and tables from column B, so whatever is under a table is a row of it.
LEFT = 1
SPARE_ROWS = 2
CAPTION_WIDTH = 115
_CELL = {"border": 1, "border_color": RULE}
STYLES: dict[str, dict[str, object]] = {
    "title": {"font_size": 18, "bold": True, "font_color": NAVY},
    "heading": {"font_size": 13, "bold": True, "font_color": NAVY},
    "help": {"font_size": 10, "font_color": GREY},
    "remark": {"font_size": 10, "italic": True, "font_color": "#9C4A00"},
    "header": {**_CELL, "bold": True, "font_color": WHITE, "bg_color": NAVY, "align": "center"},
    "key": {**_CELL, "bg_color": PALE, "align": "left", "num_format": "@"},  # as text, 1-4 is no date
    "input": {**_CELL, "font_color": "#0B3FA8", "bg_color": "#FFFBE6", "align": "right"},
    "entry": {**_CELL, "font_color": "#0B3FA8", "bg_color": "#FFFBE6", "align": "left"},
    "assumed": {**_CELL, "font_color": "#7A3A00", "bg_color": "#FCE0C0", "italic": True, "align": "right"},
    "text": {"text_wrap": True, "valign": "top", "indent": 1},
    "label": {"bold": True, "font_color": NAVY, "valign": "top"},
    "link": {"font_color": "#0B3FA8", "underline": 1, "valign": "top"},
}


class InputSheets:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._lists: dict[str, str] = {}  # key -> the cells of its members
        self._members: dict[str, list[Any]] = {}
        self._sheet: Any = None
        self._row = 0
        self.style = cache(self._style)

    def _style(self, name: str, number: str | None = None) -> Any:
        return self._workbook.add_format(
            {"font_name": FONT, **STYLES[name], **({"num_format": number} if number else {})}
        )

    def start_sheet(self, title: str, width: float = 12) -> None:
        self._sheet = sheet = self._workbook.add_worksheet(title)
        sheet.hide_gridlines(2)
        sheet.set_tab_color(INPUT_TAB)
        sheet.set_column(0, 0, 2)
        sheet.set_column(LEFT, 13, width)
        sheet.set_paper(9)
        sheet.fit_to_pages(1, 1)
        sheet.write_string(0, 0, title, self.style("title"))
        self._row = 2

    def _caption(self, title: str, name: str, help: str, remark: str = "") -> None:
        self._sheet.write_rich_string(
            self._row, 0, self.style("heading"), title, self.style("help"), f"   {name}"
        )
        self._row += 1
        for text, style in ((help, "help"), (remark, "remark")):
            for line in textwrap.wrap(text, CAPTION_WIDTH):
                self._sheet.write_string(self._row, 0, line, self.style(style))
                self._row += 1

    def _close(self, name: str, top: int, width: int) -> None:
        area = Area(self._sheet.name, top, LEFT, self._row - 1, LEFT + width - 1)
        self._workbook.define_name(name, f"={area.reference}")
        self._row += 1

    def add_settings(self, given: Mapping[str, Any]) -> None:
        self._caption("Settings", "settings", "A blank value means the default.")
        top = self._row
        self._sheet.write_row(top, LEFT, [SETTING, VALUE], self.style("header"))
        for name, setting in SETTINGS.items():
            self._row += 1
            value = given.get(name, setting.default)
            if setting.kind is Kind.CHOICE and not isinstance(value, str):
                value = setting.choices[int(value)]
            self._sheet.write_string(self._row, LEFT, name, self.style("key"))
            self._write_value(
                self._row,
                LEFT + 1,
                value if isinstance(value, str) or isfinite(value) else None,
                setting,
                "input",
            )
            self._validate(Area.cell("", self._row, LEFT + 1), setting)
            unit = f" In {setting.unit}." if setting.kind is Kind.NUMBER else ""
            self._sheet.write_string(self._row, LEFT + 2, f"  {setting.help}{unit}", self.style("help"))
        self._sheet.set_column(LEFT + 2, LEFT + 2, 76)
        self._row += 1
        self._close("settings", top, 2)

    def add_list(self, name: str, rows: Rows) -> None:
        key, top = LISTS[name], self._row + 2
        self._caption(name.capitalize(), name, LIST_HELP[name])
        self._members[key] = [row[0] for row in rows[1:]]
        self._sheet.write_string(top, LEFT, key, self.style("header"))
        column = [*self._members[key], *[None] * SPARE_ROWS]
        self._sheet.write_column(top + 1, LEFT, column, self.style("key", "General"))
        self._row = top + len(column) + 1
        self._lists[key] = Area(self._sheet.name, top + 1, LEFT, self._row - 1, LEFT).reference
        self._close(name, top, 1)

    def add_table(self, table: Table, rows: Rows) -> None:
        parameter = VALUE_TABLES[table.name]
        help = f"Unit: {parameter.unit}. {parameter.help} {table.source}"
        self._caption(parameter.title, table.name, help, table.assumed)
        records = [
            dict.fromkeys(table.more_keys, "all") | dict(zip(rows[0], row, strict=True)) for row in rows[1:]
        ]
        keys = [key for key in parameter.keys if key in records[0] and key not in table.spread]
        down, across = self._combinations(records, keys), self._combinations(records, table.spread)
        by_position = {(_pick(r, keys), _pick(r, table.spread)): r for r in records}

        top, first_value = self._row, LEFT + len(keys)
        self._write_header(keys, table.spread, across)
        spare = [(None,) * len(keys)] * SPARE_ROWS if keys else []
        body = Area(
            "", self._row, first_value, self._row + len(down) + len(spare) - 1, first_value + len(across) - 1
        )
        for members in (*down, *spare):
            self._sheet.write_row(self._row, LEFT, list(map(_shown, keys, members)), self.style("key"))
            for column, spread in enumerate(across, first_value):
                record = by_position.get((members, spread))
                assumed = record is not None and table.assumed and table.where(record)
                self._write_value(
                    self._row, column, record and record[VALUE], parameter, "assumed" if assumed else "input"
                )
            self._row += 1
        self._validate(body, parameter)
        for column, key in enumerate(keys, LEFT):
            self._offer_members(body._replace(left=column, right=column), key)
        self._close(table.name, top, len(keys) + len(across))

    def add_study_tables(self, cases: Rows) -> None:
        self._sheet.set_column(LEFT, LEFT + 1, 24)
        self._caption("Cases for Compare", WHAT_IF, WHAT_IF_HELP, "Made up, as examples.")
        numbers = {"Period": "@", "Change": "+0%;-0%"}
        self._add_rows(WHAT_IF, WHAT_IF_COLUMNS, [*cases, *[[None] * len(WHAT_IF_COLUMNS)] * 6], numbers)
        self._caption("Range for Sweep", SWEEP_RANGE, SWEEP_HELP)
        self._add_rows(SWEEP_RANGE, SWEEP_COLUMNS, [[None] * 4], {})

    def _add_rows(self, name: str, columns: Sequence[str], rows: Rows, numbers: Mapping[str, str]) -> None:
        top = self._row
        self._sheet.write_row(top, LEFT, columns, self.style("header"))
        for column, title in enumerate(columns):
            style = self.style("entry", numbers.get(title))
            self._sheet.write_column(top + 1, LEFT + column, [row[column] for row in rows], style)
        self._row += len(rows) + 1
        self._close(name, top, len(columns))

    def _combinations(
        self, records: Sequence[Mapping[str, Any]], keys: Sequence[str]
    ) -> list[tuple[Any, ...]]:
        """The combinations of members that occur, in the order of their lists."""
        orders = [
            list(dict.fromkeys([*self._members.get(key, ()), *(record[key] for record in records)]))
            for key in keys
        ]
        found = {_pick(record, keys) for record in records}
        return sorted(found, key=lambda members: [o.index(m) for o, m in zip(orders, members, strict=True)])

    def _write_header(
        self, keys: Sequence[str], spread: Sequence[str], across: Sequence[tuple[Any, ...]]
    ) -> None:
        style = self.style("header")
        if len(spread) == 2:
            self._sheet.write_row(self._row, LEFT, [None] * len(keys), style)
            column = LEFT + len(keys)
            for upper, group in groupby(across, key=lambda members: members[0]):
                width = len(list(group))
                self._sheet.merge_range(self._row, column, self._row, column + width - 1, upper, style)
                column += width
            self._row += 1
        lowest = [_shown(spread[-1], members[-1]) for members in across] if spread else [VALUE]
        self._sheet.write_row(self._row, LEFT, [*keys, *lowest], style)
        self._row += 1

    def _write_value(self, row: int, column: int, value: Any, parameter: Parameter, style: str) -> None:
        if parameter.kind is Kind.YES_NO and value is not None:
            value = "yes" if value else "no"
        if isinstance(value, str) and len(value) > 18:
            self._sheet.set_column(column, column, len(value) + 1)
        self._sheet.write(
            row, column, value, self.style(style, "0.0%" if parameter.kind is Kind.SHARE else None)
        )

    def _add_validation(self, area: Area, options: Mapping[str, object]) -> None:
        if self._sheet.data_validation(area.top, area.left, area.bottom, area.right, options):
            raise ValueError(f"XlsxWriter refused the validation of {area.address}.")

    def _validate(self, area: Area, parameter: Parameter) -> None:
        if parameter.kind is Kind.NAME:
            return self._offer_members(area, ITEM)
        return self._add_validation(area, value_check(parameter, area.top, area.left))

    def _offer_members(self, area: Area, key: str) -> None:
        """A drop-down of the members. It refuses nothing, since "all" and ranges are allowed too."""
        source = (
            ["DL1", "DL2", "DL3"] if key == LEVEL else f"={self._lists[ITEM if key == MATERIAL else key]}"
        )
        self._add_validation(area, member_check(key, source))


def _pick(record: Mapping[str, Any], keys: Sequence[str]) -> tuple[Any, ...]:
    return tuple(record[key] for key in keys)


def _shown(key: str, member: Any) -> Any:
    prefix = {LEVEL: "DL", POINT: "Point "}.get(key)
    return f"{prefix}{member}" if prefix and member is not None else member
