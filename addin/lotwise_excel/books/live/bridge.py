"""The one place that imports xlwings. It turns off what xlwings does unasked, and paces its retries.

- At exit, and in `App.quit`, xlwings force-kills every Excel that has no workbook window, such as one that
  shows a file in Protected View. On Mac it runs any macro named CleanUp.
- It repeats a call that a busy Excel refuses, for ever and with no pause, or else returns None for it.
"""

import atexit
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from math import inf
from time import monotonic, sleep
from typing import Any, TypeVar

import xlwings as xw

from lotwise_excel.sheet.notices import WriteError

__all__ = ["ExcelBusy", "engine", "patiently", "put_in_english", "tame", "waiting_at_most", "xw"]
Result = TypeVar("Result")

BUSY_SECONDS, FIRST_PAUSE, LONGEST_PAUSE = 120.0, 0.02, 0.5
DOUBT_SECONDS = 2.0  # pywin32 reports some refusals as a missing attribute, which may also be the truth.
# RPC_E_CALL_REJECTED, RPC_E_SERVERCALL_RETRYLATER and VBA_E_IGNORE; and on Mac, errAETimeout.
BUSY_CODES = (-2147418111, -2147417846, -2146777998, -1712)
US_ENGLISH, PROPERTY_PUT = 1033, 4
_patience = ContextVar("patience", default=inf)


class ExcelBusy(WriteError):
    def __init__(self) -> None:
        super().__init__("Excel is busy. Finish editing the cell with Enter or Esc, and close any dialog.")


def is_refusal(error: Exception) -> bool:
    """Excel refuses calls while a cell is being edited or a dialog is open. It has then done nothing."""
    details = getattr(error, "excepinfo", None)
    codes = (getattr(error, "hresult", None), details and details[5], getattr(error, "errornumber", None))
    return any(code in BUSY_CODES for code in codes) or type(error).__name__ == "ExcelBusyError"


def patiently(call: Callable[[], Result], doubtful: tuple[type[Exception], ...] = ()) -> Result:
    """Repeats a call while Excel is busy, and for a moment after a `doubtful` error. Raises ExcelBusy."""
    started, pause = monotonic(), FIRST_PAUSE
    while True:
        try:
            return call()
        except Exception as error:
            waited = monotonic() - started
            if not is_refusal(error) and not (isinstance(error, doubtful) and waited < DOUBT_SECONDS):
                raise
            if waited >= min(BUSY_SECONDS, _patience.get()):
                raise ExcelBusy from error
        sleep(pause)
        pause = min(2 * pause, LONGEST_PAUSE)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """For calls that the work can do without."""
    token = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(token)


def engine() -> Any:
    """It converts values between Python's types and those of the Excel in use."""
    assert xw.engines.active
    return xw.engines.active.impl


def put_in_english(com_object: Any, name: str, value: object) -> None:
    """pywin32 passes the user's locale, in which a German Excel takes "#,##0.00" for three decimals."""
    ole = com_object._oleobj_
    patiently(lambda: ole.Invoke(ole.GetIDsOfNames(0, name), US_ENGLISH, PROPERTY_PUT, 0, value))


def tame(back_end: Any) -> None:
    """For xlwings' module for Windows or for Mac."""
    atexit.unregister(back_end.cleanup)
    back_end.Apps.cleanup = staticmethod(lambda: None)
    if not hasattr(back_end, "N_COM_ATTEMPTS") or back_end.N_COM_ATTEMPTS == 1:
        return
    back_end.N_COM_ATTEMPTS = 1  # Each of its own loops then raises at the first refusal.
    objects, methods = back_end.COMRetryObjectWrapper, back_end.COMRetryMethodWrapper
    methods.__call__ = _patient(methods.__call__)
    objects.__call__ = _patient(objects.__call__)
    objects.__getattr__ = _patient(objects.__getattr__)
    objects.__setattr__ = _patient(objects.__setattr__, AttributeError)
    objects.__iter__ = _resumable(objects.__iter__)


def _resumable(loop: Callable[[Any], Iterator[object]]) -> Callable[[Any], Iterator[object]]:
    """After a refusal, which pywin32 may call a TypeError, the members are fetched by number."""

    def members(collection: Any) -> Iterator[object]:
        try:
            return iter(list(loop(collection)))
        except Exception as error:
            if not is_refusal(error) and not isinstance(error, TypeError):
                raise
        return iter([collection.Item(number + 1) for number in range(collection.Count)])

    return members


def _patient(method: Callable[..., Result], *doubtful: type[Exception]) -> Callable[..., Result]:
    @wraps(method)
    def call(*arguments: object, **named: object) -> Result:
        return patiently(lambda: method(*arguments, **named), doubtful)

    return call


for _name in ("xlwings._xlwindows", "xlwings._xlmac"):
    if _name in sys.modules:
        tame(sys.modules[_name])
