"""The committed templates hold the papers' data, match their script, and ship solved."""

import re
import shutil

import numpy as np
import openpyxl
import pytest

from lotwise.problem.catalogue import PARAMETERS
from support import books
from support.cases import TEMPLATE_NAMES, TEMPLATES, paper, problem

CHARTS = {
    "discounts_and_uncertainty": [
        "Cost split",
        "Orders by supplier and period",
        "Supplier shares",
        "Closing stock",
    ],
    "fuzzy_stock_tracking": ["Stock against target"],
    "production_planning": ["Production against demand"],
    "contracts_and_shortage": ["Contract mix"],
}


@pytest.fixture(params=TEMPLATE_NAMES)
def template(request):
    return TEMPLATES / f"{request.param}.xlsx"


def assert_near_the_best_known(net_cost, name):
    known = paper(name)["expected"]
    assert known["bound"] - 0.01 <= net_cost <= known["best_known"] + 0.03 * abs(known["best_known"])


def test_holds_the_papers_data(template):
    read, meant = books.read(template), problem(paper(template.stem)["tables"])
    assert read.warnings == []
    for name in PARAMETERS:
        np.testing.assert_array_equal(read.problem[name], meant[name], name)


def test_input_sheets_are_what_the_script_writes(template, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(TEMPLATES)
    import build

    build.write_inputs(next(t for t in build.TEMPLATES if t.name == template.stem), tmp_path / "fresh.xlsx")
    fresh, committed = books.sheet_values(tmp_path / "fresh.xlsx"), books.sheet_values(template)
    assert {title: committed[title] for title in fresh} == fresh


def test_solves_to_within_3_percent_of_the_best_known(template, tmp_path):
    # A gap of 0.8% of its costs is under 3% of the production template's profit.
    gap = 0.008 if template.stem == "production_planning" else 0.025
    run = books.solve(shutil.copyfile(template, tmp_path / "book.xlsx"), "--gap", gap, "--time-limit", 600)
    assert_near_the_best_known(run.outcome["net_cost"], template.stem)
    titles = list(books.sheet_values(run.out))
    titles.remove("Changes")  # A second solve adds it.
    assert titles == list(books.sheet_values(template))


def test_ships_solved_and_opens_on_start(template):
    workbook = openpyxl.load_workbook(template)
    assert workbook.active.title == "Start"
    name, figure = workbook["Summary"]["A4"].value, workbook["Summary"]["A5"].value
    assert_near_the_best_known(figure if name == "Total cost" else -figure, template.stem)
    assert books.package_faults(template) == []
    charts = b"".join(data for part, data in books.parts(template).items() if "/charts/" in part).decode()
    assert [title for title in CHARTS[template.stem] if title not in charts] == []


def test_every_input_is_validated_and_assumptions_are_marked(template):
    workbook, frames = openpyxl.load_workbook(template), books.read(template).frames
    for name, frame in frames.items():
        if "Value" in frame.columns:
            sheet = workbook[frame.area.sheet]
            for origin in frame.origins:
                cell = sheet.cell(origin[-1][0] + 1, origin[-1][1] + 1)
                assert any(cell.coordinate in rule.sqref for rule in sheet.data_validations.dataValidation), (
                    name
                )
    assert re.search(
        "Assumed:|Made up:", " ".join(map(books.all_text, books.sheet_values(template).values()))
    )


@pytest.mark.parametrize("below", [0, 1, 2])
def test_a_row_typed_at_the_foot_of_a_table_is_never_silently_left_out(below, tmp_path):
    path = shutil.copyfile(TEMPLATES / "discounts_and_uncertainty.xlsx", tmp_path / "book.xlsx")
    area = books.read(path).frames["supplier_capacity"].area

    def add_row(workbook):
        for column, value in enumerate([2, "S1", 7], area.left + 1):
            workbook[area.sheet].cell(area.bottom + 1 + below, column, value)

    books.edit(path, add_row)
    read = books.read(path)
    assert read.problem["supplier_capacity"][1, 0, 0] == (50 if below == 2 else 7)
    assert len(read.warnings) == (below > 0)
