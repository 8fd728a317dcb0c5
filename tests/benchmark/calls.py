"""The calls that a click makes to Excel on Windows: python -m benchmark.calls, from tests."""

import tempfile
from pathlib import Path

from support import books
from support.cases import small
from support.com.desk import Desk, starter_calls


def by_size(folder, count):
    (folder := folder / str(count)).mkdir()
    case = small(12, items=[f"Part {n}" for n in range(count)])
    desk = Desk(books.write_book(folder / "book.xlsx", case), folder)
    return desk.click(), desk.click()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print("Workbook | First solve | Solving again")
        print("The starter", *starter_calls(Path(scratch)), sep=" | ")
        for count in (20, 2000):
            print(f"{count:,} items, 12 periods", *by_size(Path(scratch), count), sep=" | ")
