"""Joins downloads of SAP's own tables, which hold an item, its supplier and its price in different files."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from lotwise.problem.text import fold, is_blank
from lotwise_excel.importing.records.file_table import Extract, Row


class Join(NamedTuple):
    """Each side is known by fields that it has, and with a minus by one that it lacks."""

    left: str
    right: str
    on: str


_JOINS = (
    Join("INFNR -MATNR", "INFNR MATNR LIFNR", "INFNR"),  # EINE and EINA
    Join("KNUMH KPEIN -MATNR", "KNUMH KLFN1", "KNUMH KOPOS"),  # KONP and KONM
    Join("KNUMH KBETR -MATNR -KLFN1", "KNUMH MATNR", "KNUMH"),  # KONP and A017 or A018, without scales
    Join("KNUMH KPEIN -MATNR", "KNUMH MATNR", "KNUMH"),  # the same with scales
    Join("KNUMH KBETR MATNR", "INFNR EKORG MATNR LIFNR", "MATNR LIFNR EKORG"),  # conditions and info records
    Join("EBELN EBELP MATNR -LIFNR", "EBELN LIFNR -EBELP", "EBELN"),  # EKPO and EKKO
    Join("EBELN ETENR -MATNR", "EBELN EBELP MATNR", "EBELN EBELP"),  # EKET and EKPO
    Join("BDZEI PDATU -MATNR", "BDZEI MATNR", "BDZEI"),  # PBED and PBIM
    Join("STLNR IDNRK -BMENG", "STLNR BMENG -IDNRK", "STLNR"),  # STPO and STKO
    Join("STLNR IDNRK -MATNR", "STLNR MATNR -IDNRK", "STLNR"),  # STPO and MAST
)
_FROM_BOTH = ("LOEKZ", "LOEVR")  # Either table can mark the row as deleted.


def join_tables(extracts: Sequence[Extract]) -> None:
    """The left table gains the right one's columns, and the right one is then no longer read on its own."""
    for join in _JOINS:
        left, right = ([each for each in extracts if _has(each, side)] for side in join[:2])
        if len(left) == len(right) == 1 and left != right:
            _join(
                left[0],
                right[0],
                [key for key in join.on.split() if key in left[0].titles and key in right[0].titles],
            )


def _has(extract: Extract, fields: str) -> bool:
    return not extract.unused_because and all(
        (field.lstrip("-") in extract.titles) != field.startswith("-") for field in fields.split()
    )


def _join(left: Extract, right: Extract, keys: Sequence[str]) -> None:
    """A row is repeated for each partner. A price scale's own price and quantity replace the condition's."""

    def key(extract: Extract, row: Row) -> tuple[str, ...]:
        return tuple(fold(row.cells[extract.titles.index(each)]).lstrip("0") for each in keys)

    added = [n for n, title in enumerate(right.titles) if title not in left.titles or title in _FROM_BOTH]
    scale = [title for title in ("KBETR", "KSTBM") if "KLFN1" in right.titles and title in left.titles]
    partners = defaultdict(list)
    for row in right.rows:
        partners[key(right, row)].append(row.cells)
    # Alternative bills of materials share their lines' table, so a second partner would double each line.
    most = 1 if "IDNRK" in left.titles and "MATNR" not in right.titles else None
    rows = []
    for row in left.rows:
        found = partners.get(key(left, row), [[None] * len(right.titles)])[:most]
        if "IDNRK" in left.titles and "MATNR" in right.titles:
            found = list({cells[right.titles.index("MATNR")]: cells for cells in found}.values())
        for cells in found:
            own = list(row.cells)
            for title in (title for title in scale if not is_blank(cells[right.titles.index(title)])):
                own[left.titles.index(title)] = cells[right.titles.index(title)]
            rows.append(Row(row.row, [*own, *(cells[n] for n in added)]))
    names = [right.titles[n] for n in added]
    left.titles += [
        f"{name} ({left.titles.count(name) + 1})" if name in left.titles else name for name in names
    ]
    left.rows = rows
    left.notes.append(f"Joined with {right.name} by {' and '.join(keys)}.")
    right.unused_because, right.is_joined = f"it was joined to {left.name}", True
