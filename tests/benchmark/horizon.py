"""The two ends of the horizon on real extracts: python -m benchmark.horizon, from tests. Run it alone.

It needs ../shared. Names of extracts, and "stop" or "carry on", may follow to run only those.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import lotwise
from lotwise.results.result import audited_plan
from support import books
from support.cases import SHARED
from support.extracts import REAL, command, horizon_flags

ENDS = ("stop", "carry on")


def tables_of(folder, name):
    book = folder / f"{name}.xlsx"
    command(book, "new", book, "--from", SHARED / "extracts" / name, *horizon_flags(name))
    return {table: frame.to_pandas() for table, frame in books.read(book).frames.items()}


def middle_and_end(by_period):
    """The average over the middle third of the periods, and over the last sixth."""
    count = len(by_period)
    middle, end = by_period[count // 3 : count - count // 3], by_period[-max(count // 6, 1) :]
    return f"{middle.mean():,.0f} | {end.mean():,.0f}"


def measure(tables, end):
    first = lotwise.solve(lotwise.read_problem(tables, horizon_end=end))
    problem, plan, audit = audited_plan(first)
    return (
        f"{first.seconds:.0f}",
        "none" if first.gap is None else f"{first.gap:.2%}",
        f"{first.net_cost:,.0f}",
        middle_and_end(audit.pricing.amount.sum(axis=1)),
        middle_and_end(plan.closing @ np.nan_to_num(problem.item_value)),
        f"{lotwise.explain(first).baselines['list_price'].saving:,.0f}",
    )


if __name__ == "__main__":
    names, ends = ([each for each in every if each in sys.argv] or every for every in (REAL, ENDS))
    print(
        "Extracts | End | s | Gap | Net cost | Purchases: middle | end | Stock value: middle | end | Saving"
    )
    with tempfile.TemporaryDirectory() as scratch:
        for name in names:
            tables = tables_of(Path(scratch), name)
            for end in ends:
                print(name, end, *measure(tables, end), sep=" | ", flush=True)
