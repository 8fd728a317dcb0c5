"""Cases with known answers, through real workbooks."""

import pytest

from support import books
from support.cases import ROOT, load, shared
from support.layouts import any_layout

CASES = sorted((ROOT / "tests/cases").glob("*/*.json"))
PUBLIC = [
    "wagner_whitin_1958",
    "gams_bid",
    "miplib_pp08a",
    "orlib_cap41",
    "orlib_cap124",
    "williams_factory_planning",
    "woarawichai_storage_budget",
]


def check(case, path):
    run = books.solve(path)
    assert (run.code, run.outcome["status"]) == (0, "optimal")
    assert run.outcome["net_cost"] == pytest.approx(case["expected"]["net_cost"], abs=0.01)
    assert sum(run.outcome["costs"].values()) == pytest.approx(run.outcome["net_cost"])
    return books.sheet_values(run.out), run.outcome


@pytest.mark.parametrize("path", CASES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_case_gives_its_cost_and_sheets_that_add_up(path, tmp_path):
    case, how = load(path), ("names", "tables", "sheets")[CASES.index(path) % 3]
    sheets, outcome = check(case, books.write_book(tmp_path / "case.xlsx", case["tables"], how))

    assert abs(sheets["Summary"][4][0]) == pytest.approx(abs(outcome["net_cost"]))
    for row in books.table_under(sheets["Stock"], "Item", "Period"):
        added = sum(row[name] for name in ("Opening", "Arrivals", "Late in", "Spot", "Produced"))
        taken = sum(row[name] for name in ("Late", "Rejected", "Used", "Sold", "Dropped"))
        assert added - taken == pytest.approx(row["Closing"], abs=1e-5)
    if outcome["orders"]:
        orders = books.table_under(sheets["Orders"], "Period", "Supplier")
        costs = {row["Cost line"]: row["Total"] for row in books.table_under(sheets["Costs"], "Cost line")}
        assert sum(order["Amount"] for order in orders) == pytest.approx(costs["Purchases"])
        for order in orders:
            assert order.get("Shipped", order["Quantity"]) * order["Unit price"] == pytest.approx(
                order["Amount"]
            )
        grid_total = books.table_under(sheets["Orders by supplier"], "Supplier")[-1]["Total"]
        assert grid_total == pytest.approx(sum(order["quantity"] for order in outcome["orders"]))


@pytest.mark.parametrize("name", PUBLIC)
def test_published_case(name, tmp_path):
    case = load(shared(f"cases/public/{name}.json"))
    check(case, books.write_book(tmp_path / "case.xlsx", any_layout(case["tables"], 0)))
