"""Writes cases as workbooks, runs the command on them, and reads the results."""

import json
import zipfile
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import openpyxl
import xlsxwriter
from openxml_audit import OpenXmlValidator

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.books.saved.package import Package
from lotwise_excel.reading.inputs import read_inputs
from lotwise_excel.sheet.cells import Area
from lotwise_excel.terminal.cli import main


def write_book(path, tables, how="names", extra=None, **options):
    """Each table as a named range, an Excel Table or a sheet. `extra` may add to the workbook."""
    with xlsxwriter.Workbook(
        path, {"strings_to_formulas": False, "strings_to_urls": False, **options}
    ) as book:
        dates = book.add_format({"num_format": "yyyy-mm-dd"})
        for number, (name, rows) in enumerate(tables.items()):
            sheet = book.add_worksheet(name if how == "sheets" else f"Input {number}")
            top, left = (0, 0) if how == "sheets" else (2, 1)
            width = max(map(len, rows))
            if how == "tables" and len(rows) > 1:
                columns = [{"header": str(title)} for title in rows[0]]
                sheet.add_table(
                    top, left, top + len(rows) - 1, left + width - 1, {"name": name, "columns": columns}
                )
            elif how != "sheets":
                book.define_name(
                    name, "=" + Area(sheet.name, top, left, top + len(rows) - 1, left + width - 1).reference
                )
            for row, values in enumerate(rows, top):
                for column, value in enumerate(values, left):
                    if isinstance(value, tuple):  # a formula and its saved value
                        sheet.write_formula(row, column, value[0], None, value[1])
                    else:
                        sheet.write(row, column, value, dates if isinstance(value, date) else None)
        if extra:
            extra(book)
    return path


def read(path):
    return read_inputs(FileBook(path, path))


@dataclass
class Run:
    code: int
    outcome: dict

    @property
    def out(self):
        return Path(self.outcome["out"])

    @property
    def cells(self):
        return [f"{problem['sheet']}!{problem['cell']}" for problem in self.outcome["problems"]]

    @property
    def text(self):
        return " ".join(f"{problem['message']} {problem['remedy']}" for problem in self.outcome["problems"])


def run(command, path, *options):
    outcome = path.with_name("outcome.json")
    code = main([command, str(path), "--json", str(outcome), *map(str, options)])
    return Run(code, json.loads(outcome.read_text()))


def solve(path, *options):
    return run("solve", path, "--gap", "0", *options)


def sheet_values(path, formulas=False):
    book = openpyxl.load_workbook(path, read_only=True, data_only=not formulas)
    try:
        return {
            sheet.title: [list(row) for row in sheet.iter_rows(values_only=True)] for sheet in book.worksheets
        }
    finally:
        book.close()


def table_under(rows, *headers):
    """The records of the table that starts with these headers."""
    top = next(n for n, row in enumerate(rows) if tuple(row[: len(headers)]) == headers)
    records = []
    for row in rows[top + 1 :]:
        if not row or row[0] is None:
            break
        records.append(dict(zip(rows[top], row, strict=False)))
    return records


def all_text(rows):
    return " ".join(str(cell) for row in rows for cell in row if cell is not None)


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def package_faults(path):
    return sorted(error.description for error in OpenXmlValidator().validate(path).errors)


def edit(path, change):
    """Change a workbook as another program would: openpyxl rewrites every part."""
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def edit_part(path, part, old, new):
    package = Package(path.read_bytes())
    package.put(part, package.read(part).replace(old, new))
    path.write_bytes(package.to_bytes())
