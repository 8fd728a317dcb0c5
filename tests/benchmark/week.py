"""How still a plan holds: python -m benchmark.week [NAME ...], from tests. It needs ../shared. Run it alone.

Each workbook is solved, solved again, and then rolled forward and solved twice, all through the command.
The extracts never change, so no roll brings any news.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from benchmark import families
from support import books
from support.cases import SHARED
from support.extracts import REAL, horizon_flags

ROLLS = 2
MADE_UP_SECONDS = 15


def lotwise(*words):
    """The seconds that the command takes, with Python's start."""
    started = perf_counter()
    subprocess.run([sys.executable, "-m", "lotwise_excel", *map(str, words)], capture_output=True, check=True)
    return perf_counter() - started


def made(name, path):
    if name in REAL:
        lotwise("new", path, "--from", SHARED / "extracts" / name, *horizon_flags(name))
        return path
    if name == "production":
        tables = families.production(12, 8, 36, 1)
    else:
        command = [sys.executable, SHARED / "make_speed_case.py", "12", "15", "60", "1"]
        tables = json.loads(subprocess.check_output(command))["tables"]
    settings = dict(tables.get("settings", [["Setting", "Value"]])) | {"time_limit": MADE_UP_SECONDS}
    return books.write_book(path, tables | {"settings": list(map(list, settings.items()))})


def solved(path):
    """The order lines, and the solve's time and gap in words."""
    seconds = lotwise("solve", path, "--out", path, "--json", outcome := path.with_suffix(".json"))
    plan = json.loads(outcome.read_text())
    lines = {(line["period"], line["supplier"], line["item"], line["quantity"]) for line in plan["orders"]}
    return lines, f"{seconds:.0f} s, gap {plan['gap']:.2%}"


def first_period(path):
    first = books.read(path).problem.periods.values[0]
    return first.isoformat()[:10] if hasattr(first, "isoformat") else first


def measure(name, folder):
    path = made(name, folder / f"{name}.xlsx")
    first, how = solved(path)
    print(f"{name}: {len(first):,} lines ({how})")
    before, how = solved(path)
    print(f"  solved again: {len(first & before):,} stay, {len(before - first):,} new ({how})")
    for number in range(ROLLS):
        seconds = lotwise("roll-forward", path, "--out", path := folder / f"{name} {number}.xlsx")
        (after, how), period = solved(path), first_period(path)
        old, new = ({line for line in lines if line[0] == period} for lines in (before, after))
        print(
            f"  rolled in {seconds:.0f} s: {len(old & new)} of {len(old)} stay, {len(new - old)} new ({how})"
        )
        before = after


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or (*REAL, "buying", "production"):
            measure(name, Path(scratch))
