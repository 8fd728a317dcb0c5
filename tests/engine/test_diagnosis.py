"""Infeasible workbooks: the right cause, its cell, and a change that really gives a plan."""

from datetime import date

import pytest

import lotwise
from lotwise.diagnosis import diagnose
from lotwise.diagnosis.relaxing import Relaxer
from lotwise.diagnosis.suspects import limits_in_play, with_values
from lotwise.diagnosis.trial import Trials
from lotwise.search.clock import Clock
from support import books
from support.cases import best, by, frames, problem, small
from support.exhaustive import Case

FACTORY = {
    "items": "AP",
    "demand": by("Item", ("P", 10)),
    "unit_price": by("Item", ("A", 2)),
    "bill_of_materials": by("Material Item", ("A", "P", 2)),
}
# The case; then words of the first cause, and the table and row that it points at.
KINDS = {
    "capacity": (
        small(periods=3, supplier_capacity=by("Period", (1, 10), (2, 7), (3, 50))),
        "A in period 2: 10 needed, 7 can arrive. Raise supplier_capacity for period 1 by 3, to 13.",
        ("supplier_capacity", 0),
    ),
    "one capacity for all periods": (
        small(periods=3, demand=by("Period", (3, 60)), supplier_capacity=10),
        "Raise supplier_capacity by 10, to 20.",
        ("supplier_capacity", 0),
    ),
    "total capacity": (
        small(items="AB", supplier_total_capacity=15),
        "Raise supplier_total_capacity by 5, to 20.",
        ("supplier_total_capacity", 0),
    ),
    "lead time": (
        small(periods=4, initial_stock=10, lead_time=3, supplier_capacity=99),
        "A in period 2: 10 needed, 0 can be had. A in period 3: 10 needed, 0 can be had. "
        "Shorten lead_time by 2, to 1.",
        ("lead_time", 0),
    ),
    "budget": (
        small(budget=17, order_cost=4, supplier_capacity=99),
        "Raise budget by 7, to 24.",
        ("budget", 0),
    ),
    "purchase budget": (
        small(purchase_budget=25, payments_due=10),
        "Raise purchase_budget by 5, to 30.",
        ("purchase_budget", 0),
    ),
    "ban": (
        small(periods=2, fixed_order=by("Period", (2, 5), (1, 0))),
        "Clear fixed_order for period 1, which bans the order.",
        ("fixed_order", 1),
    ),
    "lock": (
        small(fixed_order=30, storage_capacity=5),
        "Clear fixed_order, which locks an order of 30.",
        ("fixed_order", 0),
    ),
    "storage": (
        small(initial_stock=30, storage_capacity=5),
        "Raise storage_capacity by 15",
        ("storage_capacity", 0),
    ),
    "warehouse": (
        small(items="AB", safety_stock=4, warehouse_capacity=5, spot_price=9),
        "Lower safety_stock by 2, to 2.",
        ("safety_stock", 0),
    ),
    "safety stock": (
        small(periods=2, initial_stock=12, safety_stock=by("Period", (1, 5)), lead_time=1),
        "A in period 1: 15 needed with a safety stock of 5, 12 can be had.",
        ("lead_time", 0),
    ),
    "machine": (
        small(**FACTORY, machines=[["Machine"], ["M"]], machine_time=1.5, machine_capacity=9),
        "P in period 1: 10 needed, 6 can be had. Raise machine_capacity by 6, to 15.",
        ("machine_capacity", 0),
    ),
    "material": (
        small(**FACTORY, supplier_capacity=12),
        "Raise supplier_capacity by 8",
        ("supplier_capacity", 0),
    ),
    "emissions": (
        small(settings={"emission_cap": 12}, unit_emissions=2),
        "Raise the setting emission_cap by 8, to 20.",
        ("settings", 0),
    ),
    "share": (small(suppliers="ST", max_share=0.3), "Raise max_share by 20%, to 50%.", ("max_share", 0)),
    "too few suppliers": (
        small(settings={"min_suppliers_used": 2}),
        "Lower the setting min_",
        ("settings", 0),
    ),
    "shelf life": (
        small(periods=3, unit_price=by("Period", (1, 2)), shelf_life=2),
        "Raise shelf_life by 1, to 3.",
        ("shelf_life", 0),
    ),
    "no offer in time": (
        small(periods=2, unit_price=by("Period", (2, 2))),
        "Add a unit_price for A: nobody offers it by then.",
        ("demand", 0),
    ),
}


def causes(tables):
    result = lotwise.solve(frames(tables), time_limit=600)
    assert result.status == "infeasible"
    return result.causes


@pytest.mark.parametrize("kind", KINDS)
def test_the_first_cause_is_the_real_one(kind):
    tables, words, (table, row) = KINDS[kind]
    first = causes(tables)[0]
    assert words in str(first)
    assert (first.place.table, first.place.row) == (table, row)


def test_each_other_way_out_is_listed():
    ways = [cause.remedy for cause in causes(small(suppliers="ST", supplier_capacity=6, max_suppliers=1))]
    assert ways == [
        "Raise supplier_capacity by 4, to 10.",
        "Raise max_suppliers by 1, to 2.",
        "Give A a spot_price, or a lost_sale_penalty to allow the shortage.",
    ]


def test_a_spot_price_is_no_way_round_a_budget():
    assert "spot_price" not in " ".join(map(str, causes(small(budget=17))))


def test_two_causes_at_once_are_both_named():
    first, second, _ = causes(
        small(periods=2, items="AB", lead_time=by("Item", ("A", 1)), supplier_capacity=8)
    )
    assert first.remedy == "Shorten lead_time for A by 1, to 0."
    assert (second.message, second.remedy) == ("", "And raise supplier_capacity by 2, to 10.")


def test_without_time_it_still_names_the_limits_in_play():
    (cause,) = diagnose(problem(small(supplier_capacity=3)), Clock(0, None, None))
    assert "supplier_capacity" in cause.message


def test_a_proposed_change_gives_a_plan():
    infeasible = [tables for seed in range(60) if not best(tables := Case(seed).tables()).has_plan]
    assert len(infeasible) > 5
    for checked in map(problem, infeasible):
        limits = [limit for rows in limits_in_play(checked).values() for limit in rows]
        way = Relaxer(Trials(checked, Clock(600, None, None))).smallest(limits)
        assert lotwise.solve(with_values(checked, way)).has_plan


def test_the_cause_goes_on_a_sheet_and_the_command_line(tmp_path, capsys):
    months = [date(2027, month, 1) for month in (2, 3)]
    tables = {"supplier_capacity": by("Period", (months[0], 0), (months[1], 300))}
    tables = small(items=["Resin"], demand=by("Period", (months[1], 420)), **tables)
    tables |= {"periods": [["Period"], *([month] for month in months)], "storage_capacity": by("", [0])}
    run = books.solve(books.write_book(tmp_path / "book.xlsx", tables, how="sheets"))
    sentence = "Resin in Mar 2027: 420 needed, 300 can arrive."
    remedy = "Raise supplier_capacity for Mar 2027 by 120, to 420."
    assert (run.code, run.cells[0]) == (3, "supplier_capacity!B3")
    assert f"supplier_capacity!B3: {sentence} {remedy}" in capsys.readouterr().err
    on_the_sheet = f"B3 {sentence} Raise supplier capacity for Mar 2027 by 120, to 420."
    assert on_the_sheet in books.all_text(books.sheet_values(run.out)["Problems"])
