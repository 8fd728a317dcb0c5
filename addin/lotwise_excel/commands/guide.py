"""Open the planner's guide in a browser."""

import shutil
import webbrowser
from pathlib import Path

import markdown
from platformdirs import user_cache_path

from lotwise_excel import resources
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.commands.shared.door import Door

_HEAD = (
    '<!doctype html><meta charset="utf-8"><title>Lotwise help</title><style>'
    "body{font:16px/1.5 Calibri,sans-serif;max-width:56em;margin:2em auto;padding:0 1em}h1,h2{color:#1F3A5F}"
    "table{border-collapse:collapse}td,th{border-bottom:1px solid #D5DBE3;padding:.3em .7em;text-align:left}"
    "img{max-width:100%}</style>"
)
_PICTURES = (".png", ".svg")


def run(door: Door) -> None:
    folder = user_cache_path("Lotwise", appauthor=False) / "help"
    _write_pages(resources.docs_folder(), folder)
    guide = folder / "guide.html"
    if not webbrowser.open(guide.as_uri()):
        door.tell(f"Open this page in a browser: {guide}")


def _write_pages(docs: Path, folder: Path) -> None:
    """Every page, so that the guide's links work, and their pictures."""
    folder.mkdir(parents=True, exist_ok=True)
    for page in docs.glob("*.md"):
        text = page.read_text("utf-8").replace(".md#", ".html#").replace(".md)", ".html)")
        html = markdown.markdown(text, extensions=["tables", "fenced_code", "toc"])
        (folder / f"{page.stem}.html").write_text(_HEAD + html, "utf-8")
    for picture in (path for path in docs.rglob("*") if path.suffix in _PICTURES):
        copy = folder / picture.relative_to(docs)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(picture, copy)


BUTTONS = [
    Button(
        tag="help",
        label="Help",
        icon="Help",
        title="Open the guide",
        tip="Opens the planner's guide in your browser. It needs no network.",
        run=run,
        needs=Need.NOTHING,
    )
]
