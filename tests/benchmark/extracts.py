"""From extracts to a plan: python -m benchmark.extracts, from tests. It needs ../shared. Run it alone."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from support import books
from support.cases import SHARED, by, small
from support.extracts import REAL, horizon_flags


def timed(*words):
    """The seconds that a command takes, with Python's start."""
    started = perf_counter()
    subprocess.run(
        [sys.executable, "-m", "lotwise_excel", *map(str, words)], capture_output=True, check=False
    )
    return f"{perf_counter() - started:.0f}"


def real(folder, name):
    book, outcome = folder / f"{name}.xlsx", folder / "outcome.json"
    seconds = [
        timed("new", book, "--from", SHARED / "extracts" / name, *horizon_flags(name)),
        timed("refresh", book),
        timed("solve", book, "--json", outcome),
    ]
    plan = json.loads(outcome.read_text())
    short = len({each["item"] for each in plan["exceptions"]})
    print(
        name,
        *seconds,
        f"{plan['net_cost']:,.0f}",
        f"{plan['gap']:.2%}",
        len(plan["orders"]),
        short,
        sep=" | ",
    )


def refusing(folder):
    """A made-up case of 26 periods, 80 suppliers and 2,000 items, of which 21 start short."""
    items, suppliers = [f"Part {n}" for n in range(2000)], [f"Vendor {n}" for n in range(80)]
    prices = by(
        "Supplier Item", *((suppliers[(n + k) % 80], i, 5 + k) for n, i in enumerate(items) for k in (0, 1))
    )
    stock = by("Item", *((item, 50 if n % 97 else 12) for n, item in enumerate(items)))
    case = small(26, suppliers, items, unit_price=prices, lead_time=2, safety_stock=5, initial_stock=stock)
    book = books.write_book(folder / "short.xlsx", case)
    print(f"Short items among 2,000: check {timed('check', book)} s, solve {timed('solve', book)} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(
            "Extracts | new, s | refresh, s | solve, s | Net cost | Gap | Order lines | Items with exceptions"
        )
        for name in REAL:
            real(Path(scratch), name)
        refusing(Path(scratch))
