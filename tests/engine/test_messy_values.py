"""Values and members as people really write them: the same meaning, or a message."""

import random
from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

import lotwise
from lotwise import Place
from lotwise.inputs.values import read_value
from lotwise.problem.catalogue import PARAMETERS, SETTINGS
from lotwise.problem.faults import BadValue
from lotwise.problem.members import Members
from support.cases import by, faults, frames, problem, small


@pytest.mark.parametrize(
    ("text", "number"),
    [
        (" 30 ", 30), ("30,00", 30), ("1.234,50", 1234.5), ("1,234.50", 1234.5), ("$110.00", 110),
        ("110,00 \u20ac", 110), ("EUR 1 234,5", 1234.5), ("1\u00a0234", 1234), ("1'234.50", 1234.5),
        ("1,234,567", 1234567), ("1.234.567", 1234567), ("12,34,567", 1234567), ("0,125", 0.125),
        ("1234,567", 1234.567), (",5", 0.5), ("1,5E+03", 1500), ("\uff13\uff10", 30), ("(12.50)", -12.5),
        ("-$5", -5), ("$-5", -5), ("\u22125", -5), ("5-", -5), ("+5", 5),
    ],
)  # fmt: skip
def test_numbers_as_text(text, number):
    assert problem(small(defect_penalty=text, supplier_capacity=99))["defect_penalty"].item() == number


@pytest.mark.parametrize(
    "text",
    [
        "1,2,3",
        "1.2.3",
        "12 34",
        "1,23.4",
        "--5",
        "5 kg",
        "5 PCS",
        "10\u00b2",
        "1/2",
        "-",
        "1e",
        "$5%",
        "5%",
        "1,2345.6",
    ],
)
def test_what_is_not_plainly_a_price_is_refused(text):
    assert faults(small(unit_price=text))[0].place == Place("unit_price", 0, "Value")


def test_shares_and_uncertain_values_with_commas():
    read = problem(
        small(defect_rate="7,5 %", late_rate="normal(2,5%; 0,5%)", demand="fuzzy(1.000; 2.000; 3.000)")
    )
    assert [read[name].item() for name in ("defect_rate", "late_rate", "demand")] == [0.075, 0.025, 2000]


@pytest.mark.parametrize(
    ("text", "other", "number"),
    [("1,234", "2.50", 1234), ("1,234", "2,50", 1.234), ("1.234", "2,50", 1234), ("1.234", "$2.50", 1.234)],
)
def test_the_other_numbers_settle_what_is_ambiguous(text, other, number):
    read = problem(small(demand=text, unit_price=other))
    assert (read["demand"].item(), read.warnings) == (number, ())


def test_where_they_do_not_it_is_said():
    assert "could mean 1234 or 1.234" in faults(small(demand="1,234", unit_price=2.5))[0].message
    assert "could mean" in faults(small(demand="1.234", unit_price="2,50", holding_cost="0.5"))[0].message
    notes = small(demand=[["Value", "Notes"], ["1,234", "2,50"]])
    assert "could mean" in faults(notes)[0].message
    assert "read with a decimal point" in problem(small(demand="1.234")).warnings[0].message


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        *((w, 1) for w in (" Yes", "Y", "TRUE", True, 1, "x", "ja")),
        *((w, 0) for w in ("NO ", "n", False, 0, "off")),
    ],
)
def test_yes_and_no(word, meant):
    assert problem(small(settings={"whole_units": word})).settings.whole_units == meant


@pytest.mark.parametrize("limit", [999_999_999_999, "999,999,999,999", "No limit"])
def test_no_limit(limit):
    assert problem(small(supplier_capacity=limit))["supplier_capacity"].item() == float("inf")


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        ("Caf\u00e9 cr\u00e8me", " CAFE\u0301\u00a0cre\u0300me "),
        ("\u0421\u043c\u043e\u043b\u0430", "\u0441\u043c\u043e\u043b\u0430"),
        ("\u6a39\u8102", "\u6a39\u8102\u200b"),
        ("00123", "00123"),
        ("00123", 123),
        (123, "00123"),
        (1001, "1001"),
        ("1001", 1001.0),
    ],
)
def test_the_same_item_written_another_way(listed, written):
    assert problem(
        small(items=["Other", listed], demand=by("Item", (written, 4)))
    ).demand.ravel().tolist() == [0, 4]


def test_codes_that_differ_in_their_zeros_stay_apart():
    assert problem(small(items=["0123", "123"], demand=by("Item", (123, 4)))).demand.ravel().tolist() == [
        0,
        4,
    ]
    assert (
        "could be 0123 or 00123"
        in faults(small(items=["0123", "00123"], demand=by("Item", (123, 4))))[0].message
    )
    assert "not in the list" in faults(small(items=["00123"], demand=by("Item", ("0123", 4))))[0].message


