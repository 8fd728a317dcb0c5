"""Each kind of call that a write makes is refused in turn, through xlwings' real Windows back end."""

import shutil
from itertools import count
from pathlib import Path

import pytest

from support import books
from support.cases import by, small
from support.com import calls
from support.com.desk import Desk

CASE = small(3, "ST", "AB", unit_price=by("Supplier", ("S", 2), ("T", 3)), holding_cost=1, order_cost=15)
SHOWN = ("Summary", "Orders", "Stock", "Costs")


def figures(cells):
    """Without the line that says when it was solved."""
    return {
        at: round(v, 6) if isinstance(v, float) else v for at, v in cells.items() if at[0] != 2 and v != ""
    }


def in_file(path):
    sheets = books.sheet_values(path)
    return {
        title: figures(
            {
                (r, c): v
                for r, row in enumerate(sheets[title], 1)
                for c, v in enumerate(row, 1)
                if v is not None
            }
        )
        for title in SHOWN
    }


class Trials:
    """Solves once, and then writes those results on a fresh desk for each refusal.

    The workbook has an old plan for other demand, and has lost one result sheet, which must be added.
    """

    def __init__(self, folder):
        self.folder, self.solved, self.numbers = folder, {}, count()
        self.path = books.write_book(folder / "book.xlsx", CASE)
        books.edit(self.path, lambda book: book["Input 4"].cell(4, 2, 77))
        shutil.copyfile(books.solve(self.path).out, self.path)
        desk = self.run(lambda kind: None)
        self.kinds, self.whole = sorted(desk.wire.counts), self.shown(desk)
        assert desk.messages == [] and self.whole["Summary"][5, 1] == 60 * 2 + 3 * 15

    def run(self, refuse):
        (folder := self.folder / str(next(self.numbers))).mkdir()
        desk = Desk(self.path, folder, self.solved)
        desk.book["Input 4"].values[4, 2] = 10.0
        desk.book["Stock"].Delete()

        def start_refusing():
            desk.wire.counts.clear()
            desk.wire.before = refuse

        desk.click(after_solving=start_refusing)
        return desk

    def refusing(self, kind, error, turns):
        """`turns` says, by its number from 0, whether a call of that kind is refused."""
        numbers = count()

        def refuse(asked):
            if asked == kind and turns(next(numbers)):
                raise error()

        return self.run(refuse)

    @staticmethod
    def shown(desk):
        return {title: figures(cells) for title, cells in desk.values.items() if title in SHOWN}


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    return Trials(tmp_path_factory.mktemp("trials"))


def test_the_write_is_that_of_the_file_path(trials, tmp_path):
    assert trials.whole == in_file(books.solve(books.write_book(tmp_path / "b.xlsx", CASE)).out)
    assert len(trials.kinds) > 90


@pytest.mark.parametrize("refusal", [calls.busy, calls.editing])
def test_a_busy_excel_is_waited_for_at_every_kind_of_call(refusal, trials):
    for kind in trials.kinds:
        desk = trials.refusing(kind, refusal, lambda number: number % 3 < 2)
        assert (trials.shown(desk), desk.messages, desk.excel.changed_settings) == (trials.whole, [], []), (
            kind
        )
        assert desk.book["Summary"].charts.Count >= 2, kind


@pytest.mark.parametrize(
    ("error", "turns"),
    [
        (calls.failure, lambda number: number == 0),
        (calls.failure, lambda number: number > 0),
        (calls.failure, lambda number: True),
        (calls.busy, lambda number: True),
    ],
    ids=["fails once", "fails after once", "always fails", "always busy"],
)
def test_the_planner_ends_with_whole_results_or_a_copy(error, turns, trials):
    copies = 0
    for kind in trials.kinds:
        desk = trials.refusing(kind, error, turns)
        if copy := next(desk.folder.glob("book_results.xlsx"), None):
            assert in_file(copy) == trials.whole and str(copy) in desk.messages[-1], kind
            copies += 1
        else:
            assert trials.shown(desk) == trials.whole, kind
        assert desk.book["Input 4"].values[4, 2] == 10, kind
        # A setting that Excel will not take back is left to the add-in, which watches the note.
        left = set(desk.excel.changed_settings)
        is_watched = any(Path(note).exists() for _, note in desk.excel.macros)
        assert not left or (
            kind.startswith("Application.") and (is_watched or left == {"PrintCommunication"})
        ), kind
        assert not any("Traceback" in text or "com_error" in text for text in desk.messages), kind
    assert 0 < copies < len(trials.kinds) / 2


def test_a_refused_chart_costs_only_the_charts_and_is_told(trials):
    desk = trials.refusing("Chart.SetSourceData()", calls.failure, lambda number: True)
    assert trials.shown(desk) == trials.whole and desk.book["Summary"].format_at("number", 5, 1)
    assert "did not take some of the charts" in desk.messages[0]


def test_the_copy_is_opened_and_write_again_mends_the_workbook(trials):
    desk = trials.refusing("Range.Value=", calls.failure, lambda number: True)
    assert desk.excel.ActiveWorkbook.Name == "book_results.xlsx"
    assert books.package_faults(desk.folder / "book_results.xlsx") == []
    desk.wire.before = lambda kind: None
    desk.click("again")
    assert trials.shown(desk) == trials.whole
    assert not [title for title in desk.values if title.startswith(("Sheet", "Lotwise"))]
