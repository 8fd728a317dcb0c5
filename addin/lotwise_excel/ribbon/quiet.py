"""Turns off Excel's screen, calculation and keyboard for a write, and sees that they always come back.

The old settings are noted in the run folder, and the note is touched while the write goes on. If this
process dies, the add-in sees the note grow stale and restores them. Failing that, the next click does.
"""

import json
import os
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Event, Thread

from lotwise_excel.books.live.bridge import ExcelBusy, xw
from lotwise_excel.ribbon.runs import Request

QUIET = {"screen_updating": False, "enable_events": False, "calculation": "manual"}
NOTE, HEARTBEAT_SECONDS = "settings.json", 2.0


@contextmanager
def quietly(request: Request, app: xw.App) -> Iterator[None]:
    """One write at a time: a second would take the first one's settings for the user's."""
    with request.writing_lock(wait=True):
        restore_left_settings(request, app)
        note, before = request.folder / NOTE, {}
        wanted = ({"interactive": False} if _is_guarded(request, app, note) else {}) | QUIET
        for name in wanted:
            with _if_excel_allows():
                before[name] = getattr(app, name)
        note.write_text(json.dumps(before))
        with _touching(note):
            try:
                for name in _set(app, {name: wanted[name] for name in before}):
                    del before[name]  # It is as it was.
                yield
            finally:
                with suppress(ExcelBusy):
                    # The keyboard comes back last, and a setting that fails gets a second try.
                    if not _set(app, _set(app, dict(reversed(before.items())))):
                        note.unlink(missing_ok=True)


def restore_left_settings(request: Request, app: xw.App) -> None:
    """The caller holds the writing lock, so any note is that of a write which never ended."""
    for note in request.folder.parent.glob(f"*/{NOTE}"):
        with suppress(OSError, ValueError):
            left = json.loads(note.read_text())
            if not _set(app, {name: left[name] for name in (*QUIET, "interactive") if name in left}):
                note.unlink()


def _is_guarded(request: Request, app: xw.App, note: Path) -> bool:
    """The keyboard is turned off only if the add-in watches, since the user could not turn it on again."""
    if request.addin and sys.platform != "darwin":
        with _if_excel_allows():
            name = request.addin.replace("'", "''")
            return bool(app.macro(f"'{name}'!LotwiseGuard")(str(note)))
    return False


def _set(app: xw.App, settings: Mapping[str, object]) -> dict[str, object]:
    """Returns those that could not be set."""
    failed = dict(settings)
    for name, value in settings.items():
        with _if_excel_allows():
            setattr(app, name, value)
            del failed[name]
    return failed


@contextmanager
def _if_excel_allows() -> Iterator[None]:
    try:
        yield
    except ExcelBusy:
        raise
    except Exception:
        traceback.print_exc()


@contextmanager
def _touching(note: Path) -> Iterator[None]:
    over = Event()

    def touch() -> None:
        while not over.wait(HEARTBEAT_SECONDS):
            with suppress(OSError):
                os.utime(note)

    Thread(target=touch, daemon=True).start()
    try:
        yield
    finally:
        over.set()
