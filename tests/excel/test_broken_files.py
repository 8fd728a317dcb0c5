"""A broken file is refused with its reason, in a planner's words."""

import random
import re
import zipfile

import pytest

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.commands.check import check, write_check
from lotwise_excel.sheet.notices import BadWorkbook
from support import books
from support.odd_files import (
    DEMAND_SHEET,
    LINKS,
    STRINGS,
    STYLES,
    TYPES,
    WORKBOOK,
    rewrite,
    sound,
    swap,
    without,
)

PYTHONS_WORDS = re.compile(
    r"Error|Exception|Traceback|<class|NoneType|index out|Lotwise failed|line \d+, col"
)


@pytest.fixture
def path(tmp_path):
    return sound(tmp_path / "book.xlsx")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        (b'<c r="C2"><v>10</v></c><c r="C2"><v>11</v></c>', "two different values"),
        (b'<c r="C2"><v>NaN</v></c>', "garbled"),
        (b'<c r="C2"><v>1,5</v></c>', "garbled"),
        (b'<c r="C2" t="d"><v>soon</v></c>', "garbled"),
        (b'<c r="C2" s="1"><v>99999999</v></c>', "formatted as a date"),
        (b'<c r="C2" t="str"><f>A1</f></c>', "no saved value"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_named(cell, words, path):
    run = books.solve(rewrite(path, swap(DEMAND_SHEET, rb'<c r="C2">.*?</c>', cell)))
    assert (run.code, run.cells) == (2, ["demand!C2"]) and words in run.text


def only(**entries):
    return lambda _: entries


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (without(DEMAND_SHEET), "the sheet demand is missing"),
        (without(STRINGS), "texts of some of its cells are missing"),
        (without(WORKBOOK), "lists its sheets is missing"),
        (without("_rels/.rels"), "lists its sheets is missing"),
        (without(LINKS), "the sheet periods is missing"),
        (without(TYPES), "not an .xlsx"),
        *(
            (swap(part, rb".{40}$", b""), "garbled")
            for part in (DEMAND_SHEET, STRINGS, STYLES, WORKBOOK, LINKS)
        ),
        (swap(DEMAND_SHEET, b'r="C2"', b'r="2C"'), "an address that no sheet has"),
        (swap(DEMAND_SHEET, b'r="C2"', b'r="C99999999"'), "an address that no sheet has"),
        (swap(WORKBOOK, b'"holding_cost"', b'"demand"'), "the same name"),
        (swap(WORKBOOK, rb"(</?)workbook\b", rb"\1document"), "not a workbook"),
        (only(mimetype=b"application/vnd.oasis.opendocument.spreadsheet"), "(.ods) format. Open it in Excel"),
        (only(readme=b"a zip of something else"), "unpack it"),
    ],
)
def test_a_broken_package_is_refused_with_its_reason(change, words, path):
    run = books.solve(rewrite(path, change))
    assert (run.code, run.outcome["out"]) == (2, None)
    assert words in run.text and not PYTHONS_WORDS.search(run.text)


def with_entry_field(data, offset, value):
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + value + data[at + len(value) :]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda _: b"", "is empty"),
        (lambda _: b"<html><table></table></html>", "not an .xlsx"),
        (lambda data: data[:-30], "cut short"),
        (lambda data: with_entry_field(data, 8, b"\x01"), "with a password"),
        (lambda data: with_entry_field(data, 10, b"\x09"), "cannot unpack"),
        (
            lambda _: b"\xd0\xcf\x11\xe0" + "EncryptedPackage DRMEncryptedTransform".encode("utf-16-le"),
            "sensitivity label",
        ),
    ],
)
def test_a_file_that_does_not_unpack_is_refused_with_its_reason(spoil, words, path):
    path.write_bytes(spoil(path.read_bytes()))
    run = books.solve(path)
    assert run.code == 2 and words in run.text and not PYTHONS_WORDS.search(run.text)


def spoil_at_random(path, chance):
    if chance.random() < 0.25:
        data = bytearray(path.read_bytes())
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        return path.write_bytes(data)
    entries = books.parts(path)
    name = chance.choice([name for name in entries if "theme" not in name and "docProps" not in name])
    pattern, new = chance.choice(
        [
            (rb'(?<==")[^"]*', chance.choice([b"", b"x", b"-1", b"99999999999", b"1.5"])),
            (rb' [\w:]+="[^"]*"', b""),
            (rb"<(\w+)[^>]*/>|<(\w+)\b[^>]*>.*?</\2>(?=.)", b""),
            (rb"(?<=>)[^<]+|<", chance.choice([b"", b"x", b"-1"])),
        ]
    )
    spots = list(re.finditer(pattern, entries[name]))
    start, end = chance.choice(spots).span() if spots else (0, 9)
    entries[name] = entries[name][:start] + new + entries[name][end:]
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in entries.items():
            archive.writestr(name, data)


def check_and_write(path):
    """What the planner is told. Any exception but a refusal escapes."""
    try:
        book = FileBook(path, path.with_name("checked.xlsx"))
        problems, warnings = check(book)
        write_check(book, problems, warnings)
    except BadWorkbook as bad:
        return str(bad)
    return " ".join(map(str, [*problems, *warnings]))


@pytest.mark.parametrize("how", ["sheets", "names", "tables"])
def test_no_random_damage_shows_pythons_words(how, tmp_path):
    original, path = sound(tmp_path / "sound.xlsx", how).read_bytes(), tmp_path / "book.xlsx"
    messages = []
    for seed in range(80):
        path.write_bytes(original)
        spoil_at_random(path, random.Random(seed))
        messages.append(check_and_write(path))
    assert [message for message in messages if PYTHONS_WORDS.search(message)] == []
    assert any("is damaged" in message for message in messages)
