"""Counts the tables that a roll writes afresh, and times it: python -m benchmark.rolling, in tests/."""

import io
import os
import shutil
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

from lotwise_excel.books.saved.file import FileBook
from lotwise_excel.rolling.comparing import frames_of
from support import books
from support.cases import ROOT, SHARED, TEMPLATES, small
from support.extracts import REAL, command, horizon_flags
from support.messy_books import BOOKS, seeded
from support.odd_files import ODDITIES, SPELLINGS, rewrite, sound, with_inputs
from support.own_work import HABITS, by_hand
from support.rolling import roll


def from_extracts(name, path):
    return command(path, "new", path, "--from", SHARED / "extracts" / name, *horizon_flags(name)).out


def families(path):
    """Each workbook is made at `path`, or beside it, when its turn comes."""
    shipped = [*TEMPLATES.glob("*.xlsx"), *(ROOT / "tests/frozen").glob("*.xlsx")]
    return {
        "templates and frozen": (shutil.copyfile(each, path) for each in shipped),
        **{name: (from_extracts(each, path) for each in [name]) for name in REAL},
        "habits": (make(path) for make in (*BOOKS.values(), *HABITS.values(), by_hand)),
        "saved by Excel": (
            with_inputs(each, small(2), path.parent) for each in SHARED.glob("excel_files/*.xlsx")
        ),
        "odd files": (rewrite(sound(path), *changes) for changes in (SPELLINGS | ODDITIES).values()),
        "seeded layouts": (seeded(path, seed)[0] for seed in range(40)),
    }


def measure(book):
    """The tables, those written afresh, and the roll's seconds on the processor."""
    with redirect_stdout(io.StringIO()):
        solved = books.run("solve", book, "--gap", 0.2, "--time-limit", 300).out
    start = time.process_time()
    said = roll(solved)
    seconds = time.process_time() - start
    assert said.code == 0 and "without your formulas" not in said.text, said.text
    book.unlink()
    afresh = said.text.count(" is now on ") + said.text.count(" was laid out afresh ")
    return len(frames_of(FileBook(solved, solved))), afresh, seconds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_DATA_HOME"] = folder
        for name, family in families(Path(folder) / "book.xlsx").items():
            tables, afresh, seconds = zip(*map(measure, family), strict=True)
            print(
                f"| {name} | {len(tables)} | {sum(tables):,} | {sum(afresh)} | {max(seconds):.1f} |",
                flush=True,
            )
