"""The files of an export, and saving all of them or none."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from lotwise_excel.books.saved.render import new_workbook
from lotwise_excel.report.details import supplier_terms
from lotwise_excel.report.purchase_orders import csv_files
from lotwise_excel.report.purchase_orders.lines import order_lines
from lotwise_excel.report.purchase_orders.names import supplier_titles
from lotwise_excel.report.purchase_orders.printable import supplier_sheet
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError
from lotwise_excel.sheet.ownership import LONGEST_TITLE, excel_length

PRINTABLE = "Purchase orders.xlsx"
# In a folder of its own, so that a program that reads *.csv does not take it for a supplier's file.
ALL_LINES = "ERP import/All lines.csv"
LONGEST_PATH = 259 if sys.platform == "win32" else sys.maxsize  # Excel opens no file with a longer one.


def export_orders(solved: Solved, orders: pd.DataFrame, folder: Path) -> list[Path]:
    """Saves these rows of the table `orders`. Returns the suppliers' CSV files."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        message = f"{folder} is not an empty folder, and old orders must not mix with new ones."
        raise BadWorkbook([Notice(message, "Name a new folder.")])
    lines = order_lines(solved.problem, orders)
    csv_titles = csv_files.supplier_columns(lines, _term_titles(orders))
    ordered_from = set(orders["supplier"])
    suppliers = [supplier for supplier in solved.problem.suppliers.values if supplier in ordered_from]
    lists, sheets = {}, []
    for supplier, title in zip(suppliers, supplier_titles(suppliers, _longest_stem(folder)), strict=True):
        is_own = (orders["supplier"] == supplier).to_numpy()
        lists[f"{title}.csv"] = csv_files.csv_bytes(lines[is_own], csv_titles)
        sheets.append(supplier_sheet(solved, title, lines[is_own], _term_titles(orders[is_own])))
    _save(folder, {**lists, PRINTABLE: new_workbook(sheets, {}), ALL_LINES: csv_files.all_lines_csv(lines)})
    return [folder / name for name in lists]


def _term_titles(orders: pd.DataFrame) -> dict[str, str]:
    return {name: column.title for name, column in supplier_terms(orders).items()}


def _room(folder: Path) -> int:
    """How many characters a path within the folder may have."""
    return LONGEST_PATH - excel_length(f"{folder.absolute()}/")


def _longest_stem(folder: Path) -> int:
    """Names are cut further for a deep folder, unless even the fixed names would not fit there."""
    room = _room(folder)
    return min(room - len(".csv"), LONGEST_TITLE) if room >= len(ALL_LINES) else LONGEST_TITLE


def _save(folder: Path, files: Mapping[str, bytes]) -> None:
    """If one fails, the others go too: half of the orders must not pass for all of them."""
    made: list[Path] = []
    try:
        for name, data in files.items():
            path = folder / name
            if not path.parent.is_dir():
                path.parent.mkdir()
                made.append(path.parent)
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except BaseException as error:
        for path in reversed(made):
            with suppress(OSError):
                (path.rmdir if path.is_dir() else path.unlink)()
        if isinstance(error, OSError) and _room(folder) < len(ALL_LINES):
            remedy = "Move the workbook to a folder with a shorter path, or name one with --out."
            raise WriteError(f"The path {folder} is too long for Windows. {remedy}") from error
        raise
