"""Builds the add-in, loads it in LibreOffice, and clicks its buttons."""

import shlex
import sys
import time

import pytest
from lxml import etree

from lotwise_excel.setup.addin_build import vba_text
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT
from support.office import call_macro

# Only Excel can make an IRibbonControl, so a record with a Tag stands in for one.
SHIM = """Option VBASupport 1
Type Control
    Tag As String
End Type
Sub Click(tag)
    Dim control As Control
    control.Tag = tag
    {} control
End Sub
Function Quieten()
    Application.Calculation = -4135
    Application.Interactive = False
    Quieten = IsAsUsual()
End Function
Function IsAsUsual()
    IsAsUsual = CBool(Application.Interactive And Application.Calculation = -4105)
End Function
"""
DIALOGS_START = "\nFunction Chosen_("
DIALOGS = (
    DIALOGS_START
    + """Optional a, Optional b, Optional c, Optional d, Optional e)
    Chosen_ = {}
End Function
Function Typed_(prompt, title, usual)
    Typed_ = IIf(InStr(usual, "weeks") = 0, "{}", "{}")
End Function
"""
)


class Ribbon:
    def __init__(self, office, folder, python=None):
        if not python:
            python = folder / "Pythön 3" / "python"
            python.parent.mkdir()
            command = shlex.join([sys.executable, str(ROOT / "tests/support/calc_python.py"), office.pipe])
            python.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            python.chmod(0o755)
        self.office, self.path = office, folder / "Lotwise.xlam"
        assert main(["addin", "build", "--out", str(self.path), "--python", str(python)]) == 0
        self.xml = etree.fromstring(books.parts(self.path)["customUI/customUI.xml"])

    def load(self):
        self.addin = self.office.open(self.path)
        (callback,) = set(self.xml.xpath("//@onAction"))
        library = self.addin.BasicLibraries.getByName(self.addin.BasicLibraries.ProjectName)
        library.insertByName("Shim", SHIM.format(callback))
        return self

    def answer(self, files, start="", horizon=""):
        """Calc has no GetOpenFilename, and nobody is there to type, so these stand in for the dialogs."""
        library = self.addin.BasicLibraries.getByName(self.addin.BasicLibraries.ProjectName)
        source = library.getByName("Lotwise").split(DIALOGS_START)[0]
        source = source.replace("Application.GetOpenFilename(", "Chosen_(").replace("InputBox(", "Typed_(")
        chosen = f"Array({', '.join(vba_text(str(file)) for file in files)})" if files else "False"
        library.replaceByName("Lotwise", source + DIALOGS.format(chosen, start, horizon))

    def press(self, label, document):
        """Returns the run folder, if there is one."""
        (tag,) = self.xml.xpath("//*[@label=$label]/@tag", label=label)
        before = set(self.office.folder.glob("Lotwise/*/"))
        document.CurrentController.Frame.activate()
        call_macro(self.addin, "Shim.Click", tag)
        return next(iter(set(self.office.folder.glob("Lotwise/*/")) - before), None)

    def click(self, label, document):
        """Waits for the end, and returns what the user was told."""
        connections = self.office.connections()
        folder = self.press(label, document)
        wait_for((folder / "finished").exists)
        self.office.settle(connections)
        return (folder / "log.txt").read_text()

    @property
    def message(self):
        return (self.office.folder / "Lotwise/last message.txt").read_text()


def wait_for(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.1)
    pytest.fail("It did not happen in five minutes.")


def in_front(document):
    sheet = document.CurrentController.ActiveSheet
    return sheet.Name, books.all_text(sheet.getCellRangeByName("A1:F8").getDataArray())


def titled(calc, title):
    (book,) = [book for book in calc.books if book.name == title]
    return book.document
