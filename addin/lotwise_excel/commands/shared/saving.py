"""Saving the files that commands make."""

from pathlib import Path

from lotwise_excel.books.saved.package import replace_file
from lotwise_excel.commands.shared.door import Door
from lotwise_excel.importing.records.refusal import refuse


def require_new(path: Path, suffix: str = ".xlsx") -> Path:
    """Returns the path, unless saving there would replace a file or give it the wrong kind of name."""
    if path.exists() or path.suffix.lower() != suffix.lower():
        raise refuse(f"{path} must be a new file whose name ends in {suffix}.")
    return path


def save_and_open(door: Door, path: Path, workbook: bytes) -> None:
    replace_file(path, workbook)
    door.open(path)


def start_workbook(door: Door, name: str, workbook: bytes) -> None:
    """Saves a workbook that needs no further word."""
    path = require_new(door.place_for_new(name))
    save_and_open(door, path, workbook)
    door.note(f"Wrote {path}")
