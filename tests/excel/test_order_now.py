"""The sheets Order now and Changes, and the planner's own quantities."""

import csv
from datetime import datetime

import pytest

from lotwise_excel.terminal.cli import main
from support import books
from support.cases import by
from support.week import MONDAYS, add_line, buyer, order_now, type_in

BEST = 4 * (200 + 50 + 14)


@pytest.fixture
def solved(tmp_path):
    return solve(books.write_book(tmp_path / "plan.xlsx", buyer())).out


def solve(path, *options):
    return books.run("solve", path, "--out", path, "--gap", "0.0001", *options)


def your_quantity(path, value, supplier="North", item="Bolt"):
    return type_in(path, "Order now", "Your quantity", value, supplier, item)


def export(path):
    """The exit code, and the first period's quantities in the supplier's units."""
    folder = path.with_name(f"orders {len(list(path.parent.iterdir()))}")
    code = main(["export-orders", str(path), "--out", str(folder), "--period", str(MONDAYS[0])])
    rows = [row for file in folder.glob("*.csv") for row in csv.DictReader(file.open(encoding="utf-8-sig"))]
    return code, {row["Item"]: float(row.get("Buying quantity") or row["Quantity"]) for row in rows}


def test_the_first_periods_lines_stand_in_buying_units_with_spot_purchases(solved):
    lines = order_now(solved)
    shown = ("Supplier name", "Description", "Quantity", "Unit", "Price", "Amount", "Arrives", "Cover")
    monday = datetime(2027, 3, 1)
    assert {key: [line[title] for title in shown] for key, line in lines.items()} == {
        ("North", "Bolt"): ["North Ltd", "M8", 10, "box", 20, 200, monday, 1],
        ("North", "Nut"): ["North Ltd", "M8 nut", 50, "pc", 1, 50, monday, 1],
        ("Spot purchase", "Glue"): [None, None, 2, "l", 7, 14, monday, 1],
    }
    assert all(line["Why"] for line in lines.values())
    assert books.package_faults(solved) == []


def test_a_typed_quantity_is_locked_priced_kept_and_exported(solved, capsys):
    cell = your_quantity(solved, 15)
    assert export(solved) == (2, {})
    assert f"{cell}: Your quantities on the sheet Order now have changed" in capsys.readouterr().err

    for _ in range(2):
        run = solve(solved)
        assert run.outcome["net_cost"] == pytest.approx(BEST + 5)  # 50 bolts are held for a week
        assert run.outcome["warnings"][0].endswith(
            "for M8 (Bolt), the plan costs 5.00 more than Lotwise's own."
        )
        line = order_now(solved)["North", "Bolt"]
        assert (line["Quantity"], line["Your quantity"], line["Amount"]) == (15, 15, 300)
        assert "5.00 more" in books.all_text(books.sheet_values(solved)["Order now"][:4])
    assert export(solved) == (0, {"Bolt": 15, "Nut": 50})

    assert books.run("explain", solved, "--out", solved).code == 0
    assert order_now(solved)["North", "Bolt"]["Your quantity"] == 15
    assert "5.00 more" in books.all_text(books.sheet_values(solved)["Order now"][:4])


def test_a_cleared_quantity_gives_the_line_back_whatever_the_threshold(tmp_path):
    tables = buyer(settings=[["Setting", "Value"], ["change_threshold", 1000]])
    path = solve(books.write_book(tmp_path / "plan.xlsx", tables)).out
    your_quantity(path, 15)
    assert solve(path).outcome["net_cost"] > BEST
    your_quantity(path, None)
    assert export(path)[0] == 2
    assert solve(path).outcome["net_cost"] == pytest.approx(BEST)
    assert order_now(path)["North", "Bolt"]["Your quantity"] is None


def test_a_line_set_to_0_stays_in_view_and_a_line_can_be_added(solved):
    your_quantity(solved, 0, item="Nut")
    assert "costs 25.00 more" in solve(solved).outcome["warnings"][0]
    lines = order_now(solved)
    assert [lines["North", "Nut"][title] for title in ("Quantity", "Your quantity")] == [0, 0]
    assert lines["South", "Nut"]["Quantity"] == 50
    assert export(solved) == (0, {"Bolt": 10, "Nut": 50})

    your_quantity(solved, None, item="Nut")
    solve(solved)
    add_line(solved, "south", "Nut", 10)
    assert "costs 5.00 more" in solve(solved).outcome["warnings"][0]
    assert {key: line["Quantity"] for key, line in order_now(solved).items() if "Nut" in key} == {
        ("North", "Nut"): 40,
        ("South", "Nut"): 10,
    }


def test_the_cost_is_the_quantitys_alone_where_inputs_changed_too(solved):
    your_quantity(solved, 15)
    type_in(solved, "Input 4", "Value", 3, "Glue")
    run = solve(solved)
    assert run.outcome["net_cost"] == pytest.approx(BEST + 4 * 7 + 5)
    assert "5.00 more" in run.outcome["warnings"][0]


