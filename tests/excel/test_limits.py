"""Files that cannot be used, or that are past a limit, are refused clearly. Nothing is lost."""

import subprocess
import sys
import zipfile

import pytest

from lotwise_excel.books.saved.package import Package
from support import books
from support.cases import by, small

SHEET = "xl/worksheets/sheet5.xml"
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
# The command may take 1.5 GB and 30 seconds of processor time. Going past a limit would take far more.
CAPPED = """
import os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from lotwise_excel.terminal.cli import main
sys.exit(main(sys.argv[1:]))
"""


def large_file(path):
    with path.open("wb") as file:
        file.truncate(3_000_000_000)


def unpacks_to_gigabytes(path):
    with (
        zipfile.ZipFile(
            books.write_book(path, small()), "a", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/filler.xml", "w") as part,
    ):
        for _ in range(70):
            part.write(bytes(10_000_000))


def many_cells(path):
    row = b"<row>" + b'<c r="A9"><v>1</v></c>' * 1000 + b"</row>"
    books.edit_part(books.write_book(path, small()), SHEET, b"</sheetData>", row * 3100 + b"</sheetData>")


def stray_cell(path):
    books.write_book(
        path, small(), "sheets", lambda book: book.get_worksheet_by_name("demand").write(1_000_000, 16_000, 1)
    )


def entities(path):
    books.edit_part(
        books.write_book(path, small()), SHEET, b"<worksheet", b'<!DOCTYPE x [<!ENTITY a "aaaa">]><worksheet'
    )


def lists(periods, suppliers, items, **tables):
    names = [[f"{letter}{n}" for n in range(count)] for letter, count in (("S", suppliers), ("I", items))]
    return lambda path: books.write_book(path, small(periods, *names, **tables))


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize(
    ("make", "words"),
    [
        (large_file, "over 100 MB"),
        (unpacks_to_gigabytes, "unpacks to more than 600 MB"),
        (many_cells, "up to 3,000,000 cells"),
        (stray_cell, "Ctrl+End"),
        (entities, "XML entities"),
        (lists(1001, 1, 1), "up to 1,000"),
        (lists(500, 500, 5000), "periods x suppliers x items. Lotwise takes up to 25,000,000"),
        (lists(50, 100, 2000), "periods x offers"),
        (lists(1, 1, 12_000, bill_of_materials=by("Material Item", ("I1", "I2", 1))), "combinations"),
    ],
    ids=["file", "unpacked", "cells", "stray", "entities", "periods", "lists", "offers", "table"],
)
def test_past_a_limit_it_is_refused_within_a_cap_on_memory_and_time(make, words, tmp_path):
    make(path := tmp_path / "book.xlsx")
    done = subprocess.run([sys.executable, "-c", CAPPED, "solve", path], capture_output=True, text=True)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr


def as_xlsb(data):
    package = Package(data)
    package.put("xl/workbook.bin", b"\x83\x01\x00")
    package.put("_rels/.rels", package.read("_rels/.rels").replace(b"workbook.xml", b"workbook.bin"))
    return package.to_bytes()


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        (
            "book.xlsx",
            lambda _: OLE + "EncryptedPackage".encode("utf-16-le"),
            "has a password. In Excel, clear it",
        ),
        ("book.xls", lambda _: OLE, "old .xls format. Open it in Excel and save it as"),
        ("book.xlsb", as_xlsb, ".xlsb format. Open it in Excel and save it as"),
        ("book.xlsx", lambda data: data[: len(data) // 2], "is damaged"),
        ("book.xlsx", lambda data: data[:900] + bytes(600) + data[1500:], "is damaged"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_way_out(name, spoil, words, tmp_path):
    data = spoil(books.write_book(tmp_path / "sound.xlsx", small()).read_bytes())
    (path := tmp_path / name).write_bytes(data)
    run = books.solve(path, "--out", path)
    assert (run.code, path.read_bytes()) == (2, data) and words in run.text


def test_a_kill_in_the_middle_of_a_write_leaves_the_old_file_whole(tmp_path):
    path = books.write_book(tmp_path / "book.xlsx", small())
    before = path.read_bytes()
    code = "import os, runpy; os.fsync = lambda _: os._exit(9); runpy.run_module('lotwise_excel')"
    assert subprocess.call([sys.executable, "-c", code, "solve", path, "--out", path]) == 9
    assert path.read_bytes() == before
    assert books.solve(path, "--out", path).code == 0
