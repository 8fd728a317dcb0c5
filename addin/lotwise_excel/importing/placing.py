"""Puts an extract into the workbook. What it replaces is cleared, or it would look as if it counts."""

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from lotwise import InputError, read_problem
from lotwise.inputs.text import fold, header, identifier, is_blank
from lotwise.parameters import KEYS, PARAMETERS, PERIOD, TWINS, VALUE
from lotwise_excel import ownership
from lotwise_excel.books.clearing import clear_cells, rename_table
from lotwise_excel.books.file import FileBook
from lotwise_excel.books.graft import recalculate_on_opening
from lotwise_excel.cells import LAST_COLUMN, LAST_ROW, Area
from lotwise_excel.entry.sheets import lay_out
from lotwise_excel.entry.tables import EntryTable
from lotwise_excel.importing.columns import read_extract
from lotwise_excel.importing.extract import Choices, Extract
from lotwise_excel.notices import BadWorkbook
from lotwise_excel.reading.frames import Frame, Position
from lotwise_excel.reading.inputs import locate, read_frames, read_lists, set_aside, to_notice


def import_csv(book: FileBook, path: Path, choices: Choices) -> list[str]:
    """Returns what was done, in words. Raises BadWorkbook, and then writes nothing."""
    members, _ = read_lists(book)
    set_aside(located := locate(book))
    frames, extract = read_frames(located), read_extract(path, members, choices)
    name = extract.table
    if "offers" in frames and name != "offers" and _is_price_list_column(extract, frames["offers"]):
        name, extract.frame.columns[-1] = "offers", name
    replaced = extract.parameters if name == extract.table else [extract.table]
    if name == "offers" and name in frames:
        _carry_other_columns(extract, frames[name])

    cleared: dict[str, list[Position]] = defaultdict(list)
    for other, frame in frames.items():
        if positions := _clear(frame, other, name, replaced):
            cleared[frame.area.sheet] += positions
            extract.notes += [f"Cleared the old values in {frame.area}."] * (other != name)
    _validate({**frames, name: extract.frame}, name, extract)

    own_sheet = _own_sheet(book, name, frames)
    taken = {title.casefold() for title in book.sheet_names() if title != own_sheet}
    table = EntryTable(name, extract.frame.columns, extract.frame.rows, extract.keys)
    (sheet,), names = lay_out([table], members[PERIOD], taken, own_sheet)
    for title, positions in cleared.items():
        if title != own_sheet:
            clear_cells(book.draft, title, positions)
    if name in frames and not own_sheet:
        extract.notes.append(f"Cleared the old table in {frames[name].area}. It is no longer read.")
        rename_table(book.draft, name)
    recalculate_on_opening(book.draft)  # the Summary must notice the change
    book.write([sheet], {name: sheet.title}, names | {ownership.FORMAT_NAME: str(ownership.FORMAT_VERSION)})
    return [
        f"Imported {len(extract.frame.rows):,} rows as {name}, on the sheet {sheet.title}.",
        *extract.notes,
    ]


def _role(column: str) -> str:
    return "supplier_currency" if header(column) == "Currency" else header(column) or identifier(column)


def _is_price_list_column(extract: Extract, offers: Frame) -> bool:
    roles = list(map(_role, offers.columns))
    return (
        extract.table == "unit_price"
        and {"Supplier", "Item"} <= set(extract.frame.columns)
        and extract.table in roles
    )


def _carry_other_columns(extract: Extract, old: Frame) -> None:
    """Terms that the file lacks stay with their offers. Breaks go with the old prices."""
    roles, frame = list(map(_role, old.columns)), extract.frame
    gone = {"price_break"} if "unit_price" in frame.columns else set()
    carried = [role for role in roles if role in PARAMETERS and role not in {*frame.columns, *gone}]
    pair_at = [roles.index(key) for key in ("Supplier", "Item")]
    known: dict[tuple[str, ...], dict[str, object]] = defaultdict(dict)
    above: list[object] = [None, None]
    for row in old.rows:
        above = [before if is_blank(row[n]) else row[n] for before, n in zip(above, pair_at, strict=True)]
        for role in (role for role in carried if not is_blank(row[roles.index(role)])):
            known[tuple(map(fold, above))].setdefault(role, row[roles.index(role)])
    own_at = [frame.columns.index(key) for key in ("Supplier", "Item")]
    for number, row in enumerate(frame.rows):
        row += [known[tuple(fold(row[n]) for n in own_at)].get(role) for role in carried]
        frame.origins[number] = [*frame.origins[number], *[frame.origins[number][0]] * len(carried)]
    frame.columns += carried
    frame.headers += [frame.headers[0]] * len(carried)
    extract.notes += [f"Kept {', '.join(carried)} from the old offers."] * bool(carried)
    if gone & set(roles) - set(frame.columns):
        extract.notes.append("The old price levels are gone with the old prices.")


def _clear(frame: Frame, name: str, target: str, replaced: list[str]) -> list[Position]:
    """Blank the replaced values in the frame, and return their cells."""
    is_replaced = name in (target, *replaced) or (name in TWINS and name.rpartition("_")[0] in replaced)
    columns = [
        n
        for n, role in enumerate(map(_role, frame.columns))
        if role in replaced or (is_replaced and role not in KEYS and (role == VALUE or role in PARAMETERS))
    ]
    positions = []
    for row, origin in zip(frame.rows, frame.origins, strict=True):
        for n in (n for n in columns if not is_blank(row[n])):
            row[n] = None
            positions.append(origin[n])
    return positions


def _validate(frames: Mapping[str, Frame], name: str, extract: Extract) -> None:
    """Only the imported table's faults stop the import. The rest of the workbook may be unfinished."""
    try:
        warnings = read_problem({table: frame.to_pandas() for table, frame in frames.items()}).warnings
    except InputError as error:
        own = [
            f for f in error.faults if f.place and f.place.table == name and "nobody sells" not in f.message
        ]
        if own:
            raise BadWorkbook(to_notice(fault, frames) for fault in own) from None
        extract.notes.append("The workbook cannot be solved yet: lotwise check says why.")
        return
    extract.notes += [
        f"Warning: {to_notice(f, frames)}" for f in warnings if f.place and f.place.table == name
    ]


def _own_sheet(book: FileBook, name: str, frames: Mapping[str, Frame]) -> str | None:
    """The sheet that Lotwise laid out for this table alone, which can be rewritten."""
    for defined in book.names():
        area = Area.parse(defined.refers_to) if defined.name == name and not defined.sheet_scoped else None
        if area and (area.left, area.bottom, area.right) == (0, LAST_ROW, LAST_COLUMN) and name in frames:
            is_alone = sum(frame.area.sheet == area.sheet for frame in frames.values()) == 1
            has_notes = any(
                _role(column) not in (*KEYS, VALUE, *PARAMETERS) for column in frames[name].columns
            )
            if (
                is_alone
                and not has_notes
                and not book.has_formulas(area.sheet)
                and not book.obstacle(area.sheet, ())
            ):
                return area.sheet
    return None
