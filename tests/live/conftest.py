from itertools import count

import pytest

from lotwise_excel.ribbon import clicks
from support import books
from support.ribbon import Ribbon


@pytest.fixture
def request_for(tmp_path):
    """Makes a run folder, as the add-in would."""
    numbers = count()

    def make(command="solve", book="book.xlsx", path="", **more):
        folder = tmp_path / "runs" / str(next(numbers))
        folder.mkdir(parents=True)
        names = {"book": book, "path": str(path)}
        fields = {name: text.encode("utf-16-be").hex() for name, text in names.items()}
        fields |= {"command": command, "window": 0, **more}
        (folder / "request.txt").write_text("".join(f"{name}={value}\r\n" for name, value in fields.items()))
        return folder

    return make


@pytest.fixture
def click(calc, request_for, tmp_path, monkeypatch):
    """Runs a command in this process. Whatever happens, Excel's settings must be as they were."""
    monkeypatch.setenv("HOME", str(tmp_path))

    def run(*arguments, **fields):
        folder, calculation = request_for(*arguments, **fields), calc.calculation
        clicks.run(folder)
        assert (calc.screen_updating, calc.enable_events, calc.calculation) == (True, True, calculation)
        assert calc.interactive
        assert calc.status_bar is False or calc.is_editing
        return folder

    return run


@pytest.fixture
def opened(office, calc, tmp_path):
    return lambda tables, **options: office.open(books.write_book(tmp_path / "book.xlsx", tables, **options))


@pytest.fixture
def ribbon(office, calc, tmp_path):
    return Ribbon(office, tmp_path).load()
