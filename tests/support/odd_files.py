"""Workbooks as other programs save them: each is a sound file with its zip entries rewritten."""

import re
import zipfile
from datetime import datetime, timedelta

from lotwise_excel.books.saved.graft import graft
from lotwise_excel.books.saved.package import Package
from lotwise_excel.books.saved.workbook import sheet_parts
from support import books
from support.cases import by, small

JANUARY, FEBRUARY = datetime(2027, 1, 1), datetime(2027, 2, 1)
COST = 70
WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
DEMAND_SHEET, STRINGS, STYLES = "xl/worksheets/sheet5.xml", "xl/sharedStrings.xml", "xl/styles.xml"
WORKBOOK, LINKS, TYPES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "[Content_Types].xml"
MAIN = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def sound(path, how="sheets", **options):
    demand = by("Period Item", (JANUARY, "Resin", 10), (FEBRUARY, "Film", 20), (FEBRUARY, "Resin", 5))
    tables = small(items=["Resin", "Film"], demand=demand, holding_cost=1)
    return books.write_book(path, tables | {"periods": [["Period"], [JANUARY], [FEBRUARY]]}, how, **options)


def with_inputs(original, tables, folder):
    """A copy of someone else's workbook, with a sheet for each of these tables."""
    package = Package(original.read_bytes())
    inputs = Package(books.write_book(folder / "inputs.xlsx", tables, "sheets").read_bytes())
    for part in sheet_parts(inputs).values():  # A graft expects the sheet properties that results have.
        inputs.put(part, inputs.read(part).replace(b"<dimension", b"<sheetPr/><dimension"))
    graft(package, inputs, {})
    (path := folder / "theirs.xlsx").write_bytes(package.to_bytes())
    return path


def with_macros(plain):
    package = Package(plain.read_bytes())
    package.put("xl/vbaProject.bin", b"their macros", "application/vnd.ms-office.vbaProject")
    package.link(WORKBOOK, "vbaProject", "xl/vbaProject.bin")
    package.put(WORKBOOK, package.read(WORKBOOK), WITH_MACROS)
    (path := plain.with_suffix(".xlsm")).write_bytes(package.to_bytes())
    return path


def rewrite(path, *changes):
    """Each change takes the entries by name, and returns the new ones."""
    entries = books.parts(path)
    for change in changes:
        before, entries = entries, change(entries)
        assert entries != before, "the change must apply"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in entries.items():
            archive.writestr(name, data)
    return path


def swap(part, pattern, new):
    """Replaces a pattern in each entry whose name has `part` in it."""
    return lambda entries: {
        name: re.sub(pattern, new, data, flags=re.DOTALL) if part in name else data
        for name, data in entries.items()
    }


def renamed(rename):
    return lambda entries: {rename(name): data for name, data in entries.items()}


def without(part):
    return lambda entries: {name: data for name, data in entries.items() if name != part}


def moved(entry, target):
    """The demand sheet under this name in the zip, and under that one in links and content types."""
    return [
        renamed(lambda name: name.replace("sheet5.xml", entry)),
        swap("", rb"sheet5\.xml", target.encode()),
    ]


def reversed_within(outer, inner):
    def reverse(match):
        return (
            match[1] + b"".join(reversed(re.findall(rb"<%s .*?</%s>" % (inner, inner), match[2]))) + match[3]
        )

    return swap("worksheets/", rb"(<%s\b[^>]*>)(.*?)(</%s>)" % (outer, outer), reverse)


def in_utf_16(entries):
    return {name: data.decode().replace("UTF-8", "UTF-16").encode("utf-16") for name, data in entries.items()}


def prefixed(entries):
    def prefix(data):
        return re.sub(rb"<(/?)(?=[a-zA-Z])", rb"<\1x:", data).replace(b'xmlns="', b'xmlns:x="')

    return {name: prefix(data) if MAIN in data else data for name, data in entries.items()}


def _iso_date(match):
    day = datetime(1899, 12, 30) + timedelta(int(match[2]))
    return b'%s t="d"><v>%s</v>' % (match[1], day.date().isoformat().encode())


ISO_DATES = swap("worksheets/", rb'(s="1")><v>(\d{5})</v>', _iso_date)
STRICT = [
    ISO_DATES,
    swap(
        "",
        rb"schemas\.openxmlformats\.org/(spreadsheetml|drawingml|officeDocument)/2006",
        rb"purl.oclc.org/ooxml/\1",
    ),
    swap("", b"/extended-properties", b"/extendedProperties"),
    swap(WORKBOOK, b"<workbook ", b'<workbook conformance="strict" '),
    swap(WORKBOOK, b"<workbookPr ", b'<workbookPr dateCompatibility="0" '),
    swap(STYLES, b"<left/><right/>", b"<start/><end/>"),
    swap("theme", rb'(<a:(?:tint|shade|satMod|alpha) val|<a:gs pos)="(\d+)000"', rb'\1="\2%"'),
]
RESIN_IN_DEMAND = rb'<c r="B2" t="s"><v>\d+</v></c>'


def resin_as(cell):
    return [swap(DEMAND_SHEET, RESIN_IN_DEMAND, b'<c r="B2" %s</c>' % cell)]


def date_format(code):
    return [swap(STYLES, b"yyyy-mm-dd", lambda _: code)]