MONTHS = [date(2027, 1, 1), date(2027, 2, 1)]


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        *(
            (MONTHS, text)
            for text in (datetime(2027, 2, 1), "Feb-27", "february 2027", "2027-02", "01.02.2027", "2/1/27")
        ),
        *((MONTHS, text) for text in ("1 Feb 2027", "2027-02-01 00:00:00", "Feb-27 to Feb-27")),
        ([date(2027, 1, 31), date(2027, 2, 28)], "Feb-27"),
        (["Jan-27", "Feb-27"], date(2027, 2, 1)),
        (["Jan-27", "Feb-27"], "Feb 2027"),
        (["W01", "W02"], "week 2"),
    ],
)
def test_the_same_period_written_another_way(listed, written):
    tables = small(demand=by("Period", (written, 4))) | {
        "periods": [["Period"], *([period] for period in listed)]
    }
    assert problem(tables).demand.ravel().tolist() == [0, 4]


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        ([date(2027, 1, 2), date(2027, 2, 1)], "01/02/2027"),
        ([date(2027, 1, 4), date(2027, 1, 11)], "Jan-27"),
        (MONTHS, date(2027, 3, 15)),
        (["Jan-27", "Feb-27"], date(2026, 2, 27)),
    ],
)
def test_a_period_that_is_in_doubt_is_refused(listed, written):
    tables = small(demand=by("Period", (written, 4))) | {
        "periods": [["Period"], *([period] for period in listed)]
    }
    assert faults(tables)[0].place == Place("demand", 0, "Period")


@pytest.mark.parametrize(
    ("tables", "words", "row"),
    [
        ({"unit_price": by("Supplier", ("S", 11), ("T", 120), ("U", 12))}, "120 here, 10 times", 1),
        ({"unit_price": by("Supplier", ("S", 11), ("T", 12), ("U", 1.1))}, "1.1 here, 1/10 of", 2),
        ({"demand": by("Period", (1, 50), (2, 40), (3, 600), (4, 60))}, "600 here", 2),
        ({"defect_rate": by("Supplier", ("S", 1))}, "is 100%", 0),
        ({"unit_price": by("Supplier", ("S", "$11"), ("T", "\u20ac12"))}, "convert nothing", 1),
    ],
)
def test_likely_typos_get_a_warning(tables, words, row):
    (warning,) = problem(small(4, "STU") | tables).warnings
    assert words in warning.message and warning.place.row == row


def test_prices_are_compared_within_an_item_and_in_one_currency():
    assert problem(small(items="AB", unit_price=by("Item", ("A", 1), ("B", 500)))).warnings == ()
    yen = {"supplier_currency": by("Supplier", ("T", "JPY")), "exchange_rate": 0.007}
    assert (
        problem(small(suppliers="ST", unit_price=by("Supplier", ("S", 10), ("T", 1500)), **yen)).warnings
        == ()
    )


def test_demand_for_a_product_whose_material_cannot_be_had():
    bill = by("Material Item", ("A", "B", 1), ("B", "P", 1))
    tables = small(
        items="ABPX", demand=by("Item", ("P", 1)), unit_price=by("Item", ("X", 1)), bill_of_materials=bill
    )
    product, material = faults(tables)
    assert "no way to get B" in product.message and product.place == Place("demand", 0, "Value")
    assert "A goes into B" in material.message and material.place == Place("bill_of_materials", 0, "Value")


PIECES = [
    *"0123456789.,;()%$ -+e'/:", "\u00a0", "\u20ac", "\u2212", "\u0663", "\uff11", "\u00b2", "\u00bd",
    "\0", "\n", "normal(", "fuzzy(", "poisson(", "uniform(", "999", "e999", "all", " to ", "Jan", "W", "DL",
    "2027", "inf", "nan",
]  # fmt: skip
ODDITIES = [
    True,
    10**400,
    -(10**400),
    float("inf"),
    -float("inf"),
    1e-320,
    Decimal("NaN"),
    Decimal("1e999"),
    time(1),
    date.max,
    b"1",
    1j,
]


def junk(r):
    return r.choice(ODDITIES) if r.random() < 0.05 else "".join(r.choices(PIECES, k=r.randint(1, 9)))


@pytest.mark.parametrize("seed", range(4))
def test_the_cell_parsers_raise_nothing_but_input_errors(seed):
    r, read = random.Random(seed), 0
    parameters = [*PARAMETERS.values(), *SETTINGS.values()]
    lists = [
        Members("Period", MONTHS),
        Members("Period", [1, "W02"]),
        Members("Item", ["01", 2]),
        Members("Level", [1]),
    ]
    for _ in range(15_000):
        for parser in (lambda cell: read_value(cell, r.choice(parameters)), r.choice(lists).select):
            try:
                value = parser(junk(r))
            except BadValue:
                continue
            read += 1
            assert value == value
    assert read > 300


@pytest.mark.parametrize("seed", range(3))
def test_and_so_does_the_whole_reader(seed):
    r, refused = random.Random(seed), 0
    for _ in range(150):
        tables = small(
            2,
            "ST",
            "AB",
            {"gap": 0.1},
            demand=by("Period Item", (1, "A", 5)),
            late_rate=by("Supplier", ("S", 0.1)),
        )
        for _ in range(2):
            row = r.choice(r.choice(list(tables.values())))
            row[r.randrange(len(row))] = junk(r)
        try:
            lotwise.read_problem(frames(tables))
        except lotwise.InputError:
            refused += 1
    assert 50 < refused < 150


def test_a_period_written_with_dots_has_its_day_first():
    """5 March lies in the first week, and 3 May is the first day of the tenth."""
    weeks = [["Period"], *([date(2027, 3, 1) + timedelta(weeks=n)] for n in range(12))]
    checked = problem(small(demand=by("Period", ("05.03.2027", 7))) | {"periods": weeks})
    assert checked.demand.sum(axis=(1, 2)).tolist() == [7, *[0] * 11]
