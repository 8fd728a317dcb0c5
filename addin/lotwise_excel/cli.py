"""The `lotwise` command."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from importlib.metadata import version
from math import inf
from pathlib import Path

from lotwise_excel import resources


def _number(most: float, hint: str) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            number = float(text)
        except ValueError:
            number = -1.0
        if not 0 <= number <= most:
            raise argparse.ArgumentTypeError(f"{text} is not {hint}")
        return number

    return read


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lotwise", description="Purchasing and production plans from a workbook."
    )
    parser.add_argument("--version", action="version", version=f"lotwise {version('lotwise')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    solve = commands.add_parser("solve", help="solve a saved workbook, without Excel")
    solve.add_argument("book", type=Path, metavar="BOOK.xlsx")
    solve.add_argument("--out", type=Path, metavar="OUT.xlsx", help="default: a new file beside the input")
    solve.add_argument("--json", type=Path, metavar="FILE", help="also write the outcome as JSON")
    solve.add_argument(
        "--time-limit", type=_number(inf, "a number of seconds"), metavar="S", help="seconds to search"
    )
    solve.add_argument(
        "--gap",
        type=_number(1, "a fraction from 0 to 1"),
        metavar="G",
        help="stop this close to the best possible: 0.01 is 1%%, and 0 asks for proof",
    )
    solve.set_defaults(run=_solve)

    new = commands.add_parser("new", help="start a workbook from a template")
    new.add_argument("book", type=Path, metavar="BOOK.xlsx")
    new.add_argument("--template", required=True, choices=list(resources.templates()))
    new.set_defaults(run=_new)

    addin = commands.add_parser("addin", help="the Excel add-in").add_subparsers(
        required=True, metavar="ACTION"
    )
    build = addin.add_parser("build", help="build the add-in with the Lotwise ribbon tab")
    build.add_argument("--out", type=Path, default=Path("Lotwise.xlam"), metavar="Lotwise.xlam")
    build.add_argument(
        "--python", type=Path, metavar="PROGRAM", help="the Python that Solve starts; default: this one"
    )
    build.set_defaults(run=_build_addin)
    return parser


# The commands import what they need, so that --help does not wait for pandas and Pyomo.
def _solve(arguments: argparse.Namespace) -> int:
    from lotwise_excel.solve_file import solve_file

    return solve_file(arguments.book, arguments.out, arguments.json, arguments.time_limit, arguments.gap)


def _new(arguments: argparse.Namespace) -> int:
    if arguments.book.exists() or arguments.book.suffix.lower() != ".xlsx":
        print(f"{arguments.book} must be a new file whose name ends in .xlsx.", file=sys.stderr)
        return 2
    arguments.book.write_bytes(resources.templates()[arguments.template].read_bytes())
    print(f"Wrote {arguments.book}")
    return 0


def _build_addin(arguments: argparse.Namespace) -> int:
    from lotwise_excel.addin_build import build_addin

    if arguments.out.suffix.lower() != ".xlam":
        print(f"The name {arguments.out} must end in .xlam.", file=sys.stderr)
        return 2
    for path in build_addin(arguments.out, arguments.python):
        print(f"Wrote {path}")
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of an item's name
    arguments = _parser().parse_args(argv)
    try:
        return arguments.run(arguments)
    except OSError as error:
        print(f"{error.filename or 'A file'} could not be written: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
    return 1
