"""Renders sheets with XlsxWriter, as a workbook of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from datetime import date
from functools import cache
from io import BytesIO
from typing import Any

import xlsxwriter
from lxml import etree

from lotwise_excel.books.saved.markup import CHART, escaped
from lotwise_excel.books.saved.package import Package
from lotwise_excel.sheet.book import CHART_PREFIX
from lotwise_excel.sheet.cells import Area
from lotwise_excel.sheet.layout import (
    CHART_TITLE_SIZE,
    FONT,
    GREY,
    NAVY,
    PAGE_FOOTER,
    RULE,
    Box,
    Chart,
    Formula,
    Link,
    Sheet,
    Style,
)

A4 = 9
ROW_PIXELS, CHART_MARGIN = 20, 4
_FLAGS_AFTER_VALUE = ("showCatName", "showSerName", "showPercent", "showBubbleSize")
_QUANTITY_CHECK = {
    "validate": "decimal",
    "criteria": ">=",
    "value": 0,
    "error_message": "Enter a number of 0 or more, or leave the cell blank.",
}
_CHART_TYPES = {
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "line": {"type": "line"},
}


def render(
    sheets: Sequence[Sheet],
    titles: Mapping[str, str],
    date_1904: bool,
    names: Mapping[str, str] | None = None,
) -> bytes:
    buffer = BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "date_1904": date_1904}) as workbook:
        format_of = cache(lambda style: workbook.add_format(_format(style)))
        for name, refers_to in (names or {}).items():
            workbook.define_name(name, f"={refers_to}")
        for sheet in sheets:
            worksheet = workbook.add_worksheet(titles[sheet.key])
            _set_up(worksheet, sheet)
            _add_checks(worksheet, sheet, titles)
            _set_up_printing(worksheet, sheet)
            for block in sheet.blocks:
                formats = [format_of(style) for style in block.styles]
                for row, values in enumerate(block.rows, block.top):
                    if block.span > 1:
                        worksheet.merge_range(row, block.left, row, block.box.right, None, formats[0])
                    for n, value in enumerate(values):
                        if value is not None or not sheet.hidden:  # Nobody sees a hidden blank's format.
                            _write(worksheet, row, block.left + n, value, formats[n])
            for number, (chart, box) in enumerate(sheet.charts, 1):
                drawn = _chart(workbook, chart, titles[chart.source], f"{CHART_PREFIX} {number}")
                drawn.set_size(_size(sheet, box))
                placing = {"x_offset": CHART_MARGIN, "y_offset": CHART_MARGIN, "description": chart.title}
                worksheet.insert_chart(box.top, box.left, drawn, placing)
    has_charts = any(sheet.charts for sheet in sheets)
    return _with_every_flag(buffer.getvalue()) if has_charts else buffer.getvalue()


def _with_every_flag(data: bytes) -> bytes:
    """XlsxWriter writes only the flags that are on. In a file of a newer Excel, a missing one is on too.

    Labels would then show every name, and lines would curve through stock levels that the plan never has.
    """
    package = Package(data)
    for part in package.reachable(""):
        if not part.startswith("xl/charts/"):
            continue
        chart = package.edit(part)
        for values in chart.findall(f".//{CHART}lineChart/{CHART}ser/{CHART}val"):
            values.addnext(etree.Element(f"{CHART}smooth", val="0"))
        for shown in chart.findall(f".//{CHART}dLbls/{CHART}showVal"):
            shown.addprevious(etree.Element(f"{CHART}showLegendKey", val="0"))
            for name in reversed(_FLAGS_AFTER_VALUE):
                shown.addnext(etree.Element(CHART + name, val="0"))
    return package.to_bytes()


def new_workbook(sheets: Sequence[Sheet], names: Mapping[str, str]) -> bytes:
    """A whole workbook, with each sheet under its own title."""
    return render(sheets, {sheet.key: sheet.title for sheet in sheets}, False, names)


def _format(style: Style) -> dict[str, object]:
    properties: dict[str, object] = {
        "font_name": FONT,
        "font_size": style.size,
        "font_color": style.color,
        "bold": style.bold,
        "num_format": style.number,
        "align": style.align,
        "valign": "vcenter",
        "text_wrap": style.wrap,
        "indent": style.indent,
    }
    if style.underlined:
        properties["underline"] = 1
    if style.fill:
        properties["bg_color"] = style.fill
    if style.ruled:
        properties |= {"bottom": 1, "bottom_color": RULE}
    return properties


class _Exact(float):
    """XlsxWriter keeps 16 digits. A copy of an input needs all 17 to be the same number."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _write(worksheet: Any, row: int, column: int, value: object, cell_format: Any) -> None:
    """By type, so that a name such as =1+1 stays text."""
    if value is None:
        worksheet.write_blank(row, column, None, cell_format)
    elif isinstance(value, date):
        worksheet.write_datetime(row, column, value, cell_format)
    elif isinstance(value, bool):
        worksheet.write_boolean(row, column, value, cell_format)
    elif isinstance(value, int | float):
        worksheet.write_number(row, column, _Exact(value), cell_format)
    elif isinstance(value, Formula):
        result = escaped(value.value) if isinstance(value.value, str) else value.value
        worksheet.write_formula(row, column, escaped(value.text), cell_format, result)
    elif isinstance(value, Link):
        place = value.target.reference
        worksheet.write_url(row, column, f"internal:{place}", cell_format, value.text)
    elif (text := str(value)).startswith("<r>") and text.endswith("</r>"):
        worksheet.write_string(row, column, f"{text} ", cell_format)  # XlsxWriter would take it for markup
    else:
        worksheet.write_string(row, column, text, cell_format)


