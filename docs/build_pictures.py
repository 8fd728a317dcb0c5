"""Redraws the guide's pictures from a plan for the example extracts. It needs LibreOffice and Poppler."""

import subprocess
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import openpyxl

from lotwise_excel.report.item_data import CHOOSER
from lotwise_excel.terminal.cli import main

PICTURES = Path(__file__).resolve().parent / "pictures"
DOTS_PER_INCH, MARGIN = 130, 12  # The margin is in dots.
FOOTER_SHARE = 0.06  # of a page's height
OWN_ITEM, MORE = "R-020", 20


def lotwise(command: str) -> None:
    if main(command.split()):
        raise SystemExit(f"lotwise {command} failed.")


def output_of(*command: object) -> bytes:
    return subprocess.run(list(map(str, command)), capture_output=True, check=True).stdout


def type_own_quantity(book: str) -> None:
    """It also chooses that item on the sheet Item view."""
    workbook = openpyxl.load_workbook(book)
    workbook["Item view"].cell(CHOOSER.top + 1, CHOOSER.left + 1, OWN_ITEM)
    rows = list(workbook["Order now"].iter_rows())
    titles = next(values for row in rows if "Your quantity" in (values := [cell.value for cell in row]))
    line = next(dict(zip(titles, row, strict=True)) for row in rows if OWN_ITEM in (c.value for c in row))
    line["Your quantity"].value = float(str(line["Quantity"].value)) + MORE
    workbook.save(book)


def draw(book: str, titles: dict[str, str]) -> None:
    """`titles` has the words that a page starts with, by the name of its picture."""
    profile = Path("profile").absolute().as_uri()
    output_of("soffice", f"-env:UserInstallation={profile}", "--headless", "--convert-to", "pdf", book)
    pdf = Path(book).with_suffix(".pdf")
    pages = output_of("pdftotext", "-layout", pdf, "-").decode().split("\f")
    for name, title in titles.items():
        number = next(n for n, text in enumerate(pages, 1) if text.lstrip().startswith(title))
        page = ("pdftoppm", "-r", DOTS_PER_INCH, "-f", number, "-l", number, "-singlefile")
        output_of(*page, *inked_part(output_of(*page, "-gray", pdf)), "-png", pdf, PICTURES / name)


def inked_part(pgm: bytes) -> list[object]:
    """The options of pdftoppm that cut off a page's footer and its blank edges."""
    _, size, _, dots = pgm.split(b"\n", 3)
    width, height = map(int, size.split())
    is_inked = (
        np.frombuffer(dots, np.uint8).reshape(height, width)[: round(height * (1 - FOOTER_SHARE))] < 250
    )
    (top, left), (bottom, right) = np.argwhere(is_inked).min(axis=0), np.argwhere(is_inked).max(axis=0)
    return [
        "-x",
        left - MARGIN,
        "-y",
        top - MARGIN,
        "-W",
        right - left + 2 * MARGIN,
        "-H",
        bottom - top + 2 * MARGIN,
    ]


if __name__ == "__main__":
    PICTURES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        lotwise("example-extracts extracts")
        lotwise("new plan.xlsx --from extracts --start 2027-03-01 --every week --periods 12")
        lotwise("solve plan.xlsx --out plan.xlsx")
        draw("plan.xlsx", {"summary": "Plan summary", "exceptions": "Exceptions"})
        type_own_quantity("plan.xlsx")
        lotwise("solve plan.xlsx --out plan.xlsx")
        draw("plan.xlsx", {"order_now": "Order now", "changes": "Changes", "item_view": "Item view"})
