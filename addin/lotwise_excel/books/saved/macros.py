"""Makes a workbook fit the ending .xlsx or .xlsm. Excel refuses a file whose content and ending disagree."""

from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import workbook_part

_PLAIN = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"


def remove_macros(package: Package) -> bool:
    """Returns whether there were any."""
    had_any = bool(package.linked(workbook_part(package), "vbaProject"))
    package.unlink(workbook_part(package), "vbaProject")
    _set_type(package, _PLAIN)
    return had_any


def allow_macros(package: Package) -> None:
    _set_type(package, _WITH_MACROS)


def _set_type(package: Package, content_type: str) -> None:
    book = workbook_part(package)
    if package.content_type(book) != content_type:
        package.put(book, package.read(book), content_type)
