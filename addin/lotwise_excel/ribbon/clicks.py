"""From a click to its button's function. Every failure ends in a plain message."""

import traceback
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from filelock import Timeout

from lotwise import InputError
from lotwise_excel.commands.shared.buttons import Button, Need
from lotwise_excel.ribbon import tab
from lotwise_excel.ribbon.door import RibbonDoor
from lotwise_excel.ribbon.excel import Excel
from lotwise_excel.ribbon.runs import Request
from lotwise_excel.sheet.notices import BadWorkbook, WriteError

MOST_LINES = 8  # of problems, in a message box


def run(folder: Path) -> None:
    """Where a command cannot be imported, the install is broken. That is left to the add-in to report."""
    buttons, request = tab.buttons(), Request.read(folder)
    excel = Excel(request)
    try:
        _act(buttons.get(request.tag), request, excel)
    except Timeout:
        excel.tell("This workbook is already being solved. Wait for its results, or click Stop.")
    except (WriteError, BadWorkbook, InputError) as error:
        if error.__cause__:
            traceback.print_exc()
        lines = str(error).splitlines()
        if len(lines) > MOST_LINES and not isinstance(error, WriteError):
            lines = [*lines[:MOST_LINES], "And more: click Check."]
        excel.tell("\n".join(lines))
    except OSError as error:
        traceback.print_exc()
        excel.tell(f"{error.filename or 'A file'} could not be used: {error.strerror}.")
    except Exception:
        traceback.print_exc()
        excel.tell(f"Lotwise could not finish. Your inputs are unchanged.\n\nDetails: {folder / 'log.txt'}")


def _act(button: Button | None, request: Request, excel: Excel) -> None:
    if button is None or request.version not in (None, version("lotwise")):
        raise WriteError(
            f"The add-in is version {request.version}, but the program behind it is {version('lotwise')}. "
            'Close Excel, and run the setup program again, or "lotwise addin install".'
        )
    request.clean_up()
    excel.restore_settings()
    with closing(RibbonDoor(request, excel)) as door:
        button.run(door, **_answers(button.needs, request))


def _answers(needs: Need, request: Request) -> dict[str, object]:
    """What the add-in has found out for the button, as keyword arguments."""
    answers: dict[str, object] = {}
    if Need.SHEET in needs:
        answers["sheet"] = request.sheet
    if Need.FILES in needs:
        answers["files"] = request.files
    if Need.PERIODS in needs:
        answers |= {"start": request.start, "horizon": request.horizon}
    return answers
