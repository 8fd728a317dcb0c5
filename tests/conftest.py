import os
import shutil

import pytest

from support import calc_engine
from support.office import Office, uno_python
from support.quick import NoteSlow, Quick


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out LibreOffice and the tests in slow.txt")
    parser.addoption("--note-slow", action="store_true", help="write slow.txt from this run of all tests")


def pytest_configure(config):
    if config.getoption("quick"):
        config.pluginmanager.register(Quick())
    if config.getoption("note_slow") and not hasattr(config, "workerinput"):  # The workers report to it.
        config.pluginmanager.register(NoteSlow())


def pytest_collection_modifyitems(items):
    """The longest tests come first, so that no core is left waiting for one at the end."""
    items.sort(key=lambda item: item.path.parent.name != "live")


@pytest.fixture(scope="session", autouse=True)
def own_user_data(tmp_path_factory):
    """The record of allowed files stays out of the real user's folder."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    if not (shutil.which("soffice") and uno_python()):
        missing = "LibreOffice is not here: install libreoffice-calc and python3-uno"
        pytest.fail(missing) if os.environ.get("LOTWISE_NEED_OFFICE") else pytest.skip(missing)
    started = Office(tmp_path_factory.mktemp("office"))
    yield started
    started.close()


@pytest.fixture
def calc(office):
    """The xlwings application over LibreOffice. Its books are closed afterwards."""
    app = calc_engine.install(office.root)
    yield app
    office.settle()
    for book in app.books:
        book.document.close(True)
