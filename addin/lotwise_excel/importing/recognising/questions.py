"""The questions about a file: once for each column in doubt, and once for what it lacks."""

from collections.abc import Sequence

from lotwise.inputs.headers import BIN, DATE, ORDER, VALID_FROM, VALID_TO
from lotwise.problem.catalogue import ADDITIVE, ITEM, KEYS, PERIOD, SUPPLIER
from lotwise.problem.naming import listing
from lotwise.problem.text import label
from lotwise_excel.importing.recognising.by_headers import Holds
from lotwise_excel.importing.recognising.sampling import are_numbers
from lotwise_excel.importing.records.file_table import Extract
from lotwise_excel.importing.vocabulary.header_words import is_bookkeeping, is_strange, tokens
from lotwise_excel.importing.vocabulary.kinds import BILL, DEMAND, OPEN_ORDERS, PRICE_LIST, STOCK
from lotwise_excel.importing.vocabulary.meanings import INVERSE_RATE
from lotwise_excel.sheet.notices import Notice

_NOUNS = {ITEM: "items", SUPPLIER: "suppliers"}
# An unknown column of numbers whose header has these words is probably a term that changes the plan.
_HINTS = {
    "lead": "lead_time_days",
    "leadtime": "lead_time_days",
    "moq": "min_order",
    "safety": "safety_stock",
}


def ask(extract: Extract, column: int, message: str, likely: str) -> None:
    title = extract.titles[column]
    remedy = (
        f'Say what it means, as with --column "{title}={likely}", '
        f'or set it aside with --column "{title}=Notes".'
    )
    extract.doubts.setdefault(column, Notice(message, remedy, extract.header_cell(column)))


def ask_about_unused(extract: Extract, holds: Holds) -> None:
    """No column is dropped so that its rows come to mean all periods, all suppliers or all items."""
    taken = {*extract.across, *(n for own in extract.columns.values() for n in own)}
    unused = [n for n, values in enumerate(extract.distinct) if values and n not in taken]
    other_end = {VALID_FROM, VALID_TO} - extract.columns.keys()
    for column in unused:
        if DATE not in holds[column]:
            _ask_if_members(extract, column, holds[column])
        elif extract.main and not _is_timed(extract):
            _ask_about_dates(extract, column)
        elif len(other_end) == 1 and is_strange(extract.titles[column]):
            ask(extract, column, _about(extract, column, "holds dates"), min(other_end))
        if is_strange(extract.titles[column]) and are_numbers(extract.distinct[column]):
            _ask_about_numbers(extract, column)
    if not extract.doubts and _has_values(extract):
        _require_essentials(extract, unused)


def _is_timed(extract: Extract) -> bool:
    return bool({DATE, PERIOD, VALID_FROM, VALID_TO} & extract.columns.keys() or extract.across)


def _has_values(extract: Extract) -> bool:
    """A file with none is read as a wide table, which has its own messages."""
    return not extract.main or bool(extract.parameters or extract.across) or INVERSE_RATE in extract.columns


def _about(extract: Extract, column: int, finding: str) -> str:
    return f'The column "{extract.titles[column]}" {finding}, such as "{label(extract.distinct[column][0])}".'


def _ask_about_dates(extract: Extract, column: int) -> None:
    message = _about(extract, column, "holds dates")
    if extract.main in ADDITIVE and PERIOD in extract.keys:
        ask(extract, column, f"{message} Are the rows due then?", DATE)
    elif is_bookkeeping(extract.titles[column]):
        return
    elif extract.kind is not STOCK:
        ask(extract, column, message, VALID_FROM)
    elif len(extract.distinct[column]) > 1:  # Counts from several days must not add up.
        ask(extract, column, message, BIN)


def _ask_if_members(extract: Extract, column: int, held: set[str]) -> None:
    if not extract.main or extract.kind is BILL:
        return
    has_strange_words = is_strange(extract.titles[column]) and not are_numbers(extract.distinct[column])
    for key in (key for key in _NOUNS if key in extract.keys and key not in extract.columns):
        if key in held or (has_strange_words and (key == ITEM or extract.kind is PRICE_LIST)):
            message = _about(extract, column, f"may hold {_NOUNS[key]}")
            ask(extract, column, f"{message} Without it, each row is for all of them.", key)


def _ask_about_numbers(extract: Extract, column: int) -> None:
    assert extract.kind
    if extract.across:
        ask(extract, column, _about(extract, column, "is no period, but has figures among them"), "Notes")
    given = {*extract.columns, *(["lead_time_days"] if "lead_time" in extract.columns else [])}
    for word, term in _HINTS.items():
        if word in tokens(extract.titles[column]) and term in extract.kind.words and term not in given:
            ask(extract, column, _about(extract, column, f"looks like {term}"), term)


def _require_essentials(extract: Extract, unused: Sequence[int]) -> None:
    """In a file that a planner has made, a missing key means all. A raw export never means that."""
    kind, is_raw = extract.kind, extract.choices.is_raw
    assert kind
    needed = [key for key in kind.required if key in KEYS] if is_raw or not kind.main or kind is BILL else []
    if kind is PRICE_LIST and is_raw:
        needed.append(SUPPLIER)
    if kind is OPEN_ORDERS and not _is_timed(extract) and (is_raw or ORDER in extract.columns):
        needed.append(DATE)
    if missing := next((key for key in needed if key not in extract.columns), None):
        message = f"This file looks like {kind.name}, but no column is known to be the {missing}."
        if others := [f'"{extract.titles[n]}"' for n in unused]:
            message += f" Not used are {listing(others, 12)}."
        remedy = f'Name it, as with --column "ITS HEADER={missing}", or add such a column.'
        extract.doubts[None] = Notice(message, remedy, extract.header_cell(0))
    elif kind is DEMAND and not _is_timed(extract):
        extract.notes.append(
            "Warning: the file has no dates or periods, so its demand is that of every period."
        )
