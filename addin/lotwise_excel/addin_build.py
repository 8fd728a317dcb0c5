"""Builds Lotwise.xlam from the ribbon XML and the VBA launcher.

It starts from the empty add-in that xlwings ships under its BSD licence. That file tells Excel to
compile the VBA from source, which a project made from nothing does not.
"""

import shlex
import sys
import tempfile
from importlib.metadata import distribution
from itertools import groupby
from pathlib import Path

from pyopenvba import ExcelFile

from lotwise_excel import resources
from lotwise_excel.books.package import MAIN, Package, replace_file

_SHELL = "xlwings/quickstart_addin_ribbon.xlam"
_SHELL_MODULES = ("Dictionary", "RibbonMyAddin", "xlwings")
_PROPERTIES = (
    b'<cp:coreProperties xmlns:cp="http://schemas.openxmlformats.org/package/2006/metadata/core-properties" '
    b'xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Lotwise</dc:title>'
    b"<dc:description>Purchasing and production plans</dc:description></cp:coreProperties>"
)


def build_addin(out: Path, python: Path | None = None) -> list[Path]:
    """Write the add-in for one Python, and on Mac the script that starts it. Returns what was written."""
    program, folder = str((python or _own_python()).absolute()), resources.vba_folder()
    source = (folder / "Lotwise.bas").read_text("ascii").replace('"{python}"', _vba_text(program))
    with tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch) / "draft.xlam"
        with ExcelFile(str(distribution("xlwings").locate_file(_SHELL))) as addin:
            for module in _SHELL_MODULES:
                addin.vba_project().delete_module(module)
            addin.remove_reference("MSForms")
            addin.vba_project().add_module("Lotwise", source.replace("\n", "\r\n"))
            addin.save(draft)
        package = Package(draft.read_bytes())

    package.put("customUI/customUI.xml", (folder / "ribbon.xml").read_bytes())
    package.put("docProps/core.xml", _PROPERTIES)
    _drop_xlwings_settings(package)
    replace_file(out, package.to_bytes())
    if sys.platform != "darwin":
        return [out]
    script = out.with_name("Lotwise.applescript")
    quoted = shlex.quote(program).replace("\\", "\\\\").replace('"', '\\"')
    script.write_text((folder / script.name).read_text("ascii").replace("{python}", quoted), "utf-8")
    return [out, script]


def _own_python() -> Path:
    windowless = Path(sys.executable).with_name("pythonw.exe")
    return windowless if windowless.exists() else Path(sys.executable)


def _vba_text(text: str) -> str:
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
