"""`lotwise doctor`: checks the install, one part at a time, and says how to mend what is wrong."""

import locale
import os
import platform
import re
import subprocess
import sys
import tempfile
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

from lotwise_excel import resources
from lotwise_excel.setup.findings import REINSTALL, Ailment, Findings, Skipped

CHILD_PROCESS_RULE = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
_RULES_KEY = r"Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
_SECURITY_KEYS = [rf"Software\{policy}Microsoft\Office\16.0\Excel\Security" for policy in ("Policies\\", "")]
_LIBRARIES = ("numpy", "pandas", "pyomo.environ", "highspy", "lotwise_excel.ribbon.clicks")
_REPORTED = ("highspy", "numpy", "pandas", "pyomo", "xlwings")
_SEE_IT = "Show your IT the page Installing, in Lotwise's Help. Meanwhile, use Solve a saved workbook."


def doctor(with_excel: bool, report: Path | None = None) -> int:
    findings = Findings()
    findings.say(f"Lotwise {version('lotwise')}, on Python {sys.version.split()[0]} at {sys.executable}")
    findings.note(f"{platform.platform()}, {os.cpu_count()} cores, region {locale.getlocale()[0]}")
    findings.note(", ".join(f"{name} {version(name)}" for name in _REPORTED))
    findings.run(
        {"Libraries": _libraries, "Solver": _solver, "Add-in": _addin, "Security settings": _security}
    )
    if with_excel:
        findings.run({"Excel": lambda: _excel(findings)})
    path = report or resources.documents_folder() / "Lotwise doctor report.txt"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(findings.report(), "utf-8")
    print(f"Saved a report that you can send us. It holds none of your data: {path}")
    return int(findings.failures > 0)


def _libraries() -> str:
    """In isolated mode, as the add-in starts Python."""
    code = f"import {', '.join(_LIBRARIES)}; lotwise_excel.ribbon.tab.buttons()"
    # Not a pipe: a service that COM starts can inherit it, and hold it open.
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        has_failed = subprocess.call([sys.executable, "-I", "-c", code], stdout=log, stderr=log)
        log.seek(0)
        reason = (log.read().strip().splitlines() or ["Python crashed"])[-1]
    if has_failed:
        raise Ailment(f"{reason}. {REINSTALL} An install with pip's --user cannot be used by the add-in.")
    return "all load."


def _solver() -> str:
    import lotwise
    from lotwise_excel.books.saved.file import FileBook
    from lotwise_excel.reading.inputs import read_inputs

    template = resources.templates()["starter"]
    result = lotwise.solve(read_inputs(FileBook(template, template)).problem, gap=0.02)
    if not result.has_plan:
        raise Ailment(f'The starter template ends as "{result.status}". {REINSTALL}')
    return f"the starter template is solved in {result.seconds:.1f} s, by HiGHS {version('highspy')}."


def _addin() -> str:
    from pyopenvba import ExcelFile

    from lotwise_excel.setup.addin_build import ADDIN_NAME, own_python, vba_text
    from lotwise_excel.setup.installing import places

    if not places():
        raise Skipped("this system has no Excel.")
    mend = 'Close Excel, and run "lotwise addin install".'
    if missing := [path for path in places().values() if not path.exists()]:
        raise Ailment(f"{missing[0]} is missing. {mend}")
    with ExcelFile(str(path := places()[ADDIN_NAME])) as addin:
        source = addin.get_module("Lotwise")
    if f'"{version("lotwise")}"' not in source:
        raise Ailment(f"{path} is of another version. {mend}")
    per_user = re.search(r'PythonProgram = Environ\("LOCALAPPDATA"\) & "(.*)"', source)
    is_ours = per_user and Path(os.environ["LOCALAPPDATA"] + per_user[1]) == own_python()
    if not is_ours and vba_text(str(own_python().absolute())) not in source:
        raise Ailment(f"{path} starts another Python. {mend}")
    return f"{path} starts this Python."


def _security() -> str:
    if sys.platform != "win32":
        raise Skipped("they are read only on Windows.")
    if str(_registry("HKEY_LOCAL_MACHINE", _RULES_KEY, CHILD_PROCESS_RULE)) == "1":
        raise Ailment(
            f"A Defender rule forbids Excel to start programs, unless this one is excluded. {_SEE_IT}"
        )
    for key in _SECURITY_KEYS:
        if _registry("HKEY_CURRENT_USER", key + r"\Trusted Locations", "AllLocationsDisabled") == 1:
            raise Ailment(f"Excel's trusted locations are off, so the add-in must be signed. {_SEE_IT}")
    return "no policy that blocks the add-in was found in the registry."


def _registry(hive: str, key: str, name: str) -> object:
    winreg = import_module("winreg")
    try:
        with winreg.OpenKey(getattr(winreg, hive), key) as opened:
            return winreg.QueryValueEx(opened, name)[0]
    except OSError:
        return None


def _excel(findings: Findings) -> str:
    has_excel = Path("/Applications/Microsoft Excel.app").exists()
    if sys.platform == "win32":
        has_excel = _registry("HKEY_CLASSES_ROOT", r"Excel.Application\CLSID", "") is not None
    if not has_excel:
        raise Skipped("it is not installed here.")
    from lotwise_excel.setup.addin_build import ADDIN_NAME
    from lotwise_excel.setup.installing import places
    from lotwise_excel.setup.trial_run import own_excel, trial

    with own_excel() as app, trial(app, places()[ADDIN_NAME]) as running:
        findings.run(running.checks())
        return f"version {app.version} was started, and the checks above ran in it."
