"""The command line's options that several commands have.

The terminal keeps `book`, `--out` and `--json` for itself: they say where it reads and writes.
"""

from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable
from math import inf
from pathlib import Path

from lotwise.problem.catalogue import SETTINGS

BESIDE_THE_INPUT = "default: a new file beside the input"
PARALLEL = ("time_limit", "gap", "workers", "scheduler")  # the options of a study that solves many times


def number(hint: str, least: float, most: float, is_whole: bool = False) -> Callable[[str], float]:
    """A type for argparse. Unless the number must be whole, it may be a percentage."""

    def read(text: str) -> float:
        refusal = ArgumentTypeError(f"{text} is not {hint}")
        try:
            value = int(text) if is_whole else float(text.removesuffix("%"))
        except ValueError:
            raise refusal from None
        if text.endswith("%"):
            value /= 100
        if not least <= value <= most:
            raise refusal
        return value

    return read


FRACTION = number("a fraction from 0 to 1", 0, 1)


def add_book(parser: ArgumentParser) -> None:
    parser.add_argument("book", type=Path, metavar="BOOK.xlsx")


def add_out(parser: ArgumentParser, metavar: str, help: str = BESIDE_THE_INPUT) -> None:
    parser.add_argument("--out", type=Path, metavar=metavar, help=help)


def add_horizon_end(parser: ArgumentParser, help: str) -> None:
    """The choice "carry on" may be written carry-on or carry_on, which need no quotes."""
    parser.add_argument(
        "--horizon-end",
        type=lambda text: text.replace("-", " ").replace("_", " "),
        choices=SETTINGS["horizon_end"].choices,
        metavar="{stop,carry-on}",
        help=help,
    )


def add_solving(parser: ArgumentParser) -> None:
    """What solve, check and every study take."""
    add = parser.add_argument
    add_book(parser)
    add_out(parser, "OUT.xlsx")
    add("--json", type=Path, metavar="FILE", help="also write the outcome as JSON")
    add("--time-limit", type=number("a number of seconds", 0, inf), metavar="S", help="seconds to search")
    add(
        "--gap", type=FRACTION, metavar="G", help="stop this close to the best: 0.01 is 1%%, 0 asks for proof"
    )
    add(
        "--plan-anyway",
        action="store_true",
        default=None,
        help="plan what can be had, and list what is short",
    )
    add_horizon_end(parser, "whether business stops or carries on after the last period")


def add_draws(parser: ArgumentParser) -> None:
    draws = number("a whole number from 2 to 1000000", 2, 1e6, is_whole=True)
    seed = number("a whole number up to 1000000000", 0, 1e9, is_whole=True)
    parser.add_argument("--draws", type=draws, metavar="N", help="how many outcomes to play")
    parser.add_argument("--seed", type=seed, metavar="N")


def add_workers(parser: ArgumentParser) -> None:
    add, workers = parser.add_argument, number("a number of cores", 1, 1024, is_whole=True)
    add("--workers", type=workers, metavar="N", help="solves at a time; default: one for each core")
    add("--scheduler", metavar="ADDRESS", help="solve on a Dask cluster")


def add_extracts(parser: ArgumentParser, help: str) -> None:
    parser.add_argument(
        "--from", dest="files", type=Path, nargs="+", action="extend", metavar="FILE", help=help
    )


def add_reading(parser: ArgumentParser) -> None:
    """How to read an extract. `extracts.reading_choices` takes these."""
    add = parser.add_argument
    add("--column", action="append", metavar="THEIRS=OURS", help='such as "Art. no.=Item"')
    add("--decimal", choices=(".", ","), help="the decimal mark, where a file does not settle it")
    add("--dates", choices=("day-first", "month-first"), help="where a file does not settle it")
    add("--encoding", metavar="NAME", help="such as cp1250; default: by the file's bytes and names")
