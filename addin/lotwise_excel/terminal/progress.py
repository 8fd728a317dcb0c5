"""Watching a search from the terminal."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from tqdm import tqdm

from lotwise import Progress
from lotwise_excel.commands.shared.job import Options
from lotwise_excel.commands.shared.messages import progress_text


@contextmanager
def watching(command: str, options: Options) -> Iterator[Options]:
    """The options, with hooks that show progress and let Ctrl+C stop the search with its best plan so far."""
    with _progress_line(command) as show, _catching_interrupts() as is_interrupted:
        yield replace(options, progress=show, cancel=is_interrupted)


@contextmanager
def _progress_line(command: str) -> Iterator[Callable[[Progress], None] | None]:
    """None where nobody watches. A study that counts its parts gets a bar as well."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    with tqdm(bar_format="{desc}", leave=False, dynamic_ncols=True) as line:

        def show(progress: Progress) -> None:
            line.total, line.n = progress.total, progress.done or 0
            line.bar_format = "{desc} |{bar}|" if progress.total else "{desc}"
            line.set_description_str(progress_text(progress, command))

        yield show


@contextmanager
def _catching_interrupts() -> Iterator[Callable[[], bool]]:
    """Gives a test of whether Ctrl+C has been pressed. Only the main thread can catch that."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed.is_set
        return
    before = signal.signal(signal.SIGINT, lambda *_: pressed.set())
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)
