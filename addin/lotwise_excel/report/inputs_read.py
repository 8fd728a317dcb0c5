"""The sheets that say what a plan was made from: its tables, and the values of uncertain inputs."""

from lotwise_excel.report import findings
from lotwise_excel.report.details import add_list
from lotwise_excel.report.solved import Solved
from lotwise_excel.sheet.layout import EXPECTED_VALUES, INPUTS_READ, Link, Sheet
from lotwise_excel.sheet.page import COUNT, LINK, Column, price_style
from lotwise_excel.sheet.words import term_title


def expected_values_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    """The first layout keeps each term's name, which formulas may look up, and has its title last."""
    page, values = solved.page(EXPECTED_VALUES, "Expected values"), solved["expected_values"]
    page.heading(
        "The number that stood in for each uncertain input",
        "A random value counts at its mean. "
        "A fuzzy one counts at its credibility expected value (Liu and Liu, 2002).",
    )
    columns = {
        "parameter" if has_first_layout else "title": Column("Parameter"),
        "applies_to": Column("Applies to"),
        "given": Column("Given as"),
        "expected": Column("Expected value", price_style(values["expected"])),
    }
    columns.setdefault("title", Column("Input"))
    add_list(page, solved, values.assign(title=values["parameter"].map(term_title)), columns)
    return page.finish()


def inputs_read_sheet(solved: Solved, has_first_layout: bool) -> Sheet:
    """The next solve looks in the first column, for a table's title or name, to notice that one is gone."""
    page = solved.page(INPUTS_READ, "Inputs read")
    page.heading("Tables", "A table that is not listed here had no part in the plan.")
    columns = [Column("Table"), Column("Sheet"), Column("Cells", LINK), Column("Entries", COUNT)]
    rows = []
    for name, frame in solved.inputs.frames.items():
        place = [frame.area.sheet, Link(frame.area.address, frame.area), frame.entries]
        rows.append([name, *place, term_title(name)] if has_first_layout else [term_title(name), *place])
    page.table([*columns, Column("Input")] if has_first_layout else columns, rows)
    page.heading("All warnings")
    for warning in findings.sheet_warnings(solved) or ["None."]:
        page.paragraph(warning)
    return page.finish()
