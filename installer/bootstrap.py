"""Sets Lotwise up in .venv, then runs it. It needs nothing but Python 3.11 or newer.

python3 installer/bootstrap.py solve BOOK.xlsx    any lotwise command
python3 installer/bootstrap.py test               the tests; further arguments go to pytest
python3 installer/bootstrap.py setup ...          build the Windows setup program
python3 installer/bootstrap.py wine               try that program under Wine
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST = (3, 11)
SCRIPTS = {"setup": "build_windows.py", "wine": "try_under_wine.py"}
PARALLEL = ("--numprocesses=auto", "--dist=worksteal")  # An idle core takes tests from a busy one.


def set_up(extras: str) -> None:
    """Install once for each state of pyproject.toml."""
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + extras.encode())
    done = HOME / f"installed-{state.hexdigest()[:16]}"
    if done.exists():
        return
    print(f"Setting up Lotwise in {HOME}. This takes a minute, once.", file=sys.stderr)
    if not (HOME / "pyvenv.cfg").exists() or not any(PYTHON.parent.glob("pip*")):
        venv.create(HOME, with_pip=True, symlinks=os.name != "nt")
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}{extras}"]):
        raise SystemExit("Lotwise could not be installed. The lines above say why.")
    done.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST:
        raise SystemExit("Lotwise needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        set_up("[dev]")
        return subprocess.call([PYTHON, "-m", "pytest", *PARALLEL, *arguments[1:]], cwd=ROOT)
    set_up("")
    if arguments and arguments[0] in SCRIPTS:
        return subprocess.call([PYTHON, ROOT / "installer" / SCRIPTS[arguments[0]], *arguments[1:]])
    with subprocess.Popen([PYTHON, "-m", "lotwise_excel", *arguments]) as lotwise:
        while True:
            try:
                return lotwise.wait()
            except KeyboardInterrupt:  # Lotwise gets it too, and still has its best plan to write
                continue


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
