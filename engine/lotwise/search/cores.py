"""How many cores one search may use."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import loky

_IS_ALONE = ContextVar("has_the_machine_to_itself", default=True)


def usable_cores() -> int:
    """The number of cores for a search that this thread starts."""
    return loky.cpu_count() if _IS_ALONE.get() else 1


@contextmanager
def on_one_core() -> Iterator[None]:
    """For the searches that this thread starts, while the other cores have solves of their own."""
    token = _IS_ALONE.set(False)
    try:
        yield
    finally:
        _IS_ALONE.reset(token)
