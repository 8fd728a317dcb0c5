"""The commands that make files without solving."""

import sys
from argparse import Namespace
from collections.abc import Callable
from datetime import date
from pathlib import Path

from lotwise import InputError
from lotwise.exporting import FORMATS, write_model
from lotwise.inputs.sizes import MOST_PERIODS
from lotwise.problem.catalogue import LISTS
from lotwise_excel import resources
from lotwise_excel.books.saved.file import FileBook, beside
from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.roll_forward import next_workbook
from lotwise_excel.commands.share import copy_name, shared_copy
from lotwise_excel.commands.shared.job import Job, Options
from lotwise_excel.entry.creating import add_tables, checked_lists, numbered_periods, own_workbook
from lotwise_excel.reading.inputs import read_inputs
from lotwise_excel.report.purchase_orders import export_orders
from lotwise_excel.sheet.notices import BadWorkbook, Notice, WriteError
from lotwise_excel.terminal import extract_commands


def run(arguments: Namespace) -> int:
    try:
        print("\n".join(_COMMANDS[arguments.command](arguments)))
    except (BadWorkbook, InputError, WriteError) as error:
        print(error, file=sys.stderr)
        return 1 if isinstance(error, WriteError) else 2
    return 0


def _refuse(message: str) -> BadWorkbook:
    return BadWorkbook([Notice(message)])


def _require_new(path: Path, suffix: str = ".xlsx") -> None:
    if path.exists() or path.suffix.lower() != suffix.lower():
        raise _refuse(f"{path} must be a new file whose name ends in {suffix}.")


def _names(given: str | None) -> list[str]:
    """Separated by commas, or with @ the lines of a file."""
    parts = (given or "").split(",")
    if given and given.startswith("@"):
        try:
            parts = Path(given[1:]).read_text("utf-8-sig").splitlines()
        except OSError as error:
            raise _refuse(f"{given[1:]} cannot be opened: {error.strerror}.") from None
        except UnicodeError:
            raise _refuse(f"{given[1:]} cannot be read as UTF-8 text. Save it as that.") from None
    return [part.strip() for part in parts if part.strip()]


def _new(arguments: Namespace) -> list[str]:
    book = arguments.book
    lists: dict[str, list[object]] = {
        n: list(_names(vars(arguments)[n])) for n in LISTS if vars(arguments).get(n)
    }
    if arguments.files and not (arguments.template or arguments.add):
        if not arguments.periods:
            raise _refuse("Give the plan's periods too, as in --start 2027-03-01 --every week --periods 26.")
        _require_new(book)
        lists = checked_lists(lists | {"periods": _periods(arguments)})
        return [*extract_commands.new(arguments, lists, _names(arguments.terms)), f"Wrote {book}"]
    ways = [bool(arguments.template), bool(arguments.add), bool(lists or arguments.terms or arguments.files)]
    if sum(ways) != 1 or (ways[2] and not {"periods", "suppliers", "items"} <= lists.keys()):
        raise _refuse(
            "Give --from, or --template, or --periods, --suppliers and --items, or --add for an existing "
            "workbook."
        )
    if arguments.add:
        return [
            f"Added the sheet {title} to {book}"
            for title in add_tables(FileBook(book, book), _names(arguments.add))
        ]
    _require_new(book)
    if arguments.template:
        replace_file(book, resources.templates()[arguments.template].read_bytes())
    else:
        lists["periods"] = _periods(arguments)
        replace_file(book, own_workbook(lists, _names(arguments.terms)))
    return [f"Wrote {book}"]


def _periods(arguments: Namespace) -> list[object]:
    names = _names(arguments.periods)
    is_count = len(names) == 1 and names[0].isdecimal()
    if (is_count and not 1 <= int(names[0]) <= MOST_PERIODS) or (arguments.start and not is_count):
        raise _refuse(f"Give --periods a number from 1 to {MOST_PERIODS}, or else names and no --start.")
    if not is_count:
        return [int(name) if name.isdecimal() and name[0] != "0" else name for name in names]
    start = arguments.start
    try:
        first = date.fromisoformat(start + "-01" * (len(start) == 7)) if start else None
    except ValueError:
        raise _refuse(f"{start} is not a date such as 2027-01-01.") from None
    return numbered_periods(int(names[0]), first, arguments.every)


def _roll_forward(arguments: Namespace) -> list[str]:
    out = arguments.out or beside(arguments.book, "next", ".xlsx")
    _require_new(out)
    data, notes = next_workbook(FileBook(arguments.book, out), arguments.keep_end)
    replace_file(out, data)
    return [*notes, f"Wrote {out}"]


def _export_orders(arguments: Namespace) -> list[str]:
    book = arguments.book
    solved = Job.on(FileBook(book, book), Options(), will_write=False).approved_plan()
    return [
        f"Wrote {path}"
        for path in export_orders(solved, arguments.out or beside(book, "orders", ""), arguments.period)
    ]


def _share(arguments: Namespace) -> list[str]:
    book, with_inputs = arguments.book, arguments.with_inputs
    ending, suffix = copy_name(book, with_inputs)
    _require_new(out := arguments.out or beside(book, ending, suffix), suffix)
    replace_file(out, shared_copy(book, with_inputs))
    return [f"Wrote {out}"]


def _export(arguments: Namespace) -> list[str]:
    book = arguments.book
    out = arguments.out or beside(book, "model", ".mps")
    if out.suffix not in FORMATS:
        raise _refuse(f"The name {out} must end in {' or '.join(FORMATS)}.")
    inputs = read_inputs(FileBook(book, book), will_write=False, plan_anyway=arguments.plan_anyway)
    is_exact = write_model(inputs.problem, out)
    note = "Stock tracking is in it as lines under the parabola, so its cost can be too low."
    return [*([] if is_exact else [note]), f"Wrote {out}"]


_COMMANDS: dict[str, Callable[[Namespace], list[str]]] = {
    "new": _new,
    "import": extract_commands.import_file,
    "refresh": extract_commands.refresh,
    "export": _export,
    "share": _share,
    "roll-forward": _roll_forward,
    "export-orders": _export_orders,
}
