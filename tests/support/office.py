"""Starts LibreOffice, and reaches its objects from any Python."""

import json
import os
import shutil
import signal
import subprocess
import time
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

SERVER = Path(__file__).with_name("uno_server.py")
ALWAYS_RUN_MACROS = 4


@cache
def uno_python():
    for program in ("/usr/bin/python3", shutil.which("python3")):
        usable = program and Path(program).exists()
        if usable and subprocess.run([program, "-c", "import uno"], capture_output=True).returncode == 0:
            return program
    return None


class Remote:
    """An object inside LibreOffice."""

    def __init__(self, server, number):
        self.__dict__.update(_server=server, _number=number)

    def _ask(self, action, *arguments):
        message = json.dumps([action, self, *arguments], default=lambda remote: {"id": remote._number})
        print(message, file=self._server.stdin, flush=True)
        reply = json.loads(
            self._server.stdout.readline(),
            object_hook=lambda fields: Remote(self._server, fields["id"]) if "id" in fields else fields,
        )
        if "error" in reply:
            raise RuntimeError(reply["error"])
        return reply["value"]

    def __getattr__(self, name):
        return self._ask("get", name)

    def __setattr__(self, name, value):
        self._ask("set", name, value)

    def __call__(self, *arguments):
        return self._ask("call", *arguments)


def connect(pipe):
    server = subprocess.Popen(
        [uno_python(), "-I", SERVER, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    return Remote(server, 0)


def properties(root, **values):
    made = [root.struct("com.sun.star.beans.PropertyValue") for _ in values]
    for each, (name, value) in zip(made, values.items(), strict=True):
        each.Name, each.Value = name, value
    return made


def open_document(root, path, **given):
    as_addin = {"FilterName": "Calc MS Excel 2007 VBA XML", "MacroExecutionMode": ALWAYS_RUN_MACROS}
    options = properties(root, **given, **(as_addin if path.suffix == ".xlam" else {}))
    return root.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, options)


def save_as(root, document, path):
    kind = "calc_pdf_Export" if path.suffix == ".pdf" else "Calc MS Excel 2007 XML"
    document.storeToURL(path.as_uri(), properties(root, FilterName=kind))
    return path


def call_macro(document, name, *arguments):
    address = (
        f"vnd.sun.star.script:{document.BasicLibraries.ProjectName}.{name}?language=Basic&location=document"
    )
    return document.ScriptProvider.getScript(address).invoke(arguments, [], [])[0]


class Office:
    """A headless LibreOffice with a profile of its own. `folder` is also its TEMP and HOME."""

    def __init__(self, folder):
        self.folder, self.pipe = folder, f"lotwise{uuid.uuid4().hex}"
        self._process = subprocess.Popen(
            [
                "soffice",
                f"-env:UserInstallation={(folder / 'profile').as_uri()}",
                "--headless",
                "--norestore",
                f"--accept=pipe,name={self.pipe};urp;",
            ],
            env=os.environ | {"TEMP": str(folder), "HOME": str(folder), "BROWSER": f"{folder}/browser"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        self.root = connect(self.pipe)

    def open(self, path, **options):
        return open_document(self.root, path, **options)

    def save(self, document, path):
        return save_as(self.root, document, path)

    def connections(self):
        """How many clients LibreOffice serves, or is still clearing up after. Only Linux tells."""
        count = 0
        for process in psutil.Process(self._process.pid).children():
            for thread in process.threads():
                with suppress(OSError):  # The thread has just ended.
                    count += Path(f"/proc/{thread.id}/comm").read_text().strip() == "binaryurpReader"
        return count

    def settle(self, connections=1):
        """LibreOffice can deadlock if it opens or saves a file while it frees a departed client's charts."""
        for _ in range(600):
            if self.connections() <= connections:
                return
            time.sleep(0.05)

    def close(self):
        self.root._server.kill()
        self.root._server.communicate()
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()


def cell(document, sheet, address):
    return document.Sheets.getByName(sheet).getCellRangeByName(address)
