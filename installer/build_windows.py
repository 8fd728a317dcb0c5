"""Builds the Windows setup.exe, on any system that has NSIS and pip's network.

python3 installer/bootstrap.py setup --python-zip python-3.13.x-embed-amd64.zip
"""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Sequence
from pathlib import Path

from lotwise_excel.setup.addin_build import ADDIN_NAME, addin_bytes

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = r'Environ("LOCALAPPDATA") & "\Programs\Lotwise\python\pythonw.exe"'  # as in lotwise.nsi
# pip judges a dependency's markers by the system that it runs on, so it would miss these.
WINDOWS_ONLY = ("pywin32", "tzdata")
SCRIPTS = {
    "lotwise.cmd": '@"%~dp0python\\python.exe" -I -m lotwise_excel %*\r\n',
    "doctor.cmd": '@call "%~dp0lotwise.cmd" doctor\r\n@pause\r\n',
}


def build(python_zip: Path, out: Path, addin: Path | None = None, pins: Sequence[str] = ()) -> None:
    if not shutil.which("makensis"):
        raise SystemExit("NSIS is not installed: makensis is not on the PATH.")
    with tempfile.TemporaryDirectory() as scratch:
        payload = Path(scratch)
        version = _unpack_python(python_zip, payload / "python")
        _install_wheels(payload / "python/Lib/site-packages", version, pins)
        (payload / ADDIN_NAME).write_bytes(addin.read_bytes() if addin else addin_bytes(PROGRAM))
        compile_setup(payload, out)


def compile_setup(payload: Path, out: Path) -> None:
    for name, text in SCRIPTS.items():
        (payload / name).write_bytes(text.encode())
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    out.parent.mkdir(parents=True, exist_ok=True)
    defines = {"VERSION": version, "PAYLOAD": payload, "OUT": out.absolute()}
    flags = [f"-D{name}={value}" for name, value in defines.items()]
    subprocess.run(["makensis", "-V2", "-WX", *flags, ROOT / "installer/lotwise.nsi"], check=True)


def _unpack_python(python_zip: Path, folder: Path) -> str:
    """Returns its version, such as 3.13."""
    with zipfile.ZipFile(python_zip) as archive:
        archive.extractall(folder)
    paths = next(folder.glob("python3*._pth"), None)
    if paths is None or not (match := re.fullmatch(r"python3(\d+)", paths.stem)):
        raise SystemExit(f"{python_zip} is not python.org's embeddable package for Windows.")
    paths.write_text(f"{paths.stem}.zip\n.\nLib\\site-packages\nimport site\n", newline="\r\n")
    return f"3.{match[1]}"


def _install_wheels(site: Path, version: str, pins: Sequence[str]) -> None:
    pip = [sys.executable, "-m", "pip", "--quiet"]
    target = ["--platform=win_amd64", f"--python-version={version}", "--only-binary=:all:", "--no-compile"]
    with tempfile.TemporaryDirectory() as wheels:
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", wheels, ROOT], check=True)
        (own,) = Path(wheels).glob("*.whl")
        subprocess.run([*pip, "install", "--target", site, *target, own, *WINDOWS_ONLY, *pins], check=True)
    # Launchers for the system that builds, the libraries' own tests, and the build's path.
    for unused in (site / "bin", *site.glob("pandas/tests"), *site.glob("pyomo/**/tests")):
        shutil.rmtree(unused, ignore_errors=True)
    for record in site.glob("*.dist-info/direct_url.json"):
        record.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description="Builds the Windows setup program.")
    parser.add_argument("--python-zip", type=Path, help="python.org's embeddable package, 64-bit")
    # Into a program that is called just setup.exe, Windows loads compatibility shims unsafely.
    parser.add_argument("--out", type=Path, default=ROOT / "dist/Lotwise-setup.exe")
    parser.add_argument("--addin", type=Path, help="a signed add-in, in place of a fresh one")
    parser.add_argument("--write-addin", type=Path, help="only write the add-in, to have it signed")
    arguments = parser.parse_args()
    if arguments.write_addin:
        arguments.write_addin.write_bytes(addin_bytes(PROGRAM))
    elif arguments.python_zip:
        build(arguments.python_zip, arguments.out, arguments.addin)
    else:
        parser.error("give --python-zip or --write-addin")
    print(f"Wrote {arguments.write_addin or arguments.out}")


if __name__ == "__main__":
    main()
