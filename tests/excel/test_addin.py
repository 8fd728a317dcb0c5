"""The built add-in, checked without running it."""

import json
import shutil
import subprocess
import sys
from importlib.resources import files
from types import SimpleNamespace

import pytest
from lxml import etree
from oletools.olevba import VBA_Parser

from lotwise_excel import solve_live
from lotwise_excel.setup import addin_build, doctor, installing
from lotwise_excel.terminal.cli import main
from support import books
from support.cases import ROOT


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


def ribbon_faults(element, kind, types):
    """Against the customUI schema of Microsoft's Open XML SDK, which openxml-audit ships as data."""
    attributes = {entry["QName"][1:]: entry for entry in types[kind].get("Attributes", ())}
    for name, value in element.attrib.items():
        if name not in attributes or not 1 <= len(value) <= 1024:
            yield f"{kind} @{name}"
    allowed = {child["Name"].rpartition(":")[2]: child["Name"] for child in types[kind].get("Children", ())}
    for child in element:
        name = etree.QName(child).localname
        yield from ribbon_faults(child, allowed[name], types) if name in allowed else [f"{kind} > {name}"]


def test_the_ribbon_follows_its_schema(addin):
    schema = (
        files("openxml_audit") / "data/openxml/schemas/schemas_microsoft_com_office_2006_01_customui.json"
    )
    schema, ribbon = (
        json.loads(schema.read_text()),
        etree.fromstring(books.parts(addin)["customUI/customUI.xml"]),
    )
    types, root = {entry["Name"]: entry for entry in schema["Types"]}, "mso:CT_CustomUI/mso:customUI"
    assert etree.QName(ribbon).namespace == schema["TargetNamespace"]
    assert list(ribbon_faults(ribbon, root, types)) == []
    links = etree.fromstring(books.parts(addin)["_rels/.rels"])
    kind = links.xpath("string(*[@Target='customUI/customUI.xml']/@Type)")
    assert kind == "http://schemas.microsoft.com/office/2006/relationships/ui/extensibility"  # MS-CUSTOMUI
    ids = ribbon.xpath("//@id")
    assert len(ids) == len(set(ids)) and all(name.isidentifier() for name in ids)
    ribbon.xpath("//*[@label='Results only']")[0].set("size", "large")  # not allowed within a menu
    assert len(list(ribbon_faults(ribbon, root, types))) == 1


@pytest.mark.parametrize(("system", "count"), [("win32", 1), ("darwin", 2)])
def test_install_doctor_and_remove(system, count, tmp_path, monkeypatch, capsys):
    for module in (installing, addin_build):
        monkeypatch.setattr(module, "sys", SimpleNamespace(**vars(sys) | {"platform": system}))
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setattr(doctor, "_solver", lambda: "not tried")

    assert main(["doctor"]) == 1
    assert 'is missing. Close Excel, and run "lotwise addin install"' in capsys.readouterr().out
    assert main(["addin", "install"]) == 0
    assert len(list(tmp_path.rglob("Lotwise.*"))) == count
    assert main(["doctor"]) == 0
    main(["addin", "build", "--python", "elsewhere", "--out", str(installing.places()["Lotwise.xlam"])])
    assert main(["doctor"]) == 1
    assert "starts another Python" in capsys.readouterr().out
    assert main(["addin", "remove"]) == 0
    assert not any(path.exists() for path in installing.places().values())


def test_the_doctor_solves_and_says_what_it_skipped(capsys, tmp_path):
    assert main(["doctor", "--no-excel", "--report", str(tmp_path / "r.txt")]) == 0 or sys.platform != "linux"
    assert "ok       Solver" in capsys.readouterr().out


def test_the_doctors_report_has_the_details_and_not_the_users_name(tmp_path, monkeypatch, capsys):
    def broken():
        raise OSError(f"{tmp_path}/x, C:\\Users\\JSMITH~1\\y, J.Smith on DESK-7")

    for name, value in {"HOME": str(tmp_path), "USERNAME": "j.smith", "COMPUTERNAME": "DESK-7"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(doctor, "_solver", broken)
    assert main(["doctor", "--no-excel"]) == 1
    report = (tmp_path / "Documents/Lotwise/Lotwise doctor report.txt").read_text()
    assert "OSError: ~/x, C:\\Users\\NAME\\y, NAME on NAME" in report and "highspy" in report
    assert "OSError" not in capsys.readouterr().out


def test_a_broken_install_leaves_word_for_the_add_in(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "lotwise_excel.ribbon.clicks", None)
    solve_live.main(tmp_path)
    assert (tmp_path / "failed").exists() and "ModuleNotFoundError" in (tmp_path / "log.txt").read_text()


def test_the_setup_script_compiles(tmp_path, monkeypatch):
    if not shutil.which("makensis"):
        pytest.skip("NSIS is not here")
    monkeypatch.syspath_prepend(ROOT / "installer")
    import build_windows

    (tmp_path / "python").mkdir()
    (tmp_path / "python/python.exe").touch()
    (tmp_path / "Lotwise.xlam").write_bytes(addin_build.addin_bytes(build_windows.PROGRAM))
    build_windows.compile_setup(tmp_path, tmp_path / "out/Lotwise-setup.exe")
    assert b"asInvoker" in (tmp_path / "out/Lotwise-setup.exe").read_bytes()  # it asks for no administrator