def test_a_quantity_that_leaves_a_shortage_says_so(solved):
    cell = your_quantity(solved, 0)
    refused = solve(solved)
    assert refused.code == 3
    assert order_now(solved)["North", "Bolt"]["Your quantity"] == 0
    assert refused.cells[0] == cell
    assert "Clear your quantity for 1 Mar 2027, North, Bolt" in refused.text
    assert "It leaves 100 more units late" in solve(solved, "--plan-anyway").outcome["warnings"][0]


@pytest.mark.parametrize(
    ("value", "supplier", "item", "words"),
    [
        ("lots", "North", "Bolt", '"lots" is not a number'),
        (-1, "North", "Bolt", "must be 0 or more"),
        (2.5, "North", "Bolt", "Enter 2 or 3"),
        (52, "North", "Nut", "Enter 50 or 55"),
        (10, "North", "Nut", "below the minimum order of 20"),
        (1, "Spot purchase", "Glue", "cannot be locked"),
    ],
)
def test_a_quantity_that_cannot_be_ordered_is_refused_at_its_cell(solved, value, supplier, item, words):
    cell, before = your_quantity(solved, value, supplier, item), solved.read_bytes()
    run = solve(solved)
    assert (run.code, run.cells, solved.read_bytes()) == (2, [cell], before)
    assert words in run.text


@pytest.mark.parametrize(
    ("line", "words"), [(("South", "Bolt", 5), "has no price"), (("Soth", "Nut", 5), 'Did you mean "South"')]
)
def test_an_added_line_must_be_on_offer(solved, line, words):
    add_line(solved, *line)
    assert words in solve(solved).text


def test_a_quantity_does_not_override_a_locked_order_silently(tmp_path):
    tables = buyer(fixed_order=by("Period Supplier Item", (MONDAYS[0], "North", "Nut", 60)))
    path = solve(books.write_book(tmp_path / "plan.xlsx", tables)).out
    your_quantity(path, 70, item="Nut")
    assert "is locked at 60" in solve(path).text


def test_a_quantity_typed_over_the_plans_own_counts_as_yours(solved):
    cell = type_in(solved, "Order now", "Quantity", 12, "North", "Bolt")
    assert export(solved)[0] == 2
    assert any(f"{cell}: 12 was typed over" in warning for warning in solve(solved).outcome["warnings"])
    assert order_now(solved)["North", "Bolt"]["Your quantity"] == 12
    assert export(solved) == (0, {"Bolt": 12, "Nut": 50})


@pytest.mark.parametrize(
    ("sheet", "title", "value"),
    [
        ("Orders", "Quantity", 130),
        ("Orders", "Buying quantity", 13),
        ("Orders", "Supplier", "South"),
        ("Order now", "Quantity", None),
        ("Order now", "Supplier", "South"),
    ],
)
def test_export_refuses_a_line_that_the_sheets_show_otherwise(solved, capsys, sheet, title, value):
    type_in(solved, sheet, title, value, "North", "Bolt")
    assert export(solved) == (2, {})
    assert f"{sheet}!" in capsys.readouterr().err
    solve(solved)
    assert export(solved) == (0, {"Bolt": 10, "Nut": 50})


def test_a_solve_says_what_it_overwrites_on_orders(solved):
    cell = type_in(solved, "Orders", "Quantity", 130, "North", "Bolt")
    assert solve(solved).outcome["warnings"][0].startswith(f"{cell}: The sheet shows 130 of Bolt from North")


def test_a_quantity_for_another_period_is_cleared_with_a_warning(solved):
    cell = your_quantity(solved, 15)
    books.edit(solved, lambda book: setattr(book["Input 0"]["B4"], "value", None))
    run = solve(solved)
    assert any(f"{cell}: Your quantity of 15" in warning for warning in run.outcome["warnings"])
    assert order_now(solved)["North", "Bolt"]["Your quantity"] is None


def test_changes_lists_the_lines_that_moved_and_the_inputs_that_changed(solved):
    assert "Changes" not in books.sheet_values(solved)
    cell = type_in(solved, "Input 3", "unit_price", 0.5, "South", "Nut")
    solve(solved)
    rows = books.sheet_values(solved)["Changes"]
    assert "1 Mar 2027: 1 of 2 lines unchanged" in books.all_text(rows)
    shown = ("What", "Change", "Supplier", "Item", "Before", "Now", "Change in amount", "Cell")
    listed = [[line[title] for title in shown] for line in books.table_under(rows, "What")]
    assert listed[:2] == [
        ["Order line", "Dropped", "North", "Nut", 50, 0, -50, None],
        ["Order line", "Added", "South", "Nut", 0, 50, 25, None],
    ]
    assert listed[8:] == [["Purchase prices", "Lowered", "South", "Nut", 1.5, 0.5, None, cell]]

    solve(solved)
    assert "No order line has moved" in books.all_text(books.sheet_values(solved)["Changes"])


def test_a_copy_with_results_only_has_no_list_of_changed_inputs(solved):
    type_in(solved, "Input 3", "unit_price", 1.75, "South", "Nut")
    solve(solved)
    assert main(["share", str(solved), "--out", str(copy := solved.with_name("copy.xlsx"))]) == 0
    assert "Order now" in (sheets := books.sheet_values(copy))
    assert "Changes" not in sheets
