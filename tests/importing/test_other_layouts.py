"""Made-up exports in layouts and words that no vocabulary lists whole."""

import numpy as np
import pytest

from support.extracts import by_item, new, write_files

PRICES, DEMAND = "Vendor,SKU,Price\nNorth,A100,2\n", "SKU,Date,Forecast\nA100,2027-03-10,40\n"


@pytest.fixture
def make(tmp_path):
    def run(a=PRICES, b=DEMAND, **more):
        files = {f"{name}.csv": text for name, text in {"a": a, "b": b, **more}.items()}
        return new(tmp_path / "plan.xlsx", write_files(tmp_path / "extracts", files))

    return run


@pytest.mark.parametrize(
    ("text", "ladder"),
    [
        ("Supplier,Part,Qty 1,Qty 100,Qty 1000\nN,A100,2,1.8,1.5\n", {1: 2, 100: 1.8, 1000: 1.5}),
        (
            "Supplier,Part,Break 1,Price 1,Break 2,Price 2,Break 3,Price 3\nN,A100,1,2,50,1.5,,\n",
            {1: 2, 50: 1.5},
        ),
        ("Supplier,Part,Price,Price 100+,Price 500+\nN,A100,2,,1.5\n", {0: 2, 500: 1.5}),
        ("Supplier,Item,Price per box,Box qty\nN,A100,24,12\n", {0: 2}),
        ("Supplier,Item,Cost per unit,UoM,Qty per UoM\nN,A100,24,BOX,12\n", {0: 2}),
        ("Supplier,Item,Price,Per\nN,A100,200,100 PC\n", {0: 2}),
        ("Supplier,Item,Price,Per\nN,A100,2000,M\n", {0: 2}),
        (
            "Vendor,Material,Net Price,Price unit,Order Price Unit,Order Unit,Numerator\n"
            "N,A100,200,100,PC,BOX,12\n",
            {0: 2},
        ),
        ("Item,Description,Stock,Safety stock,Supplier,Cost\nA100,Bolt,10,5,N,2\n", {0: 2}),
        ("VENDOR,SKU,DIRECT UNIT COST\nN,A100,2\n", {0: 2}),
        ("Artikelnummer;Lieferant;Einzelpreis\nA100;N;1,25\n", {0: 1.25}),
    ],
)
def test_prices_for_one_stock_unit(text, ladder, make):
    problem = make(text).problem
    assert not problem.has("exchange_rate")
    breaks, prices = (problem.by_offer(name)[0, 0] for name in ("price_break", "unit_price"))
    found = {start: price for start, price in zip(np.nan_to_num(breaks), prices, strict=True) if price > 0}
    assert found == pytest.approx(ladder)


@pytest.mark.parametrize(
    ("header", "cell"), [("Lieferzeit (Tage)", 14), ("PlDelvTime", 14), ("Delivery time (wks)", 2)]
)
def test_lead_times_of_two_weeks(header, cell, make):
    assert make(f"Vendor,SKU,Price,{header}\nNorth,A100,2,{cell}\n").problem.by_offer("lead_time")[0, 0] == 2


@pytest.mark.parametrize(
    "text",
    [
        "Item,Wk 10,Wk 11\nA100,5,6\n",
        "Material,Plant,W 10.2027,W 11.2027\nA100,1000,5,6\n",
        "Item,Year,Week,Forecast\nA100,2027,10,5\nA100,2027,11,6\nA100,2028,10,9\n",
        "Item,Week,Forecast\nA100,202710,5\nA100,202711,6\n",
        "Item,Customer,Requested ship date,Qty\nA100,X,2027-03-09,5\nA100,Y,2027-03-19,6\n",
    ],
)
def test_demand_in_the_second_and_third_weeks(text, make):
    assert make(b=text).problem.demand.ravel().tolist() == [0, 5, 6, 0]


@pytest.mark.parametrize(
    "text",
    [
        "PO Number,Vendor,Item,Order Date,Qty Ordered,Qty Recd,Dock Date\n"
        "P1,N,A100,2027-02-01,100,30,2027-03-15\n",
        "Purchase Order,Supplier,Material,Schedule Line Delivery Date,Scheduled Quantity,Quantity Received\n"
        "45,North,Bolt (A100),03/15/2027,100 PC,30 PC\n",
    ],
)
def test_what_is_still_to_come(text, make):
    problem = make(c=text).problem
    assert by_item(problem, problem["open_orders"]) == {"A100": [0, 0, 70, 0]}


