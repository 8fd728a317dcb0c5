"""Workbooks that each have one habit of planners, and all the same demand. Both paths must read them."""

from datetime import datetime

from support.books import edit_part, write_book
from support.cases import ROOT, by, load, small
from support.layouts import any_layout
from support.mess import messed_up

DEMAND = [[1, 4], [4, 4]]  # by period and item
LONG = by("Item Period", ("A", 1, 1), ("A", 2, 4), ("B", 1, 4), ("B", 2, 4))
DAYS = [datetime(2027, 1, 1), datetime(2027, 2, 1)]


def book(demand=LONG, then=None, tables=None, **options):
    def extra(workbook):
        if then:
            then(workbook, workbook.get_worksheet_by_name("Input 4"))

    case = small(2, items="AB", demand=demand) | (tables or {})
    return lambda path: write_book(path, case, extra=extra, **options)


def seeded(path, seed):
    """One of the cases, typed or laid out untidily. Returns the workbook, and its tidy tables."""
    cases = sorted((ROOT / "tests/cases").glob("*/*.json"))
    tables = load(cases[seed % len(cases)])["tables"]
    messy = messed_up(tables, seed) if seed % 4 else any_layout(tables, seed)
    write_book(path, messy, ("names", "sheets")[seed % 2])
    edit_part(path, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")  # Excel saves it so.
    return path, tables


def merged(*ranges):
    def merge(_, sheet):
        for cells, value in ranges:
            sheet.merge_range(cells, value)

    return merge


def hide_and_filter(_, sheet):
    sheet.autofilter("B3:D7")
    sheet.filter_column_list("B", ["A"])
    for row in (5, 6):
        sheet.set_row(row, options={"hidden": True})
    sheet.set_column("C:C", options={"hidden": True})


def named(name, cells):
    def define(workbook, _):
        sheet = workbook.add_worksheet("Jan's plan (v2)")
        for row, values in enumerate([["Our demand"], [], *LONG]):
            sheet.write_row(row, 0, values)
        workbook.define_name(name, f"='Jan''s plan (v2)'!{cells}")

    return define


def dated(**options):
    demand = [["Item", DAYS[0], "Feb-27"], ["A", 1, 4], ["B", 4, 4]]
    return book(demand, tables={"periods": [["Period"], *([day] for day in DAYS)]}, **options)


BOOKS = {
    "merged keys": book(then=merged(("B4:B5", "A"), ("B6:B7", "B"))),
    "merged values down": book(then=merged(("D5:D7", 4))),
    "merged values across": book([["Item", 1, 2], ["A", 1, 4], ["B", 4, 4]], merged(("C5:D5", 4))),
    "a merged title": book([["2027 demand", None, None], *LONG], merged(("B3:D3", "2027 demand"))),
    "hidden and filtered rows": book(then=hide_and_filter),
    "a renamed sheet": book(None, named("Demand", "$A$3:$C$7")),
    "a sheet-scoped name": book(None, named("'Input 0'!demand", "$A$3:$C$7")),
    "whole columns": book(None, named("demand", "$A:$C")),
    "dates from 1900": dated(),
    "dates from 1904": dated(date_1904=True),
    "text, formulas and a total": book(
        [
            [" ITEM", "period\u00a0", "Value", "Notes"],
            ["a", "1", "1,00"],
            [None],
            ["A", 2, ("=2*2", 4), "sure"],
            ["B ", "1-2", " 4 "],
            ["Total", None, 13],
        ]
    ),
}
