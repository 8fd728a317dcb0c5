"""Puts the add-in where Excel loads it at every start, for this user alone."""

import os
import sys
import tempfile
from pathlib import Path

from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.setup.addin_build import ADDIN_NAME, SCRIPT_NAME, build_addin

_MAC_STARTUP = "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"


def places() -> dict[str, Path]:
    """Where each of the add-in's files goes. Empty on a system that has no Excel."""
    if sys.platform == "win32":
        return {ADDIN_NAME: Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", ADDIN_NAME)}
    if sys.platform == "darwin":
        home = Path.home()
        return {ADDIN_NAME: home / _MAC_STARTUP / ADDIN_NAME, SCRIPT_NAME: home / _MAC_SCRIPTS / SCRIPT_NAME}
    return {}


def install() -> int:
    if not places():
        print("Excel's add-ins need Windows or Mac. Here, use lotwise solve.", file=sys.stderr)
        return 2
    try:
        with tempfile.TemporaryDirectory() as scratch:
            for built in build_addin(Path(scratch) / ADDIN_NAME):
                target = places()[built.name]
                target.parent.mkdir(parents=True, exist_ok=True)
                replace_file(target, built.read_bytes())
                print(f"Wrote {target}")
    except PermissionError as error:
        return _in_use(error)
    print("Start Excel anew, and look for the Lotwise tab. lotwise doctor checks that it works.")
    return 0


def remove() -> int:
    installed = [path for path in places().values() if path.exists()]
    try:
        for path in installed:
            path.unlink()
            print(f"Removed {path}")
    except PermissionError as error:
        return _in_use(error)
    if not installed:
        print("The add-in is not installed.")
    return 0


def _in_use(error: PermissionError) -> int:
    print(f"The add-in could not be changed: {error.strerror}. Close Excel, and try again.", file=sys.stderr)
    return 1
