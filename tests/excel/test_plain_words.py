"""No sheet shows a name such as supplier_capacity or DL1, unless the planner must type it or look it up."""

import re
from datetime import date

import openpyxl
import pytest

from lotwise.problem.catalogue import PARAMETERS, SETTINGS
from lotwise.problem.text import identifier
from lotwise_excel.entry.tables import TERMS
from lotwise_excel.sheet.words import NAMES, in_plain_words, spelled
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import TEMPLATES, by, small

CODE_WORD = re.compile(rf"\b({'|'.join(name for name in NAMES if '_' in name)}|DL\d+)\b(?!\.csv)")
OWN_NAME = re.compile(r"Its name is \w+\.$")  # It stands under an input sheet's title, for the reference.


def code_words(path):
    """Each text that has one, with its sheet. The prompts of input cells count too."""
    found = set()
    for sheet in openpyxl.load_workbook(path, data_only=True):
        texts = [text for row in sheet.iter_rows(values_only=True) for text in row]
        for check in sheet.data_validations.dataValidation:
            texts += [check.promptTitle, check.prompt, check.error]
        for text in texts if sheet.sheet_state == "visible" else ():
            if isinstance(text, str) and CODE_WORD.search(OWN_NAME.sub("", text)):
                found.add((sheet.title, text))
    return found


def test_a_workbook_from_extracts_with_its_results(tmp_path):
    path, extracts = tmp_path / "book.xlsx", tmp_path / "extracts"
    assert main(["example-extracts", str(extracts)]) == 0
    horizon = ["--start", str(date(2027, 3, 1)), "--every", "week", "--periods", "12"]
    assert main(["new", str(path), "--from", str(extracts), *horizon]) == 0
    run = books.run("solve", path, "--gap", 0.2)
    assert code_words(run.out) == set()

    summary = openpyxl.load_workbook(run.out)["Summary"]
    (warning,) = [cell for cell in summary["A"] if "R-090, so holding rate charges" in str(cell.value)]
    assert warning.hyperlink.location == "'Holding rates'!$C$5:$C$5"
    assert any("so holding_rate charges" in text for text in run.outcome["warnings"])


def test_the_starter():
    assert code_words(TEMPLATES / "starter.xlsx") == set()


def test_the_empty_tables_of_the_terms(tmp_path):
    path = tmp_path / "book.xlsx"
    lists = {"periods": 2, "suppliers": "S", "items": "A", "machines": "M", "contracts": "C"}
    options = [str(word) for name, given in lists.items() for word in (f"--{name}", given)]
    terms = [term for term in TERMS if not term.startswith("scenario")]  # They need a list of their own.
    assert main(["new", str(path), *options, "--terms", ",".join(terms)]) == 0
    assert code_words(path) == set()
    assert ["Supplier", "Item", "Level 1", "Level 2", "Level 3"] in [
        row[1:6] for row in books.sheet_values(path)["Purchase prices"]
    ]


@pytest.mark.parametrize(
    ("command", "tables", "words"),
    [
        ("solve", {"min_order_value": 900, "budget": 100}, "min order value"),
        (
            "check",
            {"min_order": -1, "lead_time": "soon", "settings": {"time_limit": -1, "slip": 1}},
            "time limit",
        ),
        ("check", {"unit_price": by("Level", ("first", 2))}, "Level 1"),
    ],
)
def test_the_sheet_problems(command, tables, words, tmp_path):
    path = books.write_book(tmp_path / "book.xlsx", small(2, **tables))
    out = books.run(command, path).out
    assert words in books.all_text(books.sheet_values(out)["Problems"])
    assert [text for sheet, text in code_words(out) if sheet == "Problems"] == []


def test_every_name_is_read_back_as_it_is_spelled():
    assert [name for name in (*PARAMETERS, *SETTINGS) if identifier(spelled(name)) != name] == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("min_order is 9. pack_size and lead_time too.", "Min order is 9. Pack size and lead time too."),
        ("Give buying_unit_size.", "Give buying unit size."),
        ("There is no price for part_a or Filter_R1.", None),
        ('The column "unit_price" is not known.', None),
        ('"unit_prize" was not read. Did you mean unit_price? Rename it unit_price if it is input.', None),
        ("The name min_order points at cells that were deleted (#REF!).", None),
        ("open_orders.csv: see also safety_stock!B4.", None),
    ],
)
def test_a_message_is_reworded_but_for_what_is_typed(message, shown):
    assert in_plain_words(message) == (shown or message)
