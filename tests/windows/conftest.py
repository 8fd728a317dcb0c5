import pytest

from lotwise_excel.books.live import bridge
from support.com import pywin32


@pytest.fixture(autouse=True)
def quick_and_harmless(monkeypatch, tmp_path):
    """Time passes only while Lotwise pauses. Whatever a test does, no process is ever killed."""
    pauses = []
    monkeypatch.setattr(bridge, "sleep", pauses.append)
    monkeypatch.setattr(bridge, "monotonic", lambda: sum(pauses))
    monkeypatch.setenv("HOME", str(tmp_path))
    yield pauses
    assert pywin32.SYSTEM.killed == []


@pytest.fixture
def pauses(quick_and_harmless):
    return quick_and_harmless
