"""What a manager sees, as LibreOffice prints it."""

import re
import subprocess

import pytest

from support import books
from support.cases import TEMPLATE_NAMES, TEMPLATES, small


def pages(office, path, folder):
    pdf = office.save(office.open(path, ReadOnly=True), folder / "book.pdf")
    return subprocess.check_output(["pdftotext", "-layout", pdf, "-"], text=True).split("\f")


@pytest.mark.parametrize("name", [*TEMPLATE_NAMES, "large amounts"])
def test_summary_is_one_page_and_no_figure_is_hidden(name, office, calc, tmp_path):
    path = TEMPLATES / f"{name}.xlsx"
    if name not in TEMPLATE_NAMES:
        path = books.solve(
            books.write_book(tmp_path / "b.xlsx", small(3, demand=2e6, unit_price=98765.43))
        ).out
    printed = pages(office, path, tmp_path)
    summary = next(n for n, page in enumerate(printed) if "Plan summary" in page)
    assert re.search("(Solved|Run) on", printed[summary + 1])  # The next page starts another sheet.
    assert not any("###" in page for page in printed)


def test_a_template_saved_by_another_program_is_solved_in_place(office, calc, tmp_path):
    template = TEMPLATES / "contracts_and_shortage.xlsx"
    saved = office.save(office.open(template, ReadOnly=True), tmp_path / "saved.xlsx")
    run = books.solve(saved, "--gap", 0.02)
    assert run.outcome["net_cost"] == pytest.approx(-635.66, rel=0.03)
    before = list(books.sheet_values(template))
    assert [title for title in books.sheet_values(run.out) if title != "Changes"] == before
