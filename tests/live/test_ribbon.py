"""The whole chain in LibreOffice: ribbon callback, VBA, Python, xlwings, and the written sheets."""

import shlex
import sys
import time

import pytest
from lxml import etree

from lotwise_excel.cli import main
from support import books
from support.cases import ROOT, TEMPLATES

SHIM = "Option VBASupport 1\nSub Click()\n    {} Nothing\nEnd Sub\n"  # only Excel can make an IRibbonControl


def build_addin(office, folder, python=None):
    if not python:
        python = folder / "Pythön 3" / "python"
        python.parent.mkdir()
        command = shlex.join([sys.executable, str(ROOT / "tests/support/calc_python.py"), office.pipe])
        python.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
        python.chmod(0o755)
    assert main(["addin", "build", "--out", str(folder / "Lotwise.xlam"), "--python", str(python)]) == 0
    return folder / "Lotwise.xlam"


def click_solve(office, addin_path, document):
    """Call what the ribbon XML names, and return the run folder."""
    ribbon = etree.fromstring(books.parts(addin_path)["customUI/customUI.xml"])
    (callback,) = ribbon.xpath("//*[@label='Solve']/@onAction")
    addin = office.open_addin(addin_path)
    library = addin.BasicLibraries.ProjectName
    addin.BasicLibraries.getByName(library).insertByName("Shim", SHIM.format(callback))
    before = set(office.folder.glob("Lotwise/*/"))
    document.CurrentController.Frame.activate()
    script = addin.ScriptProvider.getScript(
        f"vnd.sun.star.script:{library}.Shim.Click?language=Basic&location=document"
    )
    script.invoke([], [], [])
    (folder,) = set(office.folder.glob("Lotwise/*/")) - before
    return folder


def test_solve_button_writes_the_plan_into_the_open_book(office, calc, tmp_path):
    path = tmp_path / "Jörg's 計画 \U0001f4e6.xlsx"
    path.write_bytes((TEMPLATES / "contracts_and_shortage.xlsx").read_bytes())
    document = office.open(path)
    settings = document.NamedRanges.getByName("settings").ReferredCells
    for row, (name, _) in enumerate(settings.getDataArray()):
        if name in ("alpha", "gap"):
            settings.getCellByPosition(1, row).Value = {"alpha": 1, "gap": 0}[name]
    sheets_before = document.Sheets.ElementNames

    folder = click_solve(office, build_addin(office, tmp_path), document)
    for _ in range(1500):
        if (folder / "finished").exists():
            break
        time.sleep(0.2)

    assert (folder / "log.txt").read_text() == ""
    assert document.Sheets.ElementNames == sheets_before
    summary = document.CurrentController.ActiveSheet
    assert summary.Name == "Summary"
    assert summary.getCellRangeByName("A5").Value == pytest.approx(758.6064, abs=1e-3)
    assert summary.Charts.Count == 4