def _set_up(worksheet: Any, sheet: Sheet) -> None:
    worksheet.hide_gridlines(2)
    worksheet.set_tab_color(sheet.tab)
    if sheet.hidden:
        worksheet.hide()
    for column, width in enumerate(sheet.widths):
        worksheet.set_column(column, column, width, None, {"hidden": column in sheet.hidden_columns})
    for row, height in sheet.heights.items():
        worksheet.set_row(row, height)
    if sheet.filter:
        worksheet.autofilter(*astuple(sheet.filter))
    if sheet.frozen_rows or sheet.frozen_columns:
        worksheet.freeze_panes(sheet.frozen_rows, sheet.frozen_columns)


def _add_checks(worksheet: Any, sheet: Sheet, titles: Mapping[str, str]) -> None:
    for cells, check in sheet.checks:
        worksheet.data_validation(cells.top, cells.left, cells.bottom, cells.right, dict(check))
    for cells, choices in sheet.drop_downs:
        is_cells = isinstance(choices, Box)
        source = (
            f"={Area('', *astuple(choices)).reference.partition('!')[2]}"
            if isinstance(choices, Box)
            else list(choices)
        )
        worksheet.data_validation(
            *astuple(cells), {"validate": "list", "source": source, "show_error": is_cells}
        )
    for chooser in sheet.choosers:
        listed = chooser.choices.on(titles[chooser.source]).reference
        worksheet.data_validation(
            *astuple(chooser.cell), {"validate": "list", "source": f"={listed}", "show_error": False}
        )
    for cells in sheet.typed_quantities:
        worksheet.data_validation(*astuple(cells), dict(_QUANTITY_CHECK))


def _set_up_printing(worksheet: Any, sheet: Sheet) -> None:
    if sheet.repeated_row is not None:
        worksheet.repeat_rows(sheet.repeated_row)
    if sheet.pages_wide > 1:
        worksheet.repeat_columns(0, sheet.frozen_columns - 1)
    if sheet.print_area:
        worksheet.print_area(*astuple(sheet.print_area))
    if sheet.numbers_pages:
        worksheet.set_footer(f"&R{PAGE_FOOTER}")
    if sheet.landscape:
        worksheet.set_landscape()
    worksheet.set_paper(A4)
    worksheet.set_margins(0.5, 0.5, 0.6, 0.6)
    worksheet.fit_to_pages(sheet.pages_wide, int(sheet.one_page))


def _size(sheet: Sheet, box: Box) -> dict[str, int]:
    shown = sheet.shown_widths[box.left : box.right + 1]
    width = sum(int(characters * 7 + 0.5) + 5 for characters in shown if characters)
    return {
        "width": width - 2 * CHART_MARGIN,
        "height": (box.bottom - box.top + 1) * ROW_PIXELS - 2 * CHART_MARGIN,
    }


def _chart(workbook: Any, chart: Chart, data_sheet: str, name: str) -> Any:
    drawn, data = workbook.add_chart({**_CHART_TYPES[chart.kind], "name": name}), chart.data
    small = {"name": FONT, "size": 9, "color": GREY}
    for column, color in enumerate(chart.colors, data.left + 1):
        series: dict[str, object] = {
            "name": [data_sheet, data.top, column],
            "categories": [data_sheet, data.top + 1, data.left, data.bottom, data.left],
            "values": [data_sheet, data.top + 1, column, data.bottom, column],
        }
        if chart.kind == "line":
            paint = {"color": color}
            series["line"] = {
                "color": color,
                "width": 2,
                "dash_type": "dash" if column == data.right == data.left + 2 else "solid",
            }
            series["marker"] = {"type": "circle", "size": 4, "fill": paint, "border": paint}
        else:
            series |= {"fill": {"color": color}, "gap": 60}
        if chart.kind == "bar":
            series["data_labels"] = {"value": True, "num_format": chart.number, "font": small}
        drawn.add_series(series)

    categories = {"num_font": small, "line": {"color": RULE}, "text_axis": True, "label_position": "low"}
    values = {
        "num_font": small,
        "num_format": chart.number,
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": RULE}},
    }
    if chart.kind == "bar":  # XlsxWriter's x is then the value axis, which the labels make needless
        drawn.set_y_axis(categories)
        drawn.set_x_axis(
            {
                "visible": False,
                "min": chart.axis_start,
                "max": chart.axis_end,
                "major_gridlines": {"visible": False},
            }
        )
        drawn.set_legend({"none": True})
    else:
        drawn.set_x_axis(categories)
        drawn.set_y_axis(values | {"min": chart.axis_start, "max": chart.axis_end})
        drawn.set_legend({"position": "bottom", "font": small})
    drawn.set_title(
        {
            "name": chart.title,
            "name_font": {"name": FONT, "size": CHART_TITLE_SIZE, "bold": True, "color": NAVY},
        }
    )
    drawn.set_chartarea({"border": {"color": RULE}})
    return drawn
