"""Other people's extracts, from the files as they are to a plan. The figures are counted here afresh."""

import pandas as pd
import pytest

from support import books
from support.cases import shared
from support.extracts import command, horizon_flags


def plan(name, tmp_path):
    files, book = sorted(shared(f"extracts/{name}").iterdir()), tmp_path / "plan.xlsx"
    said = command(book, "new", book, "--from", *files, *horizon_flags(name))
    run = books.run("solve", book, "--gap", 0.05)
    assert (said.code, run.code) == (0, 0), said.text
    return said.problem, run


def csv(path):
    return pd.read_csv(shared(f"extracts/{path}.csv"))


def test_adventure_works(tmp_path):
    problem, run = plan("adventure_works", tmp_path)
    vendors, offers = csv("adventure_works/Vendor"), csv("adventure_works/ProductVendor")
    is_active = offers.BusinessEntityID.isin(vendors.BusinessEntityID[vendors.ActiveFlag == 1])
    assert (len(problem.items), len(problem.offers.item)) == (504, is_active.sum())
    assert problem["initial_stock"].sum() == csv("adventure_works/ProductInventory").Quantity.sum()
    assert {each["kind"] for each in run.outcome["exceptions"]} >= {"short", "below safety stock"}
    assert "Crankarm" in books.all_text(books.sheet_values(run.out)["Orders"])


def test_the_circuit_board(tmp_path):
    problem, run = plan("circuit_board", tmp_path)
    bill, offered = csv("circuit_board/bill_of_materials"), set(csv("circuit_board/prices")["Part Number"])
    needed = bill.groupby("Part Number")["Qty per"].sum() * csv("circuit_board/demand").Demand.sum()
    assert (problem.by_offer("unit_price")[0] > 0).sum() == 1367
    unsourced = {each["item"] for each in run.outcome["exceptions"] if each["kind"] == "no source"}
    assert unsourced == set(needed.index) - offered and len(unsourced) == 28
    bought = pd.DataFrame(run.outcome["orders"]).groupby("item").quantity.sum()
    assert bought.clip(upper=needed).to_dict() == pytest.approx(needed.drop(list(unsourced)).to_dict())
