"""Finds the files that ship with Lotwise: in the package once installed, else in the checkout.

It also knows where the files that Lotwise makes for a user go.
"""

import shutil
from pathlib import Path

from platformdirs import user_documents_path

_PACKAGE = Path(__file__).resolve().parent


def _folder(packaged: str, in_checkout: str) -> Path:
    return _PACKAGE / packaged if (_PACKAGE / packaged).is_dir() else _PACKAGE.parents[1] / in_checkout


def vba_folder() -> Path:
    return _folder("vba", "addin/vba")


def docs_folder() -> Path:
    return _folder("docs", "docs")


def documents_folder() -> Path:
    """Lotwise's folder in Documents. Where OneDrive backs that up, it is not in the home folder."""
    return user_documents_path() / "Lotwise"


def copy_example_extracts(folder: Path) -> None:
    """A file that is there already is left as it is, since the user may have changed it."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in _folder("extracts", "workbook_templates/extracts").iterdir():
        if not (folder / path.name).exists():
            shutil.copyfile(path, folder / path.name)


def templates() -> dict[str, Path]:
    return {
        path.stem: path
        for path in sorted(_folder("templates", "workbook_templates").glob("*.xlsx"))
        if not path.stem.startswith("~$") and "_solved" not in path.stem
    }
