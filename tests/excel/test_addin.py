"""The built add-in, checked without running it."""

import subprocess
import sys

import pytest
from oletools.olevba import VBA_Parser

from lotwise_excel.cli import main
from support import books


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "Lotwise.xlam"
    assert main(["addin", "build", "--out", str(path)]) == 0
    return path


def test_package_is_valid_and_holds_nothing_of_xlwings_launcher(addin):
    assert books.package_faults(addin) == []
    assert not any(b".conf" in data or b"Interpreter" in data for data in books.parts(addin).values())


def test_vba_is_our_one_module_tied_to_this_python(addin):
    modules = {name: code for _, _, name, code in VBA_Parser(str(addin)).extract_macros()}
    assert [name for name, code in modules.items() if "Sub " in code] == ["Lotwise.bas"]
    assert sys.executable.removesuffix(".exe") in modules["Lotwise.bas"]


def test_vba_passes_a_static_check(addin):
    done = subprocess.run([sys.executable, "-m", "pyvbaanalysis", addin], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
