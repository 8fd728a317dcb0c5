"""Rebuilds the templates from data/ and solves them: python workbook_templates/build.py [NAME ...]"""

import json
import sys
import textwrap
from pathlib import Path
from typing import Any

import xlsxwriter

from input_sheets import InputSheets
from layouts import TEMPLATES, Template
from lotwise.problem.catalogue import LISTS, VALUE_TABLES
from lotwise_excel.sheet.ownership import FORMAT_NAME, FORMAT_VERSION
from lotwise_excel.terminal.cli import main
from starter import starter_workbook

FOLDER = Path(__file__).resolve().parent
TIME_LIMIT = 30
TEXT_WIDTH = 84
STEPS = (
    (
        "1. Edit",
        "Change the yellow and orange cells on the sheets with yellow tabs. "
        "To add a row, use the empty rows of a table, or insert one.",
    ),
    ("2. Solve", "Click Solve on the Lotwise tab of the ribbon."),
    (
        "3. Read",
        "Start at Summary. The result sheets have blue tabs, and each solve rewrites them. They open "
        "without the add-in, so you can send this file on.",
    ),
)


def write_inputs(template: Template, path: Path) -> None:
    tables = json.loads((FOLDER / "data" / f"{template.name}.json").read_text("utf-8"))["tables"]
    placed = {table.name for sheet in template.sheets.values() for table in sheet}
    if left_out := (tables.keys() & VALUE_TABLES.keys()) - placed:
        raise ValueError(f"{template.name} has no place for {sorted(left_out)}.")

    with xlsxwriter.Workbook(path) as workbook:
        workbook.set_properties({"title": f"Lotwise: {template.title}"})
        workbook.define_name(FORMAT_NAME, f"={FORMAT_VERSION}")
        sheets = InputSheets(workbook)
        _write_start(workbook.add_worksheet("Start"), sheets, template)
        sheets.start_sheet("Setup", width=23)
        sheets.add_settings(dict(tables["settings"][1:]) | {"time_limit": TIME_LIMIT})
        for name in (name for name in LISTS if name in tables):
            sheets.add_list(name, tables[name])
        for title, layouts in template.sheets.items():
            sheets.start_sheet(title)
            for table in layouts:
                sheets.add_table(table, tables[table.name])
        sheets.start_sheet("Studies")
        sheets.add_study_tables(template.what_if)


def _write_start(sheet: Any, sheets: InputSheets, template: Template) -> None:
    sheet.hide_gridlines(2)
    sheet.set_paper(9)
    sheet.fit_to_pages(1, 1)
    for column, width in enumerate((2, 14, TEXT_WIDTH)):
        sheet.set_column(column, column, width)
    sheet.write_string(0, 1, f"Lotwise: {template.title}", sheets.style("title"))
    row = 2

    def line(label: str, text: str, style: str = "label") -> None:
        nonlocal row
        sheet.set_row(row, 15 * len(textwrap.wrap(text, TEXT_WIDTH)) + 3)
        sheet.write_string(row, 1, label, sheets.style(style))
        sheet.write_string(row, 2, text, sheets.style("text"))
        row += 1

    line("The case", template.about)
    row += 1
    for step in STEPS:
        line(*step)
    row += 1
    contents = {
        title: [VALUE_TABLES[t.name].title for t in tables] for title, tables in template.sheets.items()
    }
    for title, names in {
        "Setup": ["Settings", "the lists of periods", "suppliers and items"],
        **contents,
        "Studies": ["What-if cases", "the range of a sweep"],
    }.items():
        line("", ", ".join(name for name in names if ":" not in name).capitalize() + ".")
        sheet.write_url(row - 1, 1, f"internal:'{title}'!A1", sheets.style("link"), title)
    row += 1
    line("Input", "A value from the paper. Blank means not given, which is not the same as 0.", "input")
    line("Assumed", "A value that is assumed or made up, because we do not have the paper's own.", "assumed")
    row += 1
    line(
        "Source",
        f"{template.source} The paper does not print all its data, so its total cannot be reproduced.",
    )


def build(template: Template) -> None:
    path = FOLDER / f"{template.name}.xlsx"
    write_inputs(template, path)
    command, *options = template.study or ["solve"]
    if main([command, str(path), "--out", str(path), *options]):
        raise SystemExit(f"{template.name} did not solve.")


if __name__ == "__main__":
    for chosen in TEMPLATES:
        if chosen.name in sys.argv[1:] or not sys.argv[1:]:
            build(chosen)
    if "starter" in sys.argv[1:] or not sys.argv[1:]:
        (starter_path := FOLDER / "starter.xlsx").write_bytes(starter_workbook())
        raise SystemExit(main(["solve", str(starter_path), "--out", str(starter_path)]))
