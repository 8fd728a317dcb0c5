"""What the doctor's checks find, on the screen and as one report that a user can send."""

import getpass
import os
import re
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

REINSTALL = "Install Lotwise again, with its setup program or with pip."
_OWN_NAMES = ("USERNAME", "COMPUTERNAME", "USERDOMAIN")


class Ailment(Exception):
    """What is wrong, and how to mend it."""


class Skipped(Exception):
    """Why a check does not apply here."""


class Findings:
    def __init__(self) -> None:
        self.failures, self._lines = 0, list[str]()

    def say(self, line: str) -> None:
        print(line, flush=True)
        self._lines.append(line)

    def note(self, text: str) -> None:
        """For the report alone."""
        self._lines.append(text)

    def run(self, checks: Mapping[str, Callable[[], str]]) -> None:
        for name, check in checks.items():
            try:
                self.say(f"ok       {name}: {check()}")
            except Skipped as reason:
                self.say(f"skipped  {name}: {reason}")
            except Ailment as ailment:
                self.failures += 1
                self.say(f"FAILED   {name}: {ailment}")
            except Exception:
                self.failures += 1
                self.say(f"FAILED   {name}: it broke off. The report has the details. {REINSTALL}")
                self.note(traceback.format_exc())

    def report(self) -> str:
        """Without the names of the user, their folder and their computer."""
        text = re.sub(
            re.escape(str(Path.home())) + r"(?!\w)", "~", "\n".join(self._lines), flags=re.IGNORECASE
        )
        names = [os.environ.get(name, "") for name in _OWN_NAMES]
        with suppress(Exception):
            names.append(getpass.getuser())
        for name in filter(None, names):
            text = re.sub(rf"(?<![a-z]){re.escape(name)}(?![a-z])", "NAME", text, flags=re.IGNORECASE)
        # Windows shortens a long name in the path of its temporary folder, as in JOHNSM~1.
        return re.sub(r"(?i)(?<=users[\\/])[^\\/]+", "NAME", text) + "\n"
