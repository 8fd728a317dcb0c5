"""Three weeks of refresh, solve, override, export and roll: on saved files, and from the ribbon.

A made-up ERP system takes the orders and gives the extracts, and its books are what the workbook is held to.
"""

from datetime import date

import pytest

from support import books
from support.erp import WEEKLY_USE, Erp
from support.extracts import by_item, command, new
from support.ribbon import titled
from support.week import order_now, position, type_in

WEEKS = 8
OWN_SHEET, OWN_CELLS = "My notes", [["Weeks planned", "=COUNT(periods)"], ["Plan cost", "=Summary!A5"]]
SURPRISES = [{}, {"Film": 150}, {}]  # what is used beyond the forecast, in each week


class AtTheTerminal:
    def __init__(self, path):
        self.path = path

    def _run(self, name, out, *options):
        said = command(out, name, self.path, "--out", out, *options)
        assert said.code == 0, said.text
        return out

    def saved(self):
        return self.path

    def refresh(self):
        self._run("refresh", self.path)

    def solve(self):
        self._run("solve", self.path)

    def type(self, quantity, *line):
        type_in(self.path, "Order now", "Your quantity", quantity, *line)

    def export(self):
        """Returns the folder, if there is one."""
        folder = self.path.with_name(f"{self.path.stem}_orders")
        command(folder, "export-orders", self.path, "--out", folder, "--this-period")
        return folder if folder.exists() else None

    def roll(self):
        self.path = self._run("roll-forward", self.path.with_stem(f"{self.path.stem}_next"))

    def formulas(self):
        return books.sheet_values(self.path, formulas=True)[OWN_SHEET]


class AtTheRibbon:
    def __init__(self, path, ribbon, office, calc):
        self.path, self.ribbon, self.office, self.calc = path, ribbon, office, calc
        self.document = office.open(path)

    def saved(self):
        return self.office.save(self.document, self.path.with_name("as it stands.xlsx"))

    def refresh(self):
        self.ribbon.click("Refresh", self.document)

    def solve(self):
        assert self.ribbon.click("Solve", self.document) == ""

    def type(self, quantity, *line):
        row, column = position(books.sheet_values(self.saved())["Order now"], "Your quantity", *line)
        self.document.Sheets.getByName("Order now").getCellByPosition(column, row).Value = quantity

    def export(self):
        self.ribbon.click("Export orders", self.document)
        folder = self.path.with_name(f"{self.path.stem}_orders")
        return folder if folder.exists() else None

    def roll(self):
        assert "Rolled forward" in self.ribbon.click("Roll forward", self.document)
        self.path = self.path.with_stem(f"{self.path.stem}_next")
        self.document = titled(self.calc, self.path.name)

    def formulas(self):
        return books.sheet_values(self.saved(), formulas=True)[OWN_SHEET]


@pytest.fixture
def erp(tmp_path):
    return Erp(tmp_path / "extracts", date(2027, 3, 1))


@pytest.fixture(params=["terminal", "ribbon"])
def desk(request, erp, tmp_path):
    path = new(tmp_path / "plan.xlsx", erp.export(), weeks=WEEKS).out
    assert books.run("solve", path, "--out", path).code == 0

    def add_own_sheet(book):
        sheet = book.create_sheet(OWN_SHEET)
        for row in OWN_CELLS:
            sheet.append(row)

    books.edit(path, add_own_sheet)
    if request.param == "terminal":
        return AtTheTerminal(path)
    return AtTheRibbon(path, *map(request.getfixturevalue, ("ribbon", "office", "calc")))


def quantities(path):
    return {line: row["Quantity"] for line, row in order_now(path).items()}


def unexpected_stock(path):
    """By item: how much less is in stock than the last plan expected, as the sheet Changes has it."""
    rows = books.sheet_values(path)["Changes"]
    changes = books.table_under(rows, "What") if any("What" in row for row in rows) else []
    return {row["Item"]: row["Before"] - row["Now"] for row in changes if row["What"] == "Initial stock"}


def assert_stock_and_orders_are_the_erps(path, erp):
    problem = books.read(path).problem
    assert problem.periods.calendar.starts[0] == erp.today
    assert by_item(problem, problem["initial_stock"]) == {item: n for item, n in erp.stock.items() if n}
    due = {item: [erp.due(item, day) for day in erp.weeks(WEEKS)] for item in WEEKLY_USE}
    assert by_item(problem, problem["open_orders"]) == {item: own for item, own in due.items() if any(own)}


def test_three_weeks(desk, erp):
    for week, surprise in enumerate(SURPRISES):
        desk.refresh()
        assert_stock_and_orders_are_the_erps(desk.saved(), erp)
        problem = books.read(desk.saved()).problem
        forecast = {item: [erp.forecast(item, day) for day in erp.weeks(WEEKS)] for item in WEEKLY_USE}
        assert by_item(problem, problem.demand[..., 0]) == forecast

        desk.solve()
        lines = order_now(desk.saved())
        assert all(line["Your quantity"] is None for line in lines.values())
        assert unexpected_stock(desk.saved()) == (SURPRISES[week - 1] if week else {})

        planned = quantities(desk.saved())
        wanted = planned["South", "Resin"] + 35
        desk.type(wanted, "South", "Resin")
        assert desk.export() is None

        desk.solve()
        assert quantities(desk.saved()) == planned | {("South", "Resin"): wanted}
        top = books.all_text(books.sheet_values(desk.saved())["Order now"][:4])
        assert "With your quantities for Resin, the plan costs" in top
        assert erp.place(desk.export() / "ERP import/All lines.csv") == quantities(desk.saved())

        erp.pass_a_week(surprise)
        assert min(erp.stock.values()) >= 0
        erp.export()
        desk.roll()
        assert_stock_and_orders_are_the_erps(desk.saved(), erp)
        assert desk.export() is None
        assert desk.formulas() == OWN_CELLS
