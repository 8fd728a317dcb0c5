"""Finds the workbook in a package, and its sheets, styles and strings."""

import posixpath

from lotwise_excel.books.saved.markup import MAIN, Element, unescaped
from lotwise_excel.books.saved.package import RELATIONSHIP_ID, Package
from lotwise_excel.books.saved.refusals import Unusable, damaged
from lotwise_excel.books.saved.spelling import CONTENT_TYPES


def workbook_part(package: Package) -> str:
    if not (found := package.linked("", "officeDocument")):
        raise damaged("the part that lists its sheets is missing")
    return found[0]


def title_of(entry: Element) -> str:
    """The title of a sheet, from its entry in the workbook."""
    return unescaped(entry.get("name", ""))


def sheet_parts(package: Package) -> dict[str, str]:
    """The part of each sheet, by title and in order. A module of an old macro has "" for its part."""
    workbook = workbook_part(package)
    parts = {link.id: link.part or "" for link in package.links(workbook)}
    entries = package.view(workbook).iterfind(f"{MAIN}sheets/{MAIN}sheet")
    return {title_of(entry): parts.get(entry.get(RELATIONSHIP_ID, ""), "") for entry in entries}


def usual_part(package: Package, kind: str) -> str:
    return posixpath.join(posixpath.dirname(workbook_part(package)), f"{kind}.xml")


def shared_part(package: Package, kind: str) -> str | None:
    """The part with the styles or the sharedStrings. Some programs leave out the link to it."""
    found = [*package.linked(workbook_part(package), kind), usual_part(package, kind)]
    return found[0] if found[0] in package else None


def require_workbook(package: Package) -> None:
    """Raises Unusable unless the package is a workbook in XML, with all its sheets."""
    if "mimetype" in package and b"opendocument" in package.read("mimetype"):
        raise Unusable("is in the OpenDocument (.ods) format")
    if "Index/Document.iwa" in package:
        raise Unusable("is in Apple's Numbers format", "In Numbers, export it to Excel.")
    if CONTENT_TYPES not in package:
        remedy = "If it is a zip file, unpack it. Otherwise save it from Excel as an Excel Workbook (.xlsx)."
        raise Unusable("is damaged, or not an .xlsx or .xlsm workbook", remedy)
    if workbook_part(package).lower().endswith(".bin"):
        raise Unusable("is in the binary .xlsb format")
    workbook = package.view(workbook_part(package))
    if workbook.tag != f"{MAIN}workbook":
        raise Unusable("is a document of another kind, and not a workbook", "Choose an .xlsx or .xlsm file.")
    _require_sheets(workbook.findall(f"{MAIN}sheets/{MAIN}sheet"), package)


def _require_sheets(entries: list[Element], package: Package) -> None:
    parts = sheet_parts(package)
    if not parts:
        raise damaged("it has no sheets")
    if len(parts) < len(entries):
        raise damaged("two of its sheets have the same name")
    for entry in entries:
        is_module = not entry.get(RELATIONSHIP_ID) and entry.get("state") == "veryHidden"
        if parts[title_of(entry)] not in package and not is_module:
            raise damaged(f"the sheet {title_of(entry)} is missing from it")
