"""The `lotwise` command."""

import argparse
import io
import sys
from collections.abc import Callable, Sequence
from dataclasses import fields
from importlib.metadata import version
from math import inf
from pathlib import Path

from lotwise_excel import resources

_BOOK_COMMANDS = {
    "solve": "solve a saved workbook, without Excel",
    "check": "list the workbook's problems and warnings, without solving",
    "stress": "play the plan against thousands of draws of the uncertain inputs",
    "replay": "play the plan against the listed scenarios",
    "hedge": "find orders with the least expected cost across outcomes",
    "sweep": "solve over a range of a setting, or of a percentage change in a parameter",
    "compare": "solve the what-if cases, and set them beside the base",
    "explain": "say why this plan, with what each supplier is worth",
}
_SWEEP_FIELDS = ("input", "from", "to", "steps", "values")


def _number(most: float, hint: str, least: float = 0, whole: bool = False) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            number = int(text) if whole else float(text.removesuffix("%")) / (100 if "%" in text else 1)
        except ValueError:
            number = -1.0
        if not least <= number <= most:
            raise argparse.ArgumentTypeError(f"{text} is not {hint}")
        return number

    return read


_FRACTION = _number(1, "a fraction from 0 to 1")


def _add_book_options(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument
    add("book", type=Path, metavar="BOOK.xlsx")
    add("--out", type=Path, metavar="OUT.xlsx", help="default: a new file beside the input")
    add("--json", type=Path, metavar="FILE", help="also write the outcome as JSON")
    add("--time-limit", type=_number(inf, "a number of seconds"), metavar="S", help="seconds to search")
    add(
        "--gap",
        type=_FRACTION,
        metavar="G",
        help="stop this close to the best: 0.01 is 1%%, 0 asks for proof",
    )
    add(
        "--plan-anyway",
        action="store_true",
        default=False if name in ("solve", "check") else None,
        help="plan what can be had, and list what is short",
    )
    if name == "solve":
        add("--search", choices=("default", "plain"), help="plain: HiGHS on the model alone")
    if name in ("stress", "hedge"):
        draws = _number(1e6, "a whole number from 2 to 1000000", 2, whole=True)
        add("--draws", type=draws, metavar="N", help="how many outcomes to play")
        add("--seed", type=_number(1e9, "a whole number up to 1000000000", whole=True), metavar="N")
    if name == "hedge":
        add("--risk-weight", type=_FRACTION, metavar="W", help="weight on the worst 5%% of outcomes (CVaR)")
        add("--fill-rate-target", type=_FRACTION, metavar="F", help="least fill rate of each item")
        add("--listed", action="store_true", default=None, help="hedge over the listed scenarios")
    if name == "sweep":
        add("--input", metavar="NAME", help="a setting or parameter; default: alpha, or else demand")
        add("--from", metavar="A", help="the first value, or for a parameter the first change, such as -20%%")
        add("--to", metavar="B", help="the last one")
        add("--steps", metavar="N", help="how many values, ends included; default: 11")
        add("--values", type=lambda text: text.split(","), metavar="A,B,C", help="in place of a range")
    if name in ("sweep", "compare", "explain"):
        workers = _number(1024, "a number of cores", 1, whole=True)
        add("--workers", type=workers, metavar="N", help="solves at a time; default: one for each core")
        add("--scheduler", metavar="ADDRESS", help="solve on a Dask cluster")
    command.set_defaults(run=_solve, command=name)


def _add_file_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    def command(name: str, help: str) -> Callable[..., object]:
        parser = commands.add_parser(name, help=help)
        parser.add_argument("book", type=Path, metavar="BOOK.xlsx")
        parser.set_defaults(run=_on_files, command=name)
        return parser.add_argument

    def reading_options(add: Callable[..., object]) -> None:
        add("--column", action="append", default=[], metavar="THEIRS=OURS", help='such as "Art. no.=Item"')
        add("--decimal", choices=(".", ","), help="the decimal mark, where a file does not settle it")
        add("--dates", choices=("day-first", "month-first"), help="where a file does not settle it")
        add("--encoding", metavar="NAME", help="such as cp1250; default: by the file's bytes and names")

    extracts = {"dest": "files", "type": Path, "nargs": "+", "action": "extend", "metavar": "FILE"}
    add = command(
        "new", "start a workbook from extracts, a template or your own lists, or add a table to one"
    )
    add("--from", **extracts, help="CSV or .xlsx extracts, or folders of them")
    add("--table", action="append", default=[], metavar="FILE=KIND", help='such as "a.csv=open orders"')
    reading_options(add)
    add("--template", choices=list(resources.templates()))
    add("--periods", metavar="N|A,B,C", help="how many, or their names")
    add("--start", metavar="DATE", help="with a number of periods: the first one, such as 2027-01-01")
    add("--every", choices=("month", "week", "day"), default="month", help="with --start; default: month")
    for name in ("suppliers", "items", "buyers", "machines", "contracts"):
        add(f"--{name}", metavar="A,B,C", help="names, or @FILE with one on each line")
    add("--terms", metavar="A,B,C", help="parameters to have tables for, besides demand and unit_price")
    add("--add", metavar="A,B,C", help="add these parameters' tables to the existing BOOK.xlsx")

    add = command("roll-forward", "start the next period's workbook from a solved one")
    add("--out", type=Path, metavar="NEXT.xlsx", help="default: a new file beside the input")
    add("--keep-end", action="store_true", help="add no period at the end")

    add = command("export-orders", "write a solved workbook's purchase orders, by supplier")
    add("--out", type=Path, metavar="FOLDER", help="a new or empty folder; default: beside the input")
    add("--period", metavar="P", help="only this period, or a range such as 1-2")

    add = command("import", "bring a price list, demand, stock or other extract into its tables")
    add("csv", type=Path, metavar="FILE", help="a CSV or .xlsx file")
    add("--table", metavar="NAME", help="offers, or a parameter; default: by the file's columns")
    add("--out", type=Path, metavar="OUT.xlsx", help="default: a new file beside the workbook")
    reading_options(add)
    add("--merge", action="store_true", help="change what the file gives, and keep the other rows")
    add("--add-members", action="store_true", help="add new items and suppliers to their lists")
    add("--raw", action="store_true", help="read it as new --from does: straight from an ERP system")
    add("--sum", action="store_true", help="add up rows for the same members")
    add("--skip-unknown", action="store_true", help="leave out rows whose members are not listed")

    add = command("refresh", "read the files on the sheet Data sources again")
    add("--from", **extracts, help="newer files, in place of those with the same names or columns")
    add("--out", type=Path, metavar="OUT.xlsx", help="default: the workbook itself")
    add("--yes", action="store_true", help="open the paths in a workbook that you did not make here")

    add = command("export", "write the workbook's model for another solver")
    add("--out", type=Path, metavar="MODEL.mps|.lp", help="default: a new MPS file beside the input")
    add("--plan-anyway", action="store_true", help="as for solve")

    add = command("share", "save a copy for someone without Lotwise: results only, unless --with-inputs")
    add("--out", type=Path, metavar="COPY.xlsx", help="default: a new file beside the input")
    add("--with-inputs", action="store_true", help="the whole workbook")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lotwise", description="Purchasing and production plans from a workbook."
    )
    parser.add_argument("--version", action="version", version=f"lotwise {version('lotwise')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, help in _BOOK_COMMANDS.items():
        _add_book_options(commands.add_parser(name, help=help), name)

    _add_file_commands(commands)

    examples = commands.add_parser("example-extracts", help="write a made-up set of extracts to try")
    examples.add_argument("folder", type=Path, metavar="FOLDER")
    examples.set_defaults(run=_example_extracts)

    addin = commands.add_parser("addin", help="the Excel add-in").add_subparsers(
        required=True, metavar="ACTION"
    )
    build = addin.add_parser("build", help="build the add-in with the Lotwise ribbon tab")
    build.add_argument("--out", type=Path, default=Path("Lotwise.xlam"), metavar="Lotwise.xlam")
    build.add_argument(
        "--python", type=Path, metavar="PROGRAM", help="the Python that Solve starts; default: this one"
    )
    build.set_defaults(run=_build_addin)
    addin.add_parser("install", help="make Excel load the add-in, for this Python").set_defaults(run=_install)
    addin.add_parser("remove", help="take the add-in out of Excel").set_defaults(run=_remove)

    doctor = commands.add_parser("doctor", help="check the install, and say how to mend it")
    doctor.add_argument("--no-excel", action="store_true", help="do not try a template in Excel")
    doctor.add_argument("--report", type=Path, metavar="FILE", help="default: in Documents, under Lotwise")
    doctor.set_defaults(run=_doctor)
    return parser


# The commands import what they need, so that --help does not wait for pandas and Pyomo.
def _solve(arguments: argparse.Namespace) -> int:
    from lotwise_excel.commands.shared.job import Options
    from lotwise_excel.terminal.solve_file import solve_file

    given = {name: value for name, value in vars(arguments).items() if value is not None}
    sweep = {name: given[name] for name in _SWEEP_FIELDS if name in given}
    options = Options(sweep=sweep, **{f.name: given[f.name] for f in fields(Options) if f.name in given})
    return solve_file(arguments.command, arguments.book, arguments.out, arguments.json, options)


def _on_files(arguments: argparse.Namespace) -> int:
    from lotwise_excel.terminal import file_commands

    return file_commands.run(arguments)


def _example_extracts(arguments: argparse.Namespace) -> int:
    resources.copy_example_extracts(folder := arguments.folder)
    print(f'Try: lotwise new plan.xlsx --from "{folder}" --start 2027-03-01 --every week --periods 12')
    return 0


def _build_addin(arguments: argparse.Namespace) -> int:
    from lotwise_excel.setup.addin_build import build_addin

    if arguments.out.suffix.lower() != ".xlam":
        print(f"The name {arguments.out} must end in .xlam.", file=sys.stderr)
        return 2
    for path in build_addin(arguments.out, arguments.python):
        print(f"Wrote {path}")
    return 0


def _install(arguments: argparse.Namespace) -> int:
    from lotwise_excel.setup.installing import install

    return install()


def _remove(arguments: argparse.Namespace) -> int:
    from lotwise_excel.setup.installing import remove

    return remove()


def _doctor(arguments: argparse.Namespace) -> int:
    from lotwise_excel.setup.doctor import doctor

    return doctor(with_excel=not arguments.no_excel, report=arguments.report)


def _with_negatives_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the -20% of `--from -20%` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--from", "--to", "--values") and word[:1] == "-" and word[:2] != "--":
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of an item's name
    arguments = _parser().parse_args(_with_negatives_joined(sys.argv[1:] if argv is None else argv))
    try:
        return arguments.run(arguments)
    except OSError as error:
        print(f"{error.filename or 'A file'} could not be written: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
    return 1