# What is written into each of these must be a valid file.
SPELLINGS = {
    "backslashes in the zip": [renamed(lambda name: name.replace("/", "\\"))],
    "backslashes in links": [swap(".rels", rb'Target="(\w+)/', rb'Target="\1\\')],
    "leading slashes": [renamed(lambda name: f"/{name}")],
    "upper case in the zip": [renamed(str.upper)],
    "lower case in the zip": [renamed(str.lower)],
    "upper case in links": [swap(LINKS, b"worksheets/sheet", b"Worksheets/Sheet")],
    "upper case in content types": [swap(TYPES, b"/xl/", b"/XL/")],
    "absolute targets": [swap(LINKS, b'Target="', b'Target="/xl/')],
    "roundabout targets": [swap(LINKS, b'Target="', b'Target="./../xl/')],
    "an escape in the link": moved("my sheet.xml", "my%20sheet.xml"),
    "an escape in the zip": moved("my%20sheet.xml", "my sheet.xml"),
    "an escape in both": moved("my%20sheet.xml", "my%20sheet.xml"),
    "letters beyond ASCII": moved("Bl\u00e4tter.xml", "Bl%c3%a4tter.xml"),
    "another folder": [
        renamed(lambda name: name.replace("xl/", "book/")),
        swap("", rb'(="/?)xl/', rb"\1book/"),
    ],
    "no link to the strings": [swap(LINKS, rb"<Relationship [^>]*sharedStrings[^>]*>", b"")],
    "no link to the styles": [swap(LINKS, rb"<Relationship [^>]*styles[^>]*>", b"")],
    "UTF-16": [in_utf_16],
    "prefixed elements": [prefixed],
    "strict": STRICT,
    "dates as text": [ISO_DATES],
    "rows in reverse": [reversed_within(b"sheetData", b"row")],
    "cells in reverse": [reversed_within(b"row", b"c")],
    "a row in two pieces": [swap(DEMAND_SHEET, b'<c r="C2"', b'</row><row r="2"><c r="C2"')],
    "no row numbers": [swap("worksheets/", rb'<row r="\d+"', b"<row")],
    "no cell addresses": [swap("worksheets/", rb'<c r="\w+"', b"<c")],
    "no numbers at all": [swap("worksheets/", rb' r="\w+"', b"")],
    "a wrong dimension": [swap("worksheets/", rb'<dimension ref="[^"]*"', b'<dimension ref="A1"')],
    "an escape in a shared string": [swap(STRINGS, b"Resin", b"R_x0065_sin_x000D_")],
    "an escape in an inline string": resin_as(b't="inlineStr"><is><t>Resin_x000D__x000a_</t></is>'),
    "an escape in rich text": resin_as(
        b't="inlineStr"><is><r><t>Re</t></r><r><rPr><b/></rPr><t>_x0073_in</t></r>'
        b'<rPh sb="0" eb="1"><t>rezin</t></rPh></is>'
    ),
    "an escape in a formula's text": resin_as(b't="str"><f>items!A2</f><v>Resin_x0009_</v>'),
    "an escape in a sheet's name": [swap(WORKBOOK, b'"unit_price"', b'"Unit_x0020_price"')],
    "a date with a locale": date_format(rb"[$-407]mmm\ yy;@"),
    "a date with words": date_format(b"&quot;from 0 h on &quot;D.M.YYYY"),
    "an East Asian date": [swap(STYLES, b'<xf numFmtId="164"', b'<xf numFmtId="31"')],
    "no fonts, fills or borders": [swap(STYLES, rb"<fonts.*</borders>", b"")],
    "no cell styles": [swap(STYLES, rb"<cellStyleXfs.*</cellStyleXfs>", b"")],
    "a format that is not defined": [swap(DEMAND_SHEET, rb'(<c r="C\d")', rb'\1 s="9"')],
}
# These break the schema as they come, and keep their faults.
ODDITIES = {
    "an empty fill": [swap(STYLES, rb"<fill>.*?</fill>", b"<fill/>")],
    "a colour by name": [swap(STYLES, b'<color theme="1"/>', b'<color rgb="red"/>')],
    "a font family of 99": [swap(STYLES, b'<family val="2"/>', b'<family val="99"/>')],
    "unknown attributes": [swap(STYLES, b"<xf ", b'<xf applyAll="yes" ')],
    "an unknown alignment": [
        swap(STYLES, rb'(applyNumberFormat="1")/>', rb'\1><alignment vertical="middle"/></xf>')
    ],
    "a number format with no id": [
        swap(STYLES, b"</numFmts>", b'<numFmt numFmtId="" formatCode="0"/></numFmts>')
    ],
    "margins in words": [swap("worksheets/", b'left="0.7"', b'left="narrow"')],
    "odd page setup": [
        swap("worksheets/", b"</worksheet>", b'<pageSetup paperSize="A4" orientation="any"/></worksheet>')
    ],
    "a broken print area": [
        swap(
            WORKBOOK,
            b"</sheets>",
            b'</sheets><definedNames><definedName name="_xlnm.Print_Titles" localSheetId="0">#N/A'
            b'</definedName><definedName name="_xlnm.Print_Area" localSheetId="1">OFFSET(#REF!,0,0)'
            b"</definedName></definedNames>",
        )
    ],
    "an odd view": [swap(WORKBOOK, b"<workbookView ", b'<workbookView activeTab="" ')],
}