@pytest.mark.parametrize(
    "text",
    [
        "Material,Material Description,Plant,Unrestricted-Use Stock,Blocked Stock\n"
        "A100,Bolt,1000,40 EA,2 EA\n",
        "Entry No.,Posting Date,Entry Type,Document No.,Item No.,Quantity,Remaining Quantity\n"
        "1,01/15/27,Purchase,107001,A100,100,40\n2,01/20/27,Sale,102001,A100,-60,0\n",
    ],
)
def test_stock(text, make):
    assert make(c=text).problem["initial_stock"].tolist() == [40]


def test_a_bill_line_that_is_obsolete_is_left_out(make):
    text = (
        "Parent,Component,Qty per,Effective Date,Obsolete Date\nA100,B,2,2020-01-01,2026-01-01\n"
        "A100,C,3,2020-01-01,\n"
    )
    problem = make(c=text).problem
    assert by_item(problem, problem["bill_of_materials"][:, 0]) == {"C": 3}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Item,Description,Total qty\nA100,Bolt,5\n", "do not tell which table"),
        ("Item,Alpha,Beta\nA100,5,6\n", "do not tell which table"),
        ("PO,Vendor,Item,Order Date,Qty\nP1,North,A100,2027-02-01,5\n", "Are the rows due then?"),
        ("Parent,Component,Qty per,Valid from,Bis\nA100,B,2,2020-01-01,2026-01-01\n", '"Bis" holds dates'),
        (
            "Vendor,Material,Net Price,Order Price Unit,Order Unit\nS,A100,2,KG,BOX\n",
            "This price is by the KG",
        ),
    ],
)
def test_figures_are_not_dropped_for_want_of_a_known_header(text, words, make):
    assert words in make(c=text).refusal


def test_what_is_on_order_without_dates_gets_a_warning(make):
    assert "or the plan buys these again" in make(c="Item,On Hand,On Order\nA100,10,100\n").text


@pytest.mark.parametrize(
    ("dates", "options"),
    [
        (("05.03.2027", "10.03.2027"), ()),
        (("03.05.2027", "03.13.2027"), ()),
        (("03.05.2027", "03.10.2027"), ("--dates", "month-first")),
    ],
)
def test_a_date_with_dots_is_not_turned_round_to_fit_a_period(dates, options, tmp_path):
    """5 March lies in the first week, and 3 May is the first day of the tenth."""
    orders = "PO,Item,Due date,Qty\nP1,A100,{},150\nP2,A100,{},50\n".format(*dates)
    files = write_files(tmp_path / "extracts", {"a.csv": PRICES, "b.csv": DEMAND, "c.csv": orders})
    problem = new(tmp_path / "plan.xlsx", files, *options, weeks=12).problem
    assert by_item(problem, problem["open_orders"]) == {"A100": [150, 50, *[0] * 10]}


def test_a_code_that_is_padded_with_nuls_is_the_same_item(make):
    problem = make(c="Item,On hand\nA100\0\0,7\n").problem
    assert by_item(problem, problem["initial_stock"]) == {"A100": 7}


def test_a_file_with_no_rows_gets_a_warning(make):
    assert "Warning: the file has a header and no rows" in make(c="Item,Bin,On hand\n").text


def test_a_break_with_no_price_is_counted(make):
    said = make(a="Vendor,SKU,Break qty,Price\nNorth,A100,20,\nNorth,A100,200,2\n")
    assert "Blank values, which are not given: 1." in said.text


@pytest.mark.parametrize(
    "text",
    [
        "Item No.,Description,Base Unit of Measure,Safety Stock (days)\nA100,Bolt,PC,10.5\n",
        "Item,Bin,On hand,Safety cover days\nA100,X,3,10.5\nA100,Y,1,10.5\n",
    ],
)
def test_days_of_safety_cover_become_periods(text, make):
    """A week and a half ahead of the first week's end lie the 40 units of the second."""
    said = make(c=text)
    assert "periods of 7 days" in said.text
    assert by_item(said.problem, said.problem.stated["safety_cover"].values) == {"A100": [1.5] * 4}
    assert said.problem["safety_stock"][0, 0] == 40


def test_other_columns_of_cover_are_not_taken_for_a_target(make):
    assert "counts safety cover in periods" in make(c="Item,On hand,Safety cover\nA100,3,14\n").refusal
    assert not make(c="Item,On hand,Days of cover\nA100,3,14\n").problem.has("safety_stock")
