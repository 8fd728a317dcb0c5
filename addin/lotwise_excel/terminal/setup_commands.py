"""`lotwise addin` and `lotwise doctor`, which look after the install and have no workbook or button.

Each imports what it needs only when it runs, so that `lotwise --help` stays quick.
"""

import sys
from argparse import ArgumentParser
from collections.abc import Callable
from pathlib import Path


def add_to(add_command: Callable[..., ArgumentParser]) -> None:
    addin = add_command("addin", help="the Excel add-in").add_subparsers(required=True, metavar="ACTION")
    build = addin.add_parser("build", help="build the add-in with the Lotwise ribbon tab")
    build.add_argument("--out", type=Path, default=Path("Lotwise.xlam"), metavar="Lotwise.xlam")
    build.add_argument(
        "--python", type=Path, metavar="PROGRAM", help="the Python that Solve starts; default: this one"
    )
    build.set_defaults(run=_build)
    addin.add_parser("install", help="make Excel load the add-in, for this Python").set_defaults(run=_install)
    addin.add_parser("remove", help="take the add-in out of Excel").set_defaults(run=_remove)

    doctor = add_command("doctor", help="check the install, and say how to mend it")
    doctor.add_argument("--no-excel", action="store_true", help="do not try a template in Excel")
    doctor.add_argument("--report", type=Path, metavar="FILE", help="default: in Documents, under Lotwise")
    doctor.set_defaults(run=_doctor)


def _build(out: Path, python: Path | None) -> int:
    from lotwise_excel.setup.addin_build import build_addin

    if out.suffix.lower() != ".xlam":
        print(f"The name {out} must end in .xlam.", file=sys.stderr)
        return 2
    for path in build_addin(out, python):
        print(f"Wrote {path}")
    return 0


def _install() -> int:
    from lotwise_excel.setup.installing import install

    return install()


def _remove() -> int:
    from lotwise_excel.setup.installing import remove

    return remove()


def _doctor(no_excel: bool, report: Path | None) -> int:
    from lotwise_excel.setup.doctor import doctor

    return doctor(with_excel=not no_excel, report=report)
