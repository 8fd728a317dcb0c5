"""One made-up lamp maker, as SAP, Business Central and Odoo export it. None needs a flag."""

import numpy as np
import pytest

from support import books
from support.cases import ROOT, load
from support.extracts import by_item, command, new

FOLDER = ROOT / "tests/extracts"
EXPECTED = load(FOLDER / "expected.json")
SYSTEMS = sorted(path.name for path in FOLDER.iterdir() if path.is_dir())


def offers_of(book):
    """Each offer's item, breaks with their prices for one unit, minimum order and lead time in weeks."""
    problem = books.read(book).problem
    found = []
    for n, item in enumerate(problem.offers.item):
        ladder = zip(problem.by_offer("price_break")[0, n], problem.by_offer("unit_price")[0, n], strict=True)
        prices = [[round(start), round(price, 6)] for start, price in np.nan_to_num(list(ladder)) if price]
        least, weeks = problem.by_offer("min_order")[0, n], problem.by_offer("lead_time")[0, n]
        prices[0][0] = 0  # A first break above 0 says the same as a minimum order.
        found.append((problem.items.labels[item], prices, least, weeks))
    return sorted(found)


@pytest.mark.parametrize("system", SYSTEMS)
def test_each_system_gives_the_same_inputs(system, tmp_path):
    said = new(tmp_path / "plan.xlsx", [FOLDER / system], weeks=8)
    problem = said.problem
    assert sorted(problem.items.labels) == sorted(EXPECTED["initial_stock"])
    assert by_item(problem, problem["initial_stock"]) == EXPECTED["initial_stock"]
    assert by_item(problem, problem["safety_stock"][0]) == EXPECTED["safety_stock"]
    assert by_item(problem, problem.demand[..., 0]) == EXPECTED["demand"]
    assert by_item(problem, problem["open_orders"]) == EXPECTED["open_orders"]
    lamp = problem.items.position("FG-1000")
    assert by_item(problem, problem["bill_of_materials"][:, lamp]) == EXPECTED["bill_of_materials"]
    assert offers_of(said.out) == sorted(
        (each["item"], each["prices"], each["min_order"], -(-each["lead_time_days"] // 7))
        for each in EXPECTED["offers"]
    )
    assert books.package_faults(said.out) == []
    assert books.run("solve", said.out).code == 0


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_refresh_from_the_same_files_changes_nothing(system, tmp_path):
    book = new(tmp_path / "plan.xlsx", [FOLDER / system], weeks=8).out
    before = books.sheet_values(book)
    said = command(book, "refresh", book)
    assert said.code == 0, said.text
    after = books.sheet_values(book)
    del before["Data sources"], after["Data sources"]
    assert after == before
