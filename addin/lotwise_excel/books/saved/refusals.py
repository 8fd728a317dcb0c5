"""Why a file cannot be used as a workbook, in a planner's words and with the way out."""

from collections.abc import Iterator
from contextlib import contextmanager

from lotwise_excel.sheet.notices import BadWorkbook, Notice

SAVE_AS = "Open it in Excel and save it as an Excel Workbook (.xlsx)."
_REPAIR = "Use an earlier copy, or try Open and Repair in Excel and save it as an Excel Workbook (.xlsx)."
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"


class Unusable(Exception):
    """`predicate` completes a sentence that starts with the file's name."""

    def __init__(self, predicate: str, remedy: str = SAVE_AS) -> None:
        super().__init__(predicate, remedy)
        self.predicate, self.remedy = predicate, remedy


def damaged(reason: str) -> Unusable:
    return Unusable(f"is damaged: {reason}", _REPAIR)


def too_large(reason: str) -> Unusable:
    return Unusable(f"is too large: {reason}", "Copy the input tables into a workbook of their own.")


def not_a_zip(data: bytes) -> Unusable:
    """The refusal for a file that does not unpack, by what its first bytes show it to be."""
    if data.startswith(b"PK"):
        return damaged("it is cut short, or some of it has been overwritten")
    if data.startswith(_OLD_OR_ENCRYPTED):
        if "EncryptedPackage".encode("utf-16-le") not in data:
            return Unusable("has a password, or is in the old .xls format")
        if "DRMEncrypted".encode("utf-16-le") in data:
            remedy = "Solve it from the ribbon, or save a copy under a label that does not encrypt."
            return Unusable("is encrypted by its sensitivity label or its permissions", remedy)
        remedy = "In Excel, clear it under File > Info > Protect Workbook, or solve from the ribbon."
        return Unusable("has a password", remedy)
    if not data:
        return Unusable("is empty", "Save, copy or download it again.")
    return Unusable("is damaged, or not an .xlsx or .xlsm workbook")


@contextmanager
def refusing(file_name: str) -> Iterator[None]:
    """Raises BadWorkbook, with the file's name, for whatever proves unusable within."""
    try:
        yield
    except Unusable as error:
        raise BadWorkbook([Notice(f"{file_name} {error.predicate}.", error.remedy)]) from None
