"""What reaches past the last period, or adds up over a span, rolls in the planner's own cells."""

import pytest

from support import books
from support.cases import by, small
from support.rolling import later_units, solved_and_rolled
from support.week import MONDAYS, buyer

CARRY_ON = {"horizon_end": "carry on"}


@pytest.mark.parametrize("how", ["names", "tables"])
def test_an_order_due_after_the_last_period_comes_nearer_with_each_roll(how, tmp_path):
    orders = by("Period Item", (2, "A", 3), ("1 after the last", "A", 4), ("3 after the last", "A", 5))
    tables = small(
        3, settings=CARRY_ON, open_orders=orders, holding_cost=1, initial_stock=by("Item", ("A", 0))
    )
    first = solved_and_rolled(books.write_book(tmp_path / "book.xlsx", tables, how))
    assert first.problem["open_orders"].ravel().tolist() == [3, 0, 4]
    second = solved_and_rolled(first.out)
    assert later_units(second.problem) == {("open_orders", 1, "A"): 5}
    assert first.is_in_place and second.is_in_place


def test_dated_lines_after_the_last_period_stay_and_take_the_place_of_repeats(tmp_path):
    days = [*MONDAYS, MONDAYS[3].replace(day=30), MONDAYS[3].replace(month=4, day=6)]
    tables = buyer(
        settings=[["Setting", "Value"], ["horizon_end", "carry on"]],
        demand=by("Date Item", *((day, "Nut", 50 + 5 * n) for n, day in enumerate(days))),
        open_orders=[["Date", "Item", "Order", "Value"], [days[5], "Nut", "P7", 20]],
        safety_cover=by("", [0.5]),
    )
    rolled = solved_and_rolled(books.write_book(tmp_path / "book.xlsx", tables))
    assert rolled.is_in_place and rolled.problem.demand[:, 1, 0].tolist() == [55, 60, 65, 70]
    assert later_units(rolled.problem) == {("demand", 1, "Nut"): 75, ("open_orders", 1, "Nut"): 20}


def test_spans_count_down_and_start_again(tmp_path):
    terms = {"rebate_rate": 0.1, "rebate_span": 2, "unit_emissions": 1}
    settings = {"emission_cap": 1000, "emission_span": 2}
    tables = small(3, settings=settings, holding_cost=1, **terms)
    first = solved_and_rolled(books.write_book(tmp_path / "book.xlsx", tables))
    second = solved_and_rolled(first.out)
    spent = [
        (r.problem["rebate_spend"][0], r.problem.settings.values["emitted_so_far"]) for r in (first, second)
    ]
    assert spent == [(20, 10), (0, 0)] and first.is_in_place and second.is_in_place
    assert "new sheet" not in second.text
