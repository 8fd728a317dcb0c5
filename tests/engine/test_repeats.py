"""A quantity that is given twice is added up where the rows are dated, and named otherwise."""

from datetime import date

import pytest

from lotwise import InputError
from lotwise.problem.repeats import MOST_NAMED
from support.cases import by, problem, small


def repeats(tables):
    warnings = [warning for warning in problem(tables).warnings if "counts once" in warning.message]
    return [(each.other.table, each.other.row, each.place.table, each.place.row) for each in warnings]


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("demand", by("Period Item", (1, "A", 9), ("Period 1", " a", "9"))),
        ("demand", by("Period", ("1-2", 9), ("2-3", 9))),
        ("demand", by("Period Item", (1, "all", 9), ("all", "A", 9))),
        ("demand", by("Period Item", (1, "A", "poisson(9)"), (None, None, "poisson(9)"))),
        ("open_orders", by("Period Item", (1, "A", 9), (1, "A", 9))),
        ("initial_stock", by("Item", ("A", 9), ("A", 9))),
        ("bill_of_materials", by("Material Item", ("A", "B", 2), ("A", "B", 2))),
    ],
)
def test_equal_rows_are_both_named(name, rows):
    assert repeats(small(3, items="AB", **{name: rows})) == [(name, 0, name, 1)]


def test_a_repeat_in_another_table_is_named():
    tables = small(initial_stock=by("Item", ("A", 9))) | {"items": [["Item", "initial_stock"], ["A", 9]]}
    assert repeats(tables) == [("items", 0, "initial_stock", 0)]


def test_each_repeat_is_named_up_to_a_limit_and_the_rest_are_counted():
    count = MOST_NAMED + 5
    read = problem(small(count, demand=by("Period", *[(n // 2 + 1, 9) for n in range(2 * count)])))
    assert [warning.place.row for warning in read.warnings] == list(range(1, 2 * MOST_NAMED + 2, 2))
    assert "of 9 for period 2," in read.warnings[1].message and ": 5," in read.warnings[-1].message


def test_rows_that_differ_are_refused_with_both_places():
    with pytest.raises(InputError) as refused:
        problem(small(demand=by("Period", (1, 9), (1, 8))))
    assert [(fault.other.row, fault.place.row) for fault in refused.value.faults] == [(0, 1)]


def test_no_repeat_is_seen_in_zeros_prices_or_a_row_that_is_more_specific():
    demand = by("Period", ("all", 9), (1, 9), (2, 0), (2, 0))
    assert repeats(small(2, demand=demand, unit_price=by("Item", ("A", 2), ("A", 2)))) == []


def test_dated_rows_add_up_with_no_warning():
    day = date(2027, 1, 1)
    read = problem(small(demand=by("Date", (day, 100), (day, 100))) | {"periods": [["Period"], [day]]})
    assert (read.demand.sum(), read.warnings) == (200, ())
