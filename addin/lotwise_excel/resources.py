"""Finds the files that ship with Lotwise: in the package once installed, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def _folder(packaged: str, in_checkout: str) -> Path:
    return _PACKAGE / packaged if (_PACKAGE / packaged).is_dir() else _PACKAGE.parents[1] / in_checkout


def vba_folder() -> Path:
    return _folder("vba", "addin/vba")


def docs_folder() -> Path:
    return _folder("docs", "docs")


def templates() -> dict[str, Path]:
    return {
        path.stem: path
        for path in sorted(_folder("templates", "workbook_templates").glob("*.xlsx"))
        if not path.stem.startswith("~$") and "_solved" not in path.stem
    }
