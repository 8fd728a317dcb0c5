"""The `lotwise` command.

It imports only the command that was asked for. So `lotwise --help` does not wait for pandas and Pyomo, and
`lotwise doctor` runs where they are broken.
"""

import argparse
import ast
import io
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from lotwise_excel.terminal import setup_commands
from lotwise_excel.terminal.table import COMMANDS

_MAY_BE_NEGATIVE = ("--from", "--to", "--values")


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console may lack the letters of an item's name
    words = _with_negatives_joined(sys.argv[1:] if argv is None else argv)
    chosen = next((word for word in words if not word.startswith("-")), None)
    options = vars(_parser(chosen).parse_args(words))
    run = options.pop("run")
    try:
        return run(**options)
    except OSError as error:
        print(f"{error.filename or 'A file'} could not be written: {error.strerror}.", file=sys.stderr)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
    return 1


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    """It lists every command, and knows the options of the chosen one."""
    parser = argparse.ArgumentParser(
        prog="lotwise", description="Purchasing and production plans from a workbook."
    )
    parser.add_argument("--version", action="version", version=f"lotwise {version('lotwise')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, file in COMMANDS.items():
        module = f"lotwise_excel.commands.{file}"
        own_parser = commands.add_parser(name, help=_summary(module))
        if name == chosen:
            command = import_module(module)
            command.add_options(own_parser)
            own_parser.set_defaults(run=partial(_run, command.run))
    setup_commands.add_to(commands.add_parser)
    return parser


def _summary(module: str) -> str:
    """The first line of the module's docstring, in argparse's style. The module is read, and not run."""
    spec = find_spec(module)
    assert spec and spec.origin, f"There is no module {module}."
    docstring = ast.get_docstring(ast.parse(Path(spec.origin).read_bytes()))
    assert docstring, f"{module} has no docstring."
    sentence = docstring.splitlines()[0].removesuffix(".").replace("%", "%%")
    return sentence[0].lower() + sentence[1:]


def _run(command: Callable[..., object], **options: object) -> int:
    from lotwise_excel.terminal.reporting import run_command

    return run_command(command, options)


def _with_negatives_joined(words: Sequence[str]) -> list[str]:
    """argparse would take the -20% of `--from -20%` for a flag."""
    joined: list[str] = []
    for word in words:
        is_negative = word.startswith("-") and not word.startswith("--")
        if is_negative and joined and joined[-1] in _MAY_BE_NEGATIVE:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
