"""The Exceptions sheet, and the warnings that point to it. All cases are made up."""

from datetime import date

import openpyxl

from support import books
from support.cases import by, small

ANYWAY = {"shortages": "plan anyway"}
FIRST_COLUMNS = ["What", "Item", "At stake", "Units", "From", "To", "Why"]
HEADER_ROW = 6


def solved(tmp_path, case):
    run = books.solve(books.write_book(tmp_path / "book.xlsx", case), "--gap", 0)
    assert run.code == 0
    return run


def listed(run, *columns):
    sheet = openpyxl.load_workbook(run.out)["Exceptions"]
    header, *rows = sheet.iter_rows(min_row=HEADER_ROW, values_only=True)
    return [[row[header.index(column)] for column in columns] for row in rows]


def test_shortages_and_actions_are_one_list_with_the_most_at_stake_first(tmp_path):
    case = small(
        4,
        settings=ANYWAY,
        demand=by("Item", ("Pump", 10)),
        unit_price=by("Item", ("Seal", 0.01), ("Motor", 30), ("Hose", 20)),
        unit_value=by("Item", ("Pump", 200)),
        bill_of_materials=by("Material Item", ("Seal", "Pump", 2)),
        lead_time=1,
        initial_stock=by("Item", ("Motor", 50)),
        open_orders=[["Order", "Supplier", "Period", "Item", "Value"], ["PO-7", "S", 3, "Hose", 40]],
    )
    names = {"Pump": "Garden pump", "Seal": "O-ring", "Motor": "Old motor", "Hose": "Green hose"}
    run = solved(tmp_path, case | {"items": [["Item", "Description"], *map(list, names.items())]})
    assert listed(run, "What", "Description", "Units", "At stake", "Order") == [
        ["Short", "Garden pump", 10, 2000, None],
        ["Late material", "O-ring", 20, 2000, None],
        ["Excess stock", "Old motor", 50, 1500, None],
        ["Cancel", "Green hose", 40, 800, "PO-7"],
    ]
    sheet = openpyxl.load_workbook(run.out)["Exceptions"]
    assert [cell.value for cell in sheet[HEADER_ROW]][:7] == FIRST_COLUMNS
    assert sheet.freeze_panes == "A7" and sheet.auto_filter.ref.startswith("A6:")
    assert sheet["A3"].value.split("   ") == [
        "Short: 1.",
        "Late material: 1.",
        "Cancel: 1.",
        "Excess stock: 1.",
    ]
    assert "Garden pump (Pump) and O-ring (Seal)" in books.all_text(books.sheet_values(run.out)["Summary"])


def test_a_product_counts_once_for_a_material_that_is_in_two_of_its_parts(tmp_path):
    bill = by("Material Item", ("A", "B", 1), ("A", "C", 1), ("B", "P", 1), ("C", "P", 1))
    case = small(
        items="ABCPX",
        settings=ANYWAY,
        demand=by("Item", ("P", 10)),
        unit_price=by("Item", ("X", 1)),
        unit_value=by("Item", ("P", 100)),
        bill_of_materials=bill,
    )
    assert listed(solved(tmp_path, case), "What", "Item", "At stake")[-1] == ["No source", "A", 1000]


def test_one_shortage_is_one_row_however_often_it_comes_back(tmp_path):
    demand = by("Period", (1, 15), (3, 18))
    case = small(5, settings=ANYWAY, demand=demand, supplier_capacity=10, safety_stock=4)
    [row] = listed(solved(tmp_path, case), "What", "Item", "From", "To", "Periods", "Units", "Value")
    assert row == ["Short", "A", 1, 3, 2, 5, 10]


def test_a_plan_with_no_shortage_has_the_sheet_only_for_an_action(tmp_path):
    assert "Exceptions" not in books.sheet_values(solved(tmp_path, small()).out)
    months = [["Period"], *([date(2027, month, 1)] for month in (1, 2, 3))]
    lines = [["Order", "Item", "Date", "Value"], [41, "A", date(2027, 1, 12), 10]]
    run = solved(tmp_path, small(initial_stock=20, open_orders=lines) | {"periods": months})
    assert listed(run, "What", "Periods", "Why") == [["Put back", 2, "It is not needed before Mar 2027."]]
    [action] = run.outcome["actions"]
    assert (action["kind"], action["order"], action["due"]) == ("put back", 41, "2027-01-12")
    assert (action["to_period"], action["quantity"], run.outcome["exceptions"]) == ("2027-03-01", 10, [])


def test_warnings_name_the_items_that_are_worth_most_and_the_sheet_with_the_rest(tmp_path):
    prices = by("Item", *zip("ABCDEF", (2, 9, 4, 7, 3, 5), strict=True))
    ways = {
        "lost_sale_penalty": by("Item", *((item, 1) for item in "ABCDE")),
        "spot_price": by("Item", ("F", 1)),
    }
    run = solved(tmp_path, small(items="ABCDEF", unit_price=prices, **ways))
    assert run.outcome["warnings"] == [
        "Demand that goes unmet: 50 units, with 10 of B, 10 of D, 10 of C and 2 other items. "
        "See the sheet Exceptions.",
        "Bought at spot prices: 10 units of F. See the sheet Stock.",
    ]
    rows = listed(run, "Item", "Why")
    assert [item for item, _ in rows] == list("BDCEA")
    assert not any("_" in why for _, why in rows)


def test_payments_past_the_horizon_name_their_suppliers(tmp_path):
    run = solved(tmp_path, small(contracts=[["Contract"], ["Net 30"]], payment_delay=1))
    assert run.outcome["warnings"] == [
        "Purchases of 20.00 fall due after the last period, to S. See the sheet Orders."
    ]
