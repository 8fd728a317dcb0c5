"""Builds Lotwise.xlam from the ribbon's table and the VBA launcher.

It starts from the empty add-in that xlwings ships under its BSD licence. That file tells Excel to
compile the VBA from source, which a project made from nothing does not.
"""

import shlex
import sys
import tempfile
from importlib.metadata import distribution, version
from itertools import groupby
from pathlib import Path

from pyopenvba import ExcelFile

from lotwise_excel import resources
from lotwise_excel.books.saved.package import MAIN, Package, replace_file
from lotwise_excel.commands.shared.buttons import Need
from lotwise_excel.ribbon import tab
from lotwise_excel.setup.ribbon_xml import ribbon_xml

ADDIN_NAME, SCRIPT_NAME = "Lotwise.xlam", "Lotwise.applescript"
_SHELL = "xlwings/quickstart_addin_ribbon.xlam"
_SHELL_MODULES = ("Dictionary", "RibbonMyAddin", "xlwings")
_PROPERTIES = (
    b'<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    b'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Lotwise</dc:title>'
    b"<dc:description>Purchasing and production plans</dc:description></cp:coreProperties>"
)


def build_addin(out: Path, python: Path | None = None) -> list[Path]:
    """Write the add-in for one Python, and on Mac the script that starts it. Returns what was written."""
    program = str((python or own_python()).absolute())
    replace_file(out, addin_bytes(vba_text(program)))
    if sys.platform != "darwin":
        return [out]
    script = out.with_name(SCRIPT_NAME)
    quoted = shlex.quote(program).replace("\\", "\\\\").replace('"', '\\"')
    source = (resources.vba_folder() / SCRIPT_NAME).read_text("ascii")
    script.write_text(source.replace("{python}", quoted), "utf-8")
    return [out, script]


def addin_bytes(program: str) -> bytes:
    """`program` is a VBA expression for the path of Python."""
    source = (resources.vba_folder() / "Lotwise.bas").read_text("ascii")
    source = source.replace("{version}", version("lotwise")).replace("    ' {needs}\n", _needs_cases())
    source = source.replace('"{python}"', program)
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / "draft.xlam"
        with ExcelFile(str(distribution("xlwings").locate_file(_SHELL))) as addin:
            for module in _SHELL_MODULES:
                addin.vba_project().delete_module(module)
            addin.remove_reference("MSForms")
            addin.vba_project().add_module("Lotwise", source.replace("\n", "\r\n"))
            addin.save(draft)
        package = Package(draft.read_bytes())

    package.put("customUI/customUI.xml", ribbon_xml())
    # The shell's relationship is that of the later kind of ribbon, which has another namespace than ours.
    links = package.read("_rels/.rels")
    package.put("_rels/.rels", links.replace(b"2007/relationships/ui/", b"2006/relationships/ui/"))
    package.put("docProps/core.xml", _PROPERTIES)
    _drop_xlwings_settings(package)
    return package.to_bytes()


def _needs_cases() -> str:
    """The cases of the VBA function Needs: one for each button that needs other than just a workbook."""
    cases = []
    for tag, button in tab.buttons().items():
        if button.needs != Need.WORKBOOK:
            names = " ".join(str(need.name) for need in button.needs)
            cases.append(f'    Case {vba_text(tag)}\n        listed = "{names}"\n')
    return "".join(cases)


def own_python() -> Path:
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def vba_text(text: str) -> str:
    """A VBA expression for any text. VBA source is in a code page, so other letters go by number."""
    parts = []
    for plain, run in groupby(text, key=lambda letter: " " <= letter <= "~"):
        letters = "".join(run)
        if plain:
            parts.append('"{}"'.format(letters.replace('"', '""')))
        else:
            units = letters.encode("utf-16-be")
            parts += [f"ChrW({int.from_bytes(units[n : n + 2])})" for n in range(0, len(units), 2)]
    return " & ".join(parts)


def _drop_xlwings_settings(package: Package) -> None:
    """The shell's one sheet configures xlwings' own launcher, which is not used."""
    workbook = package.edit("xl/workbook.xml")
    for element in list(workbook):
        if str(element.tag).endswith(("}AlternateContent", "}definedNames")):
            workbook.remove(element)
    next(workbook.iter(f"{MAIN}sheet")).set("name", "Lotwise")
    sheet = package.edit("xl/worksheets/sheet1.xml")
    next(sheet.iter(f"{MAIN}sheetData")).clear()
    package.unlink("xl/workbook.xml", "sharedStrings")
