"""The buttons that make a file. It goes beside the workbook, or else into Documents/Lotwise."""

import os
import webbrowser
from pathlib import Path, PurePath

import markdown

from lotwise.problem.catalogue import LISTS
from lotwise.problem.text import fold, header, identifier, is_blank
from lotwise_excel import resources
from lotwise_excel.books.saved.file import beside
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.roll_forward import next_workbook
from lotwise_excel.commands.share import copy_name, shared_copy
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.entry.creating import lists_workbook, own_workbook
from lotwise_excel.report.purchase_orders import export_orders
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.sheet.cells import Grid, value_at
from lotwise_excel.sheet.notices import WriteError

_PAGE = (
    '<!doctype html><meta charset="utf-8"><title>Lotwise help</title><style>'
    "body{font:16px/1.5 Calibri,sans-serif;max-width:56em;margin:2em auto;padding:0 1em}h1,h2{color:#1F3A5F}"
    "table{border-collapse:collapse}td,th{border-bottom:1px solid #D5DBE3;padding:.3em .7em;text-align:left}"
    "</style>"
)


def documents() -> Path:
    folder = resources.documents_folder()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def free_path(request: Request, ending: str, suffix: str) -> Path:
    own = request.book_folder
    folder = own if own and os.access(own, os.W_OK) else documents()
    return beside(folder / PurePath(request.book).name, ending, suffix)


def open_new(excel: Excel, name: str, data: bytes) -> None:
    replace_file(path := beside(documents() / "Lotwise", name, ".xlsx"), data)
    excel.open(path)


def new(request: Request, excel: Excel) -> None:
    if template := resources.templates().get(request.argument):
        return open_new(excel, request.argument, template.read_bytes())
    lists, terms = _lists_on(excel.book("reading your lists").grid(request.sheet))
    if {"suppliers", "items"} <= lists.keys():
        return open_new(excel, "plan", own_workbook({"periods": range(1, 13)} | lists, terms))
    return open_new(excel, "lists", lists_workbook())


def _lists_on(grid: Grid) -> tuple[dict[str, list[object]], list[str]]:
    """The different values under each header, so that a price list or a demand extract will do."""
    top = next((n for n, row in enumerate(grid) if {"Supplier", "Item"} <= set(map(header, row))), None)
    lists, terms = dict[str, list[object]](), list[str]()
    for column, title in enumerate(() if top is None else grid[top]):
        cells = (value_at(grid, row, column) for row in range((top or 0) + 1, len(grid)))
        members = list({fold(cell): cell for cell in cells if not is_blank(cell)}.values())
        lists |= {name: members for name, key in LISTS.items() if members and key == header(title)}
        terms += list(map(str, members)) if identifier(title) in ("term", "terms") else []
    return lists, terms


def roll_forward(request: Request, excel: Excel) -> None:
    data, notes = next_workbook(excel.book("rolling forward"), keep_end=False)
    replace_file(path := free_path(request, "next", ".xlsx"), data)
    excel.open(path)
    excel.tell("\n\n".join([f"Saved as {path}.", *notes]), is_bad=False)


def export(request: Request, excel: Excel) -> None:
    solved = Job.on(excel.book("exporting the orders"), Options(), will_write=False).approved_plan()
    *lists, printable = export_orders(solved, free_path(request, "orders", ""))
    excel.tell(
        f"Saved {len(lists)} CSV file{'s' * (len(lists) > 1)} and {printable.name} in {printable.parent}.",
        is_bad=False,
    )


def share(request: Request, excel: Excel) -> None:
    """The add-in has saved a copy of the workbook, as it stands, in the run folder."""
    with_inputs, copy = request.argument == "inputs", next(request.folder.glob("copy.*"), None)
    if copy is None:
        raise WriteError("Excel saved no copy of the workbook to share.")
    try:
        path = free_path(request, *copy_name(copy, with_inputs))
        replace_file(path, shared_copy(copy, with_inputs))
    finally:
        copy.unlink()
    holds = (
        "every sheet of this workbook" if with_inputs else "the results only, with the prices that they show"
    )
    excel.tell(f"Saved {path}.\n\nIt holds {holds}.", is_bad=False)


def show_help(request: Request, excel: Excel) -> None:
    for page in resources.docs_folder().glob("*.md"):
        text = page.read_text("utf-8").replace(".md#", ".html#").replace(".md)", ".html)")
        html = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
        (request.folder / f"{page.stem}.html").write_text(_PAGE + html, "utf-8")
    if not webbrowser.open((guide := request.folder / "guide.html").as_uri()):
        excel.tell(f"Open this page in a browser: {guide}", is_bad=False)
