"""Loads xlwings' Windows back end over stand-ins for pywin32, and records what it does to the system."""

import ctypes
import sys
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings

from support.com import calls

WINDOW, PROCESS = 7, 100
_STYLES = {"MB_OK": 0, "MB_OKCANCEL": 1, "MB_YESNOCANCEL": 3, "MB_ICONWARNING": 48, "MB_ICONINFORMATION": 64}
# A second Excel, such as one that shows a file in Protected View, has no workbook window.
TASK_LIST = f"\n\n\nEXCEL.EXE {PROCESS} Console 1 9 K\nEXCEL.EXE 200 Console 1 9 K"


class System:
    """`killed` has each attempt to end a process, and `messages` each message box."""

    def __init__(self):
        self.killed, self.messages = [], []

    def run(self, words, **_):
        if words[0] == "taskkill":
            self.killed.append(int(words[2]))
        return SimpleNamespace(stdout=TASK_LIST)

    def message_box(self, window, text, title, style):
        self.messages.append(text)
        return 6 if style & 2 else 1  # Yes, or else OK


SYSTEM = System()


def _modules():
    client = SimpleNamespace(
        CDispatch=calls.Dispatch, DispatchBaseClass=calls.Dispatch, Dispatch=None, DispatchEx=None
    )
    return {
        "pywintypes": SimpleNamespace(com_error=calls.com_error, error=OSError, TimeType=datetime),
        "pythoncom": SimpleNamespace(
            __file__="",
            CoInitialize=lambda: None,
            ole_error=calls.com_error,
            DISPATCH_PROPERTYGET=calls.PROPERTY_GET,
            DISPATCH_PROPERTYPUT=calls.PROPERTY_PUT,
        ),
        "win32api": MagicMock(
            MessageBox=SYSTEM.message_box, TerminateProcess=lambda *_: SYSTEM.killed.append(PROCESS)
        ),
        "win32con": MagicMock(**_STYLES),
        "win32gui": MagicMock(),
        "win32process": SimpleNamespace(GetWindowThreadProcessId=lambda window: (1, PROCESS)),
        "win32timezone": SimpleNamespace(TimeZoneInfo=SimpleNamespace(utc=lambda: UTC)),
        "win32com": SimpleNamespace(client=client),
        "win32com.client": client,
    }


@cache
def back_end():
    """As xlwings ships it. The stand-ins are gone again once it has them."""
    modules = _modules()
    sys.modules.update(modules)
    with patch.multiple(ctypes, create=True, oledll=MagicMock(), windll=MagicMock(), PyDLL=MagicMock()):
        windows = import_module("xlwings._xlwindows")
    for name in modules:
        del sys.modules[name]
    windows.subprocess = MagicMock(run=SYSTEM.run)
    return windows


def connect(application):
    """Makes this imitation the one Excel that xlwings finds."""
    windows, handed_out = back_end(), calls.Dispatch(application, application.wire)
    windows.get_excel_hwnds = lambda: iter([WINDOW])
    windows.get_xl_app_from_hwnd = lambda window: windows.COMRetryObjectWrapper(handed_out)
    windows.DispatchEx = lambda name: handed_out
    xlwings.engines.add(engine := xlwings.main.Engine(impl=windows.engine))
    engine.activate()
    SYSTEM.messages.clear()
